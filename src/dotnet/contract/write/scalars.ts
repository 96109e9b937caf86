import { toBase64 } from "../../../core/document/base64";
import { isBytes } from "../../../core/document/block";
import { type Document, isScalar as hasNoParts, Kind } from "../../../core/document/document";
import { badValue } from "../../../core/document/spelling";
import { spell } from "../../../core/document/tags";
import { type EnumTable, parseEnum } from "../../../core/model/enums";
import { type Declared, TypeKind } from "../../../core/model/type";
import { Problem } from "../../../core/report/error";
import { primitiveOf } from "../../../core/restore/scalars";
import { isDateTime, spellDateTime } from "../model/dates";
import { enumNumber } from "../model/enums";
import { isTextOf, misfitOf, namedPrimitive } from "../model/named";
import { asDecimal } from "../model/numbers";
import { spellDouble } from "../model/primitives";

/** Whether a value whose own type is `own` can be sent as a `declared`. */
export function passesAs(own: Declared, declared: Declared): boolean {
  const { kind } = declared;
  switch (own.kind) {
    case TypeKind.Int:
    case TypeKind.Number:
    case TypeKind.Float:
      return (
        kind === TypeKind.Number ||
        kind === TypeKind.Enum ||
        kind === own.kind ||
        (kind === TypeKind.Int && own.kind === TypeKind.Number)
      );
    case TypeKind.Long:
      return kind === TypeKind.Long || kind === TypeKind.BigInt;
    case TypeKind.String:
      return [TypeKind.String, TypeKind.Decimal, TypeKind.Guid, TypeKind.Enum, TypeKind.OneOf].includes(kind);
    case TypeKind.Array:
      return kind === TypeKind.Array || kind === TypeKind.Tuple;
    case TypeKind.Dict:
      return kind === TypeKind.Dict || kind === TypeKind.Object;
    case TypeKind.Block:
      return kind === TypeKind.Block && own.block === declared.block;
    default:
      return kind === own.kind;
  }
}

/** Whether a value that names its own type reads back as the same kind of value. */
export function survivesBoxing(own: Declared, json: boolean): boolean {
  if (own.kind === TypeKind.Block) return !json && own.block === "Uint8Array";
  const always = [TypeKind.String, TypeKind.Boolean, TypeKind.Int, TypeKind.Number, TypeKind.Float, TypeKind.Array];
  return (
    always.includes(own.kind) ||
    (!json && [TypeKind.Long, TypeKind.BigInt, TypeKind.Date, TypeKind.Map].includes(own.kind))
  );
}

export function isScalar(document: Document, node: number): boolean {
  const kind = document.kind(node);
  return hasNoParts(kind) || (kind === Kind.Block && isBytes(document.block(node).type));
}

/** @param named Whether an enum's value needs a name, as it does in XML. */
export function scalarOf(
  document: Document,
  node: number,
  type: Declared,
  named: boolean,
): { text: string; value: unknown } | Problem {
  const kind = document.kind(node);
  const value = primitiveOf(document, node);
  if (type.kind === TypeKind.Enum)
    return enumOf(type.enum, typeof value === "string" ? parseEnum(type.enum, value) : value, named);
  if (kind === Kind.Bool) return { text: String(value), value };
  if (kind === Kind.Block) return { text: spell(document, node), value: document.block(node).items };
  if (kind === Kind.List) return bytesOf(document.children(node).map((child) => primitiveOf(document, child)));
  if (kind !== Kind.Date) {
    const text = textOf(spell(document, node), value, type);
    return text instanceof Problem ? text : (misfitOf(type, text) ?? { text, value });
  }
  const time = document.number(node);
  if (isDateTime(time)) return { text: spellDateTime(time), value: time };
  return new Problem(
    "unsupported-value",
    ".NET has only valid dates from the year 1 to the year 9999. Correct the date, or use null.",
  );
}

function textOf(spelled: string, value: unknown, type: Declared): string | Problem {
  if (isTextOf(type, "char"))
    return spelled.length === 1 ? String(spelled.charCodeAt(0)) : badValue(spelled, "one character");
  if (typeof value !== "number") return spelled;
  return namedPrimitive(type)?.name === "decimal" ? asDecimal(spelled) : spellDouble(spelled);
}

/** An array of numbers that is named `byte[]`. */
function bytesOf(items: unknown[]): { text: string; value: unknown } | Problem {
  const value = Uint8Array.from(items, Number);
  const wrong = items.findIndex((item, index) => item !== value[index]);
  return wrong < 0 ? { text: toBase64(value), value } : badValue(String(items[wrong]), "a byte, from 0 to 255");
}

function enumOf(table: EnumTable, value: unknown, named: boolean): { text: string; value: unknown } | Problem {
  const whole = table.names.get(value as number);
  if (whole !== undefined) return { text: whole, value: enumNumber(table, whole) };
  const parts: string[] = [];
  let left = BigInt(value as number);
  for (const [name, member] of table.flags ? table.values : []) {
    const bits = BigInt(member as number);
    // Names are joined by spaces, so one that holds a space can only stand alone.
    if (bits && (left & bits) === bits && !/[\s,]/.test(name)) {
      left &= ~bits;
      parts.push(name);
    }
  }
  if (!named || (table.flags && !left)) return { text: parts.join(" "), value };
  return new Problem(
    "unsupported-value",
    `.NET writes an enum by name, and ${String(value)} has none. Add a member for it.`,
  );
}
