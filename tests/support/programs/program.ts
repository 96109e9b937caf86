// A generated program, loaded, with a state that has been played.
import { inspect } from "node:util";
import fc from "fast-check";
import * as library from "recordable";
import { KEYS, NUMBERS, STRINGS } from "../fixtures";
import { seeded } from "../helpers";
import type { Sight } from "../same-graph";
import {
  argumentsOf,
  type ClassDesign,
  designChoices,
  type FieldDesign,
  isClass,
  isKindOf,
  type Leaf,
  settle,
} from "./design";
import { type Release, sourceOf } from "./source";

/** What it takes to make one program and its state, any number of times. */
export class Recipe {
  constructor(
    readonly designs: ClassDesign[],
    readonly seed: number,
  ) {}

  get fields(): FieldDesign[] {
    return this.designs.flatMap(({ own }) => own);
  }

  /** The fields whose line can be taken out of `record`, and leave a program that runs. */
  get forgettable(): FieldDesign[] {
    return this.designs
      .filter(({ form, own }) => form !== "text" && form !== "whole" && own.every(({ access }) => access !== "rest"))
      .flatMap(({ own }) => own.filter(({ argument }) => !argument));
  }

  get hasCommonDefault(): boolean {
    // The library does not see the class of an inline part, nor so its statics.
    const inlined = this.fields.flatMap(({ access, item }) =>
      access === "inline" && isClass(item) ? item.fields : [],
    );
    return (
      this.fields.some(({ start }) => start === "common" || start === "interned") ||
      inlined.some(({ start }) => start === "owner's static")
    );
  }

  /** A `log` option that throws at all but what a call may say of a sound program. */
  readonly log = ({ code, message }): void => {
    const isOfConstant = code === "common-default" || message.includes("starts with the same");
    // A list that a typed field shares with one of `t.any` rightly gets this, if the untyped one reads it first.
    if (code === "type-changes" && this.fields.some(({ shared }) => shared)) return;
    if (!isOfConstant || !this.hasCommonDefault) throw new Error(message);
  };

  /** A cycle through a field that `create` reads can be closed only by assigning later, which needs `ref`. */
  get isLoadable(): boolean {
    if (!this.fields.some(({ argument, item }) => argument && isClass(item))) return true;
    const { root, options } = new Program(this);
    try {
      library.Recorder.verify(root, { ...options, log() {} });
      return true;
    } catch (error) {
      return !/cannot-construct.*create/.test(`${(error as any).code} ${error}`);
    }
  }

  /** What a failed property shows. */
  [fc.toStringMethod](): string {
    return `\n${sourceOf(this.designs)}\n// The state:\n${inspect(new Program(this).root, { depth: 8 })}\n`;
  }
}

export const recipes = fc
  .tuple(designChoices, fc.nat(9999))
  .map(([choices, seed]) => new Recipe(settle(choices), seed));

/** Those whose state can be loaded. */
export const soundRecipes = recipes.filter(({ isLoadable }) => isLoadable);

/** Beyond this many instances, fields that may be empty are. */
const CROWD = 25;

const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

/** Each has classes and a registry of its own, so the library has seen nothing of them, as in a new process. */
export class Program {
  readonly options: { registry: library.Registry };
  readonly classes: any[];
  /** The objects that fields start as, and that outlive their owners. */
  readonly constants: object[];
  /** How often a counting `record` has run, and what accessors and proxies have seen. */
  readonly counter: { calls: number; effects: string[] };
  /** The objects whose `afterRead` has run. */
  readonly finished: object[];
  readonly root: any;
  /** Every instance that play has made or filled, and may change. */
  readonly instances: any[] = [];
  readonly below: (limit: number) => number;
  readonly #designs: ClassDesign[];
  /** What shared fields may hold: instances, and containers by what they are of. */
  readonly #pool: object[] = [];
  readonly #containers = new Map<string, object[]>();
  /** The initial objects that an unshared field has kept. */
  readonly #owned = new Set<object>();
  #room = CROWD;

