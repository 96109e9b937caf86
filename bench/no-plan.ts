// What is timed with no plans. It is bundled once for this build and once for the release, which has none.
import { Recorder } from "recordable";
import type { Task } from "./measure";
import { cloning, task } from "./tasks";
import { meetCrowd } from "./workloads/crowd";
import { buildWorld } from "./workloads/world";

/** @param jit No class has a plan. Without it no code is generated either, as in a browser with no import. */
export function unplannedTasks(jit: boolean): Record<string, Task> {
  const options = { jit };
  const world = buildWorld(1000, "conditional");
  const snapshot = Recorder.snapshot(world, options);
  return {
    Clone: cloning(world, options),
    "`restore`": task(() => snapshot.restore(), world),
    "`snapshot`": task(
      () => Recorder.snapshot(world, options),
      world,
      (taken) => taken.restore(),
    ),
  };
}

export { meetCrowd };
