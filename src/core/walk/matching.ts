import { NO_NODE } from "../document/document";
import { isObject, prototypeOf } from "../model/built-ins";
import { fitsDeeply } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import { type Declared, isSameType } from "../model/type";
import type { Key } from "../report/trail";
import { quote, suggest } from "../report/wording";
import { assign } from "./assign";
import { Building } from "./building";
import { type Extras, type Frame, type Owner, Use } from "./frame";
import { KEEP } from "./keep";
import type { Modifiers } from "./modifiers";
import { AS_THIS_ALONE, fieldType } from "./walk";

/** A field that is gone from its class would otherwise warn once for every object in the save. */
const WARNINGS_PER_FIELD = 20;

/** A suggestion takes time for each label that it compares, so only the first warnings of a call get one. */
const SUGGESTIONS = 200;

/** Past this many nested calls of `create`, shared fields wait, so that a chain through them takes no more stack. */
const EAGER_CREATES = 32;

/**
 * Matches the fields that `record` asks for with the saved ones, by label, and deals with those that are left.
 * `Source` is what a value is read from: a node, or the original.
 */
export abstract class Matching<Source> extends Building {
  #warned: Map<string, number> | undefined = undefined;

  /** Reads a value; `KEEP` if it is refused. */
  abstract value(source: Source, type: Declared, initial: unknown, key: Key, modifiers: Modifiers): unknown;

  /** Completes a shared field's value before it is assigned, since a store or a setter may copy it then. */
  abstract settle(given: unknown, object: object | undefined, label?: string, owner?: Owner, key?: PropertyKey): void;

  /** Queues work behind the shared objects met so far. */
  protected abstract later(task: () => void): void;

  /** The source of the current frame's field, now that its type is known. */
  protected abstract sourceAt(frame: Frame, index: number, type: Declared): Source;

  /** Reads the value that stands for the current frame's whole object. */
  protected abstract whole(type: Declared, initial: unknown, modifiers: Modifiers): unknown;

  /** Whether a shared value is, or its containers hold, an object whose `create` is running. */
  protected abstract isWaiting(source: Source, type: Declared): boolean;

  /** Checks that the source was of a form that `record` could read. Called unless all fields were read in order. */
  protected abstract understood(info: ClassInfo): boolean;

  /** Deals with what `record` left, for a `keepUnknown` class. */
  protected abstract keep(object: object): void;

  /** The node of the current frame's field, for a message. */
  protected nodeAt(_index: number): number {
    return NO_NODE;
  }

  override field(
    initial: unknown,
    label: string,
    type: unknown,
    modifiers: Modifiers,
    owner?: Owner,
    key?: PropertyKey,
  ): unknown {
    const { frame } = this;
    if (!frame.reading) return super.field(initial, label, type, modifiers);
    const wanted = fieldType(type, modifiers);
    const index = this.#isUsual(frame, label)
      ? frame.inOrder++
      : this.#find(initial, label, wanted, modifiers, owner, key);
    if (index < 0) return initial;
    if (isObject(initial)) this.enterField(frame.origin, frame.info.current, owner, key);
    let value = frame.extras === undefined ? KEEP : this.#readEarly(label, wanted);
    if (value === KEEP) {
      const code = this.codeFor(frame.info, index, wanted, modifiers);
      const start = frame.extras === undefined ? initial : this.#unread(label, initial);
      value = this.sourceAt(frame, index, wanted);
      value = code ? code(this, value, start, label) : this.value(value as Source, wanted, start, label, modifiers);
    }
    if (frame.extras !== undefined) this.#noteEarly(label, wanted, value);
    return this.#leaveField(frame, value, initial, label, modifiers, owner, key);
  }

