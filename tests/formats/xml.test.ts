import { Recorder, ref, register, t } from "recordable";
import { Mood, Perk } from "../support/fixtures";
import { assertSameGraph, boxOf, failure, logger, make, xml } from "../support/helpers";
import { convert } from "../support/routes";

class Item {
  name = "initial";
  weight = 7;
  record(recorder) {
    recorder.record(ref(this, "name"));
    recorder.record(ref(this, "weight"), "weight", t.int);
  }
}
class Weapon extends Item {}
class Other {
  record() {}
}
abstract class Abstract {}
class Rgb {
  constructor(readonly hex) {}
}
register(Item, "Game.Item");
register(Weapon, "Game.Weapon");
register(Other, "Game.Other");
register(Abstract, "Game.Abstract");
register(Rgb, "Game.Rgb", { text: { write: ({ hex }) => hex, read: (hex) => new Rgb(hex) } });

const item = (name, weight = 7, type = Item) => make(type, { name, weight });
const dataOf = (text) => /<data.*(?=<\/Record>)/s.exec(text)![0];

describe("what is written", () => {
  test.each<any>([
    [5, "<v>5</v>"],
    [true, "<v>True</v>"],
    ["plain", "<v>plain</v>"],
    ["007", '<v class="string">007</v>'],
    ["", '<v class="string"></v>'],
    [5n, '<v class="long">5</v>'],
    [2n ** 64n, '<v class="js:BigInt">18446744073709551616</v>'],
    [undefined, '<v class="js:undefined" />'],
    [new Date(0), '<v class="js:Date">1970-01-01T00:00:00.000Z</v>'],
    ["a\0\r", '<v escaped="true">a_x0000_&#xD;</v>'],
    [[1], '<v class="js:Array"><li>1</li></v>'],
    [{ "a b": 1 }, '<v class="js:Object"><a_x0020_b>1</a_x0020_b></v>'],
    [Uint8Array.of(1), '<v class="js:Uint8Array">AQ==</v>'],
    [new Rgb("#f00"), '<v class="Game.Rgb">#f00</v>'],
  ])("an untyped %p is %s", (v, element) => {
    const Box = boxOf();
    expect(dataOf(Recorder.write(make(Box, { v }), { type: Box }))).toBe(`<data>${element}</data>`);
  });

  test("t.any uses Dec's names, and a type needs none", () => {
    expect(dataOf(Recorder.write([1, "a"], { type: t.any }))).toBe(
      '<data class="System.Collections.Generic.List&lt;object&gt;"><li class="int">1</li><li class="string">a</li></data>',
    );
    expect(dataOf(Recorder.write({ a: 1 }, { type: t.dict(t.int) }))).toBe(
      "<data><li><key>a</key><value>1</value></li></data>",
    );
    expect(dataOf(Recorder.write(new Date(0), { type: t.date }))).toBe("<data>1970-01-01T00:00:00.000Z</data>");
  });

  test("versions are an element of Record", () => {
    class Versioned extends Other {}
    register(Versioned, "Game.Versioned", { version: 3 });
    expect(Recorder.write(new Versioned())).toBe(
      '<Record><recordFormatVersion>1</recordFormatVersion><versions><version class="Game.Versioned">3</version></versions><data class="Game.Versioned" /></Record>',
    );
  });

  test("Dec's defects are not copied: equal objects stay apart, and a repeat at depth 20 is whole", () => {
    assertSameGraph(Recorder.read(Recorder.write([item("a"), item("a")]), t.any), [item("a"), item("a")]);
    for (let depth = 17; depth < 24; depth++) {
      const twice = item("twice");
      let nested: any = twice;
      for (let level = 0; level < depth; level++) nested = [nested];
      assertSameGraph(Recorder.read(Recorder.write([nested, twice]), t.any), [nested, twice]);
    }
  });
});

