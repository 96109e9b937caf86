// The built-in contracts, and their text.
import { Form } from "../../../core/model/built-ins";
import * as types from "../../../core/model/type";
import { builtInType, type Declared, isStruct, TypeKind } from "../../../core/model/type";
import { namedPrimitive } from "./named";
import { type QName, WSDL_TYPES, XS, Z } from "./names";

/** Each primitive with the type that holds it. The first name of a kind is the one written. */
const PRIMITIVES: ReadonlyMap<string, Declared> = new Map([
  ["anyType", types.ANY],
  ["string", types.STRING],
  ["boolean", types.BOOLEAN],
  ["int", types.INT],
  ["long", types.LONG],
  ["integer", types.BIGINT],
  ["float", types.FLOAT],
  ["double", types.NUMBER],
  ["decimal", types.DECIMAL],
  ["guid", types.GUID],
  ["dateTime", types.DATE],
  ["base64Binary", types.BYTES],
  ["unsignedInt", types.NUMBER.named("uint")],
  ["unsignedLong", types.BIGINT.named("ulong")],
  ["short", types.INT.named("short")],
  ["unsignedShort", types.INT.named("ushort")],
  ["byte", types.INT.named("sbyte")],
  ["unsignedByte", types.INT.named("byte")],
  ["char", types.INT.named("char")],
  ["QName", types.STRING.named("XmlQualifiedName")],
  ...["anyURI", "duration", "TimeSpan", "date", "time", "dateOnly", "timeOnly"].map(
    (name) => [name, types.STRING] as const,
  ),
]);

/** The primitives that XSD lacks, or that .NET restricts. */
const IN_Z = ["guid", "char", "duration", "dateOnly", "timeOnly"];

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
  return { name, namespace: IN_Z.includes(name) ? Z : XS };
}

/** The primitive with a local name. */
export function primitiveNamed(name: string): Declared | undefined {
  return PRIMITIVES.get(name);
}

export function isPrimitiveNamespace(namespace: string): boolean {
  return namespace === XS || namespace === Z || namespace === WSDL_TYPES;
}

/** The name of the primitive that a kind of type is written as, if it is one. */
export function nameOfPrimitive(kind: TypeKind): QName | undefined {
  const found = [...PRIMITIVES].find(([, known]) => known.kind === kind);
  return found && primitiveName(found[0]);
}

/** Whether .NET has the type as a struct, so that allowing null makes it `Nullable<T>`. */
export function isValueType(type: Declared): boolean {
  return namedPrimitive(type)?.isValue ?? (isStruct(type) || type.kind === TypeKind.Date);
}

export const ANY_LIST = builtInType(Form.Array);
export const ANY_MAP = builtInType(Form.Map);

export function spellDouble(text: string): string {
  return text.replace("Infinity", "INF");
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
    case TypeKind.Decimal:
      // XSD lets the digits on either side of the point be left out.
      return text
        .trim()
        .replace(/^([+-]?)\.(?=\d)/, (_, sign: string) => `${sign}0.`)
        .replace(/(?<=\d)\.$/, "");
    case TypeKind.Boolean:
      return text.trim() === "1" ? "true" : text.trim() === "0" ? "false" : text;
    case TypeKind.Date:
      // A date of unspecified kind has no zone. Its clock reading is kept, as UTC.
      return text.trim().replace(/(T\d\d:\d\d:\d\d(?:\.\d+)?)$/, "$1Z");
    default:
      return text;
  }
}
