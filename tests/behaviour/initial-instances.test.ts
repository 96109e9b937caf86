import { Recorder, ref, t } from "recordable";
import { assertSameGraph, boxOf, failure, logger, make, registered } from "../support/helpers";
import { formats, routes } from "../support/routes";

class Vec {
  constructor(public x = 0) {}
  record(recorder) {
    recorder.record(ref(this, "x"));
  }
}
registered(Vec);

/** The routes that may build a spare instance, and so know a constant from the first call on. */
const sparing = routes.filter(({ name }) => name === "clone" || name === "snapshot");

describe.each(routes)("initial instances through $name", ({ rt }) => {
  test("one is filled in place if its class is the saved one, and it is neither frozen, immutable nor shared", () => {
    const Sub = registered(class extends Vec {});
    const Fixed = registered(class extends Vec {}, { immutable: true });
    const isFilled = (initial, v, shared = false) => {
      const Box = boxOf(Vec, { initial, shared });
      const Marked = registered(
        class extends Box {
          first = this.v;
        },
      );
      const copy = rt(make(Marked, { v }));
      assertSameGraph(copy.v, v, { isValue: (object) => object instanceof Fixed });
      return copy.v === copy.first;
    };
    expect(isFilled(() => new Vec(), new Vec(1))).toBe(true);
    expect(isFilled(() => Object.seal(new Vec()), new Vec(1))).toBe(true);
    expect(isFilled(() => new Vec(), new Sub(1))).toBe(false);
    expect(isFilled(() => new Sub(), new Vec(1))).toBe(false);
    expect(isFilled(() => Object.freeze(new Vec()), new Vec(1))).toBe(false);
    expect(isFilled(() => new Fixed(), new Fixed(1))).toBe(false);
    expect(isFilled(() => new Vec(), new Vec(1), true)).toBe(false);
  });

  test("two fields that start as one object load as two, in every instance", () => {
    class Twice {
      pos = new Vec();
      prev = this.pos;
      record(recorder) {
        recorder.fields(this, "pos", "prev");
      }
    }
    class Reversed extends Twice {
      override record(recorder) {
        recorder.fields(this, "prev", "pos");
      }
    }
    class Body {
      pos = new Vec();
      record(recorder) {
        recorder.fields(this, "pos");
      }
    }
    class Nested {
      body = new Body();
      pos = this.body.pos;
      record(recorder) {
        recorder.fields(this, "body", "pos");
      }
    }
    class BySetter {
      #pos: any = null;
      prev: any = null;
      get pos() {
        return this.#pos;
      }
      set pos(pos) {
        this.#pos = this.prev = pos;
      }
      record(recorder) {
        recorder.fields(this, "pos", "prev");
      }
    }
    class ByCreate {
      prev;
      constructor(public pos) {
        this.prev = pos;
      }
      record(recorder) {
        recorder.fields(this, "prev", "pos");
      }
    }
    [Twice, Reversed, Body, Nested, BySetter].forEach((type) => registered(type));
    registered(ByCreate, { create: (r) => new ByCreate(r.exchange(null, "pos")) });
    const { log, logs } = logger();
    for (const type of [Twice, Reversed, BySetter, ByCreate]) {
      const units = [1, 3, 5, 7].map((x) => make(type, { pos: new Vec(x), prev: new Vec(x + 1) }));
      expect(rt(units, { log }).flatMap(({ pos, prev }) => [pos.x, prev.x])).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    }
    const nested = [1, 3, 5, 7].map((x) =>
      make(Nested, { body: make(Body, { pos: new Vec(x) }), pos: new Vec(x + 1) }),
    );
    assertSameGraph(rt(nested, { log }), nested);
    expect(logs).toEqual([]);
  });

  test("a static of the part's class, of the owner's, or of a base, is never filled", () => {
    class Big extends Vec {
      static ZERO = new Big();
    }
    class Base {
      static START = new Vec(10);
    }
    class Game extends Base {
      gold = Big.ZERO;
      pos = Game.START;
      record(recorder) {
        recorder.fields(this, "gold", "pos");
      }
    }
    [Big, Game].forEach((type) => registered(type));
    const game = make(Game, { gold: new Big(500), pos: new Vec(1) });
    assertSameGraph(rt(game), game);
    expect([Big.ZERO.x, Game.START.x]).toEqual([0, 10]);
  });

  test("nor is a static of a part that is recorded in line", () => {
    class Part {
      static ZERO = new Vec();
      pos = Part.ZERO;
    }
    class Unit {
      part = new Part();
      record(recorder) {
        recorder.fields(this.part, "pos");
      }
    }
    const unit = new (registered(Unit))();
    unit.part.pos = new Vec(3);
    expect([rt(unit).part.pos.x, Part.ZERO.x]).toEqual([3, 0]);
  });

  test("defaults that take turns are each filled once at most, across owners and calls", () => {
    const pool = [new Vec(), new Vec(), new Vec()];
    let next = 0;
    const [One, Other] = [0, 1].map(() => boxOf(undefined, { initial: () => pool[next++ % 3] }));
    const boxes = (from) => Array.from({ length: 8 }, (_, n) => make(n % 2 ? One : Other, { v: new Vec(from + n) }));
    const copies = [rt(boxes(0), { log() {} }), rt(boxes(10), { log() {} })];
    assertSameGraph(copies, [boxes(0), boxes(10)]);
  });

  test("a part is built anew if its create reads fields, and filled if it only gives services", () => {
    class Grid {
      area;
      constructor(public w) {
        this.area = w * w;
      }
      record(recorder) {
        recorder.fields(this, "w");
      }
    }
    registered(Grid, { create: (r) => new Grid(r.exchange(0, "w")) });
    expect(rt(make(boxOf(undefined, { initial: () => new Grid(8) }), { v: new Grid(64) })).v.area).toBe(4096);

    for (const create of [() => new Served("create"), (r) => new Served(r.userSettings.service)]) {
      class Owner {
        part = new Part(this);
        record(recorder) {
          recorder.fields(this, "part");
        }
      }
      const Part = registered(class extends Served {}, { create });
      const copies = rt([new (registered(Owner))(), new Owner()]);
      expect(copies.map((copy) => copy.part.service === copy)).toEqual([true, true]);
    }
  });

  test("a read-only part is filled though its create reads fields, since nothing else can load it", () => {
    const Made = registered(class extends Vec {}, { create: (r) => new Made(r.exchange(0, "x")) });
    class Holder {
      readonly #part = new Made();
      get part() {
        return this.#part;
      }
      record(recorder) {
        recorder.fields(this, "part");
      }
    }
    const holder = new (registered(Holder))();
    holder.part.x = 3;
    expect(rt(holder).part.x).toBe(3);
  });

  test("a part that its own construction made a static is filled, each time and in a list", () => {
    class Camera extends Served {
      static main: Camera;
      constructor(game) {
        super(game);
        Camera.main = this;
      }
    }
    class Game {
      static lens: Served;
      camera = new Camera(this);
      lens = (Game.lens = new Served(this));
      record(recorder) {
        recorder.fields(this, "camera", "lens");
      }
    }
    [Camera, Game].forEach((type) => registered(type));
    const { log, logs } = logger();
    const games = [1, 2, 3].flatMap(() => rt([new Game(), new Game()], { log }));
    expect([games.filter((game) => game.camera.service !== game || game.lens.service !== game), logs]).toEqual([
      [],
      [],
    ]);
  });

  test("an owner that create returns again keeps its parts", () => {
    class Game {
      camera = new Served(this);
      record(recorder) {
        recorder.fields(this, "camera");
      }
    }
    const game = new Game();
    const { camera } = game;
    registered(Game, { create: () => game });
    const { log, logs } = logger();
    for (const x of [1, 2, 3]) {
      const other = new Game();
      other.camera.x = x;
      expect([rt(other, { log }).camera === camera, camera.x, logs]).toEqual([true, x, []]);
    }
  });

  test("the parts of a clone that a constructor made are filled", () => {
    const Stats = boxOf(undefined, { initial: () => new Served("given") });
    const TEMPLATE = new Stats();
    const Unit = boxOf(undefined, { initial: () => Recorder.clone(TEMPLATE) });
    const units = [1, 2, 3, 4].map(() => new Unit());
    expect(rt(units).map(({ v }) => v.v.service)).toEqual(units.map(() => "given"));
  });

  test("a create that only takes services is not tried", () => {
    let calls = 0;
    const Part = registered(class extends Served {}, { create: (r) => (calls++, new Part(r.userSettings.world)) });
    rt(make(boxOf(undefined, { initial: () => new Part("own") })), { userSettings: {} });
    expect(calls).toBe(0);
  });

  test("a loaded part that another owner starts with is spared", () => {
    const Definition = boxOf(undefined, { initial: () => new Vec() });
    const definitions = rt([1, 2, 3, 4].map((x) => make(Definition, { v: new Vec(x) })));
    const Unit = boxOf(undefined, { initial: () => definitions[3].v });
    expect([rt(make(Unit, { v: new Vec(9) }), { log() {} }).v.x, definitions[3].v.x]).toEqual([9, 4]);
  });

  test("an object that is frozen with all that it records may stand in many fields", () => {
    const Box = boxOf();
    const value = Object.freeze(make(Box, { v: Object.freeze([Object.freeze(new Vec(1)), new Date(1)]) }));
    const Shares = boxOf(undefined, { shared: true });
    const copy = rt([make(Box, { v: value }), make(Box, { v: value }), make(Shares, { v: value })]);
    expect(copy.map(({ v }) => v.v[0].x)).toEqual([1, 1, 1]);
  });

  test("a frozen object that holds itself is refused", () => {
    const box = make(boxOf());
    Object.freeze((box.v = box));
    expect(failure(() => rt(make(boxOf(), { v: box }))).code).toBe("repeated-object");
  });
});