describe("what is read", () => {
  const DICTIONARY = "System.Collections.Generic.Dictionary";
  test.each<any>([
    [t.string, '<data class="string">a</data>', "a"],
    [t.string, "<data>a<!-- c -->b<![CDATA[<c>]]>&#13;</data>", "ab<c>\r"],
    [t.number, '<data class="int">5</data>', 5],
    [t.number, '<data class="System.Double">.5</data>', 0.5],
    [t.number, "<data>1e+21</data>", 1e21],
    [t.number, "<data>-INFINITY</data>", -Infinity],
    [t.number, "<data>nan</data>", NaN],
    [t.number, "<data>NaNbox7FF8000000000000</data>", NaN],
    [t.int, "<data> +5 </data>", 5],
    [t.int, "<data>0x1F</data>", 31],
    [t.boolean, "<data> TRUE </data>", true],
    [t.enum(Mood), "<data>sLEEPY</data>", 5],
    [t.enum(Mood, "Game.Mood"), '<data class="Game.Mood">1</data>', 1],
    [t.flags(Perk), "<data>fly,Swim</data>", 3],
    [t.guid, "<data>{0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f9}</data>", "0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f9"],
    [t.date, "<data>2024-02-29T01:00:00+01:00</data>", new Date("2024-02-29T00:00:00Z")],
    [t.bytes, "<data>AQ\n ID</data>", Uint8Array.of(1, 2, 3)],
    [t.array(t.int), '<data mode="replace" xmlns:x="y">\n</data>', []],
    [t.set(t.enum(Mood)), "<data><Angry /><li>Calm</li><li>5</li></data>", new Set([1, 0, 5])],
    [
      t.map(t.enum(Mood), t.int),
      "<data><li><value>2</value><key>Calm</key></li><Angry>1</Angry></data>",
      new Map([
        [0, 2],
        [1, 1],
      ]),
    ],
    [t.dict(t.int), "<data><a>1</a><li><key>b</key><value>2</value></li></data>", { a: 1, b: 2 }],
    [t.tuple(t.int, t.string), "<data><Item1>1</Item1><Item2>2</Item2></data>", [1, "2"]],
    [t.classRef(Item), "<data>Game.Weapon</data>", Weapon],
    [t.any, '<data class="System.Type">Game.Item</data>', Item],
    [t.any, '<data class="float">0.1</data>', Math.fround(0.1)],
    [t.any, '<data class="System.String[]"><li>1</li></data>', ["1"]],
    [t.any, '<data class="int[,]"><li><li>1</li></li></data>', [[1]]],
    [t.any, '<data class="System.Byte[]"><li>1</li></data>', Uint8Array.of(1)],
    [
      t.any,
      `<data class="${DICTIONARY}{string,Game.Item[]}"><a><li><name>1</name></li></a></data>`,
      new Map([["a", [item("1")]]]),
    ],
    [
      t.any,
      '<data class="System.ValueTuple&lt;long, System.Nullable&lt;bool&gt;&gt;"><li>1</li><li null="true" /></data>',
      [1n, null],
    ],
    [
      t.any,
      "<data><a>1</a><b>true</b><c>x</c><d><li>9007199254740993</li></d></data>",
      { a: 1, b: true, c: "x", d: [9007199254740993n] },
    ],
  ])("form %#", (type, data, value) => {
    for (const save of [xml(data), convert(xml(data), "json", "binary", "xml")])
      assertSameGraph(Recorder.read(save, type, { log: ({ code }) => expect(code).toBe("type-changes") }), value);
  });

  test.each<any>([
    [() => "", "<v>123</v>", "123"],
    [() => 0n, "<v>123</v>", 123n],
    [() => new Item(), "<v><name>a</name></v>", item("a")],
    [() => new Weapon(), "<v />", new Weapon()],
    [() => new Rgb("a"), "<v>#f00</v>", new Rgb("#f00")],
    [() => new Set(), "<v><li>1</li></v>", new Set([1])],
    [() => new Map(), "<v><li><key>a</key><value>1</value></li></v>", new Map([["a", 1]])],
    [() => [1], "<v />", []],
    [() => new Date(), "<v>2024-01-02</v>", new Date("2024-01-02")],
    [() => new Float32Array(), "<v><li>0.1</li></v>", Float32Array.of(0.1)],
  ])("an untyped field goes by its initial value: %#", (initial, element, value) => {
    assertSameGraph((Recorder.read(xml(`<data>${element}</data>`), boxOf(undefined, { initial })) as any).v, value);
  });

  test("the envelope may hold extras, in any order", () => {
    const text =
      '<?xml version="1.0"?><Record a="b"><data ref="x y" /><note><data /></note><refs><Ref id="x y" class="Game.Item" /></refs><recordFormatVersion> 1 </recordFormatVersion></Record>';
    const { log, codes } = logger();
    expect([Recorder.read(text, Item, { log }), codes()]).toEqual([new Item(), ["unread-field"]]);
  });

  test("keyTypeDict takes the class from an inline key, and only at the top", () => {
    class Owner {
      parts: any;
      record(recorder) {
        recorder.keyTypeDict().record(ref(this, "parts"), "parts", t.map(t.classRef(), Item));
      }
    }
    register(Owner, "Game.Owner");
    const read = (parts) => Recorder.read(xml(`<data><parts>${parts}</parts></data>`), Owner).parts;
    assertSameGraph(read("<Game.Weapon><name>a</name></Game.Weapon>"), new Map([[Weapon, item("a", 7, Weapon)]]));
    assertSameGraph(read("<li><key>Game.Weapon</key><value /></li>"), new Map([[Weapon, new Item()]]));
    expect(failure(() => read("<Game.Other />")).code).toBe("wrong-class");
  });
});

