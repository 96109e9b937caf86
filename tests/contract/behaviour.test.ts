import fc from "fast-check";
import { Recorder, ref, register, t } from "recordable";
import { contract, readContract, writeContract } from "recordable/contract";
import { buildWorld, Entity, Faction, Mood as GameMood, World } from "../../examples/game/world";
import { CONTRACT_CASES, resolvedXml } from "../support/contract-cases";
import { KEYS, Mood, Perk, STRINGS, Suit, VALUES } from "../support/fixtures";
import { fuzz, FUZZ_TIMEOUT } from "../support/fuzz";
import { awkwardString, graph, Label, RUNS, Thing, Whole } from "../support/graphs";
import { assertSameGraph, boxOf, failure, logger, make, registered } from "../support/helpers";

const FORMATS = ["xml", "json", "xml-serializer"] as const;
const XSI = 'xmlns:i="http://www.w3.org/2001/XMLSchema-instance"';
const Z = 'xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/"';
for (const [name, members] of Object.entries({ Mood, Perk, Suit, GameMood }))
  contract(members, { name, namespace: "urn:enums" });

/** A registered class in the namespace `urn:t`, with fields as `label: [initial, type, hint]`. All are shared. */
function model(name, fields, options = {}, Base: any = class {}): any {
  const type = class extends Base {
    constructor() {
      super();
      for (const [label, [initial]] of Object.entries<any>(fields))
        this[label] = typeof initial === "function" ? initial() : initial;
    }
    record(recorder) {
      super.record?.(recorder);
      for (const [label, [, declared, hint]] of Object.entries<any>(fields)) {
        (hint?.required ? recorder.required() : recorder).shared().hint(hint).record(ref(this, label), label, declared);
      }
    }
  };
  contract(registered(type, { keepUnknown: (options as any).keepUnknown }), { name, namespace: "urn:t", ...options });
  return type;
}

const Place = model("Place", { Town: ["", t.string], Floor: [0, t.int] });
const Tower = model("Tower", { Height: [0, t.number] }, {}, Place);
const rt = (value, type, options = {}): any => readContract(writeContract(value, type, options), type, options);
const caseNamed = (wanted) => CONTRACT_CASES.find(({ name }) => name === wanted)!;

