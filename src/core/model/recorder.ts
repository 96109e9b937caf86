// What a `record` method sees. These are types only; `walk/field-recorder.ts` implements them.
import type { Context } from "../report/error";
import type { Hint } from "./hint";
import type { Ref } from "./ref";
import type { Class, TypeOf } from "./class";

/** A class that can be saved, loaded and cloned. */
export interface IRecordable {
  /** Lists the fields. The same method runs when writing and when reading. */
  record(recorder: Recorder): void;
  /** Runs once after a read, clone, restore or rewind, when all objects have their fields. Rebuild caches here. */
  afterRead?(): void;
}

/** For `withFactory`: builds an instance of the wanted class, or returns `null` to leave it to others. */
export type Factories = ReadonlyMap<Class, (wanted: Class) => object | null>;

type NotPrimitive = object | null | undefined;

/** Without a type, a field holds at most one kind of primitive. A union resolves on `this["field"]`, where a conditional type does not. */
type UntypedRef =
  Ref<string | NotPrimitive> | Ref<number | NotPrimitive> | Ref<boolean | NotPrimitive> | Ref<bigint | NotPrimitive>;

/** `string` if `T` needs no type. Otherwise a text that no label matches, and that the compiler shows. */
type UntypedLabel<T> = Ref<T> extends UntypedRef ? string : "this value needs a type, such as t.any";

type BaseOf<T> = T extends object | null | undefined
  ? T
  : T extends string
    ? string
    : T extends number
      ? number
      : T extends boolean
        ? boolean
        : T extends bigint
          ? bigint
          : T;

/** `exchange(0, "hp")` returns a number and not the literal 0, while a union of literals stays as it is. */
type Widened<T, All = T> = 0 extends 1 & T ? T : T extends unknown ? ([All] extends [T] ? BaseOf<T> : T) : never;

/** Lets a `readonly` container be declared with the ordinary type. */
type OrReadonly<T> =
  | T
  | (T extends unknown[]
      ? Readonly<T>
      : T extends Map<infer K, infer V>
        ? ReadonlyMap<K, V>
        : T extends Set<infer I>
          ? ReadonlySet<I>
          : never);

/** Writes or reads the fields of one object. It is valid only during the call that it was given to. */
export interface Recorder {
  /** Writes or reads one field. The label defaults to the ref's key. Nothing is assigned when writing. */
  record(ref: UntypedRef | "a field with two kinds of primitive needs a type, such as t.any", label?: string): void;
  record<T>(ref: Ref<NoInfer<OrReadonly<T>>>, label: string | undefined, type: TypeOf<T>): void;

  /** `record(ref(owner, key))` for each key, also a `private`, `protected` or `readonly` one. */
  fields<O extends object>(owner: O, ...keys: readonly (keyof O | (string & {}))[]): void;
  /**
   * Records each own enumerable property that has not been recorded or ignored so far. Reading sets a property
   * that the owner lacks once `record` has returned, and never one that its prototype chain has.
   *
   * @param type The type of each property, such as `t.any`.
   */
  rest(owner: object, type?: TypeOf<unknown>): void;

  /** `record` by value, for `#private` fields: returns the value read, or the one given. */
  exchange<T extends NotPrimitive>(value: T, label: string): T;
  exchange<T>(value: T, label: UntypedLabel<T>): Widened<T>;
  // A field such as `Uint8Array<ArrayBuffer>` or `typeof Item` is narrower than any type can say.
  exchange<T extends ArrayBufferView | Class, V extends T>(value: V, label: string, type: TypeOf<T>): V;
  exchange<T>(value: NoInfer<OrReadonly<T>>, label: string, type: TypeOf<T>): T;

  /** Makes one field stand for the whole object. No other field may be recorded. */
  recordAsThis(ref: UntypedRef): void;
  recordAsThis<T>(ref: Ref<NoInfer<OrReadonly<T>>>, type: TypeOf<T>): void;

  /** For a field whose object, or whose containers' items, other fields may hold too: each comes back as one object. */
  shared(): Recorder;
  /** Builds the field's objects, and those in its containers, with the factory for their class or nearest base. It cannot be combined with `shared()`. */
  withFactory(factories: Factories): Recorder;
  /** The field is a `Map` whose key is the class of its value. */
  keyTypeDict(): Recorder;
  /** Makes a missing field an error. Otherwise it keeps its initial value. */
  required(): Recorder;
  /** Gives layout advice for data contracts. */
  hint(hint: Hint): Recorder;

  /** Leaves fields out on purpose: a saved one is dropped with no warning, and `rest` and `verify` pass it by. */
  ignore(...labels: readonly string[]): void;
  /** Whether the input holds the field; `false` when writing. */
  has(label: string): boolean;
  /** The class's saved version when reading (0 if it has none), and its registered one when writing or cloning. */
  version(type: Class): number;

  /** Whether fields are being taken from this object (`"write"`) or given to it (`"read"`). */
  readonly mode: "read" | "write";
  /** What the call is for. `"inspect"` stands for validation code, checksums and diffs. */
  readonly intent: "serialize" | "clone" | "inspect";
  /** The option of the same name. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the caller knows what it passed
  readonly userSettings: any;
  /** Where this object is. */
  readonly context: Context;

  /** Logs a note with this object's context. */
  info(message: string): void;
  /** Logs a warning with this object's context. */
  warn(message: string): void;
  /** Ends the call with this error, or logs it under `onError: "continue"`. */
  error(message: string): void;
}
