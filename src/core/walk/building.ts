import { Form, isObject, prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import type { Factories, IRecordable } from "../model/recorder";
import type { Class } from "../model/type";
import { Problem } from "../report/error";
import type { Key } from "../report/trail";
import { describe, quote } from "../report/wording";
import { memoryOf, notePartClass, SpareState } from "./class-memory";
import { remedyForConstructor } from "./explain-throw";
import type { Frame } from "./frame";
import {
  Assembly,
  type Field,
  isKnown,
  noteConstant,
  noteFilled,
  now,
  Origin,
  Verdict,
  verdictOn,
} from "./initial-instances";
import { KEEP, type Keep } from "./keep";
import { blankOf } from "./no-constructor";
import { buildSpare, hasPrivateFields, isPart, noteConstants, ownValues } from "./spares";
import { Statics } from "./statics";
import { Walk } from "./walk";

/** The walk as it was when a `create` began. */
type Interrupted = Pick<Walk, "frame" | "compiler"> & { code: Frame["code"]; since: number };

/** For each `create` function that has been tried: whether it asks about the saved object. */
const asks = new WeakMap<object, boolean>();

const OVERWRITTEN =
  "This field starts as an object that another owner has had too, and that an earlier load has filled. " +
  "Freeze that constant, or build one for each owner. If it comes from a pool, take it from there in afterRead.";

/** Where the objects of restore and clone come from: initial instances, constructors, `create`, factories and `text`. */
export abstract class Building extends Walk {
  readonly statics = new Statics();
  /** Whether a spare instance may be built, to learn which initial instances are constants. */
  spares = false;
  /** Set to fill nothing, and take every initial instance for a constant. A later walk then knows the true ones. */
  findsConstants = false;
  /** How many calls of `create` are running. */
  protected creating = 0;
  #hasSeenAllStatics = false;
  /** Objects with `afterRead`, each followed by its place. */
  #finished: unknown[] | undefined = undefined;

  /** Makes the saved fields available to `record` and `create`. */
  abstract open(frame: Frame): void;

  /** Whether any of the saved fields of an open frame holds an instance. */
  protected abstract holdsInstance(frame: Frame): boolean;

  /** Says which field of the current frame starts as a constant. */
  protected metConstant(_key: Key): void {}

  /** Call before an instance of a class is built or filled. */
  meet(info: ClassInfo): void {
    const memory = memoryOf(info);
    if (memory.lastCall === this.serial) return;
    memory.lastCall = this.serial;
    this.statics.lookAt(info.type);
    // Until an instance has been built, its parts may be of any class.
    const isFirst = memory.partClasses === undefined && !this.#hasSeenAllStatics;
    for (const type of isFirst ? this.classes.registered() : (memory.partClasses ?? [])) this.statics.lookAt(type);
    this.#hasSeenAllStatics ||= isFirst;
    memory.partClasses ??= [];
  }

  /** Acts on the verdict on a field's initial instance, and says whether it is to be filled. */
  fills(initial: object, prototype: object | null, info: ClassInfo, source: unknown, field: Field, key: Key): boolean {
    const verdict = verdictOn(initial, prototype, info, source, field, this);
    if (verdict === Verdict.Replace) return false;
    const { info: owner, origin } = field.assembly;
    const memory = memoryOf(owner);
    notePartClass(memory, info.type);
    if (verdict === Verdict.Static) return false;
    if (this.findsConstants && origin === Origin.Built) {
      noteConstants(this, initial, true);
      return false;
    }
    if (this.spares && memory.spare !== SpareState.Built && !owner.isBlank) {
      // Nothing showed this part before its owner was built.
      buildSpare(this, owner);
      return this.fills(initial, prototype, info, source, field, key);
    }
    if (verdict === Verdict.Fill) noteFilled(initial, info, this);
    else this.#keepConstant(initial, info, verdict, key);
    return verdict === Verdict.Fill || (origin === Origin.Into && field.isReadOnly);
  }

  #keepConstant(initial: object, info: ClassInfo, verdict: Verdict, key: Key): void {
    noteConstant(initial, info);
    this.metConstant(key);
    if (verdict === Verdict.Overwritten) this.warn("common-default", OVERWRITTEN, key);
  }

  /** Whether an initial instance that may be filled is of use, though its class may have a `create` that reads fields. */
  protected isCurrent(frame: Frame, field: Field): boolean {
    const { create } = frame.info.current;
    return create === undefined || field.isReadOnly || !this.#createAsks(frame, create);
  }

  /** Gives a frame an object from a factory or the constructor. Returns `false` if `create` is still to build it. */
  protected obtain(frame: Frame, factories: Factories | undefined): boolean {
    const info = frame.info.current;
    if (frame.object !== undefined) return true;
    const isMade = factories !== undefined || info.create !== undefined;
    if (isMade && this.wantsSpare(info) && !info.isBlank && this.#mayHaveParts(frame)) this.#buildSpare(info);
    const since = now();
    const made = factories && this.#fromFactory(info, factories);
    if (made !== undefined) this.#adopt(frame, made, since);
    else if (info.create !== undefined) return false;
    else this.#give(frame, this.wantsSpare(info) ? this.#constructFirst(frame, info) : this.construct(info));
    return true;
  }

  /** Whether it is still to be decided if a class needs a spare. */
  wantsSpare(info: ClassInfo): boolean {
    return this.spares && memoryOf(info).spare === SpareState.Unknown;
  }

  #mayHaveParts(frame: Frame): boolean {
    memoryOf(frame.info.current).spare = SpareState.Skipped;
    if (!frame.reading) this.open(frame);
    return this.holdsInstance(frame);
  }

  /** A class's first instance becomes its spare if it has parts, so that the real one is the last to be built. */
  #constructFirst(frame: Frame, info: ClassInfo): object | Keep {
    const first = this.construct(info);
    if (first === KEEP) return first;
    memoryOf(info).spare = SpareState.Skipped;
    const showsParts = ownValues(first).some((value) => isPart(this, value));
    if (info.isBlank || !(showsParts || (hasPrivateFields(info) && this.#mayHaveParts(frame)))) return first;
    this.#buildSpare(info, first);
    return this.construct(info);
  }

  #buildSpare(info: ClassInfo, spare?: object): void {
    buildSpare(this, info, spare);
    for (const type of memoryOf(info).partClasses ?? []) this.statics.lookAt(type);
  }

  #give(frame: Frame, made: object | Keep, assembly?: Assembly): void {
    if (made === KEEP) return;
    frame.hold(made, assembly);
    // What is built for `create` may be handed to a constructor, and so be the initial instance of another field.
    if (this.creating > 0) noteFilled(made, this.classes.of(made), this);
  }

  /** Takes an object from `create` or a factory, which may give the same one again. Its parts are then still its own. */
  #adopt(frame: Frame, made: object | Keep, since: number): void {
    if (made === KEEP) return;
    const info = this.classes.of(made);
    const isReused = made === this.trail.objects[this.place] || isKnown(made, info);
    this.#give(frame, made, isReused ? new Assembly(frame.info.current, Origin.Reused, since) : undefined);
    frame.more.isAdopted = !isReused;
  }

  /** Call when an adopted object has been read. Only one with parts must be known again, and a stamp costs memory. */
  protected noteAdopted({ object, assembly }: Frame): void {
    if (now() > assembly.since) noteFilled(object as object, this.classes.of(object as object), this);
  }

  /** Whether a `create` reads fields, which leaves an initial instance stale. Unless its source rules that out, only a trial shows it. */
  #createAsks(frame: Frame, create: object): boolean {
    let answer = asks.get(create);
    if (answer !== undefined) return answer;
    if (mayUseRecorder(String(create))) this.create(frame, true);
    asks.set(create, (answer = frame.more.asked));
    return answer;
  }

  construct(info: ClassInfo): object | Keep {
    const Built = info.isBlank ? blankOf(info) : (info.type as new () => object);
    if (Built instanceof Problem) return this.refuse(Built);
    try {
      return new Built();
    } catch (error) {
      return this.constructorThrew(error, info);
    }
  }

  constructorThrew(error: unknown, info: ClassInfo): Keep {
    return this.caught(error, this.place, "cannot-construct", remedyForConstructor(info));
  }

  /**
   * Has `create` build a frame's object.
   *
   * @param trying Whether there is an initial instance to fall back on, if `create` reads nothing.
   */
  protected create(frame: Frame, trying = false): void {
    const { place } = this;
    this.beginCreate(frame);
    let made: unknown = KEEP;
    try {
      made = frame.info.current.create?.(this.recorder);
    } catch (error) {
      if (!trying || frame.more.asked) this.caught(error, place);
    }
    this.endCreate(frame, made);
  }

  protected beginCreate(frame: Frame): void {
    const before = { frame: this.frame, compiler: this.compiler, code: frame.code, since: now() };
    if (!frame.reading) this.open(frame);
    // It reads by label, and leaves the order to `record`.
    frame.limit = 0;
    (this.frame = frame).more.creating = true;
    frame.more.interrupted = before;
    // Generated code does not note what it builds.
    this.compiler = frame.code = undefined;
    this.creating++;
  }

  protected endCreate(frame: Frame, made: unknown): void {
    const before = frame.more.interrupted as Interrupted;
    this.#takeCreated(frame, made, before.since);
    this.compiler = before.compiler;
    frame.code = before.code;
    this.frame = before.frame;
  }

  #takeCreated(frame: Frame, made: unknown, since: number): void {
    const { more } = frame;
    const info = frame.info.current;
    this.creating--;
    more.creating = false;
    more.missing = [];
    if (more.uses === undefined) frame.limit = frame.shape.length;
    if (this.#isInstance(made, info)) this.#adopt(frame, made, since);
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
  subclassFor(
    initial: unknown,
    form: Form,
    declaredAs: ClassInfo | undefined,
    key: Key,
    field: Field | undefined,
  ): object | undefined {
    const prototype = isObject(initial) ? (void ("record" in initial), prototypeOf(initial)) : null;
    const start = prototype === null || prototype === Array.prototype ? undefined : this.classes.info(prototype);
    const info = start?.content?.form === form ? start : declaredAs;
    if (info === undefined) return undefined;
    this.meet(info);
    // The initial container may have been given arguments, such as the default of a map.
    if (form !== Form.Date && field && this.fills(initial as object, prototype, info, undefined, field, key))
      return initial as object;
    const made = this.construct(info);
    return made === KEEP ? undefined : made;
  }

  /** A date of the class that its field wants. */
  dateFor(time: number, initial: unknown, declaredAs: ClassInfo | undefined, key: Key): Date {
    const date = this.subclassFor(initial, Form.Date, declaredAs, key, undefined) as Date | undefined;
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

/** Whether the source of a `create` uses its recorder for anything but `userSettings`. */
function mayUseRecorder(source: string): boolean {
  const [head, name] = /^(?:[^(=]*\(\s*([\w$]*|{\s*userSettings[\s:\w$]*})\s*\)|[\w$]+(?=\s*=>))/.exec(source) ?? [];
  if (head === undefined || /\barguments\b|\[native/.test(source)) return true;
  const words = source.slice(head.length).matchAll(/(?<![\w$])(?:\.\.\.|(?<!\.))([\w$]+)(\.userSettings\b)?/g);
  return [...words].some(([, word, settings]) => word === (name ?? head) && !settings);
}
