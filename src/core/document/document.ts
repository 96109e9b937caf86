import type { Context, Problem } from "../report/error";
import { Spare } from "../report/spare";
import type { Block } from "./block";
import type { Shape } from "./shape";

/** What a node is. The comment names the accessor that gives its content. */
export const enum Kind {
  Null,
  Undefined,
  /** A gap in an array. */
  Hole,
  /** `data`: 0 or 1. */
  Bool,
  /** `data`: a number that fits 32 bits. */
  Int,
  /** `number` */
  Double,
  /** `number`, declared as 32 bits, so that text formats may spell it short. */
  Float,
  /** `number`: milliseconds since 1970. */
  Date,
  /** `text` */
  String,
  /** `text` whose kind only the class knows: `007` may be a string, and blank text an empty list. */
  Text,
  /** `text`: the decimal digits. */
  BigInt,
  /** `text`: `/source/flags`, then `lastIndex` unless it is 0. */
  RegExp,
  /** `text`: the saved name of a class that is itself the value. */
  ClassName,
  /** `block`: a typed array or an ArrayBuffer. */
  Block,
  /** `data` children. */
  List,
  Set,
  /** `data` children, each an object with the fields `key` and `value`. */
  Map,
  /** `shape`, then one child per label, or one child if the shape `wraps`. */
  Object,
  /** `data` is a slot of `targets`. The target may lie inside this node or anywhere else. */
  Ref,
  /** `problem`: input that made no sense, reported when a field asks for it. */
  Invalid,
}

/** Bits beside the kind. They decide where a text format writes a tag, and never change the value. */
export const enum Mark {
  /** No type was declared: tag the value unless its spelling is enough. */
  Untyped = 0,
  /** The declared type gives the kind or class, or the input had no tag. */
  Implied = 32,
  /** `t.any`: tag even numbers, as Dec does in an `object` field. */
  Tagged = 64,
  /**
   * On a plain object: declared as `t.dict`, which XML lays out as a dictionary. On an object with no
   * class name: XML whose `li` children may be entries or items beside Dec's inline ones.
   */
  Dict = 128,
}

export const KIND_BITS = 31;

/** The value of a slot in `targets` until its node is known. */
export const NO_NODE = -1;

const spare = new Spare<Document>();

function resized<T extends Uint8Array | Int32Array | Float64Array>(array: T, length: number): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(length < array.length ? array.subarray(0, length) : array);
  return copy;
}

/**
 * The data model between classes and formats: a tree laid out in flat arrays, parents before their
 * children. A node is an index. The first child of `node` is `node + 1`, and the next sibling of any
 * node is `ends[node]`. Objects that may be shared are reached through `Ref` nodes.
 */
export class Document {
  length = 0;
  root = 0;
  /** `Kind | Mark` per node. */
  kinds: Uint8Array = new Uint8Array(64);
  data: Int32Array = new Int32Array(64);
  ends: Int32Array = new Int32Array(64);
  doubles: Float64Array = new Float64Array(16);
  doubleCount = 0;
  /** The strings, shapes, blocks and problems that `data` points at. */
  values: unknown[] = [undefined];
  valueCount = 0;
  /** Per slot: its node, and the number of `Ref` nodes that point at it. */
  targets: number[] = [];
  uses: number[] = [];
  /** Saved class names and their versions. */
  versions: Map<string, number> | undefined = undefined;
  /** The .NET type name of a container, which gives the types of its untagged items. */
  typeNames: Map<number, string> | undefined = undefined;
  /** Immutable notes that a format attaches to nodes. `keepUnknown` carries them from read to write. */
  extras: Map<number, unknown> | undefined = undefined;
  /** The nodes with a tag that `keepUnknown` or `t.raw` kept from an earlier input. */
  keptTags: Set<number> | undefined = undefined;
  /** For a format that needs types to decode: gives the node for a field, now that its type is known. */
  retype: ((node: number, type: unknown) => number) | undefined = undefined;
  /** For input: its name, each node's offset in it, and what an offset means. */
  source: string | undefined = undefined;
  offsets: Int32Array | undefined = undefined;
  locate: ((offset: number, path: string) => Context) | undefined = undefined;
  #offsets: Int32Array | undefined = undefined;

  /** An empty document, with the storage of the last one released. */
  static take(): Document {
    return spare.take() ?? new Document();
  }

  /** Gives the storage to the next call. The document must not be used afterwards. */
  release(): void {
    this.values.fill(undefined, 0, this.valueCount);
    this.length = this.root = this.doubleCount = this.valueCount = 0;
    this.#offsets = this.offsets ?? this.#offsets;
    this.targets = [];
    this.uses = [];
    this.versions = this.typeNames = this.extras = this.retype = this.source = this.offsets = this.locate = undefined;
    this.keptTags = undefined;
    spare.give(this, 20 * this.kinds.length);
  }

  /** A copy with no spare room, for keeping. */
  compact(): Document {
    return Object.assign(new Document(), this, {
      kinds: resized(this.kinds, this.length),
      data: resized(this.data, this.length),
      ends: resized(this.ends, this.length),
      doubles: resized(this.doubles, this.doubleCount),
      values: this.values.slice(0, this.valueCount),
    });
  }

