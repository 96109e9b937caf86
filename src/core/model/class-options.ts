import { RecorderError } from "../report/error";
import { quote, suggest } from "../report/wording";
import type { Recorder } from "./recorder";

/** How a class is built and saved: the options of `register`. */
export interface ClassOptions<T> {
  /** Builds the instance when `new Class()` cannot. It may read unshared fields. */
  create?(recorder: Recorder): T;
  /**
   * `false` builds instances with no constructor. Their fields have no initial values, so each takes any kind, and one
   * that a save lacks is reported. `afterRead` rebuilds what is ignored. Subclasses inherit it. Default `true`.
   */
  construct?: boolean;
  /** Stands in for a `record` method, for a class that cannot be edited. Subclasses without one inherit it. */
  record?(value: T, recorder: Recorder): void;
  /** Saves the object as one string. Each subclass needs its own. */
  text?: { write(value: T): string; read(text: string): T | null | undefined };
  /** Cloned by assignment, never filled in place, and allowed in many unshared fields. Default `false`. */
  immutable?: boolean;
  /** Former names, accepted when reading. */
  aliases?: readonly string[];
  /** A whole number; default 0. A save with a higher one is refused. */
  version?: number;
  /** Keeps the fields that `record` did not read, and writes them back. Subclasses inherit it. Default `false`. */
  keepUnknown?: boolean;
  /** Takes over a name that is in use, for hot reload. Old instances still save, and come back as the new class. Default `false`. */
  replace?: boolean;
}

const OPTIONS = ["create", "construct", "record", "text", "immutable", "aliases", "version", "keepUnknown", "replace"];

export function refuse(message: string): never {
  throw new RecorderError("registration", message);
}

/** A copy of a class's options, once they are found sound. */
export function checked(given: ClassOptions<object>): ClassOptions<object> {
  const options = { ...given };
  const { aliases = [], version = 0, text, create, record } = options;
  const stray = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (stray !== undefined)
    refuse(`There is no option ${quote(stray)}.${suggest(stray, OPTIONS)} Correct it, or remove it.`);
  if (typeof (options.construct ?? true) !== "boolean") refuse("construct must be true or false.");
  if (options.construct === false && (create || text))
    refuse("With construct: false nothing builds the instance. Remove it, or else create and text.");
  if (!Array.isArray(aliases)) refuse("aliases must be an array of names.");
  if (!Number.isSafeInteger(version) || version < 0) refuse("version must be a whole number, 0 or more.");
  const functions = text ? [text.read, text.write] : [create, record].filter((given) => given !== undefined);
  if (functions.some((given) => typeof given !== "function") || (text && (create || record))) {
    refuse("Give functions as create and record, or as text.write and text.read, but not both kinds.");
  }
  return options;
}
