// Cases in which generated code could differ from the general walk. Each runs in both, and must give the same.
import v8 from "node:v8";
import vm from "node:vm";
import { Recorder, ref, Registry, t } from "recordable";
import type { Surface } from "../../src/jit/runtime";
import { canGenerate, Source } from "../../src/jit/source";
import { tuning } from "../../src/core/walk/tuning";
import { failure, make } from "../support/helpers";
import { withNoPlans } from "../support/no-plans";
import { node, ROOT } from "../support/processes";

tuning.threshold = 0;
const generated = jest.spyOn(Source.prototype, "run");
afterEach(() => expect(canGenerate()).toBe(true));

/** Runs a program twice, with classes of its own each time, and returns what both gave. */
function inBothEngines(program: (options, log: string[]) => unknown) {
  const once = () => {
    const log: string[] = [];
    const registry = new Registry();
    const register = (classes) => Object.entries<any>(classes).forEach(([name, type]) => registry.register(type, name));
    try {
      return { result: program({ registry, register, log: ({ message }) => log.push(message) }, log), log };
    } catch (error: any) {
      return { error: error.message, log };
    }
  };
  const general = withNoPlans(once);
  generated.mockClear();
  expect(once()).toEqual(general);
  expect(generated).toHaveBeenCalled();
  return general as { result?: any; error?: string; log: string[] };
}

function everyCall(state, options) {
  const save = Recorder.write(state, { ...options, format: "json" });
  const copies = [Recorder.clone(state, options), Recorder.read(save, t.any, options)];
  Recorder.checkpoint(state, options).rewind();
  return [save, ...copies.map((copy) => Recorder.write(copy, { ...options, format: "json" }))];
}

test("a proxy sees every trap in the same order", () => {
  const { log } = inBothEngines((options, log) => {
    const handler = new Proxy(
      {},
      {
        get:
          (_, trap) =>
          (...given) => (log.push(`${String(trap)} ${String(given[1])}`), Reflect[trap](...given)),
      },
    );
    const spied = (object) => new Proxy(object, handler);
    class Part {
      x = 0;
      constructor() {
        return spied(this);
      }
      record(recorder) {
        recorder.fields(this, "x");
      }
    }
    class Loose extends Part {
      record(recorder) {
        recorder.rest(this);
      }
    }
    class Owner {
      part = new Part();
      list: unknown = null;
      link: unknown = null;
      record(recorder) {
        recorder.fields(this, "part", "list");
        recorder.shared().fields(this, "link");
      }
    }
    options.register({ Part, Loose, Owner });
    const owner = () =>
      make(Owner, { list: spied([new Loose(), spied({ a: new Part() })]), link: spied([new Part()]) });
    return [1, 2].map(() => everyCall([owner(), owner()], options));
  });
  expect(log).toContain("set x");
});

test("a #private part is read after the setter that builds it, and a getter runs before rest looks", () => {
  const { result } = inBothEngines((options) => {
    class Grid {
      constructor(public width = 0) {}
      record() {}
    }
    class Board {
      #grid = new Grid();
      get size() {
        return this.#grid.width + ((this as any).seed ??= 0);
      }
      set size(size) {
        this.#grid = new Grid(size);
      }
      record(recorder) {
        recorder.fields(this, "size");
        this.#grid = recorder.exchange(this.#grid, "grid");
        recorder.rest(this);
      }
    }
    options.register({ Grid, Board });
    return everyCall([make(Board, { size: 8 }), make(Board, { size: 8 })], options);
  });
  for (const save of result) expect(JSON.parse(save).data[1]).toMatchObject({ size: 8, seed: 0 });
});

test("a plan that ends in rest hands an instance with other keys to the walk, wherever they change", () => {
  const { result } = inBothEngines((options, log) => {
    class Chest {
      open = false;
      coins = 0;
      get gold() {
        log.push("get");
        return this.coins > 5 ? ((this as any).seed ??= 42) : 0;
      }
      set gold(gold) {
        log.push("set");
        if (gold) (this as any).given = true;
      }
      record(recorder) {
        recorder.fields(this, "gold");
        recorder.ignore("given");
        recorder.rest(this);
      }
    }
    const Blank = class extends Chest {};
    options.register({ Chest });
    options.registry.register(Blank, "Blank", { construct: false });
    const chests = () => [Chest, Blank].flatMap((type) => [1, 9, 2].map((coins) => make(type, { coins })));
    return [1, 2, 3].map(() => everyCall(chests(), options));
  });
  expect(generated.mock.calls.join()).toContain("remainder");
  for (const save of result.flat())
    expect(JSON.parse(save).data.map(({ seed }) => seed ?? 0)).toEqual([0, 42, 0, 0, 42, 0]);
});

