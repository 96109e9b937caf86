import { Recorder, ref, t } from "recordable";
import { contract, exportSchemas, importSchemas, readContract, writeContract } from "recordable/contract";
import { assertSameGraph, failure, logger, make, registered } from "../support/helpers";
import { loadGenerated, XS, Z } from "./generated";
import { eventsOf } from "./xml";

const FORMATS = ["xml", "json", "xml-serializer"] as const;
const NS = `xmlns="urn:t" xmlns:p="urn:t" xmlns:i="${XS}-instance" xmlns:x="${XS}" xmlns:z="${Z}"`;
const DATE_TIME = t.named("DateTime", t.string);

/** A class `Box` in `urn:t`, whose one field is `V`. */
function box(type, hint = {}, options = {}): any {
  class Box {
    V: any = null;
    record(recorder) {
      recorder.hint({ emitDefault: false, ...hint }).record(ref(this, "V"), "V", t.nullable(type));
    }
  }
  contract(registered(Box, options), { name: "Box", namespace: "urn:t" });
  return Box;
}

function again(text, type, format?) {
  const { log, logs } = logger();
  const value = readContract(text, type, { format, log });
  return {
    text: writeContract(type === t.raw ? value : Recorder.clone(value), type, { format, log }),
    logs,
  };
}

describe.each<[string, any, unknown, string, string, string]>([
  ["char", t.int, 55, "char", "55", '"7"'],
  ["System.Char", t.string, " ", "char", "32", '" "'],
  ["sbyte", t.int, -128, "byte", "-128", "-128"],
  ["byte", t.int, 255, "unsignedByte", "255", "255"],
  ["Int16", t.int, -5, "short", "-5", "-5"],
  ["ushort", t.int, 65535, "unsignedShort", "65535", "65535"],
  ["uint", t.number, 4e9, "unsignedInt", "4000000000", "4000000000"],
  ["ulong", t.bigint, 2n ** 64n - 1n, "unsignedLong", "18446744073709551615", "18446744073709551615"],
  ["TimeSpan", t.string, "P1DT1H30M", "duration", "P1DT1H30M", '"P1DT1H30M"'],
  ["Uri", t.string, "urn:a", "anyURI", "urn:a", '"urn:a"'],
  ["DateOnly", t.string, "2020-02-29", "dateOnly", "2020-02-29", '"2020-02-29"'],
  ["TimeOnly", t.string, "01:02:03.1234567", "timeOnly", "01:02:03.1234567", '"01:02:03.1234567"'],
  [
    "DateTime",
    t.string,
    "1970-01-01T00:00:00-00:30",
    "dateTime",
    "1970-01-01T00:00:00-00:30",
    '"\\/Date(1800000-0030)\\/"',
  ],
])("t.named(%j)", (name, inner, value, element, xml, json) => {
  const lists = [t.array(t.named(name, inner)), t.named(`List<${name}>`, t.array(inner))];

  test("has .NET's name and text, also as the item of a named collection", () => {
    for (const type of lists) {
      expect(writeContract([value], type)).toBe(
        `<ArrayOf${element} xmlns="${Z}Arrays"><${element}>${xml}</${element}></ArrayOf${element}>`,
      );
      expect(writeContract([value], type, { format: "json" })).toBe(`[${json}]`);
      for (const format of FORMATS)
        expect(again(writeContract([value], type, { format }), type, format).text).toBe(
          writeContract([value], type, { format }),
        );
      for (const format of FORMATS)
        expect(readContract(writeContract([value], type, { format }), type, { format })).toEqual([value]);
    }
  });

  test("comes back through exported and imported schemas", () => {
    const Box = box(t.named(`Dictionary<int, ${name}>`, t.map(t.int, inner)));
    const text = writeContract(make(Box, { V: new Map([[1, value]]) }), Box);
    const { registry, classes } = loadGenerated(importSchemas(exportSchemas([Box])));
    expect(text).toContain(`KeyValueOfint${element}>`);
    expect(writeContract(readContract(text, classes.Box, { registry }), classes.Box, { registry })).toBe(text);
  });
});

