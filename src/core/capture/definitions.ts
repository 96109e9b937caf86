import type { ClassInfo } from "../model/class-info";

/**
 * Whether an object is one of a fixed set that its text names, as Dec's definitions are. Each place can then hold
 * the text and still load the same object, and Dec cannot load one from a `Ref`.
 */
export function isDefinition(value: object, { immutable, text, current }: ClassInfo): boolean {
  if (!immutable || !text) return false;
  try {
    const name = text.write(value);
    const found = current.text?.read(name);
    return found === value || (Boolean(found) && found === current.text?.read(name));
  } catch {
    // Whoever writes or reads the text in earnest reports this.
    return false;
  }
}
