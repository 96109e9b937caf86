import { blockValue, copyBlock, isBytes } from "../document/block";
import { NO_NODE } from "../document/document";
import { Form, isContainer, isObject, prototypeOf } from "../model/built-ins";
import { fitsPrimitive, isWalked, misfit, narrowed } from "../model/check";
import { BUCKETS, type ClassInfo } from "../model/class-info";
import { kindOf } from "../model/held-kind";
import { type Class, type Declared, isOpen, TypeKind, UNTYPED } from "../model/type";
import { type Key, NO_PLACE } from "../report/trail";
import { contentsOf } from "../walk/contents";
import { type Frame, Mode, type Rest, Use } from "../walk/frame";
import { Task } from "../walk/generated";
import type { Field } from "../walk/initial-instances";
import { KEEP } from "../walk/keep";
import { keptOf, RawValue, setKept } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import { type Modifiers, SHARED } from "../walk/modifiers";
import { exemplarsOf, PENDING, Reading, Shared } from "../walk/reading";
import { copySavedClass } from "../walk/saved-classes";
import { Settings } from "../walk/settings";
import { isPart } from "../walk/spares";
import { AS_THIS_ALONE, fieldAt, fieldType, type Method, repeated } from "../walk/walk";
import { copierOf, startCopy } from "./containers";
import { KeptCopier } from "./kept-copier";
import { type Pair, Pairing } from "./pair";

/** A shared original, and its copy. */
type Twin = Shared<unknown>;

/** Marks the places that the check of ownership need not look up. It is no class's bucket. */
export const UNOWNED = 30;

/** Copies a graph with no document in between. */
export function clone(value: unknown, type: unknown, settings: Settings): unknown {
  keepCompiled(Clone, () => exemplarsOf(new Clone(new Settings({}), undefined)));
  return new Clone(settings, undefined).root(value, type);
}

/**
 * For each instance, the original's `record` puts its values in a frame, and the copy's takes them out.
 * Only shared objects go in a map. Unshared ones are on the trail, and are looked up once at the end.
 */
export class Clone extends Reading<unknown> {
  /** By the bucket of their class. */
  readonly twins = new Array<Map<object, Twin> | undefined>(BUCKETS);
  /** A bit for the bucket of each class that has a shared object. */
  sharedBuckets = 0;
  readonly #pairing: Pairing | undefined;
  #kept: KeptCopier | undefined = undefined;

  /** @param pairs For `verify`: copies as a save and a load would, and lists each object beside its copy. */
  constructor(settings: Settings, pairs: Pair[] | undefined) {
    super(settings, pairs ? "serialize" : "clone", Task.Clone);
    this.spares = true;
    this.#pairing = pairs && new Pairing(pairs, this.trail);
    if (pairs) this.compiler = undefined;
  }

  root(value: unknown, type: unknown): unknown {
    return this.run(() => {
      this.count(0);
      const copy = this.readAll(value, type);
      this.#kept?.finish(() => this.drain());
      this.#checkOwnership();
      if (!this.findsConstants) this.finish(copy);
      this.#pairing?.finish();
      return copy === KEEP ? undefined : copy;
    });
  }

  protected override readRoot(root: unknown, type: Declared): unknown {
    if (!isObject(root) || type !== UNTYPED || this.settings.unwrap || this.settings.external)
      return super.readRoot(root, type);
    const info = this.classOf(root);
    const generally = (): unknown => this.value(root, type, undefined, undefined, SHARED, undefined, info);
    return this.compiler && isContainer(info.form) ? this.compiler.copyRoot(this, info, root, generally) : generally();
  }

