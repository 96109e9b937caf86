/** Control characters but tab and line feed, line separators, and the invisible marks that hide or reorder text. */
// eslint-disable-next-line no-control-regex -- it is there to find them
const UNPRINTABLE = /[\0-\b\v-\x1f\x7f-\x9f\u061c\u200b\u200e\u200f\u2028-\u202e\u2060-\u206f\ufeff]/g;

/** Escapes, as JSON would, the characters with which a save could command a terminal or forge a line of a log. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Quotes text for a message, cut short so that a huge value cannot flood a log. */
export function quote(text: string): string {
  return printable(JSON.stringify(text.length > 80 ? `${text.slice(0, 77)}...` : text));
}

/** Says what a value is, as the "found" half of a message. */
export function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  switch (typeof value) {
    case "string":
      return `the string ${quote(value)}`;
    case "number":
    case "boolean":
      return `the ${typeof value} ${Object.is(value, -0) ? "-0" : value}`;
    case "bigint":
      return BigInt.asIntN(256, value) === value ? `the bigint ${value}` : "a bigint";
    case "object": {
      if (Array.isArray(value)) return `an array of ${value.length}`;
      const name = (Object.getPrototypeOf(value) as object | null)?.constructor?.name ?? "Object";
      return name === "Object" ? "a plain object" : `an instance of ${name || "an unnamed class"}`;
    }
    default:
      return `a ${typeof value}`;
  }
}

/** ` Did you mean "x"?` when a candidate differs from `word` only in case or by a typo; otherwise nothing. */
export function suggest(word: string, candidates: Iterable<string>): string {
  if (word.length > 100) return "";
  let best: string | undefined;
  let least = word.length < 2 ? 1 : word.length < 6 ? 2 : 3;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - word.length) >= least) continue;
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits < least) {
      least = edits;
      best = candidate;
    }
  }
  return best === undefined ? "" : ` Did you mean ${quote(best)}?`;
}

/** Edit distance, in which swapping two neighbours is one edit. */
function distance(a: string, b: string): number {
  const rows: number[][] = [];
  for (let i = 0; i <= a.length; i++) {
    const row = (rows[i] = [i]);
    for (let j = 1; j <= b.length; j++) {
      row[j] = i ? Math.min(row[j - 1] + 1, rows[i - 1][j] + 1, rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1])) : j;
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], rows[i - 2][j - 2] + 1);
      }
    }
  }
  return rows[a.length][b.length];
}

export const TWO_COPIES =
  "A second installed copy of recordable made it. Keep one: run `npm ls recordable`, and `npm dedupe`.";

/** The remedy for an object that is not ours, though it has all the properties of one of ours. */
export function remedyForOtherCopy(found: unknown, ...keys: string[]): string | undefined {
  const isInstance = typeof found === "object" && found !== null && found.constructor?.name !== "Object";
  return isInstance && keys.every((key) => key in found) ? TWO_COPIES : undefined;
}