test("a value that its named type cannot hold is refused both ways", () => {
  for (const [name, inner, value] of [
    ["byte", t.int, 256],
    ["uint", t.number, 1.5],
    ["ulong", t.bigint, -1n],
    ["char", t.string, "ab"],
    ["TimeSpan", t.string, "01:00:00"],
    ["DateOnly", t.string, "2021-02-29"],
    ["TimeSpan", t.number, 5],
  ] as [string, any, unknown][]) {
    const Box = box(t.named(name, inner));
    expect(failure(() => writeContract(make(Box, { V: value }), Box)).path).toBe("V");
    expect(failure(() => readContract(`<Box ${NS}><V>${value}</V></Box>`, Box)).path).toBe("V");
  }
});

test("the name decides how bytes are sent, and reaches typed arrays, nullables and text classes", () => {
  class Span {
    constructor(readonly text: string) {}
  }
  registered(Span, { text: { write: ({ text }) => text, read: (text) => new Span(text) } });
  for (const [name, inner, value, part] of [
    ["byte[]", t.array(t.int), [1, 2, 3], ">AQID<"],
    ["List<byte>", t.bytes, Uint8Array.of(1), "<unsignedByte>1<"],
    ["char[]", t.typedArray(Uint16Array), Uint16Array.of(97), "<char>97<"],
    ["TimeSpan?[]", t.array(t.nullable(t.string)), [null], "<ArrayOfNullableOfduration"],
    ["TimeSpan[]", t.array(Span), [new Span("PT1S")], "<duration>PT1S<"],
  ] as [string, any, unknown, string][]) {
    const type = t.named(name, inner);
    expect(writeContract(value, type)).toContain(part);
    for (const format of FORMATS)
      assertSameGraph(readContract(writeContract(value, type, { format }), type, { format }), value);
  }
});

test("an enum of objects goes by its keys, under the name that t.named gives it", () => {
  const WEAPONS = { Bow: { range: 9 }, Axe: { range: 1 } };
  const type = t.array(t.named("Game.Weapon", t.enum(WEAPONS)));
  expect(writeContract([WEAPONS.Axe], type)).toContain("<Weapon>Axe</Weapon>");
  for (const format of FORMATS)
    expect(readContract(writeContract([WEAPONS.Axe], type, { format }), type, { format })[0]).toBe(WEAPONS.Axe);
});

test("a collection may have its own item, key and value names", () => {
  const Names = contract(t.array(t.string), { name: "Names", namespace: "urn:t", item: "Name" });
  const Index = contract(t.map(t.int, Names), {
    name: "Index",
    namespace: "urn:t",
    item: "Entry",
    key: "Page",
    value: "Who",
  });
  const text = '<Index xmlns="urn:t"><Entry><Page>1</Page><Who><Name>a</Name></Who></Entry></Index>';
  expect([writeContract(new Map([[1, ["a"]]]), Index), readContract(text, Index)]).toEqual([
    text,
    new Map([[1, ["a"]]]),
  ]);
  const { registry, classes } = loadGenerated(importSchemas(exportSchemas([Index])));
  expect(writeContract(readContract(text, classes.Index, { registry }), classes.Index, { registry })).toBe(text);
  expect(failure(() => contract(t.int, { item: "N" })).code).toBe("misuse");
});

test("a DateTime keeps its offset, its lack of one, and seven digits", () => {
  const Box = box(DATE_TIME);
  for (const at of [
    "2020-06-01T00:00:00",
    "2020-06-01T00:00:00.1234567Z",
    "0001-01-01T00:00:00+01:00",
    "9999-12-31T23:59:59.9999999-08:00",
  ])
    expect(again(`<Box xmlns="urn:t"><V>${at}</V></Box>`, Box)).toEqual({
      text: `<Box xmlns="urn:t"><V>${at}</V></Box>`,
      logs: [],
    });
  for (const at of ["5", "1590962400000+0200", "-62135596800000+0100", "-62135600400000+0100"]) {
    const text = `{"V":"\\/Date(${at})\\/"}`;
    expect(again(text, Box, "json")).toEqual({ text, logs: [] });
  }
  const { log, codes } = logger();
  writeContract("2020-06-01T00:00:00.1234567Z", DATE_TIME, { format: "json", log });
  expect(codes()).toEqual(["wrong-type"]);
});

