// The compatibility record. These files were written by a release, and must load for good. Never regenerate them.
import fs from "node:fs";
import path from "node:path";
import { Recorder } from "recordable";
import { loadFileSync } from "recordable/node";
import { assertSameGraph, logger } from "../support/helpers";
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
