// Trackers, beside other libraries on the same edits. Colyseus and Immer see each assignment, and so need no scan.
import assert from "node:assert";
import v8 from "node:v8";
import vm from "node:vm";
import { Decoder, Encoder, schema, t as field } from "@colyseus/schema";
import { applyPatches, enablePatches, produceWithPatches } from "immer";
import { create } from "jsondiffpatch";
import { Recorder, register } from "recordable";
import { type Change, follow, track } from "recordable/changes";
import { compare, type Comparison, type Task } from "./measure";
import { faster, type Row, size, slower } from "./report";
import { buildWorld } from "./workloads/world";
import { World } from "./workloads/world-ref";

interface Plain {
  id: number;
  name: string;
  hp: number;
  x: number;
  y: number;
}

interface State {
  units: Plain[];
}

/** A state that every peer can hold: a tree, with no classes of its own in Immer and jsondiffpatch. */
class Unit implements Plain {
  id = 0;
  name = "";
  hp = 100;
  x = 0;
  y = 0;
  record(recorder: Recorder): void {
    recorder.fields(this, "id", "name", "hp", "x", "y");
  }
}

class Army implements State {
  units: Unit[] = [];
  record(recorder: Recorder): void {
    recorder.fields(this, "units");
  }
}

register(Unit, "Changes.Unit");
register(Army, "Changes.Army");
enablePatches();

// Colyseus's `number` keeps only 32 bits of a fraction, so positions are `float64`, to carry the same values.
const UnitSchema = schema(
  { id: field.number(), name: field.string(), hp: field.number(), x: field.float64(), y: field.float64() },
  "Unit",
);
const ArmySchema = schema({ units: field.array(UnitSchema) }, "Army");

function filled<S extends State>(state: S, make: () => object, count: number): S {
  for (let id = 0; id < count; id++)
    state.units.push(Object.assign(make(), { id, name: `unit ${id}`, hp: 100, x: id / 7, y: id / 3 }));
  return state;
}

type Edit = (state: State) => void;

/** Changes one field in each of some units, spread evenly. Each call gives other values. */
function editing(count: number, key: "hp" | "x"): Edit {
  let turn = 0;
  return ({ units }) => {
    const step = Math.floor(units.length / count);
    turn++;
    for (let index = step >> 1; index < units.length; index += step)
      units[index][key] = key === "x" ? turn + 0.1 : turn % 99;
  };
}

/** A writer and a follower. `send` edits the one and gives a patch, and `receive` applies that to the other. */
interface Link {
  send(edit: Edit): Uint8Array | string;
  receive(patch: never): void;
  states(): [State, State];
}

const LINKS = {
  recordable(count: number): Link {
    const writer = track(filled(new Army(), () => new Unit(), count));
    const follower = follow(writer.write(), Army);
    return {
      send: (edit) => (edit(writer.value), writer.commit()?.write() as Uint8Array),
      receive: (patch) => void follower.apply(patch),
      states: () => [writer.value, follower.value],
    };
  },

  "@colyseus/schema"(count: number): Link {
    Encoder.BUFFER_SIZE = 4 << 20;
    const [state, copy] = [new ArmySchema(), new ArmySchema()];
    const [encoder, decoder] = [new Encoder(state), new Decoder(copy)];
    filled(state as unknown as State, () => new UnitSchema(), count);
    decoder.decode(encoder.encodeAll());
    encoder.discardChanges();
    return {
      send(edit) {
        edit(state as unknown as State);
        const patch = new Uint8Array(encoder.encode());
        encoder.discardChanges();
        return patch;
      },
      receive: (patch) => void decoder.decode(patch),
      states: () => [state.toJSON(), copy.toJSON()] as unknown as [State, State],
    };
  },

  Immer(count: number): Link {
    let [state, copy] = [0, 1].map(() => filled<State>({ units: [] }, Object, count));
    return {
      send(edit) {
        const [next, patches] = produceWithPatches(state, edit);
        state = next;
        return JSON.stringify(patches);
      },
      receive: (patch) => void (copy = applyPatches(copy, JSON.parse(patch))),
      states: () => [state, copy],
    };
  },

  jsondiffpatch(count: number): Link {
    const differ = create({ objectHash: (unit) => String((unit as Plain).id) });
    const [state, last, copy] = [0, 1, 2].map(() => filled<State>({ units: [] }, Object, count));
    return {
      send(edit) {
        edit(state);
        const delta = differ.diff(last, state);
        differ.patch(last, delta);
        return JSON.stringify(delta);
      },
      receive: (patch) => void differ.patch(copy, JSON.parse(patch)),
      states: () => [state, copy],
    };
  },
};

