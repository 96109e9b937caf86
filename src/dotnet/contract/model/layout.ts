// The names of things in XML, in the layout of data contracts or in that of XmlSerializer.
import type { ClassInfo } from "../../../core/model/class-table";
import { spread } from "../../../core/model/dotnet-names";
import type { Hint } from "../../../core/model/hint";
import { type Class, type Declared, TypeKind } from "../../../core/model/type";
import { type Catalog, type Member, noContract } from "./catalog";
import { collectionContractOf, contractOf, ownRootOf } from "./contract";
import { isDictionary, isList, itemType } from "./kinds";
import { type QName, WSDL_TYPES, wireName, XS, Z } from "./names";

/** What decides the names inside a value: the member that holds it, or the call. */
export interface Layout {
  /** Whether it is XmlSerializer's. */
  readonly serializer: boolean;
  readonly hint: Hint;
}

/** The layout of the items of a collection, which its hints do not reach. */
export function inside({ serializer }: Layout): Layout {
  return { serializer, hint: {} };
}

export function rootLayout(catalog: Catalog): Layout {
  return { serializer: catalog.format === "xml-serializer", hint: {} };
}

/** For XmlSerializer, a class with no namespace of its own takes that of the element around it. */
export function namespaceOf(catalog: Catalog, info: ClassInfo, outer: string): string {
  return catalog.isSerializer(info) ? (contractOf(info.type).namespace ?? outer) : catalog.className(info).namespace;
}

export function memberName({ element, hint, owner, serializer }: Member, outer: string): QName {
  const own = serializer ? (contractOf(owner.type).namespace ?? outer) : element.namespace;
  return { name: element.name, namespace: hint.namespace ?? (hint.as === "attribute" ? "" : own) };
}

/** The name of a type: for `xsi:type`, for the root, and for the items of a list. */
export function typeName(catalog: Catalog, type: Declared, outer: string, { serializer }: Layout): QName {
  return serializer ? serializerName(catalog, type, outer) : catalog.nameOf(type);
}

function serializerName(catalog: Catalog, type: Declared, outer: string): QName {
  const own = collectionContractOf(type);
  if (own && (own.name !== undefined || isDictionary(type)))
    return { name: catalog.collection(type).type.name, namespace: own.namespace ?? outer };
  if (isDictionary(type) || type.kind === TypeKind.Tuple)
    noContract("XmlSerializer has no dictionaries or tuples. Use a list of a class, or another format.");
  if (isList(type)) {
    const item = serializerName(catalog, itemType(type), "").name;
    return { name: `ArrayOf${item[0].toUpperCase()}${item.slice(1)}`, namespace: own?.namespace ?? outer };
  }
  const inner = type.kind === TypeKind.Class ? catalog.standsFor(catalog.infoOf(type), type.dotnet) : undefined;
  // The contract's name comes first, since it refuses a collection of itself.
  const { name, namespace } = catalog.nameOf(type);
  if (inner) return serializerName(catalog, inner, outer);
  if (type.kind === TypeKind.Class) return { name, namespace: namespaceOf(catalog, catalog.infoOf(type), outer) };
  if (type.kind === TypeKind.Enum) return { name, namespace: contractOf(type.enum.object).namespace ?? outer };
  return namespace === Z
    ? { name: name === "duration" ? "TimeSpan" : name, namespace: WSDL_TYPES }
    : { name, namespace };
}

/** The root has the name of its declared type. A primitive root is in `z`, or for XmlSerializer in no namespace. */
export function rootName(catalog: Catalog, type: Declared): QName {
  const own = ownRootOf(type);
  if (own) return { name: wireName(own.name), namespace: own.namespace };
  const layout = rootLayout(catalog);
  const { name, namespace } = typeName(catalog, spread(type), "", layout);
  if (layout.serializer) return { name, namespace: namespace === XS || namespace === WSDL_TYPES ? "" : namespace };
  return { name, namespace: namespace === XS ? Z : namespace };
}

/** The element of a wrapped list's items, or of a dictionary's entries. */
export function itemName(catalog: Catalog, type: Declared, outer: string, layout: Layout): QName {
  const own = collectionContractOf(type);
  if (!layout.serializer || (own && isDictionary(type))) return catalog.collection(type).item;
  if (!isList(type)) serializerName(catalog, type, outer);
  const name = layout.hint.item ?? own?.item;
  return {
    name: name === undefined ? serializerName(catalog, itemType(type), "").name : wireName(name),
    namespace: own?.itemNamespace ?? own?.namespace ?? outer,
  };
}

export function choicesOf({ choices }: Hint): [name: string, type: Class][] {
  const entries =
    choices && Symbol.iterator in choices ? [...(choices as Map<string, Class>)] : Object.entries(choices ?? {});
  return entries.map(([name, type]) => [wireName(name), type as Class]);
}

/** Whether a wildcard takes the elements of a namespace. */
export function admits({ namespaces }: Hint, namespace: string): boolean {
  if (!namespaces) return true;
  return "except" in namespaces ? !namespaces.except.includes(namespace) : namespaces.includes(namespace);
}

/** Whether a member is a list with no element of its own. */
export function isUnwrapped({ hint, type }: Member): boolean {
  return (hint.wrapped === false || hint.as === "any" || hint.as === "items") && isList(type);
}

/** The names that a member's own elements may have, directly in its owner. */
export function elementNames(member: Member): string[] {
  const { hint, type, element } = member;
  if (hint.as !== undefined && hint.as !== "element" && hint.as !== "cdata") return [];
  if (isList(type) && !isUnwrapped(member)) return [element.name];
  const choices = choicesOf(hint).map(([name]) => name);
  return choices.length
    ? choices
    : [isUnwrapped(member) && hint.item !== undefined ? wireName(hint.item) : element.name];
}

/** The class of the items of a member that is laid out as `"items"`. */
export function itemClassOf(catalog: Catalog, { type }: Member): ClassInfo {
  if (!isList(type) || type.item.kind !== TypeKind.Class)
    noContract('as: "items" needs a list of a class. Declare it with t.array.');
  return catalog.infoOf(type.item);
}

/** Whether the text in an instance's element is data. */
export function takesText(catalog: Catalog, info: ClassInfo): boolean {
  const isText = ({ hint }: Member): boolean => hint.as === "text";
  return catalog
    .members(info)
    .some((member) =>
      (member.hint.as === "items" ? catalog.members(itemClassOf(catalog, member)) : [member]).some(isText),
    );
}
