// A client's signal is shared by all its calls, and Node warns of a leak from the eleventh listener on.
const watchers = new WeakMap<AbortSignal, Set<() => void>>();

function notify(this: AbortSignal): void {
  for (const watcher of watchers.get(this) ?? []) watcher();
}

/** Calls `watcher` if the signal fires, through one listener for all. Returns what ends that. */
export function watch(signal: AbortSignal, watcher: () => void): () => void {
  const all = watchers.get(signal) ?? new Set();
  if (!all.size) signal.addEventListener("abort", notify);
  watchers.set(signal, all.add(watcher));
  return () => {
    all.delete(watcher);
    if (!all.size) signal.removeEventListener("abort", notify);
  };
}
