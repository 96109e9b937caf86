import * as library from "recordable";
import { Recorder, t } from "recordable";
import { exportSchemas, importSchemas, readContract, writeContract } from "recordable/contract";
import * as contracts from "recordable/contract";
import { load, typeErrors } from "../support/compile";
import { CONTRACT_CASES, resolvedJson, resolvedXml } from "../support/contract-cases";
import { assertSameGraph, logger } from "../support/helpers";

const documents = CONTRACT_CASES.flatMap((entry) => entry.documents.map((document) => ({ ...entry, ...document })));
const resolved = (text, format) => (format === "json" ? resolvedJson(text) : resolvedXml(text));

test("all the cases are here", () => expect([CONTRACT_CASES.length, documents.length]).toEqual([32, 55]));

describe.each(documents)("$name as $format", ({ name, format, text, type, value, written, options, read }) => {
  // The `about` of each case that is treated apart says why.
  const writeOnly = name === "object-date-bytes" && format === "json";

  test("reads to its value with no message", () => {
    const { log, logs } = logger();
    const loaded = readContract(text, type, { ...options, format, log });
    if (writeOnly) expect(loaded).toEqual({ When: "/Date(1614834367089)/", Blob: [1, 2, 3], SmallLong: 5 });
    else assertSameGraph(loaded, value);
    expect(logs).toEqual([]);
  });

  test("is written as .NET writes it", () => {
    const { log, codes } = logger();
    const state = name === "extension-data" ? Recorder.clone(readContract(text, type, options), options) : written;
    const theirs =
      name === "extension-data"
        ? read(`rewritten.${format}`)
        : name === "date-unspecified"
          ? text.replace("089<", "089Z<").replace("+0000", "")
          : text;
    for (const pretty of [false, true]) {
      expect(resolved(writeContract(state, type, { ...options, format, pretty, log }), format)).toEqual(
        resolved(theirs, format),
      );
    }
    expect(codes()).toEqual(writeOnly ? new Array(6).fill("wrong-type") : []);
    if (format === "json") JSON.parse(writeContract(state, type, { ...options, format, log }));
  });
});

describe("schemas", () => {
  const withSchemas = CONTRACT_CASES.filter(({ schemas }) => schemas.length);

  /** The definitions in some schemas, by namespace, kind and name. */
  function definitions(xsds) {
    const all = xsds
      .map(resolvedXml)
      .filter(({ attributes }) => !attributes["{}targetNamespace"]?.endsWith("/Serialization/"));
    return Object.fromEntries(
      all.flatMap(({ attributes, children }) =>
        children
          .filter(({ name }) => !name.endsWith("import"))
          .map((child) => [`${attributes["{}targetNamespace"]} ${child.name} ${child.attributes["{}name"]}`, child]),
      ),
    );
  }

  test.each(withSchemas)("those exported for $name are .NET's", ({ classes, options, schemas }) => {
    expect(definitions(exportSchemas(Object.values(classes), options).map(({ xsd }) => xsd))).toEqual(
      definitions(schemas),
    );
  });

  test("the classes imported from them compile under strict TypeScript", () => {
    const sources = Object.fromEntries(withSchemas.map(({ name, schemas }) => [`${name}.ts`, importSchemas(schemas)]));
    expect(typeErrors(sources, { noUnusedLocals: true, noUnusedParameters: true, erasableSyntaxOnly: true })).toEqual(
      [],
    );
  });

  test.each(withSchemas)(
    "the classes imported for $name read its documents, and write them back",
    ({ name, schemas, documents, description, value }) => {
      // Cases have classes in common, so each module gets a registry of its own.
      const registry = new library.Registry();
      const modules = {
        recordable: { ...library, register: registry.register.bind(registry) },
        "recordable/contract": contracts,
      };
      const Root = load(importSchemas(schemas), {}, modules)[description.types[description.root].name];
      const { log, logs } = logger();
      for (const { format, text } of documents) {
        if (name === "object-date-bytes" && format === "json") continue;
        const loaded = readContract(text, t.nullable(Root), { registry, log });
        expect(structuredClone(loaded)).toEqual(structuredClone(value));
        if (name !== "date-unspecified")
          expect(resolved(writeContract(loaded, Root, { registry, format, log }), format)).toEqual(
            resolved(text, format),
          );
      }
      expect(logs).toEqual([]);
    },
  );
});
