// Decides what each type of a schema becomes: a class, a collection, an enum or a primitive.
import type { Context } from "../../../core/report/error";
import { isCode, usualNumber } from "../model/enums";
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
import { byLineage } from "./lineage";
import type { Problems } from "./problems";
import type { Reuse } from "./reuse";
import type { XsdReader } from "./xsd";

export interface EnumType {
  readonly kind: "enum";
  readonly definition: Definition;
  readonly flags: boolean;
  /** The number that .NET has for each name. */
  readonly members: ReadonlyMap<string, number>;
  /** The text of its plainest value. */
  readonly zero: string;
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
  return type.kind === "enum" ? type.zero : "";
}

/** `undefined` if a value is too large for a number. The type is then held as text. */
function enumOf(definition: Definition, { values }: Simple, flags: boolean): EnumType | undefined {
  const members = [...new Map(values)].map(
    ([name, noted], index) => [name, Number(noted ?? usualNumber(index, flags))] as const,
  );
  if (!members.every(([, value]) => Number.isSafeInteger(value))) return undefined;
  const [zero] = members.find(([, value]) => value === 0) ?? (flags ? [""] : members[0]);
  return { kind: "enum", definition, flags, members: new Map(members), zero };
}

/** The type of a collection's items, or those of its keys and values. */
function partsOf(collection: CollectionType | undefined): TypeRef[] {
  return collection ? (collection.entry ?? [collection.item]).map(({ type }) => type) : [];
}

/** Whether a member is a code that its number would belie, as `"2"` is in second place, where it has the number 1. */
export function hasCodes({ members }: EnumType): boolean {
  return [...members].some(([name, value]) => isCode(name) && name !== String(value));
}

export class Types {
  readonly #xsd: XsdReader;
  readonly #components: Components;
  readonly #reuse: Reuse;
  readonly #problems: Problems;
  readonly #known = new Map<Definition, SchemaType>();
  readonly #open = new Set<Definition>();
  readonly #lacks = new Map<Definition, QName | undefined>();
  /** The collections whose items have been followed, and whether those lead back to it. */
  readonly #holdsItself = new Map<Definition, boolean>();
  readonly #isReference = byLineage(
    (definition: Definition) => this.#definitionOf(this.#complexOf(definition)?.base),
    (definition, inherited: boolean | undefined) => !!(inherited || this.#complexOf(definition)?.isReference),
  );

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

  /** The same, if that class is generated too. */
  parentOf(type: ClassType): ClassType | undefined {
    const base = this.baseOf(type);
    return base?.kind === "class" ? base : undefined;
  }

  /** The name of a type that no schema has, and that a simple type or a collection is made of. */
  lacking(type: TypeRef, depth = 0): QName | undefined {
    if (!isDefinition(type) && (isBuiltIn(type) || this.#reuse.has(type)))
      return isBuiltIn(type) && !BUILT_INS.has(type.name) ? type : undefined;
    const definition = this.#definitionOf(type);
    if (!definition) return type as QName;
    if (this.isReused(definition) || depth > 32) return undefined;
    if (!this.#lacks.has(definition)) {
      this.#lacks.set(definition, undefined);
      const body = definition.body();
      const parts = body.kind === "simple" ? [body.from] : partsOf(this.#collection(definition, body));
      this.#lacks.set(definition, parts.map((part) => this.lacking(part, depth + 1)).find(Boolean));
    }
    return this.#lacks.get(definition);
  }

  /** Whether a type, or a base of it, has ids. This holds for a reused type too. */
  isReference(type: TypeRef): boolean {
    const definition = this.#definitionOf(type);
    return !!definition && this.#isReference(definition);
  }

  #definitionOf(type: TypeRef | undefined): Definition | undefined {
    return type && (isDefinition(type) ? type : this.#xsd.type(type));
  }

  #complexOf(definition: Definition): Complex | undefined {
    const body = this.isReused(definition) ? this.#problems.quietly(() => definition.body()) : definition.body();
    return body.kind === "complex" ? body : undefined;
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
      if (collection) this.#followItems(definition, []);
      // A collection of itself has no type from `t`, and becomes a class that holds a list.
      return collection && !this.#holdsItself.get(definition) ? collection : { kind: "class", definition, body };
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
      return flags && (!hasCodes(flags) || this.isReused(definition))
        ? flags
        : asText(exampleText(from) || "a", "item");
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

  /** Finds the collections that hold themselves. `path` has those that led to `start`. */
  #followItems(start: TypeRef, path: Definition[]): void {
    const { length } = path;
    let next = this.#definitionOf(start);
    while (next && !this.#holdsItself.has(next) && !this.isReused(next)) {
      this.#holdsItself.set(next, false);
      path.push(next);
      const body = this.#complexOf(next);
      const [item, key] = partsOf(body && this.#collection(next, body)).reverse();
      if (key) this.#followItems(key, path);
      next = this.#definitionOf(item);
    }
    if (next && path.includes(next)) for (const one of path.slice(path.indexOf(next))) this.#holdsItself.set(one, true);
    path.length = length;
  }
}
