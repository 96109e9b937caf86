import { NO_NODE } from "../document/document";
import type { Shape } from "../document/shape";
import { isObject } from "../model/built-ins";
import { fitsDeeply, refusal } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import type { ClassTable } from "../model/class-table";
import type { IRecordable, Recorder } from "../model/recorder";
import { mapOf } from "../model/t";
import {
  type Class,
  CLASS_REF,
  declared,
  type Declared,
  isContainerType,
  isSameType,
  TypeKind,
  UNTYPED,
} from "../model/type";
import { type Context, type ErrorCode, misuse, NOWHERE, type Problem, RecorderError } from "../report/error";
import { isStackOverflow, messageOf } from "../report/reporter";
import { type Key, NO_PLACE, Trail } from "../report/trail";
import { describe, quote } from "../report/wording";
import { refuseAsync, remedyForRecord } from "./explain-throw";
import { FieldRecorder, type FieldSink } from "./field-recorder";
import { Frame, type Owner, Stage } from "./frame";
import type { ClassCode, Compiler, Task } from "./generated";
import { KEEP, type Keep } from "./keep";
import { type Modifiers, UNSHARED } from "./modifiers";
import { select, Step } from "./rest";
import type { Settings } from "./settings";

/** Stands for the place of code that is outside the walk. */
const OUTSIDE = -2;

/** Down to this depth, it is not the walk that has filled the stack. */
const SHALLOW = 100;

/** Generated code goes no deeper than this. It keeps a value per field on the stack, which `maxDepth` does not allow for. */
const CODED_DEPTH = 32;

export const AS_THIS_ALONE =
  "recordAsThis must be the only field of its object. Remove the others, or give it a label.";

export type Method = IRecordable["record"];

let walks = 0;
let running = 0;

/**
 * The message for an object that two places hold.
 *
 * @param fields For each of the places that is unshared, its field.
 */
export function repeated(first: string, second: string, fields: (string | false)[], remedy?: string): string {
  remedy ??= `Record ${[...new Set(fields)].filter(Boolean).join(" and ")} with shared(), or give each place its own copy.`;
  return `The same object is at ${first || "the root"} and at ${second || "the root"}. ${remedy}`;
}

/** `Class.field` for the field that holds a place, or what lies under `key` there, directly or in its containers. */
export function fieldAt({ trail, classes }: Walk, place: number, key?: Key): string {
  for (let isInside = key !== undefined; place !== NO_PLACE; isInside = true, place = trail.parents[place]) {
    const owner = trail.objects[place];
    const info = isInside && owner && classes.of(owner);
    if (info && info.hasFields) return key === undefined ? info.title : `${info.title}.${key}`;
    key = trail.keys[place];
  }
  return "the field";
}

/**
 * What all walks have in common: the place, the limits, and the rules for reporting. By itself it
 * collects the fields that `record` writes into the frame.
 */
export class Walk implements FieldSink {
  /** Tells this call from all others. */
  readonly serial = ++walks;
  readonly task: Task | undefined;
  readonly settings: Settings;
  readonly classes: ClassTable;
  readonly intent: Recorder["intent"];
  readonly trail: Trail;
  /** `undefined` while the general walk must do everything. */
  compiler: Compiler | undefined;
  /** The depth at which generated code hands over, so that it never meets `maxDepth` itself. */
  readonly codedDepth: number;
  readonly stage: Stage;
  /** The object or container being walked. */
  place = NO_PLACE;
  /** Levels of unshared nesting above the place. */
  depth = 0;
  /** Levels of shared containers on the call stack. */
  eager = 0;
  items = 1;
  closed = false;
  wantsHints = false;
  #recorder: Recorder | undefined = undefined;
  #checked: Map<unknown, Declared[]> | undefined = undefined;

  constructor(settings: Settings, intent: Recorder["intent"], task?: Task) {
    this.task = task;
    this.settings = settings;
    this.classes = settings.classes;
    this.intent = intent;
    this.stage = new Stage(new Frame(settings.classes.info(null)));
    this.trail = Trail.take();
    // Generated code remembers what the running call has met, so a call that user code makes meanwhile takes none.
    this.compiler = task === undefined || running > 0 ? undefined : settings.compiler;
    this.codedDepth = Math.min(CODED_DEPTH, Math.floor(settings.maxDepth));
  }

