// The method: ours and the peer's take turns, and the result is the median of the ratios of all the turns.

/** Something to time. `check` sees a result before the timing and one after it, and throws if it is wrong. */
export interface Task {
  run(): unknown;
  check(result: unknown): void;
}

/** The turn with the median ratio. `ours` and `peer` are milliseconds per call, and `ratio` is the peer's time over ours. */
export interface Comparison {
  readonly ours: number;
  readonly peer: number;
  readonly ratio: number;
}

const WARM_UP_MS = 400;
const SAMPLE_MS = 30;
const ROUNDS = 21;

let now = (): number => performance.now();

export function useClock(clock: () => number): void {
  now = clock;
}

export function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

export function summarize(turns: [ours: number, peer: number][]): Comparison {
  const all = turns.map(([ours, peer]) => ({ ours, peer, ratio: peer / ours }));
  return all.sort((a, b) => a.ratio - b.ratio)[all.length >> 1];
}

/** Milliseconds per call, over at least one call and at least `duration`. */
function sample(task: Task, duration: number): number {
  const start = now();
  let calls = 0;
  // The batch grows, so that reading the clock costs a tiny task next to nothing.
  for (let batch = 1; calls === 0 || now() - start < duration; batch = Math.ceil(calls / 8)) {
    for (let left = batch; left > 0; left--) {
      const result = task.run();
      // A string that is still in pieces is not finished: its first reader would pay for joining it.
      if (typeof result === "string") /^/.test(result);
    }
    calls += batch;
  }
  return (now() - start) / calls;
}

/** @param rounds Odd, and fewer than the default only for tasks that take a large part of a second. */
export function compare(ours: Task, peer: Task, rounds = ROUNDS): Comparison {
  const tasks = [ours, peer];
  // A check of a large state takes seconds, and its first call is already a long run.
  if (rounds === ROUNDS) for (const task of tasks) task.check(task.run());
  for (const task of tasks) sample(task, WARM_UP_MS);
  const turns = Array.from({ length: rounds }, (): [number, number] => [
    sample(ours, SAMPLE_MS),
    sample(peer, SAMPLE_MS),
  ]);
  for (const task of tasks) task.check(task.run());
  return summarize(turns);
}