const PEERS = ["@colyseus/schema", "Immer", "jsondiffpatch"] as const;

/** An edit, its patch, and the applying of that. */
function syncing(link: Link, edit: Edit): Task {
  return { run: () => link.receive(link.send(edit) as never), check: () => assert.deepStrictEqual(...link.states()) };
}

function amounts(ours: number, peer: number): Comparison {
  return { ours, peer, ratio: peer / ours };
}

/** `commit` against the walk that it must not be slower than, and a whole exchange against each peer's. */
export function commits(): Row[] {
  const edited = (act: (world: object) => () => unknown, check: Task["check"]): Task => {
    const world = buildWorld(10_000);
    const run = act(world);
    return {
      run() {
        for (let index = 50; index < 10_000; index += 100) world.entities[index].pos.x++;
        return run();
      },
      check,
    };
  };
  const commit = edited(
    (world) => track(world).commit,
    (change) => assert.equal((change as Change).changed.length, 100),
  );
  const update = edited(
    (world) => Recorder.checkpoint(world).update,
    () => {},
  );
  const sync = (name: keyof typeof LINKS): Task => syncing(LINKS[name](10_000), editing(100, "x"));
  return [
    faster("Commit, 1% of 10,000 entities changed", "checkpoint.update()", compare(commit, update), 1),
    ...PEERS.map((peer) =>
      faster("Send and apply 100 edits of 10,000 units", peer, compare(sync("recordable"), sync(peer))),
    ),
  ];
}

/** One field, in a large state against a small one. */
export function oneField(): Row[] {
  const [large, small] = [100_000, 1000].map((count) => {
    const writer = track(buildWorld(count));
    const follower = follow(writer.write(), World);
    const [entity, twin] = [writer, follower].map(({ value }) => value.entities[count >> 1]);
    entity.hp++;
    let change = writer.commit() as Change;
    follower.apply(change.write());
    // Only undo can make patches without a scan.
    const run = (): unknown => follower.apply((change = writer.undo(change)).write());
    return { run, check: () => assert.equal(twin.hp, entity.hp) };
  });
  return [slower("Undo, write and apply one field, of 100,000 entities", "1,000 entities", compare(large, small), 2)];
}

/** The memory of a history, and the bytes of a patch. */
export function sizes(): Row[] {
  v8.setFlagsFromString("--expose-gc");
  const collect = vm.runInNewContext("gc") as () => void;
  const used = (): number => {
    collect();
    collect();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    return heapUsed + arrayBuffers;
  };
  const tracker = track(filled(new Army(), () => new Unit(), 5000));
  const edit = editing(1, "x");
  const steps = (): unknown[] => Array.from({ length: 100 }, () => (edit(tracker.value), tracker.commit()));
  steps();
  const changes = steps();
  const held = used();
  changes.length = 0;
  const history = held - used();

  const bytes = (name: keyof typeof LINKS, edits: number, key: "hp" | "x"): number =>
    Buffer.byteLength(LINKS[name](10_000).send(editing(edits, key)));
  const show = (count: number): string => `${count.toLocaleString("en-US")} bytes`;
  const against = (work: string, edits: number, key: "hp" | "x", ceiling?: number): Row[] =>
    PEERS.map((peer) => {
      const result = amounts(bytes("recordable", edits, key), bytes(peer, edits, key));
      return slower(work, peer, result, peer === PEERS[0] ? ceiling : undefined, show);
    });
  return [
    slower("Memory of 100 steps, on 5,000 objects", "1 MB", amounts(history, 1e6), 1, size),
    slower("Patch of one edit", "64 bytes", amounts(bytes("recordable", 1, "x"), 64), 1, show),
    ...against("Patch of one edit", 1, "x"),
    ...against("Patch of 100 edits of fractions", 100, "x", 1.5),
    ...against("Patch of 100 edits of small whole numbers", 100, "hp", 1.5),
  ];
}