class Served extends Vec {
  constructor(public service) {
    super();
  }
}
registered(Served);

describe.each(sparing)("constants through $name", ({ rt }) => {
  test("none is ever changed or handed out, however the owner comes by it", () => {
    const START = new Vec(10);
    const [PRIVATE, PASSED, MADE] = [new Vec(10), new Vec(10), new Vec(10)];
    class Stats {
      constructor(public pos) {}
      record(recorder) {
        recorder.fields(this, "pos");
      }
    }
    class Hero {
      pos = START;
      stats = new Stats(PASSED);
      #secret = PRIVATE;
      constructor(secret?) {
        if (secret) this.#secret = secret;
      }
      record(recorder) {
        recorder.fields(this, "pos", "stats");
        this.#secret = recorder.exchange(this.#secret, "secret");
      }
    }
    class Room {
      pos = MADE;
      constructor(public id) {}
      record(recorder) {
        recorder.fields(this, "id", "pos");
      }
    }
    [Stats, Hero].forEach((type) => registered(type));
    registered(Room, { create: (r) => new Room(r.exchange(0, "id")) });
    const state = (x) => [
      Object.assign(new Hero(new Vec(x)), { pos: new Vec(x), stats: new Stats(new Vec(x)) }),
      Object.assign(new Room(x), { pos: new Vec(x) }),
    ];
    const { log, logs } = logger();
    assertSameGraph([rt(state(1), { log }), rt(state(2), { log })], [state(1), state(2)]);
    expect([START.x, PRIVATE.x, PASSED.x, MADE.x, logs]).toEqual([10, 10, 10, 10, []]);
  });

  test("the real instance is the last to be built", () => {
    let last;
    class Base {
      constructor() {
        last = this; // eslint-disable-line @typescript-eslint/no-this-alias
      }
    }
    class Public extends Base {
      pos = new Vec();
      record(recorder) {
        recorder.fields(this, "pos");
      }
    }
    class Private extends Base {
      #pos = new Vec();
      record(recorder) {
        this.#pos = recorder.exchange(this.#pos, "pos");
      }
    }
    const Made = registered(class extends Public {}, { create: () => new Made() });
    for (const type of [registered(Public), registered(Private), Made]) expect(rt(new type()) === last).toBe(true);
  });

  test("one spare is built per class and process, and none for a class with no part to fill", () => {
    let built = 0;
    const [With, Without] = [() => new Vec(), () => null].map((initial) =>
      boxOf(undefined, { initial: () => (built++, initial()) }),
    );
    const boxes = [With, Without].map((type) => make(type, { v: new Vec() }));
    built = 0;
    for (let round = 0; round < 3; round++) rt(boxes);
    expect(built).toBeLessThanOrEqual(7);
  });
});

