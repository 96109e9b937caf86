// What a save leaves out of the objects that it takes apart by itself: it holds their content and nothing more.
import type { Pair } from "../../core/clone/pair";
import { prototypeOf } from "../../core/model/built-ins";
import { quote } from "../../core/report/wording";
import { type Name, nameOf, ownKeys } from "./properties";
import { isObserved } from "./stores";

/** The keys of a plain object that a save leaves out or freezes at their present value, each with its message. */
export function* oddKeys(original: object, copy: object): Iterable<[key: Name, message: string]> {
  const remedy = "Make it an ordinary property, or use a class.";
  const observed = isObserved(original);
  for (const key of ownKeys(original)) {
    const property = Object.getOwnPropertyDescriptor(original, key);
    const twin = Object.getOwnPropertyDescriptor(copy, key);
    const name = quote(nameOf(key));
    if (!property || (twin && (twin.get || twin.set))) continue;
    if (!twin && (typeof key === "symbol" || !property.enumerable)) {
      const kind = typeof key === "symbol" ? "has a symbol for its key" : "is not enumerable";
      yield [key, `The property ${name} of a plain object ${kind}, and is not saved. ${remedy}`];
    } else if (!("value" in property) && !observed) {
      yield [key, `The getter ${name} of a plain object comes back as a fixed value. ${remedy}`];
    }
  }
}

/** Methods of `Map` and `Set` that a store's subclass wraps, even where the engine does not have them yet. */
const NEWER_METHODS =
  /^(getOrInsert(Computed)?|is(DisjointFrom|SubsetOf|SupersetOf)|union|intersection|(symmetricD|d)ifference)$/;

/** The message for an object that comes back as its base class, if that lacks some of its methods. */
export function lostClass(original: object, copy: object): string | undefined {
  const name = original.constructor?.name;
  if ("readUInt8" in original && !("readUInt8" in copy))
    return `A ${name} comes back as a Uint8Array. Keep a Uint8Array here, or convert it in record.`;
  let own = prototypeOf(original);
  // The last prototype is Object's, and the one before it is the built-in's, or a store's imitation of it.
  for (let base; own && (base = prototypeOf(own)) && Object.getPrototypeOf(base); own = base) {
    const lost = Object.getOwnPropertyNames(own).find((key) => !(key in copy) && !NEWER_METHODS.test(key));
    if (lost !== undefined)
      return `${name} comes back as ${copy.constructor.name}, which lacks ${quote(lost)}. Let the field start as one, or register the class and give it record.`;
  }
  return undefined;
}

/** A typed array, `DataView` or buffer, beside what stands for it in the copy. */
export interface View {
  readonly original: ArrayBufferView | ArrayBuffer;
  readonly copy: ArrayBufferView | ArrayBuffer;
  /** Its own pair, or that of the object whose unrecorded property holds it. */
  readonly pair: Pair;
}

function rangeOf(view: ArrayBufferView | ArrayBuffer): { buffer: object; start: number; end: number } {
  const [buffer, start] = ArrayBuffer.isView(view) ? [view.buffer, view.byteOffset] : [view, 0];
  return { buffer, start, end: start + view.byteLength };
}

/** Views that have bytes in common, and whose copies have not. Neighbours in one pool, as Buffers are, lose nothing. */
export function* partedViews(views: readonly View[]): Iterable<[View, View]> {
  const furthest = new Map<object, { view: View; end: number }>();
  const ranges = views.map((view) => ({ view, ...rangeOf(view.original) })).filter(({ start, end }) => start < end);
  for (const { view, buffer, start, end } of ranges.sort((a, b) => a.start - b.start)) {
    const last = furthest.get(buffer);
    const overlaps = last && start < last.end && last.view.original !== view.original;
    if (overlaps && rangeOf(last.view.copy).buffer !== rangeOf(view.copy).buffer) yield [last.view, view];
    if (!last || end > last.end) furthest.set(buffer, { view, end });
  }
}
