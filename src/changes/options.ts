import { checkOptions } from "../core/report/reporter";
import { misuse } from "../core/report/error";
import type { CopyOptions } from "../core/walk/settings";

/** The options of `track`: those of a checkpoint. They hold for all that the tracker does, and errors always throw. */
export type TrackOptions = Omit<CopyOptions, "onError">;

/** The options of `follow`. They hold for all that the tracker does. */
export interface FollowOptions<T = unknown> extends Omit<TrackOptions, "type"> {
  /** A root to fill and follow with, such as a reactive one, in place of a new one. If the call throws, it is left as it was. */
  into?: T & object;
}

/** A copy of a caller's options, to keep. */
export function keptOptions(options: TrackOptions): TrackOptions {
  checkOptions(options);
  if ((options as CopyOptions).onError === "continue")
    misuse('A tracker does all or nothing, so it cannot take onError: "continue". Leave it out.');
  return { ...options };
}
