import { bytesOf } from "../document/block";
import type { Shape } from "../document/shape";
import { setBuiltInText } from "../model/built-in-classes";
import { Form, isContainer, isObject } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import type { Class } from "../model/type";
import { type Context, NOWHERE } from "../report/error";
import type { Key } from "../report/trail";
import { quote } from "../report/wording";
import { assign } from "../walk/assign";
import { contentsOf, putContents, setOwn } from "../walk/contents";
import { type Frame, type Owner, Use } from "../walk/frame";
import { setKept } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import type { Modifiers } from "../walk/modifiers";
import { peek } from "../walk/peek";
import { Settings, Task } from "../walk/settings";
import { Walk } from "../walk/walk";
import { announce, putOwn } from "./own-properties";
import type { Moment, Saved } from "./saved";

/** Puts a moment's state back into its objects. */
export function rewind(moment: Moment, settings: Settings, withAfterRead = true): void {
  keepCompiled(Rewind, () => new Rewind(undefined as never, new Settings({})));
  new Rewind(moment, settings).root(withAfterRead);
}

export class Rewind extends Walk {
  readonly #moment: Moment;
  #current: Saved | undefined = undefined;
  #rests = 0;

  constructor(moment: Moment, settings: Settings) {
    super(settings, "serialize", Task.Checkpoint);
    this.#moment = moment;
  }

  /** Parts go before their owners, as when reading, so that `record` and setters find them complete. */
  root(withAfterRead: boolean): void {
    this.run(() => {
      const { instances, texts, others } = this.#moment;
      const finished = texts.filter((saved) => this.#text(saved, saved.info as ClassInfo));
      for (let index = others.length; index--;) this.#other(others[index]);
      for (let index = instances.length; index--;) {
        const saved = instances[index];
        this.place = saved.place;
        if (!saved.code?.rewind(this as never, saved)) this.#instance(saved, saved.info as ClassInfo);
        if (saved.info?.keepUnknown) setKept(saved.object, saved.more?.kept);
        if ((saved.object as IRecordable).afterRead !== undefined) finished.push(saved);
      }
      for (const saved of withAfterRead ? finished : [])
        this.#observed(saved, () => this.afterRead(saved.object, saved.place));
    });
  }

  override context(key?: Key): Context {
    return this.closed ? NOWHERE : { path: this.#moment.trail.path(this.place, key) };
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
    const value = (this.#current as Saved).values[index];
    if (owner !== undefined && !Object.is(value, initial))
      assign(this, owner, key as PropertyKey, value, initial, label);
    return value;
  }

  override self(owner: Owner, key: PropertyKey): void {
    const [initial, value] = [owner[key], this.#current?.values[0]];
    if (this.frame.shape.wraps && !Object.is(value, initial)) assign(this, owner, key, value, initial, undefined);
  }

  override restKeys(owner: Owner, modifiers: Modifiers): readonly string[] {
    // The keys that writing would add to the saved ones have come since.
    for (const key of super.restKeys(owner, modifiers)) Reflect.deleteProperty(owner, key);
    const keys = this.#current?.more?.rest?.[this.#rests++] ?? [];
    for (const key of keys) if (!Object.hasOwn(owner, key)) setOwn(owner, key, undefined);
    return keys;
  }

  override has(label: string): boolean {
    return this.frame.shape.indexOf(label) >= 0;
  }

  override version(type: Class): number {
    return super.version(type) || this.classes.versionAnywhere(type);
  }

  /** Runs user code on an object itself, which its `#private` fields need, and then tells its observers. */
  #observed(saved: Saved, action: () => void): void {
    const before = saved.view === saved.object ? undefined : Object.getOwnPropertyDescriptors(saved.object);
    action();
    if (before) announce(saved, before);
  }

  #instance(saved: Saved, info: ClassInfo): void {
    const frame = this.frame.inner(info);
    frame.read(saved.shape as Shape);
    this.#current = saved;
    this.#rests = 0;
    this.#observed(saved, () => this.writeFields(saved.object, frame));
    if (!frame.isDone && !frame.shape.wraps) for (const index of frame.unread()) this.#checkUnread(saved, frame, index);
    frame.users--;
  }

  /** A field that only `create` reads cannot be put back. That matters only if it has changed. */
  #checkUnread({ object, values }: Saved, frame: Frame, index: number): void {
    const label = frame.shape.labels[index];
    const [now, again] = [peek(this, object), peek(this, object)].map(
      (seen) => seen.frame.values[seen.frame.shape.indexOf(label)],
    );
    if (frame.more.ignored.includes(label) || Object.is(now, values[index]) || !Object.is(now, again)) return;
    this.warn(
      "unread-field",
      `record does not read ${quote(label)}, so rewind leaves it as it is now. Record it in both modes.`,
      label,
    );
  }

  #other(saved: Saved): void {
    const { object, view, info, values } = saved;
    this.place = saved.place;
    const form = info?.form;
    if (form === undefined) {
      const cell = object as { value: unknown };
      if (!Object.is(cell.value, values[0])) cell.value = values[0];
    } else if (isContainer(form)) {
      // A proxy gives proxies for items, none of which would look unchanged.
      if (view === object || !isSameList(contentsOf(object, form), values)) putContents(view, form, values);
    } else if (form === Form.Date) {
      if (!Object.is((object as Date).getTime(), values[0])) (view as Date).setTime(values[0] as number);
    } else if (form === Form.RegExp) {
      if (!Object.is((object as RegExp).lastIndex, values[0])) (view as RegExp).lastIndex = values[0] as number;
    } else this.#block(object as ArrayBuffer, values[0] as Uint8Array);
  }

