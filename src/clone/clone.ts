import { blockValue, copyBlock, isBytes } from "../document/block";
import { NO_NODE } from "../document/document";
import { NO_FIELDS } from "../document/shape";
import { Form } from "../model/built-ins";
import { fitsDeeply, fitsPrimitive, misfit, wrongType } from "../model/check";
import type { ClassInfo } from "../model/class-table";
import { type Declared, TypeKind, UNTYPED } from "../model/type";
import type { Key } from "../report/trail";
import { describe } from "../report/wording";
import { kindOfInitial } from "../restore/infer";
import { KEEP } from "../walk/field-recorder";
import { keptOf, linked, setKept } from "../walk/kept";
import { type Modifiers, SHARED } from "../walk/modifiers";
import { Reading, setOwn } from "../walk/reading";
import type { Settings } from "../walk/settings";
import { AS_THIS_ALONE, entryKey } from "../walk/walk";
import { KeptCopier } from "./kept-copier";

/** A shared object's copy, and the first place that held it. */
interface Shared {
  /** `KEEP` until the copy exists. */
  copy: unknown;
  readonly type: Declared;
  readonly place: number;
}

/** Sees each copied instance beside its original, and returns a problem to report there, if any. */
export type CopyCheck = (original: object, copy: object, info: ClassInfo) => string | undefined;

/** Copies a graph with no document in between. */
export function clone(value: unknown, type: unknown, settings: Settings, check?: CopyCheck): unknown {
  return new Clone(settings, check).root(value, type);
}

/**
 * For each instance, the original's `record` puts its values in a frame, and the copy's takes them out.
 * Only shared objects go in a map. Unshared ones are on the trail, and are looked up once at the end.
 */
export class Clone extends Reading<object> {
  readonly #shared = new Map<object, Shared>();
  readonly #check: CopyCheck | undefined;
  /** The fields so far of the original whose `record` is running. */
  #shape = NO_FIELDS;
  #kept: KeptCopier | undefined = undefined;
  #pairs: [object, object, ClassInfo, number][] | undefined = undefined;

  constructor(settings: Settings, check: CopyCheck | undefined) {
    super(settings, "clone");
    this.#check = check;
  }

  root(value: unknown, type: unknown): unknown {
    return this.run(() => {
      this.reading = true;
      this.count(0);
      const copy = this.value(value, this.typeOf(type, SHARED), undefined, undefined, SHARED);
      this.drain();
      this.#checkOwnership();
      this.finish(copy);
      for (const [original, twin, info, place] of this.#pairs ?? []) {
        this.place = place;
        const problem = this.#check?.(original, twin, info);
        if (problem) this.fail("cannot-construct", problem);
      }
      return copy === KEEP ? undefined : copy;
    });
  }

  field(value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    const { frame } = this;
    if (!this.reading) {
      const shape = this.#shape;
      const next = (label === shape.nextLabel && shape.next) || this.extend(shape, label);
      if (next === undefined) return KEEP;
      frame.values[shape.length] = value;
      this.#shape = next;
      return KEEP;
    }
    const declared = this.typeOf(type, modifiers);
    const index = frame.cursor;
    if (index >= frame.limit || frame.labels[index] !== label) return this.seek(value, label, declared, modifiers);
    frame.cursor = index + 1;
    return this.value(frame.values[index], declared, value, label, modifiers);
  }

