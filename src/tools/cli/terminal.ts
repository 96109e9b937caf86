// Everything that the command prints goes through here.

/** Control characters, line separators and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\u061c\u200e\u200f\u202a-\u202e\u2066-\u2069]/gu;

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };

/** A piece of a line, with or without a colour. */
export type Span = string | [colour: keyof typeof COLOURS, text: string];

/** Text from a save, made safe for a terminal. The escapes are also valid inside a JSON string. */
export function safe(text: string): string {
  return text.replace(UNSAFE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

export class Printer {
  readonly #stream: NodeJS.WriteStream;
  readonly #coloured: boolean;
  #pending = "";

  constructor(stream: NodeJS.WriteStream) {
    this.#stream = stream;
    this.#coloured = stream.isTTY === true && !process.env.NO_COLOR && process.env.TERM !== "dumb";
  }

  get isTerminal(): boolean {
    return this.#stream.isTTY === true;
  }

  line(...spans: Span[]): void {
    for (const span of spans) {
      if (typeof span === "string") this.#pending += safe(span);
      else this.#pending += this.#coloured ? `\x1b[${COLOURS[span[0]]}m${safe(span[1])}\x1b[0m` : safe(span[1]);
    }
    if ((this.#pending += "\n").length > 1 << 16) this.flush();
  }

  /** Text of several lines. */
  lines(text: string): void {
    for (const line of text.split("\n")) this.line(line);
  }

  json(value: unknown): void {
    this.lines(JSON.stringify(value, (_, part: unknown) => jsonValue(part), 2));
  }

  /** Content for another program, byte for byte. */
  raw(content: string | Uint8Array): void {
    this.flush();
    this.#stream.write(content);
  }

  flush(): void {
    if (this.#pending) this.#stream.write(this.#pending);
    this.#pending = "";
  }
}

/** What JSON lacks is given as text. */
function jsonValue(value: unknown): unknown {
  if (typeof value === "bigint" || value instanceof RegExp) return String(value);
  return typeof value === "number" && !Number.isFinite(value) ? String(value) : value;
}

/** The most characters of a string that a line shows. */
const LONGEST = 200;
/** How many characters are shown before the place where two long strings differ, and from it on. */
const [LEAD_IN, EXCERPT] = [20, 60];

/** A value in a line of text. */
export function show(value: unknown): string {
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (typeof value !== "string")
    return Object.is(value, -0) ? "-0" : Array.isArray(value) ? `[${value.map(show).join(", ")}]` : String(value);
  return value.length > LONGEST
    ? `${JSON.stringify(value.slice(0, LONGEST))}... (${value.length} characters)`
    : JSON.stringify(value);
}

/** Two values that differ. Long strings are shown around the first place where they do. */
export function showChange(before: unknown, after: unknown): { before: string; after: string; note: string } {
  if (typeof before !== "string" || typeof after !== "string" || Math.max(before.length, after.length) <= LONGEST) {
    const side = (value: unknown): string => (value === undefined ? "(none)" : show(value));
    return { before: side(before), after: side(after), note: "" };
  }
  let at = 0;
  while (at < before.length && before[at] === after[at]) at++;
  const [start, end] = [Math.max(0, at - LEAD_IN), at + EXCERPT];
  const excerpt = (text: string): string =>
    `${start > 0 ? "..." : ""}${JSON.stringify(text.slice(start, end))}${end < text.length ? "..." : ""} (${text.length} characters)`;
  return { before: excerpt(before), after: excerpt(after), note: `, first differing at character ${at + 1}` };
}