  constructor({ designs, seed }: Recipe, release: Release = {}, lib = library) {
    const registry = new lib.Registry();
    const loaded = new Function("lib", "registry", sourceOf(designs, release))(lib, registry);
    ({ classes: this.classes, constants: this.constants, counter: this.counter, finished: this.finished } = loaded);
    this.options = { registry };
    this.#designs = designs;
    this.below = seeded(seed);
    // Several of a class, since the second owner of an initial instance is where it goes wrong.
    const last = designs.at(-1)!;
    const many = () => [last, last, this.#pick(designs)].map((type) => this.#build(type, true));
    this.root = seed % 3 === 0 ? this.#build(last, true) : many();
  }

  /** How the judges see this program's objects. */
  readonly sight: Sight = {
    hidden: (object) => this.#privateFields(object).flatMap(({ key }) => [key, object[key]]),
    isValue: (object) => {
      const design = this.designOf(object);
      if (!design || design.immutable) return !!design;
      const parts = Object.values(object).filter(isObject);
      return Object.isFrozen(object) && !this.#privateFields(object).length && parts.every(this.sight.isValue!);
    },
    // An arrow `record` is another function in each instance.
    unseen: ["record"],
  };

  designOf(object: object): ClassDesign | undefined {
    return this.#designs[this.classes.indexOf(Object.getPrototypeOf(object)?.constructor)];
  }

  /** Changes the state as a turn of a game would: fields are assigned, and containers changed in place. */
  edit(): void {
    this.#room = 5;
    for (let count = 1 + this.below(4); count > 0 && this.instances.length; count--) {
      const object = this.#pick(this.instances);
      const { fields } = this.designOf(object)!;
      if (!fields.length) continue;
      const field = this.#pick(fields);
      const held = object[field.key];
      const isAtHand = isObject(held) && (field.wrap || field.item === "date" || field.item === "bytes");
      if (isAtHand && (field.argument || this.below(2))) this.#change(held, field);
      else if (!field.argument && !isFixed(field)) this.#assign(object, field);
    }
  }

  #privateFields(object: object): FieldDesign[] {
    return this.designOf(object)?.fields.filter(({ access }) => access === "private") ?? [];
  }

