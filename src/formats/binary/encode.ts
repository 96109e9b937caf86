import { BLOCK_TYPES, bytesOf, littleEndian } from "../../core/document/block";
import { formatVersionOf } from "../../core/document/class-tags";
import { type Document, hasChildren, isAbsent, isDouble, Kind, KIND_BITS, Mark } from "../../core/document/document";
import { NO_FIELDS, type Shape } from "../../core/document/shape";
import { NOWHERE } from "../../core/report/error";
import type { Reporter } from "../../core/report/reporter";
import { Spare } from "../../core/report/spare";
import { ByteWriter } from "./byte-writer";
import { crc32 } from "./crc32";
import { CHECKSUM_BYTES, MAGIC, MAX_REUSED_LENGTH, Op, WRAPS } from "./layout";

/** The most that one node takes, with its prefixes. */
const NODE_ROOM = 32;

const spare = new Spare<[head: ByteWriter, body: ByteWriter]>();

export function encodeBinary(document: Document, reporter: Reporter): Uint8Array {
  const [head, body] = spare.take() ?? [new ByteWriter(), new ByteWriter()];
  const bytes = new BinaryWriter(document, body).write(head, reporter);
  head.length = body.length = 0;
  spare.give([head, body], head.bytes.length + body.bytes.length);
  return bytes;
}

/** Only a tagged value or a shared container can have a type name. */
function isNameable(kind: Kind, marks: Mark, isRoot: boolean): boolean {
  if (marks & Mark.Tagged) return true;
  return (kind === Kind.Block || hasChildren(kind)) && (isRoot || (kind === Kind.List && marks === Mark.Untyped));
}

class BinaryWriter {
  readonly #document: Document;
  readonly #out: ByteWriter;
  readonly #names = new Map<string, number>();
  readonly #strings: string[] = [];
  readonly #reusable = new Map<string, number>();
  /** Each layout as the numbers that state it, and its index by those numbers and by shape and marks. */
  readonly #layouts: number[][] = [];
  readonly #layoutsByContent = new Map<string, number>();
  readonly #layoutsByShape = new Map<Shape, number[]>();
  /** The last shape with each number of fields, and its layouts. A hit saves a lookup. */
  readonly #recentShapes = new Array<Shape>(16).fill(NO_FIELDS.wrapper);
  readonly #recentLayouts = new Array<number[]>(16);
  readonly #blocks: Uint8Array[] = [];
  /** The root, then the targets of references in the order in which they are first met. */
  readonly #queue: number[] = [];
  /** Per slot: its place in the queue. */
  readonly #ids: number[];
  #formatVersion = 1;

  constructor(document: Document, out: ByteWriter) {
    this.#document = document;
    this.#out = out;
    this.#ids = new Array<number>(document.targets.length).fill(0);
  }

