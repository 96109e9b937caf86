import type { Key } from "../report/trail";

export interface Assigner {
  notAssigned(cause: unknown, value: unknown, before: unknown, label: Key): void;
}

/** Sets a property to the value that was read for it. */
export function assign(
  walk: Assigner,
  owner: object,
  key: PropertyKey,
  value: unknown,
  before: unknown,
  label: Key,
): void {
  try {
    (owner as Record<PropertyKey, unknown>)[key] = value;
  } catch (error) {
    walk.notAssigned(error, value, before, label);
  }
}
