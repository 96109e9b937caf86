// What a program needs that was not written for this library.
import { Recorder, Registry, t } from "recordable";
import { assertSameGraph, boxOf, failure, logger, make, registered } from "../support/helpers";
import { formats, routes } from "../support/routes";

let built = 0;

class Body {
  declare index: Map<string, number>;
  declare _tags: string[];
  constructor(
    public name: string,
    public mass: unknown,
    public next: Body | null = null,
  ) {
    built++;
    this.tags = [name.toUpperCase()];
    this.afterRead();
  }
  get tags() {
    return [...this._tags];
  }
  set tags(tags) {
    this._tags = tags;
  }
  record(recorder) {
    recorder.fields(this, "name", "mass", "tags");
    recorder.shared().fields(this, "next");
  }
  afterRead() {
    this.index = new Map([[this.name, 1]]);
  }
}
registered(Body, { construct: false });
const Heavy = registered(class extends Body {});

describe.each(routes)("through $name", ({ rt }) => {
  test("construct: false runs no constructor and no getter of the copy, and each field takes any kind", () => {
    const bodies = [1, "1", true, 1n, null].map((mass) => new Heavy("a", mass, new Body("b", 2)));
    const { log, logs } = logger();
    built = 0;
    const copy = rt(bodies, { log });
    expect([built, logs, copy[0] instanceof Heavy]).toEqual([0, [], true]);
    expect(copy).toEqual(bodies);
  });

  test("a subclass may want its constructor back", () => {
    const Made = registered(class extends Body {}, { create: () => new Made("", "") });
    const Own = registered(
      class extends Body {
        constructor() {
          super("", 0);
        }
      },
      { construct: true },
    );
    rt([new Made("a", "b"), new Own()]);
    const state = [new Made("a", "b"), new Own()];
    built = 0;
    expect([rt(state), built]).toEqual([state, 2]);
  });

  test.each<any>([
    [
      "#seed",
      class {
        #seed = 1;
        roll() {
          return this.#seed++;
        }
        record() {}
      },
    ],
    [
      "Map",
      class extends Map {
        record() {}
      },
    ],
    [
      "record method",
      class {
        record = () => {};
      },
    ],
  ])("a class that needs its constructor for %s says so", (need, type) => {
    const registry = new Registry();
    registry.register(type, "Needy", { construct: false });
    const error = failure(() => rt([new type()], { registry }));
    expect([error.code, error.message]).toEqual([
      "cannot-construct",
      expect.stringMatching(`construct: false.*${need}`),
    ]);
  });

  test("rest takes a type, ignore takes many labels, and instances may differ in their keys", () => {
    class Bag {
      a: unknown = 0;
      record(recorder) {
        recorder.ignore("cache", "view");
        recorder.shared().rest(this, t.any);
      }
    }
    for (const type of [registered(class extends Bag {}), registered(class extends Bag {}, { construct: false })]) {
      const list = [1];
      const bags = Array.from({ length: 40 }, (_, n) =>
        make(type, { a: n % 2 ? "x" : list, [`k${n % 5}`]: n, cache: 1, view: Math.max }),
      );
      const { log, logs } = logger();
      const copy = rt(bags, { log });
      for (const bag of bags) (delete bag.cache, delete bag.view); // eslint-disable-line @typescript-eslint/no-unused-expressions
      assertSameGraph(copy, bags);
      expect(logs).toEqual([]);
    }
  });

  test("the type of rest is checked", () => {
    const Counts = registered(
      class {
        record(recorder) {
          recorder.rest(this, t.int);
        }
      },
    );
    expect(failure(() => rt(make(Counts, { a: 1, b: 0.5 })))).toMatchObject({ code: "wrong-type", path: "b" });
  });

  test("an own function that hides a method is refused under rest", () => {
    const Runner = registered(
      class {
        pace() {}
        record(recorder) {
          recorder.rest(this);
        }
      },
    );
    expect(failure(() => rt(make(Runner, { pace() {} })))).toMatchObject({ code: "unsupported-value", path: "pace" });
  });

  test("a record that is not done when it returns is refused, and one that never waits works", async () => {
    const [Late, Prompt] = [
      class {
        v = 0;
        async record(recorder) {
          await 0;
          recorder.fields(this, "v");
        }
      },
      class {
        v = 0;
        async record(recorder) {
          recorder.fields(this, "v");
        }
      },
    ].map((type) => registered(type));
    expect(failure(() => rt([new Late()]))).toMatchObject({
      code: "misuse",
      path: "[0]",
      message: expect.stringContaining("promise"),
    });
    expect(rt(make(Prompt, { v: 1 })).v).toBe(1);
    await new Promise(setImmediate);
  });

  test("a view on shared or WebAssembly memory is not cut loose in silence", () => {
    const { buffer } = new WebAssembly.Memory({ initial: 1 });
    const views = [
      new Int32Array(new SharedArrayBuffer(8)),
      new Int32Array(buffer, 8, 2),
      new Uint8Array(buffer),
      new Uint8Array(65_536),
      new Uint8Array(9).subarray(1),
    ];
    const said = views.map((view) => {
      const { log, codes } = logger();
      rt(make(boxOf(undefined, { initial: () => view })), { log });
      return codes().join();
    });
    expect(said).toEqual(["sharing-lost", "sharing-lost", "sharing-lost", "", ""]);
  });
});

