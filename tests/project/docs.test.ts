import fs from "node:fs";
import path from "node:path";
import { buildSync, transformSync } from "esbuild";
import ts from "typescript";
import { typeErrors } from "../support/compile";
import { lint } from "../support/lint";
import { cli, node, ROOT, scratchProject } from "../support/processes";
import { withoutRunes } from "../support/svelte";

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");

const pages = ["README.md", "CONTRIBUTING.md", ...fs.readdirSync(path.join(ROOT, "docs")).map((name) => `docs/${name}`)]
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
/** Its blocks are files, each named in its first line. The blocks of any other page form one program. */
const tutorial = pages.find(({ file }) => file === "docs/tutorial.md")!;
// The API page's blocks are signatures.
const withCode = pages.filter((page) => page.program && page !== tutorial && page.file !== "docs/api.md");
const tutorialSteps = [...tutorial.text.matchAll(/^```(ts|sh|text)\n(?:\/\/ (\S+)\n)?([^]*?)^```/gm)];

test("the code of each page compiles under strict TypeScript", () => {
  const programs = withCode.map(({ file, program }) => [`${path.basename(file)}.mts`, program]);
  // A file that the tutorial replaces later is compiled in both forms.
  const files = tutorialSteps.flatMap(([, , name, code], step) =>
    name ? [name, `${step}-${name}`].map((as) => [as, code]) : [],
  );
  // The recipes' packages are made for bundlers, and not all of their types hold under Node's rules.
  const bundled = { module: ts.ModuleKind.Preserve, moduleResolution: ts.ModuleResolutionKind.Bundler };
  expect(typeErrors(Object.fromEntries([...programs, ...files]), bundled)).toEqual([]);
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

describe("following the tutorial", () => {
  function run(cwd, command) {
    const entryPoints = [command.replace(/^npx tsx /, "")];
    buildSync({
      absWorkingDir: cwd,
      entryPoints,
      outfile: "run.cjs",
      bundle: true,
      packages: "external",
      platform: "node",
    });
    return node(["run.cjs"], { cwd });
  }

  test("prints what it shows", () => {
    const cwd = scratchProject();
    let printed = "";
    for (const [, language, name, code] of tutorialSteps) {
      if (language === "ts") fs.writeFileSync(path.join(cwd, name), code);
      else if (language === "text") expect(printed).toBe(code);
      else {
        const results = code
          .trim()
          .split("\n")
          .map((command) => run(cwd, command));
        for (const result of results) expect(result).toMatchObject({ status: 0, stderr: "" });
        printed = results.map(({ stdout }) => stdout).join("");
      }
    }
  });

  test("gives the error that it quotes for the mistake that it suggests", () => {
    const cwd = scratchProject();
    const [, right, wrong, message] = /change `(.*?)` to `(.*?)`[^]*?says `(.*?)`/.exec(tutorial.text)!;
    for (const file of ["game.ts", "check.ts"]) {
      const [, , , code] = tutorialSteps.find(([, , name]) => name === file)!;
      fs.writeFileSync(path.join(cwd, file), code.replace(right, wrong));
    }
    expect(run(cwd, "npx tsx check.ts")).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
  });
});

/** As GitHub makes them: it numbers those of headings that have the same text. */
function anchorsOf(file) {
  const anchors = new Set();
  for (const [, title] of read(file).matchAll(/^#+ (.*)/gm)) {
    const slug = title
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-");
    let anchor = slug;
    for (let count = 1; anchors.has(anchor); count++) anchor = `${slug}-${count}`;
    anchors.add(anchor);
  }
  return anchors;
}

test.each(pages)("the links and npm scripts of $file exist", ({ file, text }) => {
  const broken = [...text.matchAll(/]\((?!http)([^)#]*)(?:#([^)]*))?\)/g)].filter(([, target, anchor]) => {
    const linked = target ? path.join(path.dirname(file), target) : file;
    if (!fs.existsSync(path.join(ROOT, linked))) return true;
    return anchor && !anchorsOf(linked).has(anchor);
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
