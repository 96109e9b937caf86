// Needs mcs, mono and xmllint: npm run test:interop
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { exportSchemas, readContract, writeContract } from "recordable/contract";
import { CONTRACT_CASES, contractModel, resolvedJson, resolvedXml } from "../support/contract-cases";
import { assertSameGraph, logger } from "../support/helpers";
import { scratch } from "../support/processes";
import { program } from "./csharp";

const folder = scratch();

const field = (label, type, more = {}) => ({ label, type, emitDefault: true, ...more });
const place = (Town) => ({ $class: "Place", fields: { Town } });
const common = {
  Place: { name: "Place", namespace: "urn:geo", fields: [field("Town", "string")] },
  Tower: {
    name: "Tower",
    namespace: "urn:tall",
    base: "Place",
    fields: [field("B", "int", { order: 1 }), field("A", "int", { order: 2 }), field("C", "int")],
  },
  Perk: { name: "Perk", namespace: "urn:geo", enum: { None: 0, Fly: 1, Swim: 2, Dig: 4, Amphibious: 6 }, flags: true },
};

/** What the cases leave out: hashed names, flags, order, sets, tuples, nested and unwrapped lists, and text that looks like markup. */
function extra(name, formats, members: [string, any, any, object?][]) {
  const Root = {
    name: "Root",
    namespace: "urn:root",
    fields: members.map(([label, type, , more]) => field(label, type, more)),
  };
  const value = { $class: "Root", fields: Object.fromEntries(members.map(([label, , content]) => [label, content])) };
  return {
    name,
    documents: formats.map((format) => ({ format })),
    ...contractModel({ root: "Root", types: { Root, ...structuredClone(common) }, value }),
  };
}

const everywhere: [string, any, any][] = [
  ["Text", "string", "&amp; &foo; &#65; ]]> \r\n\t 🐉"],
  ["Perks", { list: "Perk" }, { $list: [0, 3, 6, 7] }],
  ["Grid", { list: { list: "int" } }, { $list: [{ $list: [1, 2] }, { $list: [] }] }],
  ["Stops", { list: "Place" }, { $list: [place("a"), { $class: "Tower", fields: { Town: "b", A: 1, B: 2, C: 3 } }] }],
  ["Ids", { list: "guid" }, { $list: ["0a1b2c3d-4e5f-4071-8293-a4b5c6d7e8f9"] }],
  ["Big", "long", { $long: "-9223372036854775808" }],
];

const cases = [
  ...CONTRACT_CASES,
  extra("lists and flags", ["xml", "json", "xml-serializer"], everywhere),
  extra(
    "generic names",
    ["xml", "json"],
    [
      ["ByName", { map: ["string", "Place"] }, { $map: [["a", place("b")]] }],
      ["ByPerk", { map: ["Perk", { list: "int" }] }, { $map: [[1, { $list: [2] }]] }],
      ["Maybe", { map: ["int", { nullable: "int" }] }, { $map: [[1, null]] }],
      ["MaybePerks", { list: { nullable: "Perk" } }, { $list: [1, null] }],
      ["Tags", { set: "string" }, { $set: ["x"] }],
      ["Pairs", { list: { tuple: ["int", "Place"] } }, { $list: [{ $list: [1, place("a")] }] }],
    ],
  ),
  extra(
    "members for both serializers",
    ["xml", "xml-serializer"],
    [
      ["Watts", "int", 40, { xml: { as: "attribute" } }],
      ["Label", "string", "desk", { xml: { as: "text" } }],
    ],
  ),
  extra(
    "layouts",
    ["xml-serializer"],
    [
      ["note", "string", 'a\r\n\t&amp;"', { xml: { as: "attribute" } }],
      ["Tag", { list: "string" }, { $list: ["a", "b"] }, { xml: { wrapped: false } }],
      ["Body", "string", "a]]>b\r", { xml: { as: "cdata" } }],
    ],
  ),
];

const jobs = cases.flatMap((entry) =>
  entry.documents.map(({ format }) => {
    const name = path.join(folder, `${entry.name} ${format}`);
    return { ...entry, format, input: `${name}.ours`, output: `${name}.theirs` };
  }),
);

describe("the real serializers read what we write, and write it back", () => {
  beforeAll(() => {
    for (const { name, format, written, type, options, input, documents } of jobs) {
      const state =
        name === "extension-data"
          ? readContract(documents.find((document) => document.format === format).text, type, options)
          : written;
      fs.writeFileSync(input, writeContract(state, type, { ...options, format, log() {} }));
    }
    fs.writeFileSync(path.join(folder, "Program.cs"), program(jobs));
    execFileSync("mcs", ["-nowarn:649", "-r:System.Runtime.Serialization", "-r:System.Xml", "Program.cs"], {
      cwd: folder,
    });
    execFileSync("mono", ["Program.exe"], { cwd: folder, env: { ...process.env, TZ: "UTC" } });
  });

  test.each(jobs)("$name as $format", ({ name, format, type, value, options, input, output }) => {
    const theirs = fs.readFileSync(output, "utf8");
    expect(theirs).not.toMatch(/^FAILED/);
    const { log, logs } = logger();
    const back: any = readContract(theirs, type, { ...options, format, log });
    expect(logs).toEqual([]);
    // Mono reads -0 as 0, and no runtime gets the type of a date or of bytes back from JSON.
    if (name === "double-special") back.NegativeZero = -Math.abs(back.NegativeZero);
    if (name === "object-date-bytes" && format === "json")
      expect(back).toMatchObject({ Blob: [1, 2, 3], SmallLong: 5 });
    else assertSameGraph(back, value);
    if (name === "extension-data") {
      const resolved = format === "json" ? resolvedJson : resolvedXml;
      expect(resolved(theirs)).toEqual(resolved(fs.readFileSync(input, "utf8")));
    }
  });
});

test.each(jobs.filter(({ format, options }) => format === "xml" && !options.preserveReferences))(
  "$name is valid against our schemas",
  ({ written, type, options, classes }) => {
    const cwd = scratch();
    const imports = exportSchemas(Object.values(classes), options).map(({ namespace, xsd }, index) => {
      fs.writeFileSync(path.join(cwd, `${index}.xsd`), xsd);
      return `<import ${namespace && `namespace="${namespace}"`} schemaLocation="${index}.xsd" />`;
    });
    fs.writeFileSync(
      path.join(cwd, "all.xsd"),
      `<schema xmlns="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:all">${imports.join("")}</schema>`,
    );
    const validate = (input) =>
      spawnSync("xmllint", ["--nonet", "--noout", "--schema", "all.xsd", "-"], { cwd, input, encoding: "utf8" });
    const text = writeContract(written, type, options);
    expect(validate(text)).toMatchObject({ status: 0, stderr: "- validates\n" });
    expect(validate(text.replace(/<\/[^>]*>$/, "<Stray />$&")).status).toBe(3);
  },
);
