import vm from "node:vm";
import { Recorder, ref, Registry, t } from "recordable";
import { load } from "../support/compile";
import { assertSameGraph, boxOf, failure, logger, make, registered } from "../support/helpers";
import { formats, routes } from "../support/routes";

const TABLE = { axe: { damage: 5 }, heal: () => 1, ghost: Symbol("ghost"), none: null, list: [1], yes: true };
const order = () =>
  t.variant("kind", { walk: { to: t.int, run: t.optional(t.boolean) }, say: { to: t.string }, idle: {} });

class Bag extends Map {
  constructor(public fallback = "none") {
    super();
  }
}
class Tags extends Set {}
class Deck extends Array {}
class Day extends Date {}

// This comes first: validation code finds a class in any registry, and one below registers DataView.
test("checksum, diff and validation code see the new kinds of value", () => {
  const Box = boxOf(t.tuple(t.enum(TABLE), order(), t.any, t.any, t.any));
  const box = (n) =>
    make(Box, {
      v: [
        n ? TABLE.heal : TABLE.axe,
        { kind: "walk", to: n },
        new Tags([n]),
        new TypeError(`${n}`),
        new DataView(Uint8Array.of(n).buffer),
      ],
    });
  const again = [0].map(box)[0];
  expect(Recorder.checksum(again)).toBe(Recorder.checksum(box(0)));
  expect([...new Set(Recorder.diff(box(0), box(1)).map(({ path }) => path.slice(0, 4)))]).toEqual([
    "v[0]",
    "v[1]",
    "v[2]",
    "v[3]",
    "v[4]",
  ]);
  const { validate } = load(Recorder.writeValidation(box(0)));
  validate(again);
  for (let index = 0; index < 5; index++) {
    const other = box(0);
    other.v[index] = box(1).v[index];
    expect(failure(() => validate(other)).path).toContain(`v[${index}]`);
  }
});

