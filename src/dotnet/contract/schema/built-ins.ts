// XSD's and .NET's own simple types: how generated code holds each, and a valid value of it.
import { fromBase64, toBase64 } from "../../../core/document/base64";
import { literal } from "../../../inspect/literal";
import { timeOf } from "../model/dates";
import { asDecimal } from "../model/numbers";
import { matching } from "./pattern";

export interface BuiltIn {
  readonly ts: "string" | "number" | "bigint" | "boolean" | "Date" | "Uint8Array" | "unknown";
  readonly t: string;
  /** The text of its plainest value. */
  readonly zero: string;
  /** Whether .NET has it as a struct. */
  readonly isValue: boolean;
  readonly numeric: boolean;
}

export type Facets = ReadonlyMap<string, string>;

const named = (name: string, type: string): string => `t.named("${name}", t.${type})`;
const number = (ts: BuiltIn["ts"], t: string, zero = "0"): BuiltIn => ({ ts, t, zero, isValue: true, numeric: true });
const text = (zero = "", t = "t.string", isValue = false): BuiltIn => ({
  ts: "string",
  t,
  zero,
  isValue,
  numeric: false,
});
const each = (names: string, type: BuiltIn): Record<string, BuiltIn> =>
  Object.fromEntries(names.split(" ").map((name) => [name, type]));

export const TEXT = text();

export const BUILT_INS: ReadonlyMap<string, BuiltIn> = new Map(
  Object.entries<BuiltIn>({
    ...each("string normalizedString token anySimpleType anyAtomicType", TEXT),
    ...each("Name NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES NOTATION", text("a")),
    ...each("integer nonNegativeInteger nonPositiveInteger", number("bigint", "t.bigint")),
    ...each("duration TimeSpan dayTimeDuration", text("PT0S", named("TimeSpan", "string"), true)),
    ...each("dateTime dateTimeStamp", {
      ...text("0001-01-01T00:00:00Z", named("DateTime", "string"), true),
      ts: "Date",
    }),
    ...each("base64Binary base64", { ...text("", "t.bytes"), ts: "Uint8Array" }),
    ...each("anyType Array Struct", { ...text("", "register.any"), ts: "unknown" }),
    boolean: { ...text("false", "t.boolean", true), ts: "boolean" },
    byte: number("number", named("sbyte", "int")),
    unsignedByte: number("number", named("byte", "int")),
    short: number("number", named("short", "int")),
    unsignedShort: number("number", named("ushort", "int")),
    char: number("number", named("char", "int")),
    int: number("number", "t.int"),
    unsignedInt: number("number", named("uint", "number")),
    long: number("bigint", "t.long"),
    unsignedLong: number("bigint", named("ulong", "bigint")),
    positiveInteger: number("bigint", "t.bigint", "1"),
    negativeInteger: number("bigint", "t.bigint", "-1"),
    float: number("number", "t.float"),
    double: number("number", "t.number"),
    decimal: number("string", "t.decimal"),
    guid: text("00000000-0000-0000-0000-000000000000", "t.guid", true),
    anyURI: text("", named("Uri", "string")),
    QName: text("a", named("XmlQualifiedName", "string")),
    dateOnly: text("0001-01-01", named("DateOnly", "string"), true),
    timeOnly: text("00:00:00", named("TimeOnly", "string"), true),
    date: text("0001-01-01", "t.string", true),
    time: text("00:00:00", "t.string", true),
    yearMonthDuration: text("P0M"),
    gYear: text("0001"),
    gYearMonth: text("0001-01"),
    gMonth: text("--01"),
    gMonthDay: text("--01-01"),
    gDay: text("---01"),
    hexBinary: text(),
    language: text("en"),
  }),
);

/** A schema may ask for any length, and generated code must stay small. */
export const MAX_COUNT = 1000;

export function minLengthOf(facets: Facets): number {
  return Math.min(Math.max(Math.floor(Number(facets.get("length") ?? facets.get("minLength"))) || 0, 0), MAX_COUNT);
}

function numberWithin(zero: string, facets: Facets): string {
  const [from, above, to, below] = ["minInclusive", "minExclusive", "maxInclusive", "maxExclusive"].map((name) =>
    facets.get(name),
  );
  const [low, high] = [Number(from ?? above ?? -Infinity), Number(to ?? below ?? Infinity)];
  const fits = (value: string | undefined): boolean =>
    Number(value) >= low && Number(value) <= high && Number(value) !== Number(above) && Number(value) !== Number(below);
  const pattern = facets.get("pattern");
  const patterned = pattern === undefined ? undefined : matching(pattern, 1) || undefined;
  const others = [Math.floor(low) + 1, Math.ceil(high) - 1, (low + high) / 2].map(String);
  return [patterned, zero, from, to, ...others].find(fits) ?? zero;
}

/** The text of a value that meets the facets. */
export function exampleOf(type: BuiltIn, facets: Facets): string {
  const given = facets.get("enumeration");
  if (given !== undefined || type.numeric) return given ?? numberWithin(type.zero, facets);
  const length = minLengthOf(facets);
  if (type.ts === "Uint8Array") return toBase64(new Uint8Array(length));
  if (type === BUILT_INS.get("hexBinary") && !facets.has("pattern")) return "00".repeat(length);
  const pattern = facets.get("pattern");
  if (pattern !== undefined && !type.isValue) return matching(pattern, length);
  const example = facets.get("minInclusive") ?? facets.get("maxInclusive") ?? type.zero;
  if (pattern === undefined || !/^\d+[-:]\d\d[-:]\d\d(?:T|Z|$)/.test(example)) return example.padEnd(length, "a");
  // A pattern on a date or a time is there to ask for a zone, or to forbid one.
  return example.replace(/Z?$/, /[Z+]/.test(matching(pattern, 0)) ? "Z" : "");
}

/** The expression for a value, given its text. A date's is given as its text too. */
export function expressionOf(type: BuiltIn, given: string): string {
  const value = type.isValue ? given.trim() : given;
  switch (type.ts) {
    case "number": {
      const parsed = Number(value.replace("INF", "Infinity"));
      return type.t === "t.float" && Math.fround(parsed) !== parsed
        ? `Math.fround(${literal(parsed)})`
        : literal(parsed);
    }
    case "bigint":
      return /^[+-]?\d{1,15}$/.test(value) ? `BigInt(${Number(value)})` : `BigInt(${literal(value)})`;
    case "boolean":
      return String(value === "true" || value === "1");
    case "Uint8Array": {
      const bytes = fromBase64(value) ?? new Uint8Array(0);
      return bytes.some(Boolean) ? `Uint8Array.of(${bytes.join(", ")})` : `new Uint8Array(${bytes.length})`;
    }
    case "Date":
      return literal(Number.isNaN(timeOf(value)) ? type.zero : value);
    default:
      return literal(type.numeric ? asDecimal(value) : value);
  }
}
