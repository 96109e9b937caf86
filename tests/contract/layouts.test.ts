import { ref, t } from "recordable";
import { contract, exportSchemas, readContract, writeContract } from "recordable/contract";
import { failure, logger, make, registered } from "../support/helpers";

/** A class `Box` in `urn:t`, with fields as `label: [initial, type, hint]`. */
function box(fields, options = {}): any {
  class Box {
    constructor() {
      for (const [label, [initial]] of Object.entries<any>(fields)) this[label] = initial;
    }
    record(recorder) {
      for (const [label, [, type, hint]] of Object.entries<any>(fields))
        recorder.hint(hint).record(ref(this as any, label), label, type);
    }
  }
  contract(registered(Box), { name: "Box", namespace: "urn:t", ...options });
  return Box;
}

const ACTION = { must: [false, t.boolean, { as: "attribute" }], uri: ["none", t.string, { as: "text" }] };
const action = (attributes, content) => `<Box xmlns="urn:t"${attributes}>${content}</Box>`;

describe("in the data contract layout", () => {
  test.each<[string, any, unknown]>([
    ["a number", t.int, 40],
    ["null", t.nullable(t.string), null],
    ["a list", t.array(t.int), [1, 2]],
    ["a dictionary", t.map(t.string, t.int), new Map([["a", 1]])],
    ["any value", t.any, 1.5],
  ])("attribute and text hints change neither the document nor the schema of %s", (_, type, value) => {
    const [plain, ...hinted] = [
      [{}, {}],
      [{ as: "attribute" }, { as: "text" }],
      [{ as: "text" }, { as: "attribute", namespace: "urn:other" }],
    ].map(([first, second]) => {
      const Box = box({ V: [undefined, type, first], W: [undefined, type, second] });
      const { log, logs } = logger();
      const state = make(Box, { V: value, W: structuredClone(value) });
      const text = writeContract(state, Box, { log, pretty: true });
      expect(readContract(text, Box, { log })).toEqual({ V: value, W: value });
      return { text, schemas: exportSchemas([Box]), logs };
    });
    expect([hinted, plain.logs]).toEqual([[plain, plain], []]);
  });

  test.each([
    ["", "<must>true</must><uri>go</uri>", { must: true, uri: "go" }],
    [' must="true"', "go", { must: true, uri: "go" }],
    [' must="true"', "", { must: true, uri: "" }],
    [' must="true"', "\n <uri>go</uri>\n", { must: true, uri: "go" }],
    ["", "go", { must: false, uri: "go" }],
    ["", "\n <must>true</must>\n", { must: true, uri: "none" }],
  ])("both forms are read: %j %j", (attributes, content, value) => {
    const { log, logs } = logger();
    expect([readContract(action(attributes, content), box(ACTION), { log }), logs]).toEqual([value, []]);
  });

  test("a member that comes in both forms is never taken in silence", () => {
    const { log, codes } = logger();
    const value = readContract(action(' must="false"', "<must>true</must>"), box(ACTION), { log });
    expect([value, codes()]).toEqual([{ must: true, uri: "none" }, ["skipped-member"]]);
    expect(failure(() => readContract(action("", "a<uri>b</uri>"), box(ACTION))).code).toBe("duplicate-label");
  });
});

test("XmlSerializer's layout, by format or by class, has attributes and text", () => {
  const values = { must: true, uri: "go" };
  for (const [Box, format] of [
    [box(ACTION), "xml-serializer"],
    [box(ACTION, { layout: "xml-serializer" }), "xml"],
  ]) {
    const text = writeContract(make(Box, values), Box, { format });
    expect(text).toContain(action(' must="true"', "go"));
    expect(readContract(text, Box, { format })).toEqual(values);
  }
});

test("a member that may be undefined is exported as nillable, and nil is read", () => {
  const Box = box({ V: [undefined, t.optional(t.int)] });
  expect(exportSchemas([Box])[0].xsd).toContain('<xs:element name="V" nillable="true" type="xs:int" minOccurs="0"/>');
  const nil = '<V xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:nil="true"/>';
  expect(readContract(action("", nil), Box)).toEqual({ V: undefined });
});

test("attributes count towards maxItems, and so do declarations beyond what a document needs", () => {
  const read = (count, name, maxItems) => {
    const attributes = Array.from({ length: count }, (_, index) => ` ${name}${index}="urn:a"`).join("");
    return readContract(`<a${attributes}/>`, t.raw, { limits: { maxItems } });
  };
  expect(writeContract(read(2, "b", 3), t.raw)).toBe('<a b0="urn:a" b1="urn:a"/>');
  expect(failure(() => read(3, "b", 3))).toMatchObject({ code: "max-items", line: 1, column: 1 });
  expect(writeContract(read(34, "xmlns:p", 3), t.raw)).toBe("<a/>");
  expect(failure(() => read(35, "xmlns:p", 3)).code).toBe("max-items");
});

test("empty text warns where it would read back as undefined", () => {
  const Box = box({ V: [undefined, t.optional(t.string), { as: "text" }] }, { layout: "xml-serializer" });
  const { log, logs } = logger();
  const back = [undefined, ""].map((V) => readContract(writeContract(make(Box, { V }), Box, { log }), Box));
  expect([back, logs]).toMatchObject([[{ V: undefined }, { V: undefined }], [{ level: "warn", path: "V" }]]);
});

test("an attribute may have a namespace, and is then read in either layout", () => {
  const fields = { V: [1, t.int, { as: "attribute", namespace: "urn:a" }] };
  const Box = box(fields, { layout: "xml-serializer" });
  const text = writeContract(make(Box, { V: 2 }), Box);
  expect(text).toBe('<Box xmlns="urn:t" xmlns:n2="urn:a" n2:V="2"/>');
  expect([Box, box(fields)].map((type) => readContract(text, type))).toEqual([{ V: 2 }, { V: 2 }]);
  expect(exportSchemas([box({ V: [1, t.int, { as: "attribute" }] }, { layout: "xml-serializer" })])[0].xsd).toContain(
    '<xs:attribute name="V" type="xs:int"/>',
  );
});
