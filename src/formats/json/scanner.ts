import { codeAt } from "../../document/code-at";
import { plainDecimal } from "../../document/spelling";
import type { Context } from "../../report/error";
import { Lines } from "../../report/lines";
import type { Reporter } from "../../report/reporter";
import { type Key, step } from "../../report/trail";
import { quote } from "../../report/wording";

export const enum Char {
  Quote = 34,
  Dollar = 36,
  Comma = 44,
  Minus = 45,
  Colon = 58,
  OpenList = 91,
  Backslash = 92,
  CloseList = 93,
  OpenObject = 123,
  CloseObject = 125,
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?(?![\d.e])/iy;

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/**
 * The tokens of JSON. `JSON.parse` cannot serve: it gives no positions, drops repeated keys, reorders
 * numeric ones and rounds long numbers. Comments count as white space.
 */
export class JsonScanner {
  position = 0;
  /** The key or index being read at each depth, for the path in a message. */
  readonly keys: Key[] = [];
  depth = 0;
  readonly text: string;
  readonly reporter: Reporter;
  readonly lines: Lines;

  constructor(text: string, reporter: Reporter) {
    this.text = text;
    this.reporter = reporter;
    this.lines = new Lines(reporter.source, text);
  }

  here(offset = this.position): Context {
    return this.lines.at(offset, this.keys.slice(0, Math.min(this.depth, 64)).reduce(step, ""));
  }

  unexpected(expected: string, remedy = "Correct the text here, or restore a backup."): never {
    const { text, position } = this;
    const ended = position >= text.length;
    if (ended) remedy = "The file may have been cut short: restore a backup, or complete it.";
    else if (/^\d,\d$/.test(text.slice(position - 2, position + 1)))
      remedy = "A comma cannot be part of a number: write a point for decimals.";
    else if (/^(?:NaN|-?Infinity)/.test(text.slice(position, position + 9)))
      remedy = 'JSON has no such number: write {"$Number": "NaN"}.';
    else if ("]}".includes(text[position]) && text.slice(0, position).trimEnd().endsWith(","))
      remedy = "Remove the comma before it.";
    const found = ended ? "the end" : quote(text.slice(position, position + 12).split(/[\r\n]/)[0] || text[position]);
    return this.reporter.fatal(
      "malformed",
      `The JSON is malformed: expected ${expected}, found ${found}. ${remedy}`,
      this.here(),
    );
  }

  /** The code of the next character that counts, or -1 at the end. */
  peek(): number {
    const code = this.position < this.text.length ? codeAt(this.text, this.position) : -1;
    return code > 32 && code !== 47 ? code : this.#skip();
  }

  /** Takes one character if it is the next that counts. */
  accept(code: Char): boolean {
    if (this.peek() !== (code as number)) return false;
    this.position++;
    return true;
  }

  expect(code: Char): void {
    if (!this.accept(code)) this.unexpected(quote(String.fromCharCode(code)));
  }

  /** After an item or member: whether another follows, or else the list or object is closed. */
  more(close: Char): boolean {
    if (this.accept(Char.Comma)) return true;
    if (!this.accept(close)) this.unexpected(`"," or "${String.fromCharCode(close)}"`);
    return false;
  }

  string(): string {
    if (this.peek() !== (Char.Quote as number)) this.unexpected("a string in double quotes");
    const { text } = this;
    const start = this.position;
    let escaped = false;
    let end = start + 1;
    for (; end < text.length; end++) {
      const code: Char = codeAt(text, end);
      if (code === Char.Quote) break;
      if (code === Char.Backslash) {
        escaped = true;
        end++;
      } else if ((code as number) < 32) {
        this.position = end;
        this.unexpected("the string's closing quote", "Close the string, or write a line break as \\n.");
      }
    }
    if (end >= text.length) {
      this.position = text.length;
      this.unexpected("the string's closing quote");
    }
    const value = escaped ? this.#unescape(start, end + 1) : text.slice(start + 1, end);
    this.position = end + 1;
    return value;
  }

  /** A member's key, with its colon. */
  key(): string {
    const key = this.string();
    this.expect(Char.Colon);
    return key;
  }

  /** Takes the key `"likely":` without making a string of it. A key with escapes is never taken. */
  acceptKey(likely: string): boolean {
    if (this.peek() !== (Char.Quote as number)) return false;
    const { text } = this;
    const start = this.position + 1;
    const { length } = likely;
    const end = start + length;
    if (end + 1 >= text.length || codeAt(text, end) !== 34 || codeAt(text, end + 1) !== 58) return false;
    for (let index = 0; index < length; index++) {
      const code = codeAt(likely, index);
      if (code !== codeAt(text, start + index) || code <= 34 || code === 92) return false;
    }
    this.position = end + 2;
    return true;
  }

  number(): number {
    const { text } = this;
    const start = this.position;
    const first = codeAt(text, start) === (Char.Minus as number) ? start + 1 : start;
    let end = first;
    let code = 0;
    while (end < text.length && (isDigit((code = codeAt(text, end))) || code === 46)) end++;
    const padded = end > first + 1 && codeAt(text, first) === 48 && codeAt(text, first + 1) !== 46;
    const plain = padded || (code | 32) === 101 ? NaN : plainDecimal(text, start, end);
    if (!Number.isNaN(plain)) {
      this.position = end;
      return plain;
    }
    NUMBER.lastIndex = start;
    if (!NUMBER.test(text)) this.unexpected("a number such as 7 or 0.5");
    return Number(text.slice(start, (this.position = NUMBER.lastIndex)));
  }

  /** Takes a word, in any letter case, if it is next. */
  word(word: string): boolean {
    const { text, position } = this;
    if (!text.startsWith(word, position) && text.slice(position, position + word.length).toLowerCase() !== word)
      return false;
    this.position += word.length;
    return true;
  }

  #unescape(start: number, end: number): string {
    try {
      return JSON.parse(this.text.slice(start, end)) as string;
    } catch {
      return this.unexpected("a string with valid escapes", "Write a backslash as \\\\.");
    }
  }

  #skip(): number {
    const { text } = this;
    for (; this.position < text.length; this.position++) {
      const code = codeAt(text, this.position);
      if (code === 32 || code === 10 || code === 13 || code === 9) continue;
      const opener = code === 47 ? text[this.position + 1] : "";
      if (opener !== "/" && opener !== "*") return code;
      const closer = opener === "/" ? /[\r\n]|$/g : /\*\//g;
      closer.lastIndex = this.position + 2;
      if (!closer.test(text)) this.unexpected("a closed comment");
      this.position = closer.lastIndex - 1;
    }
    return -1;
  }
}
