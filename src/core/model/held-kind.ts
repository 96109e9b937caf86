// A field with no type that starts as a primitive keeps that kind.
import { BIGINT, BOOLEAN, type Declared, NUMBER, STRING } from "./type";

/** The type that a primitive initial value holds its field to. */
export function kindOfInitial(initial: unknown): Declared | undefined {
  if (typeof initial === "number") return NUMBER;
  if (typeof initial === "string") return STRING;
  if (typeof initial === "boolean") return BOOLEAN;
  return typeof initial === "bigint" ? BIGINT : undefined;
}

/** Whether a value is a number, string or boolean, and so is the initial one. */
export function keepsKind(value: unknown, initial: unknown): boolean {
  if (typeof value === "number") return typeof initial === "number";
  return typeof value === "string"
    ? typeof initial === "string"
    : typeof value === "boolean" && typeof initial === "boolean";
}

export const TWO_KINDS = "A field that holds two kinds of primitive needs t.any.";

/** The one exception. A save must load, and making a bigint a number would hide that the two differ. */
export const STAYS_BIGINT = `This field starts as a number, and its value stays the bigint that it was. ${TWO_KINDS} To convert it, use t.number.`;
