/** A class whose instances are `T`. It may be abstract or have a private constructor. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- a construct signature would rule out private constructors
export type Class<T = object> = Function & { prototype: T };

declare const described: unique symbol;

/** Describes values of `T`. The members of `t` are the only ones. */
export interface Type<T> {
  readonly [described]: T;
}

/** What a field can be declared as: a class, or a type from `t`. */
export type TypeOf<T> = Type<T> | Class<T>;
