// What each import adds to a page, minified and gzipped: npm run sizes -- [--modules | --json] [folder]
// The folder is a project that has `recordable` installed. It defaults to this one, as built.
import fs from "node:fs";
import path from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import * as vite from "vite";

const from = (entry, names) => `import { ${names} } from "${entry}"; console.log(${names});\n`;
const core = (names) => from("recordable", names);

/** The name, the program, the target in bytes, and for a missed target the size that must not be passed. */
const ROWS = [
  ["ref, register", core("ref, register"), 5_000],
  ["with t, clone", core("ref, register, t, clone"), 20_000, 28_000],
  ["with t, writeBinary, readBinary", core("ref, register, t, writeBinary, readBinary"), 32_000, 56_000],
  [
    "with t, recordable/web",
    core("ref, register, t") + from("recordable/web", "saveSlot, loadSlot, listSlots, deleteSlot"),
    36_000,
    59_000,
  ],
  ["with t, recordable/changes", core("ref, register, t") + from("recordable/changes", "track, follow")],
  ["with t, Recorder", core("ref, register, t, Recorder")],
  ["with t, clone, recordable/jit", `import "recordable/jit"; ${core("ref, register, t, clone")}`],
];

const { values: flags, positionals } = parseArgs({
  options: { modules: { type: "boolean" }, json: { type: "boolean" } },
  allowPositionals: true,
});
const project = path.resolve(positionals[0] ?? ".");

async function byEsbuild(entry) {
  const options = { bundle: true, minify: true, format: "esm", write: false, metafile: true, logLevel: "silent" };
  const { outputFiles, metafile } = await esbuild.build({ entryPoints: [entry], ...options });
  return { code: outputFiles[0].text, inputs: Object.values(metafile.outputs)[0].inputs };
}

async function byVite(entry) {
  const build = { write: false, rolldownOptions: { input: entry } };
  const { output } = await vite.build({ root: project, configFile: false, logLevel: "silent", build });
  return output.map(({ code }) => code).join("");
}

async function measure(program, entry) {
  fs.writeFileSync(entry, program);
  const { code, inputs } = await byEsbuild(entry);
  const built = await byVite(entry);
  const modules = Object.entries(inputs)
    .filter(([, { bytesInOutput }]) => bytesInOutput)
    .map(([file, { bytesInOutput }]) => [file.replace(/.*(?:dist\/esm|node_modules)\/|\.mjs$/g, ""), bytesInOutput])
    .sort((a, b) => b[1] - a[1]);
  const generatesCode = /\b(?:Function|eval)\(/.test(code + built);
  return { esbuild: gzipSync(code).length, vite: gzipSync(built).length, generatesCode, modules };
}

const kilobytes = (bytes) => (bytes / 1000).toFixed(1).padStart(5);
const folder = fs.mkdtempSync(path.join(project, ".sizes-"));
const results = [];
try {
  for (const [name, program, target, limit = target] of ROWS) {
    results.push({ name, target, limit, ...(await measure(program, path.join(folder, "main.mjs"))) });
  }
} finally {
  fs.rmSync(folder, { recursive: true });
}

const line = ({ name, target, esbuild, vite, modules }) =>
  `${name.padEnd(32)} esbuild ${kilobytes(esbuild)} KB   Vite ${kilobytes(vite)} KB` +
  (target ? `   target ${target / 1000} KB: ${Math.max(esbuild, vite) <= target ? "met" : "missed"}` : "") +
  (flags.modules ? `\n  minified bytes: ${modules.map((module) => module.join(" ")).join(", ")}\n` : "");
process.stdout.write(`${flags.json ? JSON.stringify(results) : results.map(line).join("\n")}\n`);
