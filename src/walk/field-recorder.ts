import type { Factories, Hint, Recorder } from "../model/recorder";
import { FieldRef } from "../model/ref";
import type { Class } from "../model/type";
import type { Context } from "../report/error";
import { describe } from "../report/wording";
import { Mode, UNEXPECTED } from "./frame";
import { type Modifiers, SHARED, UNSHARED } from "./modifiers";
import type { Walk } from "./walk";

/** What a walk returns for a field that is to stay as it is: absent, failed, or only being written. */
export const KEEP: unique symbol = Symbol();

/** No recorded value is a symbol, and this test is much cheaper than comparing a value of unknown kind. */
export function isKeep(value: unknown): value is typeof KEEP {
  return typeof value === "symbol";
}

function isSameKind(saved: unknown, initial: unknown): boolean {
  if (typeof saved === "number") return typeof initial === "number";
  return typeof saved === "string"
    ? typeof initial === "string"
    : typeof saved === "boolean" && typeof initial === "boolean";
}

/**
 * The `Recorder` that users' methods receive. There is one such class for all walks, so that a user's
 * call site sees a single receiver and the engine can inline it and do away with the ref.
 */
export class FieldRecorder {
  // Plain properties take less bytecode than #private ones, so more calls fit the engine's budget for inlining.
  private readonly walk: Walk;
  private readonly modifiers: Modifiers;
  private sharedView: FieldRecorder | undefined = undefined;
  #required: FieldRecorder | undefined = undefined;

  constructor(walk: Walk, modifiers: Modifiers) {
    this.walk = walk;
    this.modifiers = modifiers;
  }

  record(ref: unknown, label?: string, type?: unknown): void {
    if (!(ref instanceof FieldRef)) return this.#notARef(ref, label);
    const { owner, key } = ref;
    const before = owner[key];
    const after = this.exchange(before, label ?? (key as string), type, KEEP);
    if (isKeep(after)) return;
    try {
      owner[key] = after;
    } catch (error) {
      this.walk.notAssigned(error, label ?? (key as string), Object.is(before, after));
    }
  }

  /**
   * Most fields come as the frame expects and are primitives, and end here.
   *
   * @param unchanged What to return if nothing is read. Only `record` passes it.
   */
  exchange(value: unknown, label: string, type?: unknown, unchanged = value): unknown {
    const { frame } = this.walk;
    let index = frame.cursor;
    if (index < frame.limit && frame.labels[index] === label) {
      frame.cursor = index + 1;
      if (frame.mode === Mode.Collect) {
        frame.values[index] = value;
        return unchanged;
      }
      if (type === undefined && frame.mode === Mode.Read) {
        const saved = frame.values[index];
        if (isSameKind(saved, value)) return saved;
      }
    } else index = UNEXPECTED;
    return this.walk.boundField(index, value, label, type, this.modifiers, unchanged);
  }

  recordAsThis(ref: unknown, type?: unknown): void {
    if (!(ref instanceof FieldRef)) return this.#notARef(ref, undefined);
    if (this.modifiers.shared) {
      this.walk.fail("misuse", "recordAsThis cannot be shared(). Share the field that holds this object instead.");
    }
    const before = ref.owner[ref.key];
    const after = this.walk.self(before, type, this.modifiers.shared ? UNSHARED : this.modifiers);
    if (isKeep(after)) return;
    try {
      ref.owner[ref.key] = after;
    } catch (error) {
      this.walk.notAssigned(error, undefined, Object.is(before, after));
    }
  }

  shared(): FieldRecorder {
    return this.sharedView ?? this.#makeShared();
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

  ignore(label: string): void {
    this.walk.ignore(label);
  }

  has(label: string): boolean {
    return this.walk.has(label);
  }

  version(type: Class): number {
    return this.walk.version(type);
  }

  get mode(): Recorder["mode"] {
    return this.walk.reading ? "read" : "write";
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
    return (this.sharedView =
      this.modifiers === UNSHARED
        ? new FieldRecorder(this.walk, SHARED)
        : this.#with({ shared: true, factories: undefined }));
  }

  #sharedFactory(): void {
    const message =
      "A shared object has no one owner to build it. Drop shared() or withFactory(), or give the class create.";
    this.walk.fail("misuse", message);
  }

  #notARef(found: unknown, label: unknown): void {
    const remedy = 'Pass ref(this, "key"), or assign the result of recorder.exchange(value, label).';
    this.walk.fail(
      "misuse",
      `Expected a ref, found ${describe(found)}. ${remedy}`,
      typeof label === "string" ? label : undefined,
    );
  }
}