test("a type in a variable may change during a call", () => {
  const { error } = inBothEngines((options) => {
    let type: any = t.number;
    class Unit {
      n = 0.5;
      record(recorder) {
        recorder.record(ref(this, "n"), "n", type);
      }
    }
    const units = [1, 2, 3].map(() => new Unit());
    Object.defineProperty(units[1], "n", { get: () => ((type = t.int), 1) });
    return Recorder.clone(units, options);
  });
  expect(error).toMatch(/^\[2].n: Expected a whole number/);
});

test("a base may be swapped during a call", () => {
  const { result } = inBothEngines((options) => {
    const [One, Other] = [
      class {
        record(r) {
          r.fields(this, "a");
        }
      },
      class {
        record(r) {
          r.fields(this, "b");
        }
      },
    ];
    class Unit extends One {
      a = 1;
      b = 2;
      record(recorder) {
        super.record(recorder);
      }
    }
    options.register({ Unit });
    const units = [1, 2, 3].map(() => new Unit());
    Object.defineProperty(units[1], "a", { get: () => (Object.setPrototypeOf(Unit.prototype, Other.prototype), 1) });
    return JSON.parse(Recorder.write(units, { ...options, format: "json" })).data;
  });
  expect(result).toMatchObject([{ a: 1 }, { a: 1 }, { b: 2 }]);
});

test("a value with a .NET type of its own warns under t.any", () => {
  const { log } = inBothEngines((options) => {
    class Setting {
      v = null;
      record(recorder) {
        recorder.record(ref(this, "v"), "v", t.any);
      }
    }
    options.register({ Setting });
    const data = ["decimal", "short", "double", "int"].map((name) => `<li><v class="${name}">19</v></li>`).join("");
    return Recorder.read(
      `<Record><recordFormatVersion>1</recordFormatVersion><data>${data}</data></Record>`,
      t.array(Setting),
      options,
    ).map(({ v }) => v);
  });
  expect(log).toHaveLength(3);
});

test("each limit is met at the same place, on both sides of its bound", () => {
  const { result } = inBothEngines((options) => {
    class Leaf {
      n = 0;
      record(recorder) {
        recorder.fields(this, "n");
      }
    }
    class Node {
      leaf = new Leaf();
      items: unknown[] = [];
      record(recorder) {
        recorder.fields(this, "leaf", "items");
      }
    }
    options.register({ Leaf, Node });
    const root = make(Node, { items: [make(Node, { items: [{ a: new Leaf() }] })] });
    const snapshot = Recorder.snapshot(root, options);
    const limits = [...Array(8).keys()]
      .map((maxDepth) => ({ maxDepth }))
      .concat([...Array(14).keys()].map((maxItems) => ({ maxItems })) as any);
    const calls = [
      (o) => Recorder.clone(root, o),
      (o) => Recorder.write(root, o),
      (o) => snapshot.restore(o),
      (o) => Recorder.checkpoint(root, o),
    ];
    return calls.map((call) =>
      limits.map((each) => {
        try {
          return !!call({ ...options, limits: each });
        } catch (error: any) {
          return error.message;
        }
      }),
    );
  });
  expect([result[0].indexOf(true), result[0].lastIndexOf(true) - result[0].indexOf(true, 8)]).toEqual([6, 2]);
});

test("a wide class nests to the default depth", () => {
  const keys = Array.from({ length: 240 }, (_, index) => `f${index}`);
  const lines = [...keys, "next"].map((key) => `r.record(ref(this, "${key}"));`).join(" ");
  const Wide = new Function(
    "ref",
    `return class { ${keys.join(" = 0.5; ")} = 0; next = null; record(r) { ${lines} } }`,
  )(ref);
  const chain = (length) => Array.from({ length }).reduce((next) => make(Wide, { next }), null);
  expect(Recorder.clone(chain(500))).toBeInstanceOf(Wide);
  expect(failure(() => Recorder.clone(chain(501))).message).toContain("maxDepth is 500");
});

