import { NO_NODE } from "../document/document";
import type { Shape } from "../document/shape";
import { Form } from "../model/built-ins";
import { fitsDeeply, fitsObject, misfit, missingMembers, unsupported } from "../model/check";
import { BUCKETS, type ClassInfo, type ClassTable } from "../model/class-table";
import type { IRecordable, Recorder } from "../model/recorder";
import { mapOf } from "../model/t";
import { type Class, CLASS_REF, declared, type Declared, isSameType, TypeKind, UNTYPED } from "../model/type";
import { type Context, type ErrorCode, misuse, NOWHERE, type Problem, RecorderError } from "../report/error";
import { isStackOverflow, messageOf } from "../report/reporter";
import { type Key, NO_PLACE, Trail } from "../report/trail";
import { describe, quote } from "../report/wording";
import { ASTRAY, Cursor, type Field, Mode } from "./cursor";
import { FieldRecorder, isKeep, KEEP } from "./field-recorder";
import { Frame } from "./frame";
import { type Modifiers, UNSHARED } from "./modifiers";
import { Settings } from "./settings";

/**
 * Shared containers are walked at once up to this nesting, and queued beyond it. Instances in shared
 * places are always queued. So chains use no call stack, and every walk finds objects in one order.
 */
export const EAGER_NESTING = 20;

/** Stands for the place of code that is outside the walk. */
const OUTSIDE = -2;

export const AS_THIS_ALONE =
  "recordAsThis must be the only field of its object. Remove the others, or give it a label.";

/** The path step of a map's value: its key where that reads well, and otherwise nothing. */
export function entryKey(key: unknown, type: Declared): Key {
  if (type.kind === TypeKind.Enum) return type.enum.spell(key as number);
  return typeof key === "string" || typeof key === "number" ? key : undefined;
}

// Copying this is quicker than filling a new one, and fixes how the engine stores it.
const NO_FRAMES = Array.from<Frame | undefined>({ length: BUCKETS });

const exemplars = new Map<unknown, Walk>();

/**
 * Keeps one idle walk of a class alive. With none, each full garbage collection makes the engine forget
 * the class's layout and drop the compiled code of every `record` method, and the next call is ten times slower.
 */
export function keepCompiled<W extends Walk>(
  type: new (...parameters: never[]) => W,
  makeIdle: (settings: Settings) => W,
): void {
  if (!exemplars.has(type)) exemplars.set(type, makeIdle(new Settings({})));
}

/** What capture, restore and clone have in common: the place, the limits, and the rules for reporting. */
export abstract class Walk {
  readonly settings: Settings;
  readonly classes: ClassTable;
  readonly edition: number;
  readonly intent: Recorder["intent"];
  readonly recorder: Recorder;
  readonly trail: Trail;
  readonly cursor = new Cursor(this.field.bind(this));
  frame = new Frame(this.cursor);
  /** By the bucket of a class, so that a frame seldom has to change its labels. */
  private readonly frames = NO_FRAMES.slice();
  /** The object or container being walked. */
  place = NO_PLACE;
  /** Levels of unshared nesting above the place. */
  depth = 0;
  /** Levels of shared containers on the call stack. */
  eager = 0;
  items = 1;
  closed = false;
  wantsHints = false;
  #checked: Map<unknown, Declared[]> | undefined = undefined;

  constructor(settings: Settings, intent: Recorder["intent"]) {
    this.settings = settings;
    this.classes = settings.classes;
    this.edition = settings.classes.edition;
    this.intent = intent;
    this.trail = Trail.take();
    this.recorder = new FieldRecorder(this, UNSHARED) as unknown as Recorder;
  }

  /** The cursor's `FieldHandler`. A walk that reads returns through `outcome`. */
  abstract field(field: Field, value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown;

  /** Writes or reads the value of `recordAsThis`, and returns its new value or `KEEP`. */
  abstract self(value: unknown, type: unknown, modifiers: Modifiers): unknown;

  get reading(): boolean {
    return this.cursor.mode === Mode.Read;
  }

  /** A field's value after reading: `read`, or the initial one if that is `KEEP`. */
  protected outcome(read: unknown, initial: unknown): unknown {
    const kept = (this.cursor.kept = isKeep(read));
    return kept ? initial : read;
  }

  /** Makes a free frame the current one. Afterwards, `leave` it. */
  protected enter(info: ClassInfo): Frame {
    let frame = this.frames[info.bucket];
    if (frame === undefined || frame.busy) frame = this.#otherFrame(info);
    frame.busy = true;
    return (this.frame = frame);
  }

  #otherFrame({ bucket }: ClassInfo): Frame {
    return this.frames[bucket]
      ? (this.frame.inner ??= new Frame(this.cursor))
      : (this.frames[bucket] = new Frame(this.cursor));
  }

  /** Goes back to an outer frame, and to the field that was next there. */
  protected leave(outer: Frame, next: Field): void {
    this.frame.busy = false;
    this.frame = outer;
    this.cursor.field = next;
  }

  has(_label: string): boolean {
    return false;
  }

  ignore(_label: string): void {}

