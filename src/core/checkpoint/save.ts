import { Form, isContainer, isObject } from "../model/built-ins";
import { fitsPlainly, fitsPrimitive, isWalked, misfit, narrowed } from "../model/check";
import { BUCKETS, type ClassInfo } from "../model/class-info";
import { type Declared, TypeKind, UNTYPED } from "../model/type";
import { type Context, NOWHERE } from "../report/error";
import { type Key, NO_PLACE } from "../report/trail";
import type { Shape } from "../document/shape";
import { contentsOf } from "../walk/contents";
import type { Owner } from "../walk/frame";
import { Task } from "../walk/generated";
import { KEEP } from "../walk/keep";
import { keptOf, RawValue } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import { type Modifiers, UNSHARED } from "../walk/modifiers";
import { entryKey, itemsIn } from "../walk/paths";
import { select, Step } from "../walk/rest";
import { Settings } from "../walk/settings";
import { fieldType, type Method, Walk } from "../walk/walk";
import { Moment } from "./moment";
import { HOLE, type Slots } from "./slots";

/** Generated code that notes the fields of the instance at the current place, and returns their labels. */
export type SaveFields = (walk: object, object: object) => Shape;

/** Past this many objects, only a sample of the unshared ones is looked up. */
const SMALL_STATE = 1024;
const SAMPLE = 16;

/**
 * Notes what each object that a value leads to holds now. The caller must `keep` or `release` the result.
 *
 * @param whole Whether to take values of any type, and to note unrecorded properties too.
 */
export function saveMoment(value: unknown, type: unknown, settings: Settings, whole = false): Moment {
  keepCompiled(Save, () => new Save(new Moment(), new Settings({}), false));
  const moment = Moment.take();
  try {
    new Save(moment, settings, whole).root(value, type);
  } catch (error) {
    moment.release(false);
    throw error;
  }
  return moment;
}

/** Nothing is copied, so any object may be in many places. The moment's places are the queue, and take no stack. */
export class Save extends Walk {
  readonly moment: Moment;
  readonly values: Slots;
  readonly #whole: boolean;
  /** By the bucket of their class. */
  readonly #seen = new Array<Set<object> | undefined>(BUCKETS);
  #looksUpAll: boolean;

  constructor(moment: Moment, settings: Settings, whole: boolean) {
    super(settings, "serialize", Task.Save);
    this.moment = moment;
    this.values = moment.values;
    this.#whole = whole;
    this.#looksUpAll = settings.unwrap !== undefined;
  }

  root(value: unknown, type: unknown): void {
    this.run(() => {
      const { trail, infos, shapes, rests } = this.moment;
      this.meet(value, fieldType(type, UNSHARED), undefined, true);
      for (let place = 0; place < trail.length; place++) {
        const info = infos[place];
        const object = trail.objects[place] as object;
        this.place = place;
        trail.marks[place] = this.values.length;
        rests[place] = undefined;
        shapes[place] = info?.hasFields ? this.#instance(object, info) : void this.#other(object, info);
      }
    });
  }

  override context(key?: Key): Context {
    return this.closed ? NOWHERE : { path: this.moment.trail.path(this.place, key) };
  }

  override field(value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    this.#take(value, this.extended(label), label, type, modifiers);
    return value;
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    this.#take(owner[key], this.wrapped(), undefined, type, modifiers);
  }

