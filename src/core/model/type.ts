import { misuse } from "../report/error";
import { describe, remedyForOtherCopy } from "../report/wording";
import { builtInOf, Form } from "./built-ins";
import type { Class } from "./class";
import type { EnumTable } from "./enums";

export type { Class, Type, TypeOf } from "./class";

export const enum TypeKind {
  /** No type was given. */
  Untyped,
  Any,
  String,
  Number,
  Boolean,
  BigInt,
  Int,
  Long,
  Float,
  Decimal,
  Guid,
  Enum,
  OneOf,
  ClassRef,
  Date,
  RegExp,
  Block,
  Array,
  Tuple,
  Set,
  Map,
  Dict,
  Object,
  Class,
  Raw,
}

/** Whether the value decides what it is: there is no type, or `t.any`. */
export function isOpen({ kind }: Declared): boolean {
  return kind === TypeKind.Untyped || kind === TypeKind.Any;
}

/** Whether the type's values are arrays, sets, maps or plain objects. */
export function isContainerType({ kind }: Declared): boolean {
  return kind >= TypeKind.Array && kind <= TypeKind.Object;
}

/** Whether .NET holds the type's values in a struct, which needs `Nullable` to be null. */
export function isStruct({ kind }: Declared): boolean {
  return kind >= TypeKind.Number && kind <= TypeKind.Enum;
}

/** The arguments of `t.variant`. */
export interface Variants {
  readonly tag: string;
  /** The `t.object` of each kind, with the tag among its members. */
  readonly cases: ReadonlyMap<string, Declared>;
}

/** What a `Type` is at run time. One class serves every kind, so that walks see one object layout. */
export class Declared {
  nullable = false;
  optional = false;
  /** The type of items, or of a map's or dictionary's values. */
  item: Declared = this;
  /** The type of a map's keys. */
  key: Declared = this;
  /** The name that `t.named` gave it, as C# spells it. */
  dotnet: string | undefined = undefined;
  /** For an `Object` that `t.variant` made. Its own members are those of all its cases. */
  variants: Variants | undefined = undefined;
  /** Types built from this one, kept so that building them again inside `record` allocates nothing. */
  arrayType: Declared | undefined = undefined;
  setType: Declared | undefined = undefined;
  dictType: Declared | undefined = undefined;
  nullableType: Declared | undefined = undefined;
  optionalType: Declared | undefined = undefined;
  namedTypes: Map<string, Declared> | undefined = undefined;
  mapTypes: WeakMap<Declared, Declared> | undefined = undefined;

  /** @param detail Depends on the kind; read it through the getters. */
  constructor(
    readonly kind: TypeKind,
    readonly detail?: unknown,
  ) {}

  /** `Class`, and `ClassRef` if it has a base. */
  get class(): Class {
    return this.detail as Class;
  }

  /** `Block`: a key of `BLOCK_TYPES`. */
  get block(): string {
    return this.detail as string;
  }

  get enum(): EnumTable {
    return this.detail as EnumTable;
  }

  /** `OneOf` */
  get choices(): readonly unknown[] {
    return this.detail as unknown[];
  }

  /** `Tuple` */
  get parts(): readonly Declared[] {
    return this.detail as Declared[];
  }

  /** `Object` */
  get members(): Readonly<Record<string, unknown>> {
    return this.detail as Record<string, unknown>;
  }

  /** The type of an array's or tuple's item. */
  at(index: number): Declared {
    return this.kind === TypeKind.Tuple ? this.parts[index] : this.item;
  }

  /** The type of a plain object's property; `undefined` if `t.object` does not list it. */
  member(key: string): Declared | undefined {
    if (this.kind !== TypeKind.Object) return this.item;
    return Object.hasOwn(this.members, key) ? declared(this.members[key]) : undefined;
  }

  /** The same type, also allowing null or undefined. */
  widened(nullable: boolean, optional: boolean): Declared {
    if (this.nullable && this.optional) return this;
    const type = this.named(this.dotnet);
    type.nullable ||= nullable;
    type.optional ||= optional;
    return type;
  }

  /** The same type, under a .NET name. */
  named(dotnet: string | undefined): Declared {
    const type = containerType(this.kind, this.item, this.key, this.detail);
    type.nullable = this.nullable;
    type.optional = this.optional;
    type.dotnet = dotnet;
    type.variants = this.variants;
    return type;
  }
}

