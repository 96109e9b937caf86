// Decides what each type of a schema becomes: a class, a collection, an enum or a primitive.
import type { Context } from "../../../core/report/error";
import type { QName } from "../model/names";
import { isPrimitiveNamespace } from "../model/primitives";
import { BUILT_INS, type BuiltIn, exampleOf, type Facets, minLengthOf, TEXT } from "./built-ins";
import type { Components } from "./components";
import { leavesOf, soleRepeated } from "./content";
import {
  type Complex,
  type Declaration,
  type Definition,
  isDefinition,
  type Simple,
  type TypeRef,
} from "./definitions";
import { SOAP_ENCODING } from "./inputs";
import type { Problems } from "./problems";
import type { Reuse } from "./reuse";
import type { XsdReader } from "./xsd";

export interface EnumType {
  readonly kind: "enum";
  readonly definition: Definition;
  readonly flags: boolean;
  readonly members: readonly (readonly [name: string, value: number])[];
}

export interface ClassType {
  readonly kind: "class";
  readonly definition: Definition;
  readonly body: Complex;
}

export interface CollectionType {
  readonly kind: "collection";
  readonly definition: Definition;
  /** The element of each item or entry. */
  readonly item: Declaration;
  readonly min: number;
  /** A dictionary's key and value. */
  readonly entry: readonly [Declaration, Declaration] | undefined;
  readonly isReference: boolean;
}

export type SchemaType =
  | { readonly kind: "primitive"; readonly builtIn: BuiltIn; readonly facets: Facets }
  /** A class of the user's, whose schema may be absent. */
  | { readonly kind: "reused"; readonly name: QName }
  | EnumType
  | ClassType
  | CollectionType;

function primitive(builtIn: BuiltIn, facets: Facets = new Map()): SchemaType {
  return { kind: "primitive", builtIn, facets };
}

const STAND_IN = primitive(TEXT);

export function isBuiltIn({ namespace }: QName): boolean {
  return isPrimitiveNamespace(namespace) || namespace === SOAP_ENCODING;
}

/** The text of a valid value of a simple type. */
export function exampleText(type: SchemaType): string {
  if (type.kind === "primitive") return exampleOf(type.builtIn, type.facets);
  if (type.kind !== "enum") return "";
  return (type.members.find(([, value]) => value === 0) ?? (type.flags ? [""] : type.members[0]))[0];
}

/** `undefined` if a value is too large for a number. The type is then held as text. */
function enumOf(definition: Definition, { values }: Simple, flags: boolean): EnumType | undefined {
  const members = [...new Map(values)].map(
    ([name, noted], index) => [name, Number(noted ?? (flags ? 2 ** index : index))] as const,
  );
  return members.every(([, value]) => Number.isSafeInteger(value))
    ? { kind: "enum", definition, flags, members }
    : undefined;
}

export class Types {
  readonly #xsd: XsdReader;
  readonly #components: Components;
  readonly #reuse: Reuse;
  readonly #problems: Problems;
  readonly #known = new Map<Definition, SchemaType>();
  readonly #open = new Set<Definition>();

  constructor(xsd: XsdReader, components: Components, reuse: Reuse, problems: Problems) {
    this.#xsd = xsd;
    this.#components = components;
    this.#reuse = reuse;
    this.#problems = problems;
  }

  isReused({ name, origin }: Definition): boolean {
    return origin !== "member" && this.#reuse.has(name);
  }

