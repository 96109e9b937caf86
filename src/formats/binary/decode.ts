import { BLOCK_TYPES, blockClass, copyBlock, isBytes, littleEndian } from "../../document/block";
import { Document, Kind, KIND_BITS, Mark } from "../../document/document";
import { intern, Shape } from "../../document/shape";
import { BIGINT_TOO_LARGE, MAX_BIGINT_DIGITS } from "../../document/spelling";
import { isBuiltIn, isPlain } from "../../document/tags";
import type { Reporter } from "../../report/reporter";
import { checkFormatVersion } from "../envelope";
import { nestingLimit } from "../references";
import { ByteReader } from "./byte-reader";
import { crc32 } from "./crc32";
import { CHECKSUM_BYTES, MAGIC, MAX_REUSED_LENGTH, Op, WRAPS } from "./layout";

interface Layout {
  /** The node's kind with its marks, and its `data`. */
  readonly kind: number;
  readonly shape: number;
  readonly children: number;
  readonly items: number;
}

export function decodeBinary(bytes: Uint8Array, reporter: Reporter): Document {
  const input = new ByteReader(bytes, bytes.length - CHECKSUM_BYTES, reporter);
  if (input.end <= MAGIC.length || crc32(bytes, input.view, input.end) !== input.view.getInt32(input.end, true)) {
    input.damaged("its checksum does not match, so it was cut short or changed");
  }
  if (MAGIC.some((byte) => input.byte() !== byte)) input.damaged("it does not start as a save does");
  checkFormatVersion(String(input.byte()), input.context, reporter);
  return new BinaryReader(input).read();
}

class BinaryReader {
  readonly #document = Document.take();
  readonly #input: ByteReader;
  readonly #names: string[] = [];
  readonly #layouts: Layout[] = [];
  readonly #maxNesting: number;
  #stringCount = 0;
  #nextString = 0;
  /** The part of the block section that is still to be handed out. */
  #blockStart = 0;
  #blockEnd = 0;
  #items = 1;

  constructor(input: ByteReader) {
    this.#input = input;
    this.#maxNesting = nestingLimit(input.reporter);
  }

