// Writing patches and states. It reads entries and edits alone, so no `record` runs and the objects may have changed since.
import { shapeOf } from "../../core/capture/containers";
import { writePrimitive } from "../../core/capture/scalars";
import { HOLE } from "../../core/checkpoint/slots";
import { copyBlock, littleEndian } from "../../core/document/block";
import { Document, Kind, Mark } from "../../core/document/document";
import { ENTRY, Shape } from "../../core/document/shape";
import { spellRegExp } from "../../core/document/spelling";
import { Form, isContainer, isObject } from "../../core/model/built-ins";
import { unregistered, unsupported } from "../../core/model/check";
import type { ClassInfo } from "../../core/model/class-info";
import type { Registration } from "../../core/model/registrations";
import { type Class, type Declared, TypeKind, UNTYPED } from "../../core/model/type";
import { Problem } from "../../core/report/error";
import type { Key } from "../../core/report/trail";
import { describe, quote } from "../../core/report/wording";
import { keptOf, RawValue } from "../../core/walk/kept";
import { SHARED } from "../../core/walk/modifiers";
import type { Settings } from "../../core/walk/settings";
import { guarded } from "../../formats/guarded";
import { elementSize } from "../difference";
import { ABSENT, type Edit, heldsOf, Put, Splice } from "../edits";
import {
  bare,
  type Content,
  Entry,
  entryIn,
  type Field,
  type Held,
  holdsKeys,
  itemsType,
  keyType,
  pathOf,
  stepOf,
  valueType,
  WHOLE,
} from "../entry";
import type { Ledger } from "../ledger";
import { scan } from "../scan";
import { type Head, isFrozen, type Step } from "../step";
import { writeKept, writeRaw } from "./embedded";
import { encodeFrame, PATCH_VERSION, Sign, Verb } from "./layout";

export function writePatch(ledger: Ledger, step: Step): Uint8Array {
  const { from, to, edits, added } = step;
  const writer = new Writer(ledger, (entry) => added.get(entry), new Set(step.frozen));
  const given = [...edits.values()].flatMap((list) => heldsOf(list, "after"));
  return writer.frame(Sign.Patch, to, from.writer === to.writer ? null : from.writer, given, () => {
    let last = 0;
    for (const [entry, list] of edits) {
      writer.number(entry.id - last);
      last = entry.id;
      for (const edit of list) writer.edit(entry, step.types.get(entry) ?? UNTYPED, edit);
    }
  });
}

export function writeState(ledger: Ledger, head: Head): Uint8Array {
  const frozen = new Set([...ledger.live.values()].filter(isFrozen));
  // The next patch may still have to change these.
  for (const entry of scan(frozen, ledger.options)) frozen.delete(entry);
  const writer = new Writer(ledger, ({ content }) => content, frozen);
  return writer.frame(Sign.State, head, ledger.nextId, [ledger.root], () => writer.value(ledger.root, UNTYPED));
}

class Writer {
  readonly #document = Document.take();
  readonly #settings: Settings;
  /** The objects that are written whole, in the order in which a reader meets them. */
  readonly #slots = new Map<Entry, number>();
  readonly #shapes = new Map<readonly Held[], Shape>();
  #owner: Entry | undefined = undefined;

  /** @param contentOf `undefined` for an object that the reader has. */
  constructor(
    private readonly ledger: Ledger,
    private readonly contentOf: (entry: Entry) => Content | undefined,
    private readonly frozen: ReadonlySet<Entry>,
  ) {
    this.#settings = ledger.settings();
  }

  /** @param given The values that `body` writes, in its order. */
  frame(
    sign: Sign,
    { number, writer }: Head,
    more: number | null,
    given: readonly Held[],
    body: () => void,
  ): Uint8Array {
    const [document, settings] = [this.#document, this.#settings];
    return guarded(settings, () => {
      this.#assignSlots(given);
      this.#list(Kind.List, () => {
        for (const value of [PATCH_VERSION, number, writer, more]) this.value(value, UNTYPED);
        this.#list(Kind.List, () => this.#ids());
        body();
      });
      for (const [entry, slot] of this.#slots) {
        document.targets[slot] = document.length;
        this.#object(entry, this.contentOf(entry) as Content);
      }
      if (this.#slots.size) this.#noteVersions(this.ledger.asked);
      const bytes = encodeFrame(document, sign, settings);
      document.release();
      return bytes;
    });
  }

