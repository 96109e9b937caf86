// Static objects such as `Vec.ZERO` are constants. One that its own construction made static, as by `Camera.main = this`,
// is not. So a call looks at each class once, and if it can, before it builds anything.
import { isObject, prototypeOf } from "../model/built-ins";
import type { Class } from "../model/type";

/** The static objects that one call has found. */
export class Statics {
  readonly #seen = new Set<object>();
  /** The classes that hold each object. */
  #holders: Map<unknown, object[]> | undefined = undefined;

  /** Notes what a class and its bases hold now, unless this call has looked before. */
  lookAt(type: Class): void {
    for (let base: object | null = type; typeof base === "function"; base = prototypeOf(base)) {
      if (base === Function.prototype || this.#seen.size === this.#seen.add(base).size) return;
      for (const key of Object.keys(base)) {
        const value: unknown = Object.getOwnPropertyDescriptor(base, key)?.value;
        if (isObject(value)) (this.#holders ??= new Map()).set(value, [base, ...(this.#holders.get(value) ?? [])]);
      }
    }
  }

  /** The classes that held an object; `undefined` if none did. */
  holdersOf(object: object): object[] | undefined {
    return this.#holders?.get(object);
  }
}

/** Whether a class is one of these, or extends one. */
export function isAmong(type: Class | undefined, holders: readonly object[]): boolean {
  return holders.some((holder) => holder === type || Object.prototype.isPrototypeOf.call(holder, type as object));
}
