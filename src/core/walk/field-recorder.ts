import type { Class } from "../model/class";
import type { Hint } from "../model/hint";
import type { Factories, Recorder } from "../model/recorder";
import { FieldRef } from "../model/ref";
import type { Context, ErrorCode } from "../report/error";
import type { Key } from "../report/trail";
import { describe, remedyForOtherCopy } from "../report/wording";
import type { Assigner } from "./assign";
import { DONE, type Owner, type Stage } from "./frame";
import { KEEP } from "./keep";
import { type Modifiers, SHARED, UNSHARED } from "./modifiers";
import type { Settings } from "./settings";

/** What a recorder needs of its walk. */
export interface FieldSink extends Assigner {
  readonly settings: Settings;
  readonly intent: Recorder["intent"];
  readonly stage: Stage;
  readonly wantsHints: boolean;
  /**
   * Writes or reads one field, and returns its value.
   *
   * @param owner With `key`, the property that a value which is read goes to. `exchange` has none.
   */
  field(value: unknown, label: string, type: unknown, modifiers: Modifiers, owner?: Owner, key?: PropertyKey): unknown;
  /** The same for the field of `recordAsThis`. */
  self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void;
  /** The keys that `rest` is to record now. */
  restKeys(owner: Owner, type: unknown, modifiers: Modifiers): readonly string[];
  ignore(label: string): void;
  has(label: string): boolean;
  version(type: Class): number;
  context(): Context;
  fail(code: ErrorCode, message: string, key?: Key): unknown;
}

/** The `Recorder` that users' methods receive. It checks their arguments, and holds the modifiers. */
export class FieldRecorder {
  // Plain properties take less bytecode than #private ones, so more calls fit the engine's budget for inlining.
  private readonly walk: FieldSink;
  private readonly stage: Stage;
  private readonly modifiers: Modifiers;
  #shared: FieldRecorder | undefined = undefined;
  #required: FieldRecorder | undefined = undefined;

  constructor(walk: FieldSink, modifiers: Modifiers) {
    this.walk = walk;
    this.stage = walk.stage;
    this.modifiers = modifiers;
  }

  /**
   * This and `exchange` are small enough to be inlined, and the engine then does away with the ref. They have few
   * variables, since each takes stack at every level of nesting.
   */
  record(ref: FieldRef | undefined, label?: string, type?: unknown): void {
    if (ref?.constructor !== FieldRef) return this.notARef(ref, label);
    const owner = ref.owner;
    const key = ref.key;
    const frame = this.stage.frame;
    if (label === undefined) label = key as string;
    else if (label !== key) frame.renamed(owner, key);
    if (
      frame.code !== undefined &&
      frame.code.call(this.walk, frame, owner, key as string, label, type, this.modifiers) !== KEEP
    )
      return;
    const value = frame.attempt(this.walk, owner, key, label, type);
    if (value !== DONE) this.walk.field(value, label, type, this.modifiers, owner, key);
  }

  exchange(value: unknown, label: string, type?: unknown): unknown {
    const frame = this.stage.frame;
    let result = frame.pass(value, label, type);
    if (result === KEEP && frame.code !== undefined)
      result = frame.code.call(this.walk, frame, value, undefined, label, type, this.modifiers);
    return result !== KEEP ? result : this.walk.field(value, label, type, this.modifiers);
  }