  /** An instance's fields lie past the length of `values` until its `record` has returned. */
  #take(value: unknown, shape: Shape | undefined, label: Key, type: unknown, modifiers: Modifiers): void {
    const { frame, values } = this;
    if (!shape || !this.meet(this.#viewOf(value), fieldType(type, modifiers), label, modifiers.shared)) return;
    const slot = values.length + frame.shape.length;
    values.reserve(slot + 1);
    values.set(slot, value);
    frame.shape = shape;
  }

  override restKeys(owner: Owner): readonly string[] {
    const selection = select(this.frame, owner, Step.Write, 0);
    const { rests } = this.moment;
    if (!this.closed) rests[this.place] = rests[this.place] ? [...(rests[this.place] ?? []), selection] : [selection];
    return selection.keys;
  }

  /**
   * Checks a value, and queues it if it is a new object; `false` if it is refused.
   *
   * @param known Its class, if generated code has looked it up already.
   */
  meet(view: unknown, declared: Declared, key: Key, shared: boolean, known?: ClassInfo): boolean {
    const type = this.#whole && declared.kind !== TypeKind.Enum ? UNTYPED : declared;
    const value = this.unwrapped(view);
    if (known === undefined && this.isExternal(value, type)) return true;
    if (this.isCell(view)) return this.#cell(view, type, key);
    if (!isWalked(value, type)) return this.#whole || this.#primitive(value, type, key);
    const info = known ?? this.classOf(value);
    if (info.type === RawValue) return true;
    if (!this.admit(value, info, type, key)) return this.#whole;
    const hasParts = info.hasFields || isContainer(info.form);
    if (info.immutable) return true;
    const isNew = this.enter(
      value,
      info,
      info.hasFields ? type : narrowed(type, value, info),
      key,
      shared || !hasParts,
    );
    if (isNew && view !== value) this.moment.note(this.moment.trail.length - 1, { view: view as object });
    return true;
  }

  /** Queues an object that fits its type, and says whether it is new. */
  enter(object: object, info: ClassInfo, type: Declared, key: Key, shared: boolean): boolean {
    const isNew = this.#isNew(object, info, shared);
    if (isNew) this.#add(this.place, key, object, info, type, shared);
    return isNew;
  }

  #primitive(value: unknown, type: Declared, key: Key): boolean {
    return fitsPrimitive(type, value, this.classes) || !this.refuse(misfit(type, value, this.classes), key);
  }

