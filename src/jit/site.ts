// A site is one field in generated code, or the items of that field's containers. It remembers the kind of object that
// it met last, with the function for it. Each site has call instructions of its own, so the engine sees one class there.
import { Form } from "../core/model/built-ins";
import { fitsObject } from "../core/model/check";
import type { ClassInfo } from "../core/model/class-info";
import { type Declared, isOpen, TypeKind } from "../core/model/type";
import type { Key } from "../core/report/trail";
import { type Assembly, Field } from "../core/walk/initial-instances";
import type { Modifiers } from "../core/walk/modifiers";
import type { Walk } from "../core/walk/walk";

/** Deals with one value. The last three arguments are given only for a field that is being read. */
export type Run = (
  this: Site,
  walk: never,
  source: never,
  key: Key,
  initial?: unknown,
  assembly?: Assembly,
  object?: object,
) => unknown;

/** How the sites of one task deal with objects. Each function but the first gives `undefined` to leave them to it. */
export interface Ways {
  readonly general: Run;
  /** `null` if the class is not hot yet. */
  instance(walk: Walk, info: ClassInfo, shared: boolean): Run | undefined | null;
  container(site: Site, form: Form): Run | undefined;
}

/** Equals no prototype and no kind of node. */
const NOTHING = {};

/** Untyped containers may nest in any order, so each further level could double the code. */
const MAX_LEVEL = 3;

/** The sites that the running call has used. */
const used: Site[] = [];

/** Makes the sites forget the call that has ended. What they hold could keep its objects alive, or be untrue in the next. */
export function releaseSites(): void {
  for (let site = used.pop(); site !== undefined; site = used.pop()) site.release();
}

/** Whether a place of this type can hold an object that generated code deals with. */
export function hasSite({ kind, dotnet }: Declared): boolean {
  const kinds = [TypeKind.Untyped, TypeKind.Any, TypeKind.Class, TypeKind.Array, TypeKind.Dict];
  return dotnet === undefined && kinds.includes(kind);
}

export class Site {
  /** The prototype of the object; or in restore, the kind and marks of its node. */
  sign: unknown = NOTHING;
  /** In restore, the shape of that node if it has one. */
  shape: unknown = undefined;
  info: ClassInfo | undefined = undefined;
  run: Run;
  readonly general: Run;
  #isUsed = false;
  readonly #containers: (Run | undefined)[] = [];

  /** @param field The class that lists it, and its property unless it is read by `exchange`. Items have none. */
  constructor(
    readonly ways: Ways,
    readonly type: Declared,
    readonly modifiers: Modifiers,
    readonly field?: { readonly info: ClassInfo; readonly key: string | undefined },
    readonly level = 0,
  ) {
    this.run = this.general = ways.general;
  }

  /** A site for the items of this one's containers. */
  items(): Site {
    const { type, level } = this;
    return level >= MAX_LEVEL && type.item === type
      ? this
      : new Site(this.ways, type.item, this.modifiers, undefined, level + 1);
  }

  /** The field of an object, as the rule for initial instances takes it. */
  fieldOf(assembly: Assembly, object: object | undefined): Field {
    const { info, key } = this.field as NonNullable<Site["field"]>;
    return new Field(assembly, info, key === undefined ? undefined : object, key);
  }

  /** Turns to a live object of another class. */
  find(walk: Walk, value: object, prototype: object | null): void {
    const info = walk.classes.info(prototype);
    const { type } = this;
    const isPlain = prototype === Array.prototype || prototype === Object.prototype;
    const fits = (info.hasFields || isPlain) && !info.opaque && fitsObject(type, value, info, walk.classes);
    // What an opaque class is saved as depends on each object.
    this.bind(walk, info.opaque ? NOTHING : prototype, undefined, !fits ? undefined : isPlain ? info.form : info);
    this.info = info.content === undefined || info.canRecord(value) ? info : info.content;
  }

  /** @param what The class of an instance, or the form of an array or plain object; `undefined` for anything else. */
  bind(walk: Walk, sign: unknown, shape: unknown, what: ClassInfo | Form | undefined): void {
    const run = this.#runFor(walk, what);
    this.run = run ?? this.general;
    this.sign = run === null ? NOTHING : sign;
    this.shape = shape;
    if (!this.#isUsed) used.push(this);
    this.#isUsed = true;
  }

  #runFor(walk: Walk, what: ClassInfo | Form | undefined): Run | undefined | null {
    const { type, modifiers, ways } = this;
    if (what === undefined || modifiers.keyTypeDict) return undefined;
    if (typeof what !== "number") return ways.instance(walk, what, modifiers.shared);
    const fits = isOpen(type) || type.kind === (what === Form.Array ? TypeKind.Array : TypeKind.Dict);
    return fits ? (this.#containers[what] ??= ways.container(this, what)) : undefined;
  }

  release(): void {
    this.sign = NOTHING;
    this.shape = this.info = undefined;
    this.run = this.general;
    this.#isUsed = false;
  }
}

/**
 * Statements that turn a site to the live object in `value`. The test with `in` tells the engine the object's layout,
 * and `getPrototypeOf` then costs next to nothing. Loading a property would too, but a proxy could act on that.
 */
export function lookUp(site: string): string {
  return `
    "record" in value;
    const prototype = getPrototypeOf(value);
    if (prototype !== ${site}.sign) ${site}.find(walk, value, prototype);`;
}
