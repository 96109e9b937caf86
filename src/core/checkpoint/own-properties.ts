// An object's own properties, whether or not they are recorded.
import type { Owner } from "../walk/frame";

/** Gives an object these data properties in their order, and no others. Accessors hold no state of their own. */
export function putOwn(object: object, own: PropertyDescriptorMap): void {
  for (const key of Reflect.ownKeys(object)) if (!Object.hasOwn(own, key)) Reflect.deleteProperty(object, key);
  for (const key of Reflect.ownKeys(own)) {
    const property = own[key as string];
    const now = Object.getOwnPropertyDescriptor(object, key);
    if (!now) Reflect.defineProperty(object, key, property);
    else if ("value" in property && !Object.is(now.value, property.value)) Reflect.set(object, key, property.value);
  }
  putInOrder(object, Object.keys(own));
}

/** Puts those of these keys that an object has in their order. Keys that are in it already are not touched. */
export function putInOrder(object: object, order: readonly string[]): void {
  const wanted = new Set(order);
  const now = Object.keys(object).filter((key) => wanted.has(key));
  const present = new Set(now);
  const keys = order.filter((key) => present.has(key));
  const first = keys.findIndex((key, index) => key !== now[index]);
  for (const key of first < 0 ? [] : keys.slice(first)) {
    const property = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    if (Object.isExtensible(object) && Reflect.deleteProperty(object, key))
      Reflect.defineProperty(object, key, property);
  }
}

/** Makes again, through an object's proxy, the changes that were made behind it, so that observers see them. */
export function announce(object: object, view: object, before: PropertyDescriptorMap): void {
  if (view === object) return;
  const after = Object.getOwnPropertyDescriptors(object);
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [old, now] = [before, after].map((own) => (Object.hasOwn(own, key) ? own[key] : undefined));
    if (old && now && Object.is(old.value, now.value)) continue;
    if (old) Reflect.defineProperty(object, key, old);
    else Reflect.deleteProperty(object, key);
    if (now) (view as Owner)[key] = now.value;
    else Reflect.deleteProperty(view, key);
  }
  putInOrder(object, Object.keys(after));
}
