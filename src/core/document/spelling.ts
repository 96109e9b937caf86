// How primitives are spelled as text, and the spellings that are accepted back.
import { codeAt } from "./code-at";
import { Problem } from "../report/error";
import { quote } from "../report/wording";
import { fromBase64 } from "./base64";
import { plainDecimal, POWERS_OF_TEN } from "./decimal";

/** Converting a bigint takes more than linear time, so its length has a fixed bound. */
export const MAX_BIGINT_DIGITS = 100_000;
export const BIGINT_TOO_LARGE = new Problem(
  "too-large",
  `A bigint is past the limit of ${MAX_BIGINT_DIGITS} digits. Store so large a number as bytes.`,
);

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^(?:[+-]?\d+|0x[\da-f]+)$/i;
const SPECIAL = /^(?:([+-]?)infinity|nan(?:box[\da-f]+)?)$/i;
const DATE_LIKE = /^\s*(?:[+-]?\d+[-/.]\d+[-/.]\d|Invalid Date\s*$)/;
/** As `spellDate` writes the days that every month has. */
const PLAIN_DATE = /^\d{4}-\d\d-(?:[01]\d|2[0-8])T\d\d:\d\d:\d\d\.\d{3}Z$/;
const YEAR_FIRST = /^(\d{4}|[+-]\d{6})([-/.])(\d\d?)\2(\d\d?)(?!\d)/;
const CLOCK = /^(?:T|\s+)(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?)/i;
const ZONE = /^\s*(?:Z|UTC|GMT|(?:UTC|GMT)?([+-])(\d\d?)(?::?(\d\d))?)$/i;

export function badValue(text: string, expected: string, remedy = "Correct the value."): Problem {
  return new Problem("bad-value", `Expected ${expected}, found ${quote(text)}. ${remedy}`);
}

function badNumber(text: string, expected: string): Problem {
  const comma = "A comma could mark decimals or thousands: write a point for decimals, and no other separator.";
  return badValue(text, expected, /\d,\d/.test(text) ? comma : undefined);
}

export function isBlank(text: string): boolean {
  return !/[^ \t\r\n]/.test(text);
}

export function spellNumber(value: number): string {
  return value === 0 && 1 / value < 0 ? "-0" : value.toString();
}

/** The number with the fewest digits that rounds to this 32-bit float. */
export function shortFloat(value: number): number {
  if (value === 0 || !Number.isFinite(value)) return value;
  const size = Math.abs(value);
  for (let digits = 6; digits < 10; digits++) {
    const short = Math.sign(value) * toDigits(size, digits);
    if (Math.fround(short) === value) return short;
  }
  return value;
}

/** Rounds a positive float to 6 to 9 significant digits. */
function toDigits(size: number, digits: number): number {
  if (size < 1e-3 || size >= 1e6) return Number(size.toPrecision(digits));
  // In this range, the products are exact.
  let places = digits + 2;
  while (size * POWERS_OF_TEN[places] >= POWERS_OF_TEN[digits]) places--;
  return Math.round(size * POWERS_OF_TEN[places]) / POWERS_OF_TEN[places];
}

export function spellFloat(value: number): string {
  return spellNumber(shortFloat(value));
}

export function parseNumber(text: string): number | Problem {
  const plain = plainDecimal(text);
  if (!Number.isNaN(plain)) return plain;
  const trimmed = text.trim();
  if (DECIMAL.test(trimmed) || INTEGER.test(trimmed)) {
    const value = Number(trimmed);
    return Number.isFinite(value) ? value : badNumber(text, "a number below 1.8e308");
  }
  const special = SPECIAL.exec(trimmed);
  if (!special) return badNumber(text, "a number");
  return special[1] === undefined ? NaN : special[1] === "-" ? -Infinity : Infinity;
}

export function parseInteger(text: string): number | Problem {
  const plain = text.includes(".") ? NaN : plainDecimal(text);
  if (!Number.isNaN(plain)) return plain;
  return INTEGER.test(text.trim()) ? Number(text) : badNumber(text, "a whole number");
}

export function parseBigInt(text: string): bigint | Problem {
  const trimmed = text.trim();
  if (trimmed.length > MAX_BIGINT_DIGITS + Number(trimmed[0] === "-")) return BIGINT_TOO_LARGE;
  return INTEGER.test(trimmed) ? BigInt(trimmed) : badNumber(text, "a whole number");
}

export function parseBool(text: string): boolean | Problem {
  const word = text === "True" ? "true" : text === "False" ? "false" : text.trim().toLowerCase();
  return word === "true" || (word === "false" ? false : badValue(text, "true or false"));
}

