// Whether a value fits a declared type. Capture, restore and clone all ask here.
import { DETACHED, isDetached } from "../document/block";
import { BIGINT_TOO_LARGE, MAX_BIGINT_DIGITS } from "../document/spelling";
import { Problem } from "../report/error";
import { describe, quote, suggest, TWO_COPIES } from "../report/wording";
import { Form, isObject } from "./built-ins";
import type { ClassInfo } from "./class-info";
import type { ClassTable } from "./class-table";
import { HANDLE } from "./handles";
import { everywhere, registeredByAnyCopy } from "./registrations";
import { type Class, type Declared, isOpen, TypeKind, type Variants } from "./type";

const GUID = /^[\da-f]{8}(?:-[\da-f]{4}){3}-[\da-f]{12}$/i;
const DECIMAL = /^-?(\d{1,29})(?:\.(\d{1,28}))?$/;

let bigintBound: bigint | undefined;

function isSaveable(value: bigint): boolean {
  if (BigInt.asIntN(4096, value) === value) return true;
  bigintBound ??= 10n ** BigInt(MAX_BIGINT_DIGITS);
  return value < bigintBound && -value < bigintBound;
}

function isDecimal(text: string): boolean {
  const match = DECIMAL.exec(text);
  return match !== null && BigInt(match[1] + (match[2] ?? "")) < 2n ** 96n;
}

/** Whether a value is taken apart under this type. A member of an enum's table is not, whatever it is. */
export function isWalked(value: unknown, type: Declared): value is object {
  return isObject(value) && type.kind !== TypeKind.Enum;
}

/** Whether a value is a number, string or boolean that a type takes with no further check. */
export function fitsPlainly({ kind }: Declared, value: unknown): boolean {
  const open = kind === TypeKind.Untyped || kind === TypeKind.Any;
  if (typeof value === "number") return open || kind === TypeKind.Number;
  return typeof value === "string"
    ? open || kind === TypeKind.String
    : typeof value === "boolean" && (open || kind === TypeKind.Boolean);
}

/** Whether a value that is not walked fits a type. */
export function fitsPrimitive(type: Declared, value: unknown, classes: ClassTable): boolean {
  if (fitsPlainly(type, value)) return true;
  if (value === null || value === undefined)
    return (
      (value === null ? type.nullable : type.optional) || (type.kind === TypeKind.Enum && type.enum.accepts(value))
    );
  switch (type.kind) {
    case TypeKind.Untyped:
    case TypeKind.Any:
      if (typeof value === "function") return classes.registration((value as Class).prototype) !== undefined;
      return typeof value === "bigint" && isSaveable(value);
    case TypeKind.Int:
      return typeof value === "number" && (value | 0) === value;
    case TypeKind.Float:
      return typeof value === "number" && Object.is(Math.fround(value), value);
    case TypeKind.BigInt:
      return typeof value === "bigint" && isSaveable(value);
    case TypeKind.Long:
      return typeof value === "bigint" && BigInt.asIntN(64, value) === value;
    case TypeKind.Decimal:
      return typeof value === "string" && isDecimal(value);
    case TypeKind.Guid:
      return typeof value === "string" && GUID.test(value);
    case TypeKind.Enum:
      return type.enum.accepts(value);
    case TypeKind.OneOf:
      return type.choices.includes(value);
    case TypeKind.ClassRef:
      if (typeof value !== "function" || !value.prototype) return false;
      return !type.class || classes.extends(classes.info((value as Class).prototype), type.class);
    default:
      return false;
  }
}

/** Whether an object fits a type, leaving its items aside. */
export function fitsObject(type: Declared, value: object, info: ClassInfo, classes: ClassTable): boolean {
  switch (type.kind) {
    case TypeKind.Untyped:
    case TypeKind.Any:
      return true;
    case TypeKind.Class:
      if (info.form === Form.Instance) return classes.extends(info, type.class);
      return info.form === classes.info(type.class.prototype).content?.form && value instanceof type.class;
    case TypeKind.Array:
      return info.form === Form.Array;
    case TypeKind.Tuple:
      return info.form === Form.Array && (value as unknown[]).length === type.parts.length;
    case TypeKind.Set:
      return info.form === Form.Set;
    case TypeKind.Map:
      return info.form === Form.Map;
    case TypeKind.Dict:
    case TypeKind.Object:
      return info.form === Form.Plain;
    case TypeKind.Date:
      return info.form === Form.Date;
    case TypeKind.RegExp:
      return info.form === Form.RegExp;
    case TypeKind.Block:
      return info.form === Form.Block && info.name === type.block;
    default:
      return false;
  }
}