  self(value: unknown, type: unknown, modifiers: Modifiers): unknown {
    if (this.reading) return this.readSelf(value, this.typeOf(type, modifiers), modifiers);
    if (this.#shape.length || this.#shape.wraps) return this.fail("misuse", AS_THIS_ALONE);
    this.frame.values[0] = value;
    this.#shape = this.#shape.wrapper;
    return KEEP;
  }

  /** Copies a value; `KEEP` if it is refused. */
  value(value: unknown, type: Declared, initial: unknown, key: Key, modifiers: Modifiers): unknown {
    if (typeof value === "object" && value !== null) return this.#object(value, type, initial, key, modifiers);
    if (!fitsPrimitive(type, value, this.classes)) return this.refuse(misfit(type, value, this.classes), key);
    if (type !== UNTYPED || typeof value === typeof initial || value === null || value === undefined) return value;
    const held = typeof value === "function" ? undefined : kindOfInitial(initial);
    const remedy = "A field that holds two kinds of primitive needs t.any.";
    return held ? this.refuse(wrongType(held, describe(value), this.classes, remedy), key) : value;
  }

  protected open(original: object, info: ClassInfo): boolean {
    const own =
      info.prototype === Object.getPrototypeOf(original)
        ? info
        : this.classes.info(Object.getPrototypeOf(original) as object);
    this.reading = false;
    this.#shape = own.shape;
    this.callRecord(original, own);
    this.reading = true;
    this.frame.open(this.#shape);
    this.count(this.#shape.length);
    return true;
  }

  protected take(index: number, type: Declared, initial: unknown, modifiers: Modifiers): unknown {
    return this.value(this.frame.values[index], type, initial, this.frame.labels[index], modifiers);
  }

  protected takeSelf(type: Declared, initial: unknown, modifiers: Modifiers): unknown {
    if (!this.frame.shape.wraps) return this.fail("misuse", AS_THIS_ALONE);
    return this.value(this.frame.values[0], type, initial, undefined, modifiers);
  }

  protected understood(): boolean {
    if (this.frame.shape.wraps) this.fail("misuse", AS_THIS_ALONE);
    return !this.frame.shape.wraps;
  }

  protected keep(copy: object, original: object): void {
    const kept = keptOf(original);
    setKept(copy, kept && (this.#kept ??= new KeptCopier(this)).copy(kept));
  }

  /** An unshared cycle looks like endless nesting. Name it for what it is. */
  protected override tooDeep(): never {
    const { trail } = this;
    const places = new Map<unknown, number>();
    let cycle: [number, number] | undefined;
    for (let place = this.place; place >= 0; place = trail.parents[place]) {
      const later = trail.objects[place] && places.get(trail.objects[place]);
      if (later !== undefined) cycle = [place, later];
      places.set(trail.objects[place], place);
    }
    if (!cycle) return super.tooDeep();
    this.place = cycle[1];
    return this.settings.fatal(
      "repeated-object",
      this.repeated(trail.path(cycle[0]), trail.path(cycle[1])),
      this.context(),
    );
  }

  /** Refuses an object that both a shared and an unshared place hold, as writing does. */
  #checkOwnership(): void {
    const { trail } = this;
    const shared = this.#shared;
    for (let place = 0; place < trail.length; place++) {
      const object = trail.objects[place];
      const other = object === undefined ? undefined : shared.get(object)?.place;
      if (other === undefined || other === place) continue;
      this.place = Math.max(place, other);
      this.fail("repeated-object", this.repeated(trail.path(Math.min(place, other)), trail.path(this.place)));
    }
  }

  #object(value: object, type: Declared, initial: unknown, key: Key, modifiers: Modifiers): unknown {
    const { unwrap } = this.settings;
    if (unwrap !== undefined) value = unwrap(value);
    const info = this.admit(value, type, key);
    if (info === undefined) return KEEP;
    if (info.immutable) return value;
    if (modifiers.shared) return this.#reference(value, info, type, key, modifiers);
    if (linked.objects?.has(value)) return this.#reference(value, info, type, key, SHARED);
    if (info.form !== Form.Instance || info.text !== undefined) {
      return this.#content(
        value,
        info,
        type,
        this.trail.add(this.place, key, info.repeatable ? undefined : value),
        modifiers,
        undefined,
      );
    }
    const place = this.trail.add(this.place, key, value);
    // An initial value that is the original itself, such as a common default, must not be filled.
    const copy = this.instance(value, info.current, initial === value ? undefined : initial, place, modifiers);
    return this.#check === undefined ? copy : this.#watch(value, copy, info, place);
  }

  #watch(original: object, copy: unknown, info: ClassInfo, place: number): unknown {
    if (copy !== KEEP) (this.#pairs ??= []).push([original, copy as object, info, place]);
    return copy;
  }

  #reference(value: object, info: ClassInfo, type: Declared, key: Key, modifiers: Modifiers): unknown {
    const known = this.#shared.get(value);
    if (known !== undefined) {
      if (known.copy === KEEP) return this.notBuilt(this.trail.path(known.place), key, NO_NODE);
      if (info.form === Form.Instance || type === known.type || fitsDeeply(type, value, this.classes))
        return known.copy;
      return this.typesDiffer(known.place, key);
    }
    const place = this.trail.add(this.place, key, value);
    const entry: Shared = { copy: KEEP, type, place };
    this.#shared.set(value, entry);
    if (info.form !== Form.Instance || info.text !== undefined)
      return (entry.copy = this.#content(value, info, type, place, modifiers, entry));
    entry.copy = this.blank(value, info.current, place);
    return this.#check === undefined ? entry.copy : this.#watch(value, entry.copy, info, place);
  }

  /** Copies anything but an instance with fields. */
  #content(
    value: object,
    info: ClassInfo,
    type: Declared,
    place: number,
    modifiers: Modifiers,
    entry: Shared | undefined,
  ): unknown {
    const outer = this.place;
    this.place = place;
    const copy =
      info.form !== Form.Instance && info.form <= Form.Plain
        ? this.#container(value, info, type, modifiers.forItems, entry)
        : this.#leaf(value, info);
    this.place = outer;
    return copy;
  }

  #leaf(value: object, info: ClassInfo): unknown {
    if (info.form === Form.Date) return new Date((value as Date).getTime());
    if (info.form === Form.RegExp) {
      const { source, flags, lastIndex } = value as RegExp;
      return Object.assign(new RegExp(source, flags), { lastIndex });
    }
    if (info.form === Form.Block) {
      if (!isBytes(info.name as string)) this.count((value as Float64Array).length);
      return blockValue(copyBlock(info.name as string, value as ArrayBuffer));
    }
    const text = this.textOf(value, info, undefined);
    return text === KEEP ? KEEP : this.fromText(text, info.current, undefined, NO_NODE);
  }

