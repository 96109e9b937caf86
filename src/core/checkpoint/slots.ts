import { bytesOf } from "../document/block";
import { fitsPlainly } from "../model/check";
import type { Declared } from "../model/type";

/** In `refs`: the slot's value is in `numbers`. */
export const NUMBER: unique symbol = Symbol();

/** A gap in an array. */
export const HOLE: unique symbol = Symbol();

/** A list of values that can be filled again and again with no garbage. A number in a plain array would be an object. */
export class Slots {
  length = 0;
  refs: unknown[] = [undefined];
  numbers: Float64Array = new Float64Array(1);
  /** The copies that `pushBytes` has made. The next filling uses their memory again. */
  #copies: Uint8Array[] = [];
  #copyCount = 0;

  /** Makes room for slots up to `end`. */
  reserve(end: number): void {
    if (end > this.numbers.length) this.#grow(Math.max(end, 2 * this.numbers.length));
  }

  #grow(capacity: number): void {
    const { refs, numbers } = this;
    (this.numbers = new Float64Array(capacity)).set(numbers);
    for (let slot = refs.length; slot < capacity; slot++) refs.push(undefined);
  }

  at(slot: number): unknown {
    const value = this.refs[slot];
    return value === NUMBER ? this.numbers[slot] : value;
  }

  holds(slot: number, value: unknown): boolean {
    if (typeof value !== "number") return this.refs[slot] === value;
    return this.refs[slot] === NUMBER && Object.is(this.numbers[slot], value);
  }

  /** Whether a slot holds a number, string or boolean that a type takes with no further check. */
  fitsPlainly(slot: number, type: Declared): boolean {
    const value = this.refs[slot];
    return fitsPlainly(type, value === NUMBER ? 0 : value);
  }

  /** Sets a slot for which there is room. */
  set(slot: number, value: unknown): void {
    if (typeof value === "number") {
      this.refs[slot] = NUMBER;
      this.numbers[slot] = value;
    } else this.refs[slot] = value;
  }

  push(value: unknown): void {
    this.reserve(this.length + 1);
    this.set(this.length++, value);
  }

  /** Adds a copy of the bytes of a typed array or buffer, and returns it. */
  pushBytes(block: ArrayBufferView | ArrayBuffer): Uint8Array {
    const bytes = bytesOf(block);
    const index = this.#copyCount++;
    if (this.#copies[index]?.length === bytes.length) this.#copies[index].set(bytes);
    else this.#copies[index] = bytes.slice();
    this.push(this.#copies[index]);
    return this.#copies[index];
  }

  /** The values from `start` up to `end`, with an array's gaps. */
  list(start: number, end: number): unknown[] {
    const list = new Array<unknown>(end - start);
    for (let slot = start; slot < end; slot++) if (this.refs[slot] !== HOLE) list[slot - start] = this.at(slot);
    return list;
  }

  /** Roughly the bytes that it takes. */
  get size(): number {
    return this.#copies.reduce((size, copy) => size + copy.length, 16 * this.numbers.length);
  }

  /** Moves the values to a list with no spare room. This one must be cleared next. */
  compact(): Slots {
    const slots = new Slots();
    slots.length = this.length;
    slots.refs = this.refs.slice(0, this.length + 1);
    slots.numbers = this.numbers.slice(0, slots.refs.length);
    slots.#copies = this.#copies.splice(0, this.#copyCount);
    return slots;
  }

  /** Drops the copies that are left from an earlier filling. */
  trim(): void {
    this.#copies.length = this.#copyCount;
  }

  /** @param isSound `false` if filling was cut short, and may have set slots past the length. */
  clear(isSound = true): void {
    this.refs.fill(undefined, 0, isSound ? this.length : undefined);
    this.length = this.#copyCount = 0;
  }
}
