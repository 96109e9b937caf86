// The hidden files that stand beside a save while it is written. Each one's name says which process made it.
import type fs from "node:fs";
import path from "node:path";
import { folded } from "./names";
import { attempt, call, codeOf, type Steps } from "./steps";

/** `tmp` holds the new content. `lock` claims the right to replace the file. */
type Ending = "tmp" | "lock";

/** How long one may be left untouched, in milliseconds, before its process id must have gone to another program. */
const LIFETIME: Record<Ending, number> = { tmp: 24 * 60 * 60_000, lock: 60_000 };

/** How far two threads' readings of `started` may differ, in milliseconds. */
const JITTER = 50;

/** When this process started, by the system's steady clock. In a container, each run may have the same id. */
function started(): number {
  const reading = (): number => Number(process.hrtime.bigint() / 1_000_000n) - process.uptime() * 1000;
  return Math.round(Math.abs(Math.max(reading(), reading(), reading())));
}

/** Shortened, so that a sibling's name fits wherever the file's does. */
function prefixOf(target: string): string {
  return `.${[...path.basename(target)].slice(0, 48).join("")}.recordable.`;
}

export function newSibling(target: string, ending: Ending): string {
  const maker = `${process.pid}.${started().toString(36)}_${Math.random().toString(36).slice(2, 8)}`;
  return path.join(path.dirname(target), `${prefixOf(target)}${maker}.${ending}`);
}

function isRunning(pid: number, start: number): boolean {
  if (pid === process.pid) return Math.abs(start - started()) <= JITTER;
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

/** Lists a file's siblings that are in use, and removes those of processes that were killed. */
export function* liveSiblings(target: string, ending: Ending): Steps<string[]> {
  const directory = path.dirname(target);
  const prefix = folded(prefixOf(target));
  const live: string[] = [];
  for (const name of yield* call<string[]>("readdir", directory)) {
    const match = name.endsWith(ending) && /^(.*\.)(\d+)\.(?:([a-z\d]+)_)?\w+\.[a-z]+$/s.exec(name);
    if (!match || folded(match[1]) !== prefix) continue;
    const sibling = path.join(directory, name);
    const start = match[3] ? parseInt(match[3], 36) : NaN;
    const stats = yield* attempt(call<fs.Stats>("stat", sibling));
    if (!stats) continue;
    if (isRunning(Number(match[2]), start) && Date.now() - stats.mtimeMs < LIFETIME[ending]) live.push(sibling);
    else yield* attempt(call("unlink", sibling));
  }
  return live;
}

const swept = new Set<string>();

/** Removes, once per file, the temporary files of processes that were killed while saving it. */
export function* removeOrphans(target: string): Steps<void> {
  if (swept.has(target)) return;
  if (swept.size > 1000) swept.clear();
  swept.add(target);
  yield* attempt(liveSiblings(target, "tmp"));
}
