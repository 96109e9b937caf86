// Reading values whose input states a .NET type that is no registered class.
import { type Document, isInt, Kind, Mark } from "../document/document";
import { isBlank, parseBytes } from "../document/spelling";
import { statedTag, usualTag } from "../document/tags";
import { isObject } from "../model/built-ins";
import type { ClassTable } from "../model/class-table";
import { itemOfSubtype } from "../model/covariance";
import { qualified, spread } from "../model/dotnet-names";
import { type Declared, TypeKind } from "../model/type";
import { isSequence, parseTypeName } from "../model/type-names";
import { savedClasses } from "../walk/saved-classes";
import { isNeedlessWrapper } from "./scalars";

/** The class name of a node that is one value under such a name. */
function wrapperName(document: Document, node: number): string | undefined {
  return document.wraps(node) ? document.shape(node).name : undefined;
}

/** For a field with no type of its own: the enum or collection that a node's class name stands for, if any. */
export function typeOfWrapper(document: Document, node: number, classes: ClassTable): Declared | undefined {
  const name = wrapperName(document, node);
  return name === undefined || classes.named(name) ? undefined : parseTypeName(name, classes);
}

/** The .NET class that a container came with, if any. */
function savedName(document: Document, node: number): string | undefined {
  return wrapperName(document, node) ?? statedTag(document, node);
}

/** The type to read a node as under `t.named`: with its names passed down, and the items that its saved class implies. */
export function namedType(document: Document, node: number, declared: Declared, classes: ClassTable): Declared {
  const type = spread(declared);
  const item = itemOfSubtype(savedName(document, node) ?? "", type, classes);
  return item ? Object.assign(type.named(type.dotnet), { item, key: item }) : type;
}

/** The node to read as a built-in type. Dec names any class of collection, the game's own included. */
export function contentAs(document: Document, node: number, type: Declared, classes: ClassTable): number {
  const name = wrapperName(document, node);
  if (name === undefined) return type.dotnet === undefined ? node : (listOfBytes(document, node, type) ?? node);
  const isCollection = isSequence(type) && (type.dotnet !== undefined || !classes.named(name));
  return isCollection || isNeedlessWrapper(document, node, type) ? node + 1 : node;
}

/** From 0.10.0 Dec writes `byte[]` as Base64. This gives the bytes nodes, for a field that holds them as numbers. */
function listOfBytes(document: Document, node: number, type: Declared): number | undefined {
  if (type.kind !== TypeKind.Array || qualified(type.item.dotnet ?? "") !== "byte") return undefined;
  const kind = document.kind(node);
  const isText = kind === Kind.Text && !isBlank(document.text(node));
  const bytes = isText ? parseBytes(document.text(node)) : kind === Kind.Block && document.block(node).items;
  if (!(bytes instanceof Uint8Array)) return undefined;
  const list = document.add(Kind.List | Mark.Implied, 0);
  for (const byte of bytes) document.add(Kind.Int, byte);
  document.close(list, bytes.length);
  document.offsets?.fill(document.offsets[node], list, document.length);
  return list;
}

/** Notes the class that a container under `t.named` came with. */
export function noteClass(document: Document, node: number, type: Declared, value: unknown, inline: boolean): void {
  if (type.dotnet === undefined || !isSequence(type) || !isObject(value)) return;
  const name = savedName(document, node);
  if (name !== undefined && !name.includes("js:")) savedClasses.set(value, { declared: type.dotnet, name, inline });
}

/** What to say if a value under `t.any` will not go back to .NET as it came. It is read as `type`. */
export function changeWarning(document: Document, node: number, type: Declared): string | undefined {
  if (type.kind === TypeKind.Class || document.has(node, Mark.Implied)) return undefined;
  const from = wrapperName(document, node) ?? document.typeNames?.get(node);
  if (from === undefined || from.includes("js:")) return undefined;
  const to = tagAfter(document, node, type);
  if (qualified(from) === to) return undefined;
  return `This ${from} will be written back as ${to}. Declare the field's type, or use t.raw to keep it as it is.`;
}

function tagAfter(document: Document, node: number, type: Declared): string {
  if (document.kind(node) === Kind.Float) return isInt(document.number(node)) ? "int" : "double";
  if (type.kind === TypeKind.Enum) return type.enum.numeric ? "int" : "string";
  if (type.kind === TypeKind.Guid) return "string";
  if (type.kind === TypeKind.Block) return type.block === "Uint8Array" ? "System.Byte[]" : `js:${type.block}`;
  if (!isSequence(type)) return usualTag(document, node) ?? "js:BigInt";
  if (type.kind === TypeKind.Map) return qualified("Dictionary<object, object>");
  return qualified(type.kind === TypeKind.Set ? "HashSet<object>" : "List<object>");
}