describe.each(FORMATS)("contracts in %s", (format) => {
  /** The first law: a value comes back exactly, or writing it is refused or warns. Returns whether it came back. */
  function obeys(value, type, more = {}) {
    const { log, logs } = logger();
    let text;
    try {
      text = writeContract(value, type, { format, log, ...more });
    } catch (error: any) {
      expect(["unsupported-value", "cycle"]).toContain(error.code);
      return false;
    }
    if (format === "json") JSON.parse(text);
    else resolvedXml(text);
    if (logs.length) return false;
    assertSameGraph(readContract(text, type, { format, log }), value);
    expect(logs).toEqual([]);
    return true;
  }

  test("every kind of value comes back, unless the format cannot hold it", () => {
    const lost = VALUES.filter(([, type, values]) => {
      const Box = boxOf(type);
      const results = values().flatMap((v) => [
        obeys(make(Box, { v }), Box),
        obeys([v], t.array(type)),
        obeys(v, type),
      ]);
      for (const v of values()) obeys(make(Box, { v }), t.any);
      return results.includes(false);
    });
    const always = [
      "dates",
      "optionals",
      "arrays with gaps",
      "plain objects",
      "plain objects of one li",
      "mixtures",
      "dictionaries with no prototype",
    ];
    const inXml = ["strings", "regular expressions", "enums", "flags", "nested arrays", "sets", "maps", "dictionaries"];
    const inXmlSerializer = [
      "maps by number",
      "maps by tuple",
      "tuples",
      "empty tuples",
      "dictionaries that look like entries",
    ];
    expect(lost.map(([name]) => name).sort()).toEqual(
      [...always, ...(format === "json" ? [] : inXml), ...(format === "xml-serializer" ? inXmlSerializer : [])].sort(),
    );
  });

  test("values with no type come back, or are refused or warned of", () => {
    for (const [, , values] of VALUES) {
      for (const [index, v] of values().entries()) {
        const Same = boxOf(undefined, { initial: () => values()[index] });
        for (const Box of [boxOf(), Same]) obeys(make(Box, { v }), Box);
      }
    }
    const Plain = model("Plain", {
      a: [""],
      b: [0],
      c: [false],
      d: [0n],
      e: [() => new Place()],
      f: [() => []],
      g: [null],
      h: [() => new Date(0)],
    });
    expect(
      obeys(
        make(Plain, {
          a: "007",
          b: 1.5,
          c: true,
          d: 5n,
          e: make(Tower, { Height: 1 }),
          f: ["1", 1],
          g: "2",
          h: new Date(5),
        }),
        Plain,
      ),
    ).toBe(true);
  });

  test("random graphs obey the first law", () => {
    fc.assert(
      fc.property(graph, (thing) => void obeys(thing, Thing, format === "xml" ? { preserveReferences: true } : {})),
      RUNS,
    );
  });

  test("awkward strings come back exactly; XML refuses only what it cannot hold", () => {
    const Texts = model("Texts", {
      a: ["", t.string, { as: "attribute" }],
      c: ["", t.string, { as: "cdata" }],
      e: ["", t.string],
      n: [() => new Note(), undefined],
    });
    const check = (text) => {
      // eslint-disable-next-line no-control-regex
      const fits = format === "json" || !/[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\p{Cs}]/u.test(text);
      expect(obeys(make(Texts, { a: text, c: text, e: text, n: make(Note, { text }) }), Texts, { pretty: true })).toBe(
        fits,
      );
    };
    const Note = model("Note", { text: ["", t.string, { as: "text" }] });
    [...STRINGS, "&foo;", "]]]]>>", "a\r\n\tb"].forEach(check);
    fc.assert(fc.property(awkwardString, check), RUNS);
  });

  test("awkward labels stay text", () => {
    for (const key of KEYS) {
      const Odd = registered(
        class {
          v = 0;
          record = (recorder) => (this.v = recorder.exchange(this.v, key, t.int));
        },
      );
      expect(rt(make(Odd, { v: 1 }), Odd, { format }).v).toBe(1);
    }
  });

  test("subclasses, text classes, recordAsThis, private fields, create and afterRead work as in saves", () => {
    class Deck {
      constructor(readonly cards: string[]) {}
      record(recorder) {
        recorder.recordAsThis(ref(this, "cards"), t.array(t.string));
      }
    }
    registered(Deck, { create: () => new Deck([]) });
    const Holder = model("Holder", { places: [null, t.array(Place)], label: [null, Label], deck: [null, Deck] });
    expect(
      obeys(make(Holder, { places: [new Place(), new Tower()], label: new Label("a"), deck: new Deck(["b"]) }), Holder),
    ).toBe(true);
    const world = buildWorld(1);
    world.entities[0].target = world.entities[0].faction = null;
    world.factions = [];
    const copy = rt(world, World, { format });
    expect([Recorder.diff(world, copy), copy.byName.size]).toEqual([[], 1]);
  });

  test("a repeated object is written twice with a warning, and a cycle names isReference", () => {
    const Pair = model("Pair", { a: [null, t.any], b: [null, t.any] });
    const a = new Place();
    const { log, logs } = logger();
    const copy = rt(make(Pair, { a, b: a }), Pair, { format, log });
    expect([copy.a, copy.a === copy.b]).toEqual([copy.b, false]);
    expect(logs).toMatchObject([{ level: "warn", code: "repeated-object", path: "b" }]);
    const loop = new Pair();
    loop.b = [loop];
    expect(failure(() => writeContract(loop, Pair, { format }))).toMatchObject({
      code: "cycle",
      path: "b[0]",
      message: expect.stringContaining("isReference"),
    });
  });

  test("copies that multiply are stopped", () => {
    let doubling: any = [];
    for (let level = 0; level < 40; level++) doubling = [doubling, doubling];
    expect(failure(() => writeContract(doubling, t.any, { format, log() {}, limits: { maxItems: 10_000 } })).code).toBe(
      "max-items",
    );
    const { log, logs } = logger();
    expect(failure(() => writeContract(doubling, t.any, { format, log })).code).toBe("repeated-object");
    expect(logs.length).toBeLessThanOrEqual(40);
  });

  test("a member that emitDefault left out reads as the default, whatever its initial value", () => {
    const hint = { emitDefault: false };
    const Sparse = model("Sparse", {
      n: [7, t.int, hint],
      u: [7, undefined, hint],
      on: [true, t.boolean, hint],
      s: ["a", t.nullable(t.string), hint],
    });
    const value = make(Sparse, { n: 0, u: 0, on: false, s: null });
    expect(writeContract(value, Sparse, { format })).toMatch(/^{}$|<Sparse [^>]*\/>$/);
    expect(obeys(value, Sparse)).toBe(true);
    const Strict = model("Strict", { n: [0, t.int, { ...hint, required: true }] });
    expect(failure(() => writeContract(new Strict(), Strict, { format }))).toMatchObject({
      code: "missing-field",
      path: "n",
    });
  });

  test("a missing required member is an error, and another keeps its initial value", () => {
    const Old = model("Ticket", {});
    const text = writeContract(new Old(), Old, { format });
    expect(readContract(text, model("Ticket", { n: [7, t.int] }), { format })).toEqual({ n: 7 });
    expect(
      failure(() => readContract(text, model("Ticket", { n: [7, t.int, { required: true }] }), { format })),
    ).toMatchObject({ code: "missing-field", path: "n", line: 1 });
  });

  test("unknown members warn, or with keepUnknown are written back in place", () => {
    const fields = {
      a: [1, t.int, { as: "attribute" }],
      b: [() => [new Tower(), null], t.array(t.nullable(Place))],
      c: ["", t.string],
      d: [() => new Place(), Place],
    };
    const Newer = model("Doc", fields);
    const text = writeContract(new Newer(), Newer, { format });
    const { log, logs } = logger();
    readContract(text, model("Doc", { c: fields.c }), { format, log });
    expect(logs.map(({ path }) => path)).toEqual(["a", "b", "d"]);
    const Keeper = model("Doc", { c: fields.c }, { keepUnknown: true });
    const kept = Recorder.clone(readContract(text, Keeper, { format }));
    expect(writeContract(kept, Keeper, { format })).toBe(text);
    for (const other of FORMATS) expect(rt(kept, Keeper, { format: other })).toEqual({ c: "" });
  });

  test("data is taken as the current version, and a field that only some instances record is read", () => {
    class Moody {
      sad = false;
      why = "";
      version = -1;
      record(recorder) {
        this.sad = recorder.exchange(this.sad, "sad");
        if (this.sad) this.why = recorder.exchange(this.why, "why");
        if (recorder.mode === "read") this.version = recorder.version(Moody);
      }
    }
    registered(Moody, { version: 3 });
    expect(rt(make(Moody, { sad: true, why: "007" }), Moody, { format })).toEqual({
      sad: true,
      why: "007",
      version: 3,
    });
  });

  test("a record with branches reads by the types that it gives, not by those of a blank instance", () => {
    class Branching {
      on = false;
      n = 7;
      v: any = 0;
      list: any = null;
      record(recorder) {
        this.on = recorder.exchange(this.on, "on");
        this.v = recorder.exchange(this.v, "v", this.on ? t.number : t.float);
        if (!this.on) return;
        this.n = recorder.hint({ emitDefault: false }).exchange(this.n, "n", t.int);
        this.list = recorder.exchange(this.list, "list", t.array(t.date));
      }
    }
    expect(
      obeys(make(registered(Branching), { on: true, n: 0, v: 0.123456789012, list: [new Date(0)] }), Branching),
    ).toBe(true);
  });

  test("classes and members that a reader could not tell apart are refused", () => {
    const Base = model(`Base in ${format}`, {});
    const [Twin] = [0, 1].map(() => model("Twin", {}, {}, Base));
    expect(failure(() => writeContract([new Twin()], t.array(Base), { format }))).toMatchObject({
      code: "wrong-class",
      path: "[0]",
    });
    const Clash = model("Clash", { "a b": [0], a_x0020_b: [0] });
    if (format === "json") expect(obeys(new Clash(), Clash)).toBe(true);
    else expect(failure(() => writeContract(new Clash(), Clash, { format })).code).toBe("duplicate-label");
    expect(obeys(3, t.flags({ A: 1, "B C": 2 }, "Spaced"))).toBe(format === "json");
  });

  test("a type that is unknown or does not fit is refused, and never built", () => {
    const built = jest.fn();
    model("Bomb", { a: [built] });
    const text = writeContract([new Tower()], t.array(Place), { format });
    const errorFor = (name) => failure(() => readContract(text.replace("Tower", name), t.array(Place), { format }));
    expect(errorFor("Towr")).toMatchObject({
      code: "unknown-class",
      path: "[0]",
      line: 1,
      message: expect.stringContaining('Did you mean "Tower"'),
    });
    expect(errorFor("Bomb")).toMatchObject({ code: "wrong-class", path: "[0]" });
    expect(built).not.toHaveBeenCalled();
  });

  describe("input", () => {
    const value = make(Place, { Town: "Zoé €", Floor: 15 });
    const text = writeContract(value, Place, { format, pretty: true }).replace(/^<\?.*\n/, "");
    const read = (input, more = {}) => readContract(input, Place, { format, ...more });

    test("reads the same in other encodings and layouts", () => {
      const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
      const variants = [
        `\ufeff\n${text.replaceAll("\n", "\r\n")}`,
        Buffer.from(text),
        utf16,
        Buffer.from(utf16).swap16(),
        text.replace("15", " 15 "),
      ];
      if (format !== "json")
        variants.push(
          Buffer.from(
            `\n<?xml version="1.0" encoding="windows-1252"?>${text.replace("€", "<![CDATA[\x80]]><!-- -->")}`,
            "latin1",
          ),
        );
      for (const variant of variants) assertSameGraph(read(variant), value);
      expect(failure(() => read(Buffer.from(text, "latin1"))).code).toBe("encoding");
    });

    test("gives the errors that saves give", () => {
      expect(failure(() => read(text.replace("15", "1.5"), { sourceName: "reply" }))).toMatchObject({
        code: "bad-value",
        path: "Floor",
        source: "reply",
        line: format === "xml-serializer" ? 3 : 2,
      });
      expect(read(text.replace("15", "1.5"), { onError: "continue", log() {} })).toEqual({ Town: "Zoé €", Floor: 0 });
      expect(failure(() => read(text.replace(/\n.*Floor.*/, "$&$&"))).code).toBe("duplicate-label");
      for (let length = 0; length < text.length; length++)
        expect(failure(() => read(text.slice(0, length))).code).toBe("malformed");
      if (format !== "json") expect(failure(() => read(`<!DOCTYPE a>${text}`)).code).toBe("doctype");
    });

    test("is bounded on both sides of each limit, reading and writing", () => {
      const type = t.array(t.array(Place));
      const full = writeContract([[value]], type, { format });
      for (const [name, enough, code] of [
        ["maxItems", 5, "max-items"],
        ["maxDepth", 3, "max-depth"],
        ["maxBytes", Buffer.byteLength(full), "max-bytes"],
      ] as const) {
        for (const call of [
          (limits) => writeContract([[value]], type, { format, limits }),
          (limits) => readContract(full, type, { format, limits }),
        ]) {
          call({ [name]: enough });
          expect(failure(() => call({ [name]: enough - 1 })).code).toBe(code);
        }
      }
      expect(failure(() => read((format === "json" ? "[" : "<a>").repeat(1e6))).code).toBe("max-depth");
    });
  });

  test(
    "mutated input gives a value or a RecorderError",
    () => {
      const cases = CONTRACT_CASES.filter(({ documents }) => documents.some((document) => document.format === format));
      const words = [
        "__type",
        "__proto__",
        "Key",
        "Value",
        "null",
        "[]",
        "{}",
        "INF",
        "i1",
        "2",
        ' i:nil="true"',
        ' z:Ref="1"',
        ' z:Id="1"',
        ' i:type="Place"',
        "a:int",
        "ArrayOfint",
        "-1",
      ];
      const samples = cases.map(({ documents }) => documents.find((document) => document.format === format)!.text);
      const outcomes = fuzz(samples, words, (input, run, sample) => {
        const { type, options } = cases[sample];
        const value = readContract(input, type, {
          ...options,
          format,
          onError: run % 2 ? "continue" : "throw",
          log() {},
        });
        if (value !== undefined)
          writeContract(value, type, { registry: options.registry, format: FORMATS[run % 3], log() {} });
      });
      expect(outcomes).toContain("read");
    },
    FUZZ_TIMEOUT,
  );
});

