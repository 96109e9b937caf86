// The law of trackers, over generated classes and random edits, and on a physics engine's world.
import fc from "fast-check";
import { Recorder, t } from "recordable";
import { type Change, follow, track, type Tracker } from "recordable/changes";
import { adoptPlanck } from "../../examples/physics/adopt";
import { buildScene, play } from "../../examples/physics/scene";
import { registered, seeded } from "../support/helpers";
import { Program, type Recipe, recipes, soundRecipes } from "../support/programs/program";
import { PROGRAM_RUNS } from "../support/programs/runs";
import { watch } from "../support/same-graph";

/** A field whose condition is false is not recorded, and a setter may copy what it is given. The checksum covers both. */
function recordedSight({ fields }: Recipe, { sight }: Program) {
  const copied = fields.filter(({ access, wrap, shared }) => access === "setter" && wrap === "array" && !shared);
  const conditional = fields.filter(({ access }) => access === "conditional");
  return { ...sight, unseen: [...copied.map(({ name }) => `_${name}`), ...conditional.map(({ name }) => name)] };
}

/** Keeps the changes of a tracker, each with the checksum and the identities from before it. */
function journal(tracker: Tracker<any>, options, sight?) {
  const moment = () => ({ checksum: Recorder.checksum(tracker.value, options), same: watch(tracker.value, sight) });
  const steps: { change: Change; before: ReturnType<typeof moment> }[] = [];
  let now = moment();
  return {
    checksum: () => now.checksum,
    note(change: Change): void {
      steps.push({ change, before: now });
      now = moment();
    },
    undoAll(each: (change: Change) => void = () => {}): void {
      for (const { change, before } of steps.reverse()) {
        const undone = tracker.undo(change);
        expect(Recorder.checksum(tracker.value, options)).toBe(before.checksum);
        if (sight) before.same();
        each(undone);
      }
      expect(tracker.commit()).toBeUndefined();
    },
  };
}

const turns = fc.array(fc.constantFrom("edit", "edit", "edit", "undo", "join"), { minLength: 3, maxLength: 10 });

test("undoing changes in reverse gives back each earlier checksum and identity", () => {
  const property = fc.property(recipes, fc.integer({ min: 1, max: 6 }), (recipe, count) => {
    const program = new Program(recipe);
    const options = { ...program.options, log: recipe.log };
    const assertConstants = watch(program.constants, program.sight);
    const tracker = track(program.root, options);
    const history = journal(tracker, options, recordedSight(recipe, program));
    for (let turn = 0; turn < count; turn++) {
      const before = Recorder.checksum(program.root, options);
      program.edit();
      const change = tracker.commit();
      if (change) history.note(change);
      else expect(Recorder.checksum(program.root, options)).toBe(before);
      expect(tracker.commit()).toBeUndefined();
    }
    history.undoAll();
    assertConstants();
  });
  fc.assert(property, PROGRAM_RUNS);
});

test("after each patch a follower has the writer's checksum, whenever it joined, and can undo them all", () => {
  const property = fc.property(soundRecipes, turns, (recipe, turns) => {
    const program = new Program(recipe);
    const options = { ...program.options, log: recipe.log };
    const writer = track(program.root, options);
    const followers: { tracker: Tracker<any>; history: ReturnType<typeof journal> }[] = [];
    let last: Change | undefined;
    for (const turn of ["join", ...turns]) {
      if (turn === "join") {
        // Each has classes of its own, as in another process. It may get the state from a follower.
        const other = new Program(recipe);
        const own = { ...other.options, log: recipe.log };
        const tracker = follow((followers.at(-1)?.tracker ?? writer).write(), t.any, own);
        followers.push({ tracker, history: journal(tracker, own, recordedSight(recipe, other)) });
      } else {
        if (turn === "edit") program.edit();
        const change = turn === "undo" && last ? writer.undo(last) : writer.commit();
        last = change ?? last;
        if (change) for (const { tracker, history } of followers) history.note(tracker.apply(change.write()));
      }
      for (const { tracker, history } of followers) {
        expect(history.checksum()).toBe(Recorder.checksum(program.root, options));
        expect(tracker.commit()).toBeUndefined();
      }
    }
    for (const { history } of followers) history.undoAll();
  });
  fc.assert(property, PROGRAM_RUNS);
});

