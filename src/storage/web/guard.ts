// Whether this tab may replace a save. A worker counts as a tab of its own.
import type { Header } from "./records";

const started = Date.now();
let tab: string | undefined;
let saves = 0;

/** Games replace `Math.random` with seeded generators, which would give every tab one name. */
function thisTab(): string {
  return (tab ??= `${crypto.getRandomValues(new Uint32Array(3)).join("-")}:`);
}

export function newStamp(): string {
  return thisTab() + ++saves;
}

/**
 * Whether a state that came from the save stamped `loaded` may replace the one under `header`. A tab that never tried
 * to load the slot is starting anew, and may replace what was there before it opened.
 */
export function isUpToDate(loaded: string | undefined, { stamp, savedAt }: Header): boolean {
  return stamp.startsWith(thisTab()) || (loaded === undefined ? savedAt < started : stamp === loaded);
}
