import vm from "node:vm";
import { Recorder, ref, Registry, t } from "recordable";
import { KEYS, Mood, Suit, VALUES } from "../support/fixtures";
import { assertSameGraph, boxOf, failure, make, registered } from "../support/helpers";
import { routes } from "../support/routes";

const Vec = registered(
  class Vec {
    x = 0;
    record(recorder) {
      recorder.record(ref(this, "x"));
    }
  },
);

describe.each(routes)("values through $name", (route) => {
  const { rt } = route;

  describe.each(VALUES)("%s", (_, type, values) => {
    // A class's first use takes a look at every class of its registry, and these tests make thousands.
    const registry = new Registry();
    registry.register(Vec, "Vec");
    const rt = (value, options = {}) => route.rt(value, { ...options, registry });

    test.each([
      ["typed", type],
      ["untyped", undefined],
      ["as t.any", t.any],
    ])("%s: in a field, at the root, and shared twice", (_, declared) => {
      const Box = boxOf(declared, { registry });
      const Twice = boxOf(declared && t.array(declared), { shared: true, registry });
      for (const v of values()) {
        assertSameGraph(rt(make(Box, { v })), make(Box, { v }));
        assertSameGraph(rt(v, { type: declared }), v);
        assertSameGraph(rt(make(Twice, { v: [v, v] })), make(Twice, { v: [v, v] }));
      }
    });

    test("as the whole object", () => {
      for (const declared of [type, undefined]) {
        const Whole = registered(
          class {
            v = null;
            record(recorder) {
              recorder.recordAsThis(ref(this, "v"), declared);
            }
          },
          undefined,
          registry,
        );
        for (const v of values()) {
          const whole = make(Whole, { v });
          assertSameGraph(rt(whole), whole);
          assertSameGraph(rt(whole, { type: Whole }), whole);
          assertSameGraph(rt([whole, whole], { type: t.array(Whole) }), [whole, whole]);
        }
      }
    });

    test("whatever object the untyped field started as", () => {
      for (const initial of [
        () => new Vec(),
        () => [1],
        () => new Map(),
        () => new Set(),
        () => ({ a: 1 }),
        () => new Date(0),
      ]) {
        const Box = boxOf(undefined, { initial, registry });
        for (const v of values()) assertSameGraph(rt(make(Box, { v })), make(Box, { v }));
      }
    });
  });

  test("a copy shares no memory with the original", () => {
    const value = { bytes: Uint8Array.of(1), date: new Date(1), list: [[1]] };
    const copy = rt(value);
    copy.bytes[0] = copy.list[0][0] = copy.date.setTime(2);
    expect(value).toEqual({ bytes: Uint8Array.of(1), date: new Date(1), list: [[1]] });
  });

  test("a view keeps only its own bytes", () => {
    for (const view of [Uint8Array.of(1, 2, 3).subarray(1, 2), Buffer.from([2])]) {
      const copy = rt(view);
      expect([...new Uint8Array(copy.buffer)]).toEqual([2]);
      expect(Object.getPrototypeOf(copy)).toBe(Uint8Array.prototype);
    }
    expect(rt(Float64Array.of(1, 2, 3).subarray(2)).buffer.byteLength).toBe(8);
  });

  test("objects of another realm are recognised", () => {
    const source =
      "[new Map([[1, new Set([2])]]), new Date(5), /a/g, { a: [1] }, Int16Array.of(7), Uint8Array.of(1).buffer]";
    const expected = [
      new Map([[1, new Set([2])]]),
      new Date(5),
      /a/g,
      { a: [1] },
      Int16Array.of(7),
      Uint8Array.of(1).buffer,
    ];
    assertSameGraph(rt(vm.runInNewContext(source)), expected);
  });

  test("awkward labels and class names stay text, and change no prototype", () => {
    const registry = new Registry();
    for (const key of KEYS) {
      class Odd {
        v = 0;
        record(recorder) {
          this.v = recorder.exchange(this.v, key);
        }
      }
      registry.register(Odd, /[\0\ud83d]$/.test(key) ? `odd${key.charCodeAt(0)}` : key);
      assertSameGraph(rt([make(Odd, { v: 1 })], { registry }), [make(Odd, { v: 1 })]);
      assertSameGraph(rt(make(Odd, { v: 1 }), { registry, type: Odd }), make(Odd, { v: 1 }));
    }
    rt(JSON.parse('{"__proto__": {"polluted": 1}, "constructor": {"prototype": {"polluted": 1}}}'));
    expect(({} as any).polluted).toBeUndefined();
  });

  test("a class can be a value", () => {
    const Sub = registered(class extends Vec {});
    for (const type of [t.classRef(Vec), t.classRef(), t.any]) expect(rt(make(boxOf(type), { v: Sub })).v).toBe(Sub);
    expect(failure(() => rt(make(boxOf(t.classRef(Sub)), { v: Vec }))).code).toBe("wrong-type");
  });

  test.each([
    ["a function", () => 1],
    ["a symbol", Symbol()],
    ["a promise", Promise.resolve()],
    ["a WeakMap", new WeakMap()],
    ["a boxed string", Object("a")],
    ["an instance with no record", new (class Stranger {})()],
    ["a class that is only named Map", new (class Map {})()],
    ["an object with a symbol key", { [Symbol()]: 1 }],
    ["an object that inherits data", Object.create({ a: 1 })],
  ])("%s is refused, with its path", (_, value) => {
    expect(failure(() => rt(make(boxOf(), { v: { list: [0, value] } })))).toMatchObject({
      code: "unsupported-value",
      path: "v.list[1]",
    });
  });

  test("a function in a plain object is never called", () => {
    const record = jest.fn();
    expect(failure(() => rt({ record })).path).toBe("record");
    expect(record).not.toHaveBeenCalled();
  });

  test.each<any>([
    [t.string, 1],
    [t.string, null, "t.nullable"],
    [t.nullable(t.string), undefined, "t.optional"],
    [t.number, "1"],
    [t.boolean, 0],
    [t.int, 1.5],
    [t.int, 2 ** 31],
    [t.long, 2n ** 63n],
    [t.long, 1],
    [t.float, 0.1, "Math.fround"],
    [t.decimal, "1e5"],
    [t.decimal, "79228162514264337593543950336"],
    [t.guid, "abc"],
    [t.date, 0],
    [t.bytes, new Int8Array()],
    [t.enum(Mood), 0.5],
    [t.enum(Suit), "Hearts"],
    [t.oneOf("a"), "b"],
    [t.array(t.int), new Set()],
    [t.tuple(t.int), [1, 2]],
    [t.map(t.int, t.int), {}],
    [t.dict(t.int), new Vec()],
    [t.object({ a: t.int }), { a: 1, b: 2 }, '"b"'],
    [t.object({ a: t.int }), {}, '"a"'],
    [Vec, { x: 1 }],
  ])("a value that does not fit its type is refused: %#", (...[type, v, remedy = "Expected"]) => {
    const error = failure(() => rt(make(boxOf(type), { v })));
    expect(error).toMatchObject({ code: "wrong-type", path: "v" });
    expect(error.message).toContain(remedy);
  });

  test("paths go through every kind of container", () => {
    const bad = Symbol();
    const pathOf = (value) => failure(() => rt(value)).path;
    expect(pathOf({ "a b": [new Set([0, bad])] })).toBe('["a b"][0][1]');
    expect(pathOf({ m: new Map([["hp", bad]]) })).toBe("m.hp");
    expect(pathOf({ m: new Map([[7, bad]]) })).toBe("m[7]");
    expect(pathOf({ m: new Map([[{}, bad]]) })).toBe("m[0].value");
    expect(pathOf({ m: new Map([[bad, 1]]) })).toBe("m[0].key");
  });

  test("a field that starts as a primitive may keep that kind, or become null or an object", () => {
    const Name = boxOf(undefined, { initial: () => "" });
    for (const v of ["123", "true", null, undefined, [1], new Vec()]) assertSameGraph(rt(make(Name, { v })).v, v);
    expect(rt(make(boxOf(t.any, { initial: () => 0 }), { v: "lots" })).v).toBe("lots");
  });

  test("a bigint is accepted up to its limit", () => {
    expect(rt(1n - 10n ** 100_000n) === 1n - 10n ** 100_000n).toBe(true);
    expect(failure(() => rt(10n ** 100_000n)).code).toBe("too-large");
  });
});

test("types that are built again are the same object", () => {
  const build = () => [
    t.array(Vec),
    t.set(t.int),
    t.map(t.string, Vec),
    t.dict(Vec),
    t.nullable(Vec),
    t.enum(Mood),
    t.classRef(Vec),
  ];
  build().forEach((type, index) => expect(type).toBe(build()[index]));
  expect(Recorder.clone([new Vec()], { type: t.array(Vec) })).toEqual([new Vec()]);
});
