// What arrays, sets, maps and plain objects hold, as one flat list.
import { Form } from "../model/built-ins";

type Plain = Record<string, unknown>;

/** Sets an own property even if its key is `__proto__`, or is frozen on the prototype. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key in Object.prototype)
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  else (object as Plain)[key] = value;
}

/** A plain array with the same items and holes. */
export function copyOfArray(array: readonly unknown[]): unknown[] {
  // `slice` keeps the engine's compact storage of numbers, but would build a subclass.
  if (array.constructor === Array) return Array.prototype.slice.call(array) as unknown[];
  const copy = new Array<unknown>(array.length);
  for (let index = 0; index < copy.length; index++) if (index in array) copy[index] = array[index];
  return copy;
}

/** The items of a container, or its keys and values in turn. */
export function contentsOf(container: object, form: Form): unknown[] {
  if (form === Form.Array) return copyOfArray(container as unknown[]);
  if (form === Form.Set) return [...(container as Set<unknown>)];
  const contents: unknown[] = [];
  if (form === Form.Map) for (const [key, item] of container as Map<unknown, unknown>) contents.push(key, item);
  else for (const key of Object.keys(container)) contents.push(key, (container as Plain)[key]);
  return contents;
}

/** Gives a container these contents. It changes as little as it can, since observers may be told of each change. */
export function putContents(container: object, form: Form, contents: readonly unknown[]): void {
  if (form === Form.Array) return putItems(container as unknown[], contents);
  const step = form === Form.Set ? 1 : 2;
  const now = contentsOf(container, form);
  // Entries keep their order only up to the first key that differs. The later ones are removed, and added again.
  let kept = 0;
  while (kept < now.length && kept < contents.length && Object.is(now[kept], contents[kept])) kept += step;
  for (let index = kept; index < now.length; index += step) {
    if (form === Form.Plain) delete (container as Plain)[now[index] as string];
    else (container as Set<unknown>).delete(now[index]);
  }
  for (let index = form === Form.Set ? kept : 0; index < contents.length; index += step) {
    const [key, item] = [contents[index], contents[index + 1]];
    if (form === Form.Set) (container as Set<unknown>).add(key);
    else if (index < kept && Object.is(now[index + 1], item)) continue;
    else if (form === Form.Map) (container as Map<unknown, unknown>).set(key, item);
    else setOwn(container, key as string, item);
  }
}

function putItems(array: unknown[], items: readonly unknown[]): void {
  const { length } = items;
  if (array.length > length) array.length = length;
  for (let index = 0; index < length; index++) {
    const item = items[index];
    if (item !== undefined) {
      if (index >= array.length || !Object.is(array[index], item)) array[index] = item;
    } else if (!(index in items)) {
      if (index in array) delete array[index];
    } else if (!(index in array) || array[index] !== undefined) array[index] = undefined;
  }
  if (array.length < length) array.length = length;
}