describe("DataContractSerializer XML", () => {
  const place = (inner, attributes = "") => `<Place xmlns="urn:t" ${XSI} ${Z}${attributes}>${inner}</Place>`;

  test("names default to .NET's, and members go by base, order and name", () => {
    class Base {
      record(recorder) {
        recorder.exchange(0, "z");
      }
    }
    class Derived extends Base {
      override record(recorder) {
        for (const [label, order] of [
          ["c", 2],
          ["d", 0],
          ["b", 2],
          ["e", undefined],
        ])
          recorder.hint({ order }).exchange(0, label);
        super.record(recorder);
      }
    }
    register(Base, "Lib.Core.Base");
    register(Derived, "App.Derived");
    const { name, children } = resolvedXml(writeContract(new Derived(), Derived));
    expect(
      [name, ...children.map((child) => child.name)].map((full) =>
        full.replace("http://schemas.datacontract.org/2004/07/", ""),
      ),
    ).toEqual(["{App}Derived", "{Lib.Core}z", "{App}e", "{App}d", "{App}b", "{App}c"]);
    expect(writeContract(5, t.int)).toBe(
      '<z:int xmlns:z="http://schemas.microsoft.com/2003/10/Serialization/">5</z:int>',
    );
  });

  test("a dictionary's name has .NET's hash", () => {
    const Geo = model("Place", {}, { namespace: "http://example.org/geo" });
    expect(writeContract(new Map(), t.map(t.string, Geo))).toContain("KeyValueOfstringPlace7j7Y46DE");
    expect(writeContract(new Map(), t.map(t.string, t.array(t.int)))).toContain("KeyValueOfstringArrayOfintty7Ep6D1");
  });

  test("flags go by whole value, then in declaration order; an enum needs names", () => {
    const texts = [0, 6, 7].map((flags) => resolvedXml(writeContract(flags, t.flags(Perk))).text);
    expect(texts).toEqual(["None", "Amphibious", "Fly Swim Dig"]);
    expect(failure(() => writeContract([0], t.array(t.enum({ A: 0 })))).message).toContain("t.enum(Mood");
  });

  test("members are read in any order, in every spelling that .NET reads", () => {
    expect(readContract(place("<Town>a&#x1;&#x0;</Town><Floor> +007 </Floor>"), Place)).toEqual({
      Town: "a\x01\0",
      Floor: 7,
    });
    const root = (name, text) => `<z:${name} ${Z}>${text}</z:${name}>`;
    expect([
      readContract(root("boolean", "1"), t.boolean),
      readContract(root("dateTime", "2021-03-04T07:06:07.1234567+02:00"), t.date),
    ]).toEqual([true, new Date("2021-03-04T05:06:07.123Z")]);
  });

  test("every skipped member, item and attribute warns, naming the expected namespace", () => {
    const { log, logs } = logger();
    expect(
      readContract(place('<Town xmlns="urn:x">a</Town><Floor>1</Floor><Other xmlns="" />', ' a="b"'), Place, { log }),
    ).toEqual({ Town: "", Floor: 1 });
    expect(logs).toMatchObject([
      { path: "" },
      { path: "Town", message: expect.stringContaining('Expected <Town> in the namespace "urn:t"') },
      { path: "Other" },
    ]);
    const type = t.map(t.string, Place);
    const text = writeContract(new Map([["a", new Place()]]), type).replace(
      /(?<=<\/?)KeyValueOfstringPlace\w+/g,
      "KeyValueOfstringPlace",
    );
    expect(readContract(text, type, { log }).size).toBe(0);
    expect(logs[3]).toMatchObject({
      level: "warn",
      code: "skipped-member",
      message: expect.stringContaining("Serialization/Arrays"),
    });
  });

  test("a wrong root names the right one", () => {
    expect(failure(() => readContract('<Place xmlns="urn:x" />', Place)).message).toContain(
      '<Place> in the namespace "urn:t"',
    );
  });

  test("the whole game world survives with either scheme of references", () => {
    const world = buildWorld(20);
    assertSameGraph(rt(world, World, { preserveReferences: true }), world);
    for (const type of [Entity, Faction]) contract(type, { isReference: true });
    assertSameGraph(rt(world, World), world);
    for (const type of [Entity, Faction]) contract(type, {});
    expect(failure(() => writeContract(world, World, { format: "json", preserveReferences: true })).code).toBe(
      "misuse",
    );
  });

  test.each(["__proto__", "constructor", 'urn:a?b&amp;c="d"'])("the namespace %s stays text", (namespace) => {
    const Odd = model("Odd", { x: [0] }, { namespace }, Place);
    assertSameGraph(rt(new Odd(), Place), new Odd());
  });

  test("a subclass in no namespace can be named", () => {
    const Bare = model("Bare", { x: [0] }, { namespace: "" }, Place);
    assertSameGraph(rt(new Bare(), Place), new Bare());
  });

  test("references may point forward, into a skipped member, or at a string", () => {
    const Two = model("Two", { a: [null, t.array(Place)], b: [null, t.array(Place)] });
    const text = `<Two xmlns="urn:t" ${XSI} ${Z}><a z:Ref="1" /><gone z:Id="1"><Place><Town z:Id="2">x</Town></Place><Place><Town z:Ref="2" i:nil="true" /></Place></gone><b z:Ref="1" /></Two>`;
    const two: any = readContract(text, Two, { log() {} });
    expect([two.a === two.b, two.a]).toEqual([
      true,
      [
        { Town: "x", Floor: 0 },
        { Town: "x", Floor: 0 },
      ],
    ]);
    expect(failure(() => readContract(text.replace('z:Id="1"', ""), Two)).code).toBe("dangling-ref");
    expect(failure(() => readContract(text.replace('z:Id="2"', 'z:Id="1"'), Two)).code).toBe("duplicate-ref");
  });

  test("extension data keeps its references to and from known objects", () => {
    const { type, value, options, documents } = caseNamed("preserve-references");
    const older = new (options.registry.constructor as any)();
    const Node = model("Node", { Name: [null, t.string] }, { namespace: "http://example.org/core" });
    const Graph = model("Graph", { Start: [null, Node] }, { namespace: "http://example.org/core" });
    for (const [name, known] of Object.entries({ Node, Graph })) older.register(known, name, { keepUnknown: true });
    const loaded = Recorder.clone(readContract(documents[0].text, Graph, { registry: older }), { registry: older });
    assertSameGraph(
      readContract(writeContract(loaded, Graph, { registry: older, preserveReferences: true }), type, options),
      value,
    );
  });

  test("a claimed size is checked", () => {
    const list = (size) => `<ArrayOfPlace xmlns="urn:t" ${Z} z:Size="${size}"><Place /></ArrayOfPlace>`;
    expect([2, 1e9].map((size) => failure(() => readContract(list(size), t.array(Place))).code)).toEqual([
      "bad-structure",
      "max-items",
    ]);
  });

  test("a stand-in whose value would be mistaken for it is refused", () => {
    expect(failure(() => writeContract(make(Whole, { v: null }), Whole)).code).toBe("unsupported-value");
  });
});