test("nothing keeps a dropped graph alive", async () => {
  v8.setFlagsFromString("--expose-gc");
  const collect = vm.runInNewContext("gc");
  class Holder {
    v: unknown = null;
    record(recorder) {
      recorder.shared().fields(this, "v");
    }
  }
  const registry = new Registry();
  registry.register(Holder, "Holder");
  const play = () => {
    const world = {};
    class Local {
      static world = world;
      record = (recorder) => recorder.ignore(String(world));
    }
    const state = make(Holder, { v: [{ record: world }, make(Holder, { v: world })] });
    Recorder.read(Recorder.write(state, { registry }), t.any, { registry, into: state });
    state.v.push(new Local(), world);
    const checkpoint = Recorder.checkpoint(state);
    checkpoint.update();
    state.v = [world];
    checkpoint.rewind();
    return [new WeakRef(world), new WeakRef(Recorder.clone(state)), new WeakRef(state)];
  };
  const dropped = play();
  for (let round = 0; round < 3; round++) await new Promise(setImmediate).then(() => collect());
  expect(dropped.map((each) => each.deref())).toEqual([undefined, undefined, undefined]);
});

test("if generating code fails later, the general walk takes over", () => {
  const script = `const { Recorder, register } = require("recordable");
    class Unit { hp = 1; tags = null; record(r) { r.fields(this, "hp", "tags"); } }
    register(Unit, "Unit");
    const units = Recorder.clone(Array.from({ length: 300 }, () => new Unit()));
    globalThis.Function = new Proxy(Function, { construct() { console.log("tried"); throw new EvalError("No."); } });
    units[299].tags = [{ a: 1 }];
    console.log(Recorder.snapshot(Recorder.clone(units)).restore()[299].tags, Recorder.explain(units)[0].compiled);`;
  expect(node(["-e", script], { cwd: ROOT })).toMatchObject({ stdout: "tried\n[ { a: 1 } ] false\n", stderr: "" });
});

test("where the stack does not show tail calls, no method is trusted to call ref itself", () => {
  // Without any frames, an engine cannot show them either.
  const script = `const { Recorder, ref } = require("recordable");
    Object.defineProperty(Error, "stackTraceLimit", { value: 0, writable: false });
    const active = (owner, key) => ref(owner, owner.boosted ? "boost" : key);
    class Unit { boosted = true; speed = 1; boost = 2; record(r) { r.record(active(this, "speed"), "value"); } }
    console.log(Recorder.clone(Array.from({ length: 300 }, () => Object.assign(new Unit(), { boost: 7 })))[299].boost);`;
  expect(node(["-e", script], { cwd: ROOT }).stdout).toBe("7\n");
});

test("generated code uses only the members that its interface lists", () => {
  inBothEngines((options) => {
    class Unit {
      a: unknown = null;
      #b = new Date(0);
      record(recorder) {
        recorder.shared().fields(this, "a");
        this.#b = recorder.exchange(this.#b, "b");
      }
    }
    class Listed {
      a: unknown = null;
      record(recorder) {
        recorder.version(Listed);
        recorder.fields(this, "a");
      }
    }
    options.register({ Unit, Listed });
    return everyCall(make(Unit, { a: [{ a: make(Listed, { a: [{ a: new Unit() }] }) }] }), options);
  });
  const listed = require("node:fs").readFileSync(`${ROOT}/src/jit/runtime.ts`, "utf8"); // eslint-disable-line @typescript-eslint/no-require-imports
  const variables: (keyof Surface)[] = ["walk", "frame", "document", "trail", "assembly", "shared", "slots", "journal"];
  const code = generated.mock.calls.join("\n");
  for (const variable of variables) {
    const [members] = new RegExp(`^  ${variable}:[^;]*`, "m").exec(listed)!;
    const used = new Set(
      [...code.matchAll(new RegExp(`(?<![.\\w])${variable}\\.(\\w+)`, "g"))].map(([, name]) => name),
    );
    expect([variable, used.size > 0, [...used].filter((name) => !members.includes(`"${name}"`))]).toEqual([
      variable,
      true,
      [],
    ]);
  }
});
