import fc from "fast-check";
import { Recorder, t } from "recordable";
import { buildWorld, Item, World } from "../../examples/game/world";
import { graph, RUNS, Thing } from "../support/graphs";
import { assertSameGraph, failure, json, logger, make, xml } from "../support/helpers";
import { convert } from "../support/routes";

test("an ordinary object looks like ordinary JSON", () => {
  const value = { name: "Ona", scores: [1, 2.5], on: true, none: null, inner: { a: {}, b: [] } };
  expect(Recorder.write(value, { format: "json", pretty: true })).toBe(
    JSON.stringify({ recordFormatVersion: 1, data: value }, null, 2),
  );
  expect(Recorder.write([make(Item, { name: "a" })], { format: "json", type: t.array(Item) })).toBe(
    json('[{"name":"a","weight":0}]'),
  );
});

test("what JSON lacks is one tagged member", () => {
  const shared = new Item();
  const value = [
    new Date(0),
    new Set([1]),
    new Map([[1, 2]]),
    1n,
    NaN,
    undefined,
    Uint8Array.of(1),
    { $a: 1 },
    shared,
    shared,
  ];
  expect(JSON.parse(Recorder.write(value, { format: "json" }))).toEqual({
    recordFormatVersion: 1,
    data: [
      { $Date: "1970-01-01T00:00:00.000Z" },
      { $Set: [1] },
      { $Map: [{ key: 1, value: 2 }] },
      { $BigInt: "1" },
      { $Number: "NaN" },
      { $undefined: "" },
      { $Uint8Array: "AQ==" },
      { $$a: 1 },
      { $ref: "1" },
      { $ref: "1" },
    ],
    refs: { 1: { $class: "Game.Item", name: "", weight: 0 } },
  });
});

test("the output is always valid JSON, and the same with and without indentation", () => {
  const parse = (thing, pretty) => JSON.parse(Recorder.write(thing, { format: "json", pretty }));
  fc.assert(
    fc.property(graph, (thing) => void expect(parse(thing, true)).toEqual(parse(thing, false))),
    RUNS,
  );
});

test("the reader agrees with JSON.parse", () => {
  const property = fc.property(fc.jsonValue(), (value) => {
    const text = JSON.stringify(value);
    fc.pre(!text.includes('"$'));
    assertSameGraph(Recorder.read(json(text), t.any), JSON.parse(text));
  });
  fc.assert(property, RUNS);
  const decimal = fc.tuple(fc.integer(), fc.nat({ max: 1e9 })).map((parts) => parts.join("."));
  fc.assert(
    fc.property(decimal, (text) => Recorder.read(json(text), t.number) === Number(text)),
    { ...RUNS, numRuns: 5000 },
  );
});

test("a tool may sort the keys", () => {
  const sorted = (text) =>
    JSON.stringify(JSON.parse(text), (_, value) =>
      value?.constructor?.name === "Object" ? Object.fromEntries(Object.entries(value).sort().reverse()) : value,
    );
  const world = buildWorld(5);
  assertSameGraph(Recorder.read(sorted(Recorder.write(world, { format: "json" })), World), world);
  expect(Recorder.read('{"data":{"name":5},"recordFormatVersion":1,"undecided":true}', Item).name).toBe("5");
});

test("text from XML stays undecided", () => {
  const converted = convert(xml("<data><li>007</li><li>7</li><li>True</li><li>a</li></data>"), "json");
  expect(JSON.parse(converted)).toEqual({
    recordFormatVersion: 1,
    undecided: true,
    data: [{ $text: "007" }, 7, true, "a"],
  });
  expect(Recorder.read(converted, t.array(t.string))).toEqual(["007", "7", "True", "a"]);
  expect(Recorder.read(converted, t.tuple(t.int, t.int, t.boolean, t.string))).toEqual([7, 7, true, "a"]);
});

test.each<any>([
  [t.date, '"2024-01-02T03:04:05Z"', new Date("2024-01-02T03:04:05Z")],
  [t.set(t.int), "[1]", new Set([1])],
  [
    t.map(t.int, t.string),
    '{"10":"a","2":"b"}',
    new Map([
      [10, "a"],
      [2, "b"],
    ]),
  ],
  [t.long, "9007199254740993", 9007199254740993n],
  [t.long, "5", 5n],
  [t.int, "1.0e1", 10],
  [t.bytes, '"AQ=="', Uint8Array.of(1)],
  [t.typedArray(Int16Array), "[1,-2]", Int16Array.of(1, -2)],
])("a typed field takes the bare form: %#", (type, data, value) =>
  assertSameGraph(Recorder.read(json(data), type), value),
);

