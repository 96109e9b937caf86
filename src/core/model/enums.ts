import { badValue, parseInteger } from "../document/spelling";
import { misuse, Problem } from "../report/error";
import { describe, suggest } from "../report/wording";

/** The members of a TypeScript enum or of any table, and their spelling. */
export class EnumTable {
  /** In declaration order. */
  readonly values = new Map<string, unknown>();
  /** The first name of each value. */
  readonly names = new Map<unknown, string>();
  /** A numeric enum may hold a whole number that has no name, as in C#. */
  numeric = true;
  readonly #combined = new Map<number, string | number>();

  constructor(
    readonly object: object,
    readonly flags: boolean,
    readonly name: string | undefined,
  ) {
    this.#read();
  }

  #read(): void {
    const members = this.object as Record<string, unknown>;
    this.values.clear();
    this.names.clear();
    for (const [key, value] of Object.entries(members)) {
      // TypeScript adds a reverse entry, from number to name, for each numeric member.
      if (typeof value === "string" && typeof members[value] === "number" && String(members[value]) === key) continue;
      if (this.flags && !Number.isSafeInteger(value))
        misuse(`The member ${key} is ${describe(value)}. Use whole numbers.`);
      this.values.set(key, value);
      if (!this.names.has(value)) this.names.set(value, key);
    }
    this.numeric = [...this.names.keys()].every((value) => typeof value === "number");
  }

  /** A table of definitions may gain or change members while the program runs, as when a mod loads. */
  refreshUnless(name: string | undefined): void {
    const members = this.object as Record<string, unknown>;
    if (this.numeric && this.values.size) return;
    if (name === undefined || !Object.is(members[name], this.values.get(name))) this.#read();
  }

  /** Whether any member is neither a string nor a number, and so can be saved by its name alone. */
  get isTable(): boolean {
    return [...this.names.keys()].some((value) => typeof value !== "string" && typeof value !== "number");
  }

  accepts(value: unknown): boolean {
    if (Object.is(value, -0)) return false;
    this.refreshUnless(this.names.get(value));
    if (this.names.has(value)) return true;
    return this.numeric && Number.isSafeInteger(value) && !this.values.has(String(value));
  }

  /** The name, or names such as `Fly, Swim`, of an accepted value; the number itself if it has none. */
  spell(value: unknown): string | number {
    const name = this.names.get(value);
    if (name !== undefined || !this.flags) return name ?? (value as number);
    let text = this.#combined.get(value as number);
    if (text === undefined) {
      text = this.#combine(value as number);
      if (this.#combined.size < 1024) this.#combined.set(value as number, text);
    }
    return text;
  }

  /** As .NET: take the largest members first, and list them smallest first. */
  #combine(value: number): string | number {
    const parts: string[] = [];
    let left = BigInt(value);
    for (const [member, name] of [...this.names].sort(([a], [b]) => Number(b) - Number(a))) {
      const bits = BigInt(member as number);
      if (bits && (left & bits) === bits && !/,|^\s|\s$/.test(name)) {
        left &= ~bits;
        parts.unshift(name);
      }
    }
    return left || !parts.length ? value : parts.join(", ");
  }

  get expected(): string {
    const names = [...this.values.keys()];
    return `a member of ${this.name ?? "the enum"} (${names.slice(0, 8).join(", ")}${names.length > 8 ? ", ..." : ""})`;
  }
}

/** The member that a text names, or a `Problem`. As a method it would be in every bundle, with the number parser. */
export function parseEnum(table: EnumTable, text: string): unknown {
  table.refreshUnless(text);
  if (!table.flags || table.values.has(text)) return parseOne(table, text);
  let bits = 0n;
  for (const part of text.split(",")) {
    const value = parseOne(table, part);
    if (value instanceof Problem) return value;
    bits |= BigInt(value as number);
  }
  return Number(bits);
}

function parseOne(table: EnumTable, text: string): unknown {
  const name = text.trim();
  if (table.values.has(text)) return table.values.get(text);
  if (table.values.has(name)) return table.values.get(name);
  const lower = name.toLowerCase();
  const alike = new Set([...table.values].filter(([key]) => key.toLowerCase() === lower).map(([, value]) => value));
  if (alike.size === 1) return [...alike][0];
  // A field that had no type when it was saved holds the member's value.
  const value = table.names.has(text) ? text : parseInteger(name);
  if (table.accepts(value)) return value;
  const remedy = alike.size ? "Members differ only in case: match it exactly." : suggest(name, table.values.keys());
  return badValue(text, table.expected, remedy.trim() || undefined);
}
