import { rewind } from "../core/checkpoint/rewind";
import { saveMoment } from "../core/checkpoint/save";
import { handle } from "../core/model/handles";
import { Settings, type CopyOptions } from "../core/walk/settings";

/** One moment of a live state. It keeps the objects of that moment alive. */
export interface Checkpoint {
  /** Puts the recorded state back into the very same objects, and runs `afterRead`. Call it any number of times. If it throws, nothing has changed. */
  rewind(): void;
  /** Takes the present state in place of the one that it holds, and reuses the memory. If it throws, it keeps the old one. */
  update(): void;
}

/** Notes the recorded state, so that it can be put back in place. Classes need not be registered. */
export function checkpoint(value: unknown, options: CopyOptions = {}): Checkpoint {
  let moment = saveMoment(value, options?.type, new Settings(options)).keep();
  const kept = { ...options };
  return handle({
    rewind: () => rewind(moment, new Settings(kept)),
    update: () => void (moment = saveMoment(value, kept.type, new Settings(kept)).keep(moment)),
  });
}