  version(type: Class): number {
    if (typeof type !== "function") misuse(`version takes a class, found ${describe(type)}.`);
    return this.classes.registration(type.prototype)?.options.version ?? 0;
  }

  /** Runs the whole walk. Whatever goes wrong comes out as a `RecorderError`, and nothing is left behind. */
  protected run<T>(body: () => T): T {
    try {
      const result = body();
      if (this.settings.failure) throw this.settings.failure;
      return result;
    } catch (error) {
      this.caught(error, OUTSIDE);
      throw error;
    } finally {
      this.closed = true;
      this.cursor.field = ASTRAY;
      this.trail.release();
    }
  }

  /** The current place, or what lies under `key` there. */
  context(key?: Key, _node?: number): Context {
    return this.closed ? NOWHERE : { path: this.trail.path(this.place, key) };
  }

  /** Reports an error. It returns only under `onError: "continue"`. */
  fail(code: ErrorCode, message: string, key?: Key, node = NO_NODE): typeof KEEP {
    this.mustBeOpen();
    this.settings.error(code, message, this.context(key, node));
    return KEEP;
  }

  refuse(problem: Problem, key?: Key, node = NO_NODE): typeof KEEP {
    return this.fail(problem.code, problem.message, key, node);
  }

  protected mustBeOpen(): void {
    if (this.closed)
      misuse("This recorder was used after its call ended. Use it only inside record(), and synchronously.");
  }

  /**
   * Reports an exception from user code that was called at `place`. Going on is possible only if it
   * did not unwind through a container, which would be left half done.
   */
  caught(
    cause: unknown,
    place: number,
    code: ErrorCode = "user-code",
    remedy = "",
    key?: Key,
    node?: number,
  ): typeof KEEP {
    const { settings } = this;
    if (settings.failure) throw settings.failure;
    // With the stack nearly full, even compiling a regular expression can abort the process. `run` reports this.
    if (place !== OUTSIDE && isStackOverflow(cause)) throw cause;
    const context = this.context(key, node);
    settings.exhausted(cause, context);
    const own = cause instanceof RecorderError && cause.code === "misuse" && cause.path === "";
    const message = own
      ? cause.message
      : `Your code threw ${quote(messageOf(cause))}. ${remedy || "See the error's cause."}`;
    settings[place === this.place ? "error" : "fatal"](own ? "misuse" : code, message, context, { cause });
    return KEEP;
  }

  /** A field could not be assigned. That is harmless if it is read-only and already holds the value. */
  notAssigned(cause: unknown, key: Key, same: boolean): void {
    if (same && (cause as Error | undefined)?.name === "TypeError") return;
    this.caught(cause, this.place, "user-code", "The field must be writable, or else be passed in by create.", key);
  }

  /** Calls an object's `record`, at the current place. */
  protected callRecord(object: object, info: ClassInfo): void {
    const place = this.place;
    try {
      if (info.record === undefined) (object as IRecordable).record(this.recorder);
      else info.record(object, this.recorder);
    } catch (error) {
      this.recordThrew(error, info, place);
    }
  }

  protected recordThrew(error: unknown, info: ClassInfo, place: number): void {
    const needsCreate = this.reading && info.lacksArguments;
    const remedy = needsCreate
      ? `${info.title} was built with no arguments: if it needs some, register it with create.`
      : "";
    this.caught(error, place, "user-code", remedy);
  }

  /** The string of an object whose class has the `text` option. */
  protected textOf(object: object, info: ClassInfo, key: Key): string | typeof KEEP {
    let text: unknown;
    try {
      text = info.text?.write(object);
    } catch (error) {
      return this.caught(error, this.place, "user-code", "", key);
    }
    return typeof text === "string"
      ? text
      : this.fail("misuse", `text.write of ${info.title} must return a string.`, key);
  }

  /** The declared type of a field. */
  protected typeOf(type: unknown, modifiers: Modifiers): Declared {
    if (modifiers.keyTypeDict) return this.#keyedByClass(type);
    return type === undefined ? UNTYPED : declared(type);
  }

  /** The same, for an expected field, which most often has the type that it had last time. */
  protected typeAt(field: Field, type: unknown, modifiers: Modifiers): Declared {
    return field.given === type && !modifiers.keyTypeDict ? field.type : this.#retype(field, type, modifiers);
  }