export function containerType(kind: TypeKind, item: Declared, key = item, detail?: unknown): Declared {
  const type = new Declared(kind, detail);
  type.item = item;
  type.key = key;
  return type;
}

/** Whether two types say the same. Some are built anew each time, so they need not be one object. */
export function isSameType(a: Declared, b: Declared): boolean {
  return (
    a === b || (a.nullable === b.nullable && a.optional === b.optional && a.dotnet === b.dotnet && isSameContent(a, b))
  );
}

/** The same, leaving aside whether the value itself may be absent, and what .NET calls it. */
export function isSameContent(a: Declared, b: Declared): boolean {
  if (a.kind !== b.kind || a.variants?.tag !== b.variants?.tag) return false;
  if (a.variants && b.variants) return areSame([...a.variants.cases], [...b.variants.cases], isSameType);
  if (a.kind === TypeKind.OneOf) return areSame(Object.entries(a.choices), Object.entries(b.choices), Object.is);
  if (a.kind === TypeKind.Tuple || a.kind === TypeKind.Object)
    return areSame(Object.entries(a.members), Object.entries(b.members), (x, y) =>
      isSameType(declared(x), declared(y)),
    );
  return a.detail === b.detail && (!isContainerType(a) || (isSameType(a.item, b.item) && isSameType(a.key, b.key)));
}

function areSame<T>(a: [string, T][], b: [string, T][], same: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every(([key, part], index) => key === b[index][0] && same(part, b[index][1]));
}

function open(kind: TypeKind): Declared {
  const type = new Declared(kind);
  type.nullable = type.optional = true;
  return type;
}

export const UNTYPED = open(TypeKind.Untyped);
export const ANY = open(TypeKind.Any);
export const RAW = open(TypeKind.Raw);
export const STRING = new Declared(TypeKind.String);
export const NUMBER = new Declared(TypeKind.Number);
export const BOOLEAN = new Declared(TypeKind.Boolean);
export const BIGINT = new Declared(TypeKind.BigInt);
export const INT = new Declared(TypeKind.Int);
export const LONG = new Declared(TypeKind.Long);
export const FLOAT = new Declared(TypeKind.Float);
export const DECIMAL = new Declared(TypeKind.Decimal);
export const GUID = new Declared(TypeKind.Guid);
export const DATE = new Declared(TypeKind.Date);
export const REGEXP = new Declared(TypeKind.RegExp);
export const BYTES = new Declared(TypeKind.Block, "Uint8Array");
export const CLASS_REF = new Declared(TypeKind.ClassRef);

const classTypes = new WeakMap<object, Declared>();

/** The run-time form of whatever a user gave as a type. */
export function declared(type: unknown): Declared {
  if (typeof type === "function") return classTypes.get(type) ?? classType(type as Class);
  return type instanceof Declared ? type : notAType(type);
}

function classType(type: Class): Declared {
  if (!type.prototype) notAType(type);
  const builtIn = builtInOf(type.prototype);
  const result = builtIn ? builtInType(builtIn.form, builtIn.name) : new Declared(TypeKind.Class, type);
  classTypes.set(type, result);
  return result;
}

const BUILT_IN_TYPES = {
  [Form.Instance]: UNTYPED,
  [Form.Array]: containerType(TypeKind.Array, UNTYPED),
  [Form.Set]: containerType(TypeKind.Set, UNTYPED),
  [Form.Map]: containerType(TypeKind.Map, UNTYPED),
  [Form.Plain]: containerType(TypeKind.Dict, UNTYPED, STRING),
  [Form.Date]: DATE,
  [Form.RegExp]: REGEXP,
};

/** The type of a built-in object whose items, if any, describe themselves. */
export function builtInType(form: Form, name?: string): Declared {
  return form === Form.Block ? new Declared(TypeKind.Block, name) : BUILT_IN_TYPES[form];
}

function notAType(found: unknown): never {
  return misuse(
    `Expected a class or a type such as t.string or t.array(Item), found ${describe(found)}. ` +
      (remedyForOtherCopy(found, "kind", "nullable") ??
        "If modules import each other, build the type inside record()."),
  );
}
