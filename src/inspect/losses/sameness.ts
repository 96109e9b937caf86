import { bytesOf } from "../../core/document/block";
import type { Pair } from "../../core/clone/pair";
import { Form, isObject, prototypeOf } from "../../core/model/built-ins";
import type { ClassTable } from "../../core/model/class-table";
import { type Key, NO_PLACE, Trail } from "../../core/report/trail";
import { ownValues } from "../../core/walk/spares";
import type { Settings } from "../../core/walk/settings";
import { privateFieldsOf } from "./private-fields";
import { isNamed, type Name, nameOf, propertiesOf, tagOf } from "./properties";
import { signalOf } from "./stores";

/** The first place at which a value and its counterpart in the copy differ. */
export interface Gap {
  /** The path from the value to that place; empty for the value itself. */
  readonly within: string;
  readonly before: unknown;
  readonly after: unknown;
  /** Set if `before` is an object that the save holds, and `after` is not its copy. */
  readonly link?: Pair;
  /** Set if `before` is an object of its own, and `after` is the copy of one that the save holds. */
  readonly merged?: Pair;
}

type Part = readonly [key: Key, before: unknown, after: unknown];

const NO_NAMES: ReadonlySet<string> = new Set();

/** Each construction makes its own closures and symbols. They are alike if they are spelled alike. */
function isAlike(a: unknown, b: unknown): boolean {
  if (typeof a === "symbol" && typeof b === "symbol") return a.description === b.description;
  if (typeof a !== "function" || typeof b !== "function") return false;
  const { toString } = Function.prototype;
  return a.name === b.name && toString.call(a) === toString.call(b);
}

/** What SpiderMonkey and JavaScriptCore note on an error about the code that made it. */
const ORIGIN = /^(fileName|lineNumber|columnNumber|line|column|sourceURL|originalLine|originalColumn)$/;

/** Whether a property says where an error was made. One of that name which a program has set is enumerable. */
function isOrigin(name: Name, a: object, b: object): boolean {
  if (typeof name !== "string" || (name !== "stack" && !ORIGIN.test(name)) || tagOf(a) !== "Error") return false;
  return name === "stack" || ![a, b].some((side) => Object.prototype.propertyIsEnumerable.call(side, name));
}

export function isBlock(object: object): object is ArrayBufferView | ArrayBuffer {
  return ArrayBuffer.isView(object) || /^(Shared)?ArrayBuffer$/.test(tagOf(object));
}

function isCollection(object: object, tag: "Map" | "Set"): boolean {
  return tagOf(object) === tag && "entries" in object;
}

/** Compares real objects of a state with those of its copy, whether or not they are recorded. It uses no stack. */
export class Sameness {
  /** What stands in the copy for a recorded container, where a setter or a store has put another in its stead. */
  readonly standIns = new Map<object, object>();
  /** Unrecorded typed arrays and buffers, each with its counterpart and the pair that holds it. */
  readonly blocks: [original: object, copy: object, holder: Pair][] = [];
  readonly #classes: ClassTable;
  readonly #unwrap: Settings["unwrap"];
  readonly #byOriginal = new Map<object, Pair>();
  readonly #originals = new Map<unknown, object>();
  readonly #equal = new Map<unknown, Set<unknown>>();
  /** What the instances of the copy hold in plain properties, just as it was given to them. */
  #held: Set<unknown> | undefined = undefined;

