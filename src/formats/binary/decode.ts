import { type Block, BLOCK_TYPES, blockClass, copyBlock, isBytes, littleEndian } from "../../core/document/block";
import { Document, Kind, KIND_BITS, Mark } from "../../core/document/document";
import { intern, Shape } from "../../core/document/shape";
import { BIGINT_TOO_LARGE, MAX_BIGINT_DIGITS } from "../../core/document/spelling";
import { isBuiltIn, isPlain } from "../../core/document/tags";
import type { Reporter } from "../../core/report/reporter";
import { checkFormatVersion } from "../envelope";
import { nestingLimit } from "../references";
import { ByteReader } from "./byte-reader";
import { CHECKSUM_BYTES, MAGIC, MAX_REUSED_LENGTH, Op, WRAPS } from "./layout";
import { isSealed } from "./seal";

interface Layout {
  /** The node's kind with its marks, and its `data`. */
  readonly kind: number;
  readonly shape: number;
  readonly children: number;
  readonly items: number;
}

const RARE_KINDS: Partial<Record<Op, Kind>> = {
  [Op.Number32]: Kind.Double,
  [Op.Float]: Kind.Float,
  [Op.Date]: Kind.Date,
  [Op.BigInt]: Kind.BigInt,
  [Op.RegExp]: Kind.RegExp,
  [Op.ClassName]: Kind.ClassName,
  [Op.Block]: Kind.Block,
};

