// C# types that JavaScript does not tell apart, and how they go back to Dec as they came.
import { Recorder, ref, register, t } from "recordable";
import { assertSameGraph, boxOf, failure, logger, make, registered, xml } from "../support/helpers";
import { convert, routes } from "../support/routes";

const G = "System.Collections.Generic.";
const ONE = "<li>1</li>";
const ENTRY = "<li><key>a</key><value>1</value></li>";
const ints = t.array(t.int);
const counts = t.map(t.string, t.int);

class Item {
  n = 0;
  record(recorder) {
    recorder.record(ref(this, "n"), "n", t.int);
  }
}
register(Item, "Game.Item");

function tag(name) {
  return `class="${name.replaceAll("<", "&lt;").replaceAll(">", "&gt;")}"`;
}

function pairOf(first, second = first): any {
  return registered(
    class Pair {
      a = null;
      b = null;
      record(recorder) {
        recorder.shared().record(ref(this, "a"), "a", t.nullable(first));
        recorder.shared().record(ref(this, "b"), "b", t.nullable(second));
      }
    },
  );
}

const inField = (name, content) =>
  xml(`<data><v${name && ` ${tag(name)}`}${content ? `>${content}</v>` : " />"}</data>`);
const inRef = (name, content) =>
  xml(
    '<data><a ref="ref00000" /><b ref="ref00000" /></data>',
    `<Ref id="ref00000" ${tag(name)}${content ? `>${content}</Ref>` : " />"}`,
  );

/** A save comes back unchanged and with no message, also if the state was kept in another format in between. */
function expectBack(save, type) {
  const { log, logs } = logger();
  const read = (input) => Recorder.read(input, type, { log });
  const value = read(save);
  const copies = [
    value,
    read(Recorder.write(value, { type, format: "json" })),
    read(Recorder.write(value, { type, format: "binary" })),
    read(convert(save, "json")),
    read(convert(save, "binary")),
    Recorder.snapshot(value, { type }).restore(),
    Recorder.clone(value, { type }),
  ];
  expect(copies.map((copy) => Recorder.write(copy, { type }))).toEqual(copies.map(() => save));
  const converted = convert(Recorder.write(value, { type, format: "binary" }), "xml");
  expect(converted.replace(/\n */g, "")).toBe(save);
  expect(logs).toEqual([]);
}

