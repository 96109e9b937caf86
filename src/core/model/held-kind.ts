// A field with no type that starts as a primitive is expected to keep that kind. `verdictOnKind` is the whole rule.
import { describe } from "../report/wording";
import { BIGINT, BOOLEAN, type Declared, NUMBER, STRING } from "./type";

/** The type of a number, string, boolean or bigint. */
export function kindOf(value: unknown): Declared | undefined {
  if (typeof value === "number") return NUMBER;
  if (typeof value === "string") return STRING;
  if (typeof value === "boolean") return BOOLEAN;
  return typeof value === "bigint" ? BIGINT : undefined;
}

export const enum KindVerdict {
  Fits,
  /** It loads as it is, with a warning. `write` cannot know how a field starts, and a player's save must load. */
  Keep,
  /** A whole number becomes a bigint, with a warning, so that old saves suit a field that has outgrown numbers. */
  Convert,
  Refuse,
}

/** @param isEdited Whether the value comes from text that does not state its kind, and so may be a slip of the hand. */
export function verdictOnKind(value: unknown, initial: unknown, isEdited: boolean): KindVerdict {
  const [own, held] = [kindOf(value), kindOf(initial)];
  if (own === held || own === undefined || held === undefined) return KindVerdict.Fits;
  if (held === BIGINT && typeof asBigInt(value) === "bigint") return KindVerdict.Convert;
  return isEdited && !(held === NUMBER && own === BIGINT) ? KindVerdict.Refuse : KindVerdict.Keep;
}

/** The commonest case of `Fits`, as a guard for fast paths: a number, string or boolean like the initial one. */
export function keepsKind(value: unknown, initial: unknown): boolean {
  if (typeof value === "number") return typeof initial === "number";
  return typeof value === "string"
    ? typeof initial === "string"
    : typeof value === "boolean" && typeof initial === "boolean";
}

/** A whole number as a bigint. Past the safe integers it stands for the digits that spell it. Anything else stays. */
export function asBigInt(value: unknown): unknown {
  return Number.isInteger(value) && Math.abs(value as number) < 1e21 ? BigInt(String(value)) : value;
}

export const TWO_KINDS = "A field that holds two kinds of primitive needs t.any.";

export function kindWarning(verdict: KindVerdict, value: unknown, initial: unknown): string {
  const outcome = verdict === KindVerdict.Convert ? "becomes one" : "stays as it is";
  const isNumeric = [value, initial].every((each) => typeof each === "number" || typeof each === "bigint");
  const remedy = isNumeric ? ` To convert it, use t.${typeof initial}.` : "";
  return `This field starts as a ${typeof initial}, and ${describe(value)} ${outcome}. ${TWO_KINDS}${remedy}`;
}

export const TEXT_CLASS =
  "This field starts as an object of a text class, and gets a primitive. To convert it, declare the field as that class. If it may hold either, use t.any.";