  of(type: TypeRef, context: Context): SchemaType {
    if (!isDefinition(type)) {
      if (isBuiltIn(type)) {
        const builtIn = BUILT_INS.get(type.name);
        if (!builtIn) this.#problems.unsupported(`the type xs:${type.name}`, context);
        return primitive(builtIn ?? TEXT);
      }
      const definition = this.#xsd.type(type);
      if (definition) return this.of(definition, context);
      if (this.#reuse.has(type)) return { kind: "reused", name: type };
      this.#components.need("type", type, context);
      return STAND_IN;
    }
    if (!this.#known.has(type)) this.#known.set(type, this.isReused(type) ? this.#reused(type) : this.#classify(type));
    return this.#known.get(type) as SchemaType;
  }

  typeOf({ type, context }: Declaration): SchemaType {
    return this.of(type, context);
  }

  /** The class that a class derives from. */
  baseOf({ body, definition }: ClassType): SchemaType | undefined {
    return body.base && this.of(body.base, definition.context);
  }

  /** The name of a type that no schema has, and that a simple type or a collection is made of. */
  lacking(type: TypeRef, depth = 0): QName | undefined {
    if (!isDefinition(type) && (isBuiltIn(type) || this.#reuse.has(type)))
      return isBuiltIn(type) && !BUILT_INS.has(type.name) ? type : undefined;
    const definition = isDefinition(type) ? type : this.#xsd.type(type);
    if (!definition) return type as QName;
    if (this.isReused(definition) || depth > 32) return undefined;
    const body = definition.body();
    if (body.kind === "simple") return this.lacking(body.from, depth + 1);
    const collection = this.#collection(definition, body);
    const parts = collection ? (collection.entry ?? [collection.item]) : [];
    return parts.reduce<QName | undefined>((found, part) => found ?? this.lacking(part.type, depth + 1), undefined);
  }

  /** Whether a type, or a base of it, has ids. This holds for a reused type too. */
  isReference(type: TypeRef | undefined): boolean {
    const seen = new Set<Definition>();
    for (let next = type; next;) {
      const definition = isDefinition(next) ? next : this.#xsd.type(next);
      if (!definition || seen.has(definition)) break;
      seen.add(definition);
      const body = this.isReused(definition) ? this.#problems.quietly(() => definition.body()) : definition.body();
      if (body.kind === "complex" && body.isReference) return true;
      next = body.kind === "complex" ? body.base : undefined;
    }
    return false;
  }

  #reused(definition: Definition): SchemaType {
    const type = this.#problems.quietly(() =>
      definition.body().kind === "simple" ? this.#classify(definition) : undefined,
    );
    return type?.kind === "enum" ? { ...type, definition } : { kind: "reused", name: definition.name };
  }

  #classify(definition: Definition): SchemaType {
    const body = definition.body();
    if (body.kind === "complex") {
      const collection = this.#collection(definition, body);
      return collection && !this.#holdsItself(collection) ? collection : { kind: "class", definition, body };
    }
    if (this.#open.has(definition)) {
      this.#problems.unsupported("a type that is made of itself", definition.context);
      return STAND_IN;
    }
    this.#open.add(definition);
    const type = this.#simple(definition, body);
    this.#open.delete(definition);
    return type;
  }

  #simple(definition: Definition, body: Simple): SchemaType {
    const from = this.of(body.from, definition.context);
    const asText = (example: string, facet = "enumeration"): SchemaType => primitive(TEXT, new Map([[facet, example]]));
    if (body.derivation === "union") return asText(exampleText(from));
    if (body.derivation === "list") {
      const items = isDefinition(body.from) ? body.from.body() : undefined;
      const flags = from.kind === "enum" && items?.kind === "simple" && enumOf(definition, items, true);
      return flags || asText(exampleText(from) || "a", "item");
    }
    const isText =
      from.kind === "enum"
        ? !from.flags
        : from.kind === "primitive" && from.builtIn.t === "t.string" && !from.builtIn.isValue;
    const own = isText && body.values.length ? enumOf(definition, body, false) : undefined;
    if (own || from.kind === "enum") return own ?? from;
    if (from.kind !== "primitive") return primitive(TEXT, body.facets);
    const facets = new Map([...from.facets, ...body.facets]);
    // The length of a list counts its items.
    const item = facets.get("item");
    if (item !== undefined) facets.set("enumeration", new Array<string>(minLengthOf(facets)).fill(item).join(" "));
    return primitive(from.builtIn, facets);
  }

  /** A type that is nothing but one repeated element is a collection, unless something needs it to be a class. */
  #collection(definition: Definition, body: Complex): CollectionType | undefined {
    const repeated = soleRepeated(body.content);
    const plain = !body.base && !body.mixed && !body.attributes.length && !body.anyAttribute;
    if (repeated?.kind !== "element" || !plain || definition.origin === "element") return undefined;
    if (definition.origin === "named" && this.#components.isBase(definition.name)) return undefined;
    const { declaration: item, min } = repeated;
    const pair = body.isDictionary && isDefinition(item.type) ? item.type.body() : undefined;
    const leaves = pair?.kind === "complex" ? leavesOf(pair.content) : [];
    const parts = leaves.flatMap((leaf) => (leaf.kind === "element" ? [leaf.declaration] : []));
    const entry = leaves.length === 2 && parts.length === 2 ? ([parts[0], parts[1]] as const) : undefined;
    return { kind: "collection", definition, item, min, entry, isReference: body.isReference };
  }

  /** A collection of itself has no type from `t`, and becomes a class that holds a list. */
  #holdsItself(start: CollectionType): boolean {
    const found = new Map<Definition, CollectionType>();
    const add = ({ item, entry }: CollectionType): void => {
      for (const { type } of entry ?? [item]) {
        const definition = isDefinition(type) ? type : this.#xsd.type(type);
        const body = definition && !this.isReused(definition) ? definition.body() : undefined;
        const inner = definition && body?.kind === "complex" ? this.#collection(definition, body) : undefined;
        if (inner) found.set(inner.definition, inner);
      }
    };
    add(start);
    for (const collection of found.values()) add(collection);
    return found.has(start.definition);
  }
}
