// Keeps this thread's saves to one file in call order. Names are those that `trueName` gives.
import { folded, isSameFile } from "./names";

/** The async saves that have not finished, to files whose names fold alike. */
interface Line {
  tail: Promise<unknown>;
  /** The files that `saveFileSync` has replaced meanwhile. */
  readonly overtaken: string[];
}

const lines = new Map<string, Line>();

/** Starts a save after the earlier ones. It can ask whether a later, blocking save has overtaken it. */
export function inTurn(name: string, save: (superseded: () => boolean) => Promise<void>): Promise<void> {
  const key = folded(name);
  const line = lines.get(key) ?? { tail: Promise.resolve(), overtaken: [] };
  const before = line.overtaken.length;
  const superseded = (): boolean => line.overtaken.slice(before).some((other) => isSameFile(other, name));
  const saved = line.tail.then(() => save(superseded));
  const tail: Promise<unknown> = (line.tail = saved
    .catch(() => {})
    .then(() => line.tail === tail && lines.delete(key)));
  lines.set(key, line);
  return saved;
}

/** Notes that a blocking save has replaced a file. */
export function overtake(name: string): void {
  lines.get(folded(name))?.overtaken.push(name);
}

/** Settles when the async saves to a file have finished; `undefined` if there are none. */
export function pendingSaves(name: string): Promise<unknown> | undefined {
  return lines.get(folded(name))?.tail;
}
