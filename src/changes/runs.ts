// Finds the runs in which two lists differ.
import { type Held, isSame } from "./entry";

/** The items from `at` up to `end` of the old list give way to those from `from` up to `to` of the new one. */
export interface Run {
  at: number;
  end: number;
  from: number;
  to: number;
}

/** The search takes memory by the square of this. Lists that differ by more items are compared by position. */
const MAX_DISTANCE = 2048;

/** The search gives up after so many comparisons for each item, which only lists with many repeats can cause. */
const MAX_EFFORT = 32;

export function runsBetween(old: readonly Held[], now: readonly Held[]): Run[] {
  const all = { at: 0, end: old.length, from: 0, to: now.length };
  while (all.at < all.end && all.at < all.to && isSame(old[all.at], now[all.at])) all.from = ++all.at;
  for (; all.at < all.end && all.at < all.to && isSame(old[all.end - 1], now[all.to - 1]); all.to--) all.end--;
  if (all.at === all.end || all.at === all.to) return all.end === all.to ? [] : [all];
  if (old.length !== now.length) return shortest(old, now, all, MAX_DISTANCE) ?? [all];

  const runs: Run[] = [];
  let count = 0;
  for (let at = all.at; at < all.end; at++) {
    if (isSame(old[at], now[at])) continue;
    count++;
    join(runs, { at, end: at + 1, from: at, to: at + 1 });
  }
  return shortest(old, now, all, Math.min(count - 1, MAX_DISTANCE)) ?? runs;
}

function join(runs: Run[], run: Run): void {
  const last = runs.at(-1);
  if (last?.end !== run.at) runs.push(run);
  else [last.end, last.to] = [run.end, run.to];
}

/** Myers' algorithm: the fewest removals and additions; `undefined` if there are more than `limit`. */
function shortest(old: readonly Held[], now: readonly Held[], { at, end, to }: Run, limit: number): Run[] | undefined {
  if (Math.abs(end - to) > limit) return undefined;
  // `rows[d][k]` is how far into the old list one gets with d steps, of which k are removals.
  const rows: Int32Array[] = [];
  const isAddition = (d: number, k: number): boolean => k === 0 || (k < d && rows[d - 1][k - 1] < rows[d - 1][k]);
  let effort = MAX_EFFORT * (end + to - 2 * at);
  for (let d = 0; d <= limit && effort > 0; d++) {
    const row = (rows[d] = new Int32Array(d + 1));
    for (let k = 0; k <= d; k++) {
      let x = d === 0 ? at : isAddition(d, k) ? rows[d - 1][k] : rows[d - 1][k - 1] + 1;
      let y = x + d - 2 * k;
      for (; x < end && y < to && isSame(old[x], now[y]); x++, y++) effort--;
      row[k] = x;
      if (x !== end || y !== to) continue;
      const steps: Run[] = [];
      for (; d > 0; d--) {
        const added = isAddition(d, k) ? 1 : 0;
        x = rows[d - 1][(k -= 1 - added)];
        y = x + d - 1 - 2 * k;
        steps.push({ at: x, end: x + 1 - added, from: y, to: y + added });
      }
      const runs: Run[] = [];
      for (const step of steps.reverse()) join(runs, step);
      return runs;
    }
  }
  return undefined;
}
