import { badValue, parseInteger } from "../document/spelling";
import { misuse, Problem } from "../report/error";
import { describe, suggest } from "../report/wording";

type Member = string | number;

/** The members of a TypeScript enum or a constant object, and their spelling. */
export class EnumTable {
  /** In declaration order. */
  readonly values = new Map<string, Member>();
  /** The first name of each value. */
  readonly names = new Map<Member, string>();
  /** A numeric enum may hold a whole number that has no name, as in C#. */
  readonly numeric: boolean;
  readonly #combined = new Map<number, string | number>();

  constructor(
    readonly object: object,
    readonly flags: boolean,
    readonly name: string | undefined,
  ) {
    const members = object as Record<string, unknown>;
    for (const [key, value] of Object.entries(members)) {
      // TypeScript adds a reverse entry, from number to name, for each numeric member.
      if (typeof value === "string" && typeof members[value] === "number" && String(members[value]) === key) continue;
      if (flags ? !Number.isSafeInteger(value) : typeof value !== "string" && typeof value !== "number") {
        misuse(`The member ${key} is ${describe(value)}. Use ${flags ? "whole numbers" : "strings or numbers"}.`);
      }
      this.values.set(key, value as Member);
      if (!this.names.has(value as Member)) this.names.set(value as Member, key);
    }
    this.numeric = [...this.names.keys()].every((value) => typeof value === "number");
  }

  accepts(value: unknown): boolean {
    if (Object.is(value, -0)) return false;
    if (this.names.has(value as Member)) return true;
    return this.numeric && Number.isSafeInteger(value) && !this.values.has(String(value));
  }

  /** The name, or names such as `Fly, Swim`, of an accepted value; the number itself if it has none. */
  spell(value: Member): string | number {
    const name = this.names.get(value);
    if (name !== undefined || !this.flags) return name ?? value;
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
      const bits = BigInt(member);
      if (bits && (left & bits) === bits && !/,|^\s|\s$/.test(name)) {
        left &= ~bits;
        parts.unshift(name);
      }
    }
    return left || !parts.length ? value : parts.join(", ");
  }

  parse(text: string): Member | Problem {
    if (!this.flags || this.values.has(text)) return this.#parseOne(text);
    let bits = 0n;
    for (const part of text.split(",")) {
      const value = this.#parseOne(part);
      if (value instanceof Problem) return value;
      bits |= BigInt(value);
    }
    return Number(bits);
  }

  #parseOne(text: string): Member | Problem {
    const name = text.trim();
    const exact = this.values.get(text) ?? this.values.get(name);
    if (exact !== undefined) return exact;
    const lower = name.toLowerCase();
    const alike = new Set([...this.values].filter(([key]) => key.toLowerCase() === lower).map(([, value]) => value));
    if (alike.size === 1) return [...alike][0];
    // A field that had no type when it was saved holds the member's value.
    const value = this.names.has(text) ? text : parseInteger(name);
    if (this.accepts(value)) return value;
    const remedy = alike.size ? "Members differ only in case: match it exactly." : suggest(name, this.values.keys());
    return badValue(text, this.expected, remedy.trim() || undefined);
  }

  get expected(): string {
    const names = [...this.values.keys()];
    return `a member of ${this.name ?? "the enum"} (${names.slice(0, 8).join(", ")}${names.length > 8 ? ", ..." : ""})`;
  }
}