/** The type that the items of a fitting built-in object go by: the case of a variant, or a subclass's content. */
export function narrowed(type: Declared, value: object, info: ClassInfo): Declared {
  if (type.kind === TypeKind.Class) return info.declared;
  const { variants } = type;
  return variants?.cases.get((value as Record<string, string>)[variants.tag]) ?? type;
}

/** Whether a value and its items fit: for one that was walked under another type. */
export function fitsDeeply(
  type: Declared,
  met: unknown,
  classes: ClassTable,
  unwrap?: (object: object) => unknown,
): boolean {
  if (isOpen(type)) return true;
  const value = unwrap && isObject(met) ? unwrap(met) : met;
  if (!isWalked(value, type)) return fitsPrimitive(type, value, classes);
  const info = classes.of(value);
  if (!fitsObject(type, value, info, classes)) return false;
  const own = narrowed(type, value, info);
  const fits = (part: Declared | undefined, item: unknown): boolean =>
    !!part && fitsDeeply(part, item, classes, unwrap);
  switch (info.form) {
    case Form.Array:
    case Form.Set:
      return [...(value as unknown[])].every((item, index) => fits(own.at(index), item));
    case Form.Map:
      return [...(value as Map<unknown, unknown>)].every(([key, item]) => fits(own.key, key) && fits(own.item, item));
    case Form.Plain:
      return (
        !missingMembers(own, value).length && Object.entries(value).every(([key, item]) => fits(own.member(key), item))
      );
    default:
      return true;
  }
}

/** Why an object cannot be written or copied under a type, leaving its items aside; `undefined` if it can. */
export function refusal(type: Declared, value: object, info: ClassInfo, classes: ClassTable): Problem | undefined {
  if (!fitsObject(type, value, info, classes)) return misfit(type, value, classes);
  if (info.form === Form.Plain) return unsoundKeys(narrowed(type, value, info), value);
  if (info.form === Form.Block && isDetached(value as ArrayBuffer)) return new Problem("unsupported-value", DETACHED);
  if (info.form === Form.RegExp && typeof (value as RegExp).lastIndex !== "number")
    return new Problem("unsupported-value", "The lastIndex of this RegExp is not a number. Set it to one.");
  return info.immutable || info.canRecord(value) ? undefined : unsupported(value, info);
}

function unsoundKeys(type: Declared, value: object): Problem | undefined {
  for (const symbol of Object.getOwnPropertySymbols(value)) {
    if (symbol === HANDLE)
      return new Problem(
        "unsupported-value",
        "Cannot record a snapshot or checkpoint. Leave it out, or use what the snapshot's restore() or write() gives.",
      );
    if (Object.prototype.propertyIsEnumerable.call(value, symbol))
      return new Problem(
        "unsupported-value",
        "Cannot record a property whose key is a symbol. Use a string, or a class.",
      );
  }
  if (type.kind !== TypeKind.Object) return undefined;
  if (type.variants) return unknownCase(type.variants, (value as Record<string, unknown>)[type.variants.tag]);
  const extra = Object.keys(value).find((name) => !type.member(name));
  if (extra !== undefined)
    return new Problem(
      "wrong-type",
      `The property ${quote(extra)} is not in the type. Add it to t.object, or delete it.`,
    );
  const [missing] = missingMembers(type, value);
  return missing === undefined
    ? undefined
    : new Problem("wrong-type", `The property ${quote(missing)} is missing. Set it, or wrap its type in t.optional().`);
}

export function unknownCase({ tag, cases }: Variants, found: unknown): Problem {
  const hint = typeof found === "string" ? suggest(found, cases.keys()) : "";
  const names = [...cases.keys()].map(quote).join(", ");
  return new Problem(
    "wrong-type",
    `Expected ${quote(tag)} to be one of ${names}, found ${describe(found)}.${hint} Correct it, or add the case to t.variant.`,
  );
}

/** The members that a `t.object` needs and a plain object lacks. */
export function missingMembers(type: Declared, value: object): string[] {
  if (type.kind !== TypeKind.Object) return [];
  return Object.keys(type.members).filter((key) => !Object.hasOwn(value, key) && !type.member(key)?.optional);
}

