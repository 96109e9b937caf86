// The engine's classes that are saved like registered ones. A program's own registration of one comes first.
import { type ClassTag, isClassTag } from "../document/class-tags";
import { nativeName } from "./built-ins";
import type { Class } from "./class";
import type { ClassOptions } from "./class-options";
import { recordError } from "./errors";
import type { Registration } from "./registrations";

/** The options that a program would register the class with. */
interface BuiltInClass extends ClassOptions<object> {
  /** With `text`: gives an object an earlier text again, so that `rewind` need not replace it. */
  setText?(value: object, text: string): unknown;
}

/** `URL.parse`, which Node 20.0 and older browsers lack. */
function parseUrl(href: string): URL | null {
  try {
    return new URL(href);
  } catch {
    return null;
  }
}

const ERROR: BuiltInClass = { record: recordError };

/** Each class by its saved name, which is `js:` and its global name. */
const BUILT_IN_CLASSES: Record<ClassTag, BuiltInClass> = {
  "js:Error": ERROR,
  "js:EvalError": ERROR,
  "js:RangeError": ERROR,
  "js:ReferenceError": ERROR,
  "js:SyntaxError": ERROR,
  "js:TypeError": ERROR,
  "js:URIError": ERROR,
  "js:AggregateError": { record: recordError, create: () => new AggregateError([]) },
  "js:URL": {
    text: { write: (url: URL) => url.href, read: parseUrl },
    setText: (url: URL, href) => (url.href = href),
  },
};

/** This realm's class for a saved name such as `js:TypeError`. */
export function builtInClassNamed(name: string): Class | undefined {
  return isClassTag(name) ? (Reflect.get(globalThis, name.slice(3)) as Class | undefined) : undefined;
}

/** What stands in for the registration of a built-in class, from any realm. */
export function builtInRegistration(prototype: object): Registration | undefined {
  const type = prototype.constructor as Class | undefined;
  const name = `js:${String(type?.name)}`;
  // Node writes some of its classes in JavaScript, so they do not look native.
  return type && isClassTag(name) && (builtInClassNamed(name)?.prototype === prototype || nativeName(prototype))
    ? { type, name, options: BUILT_IN_CLASSES[name] }
    : undefined;
}

/** Gives an object a text in place, if its saved name is that of a built-in class which allows it. */
export function setBuiltInText(object: object, text: string, name = ""): void {
  if (isClassTag(name)) BUILT_IN_CLASSES[name].setText?.(object, text);
}