  /** Generated code needs none. */
  get recorder(): Recorder {
    return (this.#recorder ??= new FieldRecorder(this, UNSHARED) as unknown as Recorder);
  }

  get frame(): Frame {
    return this.stage.frame;
  }

  set frame(frame: Frame) {
    this.stage.frame = frame;
  }

  field(
    value: unknown,
    label: string,
    _type: unknown,
    _modifiers: Modifiers,
    _owner?: Owner,
    _key?: PropertyKey,
  ): unknown {
    this.collect(value, this.extended(label));
    return value;
  }

  self(owner: Owner, key: PropertyKey, _type: unknown, _modifiers: Modifiers): void {
    this.collect(owner[key], this.wrapped());
  }

  protected collect(value: unknown, shape: Shape | undefined): void {
    if (shape !== undefined) this.frame.collect(value, shape);
  }

  restKeys(owner: Owner, _type: unknown, _modifiers: Modifiers): readonly string[] {
    return select(this.frame, owner, Step.Write, 0).keys;
  }

  ignore(label: string): void {
    this.frame.ignore(label);
  }

  has(_label: string): boolean {
    return false;
  }

  version(type: Class): number {
    if (typeof type !== "function") misuse(`version takes a class, found ${describe(type)}.`);
    return this.classes.registration(type.prototype)?.options.version ?? 0;
  }

  /** Runs the whole walk. Whatever goes wrong comes out as a `RecorderError`, and nothing is left behind. */
  run<T>(body: () => T): T {
    running++;
    try {
      const result = body();
      if (this.settings.failure) throw this.settings.failure;
      return result;
    } catch (error) {
      this.caught(error, OUTSIDE);
      throw error;
    } finally {
      if (--running === 0) this.settings.compiler?.release();
      this.closed = true;
      this.frame.limit = 0;
      this.trail.release();
    }
  }

  /**
   * Runs an object's `record` with a frame, at the current place.
   *
   * @param method That method if generated code has looked it up already, or what is left of it.
   * @param info The object's class, if it is not the one that wrote the fields.
   */
  runRecord(object: object, frame: Frame, method?: Method, info = frame.info): Frame {
    const { frame: outer, place } = this;
    this.frame = frame;
    try {
      const result =
        info.record && !method
          ? info.record(object, this.recorder)
          : (method ?? (object as IRecordable).record).call(object, this.recorder);
      if (result !== undefined) refuseAsync(result, info, object);
    } catch (error) {
      this.recordThrew(error, object, info, place, frame.reading);
    }
    this.frame = outer;
    return frame;
  }

  /** The current place, or what lies under `key` there. */
  context(key?: Key, _node?: number): Context {
    return this.closed ? NOWHERE : { path: this.trail.path(this.place, key) };
  }

  /** Reports an error. It returns only under `onError: "continue"`. */
  fail(code: ErrorCode, message: string, key?: Key, node = NO_NODE): Keep {
    this.mustBeOpen();
    this.settings.error(code, message, this.context(key, node));
    return KEEP;
  }

  refuse(problem: Problem, key?: Key, node = NO_NODE): Keep {
    return this.fail(problem.code, problem.message, key, node);
  }

  warn(code: ErrorCode, message: string, key?: Key, node = NO_NODE): void {
    this.settings.log("warn", code, message, this.context(key, node));
  }

  protected mustBeOpen(): void {
    if (this.closed)
      misuse("This recorder was used after its call ended. Use it only inside record(), and synchronously.");
  }

  /**
   * Reports an exception from user code that was called at `place`. Going on is possible only if it
   * did not unwind through a container, which would be left half done.
   */
  caught(cause: unknown, place: number, code: ErrorCode = "user-code", remedy = "", key?: Key, node?: number): Keep {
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

  recordThrew(error: unknown, object: object, info: ClassInfo, place: number, reading: boolean): void {
    const isOwn = !this.settings.failure && !isStackOverflow(error);
    this.caught(error, place, "user-code", isOwn ? remedyForRecord(error, object, info, reading) : "");
  }

  /** A field could not be assigned. That is harmless if it is read-only and already holds the value. */
  notAssigned(cause: unknown, value: unknown, before: unknown, label: Key): void {
    if (Object.is(value, before) && (cause as Error | undefined)?.name === "TypeError") return;
    if (isStackOverflow(cause) && this.depth < SHALLOW) {
      const message =
        "Assigning this field used up the stack, as a store does on plain data that holds itself. Make one object of the cycle a class instance.";
      this.settings.fatal("user-code", message, this.context(label), { cause });
    }
    this.caught(cause, this.place, "user-code", "The field must be writable, or else be passed in by create.", label);
  }

  /** Calls `afterRead` on an object that has one. */
  protected afterRead(object: object, place: number): void {
    this.place = place;
    try {
      (object as IRecordable).afterRead?.();
    } catch (error) {
      this.caught(error, place);
    }
  }

  /** A value after the `unwrap` option. */
  unwrapped(value: unknown): unknown {
    const { unwrap } = this.settings;
    return unwrap !== undefined && isObject(value) ? unwrap(value) : value;
  }

  /** Whether `unwrap` takes an object for the `value` that it holds, as it may a ref of Vue's. */
  protected isCell(object: unknown): object is { value: unknown } {
    if (this.settings.unwrap === undefined || !isObject(object) || !("value" in object)) return false;
    const value = this.unwrapped(object);
    return value !== object && Object.is(this.unwrapped(object.value), value);
  }

  /** The string of an object whose class has the `text` option. */
  protected textOf(object: object, info: ClassInfo): string | Keep {
    let text: unknown;
    try {
      text = info.text?.write(object);
    } catch (error) {
      return this.caught(error, this.place);
    }
    return typeof text === "string" ? text : this.fail("misuse", `text.write of ${info.title} must return a string.`);
  }

  /** Counts one use of a class, and returns its generated code if there is any. */
  codeOf<Fields>(info: ClassInfo): ClassCode<Fields> | undefined {
    return this.depth < this.codedDepth ? (this.compiler?.codeOf(this, info) as ClassCode<Fields>) : undefined;
  }

  /** How an object is taken apart. Generated code needs the test with `in`, so a proxy must see it here too. */
  classOf(object: object): ClassInfo {
    void ("record" in object);
    return this.classes.of(object);
  }

  /** Whether a value is outside the state, by the option `external`. */
  protected isExternal(value: unknown, type: Declared): boolean {
    const { external } = this.settings;
    if (external === undefined || type.kind === TypeKind.Enum) return false;
    return (isObject(value) || typeof value === "function") && external(value);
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
    const { shape } = this.frame;
    const isSound = typeof label === "string" && !shape.wraps && !this.closed;
    if (!isSound && !this.isLabel(label, shape.wraps)) return undefined;
    const next = shape.with(label);
    if (!next.repeats) return next;
    this.recordedTwice(label);
    return undefined;
  }

  /** The shape of a written object that is one value; `undefined` if it already has fields. */
  protected wrapped(): Shape | undefined {
    const { shape } = this.frame;
    if (!shape.length && !shape.wraps && !this.closed) return shape.wrapper;
    this.fail("misuse", AS_THIS_ALONE);
    return undefined;
  }

  protected recordedTwice(label: string): void {
    this.fail("duplicate-label", `The label ${quote(label)} is recorded twice. Give each field its own label.`, label);
  }

  /** Checks an object that is being written or copied against its type; `false` if it is refused. */
  admit(value: object, info: ClassInfo, type: Declared, key: Key): boolean {
    const problem = refusal(type, value, info, this.classes);
    if (problem !== undefined) this.refuse(problem, key);
    return problem === undefined;
  }

  /** Goes one level of unshared nesting deeper, at the current place. */
  descend(): void {
    if (++this.depth > this.settings.maxDepth) this.tooDeep();
  }

  tooDeep(): never {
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
    if (!isContainerType(type)) return fitsDeeply(type, value, classes);
    const checked = this.#checked?.get(value) ?? [];
    if (checked.some((other) => isSameType(other, type))) return true;
    (this.#checked ??= new Map()).set(value, checked);
    return fitsDeeply(type, value, classes, settings.unwrap) && checked.push(type) > 0;
  }

  /** Reports a shared container whose items fit the type at its first place, but not the one here. */
  protected typesDiffer(first: number, key: Key): Keep {
    const message = `The items do not fit this field's type. Declare it as ${this.trail.path(first) || "the root"} is.`;
    return this.fail("wrong-type", message, key);
  }

  /** Reports a key of a map, or an item of a set, that would be read as one with an earlier one. */
  keysCollide(key: Key): Keep {
    const message =
      "This key or set item would load as the same object as an earlier one. Remove one, or give each its own text.";
    return this.fail("duplicate-key", message, key);
  }
}

/** The declared type of a field. */
export function fieldType(type: unknown, modifiers: Modifiers): Declared {
  if (modifiers.keyTypeDict) return keyedByClass(type);
  return type === undefined ? UNTYPED : declared(type);
}

function keyedByClass(type: unknown): Declared {
  const map = type === undefined ? mapOf(CLASS_REF, UNTYPED).widened(true, true) : declared(type);
  if (map.kind === TypeKind.Map && map.key.kind === TypeKind.ClassRef) return map;
  return misuse("keyTypeDict needs a Map keyed by classes: t.map(t.classRef(Base), Base).");
}
