import type { Shape } from "../document/shape";
import { setBuiltInText } from "../model/built-in-classes";
import { isObject } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import type { Class } from "../model/type";
import { type Context, type ErrorCode, NOWHERE } from "../report/error";
import { type Key, NO_PLACE } from "../report/trail";
import { quote } from "../report/wording";
import { assign } from "../walk/assign";
import { setOwn } from "../walk/contents";
import { Frame, type Owner, Use } from "../walk/frame";
import { Task } from "../walk/generated";
import type { Keep } from "../walk/keep";
import { keptOf, setKept } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import type { Modifiers } from "../walk/modifiers";
import { peek } from "../walk/peek";
import { isSameList, select, Step } from "../walk/rest";
import { Settings } from "../walk/settings";
import { type Method, Walk } from "../walk/walk";
import { Journal } from "./journal";
import { Moment } from "./moment";
import { announce, putInOrder, putOwn } from "./own-properties";
import { rewindBuiltIn, setProperty } from "./rewind-built-ins";
import type { Slots } from "./slots";

/** Generated code that puts back the fields of the instance at the current place. */
export type RewindFields = (walk: object, object: object, shape: Shape) => void;

/** Puts a moment's state back into its objects. If it throws, they are as they were before. */
export function rewind(moment: Moment, settings: Settings, withAfterRead = true): void {
  keepCompiled(Rewind, () => new Rewind(new Moment(), new Settings({})));
  new Rewind(moment, settings).root(withAfterRead);
}

/** Gives one field that `exchange` records a value, and leaves the others as they are. */
class Exchange extends Walk {
  constructor(
    walk: Walk,
    private readonly label: string,
    private readonly value: unknown,
  ) {
    super(walk.settings.silenced(), walk.intent);
  }

  override field(value: unknown, label: string): unknown {
    return label === this.label ? this.value : value;
  }

  override self(): void {}

  override has(label: string): boolean {
    return this.frame.shape.indexOf(label) >= 0;
  }

  override version(type: Class): number {
    return super.version(type) || this.classes.versionAnywhere(type);
  }
}

export class Rewind extends Walk {
  readonly values: Slots;
  readonly journal = Journal.take();
  /** The first slot of the instance at the current place. */
  start = 0;
  readonly #moment: Moment;
  #rests = 0;

  constructor(moment: Moment, settings: Settings) {
    super(settings, "serialize", Task.Rewind);
    this.#moment = moment;
    this.values = moment.values;
  }

  root(withAfterRead: boolean): void {
    this.run(() => {
      const finished = new Map<object, () => void>();
      const ran: (() => void)[] = [];
      try {
        this.putBack(finished);
        for (const afterRead of withAfterRead && !this.settings.failure ? finished.values() : []) {
          ran.push(afterRead);
          afterRead();
        }
        if (this.settings.failure) throw this.settings.failure;
      } catch (error) {
        this.journal.takeBack();
        // What they have derived is of the state that was taken back.
        for (const afterRead of ran) attempt(afterRead);
        throw error;
      } finally {
        this.journal.release();
      }
    });
  }

  /** Parts go before their owners, as when reading, so that `record` and setters find them complete. */
  protected putBack(finished: Map<object, () => void>): void {
    const moment = this.#moment;
    const { infos, extras, trail } = moment;
    for (const place of extras.keys()) {
      if (infos[place]?.text && moment.endOf(place) > moment.startOf(place)) this.#text(place, finished);
    }
    for (let place = trail.length; place--;) if (infos[place]?.hasFields !== true) this.#other(place);
    for (let place = trail.length; place--;) {
      const info = infos[place];
      if (info?.hasFields !== true) continue;
      this.#instance(place, info);
      if ((moment.objectAt(place) as IRecordable).afterRead !== undefined) this.#finishLater(place, finished);
    }
  }

  #finishLater(place: number, finished: Map<object, () => void>): void {
    const [object, view] = [this.#moment.objectAt(place), this.#moment.viewAt(place)];
    finished.set(object, () => observed(object, view, () => this.afterRead(object, place)));
  }

