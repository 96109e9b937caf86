// Between declared types and .NET's type names, which Dec needs on every shared container.
import { BLOCK_TYPES } from "../document/block";
import { formatVersionOf } from "../document/class-tags";
import { GENERIC, isPlain, keywordOf, PLAIN } from "../document/tags";
import type { ClassTable } from "./class-table";
import { qualified, splitArguments } from "./dotnet-names";
import { namedEnums } from "./enum-names";
import { arrayOf, dictOf, mapOf, setOf } from "./t";
import * as types from "./type";
import { declared, Declared, isContainerType, isOpen, isSameContent, isStruct, TypeKind } from "./type";

/** The first name of a type is the one written. */
const NAMED = new Map<string, Declared>([
  ["object", types.ANY],
  ["string", types.STRING],
  ["char", types.STRING],
  ["bool", types.BOOLEAN],
  ["double", types.NUMBER],
  ["uint", types.NUMBER],
  ["float", types.FLOAT],
  ["long", types.LONG],
  ["decimal", types.DECIMAL],
  ["System.Guid", types.GUID],
  ["System.Type", types.CLASS_REF],
  ["js:BigInt", types.BIGINT],
  ["ulong", types.BIGINT],
  ["js:Date", types.DATE],
  ["js:Set", setOf(types.UNTYPED)],
  ["js:Map", mapOf(types.UNTYPED, types.UNTYPED)],
  ["js:Array", arrayOf(types.UNTYPED)],
  ...["int", "short", "ushort", "byte", "sbyte"].map((name) => [name, types.INT] as const),
]);

/** Whether .NET has the type's values as collections or tuples: any container but a `t.object`, or a typed array. */
export function isSequence(type: Declared): boolean {
  return type.kind === TypeKind.Block || (isContainerType(type) && type.kind !== TypeKind.Object);
}

function typeName(type: Declared, classes: ClassTable): string {
  return type.dotnet === undefined ? usualName(type, classes) : qualified(type.dotnet);
}

/** A type's .NET name, leaving aside one that `t.named` gave to the type itself. */
export function usualName(type: Declared, classes: ClassTable): string {
  const generic = (name: string, ...parts: readonly Declared[]): string =>
    `${name}<${parts.map((part) => itemName(part, classes)).join(", ")}>`;
  switch (type.kind) {
    case TypeKind.Array:
      return generic(`${GENERIC}List`, type.item);
    case TypeKind.Set:
      return generic(`${GENERIC}HashSet`, type.item);
    case TypeKind.Map:
    case TypeKind.Dict:
      return generic(`${GENERIC}Dictionary`, type.key, type.item);
    case TypeKind.Tuple:
      return generic("System.ValueTuple", ...type.parts);
    case TypeKind.Block: {
      const element = BLOCK_TYPES.get(type.block);
      return element ? `System.${element}[]` : `js:${type.block}`;
    }
    case TypeKind.Object:
      return PLAIN;
    case TypeKind.Class: {
      // A class from a later format version is always tagged, and naming it would shut older releases out of an empty list.
      const { name = "object" } = classes.info(type.class.prototype);
      return formatVersionOf(name) > 1 ? "object" : name;
    }
    case TypeKind.Enum:
      return type.enum.name ?? "js:Enum";
    case TypeKind.OneOf:
      return isAllText(type) ? "string" : "object";
    default:
      return [...NAMED].find(([, known]) => known.kind === type.kind)?.[0] ?? "object";
  }
}

/** Whether every choice of a `t.oneOf` is a string or null, so that none needs a tag. */
export function isAllText(type: Declared): boolean {
  return type.choices.every((choice) => typeof choice === "string" || choice === null);
}

/** The kinds that their .NET name gives back exactly. */
const NAMEABLE = new Set([
  TypeKind.Untyped,
  TypeKind.Any,
  TypeKind.String,
  TypeKind.Number,
  TypeKind.Boolean,
  TypeKind.BigInt,
  TypeKind.Int,
  TypeKind.Long,
  TypeKind.Float,
  TypeKind.Decimal,
  TypeKind.Guid,
  TypeKind.ClassRef,
  TypeKind.Date,
  TypeKind.Class,
]);

function partsOf(type: Declared): readonly Declared[] {
  if (type.kind === TypeKind.Tuple) return type.parts;
  if (type.kind === TypeKind.Object) return Object.values(type.members).map(declared);
  return isContainerType(type) ? [type.key, type.item] : [];
}

