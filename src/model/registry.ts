import { misuse } from "../report/error";
import { ClassTable } from "./class-table";
import type { Recorder } from "./recorder";
import type { Class } from "./type";

/** How a class is built and saved. */
export interface ClassOptions<T> {
  /** Builds the instance when `new Class()` cannot. It may read unshared fields. */
  create?(recorder: Recorder): T;
  /** Stands in for a `record` method, for a class that cannot be edited. Subclasses without one inherit it. */
  record?(value: T, recorder: Recorder): void;
  /** Saves the object as one string. */
  text?: { write(value: T): string; read(text: string): T | null | undefined };
  /** Cloned by assignment, never filled in place, and allowed in many unshared fields. Default `false`. */
  immutable?: boolean;
  /** Former names, accepted when reading. */
  aliases?: readonly string[];
  /** A whole number; default 0. A save with a higher one is refused. */
  version?: number;
  /** Keeps the fields that `record` did not read, and writes them back. Subclasses inherit it. Default `false`. */
  keepUnknown?: boolean;
  /** Takes over a name that is in use, for hot reload. Default `false`. */
  replace?: boolean;
}

const tables = new WeakMap<object, ClassTable>();

/** A set of classes with their saved names. Pass it as the `registry` option in place of the default one. */
export class Registry {
  constructor() {
    tables.set(this, new ClassTable());
  }

  /** Gives a class its saved name in this registry. */
  register<T extends object>(type: Class<T>, name: string, options?: ClassOptions<NoInfer<T>>): void {
    tableOf(this).add(type, name, options);
  }
}

const defaultTable = new ClassTable();

/** The classes of a registry, or of the default one. */
export function tableOf(registry: Registry | undefined): ClassTable {
  if (registry === undefined) return defaultTable;
  return tables.get(registry) ?? misuse("The registry option must be made by new Registry().");
}

/** Gives a class its saved name. `Class.name` is never saved, since minifiers change it. */
export function register<T extends object>(type: Class<T>, name: string, options?: ClassOptions<NoInfer<T>>): void {
  defaultTable.add(type, name, options);
}

/** `register` as a class decorator, standard or legacy. */
export function recordable<T extends object>(
  name: string,
  options?: ClassOptions<T>,
): (type: Class<T>, context?: unknown) => void {
  if (typeof name !== "string") misuse('Give the decorator a name: @recordable("Game.Entity").');
  return (type) => register(type, name, options);
}
