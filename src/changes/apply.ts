// Making the change that a patch states.
import { HOLE } from "../core/checkpoint/slots";
import { bytesOf, isDetached, littleEndian } from "../core/document/block";
import { Kind } from "../core/document/document";
import { parseRegExp } from "../core/document/spelling";
import { Form, isContainer } from "../core/model/built-ins";
import type { Declared } from "../core/model/type";
import type { Key } from "../core/report/trail";
import { quote } from "../core/report/wording";
import { commonPrimitive } from "../core/restore/scalars";
import type { Settings } from "../core/walk/settings";
import { Builder, formAt } from "./builder";
import type { Departed, Departure } from "./departed";
import { elementSize } from "./difference";
import { ABSENT, type Edit, edited, finder, gather, Put, Ranges, Splice } from "./edits";
import { enact, within } from "./enact";
import {
  Cell,
  Content,
  eachPart,
  type Entry,
  type Held,
  holdsKeys,
  itemsType,
  keyType,
  pathOf,
  stepOf,
  UNDECLARED,
  valueType,
  WHOLE,
} from "./entry";
import type { Ledger, Move } from "./ledger";
import { Verb } from "./patch/layout";
import type { Patch, SavedEdit } from "./patch/read";
import { Unread } from "./setter";
import { mayFreeze } from "./step";

export function apply(ledger: Ledger, settings: Settings, patch: Patch, departed: Departed): Move {
  const fresh = patch.objects.filter(({ id }) => id >= ledger.nextId).length;
  if (patch.objects.some(({ id }) => id >= ledger.nextId + fresh || ledger.live.has(id)))
    patch.damaged("an object's id is taken, or is not the next");
  const builder = new Builder(patch, ledger, settings);
  const returning = returningIn(patch, settings, departed);
  for (const [slot, [entry]] of returning) builder.reuse(slot, entry);

  const move = builder.run(() =>
    within(settings, () => {
      const reader = new EditReader(patch, settings, builder);
      const edits = new Map<Entry, Edit[]>();
      for (const [id, saved] of patch.edits) {
        const entry = ledger.live.get(id) ?? patch.damaged("it edits an object that the state does not have");
        if (entry.info.immutable) patch.damaged("it edits an immutable object");
        edits.set(entry, reader.edits(entry, saved));
      }
      const refilled = new Map<Entry, Content>();
      for (const [slot, [entry, old]] of returning)
        refilled.set(entry, entry.info.immutable ? old : reader.whole(entry, old, patch.document.targets[slot]));

      return enact(ledger, settings, {
        edits,
        returning: refilled,
        complete() {
          builder.conclude();
          const coming = new Map(builder.contents);
          for (const [entry, { place, keys, values, fields }] of refilled)
            coming.set(entry, new Content(place, keys, values.map(onceRead), fields));
          return { edits: new Map([...edits].map(([entry, list]) => [entry, list.map(editOnceRead)])), coming };
        },
      });
    }),
  );
  ledger.nextId += fresh;
  // Nothing can take this back, so it comes last.
  for (const id of patch.frozen) {
    const entry = ledger.live.get(id);
    if (entry?.others && mayFreeze(entry.info)) freeze(entry.object);
  }
  return move;
}

function freeze(object: object): void {
  try {
    Object.freeze(object);
  } catch {
    // A store's proxy may refuse. The change is made all the same.
  }
}

function onceRead(held: Held): Held {
  return held instanceof Unread ? held.held : held;
}

function editOnceRead(edit: Edit): Edit {
  if (!(edit instanceof Put && edit.after instanceof Unread)) return edit;
  return new Put(edit.key, edit.before, edit.after.held, edit.at, edit.oldField, edit.after.field);
}

/** By slot, the objects of a patch that this tracker has had before, and can fill again. */
function returningIn(patch: Patch, { classes }: Settings, departed: Departed): Map<number, Departure> {
  const { document } = patch;
  const returning = new Map<number, Departure>();
  patch.objects.forEach(({ id }, slot) => {
    const departure = departed.get(id);
    const node = document.targets[slot];
    if (departure === undefined || departure[0].info.form !== formAt(patch, node)) return;
    const { object, info } = departure[0];
    let fits = true;
    if (info.form === Form.Instance) fits = classes.named(document.shape(node).name as string) === classes.of(object);
    else if (info.form === Form.RegExp) fits = String(parseRegExp(document.text(node))) === String(object as RegExp);
    else if (info.form === Form.Block) {
      const { type, items } = document.block(node);
      fits =
        type === info.name &&
        !isDetached(object as ArrayBuffer) &&
        items.byteLength === (object as ArrayBuffer).byteLength;
    }
    if (fits) returning.set(slot, departure);
  });
  // An object that cannot be changed needs all its old parts.
  const entries = new Set([...returning.values()].map(([entry]) => entry));
  for (let size = -1; size !== (size = entries.size);) {
    for (const [slot, [entry, content]] of [...returning].reverse()) {
      if (!entry.info.immutable && !Object.isFrozen(entry.object)) continue;
      eachPart(
        content,
        (part) => part.isLive || entries.has(part) || (returning.delete(slot) && entries.delete(entry)),
      );
    }
  }
  return returning;
}