const EXPECTED: Partial<Record<TypeKind, string>> = {
  [TypeKind.String]: "a string",
  [TypeKind.Number]: "a number",
  [TypeKind.Boolean]: "true or false",
  [TypeKind.BigInt]: "a bigint",
  [TypeKind.Int]: "a whole number of 32 bits",
  [TypeKind.Long]: "a bigint of 64 bits",
  [TypeKind.Float]: "a float of 32 bits",
  [TypeKind.Decimal]: 'a decimal string such as "19.90"',
  [TypeKind.Guid]: "a GUID string",
  [TypeKind.Date]: "a Date",
  [TypeKind.RegExp]: "a RegExp",
  [TypeKind.Array]: "an array",
  [TypeKind.Set]: "a Set",
  [TypeKind.Map]: "a Map",
  [TypeKind.Dict]: "a plain object",
  [TypeKind.Object]: "a plain object",
  [TypeKind.Raw]: "null, or a value that was read under t.raw",
};

/** Says what a type stands for, as the "expected" half of a message. */
export function expected(type: Declared, classes: ClassTable): string {
  switch (type.kind) {
    case TypeKind.Class:
      return `an instance of ${classes.info(type.class.prototype).title}`;
    case TypeKind.ClassRef:
      return type.class ? `the class ${classes.info(type.class.prototype).title} or a subclass` : "a class";
    case TypeKind.Enum:
      return type.enum.expected;
    case TypeKind.OneOf:
      return `one of ${type.choices.map((choice) => (typeof choice === "string" ? quote(choice) : String(choice))).join(", ")}`;
    case TypeKind.Tuple:
      return `an array of ${type.parts.length}`;
    case TypeKind.Block:
      return `an instance of ${type.block}`;
    default:
      return EXPECTED[type.kind] ?? "a value";
  }
}

export function wrongType(type: Declared, found: string, classes: ClassTable, remedy?: string): Problem {
  remedy ??= "Correct the value, or change the field's type.";
  return new Problem("wrong-type", `Expected ${expected(type, classes)}, found ${found}. ${remedy}`);
}

/** Why a value does not fit a type. */
export function misfit(type: Declared, value: unknown, classes: ClassTable): Problem {
  if (typeof value === "bigint" && !isSaveable(value)) return BIGINT_TOO_LARGE;
  if (isOpen(type)) return unsupported(value);
  let remedy: string | undefined;
  if (value === null || value === undefined)
    remedy = `To allow it, wrap the type in t.${value === null ? "nullable" : "optional"}().`;
  else if (type.kind === TypeKind.Float && typeof value === "number")
    remedy = "Store Math.fround(value), or use t.number.";
  else if (type.kind === TypeKind.Enum && type.enum.isTable)
    remedy = "Hold the table's own member and not a copy, or add it to the table.";
  return wrongType(type, describe(value), classes, remedy);
}

export const NO_CLASS =
  "Object.create(template) made this object, so it has no class to be rebuilt by. Build it with new, or as { ...template }.";

export function unsupported(value: unknown, info?: ClassInfo): Problem {
  if (info && !info.isClass) return new Problem("unsupported-value", NO_CLASS);
  const remedy = isObject(value)
    ? (registeredElsewhere(info) ??
      "Give its class a record method, register it with the record or text option, or leave the field out.")
    : "Leave the field out with recorder.ignore(name) and rebuild it in afterRead(), or name it in a table with t.enum(TABLE).";
  return new Problem("unsupported-value", `Cannot record ${describe(value)}. ${remedy}`);
}

export function unregistered(info: ClassInfo): Problem {
  if (!info.isClass) return new Problem("unregistered-class", NO_CLASS);
  const remedy = registeredElsewhere(info) ?? `Call register(${info.title}, "Saved.Name") before saving or loading it.`;
  return new Problem("unregistered-class", `${info.title} is not registered. ${remedy}`);
}

function registeredElsewhere(info: ClassInfo | undefined): string | undefined {
  const prototype = info?.prototype;
  const isForeign = prototype && !everywhere.has(prototype) && registeredByAnyCopy().has(prototype);
  return isForeign ? `Its registration is out of reach. ${TWO_COPIES}` : undefined;
}
