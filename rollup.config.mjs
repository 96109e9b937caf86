// Joins the compiled modules into one file per entry point, and one that they share. In a single scope the engine
// can treat imports as constants, and Node starts sooner than with a file per module.
import fs from "node:fs";

const entries = ["index", "node/index", "contract/index"];

export default {
  input: Object.fromEntries([...entries, "cli/main"].map((name) => [name, `build/${name}.js`])),
  external: [/^node:/, "saxes", "xmlbuilder2", /^@noble\//],
  output: {
    dir: "dist",
    format: "cjs",
    hoistTransitiveImports: false,
    generatedCode: { preset: "es2015", symbols: false },
    chunkFileNames: "shared/[name].js",
    manualChunks: (file) => (/build[\\/](?:cli|node|contract|index\.js)|soundness/.test(file) ? undefined : "core"),
  },
  plugins: [
    {
      // A program that reads no XML need not wait for its parser to load.
      name: "saxes-on-first-use",
      renderChunk: (code) =>
        code
          .replace("const saxes = require('saxes');", "let saxes;")
          .replace("new saxes.SaxesParser", "new (saxes ??= require('saxes')).SaxesParser"),
    },
    {
      name: "import-wrappers",
      generateBundle() {
        for (const name of entries)
          this.emitFile({ type: "asset", fileName: `${name}.mjs`, source: fs.readFileSync(`build/${name}.mjs`) });
      },
    },
  ],
};