/** Turns the saved edits of an object into edits of its entry, and refuses any that do not fit it. */
class EditReader {
  constructor(
    private readonly patch: Patch,
    private readonly settings: Settings,
    private readonly builder: Builder,
  ) {}

  edits(entry: Entry, saved: readonly SavedEdit[]): Edit[] {
    const { form } = entry.info;
    if (form === Form.Block) return saved.length === 1 ? [this.#ranges(entry, saved[0])] : this.#misfit();
    return form === Form.Array ? this.#splices(entry, saved) : this.#puts(entry, entry.content, saved);
  }

  /** The content that a patch gives an object which comes back. */
  whole(entry: Entry, old: Content, node: number): Content {
    const { document } = this.patch;
    const { form } = entry.info;
    const { place } = old;
    const children = document.children(node);
    if (form === Form.Block) return new Content(place, undefined, [bytesOf(document.block(node).items)]);
    if (form === Form.Date) return new Content(place, WHOLE, [document.number(node)]);
    if (form === Form.RegExp)
      return new Content(place, WHOLE, [(parseRegExp(document.text(node)) as RegExp).lastIndex]);
    if (form === Form.Array) {
      const type = itemsType(entry.info, old);
      return new Content(
        place,
        undefined,
        children.map((child, at) => this.#item(entry, old, type, child, at)),
      );
    }
    const shape = holdsKeys(form) ? undefined : document.shape(node);
    const find = finder(old.keys ?? [], children.length);
    const pairs = children.map((child, at): Pair => {
      const value = form === Form.Map ? document.ends[child + 1] : child;
      if (shape) return [shape.wraps ? undefined : shape.labels[at], value];
      return [this.#key(entry, old, form === Form.Map ? child + 1 : child, at), value];
    });
    if (new Set(pairs.map(([key]) => key)).size < pairs.length || (entry.info.text && !shape?.wraps)) this.#misfit();
    const type = this.#typeAfter(entry, old, pairs);
    const puts = pairs.map(([key, value], at) => {
      const held = this.#value(entry, old, type, key, value, at, old.values[find(key)]);
      return new Put(key, ABSENT, held, at, undefined, entry.info.text ? undefined : old.fields?.[find(key)]);
    });
    return edited(new Content(place, [], [], old.fields && []), puts);
  }

  #misfit(): never {
    return this.patch.damaged("an edit does not fit its object");
  }

  #ranges(entry: Entry, edit: SavedEdit): Ranges {
    if (edit.verb !== Verb.Bytes) return this.#misfit();
    const { bytes, ranges } = edit;
    const [old, size] = [entry.content.values[0] as Uint8Array, elementSize(entry)];
    const end = ranges.length ? ranges[ranges.length - 2] + ranges[ranges.length - 1] : 0;
    if (end > old.length || [bytes.length, ...ranges].some((number) => number % size !== 0)) this.#misfit();
    const before = gather(old, ranges);
    if (ranges.length > 0 && before.length !== bytes.length) this.#misfit();
    return new Ranges(ranges, before, littleEndian(bytes, size));
  }

  #splices(entry: Entry, saved: readonly SavedEdit[]): Splice[] {
    const { info, content } = entry;
    const type = itemsType(info, content);
    let [end, shift] = [0, 0];
    return saved.map((edit) => {
      if (edit.verb !== Verb.Splice || edit.at < end || (end = edit.at + edit.count) > content.values.length)
        return this.#misfit();
      const { at, count, items } = edit;
      if (count + items.length === 0) this.#misfit();
      const after = items.map((node, index) => {
        const held = this.#item(entry, content, type, node, at + shift + index);
        return count === items.length ? boxed(held, content.values[at + index]) : held;
      });
      shift += items.length - count;
      return new Splice(content, at, count, after);
    });
  }