export function decodeBinary(bytes: Uint8Array, reporter: Reporter): Document {
  const input = new ByteReader(bytes, bytes.length - CHECKSUM_BYTES, reporter);
  if (input.end <= MAGIC.length || !isSealed(bytes)) {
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
  /** For each container around the innermost open one: how many children it still lacks. */
  readonly #outer: number[] = [];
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

    this.#tree();
    for (let slot = 0; slot < document.targets.length; slot++) {
      const node = (document.targets[slot] = document.length);
      this.#tree();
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
    if (name?.startsWith("js:") && isBuiltIn(name) && !isPlain(name)) this.#unknown();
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

  /** Reads one value and all that it holds. One loop is faster than recursion, and takes no stack. */
  #tree(): void {
    const document = this.#document;
    const input = this.#input;
    const outer = this.#outer;
    let { kinds, data: nodeData, ends, length } = document;
    let depth = 0;
    let parent = 0;
    let left = 1;
    let marks: number = Mark.Untyped;
    while (left > 0) {
      const op: Op = input.byte();
      let kind: number;
      let data: number;
      let children = 0;
      if (op < Op.ShortObject) {
        kind = Kind.Int | marks;
        data = op;
      } else if (op < Op.ShortImpliedList || op === Op.Object) {
        const layout = this.#layouts[op === Op.Object ? input.varint() : op - Op.ShortObject] ?? input.outside();
        ({ kind, shape: data, children } = layout);
        this.#count(layout.items);
      } else if (op < Op.Null) {
        kind = op < Op.ShortList ? Kind.List | Mark.Implied : Kind.List;
        this.#count((data = children = op & 15));
      } else {
        switch (op) {
          case Op.NextString:
          case Op.NextImpliedString:
            kind = op === Op.NextString ? Kind.String : Kind.String | Mark.Implied;
            data = this.#nextString < this.#stringCount ? this.#nextString++ : input.outside();
            break;
          case Op.String:
          case Op.ImpliedString:
            kind = Kind.String | (op === Op.String ? marks : Mark.Implied);
            data = this.#string();
            break;
          case Op.Positive:
          case Op.Negative:
            kind = Kind.Int | marks;
            data = input.index(2 ** 31) ^ (op === Op.Negative ? -1 : 0);
            break;
          case Op.Number64:
            kind = Kind.Double | marks;
            data = document.storeDouble(input.view.getFloat64(input.skip(8), true));
            break;
          case Op.NewRef:
          case Op.Ref:
            kind = Kind.Ref;
            data = op === Op.Ref ? input.index(document.targets.length) : document.addSlot();
            document.uses[data]++;
            break;
          case Op.Null:
          case Op.Undefined:
          case Op.Hole:
            kind = op - Op.Null;
            data = 0;
            break;
          case Op.False:
          case Op.True:
            kind = Kind.Bool | marks;
            data = op - Op.False;
            break;
          case Op.List:
          case Op.Set:
          case Op.Map:
            kind = (Kind.List + op - Op.List) | marks;
            this.#count((data = children = input.count()));
            break;
          case Op.Marks:
          case Op.TypeName:
            marks = this.#prefix(op, marks, length);
            continue;
          default:
            kind = op === Op.Text ? Kind.Text | Mark.Implied : (RARE_KINDS[op] ?? this.#unknown()) | marks;
            data = this.#rareData(op);
        }
      }

      if (length === kinds.length) {
        document.reserve(length * 2 + 16);
        ({ kinds, data: nodeData, ends } = document);
      }
      const node = length++;
      kinds[node] = kind;
      nodeData[node] = data;
      marks = Mark.Untyped;
      left--;
      if (children > 0) {
        if (depth > this.#maxNesting) this.#tooDeep();
        // Until a container is complete, its end holds the one around it.
        ends[node] = parent;
        outer[depth++] = left;
        parent = node;
        left = children;
      } else ends[node] = length;
      while (left === 0 && depth > 0) {
        const complete = parent;
        parent = ends[complete];
        ends[complete] = length;
        left = outer[--depth];
      }
    }
    document.length = length;
  }

  #rareData(op: Op): number {
    const document = this.#document;
    const input = this.#input;
    if (op === Op.Block) return document.store(this.#block());
    if (op === Op.Number32 || op === Op.Float) return document.storeDouble(input.view.getFloat32(input.skip(4), true));
    if (op === Op.Date) {
      const time = input.view.getFloat64(input.skip(8), true);
      if (!Object.is(new Date(time).getTime(), time)) input.damaged("a date is out of range");
      return document.storeDouble(time);
    }
    const index = this.#string();
    if (op === Op.BigInt) {
      const digits = document.values[index] as string;
      if (digits.length > MAX_BIGINT_DIGITS + 1)
        input.reporter.fatal("too-large", BIGINT_TOO_LARGE.message, input.context);
      if (!/^-?\d+$/.test(digits)) input.damaged("a bigint is not a number");
    }
    return index;
  }

  /** Reads what qualifies the next value, and gives that value's marks. */
  #prefix(op: Op, marks: number, node: number): number {
    const input = this.#input;
    if (op === Op.TypeName) this.#document.setTypeName(node, this.#name());
    else marks = input.byte();
    // At most a type name and then marks.
    const next: Op = input.bytes[input.position];
    if (marks & KIND_BITS || next === Op.TypeName || next === op) input.damaged("a prefix makes no sense");
    return marks;
  }

  /** The checksum has held, so a later release wrote this on purpose. */
  #unknown(): never {
    const { reporter, context } = this.#input;
    const message = "The save holds a kind of value that this release lacks. Open it with a newer release.";
    return reporter.fatal("newer-version", message, context);
  }

  #tooDeep(): never {
    const { reporter, context } = this.#input;
    return reporter.exceeded("maxDepth", reporter.maxDepth + 1, context);
  }

  #string(): number {
    const index = this.#input.index(Math.min(this.#stringCount, this.#nextString + 1));
    if (index === this.#nextString) this.#nextString++;
    else if ((this.#document.values[index] as string).length > MAX_REUSED_LENGTH)
      this.#input.damaged("a long string is used twice");
    return index;
  }

  #count(items: number): void {
    const input = this.#input;
    if ((this.#items += items) > input.reporter.maxItems)
      input.reporter.exceeded("maxItems", this.#items, input.context);
  }

  #block(): Block {
    const input = this.#input;
    const type = [...BLOCK_TYPES.keys()][input.varint()] ?? this.#unknown();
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
    return copyBlock(type, bytes);
  }
}
