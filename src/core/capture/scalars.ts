// Writing the values that have no parts.
import { copyBlock, isBytes } from "../document/block";
import { type Document, Kind, Mark } from "../document/document";
import { spellRegExp } from "../document/spelling";
import { Form } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import { type Declared, TypeKind } from "../model/type";
import { isAllText } from "../model/type-names";
import type { Output } from "./output";

export function marksOf({ kind }: Declared): Mark {
  return kind === TypeKind.Untyped ? Mark.Untyped : kind === TypeKind.Any ? Mark.Tagged : Mark.Implied;
}

/** The marks of a number or boolean, whose spelling says enough unless the type is `t.any`. */
export function spelledMarksOf({ kind }: Declared): Mark {
  return kind === TypeKind.Any ? Mark.Tagged : Mark.Untyped;
}

export function stringMarksOf(type: Declared): Mark {
  return type.kind === TypeKind.OneOf && !isAllText(type) ? Mark.Untyped : marksOf(type);
}

/** Writes a primitive, or a member of an enum, that fits its type. */
export function writePrimitive(document: Document, given: unknown, type: Declared): void {
  const isMember = type.kind === TypeKind.Enum && type.enum.accepts(given);
  const value = isMember ? type.enum.spell(given) : given;
  if (typeof value === "number") {
    if (type.kind === TypeKind.Float) document.add(Kind.Float, document.storeDouble(value));
    else document.addNumber(value, spelledMarksOf(type));
  } else if (typeof value === "string") document.add(Kind.String | stringMarksOf(type), document.store(value));
  else if (typeof value === "boolean") document.add(Kind.Bool | spelledMarksOf(type), value ? 1 : 0);
  else if (typeof value === "bigint") document.add(Kind.BigInt | marksOf(type), document.store(String(value)));
  else document.add(value === null ? Kind.Null : Kind.Undefined, 0);
}

/** Writes a date, regular expression or block. */
export function writeLeaf(out: Output, value: object, info: ClassInfo, type: Declared): void {
  const { document } = out;
  const marks = marksOf(type);
  if (info.form === Form.Date) document.add(Kind.Date | marks, document.storeDouble((value as Date).getTime()));
  else if (info.form === Form.RegExp) document.add(Kind.RegExp | marks, document.store(spellRegExp(value as RegExp)));
  else {
    if (!isBytes(info.name as string)) out.count((value as Float64Array).length);
    document.add(Kind.Block | marks, document.store(copyBlock(info.name as string, value as ArrayBuffer)));
  }
}
