import { leavesOf, shortest } from "./content";
import type { Declaration, Definition, Leaf } from "./definitions";
import type { Problems } from "./problems";
import type { ClassType, CollectionType, EnumType, SchemaType, Types } from "./types";

/** Finds the types that a module needs, and the order in which a new value of each can be built. */
export class Survey {
  readonly enums = new Set<EnumType>();
  readonly classes = new Set<ClassType>();
  readonly collections = new Set<CollectionType>();
  readonly #types: Types;
  readonly #problems: Problems;
  readonly #subclasses = new Map<Definition, ClassType[]>();
  /** A new value of a type holds only values of a lower rank, so building one ends. */
  readonly #ranks = new Map<Definition, number>();

  constructor(types: Types, starts: readonly SchemaType[], problems: Problems) {
    this.#types = types;
    this.#problems = problems;
    const all = new Set(starts);
    for (const type of all) for (const part of this.#enter(type)) all.add(part);
    let waiting = [...this.classes, ...this.collections];
    for (let count = Infinity; waiting.length < count;) {
      count = waiting.length;
      waiting = waiting.filter(
        (type) => !(this.#isBuildable(type) && this.#ranks.set(type.definition, this.#ranks.size)),
      );
    }
  }

  /** The generated classes that a class derives from, nearest first. */
  basesOf(type: ClassType): ClassType[] {
    const bases = new Set<ClassType>();
    for (
      let base = this.#types.baseOf(type);
      base?.kind === "class" && !bases.has(base);
      base = this.#types.baseOf(base)
    )
      bases.add(base);
    return [...bases];
  }

  /** The class to build for a member of `owner`: the declared one, or the first subclass of an abstract one. */
  concrete(type: ClassType, owner: Definition | undefined): ClassType | undefined {
    const queue = new Set([type]);
    for (const next of queue) {
      if (!next.body.abstract && this.#precedes(next.definition, owner)) return next;
      for (const subclass of this.#subclasses.get(next.definition) ?? [])
        if (subclass.definition.origin === "named") queue.add(subclass);
    }
    return undefined;
  }

  /** Nil is the plainest value of an element, but it cannot carry the attributes that some types require. */
  startsNil(declaration: Declaration): boolean {
    const type = this.#types.typeOf(declaration);
    const chain = type.kind === "class" ? [type, ...this.basesOf(type)] : [];
    const needsMore =
      chain[0]?.body.abstract || chain.some(({ body }) => body.attributes.some(({ required }) => required));
    return declaration.nillable && declaration.value === undefined && !needsMore;
  }

  canBuild(declaration: Declaration, owner: Definition | undefined): boolean {
    const type = this.#types.typeOf(declaration);
    if (this.startsNil(declaration)) return true;
    if (type.kind === "class") return this.concrete(type, owner) !== undefined;
    return type.kind === "collection" ? this.#precedes(type.definition, owner) : type.kind !== "reused";
  }

  builder(owner: Definition): (leaf: Leaf) => boolean {
    return (leaf) => leaf.kind === "any" || this.canBuild(leaf.declaration, owner);
  }

  #precedes(definition: Definition, owner: Definition | undefined): boolean {
    return (this.#ranks.get(definition) ?? Infinity) < ((owner && this.#ranks.get(owner)) ?? Infinity);
  }

  #isBuildable(type: ClassType | CollectionType): boolean {
    if (type.kind === "collection")
      return !type.min || (type.entry ?? [type.item]).every((part) => this.canBuild(part, undefined));
    const base = this.#types.baseOf(type);
    if (base?.kind === "class" && !this.#ranks.has(base.definition)) return false;
    return shortest(type.body.content, this.builder(type.definition)) !== undefined;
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
    if (base?.kind === "class")
      this.#subclasses.set(base.definition, [...(this.#subclasses.get(base.definition) ?? []), type]);
    if (this.basesOf(type).includes(type))
      this.#problems.unsupported("a type that is made of itself", type.definition.context);
    const elements = leavesOf(content).flatMap((leaf) => (leaf.kind === "element" ? [leaf.declaration] : []));
    const parts = [...elements, ...attributes, ...(text ? [text] : [])].map((part) => types.typeOf(part));
    // A restriction holds its values in its base's members, so its own enums are never used.
    return [...(base ? [base] : []), ...parts.filter(({ kind }) => !(restricts && kind === "enum"))];
  }
}
