// Installs the package as users do, so it needs the npm registry: npm run test:package
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { node, ROOT, scratch } from "../support/processes";

jest.setTimeout(900_000);

// npm passes its settings to scripts through the environment, where they would steer these installs too.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(?:package|lifecycle|config_local_prefix)|^SUITE$/.test(name)),
);
const run = (cwd, command, ...parameters) =>
  execFileSync(command, parameters, { cwd, env, encoding: "utf8", stdio: "pipe" });
const tool = (name) => path.join(ROOT, "node_modules/.bin", name);

const FILES = {
  "model.cjs": `const { ref, register } = require("recordable");
    exports.Lamp = class { watts = 0; record(recorder) { recorder.record(ref(this, "watts")); } };
    register(exports.Lamp, "Shop.Lamp");`,
  "main.mjs": `import assert from "node:assert";
    import { createRequire } from "node:module";
    import { Recorder } from "recordable";
    import { readContract, writeContract } from "recordable/contract";
    import plugin from "recordable/eslint";
    import { loadFile, saveFile } from "recordable/node";
    import { Lamp } from "./model.cjs";
    for (const entry of ["", "/node", "/web", "/contract", "/soap", "/changes", "/jit"].map((path) => "recordable" + path)) {
      assert.deepStrictEqual({ ...(await import(entry)) }, { ...createRequire(import.meta.url)(entry) });
    }
    assert.ok(plugin.configs.recommended);
    assert.equal(plugin, createRequire(import.meta.url)("recordable/eslint"));
    await saveFile("lamp.sav", Object.assign(new Lamp(), { watts: 40 }));
    console.log(readContract(writeContract(Recorder.clone(await loadFile("lamp.sav", Lamp)), Lamp), Lamp).watts);`,
  "lamp.test.js": `const { Recorder, t } = require("recordable");
    const { readContract, writeContract } = require("recordable/contract");
    const { Lamp } = require("./model.cjs");
    test("saves", () => {
      // structuredClone gives objects from outside jest's sandbox.
      const state = [new Lamp(), structuredClone({ map: new Map([[1, new Date(5)]]) }), Buffer.from([1])];
      const expected = [new Lamp(), { map: new Map([[1, new Date(5)]]) }, Uint8Array.of(1)];
      for (const format of ["xml", "json", "binary"]) expect(Recorder.read(Recorder.write(state, { format }), t.any)).toStrictEqual(expected);
      expect(readContract(writeContract(new Lamp(), Lamp), Lamp)).toStrictEqual(new Lamp());
    });`,
  "jsdom.test.js": `/** @jest-environment ${path.join(ROOT, "node_modules/jest-environment-jsdom")} */
    const { Recorder, t } = require("recordable");
    const { loadFileSync, saveFileSync } = require("recordable/node");
    const { Lamp } = require("./model.cjs");
    test("saves with no set-up", () => {
      const state = [new Lamp(), "é€😀"];
      for (const format of ["xml", "json", "binary", "base64"]) expect(Recorder.read(Recorder.write(state, { format }), t.any)).toStrictEqual(state);
      saveFileSync("jsdom.sav", state);
      expect(loadFileSync("jsdom.sav", t.any)).toStrictEqual(state);
    });`,
};
const TYPED = `import { type IRecordable, Recorder, ref, t } from "recordable";
  import { track } from "recordable/changes";
  import { writeContract } from "recordable/contract";
  import plugin from "recordable/eslint";
  import "recordable/jit";
  import { loadFileSync } from "recordable/node";
  import { SoapFault } from "recordable/soap";
  import { loadSlot } from "recordable/web";
  export const others: [string, SoapFault?] = [plugin.configs.recommended.name];
  export const watts = (): number => track(new Lamp()).value.watts;
  export const load = (): Promise<Lamp | undefined> => loadSlot("lamp", Lamp);
  export class Lamp implements IRecordable { watts = 0; record(recorder: Recorder): void { recorder.record(ref(this, "watts"), "watts", t.int); } }
  export const text: string = writeContract(Recorder.clone(loadFileSync("lamp.sav", Lamp)), Lamp);
  // @ts-expect-error the types are not all any
  export const wrong: number = Recorder.write(1);`;

/** A git repository with the project's files as they are now, and nothing built. */
function repository() {
  const folder = scratch();
  for (const file of run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (file && fs.existsSync(path.join(ROOT, file))) fs.cpSync(path.join(ROOT, file), path.join(folder, file));
  }
  for (const step of [
    "init --quiet",
    "add --all",
    "-c user.name=test -c user.email=test@example.invalid commit --quiet --message=test",
  ])
    run(folder, "git", ...step.split(" "));
  return `git+${pathToFileURL(folder)}`;
}

let tarball;
beforeAll(() => {
  const folder = scratch();
  run(ROOT, "npm", "pack", "--pack-destination", folder);
  tarball = path.join(folder, fs.readdirSync(folder)[0]);
});

test("publint and Are the Types Wrong pass on the packed package", () => {
  expect(run(ROOT, tool("publint"), "run", tarball, "--strict")).not.toMatch(/Errors|Warnings/);
  expect(run(ROOT, tool("attw"), tarball)).toContain("No problems found");
});

test.each([
  ["npm pack", () => tarball],
  ["a git URL", repository],
])("installed from %s, it works with import, require, types, jest and its command", (_, source) => {
  const cwd = scratch();
  for (const [name, content] of Object.entries({
    ...FILES,
    "package.json": "{}",
    "typed.mts": TYPED,
    "typed.cts": TYPED,
  }))
    fs.writeFileSync(path.join(cwd, name), content);
  run(cwd, process.execPath, path.join(ROOT, "tests/support/install.js"), "install", source());

  expect(node(["main.mjs"], { cwd })).toEqual({ status: 0, stdout: "40\n", stderr: "" });
  expect(run(cwd, path.join(cwd, "node_modules/.bin/recordable"), "check", "lamp.sav")).toContain("sound");
  expect(run(cwd, tool("tsc"), "--strict", "--noEmit", "--module", "nodenext", "typed.mts", "typed.cts")).toBe("");
  expect(JSON.parse(run(cwd, tool("jest"), "--json"))).toMatchObject({ success: true, numPassedTests: 2 });
});