describe("damage in a field", () => {
  const INITIAL = Symbol.for("initial");
  const A = '<Ref id="a" class="Game.Item" />';
  const entry = (key, value) => `<li><key>${key}</key><value>${value}</value></li>`;
  const ints = t.map(t.string, t.int);

  test.each<any>([
    ["a reference to an unknown id", Item, '<v ref="b" />', "", "dangling-ref", "v", INITIAL],
    ["a reference to a class that does not fit", Other, '<v ref="a" />', A, "wrong-class", "v", INITIAL],
    [
      "a Ref of an unknown class",
      Item,
      '<v ref="a" />',
      '<Ref id="a" class="Game.Ghost" />',
      "unknown-class",
      "v",
      INITIAL,
    ],
    ["a Ref of a value type", t.int, '<v ref="a" />', '<Ref id="a" class="int">1</Ref>', "bad-structure", "v", INITIAL],
    ["a Ref with no class", Item, '<v ref="a" />', '<Ref id="a" />', "bad-structure", "", INITIAL],
    ["a Ref with no id", Item, "<v />", '<Ref class="Game.Item" />', "bad-structure", "", new Item()],
    [
      "a duplicate id",
      Item,
      '<v ref="a" />',
      `${A}<Ref id="a" class="Game.Weapon" />`,
      "duplicate-ref",
      "",
      new Item(),
    ],
    [
      "one Ref twice in an unshared field",
      t.array(Item),
      '<v><li ref="a" /><li ref="a" /></v>',
      A,
      "repeated-object",
      "v[1]",
      [new Item()],
    ],
    ["content in a null", Item, '<v null="true">x</v>', "", "bad-structure", "v", INITIAL],
    ["content in a reference", Item, '<v ref="b"><name /></v>', "", "bad-structure", "v", INITIAL],
    ["null with class", Item, '<v null="true" class="Game.Item" />', "", "bad-structure", "v", INITIAL],
    ["a duplicate field", Item, "<v><name>a</name><name>b</name></v>", "", "duplicate-label", "v.name", item("a")],
    ["an unknown attribute", t.int, '<v clas="int">1</v>', "", "bad-structure", "v", INITIAL],
    ["mode=append", t.array(t.int), '<v mode="append" />', "", "bad-structure", "v", INITIAL],
    ["a list item not named li", t.array(t.int), "<v><li>1</li><item>2</item></v>", "", "wrong-type", "v", INITIAL],
    ["an unknown class", Item, '<v class="Game.Ghost" />', "", "unknown-class", "v", INITIAL],
    ["a class that does not fit", Item, '<v class="Game.Other" />', "", "wrong-class", "v", INITIAL],
    ["a built-in that does not fit", t.int, '<v class="double">1.5</v>', "", "wrong-type", "v", INITIAL],
    ["a name of JavaScript's", t.any, '<v class="constructor" />', "", "unknown-class", "v", INITIAL],
    ...["lots", "", "1.0", "1e3", "2147483648"].map((text) => [
      `the int "${text}"`,
      t.int,
      `<v>${text}</v>`,
      "",
      "bad-value",
      "v",
      INITIAL,
    ]),
    ["INF", t.number, "<v>INF</v>", "", "bad-value", "v", INITIAL],
    ["a number out of range", t.number, "<v>1e999</v>", "", "bad-value", "v", INITIAL],
    ["a float out of range", t.float, "<v>1e39</v>", "", "bad-value", "v", INITIAL],
    ["the bool 1", t.boolean, "<v>1</v>", "", "bad-value", "v", INITIAL],
    ["a bad enum", t.flags(Perk), "<v>Fly|Swim</v>", "", "bad-value", "v", INITIAL],
    ["a day that does not exist", t.date, "<v>2025-02-29</v>", "", "bad-value", "v", INITIAL],
    ["bad Base64", t.bytes, "<v>A</v>", "", "bad-value", "v", INITIAL],
    ["a byte out of range", t.bytes, "<v><li>256</li></v>", "", "bad-value", "v[0]", INITIAL],
    ["a bad number in a list", t.array(t.int), "<v><li>x</li><li>2</li></v>", "", "bad-value", "v[0]", [2]],
    ["null for a number", t.int, '<v null="true" />', "", "wrong-type", "v", INITIAL],
    ["text for a list", t.array(t.int), "<v>1</v>", "", "wrong-type", "v", INITIAL],
    ["text for an object", Item, "<v>sword</v>", "", "wrong-type", "v", INITIAL],
    ["a list for an object", Item, "<v><li /></v>", "", "wrong-type", "v", INITIAL],
    ["elements for a string", t.string, "<v><b>a</b></v>", "", "wrong-type", "v", INITIAL],
    ["text among fields", Item, "<v><name>a</name>stray</v>", "", "bad-structure", "v", INITIAL],
    ["an abstract class", Abstract, "<v />", "", "cannot-construct", "v", INITIAL],
    ["an unregistered declared class", class extends Item {}, "<v />", "", "unregistered-class", "v", INITIAL],
    [
      "a duplicate key",
      ints,
      `<v>${entry("a", 1)}${entry("a", 2)}</v>`,
      "",
      "duplicate-key",
      "v.a",
      new Map([["a", 1]]),
    ],
    ["a duplicate set item", t.set(t.int), "<v><li>1</li><li>1</li></v>", "", "duplicate-key", "v[1]", new Set([1])],
    [
      "a null key",
      ints,
      '<v><li><key null="true" /><value>1</value></li></v>',
      "",
      "wrong-type",
      "v[0].key",
      new Map(),
    ],
    ["a null set item", t.set(t.string), '<v><li null="true" /></v>', "", "wrong-type", "v[0]", new Set()],
    ["an entry with no value", ints, "<v><li><key>a</key></li></v>", "", "bad-structure", "v[0]", new Map()],
    ["a tuple of the wrong length", t.tuple(t.int, t.int), "<v><li>1</li></v>", "", "wrong-type", "v", INITIAL],
  ])("%s", (_, type, element, refs, code, path, kept) => {
    const Box = boxOf(type, { initial: () => INITIAL });
    const text = xml(`<data>\n  ${element}</data>`, refs);
    const error = failure(() => Recorder.read(text, Box, { log() {} }));
    expect(error).toMatchObject({ code, path, source: "input", line: expect.any(Number), column: expect.any(Number) });
    expect(error.message).toMatch(/^input:\d+:\d+.*: \S.*[.?] [A-Z].*[.?]$/);
    if (!refs) expect(error.line).toBe(2);

    const { log, logs } = logger();
    assertSameGraph((Recorder.read(text, Box, { onError: "continue", log }) as any).v, kept);
    expect(logs).toContainEqual(expect.objectContaining({ level: "error", code, message: error.message }));
  });

  test("the line and column are those of the element, whatever the line ends", () => {
    for (const end of ["\n", "\r\n", "\r"]) {
      const text = end + xml(`<data>${end}<li />${end}  <li>${end}    <weight\n>x</weight></li></data>`);
      expect(failure(() => Recorder.read(text, t.array(Item), { sourceName: "save.xml" })).message).toBe(
        'save.xml:5:5 [1].weight: Expected a whole number, found "x". Correct the value.',
      );
    }
  });

  test("a saved subclass replaces an initial instance of another class, and a shared field may have one", () => {
    for (const shared of [false, true]) {
      const Box = boxOf(Item, { initial: () => new Item(), shared });
      expect((Recorder.read(xml('<data><v class="Game.Weapon" /></data>'), Box) as any).v).toBeInstanceOf(Weapon);
    }
  });

  test("context gives the object's line", () => {
    const contexts: unknown[] = [];
    class Probe {
      record(recorder) {
        contexts.push(recorder.context);
      }
    }
    register(Probe, "Game.Probe");
    Recorder.read(xml("<data>\n <li /></data>"), t.array(Probe));
    expect(contexts).toEqual([{ path: "[0]", source: "input", line: 2, column: 2 }]);
  });
});

