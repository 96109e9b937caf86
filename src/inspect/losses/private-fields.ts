// No script can read another class's #private fields, but Node's inspector can. Elsewhere they stay unseen.
import { prototypeOf } from "../../core/model/built-ins";

/** Gives the values of an object's `#private` fields, by name. */
export type PrivateReader = (object: object) => [name: string, value: unknown][];

let reader: PrivateReader | undefined;

export function readPrivateFieldsWith(given: PrivateReader): void {
  reader = given;
}

const namesByPrototype = new WeakMap<object, readonly string[]>();

/** The names, without `#`, that the source of a class and of its bases uses as private fields. */
function privateNames(prototype: object | null): readonly string[] {
  if (prototype === null) return [];
  let names = namesByPrototype.get(prototype);
  if (!names) {
    const type: unknown = Object.getOwnPropertyDescriptor(prototype, "constructor")?.value;
    const source = typeof type === "function" ? Function.prototype.toString.call(type) : "";
    const own = [...source.matchAll(/\.#([^\s!-#%-/:-@[-^`{-~]+)\s*(\()?/g)].filter(([, , call]) => !call);
    const inherited = privateNames(prototypeOf(prototype));
    namesByPrototype.set(prototype, (names = [...new Set(own.map(([, name]) => name)), ...inherited]));
  }
  return names;
}

/** An object's private fields. Reading them is slow, so it is done only if one of them is not `accountedFor`. */
export function privateFieldsOf(object: object, accountedFor: (name: string) => boolean): [string, unknown][] {
  const wanted = privateNames(prototypeOf(object)).filter((name) => !accountedFor(name));
  if (!reader || !wanted.length) return [];
  // Others add private fields of their own to an object, as this library does to the initial instances that it fills.
  return reader(object).filter(([name]) => {
    const index = wanted.indexOf(name.slice(1));
    return index >= 0 && wanted.splice(index, 1);
  });
}