  /** It also holds unshared nesting to the limit that a reader has. */
  #assignSlots(given: readonly Held[]): void {
    const [slots, settings] = [this.#slots, this.#settings];
    const depths: number[] = [];
    const meet = (held: Held, depth: number, { modifiers: { shared } }: Field): void => {
      const entry = entryIn(held);
      if (entry === undefined || slots.has(entry) || !this.contentOf(entry)) return;
      const { hasFields, form } = entry.info;
      if (shared) depth = hasFields ? 1 : depth;
      else if (hasFields || isContainer(form)) depth++;
      if (depth > settings.maxDepth)
        settings.exceeded("maxDepth", depth, { path: pathOf(entry) }, ", or link long chains through shared() fields");
      slots.set(entry, this.#document.addSlot());
      depths.push(depth);
    };
    for (const held of given) meet(held, 0, { type: UNTYPED, modifiers: SHARED });
    for (const [entry, slot] of slots) {
      const { keys, values, fields, place } = this.contentOf(entry) as Content;
      const hasKeys = holdsKeys(entry.info.form);
      for (let index = 0; index < values.length; index++) {
        if (hasKeys) meet(keys?.[index], depths[slot], place);
        meet(values[index], depths[slot], fields?.[index] ?? place);
      }
    }
  }

  #ids(): void {
    let last = 0;
    for (const entry of this.#slots.keys()) {
      this.number(entry.id - last);
      last = entry.id;
      if (this.frozen.has(entry)) this.value(true, UNTYPED);
      const kept = entry.info.keepUnknown ? keptOf(entry.object) : undefined;
      if (kept) this.#bytes(writeKept(kept, this.#settings));
    }
  }

  number(value: number): void {
    this.#document.addNumber(value, Mark.Untyped);
  }

