// The built-in contracts, and their text.
import { Form } from "../../model/built-ins";
import type { EnumTable } from "../../model/enums";
import * as types from "../../model/type";
import { builtInType, type Declared, TypeKind } from "../../model/type";
import { type QName, WSDL_TYPES, XS, Z } from "./names";

/** Each primitive with the member of `t` that holds it. The first name of a type is the one written. */
const PRIMITIVES: [name: string, type: Declared, source: string][] = [
  ["anyType", types.ANY, "any"],
  ["string", types.STRING, "string"],
  ["boolean", types.BOOLEAN, "boolean"],
  ["int", types.INT, "int"],
  ["long", types.LONG, "long"],
  ["integer", types.BIGINT, "bigint"],
  ["float", types.FLOAT, "float"],
  ["double", types.NUMBER, "number"],
  ["decimal", types.DECIMAL, "decimal"],
  ["guid", types.GUID, "guid"],
  ["dateTime", types.DATE, "date"],
  ["base64Binary", types.BYTES, "bytes"],
  ["unsignedInt", types.NUMBER, "number"],
  ["unsignedLong", types.BIGINT, "bigint"],
  ...["short", "unsignedShort", "byte", "unsignedByte", "char"].map((name): [string, Declared, string] => [
    name,
    types.INT,
    "int",
  ]),
  ...["anyURI", "duration", "date", "time"].map((name): [string, Declared, string] => [name, types.STRING, "string"]),
];

/** Typed arrays are lists of these. */
export const ELEMENTS: ReadonlyMap<string, string> = new Map([
  ["Int8Array", "byte"],
  ["Uint8ClampedArray", "unsignedByte"],
  ["Int16Array", "short"],
  ["Uint16Array", "unsignedShort"],
  ["Int32Array", "int"],
  ["Uint32Array", "unsignedInt"],
  ["Float16Array", "float"],
  ["Float32Array", "float"],
  ["Float64Array", "double"],
  ["BigInt64Array", "long"],
  ["BigUint64Array", "unsignedLong"],
]);

export function primitiveName(name: string): QName {
  return { name, namespace: name === "guid" || name === "char" || name === "duration" ? Z : XS };
}

/** The primitive with a local name. */
export function primitiveNamed(name: string): { type: Declared; source: string } | undefined {
  const found = PRIMITIVES.find(([known]) => known === name);
  return found && { type: found[1], source: found[2] };
}

export function isPrimitiveNamespace(namespace: string): boolean {
  return namespace === XS || namespace === Z || namespace === WSDL_TYPES;
}

/** The name of a type that is one of the primitives. */
export function nameOfPrimitive(type: Declared): QName | undefined {
  const found = PRIMITIVES.find(
    ([, known]) => known.kind === type.kind && (type.kind !== TypeKind.Block || !ELEMENTS.has(type.block)),
  );
  return found && primitiveName(found[0]);
}

/** Whether .NET has the type as a struct, so that allowing null makes it `Nullable<T>`. */
export function isValueType({ kind }: Declared): boolean {
  return (kind >= TypeKind.Number && kind <= TypeKind.Enum) || kind === TypeKind.Date;
}

export const ANY_LIST = builtInType(Form.Array);
export const ANY_MAP = builtInType(Form.Map);

/** A member of a string enum has no number, so it goes by its position, as in a schema. */
export function enumNumber(table: EnumTable, name: string): number {
  return table.numeric ? (table.values.get(name) as number) : [...table.values.keys()].indexOf(name);
}

export function spellDouble(text: string): string {
  return text.replace("Infinity", "INF");
}

/** Dates from the year 1 to the year 9999. */
export function isDateTime(time: number): boolean {
  return time >= -62135596800000 && time <= 253402300799999;
}

export function spellDateTime(time: number): string {
  return new Date(time).toISOString().replace(/\.?0*Z$/, "Z");
}

/** A JSON string with .NET's escapes. It tells a date by its escaped slashes. */
export function jsonString(text: string): string {
  return JSON.stringify(text).replace(/[/\u0085\u2028\u2029\ud800-\udfff\ufffe\uffff]/g, (unit) =>
    unit === "/" ? "\\/" : `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** Rewrites .NET's text for a type as the core's reader takes it. */
export function coreSpelling(text: string, type: Declared): string {
  switch (type.kind) {
    case TypeKind.Number:
    case TypeKind.Float:
      return text.replace(/^(\s*[+-]?)INF\s*$/, "$1Infinity");
    case TypeKind.Boolean:
      return text.trim() === "1" ? "true" : text.trim() === "0" ? "false" : text;
    case TypeKind.Date:
      // A date of unspecified kind has no zone. Its clock reading is kept, as UTC.
      return text.trim().replace(/(T\d\d:\d\d:\d\d(?:\.\d+)?)$/, "$1Z");
    case TypeKind.Enum:
      return type.enum.flags && !type.enum.values.has(text) ? text.trim().split(/\s+/).join(",") || "0" : text;
    default:
      return text;
  }
}
