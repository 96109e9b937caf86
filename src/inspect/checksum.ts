// Users store these sums, so nothing here may change a result. The tests pin them.
import { codeAt } from "../document/code-at";
import { type Block, bytesOf, littleEndian } from "../document/block";
import { type Document, isInt, Kind } from "../document/document";
import type { Shape } from "../document/shape";
import { isPlain } from "../document/tags";

/** What each value starts with. These are apart from `Kind`, which is free to change. */
const enum Word {
  Null = 1,
  Undefined,
  Hole,
  False,
  True,
  Int,
  Double,
  Date,
  String,
  BigInt = 11,
  RegExp,
  ClassName,
  Block,
  List,
  Set,
  Map,
  Object,
  Shared,
  Deep,
}

const WORDS: Partial<Record<Kind, Word>> = {
  [Kind.Null]: Word.Null,
  [Kind.Undefined]: Word.Undefined,
  [Kind.Hole]: Word.Hole,
  [Kind.BigInt]: Word.BigInt,
  [Kind.RegExp]: Word.RegExp,
  [Kind.ClassName]: Word.ClassName,
  [Kind.List]: Word.List,
  [Kind.Set]: Word.Set,
  [Kind.Map]: Word.Map,
};

/** Deeper values are queued. The cut depends on the state alone, not on which fields are `shared()`. */
const MAX_DEPTH = 64;

const scratch = new DataView(new ArrayBuffer(8));

/** Two 32-bit lanes, the second of which takes in every state of the first. */
class Hash {
  a = 0x243f6a88;
  b = 0x13198a2e;

  word(word: number): void {
    const a = Math.imul(this.a ^ word, 0x9e3779b1 | 0);
    const b = Math.imul((this.b + a) | 0, 0x85ebca77 | 0);
    this.a = a ^ (a >>> 15);
    this.b = b ^ (b >>> 13);
  }

  /** A tag and a count, in one word. */
  head(tag: Word, count: number): void {
    this.word(tag | (count << 5));
  }

  text(tag: Word, text: string): void {
    const { length } = text;
    this.head(tag, length);
    for (let index = 1; index < length; index += 2) this.word(codeAt(text, index - 1) | (codeAt(text, index) << 16));
    if (length & 1) this.word(codeAt(text, length - 1));
  }

  number(value: number): void {
    if (value === (value << 5) >> 5 && isInt(value)) this.head(Word.Int, value);
    else {
      this.word(Word.Double);
      this.double(value);
    }
  }

  /** Processors differ in the bits of the NaN that they make. */
  double(value: number): void {
    scratch.setFloat64(0, value, true);
    this.word(value === value ? scratch.getInt32(0, true) : 0);
    this.word(value === value ? scratch.getInt32(4, true) : 0x7ff80000);
  }

  block({ type, items }: Block): void {
    this.text(Word.Block, type);
    this.word(items.length);
    if (type === "Float64Array" || type === "Float16Array") {
      for (let index = 0; index < items.length; index++) this.double(items[index] as number);
      return;
    }
    const bytes = littleEndian(bytesOf(items), items.byteLength / items.length);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const floats = type === "Float32Array";
    const whole = bytes.length - (bytes.length % 4);
    for (let index = 0; index < whole; index += 4) {
      const word = view.getInt32(index, true);
      this.word(floats && (word & 0x7fffffff) > 0x7f800000 ? 0x7fc00000 : word);
    }
    for (const byte of bytes.subarray(whole)) this.word(byte);
  }
}

/** A shape's own hash, and the order in which its fields are taken; `undefined` if they are in that order. */
interface Plan {
  readonly hash: Hash;
  readonly order: number[] | undefined;
}