describe.each(routes)("game values through $name", ({ rt }) => {
  test("a table's members stay the very objects, in any place and any number of times", () => {
    const members = Object.values(TABLE);
    for (const shared of [false, true]) {
      const { v } = rt(make(boxOf(t.array(t.enum(TABLE)), { shared }), { v: [...members, ...members] }));
      v.forEach((member, index) => expect(member).toBe(members[index % members.length]));
      const counts = rt(make(boxOf(t.map(t.enum(TABLE), t.int), { shared }), { v: new Map([[TABLE.axe, 2]]) })).v;
      expect(counts.get(TABLE.axe)).toBe(2);
    }
  });

  test("a value outside the table is refused, until the table gains it", () => {
    const table: any = { axe: { damage: 5 } };
    const box = make(boxOf(t.enum(table)), { v: { damage: 5 } });
    expect(failure(() => rt(box))).toMatchObject({
      code: "wrong-type",
      path: "v",
      message: expect.stringMatching(/axe.*not a copy/),
    });
    table.sword = box.v;
    expect(rt(box).v).toBe(table.sword);
  });

  test("each case of a variant has its own members", () => {
    const v = [
      { kind: "walk", to: 7 },
      { to: "007", kind: "say" },
      { kind: "idle" },
      { kind: "walk", to: 1, run: true },
      null,
    ];
    for (const shared of [false, true])
      assertSameGraph(rt(make(boxOf(t.array(t.nullable(order())), { shared }), { v })).v, v);
  });

  test.each<any>([
    [{ kind: "wakl", to: 1 }, "v", 'Did you mean "walk"'],
    [{ to: 1 }, "v", '"kind" to be one of "walk", "say", "idle"'],
    [{ kind: "idle", to: 1 }, "v", '"to" is not in the type'],
    [{ kind: "walk" }, "v", '"to" is missing'],
    [{ kind: "walk", to: "far" }, "v.to", "whole number"],
  ])("a variant refuses %j", (v, path, text) => {
    expect(failure(() => rt(make(boxOf(order()), { v })))).toMatchObject({
      code: "wrong-type",
      path,
      message: expect.stringContaining(text),
    });
  });

  const subclasses = (): any[] => [
    [Bag, new Bag().set("a", [1]), new Map([["a", [1]]]), t.map(t.string, t.array(t.int))],
    [Tags, new Tags(["007"]), new Set(["007"]), t.set(t.string)],
    [Deck, Deck.from([1, 2]), [1, 2], t.array(t.int)],
    [Day, new Day(5), new Date(5), t.date],
  ];

  test("a subclass of a built-in is saved by its content, and a field that starts as one stays one", () => {
    for (const [Sub, v, content, type] of subclasses()) {
      for (const shared of [false, true]) {
        for (const declared of [undefined, type]) {
          assertSameGraph(rt(make(boxOf(declared, { shared }), { v })).v, content);
          const Box = boxOf(declared, { shared, initial: () => new Sub() });
          for (const held of [v, content]) assertSameGraph(rt(make(Box, { v: held })).v, v);
        }
        assertSameGraph(rt(make(boxOf(Sub, { shared }), { v })).v, v);
      }
    }
  });

  test("such a field keeps its constructor's arguments, and loses its initial items", () => {
    const Box = boxOf(undefined, { initial: () => new Bag("empty").set("old", 1) });
    const { v } = rt(make(Box, { v: new Bag("empty").set("new", 2) }));
    expect([v.fallback, [...v]]).toEqual(["empty", [["new", 2]]]);
  });

  test("dates under fake timers", () => {
    jest.useFakeTimers({ now: 7 });
    try {
      const copy = rt(make(boxOf(t.date, { initial: () => new Date() }), { v: new Date(5) }));
      expect([copy.v.getTime(), rt([new Date()])[0].getTime()]).toEqual([5, 7]);
    } finally {
      jest.useRealTimers();
    }
  });

  test("the built-in errors, with stack, cause and properties", () => {
    const cause = Object.assign(new Error("inner"), { code: "007", name: "Custom" });
    const errors = [
      ...[Error, TypeError, RangeError, SyntaxError, ReferenceError, EvalError, URIError].map(
        (type) => new type("outer", { cause }),
      ),
      new AggregateError([cause, 1], "many"),
      new Error(),
      new Error("", { cause: undefined }),
    ];
    const copies = rt(make(boxOf(), { v: errors })).v;
    errors.forEach((error, index) => {
      const copy = copies[index];
      expect([Object.getPrototypeOf(copy), Object.getOwnPropertyNames(copy).sort()]).toEqual([
        Object.getPrototypeOf(error),
        Object.getOwnPropertyNames(error).sort(),
      ]);
      expect([copy === error, copy.message, copy.stack, Object.keys(copy)]).toEqual([
        false,
        error.message,
        error.stack,
        [],
      ]);
    });
    expect(copies[0].cause).toBe(copies[7].errors[0]);
    expect({ ...copies[0].cause }).toEqual({ code: "007", name: "Custom" });
    expect(rt(vm.runInNewContext("new RangeError('far')"), { type: Error })).toBeInstanceOf(RangeError);
  });

  test("a registered subclass of an error needs no record, and a program's own registration comes first", () => {
    const Refusal = registered(class extends Error {});
    expect(rt(Object.assign(new Refusal("no"), { status: 4 }))).toMatchObject({
      constructor: Refusal,
      message: "no",
      status: 4,
    });
    const registry = new Registry();
    registry.register(Error, "Err", { record: (error, recorder) => recorder.record(ref(error, "message")) });
    registry.register(DataView, "View", {
      text: { write: (view) => `${view.byteLength}`, read: (text) => new DataView(new ArrayBuffer(+text)) },
    });
    const [error, view] = rt([new Error("own", { cause: 1 }), new DataView(Uint8Array.of(9).buffer)], { registry });
    expect([error.message, error.cause, view.getUint8(0)]).toEqual(["own", undefined, 0]);
  });

  test("a URL keeps its text, and what shares it", () => {
    const hrefs = ["https://ü:p@例え.example:8080/a b?q=<1>&r=%zz#'", "blob:https://a.example/1", "a:5"];
    for (const type of [undefined, URL, t.any]) {
      const start = new URL("a:start");
      const Box = boxOf(type, { initial: () => start });
      for (const v of hrefs.map((href) => new URL(href))) {
        const copy = rt(make(Box, { v })).v;
        expect([copy instanceof URL, copy === v, copy.href, start.href]).toEqual([true, false, v.href, "a:start"]);
      }
    }
    const url = new URL("a:b");
    for (const type of [undefined, t.array(URL)]) {
      const { v } = rt(make(boxOf(type, { shared: true }), { v: [url, url, new URL("a:b")] }));
      expect([v[0] === v[1], v[0] === v[2], v.join()]).toEqual([true, false, "a:b,a:b,a:b"]);
    }
  });

  test("a string stays one in a field that starts as a URL, as in releases that could not save a URL", () => {
    const Box = boxOf(undefined, { initial: () => new URL("a:b") });
    for (const v of ["a:c", "../relative"]) expect(rt(make(Box, { v })).v).toBe(v);
  });

  test("a program's own way to save a URL comes first, and a subclass needs one", () => {
    class Link extends URL {}
    expect(failure(() => rt([new Link("a:b")])).code).toBe("unsupported-value");
    const registry = new Registry();
    registry.register(Link, "Link", { text: { write: String, read: (href) => new Link(href) } });
    expect(rt([new Link("a:b"), new URL("a:b")], { registry }).map((url) => url.constructor)).toEqual([Link, URL]);
    registry.register(URL, "Url", { text: { write: (url) => url.origin, read: (origin) => new URL(origin) } });
    expect(rt(new URL("https://a.example/path"), { registry }).href).toBe("https://a.example/");
  });

  test("a DataView keeps its own bytes", () => {
    const v = new DataView(Uint8Array.of(1, 2, 3, 4).buffer, 1, 2);
    for (const type of [undefined, DataView]) {
      const copy = rt(make(boxOf(type), { v })).v;
      expect([copy.constructor, [...new Uint8Array(copy.buffer)]]).toEqual([DataView, [2, 3]]);
    }
  });

  test("unwrap may give a primitive, and a field that starts as such a cell stays one", () => {
    class Cell {
      constructor(public value) {}
    }
    const unwrap = (object) => (object instanceof Cell ? object.value : object);
    expect(rt({ a: new Cell(1), b: [new Cell(null)], c: new Cell({ d: new Cell("007") }) }, { unwrap })).toEqual({
      a: 1,
      b: [null],
      c: { d: "007" },
    });
    const box = make(boxOf(undefined, { initial: () => new Cell("") }), { v: new Cell("007") });
    assertSameGraph(rt(box, { unwrap }), box);
  });

  test("any numeric lastIndex is kept, and another is refused", () => {
    const at = (lastIndex) => Object.assign(/a/g, { lastIndex });
    for (const lastIndex of [-1, 1.5, 1e21, 1e-7, Infinity, NaN])
      expect(rt([at(lastIndex)])[0].lastIndex).toBe(lastIndex);
    expect(failure(() => rt([at("x")]))).toMatchObject({ code: "unsupported-value", path: "[0]" });
  });

  test("keys that would load as one are refused while they still exist", () => {
    const known = {};
    const colourClass = (lookUp) => {
      const Colour = registered(class {}, {
        text: { write: () => "red", read: (text) => (lookUp ? (known[text] ??= new Colour()) : new Colour()) },
      });
      return Colour;
    };
    const [Found, Built] = [colourClass(true), colourClass(false)];
    for (const shared of [false, true]) {
      const holding = (v) => make(boxOf(undefined, { shared }), { v });
      expect(failure(() => rt(holding(new Set([new Found(), new Found()])))).path).toBe("v[1]");
      const map = new Map([1, 2].map((n) => [new Found(), n]));
      expect(failure(() => rt(holding(map)))).toMatchObject({
        code: "duplicate-key",
        path: "v[1].key",
        message: expect.stringContaining("would load"),
      });
      expect(rt(holding(new Set([new Built(), new Built()]))).v.size).toBe(2);
    }
    const target = {};
    const twice = new Set([target, new Proxy(target, {})]);
    expect(failure(() => rt(twice, { unwrap: (object) => (twice.has(object) ? target : object) })).message).toContain(
      "would load",
    );
  });

  test("a bigint in a field that starts as a number stays one, with a warning", () => {
    const { log, logs } = logger();
    expect(rt(make(boxOf(undefined, { initial: () => 0 }), { v: 5n }), { log }).v).toBe(5n);
    expect(logs).toMatchObject([{ level: "warn", code: "wrong-type", path: "v" }]);
  });

  test("messages name the real cause", () => {
    class Counter {
      #n = 1;
      m = 1;
      record(recorder) {
        this.#n = recorder.exchange(this.#n, "n");
        this.m = recorder.exchange(this.m, "m");
      }
    }
    registered(Counter);
    const messageOf = (value) => failure(() => rt(value)).message;
    expect(messageOf(new Proxy(new Counter(), {}))).toMatch(/proxy.*unwrap/);
    expect(messageOf(Object.freeze(new Counter()))).toMatch(/is frozen.*exchange/);
    for (const template of [{ a: 1 }, make(boxOf())])
      expect(messageOf([Object.create(template)])).toContain("Object.create(template)");
  });
});

