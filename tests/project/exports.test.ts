import fs from "node:fs";
import path from "node:path";
import vm from "node:vm";
import { buildSync } from "esbuild";
import { node, ROOT } from "../support/processes";

// An export is a promise for good. Adding one here should be a decision.
test.each([
  [
    "recordable",
    "Recorder RecorderError Registry checkpoint checksum clone readBinary recordable ref register t writeBinary",
  ],
  ["recordable/node", "loadFile loadFileSync saveFile saveFileSync"],
  ["recordable/contract", "contract exportSchemas importSchemas readContract writeContract"],
  ["recordable/web", "deleteSlot exportSlot importSlot listSlots loadSlot saveSlot"],
  ["recordable/soap", "SoapFault createClient createHandler"],
  ["recordable/changes", "follow track"],
  ["recordable/jit", ""],
])("%s exports only what is promised, the same for import and require", (entry, names) => {
  const script = `import("${entry}").then((imported) => {
    const required = require("${entry}");
    console.log(Object.keys(imported).filter((name) => imported[name] === required[name]).join(" "), Object.keys(required).length);
  })`;
  expect(node(["-e", script]).stdout).toBe(`${names} ${names.split(" ").filter(Boolean).length}\n`);
});

test("the XML parser is loaded by the first read of XML, and no sooner", () => {
  const script = `const { Recorder, t } = require("recordable");
    const loaded = () => Object.keys(require.cache).some((file) => file.includes("saxes"));
    const save = Recorder.write([1]);
    console.log(loaded(), Recorder.read(save, t.any), loaded());`;
  expect(node(["-e", script]).stdout).toBe("false [ 1 ] true\n");
});

function bundle(entry) {
  const stdin = { contents: `export * from "${entry}";`, resolveDir: ROOT };
  const { outputFiles, metafile } = buildSync({
    stdin,
    bundle: true,
    minify: true,
    metafile: true,
    platform: "browser",
    format: "esm",
    write: false,
  });
  return { code: outputFiles[0].text, inputs: Object.keys(metafile.inputs).join(" ") };
}

test("the core bundles for a browser with no Node, no eval and no contract code", () => {
  const { code, inputs } = bundle("recordable");
  expect(code).not.toMatch(/\bBuffer\b|\bprocess\.|\beval\(|\bFunction\(|"node:|datacontract/);
  expect(inputs).not.toMatch(/xmlbuilder2|noble|contract/);
});

test("the core and data contracts run where there is no Node and eval is forbidden", () => {
  const contents = `import { Recorder, t } from "recordable";
    import { readContract, writeContract } from "recordable/contract";
    const type = t.map(t.string, t.array(t.int));
    const saved = ["xml", "json", "binary"].reduce((value, format) => Recorder.read(Recorder.write(value, { format }), type), new Map([["a", [1]]]));
    report(JSON.stringify([...readContract(writeContract(saved, type), type)]));`;
  const [{ text }] = buildSync({
    stdin: { contents, resolveDir: ROOT },
    bundle: true,
    platform: "browser",
    write: false,
  }).outputFiles;
  const report = jest.fn();
  vm.runInNewContext(text, { report, TextEncoder, TextDecoder, URL }, { contextCodeGeneration: { strings: false } });
  expect(report).toHaveBeenCalledWith('[["a",[1]]]');
});

test("imports between the folders of src run one way", () => {
  const LAYERS = [
    ...["report", "document", "model", "walk", "capture", "restore", "clone", "checkpoint"].map(
      (name) => `core/${name}`,
    ),
    ...["formats", "inspect", "calls", "api", "index", "jit", "index.node"],
    ...["changes", "storage/web", "storage/node", "dotnet/contract", "dotnet/soap", "tools/cli", "tools/eslint"],
  ];
  const source = path.join(ROOT, "src");
  const layerOf = (file) => {
    const name = path.relative(source, file).replaceAll(path.sep, "/").replace(/\.ts$/, "");
    const layer = LAYERS.findIndex((each) => `${name}/`.startsWith(`${each}/`));
    if (layer < 0) throw new Error(`${name} is in no layer.`);
    return layer;
  };
  const wrong = fs.readdirSync(source, { recursive: true, encoding: "utf8" }).flatMap((name) => {
    const file = path.join(source, name);
    const imported = /\.m?ts$/.test(name)
      ? [...fs.readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)"/g)].map(([, target]) =>
          path.resolve(path.dirname(file), target),
        )
      : [];
    const forbidden = (target) =>
      layerOf(target) > layerOf(file) ||
      (name.startsWith("formats") && layerOf(target) > 1 && layerOf(target) < layerOf(file));
    return imported.filter(forbidden).map((target) => `${name} imports ${path.relative(source, target)}`);
  });
  expect(wrong).toEqual([]);
});

test("no files of src import one another, not even for types", () => {
  const source = path.join(ROOT, "src");
  const importsOf = (file) =>
    [...fs.readFileSync(file, "utf8").matchAll(/from "(\.[^"]*)"/g)]
      .map(([, target]) => path.resolve(path.dirname(file), target))
      .flatMap((target) => [`${target}.ts`, path.join(target, "index.ts")].filter((each) => fs.existsSync(each)));
  const done = new Set();
  const circles: string[] = [];
  const visit = (file, above: string[]) => {
    if (above.includes(file))
      circles.push(
        above
          .slice(above.indexOf(file))
          .map((each) => path.relative(source, each))
          .join(" > "),
      );
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...above, file]);
    done.add(file);
  };
  for (const name of fs.readdirSync(source, { recursive: true, encoding: "utf8" }))
    if (name.endsWith(".ts")) visit(path.join(source, name), []);
  expect([circles, done.size > 100]).toEqual([[], true]);
});
