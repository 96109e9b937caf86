import { Recorder, ref, Registry, t } from "recordable";
import { World, Box, Edge } from "planck";
import { CLONE } from "../../src/jit/clone";
import { inspectPrivateFields } from "../../src/inspect/losses/inspector";
import { readPrivateFieldsWith } from "../../src/inspect/losses/private-fields";
import { boxOf, failure, make, registered } from "../support/helpers";

function round(state, options = {}) {
  const logs: any[] = [];
  try {
    Recorder.verify(state, { onError: "continue", log: (entry) => logs.push(entry), ...options });
  } catch (error: any) {
    expect(logs.find(({ level }) => level === "error")?.message).toBe(error.message);
  }
  return logs;
}

/** Pastes the `register` lines of a first round. */
function adopt(state) {
  const registry = new Registry();
  const logs = round(state, { registry });
  for (const { message } of logs.filter(({ code }) => code === "unregistered-class"))
    new Function("register", "state", "ref", "t", message.split("Write: ")[1])(
      registry.register.bind(registry),
      state,
      ref,
      t,
    );
  return { registry, logs };
}

const listing = (body, options?) => registered(body, { record: (value, recorder) => recorder.rest(value), ...options });

describe("one round of verify", () => {
  test("names each fault once, also behind classes that cannot be saved yet", () => {
    class Rules extends Map {
      owner = null;
      bans() {}
    }
    class Card {
      mark: unknown = false;
      onPlay = () => {};
    }
    class Seat {
      hand = new Set([make(Card, { mark: "x" }), make(Card, { mark: "y" })]);
      constructor(public table) {
        table.count++;
      }
    }
    class Table {
      count = 0;
      rules: unknown = null;
      seats = new Map([1, 2, 3].map((key) => [key, new Seat(this)]));
    }
    const state = new Table();
    state.rules = Object.assign(new Rules([["a", 1]]), { owner: state });
    const { registry, logs } = adopt(state);
    const subjects = (code) =>
      logs
        .filter((entry) => entry.code === code)
        .map(({ message }) => /(Rules|Card|Seat|Table)(\.\w+)?/.exec(message)?.[0]);
    expect(subjects("repeated-object")).toEqual(["Rules.owner", "Seat.table"]);
    expect(subjects("unsupported-value")).toEqual(["Card.onPlay"]);
    expect(subjects("wrong-type")).toEqual(["Card.mark"]);
    expect(subjects("cannot-construct")).toEqual(["Seat"]);
    expect(subjects("unregistered-class")).toEqual(["Table", "Rules", "Seat", "Card"]);
    expect(round(state, { registry, strict: true })).toEqual([]);
  });

  test("is enough for a physics world", () => {
    const world = new World({ gravity: { x: 0, y: -10 } });
    world.createBody().createFixture(new Edge({ x: -9, y: 0 }, { x: 9, y: 0 }));
    for (const y of [0.5, 1.5]) world.createDynamicBody({ x: 0, y }).createFixture(new Box(0.5, 0.5), { density: 1 });
    world.step(1 / 60);
    expect(round(world, { registry: adopt(world).registry, strict: true })).toEqual([]);
  });

  test("finds a lost field behind a cycle, and a constructor once", () => {
    const Part = listing(
      class {
        constructor(size) {
          void size.x;
        }
      },
    );
    const Ring = registered(
      class {
        next = null;
        part = null;
        gold = 0;
        record(recorder) {
          recorder.fields(this, "next");
          recorder.shared().fields(this, "part");
        }
      },
    );
    const part = new Part({});
    const [a, b] = [make(Ring, { gold: 1, part }), make(Ring, { gold: 2, part })];
    [a.next, b.next] = [b, a];
    expect(round(a).map(({ code }) => code)).toEqual(["repeated-object", "cannot-construct", "unrecorded-field"]);
  });

  test("names the link of a chain that is too long", () => {
    const Link = boxOf();
    let head = null;
    for (let count = 0; count < 30; count++) head = make(Link, { v: head });
    expect(round(head, { limits: { maxDepth: 10 } })).toMatchObject([
      { code: "max-depth", message: expect.stringContaining(".v needs shared") },
    ]);
  });
});

