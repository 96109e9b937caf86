import { misuse } from "../report/error";
import { describe } from "../report/wording";

declare const referred: unique symbol;

/** A field or variable that holds a `T`, made by `ref`. */
export interface Ref<T> {
  readonly [referred]: T;
}

/** What a `Ref` is at run time. */
export class FieldRef {
  declare readonly owner: Record<PropertyKey, unknown>;
  declare readonly key: PropertyKey;

  constructor(owner: object, key: PropertyKey) {
    this.owner = owner as Record<PropertyKey, unknown>;
    this.key = key;
  }
}

/** A symbol, so that a ref made of functions has no default label. */
const VALUE = Symbol();

/** Gives two functions the form of a property, so that there is one kind of ref. */
class Accessors {
  constructor(
    readonly get: () => unknown,
    readonly set: (value: unknown) => void,
  ) {}

  get [VALUE](): unknown {
    return this.get();
  }

  set [VALUE](value: unknown) {
    this.set(value);
  }
}

let notice: (() => void) | undefined;

/** Has each call of `ref` noticed while a method is traced for its plan, which must know that it called this very one. */
export function watchRefs(watcher: typeof notice): void {
  notice = watcher;
}

/** A ref to a property. Its key is the default label. */
export function ref<O extends object, K extends keyof O>(
  owner: O,
  // The compiler shows this text for a key that it does not accept.
  key: K | "for a private key, use recorder.fields(this, key) or recorder.exchange",
): { [P in K]-?: Ref<O[P]> }[K];
/** A ref to anything else, such as a private field. */
export function ref<T>(get: () => T, set: (value: T) => void): Ref<T>;
export function ref(owner: unknown, key: unknown): unknown {
  // With one `new` for every case, the engine can do away with the ref.
  if (typeof key !== "string" || notice !== undefined) ({ owner, key } = unusualRef(owner, key));
  return new FieldRef(owner as object, key as PropertyKey);
}

function unusualRef(owner: unknown, key: unknown): FieldRef {
  notice?.();
  if (typeof key === "string" || typeof key === "number" || typeof key === "symbol") {
    return new FieldRef(owner as object, typeof key === "number" ? String(key) : key);
  }
  if (typeof owner === "function" && typeof key === "function") {
    return new FieldRef(new Accessors(owner as () => unknown, key as () => void), VALUE);
  }
  return misuse(`Expected ref(owner, key) or ref(get, set), found ${describe(owner)} and ${describe(key)}.`);
}