test("in a tangled graph, a change lists just what came and went, and any undo works or changes nothing", () => {
  class Knot {
    to: Knot | null = null;
    list: Knot[] = [];
    map = new Map<Knot, number>();
    record(recorder) {
      recorder.shared().fields(this, "to", "list", "map");
    }
  }
  registered(Knot);
  const reached = (root: Knot) => {
    const all = new Set([root]);
    for (const { to, list, map } of all) for (const knot of [to ?? root, ...list, ...map.keys()]) all.add(knot);
    return all;
  };
  const property = fc.property(fc.nat(), (seed) => {
    const below = seeded(seed);
    const knots = Array.from({ length: 12 }, () => new Knot());
    const [root] = knots;
    const any = () => knots[below(knots.length)];
    const edits: ((knot: Knot) => unknown)[] = [
      (knot) => (knot.to = below(3) ? any() : null),
      ({ list }) => list.splice(below(list.length + 1), below(3), ...Array.from({ length: below(3) }, any)),
      (knot) => (knot.list = below(2) ? any().list : knot.list.slice(1)),
      ({ map }) => (map.delete(any()), map.delete([...map.keys()][0]), below(2) && map.set(any(), below(3))),
    ];
    const writer = track(root);
    const follower = follow(writer.write(), Knot);
    const changes: Change[] = [];
    const kept: Change[] = [];
    for (let turn = 0; turn < 25; turn++) {
      const [before, same] = [reached(root), watch(root)];
      let change: Change | undefined;
      if (changes.length && below(3) === 0) {
        try {
          change = writer.undo(changes[Math.max(0, changes.length - 1 - below(5))]);
        } catch (error: any) {
          expect(error.code).toBe("conflict");
          same();
        }
      } else {
        for (let count = 1 + below(5); count--;) edits[below(edits.length)](below(3) ? any() : root);
        change = writer.commit();
      }
      expect(writer.commit()).toBeUndefined();
      if (!change) continue;
      const after = reached(root);
      const numbers = (list) => [...list].map((knot) => knots.indexOf(knot)).sort();
      const only = (these: Set<Knot>, not: Set<Knot>) => numbers([...these].filter((knot) => !not.has(knot)));
      expect([numbers(change.added), numbers(change.removed)]).toEqual([only(after, before), only(before, after)]);
      changes.push(change);
      kept.push(follower.apply(change.write()));
      expect(Recorder.checksum(follower.value)).toBe(Recorder.checksum(root));
    }
    for (const change of changes.reverse()) writer.undo(change);
    for (const change of kept.reverse()) follower.undo(change);
    expect([root, follower.value]).toEqual([new Knot(), new Knot()]);
  });
  fc.assert(property, { ...PROGRAM_RUNS, numRuns: Math.ceil(PROGRAM_RUNS.numRuns / 3) });
});

test("the law holds for a world of planck.js, and a follower plays on as the writer does", () => {
  const options = { registry: adoptPlanck() };
  const world = buildScene(14);
  play(world, 20);
  const writer = track(world, options);
  const follower = follow(writer.write(), world.constructor as any, options);
  const [ours, theirs] = [journal(writer, options), journal(follower, options)];
  const bodies = () => {
    const all: object[] = [];
    for (let body = world.getBodyList(); body; body = body.getNext()) all.push(body);
    return all;
  };
  const first = bodies();
  let [added, removed] = [0, 0];
  for (let turn = 0; turn < 8; turn++) {
    if (turn % 3 === 1) world.destroyBody(bodies()[turn] as any);
    play(world, 6);
    const change = writer.commit()!;
    [added, removed] = [added + change.added.length, removed + change.removed.length];
    ours.note(change);
    theirs.note(follower.apply(change.write()));
    expect(Recorder.checksum(follower.value, options)).toBe(Recorder.checksum(world, options));
  }
  expect([added > 0, removed > 0]).toEqual([true, true]);

  const late = follow(writer.write(), t.any, options);
  ours.undoAll((change) => {
    late.apply(change.write());
    expect(Recorder.checksum(late.value, options)).toBe(Recorder.checksum(world, options));
  });
  theirs.undoAll();
  expect(bodies().every((body, index) => body === first[index])).toBe(true);
  const future = play(world, 10);
  expect([play(follower.value as any, 10), play(late.value as any, 10)]).toEqual([future, future]);
});