describe.each(formats)("game values in $name", ({ write }) => {
  test("a misspelled kind or key in a save gets a suggestion", () => {
    expect(failure(() => Recorder.read(write({ kind: "wakl", to: 1 }), order())).message).toContain(
      'Did you mean "walk"',
    );
    expect(failure(() => Recorder.read(write("axr"), t.enum(TABLE))).message).toContain('Did you mean "axe"');
  });

  test("a member that a variant's save lacks does not come from another case", () => {
    const Box = boxOf(order(), { initial: () => ({ kind: "say", to: "you" }) });
    expect(failure(() => Recorder.read(write({ v: { kind: "walk" } }), Box)).code).toBe("missing-field");
  });
});

test("checksum, diff, verify and rewind see a URL", () => {
  const { log, logs } = logger();
  const url = new URL("https://a.example/?n=1");
  const box = make(boxOf(), { v: url });
  const [before, sum, moment] = [Recorder.clone(box), Recorder.checksum(box), Recorder.checkpoint(box, { log })];
  url.searchParams.set("n", "2");
  Recorder.verify(box, { log });
  expect([Recorder.checksum(box) === sum, Recorder.diff(before, box).map(({ path }) => path)]).toEqual([false, ["v"]]);
  moment.rewind();
  expect([box.v === url, url.searchParams.get("n"), Recorder.checksum(box), logs]).toEqual([true, "1", sum, []]);
});

test("a second installed copy of the library is named", () => {
  let other;
  jest.isolateModules(() => (other = jest.requireActual("recordable")));
  const messageOf = (record) => failure(() => Recorder.write(new (registered(class {}, { record }))())).message;
  class Foreign {
    record() {}
  }
  other.register(Foreign, "Foreign");
  for (const message of [
    messageOf((self, recorder) => recorder.record(other.ref(self, "a"))),
    messageOf((_, recorder) => recorder.exchange(1, "a", other.t.int)),
    failure(() => Recorder.write(new Foreign())).message,
    failure(() => Recorder.write(1, { registry: new other.Registry() })).message,
  ])
    expect(message).toContain("second installed copy");
});
