// The type of a value whose field declares none.
import { isBytes } from "../document/block";
import { isClassTag } from "../document/class-tags";
import { type Document, Kind, Mark } from "../document/document";
import { bySpelling, isBlank, isDateLike } from "../document/spelling";
import { isPlain } from "../document/tags";
import { Form } from "../model/built-ins";
import type { ClassInfo, ClassTable } from "../model/class-table";
import { kindOf } from "../model/held-kind";
import * as types from "../model/type";
import { builtInType, type Declared } from "../model/type";
import { parseTypeName } from "../model/type-names";
import { Problem } from "../report/error";
import { quote } from "../report/wording";
import { unknownClass } from "./scalars";

function infoOf(initial: unknown, classes: ClassTable): ClassInfo | undefined {
  if (typeof initial !== "object" || initial === null) return undefined;
  return classes.of(initial);
}

/**
 * Decides by the node's tag, then by the field's initial value, then by spelling.
 *
 * @param name The node's class name, if it is an object and has one.
 */
export function infer(
  document: Document,
  node: number,
  name: string | undefined,
  initial: unknown,
  classes: ClassTable,
): Declared | Problem {
  const kind = document.kind(node);
  switch (kind) {
    case Kind.Int:
    case Kind.Double:
    case Kind.Float:
      return types.NUMBER;
    case Kind.String:
      return types.STRING;
    case Kind.Bool:
      return types.BOOLEAN;
    case Kind.BigInt:
      return types.BIGINT;
    case Kind.Text:
      return ofText(document.text(node), infoOf(initial, classes));
    case Kind.Date:
      return types.DATE;
    case Kind.RegExp:
      return types.REGEXP;
    case Kind.ClassName:
      return types.CLASS_REF;
    case Kind.Block:
      return builtInType(Form.Block, document.block(node).type);
  }

  if (name !== undefined) {
    if (isPlain(name)) return builtInType(Form.Plain);
    const info = classes.named(name) ?? (document.has(node, Mark.Implied) ? infoOf(initial, classes) : undefined);
    return info?.declared ?? unknownClass(name, classes);
  }

  const start = infoOf(initial, classes);
  const typeName = document.typeNames?.get(node);
  if (typeName !== undefined && !(start?.form === Form.Block && typeName.endsWith("[]"))) {
    const message = `The items of ${quote(typeName)} are of no registered class or named enum. Declare the field's type, or use t.raw.`;
    return parseTypeName(typeName, classes) ?? new Problem("unknown-class", message);
  }
  const untagged = kind === Kind.Object || (kind === Kind.List && document.has(node, Mark.Implied));
  if (start && (untagged || typeName !== undefined)) return start.declared;
  return builtInType(
    kind === Kind.List ? Form.Array : kind === Kind.Set ? Form.Set : kind === Kind.Map ? Form.Map : Form.Plain,
  );
}

function ofText(text: string, start: ClassInfo | undefined): Declared {
  if (start) {
    // A built-in class is always tagged, so bare text is a string, as it was before that class could be saved.
    const isTextClass = start.text && !isClassTag(start.name ?? "");
    const spelledAsText = isTextClass || (start.form === Form.Block && isBytes(start.name as string));
    if (spelledAsText || isBlank(text) || (start.form === Form.Date && isDateLike(text))) return start.declared;
  }
  return kindOf(bySpelling(text)) as Declared;
}
