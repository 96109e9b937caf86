// Building the instances of a class that has `construct: false`.
import { nativeName, prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import { Problem } from "../report/error";

/** Builds an object with no properties. */
export type Blank = new () => object;

const blanks = new WeakMap<ClassInfo, Blank | Problem>();

/** What stands in for a class's constructor, or why nothing can. */
export function blankOf(info: ClassInfo): Blank | Problem {
  if (!blanks.has(info)) {
    const need = needOfConstructor(info);
    // V8 gives an object as much room as the constructors that this one inherits from would fill. With less, as by
    // `Object.create`, an object with many fields becomes a slow dictionary.
    const blank = Object.setPrototypeOf(function () {}, info.type) as Blank;
    blank.prototype = info.prototype;
    blanks.set(info, need === undefined ? blank : new Problem("cannot-construct", needsConstructor(info, need)));
  }
  return blanks.get(info) as Blank | Problem;
}

export function needsConstructor({ title }: ClassInfo, need: string): string {
  return `${title} has construct: false, and needs its constructor for ${need}. Register it with construct: true or create.`;
}

function needOfConstructor({ prototype }: ClassInfo): string | undefined {
  for (let base = prototype; base && prototypeOf(base); base = prototypeOf(base)) {
    const builtIn = nativeName(base);
    // A proxy around a class looks native too, but is not the global of its name.
    if (builtIn !== undefined && builtIn in globalThis) return `its built-in base ${builtIn}`;
    const source = String(base.constructor).replace(/\/\*[^]*?\*\/|\/\/.*|(["'])(?:\\.|(?!\1).)*\1/g, "");
    const statics = [...source.matchAll(/\bstatic[\sa-z*]*(#[\w$]+)/g)].map(([, name]) => name);
    for (const [, name] of source.matchAll(/\bthis\.(#[\w$]+)/g))
      if (!statics.includes(name)) return `the private member ${name}`;
  }
  return undefined;
}
