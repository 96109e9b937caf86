// What the names that `t.named` gives mean for a contract.
import { badValue } from "../../../core/document/spelling";
import { argumentsOf, bare } from "../../../core/model/dotnet-names";
import { type Declared, TypeKind } from "../../../core/model/type";
import type { Problem } from "../../../core/report/error";
import { timeOf } from "./dates";

/** A .NET primitive that `t` has no member for, or that a field holds in another kind of value. */
export interface NamedPrimitive {
  /** Its contract's local name. */
  readonly name: string;
  /** The kinds of type that can hold it. */
  readonly kinds: readonly TypeKind[];
  readonly isValue: boolean;
  /** For a whole number. */
  readonly range?: readonly [bigint, bigint];
  /** For text: its default value, which also serves as an example, and what tells good text. */
  readonly zero?: string;
  readonly accepts?: (text: string) => boolean;
}

const NUMBERS = [TypeKind.Int, TypeKind.Number, TypeKind.Long, TypeKind.BigInt];
const DURATION = /^-?P(?!$)(?:\d+Y)?(?:\d+M)?(?:\d+D)?(?:T(?!$)(?:\d+H)?(?:\d+M)?(?:\d+(?:\.\d+)?S)?)?$/;
const TIME = /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,7})?)?$/;

function whole(name: string, bits: bigint, signed: boolean): NamedPrimitive {
  const count = 2n ** bits;
  return { name, kinds: NUMBERS, isValue: true, range: signed ? [-count / 2n, count / 2n - 1n] : [0n, count - 1n] };
}

function text(name: string, zero: string, accepts: (text: string) => boolean, ...kinds: TypeKind[]): NamedPrimitive {
  return { name, kinds: [TypeKind.String, ...kinds], isValue: true, zero, accepts };
}

const NAMED: ReadonlyMap<string, NamedPrimitive> = new Map([
  ["sbyte", whole("byte", 8n, true)],
  ["byte", whole("unsignedByte", 8n, false)],
  ["short", whole("short", 16n, true)],
  ["ushort", whole("unsignedShort", 16n, false)],
  ["int", whole("int", 32n, true)],
  ["uint", whole("unsignedInt", 32n, false)],
  ["long", whole("long", 64n, true)],
  ["ulong", whole("unsignedLong", 64n, false)],
  ["char", { ...whole("char", 16n, false), kinds: [TypeKind.Int, TypeKind.Number, TypeKind.String], zero: "\0" }],
  ["float", { name: "float", kinds: [TypeKind.Float, TypeKind.Number, TypeKind.Int], isValue: true }],
  ["double", { name: "double", kinds: [TypeKind.Float, TypeKind.Number, TypeKind.Int], isValue: true }],
  ["decimal", { name: "decimal", kinds: [TypeKind.Decimal, TypeKind.String, ...NUMBERS], isValue: true }],
  ["Guid", { name: "guid", kinds: [TypeKind.Guid, TypeKind.String], isValue: true }],
  ["Uri", { name: "anyURI", kinds: [TypeKind.String], isValue: false }],
  ["XmlQualifiedName", { name: "QName", kinds: [TypeKind.String], isValue: false }],
  ["TimeSpan", text("duration", "PT0S", (value) => DURATION.test(value))],
  ["DateTime", text("dateTime", "0001-01-01T00:00:00", (value) => !Number.isNaN(timeOf(value)), TypeKind.Date)],
  ["DateOnly", text("dateOnly", "0001-01-01", (value) => value.length === 10 && !Number.isNaN(timeOf(value)))],
  ["TimeOnly", text("timeOnly", "00:00:00", (value) => TIME.test(value))],
]);

const byDotnetName = new Map<string, NamedPrimitive | undefined>();

/** The primitive that a type is named as, if any. */
export function namedPrimitive({ dotnet, kind }: Declared): NamedPrimitive | undefined {
  const ownContract = kind === TypeKind.Enum || kind === TypeKind.Class || kind === TypeKind.Raw;
  if (dotnet === undefined || ownContract || kind === TypeKind.Any) return undefined;
  if (!byDotnetName.has(dotnet)) byDotnetName.set(dotnet, NAMED.get(bare(dotnet)));
  return byDotnetName.get(dotnet);
}

/** Whether a string stands for the primitive with this contract name. */
export function isTextOf(type: Declared, name: string): boolean {
  return type.kind === TypeKind.String && namedPrimitive(type)?.name === name;
}

/** What is wrong with a value's text in XML for the primitive that its type is named as, if anything. */
export function misfitOf(type: Declared, value: string): Problem | undefined {
  const { range, accepts, zero } = namedPrimitive(type) ?? {};
  if (range && !(/^-?\d+$/.test(value) && BigInt(value) >= range[0] && BigInt(value) <= range[1]))
    return badValue(value, `a .NET ${type.dotnet}, which is a whole number from ${range[0]} to ${range[1]}`);
  return accepts && !accepts(value) ? badValue(value, `a .NET ${type.dotnet} such as ${zero}`) : undefined;
}

/** .NET sends `byte[]` as Base64, and every other collection of bytes item by item. */
export function isNamedByteArray({ dotnet }: Declared): boolean {
  return dotnet !== undefined && bare(dotnet).endsWith("[]") && bare(argumentsOf(dotnet)[0]) === "byte";
}
