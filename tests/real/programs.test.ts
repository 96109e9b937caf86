// Programs that were not written for this library play on from each kind of copy, and get what the original gets.
import { Recorder, t } from "recordable";
import { allShared, listed } from "../../bench/workloads/planck-listed";
import { adoptPlanck } from "../../examples/physics/adopt";
import { buildScene, play } from "../../examples/physics/scene";
import { playBattle, registry, startBattle } from "./battle";

const log = ({ message }) => {
  throw new Error(message);
};

function expectSameOutcome(state, options, playOn: (state) => string) {
  const load = (format) => Recorder.read(Recorder.write(state, { ...options, format }), t.any, options);
  const copies = [
    Recorder.clone(state, options),
    Recorder.clone(state, { ...options, jit: false }),
    load("binary"),
    load(options.text),
  ];
  const checkpoint = Recorder.checkpoint(state, options);
  const outcome = playOn(state);
  checkpoint.rewind();
  for (const copy of [...copies, state]) expect(playOn(copy) === outcome).toBe(true);
}

test.each([
  ["rest", adoptPlanck(), "xml"],
  ["fields listed", listed, "json"],
  ["shared().rest", allShared, "json"],
])("a planck world, adopted with %s", (_, registry, text) => {
  const world = buildScene(22);
  const start = play(world, 45);
  expectSameOutcome(world, { registry, log, text }, (each) => play(each, 30));
  expect(play(world, 0)).not.toBe(start);
  expect(
    Recorder.explain(world, { registry: listed }).filter(
      ({ name, compiled }) => !compiled && /Vec2|Body|Contact$/.test(name),
    ),
  ).toEqual([]);
});

test("a planck world rolls back again and again through one checkpoint", () => {
  const [world, straight] = [buildScene(22), buildScene(22)];
  const checkpoint = Recorder.checkpoint(world, { registry: listed });
  for (let round = 0; round < 15; round++) {
    checkpoint.update();
    world.getBodyList()!.setLinearVelocity({ x: 9, y: 9 });
    play(world, 6);
    checkpoint.rewind();
    expect(play(world, 4)).toBe(play(straight, 4));
  }
});

test.each([3, 4, 5, 6, 7, 8])("battle %d of @pkmn/sim", (seed) => {
  const battle = startBattle(seed);
  const start = playBattle(battle, 2 * seed, seed);
  expectSameOutcome(battle, { registry, log, text: seed % 2 ? "xml" : "json" }, (each) => playBattle(each, 8, 1));
  expect(playBattle(battle, 0).length).toBeGreaterThan(start.length);
});

test("every class of a battle that lists its fields is compiled", () => {
  const compiled = Recorder.explain(startBattle(3), { registry }).filter(({ compiled }) => compiled);
  expect(compiled.map(({ name }) => name)).toEqual(expect.arrayContaining(["Sim.Battle", "Sim.Pokemon", "Sim.Side"]));
});
