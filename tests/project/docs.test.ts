import fs from "node:fs";
import path from "node:path";
import { transformSync } from "esbuild";
import ts from "typescript";
import { typeErrors } from "../support/compile";
import { lint } from "../support/lint";
import { cli, node, ROOT, scratchProject } from "../support/processes";
import { withoutRunes } from "../support/svelte";

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");

const pages = ["README.md", ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`)]
  .filter((file) => file.endsWith(".md"))
  .map((file) => {
    const text = read(file);
    const blocks = (language) =>
      [...text.matchAll(/^```(\w+)\n([^]*?)^```/gm)].filter(([, own]) => language.test(own)).map(([, , code]) => code);
    return {
      file,
      text,
      program: blocks(/^ts$/).join("\n"),
      outputs: blocks(/^(text|xml|json)$/),
      commands: blocks(/^sh$/).join("").split("\n").filter(Boolean),
    };
  });
const withCode = pages.filter(({ program }) => program);

test("the code of each page compiles under strict TypeScript", () => {
  const sources = (chosen) =>
    Object.fromEntries(chosen.map(({ file, program }) => [`${path.basename(file)}.mts`, program]));
  // The recipes' packages are made for bundlers, and not all of their types hold under Node's rules.
  const recipes = withCode.filter(({ file }) => file === "docs/recipes.md");
  const bundled = { module: ts.ModuleKind.Preserve, moduleResolution: ts.ModuleResolutionKind.Bundler };
  expect(typeErrors(sources(withCode.filter((page) => !recipes.includes(page))))).toEqual([]);
  expect(typeErrors(sources(recipes), bundled)).toEqual([]);
});

test("the recipes pass the lint rules", () => {
  expect(lint(withCode.find(({ file }) => file === "docs/recipes.md")!.program).problems).toEqual([]);
});

test.each(withCode)(
  "the code of $file runs, prints what the page shows, and its commands work",
  ({ file, text, program, outputs, commands }) => {
    const cwd = scratchProject(program);
    const { code } = transformSync(program, { loader: "ts" });
    // Svelte is reactive only in its build for browsers.
    const hasRunes = code.includes("$state");
    fs.writeFileSync(path.join(cwd, "page.mjs"), hasRunes ? withoutRunes(code) : code);
    const { status, stdout, stderr } = node([...(hasRunes ? ["--conditions=browser"] : []), "page.mjs"], { cwd });
    expect([status, stderr]).toEqual([0, ""]);
    for (const output of outputs) expect(stdout).toContain(output);
    for (const command of commands)
      expect(cli(command.replace(/^npx recordable /, "").split(" "), { cwd })).toMatchObject({ status: 0, stderr: "" });
    if (file.endsWith("format-binary.md")) {
      const bytes = [...text.split("## Example")[1].matchAll(/^\| `([\da-f ]+)`/gm)].map(([, hex]) =>
        hex.replaceAll(" ", ""),
      );
      expect(stdout.trim().slice(0, -8)).toBe(bytes.join(""));
    }
  },
);

test.each(pages)("the links and npm scripts of $file exist", ({ file, text }) => {
  const broken = [...text.matchAll(/]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, target, anchor]) => {
    const linked = target ? path.join(path.dirname(file), target) : file;
    if (!fs.existsSync(path.join(ROOT, linked))) return true;
    return (
      anchor &&
      ![...read(linked).matchAll(/^#+ (.*)/gm)].some(
        ([, title]) =>
          title
            .toLowerCase()
            .replace(/[^\w ]/g, "")
            .replaceAll(" ", "-") === anchor,
      )
    );
  });
  expect(broken.map(([link]) => link)).toEqual([]);
  const scripts = [...text.matchAll(/npm run ([\w:]+)/g)].map(([, name]) => name);
  expect(Object.keys(JSON.parse(read("package.json")).scripts)).toEqual(expect.arrayContaining(scripts));
});

test("docs/errors.md lists every code, and no other", () => {
  const codes = [...read("src/core/report/error.ts").matchAll(/^ {2}\| "([\w-]+)"/gm)].map(([, code]) => code);
  const listed = [...read("docs/errors.md").matchAll(/^\| (`[^|]*)/gm)].flatMap(([, cell]) => cell.match(/[\w-]+/g)!);
  expect(listed.sort()).toEqual(codes.sort());
});
