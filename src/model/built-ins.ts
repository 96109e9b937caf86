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

const NATIVE_FORMS = new Map([
  ["Array", Form.Array],
  ["Date", Form.Date],
  ["RegExp", Form.RegExp],
]);

/**
 * Recognises the prototypes that need no registration. `instanceof` would miss those of another realm,
 * and brand checks would miss proxies. A subclass is not its base: it may hold more than its items.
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
  if (form === undefined) return undefined;
  // Fake timers replace the global Date with a function that shares the native prototype's methods.
  const native = /\[native code]\s*}\s*$/.test(Function.prototype.toString.call(own.constructor));
  if (!native && prototype !== Date.prototype) return undefined;
  return { form, name: form === Form.Plain ? PLAIN : form === Form.Block ? name : undefined };
}
