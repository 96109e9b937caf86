import { misuse } from "../report/error";
import { remedyForOtherCopy } from "../report/wording";
import type { Class } from "./class";
import type { ClassOptions } from "./class-options";
import { Registrations } from "./registrations";

const insides = new WeakMap<object, Registrations>();

/** A set of classes with their saved names. Pass it as the `registry` option in place of the default one. */
export class Registry {
  constructor() {
    insides.set(this, new Registrations());
  }

  /** Gives a class its saved name in this registry. */
  register<T extends object>(type: Class<T>, name: string, options?: ClassOptions<NoInfer<T>>): void {
    registrationsOf(this).add(type, name, options);
  }
}

const defaults = new Registrations();

/** The classes of a registry, or of the default one. */
export function registrationsOf(registry: Registry | undefined): Registrations {
  if (registry === undefined) return defaults;
  return (
    insides.get(registry) ??
    misuse(
      `The registry option must be made by new Registry(). ${remedyForOtherCopy(registry, "register") ?? ""}`.trim(),
    )
  );
}

/**
 * Gives a class its saved name: any text without control characters, except the tags of built-in types.
 * `Class.name` is never saved, since minifiers change it.
 */
export function register<T extends object>(type: Class<T>, name: string, options?: ClassOptions<NoInfer<T>>): void {
  defaults.add(type, name, options);
}

/** `register` as a class decorator, standard or legacy. */
export function recordable<T extends object>(
  name: string,
  options?: ClassOptions<T>,
): (type: Class<T>, context?: unknown) => void {
  if (typeof name !== "string") misuse('Give the decorator a name: @recordable("Game.Entity").');
  return (type) => register(type, name, options);
}
