// A .NET date has an offset or none, and seven digits. Its text holds all that, and a `Date` does not.
import { parseDate } from "../../../core/document/spelling";
import { FieldRef, ref, type Ref } from "../../../core/model/ref";
import { misuse } from "../../../core/report/error";
import { describe } from "../../../core/report/wording";

const DATE_TIME = /^(\d{4}-\d\d-\d\d)(T\d\d:\d\d:\d\d(?:\.\d+)?)?(Z|[+-]\d\d:\d\d)?$/;
const JSON_DATE = /^\/Date\((-?\d{1,15})(?:([+-]\d\d)(\d\d))?\)\/$/;

/** Dates from the year 1 to the year 9999. */
export function isDateTime(time: number): boolean {
  return time >= -62135596800000 && time <= 253402300799999;
}

export function spellDateTime(time: number): string {
  return new Date(time).toISOString().replace(/\.?0*Z$/, "Z");
}

/** Milliseconds since 1970, or NaN. A date with no zone keeps its clock reading, as UTC. */
export function timeOf(text: string): number {
  const match = DATE_TIME.exec(text);
  const time = match && parseDate(`${match[1]}${match[2] ?? "T00:00:00"}${match[3] ?? "Z"}`);
  return typeof time === "number" && !text.startsWith("0000") ? time : NaN;
}

export function hasSubMilliseconds(text: string): boolean {
  return /\.\d{3}0*[1-9]/.test(text);
}

/** The number is UTC even when an offset follows it. .NET gives a date with no zone its machine's offset. */
export function toJsonDate(text: string): string {
  const zone = DATE_TIME.exec(text)?.[3] ?? "+00:00";
  return `/Date(${timeOf(text)}${zone === "Z" ? "" : zone.replace(":", "")})/`;
}

/** The text of a JSON date, and its time; `undefined` if it is none. */
export function fromJsonDate(json: string): { text: string; time: number } | undefined {
  const [, digits, hours, minutes] = JSON_DATE.exec(json) ?? [];
  const time = Number(digits);
  const offset = hours ? (Number(hours) * 60 + Number(hours[0] + minutes)) * 60_000 : 0;
  if (!isDateTime(time) && !isDateTime(time + offset)) return undefined;
  // .NET sends its least and greatest dates with an offset that may take their clock reading out of range.
  const local = hours && isDateTime(time + offset);
  return { text: local ? spellDateTime(time + offset).replace("Z", `${hours}:${minutes}`) : spellDateTime(time), time };
}

/** A hidden property, unlike a WeakMap entry, is also found through a proxy of the date. */
const TEXT = Symbol();

/** A `Date` that remembers its text: its offset or lack of one, and all its digits. */
export function date(text: string): Date {
  if (typeof text !== "string" || Number.isNaN(timeOf(text)))
    misuse(`Expected a date such as "2025-04-03T12:00:00+02:00", found ${describe(text)}. Correct it.`);
  return Object.defineProperty(new Date(timeOf(text)), TEXT, { value: text });
}

/** A clone or a save also carries the dates that .NET cannot have. */
function fromText(text: string): Date {
  const time = Number.isNaN(timeOf(text)) ? parseDate(text) : undefined;
  return typeof time === "number" ? new Date(time) : date(text);
}

/** The text that a date was made from, unless it has been changed since; otherwise its time in UTC. */
export function dateText(value: Date): string {
  const time = value.getTime();
  const text = (value as { [TEXT]?: string })[TEXT];
  if (text !== undefined && timeOf(text) === time) return text;
  return Number.isNaN(time) ? "Invalid Date" : spellDateTime(time);
}

type AsText<T> = T extends Date
  ? string
  : T extends (infer I)[]
    ? AsText<I>[]
    : T extends Map<infer K, infer V>
      ? Map<K, AsText<V>>
      : T;

function converted(value: unknown, convert: (leaf: unknown) => unknown): unknown {
  if (Array.isArray(value)) return value.map((item) => converted(item, convert));
  if (!(value instanceof Map)) return convert(value);
  return new Map([...(value as Map<unknown, unknown>)].map(([key, item]) => [key, converted(item, convert)]));
}

/** Unlike `instanceof`, this holds for a date from another realm. */
function isDate(value: unknown): value is Date {
  return typeof (value as Date | null | undefined)?.getTime === "function";
}

/** Lets a field of dates, or of arrays or maps of them, be recorded as their text. Declare each as `DateTime`. */
export function exact<T>(field: Ref<T>): Ref<AsText<T>> {
  if (!(field instanceof FieldRef)) return misuse(`contract.exact takes a ref, found ${describe(field)}.`);
  const { owner, key } = field;
  return ref(
    () => converted(owner[key], (leaf) => (isDate(leaf) ? dateText(leaf) : leaf)) as AsText<T>,
    (value) => (owner[key] = converted(value, (leaf) => (typeof leaf === "string" ? fromText(leaf) : leaf))),
  );
}
