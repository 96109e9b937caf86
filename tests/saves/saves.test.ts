// The compatibility record. These files were written by a release, and must load for good. Never regenerate them.
import fs from "node:fs";
import path from "node:path";
import { Recorder } from "recordable";
import { loadFileSync } from "recordable/node";
import { assertSameGraph, logger } from "../support/helpers";
import { Kinds, registry as kindsRegistry, stateOfKinds, TABLE } from "./kinds";
import { Links, registry as linksRegistry, stateOfLinks } from "./links";
import { Everything, registry, stateOfVersion1 } from "./model";
import { validate } from "./version-1/validate";

const file = (name) => path.join(__dirname, "version-1", name);

test.each(["save.xml", "save.json", "save.bin", "save.bin.gz", "from-xml.json", "from-xml.bin"])(
  "%s of format version 1 loads whole",
  (name) => {
    const { log, logs } = logger();
    const state = loadFileSync(file(name), Everything, { registry, log });
    assertSameGraph(state, stateOfVersion1(true));
    expect([logs, Recorder.checksum(state, { registry })]).toEqual([[], "acd3c743e0bb5809"]);
  },
);

test("simple XML of format version 1 loads whole", () => {
  assertSameGraph(
    Recorder.readSimple(fs.readFileSync(file("simple.xml")), "everything", Everything, { registry }),
    stateOfVersion1(false),
  );
});

test("validation code that version 1 generated still runs", () => {
  expect(() => validate(stateOfVersion1(true), { registry })).not.toThrow();
  expect(() => validate(stateOfVersion1(false), { registry })).toThrow("shared");
});

test.each(["save.xml", "save.json", "save.bin", "save.base64"])(
  "%s, with the kinds of value that 0.2.0 added, loads whole",
  (name) => {
    const { log, logs } = logger();
    const state = loadFileSync(path.join(__dirname, "version-1-kinds", name), Kinds, { registry: kindsRegistry, log });
    const expected = stateOfKinds();
    const isValue = (object) => Object.values(TABLE).includes(object);
    assertSameGraph({ ...state, error: null, view: null }, { ...expected, error: null, view: null }, { isValue });
    expect([...new Uint8Array(state.view.buffer)]).toEqual([1, 2, 255]);
    expect(state.error).toMatchObject({
      constructor: TypeError,
      message: "outer",
      stack: "outer stack",
      code: "007",
      cause: { constructor: AggregateError, errors: [1] },
    });
    expect([logs, Recorder.checksum(state, { registry: kindsRegistry })]).toEqual([[], "3c9a65c96143da2f"]);
  },
);

describe("format version 2", () => {
  const options = { registry: linksRegistry };
  const read = (name) => fs.readFileSync(path.join(__dirname, "version-2", name));

  test.each(["save.xml", "save.json", "save.bin", "save.base64"])("%s loads whole", (name) => {
    const { log, logs } = logger();
    const state = Recorder.read(read(name), Links, { ...options, log });
    expect(JSON.stringify(state)).toBe(JSON.stringify(stateOfLinks(true)));
    expect(state.visited[0]).toBe(state.visited[1]);
    expect([logs, Recorder.checksum(state, options)]).toEqual([[], "b7d9e5eb0dcdb9fb"]);
  });

  test("simple.xml loads whole", () => {
    const state = Recorder.readSimple(read("simple.xml"), "links", Links, options);
    expect(Recorder.diff(state, stateOfLinks(false), options)).toEqual([]);
  });
});
