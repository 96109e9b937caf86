// Each folder of releases/ has a module that that release generated, and what the release wrote with it in each
// format. They are never generated again.
import fs from "node:fs";
import path from "node:path";
import { Recorder } from "recordable";
import { type ContractFormat, readContract, writeContract } from "recordable/contract";
import { typeErrors } from "../support/compile";
import { failure, logger } from "../support/helpers";
import { loadGenerated } from "./generated";
import { eventsOf } from "./xml";

const kept = (release, name) => fs.readFileSync(path.join(__dirname, "releases", release, `${name}.txt`), "utf8");

const COMMON = {
  when: new Date("2020-06-01T00:00:00Z"),
  colour: 1,
  code: 1,
  perks: 3,
  stops: [{ town: "Oslo", floors: 3 }, null],
  value: { town: "Rome" },
  note: null,
};
const VALUES = {
  "0.1.0": { ...COMMON, next: null },
  "0.2.0": {
    ...COMMON,
    id: 7,
    cost: { Value: "1.50", unit: "kr" },
    cash: true,
    Items: [{ word: "a" }, { step: 1 }],
    Any: expect.anything(),
  },
  "0.3.0": { value: [1, "a"], counts: [2] },
};

test.each<[string, ContractFormat]>([
  ["0.1.0", "xml"],
  ["0.1.0", "json"],
  ["0.1.0", "xml-serializer"],
  ["0.2.0", "xml"],
  ["0.2.0", "xml-serializer"],
])("a module of release %s reads and writes %s as it did", (release, format) => {
  const { registry, classes } = loadGenerated(kept(release, "module"));
  const { log, logs } = logger();
  const options = { registry, format, log };
  const text = kept(release, format);
  const value = Recorder.clone(readContract(text, classes.R, options), { registry });
  const resolved = (document) => (format === "json" ? document : eventsOf(document));
  expect(value).toEqual(VALUES[release]);
  expect([resolved(writeContract(value, classes.R, options)), logs]).toEqual([resolved(text), []]);
});

test("a module of release 0.3.0 sends an array that its schemas do not define, with a warning", () => {
  const { registry, classes } = loadGenerated(kept("0.3.0", "module"));
  const { log, logs } = logger();
  const text = kept("0.3.0", "xml");
  const value: any = readContract(text, classes.R, { registry, log });
  expect(value).toEqual(VALUES["0.3.0"]);
  expect(eventsOf(writeContract(value, classes.R, { registry, log }))).toEqual(eventsOf(text));
  expect(logs).toMatchObject([{ level: "warn", path: "value" }]);
  value.value = Int32Array.of(1);
  expect(writeContract(value, classes.R, { registry, log })).toContain(':ArrayOfint"');
  value.value = new Map();
  expect(failure(() => writeContract(value, classes.R, { registry })).code).toBe("wrong-class");
});

test("they compile under strict TypeScript", () => {
  const sources = Object.keys(VALUES).map((release) => [`${release}.ts`, kept(release, "module")]);
  expect(typeErrors(Object.fromEntries(sources))).toEqual([]);
});
