// What the walks have learned of a class. Unlike its `ClassInfo`, this outlasts a registration and spans registries.
import type { ClassInfo } from "../model/class-info";
import type { Class } from "../model/type";
import { Stamps } from "./stamps";

export const enum SpareState {
  /** No call that may build a spare has built this class yet. */
  Unknown,
  /** Its first instance showed no parts, so none was built. */
  Skipped,
  Built,
}

export class ClassMemory {
  readonly stamps = new Stamps();
  spare = SpareState.Unknown;
  /** The classes that its initial instances have had; `undefined` until one of its instances is read. */
  partClasses: Class[] | undefined = undefined;
  /** The serial of the last call that looked at its static objects. */
  lastCall = 0;
}

export function notePartClass({ partClasses }: ClassMemory, type: Class): void {
  if (partClasses !== undefined && !partClasses.includes(type)) partClasses.push(type);
}

const memories = new WeakMap<object, ClassMemory>();

export function memoryOf(info: ClassInfo): ClassMemory {
  return (info.memory as ClassMemory | undefined) ?? recall(info);
}

function recall(info: ClassInfo): ClassMemory {
  const key = info.prototype ?? info;
  if (!memories.has(key)) memories.set(key, new ClassMemory());
  return (info.memory = memories.get(key) as ClassMemory);
}