  read(): Document {
    const document = this.#document;
    const input = this.#input;
    document.source = input.reporter.source;
    input.strings(this.#names);
    this.#stringCount = document.valueCount = input.strings(document.values);
    for (let left = input.count(); left > 0; left--)
      (document.versions ??= new Map()).set(this.#name(), input.varint());
    for (let left = input.count(); left > 0; left--) this.#layouts.push(this.#layout());
    this.#blockStart = input.skip(input.varint());
    this.#blockEnd = input.position;
    // A node takes at least a byte. Room that stays unused costs no memory, and outgrown arrays do.
    document.reserve(Math.min((input.end - input.position) >> 1, input.reporter.maxItems));

    this.#value(0, Mark.Untyped);
    for (let slot = 0; slot < document.targets.length; slot++) {
      const node = (document.targets[slot] = document.length);
      this.#value(0, Mark.Untyped);
      if (document.kind(node) === Kind.Ref) input.damaged("a reference leads to another");
    }
    if (input.position < input.end || this.#blockStart < this.#blockEnd)
      input.damaged("it holds bytes that nothing uses");
    return document;
  }

  #name(): string {
    return this.#names[this.#input.index(this.#names.length)];
  }

  #layout(): Layout {
    const input = this.#input;
    const flags = input.index(16);
    const nameIndex = input.index(this.#names.length + 1);
    const name = nameIndex ? intern(this.#names[nameIndex - 1]) : undefined;
    const labels: string[] = [];
    for (let left = input.count(); left > 0; left--) labels.push(intern(this.#name()));
    const wraps = (flags & WRAPS) !== 0;
    if ((wraps && labels.length) || (name !== undefined && isBuiltIn(name) && (wraps || !isPlain(name))))
      input.damaged("a layout makes no sense");
    const shape = this.#document.storeShape(wraps ? new Shape(name).wrapper : Shape.of(name, labels));
    return {
      kind: Kind.Object | ((flags & ~WRAPS) << 4),
      shape,
      children: wraps ? 1 : labels.length,
      items: labels.length,
    };
  }

  #value(depth: number, marks: number): void {
    const document = this.#document;
    const input = this.#input;
    const op: Op = input.byte();
    if (op < Op.ShortObject) return void document.add(Kind.Int | marks, op);
    if (op < Op.ShortImpliedList) return this.#object(op - Op.ShortObject, depth);
    if (op < Op.Null)
      return this.#children(op < Op.ShortList ? Kind.List | Mark.Implied : Kind.List, op & 15, op & 15, op & 15, depth);
    switch (op) {
      case Op.NextString:
      case Op.NextImpliedString:
        if (this.#nextString >= this.#stringCount) input.damaged("it points outside a table");
        return void document.add(op === Op.NextString ? Kind.String : Kind.String | Mark.Implied, this.#nextString++);
      case Op.String:
        return void document.add(Kind.String | marks, this.#string());
      case Op.ImpliedString:
        return void document.add(Kind.String | Mark.Implied, this.#string());
      case Op.Positive:
        return void document.add(Kind.Int | marks, input.index(2 ** 31));
      case Op.Negative:
        return void document.add(Kind.Int | marks, ~input.index(2 ** 31));
      case Op.Number32:
      case Op.Float:
        return void document.add(
          (op === Op.Float ? Kind.Float : Kind.Double) | marks,
          document.storeDouble(input.view.getFloat32(input.skip(4), true)),
        );
      case Op.Number64:
        return void document.add(Kind.Double | marks, document.storeDouble(input.view.getFloat64(input.skip(8), true)));
      case Op.NewRef:
        return void document.addRef(document.addSlot());
      case Op.Ref:
        return void document.addRef(input.index(document.targets.length));
      case Op.Null:
      case Op.Undefined:
      case Op.Hole:
        return void document.add(op - Op.Null, 0);
      case Op.False:
      case Op.True:
        return void document.add(Kind.Bool | marks, op - Op.False);
      default:
        return this.#rare(op, depth, marks);
    }
  }

  #rare(op: Op, depth: number, marks: number): void {
    const document = this.#document;
    const input = this.#input;
    switch (op) {
      case Op.Object:
        return this.#object(input.varint(), depth);
      case Op.List:
      case Op.Set:
      case Op.Map: {
        const count = input.count();
        return this.#children((Kind.List + op - Op.List) | marks, count, count, count, depth);
      }
      case Op.Date: {
        const time = input.view.getFloat64(input.skip(8), true);
        if (!Object.is(new Date(time).getTime(), time)) input.damaged("a date is out of range");
        return void document.add(Kind.Date | marks, document.storeDouble(time));
      }
      case Op.Text:
        return void document.add(Kind.Text | Mark.Implied, this.#string());
      case Op.BigInt:
      case Op.RegExp:
      case Op.ClassName: {
        const node = document.add((Kind.Text + op - Op.Text) | marks, this.#string());
        if (op !== Op.BigInt) return;
        if (document.text(node).length > MAX_BIGINT_DIGITS + 1)
          input.reporter.fatal("too-large", BIGINT_TOO_LARGE.message, input.context);
        if (!/^-?\d+$/.test(document.text(node))) input.damaged("a bigint is not a number");
        return;
      }
      case Op.Block:
        return this.#block(marks);
      case Op.Marks:
      case Op.TypeName: {
        if (op === Op.TypeName) document.setTypeName(document.length, this.#name());
        else marks = input.byte();
        // At most a type name and then marks, so that prefixes cannot fill the stack.
        const next: Op = input.bytes[input.position];
        if (marks & KIND_BITS || next === Op.TypeName || next === op) input.damaged("a prefix makes no sense");
        return this.#value(depth, marks);
      }
      default:
        input.damaged("a value is of no known kind");
    }
  }

  #string(): number {
    const index = this.#input.index(Math.min(this.#stringCount, this.#nextString + 1));
    if (index === this.#nextString) this.#nextString++;
    else if ((this.#document.values[index] as string).length > MAX_REUSED_LENGTH)
      this.#input.damaged("a long string is used twice");
    return index;
  }

  #object(index: number, depth: number): void {
    if (index >= this.#layouts.length) this.#input.damaged("it points outside a table");
    const layout = this.#layouts[index];
    this.#children(layout.kind, layout.shape, layout.children, layout.items, depth);
  }

  #children(kind: number, data: number, count: number, items: number, depth: number): void {
    const document = this.#document;
    this.#count(items);
    if (depth > this.#maxNesting) {
      const { reporter, context } = this.#input;
      reporter.exceeded("maxDepth", reporter.maxDepth + 1, context);
    }
    const node = document.add(kind, data);
    for (let left = count; left > 0; left--) this.#value(depth + 1, Mark.Untyped);
    document.ends[node] = document.length;
  }

  #count(items: number): void {
    const input = this.#input;
    if ((this.#items += items) > input.reporter.maxItems)
      input.reporter.exceeded("maxItems", this.#items, input.context);
  }

  #block(marks: number): void {
    const input = this.#input;
    const type = [...BLOCK_TYPES.keys()][input.index(BLOCK_TYPES.size)];
    const length = input.varint();
    const Items = blockClass(type);
    if (!Items)
      return input.reporter.fatal("unsupported-value", `This engine has no ${type}. Use a newer one.`, input.context);
    if (!isBytes(type)) this.#count(length);
    const start = this.#blockStart;
    this.#blockStart += length * Items.BYTES_PER_ELEMENT;
    if (this.#blockStart > this.#blockEnd)
      input.damaged(`it claims ${length} elements, past the limit of what it holds`);
    const bytes = littleEndian(input.bytes.subarray(start, this.#blockStart), Items.BYTES_PER_ELEMENT);
    this.#document.add(Kind.Block | marks, this.#document.store(copyBlock(type, bytes)));
  }
}
