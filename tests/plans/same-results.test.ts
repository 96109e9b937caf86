// Generated code never changes a result. One script runs on one generated program in each way, and must say the same.
import fc from "fast-check";
import { Recorder, RecorderError, ref, Registry, t } from "recordable";
import "recordable/jit";
import { canGenerate, Source } from "../../src/jit/source";
import { tuning } from "../../src/core/walk/tuning";
import { RUNS } from "../support/graphs";
import { boxOf, make } from "../support/helpers";
import { withNoPlans } from "../support/no-plans";
import { isPrimitive } from "../support/programs/design";
import { Program, type Recipe, recipes, soundRecipes } from "../support/programs/program";
import { routes } from "../support/routes";
import { isSameGraph, picture } from "../support/same-graph";

const { threshold: usual } = tuning;
afterEach(() => {
  tuning.threshold = usual;
  expect(canGenerate()).toBe(true);
});

type Surprise = (object: any, key: string, program: Program) => unknown;

const holding =
  (value: (program: Program, object: any) => unknown): Surprise =>
  (object, key, program) =>
    Reflect.set(object, key, value(program, object));
const anyInstance = ({ instances, below }: Program) => instances[below(instances.length)];

/** Gives a `record` method one more field. */
const extended = (record) =>
  function (this: any, recorder) {
    record?.call(this, recorder);
    recorder.record(ref({ late: 1 }, "late"));
  };

/** What may happen to a field, an object or a class when its code has long been generated. Many make the state faulty. */
const SURPRISES: Record<string, Surprise> = {
  null: holding(() => null),
  undefined: holding(() => undefined),
  fraction: holding(() => -0.5),
  string: holding(() => "007"),
  boolean: holding(() => true),
  whole: holding(() => 7),
  bigint: holding(() => 5n),
  function: holding(() => Math.max),
  symbol: holding(() => [Symbol.iterator]),
  "sparse array": holding(() => Object.assign(new Array(3), { 1: 1 })),
  proxy: holding(
    ({ counter }) => new Proxy({ a: [1] }, { get: (all, key) => (counter.effects.push(String(key)), all[key]) }),
  ),
  "plain data": holding(() => ({ a: [new Map([[1, new Set([new Date(0)])]])] })),
  "bare object": holding(() => Object.create(null)),
  "weak map": holding(() => new WeakMap()),
  "another's object": holding(anyInstance),
  "a list of another's": holding((program) => [anyInstance(program)]),
  itself: holding((_, object) => object),
  constant: holding(({ constants, below }) => constants[below(constants.length || 1)]),
  "unregistered subclass": holding((program) => new (class Stray extends anyInstance(program).constructor {})()),
  "another's value": (object, key, { instances }) =>
    Reflect.set(object, key, instances.find((other) => other !== object && key in other)?.[key]),
  "odd item": (object, key) => Array.isArray(object[key]) && object[key].push("odd", undefined),
  deleted: (object, key) => Reflect.deleteProperty(object, key),
  "extra property": (object) => Reflect.set(object, "extra", 1),
  frozen: (object) => Object.freeze(object),
  "throwing getter": (object, key) =>
    !key.startsWith("$") &&
    Reflect.defineProperty(object, key, {
      enumerable: false,
      get() {
        throw new Error("No.");
      },
    }),
  "own record": (object) => Reflect.set(object, "record", extended(object.record)),
  "patched class": ({ constructor: { prototype } }) => (prototype.record = extended(prototype.record)),
  "patched base": ({ constructor }) => {
    const { prototype } = Object.getPrototypeOf(constructor);
    if (prototype) prototype.record = extended(prototype.record);
  },
  "new base": ({ constructor: { prototype } }) => {
    const base = Object.getPrototypeOf(prototype);
    if (base.record)
      Object.setPrototypeOf(prototype, Object.create(base, { record: { value: extended(base.record) } }));
  },
  "late afterRead": ({ constructor: { prototype } }, _, { finished }) =>
    (prototype.afterRead = function () {
      finished.push(this);
    }),
  "late setter": ({ constructor: { prototype } }, key) =>
    Reflect.defineProperty(prototype, key, { get: () => 1, set() {}, configurable: true }),
  "new version": ({ constructor }, _, { options }) =>
    /^C\d$/.test(constructor.name) && options.registry.register(constructor, constructor.name, { version: 9 }),
};

