// The order in which walks meet values, and the steps that they put in paths.
import { type Declared, TypeKind } from "../model/type";
import type { Key } from "../report/trail";

/**
 * Shared containers are walked at once up to this nesting, and queued beyond it. Instances in shared
 * places are always queued. So chains use no call stack, and every walk finds objects in one order.
 */
export const EAGER_NESTING = 20;

/** The path step of a map's value: its key where that reads well, and otherwise nothing. */
export function entryKey(key: unknown, type: Declared): Key {
  if (type.kind === TypeKind.Enum) return type.enum.spell(key);
  return typeof key === "string" || typeof key === "number" ? key : undefined;
}

/** What `maxItems` counts for a container's entries. In a map or `t.dict`, an entry is a key and a value besides. */
export function itemsIn(entries: number, type: Declared, isMap: boolean): number {
  return isMap || type.kind === TypeKind.Dict ? 3 * entries : entries;
}
