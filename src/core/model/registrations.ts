import { isBuiltIn } from "../document/tags";
import { describe, quote } from "../report/wording";
import { builtInOf } from "./built-ins";
import type { Class } from "./class";
import { checked, type ClassOptions, refuse } from "./class-options";

type Options = ClassOptions<object>;

export interface Registration {
  readonly type: Class;
  readonly name: string;
  readonly options: Options;
}

/** Each class's latest registration in any registry. */
export const everywhere = new WeakMap<object, Registration>();

/** The prototypes that any installed copy of this library has registered. It only serves to explain an error. */
export function registeredByAnyCopy(): WeakSet<object> {
  const key = Symbol.for("recordable.registered");
  // A frozen global object refuses the property, and then nothing is known of other copies.
  if (!(key in globalThis)) Reflect.defineProperty(globalThis, key, { value: new WeakSet() });
  return (Reflect.get(globalThis, key) as WeakSet<object> | undefined) ?? new WeakSet();
}

// eslint-disable-next-line no-control-regex -- control characters, lone surrogates and the two that XML lacks
const UNSAVEABLE = /[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]/u;

const NO_OPTIONS: Options = {};

/** The inside of a `Registry`: names and options, and nothing that only a walk needs. */
export class Registrations {
  /** By name and by alias. */
  readonly byName = new Map<string, Registration>();
  readonly byPrototype = new WeakMap<object, Registration>();
  /** Called after each registration. */
  changed: (() => void) | undefined = undefined;

  add(type: Class, name: string, given?: Options): void {
    if (typeof type !== "function" || !type.prototype) refuse(`register takes a class, found ${describe(type)}.`);
    const options = given === undefined ? NO_OPTIONS : checked(given);
    if (builtInOf(type.prototype)) refuse(`${type.name} is supported as it is. Do not register it.`);
    const earlier = this.byPrototype.get(type.prototype);
    if (earlier && earlier.name !== name) {
      refuse(
        `${type.name} is already registered as ${quote(earlier.name)}. Keep one name, and put the other in aliases.`,
      );
    }
    const { aliases } = options;
    this.#checkName(name, type, options);
    if (aliases) for (const alias of aliases) this.#checkName(alias, type, options);
    const registration = { type, name, options };
    this.byName.set(name, registration);
    if (aliases) for (const alias of aliases) this.byName.set(alias, registration);
    this.byPrototype.set(type.prototype, registration);
    everywhere.set(type.prototype, registration);
    registeredByAnyCopy().add(type.prototype);
    this.changed?.();
  }

  #checkName(name: string, type: Class, { replace }: Options): void {
    if (typeof name !== "string") refuse(`Give ${type.name} a name to be saved under: register(Class, "Game.Entity").`);
    if (name.startsWith("js:") || isBuiltIn(name) || UNSAVEABLE.test(name))
      refuse(`${quote(name)} is a built-in type name or holds control characters. Choose another name.`);
    const holder = this.byName.get(name);
    if (holder && holder.type !== type && !replace) {
      refuse(
        `${quote(name)} is taken by ${holder.type.name}. Choose another name, or pass replace: true for hot reload.`,
      );
    }
  }
}