const scripts = fc.record({
  halfway: fc.integer({ min: 1, max: 40 }),
  format: fc.constantFrom("binary", "xml", "json"),
  surprises: fc.array(fc.constantFrom(...Object.keys(SURPRISES)), { maxLength: 3 }),
  limits: fc.record({ maxItems: fc.nat(120), maxDepth: fc.nat(4) }, { requiredKeys: [] }),
  damage: fc.nat(),
});
type Script = typeof scripts extends fc.Arbitrary<infer T> ? T : never;

/** All that can be seen of each call: its result with the identities in it, its error, its warnings, and what it ran. */
function transcript(recipe: Recipe, { format, surprises, limits, damage }: Script): string[] {
  const program = new Program(recipe);
  const { root, constants, finished, counter, sight } = program;
  const lines: string[] = [];
  const base = { ...program.options, format, log: ({ code, message }) => lines.push(`${code} ${message}`) };

  const call = <T>(name: string, action: () => T): T | undefined => {
    let result: T | undefined;
    finished.length = counter.effects.length = 0;
    try {
      result = action();
    } catch (error) {
      if (!(error instanceof RecorderError)) throw error;
      lines.push(`${name} throws ${error.code} ${error.message}`);
    }
    lines.push(
      `${name} after ${counter.calls} counted`,
      counter.effects.join(),
      ...picture({ root, constants, result, finished }, sight),
    );
    return result;
  };
  const everyCall = (options) => {
    call("clone", () => Recorder.clone(root, options));
    call("checksum", () => Recorder.checksum(root, options));
    call("restore", () => Recorder.snapshot(root, options).restore());
    const save = call("write", () => Recorder.write(root, options));
    if (save) call("read", () => Recorder.read(save, t.any, options));
    call("checkpoint", () => void Recorder.checkpoint(root, options));
  };

  everyCall(base);
  const save = call("write", () => Recorder.write(root, { ...base, format: "xml" }));
  const checkpoint = Recorder.checkpoint(root, base);
  program.edit();
  everyCall({ ...base, limits });
  if (save) {
    call("read within limits", () => Recorder.read(save, t.any, { ...base, limits }));
    call("read of damage", () => Recorder.read(damaged(save, damage), t.any, base));
  }
  for (const name of surprises) {
    const object = anyInstance(program);
    const fields = (object && program.designOf(object)?.fields) ?? [];
    try {
      if (fields.length) SURPRISES[name](object, fields[program.below(fields.length)].key, program);
    } catch {
      // It clashes with a setter, or with an earlier surprise.
    }
    everyCall(base);
  }
  call("rewind", () => checkpoint.rewind());
  if (save) call("read into", () => Recorder.read(save, t.any, { ...base, into: root }));
  return lines;
}

/** A save in which one field is missing, renamed, repeated or of another kind. */
function damaged(xml: string, choice: number): string {
  const fields = [...xml.matchAll(/<([a-f]\d)(?: [^>]*)?(?:\/>|>[^<]*<\/\1>)/g)];
  if (!fields.length) return xml;
  const { 0: field, 1: label, index } = fields[(choice >> 3) % fields.length];
  const others = ["", "<other>1</other>", field + field, `<${label}>x</${label}>`, `<${label} null="true"/>`];
  return xml.slice(0, index) + others[choice % others.length] + xml.slice(index + field.length);
}