  write(head: ByteWriter, reporter: Reporter): Uint8Array {
    const document = this.#document;
    const body = this.#out;
    // Room that stays unused costs no memory, and outgrown arrays do.
    body.ensure(2 * document.length + 8 * document.doubleCount);
    this.#queue.push(document.root);
    for (const node of this.#queue) this.#tree(node);

    const versions = [...(document.versions ?? [])].map(([name, version]) => [this.#name(name), version]);
    const blockBytes = this.#blocks.reduce((sum, block) => sum + block.length, 0);
    for (const byte of MAGIC) head.byte(byte);
    head.byte(this.#formatVersion);
    head.strings([...this.#names.keys()]);
    head.strings(this.#strings);
    for (const table of [versions, this.#layouts]) {
      head.size(table.length);
      for (const row of table) for (const number of row) head.size(number);
    }
    head.size(blockBytes);

    const length = head.length + blockBytes + body.length;
    if (length + CHECKSUM_BYTES > reporter.maxBytes) reporter.exceeded("maxBytes", length + CHECKSUM_BYTES, NOWHERE);
    const bytes = new Uint8Array(length + CHECKSUM_BYTES);
    let offset = 0;
    for (const part of [head.bytes.subarray(0, head.length), ...this.#blocks, body.bytes.subarray(0, body.length)]) {
      bytes.set(part, offset);
      offset += part.length;
    }
    const view = new DataView(bytes.buffer);
    view.setInt32(length, crc32(bytes, view, length), true);
    return bytes;
  }

  /** The format and the document both put parents before children, so this needs no recursion. */
  #tree(root: number): void {
    const { kinds, data, ends, values, typeNames, targets } = this.#document;
    const out = this.#out;
    for (let node = root, end = ends[root]; node < end; node++) {
      const kind: Kind = kinds[node] & KIND_BITS;
      const marks: Mark = kinds[node] & ~KIND_BITS;
      const datum = data[node];
      out.ensure(NODE_ROOM);
      if (typeNames !== undefined && isNameable(kind, marks, node === root) && typeNames.has(node))
        this.#op(Op.TypeName, this.#name(typeNames.get(node) as string));
      if (kind === Kind.Object) {
        const layout = this.#layout(values[datum] as Shape, marks);
        if (layout < 64) out.byte(Op.ShortObject + layout);
        else this.#op(Op.Object, layout);
      } else if (kind === Kind.Ref) {
        if (this.#ids[datum] > 0) this.#op(Op.Ref, this.#ids[datum] - 1);
        else {
          this.#ids[datum] = this.#queue.push(targets[datum]) - 1;
          out.byte(Op.NewRef);
        }
        node = ends[node] - 1;
      } else if (kind === Kind.String && marks <= Mark.Implied) {
        const known = this.#string(values[datum] as string);
        const implied = marks === Mark.Implied ? 1 : 0;
        if (known < 0) out.byte(Op.NextString + implied);
        else this.#op(Op.String + implied, known);
      } else if (kind === Kind.List && datum < 16 && marks <= Mark.Implied) {
        out.byte((marks === Mark.Implied ? Op.ShortImpliedList : Op.ShortList) + datum);
      } else {
        if (marks !== Mark.Untyped && kind !== Kind.Text) {
          out.byte(Op.Marks);
          out.byte(marks);
        }
        if (kind === Kind.Int) {
          if (datum >= 0 && datum < 128) out.byte(datum);
          else this.#op(datum < 0 ? Op.Negative : Op.Positive, datum < 0 ? ~datum : datum);
        } else if (isDouble(kind)) this.#double(kind, datum);
        else this.#other(node, kind, datum);
      }
    }
  }

  #op(op: Op, operand: number): void {
    this.#out.byte(op);
    this.#out.varint(operand);
  }

  /** It takes the index, since the engine would put a number that is passed on the heap. */
  #double(kind: Kind, index: number): void {
    const out = this.#out;
    const value = this.#document.doubles[index];
    if (kind === Kind.Float || (kind === Kind.Double && Math.fround(value) === value)) {
      out.byte(kind === Kind.Float ? Op.Float : Op.Number32);
      out.view.setFloat32(out.length, value, true);
      out.length += 4;
    } else {
      out.byte(kind === Kind.Date ? Op.Date : Op.Number64);
      out.view.setFloat64(out.length, value, true);
      out.length += 8;
    }
  }

  #other(node: number, kind: Kind, datum: number): void {
    const document = this.#document;
    const out = this.#out;
    if (isAbsent(kind) || kind === Kind.Bool) out.byte(Op.Null + kind + datum);
    else if (kind === Kind.Block) {
      const { type, items } = document.block(node);
      out.byte(Op.Block);
      out.byte([...BLOCK_TYPES.keys()].indexOf(type));
      out.size(items.length);
      this.#blocks.push(littleEndian(bytesOf(items), items.byteLength / items.length));
    } else if (hasChildren(kind)) this.#op(Op.List + kind - Kind.List, datum);
    else {
      if (kind === Kind.ClassName) this.#noteClass(document.text(node));
      const known = this.#string(document.text(node));
      this.#op(
        kind === Kind.String ? Op.String : Op.Text + kind - Kind.Text,
        known < 0 ? this.#strings.length - 1 : known,
      );
    }
  }

  /** The index of a string that is already in the table; or -1, after adding it. */
  #string(text: string): number {
    if (text.length <= MAX_REUSED_LENGTH) {
      const known = this.#reusable.get(text);
      if (known !== undefined) return known;
      // A Map has a maximum size. Past this one, strings are simply stored again.
      if (this.#reusable.size < 1 << 20) this.#reusable.set(text, this.#strings.length);
    }
    this.#strings.push(text);
    return -1;
  }

  #noteClass(name: string | undefined): void {
    this.#formatVersion = Math.max(this.#formatVersion, formatVersionOf(name));
  }

  #name(name: string): number {
    if (!this.#names.has(name)) this.#names.set(name, this.#names.size);
    return this.#names.get(name) as number;
  }

  #layout(shape: Shape, marks: Mark): number {
    const recent = shape.length & 15;
    if (this.#recentShapes[recent] !== shape) {
      if (!this.#layoutsByShape.has(shape)) this.#layoutsByShape.set(shape, [-1, -1, -1, -1, -1, -1, -1, -1]);
      this.#recentShapes[recent] = shape;
      this.#recentLayouts[recent] = this.#layoutsByShape.get(shape) as number[];
    }
    const byMarks = this.#recentLayouts[recent];
    if (byMarks[marks >> 5] < 0) byMarks[marks >> 5] = this.#addLayout(shape, marks);
    return byMarks[marks >> 5];
  }

  /** Equal shapes need not be one object, and the bytes must not depend on that. */
  #addLayout({ name, wraps, labels }: Shape, marks: Mark): number {
    this.#noteClass(name);
    const row = [(marks >> 4) | (wraps ? WRAPS : 0), name === undefined ? 0 : this.#name(name) + 1, labels.length];
    for (const label of labels) row.push(this.#name(label));
    const content = row.join();
    if (!this.#layoutsByContent.has(content)) this.#layoutsByContent.set(content, this.#layouts.push(row) - 1);
    return this.#layoutsByContent.get(content) as number;
  }
}