/** Fields go by label, so reordering a `record` method changes nothing. A plain object's key order is state. */
function planOf(shape: Shape): Plan {
  const { name, labels, wraps } = shape;
  const order = labels.map((_, index) => index);
  if (!isPlain(name)) order.sort((a, b) => (labels[a] < labels[b] ? -1 : labels[a] > labels[b] ? 1 : 0));
  const hash = new Hash();
  hash.word(wraps ? -1 : labels.length);
  hash.text(Word.ClassName, name ?? "");
  for (const index of order) hash.text(Word.String, labels[index]);
  return { hash, order: order.some((index, position) => index !== position) ? order : undefined };
}

/** Sixteen hex digits that depend on a document's values, class names, labels and sharing. */
export function checksum(document: Document): string {
  return new Summer(document).sum();
}

class Summer {
  readonly #document: Document;
  readonly #hash = new Hash();
  readonly #queue: number[] = [];
  /** Per slot: its number in order of first meeting, from 1. */
  readonly #ids: Int32Array;
  #idCount = 0;
  /** The children of the objects being summed out of order. */
  readonly #stack: number[] = [];
  #top = 0;

  constructor(document: Document) {
    this.#document = document;
    this.#ids = new Int32Array(document.targets.length);
  }

  sum(): string {
    const hash = this.#hash;
    this.#value(this.#document.root, 0);
    for (const node of this.#queue) this.#value(node, 0);
    for (let round = 0; round < 3; round++) hash.word(hash.b);
    return [hash.a, hash.b].map((lane) => (lane >>> 0).toString(16).padStart(8, "0")).join("");
  }

  /** Most values end here, which is small enough to be inlined in the loops over children. */
  #value(node: number, depth: number): void {
    const document = this.#document;
    const kind = document.kind(node);
    if (kind >= Kind.Int && kind <= Kind.Float) {
      const data = document.data[node];
      this.#hash.number(kind === Kind.Int ? data : document.doubles[data]);
    } else if (kind === Kind.String) this.#hash.text(Word.String, document.text(node));
    else if (kind >= Kind.List && kind <= Kind.Object && depth < MAX_DEPTH) this.#composite(node, kind, depth + 1);
    else this.#other(node, kind, depth);
  }

  #other(node: number, kind: Kind, depth: number): void {
    const document = this.#document;
    const hash = this.#hash;
    if (kind === Kind.Ref) {
      const data = document.data[node];
      if (document.uses[data] === 1) return this.#value(document.targets[data], depth);
      if (this.#ids[data] === 0) {
        this.#ids[data] = ++this.#idCount;
        this.#queue.push(document.targets[data]);
      }
      hash.head(Word.Shared, this.#ids[data]);
    } else if (kind < Kind.List) this.#leaf(node, kind);
    else {
      hash.word(Word.Deep);
      this.#queue.push(node);
    }
  }

  #leaf(node: number, kind: Kind): void {
    const document = this.#document;
    const hash = this.#hash;
    if (kind === Kind.Bool) hash.word(Word.False + document.data[node]);
    else if (kind === Kind.Date) {
      hash.word(Word.Date);
      hash.double(document.number(node));
    } else if (kind === Kind.Block) hash.block(document.block(node));
    else hash.text(WORDS[kind] as Word, kind > Kind.Hole ? document.text(node) : "");
  }

  #composite(node: number, kind: Kind, depth: number): void {
    const document = this.#document;
    const hash = this.#hash;
    const { ends } = document;
    let order: number[] | undefined;
    if (kind === Kind.Object) {
      const shape = document.shape(node);
      const plan = (shape.checksumPlan ??= planOf(shape)) as Plan;
      hash.head(Word.Object, plan.hash.a);
      hash.word(plan.hash.b);
      order = plan.order;
    } else hash.head(WORDS[kind] as Word, document.data[node]);
    if (order === undefined) {
      for (let child = node + 1; child < ends[node]; child = ends[child]) this.#value(child, depth);
      return;
    }
    const base = this.#top;
    for (let child = node + 1; child < ends[node]; child = ends[child]) this.#stack[this.#top++] = child;
    for (let index = 0; index < order.length; index++) this.#value(this.#stack[base + order[index]], depth);
    this.#top = base;
  }
}
