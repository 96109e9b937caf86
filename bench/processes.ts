// The figures that need fresh processes: memory and refusals.
import assert from "node:assert";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { Recorder } from "recordable";
import { HOSTILE } from "../tests/support/hostile";
import { bundle, scratchFile } from "./files";
import { buildWorld } from "./workloads/world";

/** Node's own variables can slow its start, which would pull every ratio toward 1. */
const ENVIRONMENT = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("NODE_")));

function node(...parameters: string[]): string {
  return execFileSync(process.execPath, parameters, { encoding: "utf8", env: ENVIRONMENT });
}

/** Runs Node from a small process. A child of this large one would inherit its peak of memory. */
function launch(...parameters: string[]): string {
  const launcher = `const { execFileSync } = require("node:child_process");
    process.stdout.write(execFileSync(process.execPath, process.argv.slice(2)));`;
  return node(scratchFile("launch.cjs", launcher), ...parameters);
}

/** Bytes that the state takes, and that the process grew by at its peak, with the state. */
export function peakMemory(way: "write" | "read", entities: number): { state: number; peak: number } {
  const input = scratchFile("input", Recorder.write(buildWorld(entities), { format: "binary" }));
  const probe = scratchFile("memory.cjs", bundle("memory-probe.ts"));
  const result = JSON.parse(launch("--expose-gc", probe, way, String(entities), input));
  assert.deepEqual([result.entities, result.bytes], [entities, fs.statSync(input).size]);
  return result;
}

/** The hostile input that takes longest to refuse, under a 256 MB heap. */
export function slowestRefusal(): { name: string; milliseconds: number } {
  const script = scratchFile(
    "refuse.cjs",
    `const { loadFileSync } = require("recordable/node"), { t } = require("recordable"), start = performance.now();
    try { loadFileSync(process.argv[2], t.any, { limits: JSON.parse(process.argv[3]) }); }
    catch ({ code }) { console.log(code, performance.now() - start); }`,
  );
  return HOSTILE.map(([name, make, code, limits = {}]) => {
    const input = scratchFile("input", make());
    const [found, time] = node("--max-old-space-size=256", script, input, JSON.stringify(limits)).split(" ");
    assert.equal(found, code);
    return { name, milliseconds: Number(time) };
  }).reduce((slowest, next) => (next.milliseconds > slowest.milliseconds ? next : slowest));
}
