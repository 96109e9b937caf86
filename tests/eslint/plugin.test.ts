import fs from "node:fs";
import path from "node:path";
import plugin from "recordable/eslint";
import { typeErrors } from "../support/compile";
import { node, ROOT, scratchProject } from "../support/processes";

const page = fs.readFileSync(path.join(ROOT, "docs/lint.md"), "utf8");
const eslint = (parameters, cwd) =>
  node([path.join(ROOT, "node_modules/eslint/bin/eslint.js"), ...parameters], { cwd });

test.each([
  ["the manual's config", "eslint.config.mjs", /```js\n([^]*?)```/.exec(page)![1], "unit.ts"],
  [
    "a CommonJS config that names the plugin again",
    "eslint.config.cjs",
    `const recordable = require("recordable/eslint");
    module.exports = [recordable.configs.recommended, { plugins: { recordable } }];`,
    "unit.js",
  ],
])("the built plugin fixes a file under %s", (_, name, config, file) => {
  const cwd = scratchProject(config);
  fs.writeFileSync(path.join(cwd, name), config);
  fs.writeFileSync(path.join(cwd, file), 'export class Unit { a = 1; b = 2; record(r) { r.fields(this, "a"); } }');
  expect(eslint(["--fix", file], cwd)).toEqual({ status: 0, stdout: "", stderr: "" });
  expect(fs.readFileSync(path.join(cwd, file), "utf8")).toContain('r.fields(this, "b");');
});

test("its types fit ESLint's, and neither they nor its code need a package", () => {
  const use = `import { defineConfig } from "eslint/config";
    import recordable from "recordable/eslint";
    defineConfig(recordable.configs.recommended, { plugins: { recordable } });`;
  expect(typeErrors({ "config.mts": use, "config.cts": use }, { esModuleInterop: true })).toEqual([]);
  const built = (name) => fs.readFileSync(path.join(ROOT, "dist", name), "utf8");
  expect(built("tools/eslint/index.d.ts")).not.toMatch(/\bimport\b/);
  expect(built("eslint/index.js")).not.toMatch(/\brequire\(["'](?!node:)/);
});

test("the manual lists every rule", () => {
  const listed = [...page.matchAll(/^\| `(recordable\/[\w-]+)`/gm)].map(([, name]) => name);
  expect(listed).toEqual(Object.keys(plugin.configs.recommended.rules));
});
