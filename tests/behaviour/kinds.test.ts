// A field with no type that holds another kind of primitive than it starts as.
import { Recorder, Registry, t } from "recordable";
import { boxOf, failure, json, logger, make, registered, xml } from "../support/helpers";
import { formats, routes } from "../support/routes";

const startingAs = (initial) => boxOf(undefined, { initial: () => initial });
const exact = routes.filter(({ name }) => ["binary", "snapshot", "clone"].includes(name));
const PRIMITIVES = [false, "brass", 1.5, 7n];

describe.each(exact)("through $name", ({ rt }) => {
  test("it loads what it holds, with a warning that names t.any", () => {
    for (const initial of PRIMITIVES) {
      for (const v of PRIMITIVES.filter((each) => each !== initial)) {
        const { log, logs } = logger();
        expect(rt(make(startingAs(initial), { v }), { log }).v).toBe(v);
        expect(logs).toMatchObject([
          { level: "warn", code: "wrong-type", path: "v", message: expect.stringContaining("t.any") },
        ]);
      }
    }
  });

  test("a whole number becomes a bigint in a field that starts as one", () => {
    const { log, codes } = logger();
    expect([rt(make(startingAs(0n), { v: 5 }), { log }).v, codes()]).toEqual([5n, ["wrong-type"]]);
  });

  test("a flat object in a list is checked too, and the warnings stop", () => {
    class Door {
      locked: unknown = false;
      record(recorder) {
        recorder.fields(this, "locked");
      }
    }
    const doors = Array.from({ length: 30 }, (_, n) =>
      make(registered(class extends Door {}), { locked: n ? "brass" : true }),
    );
    const { log, logs } = logger();
    expect(rt(make(boxOf(), { v: doors }), { log }).v.map(({ locked }) => locked)).toEqual(
      doors.map(({ locked }) => locked),
    );
    expect([logs.length, logs[0].path, logs[19].message]).toEqual([
      20,
      "v[1].locked",
      expect.stringContaining("Further cases"),
    ]);
  });
});

test.each(routes)("two kinds in one save load through $name", ({ rt }) => {
  const Box = startingAs("");
  const values = ["", true, "fled", 5, "5"];
  expect(
    rt(
      values.map((v) => make(Box, { v })),
      { log() {} },
    ).map(({ v }) => v),
  ).toEqual(values);
});

test.each([xml("<data><v>lots</v></data>"), json('{"v":"lots"}')])(
  "an edit is refused, and t.any loads it: %s",
  (save) => {
    expect(failure(() => Recorder.read(save, startingAs(0)))).toMatchObject({
      path: "v",
      message: expect.stringContaining("t.any"),
    });
    expect(Recorder.read<any>(save, boxOf(t.any, { initial: () => 0 })).v).toBe("lots");
  },
);

describe.each(formats)("a number that has become an object of a text class, in $name", ({ write }) => {
  class Big {
    constructor(public digits = "0") {}
  }
  const releaseOf = (Box) => {
    const registry = new Registry();
    registry.register(Box, "Box");
    registry.register(Big, "Big", { text: { write: ({ digits }) => digits, read: (digits) => new Big(digits) } });
    return registry;
  };
  const Old = startingAs(12.5);
  const save = write(new Old(), { registry: releaseOf(Old) });

  test("converts or warns if the field only starts as one", () => {
    const { log, codes } = logger();
    const { v } = Recorder.read(save, t.any, { log, registry: releaseOf(startingAs(new Big())) });
    expect([
      [new Big("12.5"), []],
      [12.5, ["wrong-type"]],
    ]).toContainEqual([v, codes()]);
  });

  test("converts if the field declares the class", () => {
    expect(Recorder.read(save, t.any, { registry: releaseOf(boxOf(Big)) }).v).toEqual(new Big("12.5"));
  });
});