  fields(owner: Owner, ...keys: string[]): void {
    if (!this.#isOwner(owner, "fields") || this.#byCode(owner, keys, undefined)) return;
    for (let index = 0; index < keys.length; index++) {
      const key = typeof keys[index] === "number" ? String(keys[index]) : keys[index];
      const value = this.stage.frame.attempt(this.walk, owner, key, key, undefined);
      if (value !== DONE) this.walk.field(value, key, undefined, this.modifiers, owner, key);
    }
  }

  rest(owner: Owner, type?: unknown): void {
    const keys = this.#isOwner(owner, "rest") ? this.walk.restKeys(owner, type, this.modifiers) : [];
    if (this.#byCode(owner, keys, type)) return;
    for (let index = 0; index < keys.length; index++) {
      const value = this.stage.frame.attempt(this.walk, owner, keys[index], keys[index], type);
      if (value !== DONE) this.walk.field(value, keys[index], type, this.modifiers, owner, keys[index]);
    }
  }

  /** Whether nothing is left to do for a list of fields, once generated code has had its turn. */
  #byCode(owner: Owner, keys: readonly string[], type: unknown): boolean {
    const { frame } = this.stage;
    if (frame.code === undefined || keys.length === 0) return keys.length === 0;
    return frame.code.call(this.walk, frame, owner, keys, undefined, type, this.modifiers) !== KEEP;
  }

  recordAsThis(ref: unknown, type?: unknown): void {
    if (!(ref instanceof FieldRef)) return this.notARef(ref, undefined);
    const { shared } = this.modifiers;
    if (shared)
      this.walk.fail("misuse", "recordAsThis cannot be shared(). Share the field that holds this object instead.");
    this.walk.self(ref.owner, ref.key, type, shared ? UNSHARED : this.modifiers);
  }

  shared(): FieldRecorder {
    return this.#shared ?? this.#makeShared();
  }

  withFactory(factories: Factories): FieldRecorder {
    if (typeof factories?.get !== "function") {
      this.walk.fail("misuse", `withFactory takes a Map from classes to functions, found ${describe(factories)}.`);
      return this;
    }
    if (this.modifiers.shared) this.#sharedFactory();
    return this.#with({ factories, shared: false });
  }

  keyTypeDict(): FieldRecorder {
    return this.#with({ keyTypeDict: true });
  }

  required(): FieldRecorder {
    return (this.#required ??= this.#with({ required: true }));
  }

  hint(hint: Hint): FieldRecorder {
    return this.walk.wantsHints ? this.#with({ hint: { ...this.modifiers.hint, ...hint } }) : this;
  }

  ignore(...labels: string[]): void {
    for (const label of labels) this.walk.ignore(label);
  }

  has(label: string): boolean {
    return this.walk.has(label);
  }

  version(type: Class): number {
    return this.walk.version(type);
  }

  get mode(): Recorder["mode"] {
    return this.stage.frame.reading ? "read" : "write";
  }

  get intent(): Recorder["intent"] {
    return this.walk.intent;
  }

  get userSettings(): unknown {
    return this.walk.settings.userSettings;
  }

  get context(): Context {
    return this.walk.context();
  }

  info(message: string): void {
    this.walk.settings.log("info", "reported", String(message), this.context);
  }

  warn(message: string): void {
    this.walk.settings.log("warn", "reported", String(message), this.context);
  }

  error(message: string): void {
    this.walk.fail("reported", String(message));
  }

  #with(changes: Partial<Modifiers>): FieldRecorder {
    return new FieldRecorder(this.walk, this.modifiers.with(changes));
  }

  #makeShared(): FieldRecorder {
    if (this.modifiers.factories) this.#sharedFactory();
    return (this.#shared =
      this.modifiers === UNSHARED
        ? new FieldRecorder(this.walk, SHARED)
        : this.#with({ shared: true, factories: undefined }));
  }

  #sharedFactory(): void {
    const message =
      "A shared object has no one owner to build it. Drop shared() or withFactory(), or give the class create.";
    this.walk.fail("misuse", message);
  }

  #isOwner(owner: unknown, method: string): boolean {
    if (Object(owner) === owner) return true;
    this.walk.fail("misuse", `${method} takes the object first, found ${describe(owner)}. Pass this.`);
    return false;
  }

  private notARef(found: unknown, label: unknown): void {
    const remedy =
      remedyForOtherCopy(found, "owner", "key") ??
      'Pass ref(this, "key"), or assign the result of recorder.exchange(value, label).';
    this.walk.fail(
      "misuse",
      `Expected a ref, found ${describe(found)}. ${remedy}`,
      typeof label === "string" ? label : undefined,
    );
  }
}
