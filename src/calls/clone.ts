import { clone as copy } from "../core/clone/clone";
import { Settings, type CopyOptions } from "../core/walk/settings";

/** A deep copy, equal to what writing and reading would give. Classes need not be registered. */
export function clone<T>(value: T, options: CopyOptions = {}): T {
  const settings = new Settings(options);
  return copy(value, options.type, settings) as T;
}