  #add(parent: number, key: Key, object?: object, info?: ClassInfo, type?: Declared, shared = false): number {
    const { moment } = this;
    const place = moment.trail.add(parent, key, object);
    moment.infos[place] = info;
    moment.types[place] = type;
    moment.shared[place] = shared;
    return place;
  }

  /**
   * Looking every object up would take a third of the time, and noting an unshared one twice does no harm. Only a cycle
   * or many repeats would, and those soon show in a sample. From then on every object is looked up.
   */
  #isNew(object: object, info: ClassInfo, isShared: boolean): boolean {
    const { trail, infos } = this.moment;
    if (!isShared && !this.#looksUpAll && trail.length > SMALL_STATE && trail.length % SAMPLE !== 0) return true;
    if (this.#see(object, info)) return true;
    if (!isShared && !this.#looksUpAll) {
      this.#looksUpAll = true;
      for (let place = 0; place < trail.length; place++) this.#see(trail.objects[place] as object, infos[place]);
    }
    return false;
  }

  #see(object: object, info: ClassInfo | undefined): boolean {
    const seen = (this.#seen[info?.bucket ?? 0] ??= new Set());
    return seen.size !== seen.add(object).size;
  }

  #cell(cell: { value: unknown }, type: Declared, key: Key): boolean {
    if (this.#see(cell, undefined)) this.moment.note(this.#add(this.place, key, cell), { isCell: true });
    return this.meet(cell.value, type, key, true);
  }

  #instance(object: object, info: ClassInfo): Shape {
    const { moment, place, values } = this;
    if (this.#whole) moment.note(place, { own: Object.getOwnPropertyDescriptors(object) });
    const kept = info.keepUnknown ? keptOf(object) : undefined;
    if (kept) moment.note(place, { kept });
    const fields = this.codeOf<SaveFields>(info)?.fields;
    const shape = fields === undefined ? this.byRecord(object, info) : fields(this, object);
    this.count(shape.length);
    values.length += shape.wraps ? 1 : shape.length;
    return shape;
  }

  /** @param method The object's `record`, if generated code has looked it up already. */
  byRecord(object: object, info: ClassInfo, method?: Method): Shape {
    const frame = this.runRecord(object, this.frame.inner(info, this.codeOf(info)), method);
    frame.users--;
    return frame.shape;
  }

  /** A part of the current instance, as its proxy gives it. */
  #viewOf(value: unknown): unknown {
    const { moment, place } = this;
    const view = place === NO_PLACE ? undefined : moment.extrasAt(place)?.view;
    if (view === undefined || !isObject(value)) return value;
    const object = moment.objectAt(place) as Owner;
    const key = Object.keys(object).find((each) => object[each] === value);
    return key === undefined ? value : this.#proxyOr(value, (view as Owner)[key]);
  }

  #proxyOr(value: unknown, view: unknown): unknown {
    return this.unwrapped(view) === value ? view : value;
  }

  #other(object: object | undefined, info: ClassInfo | undefined): void {
    const { values } = this;
    if (object === undefined) return;
    if (info === undefined) values.push((object as { value: unknown }).value);
    else if (isContainer(info.form)) this.#container(object, info.form);
    else if (info.form === Form.Date) values.push((object as Date).getTime());
    else if (info.form === Form.RegExp) values.push((object as RegExp).lastIndex);
    else if (info.form === Form.Block) values.pushBytes(object as ArrayBuffer);
    else {
      const text = this.textOf(object, info);
      if (text === KEEP) return;
      values.push(text);
      this.moment.note(this.place, { own: Object.getOwnPropertyDescriptors(object) });
    }
  }

  #container(container: object, form: Form): void {
    const { moment, place, values } = this;
    const type = moment.types[place] as Declared;
    const shared = moment.shared[place];
    const view = moment.viewAt(place);
    const views = view === container ? undefined : contentsOf(view, form);
    const start = values.length;
    if (form === Form.Plain) {
      this.#pushProperties(container as Owner, type);
      for (let slot = start + 1; slot < values.length; slot += 2) {
        const key = values.refs[slot - 1] as string;
        this.#meetItem(start, slot, views, type.member(key) as Declared, key, shared);
      }
    } else if (form === Form.Map) {
      for (const value of contentsOf(container, form)) values.push(value);
      this.count(itemsIn((values.length - start) / 2, type, true));
      for (let slot = start; slot < values.length; slot += 2) {
        const step = this.#meetKey(this.#itemAt(start, slot, views), place, (slot - start) / 2, type, shared);
        this.#meetItem(start, slot + 1, views, type.item, step, shared);
      }
    } else {
      this.#pushItems((form === Form.Set ? contentsOf(container, form) : container) as unknown[]);
      for (let slot = start; slot < values.length; slot++)
        this.#meetItem(start, slot, views, type.at(slot - start), slot - start, shared);
    }
  }

  #pushItems(array: unknown[]): void {
    const { values } = this;
    const { length } = array;
    this.count(length);
    values.reserve(values.length + length);
    for (let index = 0; index < length; index++) {
      const item = array[index];
      values.set(values.length++, item === undefined && !(index in array) ? HOLE : item);
    }
  }

  /** In such a loop the engine reads a property by its position, whatever the object's layout. */
  #pushProperties(object: Owner, type: Declared): void {
    const { values } = this;
    const start = values.length;
    for (const key in object) {
      if (!Object.prototype.hasOwnProperty.call(object, key)) continue;
      values.reserve(values.length + 2);
      values.refs[values.length++] = key;
      values.set(values.length++, object[key]);
    }
    this.count(itemsIn((values.length - start) / 2, type, false));
  }

  #meetItem(
    start: number,
    slot: number,
    views: unknown[] | undefined,
    type: Declared,
    key: Key,
    shared: boolean,
  ): void {
    if (!this.values.fitsPlainly(slot, type)) this.meet(this.#itemAt(start, slot, views), type, key, shared);
  }

  #itemAt(start: number, slot: number, views: unknown[] | undefined): unknown {
    const item = this.values.at(slot);
    return item === HOLE ? undefined : views ? this.#proxyOr(item, views[slot - start]) : item;
  }

  /** Meets the key of a map's entry, and returns the step to its value from the place that is current then. */
  #meetKey(key: unknown, map: number, index: number, type: Declared, shared: boolean): Key {
    const isPlain = typeof key !== "boolean" && fitsPlainly(type.key, key);
    this.place = isPlain ? map : this.#add(map, index);
    const step = isPlain || this.meet(key, type.key, "key", shared) ? entryKey(key, type.key) : undefined;
    if (step !== undefined) this.place = map;
    return step ?? "value";
  }
}