  constructor(pairs: readonly Pair[], { classes, unwrap }: Settings) {
    this.#classes = classes;
    this.#unwrap = unwrap;
    for (const pair of pairs) {
      if (!this.#byOriginal.has(pair.original)) this.#byOriginal.set(pair.original, pair);
      this.#originals.set(this.bare(pair.copy), pair.original);
    }
  }

  pairOf(value: unknown): Pair | undefined {
    return this.#byOriginal.get(this.bare(value) as object);
  }

  /** A value without the proxy or the signal around it. */
  bare(value: unknown): unknown {
    if (!isObject(value)) return value;
    const signal = signalOf(value);
    const held = signal ? signal.value : value;
    return isObject(held) && this.#unwrap ? this.#unwrap(held) : held;
  }

  /** Whether nothing is left to compare: a recorded object is compared with its copy in its own turn. */
  #isSettled(a: unknown, b: unknown): boolean {
    return Object.is(a, b) || isAlike(a, b) || (isObject(a) && this.#originals.get(b) === a);
  }

  /**
   * Finds where a part of `holder` differs from its counterpart.
   *
   * @param isRecordedHere Whether a recorded instance is this very part, so that a setter may have copied it.
   */
  gap(before: unknown, after: unknown, holder: Pair, isRecordedHere: (pair: Pair) => boolean): Gap | undefined {
    if (this.#isSettled(before, after)) return undefined;
    const trail = new Trail();
    const queue: [part: Part, parent: number][] = [[[undefined, before, after], NO_PLACE]];
    const assumed: [object, object][] = [];
    for (const [[key, left, right], parent] of queue) {
      const [a, b] = [this.bare(left), this.bare(right)];
      if (this.#isSettled(a, b) || this.#equal.get(a)?.has(b)) continue;
      const pair = this.#byOriginal.get(a as object);
      const link = pair && this.#hasIdentity(pair) && !isRecordedHere(pair) ? pair : undefined;
      const other = pair ? undefined : this.#byOriginal.get(this.#originals.get(b) as object);
      const merged = isObject(a) && other?.info.hasFields && this.#hasIdentity(other) ? other : undefined;
      if (link || merged || !isObject(a) || !isObject(b) || !this.#isSameKind(a, b, pair)) {
        for (const [mine, theirs] of assumed) this.#equal.get(mine)?.delete(theirs);
        return { within: trail.path(parent, key), before: a, after: b, link, merged };
      }
      // A cycle is equal if nothing on it differs.
      this.#equal.set(a, (this.#equal.get(a) ?? new Set()).add(b));
      assumed.push([a, b]);
      const place = trail.add(parent, key);
      const isContainer = pair !== undefined && pair.info.form !== Form.Instance;
      if (isContainer) this.standIns.set(a, b);
      else if (isBlock(a)) this.blocks.push([a, b, holder]);
      for (const inner of this.content(a, b)) queue.push([inner, place]);
      if (isContainer && pair.info.form !== Form.Plain) continue;
      // An object whose owner calls its `record` gives its names to the owner's recorder.
      const ignored = pair?.ignored ?? ("record" in a ? holder.ignored : NO_NAMES);
      for (const [name, ...sides] of this.properties(a, b, ignored, pair?.labels)) {
        const isInternal = typeof name === "symbol" || Object.getOwnPropertyDescriptor(a, name)?.enumerable === false;
        if (!isInternal) queue.push([[nameOf(name), ...sides], place]);
      }
    }
    return undefined;
  }

  /** Whether it matters which object a property holds. Values may be copied at will, and stores copy containers. */
  #hasIdentity(pair: Pair): boolean {
    const { info, original } = pair;
    return !info.repeatable && !Object.isFrozen(original) && (info.form === Form.Instance || this.isHeld(pair));
  }

  /** Whether some instance holds this very copy, and so no setter has put another in its stead. */
  isHeld({ copy }: Pair): boolean {
    this.#held ??= new Set(
      [...this.#byOriginal.values()].flatMap((pair) => (pair.info.hasFields ? ownValues(pair.copy) : [])),
    );
    return this.#held.has(copy);
  }

  /** A store's `Map` is as good as a native one. What a recorded container's class loses is judged apart. */
  #isSameKind(a: object, b: object, pair: Pair | undefined): boolean {
    const [left, right] = [a, b].map((side) => this.#classes.info(prototypeOf(side)));
    if (left.current === right.current) return true;
    if (pair && left.form !== Form.Instance) return tagOf(a) === tagOf(b);
    return left.form !== Form.Instance && left.form === right.form && left.name === right.name;
  }

  /** The properties of either side, private ones included, but for those that are ignored. */
  *properties(
    a: object,
    b: object,
    ignored: ReadonlySet<string>,
    labels: readonly string[] = [],
  ): Iterable<[name: Name, before: unknown, after: unknown]> {
    const accountedFor = (name: string): boolean =>
      ignored.has(name) || ignored.has(`#${name}`) || labels.includes(name);
    const [mine, theirs] = [a, b].map((side) => {
      const properties = propertiesOf(side);
      // The private fields of a URL are caches, and its text says all.
      if (tagOf(side) === "URL") return properties.set("href", (side as URL).href);
      // A class and its base may each have a private field of one name.
      for (const [name, value] of privateFieldsOf(side, accountedFor))
        properties.set(properties.has(name) ? `${name} (${properties.size})` : name, value);
      return properties;
    });
    for (const name of new Set([...mine.keys(), ...theirs.keys()])) {
      if (!isOrigin(name, a, b) && !isNamed(name, (each) => ignored.has(each)))
        yield [name, mine.get(name), theirs.get(name)];
    }
  }

  /** What two objects of one class hold besides their properties, if they are or extend a built-in. */
  *content(a: object, b: object): Iterable<Part> {
    if (Array.isArray(a) && Array.isArray(b)) {
      yield ["length", a.length, b.length];
      if (a.length === b.length) for (const key of indexesOf(a, b)) yield [key, a[key], b[key]];
    } else if (isCollection(a, "Map") || isCollection(a, "Set")) {
      yield* this.#entries(a as Map<unknown, unknown>, b as Map<unknown, unknown>);
    } else if (isBlock(a) && isBlock(b)) {
      const [left, right] = [a, b].map((side) => ("length" in side ? (side as Uint8Array) : bytesOf(side)));
      const index = left.findIndex((item, index) => !Object.is(item, right[index]));
      yield left.length === right.length ? [index, left[index], right[index]] : ["length", left.length, right.length];
    } else if (tagOf(a) === "Date" && "getTime" in a) yield [undefined, (a as Date).getTime(), (b as Date).getTime()];
    else if (tagOf(a) === "Error") yield ["message", (a as Error).message, (b as Error).message];
    else if (/^(RegExp|Number|String|Boolean|BigInt)$/.test(tagOf(a))) yield [undefined, String(a), String(b)];
  }

  /** An index that is rebuilt may come in another order, so entries go by key, and only the rest by position. */
  *#entries(a: Map<unknown, unknown>, b: Map<unknown, unknown>): Iterable<Part> {
    yield ["size", a.size, b.size];
    if (a.size !== b.size) return;
    const isMap = tagOf(a) === "Map";
    const unmatched = new Map<unknown, [unknown, unknown]>();
    for (const entry of b.entries()) {
      const key = this.bare(entry[0]);
      const original = this.#originals.get(key);
      unmatched.set(original && !unmatched.has(original) ? original : key, entry);
    }
    const matches = [...a.entries()].map((entry) => {
      const match = unmatched.get(this.bare(entry[0]));
      unmatched.delete(this.bare(entry[0]));
      return [entry, match];
    });
    const rest = unmatched.values();
    for (const [index, [entry, match = rest.next().value]] of matches.entries()) {
      const [key, value] = entry as [unknown, unknown];
      yield [index, key, match?.[0]];
      if (isMap) yield [typeof key === "string" || typeof key === "number" ? key : index, value, match?.[1]];
    }
  }
}

/** A sparse array may be very long and hold next to nothing. */
function indexesOf(a: unknown[], b: unknown[]): Set<number> {
  const indexes = new Set<number>();
  for (const side of [a, b]) side.forEach((_, index) => indexes.add(index));
  return indexes;
}
