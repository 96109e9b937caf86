import fs from "node:fs";
import path from "node:path";
import { Recorder, Registry, t } from "recordable";
import { contract, importSchemas, readContract, writeContract } from "recordable/contract";
import { typeErrors } from "../support/compile";
import { failure, logger, make } from "../support/helpers";
import { cli, scratchProject } from "../support/processes";
import { complex, CONSTRUCTS, document, element, loadGenerated, root, schema, sequence, XS } from "./generated";
import { eventsOf } from "./xml";

const sourceOf = (wanted) => importSchemas(schema(CONSTRUCTS.find(([name]) => name === wanted)![1]));
const wsdl = (content) =>
  `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:s="urn:s" targetNamespace="urn:w">${content}</definitions>`;

describe.each(CONSTRUCTS)("%s", (name, _, documents) => {
  test.each(["xml", "xml-serializer"] as const)("documents go back as they came in %s, also from a clone", (format) => {
    const { registry, classes } = loadGenerated(sourceOf(name));
    const { log, logs } = logger();
    const options = { registry, format, log };
    for (const text of [...documents, writeContract(new classes.R(), classes.R, { ...options, log() {} })]) {
      const value = Recorder.clone(readContract(text, classes.R, options), { registry });
      for (const pretty of [false, true])
        expect(eventsOf(writeContract(value, classes.R, { ...options, pretty }))).toEqual(eventsOf(text));
    }
    expect(logs).toEqual([]);
  });
});

test("every construct compiles under strict TypeScript", () => {
  const sources = Object.fromEntries(CONSTRUCTS.map(([name], index) => [`${index}.ts`, sourceOf(name)]));
  const options = { noUnusedLocals: true, noUnusedParameters: true, erasableSyntaxOnly: true };
  expect(typeErrors(sources, options)).toEqual([]);
});

test("an update sends only what was set, in XML and in JSON", () => {
  const { registry, classes } = loadGenerated(sourceOf("optional members"));
  const patch = make(classes.R, { boolean: false, note: null });
  expect(eventsOf(writeContract(patch, classes.R, { registry }))).toEqual(
    eventsOf(document('<boolean>false</boolean><note i:nil="true" />')),
  );
  expect(writeContract(patch, classes.R, { registry, format: "json" })).toBe('{"boolean":false,"note":null}');
  expect(readContract(document("<limit />"), classes.R, { registry })).toEqual({ limit: -1 });
});

test("a null enum that .NET leaves out is left out", () => {
  const fact = '<xs:annotation><xs:appinfo><z:DefaultValue EmitDefaultValue="false" /></xs:appinfo></xs:annotation>';
  const type =
    '<xs:simpleType name="E"><xs:restriction base="xs:string"><xs:enumeration value="A" /></xs:restriction></xs:simpleType>';
  const member = `<xs:element name="e" type="tns:E" minOccurs="0" nillable="true">${fact}</xs:element>`;
  const { registry, classes } = loadGenerated(importSchemas(schema(type + root(sequence(member)))));
  expect(writeContract(new classes.R(), classes.R, { registry })).toBe('<R xmlns="urn:s"/>');
});

test("a date is a Date, and keeps its text through saves until it is changed", () => {
  const { registry, classes } = loadGenerated(sourceOf("optional members"));
  const text = "2020-06-01T00:00:00.1234567+02:00";
  const sent = (value) => /<dateTime>(.*)<\/dateTime>/.exec(writeContract(value, classes.R, { registry }))![1];
  const read: any = readContract(document(`<dateTime>${text}</dateTime>`), classes.R, { registry });
  expect([read.dateTime.toISOString(), contract.dateText(read.dateTime)]).toEqual(["2020-05-31T22:00:00.123Z", text]);
  for (const format of ["xml", "json", "binary"] as const)
    expect(sent(Recorder.read(Recorder.write(read, { registry, format }), classes.R, { registry }))).toBe(text);
  read.dateTime.setUTCFullYear(2021);
  expect(sent(read)).toBe("2021-05-31T22:00:00.123Z");
  expect(sent(make(classes.R, { dateTime: contract.date("2020-06-01T00:00:00") }))).toBe("2020-06-01T00:00:00");
  for (const dateTime of [new Date(8e15), new Date(NaN)])
    expect((Recorder.clone(make(classes.R, { dateTime }), { registry }) as any).dateTime.getTime()).toBe(
      dateTime.getTime(),
    );
  expect(failure(() => sent(make(classes.R, { dateTime: new Date(NaN) }))).path).toBe("dateTime");
});

