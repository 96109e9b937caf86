import { Recorder, ref, Registry, t } from "recordable";
import { importSchemas, readContract, writeContract } from "recordable/contract";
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

describe("an imported object member", () => {
  const members = sequence(element("v", "xs:anyType", OPTIONAL), element("list", "tns:Things", OPTIONAL));
  const xsd = schema(root(members) + listOf("Things", "anyType") + element("Loose", "xs:anyType"));
  const GUID = "11111111-2222-3333-4444-555555555555";
  const typed = (name) =>
    `<${name} xmlns="urn:s" xmlns:i="${XS}-instance" xmlns:z="${Z}" i:type="z:guid">${GUID}</${name}>`;
  const raw = () => readContract(typed("Other"), t.raw);

  test("holds a collection only under a name that the schemas define", () => {
    const bare = service(xsd);
    for (const v of [new Map([[1, 2]]), Int32Array.of(1)])
      expect(failure(() => bare.write({ v }))).toMatchObject({ code: "wrong-class", path: "v" });
    expect(failure(() => bare.write({ v: [1] }, "xml-serializer")).message).toContain("{urn:s}ArrayOfAnyType");
    bare.logs.length = 0;
    bare.write({ v: [1] });
    expect(bare.logs).toMatchObject([{ level: "warn", path: "v" }]);

    const full = service(xsd, schema(listOf("ArrayOfanyType", "anyType") + listOf("ArrayOfint", "int"), `${Z}Arrays`));
    expect([full.write({ v: [1] }), full.logs]).toEqual([expect.stringContaining(':ArrayOfanyType"'), []]);
    expect(full.write({ v: Int32Array.of(1) })).toContain(':ArrayOfint"');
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