describe("damage in the document", () => {
  test.each([
    ["nothing", "", "malformed"],
    ["prose", "hello", "malformed"],
    ["a tag left open", xml("<data><a></data>"), "malformed"],
    ["an undefined entity", xml("<data>&x;</data>"), "malformed"],
    ["a control character", xml("<data>&#1;</data>"), "malformed"],
    ["two roots", `${xml("<data />")}<Record />`, "malformed"],
    ["a DOCTYPE", `<!DOCTYPE a [<!ENTITY x "y">]>${xml("<data>&x;</data>")}`, "doctype"],
    ["version 0", xml("<data />").replace(">1<", ">0<"), "bad-structure"],
    ["version 3", xml("<data />").replace(">1<", ">3<"), "format-version"],
    ["no data", xml(""), "bad-structure"],
    ["data twice", xml("<data /><data />"), "bad-structure"],
    [
      "a class version that is no number",
      xml('<versions><version class="a">x</version></versions><data />'),
      "bad-structure",
    ],
  ])("%s throws, even under continue", (_, text, code) => {
    expect(failure(() => Recorder.read(text, t.any, { onError: "continue" }))).toMatchObject({
      code,
      line: 1,
      column: expect.any(Number),
    });
  });

  test("malformed XML has the path that was reached", () => {
    expect(failure(() => Recorder.read(xml("<data><a><li /><li><b></c></li></a></data>"), t.any)).path).toMatch(
      /^a\[1]/,
    );
  });

  test("a missing version is an error, after which reading can go on", () => {
    const text = "<Record><data>1</data></Record>";
    expect(failure(() => Recorder.read(text, t.int)).code).toBe("bad-structure");
    expect(Recorder.read(text, t.int, { onError: "continue", log() {} })).toBe(1);
  });

  test.each([
    ["a root not named Record", xml("<data />").replace(/Record\b/g, "Save"), "bad-structure"],
    ["an entry not named Ref", xml('<data ref="a" />', '<Object id="a" class="Game.Item" />'), "bad-structure"],
    ["an unused Ref", xml("<data />", '<Ref id="a" class="Game.Item" />'), "unused-ref"],
    ["an unused field", xml("<data><Name>a</Name></data>"), "unread-field"],
  ])("%s warns, and reads", (_, text, code) => {
    const { log, logs } = logger();
    expect(Recorder.read(text, Item, { log })).toEqual(new Item());
    expect(logs).toMatchObject([{ level: "warn", code, line: 1 }]);
  });

  test("a Ref outside refs is not seen", () => {
    expect(
      failure(() => Recorder.read(xml('<Ref id="a" class="Game.Item" /><data ref="a" />'), Item, { log() {} })).code,
    ).toBe("dangling-ref");
  });
});