  protected start(
    met: unknown,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
    known: ClassInfo | undefined,
  ): unknown {
    const value = this.unwrapped(met);
    if (known === undefined && this.isExternal(value, type)) return met;
    if (!isWalked(value, type)) return this.#primitive(value, type, initial, key);
    if (type.kind === TypeKind.Raw && value instanceof RawValue)
      return (this.#kept ??= new KeptCopier(this)).raw(value, key);
    const info = known ?? this.classOf(value);
    const twin = modifiers.shared ? this.twins[info.bucket]?.get(value) : undefined;
    if (twin !== undefined) return this.#again(value, twin, type, key);
    if (!this.admit(value, info, type, key)) return KEEP;
    if (this.#isAssigned(value, info)) return value;
    if (modifiers.shared) return this.#firstReference(value, info, type, initial, key, modifiers, field);
    const place = this.trail.add(this.place, key, value, info.repeatable ? UNOWNED : info.bucket);
    if (info.hasFields) return this.beginInstance(value, info, initial, place, modifiers, field);
    return this.#content(value, info, type, initial, place, modifiers, field, undefined);
  }

  #primitive(value: unknown, type: Declared, initial: unknown, key: Key): unknown {
    if (!fitsPrimitive(type, value, this.classes)) return this.refuse(misfit(type, value, this.classes), key);
    const isHeld = type.kind === TypeKind.Untyped && initial !== undefined && kindOf(value) !== undefined;
    return isHeld ? this.primitive(value, initial, false, key, NO_NODE) : value;
  }

  /** The entry of a shared original that has been met. */
  twinOf(original: unknown): Twin | undefined {
    return isObject(original) ? this.twins[this.classes.of(original).bucket]?.get(original) : undefined;
  }

  /** Whether an object is its own copy. */
  #isAssigned(value: object, info: ClassInfo): boolean {
    return info.immutable && !(this.#pairing && info.canRecord(value));
  }

  /**
   * The original's version, which after `replace` may be an older one. A class needs no registration
   * here, but one that has a version in another registry must not run its migrations.
   */
  override version(type: Class): number {
    const { frame, classes } = this;
    const own = super.version(type);
    this.noteQuestion();
    const name = classes.registration(type.prototype)?.name;
    const original = frame.reading ? frame.info.chain.find((base) => base.name === name) : undefined;
    return original ? (original.options.version ?? 0) : own || classes.versionAnywhere(type);
  }

  /** @param method The original's `record`, if generated code has looked it up already. */
  open(frame: Frame, method?: Method): void {
    frame.mode = Mode.Collect;
    this.runRecord(this.source, frame, method);
    frame.read(frame.shape);
    this.count(frame.shape.length);
  }

  protected holdsInstance(frame: Frame): boolean {
    return frame.written().some((value) => isPart(this, value));
  }

  protected get source(): object {
    return this.trail.objects[this.place] as object;
  }

  protected sourceAt(frame: Frame, index: number): unknown {
    return frame.values[index];
  }

  protected whole(type: Declared, initial: unknown, modifiers: Modifiers, field: Field | undefined): unknown {
    const { shape, values } = this.frame;
    return shape.wraps
      ? this.value(values[0], type, initial, undefined, modifiers, field)
      : this.fail("misuse", AS_THIS_ALONE);
  }

  protected understood(): boolean {
    if (this.frame.shape.wraps) this.fail("misuse", AS_THIS_ALONE);
    else if (this.frame.rest) this.#checkOverrides(this.frame, this.frame.rest);
    return !this.frame.shape.wraps;
  }

  /** `rest` reads no property that hides an inherited one. But a function there is refused, as it is by `write`. */
  #checkOverrides(frame: Frame, { owner, type, modifiers }: Rest): void {
    for (const index of frame.unread()) {
      const [label, value, wanted] = [frame.shape.labels[index], frame.values[index], fieldType(type, modifiers)];
      if (isObject(value) || !(label in (prototypeOf(owner) ?? {})) || this.isExternal(value, wanted)) continue;
      if (this.#primitive(value, wanted, undefined, label) === KEEP) frame.scatter()[index] = Use.Ignored;
    }
  }

  protected keep(copy: object): void {
    const kept = keptOf(this.source);
    setKept(copy, kept && (this.#kept ??= new KeptCopier(this)).copy(kept));
  }

  protected override complete(copy: object, info: ClassInfo): boolean {
    const isSound = super.complete(copy, info);
    if (isSound) this.#pairing?.add(this.place, copy, this.frame.info, this.frame);
    return isSound;
  }

  protected override metConstant(key: Key): void {
    if (this.#pairing && typeof key === "string") this.frame.more.commonDefaults.push(key);
  }

  protected isWaiting(source: unknown): boolean {
    const values = new Set([source]);
    for (const met of values) {
      const value = this.unwrapped(met);
      if (!isObject(value) || this.isExternal(value, UNTYPED)) continue;
      const twin = this.twinOf(value);
      if (twin?.value === KEEP) return true;
      const { form } = this.classes.of(value);
      if (!twin && isContainer(form)) for (const item of contentsOf(value, form)) values.add(item);
    }
    return false;
  }

  /** An unshared cycle looks like endless nesting. Name it for what it is. */
  override tooDeep(): never {
    const { trail } = this;
    const places = new Map<unknown, number>();
    let cycle: [number, number] | undefined;
    for (let place = this.place; place !== NO_PLACE; place = trail.parents[place]) {
      const later = trail.objects[place] && places.get(trail.objects[place]);
      if (later !== undefined) cycle = [place, later];
      places.set(trail.objects[place], place);
    }
    if (!cycle) return super.tooDeep();
    this.place = cycle[1];
    return this.settings.fatal("repeated-object", this.#repeated(cycle[0]), this.context());
  }

  /** Refuses an object that both a shared and an unshared place hold, as writing does. A frozen one is a value. */
  #checkOwnership(): void {
    const { trail, sharedBuckets, twins } = this;
    const { marks, objects, length } = trail;
    for (let place = 0; place < length; place++) {
      if ((sharedBuckets & (1 << marks[place])) === 0) continue;
      const other = twins[marks[place]]?.get(objects[place] as object)?.place;
      if (other === undefined || Object.isFrozen(objects[place])) continue;
      this.place = Math.max(place, other);
      this.fail("repeated-object", this.#repeated(Math.min(place, other)));
    }
  }

  /** The message for the object at the current place, which an earlier one holds too. */
  #repeated(first: number): string {
    const { trail, place } = this;
    const shared = this.twinOf(trail.objects[place])?.place;
    const fields = [first, place].map((each) => each !== shared && fieldAt(this, each));
    return repeated(trail.path(first), trail.path(place), fields);
  }

  #firstReference(
    value: object,
    info: ClassInfo,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
  ): unknown {
    const twin = this.share(value, info, type, key);
    const copy = info.hasFields
      ? this.blank(twin)
      : this.#content(value, info, type, initial, twin.place, modifiers, field, twin);
    return copy === PENDING ? copy : (twin.value = copy);
  }

  /** Enters a shared object at its first place. */
  share(value: object, info: ClassInfo, type: Declared, key: Key): Twin {
    const twin = new Shared<unknown>(value, info, type, this.trail.add(this.place, key, value, UNOWNED));
    this.sharedBuckets |= 1 << info.bucket;
    (this.twins[info.bucket] ??= new Map()).set(value, twin);
    return twin;
  }

  #again(value: object, twin: Twin, type: Declared, key: Key): unknown {
    if (twin.value === KEEP) return this.notBuilt(this.trail.path(twin.place), key, NO_NODE);
    if (!isOpen(type) && type !== twin.type) {
      if (!this.admit(value, twin.info, type, key)) return KEEP;
      if (!this.fitsAgain(type, value)) return this.typesDiffer(twin.place, key);
    }
    if (isContainer(twin.info.form)) this.noteReuse(twin.value);
    return twin.value;
  }

  /** Copies anything but an instance with fields. */
  #content(
    value: object,
    info: ClassInfo,
    type: Declared,
    initial: unknown,
    place: number,
    modifiers: Modifiers,
    field: Field | undefined,
    twin: Twin | undefined,
  ): unknown {
    const { form } = info;
    const { place: outer, trail } = this;
    const declaredAs = type.kind === TypeKind.Class ? this.classes.info(type.class.prototype) : undefined;
    if (isContainer(form)) {
      const subclass =
        form === Form.Plain ? undefined : this.subclassFor(initial, form, declaredAs, trail.keys[place], field);
      this.place = place;
      const plain = startCopy(this, value, info);
      const container = subclass ?? plain;
      this.place = outer;
      copySavedClass(value, container);
      this.#pairing?.add(place, container, info);
      const filling = {
        source: value,
        type: narrowed(type, value, info),
        form,
        initial,
        isLive: false,
        modifiers,
        plain,
        container,
        fill: copierOf(form),
      };
      return this.beginContainer(filling, place, twin);
    }
    if (form === Form.Block) this.checkMemory(initial, trail.keys[place], NO_NODE);
    if (form !== Form.Date) this.place = place;
    const copy =
      form === Form.Date
        ? this.dateFor((value as Date).getTime(), initial, declaredAs, trail.keys[place])
        : this.#leaf(value, info);
    this.place = outer;
    if (copy !== KEEP) this.#pairing?.add(place, copy as object, info);
    return copy;
  }

  #leaf(value: object, info: ClassInfo): unknown {
    if (info.form === Form.RegExp) {
      const { source, flags, lastIndex } = value as RegExp;
      return Object.assign(new RegExp(source, flags), { lastIndex });
    }
    if (info.form === Form.Block) {
      if (!isBytes(info.name as string)) this.count((value as Float64Array).length);
      return copySavedClass(value, blockValue(copyBlock(info.name as string, value as ArrayBuffer)));
    }
    const text = this.textOf(value, info);
    return text === KEEP ? KEEP : this.fromText(text, info.current, undefined, NO_NODE);
  }
}
