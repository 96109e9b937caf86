// Rewinding does all or nothing, a checkpoint can be used again, and into says what it keeps.
import { Recorder, ref, Registry, t } from "recordable";
import { boxOf, failure, logger, make, registered } from "../support/helpers";
import { formats } from "../support/routes";

class Unit {
  hp = 1;
  mana = 1;
  #seed = 1;
  bag = [1, 2];
  seen = new Set([1]);
  born = new Date(0);
  bytes = Uint8Array.of(1);
  spot = { x: 1 };
  derived = 0;
  play() {
    this.hp = this.mana = this.#seed = this.bytes[0] = this.spot.x = this.hp + 1;
    this.bag.push(this.hp);
    this.seen.add(this.hp);
    this.born.setTime(this.hp);
    this[`late${this.hp}`] = true;
    this.afterRead();
  }
  record(recorder) {
    this.#seed = recorder.exchange(this.#seed, "seed");
    recorder.ignore("derived");
    recorder.rest(this);
  }
  afterRead() {
    this.derived = this.hp;
  }
}
registered(Unit);

class Listed {
  a = 1;
  b = 1;
  record(recorder) {
    recorder.fields(this, "a");
    this.b = recorder.exchange(this.b, "b");
  }
}
registered(Listed);

let refuses = false;
class Picky {
  _v = 0;
  get v() {
    return this._v;
  }
  set v(v) {
    if (refuses) throw new Error("No.");
    this._v = v;
  }
  record(recorder) {
    recorder.record(ref(this, "v"));
  }
}
registered(Picky);
const Late = registered(
  class extends Listed {
    afterRead() {
      if (refuses) throw new Error("No.");
    }
  },
);
afterEach(() => void (refuses = false));

test.each<any>([
  ["a plain object that was frozen", () => ({ n: 1 }), (odd) => Object.freeze(Object.assign(odd, { n: 2 })), /frozen/],
  ["an array that was sealed", () => [1], (odd) => odd.pop() && Object.seal(odd), /sealed/],
  ["an instance that was frozen", () => new Picky(), (odd) => Object.freeze(Object.assign(odd, { v: 2 })), /frozen/],
  ["a setter that throws", () => new Picky(), (odd) => ((odd.v = 2), (refuses = true)), /Your code threw/],
  ["an afterRead that throws", () => new Late(), () => (refuses = true), /Your code threw/],
])("%s leaves all as it was", (_, build, spoil, message) => {
  const sound = () => [1, 2, 3].flatMap(() => [new Unit(), new Listed()]);
  const state = [...sound(), build(), ...sound()];
  const checkpoint = Recorder.checkpoint(state);
  for (const each of state) if (each instanceof Unit) each.play();
  for (const each of state) if (each instanceof Listed) each.a = each.b = 2;
  spoil(state[6]);
  const look = () => [Recorder.write(state, { format: "json" }), state.map(({ derived }) => derived)];
  const before = look();
  expect(failure(checkpoint.rewind)).toMatchObject({
    path: expect.stringContaining("[6]"),
    message: expect.stringMatching(message),
  });
  expect(look()).toEqual(before);
});

test("memory that was transferred leaves all as it was", () => {
  const state = { a: [1], sent: Uint8Array.of(1), b: [1] };
  const checkpoint = Recorder.checkpoint(state);
  state.a[0] = state.b[0] = 2;
  structuredClone(0, { transfer: [state.sent.buffer] });
  expect([failure(checkpoint.rewind).path, state.a, state.b]).toEqual(["sent", [2], [2]]);
});

test("the keys under rest come back in their order", () => {
  const Flags = registered(
    class {
      record(recorder) {
        recorder.rest(this);
      }
    },
  );
  const all = [1, 2, 3, 4].map(() => make(Flags, { a: 1, b: 2, c: 3 }));
  const checkpoint = Recorder.checkpoint(all);
  for (const flags of all) Object.assign((delete flags.a, flags), { d: 4 });
  all[3].a = 1;
  checkpoint.rewind();
  for (const flags of all) expect(JSON.stringify(flags)).toBe('{"a":1,"b":2,"c":3}');
});

