import { Recorder, t } from "recordable";
import { contract, exportSchemas, importSchemas, readContract, writeContract } from "recordable/contract";
import { boxOf, failure, logger, make, registered } from "../support/helpers";
import { document, element, loadGenerated, root, schema, sequence } from "./generated";

const noted = (number) =>
  `<xs:annotation><xs:appinfo><z:EnumerationValue>${number}</z:EnumerationValue></xs:appinfo></xs:annotation>`;

/** A module whose root `R` has one member `v` of the enum `E`. */
function imported(names, numbers?, flags = false) {
  const values = names.map(
    (name, index) => `<xs:enumeration value="${name}">${numbers ? noted(numbers[index]) : ""}</xs:enumeration>`,
  );
  const plain = `<xs:restriction base="xs:string">${values.join("")}</xs:restriction>`;
  const type = flags ? `<xs:list><xs:simpleType>${plain}</xs:simpleType></xs:list>` : plain;
  const content = `<xs:simpleType name="E">${type}</xs:simpleType>${root(sequence(element("v", "tns:E")))}`;
  return using(importSchemas(schema(content)));
}

function using(source) {
  const { registry, classes } = loadGenerated(source);
  return {
    registry,
    ...classes,
    read: (text) => (readContract(text, classes.R, { registry }) as any).v,
    write: (v, format?) => writeContract(make(classes.R, { v }), classes.R, { registry, format }),
  };
}

describe("an imported enumeration of codes", () => {
  test.each<[string[], number[] | undefined]>([
    [["1", "2", "3"], undefined],
    [["30", "none", "4", "__proto__"], undefined],
    [["1.0", "1.1", "01", "-1"], undefined],
    [
      ["1", "2"],
      [2, 1],
    ],
  ])("%j holds each code as its text, and sends .NET's number for it in JSON", (codes, numbers) => {
    const first = imported(codes, numbers);
    const again = using(importSchemas(exportSchemas([first.R], { registry: first.registry })));
    for (const { E, R, registry, read, write } of [first, again]) {
      codes.forEach((code, index) => {
        const json = `{"v":${numbers?.[index] ?? index}}`;
        expect([E[code], read(document(`<v>${code}</v>`)), read(json)]).toEqual([code, code, code]);
        expect([write(code), write(code, "json")]).toEqual([`<R xmlns="urn:s"><v>${code}</v></R>`, json]);
        const saved = Recorder.write(make(R, { v: code }), { registry });
        expect(Recorder.read(saved, R, { registry })).toEqual({ v: code });
      });
      expect(failure(() => write(1)).path).toBe("v");
      expect(failure(() => read('{"v":30}'))).toMatchObject({ code: "bad-value", path: "v" });
    }
  });

  test("keeps numbers where each code is its own", () => {
    expect([imported(["0", "1", "A"]).E, imported(["5", "9"], [5, 9]).E]).toEqual([
      { 0: 0, 1: 1, A: 2 },
      { 5: 5, 9: 9 },
    ]);
  });

  test("is held as text if it is a list, where bits would spell other codes", () => {
    const { read, write } = imported(["1", "2", "3"], undefined, true);
    expect([read(document("<v>1 2</v>")), write("3")]).toEqual(["1 2", '<R xmlns="urn:s"><v>3</v></R>']);
  });
});

describe.each(["xml", "xml-serializer", "json"] as const)("enum text in %s", (format) => {
  const reader = (type, sample) => {
    const Box = boxOf(type);
    const model = writeContract(make(Box, { v: sample }), Box, { format });
    return (text, log?) => {
      const input = format === "json" ? JSON.stringify({ v: text }) : model.replace(/(?<=<v>)[^<]*/, text);
      return (readContract(input, Box, { format, log }) as any).v;
    };
  };

  test.each<[string, any, unknown, string[]]>([
    ["names", t.enum({ Red: 0, Green: 1 }), 0, ["1", "7", "green", "GREEN", "", "Red Green"]],
    ["codes numbered by position", t.enum({ 10: 0, 20: 1 }), 0, ["1", "0", "010"]],
    ["codes with numbers of their own", t.enum({ 10: 1, 20: 2 }), 1, ["1"]],
    ["strings", t.enum({ Red: "r", Green: "g" }), "r", ["1", "red", "G"]],
    ["flags", t.flags({ Fly: 1, Swim: 2 }), 1, ["3", "0", "Fly swim", "Fly 2"]],
  ])("that is no member of an enum of %s is refused", (_, type, sample, texts) => {
    const read = reader(type, sample);
    for (const text of texts) expect(failure(() => read(text))).toMatchObject({ code: "bad-value", path: "v" });
  });

  test("may be padded, a member's own string, or flags in any order", () => {
    expect([" Green ", "g"].map((text) => reader(t.enum({ Red: "r", Green: "g" }), "r")(text))).toEqual(["g", "g"]);
    expect(["Swim  Fly", "Fly,Swim", ""].map((text) => reader(t.flags({ Fly: 1, Swim: 2 }), 1)(text))).toEqual([
      3, 3, 0,
    ]);
  });

  test("that is a number which the program chose is taken, with a warning", () => {
    const { log, codes } = logger();
    expect([reader(t.enum({ Ok: 200, Gone: 410 }), 200)("410", log), codes()]).toEqual([410, ["bad-value"]]);
  });
});

test("an attribute that only some instances record is held to the same rule", () => {
  class Light {
    on = false;
    tint = 0;
    record(recorder) {
      this.on = recorder.exchange(this.on, "on");
      if (this.on)
        this.tint = recorder.hint({ as: "attribute" }).exchange(this.tint, "tint", t.enum({ Red: 0, Tan: 1 }));
    }
  }
  contract(registered(Light), { name: "Light", layout: "xml-serializer" });
  const read = (tint) => readContract(`<Light tint="${tint}"><on>true</on></Light>`, Light).tint;
  expect([read("Tan"), failure(() => read("1")).code]).toEqual([1, "bad-value"]);
});

test("numbers must be whole", () => expect(failure(() => contract({}, { numbers: { A: 0.5 } })).code).toBe("misuse"));