  override context(key?: Key): Context {
    return this.closed ? NOWHERE : { path: this.#moment.trail.path(this.place, key) };
  }

  override caught(cause: unknown, place: number, code?: ErrorCode, remedy?: string, key?: Key): Keep {
    const object = place > NO_PLACE ? this.#moment.trail.objects[place] : undefined;
    const isLocked = object && (cause as Error | undefined)?.name === "TypeError" && !Object.isExtensible(object);
    if (!isLocked || this.settings.failure) return super.caught(cause, place, code, remedy, key);
    const message =
      "This object has changed since the checkpoint, and is now frozen or sealed, so it cannot be rewound. Freeze a copy instead, or use a snapshot.";
    return this.fail("unsupported-value", message, key);
  }

  override field(
    initial: unknown,
    label: string,
    _type: unknown,
    _modifiers: Modifiers,
    owner?: Owner,
    key?: PropertyKey,
  ): unknown {
    const { frame } = this;
    let index = frame.takeNext(label);
    if (index < 0) {
      if (!this.isLabel(label, false) || (index = frame.shape.indexOf(label)) < 0) return initial;
      frame.scatter()[index] = Use.Read;
    }
    if (this.values.holds(this.start + index, initial)) return initial;
    const value = this.values.at(this.start + index);
    if (owner === undefined) this.noteExchange(label, initial);
    else this.#assign(owner, key as PropertyKey, value, initial, label);
    return value;
  }

  override self(owner: Owner, key: PropertyKey): void {
    const initial = owner[key];
    if (this.frame.shape.wraps && !this.values.holds(this.start, initial))
      this.#assign(owner, key, this.values.at(this.start), initial, undefined);
  }

  #assign(owner: Owner, key: PropertyKey, value: unknown, before: unknown, label: Key): void {
    this.journal.note(owner, key, before);
    assign(this, owner, key, value, before, label);
  }

  /** Call before `exchange` gives a field another value. Only `record` can give it the old one again. */
  noteExchange(label: string, before: unknown): void {
    const { infos, shapes } = this.#moment;
    const [object, info, shape] = [this.#moment.objectAt(this.place), infos[this.place], shapes[this.place]];
    this.journal.onFailure(() => {
      const [side, frame] = [new Exchange(this, label, before), new Frame(info as ClassInfo)];
      frame.read(shape as Shape);
      side.run(() => side.runRecord(object, frame));
    });
  }

  /** The keys that the current instance had when `rest` first looked. */
  get savedKeys(): readonly string[] {
    return this.#moment.rests[this.place]?.[0].own ?? [];
  }

  override restKeys(owner: Owner): readonly string[] {
    const saved = this.#moment.rests[this.place]?.[this.#rests++];
    const now = this.frame.keysOf(owner);
    if (saved === undefined || !isSameList(saved.own, now, now.length)) this.#putKeys(owner, saved?.keys, saved?.own);
    return saved?.keys ?? [];
  }

  #putKeys(owner: Owner, keys: readonly string[] = [], order: readonly string[] = []): void {
    const before = Object.getOwnPropertyDescriptors(owner);
    this.journal.onFailure(() => putOwn(owner, before));
    // The keys that writing would add to the saved ones have come since.
    for (const key of select(this.frame, owner, Step.Write, 0).keys) delete owner[key];
    for (const key of keys) if (!Object.hasOwn(owner, key)) setOwn(owner, key, undefined);
    putInOrder(owner, order);
  }

  override has(label: string): boolean {
    return this.frame.shape.indexOf(label) >= 0;
  }

  override version(type: Class): number {
    return super.version(type) || this.classes.versionAnywhere(type);
  }

  /** Runs what changes an object's own properties, so that its observers are told of it and of its undoing. */
  #change(place: number, action: () => void): void {
    const [object, view] = [this.#moment.objectAt(place), this.#moment.viewAt(place)];
    const before = Object.getOwnPropertyDescriptors(object);
    try {
      observed(object, view, action);
    } finally {
      this.journal.onFailure(() => observed(object, view, () => putOwn(object, before)));
    }
  }

