// The fields that a `keepUnknown` class did not read, between loading and saving.
import type { Declared } from "../model/type";

/** A document node that has outlived its document. */
export class KeptNode {
  /** `Kind | Mark` */
  kind = 0;
  /** A number, string, shape or block; a `KeptLink` for a `Ref`. */
  value: unknown = undefined;
  children: KeptNode[] = [];
  typeName: string | undefined = undefined;
  extra: unknown = undefined;
}

/** A reference from unknown data to more of it (a `KeptNode`), or to a live object that was read as `type`. */
export interface KeptLink {
  readonly target: object;
  readonly type: Declared;
  /** Lower for an object that was read sooner, so an owner's is below its parts'. */
  readonly rank: number;
}

export interface Kept {
  readonly fields: ReadonlyMap<string, KeptNode>;
  /** The versions in the save that the fields came from. */
  readonly versions: ReadonlyMap<string, number> | undefined;
}

/** What a `t.raw` field holds. Its parts are private, so that stores have nothing to copy or observe. */
export class RawValue {
  readonly #node: KeptNode;
  readonly #versions: Kept["versions"];

  constructor(node: KeptNode, versions: Kept["versions"]) {
    this.#node = node;
    this.#versions = versions;
    Object.freeze(this);
  }

  get node(): KeptNode {
    return this.#node;
  }

  get versions(): Kept["versions"] {
    return this.#versions;
  }
}

/** A hidden property, unlike a WeakMap entry, is also found through a proxy of the object. */
const KEPT = Symbol();
const keptOfSealed = new WeakMap<object, Kept | undefined>();

export function keptOf(object: object): Kept | undefined {
  return keptOfSealed.has(object) ? keptOfSealed.get(object) : (object as { [KEPT]?: Kept })[KEPT];
}

export function setKept(object: object, kept: Kept | undefined): void {
  if (!kept && !keptOf(object)) return;
  // Frozen, so that reactive proxies leave it alone.
  const value = Object.freeze(kept);
  if (!Reflect.defineProperty(object, KEPT, { value, configurable: true })) keptOfSealed.set(object, value);
}
