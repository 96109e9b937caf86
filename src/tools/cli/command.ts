import type { ReportOptions } from "../../core/report/reporter";
import type { Printer } from "./terminal";

export const enum Exit {
  /** Done; the saves are equal; the save is sound. */
  Ok,
  /** The saves differ; the input is damaged; the output could not be written. */
  Problem,
  Usage,
}

/** The command line was used wrongly. */
export class UsageError extends Error {}

export interface Invocation {
  readonly files: string[];
  readonly flags: Record<string, string | string[] | boolean | undefined>;
  readonly out: Printer;
  /** The limits from the flags, and a log that prints to standard error. */
  readonly options: ReportOptions;
}

export interface Command {
  /** The line in the help, without the program's name. */
  readonly usage: string;
  readonly about: string;
  /** The least and most file arguments. */
  readonly files: [least: number, most: number];
  /** Each flag, as `name` or `name VALUE`, with its help. A value that ends in `...` may be repeated. */
  readonly flags: Record<string, string>;
  run(invocation: Invocation): Promise<Exit>;
}

/** The value of a flag that takes a whole number. */
export function wholeNumber(flags: Invocation["flags"], name: string): number | undefined {
  const text = flags[name];
  if (text === undefined) return undefined;
  if (!/^\d+$/.test(String(text))) throw new UsageError(`--${name} takes a whole number, found "${String(text)}".`);
  return Number(text);
}