  #instance(place: number, info: ClassInfo): void {
    const moment = this.#moment;
    const object = moment.objectAt(place);
    const shape = moment.shapes[place] as Shape;
    const fields = this.codeOf<RewindFields>(info)?.fields;
    this.place = place;
    this.start = moment.startOf(place);
    if (fields !== undefined) fields(this, object, shape);
    else if (moment.viewAt(place) === object) this.byRecord(object, info, shape);
    else this.#observe(object, info, shape);
    if (info.keepUnknown) this.#putKept(object);
  }

  #observe(object: object, info: ClassInfo, shape: Shape): void {
    this.#change(this.place, () => this.byRecord(object, info, shape));
  }

  #putKept(object: object): void {
    const before = keptOf(object);
    this.journal.onFailure(() => setKept(object, before));
    setKept(object, this.#moment.extrasAt(this.place)?.kept);
  }

  /** @param method The object's `record`, if generated code has looked it up already. */
  byRecord(object: object, info: ClassInfo, shape: Shape, method?: Method): void {
    const frame = this.frame.inner(info, this.codeOf(info));
    frame.read(shape);
    this.#rests = 0;
    this.runRecord(object, frame, method);
    if (!frame.isDone && !shape.wraps) for (const index of frame.unread()) this.#checkUnread(object, frame, index);
    frame.users--;
  }

  /** A field that only `create` reads cannot be put back. That matters only if it has changed. */
  #checkUnread(object: object, frame: Frame, index: number): void {
    const label = frame.shape.labels[index];
    const [now, again] = [peek(this, object), peek(this, object)].map(
      (seen) => seen.frame.values[seen.frame.shape.indexOf(label)],
    );
    if (frame.ignores(label) || this.values.holds(this.start + index, now) || !Object.is(now, again)) return;
    const message = `record does not read ${quote(label)}, so rewind leaves it as it is now. Record it in both modes.`;
    this.warn("unread-field", message, label);
  }

  #other(place: number): void {
    const moment = this.#moment;
    const info = moment.infos[place];
    let isSound = true;
    this.place = place;
    try {
      if (info !== undefined)
        isSound = info.text !== undefined || rewindBuiltIn(moment, place, info.form, this.journal);
      else if (moment.extrasAt(place)?.isCell)
        setProperty(moment.objectAt(place) as Owner, "value", this.values, moment.startOf(place), this.journal);
    } catch (error) {
      this.caught(error, place);
    }
    if (isSound) return;
    const message = "This memory has been transferred or resized since the checkpoint. Transfer a copy instead.";
    this.fail("unsupported-value", message);
  }

  /** Gives an object of a `text` class its text again, by the gentlest means that works. */
  #text(place: number, finished: Map<object, () => void>): void {
    const moment = this.#moment;
    const [object, info] = [moment.objectAt(place), moment.infos[place] as ClassInfo];
    const text = this.values.at(moment.startOf(place)) as string;
    const isBack = (): boolean => this.textOf(object, info) === text;
    this.place = place;
    if (!isBack()) {
      this.#change(place, () => putOwn(object, moment.extrasAt(place)?.own ?? {}));
      const before = this.textOf(object, info) as string;
      this.journal.onFailure(() => setBuiltInText(object, before, info.name));
      setBuiltInText(object, text, info.name);
      const read = isBack() ? undefined : info.text?.read(text);
      if (isObject(read)) this.#change(place, () => Object.assign(object, read));
      if (isObject(read) && !isBack()) this.#replace(place, read);
    }
    if ((moment.objectAt(place) as IRecordable).afterRead !== undefined) this.#finishLater(place, finished);
  }

  #replace(place: number, read: object): void {
    const moment = this.#moment;
    const { refs } = this.values;
    const object = moment.objectAt(place);
    for (let slot = refs.indexOf(object); slot >= 0; slot = refs.indexOf(object, slot)) refs[slot] = read;
    moment.trail.objects[place] = read;
    moment.extras.set(place, { own: Object.getOwnPropertyDescriptors(read) });
    const message =
      "This object's text stands for private state that has changed, so a new object takes its place. To keep it, give the class record in place of text.";
    this.warn("unsupported-value", message);
  }
}

/** Runs user code on an object itself, which its `#private` fields need, and then tells the observers of its proxy. */
function observed(object: object, view: object, action: () => void): void {
  const before = view === object ? undefined : Object.getOwnPropertyDescriptors(object);
  action();
  if (before) announce(object, view, before);
}

function attempt(action: () => void): void {
  try {
    action();
  } catch {
    // The call has an error to report already.
  }
}
