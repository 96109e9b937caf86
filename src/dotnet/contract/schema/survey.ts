import { BuildOrder } from "./build-order";
import { leavesOf } from "./content";
import type { Declaration, Definition, Leaf } from "./definitions";
import { byLineage } from "./lineage";
import type { Problems } from "./problems";
import type { ClassType, CollectionType, EnumType, SchemaType, Types } from "./types";

/** Finds the types that a module needs, and says for which of them a new value can be built. */
export class Survey {
  readonly enums = new Set<EnumType>();
  readonly classes = new Set<ClassType>();
  readonly collections = new Set<CollectionType>();
  readonly #types: Types;
  readonly #order: BuildOrder;
  /** Whether a class, or a base of it, requires an attribute. */
  readonly #needsAttribute: (type: ClassType) => boolean;

  constructor(types: Types, starts: readonly SchemaType[], problems: Problems) {
    this.#types = types;
    this.#needsAttribute = byLineage(
      (type: ClassType) => types.parentOf(type),
      (type, inherited: boolean | undefined) => {
        if (inherited === undefined && types.parentOf(type))
          problems.unsupported("a type that is made of itself", type.definition.context);
        return inherited || type.body.attributes.some(({ required }) => required);
      },
    );
    const all = new Set(starts);
    for (const type of all) for (const part of this.#enter(type)) all.add(part);
    this.#order = new BuildOrder(types, [...this.classes, ...this.collections], (one) => this.startsNil(one));
  }

  /** Whether a class is another, or derives from it. */
  derives(type: ClassType, base: ClassType): boolean {
    const chain = new Set([type]);
    for (const next of chain) {
      if (next === base) return true;
      chain.add(this.#types.parentOf(next) ?? next);
    }
    return false;
  }

  /** The type to build for a member of `owner`: the declared one, or a subclass of an abstract one. */
  concrete(type: ClassType | CollectionType, owner: Definition): Definition | undefined {
    return this.#order.concrete(type, owner);
  }

  /** Nil is the plainest value of an element, but it cannot carry the attributes that some types require. */
  startsNil(declaration: Declaration): boolean {
    const type = this.#types.typeOf(declaration);
    const needsMore = type.kind === "class" && (type.body.abstract || this.#needsAttribute(type));
    return declaration.nillable && declaration.value === undefined && !needsMore;
  }

  canBuild(declaration: Declaration, owner: Definition): boolean {
    const type = this.#types.typeOf(declaration);
    if (this.startsNil(declaration)) return true;
    if (type.kind === "class" || type.kind === "collection") return this.concrete(type, owner) !== undefined;
    return type.kind !== "reused";
  }

  builder(owner: Definition): (leaf: Leaf) => boolean {
    return (leaf) => leaf.kind === "any" || this.canBuild(leaf.declaration, owner);
  }

  /** Notes a type, and gives those that it is made of. */
  #enter(type: SchemaType): SchemaType[] {
    const types = this.#types;
    if (type.kind === "enum" && !types.isReused(type.definition)) this.enums.add(type);
    if (type.kind === "collection") {
      this.collections.add(type);
      return (type.entry ?? [type.item]).map((part) => types.typeOf(part));
    }
    if (type.kind !== "class") return [];
    this.classes.add(type);
    const { content, attributes, text, restricts } = type.body;
    const base = types.baseOf(type);
    // This refuses a class that derives from itself.
    this.#needsAttribute(type);
    const elements = leavesOf(content).flatMap((leaf) => (leaf.kind === "element" ? [leaf.declaration] : []));
    const parts = [...elements, ...attributes, ...(text ? [text] : [])].map((part) => types.typeOf(part));
    // A restriction holds its values in its base's members, so its own enums are never used.
    return [...(base ? [base] : []), ...parts.filter(({ kind }) => !(restricts && kind === "enum"))];
  }
}