  #pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)];
  }

  #build(type: ClassDesign, shared: boolean): object {
    this.#room--;
    const object = new this.classes[type.index](...argumentsOf(type).map((field) => this.#value(field)));
    if (shared) this.#pool.push(object);
    return this.#play(object, type);
  }

  #play(object: any, type: ClassDesign): object {
    if (!type.immutable) this.instances.push(object);
    for (const field of type.fields) {
      const held = object[field.key];
      if (field.argument) continue;
      if (isFixed(field) || (field.start === "fresh" && !field.shared && this.#isPlayable(held) && this.below(2))) {
        this.#owned.add(held);
        this.#play(held, field.item as ClassDesign);
      } else if (this.below(4) || !this.#claim(held)) this.#assign(object, field);
    }
    return object;
  }

  #isPlayable(part: object): boolean {
    const type = this.designOf(part)!;
    return !this.#owned.has(part) && !type.immutable;
  }

  /** Takes an initial value as it is, unless some of it is in the state already. */
  #claim(value: unknown): boolean {
    if (!isObject(value) || this.sight.isValue!(value)) return true;
    if (this.#owned.has(value)) return false;
    this.#owned.add(value);
    return (this.designOf(value)?.fields ?? []).every(({ key }) => this.#claim(value[key]));
  }

  #assign(object: any, field: FieldDesign): void {
    object[field.key] = this.#value(field);
    if (field.access === "conditional") object[`has_${field.name}`] = true;
  }

  #value(field: FieldDesign): unknown {
    const { item, wrap, shared } = field;
    if (!wrap) return this.#item(field);
    const kind = `${wrap} of ${isClass(item) ? item.name : item}`;
    const known = this.#containers.get(kind) ?? [];
    if (shared && known.length && this.below(2)) return this.#pick(known);
    const items = () => Array.from({ length: this.#room > 0 ? this.below(4) : 0 }, () => this.#item(field));
    const entries = () => items().map((value) => [this.#pick(KEYS), value] as const);
    const container = {
      array: items,
      set: () => new Set(items()),
      map: () => new Map(entries()),
      dict: () => Object.fromEntries(entries()),
      tuple: () => [this.below(9), this.#item(field)],
      object: () => ({ v: this.#item(field) }),
      grid: () => [items(), items()],
    }[wrap]();
    if (shared) this.#containers.set(kind, [...known, container]);
    return container;
  }

  #change(held: any, field: FieldDesign): void {
    const { wrap, item } = field;
    const grows = this.below(3) > 0;
    const list = wrap === "grid" ? held[0] : held;
    if (!wrap) void (item === "date" ? held.setTime(this.below(1e9)) : held.fill(this.below(256)));
    else if (wrap === "tuple" || wrap === "object") held[wrap === "tuple" ? 1 : "v"] = this.#item(field);
    else if (Array.isArray(list)) void (grows ? list.unshift(this.#item(field)) : list.reverse().pop());
    else if (wrap === "dict" && !grows) delete held[Object.keys(held)[0]];
    else if (wrap === "dict") held[`k${this.below(3)}`] = this.#item(field);
    else if (!grows) held.delete(held.keys().next().value);
    else if (wrap === "set") held.add(this.#item(field));
    else held.set(this.#pick(KEYS), this.#item(field));
  }

  #item({ item, shared }: FieldDesign): unknown {
    if (!isClass(item)) return this.#leaf(item);
    const met = shared ? this.#pool.filter((object) => isKindOf(this.designOf(object), item)) : [];
    if (met.length && (this.#room <= 0 || this.below(2))) return this.#pick(met);
    if (this.#room <= 0 || !this.below(6)) return null;
    // An immutable object must not hold one that can change.
    const fits = (type: ClassDesign) => isKindOf(type, item) && (!item.immutable || type.immutable);
    return this.#build(this.#pick(this.#designs.filter(fits)), shared);
  }

  #leaf(leaf: Leaf): unknown {
    switch (leaf) {
      case "number":
        return this.#pick(NUMBERS);
      case "string":
        return this.#pick(STRINGS);
      case "boolean":
        return this.below(2) === 0;
      case "bigint":
        return this.#pick([1n, -5n, 2n ** 70n]);
      case "int":
        return this.below(2000) - 1000;
      case "enum":
        return this.#pick([0, 1, 5]);
      case "date":
        return new Date(this.below(2 ** 31) * 1000);
      case "bytes":
        return Uint8Array.from({ length: this.below(4) }, () => this.below(256));
      case "float":
        return Math.fround(this.#pick(NUMBERS));
      case "long":
        return this.#pick([0n, -(2n ** 63n)]);
      case "choice":
        return this.#pick(["1", 1, null]);
      case "optional":
        return this.#pick([undefined, "", "007"]);
      case "table":
        return this.#pick([Math.min, Math.max, Symbol.iterator]);
      case "variant":
        return this.#pick([{ kind: "walk", to: 7 }, { to: "7", kind: "say" }, { kind: "idle" }]);
      case "floats":
        return Float32Array.of(this.#pick(NUMBERS), 1);
      case "pattern":
        return Object.assign(/a/gu, { lastIndex: this.below(3) });
      case "error":
        // A real stack would differ between two runs of one script.
        return Object.assign(new RangeError("No.", { cause: [this.below(9)] }), { stack: "here" });
      case "any":
        return this.below(5) ? this.#leaf(this.#pick(["number", "string", "bigint", "date"] as const)) : undefined;
    }
  }
}

/** Whether a field keeps the instance that it starts with. */
function isFixed({ start, access }: FieldDesign): boolean {
  return start === "read-only" || access === "inline";
}
