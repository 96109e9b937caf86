import type { ClassTable } from "../model/class-table";
import { type Registry, tableOf } from "../model/registry";
import { misuse } from "../report/error";
import { Reporter, type ReportOptions } from "../report/reporter";

/** The options that every call takes. */
export interface Options extends ReportOptions {
  /** Any value. It reaches `recorder.userSettings`, so that `record` and `create` can use services or skip fields. */
  userSettings?: unknown;
  /** Used in place of the default registry. */
  registry?: Registry;
  /** Applied to each object met, such as Vue's `toRaw`, so that a proxy and its target are one object. */
  unwrap?: (object: object) => object;
}

/** One call's options, checked and with their defaults. */
export class Settings extends Reporter {
  classes: ClassTable;
  readonly userSettings: unknown;
  readonly unwrap: Options["unwrap"];

  constructor(options: Options) {
    super(options);
    this.classes = tableOf(options.registry);
    this.userSettings = options.userSettings;
    this.unwrap = options.unwrap;
    if (this.unwrap !== undefined && typeof this.unwrap !== "function") misuse("unwrap must be a function.");
  }
}
