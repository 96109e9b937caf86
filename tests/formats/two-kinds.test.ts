// What XML and JSON write for a field that one save shows with two kinds of primitive.
import { Recorder, ref, register, Registry, t } from "recordable";
import { boxOf, json, make, registered, xml } from "../support/helpers";
import { convert, formats } from "../support/routes";

class Actor {
  v: unknown = null;
  hp = 1;
  record(recorder) {
    if (this.hp > 1) recorder.exchange(0, "bonus");
    recorder.fields(this, "v", "hp");
  }
}
register(Actor, "Actor");

const type = t.array(Actor);
const all = (Class, ...values) => values.map((v) => make(Class, { v }));
const tagsIn = (save) => [...save.matchAll(/(?:class="|"\$)(bool|int|double|string)"/g)].map(([, tag]) => tag);

test("each of its values is tagged, and no other field's", () => {
  const actors = all(Actor, "fled", true, null, 5);
  expect(Recorder.write(actors, { type })).toBe(
    xml(
      '<data><li><v class="string">fled</v><hp>1</hp></li><li><v class="bool">True</v><hp>1</hp></li>' +
        '<li><v null="true" /><hp>1</hp></li><li><v class="int">5</v><hp>1</hp></li></data>',
    ),
  );
  expect(Recorder.write(actors, { type, format: "json" })).toBe(
    json('[{"v":{"$string":"fled"},"hp":1},{"v":{"$bool":"True"},"hp":1},{"v":null,"hp":1},{"v":{"$int":"5"},"hp":1}]'),
  );
  expect(tagsIn(Recorder.writeSimple(actors, "a"))).toEqual(["string", "bool", "int"]);
});

test.each(formats)("every value comes back from $name", ({ write }) => {
  const values = ["", "5", "\0", false, -0, NaN, -Infinity, 0.1, 2 ** 53, 7, 7n, 2n ** 70n, undefined];
  expect(Recorder.read(write(all(Actor, ...values)), type).map(({ v }) => v)).toEqual(values);
});

describe.each(["xml", "json"] as const)("in %s", (format) => {
  const tags = (value) => tagsIn(Recorder.write(value, { format }));

  test("a class counts as one, whichever fields an object records and wherever it is", () => {
    expect(tags([make(Actor, { v: 1 }), { a: [make(Actor, { v: "a", hp: 2 })] }])).toEqual(["int", "string"]);
    expect(tags(all(Actor, 1, 1n))).toEqual(["int"]);
  });

  test("an object that is one value counts as a field", () => {
    const Cell = registered(class {}, { record: (cell, recorder) => recorder.recordAsThis(ref(cell, "v")) });
    const save = Recorder.write(all(Cell, 1, "a"), { format, type: t.array(Cell) });
    expect([tagsIn(save), Recorder.read(save, t.array(Cell))]).toEqual([["int", "string"], all(Cell, 1, "a")]);
  });

  test("one kind, two classes, plain objects, lists and enums get no tags", () => {
    expect(tags(all(Actor, 1, 1.5, null, undefined, [true]))).toEqual([]);
    expect(tags([make(Actor, { v: 1 }), make(boxOf(), { v: "a" })])).toEqual([]);
    expect(tags([{ v: 1 }, { v: "a" }, [1, "a"], new Map<any, any>().set(1, 1).set("a", "a")])).toEqual([]);
    expect(tags(all(boxOf(t.enum({ A: 0, 0: "A" })), 0, 7))).toEqual([]);
  });

  test("a snapshot writes the same, and its binary does not change by that", () => {
    const actors = all(Actor, 1, "a");
    const snapshot = Recorder.snapshot(actors);
    expect(snapshot.write({ format })).toBe(Recorder.write(actors, { format }));
    expect(snapshot.write({ format: "binary" })).toEqual(Recorder.write(actors, { format: "binary" }));
  });

  describe.each(["xml", "json", "binary"] as const)("from %s", (first) => {
    const Box = boxOf();
    const save = () => Recorder.write(all(Box, 1, "a"), { format: first, type: t.array(Box) });

    test("the tags outlast conversions", () => {
      for (const between of ["xml", "json", "binary"] as const)
        expect(tagsIn(convert(save(), between, format))).toEqual(["int", "string"]);
    });

    test("and a program that keeps the field unread", () => {
      const registry = new Registry();
      class Unaware {
        record() {}
      }
      registry.register(Unaware, "Unaware", { keepUnknown: true });
      const options = { registry, type: t.array(Unaware) };
      const kept = Recorder.read(save(), options.type, options);
      expect(tagsIn(Recorder.write(kept, { ...options, format }))).toEqual(["int", "string"]);
    });
  });
});

test("JSON needs no tags under t.any", () => {
  const boxes = all(boxOf(t.any), 1, "a");
  expect(tagsIn(Recorder.write(boxes, { format: "json" }))).toEqual([]);
  expect(tagsIn(convert(Recorder.write(boxes, { format: "binary" }), "json"))).toEqual([]);
});
