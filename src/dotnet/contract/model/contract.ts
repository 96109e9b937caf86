// What `contract` has been told about classes, enums and types.
import { type Class, containerType, Declared, type Type, TypeKind } from "../../../core/model/type";
import { misuse } from "../../../core/report/error";
import { checkOptions } from "../../../core/report/reporter";
import { describe } from "../../../core/report/wording";
import type { QName } from "./names";

/** How .NET knows a class or an enum. These follow its `DataContract` and `XmlType` attributes. */
export interface ContractOptions {
  /** The type's name in documents and schemas. Default: the registered name after its last dot. */
  name?: string;
  /**
   * The XML namespace of the type and its members. Default: .NET's namespace for the registered name before its last
   * dot; in XmlSerializer's layout, none.
   */
  namespace?: string;
  /** Give instances ids, so that sharing and cycles survive in XML. Subclasses inherit it. Default `false`. */
  isReference?: boolean;
  /**
   * Lay the class out as XmlSerializer does in the `"xml"` format too, so that it can have attributes and text.
   * Subclasses inherit it. Default: the layout of the format.
   */
  layout?: "xml-serializer";
  /** As `XmlRoot`: the element of a document whose root has this type. Default: the type's own name. */
  root?: { name: string; namespace: string };
  /**
   * The class is a type that its schema defines in place, so no document may name it. In a field of another type it is
   * sent as its nearest named base, with a warning, or refused if that would lose a value. Default `false`.
   */
  anonymous?: boolean;
  /** Its schema allows no instance of the class itself, so none of a subclass is sent as one. Default `false`. */
  abstract?: boolean;
  /** For an enum of strings or objects: the number that JSON sends for each member. Default: its position, from 0. */
  numbers?: Readonly<Record<string, number>>;
}

/**
 * How .NET knows a type from `t`. These follow its `CollectionDataContract` attribute, and all but `root` need an
 * array, set, map or dictionary.
 */
export interface TypeContractOptions extends Pick<ContractOptions, "root"> {
  /** The collection's name. Default: the one that .NET makes up, such as `ArrayOfstring`. */
  name?: string;
  /** Its XML namespace. Default: that of its items' type; for primitives and dictionaries, .NET's own for arrays. */
  namespace?: string;
  /** The element of each item, or of each entry of a dictionary. Default: named after the item's type. */
  item?: string;
  /** The XML namespace of the items. Default: `namespace`. */
  itemNamespace?: string;
  /** The element of a dictionary's keys. Default `"Key"`. */
  key?: string;
  /** The element of a dictionary's values. Default `"Value"`. */
  value?: string;
}

const contracts = new WeakMap<object, ContractOptions>();

/** The enums with a contract. A document may name one where no field declares it. */
export const enumContracts = new Set<object>();

/** Changes with each call of `contract`, so that what was derived from them can be dropped. */
export const contractEdition = { value: 0 };

function checkNames(names: unknown[], namespaces: unknown[]): void {
  if (
    names.some((name) => name !== undefined && (typeof name !== "string" || !name)) ||
    namespaces.some((namespace) => namespace !== undefined && typeof namespace !== "string")
  ) {
    misuse("A contract's name and namespace must be strings, and its name cannot be empty.");
  }
}

/** Gives a copy of a type from `t` with names of its own: those of a collection and its items, or that of a root. */
export function setContract<T>(type: Type<T>, options: TypeContractOptions): Type<T>;
/** Sets the .NET name and namespace of a class or an enum. A later call replaces all that an earlier one set. */
export function setContract(target: Class | object, options?: ContractOptions): void;
export function setContract(target: object, options: ContractOptions & TypeContractOptions = {}): unknown {
  if (Object(target) !== target) misuse(`contract takes a class, an enum or a type, found ${describe(target)}.`);
  checkOptions(options);
  const { name, namespace, isReference, layout, anonymous, abstract, item, itemNamespace, key, value } = options;
  checkNames([name, item, key, value], [namespace, itemNamespace]);
  const root = options.root && { ...options.root };
  if (root !== undefined) checkNames([root?.name ?? ""], [root?.namespace ?? null]);
  if (layout !== undefined && layout !== "xml-serializer") misuse('layout must be "xml-serializer", or left out.');
  const numbers = options.numbers && { ...options.numbers };
  if (numbers !== undefined && !(numbers && Object.values(numbers).every(Number.isSafeInteger)))
    misuse("numbers gives members of an enum whole numbers, as in { Low: 1, High: 5 }.");
  const collection = { name, namespace, item, itemNamespace, key, value };
  if (target instanceof Declared) return renamed(target, collection, root);
  if ((item ?? key ?? value) !== undefined)
    misuse('item, key and value belong to a collection, as in contract(t.array(t.string), { item: "Name" }).');
  contracts.set(target, { name, namespace, isReference, layout, root, anonymous, abstract, numbers });
  if (typeof target !== "function") enumContracts.add(target);
  contractEdition.value++;
  return undefined;
}

function isCollection({ kind }: Declared): boolean {
  return kind === TypeKind.Array || kind === TypeKind.Set || kind === TypeKind.Map || kind === TypeKind.Dict;
}

/** A collection's names are its `detail`, so that `t.nullable` and the like pass them on. */
function renamed(type: Declared, names: TypeContractOptions, root: QName | undefined): Declared {
  const named = Object.values(names).some((name) => name !== undefined);
  if (named && !isCollection(type))
    misuse("Of the types from t, only t.array, t.set, t.map and t.dict take names. Give this one root alone.");
  const copy = containerType(type.kind, type.item, type.key, named ? names : type.detail);
  Object.assign(copy, { nullable: type.nullable, optional: type.optional, dotnet: type.dotnet });
  copy.nullableType = copy.widened(true, false);
  for (const variant of [copy, copy.nullableType]) contracts.set(variant, { root });
  return copy;
}

export function contractOf(target: object): ContractOptions {
  return contracts.get(target) ?? {};
}

/** The names that `contract` gave a collection, if any. */
export function collectionContractOf(type: Declared): TypeContractOptions | undefined {
  return isCollection(type) ? (type.detail as TypeContractOptions | undefined) : undefined;
}

/** The root element that `contract` gave a type, or its class or enum. */
export function ownRootOf(type: Declared): QName | undefined {
  const target = type.kind === TypeKind.Class ? type.class : type.kind === TypeKind.Enum ? type.enum.object : type;
  return contractOf(type).root ?? contractOf(target).root;
}
