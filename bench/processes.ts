// The figures that need a process of their own: memory, start-up, refusals, and the bundle.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import zlib from "node:zlib";
import { buildSync } from "esbuild";
import { type Format, Recorder } from "recordable";
import { HOSTILE } from "../tests/support/hostile";
import { median } from "./measure";
import { buildWorld } from "./world";

const ROOT = path.join(__dirname, "..");
/** Inside the project, so that `recordable` resolves. */
const SCRATCH = path.join(ROOT, "build/bench");

function scratchFile(name: string, content: string | Uint8Array): string {
  fs.mkdirSync(SCRATCH, { recursive: true });
  fs.writeFileSync(path.join(SCRATCH, name), content);
  return path.join(SCRATCH, name);
}

/** Node's own variables can slow its start, which would flatter every ratio to an empty process. */
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));

function node(...parameters: string[]): string {
  return execFileSync(process.execPath, parameters, { cwd: ROOT, encoding: "utf8", env: ENVIRONMENT });
}

/**
 * Runs Node with each list of parameters in turn, from a small process. A child of this large one would
 * be slow to start, and would inherit its peak of memory.
 */
function launch(runs: string[][]): { output: string; milliseconds: number }[] {
  const launcher = `const { execFileSync } = require("node:child_process");
    console.log(JSON.stringify(JSON.parse(process.argv[2]).map((parameters) => {
      const start = performance.now();
      const output = execFileSync(process.execPath, parameters, { encoding: "utf8" });
      return { output, milliseconds: performance.now() - start };
    })));`;
  return JSON.parse(node(scratchFile("launch.cjs", launcher), JSON.stringify(runs)));
}

export function peakMemory(operation: string, size: number): { state: number; peak: number } {
  const [{ text }] = buildSync({
    entryPoints: [path.join(__dirname, "memory-probe.ts")],
    bundle: true,
    packages: "external",
    platform: "node",
    write: false,
  }).outputFiles;
  const [format, direction] = operation.toLowerCase().split(" ");
  const input = scratchFile(
    "input",
    direction === "read" ? Recorder.write(buildWorld(size), { format: format as Format }) : "",
  );
  const [{ output }] = launch([["--expose-gc", scratchFile("memory.cjs", text), operation, String(size), input]]);
  const result = JSON.parse(output);
  assert.equal(result.entities, size);
  return result;
}

/** Median milliseconds of a whole process. */
export function startUp(): Record<"empty" | "require" | "import", number> {
  const work = `let last;
    for (let n = 0; n < 1000; n++) register((last = class { n = 1; record(recorder) { recorder.record(ref(this, "n")); } }), "C" + n);
    if (!Recorder.write(new last()).includes("<n>1</n>")) process.exit(1);`;
  const files = [
    scratchFile("empty.cjs", ""),
    scratchFile("start.cjs", `const { Recorder, ref, register } = require("recordable");${work}`),
    scratchFile("start.mjs", `import { Recorder, ref, register } from "recordable";${work}`),
  ];
  const runs = launch(Array.from({ length: 21 }, () => files.map((file) => [file])).flat());
  const samples = files.map((_, index) =>
    runs.filter((_, run) => run % files.length === index).map((run) => run.milliseconds),
  );
  return { empty: median(samples[0]), require: median(samples[1]), import: median(samples[2]) };
}

/** Milliseconds to refuse each hostile input under a 256 MB heap. */
export function refusals(): [name: string, milliseconds: number][] {
  const script = scratchFile(
    "refuse.cjs",
    `const { loadFileSync } = require("recordable/node"), { t } = require("recordable"), start = performance.now();
    try { loadFileSync(process.argv[2], t.any, { limits: JSON.parse(process.argv[3]) }); }
    catch ({ code }) { console.log(code, performance.now() - start); }`,
  );
  return HOSTILE.map(([name, make, code, limits = {}]) => {
    const [found, time] = node(
      "--max-old-space-size=256",
      script,
      scratchFile("input", make()),
      JSON.stringify(limits),
    ).split(" ");
    assert.equal(found, code);
    return [name, Number(time)];
  });
}

/** Bytes of the core, bundled for a browser, minified and gzipped. */
export function bundleSize(external: string[] = []): number {
  const stdin = { contents: 'export * from "recordable";', resolveDir: ROOT };
  const [{ contents }] = buildSync({
    stdin,
    bundle: true,
    minify: true,
    format: "esm",
    legalComments: "none",
    external,
    write: false,
  }).outputFiles;
  return zlib.gzipSync(contents, { level: 9 }).length;
}
