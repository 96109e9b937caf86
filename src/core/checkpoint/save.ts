import { bytesOf } from "../document/block";
import { Form, isContainer, isObject } from "../model/built-ins";
import { fitsPrimitive, isWalked, misfit, narrowed } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import { type Declared, isOpen, TypeKind, UNTYPED } from "../model/type";
import type { Key } from "../report/trail";
import { contentsOf } from "../walk/contents";
import type { Owner } from "../walk/frame";
import { KEEP } from "../walk/keep";
import { keptOf, RawValue } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import { type Modifiers, UNSHARED } from "../walk/modifiers";
import { entryKey, itemsIn } from "../walk/paths";
import { Settings, Task } from "../walk/settings";
import { fieldType, Walk } from "../walk/walk";
import type { CheckpointCode, Moment, Saved } from "./saved";

/**
 * Notes what each object that a value leads to holds now.
 *
 * @param whole Whether to take values of any type, and to note unrecorded properties too.
 */
export function saveMoment(value: unknown, type: unknown, settings: Settings, whole = false): Moment {
  keepCompiled(Save, () => new Save(new Settings({}), false));
  return new Save(settings, whole).root(value, type);
}

/** Nothing is copied, so any object may be in many places, and all wait in one queue. */
export class Save extends Walk {
  readonly #whole: boolean;
  readonly #seen = new Set<object>();
  readonly #instances: Saved[] = [];
  readonly #texts: Saved[] = [];
  readonly #others: Saved[] = [];
  /** The instances and containers whose parts are still to be met, each followed by its type. */
  readonly #queue: unknown[] = [];
  #current: Saved | undefined = undefined;

  constructor(settings: Settings, whole: boolean) {
    super(settings, "serialize", Task.Checkpoint);
    this.#whole = whole;
  }

