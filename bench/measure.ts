/** Something to time. `check` sees one result first, and throws if it is wrong. */
export interface Task {
  run(): unknown;
  check(result: unknown): void;
}

const WARM_UP_MS = 150;
const SAMPLE_MS = 25;

export function median(values: number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

function sample(task: Task, duration: number): number {
  const start = performance.now();
  let calls = 0;
  // The batch grows, so that reading the clock costs a tiny task next to nothing.
  for (let batch = 1; performance.now() - start < duration; batch = Math.ceil(calls / 8)) {
    for (let left = batch; left > 0; left--) {
      const result = task.run();
      // A string that is still in pieces is not finished: its first reader would pay for joining it.
      if (typeof result === "string") /^/.test(result);
    }
    calls += batch;
  }
  return (performance.now() - start) / calls;
}

const counters = new Int32Array(256);

/** Times a fixed loop, which takes up to twice as long while another thread or virtual machine shares the core. */
function load(): number {
  const start = performance.now();
  for (let pass = 0; pass < 1000; pass++)
    for (let index = 0; index < counters.length; index++) counters[index] += index;
  return performance.now() - start;
}

/**
 * Median milliseconds per call. The tasks take turns, so that a slow spell of the machine hits all alike.
 *
 * @param kept How many of each task's samples count: those with the least `load` around them, whatever their own time.
 */
export function measure<K extends string>(tasks: Record<K, Task>, rounds: number, kept = rounds): Record<K, number> {
  const entries = Object.entries<Task>(tasks);
  const brief = new Set<Task>();
  for (const [name, task] of entries) {
    let first: number;
    try {
      const start = performance.now();
      const result = task.run();
      first = performance.now() - start;
      task.check(result);
    } catch (cause) {
      throw new Error(`${name} gave a wrong result`, { cause });
    }
    if (first < WARM_UP_MS && sample(task, WARM_UP_MS) < SAMPLE_MS) brief.add(task);
  }
  const samples = entries.map((): { time: number; load: number }[] => []);
  for (let round = 0; round < rounds; round++) {
    entries.forEach(([, task], index) => {
      // Otherwise a task's time would depend on whether the one before it left its data in the processor's cache.
      if (brief.has(task)) task.run();
      const before = load();
      const time = sample(task, SAMPLE_MS);
      samples[index].push({ time, load: before + load() });
    });
  }
  const medians = samples.map((all) =>
    median(
      all
        .sort((a, b) => a.load - b.load)
        .slice(0, kept)
        .map(({ time }) => time),
    ),
  );
  return Object.fromEntries(entries.map(([name], index) => [name, medians[index]])) as Record<K, number>;
}
