import { Spare } from "./spare";

/** One step of a path: a label, an index, or nothing (the root, or a value that stands for its owner). */
export type Key = string | number | undefined;

/** The parent of the root. */
export const NO_PLACE = -1;

/** A long path shows this many steps at each end, so that reporting along a chain stays linear. */
const SHOWN = 64;

const spare = new Spare<Trail>();

/**
 * A list that is wiped after use. A list that is simply dropped, once the collector has moved it to the
 * old generation, keeps every young object in it alive: that made large clones twice as slow.
 */
export class Scratch {
  readonly items: unknown[] = [undefined];
  length = 0;

  /** Adds a group of three, and returns where it starts. */
  add(first: unknown, second: unknown, third: unknown): number {
    const { items, length } = this;
    items[length] = first;
    items[length + 1] = second;
    items[length + 2] = third;
    this.length = length + 3;
    return length;
  }

  wipe(): void {
    for (let index = 0; index < this.length; index++) this.items[index] = undefined;
    this.length = 0;
  }
}

/** Not a literal, which would load Unicode's tables whenever the library starts. */
let identifier: RegExp | undefined;

/** Adds one step to a path. */
export function step(path: string, key: Key): string {
  if (key === undefined) return path;
  if (typeof key === "number") return `${path}[${key}]`;
  if (!(identifier ??= new RegExp("^[\\p{L}_$][\\p{L}\\d_$]*$", "u")).test(key))
    return `${path}[${JSON.stringify(key)}]`;
  return path ? `${path}.${key}` : key;
}

/**
 * Every object and container that a walk has entered, each with its parent and the key that led to
 * it. An index into the trail is a "place". Paths are built from it only when something is reported.
 */
export class Trail {
  length = 0;
  parents: Int32Array = new Int32Array(64);
  /** For clone: the bucket of each object's class. */
  buckets: Uint8Array = new Uint8Array(64);
  // These start out holding any value, so that the engine never has to change how it stores them.
  readonly keys: Key[] = [undefined];
  readonly objects: (object | undefined)[] = [undefined];
  /** For the walk: its queue, and what it knows of shared objects. */
  readonly tasks = new Scratch();
  readonly shared = new Scratch();
  /** Per place, filled on demand: its depth, and its ancestor at depth `SHOWN`. */
  #depths: number[] = [];
  #heads: number[] = [];
  /** The places below this are safe from `drop`. */
  #held = 0;

  /** An empty trail, with the storage of the last one released. */
  static take(): Trail {
    return spare.take() ?? new Trail();
  }

  release(): void {
    for (let place = Math.min(this.length, this.objects.length); place--;) this.objects[place] = undefined;
    this.tasks.wipe();
    this.shared.wipe();
    this.length = this.#held = 0;
    if (this.#depths.length) {
      this.#depths = [];
      this.#heads = [];
    }
    spare.give(this, 20 * this.parents.length);
  }

  add(parent: number, key: Key): number {
    const place = this.length++;
    if (place === this.parents.length) this.#grow();
    this.parents[place] = parent;
    this.keys[place] = key;
    return place;
  }

  /** The same, for the walks that must later find where an object was. */
  addObject(parent: number, key: Key, object: object | undefined, bucket = 0): number {
    const place = this.add(parent, key);
    this.objects[place] = object;
    this.buckets[place] = bucket;
    return place;
  }

  /** Gives back a place that has been left, with all after it, unless one of them is held. */
  drop(place: number): void {
    if (place >= this.#held) this.length = place;
  }

  /** Call for any place that is needed after it has been left, in a walk that may `drop`. */
  hold(place: number): number {
    if (place >= this.#held) this.#held = place + 1;
    return place;
  }

  #grow(): void {
    const { parents, buckets } = this;
    (this.parents = new Int32Array(this.length * 2)).set(parents);
    (this.buckets = new Uint8Array(this.length * 2)).set(buckets);
  }

  /** The path of a place, or of what lies under `key` there. */
  path(place: number, key?: Key): string {
    this.hold(place);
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