test("the error for a repeated object names only the field that must change", () => {
  const registry = new Registry();
  class Pair {
    a = null;
    b = null;
  }
  const record = (value, recorder) => (recorder.fields(value, "a"), recorder.shared().fields(value, "b"));
  registry.register(Pair, "Pair", { record });
  const item = {};
  for (const call of [Recorder.write, Recorder.clone] as any[])
    expect(failure(() => call(make(Pair, { a: [item], b: item }), { registry })).message).toContain(
      "Record Pair.a with",
    );
  const earlier = new Registry();
  earlier.register(Pair, "Pair", { record: (value, recorder) => recorder.shared().rest(value) });
  const saved = Recorder.write(make(Pair, { a: item, b: item }), { registry: earlier });
  expect(failure(() => Recorder.read(saved, Pair, { registry })).message).toContain("the field of Pair at a with");
});

describe("verify", () => {
  test("flags a field that changes its kind once, and throws under strict", () => {
    const Flag = boxOf(undefined, { initial: () => false });
    const state = Array.from({ length: 30 }, () => make(Flag, { v: "on" }));
    expect(round(state, { onError: "throw" })).toMatchObject([{ level: "warn", code: "wrong-type", path: "[0].v" }]);
    expect(failure(() => Recorder.verify(state, { strict: true })).message).toContain("t.any");
  });

  test("lets a bigint in a field of numbers pass under strict", () => {
    const state = make(boxOf(undefined, { initial: () => 0 }), { v: 5n });
    expect(round(state, { strict: true })).toMatchObject([{ level: "warn", code: "wrong-type" }]);
  });

  test("flags a view on shared memory", () => {
    const View = boxOf(undefined, { initial: () => new Uint8Array(new SharedArrayBuffer(4)) });
    expect(round([new View(), new View()])).toMatchObject([{ level: "warn", code: "sharing-lost" }]);
    expect(failure(() => Recorder.verify(new View(), { strict: true })).code).toBe("sharing-lost");
  });

  test("checks clone alone for a state with external objects", () => {
    class Sprite {
      texture = null;
      x = 0;
      forgets = false;
      record(recorder) {
        recorder.fields(this, "texture", "forgets");
        const x = recorder.exchange(this.x, "x");
        if (!this.forgets) this.x = x;
      }
    }
    const texture = new WeakMap();
    const options = { strict: true, external: (value) => value === texture };
    const sprites = [1, 2].map((x) => make(Sprite, { texture, x }));
    expect(round(sprites, options)).toEqual([]);
    sprites[1].forgets = true;
    expect(failure(() => Recorder.verify(sprites, options))).toMatchObject({ code: "mismatch", path: "[1].x" });
  });

  test("notices generated code that goes wrong, in a class that is not hot", () => {
    const { functions } = CLONE;
    const broken = jest.spyOn(CLONE, "functions").mockImplementation((...given) => {
      const sound: any = functions.apply(CLONE, given);
      return { ...sound, fields() {}, share: undefined, own: undefined };
    });
    try {
      const state = make(boxOf(), { v: 7 });
      Recorder.verify(state, { jit: false });
      expect(failure(() => Recorder.verify(state)).message).toMatch(/^v: Generated code .* 7 became null/);
    } finally {
      broken.mockRestore();
    }
  });

  test("passes over where an engine says that an error was made", () => {
    const error = Object.defineProperties(new Error("x"), { lineNumber: { value: 3 }, sourceURL: { value: "a.js" } });
    expect(round({ error }, { strict: true })).toEqual([]);
  });

  test("says once that it cannot see private fields", () => {
    const Safe = new Function("return class { #gold = 0; earn() { this.#gold++; } record() {} }")();
    registered(Safe);
    readPrivateFieldsWith(() => undefined);
    try {
      expect(round([new Safe(), new Safe()], { strict: true })).toMatchObject([{ level: "info", code: "unavailable" }]);
    } finally {
      readPrivateFieldsWith(inspectPrivateFields);
    }
  });

  test("reports a part that create builds without its owner", () => {
    class Purse {
      constructor(
        public coins,
        public holder = null,
      ) {}
      record(recorder) {
        recorder.fields(this, "coins");
      }
    }
    registered(Purse, { create: (recorder) => new Purse(recorder.exchange(0, "coins")) });
    const Trader = listing(
      class {
        purse = new Purse(3, this as any);
      },
    );
    expect(round(new Trader())).toMatchObject([
      { path: "purse.holder", message: expect.stringContaining("owner's afterRead") },
    ]);
  });

  test.each(["throw", "continue"])("calls no constructor of a class with construct: false (%s)", (onError) => {
    let built = 0;
    class Grid {
      area;
      constructor(side) {
        this.area = side * side;
        built++;
      }
      record() {}
    }
    const logs = round(new (registered(Grid, { construct: false }))(3), { onError });
    expect(logs).toMatchObject([{ path: "area", message: expect.stringContaining("no constructor sets it") }]);
    expect(built).toBe(1);
  });
});