  root(value: unknown, type: unknown): Moment {
    return this.run(() => {
      const queue = this.#queue;
      this.meet(value, fieldType(type, UNSHARED), undefined);
      for (let index = 0; index < queue.length; index += 2) {
        const saved = queue[index] as Saved;
        const info = saved.info as ClassInfo;
        this.place = saved.place;
        if (info.hasFields) this.#instance(saved, info);
        else this.#items(saved, info, queue[index + 1] as Declared);
      }
      return { instances: this.#instances, texts: this.#texts, others: this.#others, trail: this.trail.copy() };
    });
  }

  override field(value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    const shape = this.extended(label);
    if (shape && this.meet(this.#viewOf(value), fieldType(type, modifiers), label)) this.collect(value, shape);
    return value;
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    const shape = this.wrapped();
    const value = owner[key];
    if (shape && this.meet(this.#viewOf(value), fieldType(type, modifiers), undefined)) this.collect(value, shape);
  }

  override restKeys(owner: Owner, modifiers: Modifiers): readonly string[] {
    const keys = super.restKeys(owner, modifiers);
    if (this.#current) ((this.#current.more ??= {}).rest ??= []).push(keys);
    return keys;
  }

  /** Checks a value, and notes it if it is a new object; `false` if it is refused. */
  meet(view: unknown, declared: Declared, key: Key): boolean {
    const type = this.#whole && declared.kind !== TypeKind.Enum ? UNTYPED : declared;
    const value = this.unwrapped(view);
    if (this.isCell(view)) return this.#cell(view, type, key);
    if (!isWalked(value, type))
      return (
        this.#whole || fitsPrimitive(type, value, this.classes) || !this.refuse(misfit(type, value, this.classes), key)
      );
    if (value instanceof RawValue || (isOpen(type) && this.#seen.has(value))) return true;
    const info = this.admit(value, type, key);
    if (info === undefined) return this.#whole;
    if (info.immutable || this.#seen.size === this.#seen.add(value).size) return true;

    const saved = this.#note(value, view as object, info, key);
    if (info.hasFields) this.#instances.push(saved);
    else if (info.text) this.#text(saved, info);
    else {
      this.#others.push(saved);
      saved.values = isContainer(info.form) ? this.#contents(value, info, type) : [stateOfLeaf(value, info.form)];
    }
    if (info.hasFields) this.#queue.push(saved, type);
    else if (isContainer(info.form)) this.#queue.push(saved, narrowed(type, value, info));
    return true;
  }

  #note(object: object, view: object, info: ClassInfo | undefined, key: Key): Saved {
    return {
      object,
      view,
      info,
      place: this.trail.add(this.place, key),
      values: NOTHING,
      shape: undefined,
      code: undefined,
      more: undefined,
    };
  }

  #cell(cell: { value: unknown }, type: Declared, key: Key): boolean {
    if (this.#seen.size !== this.#seen.add(cell).size)
      this.#others.push({ ...this.#note(cell, cell, undefined, key), values: [cell.value] });
    return this.meet(cell.value, type, key);
  }

  #text(saved: Saved, info: ClassInfo): void {
    const outer = this.place;
    this.place = saved.place;
    const text = this.textOf(saved.object, info);
    this.place = outer;
    if (text !== KEEP)
      this.#texts.push({ ...saved, values: [text], more: { own: Object.getOwnPropertyDescriptors(saved.object) } });
  }

  #contents(container: object, { form }: ClassInfo, type: Declared): unknown[] {
    if (form === Form.Array) this.count((container as unknown[]).length);
    const contents = contentsOf(container, form);
    if (form !== Form.Array)
      this.count(form === Form.Set ? contents.length : itemsIn(contents.length / 2, type, form === Form.Map));
    return contents;
  }

  #instance(saved: Saved, info: ClassInfo): void {
    const { object } = (this.#current = saved);
    if (this.#whole) saved.more = { own: Object.getOwnPropertyDescriptors(object) };
    if (info.keepUnknown) (saved.more ??= {}).kept = keptOf(object);
    const code = this.compiler?.code(this, info, object) as CheckpointCode | undefined;
    if (code?.save(this as never, saved)) saved.code = code;
    else {
      const frame = this.writeFields(object, this.frame.inner(info));
      this.count(frame.shape.length);
      saved.shape = frame.shape;
      saved.values = frame.written();
      frame.users--;
    }
  }

  /** A part of the current instance, as its proxy gives it. */
  #viewOf(value: unknown): unknown {
    const saved = this.#current;
    if (saved === undefined || saved.view === saved.object || !isObject(value)) return value;
    const key = Object.keys(saved.object).find((each) => (saved.object as Owner)[each] === value);
    return key === undefined ? value : this.#proxyOr(value, (saved.view as Owner)[key]);
  }

  #proxyOr(value: unknown, view: unknown): unknown {
    return this.unwrapped(view) === value ? view : value;
  }

  #items({ object, view, values, place }: Saved, { form }: ClassInfo, type: Declared): void {
    const views = view === object ? undefined : contentsOf(view, form);
    const at = (index: number): unknown => (views ? this.#proxyOr(values[index], views[index]) : values[index]);
    if (form === Form.Array || form === Form.Set) {
      for (let index = 0; index < values.length; index++) this.meet(at(index), type.at(index), index);
      return;
    }
    for (let index = 0; index < values.length; index += 2) {
      const key = values[index];
      if (form === Form.Plain) this.meet(at(index + 1), type.member(key as string) as Declared, key as string);
      else {
        this.place = this.trail.add(place, index / 2);
        const step = this.meet(at(index), type.key, "key") ? entryKey(key, type.key) : undefined;
        if (step !== undefined) this.place = place;
        this.meet(at(index + 1), type.item, step ?? "value");
      }
    }
  }
}

const NOTHING: unknown[] = [];

function stateOfLeaf(leaf: object, form: Form): unknown {
  if (form === Form.Date) return (leaf as Date).getTime();
  return form === Form.RegExp ? (leaf as RegExp).lastIndex : bytesOf(leaf as ArrayBuffer).slice();
}
