import { Spare } from "./spare";
import { printable } from "./wording";

/** One step of a path: a label, an index, or nothing (the root, or a value that stands for its owner). */
export type Key = string | number | undefined;

/** The parent of the root. */
export const NO_PLACE = -1;

/** A long path shows this many steps at each end, so that reporting along a chain stays linear. */
const SHOWN = 64;

const spare = new Spare<Trail>();

/** Not a literal, which would load Unicode's tables whenever the library starts. */
let identifier: RegExp | undefined;

/** Adds one step to a path. */
export function step(path: string, key: Key): string {
  if (key === undefined) return path;
  if (typeof key === "number") return `${path}[${key}]`;
  if (!(identifier ??= new RegExp("^[\\p{L}_$][\\p{L}\\d_$]*$", "u")).test(key))
    return `${path}[${printable(JSON.stringify(key))}]`;
  return path ? `${path}.${key}` : key;
}

/**
 * Every object and container that a walk has entered, each with its parent and the key that led to
 * it. An index into the trail is a "place". Paths are built from it only when something is reported.
 */
export class Trail {
  length = 0;
  parents: Int32Array = new Int32Array(64);
  /** A number that the walk keeps with each place: its node in restore, and the bucket of its class in clone. */
  marks: Int32Array = new Int32Array(64);
  // These start out holding any value, so that the engine never has to change how it stores them.
  readonly keys: Key[] = [undefined];
  readonly objects: (object | undefined)[] = [undefined];
  /** Per place, filled on demand: its depth, and its ancestor at depth `SHOWN`. */
  #depths: number[] = [];
  #heads: number[] = [];

  /** An empty trail, with the storage of the last one released. */
  static take(): Trail {
    return spare.take() ?? new Trail();
  }

  release(): void {
    this.clear();
    spare.give(this, 24 * this.parents.length);
  }

  clear(): void {
    const { objects } = this;
    for (let place = this.length; place--;) objects[place] = undefined;
    this.length = 0;
    if (this.#depths.length) {
      this.#depths = [];
      this.#heads = [];
    }
  }

  add(parent: number, key: Key, object?: object, mark = 0): number {
    const place = this.length++;
    if (place === this.parents.length) this.#grow();
    this.parents[place] = parent;
    this.marks[place] = mark;
    this.keys[place] = key;
    this.objects[place] = object;
    return place;
  }

  #grow(): void {
    const { parents, marks } = this;
    (this.parents = new Int32Array(this.length * 2)).set(parents);
    (this.marks = new Int32Array(this.length * 2)).set(marks);
  }

  /** The same paths, to keep after this trail is released. */
  copy(): Trail {
    const { length } = this;
    return Object.assign(new Trail(), {
      length,
      parents: this.parents.slice(0, length),
      keys: this.keys.slice(0, length),
    });
  }

  /** The path of a place, or of what lies under `key` there. */
  path(place: number, key?: Key): string {
    const depths = this.#depths;
    const heads = this.#heads;
    for (let next = depths.length; next <= place; next++) {
      const parent = this.parents[next];
      depths[next] = parent === NO_PLACE ? 0 : depths[parent] + 1;
      heads[next] = depths[next] <= SHOWN ? next : heads[parent];
    }
    const hidden = place === NO_PLACE ? 0 : depths[place] - 2 * SHOWN;
    const path =
      hidden > 0
        ? this.#extend(`${this.#extend("", heads[place], Infinity)}.(${hidden} more)`, place, SHOWN)
        : this.#extend("", place, Infinity);
    return step(path, key);
  }

  #extend(path: string, place: number, steps: number): string {
    const keys: Key[] = [];
    for (; place !== NO_PLACE && keys.length < steps; place = this.parents[place]) keys.push(this.keys[place]);
    return keys.reduceRight(step, path);
  }
}