test.each<any>([
  ["a repeated field", Item, '{"name":"a",\n"name":"b"}', "duplicate-label", "name"],
  ["a repeated key", t.any, '{"a":1,\n"a":2}', "duplicate-key", "a"],
  ["a repeated key, differently spelled", t.dict(t.int), '{"li":1,\n"\\u006ci":2}', "duplicate-key", "li"],
  ["a repeated class", t.any, '\n{"$class":"Game.Item","$class":"Game.Vec"}', "duplicate-label", ""],
  ["a repeated member of the save", t.any, '1,\n"data":2', "duplicate-label", ""],
  ["a repeated id", t.any, '{"$ref":"1"},"refs":{"1":[],\n"1":[]}', "duplicate-ref", ""],
  ["a dangling reference", t.any, '[\n{"$ref":"1"}]', "dangling-ref", "[0]"],
  ["a string for a number", Item, '{"weight":\n"5"}', "wrong-type", "weight"],
  ["a number for a string", Item, '{"name":\n5}', "wrong-type", "name"],
  ["a number out of range", t.number, "\n1e999", "bad-value", ""],
  ["an unknown tag", t.any, '{"a":\n{"$Dat":"x"}}', "unknown-class", "a"],
  ["a tag beside a field", t.any, '{"a":1,\n"$b":2}', "bad-structure", ""],
  ["a trailing comma", t.any, '{"a":[1,\n]}', "malformed", "a[1]"],
  ["single quotes", t.any, "{\"a\":\n'b'}", "malformed", "a"],
  ["a leading zero", t.any, "\n007", "malformed", ""],
  ["a bad escape", t.any, '\n"C:\\games"', "malformed", ""],
  ["a tab in a string", t.any, '\n"a\tb"', "malformed", ""],
  ["an open comment", t.any, "\n/* 1", "malformed", ""],
])("%s is reported with its line and column", (_, type, data, code, path) => {
  expect(failure(() => Recorder.read(json(data), type))).toMatchObject({
    code,
    path,
    line: 2,
    column: expect.any(Number),
  });
});

test("JSON that is no save says what one looks like", () => {
  for (const text of ["[]", '{"name":"a"}'])
    expect(failure(() => Recorder.read(text, Thing)).message).toContain('"recordFormatVersion": 1');
  expect(failure(() => Recorder.read('{"recordFormatVersion":3,"data":1}', t.int)).code).toBe("format-version");
});

test("a member outside the data warns", () => {
  const { log, logs } = logger();
  Recorder.read(json('1,"Refs":{}'), t.int, { log });
  expect(logs[0].message).toContain('Did you mean "refs"');
});

test.each([
  ["differ only outside ASCII", '[{"é":1},{"è":2},{"é":3}]'],
  ["start alike", '[{"a":1,"ab":2},{"ab":3,"a":4},{"a" :5}]'],
  ["are spelled with and without escapes", '[{"\\u0061":1},{"a":2},{"\\u0062":3}]'],
  [
    "are too many to remember",
    JSON.stringify(
      [0, 1].map(() => Object.fromEntries([...Array(5000).keys()].map((n) => [`k${n}`, { [`m${n}`]: n }]))),
    ),
  ],
])("keys that %s are each read as they stand", (_, data) => {
  expect(Recorder.read(json(data), t.any)).toEqual(JSON.parse(data));
});

test("a short input is not completed by what a longer one left behind", () => {
  const whole = json(JSON.stringify(Array(20).fill({ name: "a", on: true, size: 12.5 })));
  for (let length = 1; length < whole.length; length++) {
    Recorder.read(whole, t.any);
    expect(failure(() => Recorder.read(whole.slice(0, length), t.any)).code).toBe("malformed");
  }
});

test.each(['[{"a":1,"b":2},{"a":1{"b":2}]', '[{"a":1,"b":2},,"b":2}]', '[{"a":1,"b":2},{"a":1"b":2}]'])(
  "a familiar key does not excuse the fault in %s",
  (data) => expect(failure(() => Recorder.read(json(data), t.any)).code).toBe("malformed"),
);
