// Builds the compiled modules twice: as CommonJS for Node, and as ES modules for bundlers. See "exports" in package.json.
import fs from "node:fs";
import path from "node:path";

/** The group of `src` that holds each entry point. The package lists them side by side. */
const GROUPS = { node: "storage", web: "storage", contract: "dotnet", soap: "dotnet", eslint: "tools", cli: "tools" };
const SUBPATHS = ["node", "web", "contract", "soap", "changes", "jit"].map((name) => `${name}/index`);
const PLUGIN = "eslint/index";

/** Modules that Node loads when they are first called, since compiling them would slow every program's start. */
const ON_FIRST_USE = {
  lazyInspect: /^inspect\/(?:verify|validat|explain|losses\/(?!private-fields|inspector))/,
  lazyJit: /^jit\/(?!index|compiler|tuning)/,
};

const sourceOf = (name) => path.posix.join(GROUPS[path.dirname(name)] ?? "", name);
const compiled = (name) => path.resolve(`build/${sourceOf(name)}.js`);
const entries = (names) => Object.fromEntries(names.map((name) => [name, compiled(name)]));
const external = (id) => !id.startsWith(".") && !path.isAbsolute(id);

const folderImports = {
  name: "folder-imports",
  resolveId(id, importer) {
    const file = importer && path.resolve(path.dirname(importer), id);
    return file && !fs.existsSync(`${file}.js`) && fs.existsSync(`${file}/index.js`)
      ? path.join(file, "index.js")
      : null;
  },
};

/**
 * Puts off the loading of packages, and of the chunks above. Such a chunk is handed the core: a late `require` of it
 * would give a second copy after jest has reset its modules.
 */
const loadOnFirstUse = {
  name: "load-on-first-use",
  renderChunk(code, chunk) {
    const imports = code.matchAll(/^const (\w+) = (require\('(?:saxes|js-tokens|\.\S*\/(lazy\w+)\.js)'\));$/gm);
    for (const [declaration, name, loading, isChunk] of imports) {
      const loaded = isChunk ? `${loading}(${chunk.name === "core" ? "exports" : "core"})` : loading;
      code = code
        .replace(declaration, `let ${name};`)
        .replace(new RegExp(`\\b${name}(?=\\(|\\.\\w)`, "g"), `(${name} ??= ${loaded})`);
    }
    if (!(chunk.name in ON_FIRST_USE)) return code;
    const body = code.replace("const core = require('./core.js');", "");
    if (body.includes("require('.")) this.error(`${chunk.name} may import only the core.`);
    return `module.exports = (core) => {\n"use strict";\nconst exports = {};\n${body}\nreturn exports;\n};`;
  },
};

/** `import` reaches the same CommonJS modules as `require`, so that there is one registry and one set of classes. */
const importWrappers = {
  name: "import-wrappers",
  generateBundle(_, bundle) {
    const emit = (fileName, source) => this.emitFile({ type: "asset", fileName, source: `${source}\n` });
    for (const { isEntry, name, exports } of Object.values(bundle)) {
      if (!isEntry || name === "cli/main") continue;
      const from = `from "./${path.basename(name)}.js";`;
      emit(`${name}.mjs`, `export { ${exports.join(", ")} } ${from}`);
      const declared = `from "../${sourceOf(name)}.js";`;
      if (sourceOf(name) !== name && name !== PLUGIN) emit(`${name}.d.ts`, `export * ${declared}`);
      if (name === PLUGIN) {
        // `require` gives the plugin itself, which only `export =` describes.
        emit(`${name}.d.cts`, `import plugin ${declared}\nexport = plugin;`);
        emit(`${name}.d.mts`, `export { default } from "./index.cjs";`);
      } else if (name !== "portable") emit(`${name}.d.mts`, `export * ${from}`);
    }
  },
};

/** The modules that the main entry point imports, however indirectly. */
function coreModules(getModuleInfo) {
  const found = new Set(getModuleInfo(compiled("index")).importedIds);
  for (const id of found) for (const imported of getModuleInfo(id).importedIds) found.add(imported);
  return found;
}

let core;

function chunkOf(id, { getModuleInfo }) {
  const name = path.relative("build", id).replaceAll(path.sep, "/");
  const lazy = Object.keys(ON_FIRST_USE).find((chunk) => ON_FIRST_USE[chunk].test(name));
  return lazy ?? ((core ??= coreModules(getModuleInfo)).has(id) ? "core" : undefined);
}

// One file per entry point, and one that they share. In a single scope the engine can treat imports as constants,
// and Node starts sooner than with a file per module.
const forNode = {
  input: { index: compiled("index.node"), portable: compiled("index"), ...entries([...SUBPATHS, PLUGIN, "cli/main"]) },
  external,
  treeshake: { moduleSideEffects: "no-external" },
  output: {
    dir: "dist",
    format: "cjs",
    hoistTransitiveImports: false,
    generatedCode: { preset: "es2015", symbols: false },
    chunkFileNames: "shared/[name].js",
    manualChunks: chunkOf,
  },
  plugins: [folderImports, loadOnFirstUse, importWrappers],
};

// A file per module, so that a bundler can drop each one that is not used.
const forBundlers = {
  input: entries(["index", "index.node", ...SUBPATHS]),
  external,
  // As "sideEffects" in package.json says. Otherwise bare imports are left behind, and esbuild warns of each.
  treeshake: { moduleSideEffects: (id) => id === compiled("jit/index") },
  output: { dir: "dist/esm", format: "es", preserveModules: true, entryFileNames: "[name].mjs" },
  plugins: [folderImports],
};

export default [forNode, forBundlers];
