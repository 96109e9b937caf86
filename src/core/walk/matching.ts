import { NO_NODE } from "../document/document";
import { isObject } from "../model/built-ins";
import { fitsDeeply } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import { type Declared, isSameType } from "../model/type";
import type { ErrorCode } from "../report/error";
import type { Key } from "../report/trail";
import { quote, suggest } from "../report/wording";
import { assign } from "./assign";
import { Building } from "./building";
import { type Frame, type Owner, Rest, Use } from "./frame";
import { Field } from "./initial-instances";
import { KEEP } from "./keep";
import type { Modifiers } from "./modifiers";
import { isExcluded, select, Step } from "./rest";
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

  /**
   * Reads a value; `KEEP` if it is refused.
   *
   * @param field Given if the value is a field's, and that starts as an object.
   * @param known In clone, the value's class, if generated code has looked it up already.
   */
  abstract value(
    source: Source,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field?: Field,
    known?: ClassInfo,
  ): unknown;

  /** Completes a shared field's value before it is assigned, since a store or a setter may copy it then. */
  abstract settle(given: unknown, object: object | undefined, label?: string, owner?: Owner, key?: PropertyKey): void;

  /** Queues work behind the shared objects met so far. */
  protected abstract later(task: () => void): void;

  /** The source of the current frame's field, now that its type is known. */
  protected abstract sourceAt(frame: Frame, index: number, type: Declared): Source;

  /** Reads the value that stands for the current frame's whole object. */
  protected abstract whole(type: Declared, initial: unknown, modifiers: Modifiers, field: Field | undefined): unknown;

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
    let value = frame.extras === undefined ? KEEP : this.#readEarly(label, wanted);
    if (value === KEEP) {
      const start = frame.extras === undefined ? initial : this.#unread(label, initial);
      value = this.sourceAt(frame, index, wanted);
      // A call among the arguments of another would make this frame larger, at every level of nesting.
      const field = this.#fieldOf(frame, start, owner, key);
      value = this.value(value as Source, wanted, start, label, modifiers, field);
    }
    if (frame.extras !== undefined) this.#noteEarly(label, wanted, value);
    return this.#leaveField(frame, value, initial, label, modifiers, owner, key);
  }

  #fieldOf(frame: Frame, initial: unknown, owner: Owner | undefined, key: PropertyKey | undefined): Field | undefined {
    if (!isObject(initial)) return undefined;
    const inline = owner === undefined || owner === frame.object ? undefined : this.classes.of(owner);
    if (inline !== undefined) this.meet(inline);
    return new Field(frame.assembly, frame.info.current, owner, key, inline);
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
    const initial = frame.get(owner, key);
    const wanted = fieldType(type, modifiers);
    if (!this.#mayBeWhole()) return;
    let value = this.#readEarly(undefined, wanted);
    if (value === KEEP) {
      const start = this.#unread(undefined, initial);
      value = this.whole(wanted, start, modifiers, this.#fieldOf(frame, start, owner, key));
    }
    this.#noteEarly(undefined, wanted, value);
    this.#leaveField(frame, value, initial, undefined, modifiers, owner, key);
  }

  /** Reads a field that starts as a cell into that cell, if it may be filled. */
  #intoCell(cell: Owner, label: string, type: unknown, modifiers: Modifiers): boolean {
    const info = this.classes.of(cell);
    const field = this.#fieldOf(this.frame, cell, undefined, undefined) as Field;
    if (!this.fills(cell, info.prototype, info, undefined, field, label)) return false;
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
      if (value !== initial && !frame.info.current.isBlank) frame.assembly.give(value);
    }
    if (owner !== undefined) assign(this, owner, key as PropertyKey, value, initial, label);
    return value;
  }

  #noteEarly(label: string | undefined, type: Declared, value: unknown): void {
    const { extras } = this.frame;
    if (!extras?.creating || isObject(extras.early?.get(label)?.value)) return;
    (extras.early ??= new Map()).set(label, { type, value });
    extras.hasEarlyObject ||= isObject(value);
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
      const initial = frame.get(owner, key as PropertyKey);
      this.place = place;
      const value = this.value(source, type, initial, label, modifiers, this.#fieldOf(frame, initial, owner, key));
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

  override restKeys(owner: Owner, type: unknown, modifiers: Modifiers): readonly string[] {
    const { frame } = this;
    if (!frame.reading) return super.restKeys(owner, type, modifiers);
    this.noteQuestion();
    const isCreating = frame.extras?.creating === true;
    if (!isCreating) frame.rest ??= new Rest(owner, type, modifiers);
    return select(frame, owner, isCreating ? Step.ReadLeft : Step.ReadOwn, this.serial).keys;
  }

  /** Reads what `rest` has put off. */
  protected readRest({ owner, type, modifiers }: Rest): void {
    const { frame } = this;
    if (frame.isInto) this.#warnOfLaterKeys(frame, owner);
    if (frame.isDone) return;
    const { keys } = select(frame, owner, Step.ReadLeft, this.serial);
    if (
      keys.length === 0 ||
      (frame.code && frame.code.call(this, frame, owner, keys, undefined, type, modifiers) !== KEEP)
    )
      return;
    for (const key of keys) this.field(frame.get(owner, key), key, type, modifiers, owner, key);
  }

  #warnOfLaterKeys(frame: Frame, owner: Owner): void {
    for (const key of Object.keys(owner)) {
      const isKept = frame.shape.indexOf(key) < 0 && !isExcluded(frame, owner, key);
      if (isKept && !frame.extras?.missing.includes(key)) this.warnKept(frame.info.title, key);
    }
  }

  /** Says that `into` leaves a property as it is now. */
  warnKept(owner: string, label: string): void {
    const message = `The save lacks ${quote(label)}, so into leaves it as it is now. Reset it first, or load without into.`;
    this.warnOfField("missing-field", owner, label, () => message, NO_NODE);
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
    if (!required) return this.#warnOfMissing(frame, label);
    const hint = suggest(label, frame.shape.labels).replace("Did you mean", "Is it misspelled as");
    this.fail(
      "missing-field",
      `The required field ${quote(label)} is missing.${hint} Add it, or drop required().`,
      label,
    );
  }

  #warnOfMissing({ info, isInto, more }: Frame, label: string): void {
    if (more.creating) return;
    if (isInto) return this.warnKept(info.title, label);
    if (!info.current.isBlank) return;
    const message =
      `The save lacks ${quote(label)}, and ${info.title} has construct: false, so the field has no value. ` +
      `Set it in record, unless recorder.has(${quote(label)}).`;
    this.warnOfField("missing-field", info.title, label, () => message, NO_NODE);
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
    if (this.frame.extras?.isAdopted) this.noteAdopted(this.frame);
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
    const message = (): string =>
      `${owner} did not read the saved field ${quote(label)}, so its value is dropped.` +
      `${(this.#warned?.size ?? 0) > SUGGESTIONS ? "" : suggest(label, asked)} Record it, or call recorder.ignore(${quote(label)}).`;
    this.warnOfField("unread-field", owner, label, message, node);
  }

  /** Warns of a fault that every object of a class may have. */
  protected warnOfField(code: ErrorCode, owner: string, label: Key, message: () => string, node: number): void {
    const id = `${code} ${owner} ${label}`;
    if (this.settings.thorough) return this.warn(code, message(), label, node);
    const count = ((this.#warned ??= new Map<string, number>()).get(id) ?? 0) + 1;
    this.#warned.set(id, count);
    if (count > WARNINGS_PER_FIELD) return;
    this.warn(code, message() + (count === WARNINGS_PER_FIELD ? " Further cases are not listed." : ""), label, node);
  }
}