export function spellDate(time: number): string {
  return Number.isNaN(time) ? "Invalid Date" : new Date(time).toISOString();
}

/** Milliseconds since 1970. The year must come first: `03/04/2025` and a time with no zone each have two meanings. */
export function parseDate(text: string): number | Problem {
  const plain = PLAIN_DATE.test(text) ? Date.parse(text) : NaN;
  if (!Number.isNaN(plain)) return plain;
  const trimmed = text.trim();
  if (trimmed === "Invalid Date") return NaN;
  const refuse = (remedy: string): Problem => badValue(text, "a date such as 2025-04-03T12:00:00Z", remedy);
  const date = YEAR_FIRST.exec(trimmed);
  if (!date) {
    const ambiguous = /^\d\d?[-/.]\d\d?[-/.]\d/.test(trimmed);
    return refuse(
      ambiguous ? "Other orders of day and month are ambiguous: write year-month-day." : "Write it in that form.",
    );
  }
  const [{ length }, year, , month, day] = date;
  const clock = CLOCK.exec(trimmed.slice(length));
  const rest = trimmed.slice(length + (clock?.[0].length ?? 0));
  if (clock && !rest) return refuse("A time with no zone is ambiguous: add Z or an offset.");
  // After a bare date, "-12" could as well be an hour.
  const zone = !clock && /^\s*-\d+$/.test(rest) ? null : ZONE.exec(rest || "Z");
  if (!zone) return refuse("Write the time on a 24-hour clock, and its zone as Z or an offset such as +02:00.");

  const two = (digits = ""): string => digits.padStart(2, "0");
  const offset = zone[1] ? `${zone[1]}${two(zone[2])}:${two(zone[3])}` : "Z";
  const time = Date.parse(`${year}-${two(month)}-${two(day)}T${two(clock?.[1])}${clock?.[2] ?? ":00"}${offset}`);
  // Date.parse turns 30 February into a day of March. Leap years repeat every 400 years.
  const days = new Date(Date.UTC(2000 + (Number(year) % 400), Number(month), 0)).getUTCDate();
  return Number.isNaN(time) || Number(day) > days ? badValue(text, "a date that exists") : time;
}

export function isDateLike(text: string): boolean {
  return DATE_LIKE.test(text);
}

export function spellRegExp({ source, flags, lastIndex }: RegExp): string {
  return `/${source}/${flags}${lastIndex === 0 ? "" : lastIndex}`;
}

export function parseRegExp(text: string): RegExp | Problem {
  const end = text.lastIndexOf("/");
  const tail = /^([a-z]*)(|-?\d+(?:\.\d+)?(?:e[+-]\d+)?|-?Infinity|NaN)$/.exec(text.slice(end + 1));
  try {
    if (tail && end > 0 && text[0] === "/") {
      return Object.assign(new RegExp(text.slice(1, end), tail[1]), { lastIndex: Number(tail[2]) });
    }
  } catch {
    // Reported below, like any other bad spelling.
  }
  return badValue(text, "a regular expression such as /a+/i");
}

export function parseBytes(text: string): Uint8Array | Problem {
  return fromBase64(text) ?? badValue(text, "bytes in Base64");
}

/** What text means when nothing but its spelling can decide. */
export function bySpelling(text: string): string | number | boolean | bigint {
  const trimmed = text.trim();
  if (!/^(?:[\d+.-]|true$|false$|nan|infinity$)/i.test(trimmed)) return text;
  if (/^[tf]/i.test(trimmed)) return trimmed.length === 4;
  const value = parseNumber(trimmed);
  if (typeof value !== "number") return text;
  // A whole number with more digits than a double holds would be rounded.
  const rounded = Math.abs(value) > Number.MAX_SAFE_INTEGER && INTEGER.test(trimmed) && String(value) !== trimmed;
  const big = rounded ? parseBigInt(trimmed) : value;
  return big instanceof Problem ? text : big;
}

/** Whether a string needs a tag to be read back as a string where no type is declared. */
export function isMistakable(text: string): boolean {
  // Most text starts with a letter that starts none of true, false, NaN, Infinity and Invalid Date.
  const first = text === "" ? 0 : codeAt(text, 0) | 32;
  if (first >= 97 && first <= 122 && first !== 116 && first !== 102 && first !== 110 && first !== 105) return false;
  return isBlank(text) || typeof bySpelling(text) !== "string" || isDateLike(text);
}
