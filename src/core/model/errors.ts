// How the built-in errors are recorded.
import type { IRecordable, Recorder } from "./recorder";
import { t } from "./t";

/** The engine makes these hidden, where an assignment would make them enumerable. */
const HIDDEN = ["message", "stack", "cause", "errors"];

/** An error's `record`. Its parts are shared, since errors often have one cause in common. */
export function recordError(object: object, recorder: Recorder): void {
  const error = object as Record<string, unknown> & Partial<IRecordable>;
  if (typeof error.record === "function") return error.record(recorder);
  const shared = recorder.shared();
  const writing = recorder.mode === "write";
  const define = (key: string, value: unknown, enumerable: boolean): unknown =>
    Object.defineProperty(error, key, { value, enumerable, writable: true, configurable: true });

  const own = Object.keys(error);
  if (!writing) for (const key of [...own, ...HIDDEN]) Reflect.deleteProperty(error, key);
  for (const key of HIDDEN) {
    // A stack differs between engines and builds, and a checksum must not.
    const isKept = key === "stack" ? recorder.intent !== "inspect" : Object.hasOwn(error, key);
    if (writing && isKept && !own.includes(key)) shared.exchange(error[key], key, t.any);
    else if (recorder.has(key)) define(key, shared.exchange(undefined, key, t.any), false);
  }
  if (writing && own.length) shared.exchange(Object.fromEntries(Object.entries(error)), "properties", t.any);
  if (!recorder.has("properties")) return;
  for (const [key, value] of Object.entries(shared.exchange({}, "properties", t.dict(t.any)))) define(key, value, true);
}
