// Reading the values that have no parts: primitives, dates, regular expressions and classes.
import { isClassTag, unknownBuiltIn } from "../document/class-tags";
import { type Document, isImmediate, isNumber, Kind, Mark } from "../document/document";
import * as spelling from "../document/spelling";
import { kindName, spell } from "../document/tags";
import { expected, fitsPrimitive, wrongType } from "../model/check";
import type { ClassInfo, ClassTable } from "../model/class-table";
import { parseEnum } from "../model/enums";
import { asBigInt } from "../model/held-kind";
import { type Declared, TypeKind } from "../model/type";
import { Problem } from "../report/error";
import { describe, quote, suggest } from "../report/wording";

/** Says what a node is, as the "found" half of a message. */
export function describeNode(document: Document, node: number): string {
  const kind = document.kind(node);
  if (kind === Kind.Text)
    return spelling.isBlank(document.text(node)) ? "nothing" : `the text ${quote(document.text(node))}`;
  if (kind === Kind.List) return `a list of ${document.data[node]}`;
  if (kind === Kind.Ref) return "a reference";
  if (kind === Kind.Object) {
    const { name } = document.shape(node);
    return name === undefined ? "an object" : `an object of the class ${quote(name)}`;
  }
  const primitive = isImmediate(kind) || isNumber(kind) || kind === Kind.String;
  return primitive ? describe(primitiveOf(document, node)) : `a saved ${kindName(document, node)}`;
}

export function unknownClass(name: string, classes: ClassTable): Problem {
  if (name.startsWith("js:") && !isClassTag(name)) return unknownBuiltIn(name);
  const remedy = "Register it, or add it to the aliases of the class that replaced it.";
  return new Problem(
    "unknown-class",
    `${quote(name)} is not a registered class.${suggest(name, classes.names())} ${remedy}`,
  );
}

/** The value of a node that is a primitive; the text of one that is undecided. */
export function primitiveOf(document: Document, node: number): unknown {
  switch (document.kind(node)) {
    case Kind.Null:
      return null;
    case Kind.Bool:
      return document.data[node] === 1;
    case Kind.Int:
    case Kind.Double:
    case Kind.Float:
      return document.number(node);
    case Kind.String:
    case Kind.Text:
      return document.text(node);
    case Kind.BigInt:
      return spelling.parseBigInt(document.text(node));
    default:
      return undefined;
  }
}

/** The value of a number, string or boolean node; otherwise `undefined`. */
export function commonPrimitive(document: Document, node: number): unknown {
  const kind = document.kind(node);
  const data = document.data[node];
  if (kind === Kind.Int) return data;
  if (kind === Kind.Double) return document.doubles[data];
  return kind === Kind.String ? document.values[data] : kind === Kind.Bool ? data === 1 : undefined;
}

/** The value of a node that is plainly the string, number or boolean that its field wants; otherwise `undefined`. */
export function plainValue(document: Document, node: number, type: Declared, initial: unknown): unknown {
  const kind = document.kind(node);
  const untyped = type.kind === TypeKind.Untyped;
  if (untyped && initial === undefined) return commonPrimitive(document, node);
  if (untyped ? typeof initial === "string" : type.kind === TypeKind.String) {
    return kind === Kind.String || kind === Kind.Text ? document.text(node) : undefined;
  }
  if (untyped ? typeof initial === "number" : type.kind === TypeKind.Number) {
    if (kind !== Kind.Text) return kind === Kind.Int || kind === Kind.Double ? document.number(node) : undefined;
    const value = spelling.parseNumber(document.text(node));
    return typeof value === "number" ? value : undefined;
  }
  if (kind === Kind.Int) return type.kind === TypeKind.Int ? document.data[node] : undefined;
  return kind === Kind.Bool && (untyped ? typeof initial === "boolean" : type.kind === TypeKind.Boolean)
    ? document.data[node] === 1
    : undefined;
}