test.each(formats)("with construct: false, a field that $name lacks is reported", ({ write }) => {
  const [old, registry] = [new Registry(), new Registry()];
  const Old = boxOf();
  old.register(Old, "Box");
  registry.register(
    class extends Old {
      record(recorder) {
        super.record(recorder);
        recorder.fields(this, "w");
      }
    },
    "Box",
    { construct: false },
  );
  const { log, logs } = logger();
  const box = Recorder.read(write(make(Old, { v: 1 }), { registry: old }), t.any, { registry, log });
  expect([{ ...box }, logs]).toMatchObject([{ v: 1 }, [{ level: "warn", code: "missing-field", path: "w" }]]);
});

test("construct is true or false, and false goes with neither create nor text", () => {
  for (const options of [{ construct: 0 }, { construct: false, create() {} }])
    expect(failure(() => registered(class {}, options)).code).toBe("registration");
});

describe("external", () => {
  class Texture {
    pixels = 0;
    record(recorder) {
      recorder.fields(this, "pixels");
    }
  }
  const [texture, socket, fallback] = [new Texture(), new WeakMap(), new Texture()];
  const external = (value) => [texture, socket, fallback].includes(value) || typeof value === "function";
  const Box = boxOf(undefined, { initial: () => fallback });
  const state = () =>
    [texture, socket, Math.max, [texture], { texture }, new Map([[texture, socket]]), make(Texture, { pixels: 3 })].map(
      (v) => make(Box, { v }),
    );

  test("clone holds such a value as it is, wherever it stands, and never fills one", () => {
    const original = state();
    const copy = Recorder.clone(original, { external }).map(({ v }) => v);
    const held = [copy[0], copy[1], copy[2], copy[3][0], copy[4].texture, copy[5].get(texture)];
    expect(
      held.map((value, index) => value === [texture, socket, Math.max, texture, texture, socket][index]),
    ).not.toContain(false);
    expect([copy[3] === original[3].v, copy[6].pixels, fallback.pixels]).toEqual([false, 3, 0]);
  });

  test("a checkpoint puts the field back, and leaves the object as it is", () => {
    const boxes = state();
    const checkpoint = Recorder.checkpoint(boxes, { external });
    texture.pixels = 9;
    boxes[0].v = boxes[2].v = null;
    checkpoint.rewind();
    expect([boxes[0].v === texture, boxes[2].v, texture.pixels]).toEqual([true, Math.max, 9]);
  });
});