  #bytes(items: Uint8Array): void {
    this.#document.add(Kind.Block, this.#document.store({ type: "Uint8Array", items }));
  }

  #list(kind: Kind, items: () => void): void {
    const document = this.#document;
    const node = document.add(kind, 0);
    items();
    let count = 0;
    for (let child = node + 1; child < document.length; child = document.ends[child]) count++;
    document.close(node, count);
  }

  edit(entry: Entry, type: Declared, edit: Edit): void {
    const { form } = entry.info;
    const list = (verb: Verb, numbers: number[], items: () => void): void =>
      this.#list(Kind.List, () => {
        for (const number of [verb, ...numbers]) this.number(number);
        items();
      });
    this.#owner = entry;
    if (edit instanceof Splice) {
      const { at, before, after } = edit;
      list(Verb.Splice, [at, before.length], () =>
        after.forEach((held, index) => this.value(held, valueType(form, type, at + index), at + index)),
      );
    } else if (edit instanceof Put) {
      const { key, before, after, at, field } = edit;
      const pair = (): void => {
        this.value(key, keyType(form, type), at);
        if (after !== ABSENT) this.value(after, field?.type ?? valueType(form, type, key), stepOf(key, at));
      };
      if (after === ABSENT) list(Verb.Remove, [], pair);
      else if (before === ABSENT) list(Verb.Add, [at], pair);
      else if (typeof key === "string") pair();
      else list(Verb.Set, [], pair);
    } else {
      const { ranges, after } = edit;
      list(Verb.Bytes, [], () => {
        this.#bytes(littleEndian(after, elementSize(entry)));
        ranges.forEach((n, index) => this.number(index % 2 || !index ? n : n - ranges[index - 2] - ranges[index - 1]));
      });
    }
  }

  value(held: Held, type: Declared, step?: Key): void {
    const document = this.#document;
    const value = bare(held);
    if (value instanceof Entry) {
      const slot = this.#slots.get(value);
      if (slot !== undefined) return void document.addRef(slot);
      this.#list(Kind.List, () => {
        this.number(value.id);
        if (this.frozen.has(value)) this.value(true, UNTYPED);
      });
    } else if (value === HOLE) document.add(Kind.Hole, 0);
    else if (type.kind === TypeKind.Enum) {
      if (value !== null && value !== undefined && !type.enum.accepts(value))
        this.#refuse(new Problem("wrong-type", `${describe(value)} has left its table. Write the patch sooner.`), step);
      writePrimitive(document, value, type);
    } else if (value instanceof RawValue) this.#bytes(writeRaw(value, this.#settings));
    else if (isObject(value) || typeof value === "function" || typeof value === "symbol") this.#leaf(value, step);
    else writePrimitive(document, value, UNTYPED);
  }

  #leaf(value: object | symbol, step: Key): void {
    const { classes, external } = this.#settings;
    const prototype = typeof value === "function" ? ((value as Class).prototype as object | undefined) : undefined;
    const info = prototype && classes.info(prototype);
    if (info?.form === Form.Instance && info.name !== undefined)
      return void this.#document.add(Kind.ClassName, this.#document.store(info.name));
    if (typeof value !== "symbol" && external?.(value)) {
      const message = `This holds ${describe(value)}, which is external, so a patch cannot carry it. Name it in a table with t.enum(TABLE), or leave the field out.`;
      this.#refuse(new Problem("unsupported-value", message), step);
    }
    this.#refuse(info ? unregistered(info) : unsupported(value), step);
  }

  #refuse({ code, message }: Problem, step?: Key): never {
    return this.#settings.fatal(code, message, { path: pathOf(this.#owner, [step]) });
  }

  #object(entry: Entry, content: Content): void {
    const document = this.#document;
    // The class may have been registered since.
    const info = this.#settings.classes.of(entry.object);
    const { form } = entry.info;
    const { keys = [], values, fields } = content;
    const type = itemsType(info, content);
    const valueAt = (index: number): void => {
      const key = form === Form.Array ? index : keys[index];
      this.value(values[index], fields?.[index]?.type ?? valueType(form, type, key), stepOf(key, index));
    };
    this.#owner = entry;
    if (form === Form.Array) this.#list(Kind.List, () => values.forEach((_, index) => valueAt(index)));
    else if (form === Form.Set) this.#list(Kind.Set, () => keys.forEach((key, at) => this.value(key, type.item, at)));
    else if (form === Form.Map) {
      this.#list(Kind.Map, () =>
        keys.forEach((key, index) => {
          const node = document.add(Kind.Object | Mark.Implied, 0);
          this.value(key, type.key, index);
          valueAt(index);
          document.close(node, document.storeShape(ENTRY));
        }),
      );
    } else if (form === Form.Date) document.add(Kind.Date, document.storeDouble(values[0] as number));
    else if (form === Form.RegExp) {
      const { source, flags } = entry.object as RegExp;
      const copy = Object.assign(new RegExp(source, flags), { lastIndex: values[0] });
      document.add(Kind.RegExp, document.store(spellRegExp(copy)));
    } else if (form === Form.Block)
      document.add(Kind.Block, document.store(copyBlock(info.name as string, values[0] as Uint8Array)));
    else {
      const node = document.add(Kind.Object, 0);
      const shape = this.#shapeOf(info, keys);
      for (let index = 0; index < values.length; index++) valueAt(index);
      document.close(node, document.storeShape(shape));
    }
  }

  #shapeOf(info: ClassInfo, keys: readonly Held[]): Shape {
    if (info.name === undefined) this.#refuse(unregistered(info));
    if (info.versioned.length > 0) this.#noteVersions(info.versioned);
    if (keys === WHOLE) return info.shape.wrapper;
    if (info.form === Form.Plain) return shapeOf(info, keys as string[]);
    let shape = this.#shapes.get(keys);
    if (shape === undefined || shape.name !== info.name)
      this.#shapes.set(keys, (shape = Shape.of(info.name, keys as string[], true)));
    return shape;
  }

  #noteVersions(registrations: Iterable<Registration>): void {
    for (const { name, options } of registrations) {
      const [versions, version] = [(this.#document.versions ??= new Map<string, number>()), options.version ?? 0];
      const message = `Instances of ${quote(name)} have two versions, and a patch can state one. Clone the state, which migrates them, and track the clone.`;
      if ((versions.get(name) ?? version) !== version) this.#refuse(new Problem("version-conflict", message));
      versions.set(name, version);
    }
  }
}