  /** Prepares for text input, whose reader then enters each node's offset. */
  trackOffsets(source: string, locate: (offset: number, path: string) => Context): void {
    this.source = source;
    this.locate = locate;
    if (this.#offsets?.length !== this.kinds.length) this.#offsets = new Int32Array(this.kinds.length);
    this.offsets = this.#offsets;
  }

  /** Makes room for `capacity` nodes. */
  reserve(capacity: number): void {
    if (capacity <= this.kinds.length) return;
    this.kinds = resized(this.kinds, capacity);
    this.data = resized(this.data, capacity);
    this.ends = resized(this.ends, capacity);
    this.offsets &&= resized(this.offsets, capacity);
  }

  /** Appends a node. If children follow, `close` it after the last one. */
  add(kind: number, data: number): number {
    const node = this.length++;
    if (node === this.kinds.length) this.reserve(node * 2 + 16);
    this.kinds[node] = kind;
    this.data[node] = data;
    this.ends[node] = node + 1;
    return node;
  }

  close(node: number, data: number): void {
    this.data[node] = data;
    this.ends[node] = this.length;
  }

  /** Changes what a node is. Its children, if any, stay inside it. */
  set(node: number, kind: number, data: number): void {
    this.kinds[node] = kind;
    this.data[node] = data;
  }

  /** Stores a string, block or problem, and returns the `data` for it. */
  store(value: unknown): number {
    this.values[this.valueCount] = value;
    return this.valueCount++;
  }

  /** The same for a shape, which is stored once for all the objects that have it. */
  storeShape(shape: Shape): number {
    const { storedAt } = shape;
    return storedAt < this.valueCount && this.values[storedAt] === shape
      ? storedAt
      : (shape.storedAt = this.store(shape));
  }

  storeDouble(value: number): number {
    if (this.doubleCount === this.doubles.length) this.doubles = resized(this.doubles, this.doubleCount * 2 + 16);
    this.doubles[this.doubleCount] = value;
    return this.doubleCount++;
  }

  addNumber(value: number, marks: number): number {
    const isSmall = isInt(value);
    return this.add((isSmall ? Kind.Int : Kind.Double) | marks, isSmall ? value : this.storeDouble(value));
  }

  addSlot(): number {
    this.uses.push(0);
    return this.targets.push(NO_NODE) - 1;
  }

  addRef(slot: number): number {
    this.uses[slot]++;
    return this.add(Kind.Ref, slot);
  }

  invalidate(node: number, problem: Problem): void {
    this.set(node, Kind.Invalid, this.store(problem));
  }

  setTypeName(node: number, name: string): void {
    (this.typeNames ??= new Map()).set(node, name);
  }

  kind(node: number): Kind {
    return this.kinds[node] & KIND_BITS;
  }

  has(node: number, mark: Mark): boolean {
    return (this.kinds[node] & mark) !== 0;
  }

  number(node: number): number {
    return this.kind(node) === Kind.Int ? this.data[node] : this.doubles[this.data[node]];
  }

  text(node: number): string {
    return this.values[this.data[node]] as string;
  }

  shape(node: number): Shape {
    return this.values[this.data[node]] as Shape;
  }

  block(node: number): Block {
    return this.values[this.data[node]] as Block;
  }

  problem(node: number): Problem {
    return this.values[this.data[node]] as Problem;
  }

  /** The node itself, or its target if it is a `Ref`. A target is never a `Ref`. */
  resolve(node: number): number {
    return this.kind(node) === Kind.Ref ? this.targets[this.data[node]] : node;
  }

  /** Whether the node is an object that is one unlabelled value, which is then `node + 1`. */
  wraps(node: number): boolean {
    return this.kind(node) === Kind.Object && this.shape(node).wraps;
  }

  /** The children of a list, set, map or object. */
  children(node: number): number[] {
    const children: number[] = [];
    for (let child = node + 1; child < this.ends[node]; child = this.ends[child]) children.push(child);
    return children;
  }

  /** Where a node stands in the input, as far as that is known. */
  context(node: number, path: string): Context {
    if (this.locate && this.offsets && node !== NO_NODE) return this.locate(this.offsets[node], path);
    return this.source === undefined ? { path } : { path, source: this.source };
  }
}

/** Whether a node stands for no value: null, undefined or a hole. */
export function isAbsent(kind: Kind): boolean {
  return kind <= Kind.Hole;
}

/** Whether a node's `data` is its whole value. */
export function isImmediate(kind: Kind): boolean {
  return kind <= Kind.Int;
}

export function isNumber(kind: Kind): boolean {
  return kind === Kind.Int || kind === Kind.Double || kind === Kind.Float;
}

/** Whether a node's value is among the `doubles`. */
export function isDouble(kind: Kind): boolean {
  return kind === Kind.Double || kind === Kind.Float || kind === Kind.Date;
}

/** Whether a node is null, undefined, a hole, a boolean or a number. */
export function isSimple(kind: Kind): boolean {
  return kind <= Kind.Float;
}

/** Whether a node has no parts: it is no block, container, object or reference. */
export function isScalar(kind: Kind): boolean {
  return kind < Kind.Block;
}

/** Whether a node's content is its `text`. */
export function holdsText(kind: Kind): boolean {
  return kind >= Kind.String && kind <= Kind.ClassName;
}

/** Whether a node is a list, set, map or object. */
export function hasChildren(kind: Kind): boolean {
  return kind >= Kind.List && kind <= Kind.Object;
}

/** Whether a number is an `Int` node. -0 is not. */
export function isInt(value: number): boolean {
  return (value | 0) === value && (value !== 0 || 1 / value > 0);
}
