import { saveMoment } from "../core/checkpoint/save";
import { Form } from "../core/model/built-ins";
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
  const moment = saveMoment(value, type, settings);
  const infos = new Set(moment.infos.slice(0, moment.trail.length));
  moment.release();
  const classes = [...infos].filter((info) => info?.form === Form.Instance) as ClassInfo[];
  return classes
    .sort((a, b) => Number(b.hasFields) - Number(a.hasFields))
    .map((info) => {
      const reason = settings.uncompiled ?? settings.compiler?.obstacle(settings, info);
      return reason === undefined
        ? { name: info.title, compiled: true }
        : { name: info.title, compiled: false, reason };
    });
}
