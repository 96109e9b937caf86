import { Form, isObject, prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import type { Factories, IRecordable } from "../model/recorder";
import type { Class } from "../model/type";
import type { Key } from "../report/trail";
import { describe, quote } from "../report/wording";
import { remedyForConstructor } from "./explain-throw";
import type { Frame, Owner } from "./frame";
import { Home, isReadOnly, noteCommon, noteTaken, offer, ownValues, staticsOf, Verdict } from "./initial-instances";
import { KEEP, type Keep } from "./keep";
import { peek } from "./peek";
import { Walk } from "./walk";

/** The classes of which a spare instance has been built. A `ClassInfo` lasts only until the next registration. */
const spared = new WeakSet<object>();

/** For each `create` function that has been tried: whether it asks about the saved object. */
const asks = new WeakMap<object, boolean>();

/** Where the objects of restore and clone come from: initial instances, constructors, `create`, factories and `text`. */
export abstract class Building extends Walk {
  /** The field that is being read: the construction and class of its object, and its property if it has one. */
  home: Home | undefined = undefined;
  ownerInfo: ClassInfo | undefined = undefined;
  owner: Owner | undefined = undefined;
  ownerKey: PropertyKey | undefined = undefined;
  /** Whether a spare instance may be built, to learn which initial instances are constants. */
  protected spares = false;
  /** Set to fill nothing, and take every initial instance for a constant. A later walk then knows the true ones. */
  rehearsing = false;
  /** How many calls of `create` are running. */
  protected creating = 0;
  /** Objects with `afterRead`, each followed by its place. */
  #finished: unknown[] | undefined = undefined;

  enterField(
    home: Home | undefined,
    ownerInfo: ClassInfo | undefined,
    owner: Owner | undefined,
    key: PropertyKey | undefined,
  ): void {
    this.home = home;
    this.ownerInfo = ownerInfo;
    this.owner = owner;
    this.ownerKey = key;
  }

  /** Whether the current field's initial value is to be filled in place, by the rule in `initial-instances.ts`. */
  mayFill(initial: unknown, info: ClassInfo, source: unknown, key: Key): initial is object {
    const { home, ownerInfo } = this;
    if (!isObject(initial) || prototypeOf(initial) !== info.prototype || home === undefined) return false;
    home.secluded = false;
    if (info.immutable || Object.isFrozen(initial)) return false;
    if (this.#isStatic(initial, info) || (ownerInfo !== undefined && this.#isStatic(initial, ownerInfo))) return false;
    // A part that is recorded in line, through `this.part.record(recorder)`, is an owner too.
    const { owner } = this;
    if (owner !== undefined && owner.constructor !== ownerInfo?.type && this.#isStatic(initial, this.classes.of(owner)))
      return false;
    if (this.rehearsing) return this.#noteConstants(initial, true);
    if (initial === source) noteCommon(initial);
    if (this.spares && !spared.has(home.info.type)) this.#buildSpare(home.info);
    const verdict = offer(initial, home, this.isNested);
    if (verdict === Verdict.Fill) return true;
    if (verdict !== Verdict.Replace) this.#metConstant(verdict, key);
    return home.live && verdict === Verdict.Common && this.#isReadOnly();
  }

  #isReadOnly(): boolean {
    return this.owner !== undefined && isReadOnly(this.owner, this.ownerKey as PropertyKey);
  }

  #isStatic(initial: object, info: ClassInfo): boolean {
    if (info.statics?.serial !== this.serial) info.statics = { serial: this.serial, objects: staticsOf(info) };
    const { objects } = info.statics;
    return objects.length > 0 && objects.includes(initial);
  }

  /** Says which field of the current frame starts as a constant. */
  protected noteConstant(_key: Key): void {}

  #metConstant(verdict: Verdict, key: Key): void {
    this.noteConstant(key);
    if (verdict !== Verdict.Overwritten) return;
    const message =
      "This field starts as an object that other owners have too, and an earlier load has overwritten it. " +
      "Freeze that constant, or build one for each owner.";
    this.warn("common-default", message, key);
  }

  #buildSpare(info: ClassInfo): void {
    spared.add(info.type);
    try {
      this.#noteConstants(new (info.type as new () => object)(), false);
    } catch {
      // It needs arguments. Its constants show when a second owner offers them.
    }
  }

  /** Takes all that an instance holds for constants. Those that are its own will never be met again. */
  #noteConstants(object: object, itself: boolean): false {
    const isPart = (value: unknown): value is object =>
      isObject(value) && this.classes.info(prototypeOf(value)).form === Form.Instance;
    const owners = new Set([object]);
    for (const owner of owners) {
      if (owner !== object || itself) noteCommon(owner);
      const info = this.classes.of(owner);
      if (!info.hasFields || !info.canRecord(owner) || info.immutable) continue;
      for (const part of peek(this, owner).unshared)
        if (isPart(part) && owners.size < MAX_SPARE_PARTS) owners.add(part);
      // A field that a blank object does not record may be recorded later.
      for (const part of ownValues(owner)) if (isPart(part)) noteCommon(part);
    }
    return false;
  }

  /**
   * Gives a frame its home and its object: the initial instance, or one from a factory or the constructor.
   * Returns `false` if `create` is still to build it.
   *
   * @param initial The field's initial instance, if that may be filled.
   */
  protected obtain(frame: Frame, initial: object | undefined, factories: Factories | undefined): boolean {
    const info = frame.info.current;
    if (initial !== undefined && (info.create === undefined || this.#isReadOnly() || !this.#createAsks(frame, info))) {
      frame.home = this.home;
      frame.object = initial;
      return true;
    }
    const made = frame.object ?? (factories && this.#fromFactory(info, factories));
    if (made === undefined && info.create !== undefined) return false;
    this.#give(frame, made ?? this.construct(info));
    return true;
  }

  #give(frame: Frame, made: object | Keep): void {
    if (made === KEEP) return;
    frame.object = made;
    // What is built for `create` may be handed to a constructor, and so be the initial instance of another field.
    if (this.creating > 0) noteTaken(made);
  }

  /** Whether a class's `create` reads fields, which leaves an initial instance stale. Only a trial shows that. */
  #createAsks(frame: Frame, info: ClassInfo): boolean {
    const create = info.create as object;
    let answer = asks.get(create);
    if (answer !== undefined) return answer;
    const takesNothing = /^[^(=]*\(\s*\)(?![^]*arguments)/.test(String(create)) && !String(create).includes("[native");
    const { home } = this;
    frame.home = new Home(info);
    if (!takesNothing) this.create(frame, true);
    this.home = home;
    asks.set(create, (answer = frame.more.asked));
    return answer;
  }

  construct(info: ClassInfo): object | Keep {
    try {
      return new (info.type as new () => object)();
    } catch (error) {
      return this.constructorThrew(error, info);
    }
  }

  constructorThrew(error: unknown, info: ClassInfo): Keep {
    return this.caught(error, this.place, "cannot-construct", remedyForConstructor(info));
  }

  /** Makes the saved fields available to `create`. */
  protected abstract open(frame: Frame): void;

  /**
   * Has `create` build a frame's object.
   *
   * @param trying Whether there is an initial instance to fall back on, if `create` reads nothing.
   */
  protected create(frame: Frame, trying = false): void {
    const { frame: outer, place, compiler } = this;
    let made: unknown = KEEP;
    this.#beginCreate(frame);
    try {
      made = frame.info.current.create?.(this.recorder);
    } catch (error) {
      if (!trying || frame.more.asked) this.caught(error, place);
    }
    this.#endCreate(frame, made);
    this.compiler = compiler;
    this.frame = outer;
  }

  #beginCreate(frame: Frame): void {
    if (!frame.reading) this.open(frame);
    frame.scatter();
    const { more } = (this.frame = frame);
    more.creating = true;
    more.early = new Map();
    // Generated code does not note what it builds.
    this.compiler = undefined;
    this.creating++;
  }

  #endCreate(frame: Frame, made: unknown): void {
    const info = frame.info.current;
    this.creating--;
    frame.more.creating = false;
    frame.more.missing = [];
    if (this.#isInstance(made, info)) this.#give(frame, made);
    else if (made !== KEEP)
      this.fail("bad-factory", `create of ${info.title} gave ${describe(made)}. Return an instance of the class.`);
  }

  #fromFactory(info: ClassInfo, factories: Factories): object | Keep | undefined {
    for (let base = info.prototype; base; base = prototypeOf(base)) {
      let made: unknown;
      try {
        made = factories.get(base.constructor as Class)?.(info.type);
      } catch (error) {
        return this.caught(error, this.place);
      }
      if (made === null || made === undefined) continue;
      if (this.#isInstance(made, info)) return made;
      this.fail("bad-factory", `A factory gave ${describe(made)} for ${info.title}. Return the wanted class, or null.`);
      break;
    }
    return undefined;
  }

  /**
   * For a field that starts as a subclass of a container or `Date`, or is declared as one: the object
   * that is to take the content which is read.
   */
  subclassFor(initial: unknown, form: Form, declaredAs: ClassInfo | undefined, key: Key): object | undefined {
    const start =
      isObject(initial) && initial.constructor !== Array ? this.classes.info(prototypeOf(initial)) : undefined;
    const info = start?.content?.form === form ? start : declaredAs;
    if (info === undefined) return undefined;
    // The initial container may have been given arguments, such as the default of a map.
    if (form !== Form.Date && this.mayFill(initial, info, undefined, key)) return initial;
    const made = this.construct(info);
    return made === KEEP ? undefined : made;
  }

  /** A date of the class that its field wants. */
  dateFor(time: number, initial: unknown, declaredAs: ClassInfo | undefined, key: Key): Date {
    const date = this.subclassFor(initial, Form.Date, declaredAs, key) as Date | undefined;
    date?.setTime(time);
    return date ?? new Date(time);
  }

  /** The object that a `text` class reads from a string. */
  protected fromText(text: string, info: ClassInfo, key: Key, node: number): unknown {
    let object: unknown;
    try {
      object = info.text?.read(text);
    } catch (error) {
      const remedy = `It was reading ${quote(text)}: correct the text, or text.read.`;
      return this.caught(error, this.place, "user-code", remedy, key, node);
    }
    if (!this.#isInstance(object, info)) {
      const message = `text.read of ${info.title} gave ${describe(object)} for ${quote(text)}. Correct the text, or text.read.`;
      return this.fail("bad-value", message, key, node);
    }
    if (!info.immutable && (object as IRecordable).afterRead)
      this.finishLater(object, this.trail.add(this.place, key, undefined, node));
    return object;
  }

  #isInstance(value: unknown, info: ClassInfo): value is object {
    if (!isObject(value)) return false;
    const actual = this.classes.info(prototypeOf(value));
    return actual.form === Form.Instance && this.classes.extends(actual, info.type);
  }

  /** Queues an object's `afterRead`. */
  finishLater(object: object, place: number): void {
    (this.#finished ??= []).push(object, place);
  }

  /** Calls `afterRead` in the order in which objects were completed, and on the root last. */
  protected finish(root: unknown): void {
    const finished = this.#finished;
    if (finished === undefined || this.settings.failure) return;
    const at = typeof root === "object" ? finished.indexOf(root) : -1;
    if (at >= 0) finished.push(...finished.splice(at, 2));
    for (let index = 0; index < finished.length; index += 2)
      this.afterRead(finished[index] as object, finished[index + 1] as number);
  }
}

/** A `record` that makes its parts anew each time could otherwise lead on without end. */
const MAX_SPARE_PARTS = 100_000;