describe("t.named", () => {
  describe.each([
    ["int[]", ints, "System.Int32[]", ONE],
    ["System.Int32[]", ints, "System.Int32[]", ""],
    ["int[,]", t.array(ints), "System.Int32[,]", `<li>${ONE}</li>`],
    ["byte[]", ints, "System.Byte[]", ONE],
    ["byte[]", t.bytes, "System.Byte[]", "AQ=="],
    ["Game.Item[]", t.array(Item), "Game.Item[]", "<li><n>1</n></li>"],
    ["Queue<int>", ints, `${G}Queue<int>`, ONE],
    [`${G}Stack<int>`, ints, `${G}Stack<int>`, `${ONE}<li>2</li>`],
    ["List<byte>", ints, `${G}List<byte>`, ONE],
    ["List<byte>", t.bytes, `${G}List<byte>`, ONE],
    ["List<float>", t.typedArray(Float32Array), `${G}List<float>`, ONE],
    ["List<char>", t.array(t.string), `${G}List<char>`, "<li>7</li>"],
    ["List<uint>", t.array(t.number), `${G}List<uint>`, "<li>4294967295</li>"],
    ["List<UInt64>", t.array(t.bigint), `${G}List<ulong>`, "<li>18446744073709551615</li>"],
    ["List<int?>", t.array(t.nullable(t.int)), `${G}List<System.Nullable<int>>`, '<li null="true" />'],
    ["HashSet<short>", t.set(t.int), `${G}HashSet<short>`, ONE],
    ["Dictionary<string,byte>", t.dict(t.int), `${G}Dictionary<string, byte>`, ENTRY],
    [
      "List<(int id, string)>",
      t.array(t.tuple(t.int, t.string)),
      `${G}List<System.ValueTuple<int, string>>`,
      `<li>${ONE}${ONE}</li>`,
    ],
    ["SortedDictionary<string, int>", counts, `${G}SortedDictionary<string, int>`, ENTRY],
    ["SortedList<string, int>", t.dict(t.int), `${G}SortedList<string, int>`, ENTRY],
    ["Game.Inventory", t.array(Item), "Game.Inventory", "<li><n>1</n></li>"],
    ["Game.Tags", t.set(t.int), "Game.Tags", ""],
  ] as any[])("%s", (name, inner, saved, content) => {
    const type = t.named(name, inner);
    test("names a Ref", () => expectBack(inRef(saved, content), pairOf(type)));
    test("needs no class in one place", () => {
      for (const shared of [false, true]) expectBack(inField("", content), boxOf(type, { shared }));
    });
    test("leaves the checksum alone", () => {
      const value = Recorder.read(xml(`<data>${content}</data>`), type);
      expect(Recorder.checksum(value, { type })).toBe(Recorder.checksum(value, { type: inner }));
    });
  });

  test("on items gives their collection its name", () => {
    expectBack(inRef(`${G}List<byte>`, ONE), pairOf(t.array(t.named("byte", t.int))));
    expectBack(inRef(`${G}List<System.Nullable<char>>`, ONE), pairOf(t.array(t.nullable(t.named("char", t.string)))));
  });

  test("on a collection gives its items their names", () => {
    const refs = `<Ref id="ref00000" class="System.Int32[]">${ONE}</Ref>`;
    expectBack(
      xml('<data><li ref="ref00000" /><li ref="ref00000" /></data>', refs),
      t.named("List<int[]>", t.array(ints)),
    );
  });

  test.each([
    ["IList<int>", ints, `${G}List<int>`, ONE],
    ["IList<int>", ints, "System.Int32[]", ONE],
    [`${G}IReadOnlyList<byte>`, ints, `${G}List<byte>`, ""],
    ["IEnumerable<int>", ints, `${G}HashSet<int>`, ONE],
    ["ICollection<int>", ints, "Game.Numbers", ONE],
    ["ISet<int>", t.set(t.int), `${G}SortedSet<int>`, ONE],
    ["IDictionary<string, int>", counts, `${G}Dictionary<string, int>`, ENTRY],
    ["IDictionary<string, int>", t.dict(t.int), `${G}Dictionary<string, int>`, ENTRY],
    ["IDictionary<string, int>", t.dict(t.int), `${G}SortedDictionary<string, int>`, ENTRY],
    ["System.Array", ints, "System.Int32[]", ONE],
    ["object", ints, `${G}Queue<int>`, ONE],
    ["List<int>", ints, "Game.Numbers", ONE],
  ] as any[])("a field of the type %s keeps its class (%#)", (name, inner, saved, content) => {
    const type = t.named(name, inner);
    for (const shared of [false, true]) expectBack(inField(saved, content), boxOf(type, { shared }));
    expectBack(inRef(saved, content), pairOf(type));
  });

  test.each([
    ["IList<byte>", ints, [1], `${G}List<byte>`, ONE],
    ["ISet<int>", t.set(t.int), new Set([1]), `${G}HashSet<int>`, ONE],
    ["Array", ints, [1], "System.Int32[]", ONE],
    ["Game.IItem", Item, new Item(), "Game.Item", "<n>0</n>"],
  ] as any[])("a new value in a field of the type %s states a class", (name, inner, v, saved, content) => {
    const Box = boxOf(t.named(name, inner));
    expect(Recorder.write(make(Box, { v }), { type: Box })).toBe(inField(saved, content));
  });

  test.each([
    ["List<IList<int>>", t.array(ints), `<li class="System.Int32[]">${ONE}</li>`],
    [
      "Dictionary<int, ISet<int>>",
      t.map(t.int, t.set(t.int)),
      `<li><key>1</key><value ${tag(`${G}SortedSet<int>`)}>${ONE}</value></li>`,
    ],
    ["List<IList<float>>", t.array(t.typedArray(Float32Array)), `<li ${tag(`${G}List<float>`)}>${ONE}</li>`],
    ["List<object[]>", t.array(t.array(t.raw)), '<li class="System.String[]"><li>a</li></li>'],
  ] as any[])("the collections inside a %s keep their classes", (name, inner, content) => {
    expectBack(inField("", content), boxOf(t.named(name, inner)));
  });

  test("a class that was loaded does not follow its container to a field of another type", () => {
    const { v } = Recorder.read<any>(inField("Game.Numbers", ONE), boxOf(t.named("IList<int>", ints)));
    const Box = boxOf(t.named("int[]", ints));
    expect(Recorder.write(make(Box, { v }), { type: Box })).toBe(inField("", ONE));
  });

  test("corrects a save from before the field had its name", () => {
    const Pair = pairOf(t.named("Queue<int>", ints));
    expect(Recorder.write(Recorder.read(inRef(`${G}List<int>`, ONE), Pair), { type: Pair })).toBe(
      inRef(`${G}Queue<int>`, ONE),
    );
  });

  test("reads a byte[] in Base64 as numbers", () => {
    const type = t.named("byte[]", ints);
    expect(Recorder.read<any>(inField("", "AQL/"), boxOf(type)).v).toEqual([1, 2, 255]);
    expect(Recorder.read<any>(inRef("byte[]", "AQL/"), pairOf(type)).b).toEqual([1, 2, 255]);
  });

  describe.each(routes)("through $name", ({ rt }) => {
    test.each([
      ["byte[]", ints, [1]],
      ["Queue<uint>", t.array(t.number), [1]],
      ["Game.Names", t.array(t.string), ["1"]],
      ["SortedSet<string>", t.set(t.string), new Set(["1"])],
      ["Dictionary<int, int>", t.array(t.string), ["1"]],
      ["HashSet<long>", t.set(t.string), new Set(["1"])],
      ["string", t.array(t.string), ["1"]],
      ["Game.Item", t.array(t.string), ["1"]],
      ["List<byte>", t.bytes, new Uint8Array([1])],
    ] as any[])("no name changes a value, whichever field reads it first: %s", (name, inner, value) => {
      class Mixed {
        a = null;
        b = null;
        record(recorder) {
          const fields = [
            ["a", t.named(name, inner)],
            ["b", t.any],
          ] as any[];
          for (const [key, type] of recorder.mode === "read" ? fields.reverse() : fields)
            recorder.shared().record(ref(this, key), key, type);
        }
      }
      for (const type of [registered(Mixed), pairOf(t.named(name, inner))]) {
        const pair = make(type, { a: value, b: value });
        assertSameGraph(rt(pair, { log() {} }), pair);
      }
    });
  });
});

