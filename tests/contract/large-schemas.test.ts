import { importSchemas, writeContract } from "recordable/contract";
import { XsdReader } from "../../src/dotnet/contract/schema/xsd";
import { complex, element, loadGenerated, schema, sequence } from "./generated";

const extending = (base, content) =>
  `<xs:complexContent><xs:extension base="tns:${base}">${content}</xs:extension></xs:complexContent>`;

/** Each gives the definition of the type `T${index}`. `next` names the one after it, if there is one. */
const SHAPES: Record<string, (next: string | undefined) => string> = {
  "each requires the next": (next) => sequence(element("m", next ? `tns:${next}` : "xs:int")),
  "each derives from the next": (next) => (next ? extending(next, sequence(element("m", "xs:int"))) : ""),
  "each is a list of the next": (next) =>
    sequence(element("m", next ? `tns:${next}` : "xs:int", 'minOccurs="0" maxOccurs="unbounded"')),
  "all but the last subclass require their abstract base": (next) =>
    extending("Base", next ? sequence(element("m", "tns:Base")) : ""),
};

function schemaOf(shape, count) {
  const types = Array.from({ length: count }, (_, index) =>
    complex(`T${index}`, SHAPES[shape](index + 1 < count ? `T${index + 1}` : undefined)),
  );
  return schema(complex("Base", "", 'abstract="true"') + types.join(""));
}

test.each(Object.keys(SHAPES))("the look-ups of types grow as the schema does, where %s", (shape) => {
  const [few, many] = [25, 100].map((count) => {
    const spy = jest.spyOn(XsdReader.prototype, "type");
    importSchemas(schemaOf(shape, count));
    const { length } = spy.mock.calls;
    spy.mockRestore();
    return length;
  });
  expect(many).toBeLessThan(4.5 * few);
});

test.each([
  ["each requires the next", "<m><m><m>0</m></m></m>"],
  ["each derives from the next", "<m>0</m><m>0</m>"],
  ["all but the last subclass require their abstract base", '<m i:type="T2"/>'],
])("a new instance is whole where %s", (shape, content) => {
  const { registry, classes } = loadGenerated(importSchemas(schemaOf(shape, 3)));
  expect(writeContract(new classes.T0(), classes.T0, { registry })).toContain(`>${content}</T0>`);
});

test("collections that hold each other, by an item or by a key, become classes", () => {
  const many = 'minOccurs="0" maxOccurs="unbounded"';
  const entry = `<xs:element name="e" ${many}><xs:complexType>${sequence(element("k", "tns:Keyed"), element("v", "xs:int"))}</xs:complexType></xs:element>`;
  const types = [
    complex("Outside", sequence(element("a", "tns:A", many))),
    complex("A", sequence(element("b", "tns:B", many))),
    complex("B", sequence(element("a", "tns:A", many))),
    complex(
      "Keyed",
      `<xs:annotation><xs:appinfo><z:IsDictionary>true</z:IsDictionary></xs:appinfo></xs:annotation>${sequence(entry)}`,
    ),
  ];
  expect(importSchemas(schema(types.join(""))).match(/(?<=class )\w+/g)).toEqual(["A", "B", "Keyed", "KeyedE"]);
});
