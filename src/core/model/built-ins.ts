import { BLOCK_TYPES } from "../document/block";
import { BARE, PLAIN } from "../document/tags";

/** How an object is taken apart. */
export const enum Form {
  /** Through `record` or its registration. Anything unsupported lands here too, and has neither. */
  Instance,
  Array,
  Set,
  Map,
  Plain,
  Date,
  RegExp,
  Block,
}

/** Whether objects of this form hold other values: arrays, sets, maps and plain objects. */
export function isContainer(form: Form): boolean {
  return form >= Form.Array && form <= Form.Plain;
}

export function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

export function prototypeOf(object: object): object | null {
  return Object.getPrototypeOf(object) as object | null;
}

/** The name of the engine's own class that has this prototype, in any realm. */
export function nativeName(prototype: object): string | undefined {
  const { constructor } = prototype;
  const isOwn = Object.hasOwn(prototype, "constructor") && typeof constructor === "function";
  return isOwn && /\[native code]\s*}\s*$/.test(Function.prototype.toString.call(constructor))
    ? constructor.name
    : undefined;
}

const NATIVE_FORMS = new Map([
  ["Array", Form.Array],
  ["Date", Form.Date],
  ["RegExp", Form.RegExp],
]);

/**
 * Recognises the prototypes that need no registration. `instanceof` would miss those of another realm,
 * and brand checks would miss proxies.
 */
export function builtInOf(prototype: object | null): { form: Form; name?: string } | undefined {
  if (!prototype) return { form: Form.Plain, name: BARE };
  const own = prototype as {
    constructor: unknown;
    record?: unknown;
    forEach?: unknown;
    [Symbol.toStringTag]?: unknown;
  };
  if (own.record || !Object.hasOwn(own, "constructor") || typeof own.constructor !== "function") return undefined;
  const parent = Object.getPrototypeOf(own) as object | null;

  // MobX's collections are not native ones, and say what they are in the same way that those do.
  if (own.forEach && Object.hasOwn(own, Symbol.toStringTag) && parent && !Object.getPrototypeOf(parent)) {
    if (own[Symbol.toStringTag] === "Map") return { form: Form.Map };
    if (own[Symbol.toStringTag] === "Set") return { form: Form.Set };
  }
  if ("isBuffer" in own.constructor && "readUInt8" in own) return { form: Form.Block, name: "Uint8Array" };

  const { name } = own.constructor;
  const form = name === "Object" && !parent ? Form.Plain : BLOCK_TYPES.has(name) ? Form.Block : NATIVE_FORMS.get(name);
  // A program may give DataView a registration of its own, so it counts as content: see `contentOf`.
  if (form === undefined || name === "DataView") return undefined;
  // Fake timers replace the global Date with a function that shares the native prototype's methods.
  if (!nativeName(prototype) && prototype !== Date.prototype) return undefined;
  return { form, name: form === Form.Plain ? PLAIN : form === Form.Block ? name : undefined };
}

/** The built-in as which a class is saved when it has no way of its own: a `DataView`, or the base of a subclass. */
export function contentOf(prototype: object): { form: Form; name?: string } | undefined {
  if (nativeName(prototype) === "DataView") return { form: Form.Block, name: "DataView" };
  for (let base = prototypeOf(prototype); base; base = prototypeOf(base)) {
    const form = builtInOf(base)?.form;
    if (form === Form.Array || form === Form.Set || form === Form.Map || form === Form.Date) return { form };
  }
  return undefined;
}