describe("a collection of a subtype", () => {
  class Sword extends Item {}
  register(Sword, "Game.Sword");
  const N = "<li><n>1</n></li>";
  const items = t.named("Game.Item[]", t.array(Item));

  test.each([
    ["object[]", t.raw, "System.String[]", "<li>a</li>"],
    ["object[]", t.raw, "Game.Unknown[]", N],
    ["object[]", t.raw, "System.Int32[][]", `<li>${ONE}</li>`],
    ["object[]", t.any, "System.String[]", ""],
    ["Game.Item[]", Item, "Game.Sword[]", ""],
    ["IList<Game.Item>", Item, "Game.Sword[]", ""],
    ["IEnumerable<object>", t.raw, `${G}List<string>`, "<li>a</li>"],
  ] as any[])("keeps its class in a field of the type %s (%#)", (name, item, saved, content) => {
    const type = t.named(name, t.array(item));
    for (const shared of [false, true]) expectBack(inField(saved, content), boxOf(type, { shared }));
    expectBack(inRef(saved, content), pairOf(type));
  });

  test.each([
    [items, "Game.Sword[]", N, [make(Sword, { n: 1 })], '<li class="Game.Sword"><n>1</n></li>'],
    [
      t.named("object[]", t.array(t.any)),
      "Game.Item[]",
      N,
      [make(Item, { n: 1 })],
      '<li class="Game.Item"><n>1</n></li>',
    ],
    [t.named("object[]", t.array(t.any)), "System.String[]", "<li>007</li>", ["007"], '<li class="string">007</li>'],
  ] as any[])("gives its items their class (%#)", (type, saved, content, value, back) => {
    const Box = boxOf(type);
    const box: any = Recorder.read(inField(saved, content), Box);
    assertSameGraph(box.v, value);
    expect(Recorder.write(box, { type: Box })).toBe(inField(saved, back));
    expectBack(inField(saved, back), Box);
  });

  test("takes the field's own class once it holds something else", () => {
    const Box = boxOf(items);
    const box: any = Recorder.read(inField("Game.Sword[]", N), Box);
    box.v.push(new Item());
    expect(Recorder.write(box, { type: Box })).toBe(
      inField("", '<li class="Game.Sword"><n>1</n></li><li><n>0</n></li>'),
    );
  });

  test("does not keep a class that C# would refuse in the field", () => {
    const Box = boxOf(t.named("List<Game.Item>", t.array(Item)));
    for (const saved of ["Game.Sword[]", `${G}List<Game.Sword>`])
      expect(Recorder.write(Recorder.read(inField(saved, ""), Box), { type: Box })).toBe(inField("", ""));
  });
});

