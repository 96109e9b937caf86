// Users store these sums, so nothing here may change a result. The tests pin them.
import { codeAt } from "../core/document/code-at";
import { type Block, bytesOf, littleEndian } from "../core/document/block";
import { type Document, isAbsent, isInt, isNumber, isScalar, Kind, KIND_BITS } from "../core/document/document";
import type { Shape } from "../core/document/shape";
import { isPlain } from "../core/document/tags";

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

const UP = -1;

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

/** A shape's own hash, and for each field, how many others are taken before it. */
interface Plan {
  readonly hash: Hash;
  readonly ranks: number[];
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
  const ranks = wraps ? [0] : order.slice();
  order.forEach((index, rank) => (ranks[index] = rank));
  return { hash, ranks };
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
  /** The nodes still to be summed, next on top, with `UP` below the children of each container. */
  #stack = new Int32Array(16);

  constructor(document: Document) {
    this.#document = document;
    this.#ids = new Int32Array(document.targets.length);
  }

  sum(): string {
    const hash = this.#hash;
    this.#queue.push(this.#document.root);
    for (const node of this.#queue) this.#tree(node);
    for (let round = 0; round < 3; round++) hash.word(hash.b);
    return [hash.a, hash.b].map((lane) => (lane >>> 0).toString(16).padStart(8, "0")).join("");
  }

  /** A loop rather than recursion, since calls would take most of the time. */
  #tree(root: number): void {
    const document = this.#document;
    const { kinds, data, ends, doubles } = document;
    const hash = this.#hash;
    let stack = this.#stack;
    stack[0] = root;
    for (let top = 1, depth = 0; top > 0;) {
      const node = stack[--top];
      if (node === UP) {
        depth--;
        continue;
      }
      const kind: Kind = kinds[node] & KIND_BITS;
      const datum = data[node];
      if (isNumber(kind)) hash.number(kind === Kind.Int ? datum : doubles[datum]);
      else if (kind === Kind.String) hash.text(Word.String, document.text(node));
      else if (isScalar(kind) || kind === Kind.Block) this.#leaf(node, kind);
      else if (kind === Kind.Ref) {
        if (document.uses[datum] === 1) stack[top++] = document.targets[datum];
        else hash.head(Word.Shared, this.#idOf(datum));
      } else if (depth >= MAX_DEPTH) {
        hash.word(Word.Deep);
        this.#queue.push(node);
      } else {
        const ranks = kind === Kind.Object ? this.#object(document.shape(node)) : undefined;
        if (ranks === undefined) hash.head(WORDS[kind] as Word, datum);
        const count = ranks === undefined ? datum : ranks.length;
        if (top + count >= stack.length) stack = this.#grow(top + count);
        stack[top] = UP;
        top += count + 1;
        depth++;
        for (let index = 0, child = node + 1; index < count; index++, child = ends[child])
          stack[top - 1 - (ranks === undefined ? index : ranks[index])] = child;
      }
    }
  }

  #grow(needed: number): Int32Array<ArrayBuffer> {
    const stack = new Int32Array(2 * needed);
    stack.set(this.#stack);
    return (this.#stack = stack);
  }

  /** Sums the head of an object, and returns the ranks of its fields. */
  #object(shape: Shape): number[] {
    const plan = (shape.checksumPlan ??= planOf(shape)) as Plan;
    this.#hash.head(Word.Object, plan.hash.a);
    this.#hash.word(plan.hash.b);
    return plan.ranks;
  }

  #idOf(slot: number): number {
    if (this.#ids[slot] === 0) {
      this.#ids[slot] = ++this.#idCount;
      this.#queue.push(this.#document.targets[slot]);
    }
    return this.#ids[slot];
  }

  #leaf(node: number, kind: Kind): void {
    const document = this.#document;
    const hash = this.#hash;
    if (kind === Kind.Bool) hash.word(Word.False + document.data[node]);
    else if (kind === Kind.Date) {
      hash.word(Word.Date);
      hash.double(document.number(node));
    } else if (kind === Kind.Block) hash.block(document.block(node));
    else hash.text(WORDS[kind] as Word, isAbsent(kind) ? "" : document.text(node));
  }
}
