import { Form, prototypeOf } from "../core/model/built-ins";
import { fitsObject } from "../core/model/check";
import type { ClassInfo } from "../core/model/class-info";
import type { IRecordable } from "../core/model/recorder";
import { type Declared, isOpen, TypeKind } from "../core/model/type";
import type { Plan, PlannedField } from "./plan/plan";
import type { Modifiers } from "../core/walk/modifiers";
import type { Walk } from "../core/walk/walk";

/** How the sites of one kind of walk deal with objects. */
export interface Ways<Run> {
  /** Hands the value to the general walk. */
  readonly general: Run;
  instance(code: never, site: Site<Run>): Run;
  /** Generates the function for a site's built-in objects of one form. */
  builtIn(site: Site<Run>, form: Form): Run;
}

/** The built-ins that get generated code, with the kind of type that declares each. */
const BUILT_INS: readonly [prototype: object, form: Form, kind: TypeKind][] = [
  [Array.prototype, Form.Array, TypeKind.Array],
  [Set.prototype, Form.Set, TypeKind.Set],
  [Map.prototype, Form.Map, TypeKind.Map],
  [Object.prototype, Form.Plain, TypeKind.Dict],
  [Date.prototype, Form.Date, TypeKind.Date],
];

/** Whether a place of this type can hold an object that generated code deals with. */
export function mayBePlanned(type: Declared): boolean {
  return (
    type.dotnet === undefined &&
    (isOpen(type) || type.kind === TypeKind.Class || BUILT_INS.some(([, , kind]) => kind === type.kind))
  );
}

/** Whether generated code deals with built-ins of a form under a type. */
export function takesForm(type: Declared, form: Form): boolean {
  return BUILT_INS.some((each) => each[1] === form && (isOpen(type) || each[2] === type.kind));
}

/** Untyped containers may nest in any order, so each further level could multiply the code by four. */
const MAX_LEVEL = 3;

/** One kind of object that a site has held, and the function for it. */
export class Known<Run> {
  /** The call that this is true for. */
  serial = 0;
  /** The prototype of the object; or in restore, its shape. */
  held: unknown = undefined;
  /** Its `record`; or in restore, the kind and marks of its node. */
  sign: unknown = undefined;

  constructor(public run: Run) {}
}

/**
 * A field, or the items of a field's containers. It remembers what it has held in this call. Each site has
 * call instructions of its own, so the engine sees one class at most of them.
 */
export class Site<Run> {
  /** Generated code tests this one itself. */
  readonly first: Known<Run>;
  readonly fresh: boolean;
  /** The other kinds that the call of `first` has met, by what they hold or else by their sign. */
  #others: Map<unknown, Known<Run>> | undefined = undefined;
  readonly #builtIns: Run[] = [];

  /** @param field `undefined` for items, as is `plan`. */
  constructor(
    readonly ways: Ways<Run>,
    readonly type: Declared,
    readonly modifiers: Modifiers,
    readonly plan: Plan | undefined,
    readonly field: PlannedField | undefined,
    readonly level = 0,
  ) {
    this.first = new Known(ways.general);
    this.fresh = field?.fresh === true;
  }

  /** A site for the items of this one's containers. */
  items(): Site<Run> {
    const { type, level } = this;
    if (level >= MAX_LEVEL && type.item === type) return this;
    return new Site(this.ways, type.item, this.modifiers, undefined, undefined, level + 1);
  }

  recall(walk: Walk, held: unknown, sign: unknown): Known<Run> | undefined {
    const known = this.#others?.get(held ?? sign);
    return known?.serial === walk.serial && known.held === held && known.sign === sign ? known : undefined;
  }

  /** How to deal with a live object. */
  find(walk: Walk, value: object, method: unknown, prototype: object | null): Known<Run> {
    return this.recall(walk, prototype, method) ?? this.#learn(walk, value);
  }

  #learn(walk: Walk, value: object): Known<Run> {
    const info = walk.classes.of(value);
    const form = BUILT_INS.find(([prototype]) => prototype === info.prototype)?.[1];
    const isInstance = info.hasFields && fitsObject(this.type, value, info, walk.classes);
    return this.remember(
      walk,
      prototypeOf(value),
      (value as Partial<IRecordable>).record,
      isInstance ? info : form,
      value,
    );
  }

  /** @param what The class of an instance, or the form of a built-in; `undefined` for anything else. */
  remember(
    walk: Walk,
    held: unknown,
    sign: unknown,
    what: ClassInfo | Form | undefined,
    sample: object | undefined,
  ): Known<Run> {
    let known = this.first;
    if (known.serial !== walk.serial) this.#others = undefined;
    else (this.#others ??= new Map<unknown, Known<Run>>()).set(held ?? sign, (known = new Known(this.ways.general)));
    known.run = this.#runFor(walk, what, sample);
    known.held = held;
    known.sign = sign;
    // A class that is not hot yet may be by the next object.
    known.serial = typeof what === "object" && !walk.compiler?.isSettled(walk, what) ? 0 : walk.serial;
    return known;
  }

  #runFor(walk: Walk, what: ClassInfo | Form | undefined, sample: object | undefined): Run {
    const { ways } = this;
    if (what === undefined || this.modifiers.keyTypeDict) return ways.general;
    if (typeof what === "number")
      return takesForm(this.type, what) ? (this.#builtIns[what] ??= ways.builtIn(this, what)) : ways.general;
    const code = walk.compiler?.code(walk, what, sample) ?? walk.compiler?.entry(walk, what);
    return code ? ways.instance(code as never, this) : ways.general;
  }
}

export const IF_OBJECT = 'if (typeof value === "object" && value !== null) {';

/** Statements that put in `known` what a site knows of the live object in `value`. */
export function lookUp(site: string): string[] {
  return [
    // Loading a property first tells the engine the object's layout, and `getPrototypeOf` then costs next to nothing.
    // It keeps one note of layouts for each variable, so each field needs its own.
    "const met = value, own = met.record, held = getPrototypeOf(met);",
    `let known = ${site}.first;`,
    `if (known.held !== held || known.sign !== own || known.serial !== walk.serial) known = ${site}.find(walk, value, own, held);`,
  ];
}