describe("update", () => {
  test("takes the present state, and leaves other checkpoints alone", () => {
    const state = [new Unit()];
    const ring = [0, 1, 2].map(() => ({ checkpoint: Recorder.checkpoint(state), sum: "" }));
    for (let turn = 0; turn < 12; turn++) {
      state.forEach((unit) => unit.play());
      if (turn % 4 === 3) state.length = 1;
      else state.push(new Unit(), new Unit());
      ring[turn % 3].checkpoint.update();
      ring[turn % 3].sum = Recorder.checksum(state);
    }
    for (const { checkpoint, sum } of [...ring, ...ring])
      expect((checkpoint.rewind(), Recorder.checksum(state))).toBe(sum);
  });

  test("keeps the old state if it throws", () => {
    const state: any = { n: 1, bytes: Uint8Array.of(1) };
    const checkpoint = Recorder.checkpoint(state);
    Object.assign(state, { n: 2, odd: [[new WeakMap()]] }).bytes[0] = 2;
    expect(failure(checkpoint.update).path).toBe("odd[0][0]");
    checkpoint.rewind();
    expect(state).toEqual({ n: 1, bytes: Uint8Array.of(1) });
  });
});

test("in a large state, unshared fields may form cycles and repeat objects, and afterRead runs once", () => {
  let runs = 0;
  const Box = boxOf();
  const Counted = registered(
    class extends Box {
      afterRead() {
        runs++;
      }
    },
  );
  const loop = new Counted();
  loop.v = [loop, loop, loop];
  let doubling: any = new Counted();
  for (let level = 0; level < 60; level++) doubling = make(Box, { v: [doubling, doubling] });
  const root = make(Box, { v: [...Array.from({ length: 1500 }, () => new Box()), loop, doubling] });
  const checkpoint = Recorder.checkpoint(root, { limits: { maxItems: 5000 } });
  loop.v = null;
  checkpoint.rewind();
  expect([loop.v[2] === loop, runs]).toEqual([true, 2]);
});

describe.each(formats)("into, from $name", ({ write }) => {
  test("says which properties it keeps", () => {
    const Flags = registered(
      class {
        record(recorder) {
          recorder.ignore("cache");
          recorder.rest(this);
        }
      },
    );
    const Game = registered(
      class {
        flags: any = new Flags();
        record(recorder) {
          recorder.fields(this, "flags");
          if (recorder.userSettings) recorder.fields(this, "turn");
        }
      },
    );
    const game = new Game();
    game.flags.metKing = true;
    const save = write(game);
    Object.assign(game.flags, { bossDead: true, cache: 1 });
    const { log, logs } = logger();
    Recorder.read(save, Game, { into: game, log, userSettings: true });
    expect(logs).toMatchObject([
      { code: "missing-field", path: "flags.bossDead" },
      { code: "missing-field", path: "turn" },
    ]);
  });

  test("names hot reload", () => {
    const registry = new Registry();
    const [Old, New] = [boxOf(), boxOf()];
    registry.register(Old, "Game");
    const save = write(new Old(), { registry });
    registry.register(New, "Game", { replace: true });
    expect(failure(() => Recorder.read(save, t.any, { registry, into: new Old() })).message).toContain("hot reload");
  });
});

test.each(formats)(
  "a further reference to an object of a removed class, in $name, does not blame create",
  ({ write }) => {
    const gone = new (boxOf())();
    const { log, logs, codes } = logger();
    Recorder.read(write([gone, gone]), t.any, { registry: new Registry(), onError: "continue", log });
    expect([codes()[0], logs[1].message]).toEqual(["unknown-class", expect.stringContaining("reported there")]);
  },
);