describe("any class of collection reads as its container", () => {
  test.each([
    [`${G}SortedDictionary<string, int>`, counts, ENTRY, new Map([["a", 1]])],
    [`${G}SortedList<string, int>`, counts, ENTRY, new Map([["a", 1]])],
    ["System.Collections.Concurrent.ConcurrentDictionary<string, int>", counts, "", new Map()],
    [`${G}SortedSet<int>`, t.set(t.int), ONE, new Set([1])],
    ["System.Collections.ObjectModel.ObservableCollection<int>", ints, ONE, [1]],
    ["Game.Bag<int>", ints, ONE, [1]],
    ["Game.Counts", t.dict(t.int), ENTRY, { a: 1 }],
  ] as any[])("%s", (name, type, content, value) => {
    for (const declared of name.startsWith("System") ? [type, t.any] : [type]) {
      const pair: any = Recorder.read(inRef(name, content), pairOf(declared), { log() {} });
      assertSameGraph([pair.a, pair.b], [value, value]);
      assertSameGraph(Recorder.read<any>(inField(name, content), boxOf(declared), { log() {} }).v, value);
    }
  });

  test("but a registered class does not", () => {
    expect(failure(() => Recorder.read(inField("Game.Item", ONE), boxOf(ints))).code).toBe("wrong-type");
  });
});

const Mood = { Calm: 0, Sad: 10 };
t.enum(Mood, "Game.Mood");
t.named("Game.Moves", t.flags({ Fly: 1, Swim: 2 }));

const CHANGING = [
  ["byte", "5", 5, "int"],
  ["uint", "4294967295", 4294967295, "double"],
  ["ulong", "5", 5n, "long"],
  ["ulong", "18446744073709551615", 2n ** 64n - 1n, "js:BigInt"],
  ["float", "1.5", 1.5, "double"],
  ["float", "2", 2, "int"],
  ["double", "3", 3, "int"],
  ["char", "7", "7", "string"],
  ["decimal", "1.50", "1.50", "string"],
  ["Game.Mood", "Sad", 10, "int"],
  ["Game.Moves", "Fly, Swim", 3, "int"],
  ["System.Int32[]", ONE, [1], `${G}List<object>`],
  [`${G}List<Game.Mood>`, "<li>Sad</li>", [10], `${G}List<object>`],
  [`${G}List<${G}List<int>>`, `<li>${ONE}</li><li />`, [[1], []], `${G}List<object>`],
  [`${G}SortedSet<int>`, ONE, new Set([1]), `${G}HashSet<object>`],
  [`${G}Dictionary<string, int>`, ENTRY, new Map([["a", 1]]), `${G}Dictionary<object, object>`],
  ["System.ValueTuple<int, string>", ONE + ONE, [1, "1"], `${G}List<object>`],
] as any[];

const LASTING = [
  ["int", "5"],
  ["long", "5"],
  ["double", "2.5"],
  ["bool", "True"],
  ["string", "text"],
  ["string", "5"],
  ["System.Byte[]", "AQ=="],
  ["System.Type", "Game.Item"],
  ["Game.Item", "<n>1</n>"],
  [`${G}List<object>`, '<li class="int">1</li><li null="true" />'],
];

describe("an object field under t.any", () => {
  test.each(CHANGING)("reads the %s %s, and warns", (name, content, value, back) => {
    const Box = boxOf(t.any);
    for (const save of [inField(name, content), convert(inField(name, content), "json", "binary")]) {
      const { log, logs } = logger();
      const box: any = Recorder.read(save, Box, { log });
      assertSameGraph(box.v, value);
      expect(logs).toMatchObject([{ level: "warn", code: "type-changes", path: "v" }]);
      expect(logs[0].message).toContain(`This ${name} will be written back as ${back}. `);
      expect(logs[0].message).toContain("t.raw");
      expect(Recorder.write(box, { type: Box })).toContain(`<v ${tag(back)}`);
    }
  });

  test.each(LASTING)("says nothing of the %s %s, which goes back as it came", (name, content) => {
    const { log, logs } = logger();
    const Box = boxOf(t.any);
    expect(Recorder.write(Recorder.read(inField(name, content), Box, { log }), { type: Box })).toBe(
      inField(name, content),
    );
    expect(logs).toEqual([]);
  });
});

describe("t.raw", () => {
  test.each([
    ...[...CHANGING, ...LASTING].map(([name, content]) => [name, content]),
    ["", "int"],
    ["System.Type", `${G}List&lt;int&gt;`],
    ["Game.Unknown", `<list>${ONE}</list><boxed class="short">1</boxed><none />`],
    ["Game.UnknownEnum", "Far"],
  ])("carries the %s %s", (name, content) => {
    for (const shared of [false, true]) expectBack(inField(name, content), boxOf(t.raw, { shared }));
  });

  test("keeps what it shares with other fields", () => {
    expectBack(inRef(`${G}Queue<int>`, ONE), pairOf(t.raw));
    expectBack(inRef(`${G}Queue<int>`, ONE), pairOf(t.raw, t.named("Queue<int>", ints)));
    expectBack(inRef("Game.Item", "<n>1</n>"), pairOf(t.raw, Item));
  });
});
