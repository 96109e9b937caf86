import { rewind } from "../core/checkpoint/rewind";
import { saveMoment } from "../core/checkpoint/save";
import { Settings, type ValueOptions } from "../core/walk/settings";

/** One moment of a live state. It keeps the objects of that moment alive. */
export interface Checkpoint {
  /** Puts the recorded state back into the very same objects, and runs `afterRead`. Call it any number of times. */
  rewind(): void;
}

/** Notes the recorded state, so that it can be put back in place. Classes need not be registered. */
export function checkpoint(value: unknown, options: ValueOptions = {}): Checkpoint {
  const moment = saveMoment(value, options?.type, new Settings(options));
  const kept = { ...options };
  return Object.freeze({ rewind: () => rewind(moment, new Settings(kept)) });
}
