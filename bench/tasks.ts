// What is timed of this library, each with the check of its result. Nothing here needs Node.
import { type Checkpoint, type Format, Recorder, t } from "recordable";
import { assertSameGraph } from "../tests/support/same-graph";
import type { Task } from "./measure";
import { seedsOf } from "./workloads/world";
import type { World } from "./workloads/world-ref";

/** A task whose result, after `back`, must be a copy of the graph `expected`. */
export function task<R>(run: () => R, expected: unknown, back: (result: R) => unknown = (result) => result): Task {
  return {
    run,
    check(result) {
      const graph = back(result as R);
      if (graph === expected) throw new Error("The result is the original.");
      assertSameGraph(graph, expected);
    },
  };
}

export interface Saver {
  write(value: unknown): string | Uint8Array;
  read(saved: never): unknown;
}

export type Way = "write" | "read" | "write and read";

/** @param expected What the saver makes of the value, if it loses something. */
export function saving({ write, read }: Saver, way: Way, value: unknown, expected = value): Task {
  const back = read as (saved: unknown) => unknown;
  if (way === "write") return task(() => write(value), expected, back);
  if (way === "write and read") return task(() => back(write(value)), expected);
  const saved = write(value);
  // Some peers return a view of a buffer that they go on to reuse.
  const kept = typeof saved === "string" ? saved : Uint8Array.prototype.slice.call(saved);
  return task(() => back(kept), expected);
}

export function inFormat(format: Format): Saver {
  return { write: (value) => Recorder.write(value, { format }), read: (saved) => Recorder.read(saved, t.any) };
}

export function cloning(value: unknown, options?: { jit: boolean }): Task {
  return task(() => Recorder.clone(value, options), value);
}

export function cloningWithSeeds(world: World): Task {
  return task(
    () => Recorder.clone(world),
    world,
    (copy) => (assertSameGraph(seedsOf(copy), seedsOf(world)), copy),
  );
}

export function cloningNatively(value: unknown): Task {
  return task(() => structuredClone(value), structuredClone(value));
}

export function snapshotting(value: unknown): Task {
  return task(
    () => Recorder.snapshot(value),
    value,
    (taken) => taken.restore(),
  );
}

export function checkpointing(value: unknown): Task {
  const sum = Recorder.checksum(value);
  return {
    run: () => Recorder.checkpoint(value),
    check(checkpoint) {
      (value as World).entities[0].hp--;
      (checkpoint as Checkpoint).rewind();
      assertSameGraph(Recorder.checksum(value), sum);
    },
  };
}

export function restoring(value: unknown): Task {
  const snapshot = Recorder.snapshot(value);
  return task(() => snapshot.restore(), value);
}

export function summing(value: unknown): Task {
  return {
    run: () => Recorder.checksum(value),
    check: (sum) => assertSameGraph(sum, Recorder.checksum(Recorder.clone(value))),
  };
}

/** Every entity changes before each rewind, and the time for that counts as ours. */
export function rewinding(world: World, untouched: World): Task {
  const entities = [...world.entities];
  const checkpoint = Recorder.checkpoint(world);
  return {
    run() {
      for (const entity of entities) {
        entity.hp--;
        entity.pos.x += entity.vel.x;
      }
      entities[0].items.pop();
      world.entities.pop();
      checkpoint.rewind();
    },
    check() {
      assertSameGraph(world, untouched);
      if (entities.some((entity, index) => entity !== world.entities[index]))
        throw new Error("An entity was replaced.");
    },
  };
}
