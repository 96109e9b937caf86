import { saveMoment } from "../core/checkpoint/save";
import type { ClassInfo } from "../core/model/class-info";
import type { Settings } from "../core/walk/settings";

/** Whether one class gets generated code. */
export interface Explanation {
  /** Its saved name, or else its own. */
  readonly name: string;
  /** Whether it does, once it has been used often enough for that to pay. */
  readonly compiled: boolean;
  /** Why not. */
  readonly reason?: string;
}

/** The classes of a value's instances, in the order in which they are met. */
export function explain(value: unknown, type: unknown, settings: Settings): Explanation[] {
  const { instances, texts } = saveMoment(value, type, settings);
  const samples = new Map<ClassInfo, object>();
  for (const { info, object } of [...instances, ...texts]) if (info && !samples.has(info)) samples.set(info, object);
  return [...samples].map(([info, sample]) => {
    const reason = settings.uncompiled ?? settings.compiler?.obstacle(settings, info, sample);
    return reason === undefined ? { name: info.title, compiled: true } : { name: info.title, compiled: false, reason };
  });
}
