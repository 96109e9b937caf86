// What a tracker knows of one object of its state.
import type { Shape } from "../core/document/shape";
import { Form } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import { type Declared, TypeKind, UNTYPED } from "../core/model/type";
import { type Key, NO_PLACE, Trail } from "../core/report/trail";
import { type Modifiers, UNSHARED } from "../core/walk/modifiers";

/** A value as a tracker keeps it: an `Entry`, a `Cell`, an array's `HOLE`, or anything that is not entered, as it is. */
export type Held = unknown;

/** A value in a box that `unwrap` sees through, such as a ref of Vue's. */
export class Cell {
  constructor(
    readonly box: { value: unknown },
    readonly held: Held,
  ) {}
}

/** How a field, or the place of a container, was declared. */
export interface Field {
  readonly type: Declared;
  readonly modifiers: Modifiers;
  /** Which call of `rest` recorded it, counting from 1. */
  readonly rest?: number;
  /** For the text of a `text` object: its own properties at that time. */
  readonly own?: PropertyDescriptorMap;
}

export const UNDECLARED: Field = { type: UNTYPED, modifiers: UNSHARED };

/** The keys of an object that is one value: a date, a regular expression, a text, or `recordAsThis`. */
export const WHOLE: readonly Held[] = [undefined];

/** What one object held at one time. It never changes, so a change may keep it. */
export class Content {
  constructor(
    /** The place that gives a container's items their types. */
    readonly place: Field,
    /** Labels, the keys of a map or plain object, or the items of a set. An array has none, and nor has a block. */
    readonly keys: readonly Held[] | undefined,
    /** One for each key. An array's items, or a block's bytes as one value. */
    readonly values: readonly Held[],
    /** For an instance. A label that a patch brings has no field until `record` has run. */
    readonly fields?: readonly (Field | undefined)[],
    readonly shape?: Shape,
    /** For an array: a number for each item that stays with it when others come and go. By default its index. */
    readonly tags?: readonly number[],
  ) {}
}

export const NOTHING = new Content(UNDECLARED, undefined, []);

export const NO_ID = -1;

/** One object. The entry outlasts its time in the state, so that an object which comes back is known again. */
export class Entry {
  id = NO_ID;
  isLive = false;
  /** As of the last change. */
  content = NOTHING;
  /** One holder, by which it is reached from the root; and how often it is held besides. */
  parent: Entry | undefined = undefined;
  others: Map<Entry, number> | undefined = undefined;
  /** For a container: whether places of different types have held it. Its content has the type of its parent's. */
  hasOtherTypes = false;
  /** What its holder had, and what to change it through so that observers are told. Only `unwrap` makes them differ. */
  met: object;
  view: object;

  constructor(
    public object: object,
    public info: ClassInfo,
  ) {
    this.met = this.view = object;
  }

  get isInstance(): boolean {
    return this.info.form === Form.Instance;
  }

  get holders(): Entry[] {
    return [...(this.parent ? [this.parent] : []), ...(this.others?.keys() ?? [])];
  }

  /** How many places of a holder have it. */
  timesIn(holder: Entry): number {
    return (this.parent === holder ? 1 : 0) + (this.others?.get(holder) ?? 0);
  }
}

export function bare(held: Held): Held {
  return held instanceof Cell ? held.held : held;
}

export function entryIn(held: Held): Entry | undefined {
  const inner = bare(held);
  return inner instanceof Entry ? inner : undefined;
}

export function isSame(a: Held, b: Held): boolean {
  return Object.is(a, b) || (a instanceof Cell && b instanceof Cell && a.box === b.box && Object.is(a.held, b.held));
}

/** The same, whatever boxes they are in. */
export function isAlike(a: Held, b: Held): boolean {
  return Object.is(bare(a), bare(b));
}

