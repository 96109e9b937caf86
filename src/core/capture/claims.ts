import { BUCKETS, type ClassInfo } from "../model/class-info";
import { type Key, NO_PLACE } from "../report/trail";
import { fieldAt, repeated, type Walk } from "../walk/walk";

type Writer = Walk & { readonly shared: ReadonlyMap<object, unknown> };

/** Sees to it that one unshared place holds an object, or else only shared ones. */
export class Claims {
  readonly #walk: Writer;
  readonly #isTree: boolean;
  /** Every object met, by the bucket of its class. */
  readonly #seen = new Array<Set<object> | undefined>(BUCKETS);
  #places: Map<unknown, number> | undefined = undefined;
  #indexed = 0;

  /** @param isTree Whether the format has no references. */
  constructor(walk: Writer, isTree: boolean) {
    this.#walk = walk;
    this.#isTree = isTree;
  }

  /** Notes an object, and says whether it is new. */
  isFirst(value: object, { bucket }: ClassInfo): boolean {
    const seen = (this.#seen[bucket] ??= new Set());
    return seen.size !== seen.add(value).size;
  }

  /** Takes an object for the place under `key`, or for all shared places; `false` if that is refused. */
  take(value: object, info: ClassInfo, key: Key, shared?: boolean): boolean {
    return this.isFirst(value, info) || this.#takeAgain(value, key, shared);
  }

  release(value: object): void {
    for (const seen of this.#seen) seen?.delete(value);
  }

  /** A frozen object is a value, which may be in many places but not inside itself. Its parts must pass this too. */
  #takeAgain(value: object, key: Key, shared?: boolean): boolean {
    if (Object.isFrozen(value) && !this.#isInside(value)) return true;
    const walk = this.#walk;
    const { trail, place } = walk;
    const places = (this.#places ??= new Map<unknown, number>());
    for (; this.#indexed < trail.length; this.#indexed++) places.set(trail.objects[this.#indexed], this.#indexed);
    const remedy = this.#isTree
      ? "Simple XML has no references, even with shared(): give each field its own copy, or use Recorder.write."
      : undefined;
    const first = places.get(value) as number;
    const fields = [!walk.shared.has(value) && fieldAt(walk, first), !shared && fieldAt(walk, place, key)];
    walk.fail("repeated-object", repeated(trail.path(first), trail.path(place, key), fields, remedy), key);
    return false;
  }

  /** Whether the current place lies in an object, through unshared fields alone. A level takes two places at most. */
  #isInside(value: object): boolean {
    const { trail, depth } = this.#walk;
    for (let { place } = this.#walk, left = 2 * depth; place !== NO_PLACE && left--; place = trail.parents[place]) {
      if (trail.objects[place] === value) return true;
    }
    return false;
  }
}