describe.each(formats)("constants in $name", ({ write }) => {
  test("read builds nothing that the save does not hold, and warns once when it finds that it has filled one", () => {
    const START = new Vec(10);
    let built = 0;
    const Box = boxOf(undefined, { initial: () => (built++, START) });
    const saves = [1, 2, 3].map((x) => write(make(Box, { v: new Vec(x) })));
    const { log, logs } = logger();
    built = 0;
    expect(saves.map((save) => Recorder.read(save, t.any, { log })).map(({ v }) => v.x)).toEqual([1, 2, 3]);
    expect([built, logs]).toMatchObject([3, [{ level: "warn", code: "common-default", path: "v" }]]);
  });

  test("the parts of a template that a constructor clones are no constants", () => {
    const Stats = boxOf(undefined, { initial: () => new Vec() });
    const TEMPLATE = new Stats();
    const Unit = boxOf(undefined, { initial: () => Recorder.clone(TEMPLATE) });
    const units = [1, 2, 3].map((x) => make(Unit, { v: make(Stats, { v: new Vec(x) }) }));
    const { log, logs } = logger();
    for (const state of [units, make(boxOf(), { v: units })])
      assertSameGraph(Recorder.read(write(state), t.any, { log }), state);
    expect([TEMPLATE.v.x, logs]).toEqual([0, []]);
  });

  test("a frozen object with a part that is not frozen is no value", () => {
    const Box = boxOf();
    const v = Object.freeze(make(Box, { v: [1] }));
    expect(failure(() => write([make(Box, { v }), make(Box, { v })]))).toMatchObject({
      code: "repeated-object",
      path: "[1].v.v",
    });
  });
});