  /** Whether a field is the next in order, and neither `create` nor `unwrap` has a say in it. */
  #isUsual(frame: Frame, label: string): boolean {
    return this.creating === 0 && this.settings.unwrap === undefined && frame.isNext(label);
  }

  /** The position of a field; -1 if it is not to be read now. */
  #find(
    initial: unknown,
    label: string,
    type: Declared,
    modifiers: Modifiers,
    owner: Owner | undefined,
    key: PropertyKey | undefined,
  ): number {
    const { frame } = this;
    if (this.isCell(initial) && this.#intoCell(initial, label, type, modifiers)) return -1;
    let index = frame.takeNext(label);
    if (index < 0 && (index = this.#seek(label, modifiers)) < 0) return -1;
    if (
      modifiers.shared &&
      this.creating > 0 &&
      owner &&
      this.#postpone(this.sourceAt(frame, index, type), type, label, modifiers, owner, key)
    )
      return -1;
    return index;
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    const { frame } = this;
    if (!frame.reading) return super.self(owner, key, type, modifiers);
    const initial = owner[key];
    const wanted = fieldType(type, modifiers);
    if (!this.#mayBeWhole()) return;
    this.enterField(frame.origin, frame.info.current, owner, key);
    let value = this.#readEarly(undefined, wanted);
    if (value === KEEP) value = this.whole(wanted, this.#unread(undefined, initial), modifiers);
    this.#noteEarly(undefined, wanted, value);
    this.#leaveField(frame, value, initial, undefined, modifiers, owner, key);
  }

  /** Reads a field that starts as a cell into that cell, if it may be filled. */
  #intoCell(cell: Owner, label: string, type: unknown, modifiers: Modifiers): boolean {
    this.enterField(this.frame.origin, this.frame.info.current, undefined, undefined);
    if (!this.mayFill(cell, this.classes.of(cell), undefined, label)) return false;
    this.field((cell as Owner).value, label, type, modifiers, cell, "value");
    return true;
  }

  /** Gives a field what was read for it, and returns its value. */
  #leaveField(
    frame: Frame,
    value: unknown,
    initial: unknown,
    label: string | undefined,
    modifiers: Modifiers,
    owner: Owner | undefined,
    key: PropertyKey | undefined,
  ): unknown {
    if (value === KEEP) return initial;
    if (isObject(value)) {
      if (modifiers.shared) this.settle(value, frame.object, label, owner, key);
      if (value !== initial && !Array.isArray(value)) frame.origin.give(value);
    }
    if (owner !== undefined) assign(this, owner, key as PropertyKey, value, initial, label);
    return value;
  }

  #noteEarly(label: string | undefined, type: Declared, value: unknown): void {
    const { extras } = this.frame;
    if (extras?.creating && !isObject(extras.early?.get(label)?.value)) extras.early?.set(label, { type, value });
  }

  /** The object that `create` has read for a field, which `record` gets too under any type that fits; otherwise `KEEP`. */
  #readEarly(label: string | undefined, type: Declared): unknown {
    const before = this.frame.extras?.early?.get(label);
    if (!isObject(before?.value)) return KEEP;
    return isSameType(before.type, type) || fitsDeeply(type, before.value, this.classes) ? before.value : KEEP;
  }

  /** A field's initial value, unless it is an object that `create` has read, which must not be filled again. */
  #unread(label: string | undefined, initial: unknown): unknown {
    const early = this.frame.extras?.early;
    return early !== undefined && isObject(initial) && isObject(early.get(label)?.value) ? undefined : initial;
  }

  /** Puts off a shared field that cannot be read until a `create` has returned. */
  #postpone(
    source: Source,
    type: Declared,
    label: string,
    modifiers: Modifiers,
    owner: Owner,
    key: PropertyKey | undefined,
  ): boolean {
    if (this.creating <= EAGER_CREATES && !this.isWaiting(source, type)) return false;
    const { frame, place } = this;
    frame.users++;
    this.later(() => {
      const initial = owner[key as PropertyKey];
      this.place = place;
      this.enterField(frame.origin, frame.info.current, owner, key);
      const value = this.value(source, type, initial, label, modifiers);
      this.#leaveField(frame, value, initial, label, modifiers, owner, key);
    });
    return true;
  }

  override has(label: string): boolean {
    const { frame } = this;
    this.noteQuestion();
    return frame.reading && frame.shape.indexOf(label) >= 0;
  }

  /** Call when user code asks about the saved object, which shows that a `create` depends on it. */
  protected noteQuestion(): void {
    if (this.frame.extras?.creating) this.frame.extras.asked = true;
  }

  override ignore(label: string): void {
    const { frame } = this;
    super.ignore(label);
    const index = frame.reading ? frame.shape.indexOf(label) : -1;
    if (index >= 0) frame.scatter()[index] ||= Use.Ignored;
  }

  override restKeys(owner: Owner, modifiers: Modifiers): readonly string[] {
    const { frame } = this;
    if (!frame.reading) return super.restKeys(owner, modifiers);
    this.noteQuestion();
    // A saved field that the owner lacks may be one that a later line records, such as a subclass's private one.
    const { creating } = frame.more;
    if (!creating) frame.more.rest ??= { owner, modifiers };
    return this.#unreadKeys(owner, !creating);
  }

  #unreadKeys(owner: Owner, ownOnly: boolean): string[] {
    const { frame } = this;
    const prototype = prototypeOf(owner);
    const uses = frame.scatter();
    return frame.shape.labels.filter((label, index) => {
      if (uses[index] !== Use.Unread || frame.excludes(owner, label) || (prototype && label in prototype)) return false;
      if (Object.prototype.propertyIsEnumerable.call(owner, label)) return true;
      // A hidden property is no more the save's to set than an inherited one, and what `create` has read is in use.
      return !ownOnly && !Object.hasOwn(owner, label) && !frame.more.early?.has(label);
    });
  }

  /** Reads what `rest` has put off. */
  protected readRest({ owner, modifiers }: NonNullable<Extras["rest"]>): void {
    for (const key of this.#unreadKeys(owner, false)) this.field(undefined, key, undefined, modifiers, owner, key);
  }

  /** The position of a field that is not the next in order, if it is there and may be read; otherwise -1. */
  #seek(label: string, modifiers: Modifiers): number {
    const { frame } = this;
    const { more } = frame;
    this.noteQuestion();
    if (!this.isLabel(label, more.asThis)) return -1;
    const index = frame.shape.indexOf(label);
    if (more.creating && modifiers.shared)
      this.fail("misuse", "create cannot read a shared() field. Read it in record instead.", label);
    else if (index < 0) this.#missing(label, modifiers);
    else if (more.creating) return index;
    else if (frame.scatter()[index] === Use.Read) this.recordedTwice(label);
    else {
      frame.scatter()[index] = Use.Read;
      return index;
    }
    return -1;
  }

  #missing(label: string, { required }: Modifiers): void {
    const { frame } = this;
    frame.more.missing.push(label);
    if (!required) return;
    const hint = suggest(label, frame.shape.labels).replace("Did you mean", "Is it misspelled as");
    this.fail(
      "missing-field",
      `The required field ${quote(label)} is missing.${hint} Add it, or drop required().`,
      label,
    );
  }

  #mayBeWhole(): boolean {
    const { frame } = this;
    const { more } = frame;
    this.mustBeOpen();
    this.noteQuestion();
    const isAlone = !more.asThis && !more.missing.length && !frame.scatter().includes(Use.Read);
    if (isAlone) more.asThis = !more.creating;
    else this.fail("misuse", AS_THIS_ALONE);
    return isAlone;
  }

  /** Deals with what an object's `record` left; `false` if the source was of no form that it could read. */
  protected complete(object: object, info: ClassInfo): boolean {
    if ((!this.frame.isDone || info.keepUnknown) && !this.#leftovers(object, info)) return false;
    if ((object as IRecordable).afterRead !== undefined) this.finishLater(object, this.place);
    return true;
  }

  #leftovers(object: object, info: ClassInfo): boolean {
    const { frame } = this;
    const { asThis, early, missing } = frame.more;
    if (asThis || early?.has(undefined)) return true;
    if (!this.understood(info)) return false;
    if (info.keepUnknown) this.keep(object);
    else
      for (const index of frame.unread())
        this.warnUnread(info.title, frame.shape.labels[index], missing, this.nodeAt(index));
    return true;
  }

  warnUnread(owner: string, label: string, asked: Iterable<string>, node: number): void {
    const id = `${owner} ${label}`;
    const count = ((this.#warned ??= new Map<string, number>()).get(id) ?? 0) + 1;
    this.#warned.set(id, count);
    if (count > WARNINGS_PER_FIELD) return;
    const hint = this.#warned.size > SUGGESTIONS ? "" : suggest(label, asked);
    const message =
      `${owner} did not read the saved field ${quote(label)}, so its value is dropped.${hint} ` +
      `Record it, or call recorder.ignore(${quote(label)}).${count === WARNINGS_PER_FIELD ? " Further cases are not listed." : ""}`;
    this.warn("unread-field", message, label, node);
  }
}
