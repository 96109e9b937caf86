import { type Document, isNumber, isScalar, isSimple, Kind } from "../core/document/document";
import { isPlain, spell } from "../core/document/tags";
import { type Key, NO_PLACE, Trail } from "../core/report/trail";
import { EAGER_NESTING } from "../core/walk/paths";
import { entryOf, isQueued, stepOf, summary } from "./nodes";

/** One place where two states differ. */
export interface Difference {
  /** As in errors, such as `entities[3].hp`. */
  readonly path: string;
  /**
   * The value, or `undefined` where there was none. An object is given by its class name, a container
   * as `Array(3)`, and an object that is also elsewhere as `the object at entities[0]`.
   */
  readonly before: unknown;
  readonly after: unknown;
}

/** A child of an object or container. Parts of the two sides are compared if their ids are equal. */
export interface Part {
  readonly id: string | number;
  readonly key: Key;
  readonly node: number;
  /** For a map's value: its key. */
  readonly keyNode?: number;
}

/** Compares two documents side by side, pairing shared objects where it first meets them. */
export class Differ {
  protected readonly before: Document;
  protected readonly after: Document;
  protected readonly trail = new Trail();
  readonly #found: Difference[] = [];
  readonly #limit: number;
  /** Per side: the place at which each target of a reference was paired. */
  readonly #paired = [new Map<number, number>(), new Map<number, number>()];
  readonly #queue: [before: number, after: number, place: number][] = [];
  #eager = 0;

  /** @param limit Stop soon after finding this many. */
  constructor(before: Document, after: Document, limit = Infinity) {
    this.before = before;
    this.after = after;
    this.#limit = limit;
  }

  run(): Difference[] {
    this.pair(this.before.root, this.after.root, NO_PLACE, undefined);
    for (const [a, b, place] of this.#queue) this.compare(a, b, place);
    return this.#found;
  }

  protected report(place: number, key: Key, before: unknown, after: unknown): void {
    if (this.#found.length < this.#limit) this.#found.push({ path: this.trail.path(place, key), before, after });
  }

  protected pair(left: number, right: number, parent: number, key: Key): void {
    const { before, after, trail } = this;
    const a = before.resolve(left);
    const b = after.resolve(right);
    if (a === left && b === right) {
      if (!isScalar(before.kind(a)) || !isScalar(after.kind(b))) this.compare(a, b, trail.add(parent, key));
      else if (!this.sameLeaf(a, b)) this.report(parent, key, summary(before, a), summary(after, b));
      return;
    }
    const placeOfA = this.#paired[0].get(a);
    const placeOfB = this.#paired[1].get(b);
    if (placeOfA !== placeOfB) {
      const side = (document: Document, node: number, place: number | undefined): unknown =>
        place === undefined ? summary(document, node) : `the object at ${trail.path(place) || "the root"}`;
      this.report(parent, key, side(before, a, placeOfA), side(after, b, placeOfB));
    } else if (placeOfA === undefined) {
      // An object that was put in place of a primitive is left free to be paired elsewhere.
      const place = trail.add(parent, key);
      if (!isSimple(before.kind(a)) && !isSimple(after.kind(b))) {
        this.#paired[0].set(a, place);
        this.#paired[1].set(b, place);
      }
      if (isQueued(before, a, this.#eager, EAGER_NESTING)) this.#queue.push([a, b, place]);
      else {
        this.#eager++;
        this.compare(a, b, place);
        this.#eager--;
      }
    }
  }

  /** Whether two nodes without children are equal. */
  protected sameLeaf(a: number, b: number): boolean {
    const { before, after } = this;
    const kind = before.kind(a);
    const other = after.kind(b);
    if (isNumber(kind)) {
      return other >= Kind.Int && other <= Kind.Float && Object.is(before.number(a), after.number(b));
    }
    return kind === other && spell(before, a) === spell(after, b);
  }

  protected compare(a: number, b: number, place: number): void {
    const { before, after } = this;
    const kind = before.kind(a);
    const [left, right] = kind === Kind.Object && after.kind(b) === kind ? [before.shape(a), after.shape(b)] : [];
    const alike = isScalar(kind)
      ? isScalar(after.kind(b)) && this.sameLeaf(a, b)
      : kind === after.kind(b) &&
        (kind === Kind.Block
          ? before.block(a).type === after.block(b).type
          : left?.name === right?.name && left?.wraps === right?.wraps);
    if (!alike) this.report(place, undefined, summary(before, a), summary(after, b));
    else if (kind === Kind.Block) this.compareElements(before.block(a).items, after.block(b).items, place);
    else if (left?.wraps) this.pair(a + 1, b + 1, place, undefined);
    else if (!isScalar(kind)) {
      const ordered = kind !== Kind.Object || isPlain(left?.name);
      this.compareParts(this.partsOf(before, a, kind), this.partsOf(after, b, kind), place, ordered);
    }
  }

  protected compareElements(before: ArrayLike<unknown>, after: ArrayLike<unknown>, place: number): void {
    for (let index = 0; index < Math.max(before.length, after.length); index++) {
      if (!Object.is(before[index], after[index])) this.report(place, index, before[index], after[index]);
    }
  }

  protected compareParts(left: Part[], right: Part[], place: number, ordered: boolean): void {
    const { before, after } = this;
    if (this.#found.length >= this.#limit) return;
    if (left.length === right.length && left.every(({ id }, index) => id === right[index].id)) {
      return left.forEach((part, index) => this.#pairParts(part, right[index], place));
    }
    const unmatched = new Map(right.map((part) => [part.id, part]));
    const common = left.filter((part) => {
      const other = unmatched.get(part.id);
      if (other) this.#pairParts(part, other, place);
      else this.report(place, part.key, summary(before, before.resolve(part.node)), undefined);
      return unmatched.delete(part.id);
    });
    for (const { key, node } of unmatched.values())
      this.report(place, key, undefined, summary(after, after.resolve(node)));
    const reordered = right.filter(({ id }) => !unmatched.has(id));
    if (ordered && common.some(({ id }, index) => id !== reordered[index].id)) {
      const order = (document: Document, parts: Part[]): unknown[] =>
        parts.map(({ id, key, node }) => (String(id).startsWith("item") ? summary(document, node) : key));
      this.report(place, undefined, order(before, common), order(after, reordered));
    }
  }

  /** Fields go by label, entries by key, a set's primitives by value, and all else by position. */
  protected partsOf(document: Document, node: number, kind: Kind): Part[] {
    const labels = kind === Kind.Object ? document.shape(node).labels : undefined;
    return document.children(node).map((child, index) => {
      if (labels) return { id: `key ${labels[index]}`, key: labels[index], node: child };
      const entry = kind === Kind.Map ? entryOf(document, child) : undefined;
      const id = entry || kind === Kind.Set ? this.identify(document, entry ? entry[0] : child) : undefined;
      if (id === undefined) return { id: index, key: index, node: child };
      if (!entry) return { id: `item ${id}`, key: index, node: child };
      return { id: `key ${id}`, key: stepOf(document, entry[0]) ?? index, node: entry[1], keyNode: entry[0] };
    });
  }

  /** What a map's key or a set's item is matched by; `undefined` to match it by position. */
  protected identify(document: Document, node: number): string | undefined {
    const key = stepOf(document, node);
    return key === undefined ? key : `${typeof key} ${key}`;
  }

  #pairParts(left: Part, right: Part, place: number): void {
    if (left.keyNode !== undefined && right.keyNode !== undefined)
      this.pair(left.keyNode, right.keyNode, place, left.key);
    this.pair(left.node, right.node, place, left.key);
  }
}
