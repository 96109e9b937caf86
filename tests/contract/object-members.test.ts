import { Recorder, ref, Registry, t } from "recordable";
import { contract, importSchemas, readContract, writeContract } from "recordable/contract";
import { failure, logger, make } from "../support/helpers";
import { complex, element, loadGenerated, root, schema, sequence, XS, Z } from "./generated";
import { eventsOf } from "./xml";

const OPTIONAL = 'minOccurs="0"';
const MANY = 'minOccurs="0" maxOccurs="unbounded"';
const derived = (how, base, content = "") =>
  `<xs:complexContent><xs:${how} base="tns:${base}">${content}</xs:${how}></xs:complexContent>`;
const inPlace = (name, content, more = "") =>
  `<xs:element name="${name}" ${more}><xs:complexType>${content}</xs:complexType></xs:element>`;
const listOf = (name, item) => complex(name, sequence(element(item, `xs:${item}`, MANY)));

/** Imports schemas, and gives what writes their `R` with some members set. */
function service(...xsds) {
  const { registry, classes } = loadGenerated(importSchemas(xsds));
  const { log, logs } = logger();
  const write = (values, format?) => writeContract(make(classes.R, values), classes.R, { registry, log, format });
  return { ...classes, registry, logs, write };
}

describe("a type that its schema defines in place", () => {
  const extra = sequence(element("note", "xs:string", OPTIONAL), element("tag", "xs:string", MANY));
  const xsd = schema(
    complex("Money", sequence(element("cents", "xs:int"))) +
      complex("Coins", derived("extension", "Money")) +
      inPlace("Tip", derived("extension", "Coins")) +
      root(
        sequence(
          inPlace("total", derived("extension", "Money", extra), OPTIONAL),
          element("pay", "tns:Money", OPTIONAL),
          element("any", "xs:anyType", OPTIONAL),
        ),
      ),
  );

  test("is sent with no type in its own member", () => {
    const { RTotal, write, logs } = service(xsd);
    expect([write({ total: make(RTotal, { note: "a" }) }), logs]).toEqual([
      '<R xmlns="urn:s"><total><cents>0</cents><note>a</note></total></R>',
      [],
    ]);
  });

  test("is sent elsewhere as its nearest named base, with a warning", () => {
    const { RTotal, Tip, write, logs } = service(xsd);
    expect(write({ pay: new RTotal() })).toBe('<R xmlns="urn:s"><pay><cents>0</cents></pay></R>');
    expect(write({ pay: new Tip(), any: new RTotal() }).match(/(?<=type=")\w+/g)).toEqual(["Coins", "Money"]);
    expect(write({ pay: new Tip() }, "json")).toBe('{"pay":{"__type":"Coins:urn:s","cents":0}}');
    expect(logs.map(({ path }) => path)).toEqual(["pay", "pay", "any", "pay"]);
  });

  test("is refused there if its base is abstract", () => {
    const shapes = complex("Shape", "", 'abstract="true"') + inPlace("Blob", derived("extension", "Shape"));
    const { Blob, write } = service(schema(shapes + root(sequence(element("shape", "tns:Shape", OPTIONAL)))));
    expect(failure(() => write({ shape: new Blob() }))).toMatchObject({ code: "wrong-class", path: "shape" });
  });

  test("is refused there if that would lose a value, or it has no base", () => {
    const { R, RTotal, write } = service(xsd);
    for (const [path, value, part] of [
      ["pay", make(RTotal, { note: "a" }), 'Money has no "note"'],
      ["pay", make(RTotal, { tag: ["a"] }), 'Money has no "tag"'],
      ["any", new R(), "R has no name in its schema"],
    ])
      expect(failure(() => write({ [path]: value }))).toMatchObject({
        code: "wrong-class",
        path,
        message: expect.stringContaining(part),
      });
  });
});

describe("a class that the schemas do not define", () => {
  const members = sequence(element("pay", "tns:Money", OPTIONAL), element("any", "xs:anyType", OPTIONAL));
  const xsd = schema(complex("Money", sequence(element("cents", "xs:int"))) + root(members));
  const extend = ({ Money, registry }) => {
    class Coins extends Money {
      year = undefined;
      record(recorder) {
        super.record(recorder);
        recorder.record(ref(this, "year"), "year", t.optional(t.int));
      }
    }
    registry.register(Coins, "Coins");
    return Coins;
  };

  test("is sent as its generated base with a warning, or refused if that loses a value", () => {
    const shop = service(xsd);
    const Coins = extend(shop);
    expect(shop.write({ pay: new Coins(), any: new Coins() }).match(/(?<=type=")\w+/g)).toEqual(["Money"]);
    expect(shop.logs.map(({ path }) => path)).toEqual(["pay", "any"]);
    expect(failure(() => shop.write({ pay: make(Coins, { year: 1 }) }))).toMatchObject({
      code: "wrong-class",
      path: "pay",
      message: expect.stringContaining("contract()"),
    });
  });

  test("is refused if it has no such base", () => {
    const { write } = service(xsd);
    for (const any of [new URL("https://example.com/"), new Error("lost")])
      expect(failure(() => write({ any }))).toMatchObject({ code: "wrong-class", path: "any" });
  });

  test.each(["xml", "xml-serializer"] as const)("comes back outside a generated module, in %s", (format) => {
    const values = [new URL("https://example.com/"), new TypeError("lost")];
    const back: any = readContract(writeContract(values, t.array(t.any), { format }), t.array(t.any), { format });
    expect(back.map((value) => [value.constructor, String(value)])).toEqual([
      [URL, "https://example.com/"],
      [TypeError, "TypeError: lost"],
    ]);
  });

  test("is sent once contract() has named it", () => {
    const shop = service(xsd);
    const Coins = extend(shop);
    contract(Coins, { namespace: "urn:s" });
    expect([shop.write({ pay: make(Coins, { year: 1 }) }), shop.logs]).toEqual([
      expect.stringContaining('"Coins"'),
      [],
    ]);
  });

  test("is still unnamed after a contract() that gives no name", () => {
    const shop = service(xsd);
    const Coins = extend(shop);
    contract(Coins, { layout: "xml-serializer" });
    expect(failure(() => shop.write({ pay: make(Coins, { year: 1 }) })).code).toBe("wrong-class");
  });

  test("is sent as the anonymous type that its place declares, if it adds nothing", () => {
    const { R, registry } = service(xsd);
    class Request extends R {}
    registry.register(Request, "Request");
    expect(writeContract(new Request(), R, { registry, log() {} })).toBe('<R xmlns="urn:s"/>');
  });

  test("is one of another generated module, unless both have it or it extends the declared class", () => {
    const shop = service(xsd);
    const other = (...[source, options]: any[]) =>
      loadGenerated(importSchemas(source, options), { "./shop": shop }, shop.registry).classes;
    const coins = schema(
      complex("Money", sequence(element("cents", "xs:int"))) + complex("Coins", derived("extension", "Money")),
    );
    const { Note } = other(schema(complex("Note", ""), "urn:n"));
    expect(failure(() => shop.write({ any: new Note() })).message).toContain("import its schema together");
    expect(shop.write({ any: new (other(xsd).Money)() })).toContain('"Money"');
    expect(shop.write({ pay: new (other(coins, { reuse: { Money: "./shop" } }).Coins)() })).toContain('"Coins"');
    expect(shop.logs).toEqual([]);
  });

  describe("in or under a reused class", () => {
    const GEO = "http://schemas.datacontract.org/2004/07/Geo";
    class Place {
      tag: unknown = null;
      record(recorder) {
        recorder.record(ref(this, "tag"), "tag", t.any);
      }
    }
    class Town extends Place {}
    class Camp extends Place {}
    const geo = schema(
      complex("Place", sequence(element("tag", "xs:anyType"))) + complex("Town", derived("extension", "Place")),
      GEO,
    );
    const trip = schema(root(sequence(element("to", "geo:Place", `xmlns:geo="${GEO}"`))));
    const source = importSchemas([trip, geo], { reuse: { Place: "./geo", Town: "./geo" } });
    const { registry, classes } = loadGenerated(source, { "./geo": { Place, Town } });
    for (const type of [Place, Town, Camp]) registry.register(type, `Geo.${type.name}`);
    const write = (to, log?) => writeContract(make(classes.R, { to }), classes.R, { registry, log });

    test("is told from one that is reused too", () => {
      const { log, logs } = logger();
      expect([write(new Town(), log), logs.length]).toEqual([expect.stringContaining(':Town"'), 0]);
      expect([write(new Camp(), log), logs.length]).toEqual([expect.not.stringContaining("Camp"), 1]);
    });

    test("is refused, as a collection is", () => {
      for (const tag of [[1], new Error("lost")])
        expect(failure(() => write(make(Place, { tag })))).toMatchObject({ code: "wrong-class", path: "to.tag" });
    });
  });
});

describe("an imported object member", () => {
  const members = sequence(element("v", "xs:anyType", OPTIONAL), element("list", "tns:Things", OPTIONAL));
  const xsd = schema(root(members) + listOf("Things", "anyType") + element("Loose", "xs:anyType"));
  const GUID = "11111111-2222-3333-4444-555555555555";
  const typed = (name) =>
    `<${name} xmlns="urn:s" xmlns:i="${XS}-instance" xmlns:z="${Z}" i:type="z:guid">${GUID}</${name}>`;
  const raw = () => readContract(typed("Other"), t.raw);

  describe("holds a collection only under a name that the schemas define", () => {
    const one = schema(root(sequence(element("v", "xs:anyType"))) + element("Loose", "xs:anyType"));
    const arrays = (...types) => schema(types.join(""), `${Z}Arrays`);
    const usual = (...items) => items.map((item) => listOf(`ArrayOf${item}`, item)).join("");
    const COUNTS = complex(
      "ArrayOfKeyValueOfstringint",
      `<xs:annotation><xs:appinfo><IsDictionary xmlns="${Z}">true</IsDictionary></xs:appinfo></xs:annotation>` +
        sequence(
          inPlace("KeyValueOfstringint", sequence(element("Key", "xs:string"), element("Value", "xs:int")), MANY),
        ),
    );
    const COLLECTIONS = [[], [1], ["a"], [[1]], new Set([1]), new Map([[1, 2]]), { a: 1 }, Int32Array.of(1)];
    const typesIn = (xml) => xml.match(/(?<=type="(?:\w+:)?)\w+(?=")/g);

    test.each(["xml", "xml-serializer"] as const)("and refuses any other in %s, also as a root", (format) => {
      const { write, Loose, registry } = service(one);
      for (const v of COLLECTIONS) {
        expect(failure(() => write({ v }, format))).toMatchObject({
          code: "wrong-class",
          path: "v",
          message: expect.stringMatching(/define no collection.*t\.raw/),
        });
        expect(failure(() => writeContract(v, Loose, { registry, format })).code).toBe("wrong-class");
      }
    });

    test("and refuses one among the items of another", () => {
      expect(failure(() => service(xsd).write({ list: [1, new Map()] })).path).toBe("list[1]");
    });

    test("but needs no name in JSON", () => {
      expect(service(one).write({ v: [1] }, "json")).toBe('{"v":[1]}');
    });

    test.each([
      ["the usual one comes first", usual("int", "anyType"), [1], ["ArrayOfanyType", "int"]],
      ["that of a typed array", usual("anyType", "int"), Int32Array.of(1), ["ArrayOfint"]],
      ["that of its items", usual("double", "string", "int"), [1, 2], ["ArrayOfint"]],
      ["one with wider items", usual("int", "double"), [1, 2.5], ["ArrayOfdouble"]],
      ["the only one, if it is empty", usual("string"), [], ["ArrayOfstring"]],
      ["one with a name of its own", listOf("Names", "string") + usual("int"), ["a"], ["Names"]],
      ["a dictionary", COUNTS, new Map([["a", 1]]), ["ArrayOfKeyValueOfstringint"]],
      [
        "a list of lists",
        usual("int") + complex("Rows", sequence(element("row", "tns:ArrayOfint", MANY))),
        [[1], []],
        ["Rows"],
      ],
    ])("%s", (_, types, v, expected) => {
      const { R, write, logs, registry } = service(one, arrays(types));
      const xml = write({ v });
      const back: any = readContract(xml, R, { registry, log: (entry) => logs.push(entry) });
      expect([typesIn(xml), [...back.v]]).toEqual([expected, [...v]]);
      expect(logs.map(({ code }) => code)).toEqual(v instanceof Int32Array ? ["wrong-type", "type-changes"] : []);
    });

    test("a list of a class", () => {
      const places = complex("Place", "") + complex("ArrayOfPlace", sequence(element("Place", "tns:Place", MANY)));
      const { Place, write } = service(one, schema(places, "urn:geo"));
      expect(typesIn(write({ v: [new Place()] }))).toEqual(["ArrayOfPlace"]);
    });

    test("and refuses an item that would name its own", () => {
      const rows = listOf("Ints", "int") + complex("Rows", sequence(element("row", "tns:Ints", MANY)));
      const { write } = service(one, arrays(rows));
      for (const item of [new Set([1]), Int32Array.of(1)])
        expect(failure(() => write({ v: [item] })).code).toBe("wrong-class");
    });

    test("a list that leads back to its owner", () => {
      const ids = '<xs:attribute ref="z:Id" /><xs:attribute ref="z:Ref" />';
      const nodes =
        complex("Node", sequence(element("v", "xs:anyType")) + ids) +
        complex("Nodes", sequence(element("Node", "tns:Node", MANY)));
      const { Node, registry } = service(schema(nodes));
      const { log, logs } = logger();
      const node = new Node();
      node.v = [node];
      const back: any = readContract(writeContract(node, Node, { registry }), Node, { registry, log });
      expect([back.v[0] === back, logs]).toEqual([true, []]);
    });

    test("and does not guess between two", () => {
      const { R, write, registry, logs } = service(one, arrays(listOf("Ids", "int"), listOf("Ages", "int")));
      expect(failure(() => write({ v: [1] })).message).toContain('both "Ids" and "Ages"');
      const xml = `<R xmlns="urn:s" xmlns:i="${XS}-instance"><v xmlns:a="${Z}Arrays" i:type="a:Ids"><a:int>1</a:int></v></R>`;
      expect(readContract(xml, R, { registry, log: (entry) => logs.push(entry) })).toEqual({ v: [1] });
      expect(logs).toMatchObject([{ code: "type-changes", path: "v" }]);
    });
  });

  test("sends a raw value under its own name, also as an item or a root", () => {
    const { write, logs, Loose, registry } = service(xsd);
    const value = raw();
    expect(eventsOf(write({ v: value, list: [value] }))).toEqual(
      eventsOf(`<R xmlns="urn:s">${typed("v")}<list>${typed("anyType")}</list></R>`),
    );
    expect(eventsOf(writeContract(value, Loose, { registry }))).toEqual(eventsOf(typed("Loose")));
    expect([write({ v: readContract("1.50", t.raw) }, "json"), logs]).toEqual(['{"v":1.50}', []]);
  });

  test("keeps a raw value through a clone, and its text through a save", () => {
    const { R, registry, write, logs } = service(xsd);
    const state: any = make(R, { v: raw() });
    expect([write(Recorder.clone(state, { registry })), logs]).toEqual([write(state), []]);
    for (const format of ["xml", "json", "binary"] as const) {
      const loaded: any = Recorder.read(Recorder.write(state, { registry, format }), R, { registry });
      expect(write(loaded)).toContain(`<v>${GUID}</v>`);
    }
    expect(logs.map(({ path }) => path)).toEqual(["v", "v", "v"]);
  });

  test("changes nothing for a field that is declared as t.raw", () => {
    class Holder {
      v: any = null;
      record(recorder) {
        recorder.record(ref(this, "v"), "v", t.raw);
      }
    }
    const [plain, beside] = [new Registry(), service(xsd).registry].map((registry) => {
      registry.register(Holder, "Holder");
      const holders = Array.from({ length: 300 }, () => make(Holder, { v: raw() }));
      return Recorder.write(Recorder.clone(holders, { registry }), { registry });
    });
    expect(beside).toBe(plain);
  });
});