test("one branch of a choice is written, none warns, and two are refused", () => {
  const { registry, classes } = loadGenerated(sourceOf("choices"));
  const { log, logs } = logger();
  const write = (values) => writeContract(make(classes.R, values), classes.R, { registry, log });
  expect([write({}), write({ d: [5] })].map((text) => /urn:s">(.*)<e>/.exec(text)![1])).toEqual([
    "<a>0</a><b>0</b>",
    "<d>5</d>",
  ]);
  expect(logs.map(({ code, path }) => `${code} ${path}`)).toEqual(
    ["a", "b", "e.when", "e.when"].map((path) => `missing-field ${path}`),
  );
  for (const values of [
    { a: 1, d: [5] },
    { a: 1, b: 2, c: 3 },
  ])
    expect(failure(() => write(values)).message).toContain("are alternatives, and both are set");
});

test("each global element is an export that reads and writes it", () => {
  const source = importSchemas(
    schema(
      complex("Login", "") +
        complex("Words", sequence(element("w", "xs:string", 'minOccurs="0" maxOccurs="unbounded"'))) +
        [
          ["In", "tns:Login"],
          ["Out", "tns:Login"],
          ["Words", "tns:Words"],
          ["Login", "xs:int"],
        ]
          .map(([name, type]) => element(name, type))
          .join(""),
    ),
  );
  const { registry, classes } = loadGenerated(source);
  const cases = [
    ["In", "In", new classes.Login()],
    ["Out", "Out", new classes.Login()],
    ["Words", "Words", ["a"]],
    ["LoginElement", "Login", 5],
  ];
  for (const [id, name, value] of cases) {
    const text = writeContract(value, classes[id], { registry });
    expect([text.startsWith(`<${name} xmlns="urn:s"`), readContract(text, classes[id], { registry })]).toEqual([
      true,
      value,
    ]);
  }
});

test("two modules with the same types load together, and each reads its own", () => {
  const source = importSchemas(schema(complex("Problem", "") + root(sequence(element("v", "xs:anyType")))));
  const registry = new Registry();
  const { log, logs } = logger();
  for (const { classes } of [0, 1].map(() => loadGenerated(source, {}, registry))) {
    const text = writeContract(make(classes.R, { v: new classes.Problem() }), classes.R, { registry, log });
    expect((readContract(text, classes.R, { registry, log }) as any).v).toBeInstanceOf(classes.Problem);
  }
  expect(logs).toEqual([]);
});