  #block(block: ArrayBuffer, bytes: Uint8Array): void {
    const buffer = (ArrayBuffer.isView(block) ? block.buffer : block) as unknown as {
      resizable?: boolean;
      byteLength: number;
      resize(length: number): void;
    };
    if (block.byteLength !== bytes.length && buffer.resizable)
      buffer.resize(buffer.byteLength + bytes.length - block.byteLength);
    if (block.byteLength === bytes.length) bytesOf(block).set(bytes);
    else
      this.fail(
        "unsupported-value",
        "This memory has been transferred or resized since the checkpoint. Transfer a copy instead.",
      );
  }

  /** Gives an object of a `text` class its text again, by the gentlest means that works; `true` if it is to get `afterRead`. */
  #text(saved: Saved, info: ClassInfo): boolean {
    const { object, values, more } = saved;
    this.place = saved.place;
    const isBack = (): boolean => this.textOf(object, info) === values[0];
    if (!isBack()) {
      this.#observed(saved, () => putOwn(object, more?.own ?? {}));
      setBuiltInText(object, values[0] as string, info.name);
      const read = isBack() ? undefined : info.text?.read(values[0] as string);
      if (isObject(read)) this.#observed(saved, () => Object.assign(object, read));
      if (isObject(read) && !isBack()) this.#replace(saved, read);
    }
    return (saved.object as IRecordable).afterRead !== undefined;
  }

  #replace(saved: Saved, read: object): void {
    const { instances, others } = this.#moment;
    for (const { values } of [...instances, ...others]) {
      for (let index = values.indexOf(saved.object); index >= 0; index = values.indexOf(saved.object, index))
        values[index] = read;
    }
    saved.object = saved.view = read;
    saved.more = { own: Object.getOwnPropertyDescriptors(read) };
    const message =
      "This object's text stands for private state that has changed, so a new object takes its place. To keep it, give the class record in place of text.";
    this.warn("unsupported-value", message);
  }
}

function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  let same = a.length === b.length;
  for (let index = 0; same && index < a.length; index++)
    same = Object.is(a[index], b[index]) && index in a === index in b;
  return same;
}
