import fs from "node:fs";
import path from "node:path";
import { cli } from "../support/processes";

const cwd = path.join(__dirname, "../saves/patch-1");
const run = (line: string, input?) => cli(line.split(" "), { cwd, input });

test("inspect shows a patch's edits and added objects", () => {
  const { status, stdout } = run("inspect 2.patch");
  expect([status, ...stdout.split("\n")]).toEqual([
    0,
    "2.patch: patch 2 by writer 151f126279e17d, 126 bytes",
    "Versions: Shape 2",
    "",
    "Edits (2):",
    "  #1 at 2 insert #13",
    '  #10 set "next" = #13',
    "",
    "Added objects (2):",
    '  #13 Shape name: "é€", at: #14, tool: "brush", next: #10',
    "  #14 Point x: 0, y: 0",
    "",
  ]);
});

test("it shows one as JSON, and a state as a tree", () => {
  const { edits } = JSON.parse(run("inspect 4.patch --json").stdout);
  expect(edits).toContainEqual(
    expect.objectContaining({ edit: "add", key: { value: "front" }, values: [{ value: 1 }] }),
  );
  expect(run("inspect last-state.bin --depth 3").stdout).toMatch(/state after change 7[^]*name: "é€"/);
});

test("a damaged patch is refused, and other commands say what a patch is", () => {
  const cut = fs.readFileSync(path.join(cwd, "2.patch")).subarray(0, 40);
  expect(run("inspect -", cut)).toMatchObject({ status: 1, stderr: expect.stringContaining("cut short") });
  expect(run("check 2.patch").stderr).toContain("Use inspect.");
});