describe("a service's files", () => {
  const needing = schema(
    `<xs:import namespace="urn:o" schemaLocation="https://example.invalid/?xsd=1" />${root(sequence('<xs:element xmlns:o="urn:o" name="v" type="o:V" />'))}`,
  );

  test("count in any order, whatever their locations say, and a WSDL needs no types", () => {
    const { log, logs } = logger();
    const files = [
      wsdl('<import namespace="urn:s" location="gone.wsdl" /><types />'),
      needing,
      schema(complex("V", ""), "urn:o"),
    ];
    for (const list of [files, [...files, ...files].reverse()])
      expect(Object.keys(loadGenerated(importSchemas(list, { log })).classes).sort()).toEqual(["R", "V"]);
    expect(logs).toEqual([]);
  });

  test("that are missing are each named, with every other refusal", () => {
    const broken = schema(
      `<xs:include schemaLocation="part.xsd" />${complex("A", sequence(element("x", "tns:X"), '<xs:element ref="tns:y" />'))}${complex("B", '<xs:group ref="tns:Z" />')}`,
      "urn:b",
    );
    const { code, message } = failure(() => importSchemas([needing, broken]));
    expect([code, message.split("\n").length]).toEqual(["unsupported-schema", 6]);
    for (const part of ["?xsd=1", "part.xsd", "type {urn:o}V", "type {urn:b}X", "element {urn:b}y", "group {urn:b}Z"])
      expect(message).toContain(part);
  });

  test("never give an empty module in silence, and warn if the module stands without them", () => {
    const imports = wsdl(
      `<types><schema xmlns="${XS}"><import namespace="urn:s" schemaLocation="part0.xsd" /></schema></types>`,
    );
    expect(failure(() => importSchemas(imports)).message).toContain('"urn:s" at "part0.xsd"');
    expect(
      failure(() =>
        importSchemas(
          wsdl(
            `<types>${schema("", "urn:none")}</types><message name="In"><part name="p" element="s:Ask" /></message>`,
          ),
        ),
      ).message,
    ).toContain("{urn:s}Ask");
    const { log, logs } = logger();
    expect(importSchemas([imports, schema(complex("V", ""), "urn:o")], { log })).toContain("class V");
    expect(logs).toMatchObject([{ level: "warn", message: expect.stringContaining("part0.xsd") }]);
  });

  test("are found by the command through local locations, in circles too", () => {
    const cwd = scratchProject();
    const files = {
      "service.wsdl": wsdl('<import namespace="urn:w" location="parts/more.wsdl" />'),
      "parts/more.wsdl": wsdl(`<types>${needing.replace(/https[^"]*/, "my%20types.xsd")}</types>`),
      "parts/my types.xsd": schema(
        '<xs:import namespace="urn:s" schemaLocation="more.wsdl" /><xs:include schemaLocation="..\\any.xsd" />',
        "urn:o",
      ),
      "any.xsd": `<xs:schema xmlns:xs="${XS}">${complex("V", sequence(element("w", "W")))}${complex("W", "")}</xs:schema>`,
    };
    fs.mkdirSync(path.join(cwd, "parts"));
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(cwd, name), text);
    for (const given of [["service.wsdl"], ["./parts/more.wsdl", "service.wsdl"]]) {
      const { stdout, ...rest } = cli(["import-schemas", ...given], { cwd });
      expect([rest.status, rest.stderr, stdout.match(/(?<=^register\(\w+, ").*(?=")/gm)]).toEqual([
        0,
        "",
        ["{urn:s}R", "{urn:o}V", "{urn:o}W"],
      ]);
    }
  });
});

test("a wildcard takes only its own namespaces, and an element of another warns both ways", () => {
  const { registry, classes } = loadGenerated(sourceOf("wildcards side by side"));
  const { log, logs } = logger();
  const text = document('<x xmlns="urn:a" /><y xmlns="urn:c" /><a>1</a><own />');
  const value: any = readContract(text, classes.R, { registry, log });
  expect([value.Any.length, value.Any1, writeContract(value.Any2, t.raw), value.Any3]).toEqual([
    1,
    undefined,
    '<y xmlns="urn:c"/>',
    [],
  ]);
  value.Any1 = value.Any.pop();
  writeContract(value, classes.R, { registry, log });
  expect(logs.map(({ code, path }) => `${code} ${path}`)).toEqual(["unread-field own", "wrong-type Any1"]);
});

test("raw XML is made and shown by reading and writing it as a root", () => {
  const { registry, classes } = loadGenerated(sourceOf("wildcards and raw XML"));
  const value = make(classes.R, { Any: readContract('<mine xmlns="urn:m" n="1" />', t.raw) });
  const back: any = readContract(writeContract(value, classes.R, { registry }), classes.R, { registry });
  expect(writeContract(back.Any, t.raw)).toBe('<mine xmlns="urn:m" n="1"/>');
});
