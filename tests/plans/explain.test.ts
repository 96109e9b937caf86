// The classes are source text, since a plan is read from the source that the engine has.
import { Recorder, ref, Registry, t } from "recordable";
import { tuning } from "../../src/core/walk/tuning";
import { assertSameGraph, failure } from "../support/helpers";
import { withNoPlans } from "../support/no-plans";

tuning.threshold = 0;

/** A class with the fields `a`, `b` and `#c` at version 2, and this method. `outer` is a variable of its module. */
function define(method, before = "") {
  const registry = new Registry();
  const source = `let outer = 0; ${before}
    class Base { z = 0; record(r) { r.fields(this, "z") } }
    class Unit extends Base { a = 1; b = 2; #c = 3; ${method} }
    return { Base, Unit, get outer() { return outer }, set outer(value) { outer = value } };`;
  const module = new Function("ref", "t", "lib", source)(ref, t, { ref, t });
  registry.register(module.Unit, "Unit", { version: 2 });
  return { module, options: { registry, log() {} }, unit: (fields = {}) => Object.assign(new module.Unit(), fields) };
}

const explained = ({ unit, options }) => Recorder.explain(unit(), options)[0];

/** What clone, a snapshot and a save give, or the error. */
function results(value, options) {
  const attempt = (call) => {
    try {
      return call();
    } catch (error: any) {
      return error.message;
    }
  };
  return [
    attempt(() => Recorder.write(Recorder.clone(value, options), options)),
    attempt(() => Recorder.write(Recorder.snapshot(value, options).restore(), options)),
    attempt(() => Recorder.write(value, options)),
  ];
}

function expectSameResults(value, options) {
  const general = withNoPlans(() => results(value, options));
  expect(results(value, options)).toEqual(general);
}

test.each([
  `record() {}`,
  `record(r) { r.record(ref(this, "a")); r.record(ref(this, 'b'), "other") }`,
  `record(r) { r.record(ref(this, "a"))\n r.record(ref(this, "b")) // no semicolons\n }`,
  "record(e){e.record((0,lib.ref)(this,`a`),void 0,lib.t.int),e.shared().required().record(ref(this,`b`))}",
  `record(r) { super.record(r); r.fields(this, "a", "b",); r.ignore("old"); }`,
  `record(r) { r.ignore("b"); r.rest(this); }`,
  `record(r) { r.ignore("z", "old"); r.shared().rest(this, t.any); }`,
  `record(r) { r.ignore(...String.name); r.fields(this, "a", String.name) }`,
  `record(r) { Base.prototype.record.call(this, r); r.fields(this, "a") }`,
  `record(r) { this.a = r.exchange(this.a, "a", t.nullable(t.oneOf(1, -1, 5, "a", !0))); }`,
  `record(r) { r.fields(this, "a"); this.#c = r.exchange(this.#c, "c"); r.fields(this, "b"); }`,
  `record(r) { const shared = r.shared(); shared.hint({ order: 1 }).fields(this, "a"); }`,
  `record(r) { if (r.version(Unit) < 1) this.a = 100 * r.exchange(0, "old"); else r.fields(this, "a"); }`,
  `record(r) { r.fields(this, "a"); if (r.version(Unit) < 2) { for (;;) outer++ } }`,
  `record(r) { const v = r.version(Unit); if (v === 0) outer++; else if (2 <= v) { r.fields(this, "a") } }`,
  `record(r) { if (r.version(Unit) < 2 && r.has("x")) outer++\n r.fields(this, "a") }`,
  `record(r) { if (r.version(Unit) >= 2) return r.fields(this, "a"); outer++ }`,
  `record(e){e.version(Unit)<1?this.a=e.exchange(0,"x")*2:e.fields(this,"a"),e.version(Unit)<2&&outer++}`,
])("has a plan: %s", (method) => {
  const program = define(method);
  expect(explained(program)).toEqual({ name: "Unit", compiled: true });
  const units = [5, 5, "five"].map((a) => program.unit({ a, b: [a] }));
  for (const value of [units.slice(0, 2), units]) expectSameResults(value, program.options);
});

test.each([
  [`record(r) { if (this.a) r.fields(this, "a") }`, "this.a"],
  [`record(r) { if (r.mode === "read") r.fields(this, "a") }`, "r.mode"],
  [`record(r) { this.help(r) } help(r) { r.fields(this, "a") }`, "this.help(r)"],
  [`record(r) { r.fields(this, "a"); outer++ }`, "outer++"],
  [`record(r) { r.fields(this, "a")\n ++outer }`, "++outer"],
  [`record(r) { if (r.version(Unit) < 1) this.a = 1\n outer++ }`, "outer++"],
  [`record(r) { if (r.version(Unit) > 1) outer++ }`, "outer++"],
  [`record(r, more = outer++) { r.fields(this, "a") }`, "outer++"],
  [`record(r) { r.record(ref(this, "a"), "a" + outer) }`, "outer"],
  [`record(r) { r.record(ref(this, "a"), \`a\${outer++}\`) }`, "outer++"],
  [`record(r) { r.record(ref(this, "a"), "a", (outer++, t.int)) }`, "outer++"],
  [`record(r) { r.record(ref(this, "a"), "a", this.type) }`, "this.type"],
  [`record(r) { this.a = r.exchange(this.b, "a") }`, "this.b"],
  [`record(r) { this.a = r.exchange(this.a, "a") + 0 }`, "+0"],
  [`record(r) { for (const key of ["a", "b"]) r.fields(this, key) }`, "for"],
  [`record(r) { r.recordAsThis(ref(this, "a")) }`, "recordAsThis"],
  [`record = (r) => r.fields(this, "a")`, undefined],
])("only looks simple, and runs as often as ever: %s", (method, quoted) => {
  const [compiled, general] = [true, false].map((jit) => {
    const program = define(method);
    return {
      program,
      seen: [
        results([program.unit({ a: 0 }), program.unit({ a: 7 })], { ...program.options, jit }),
        program.module.outer,
      ],
    };
  });
  expect(compiled.seen).toEqual(general.seen);
  if (quoted)
    expect(explained(compiled.program)).toEqual({
      name: "Unit",
      compiled: false,
      reason: expect.stringContaining(quoted),
    });
});

