// Which objects XML and JSON move to their table of references.
import { type Document, hasChildren, isScalar, Kind, Mark } from "../core/document/document";
import { isPlain } from "../core/document/tags";

/** As in Dec, a shared object this many levels down moves to the table even if only one place holds it. */
const HOIST_DEPTH = 20;

/** How many levels further a chain may run, for each `Fitness` that it gains by that. `nestingLimit` allows for it. */
const REACH = 12;

/** How sure it is that Dec can load an object from a `Ref`. It cannot load a struct, or a container of the wrong class. */
const enum Fitness {
  Tuple,
  /** Or an object that is one value. */
  Container,
  /** An instance of what may be a struct in C#. */
  Instance,
  Class,
}

/** The objects that a writer moves to the table. It goes by the document alone, so that a conversion decides alike. */
export class Hoisted {
  /** Their nodes, by id. It grows while the table is written. */
  readonly nodes: number[] = [];
  readonly #document: Document;
  readonly #ids: Int32Array;
  #classes: Set<string | undefined> | undefined = undefined;

  constructor(document: Document) {
    this.#document = document;
    this.#ids = new Int32Array(document.targets.length);
  }

  /** The id to write for a `Ref` node, or -1 to write its target in its place. */
  idOf(ref: number, depth: number): number {
    const document = this.#document;
    const slot = document.data[ref];
    if (this.#ids[slot] === 0) {
      const target = document.targets[slot];
      const moves =
        document.uses[slot] === 1
          ? depth >= HOIST_DEPTH && this.#cutsChain(target)
          : hasIdentity(document.kind(target));
      if (!moves) return -1;
      this.#ids[slot] = this.nodes.push(target);
    }
    return this.#ids[slot] - 1;
  }

  /** Whether a deep object that one place holds must move, since nothing fitter can soon move instead. */
  #cutsChain(node: number): boolean {
    if (!hasChildren(this.#document.kind(node))) return false;
    const fitness = this.#fitness(node);
    return fitness === Fitness.Class || this.#runsOn(node, REACH, fitness);
  }

  /** Whether a node's content goes more than `levels` deep without coming to something fitter to move. */
  #runsOn(node: number, levels: number, fitness: Fitness): boolean {
    const document = this.#document;
    // XML takes two elements for a dictionary's entry.
    const left = levels - (document.has(node, Mark.Dict) ? 2 : 1);
    if (left < 0) return true;
    for (let child = node + 1; child < document.ends[node]; child = document.ends[child]) {
      const target = document.resolve(child);
      if (!hasChildren(document.kind(target))) continue;
      if (target !== child && (document.uses[document.data[child]] > 1 || this.#fitness(target) > fitness)) continue;
      if (this.#runsOn(target, left, fitness)) return true;
    }
    return false;
  }

  #fitness(node: number): Fitness {
    const document = this.#document;
    const name = classOf(document, node);
    if (name !== undefined) return (this.#classes ??= classesIn(document)).has(name) ? Fitness.Class : Fitness.Instance;
    return /^System\.(?:Value)?Tuple\b/.test(document.typeNames?.get(node) ?? "") ? Fitness.Tuple : Fitness.Container;
  }
}

export function hasIdentity(kind: Kind): boolean {
  return !isScalar(kind) || kind === Kind.Date || kind === Kind.RegExp;
}

/** The class of an instance that has fields. */
function classOf(document: Document, node: number): string | undefined {
  if (document.kind(node) !== Kind.Object) return undefined;
  const { name, wraps } = document.shape(node);
  return wraps || isPlain(name) ? undefined : name;
}

function holdsReference(document: Document, node: number): boolean {
  for (let inner = node + 1; inner < document.ends[node]; inner++) if (document.kind(inner) === Kind.Ref) return true;
  return false;
}

/**
 * The names that are taken for classes and not structs: that of the root, of an object that several places hold,
 * and of a link in a chain of shared fields. Dec objects to `Shared()` on a struct, but not on a list of them.
 */
function classesIn(document: Document): Set<string | undefined> {
  const { ends, targets, uses } = document;
  const names = new Set([classOf(document, document.resolve(document.root))]);
  targets.forEach((target, slot) => uses[slot] > 1 && names.add(classOf(document, target)));
  for (let node = 0; node < document.length; node++) {
    if (classOf(document, node) === undefined) continue;
    for (let field = node + 1; field < ends[node]; field = ends[field]) {
      if (document.kind(field) !== Kind.Ref) continue;
      const target = document.resolve(field);
      const name = classOf(document, target);
      if (!names.has(name) && name !== undefined && holdsReference(document, target)) names.add(name);
    }
  }
  return names;
}