  #container(value: object, info: ClassInfo, type: Declared, modifiers: Modifiers, entry: Shared | undefined): unknown {
    const { form } = info;
    let copy: object;
    if (form === Form.Array) {
      this.count((value as unknown[]).length);
      copy = new Array<unknown>((value as unknown[]).length);
    } else if (form === Form.Plain) copy = info.prototype === null ? (Object.create(null) as object) : {};
    else copy = form === Form.Set ? new Set() : new Map();

    if (entry === undefined) this.descend();
    else {
      entry.copy = copy;
      if (this.mustQueue) return this.#fillLater(value, copy, form, type, modifiers);
      this.eager++;
    }
    const sound = this.#fill(value, copy, form, type, modifiers);
    if (entry === undefined) this.depth--;
    else this.eager--;
    return sound ? copy : KEEP;
  }

  #fillLater(value: object, copy: object, form: Form, type: Declared, modifiers: Modifiers): object {
    this.later(this.place, () => this.#fill(value, copy, form, type, modifiers));
    return copy;
  }

  /** `false` if the container is a tuple and a part was refused. */
  #fill(value: object, copy: object, form: Form, type: Declared, modifiers: Modifiers): boolean {
    if (form === Form.Array) return this.#fillArray(value as unknown[], copy as unknown[], type, modifiers);
    if (form === Form.Set) this.#fillSet(value as Set<unknown>, copy as Set<unknown>, type, modifiers);
    else if (form === Form.Map)
      this.#fillMap(value as Map<unknown, unknown>, copy as Map<unknown, unknown>, type, modifiers);
    else this.#fillPlain(value as Record<string, unknown>, copy, type, modifiers);
    return true;
  }

  #fillArray(array: unknown[], copy: unknown[], type: Declared, modifiers: Modifiers): boolean {
    const { length } = copy;
    let count = 0;
    for (let index = 0; index < length; index++) {
      const item = array[index];
      const itemType = type.at(index);
      if (item === undefined && itemType.optional && !(index in array)) count++;
      else {
        const twin = this.value(item, itemType, undefined, index, modifiers);
        if (twin !== KEEP) copy[count++] = twin;
      }
    }
    if (count === length) return true;
    copy.length = count;
    return type.kind !== TypeKind.Tuple;
  }

  #fillSet(set: Set<unknown>, copy: Set<unknown>, type: Declared, modifiers: Modifiers): void {
    this.count(set.size);
    let index = 0;
    for (const item of set) {
      const twin = this.value(item, type.item, undefined, index++, modifiers);
      if (twin !== KEEP) copy.add(twin);
    }
  }

  #fillMap(map: Map<unknown, unknown>, copy: Map<unknown, unknown>, type: Declared, modifiers: Modifiers): void {
    const { place } = this;
    this.count(map.size * 3);
    let index = 0;
    for (const [key, item] of map) {
      this.place = this.trail.add(place, index++);
      const keyTwin = this.value(key, type.key, undefined, "key", modifiers);
      if (keyTwin === KEEP) continue;
      const step = entryKey(key, type.key);
      if (step !== undefined) this.place = place;
      const twin = this.value(item, type.item, undefined, step ?? "value", modifiers);
      if (twin !== KEEP) copy.set(keyTwin, twin);
    }
    this.place = place;
  }

  #fillPlain(object: Record<string, unknown>, copy: object, type: Declared, modifiers: Modifiers): void {
    const keys = Object.keys(object);
    this.count(type.kind === TypeKind.Dict ? keys.length * 3 : keys.length);
    for (const key of keys) {
      const twin = this.value(object[key], type.member(key) as Declared, undefined, key, modifiers);
      if (twin !== KEEP) setOwn(copy, key, twin);
    }
  }
}