test("the general walk, and generated code from the first object or half way, give the same results", () => {
  const property = fc.property(recipes, scripts, (recipe, script) => {
    const general = withNoPlans(() => transcript(recipe, script));
    for (const threshold of [0, script.halfway]) {
      tuning.threshold = threshold;
      const compiled = transcript(recipe, script);
      const at = general.findIndex((line, index) => line !== compiled[index]);
      const step = general.slice(0, at + 1).findLast((line) => line.endsWith("counted"));
      expect({ threshold, step, line: compiled[at], lines: at < 0 && compiled.length }).toEqual({
        threshold,
        step,
        line: general[at],
        lines: at < 0 && general.length,
      });
    }
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 4 });
});

test("a field that changes its kind of primitive comes back alike from clone, a snapshot and binary", () => {
  const others = fc.array(fc.constantFrom<unknown>("text", 7, -0.5, true, 5n), { minLength: 1, maxLength: 4 });
  const property = fc.property(soundRecipes, others, fc.constantFrom(0, usual), (recipe, values, threshold) => {
    tuning.threshold = threshold;
    const program = new Program(recipe);
    const { root, instances, options, sight, below } = program;
    Recorder.verify(root, { ...options, log() {} });
    const places = instances.flatMap((object) => {
      const { form, fields } = program.designOf(object)!;
      const open = fields.filter((field) => form !== "text" && isPrimitive(field) && !field.typed && !field.argument);
      return open.map(({ key }) => ({ object, key }));
    });
    fc.pre(places.length > 0);
    for (const value of values) {
      const { object, key } = places[below(places.length)];
      object[key] = value;
    }
    const [first, ...rest] = ["binary", "snapshot", "clone"].map((name) => {
      const said: string[] = [];
      const { rt } = routes.find((route) => route.name === name)!;
      return {
        copy: rt(root, { ...options, log: ({ path, code }) => said.push(`${code} ${path}`) }),
        said: said.sort(),
      };
    });
    for (const { copy, said } of rest) expect([isSameGraph(copy, first.copy, sight), said]).toEqual([true, first.said]);
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 4 });
});

test("a key that the prototype gains after the warm-up is no longer set by rest", () => {
  class Open {
    hp = 1;
    record(recorder) {
      recorder.rest(this);
    }
  }
  const state = Array.from({ length: 300 }, () => Object.assign(new Open(), { hp: 2 }));
  expect(Recorder.clone(state)[299].hp).toBe(2);
  Object.assign(Open.prototype, { hp: 0 });
  const hps = [true, false].map((jit) => Recorder.clone(state, { jit, log() {} })[299].hp);
  expect(hps).toEqual([1, 1]);
});

test("the classes that only list their fields are compiled, and those that merely look so are not", () => {
  const counts = { compiled: 0, general: 0 };
  const property = fc.property(recipes, (recipe) => {
    const { root, options } = new Program(recipe);
    for (const { name, compiled, reason } of Recorder.explain(root, options)) {
      const design = recipe.designs.find((each) => each.name === name);
      if (!design?.fields.length || design.form === "text") continue;
      counts[compiled ? "compiled" : "general"]++;
      const uses = (ways: RegExp) => design.fields.some(({ access }) => ways.test(access));
      // Only a trace shows a look-alike, and a method that must run anyway needs none.
      if (uses(/look-alike/)) continue;
      if (uses(/helper|conditional|counted|patched|inline/)) expect([name, compiled]).toEqual([name, false]);
      else if (/method|option/.test(design.form) && !uses(/accessors/)) {
        if (!design.immutable) expect([name, compiled, reason]).toEqual([name, true, undefined]);
      }
    }
  });
  fc.assert(property, RUNS);
  expect(counts.compiled).toBeGreaterThan(counts.general / 2);
});

function registryOf(classes) {
  const registry = new Registry();
  for (const [name, type] of Object.entries<any>(classes)) registry.register(type, name);
  return registry;
}