describe("simple XML", () => {
  test("is the value itself, indented", () => {
    const text = "<item>\n  <name>a</name>\n  <weight>1</weight>\n</item>";
    expect(Recorder.writeSimple(item("a", 1), "item", { type: Item })).toBe(text);
    expect(Recorder.readSimple(text, "item", Item)).toEqual(item("a", 1));
    expect(Recorder.writeSimple(new Other(), "item")).toBe('<item class="Game.Other" />');
    expect(Recorder.writeSimple(null, "item")).toBe('<item null="true" />');
  });

  test("refuses a repeated object, even a shared one, and any ref", () => {
    const twice = new Item();
    expect(failure(() => Recorder.writeSimple([twice, twice], "a")).message).toMatch(
      /at \[0] and at \[1].*Recorder.write/,
    );
    expect(failure(() => Recorder.readSimple('<a><li ref="x" /></a>', "a", t.array(Item))).path).toBe("[0]");
  });

  test("never cuts a chain", () => {
    let nested: any = [];
    for (let level = 0; level < 50; level++) nested = [nested];
    expect(Recorder.writeSimple(nested, "a")).not.toContain("ref=");
  });

  test("warns of another root name", () => {
    const { log, logs } = logger();
    expect(Recorder.readSimple("<b>1</b>", "a", t.int, { log })).toBe(1);
    expect(logs[0].message).toContain("<a>");
  });

  test("keeps class versions", () => {
    class Settings {
      saved = -1;
      record(recorder) {
        if (recorder.mode === "read") this.saved = recorder.version(Settings);
      }
    }
    register(Settings, "My ?> Settings", { version: 2 });
    expect(Recorder.readSimple(Recorder.writeSimple(new Settings(), "a"), "a", Settings).saved).toBe(2);
    expect(Recorder.readSimple("<a />", "a", Settings).saved).toBe(0);
  });
});