/** The value of a node as a type that has no parts, or the `Problem` that prevents it. */
export function readScalar(document: Document, node: number, type: Declared, classes: ClassTable): unknown {
  const kind = document.kind(node);
  const value =
    kind === Kind.Text
      ? fromText(document.text(node), type, classes)
      : fromDecided(document, node, kind, type, classes);
  if (value instanceof Problem || (typeof value === "object" && value !== null)) return value;
  if (type.kind === TypeKind.Enum && (kind === Kind.Text || kind === Kind.String)) return value;
  if (value !== undefined && fitsPrimitive(type, value, classes)) return value;
  if (typeof value === "function") {
    const message = `Expected ${expected(type, classes)}, found ${quote(document.text(node))}. Correct the name, or the field's type.`;
    return new Problem("wrong-class", message);
  }
  if (kind === Kind.Text) return spelling.badValue(document.text(node), expected(type, classes));
  return wrongType(type, describeNode(document, node), classes);
}

function fromText(text: string, type: Declared, classes: ClassTable): unknown {
  switch (type.kind) {
    case TypeKind.String:
      return text;
    case TypeKind.Number:
      return spelling.parseNumber(text);
    case TypeKind.Int:
      return spelling.parseInteger(text);
    case TypeKind.Float: {
      const value = spelling.parseNumber(text);
      return typeof value === "number" ? toFloat(value) : value;
    }
    case TypeKind.Boolean:
      return spelling.parseBool(text);
    case TypeKind.BigInt:
    case TypeKind.Long:
      return spelling.parseBigInt(text);
    case TypeKind.Decimal:
      return text.includes(",") ? spelling.parseNumber(text) : text.trim().replace(/^\+/, "");
    case TypeKind.Guid:
      return text.trim().replace(/^{(.*)}$/, "$1");
    case TypeKind.Enum:
      return parseEnum(type.enum, text);
    case TypeKind.OneOf: {
      const spelled = spelling.bySpelling(text);
      return type.choices.includes(spelled) ? spelled : type.choices.includes(text) ? text : text.trim();
    }
    case TypeKind.ClassRef:
      return (classes.named(text) ?? classes.named(text.trim()))?.type ?? unknownClass(text, classes);
    case TypeKind.Date: {
      const time = spelling.parseDate(text);
      return typeof time === "number" ? new Date(time) : time;
    }
    default:
      return spelling.parseRegExp(text);
  }
}

/** Rounds to 32 bits; `undefined` if the number is too large for them. */
function toFloat(value: number): number | undefined {
  const float = Math.fround(value);
  return Number.isFinite(float) === Number.isFinite(value) ? float : undefined;
}

function fromDecided(document: Document, node: number, kind: Kind, type: Declared, classes: ClassTable): unknown {
  const value = primitiveOf(document, node);
  switch (type.kind) {
    case TypeKind.Number:
    case TypeKind.Int:
      return typeof value === "bigint" && Number.isSafeInteger(Number(value)) ? Number(value) : value;
    case TypeKind.Float:
      return typeof value === "number" ? toFloat(value) : value;
    case TypeKind.BigInt:
    case TypeKind.Long:
      // JSON's reader keeps the digits of a longer number as text.
      return asBigInt(value);
    case TypeKind.Enum:
      return typeof value === "string" ? parseEnum(type.enum, value) : value;
    case TypeKind.Date:
      if (kind === Kind.Date) return new Date(document.number(node));
      break;
    case TypeKind.RegExp:
    case TypeKind.ClassRef:
      if (kind === (type.kind === TypeKind.RegExp ? Kind.RegExp : Kind.ClassName))
        return fromText(spell(document, node), type, classes);
      break;
    default:
      return value;
  }
  return kind === Kind.String ? fromText(value as string, type, classes) : undefined;
}

/** Whether a node is one value under a class name that the declared type makes needless. */
export function isNeedlessWrapper(document: Document, node: number, type: Declared): boolean {
  if (!document.wraps(node)) return false;
  const { name } = document.shape(node);
  if (name === undefined || document.has(node, Mark.Implied)) return true;
  return type.kind === TypeKind.Enum
    ? (type.enum.name ?? name) === name || type.dotnet === name
    : type.kind === TypeKind.Guid && name === "System.Guid";
}

/** Whether a node is how Dec writes a null definition: an empty element, of which the class makes nothing. */
export function isNullText(document: Document, node: number, { text }: ClassInfo): boolean {
  if (document.kind(node) !== Kind.Text || !spelling.isBlank(document.text(node))) return false;
  try {
    return !text?.read(document.text(node));
  } catch {
    // Reading it as any other text reports this.
    return false;
  }
}