test("with jit: false, no code is generated", () => {
  class Unit {
    hp = 0;
    tags: string[] = [];
    record(recorder) {
      recorder.fields(this, "hp", "tags");
    }
  }
  const options = { jit: false, registry: registryOf({ Unit }) };
  const state = Array.from({ length: 300 }, (_, hp) => Object.assign(new Unit(), { hp, tags: [`${hp}`] }));
  const generated = jest.spyOn(Source.prototype, "run");
  const snapshot = Recorder.snapshot(state, options);
  Recorder.clone(state, options);
  expect([Recorder.clone(state, options), snapshot.restore()]).toEqual([state, state]);
  expect(generated).not.toHaveBeenCalled();
});

test.each([1, 3])("a list of %d is not read as an instance with as many fields", (length) => {
  tuning.threshold = 0;
  const keys = Array.from({ length }, (_, index) => `"f${index}"`);
  const Part = new Function(`return class { ${keys.join(" = 0; ")} = 0; record(r) { r.fields(this, ${keys}) } }`)();
  const [Loose, Typed] = [boxOf(), boxOf(t.array(Part))];
  const [writer, reader] = [Loose, Typed].map((Box) => ({ registry: registryOf({ Box, Part }) }));
  // After these strings, the index of the class's shape is the length of the list.
  const snapshot = Recorder.snapshot([...keys, make(Loose, { v: [new Part(), Array(length).fill(1)] })], writer);
  for (const jit of [true, false])
    expect(() => snapshot.restore({ ...reader, jit })).toThrow(`found a list of ${length}`);
});

test("a key that is recorded twice starts the second time as what it was first given", () => {
  tuning.threshold = 0;
  class Twice {
    a: unknown = 0;
    record(recorder) {
      recorder.record(ref(this, "a"), "first", t.any);
      recorder.record(ref(this, "a"), "second");
    }
  }
  const Box = boxOf();
  const options = { registry: registryOf({ Twice, Box }), format: "json" as const };
  const saved = Recorder.write(make(Box, { v: [new Twice(), make(Twice, { a: 7 })] }), options);
  const edited = saved.replace(/("first": ?)7/, '$1"seven"');
  for (const jit of [true, false])
    expect(() => Recorder.read(edited, t.any, { ...options, jit })).toThrow("v[1].second");
});

test("a setter that the constructor defines runs once for each object that is loaded", () => {
  tuning.threshold = 0;
  const given: unknown[] = [];
  class Watched {
    constructor() {
      Object.defineProperties(this, { a: { get: () => 1, set: (a) => given.push(a) }, b: { get: () => 2 } });
    }
    record(recorder) {
      recorder.fields(this, "a", "b");
    }
  }
  const Box = boxOf();
  const registry = registryOf({ Watched, Box });
  const saved = withNoPlans(() => Recorder.write(make(Box, { v: [1, 2, 3].map(() => new Watched()) }), { registry }));
  Recorder.read(saved, t.any, { registry });
  expect(given).toEqual([1, 1, 1]);
});

test.each([true, false])("what such a setter passes on to another field is not filled again (jit: %s)", (jit) => {
  tuning.threshold = 0;
  class Part {
    n = 0;
    record(recorder) {
      recorder.fields(this, "n");
    }
  }
  class Owner {
    declare a: Part;
    b: Part | null = null;
    constructor() {
      let a: Part | null = null;
      Object.defineProperty(this, "a", { get: () => a, set: (part) => (a = this.b = part) });
    }
    record(recorder) {
      recorder.fields(this, "a", "b");
    }
  }
  const Box = boxOf();
  const registry = registryOf({ Part, Owner, Box });
  const owner = Object.assign(new Owner(), { a: make(Part, { n: 1 }), b: make(Part, { n: 2 }) });
  const saved = withNoPlans(() => Recorder.write(make(Box, { v: owner }), { registry }));
  const { v } = Recorder.read(saved, Box, { registry, jit }) as any;
  expect([v.a.n, v.b.n]).toEqual([1, 2]);
});
