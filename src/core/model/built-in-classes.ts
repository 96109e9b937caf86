// The engine's classes that are saved like registered ones. A program's own registration of one comes first.
import { nativeName } from "./built-ins";
import type { Class } from "./class";
import type { ClassOptions } from "./class-options";
import { recordError } from "./errors";
import type { Registration } from "./registrations";

const ERROR: ClassOptions<object> = { record: recordError };

/**
 * Each class by its global name, with the options that a program would register it with. It is saved as `js:` and
 * that name, which `CLASS_TAGS` in `document/tags.ts` lists under the format version that added it.
 */
const BUILT_IN_CLASSES: Record<string, ClassOptions<object>> = {
  Error: ERROR,
  EvalError: ERROR,
  RangeError: ERROR,
  ReferenceError: ERROR,
  SyntaxError: ERROR,
  TypeError: ERROR,
  URIError: ERROR,
  AggregateError: { record: recordError, create: () => new AggregateError([]) },
};

/** This realm's class for a saved name such as `js:TypeError`. */
export function builtInClassNamed(saved: string): Class | undefined {
  const name = saved.slice(3);
  return saved.startsWith("js:") && Object.hasOwn(BUILT_IN_CLASSES, name)
    ? (Reflect.get(globalThis, name) as Class | undefined)
    : undefined;
}

/** What stands in for the registration of a built-in class, from any realm. */
export function builtInRegistration(prototype: object): Registration | undefined {
  const type = prototype.constructor as Class | undefined;
  const name = `js:${String(type?.name)}`;
  const ours = builtInClassNamed(name);
  // Node writes some of its classes in JavaScript, so they do not look native.
  return type && ours && (ours.prototype === prototype || nativeName(prototype))
    ? { type, name, options: BUILT_IN_CLASSES[type.name] }
    : undefined;
}