/** The instances among some live entries, and those that hold the others through containers alone. */
export function ownersOf(entries: Iterable<Entry>): Entry[] {
  const met = new Set(entries);
  for (const entry of met) if (!entry.isInstance) for (const holder of entry.holders) met.add(holder);
  return [...met].filter(({ isInstance }) => isInstance);
}

export function eachEntry(helds: readonly Held[] | undefined, visit: (entry: Entry) => void): void {
  for (let index = 0; helds !== undefined && index < helds.length; index++) {
    const entry = entryIn(helds[index]);
    if (entry !== undefined) visit(entry);
  }
}

export function eachPart({ keys, values, fields }: Content, visit: (entry: Entry) => void): void {
  if (fields === undefined) eachEntry(keys, visit);
  eachEntry(values, visit);
}

/** The type that a container's items go by: the case of a variant, or a subclass's content. */
export function itemsType(info: ClassInfo, { place: { type }, keys, values }: Content): Declared {
  if (type.kind === TypeKind.Class) return info.declared;
  const { variants } = type;
  return variants?.cases.get(bare(values[keys?.indexOf(variants.tag) ?? -1]) as string) ?? type;
}

/** The type of a container's value, by its index in an array or else its key. */
export function valueType(form: Form, type: Declared, key: Held): Declared {
  if (form === Form.Array) return type.at(key as number) ?? UNTYPED;
  return (form === Form.Plain ? type.member(key as string) : form === Form.Map ? type.item : undefined) ?? UNTYPED;
}

export function keyType(form: Form, type: Declared): Declared {
  return form === Form.Set ? type.item : form === Form.Map ? type.key : UNTYPED;
}

/** Whether a form's keys are values of the state, and not labels. */
export function holdsKeys(form: Form): boolean {
  return form === Form.Set || form === Form.Map;
}

/** The step of a path to the value of a key. */
export function stepOf(key: Held, index: number): Key {
  return key === undefined || typeof key === "string" || typeof key === "number" ? key : index;
}

export type SlotVisitor = (held: Held, type: Declared, modifiers: Modifiers, step: Key, index: number) => Held;

/** Visits each value of a content with its type, and gives a content of what the visitor returns. */
export function mapSlots({ form }: ClassInfo, type: Declared, content: Content, visit: SlotVisitor): Content {
  const { place, fields, shape, tags } = content;
  let { keys, values } = content;
  if (fields !== undefined) {
    values = values.map((held, index) => {
      const { type, modifiers } = fields[index] ?? UNDECLARED;
      return visit(held, type, modifiers, keys?.[index] as Key, index);
    });
  } else if (form >= Form.Array && form <= Form.Plain) {
    const modifiers = place.modifiers.forItems;
    // The index of a key is negative, to tell it from its value's.
    if (holdsKeys(form)) keys = keys?.map((key, index) => visit(key, keyType(form, type), modifiers, index, ~index));
    if (form !== Form.Set) {
      values = values.map((held, index) => {
        const key = keys === undefined ? index : keys[index];
        return visit(held, valueType(form, type, key), modifiers, stepOf(key, index), index);
      });
    }
  }
  return new Content(place, keys, values, fields, shape, tags);
}

export function eachSlot({ info }: Entry, content: Content, visit: SlotVisitor): void {
  mapSlots(info, itemsType(info, content), content, visit);
}

/** The path of a live entry, and then some steps. It searches each holder, so it is only for messages. */
export function pathOf(entry: Entry | undefined, steps: readonly Key[] = []): string {
  const keys = [...steps].reverse();
  for (let child = entry; child?.parent !== undefined; child = child.parent) {
    const { keys: labels, values } = child.parent.content;
    const index = values.findIndex((held) => bare(held) === child);
    if (index < 0) keys.push(labels?.indexOf(child));
    else keys.push(labels ? stepOf(labels[index], index) : index);
  }
  const trail = new Trail();
  return trail.path(keys.reduceRight((place: number, key) => trail.add(place, key), NO_PLACE));
}
