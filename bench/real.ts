// Real programs: a physics world of planck.js, and a battle of @pkmn/sim. Peers get the same graph as plain objects.
import { Recorder, type Registry, t } from "recordable";
import { adoptPlanck } from "../examples/physics/adopt";
import { buildScene, play } from "../examples/physics/scene";
import { playBattle, registry as battleRegistry, startBattle } from "../tests/real/battle";
import { compare, type Task } from "./measure";
import { peerSaving } from "./peers";
import { faster, type Row } from "./report";
import { cloningNatively } from "./tasks";
import { allShared, listed } from "./workloads/planck-listed";

/** A heap of 110 bodies that has not come to rest. */
function heap(): ReturnType<typeof buildScene> {
  const world = buildScene(110);
  world.setAllowSleeping(false);
  play(world, 120);
  return world;
}

/** What a save of the value holds, with plain objects for instances and a name for each definition or function. */
function asPlain(value: unknown, registry: Registry): unknown {
  const { data, refs = {} } = JSON.parse(Recorder.write(value, { registry, format: "json" }));
  const resolve = (node: Record<string, unknown>): unknown => (node?.$ref ? refs[node.$ref as string] : node);
  const shown = new Map<unknown, object>();
  const queue: [Record<string, unknown>, Record<string, unknown>][] = [];
  const plain = (given: unknown): unknown => {
    let node = resolve(given as never) as Record<string, unknown>;
    if (typeof node !== "object" || node === null) return node;
    // Such as { $undefined: "" }, a list under its .NET name, or a definition's text.
    const keys = Object.keys(node).filter((key) => key !== "$class");
    if (keys.length === 1 && keys[0].startsWith("$")) node = node[keys[0]] as never;
    if (typeof node !== "object") return node;
    if (!shown.has(node)) queue.push([node, shown.set(node, Array.isArray(node) ? [] : {}).get(node) as never]);
    return shown.get(node);
  };
  const root = plain(data);
  for (const [node, object] of queue)
    for (const key of Object.keys(node)) if (key !== "$class") object[key] = plain(node[key]);
  // The engine then lays the objects out as it does any that it has built.
  return structuredClone(root);
}

/** A task whose result must have the same recorded state as the value. */
function copying(run: () => unknown, value: unknown, registry: Registry): Task {
  const sum = Recorder.checksum(value, { registry });
  return {
    run,
    check(result) {
      if (Recorder.checksum(result, { registry }) !== sum) throw new Error("The result has another state.");
    },
  };
}

function cloneRow(work: string, value: unknown, registry: Registry, floor?: number): Row {
  const ours = copying(() => Recorder.clone(value, { registry }), value, registry);
  return faster(work, "structuredClone", compare(ours, cloningNatively(asPlain(value, registry))), floor);
}

/** Takes a checkpoint and rewinds. The rewinds go to two moments in turn, so that each has a step's changes to undo. */
function rollingBack(value: object, registry: Registry, step: () => void, take: () => void): Task {
  const moments = [0, 1].map(() => {
    step();
    return { sum: Recorder.checksum(value, { registry }), checkpoint: Recorder.checkpoint(value, { registry }) };
  });
  let turn = 1;
  return {
    run() {
      take();
      moments[(turn ^= 1)].checkpoint.rewind();
    },
    check() {
      if (Recorder.checksum(value, { registry }) !== moments[turn].sum)
        throw new Error("The rewind has another state.");
    },
  };
}

function battle(): ReturnType<typeof startBattle> {
  const started = startBattle(7);
  playBattle(started, 10);
  return started;
}

export const REAL: Record<string, () => Row[]> = {
  "planck-clone": () => [cloneRow("Clone of a physics world, fields listed", heap(), listed, 5)],
  "planck-rest": () => [cloneRow("Clone of a physics world, with `rest`", heap(), adoptPlanck())],
  "planck-shared": () => [cloneRow("Clone of a physics world, with `shared().rest`", heap(), allShared, 1)],
  "planck-rollback"() {
    const [world, other] = [heap(), heap()];
    const checkpoint = Recorder.checkpoint(world, { registry: listed });
    const ours = rollingBack(world, listed, () => play(world, 1), checkpoint.update);
    const stepping: Task = {
      run: () => other.step(1 / 60),
      check() {
        if (other.getContactCount() < other.getBodyCount()) throw new Error("The heap has come apart.");
      },
    };
    return [faster("`update` and `rewind` of a physics world", "one physics step", compare(ours, stepping), 1)];
  },
  "planck-binary"() {
    const [world, options] = [heap(), { registry: listed, format: "binary" } as const];
    const ours = copying(() => Recorder.read(Recorder.write(world, options), t.any, options), world, listed);
    const peer = peerSaving("v8", "write and read", asPlain(world, listed));
    return [faster("Binary write and read of a physics world", "v8", compare(ours, peer), 1.2)];
  },
  "battle-clone": () => [cloneRow("Clone of a battle, with `shared().rest`", battle(), battleRegistry, 1)],
  "battle-rollback"() {
    const [state, options] = [battle(), { registry: battleRegistry }];
    const peer = cloningNatively(asPlain(state, battleRegistry));
    const ours = rollingBack(
      state,
      battleRegistry,
      () => playBattle(state, 1),
      () => Recorder.checkpoint(state, options),
    );
    return [faster("Checkpoint and rewind of a battle", "structuredClone", compare(ours, peer), 2)];
  },
};