/** @param named What the name that is written for the type stands for. */
function isNameable(type: Declared, named: Declared | undefined): boolean {
  if (type.kind === TypeKind.Dict || type.kind === TypeKind.Object || !named) return false;
  if (isOpen(type)) return isOpen(named);
  if (type.kind !== named.kind) return false;
  if (isContainerType(type)) return areAlike(type, named, isNameable);
  return (
    NAMEABLE.has(type.kind) && (type.kind !== TypeKind.Class || type.dotnet === undefined || isSameContent(type, named))
  );
}

function areAlike(a: Declared, b: Declared, alike: (a: Declared, b: Declared) => boolean): boolean {
  const [ours, theirs] = [partsOf(a), partsOf(b)];
  return ours.length === theirs.length && ours.every((part, index) => alike(part, theirs[index]));
}

/** Whether two types are written alike, whatever .NET calls their items. */
function isSameLayout(a: Declared, b: Declared): boolean {
  return a.kind === b.kind && isSequence(a) && a.kind !== TypeKind.Block
    ? areAlike(a, b, isSameLayout)
    : isSameContent(a, b);
}

/** Whether a container that is written under one type reads the same when a field of another type reaches it first. */
export function isLegibleAs(written: Declared, read: Declared, classes: ClassTable): boolean {
  if (isOpen(written) || isSameLayout(written, read)) return true;
  if (!isOpen(read)) return false;
  const isNamedBlock = written.kind === TypeKind.Block && written.dotnet !== undefined;
  if (!isNamedBlock && !isContainerType(written)) return true;
  const named = parseTypeName(typeName(written, classes), classes);
  return isNamedBlock ? named?.block === written.block : isNameable(written, named);
}

/** Whether a type's values can be written without it. A table's members and raw values cannot. */
export function isDispensable(type: Declared): boolean {
  if (type.kind === TypeKind.Raw || (type.kind === TypeKind.Enum && type.enum.isTable)) return false;
  return partsOf(type).every(isDispensable);
}

function itemName(type: Declared, classes: ClassTable): string {
  const name = typeName(type, classes);
  const isValue = isStruct(type) || name === "char";
  return isValue && type.nullable && !/^(?:object$|System\.Nullable<)/.test(name) ? `System.Nullable<${name}>` : name;
}

/** The type that a saved name stands for; `undefined` if it names a class that is not registered or an enum that has no name here. */
export function parseTypeName(spaced: string, classes: ClassTable): Declared | undefined {
  if (spaced.length > 1000) return undefined;
  const name = spaced.trim();
  const item = (inner: string): Declared | undefined => parseTypeName(inner, classes)?.widened(true, true);
  const info = classes.named(name);
  if (info) return info.declared;
  if (isPlain(name)) return dictOf(types.UNTYPED);
  if (name.startsWith("js:") && BLOCK_TYPES.has(name.slice(3))) return new Declared(TypeKind.Block, name.slice(3));

  const array = /^(.*)\[(,*)]$/.exec(name);
  if (array) {
    if (keywordOf(array[1]) === "byte" && !array[2]) return types.BYTES;
    const element = item(array[1]);
    return element && [...array[2]].reduce(arrayOf, arrayOf(element));
  }

  const generic = /^System\.(?:Collections\.\w+\.)?(\w+)[<{](.*)[>}]$/.exec(name);
  if (!generic) return NAMED.get(keywordOf(name) ?? name) ?? enumNamed(name);
  const [, head, list] = generic;
  const parts = splitArguments(list).map(item);
  if (parts.includes(undefined)) return undefined;
  if (head === "Nullable") return parts[0];
  if (head.endsWith("Tuple")) return new Declared(TypeKind.Tuple, parts);
  if (/Dictionary$|^SortedList$/.test(head)) return parts[1] && mapOf(parts[0], parts[1]);
  if (head.endsWith("Set")) return setOf(parts[0]);
  return /(?:List|Queue|Stack|Collection|Enumerable|Array|Bag)$/.test(head) ? arrayOf(parts[0]) : undefined;
}

/** A table's members are left out: no field but one of its own type could save them again. */
function enumNamed(name: string): Declared | undefined {
  const type = namedEnums.get(name);
  return type?.enum.isTable ? undefined : type;
}
