// An object's own properties, whether or not they are recorded.
import type { Owner } from "../walk/frame";
import type { Saved } from "./saved";

/** Gives an object these data properties, and no others. Accessors hold no state of their own. */
export function putOwn(object: object, own: PropertyDescriptorMap): void {
  for (const key of Reflect.ownKeys(object)) if (!Object.hasOwn(own, key)) Reflect.deleteProperty(object, key);
  for (const key of Reflect.ownKeys(own)) {
    const property = own[key as string];
    const now = Object.getOwnPropertyDescriptor(object, key);
    if (!now) Reflect.defineProperty(object, key, property);
    else if ("value" in property && !Object.is(now.value, property.value)) Reflect.set(object, key, property.value);
  }
}

/** Makes again, through an object's proxy, the changes that were made behind it, so that observers see them. */
export function announce({ object, view }: Saved, before: PropertyDescriptorMap): void {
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
}
