// npm run bench                      every group of rows
// npm run bench -- clone-ref town    only these groups; a name also selects the groups that start with it
// npm run bench -- --cpu binary      by processor time, which a busy machine disturbs less
// npm run bench -- --write           the headline groups, written into docs/performance.md with its chart
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { bundle, ROOT, scratchFile } from "./files";
import { GROUPS } from "./groups";
import { chart, type Row, table } from "./report";

const { values: flags, positionals: wanted } = parseArgs({
  options: { cpu: { type: "boolean" }, write: { type: "boolean" } },
  allowPositionals: true,
});
/** The groups that the page's table has, and those that its chart has. */
const HEADLINES = [
  ...["clone-ref", "clone-private", "clone-conditional", "clone-nojit", "clone-10k", "town-clone", "planck-clone"],
  ...["planck-rollback", "planck-binary", "battle-clone", "battle-rollback", "changes-commit"],
];
const CHARTED = ["peers", "clone-tree", "json"];

const names = flags.write ? [...HEADLINES, ...CHARTED] : Object.keys(GROUPS);
const selects = (word: string, name: string): boolean => name === word || name.startsWith(`${word}-`);
if (wanted.some((word) => flags.write || !names.some((name) => selects(word, name))))
  throw new Error(`Give --write alone, or any of: ${names.join(", ")}`);

const script = scratchFile("group.cjs", bundle("group.ts"));
const results = new Map<string, Row[]>();
for (const name of names) {
  if (wanted.length && !wanted.some((word) => selects(word, name))) continue;
  console.error(`${name}...`);
  const { status, stdout } = spawnSync(process.execPath, [script, name, flags.cpu ? "cpu" : "wall"], {
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  if (status === 0) results.set(name, JSON.parse(stdout));
  else {
    console.error(`${name} failed, and has no rows.`);
    process.exitCode = 1;
  }
}

const machine = `${os.cpus()[0].model.trim()} (${os.availableParallelism()} cores, ${os.type()})`;
const rowsOf = (groups: string[]): Row[] => groups.flatMap((name) => results.get(name) ?? []);
const figures = (groups: string[], withTargets: boolean): string =>
  [
    `Measured on ${machine} with Node ${process.versions.node}${flags.cpu ? ", by processor time" : ""}.`,
    table(rowsOf(groups), withTargets),
  ].join("\n\n");
console.log(figures(names, true));

if (flags.write && !process.exitCode) {
  const page = path.join(ROOT, "docs/performance.md");
  const marked = /(<!-- figures -->)[^]*(<!-- end of figures -->)/;
  fs.writeFileSync(
    page,
    fs
      .readFileSync(page, "utf8")
      .replace(marked, (_, open, close) => `${open}\n\n${figures(HEADLINES, false)}\n\n${close}`),
  );
  fs.writeFileSync(
    path.join(ROOT, "docs/performance.svg"),
    chart("The game world with 1,000 entities (shorter is faster)", rowsOf(CHARTED)),
  );
}
