import type { TypeOf } from "../model/class";
import type { ClassInfo } from "../model/class-info";
import { type ClassTable, tableOf } from "../model/class-table";
import type { Registry } from "../model/registry";
import type { Declared } from "../model/type";
import { misuse } from "../report/error";
import { Reporter, type ReportOptions } from "../report/reporter";
import type { Modifiers } from "./modifiers";

/** The options that every call takes. */
export interface Options extends ReportOptions {
  /** Any value. It reaches `recorder.userSettings`, so that `record` and `create` can use services or skip fields. */
  userSettings?: unknown;
  /** Used in place of the default registry. */
  registry?: Registry;
  /**
   * Applied to each object met, such as Vue's `toRaw`, so that a proxy and its target are one object.
   * It may give a primitive, as for a ref.
   */
  unwrap?: (object: object) => unknown;
  /** `false` runs no generated code. The results are the same. Default `true`. */
  jit?: boolean;
}

/** The options of a call that starts from a value. */
export interface ValueOptions extends Options {
  /** The root's declared type. Without it the root describes itself. */
  type?: TypeOf<unknown>;
}

/** What a walk does, and so which code it takes. */
export const enum Task {
  Other,
  Clone,
  Capture,
  Restore,
  Checkpoint,
  Count,
}

export function isReading(task: Task): boolean {
  return task === Task.Clone || task === Task.Restore;
}

/** Does what a walk's `value` does, for one type and kind of sharing. */
export type FieldCode = (walk: object, source: unknown, initial: unknown, key: string) => unknown;

/** What `recordable/jit` gives the walks. Each walk says what its code looks like. */
export interface Compiler {
  /**
   * Counts one use of a class, and returns its code for this walk if it is hot and has a plan.
   *
   * @param sample An instance, without which some methods cannot be traced.
   */
  code(walk: object, info: ClassInfo, sample: object | undefined): unknown;
  /** For a hot class that has no plan: code that builds an instance, and leaves its fields to the general walk. */
  entry(walk: object, info: ClassInfo): unknown;
  /** For a hot class whose `record` must run: code that reads the value of the field at a position, if there is any. */
  field(walk: object, info: ClassInfo, index: number, type: Declared, modifiers: Modifiers): FieldCode | undefined;
  /** Offers an instance of a class for which `code` had none. */
  learn(walk: object, info: ClassInfo, sample: object): void;
  /** Whether `code` will give the same answer for the rest of this call. */
  isSettled(walk: object, info: ClassInfo): boolean;
  /** Copies a root that is a container with no type, by generated code once such roots have held many items. */
  copyRoot(walk: object, info: ClassInfo, root: object, generally: () => unknown): unknown;
  /** Why a class has no plan; `undefined` if it has one. */
  obstacle(settings: Settings, info: ClassInfo, sample: object): string | undefined;
}

/** Empty unless `recordable/jit` has been imported. */
export const installed: { compiler: Compiler | undefined } = { compiler: undefined };

/** One call's options, checked and with their defaults. */
export class Settings extends Reporter {
  classes: ClassTable;
  readonly userSettings: unknown;
  readonly unwrap: Options["unwrap"];
  /** Why this call runs no generated code, if that is so. */
  readonly uncompiled: string | undefined;
  /** `undefined` if the general walk must do everything. With `jit: false`, clone and restore still follow plans. */
  readonly compiler: Compiler | undefined;

  constructor(options: Options) {
    super(options);
    this.classes = tableOf(options.registry);
    this.userSettings = options.userSettings;
    this.unwrap = options.unwrap;
    if (this.unwrap !== undefined && typeof this.unwrap !== "function") misuse("unwrap must be a function.");
    if (options.jit === false) this.uncompiled = "The option jit is false.";
    else if (this.unwrap) this.uncompiled = "The option unwrap is set.";
    else if (this.continues) this.uncompiled = 'The option onError is "continue".';
    else this.uncompiled = installed.compiler ? undefined : '"recordable/jit" has not been imported.';
    this.compiler = this.unwrap || this.continues ? undefined : installed.compiler;
  }

  /** The same registry and `userSettings`, for a side walk whose problems concern nobody. */
  silenced(): Settings {
    const { userSettings, unwrap, maxDepth } = this;
    const settings = new Settings({
      userSettings,
      unwrap,
      limits: { maxDepth, maxItems: Infinity },
      onError: "continue",
      log() {},
    });
    settings.classes = this.classes;
    return settings;
  }
}