  #retype(field: Field, type: unknown, modifiers: Modifiers): Declared {
    const result = this.typeOf(type, modifiers);
    if (!modifiers.keyTypeDict) {
      field.given = type;
      field.type = result;
    }
    return result;
  }

  #keyedByClass(type: unknown): Declared {
    const map = type === undefined ? mapOf(CLASS_REF, UNTYPED).widened(true, true) : declared(type);
    if (map.kind === TypeKind.Map && map.key.kind === TypeKind.ClassRef) return map;
    return misuse("keyTypeDict needs a Map keyed by classes: t.map(t.classRef(Base), Base).");
  }

  /** Whether a label is one, and the object may still take fields. */
  protected isLabel(label: unknown, asThis: boolean): boolean {
    this.mustBeOpen();
    if (typeof label !== "string") {
      const message = `Expected a label, found ${describe(typeof label === "symbol" ? undefined : label)}. Pass a string after the ref or value.`;
      this.fail("misuse", message);
    } else if (asThis) this.fail("misuse", AS_THIS_ALONE, label);
    return typeof label === "string" && !asThis;
  }

  /** The shape with one more written field; `undefined` if the label is refused. */
  protected extended(label: string): Shape | undefined {
    const shape = this.frame.deviate();
    if (!this.isLabel(label, shape.wraps)) return undefined;
    const next = shape.with(label);
    if (!next.repeats) return next;
    this.recordedTwice(label);
    return undefined;
  }

  /** The shape of a written object that is one value; `undefined` if it already has fields. */
  protected wrapped(): Shape | undefined {
    const shape = this.frame.deviate();
    if (!shape.length && !shape.wraps && !this.closed) return shape.wrapper;
    this.fail("misuse", AS_THIS_ALONE);
    return undefined;
  }

  protected recordedTwice(label: string): typeof KEEP {
    return this.fail(
      "duplicate-label",
      `The label ${quote(label)} is recorded twice. Give each field its own label.`,
      label,
    );
  }

  /** Checks an object that is being written or copied against its type; `undefined` if it is refused. */
  protected admit(value: object, type: Declared, key: Key): ClassInfo | undefined {
    const prototype = Object.getPrototypeOf(value) as object | null;
    // Most types admit the same class every time, and only the class decides unless it is plain or opaque.
    const last = type.admitted;
    if (last !== undefined && last.prototype === prototype && last.edition === this.edition) return last;
    const info = this.classes.info(prototype);
    if (type.kind <= TypeKind.Any && info.form !== Form.Plain && !info.opaque) return info;
    return this.#admitAnew(value, info, type, key);
  }

  #admitAnew(value: object, info: ClassInfo, type: Declared, key: Key): ClassInfo | undefined {
    if (!fitsObject(type, value, info, this.classes)) this.refuse(misfit(type, value, this.classes), key);
    else if (info.opaque && !info.immutable && typeof (value as IRecordable).record !== "function") {
      this.refuse(unsupported(value), key);
    } else if (info.form === Form.Plain) return this.#hasSoundKeys(value, type, key) ? info : undefined;
    else {
      if (!info.opaque && type.kind !== TypeKind.Tuple) type.admitted = info;
      return info;
    }
    return undefined;
  }

  #hasSoundKeys(value: object, type: Declared, key: Key): boolean {
    const extra = type.kind === TypeKind.Object ? Object.keys(value).find((name) => !type.member(name)) : undefined;
    const missing = missingMembers(type, value)[0];
    if (
      Object.getOwnPropertySymbols(value).some((symbol) => Object.prototype.propertyIsEnumerable.call(value, symbol))
    ) {
      this.fail("unsupported-value", "Cannot record a property whose key is a symbol. Use a string, or a class.", key);
    } else if (extra !== undefined) {
      this.fail(
        "wrong-type",
        `The property ${quote(extra)} is not in the type. Add it to t.object, or delete it.`,
        key,
      );
    } else if (missing !== undefined) {
      this.fail(
        "wrong-type",
        `The property ${quote(missing)} is missing. Set it, or wrap its type in t.optional().`,
        key,
      );
    } else return true;
    return false;
  }

  /** Goes one level of unshared nesting deeper, at the current place. */
  descend(): void {
    if (++this.depth > this.settings.maxDepth) this.tooDeep();
  }

  protected tooDeep(): never {
    return this.settings.exceeded(
      "maxDepth",
      this.depth,
      this.context(),
      ", or link long chains through shared() fields",
    );
  }

  count(items: number): void {
    if ((this.items += items) > this.settings.maxItems) this.settings.exceeded("maxItems", this.items, this.context());
  }

  /** Whether a shared value fits the type of a further place. A container's items are checked once per type. */
  protected fitsAgain(type: Declared, value: unknown): boolean {
    const { classes, settings } = this;
    if (type.kind <= TypeKind.Block || type.kind === TypeKind.Class) return fitsDeeply(type, value, classes);
    const checked = this.#checked?.get(value) ?? [];
    if (checked.some((other) => isSameType(other, type))) return true;
    (this.#checked ??= new Map()).set(value, checked);
    return fitsDeeply(type, value, classes, settings.unwrap) && checked.push(type) > 0;
  }

  /** Reports a shared container whose items fit the type at its first place, but not the one here. */
  protected typesDiffer(first: number, key: Key): typeof KEEP {
    const message = `The items do not fit this field's type. Declare it as ${this.trail.path(first) || "the root"} is.`;
    return this.fail("wrong-type", message, key);
  }

  /** The message for an object that two places hold, of which at least one is unshared. */
  protected repeated(
    first: string,
    second: string,
    remedy = "Record both fields with shared(), or give each its own copy.",
  ): string {
    return `The same object is at ${first || "the root"} and at ${second || "the root"}. ${remedy}`;
  }
}