describe("DataContractJsonSerializer JSON", () => {
  test.each<any>([
    [Place, '{"Height":1,"__type":"Tower:urn:t"}', make(Tower, { Height: 1 })],
    [t.date, '"/Date(-5+0200)/"', new Date(-5)],
    [t.long, '"9007199254740993"', 9007199254740993n],
    [t.decimal, "12345678901234567890.1230", "12345678901234567890.1230"],
    [t.array(t.number), '[INF,"-INF",NaN,1E+15,7]', [Infinity, -Infinity, NaN, 1e15, 7]],
    [t.map(t.int, t.int), '{"2":1}', new Map([[2, 1]])],
    [t.enum(Suit), "1", "s"],
    [t.any, '{"a":[1,2]}', { a: [1, 2] }],
  ])("reads form %#", (type, text, value) => assertSameGraph(readContract(text, type, { log() {} }), value));

  test("bytes are one item, and must be bytes", () => {
    expect(readContract(`[${"1,".repeat(99)}1]`, t.bytes, { limits: { maxItems: 1 } })).toHaveLength(100);
    for (const text of ["[256]", '"AQ=="', "[1.0]"])
      expect(failure(() => readContract(text, t.bytes)).code).toBe("wrong-type");
  });
});

describe("XmlSerializer XML", () => {
  const format = "xml-serializer";

  test("a class with no namespace of its own has none, and its members keep their order", () => {
    const Plain = class {
      record(recorder) {
        for (const label of ["b", "a"]) recorder.exchange([[1]], label, t.array(t.array(t.int)));
      }
    };
    register(Plain, "Some.Plain");
    const list = "<ArrayOfInt><int>1</int></ArrayOfInt>";
    expect(writeContract(new Plain(), Plain, { format })).toBe(
      `<?xml version="1.0" encoding="utf-8"?><Plain><b>${list}</b><a>${list}</a></Plain>`,
    );
  });

  test("unwrapped items repeat in their owner, and may be mixed with other members", () => {
    const Shelf = model("Shelf", {
      tags: [() => ["x"], t.array(t.string), { wrapped: false, item: "tag" }],
      n: [0, t.int],
    });
    expect(readContract('<Shelf xmlns="urn:t"><tag>a</tag><n>1</n><tag>b</tag></Shelf>', Shelf, { format })).toEqual({
      tags: ["a", "b"],
      n: 1,
    });
    expect(rt(make(Shelf, { tags: [] }), Shelf, { format }).tags).toEqual([]);
  });

  test("choices name a class or its base, also in a wrapped list, and refuse the rest", () => {
    const Trip = model("Trip", { stops: [null, t.array(t.any), { choices: new Map([["at", Place]]) }] });
    const trip = make(Trip, { stops: [new Place(), new Tower()] });
    expect(writeContract(trip, Trip, { format })).toMatch(/<stops><at>.*<at xsi:type="Tower">/);
    assertSameGraph(rt(trip, Trip, { format }), trip);
    expect(failure(() => writeContract(make(Trip, { stops: [1] }), Trip, { format }))).toMatchObject({
      code: "wrong-class",
      path: "stops[0]",
    });
  });

  test("empty text is a value, also beside an element in indented output", () => {
    for (const [initial, type, empty] of [
      ["a", t.string, ""],
      [1, t.flags({ A: 1 }, "Bits"), 0],
      [Uint8Array.of(1), t.bytes, new Uint8Array()],
    ]) {
      const Note = model("Note", { text: [initial, type, { as: "text" }], n: [0, t.int] });
      expect(rt(make(Note, { text: empty }), Note, { format, pretty: true }).text).toEqual(empty);
    }
  });

  test("what a layout cannot hold is refused or warned of", () => {
    const Odd = model("Odd", { a: ["x", t.any, { as: "attribute" }] });
    expect(failure(() => writeContract(make(Odd, { a: new Place() }), Odd, { format })).path).toBe("a");
    const { log, logs } = logger();
    writeContract(make(Odd, { a: null }), Odd, { format, log });
    expect(logs).toMatchObject([{ level: "warn", path: "a" }]);
  });
});