test.each([
  "(owner, key) => ref(owner, outer ? 'b' : key)",
  "(owner, key) => { const made = ref(owner, key); if (outer) owner[key] = 9; return made; }",
  "(owner, key) => ref(() => owner[key], (value) => (owner[key] = value))",
])("a look-alike of ref gives no plan: %s", (alike) => {
  const program = define(`record(r) { r.record(alike(this, "a"), "a") }`, `const alike = ${alike};`);
  expect(explained(program).reason).toContain("other than ref");
});

describe("after a long warm-up", () => {
  const warmed = (method, before?) => {
    const program = define(method, before);
    const units = Array.from({ length: 300 }, (_, a) => program.unit({ a, b: [a] }));
    results(units, program.options);
    expect(explained(program).compiled).toBe(true);
    const expectSame = () => expectSameResults(units, program.options);
    return { ...program, units, expectSame };
  };
  const listing = `record(r) { super.record(r); r.fields(this, "a", "b") }`;

  test("a patched prototype, base or instance is obeyed", () => {
    const { module, units, options, expectSame } = warmed(listing);
    const only = (key) =>
      function (this: object, recorder) {
        recorder.fields(this, key);
      };
    units[7].record = only("b");
    expectSame();
    module.Base.prototype.record = only("extra");
    expectSame();
    module.Unit.prototype.record = only("a");
    expectSame();
    expect(Recorder.clone(units[1], options)).toMatchObject({ a: 1, b: 2 });
  });

  test("a type in a variable may change", () => {
    const { module, units, options } = warmed(
      `record(r) { r.record(ref(this, "a"), "a", outer) }`,
      "outer = t.number;",
    );
    units[299].a = 0.5;
    module.outer = t.int;
    expect(failure(() => Recorder.clone(units, options)).path).toBe("[299].a");
  });

  test.each<any>([
    ["another kind", (units) => (units[250].a = "text")],
    ["a symbol", (units) => units[250].b.push(Symbol())],
    ["a hole", (units) => (units[250].b.length = 3)],
    ["a container", (units) => (units[250].b = new Map([[1, { a: [2n] }]]))],
    ["a shared object in an unshared field", (units) => units[250].b.push(units[3])],
    ["one list in two fields", (units) => (units[250].b = units[3].b)],
    ["a cycle", (units) => units[250].b.push(units[250].b)],
    ["a frozen object", (units) => Object.freeze(units[250])],
    ["a getter that throws", (units) => Object.defineProperty(units[250], "a", { get: () => JSON.parse("") })],
  ])("%s gives what it gives with no plan", (_, surprise) => {
    for (const method of [
      listing,
      `record(r) { this.a = r.exchange(this.a, "a"); this.b = r.exchange(this.b, "b") }`,
    ]) {
      const { units, expectSame } = warmed(method);
      surprise(units);
      expectSame();
    }
  });

  test("a checkpoint that generated code took is put back by a patched method", () => {
    const { module, units, options } = warmed(listing);
    const mark = Recorder.checkpoint(units, options);
    Object.assign(units[5], { a: -1, z: -1 });
    module.Base.prototype.record = (recorder) => recorder.ignore("z");
    mark.rewind();
    expect(units[5]).toMatchObject({ a: 5, z: -1 });
  });
});

test("explain lists each class once, with what else keeps it from generated code", () => {
  const registry = new Registry();
  class Made {
    record() {}
  }
  class Colour {}
  class Foreign {
    n = 0;
  }
  registry.register(Made, "Made", { create: () => new Made() });
  registry.register(Colour, "Colour", { text: { write: () => "", read: () => new Colour() } });
  registry.register(Foreign, "Foreign", { record: (value, recorder) => recorder.fields(value, "n") });
  const value = [new Made(), new Foreign(), { a: new Made(), b: new Colour() }];
  expect(Recorder.explain(value, { registry })).toEqual([
    { name: "Made", compiled: true },
    { name: "Foreign", compiled: true },
    { name: "Colour", compiled: false, reason: expect.stringContaining("text") },
  ]);
  expect(Recorder.explain(value[1], { registry, jit: false })[0].reason).toContain("jit");
});

test("keys and labels stay text in generated code", () => {
  const key = '"]; throw 1; //\u2028*/`${0}\\';
  const program = define(
    `record(r) { r.record(ref(this, ${JSON.stringify(key)}), ${JSON.stringify(`${key}\n`)}); r.rest(this) }`,
  );
  const unit = program.unit({ [key]: 1, [`${key}2`]: 2 });
  expect(Recorder.explain(unit, program.options)[0].compiled).toBe(true);
  for (const copy of [Recorder.clone(unit, program.options), Recorder.snapshot(unit, program.options).restore()])
    assertSameGraph(copy, unit);
});
