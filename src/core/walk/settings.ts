import type { TypeOf } from "../model/class";
import { type ClassTable, tableOf } from "../model/class-table";
import type { Registry } from "../model/registry";
import { misuse } from "../report/error";
import { Reporter, type ReportOptions } from "../report/reporter";
import { type Compiler, installed } from "./generated";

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
  /** The type of the root, which is the value that you pass. Read the save with the same one. Without it the root describes itself. */
  type?: TypeOf<unknown>;
}

/** The options of clone and checkpoints. */
export interface CopyOptions extends ValueOptions {
  /**
   * Says which objects and functions are outside the state, such as textures, services and definitions. Each is held
   * as it is, and not entered. Default: none.
   */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- so that a test such as `value.isTexture` needs no cast
  external?: (value: any) => boolean;
}

/** One call's options, checked and with their defaults. */
export class Settings extends Reporter {
  classes: ClassTable;
  readonly userSettings: unknown;
  readonly unwrap: Options["unwrap"];
  readonly external: CopyOptions["external"];
  /** Why this call runs no generated code, if that is so. */
  readonly uncompiled: string | undefined;
  /** `undefined` if the general walk must do everything. */
  readonly compiler: Compiler | undefined;

  constructor(options: CopyOptions) {
    super(options);
    this.classes = tableOf(options.registry);
    this.userSettings = options.userSettings;
    this.unwrap = options.unwrap;
    if (this.unwrap !== undefined && typeof this.unwrap !== "function") misuse("unwrap must be a function.");
    this.external = options.external;
    if (this.external !== undefined && typeof this.external !== "function") misuse("external must be a function.");
    if (options.jit === false) this.uncompiled = "The option jit is false.";
    else if (this.unwrap) this.uncompiled = "The option unwrap is set.";
    else if (this.continues) this.uncompiled = 'The option onError is "continue".';
    else this.uncompiled = installed.compiler ? undefined : '"recordable/jit" has not been imported.';
    this.compiler = this.uncompiled === undefined ? installed.compiler : undefined;
  }

  /** The same registry and `userSettings`, for a side walk whose problems concern nobody. */
  silenced(): Settings {
    const { userSettings, unwrap, external, maxDepth } = this;
    const settings = new Settings({
      userSettings,
      unwrap,
      external,
      limits: { maxDepth, maxItems: Infinity },
      onError: "continue",
      log() {},
    });
    settings.classes = this.classes;
    return settings;
  }
}
