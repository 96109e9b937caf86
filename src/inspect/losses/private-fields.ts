// No script can read another class's #private fields, but Node's inspector can. Elsewhere they stay unseen.
import type { Pair } from "../../core/clone/pair";
import { prototypeOf } from "../../core/model/built-ins";

/** Gives the values of an object's `#private` fields, by name; `undefined` if they cannot be read here. */
export type PrivateReader = (object: object) => [name: string, value: unknown][] | undefined;

let reader: PrivateReader | undefined;

export function readPrivateFieldsWith(given: PrivateReader): void {
  reader = given;
}

function sourceOf(prototype: object): string {
  const type: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
  return typeof type === "function" ? Function.prototype.toString.call(type) : "";
}

const namesByPrototype = new WeakMap<object, readonly string[]>();

/** The names, without `#`, that the source of a class and of its bases uses as private fields. */
function privateNames(prototype: object | null): readonly string[] {
  if (prototype === null) return [];
  let names = namesByPrototype.get(prototype);
  if (!names) {
    const own = [...sourceOf(prototype).matchAll(/\.#([^\s!-#%-/:-@[-^`{-~]+)\s*(\()?/g)].filter(([, , call]) => !call);
    const inherited = privateNames(prototypeOf(prototype));
    namesByPrototype.set(prototype, (names = [...new Set(own.map(([, name]) => name)), ...inherited]));
  }
  return names;
}

/** How TypeScript, esbuild, Babel and SWC reach a private field that they have turned into a `WeakMap`. */
const LOWERED = /private_?(?:field_?)?[gs]et\d*\)?\((?:this, *([\w$]+)|([\w$]+), *this)/gi;

const loweredByPrototype = new WeakMap<object, readonly string[]>();

/** The names of those maps, each of which ends in that of its field. */
function loweredNames(prototype: object | null): readonly string[] {
  if (prototype === null) return [];
  let names = loweredByPrototype.get(prototype);
  if (!names) {
    const own = [...sourceOf(prototype).matchAll(LOWERED)].map(([, first, second]) => first ?? second);
    names = [...new Set(own.filter((name) => !name.endsWith("_instances"))), ...loweredNames(prototypeOf(prototype))];
    loweredByPrototype.set(prototype, names);
  }
  return names;
}

/** Whether an object has private fields that `record` does not name, and that cannot be read here. */
export function hasUnseenFields({ original, labels, ignored }: Pair): boolean {
  const [native, lowered] = [privateNames(prototypeOf(original)), loweredNames(prototypeOf(original))];
  if (!native.length && !lowered.length) return false;
  const named = [...labels, ...ignored].map((name) => name.replace(/^#/, ""));
  if (
    lowered.some(
      (map) => !named.some((name) => [map, map.replace(/\d+$/, "")].some((each) => each.endsWith(`_${name}`))),
    )
  )
    return true;
  return native.some((name) => !named.includes(name)) && reader?.(original) === undefined;
}

/** An object's private fields. Reading them is slow, so it is done only if one of them is not `accountedFor`. */
export function privateFieldsOf(object: object, accountedFor: (name: string) => boolean): [string, unknown][] {
  const wanted = privateNames(prototypeOf(object)).filter((name) => !accountedFor(name));
  if (!reader || !wanted.length) return [];
  // Others add private fields of their own to an object, as this library does to the initial instances that it fills.
  return (reader(object) ?? []).filter(([name]) => {
    const index = wanted.indexOf(name.slice(1));
    return index >= 0 && wanted.splice(index, 1);
  });
}
