import { BLOCK_TYPES, type TypedArrayClass } from "../document/block";
import { misuse } from "../report/error";
import { describe, quote } from "../report/wording";
import { namedEnums } from "./enum-names";
import { EnumTable } from "./enums";
import * as types from "./type";
import { type Class, containerType, declared, Declared, isSameType, type Type, TypeKind, type TypeOf } from "./type";

/** The values that a type or class describes. */
type ValueOf<D> = D extends Type<infer T> ? T : D extends Class<infer T> ? T : never;

type Flat<T> = { [K in keyof T]: T[K] };

/** A member whose type allows `undefined` may be left out. */
type ObjectOf<M> = Flat<
  { [K in keyof M as undefined extends ValueOf<M[K]> ? never : K]: ValueOf<M[K]> } & {
    [K in keyof M as undefined extends ValueOf<M[K]> ? K : never]?: ValueOf<M[K]>;
  }
>;

/** The union that `t.variant` describes. */
type VariantOf<K extends string, C> = {
  [N in keyof C]: Flat<Record<K, N extends number ? `${N}` : N> & ObjectOf<C[N]>>;
}[keyof C];

/** The members of `t`: the types that a field can be declared as. Build them inside `record`: doing so again is nearly free. */
export interface Types {
  readonly string: Type<string>;
  readonly number: Type<number>;
  readonly boolean: Type<boolean>;
  readonly bigint: Type<bigint>;
  /** A whole number of 32 bits. */
  readonly int: Type<number>;
  /** A bigint of 64 bits. */
  readonly long: Type<bigint>;
  /** A number that 32 bits hold exactly. 0.1 is refused: store `Math.fround(0.1)`. */
  readonly float: Type<number>;
  /** A .NET decimal, as a string such as `"19.90"`. */
  readonly decimal: Type<string>;
  /** A GUID, as a string with hyphens. */
  readonly guid: Type<string>;
  /** A `Date`. */
  readonly date: Type<Date>;
  /** A `Uint8Array`. */
  readonly bytes: Type<Uint8Array>;
  /** Any supported value, saved with its kind. A field that can hold two kinds of primitive needs it. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- must fit every field, also as t.array(t.any)
  readonly any: Type<any>;
  /** A value that is kept as it was read and written back unchanged. Start the field as `null`. Checksum and diff do not look inside. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- must fit however the field is declared
  readonly raw: Type<any>;
  /** Such as `t.typedArray(Float32Array)`. */
  typedArray<T extends ArrayBufferView>(type: Class<T> & { readonly BYTES_PER_ELEMENT: number }): Type<T>;
  /** An array whose items have this type. */
  array<T>(item: TypeOf<T>): Type<T[]>;
  /** A `Set` whose items have this type. */
  set<T>(item: TypeOf<T>): Type<Set<T>>;
  /** A `Map` whose keys and values have these types. */
  map<K, V>(key: TypeOf<K>, value: TypeOf<V>): Type<Map<K, V>>;
  /** An array of fixed length with a type for each position. */
  tuple<P extends TypeOf<unknown>[]>(...parts: P): Type<{ [I in keyof P]: ValueOf<P[I]> }>;
  /** A plain object used as a dictionary. */
  dict<T>(value: TypeOf<T>): Type<Record<string, T>>;
  /** A plain object with these properties and no others. One that a save lacks comes from the field's initial value. */
  object<M extends Record<string, TypeOf<unknown>>>(members: M): Type<ObjectOf<M>>;
  /** A plain object whose property `tag` names one of the cases, and whose other properties are that case's. */
  variant<const K extends string, C extends Record<string, Record<string, TypeOf<unknown>>>>(
    tag: K,
    cases: C,
  ): Type<VariantOf<K, C>>;
  /** A TypeScript enum or a constant object, saved by member name. A whole number with no name is kept. `name` is the enum's name in .NET. */
  enum<E extends Record<keyof E, string | number>>(members: E, name?: string): Type<E[keyof E]>;
  /** A member of a table of definitions, callbacks or symbols: saved by its key, and cloned by assignment. */
  enum<E extends object>(table: E, name?: string): Type<E[keyof E]>;
  /** A combination of an enum's bits, saved as `Fly, Swim`. */
  flags<E extends Record<keyof E, string | number>>(members: E, name?: string): Type<number>;
  /** One of the given literals. */
  oneOf<const C extends (string | number | boolean | null)[]>(...choices: C): Type<C[number]>;
  /** The value is itself a class: `base` or a subclass, saved by its registered name. */
  classRef<T extends object = object>(base?: Class<T>): Type<Class<T>>;
  /** `type` under the name of a .NET type, such as `char`, `TimeSpan`, `int[]` or `Queue<int>`. */
  named<T>(dotnetName: string, type: TypeOf<T>): Type<T>;
  /** `type`, or `null`. */
  nullable<T>(type: TypeOf<T>): Type<T | null>;
  /** `type`, or `undefined`. */
  optional<T>(type: TypeOf<T>): Type<T | undefined>;
}

const derived = new WeakMap<object, Declared>();
const enumTypes = new WeakMap<object, Declared[]>();