  #item(entry: Entry, { place }: Content, type: Declared, node: number, index: number): Held {
    const field = { type: valueType(Form.Array, type, index), modifiers: place.modifiers };
    return this.builder.read(node, field, entry, index);
  }

  #puts(entry: Entry, content: Content, saved: readonly SavedEdit[]): Put[] {
    const { keys = [], values, fields } = content;
    const hasParts = entry.info.hasFields || isContainer(entry.info.form);
    const edits = saved.map((edit, at) => {
      if (edit.verb === Verb.Splice || edit.verb === Verb.Bytes || (!hasParts && edit.verb !== Verb.Set))
        return this.#misfit();
      return { edit, key: this.#key(entry, content, edit.key, at) };
    });
    const type = this.#typeAfter(
      entry,
      content,
      edits.flatMap(({ edit, key }): Pair[] => ("value" in edit ? [[key, edit.value]] : [])),
    );
    const find = finder(keys, edits.length);
    const done = new Map<Held, Verb>();
    const puts = edits.map(({ edit, key }) => {
      const [index, earlier] = [find(key), done.get(key)];
      const isFree = earlier === undefined ? index < 0 : earlier === Verb.Remove;
      if (edit.verb === Verb.Set && index < 0 && entry.info.hasFields)
        this.settings.fatal(
          "unread-field",
          `${entry.info.title} has no field ${quote(String(key))}. Use the writer's classes.`,
          { path: pathOf(entry) },
        );
      if (edit.verb === Verb.Add ? !isFree : index < 0 || earlier !== undefined) this.#misfit();
      done.set(key, edit.verb);
      if (edit.verb === Verb.Remove) return new Put(key, values[index], ABSENT, index, fields?.[index]);
      const held = this.#value(entry, content, type, key, edit.value, edit.at, values[index]);
      if (edit.verb === Verb.Add) return new Put(key, ABSENT, held, edit.at);
      return new Put(key, values[index], held, index, fields?.[index], entry.info.text && UNDECLARED);
    });
    // An instance has labels, or else is one value.
    const after = entry.info.hasFields && (done.has(undefined) || keys === WHOLE) ? edited(content, puts).keys : WHOLE;
    return after !== WHOLE && after?.includes(undefined) ? this.#misfit() : puts;
  }

  /** The type of a container's items, once some have other values. They may make it another case of a variant. */
  #typeAfter({ info }: Entry, content: Content, pairs: readonly Pair[]): Declared {
    const { variants } = content.place.type;
    const tag = variants && pairs.find(([key]) => key === variants.tag);
    const chosen = tag && variants.cases.get(commonPrimitive(this.patch.document, tag[1]) as string);
    return chosen ?? itemsType(info, content);
  }

  #key(entry: Entry, content: Content, node: number, index: number): Held {
    const { info } = entry;
    const { document } = this.patch;
    const kind = document.kind(node);
    if (holdsKeys(info.form) && kind !== Kind.Hole) {
      const field = { type: keyType(info.form, itemsType(info, content)), modifiers: content.place.modifiers.forItems };
      const key = this.builder.read(node, field, entry, index);
      return key === 0 ? 0 : key;
    }
    if (kind === Kind.String) return document.text(node);
    return kind === Kind.Undefined && info.form !== Form.Plain ? undefined : this.#misfit();
  }

  #value(entry: Entry, { place }: Content, type: Declared, key: Held, node: number, at: number, before: Held): Held {
    const { builder, patch } = this;
    const { info } = entry;
    if (info.form === Form.Set) return true;
    if (patch.document.kind(node) === Kind.Hole) this.#misfit();
    if (info.hasFields)
      return new Unread((field, initial) => boxed(builder.read(node, field, entry, key as Key, initial), before));
    if (isContainer(info.form)) {
      const field = { type: valueType(info.form, type, key), modifiers: place.modifiers.forItems };
      return boxed(builder.read(node, field, entry, stepOf(key, at)), before);
    }
    const value = commonPrimitive(patch.document, node);
    if (info.text) return typeof value === "string" ? builder.checkText(value, entry, node) : this.#misfit();
    const isSound =
      typeof value === "number" && (info.form !== Form.Date || Object.is(new Date(value).getTime(), value));
    return isSound ? value : this.#misfit();
  }
}

/** A key, and the node of its value. */
type Pair = readonly [key: Held, node: number];

/** A place that has a box keeps it. */
function boxed(held: Held, before: Held): Held {
  return before instanceof Cell && held !== HOLE ? new Cell(before.box, held) : held;
}
