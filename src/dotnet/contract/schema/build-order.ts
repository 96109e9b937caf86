// A generated class gives each required member a starting value, which has required members in turn. Ranks keep that
// from going round in a circle: a type gets the next one as soon as a value of it can be made of types that have theirs.
import { canBeEmpty } from "./content";
import type { Declaration, Definition, Particle } from "./definitions";
import type { ClassType, CollectionType, Types } from "./types";

type Built = ClassType | CollectionType;

/** Gives a function that runs `done` when it has been called `count` times. */
function after(count: number, done: () => void): () => void {
  if (!count) done();
  return () => --count === 0 && done();
}

/** A value for each type, which may be asked for before it is known. */
class Awaited<V> {
  readonly values = new Map<Definition, V>();
  readonly #waiting = new Map<Definition, (() => void)[]>();

  when(definition: Definition, done: () => void): void {
    if (this.values.has(definition)) done();
    else if (!this.#waiting.get(definition)?.push(done)) this.#waiting.set(definition, [done]);
  }

  set(definition: Definition, value: V): void {
    this.values.set(definition, value);
    for (const done of this.#waiting.get(definition) ?? []) done();
  }
}

export class BuildOrder {
  readonly #types: Types;
  readonly #startsNil: (declaration: Declaration) => boolean;
  readonly #ranks = new Awaited<number>();
  /** What is built for a member of each type: that type, or the first subclass of an abstract one to get a rank. */
  readonly #concrete = new Awaited<Built>();

  constructor(types: Types, all: readonly Built[], startsNil: (declaration: Declaration) => boolean) {
    this.#types = types;
    this.#startsNil = startsNil;
    const ready: Built[] = [];
    for (const type of all) {
      this.#whenBuildable(type, () => ready.push(type));
      for (const next of ready) this.#rank(next);
      ready.length = 0;
    }
  }

  /** The type to build for a member of `owner`; `undefined` if building it might never end. */
  concrete({ definition }: Built, owner: Definition): Definition | undefined {
    const built = this.#concrete.values.get(definition)?.definition;
    const rankOf = (type: Definition): number => this.#ranks.values.get(type) ?? Infinity;
    return built && rankOf(built) < rankOf(owner) ? built : undefined;
  }

  #rank(type: Built): void {
    this.#ranks.set(type.definition, this.#ranks.values.size);
    if (type.kind === "class" && type.body.abstract) return;
    this.#concrete.set(type.definition, type);
    // Only a type with a name can stand for its base.
    let base = type.kind === "class" && type.definition.origin === "named" ? this.#types.parentOf(type) : undefined;
    for (; base && !this.#concrete.values.has(base.definition); base = this.#types.parentOf(base))
      this.#concrete.set(base.definition, type);
  }

  #whenBuildable(type: Built, done: () => void): void {
    if (type.kind === "collection") {
      const parts = type.min ? (type.entry ?? [type.item]) : [];
      const step = after(parts.length, done);
      for (const part of parts) this.#whenValue(part, step);
      return;
    }
    const base = this.#types.parentOf(type);
    const step = after(base ? 2 : 1, done);
    if (base) this.#ranks.when(base.definition, step);
    this.#whenContent(type.body.content, step);
  }

  #whenContent(particle: Particle, done: () => void): void {
    if (particle.kind === "any" || canBeEmpty(particle)) return done();
    if (particle.kind === "element") return this.#whenValue(particle.declaration, done);
    const step = after(particle.kind === "choice" ? 1 : particle.parts.length, done);
    for (const part of particle.parts) this.#whenContent(part, step);
  }

  #whenValue(declaration: Declaration, done: () => void): void {
    const type = this.#types.typeOf(declaration);
    if (this.#startsNil(declaration) || type.kind === "primitive" || type.kind === "enum") done();
    else if (type.kind !== "reused") this.#concrete.when(type.definition, done);
  }
}
