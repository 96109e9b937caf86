// Whether this tab may replace a save. A worker counts as a tab of its own.
import type { Header } from "./records";

/** Who made a call, and what that tab knew of the others. It is plain data, since it may outlive the page. */
export interface Caller {
  readonly tab: string;
  /** Orders calls. It is the time, unless that would put this call before one that the tab has made or heard of. */
  readonly turn: number;
  readonly started: number;
  /** For each other tab, the turn of its first call since this tab started. Absent where tabs cannot be heard. */
  readonly heard: ReadonlyMap<string, number> | undefined;
}

const started = Date.now();
const heard = new Map<string, number>();
let thisTab: string | undefined;
let lastTurn = 0;

/** Tabs announce their saves, since a clock that was set back cannot tell which came after this tab started. */
function listen(): BroadcastChannel | undefined {
  try {
    const opened = new BroadcastChannel("recordable");
    opened.onmessage = ({ data }: MessageEvent<[tab: string, turn: number]>) => {
      if (!(data?.[1] > 0)) return;
      if (!heard.has(data[0])) heard.set(...data);
      lastTurn = Math.max(lastTurn, data[1]);
    };
    // It would keep Node running.
    (opened as { unref?(): void }).unref?.();
    return opened;
  } catch {
    // The engine has none, or refuses one where it blocks site data.
    return undefined;
  }
}

const channel = listen();

export function announceCall(): Caller {
  // Games replace `Math.random` with seeded generators, which would give every tab one name.
  const tab = (thisTab ??= crypto.getRandomValues(new Uint32Array(3)).join("-"));
  const turn = (lastTurn = Math.max(lastTurn + 1, Date.now()));
  channel?.postMessage([tab, turn]);
  return { tab, turn, started, heard: channel && heard };
}

export function stampOf({ tab, turn }: Caller): string {
  return `${tab}:${turn}`;
}

/** Whether the save under `header` comes from this call, or from a later one of its tab. */
export function isDone(caller: Caller, { stamp }: Header): boolean {
  const [tab, turn] = stamp.split(":");
  return tab === caller.tab && +turn >= caller.turn;
}

/**
 * Whether a state that came from the save stamped `loaded` may replace the one under `header`. A tab that never tried
 * to load the slot is starting anew, and may replace what was there before it opened.
 */
export function isUpToDate(caller: Caller, loaded: string | undefined, { stamp, savedAt, announced }: Header): boolean {
  const [tab, turn] = stamp.split(":");
  if (tab === caller.tab) return true;
  if (loaded !== undefined) return stamp === loaded;
  if (announced && caller.heard) return +turn < (caller.heard.get(tab) ?? Infinity);
  return savedAt < caller.started || savedAt > Date.now();
}
