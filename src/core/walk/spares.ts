// A spare is an extra instance of a class, built once in a process. Whatever it holds is taken for a constant: the parts
// that are its own will never be met again, and those that every instance starts with must not be filled.
import { Form, isObject, prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import { memoryOf, notePartClass, SpareState } from "./class-memory";
import { isKnown, noteConstant } from "./initial-instances";
import { peek } from "./peek";
import type { Walk } from "./walk";

/** A `record` that makes its parts anew each time could otherwise lead on without end. */
const MAX_PARTS = 100_000;

/** The values of an object's own data properties. A getter could build or change something. */
export function ownValues(object: object): unknown[] {
  return Object.getOwnPropertyNames(object).map(
    (key) => Object.getOwnPropertyDescriptor(object, key)?.value as unknown,
  );
}

/** Whether a value is an instance that a field could fill. */
export function isPart(walk: Walk, value: unknown): value is object {
  if (!isObject(value)) return false;
  const info = walk.classes.info(prototypeOf(value));
  const isRecorded = !info.opaque || info.content !== undefined || Object.hasOwn(value, "record");
  if (info.form !== Form.Instance || !isRecorded || info.text || info.immutable) return false;
  return !Object.isFrozen(value) && !walk.settings.external?.(value);
}

/** Whether a class's `record` reaches fields that its instances do not show. */
export function hasPrivateFields(info: ClassInfo): boolean {
  for (let base = info.prototype; base; base = prototypeOf(base))
    if (/\.\s*#|private_?(?:field|get)/i.test(String((base as Partial<IRecordable>).record))) return true;
  return false;
}

/** @param spare An instance that has been built already, and is not to be used. */
export function buildSpare(walk: Walk, info: ClassInfo, spare?: object): void {
  const memory = memoryOf(info);
  memory.spare = SpareState.Built;
  try {
    for (const part of noteConstants(walk, spare ?? new (info.type as new () => object)(), false))
      notePartClass(memory, walk.classes.of(part).type);
  } catch {
    // It needs arguments. Its constants show when a second owner starts with them.
  }
}

/** Takes all the parts of an instance for constants, and returns them. */
export function noteConstants(walk: Walk, object: object, itself: boolean): Set<object> {
  const note = (part: object): void => {
    const info = walk.classes.info(prototypeOf(part));
    if (!isKnown(part, info)) noteConstant(part, info);
  };
  const owners = new Set([object]);
  for (const owner of owners) {
    if (owner !== object || itself) note(owner);
    const info = walk.classes.of(owner);
    if (!info.hasFields || !info.canRecord(owner) || info.immutable) continue;
    for (const part of peek(walk, owner).unshared) if (isPart(walk, part) && owners.size < MAX_PARTS) owners.add(part);
    // A field that a blank object does not record may be recorded later.
    for (const part of ownValues(owner)) if (isPart(walk, part)) note(part);
  }
  return owners;
}