function derive(from: object, kind: TypeKind, detail: unknown): Declared {
  const type = new Declared(kind, detail);
  derived.set(from, type);
  return type;
}

function objectArgument(value: unknown, of: string): object {
  return typeof value === "object" && value ? value : misuse(`t.${of} takes an object, found ${describe(value)}.`);
}

function enumType(members: object, flags: boolean, name: string | undefined): Declared {
  let known = enumTypes.get(members);
  if (!known) enumTypes.set(objectArgument(members, flags ? "flags" : "enum"), (known = []));
  for (const type of known) if (type.enum.flags === flags && type.enum.name === name) return type;
  const type = new Declared(TypeKind.Enum, new EnumTable(members, flags, name));
  known.push(type);
  if (name !== undefined) namedEnums.set(name, type);
  return type;
}

export function arrayOf(type: unknown): Declared {
  const item = declared(type);
  return (item.arrayType ??= containerType(TypeKind.Array, item));
}

export function setOf(type: unknown): Declared {
  const item = declared(type);
  return (item.setType ??= containerType(TypeKind.Set, item));
}

export function dictOf(type: unknown): Declared {
  const item = declared(type);
  return (item.dictType ??= containerType(TypeKind.Dict, item, types.STRING));
}

export function mapOf(keyType: unknown, valueType: unknown): Declared {
  const key = declared(keyType);
  const item = declared(valueType);
  let type = (item.mapTypes ??= new WeakMap()).get(key);
  if (!type) item.mapTypes.set(key, (type = containerType(TypeKind.Map, item, key)));
  return type;
}

function oneOf(...choices: unknown[]): Declared {
  const type = new Declared(TypeKind.OneOf, choices);
  type.nullable = choices.includes(null);
  return type;
}

function objectOf(members: object): Declared {
  return new Declared(TypeKind.Object, objectArgument(members, "object"));
}

function variant(tag: unknown, given: object): Declared {
  if (typeof tag !== "string") misuse(`t.variant takes the name of a property first, found ${describe(tag)}.`);
  const cases = new Map<string, Declared>();
  const all = new Map<string, Declared>([[tag, oneOf(...Object.keys(objectArgument(given, "variant")))]]);
  for (const [name, members] of Object.entries(given)) {
    for (const [key, member] of Object.entries(objectArgument(members, "variant"))) {
      if (key === tag) misuse(`The case ${quote(name)} lists the tag ${quote(tag)} among its members. Leave it out.`);
      const type = declared(member).widened(false, true);
      all.set(key, isSameType(all.get(key) ?? type, type) ? type : types.ANY);
    }
    cases.set(name, objectOf({ [tag]: types.STRING, ...members }));
  }
  const type = objectOf(Object.fromEntries(all));
  type.variants = { tag, cases };
  return type;
}

const builders: Record<keyof Types, Declared | ((...parts: never[]) => Declared)> = {
  string: types.STRING,
  number: types.NUMBER,
  boolean: types.BOOLEAN,
  bigint: types.BIGINT,
  int: types.INT,
  long: types.LONG,
  float: types.FLOAT,
  decimal: types.DECIMAL,
  guid: types.GUID,
  date: types.DATE,
  bytes: types.BYTES,
  any: types.ANY,
  raw: types.RAW,
  array: arrayOf,
  set: setOf,
  dict: dictOf,
  map: mapOf,
  typedArray(type: TypedArrayClass & Class) {
    if (!type?.BYTES_PER_ELEMENT || !BLOCK_TYPES.has(type.name))
      misuse("t.typedArray takes a class such as Float32Array.");
    return derived.get(type) ?? derive(type, TypeKind.Block, type.name);
  },
  tuple: (...parts: unknown[]) => new Declared(TypeKind.Tuple, parts.map(declared)),
  object: objectOf,
  variant,
  enum: (members: object, name?: string) => enumType(members, false, name),
  flags: (members: object, name?: string) => enumType(members, true, name),
  oneOf,
  classRef(base?: Class) {
    if (base === undefined) return types.CLASS_REF;
    const type = declared(base);
    if (type.detail !== base) misuse("t.classRef takes a class.");
    return derived.get(type) ?? derive(type, TypeKind.ClassRef, base);
  },
  named(name: unknown, inner: unknown) {
    if (typeof name !== "string" || !name.trim())
      misuse(`t.named takes the name of a .NET type, such as "Queue<int>", found ${describe(name)}.`);
    const type = declared(inner);
    let named = (type.namedTypes ??= new Map<string, Declared>()).get(name);
    if (!named) type.namedTypes.set(name, (named = type.named(name)));
    if (type.kind === TypeKind.Enum) namedEnums.set(name, named);
    return named;
  },
  nullable(inner: unknown) {
    const type = declared(inner);
    return (type.nullableType ??= type.widened(true, false));
  },
  optional(inner: unknown) {
    const type = declared(inner);
    return (type.optionalType ??= type.widened(false, true));
  },
};

/** The types that a field can be declared as, beside classes. */
export const t = /* @__PURE__ */ Object.freeze(builders) as unknown as Types;