test.each<[any, string, unknown]>([
  [t.int, "1.0", 1],
  [t.int, '"1.50E+1"', 15],
  [t.long, "9.007199254740993e15", 9007199254740993n],
  [t.decimal, "1e-2", "0.01"],
  [t.decimal, "-1.50E+1", "-15.0"],
  [t.decimal, "0.12345678901234567890123456789012", "0.1234567890123456789012345679"],
  [t.string, "1.50", "1.50"],
  [t.any, "9007199254740993", 9007199254740993n],
])("JSON number %# is read as .NET reads it", (type, text, value) => expect(readContract(text, type)).toBe(value));

test("a JSON number that does not fit is refused, as in .NET", () => {
  for (const [type, text] of [
    [t.int, "1.5"],
    [t.int, "1e10"],
    [t.long, "1e30"],
    [t.decimal, "1e30"],
  ] as any[])
    expect(failure(() => readContract(text, type)).code).toBe("bad-value");
});

describe("an object member", () => {
  const holding = (type, text) => `<Box ${NS}><V i:type="${type}">${text}</V></Box>`;

  test.each([
    ["z:guid", "0f8fad5b-d9cb-469f-a165-70867728950e", true],
    ["x:decimal", "1.50", true],
    ["x:double", "5", true],
    ["x:float", "1.5", true],
    ["x:short", "5", true],
    ["z:duration", "PT1H", true],
    ["z:char", "65", true],
    ["x:dateTime", "2020-06-01T00:00:00+02:00", true],
    ["p:ArrayOfint", "<int>1</int>", true],
    ["x:dateTime", "2020-06-01T00:00:00Z", false],
    ["x:long", "5", false],
    ["x:double", "5.5", false],
    ["x:string", "5", false],
  ])(
    "that holds the %s %s warns under t.any only if it changes, and never changes under t.raw",
    (type, content, changes) => {
      const text = holding(type, content);
      const loose = again(text, box(t.any));
      expect(loose.logs).toMatchObject(
        changes ? [{ code: "type-changes", path: "V", message: expect.stringContaining("t.raw") }] : [],
      );
      expect(eventsOf(loose.text).join() !== eventsOf(text).join()).toBe(changes);
      const raw = again(text, box(t.raw));
      expect([eventsOf(raw.text), raw.logs]).toEqual([eventsOf(text), []]);
    },
  );

  test.each([
    ["1.0", true],
    ["0.1234567890123456789012", true],
    ["1.5", false],
    ["7", false],
  ])("in JSON that holds %s does the same", (number, changes) => {
    const text = `{"V":${number}}`;
    expect(again(text, box(t.any), "json").logs.map(({ code }) => code)).toEqual(changes ? ["type-changes"] : []);
    expect(again(text, box(t.raw), "json")).toEqual({ text, logs: [] });
  });

  test("under t.raw warns when it goes to another format", () => {
    const Box = box(t.raw);
    const { log, logs } = logger();
    expect(writeContract(readContract(holding("x:int", "5"), Box), Box, { format: "json", log })).toMatch(/^{"V":/);
    expect(logs).toMatchObject([{ level: "warn", path: "V" }]);
  });
});

describe.each(["xml", "xml-serializer"] as const)("in %s", (format) => {
  test.each([
    ["an attribute in the root's namespace", 'p:flag="1" flag="2"', '<B p:flag="1" flag="2" />'],
    [
      "prefixes in text and in values",
      'xmlns:r="urn:r" kind="r:A"',
      '<B xmlns:q="urn:codes" at="q:A">q:Busy</B><C>r:B</C>',
    ],
    [
      "prefixes that the writer uses for something else",
      "",
      '<B xmlns:n1="urn:a" xmlns:i="urn:b" xmlns:o="urn:o" o:at="i:A">n1:A</B><C i:nil="true" i:type="x:int" />',
    ],
    ["a name in the default namespace", "", '<p:code xmlns="urn:codes">Busy</p:code><code xmlns="">Idle</code>'],
    ["a bare word where there is no default namespace", "", '<p:B xmlns="" at="word"><p:C>word</p:C><D /></p:B>'],
    ["mixed content", "", "<B>one <b>two</b> <b /> three</B>"],
  ])("kept and raw XML keep %s", (_, attributes, content) => {
    const text = `<Box ${NS} ${attributes}>${content}</Box>`;
    for (const type of [box(t.string, {}, { keepUnknown: true }), t.raw]) {
      const back = again(text, type, format);
      expect([eventsOf(back.text), back.logs]).toEqual([eventsOf(text), []]);
    }
  });
});
