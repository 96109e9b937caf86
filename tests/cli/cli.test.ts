import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { Recorder, t } from "recordable";
import { loadFileSync, saveFileSync } from "recordable/node";
import { buildWorld, Item, World } from "../../examples/game/world";
import { Printer } from "../../src/tools/cli/terminal";
import { VALUES } from "../support/fixtures";
import { Thing } from "../support/graphs";
import { assertSameGraph, make, xml } from "../support/helpers";
import { cli, ROOT, scratch } from "../support/processes";

const cwd = scratch();
const run = (line: string, input?) => cli(line.split(" "), { cwd, input });
const at = (name) => path.join(cwd, name);
const world = buildWorld(30);
world.entities[0].name = "007";
world.afterRead();

beforeAll(() => {
  for (const name of ["w.xml", "w.json", "w.sav", "w.sav.gz"]) saveFileSync(at(name), world, { type: World });
  fs.writeFileSync(at("cut.sav"), fs.readFileSync(at("w.sav")).subarray(0, 100));
  fs.writeFileSync(at("faults.xml"), xml('<data>\n<a ref="x" />\n<b><c /><c /></b></data>'));
  fs.writeFileSync(at("simple.xml"), Recorder.writeSimple(make(Item, { name: "007" }), "item", { type: Item }));
});

describe("inspect", () => {
  test("shows the format, counts, sizes and tree", () => {
    const { status, stdout } = run("inspect w.sav.gz");
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^w.sav.gz: binary, format version 1, [\d,]+ bytes \([\d,]+ with gzip\)\n.*103 objects, 32 shared/,
    );
    expect(stdout).toMatch(/ 30 +[\d,]+ {2}Game.Entity\n/);
    expect(stdout).toContain("(root): Game.World\n  turn: 42\n  factions: Array(2)\n    [0]: Game.Faction ...");
    expect(stdout).toContain("... 10 more");
  });

  test.each(["w.xml", "w.json", "w.sav"])("opens %s at a path, to a depth", (file) => {
    const { stdout } = run(`inspect ${file} --path entities[3] --depth 1`);
    expect(stdout).toMatch(/^entities\[3]: Game.Entity\n {2}name: "unit 3"\n {2}hp: 100\n/);
    expect(stdout).toContain("  items: Array(2) ...\n  faction: Game.Faction -> factions[1]\n");
    expect(run(`inspect ${file} --path entities[3].target.items[0].name`).stdout).toMatch(/name: "?bread"?\n$/);
  });

  test("gives JSON, with versions", () => {
    const report = JSON.parse(
      run("inspect - --json --path stats.hp", Recorder.write(make(Thing, { stats: new Map([["hp", 5]]) }))).stdout,
    );
    expect(report).toMatchObject({
      file: "stdin",
      format: "xml",
      versions: { "Graph.Thing": 1 },
      tree: { value: "5" },
    });
    expect(report.classes).toContainEqual({ name: "Graph.Thing", count: 1, bytes: expect.any(Number) });
  });
});

describe("convert", () => {
  test("loses nothing around all the formats", () => {
    const state = [world, ...VALUES.map(([, , values]) => values())];
    saveFileSync(at("all.sav"), state);
    const names = ["all.sav", "1.xml", "2.json.gz", "3.bin", "4.json", "5.xml.gz", "6.sav"];
    for (let step = 1; step < names.length; step++)
      expect(run(`convert ${names[step - 1]} ${names[step]}`)).toEqual({ status: 0, stdout: "", stderr: "" });
    assertSameGraph(loadFileSync(at("6.sav"), t.any), state);
    expect(run("diff all.sav 6.sav").status).toBe(0);
  });

  test("lets a binary save be edited as the XML that write would give", () => {
    run("convert w.sav edit.xml");
    const text = fs.readFileSync(at("edit.xml"), "utf8");
    expect(text).toBe(Recorder.write(world, { type: World, pretty: true }));
    fs.writeFileSync(at("edit.xml"), text.replace("<turn>42", "<turn>007").replace("<name>Ember", "<name>007"));
    run("convert edit.xml edited.sav");
    expect(loadFileSync(at("edited.sav"), World)).toMatchObject({ turn: 7, factions: [{ name: "007" }, {}] });
  });

  test("works on pipes, in place, and on simple XML", () => {
    expect(run("convert - - --format json --compact", Recorder.write([1], { format: "binary" })).stdout).toBe(
      '{"recordFormatVersion":1,"data":[1]}',
    );
    for (const line of ["simple.xml s.json", "s.json s.json", "s.json s.xml --root-tag item"]) run(`convert ${line}`);
    expect(Recorder.readSimple(fs.readFileSync(at("s.xml")), "item", Item).name).toBe("007");
  });

  test("warns of what it drops from outside the data", () => {
    expect(run("convert - - --format json", xml("<data /><gold>5</gold>")).stderr).toMatch(
      /^warning: .*"gold" is outside the data/,
    );
  });

  test("replaces its output atomically, and not at all for damaged input", () => {
    fs.writeFileSync(at("out.xml"), "old");
    fs.linkSync(at("out.xml"), at("out.link"));
    for (const file of ["cut.sav", "faults.xml"]) expect(run(`convert ${file} out.xml`).status).toBe(1);
    expect(fs.readFileSync(at("out.xml"), "utf8")).toBe("old");
    run("convert w.sav out.xml");
    expect(fs.readFileSync(at("out.link"), "utf8")).toBe("old");
  });
});

describe("diff", () => {
  test("finds the formats equal", () => {
    for (const pair of ["w.xml w.json", "w.sav.gz w.xml", "w.json w.sav"])
      expect(run(`diff ${pair}`)).toEqual({ status: 0, stdout: "", stderr: "" });
  });

  test("finds every typed value equal to itself in every format, and different from its neighbour", () => {
    const type = t.tuple(...VALUES.map(([, type]) => t.array(type)));
    const state = () => VALUES.map(([, , values]) => values());
    for (const name of ["t.xml", "t.json", "t.sav"]) saveFileSync(at(name), state(), { type });
    saveFileSync(
      at("u.sav"),
      state().map((values) => values.reverse()),
      { type },
    );
    for (const pair of ["t.xml t.json", "t.sav t.xml", "t.json t.sav"]) expect(run(`diff ${pair}`).stdout).toBe("");
    const changed = JSON.parse(run("diff t.xml u.sav --json").stdout).differences.map(({ path }) =>
      Number(/\d+/.exec(path)),
    );
    expect(new Set(changed)).toEqual(new Set(state().flatMap((values, index) => (values.length > 1 ? [index] : []))));
  });

  test("lists paths with before and after", () => {
    const later = Recorder.clone(world);
    later.entities[3].hp = 7;
    later.entities[4].target = null;
    saveFileSync(at("later.sav"), later);
    expect(run("diff w.sav later.sav")).toMatchObject({
      status: 1,
      stdout: 'entities[3].hp: 100 -> 7\nentities[4].target: "the object at entities[5]" -> null\n',
    });
    expect(JSON.parse(run("diff w.json - --json", fs.readFileSync(at("later.sav"))).stdout)).toMatchObject({
      equal: false,
      differences: [{ path: "entities[3].hp", before: 100, after: 7 }, {}],
    });
  });
});

describe("check", () => {
  test.each(["w.xml", "w.json", "w.sav.gz", "simple.xml"])("finds %s sound", (file) => {
    expect(run(`check ${file}`)).toMatchObject({ status: 0, stdout: expect.stringContaining("sound"), stderr: "" });
  });

  test("lists every fault, with its place", () => {
    expect(run("check cut.sav")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^error: cut.sav: The binary save is damaged.*\n$/),
    });
    expect(run("check faults.xml").stderr).toMatch(/^error: faults.xml:2:1 a: .*\nerror: faults.xml:3:1 b: .*\n$/);
    const { status, stdout } = run("check faults.xml --json");
    expect([status, JSON.parse(stdout)]).toMatchObject([
      1,
      { sound: false, problems: [{ code: "dangling-ref", line: 2 }, { code: "duplicate-label" }] },
    ]);
    expect(run("check w.sav --max-items 5").stderr).toContain("Raise --max-items");
  });
});

describe("the terminal", () => {
  test("--help and --version", () => {
    expect(run("--version").stdout.trim()).toBe(
      JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8")).version,
    );
    expect(run("--help")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/inspect FILE[^]*convert IN OUT[^]*diff A B[^]*check FILE/),
    });
    expect(run("inspect -h").stdout).not.toContain("convert");
  });

  test.each([
    ["--json", "Name a command"],
    ["inspcet w.xml", 'Did you mean "inspect"'],
    ["inspect", "inspect FILE"],
    ["inspect w.xml --dept 1", 'Did you mean "depth"'],
    ["inspect w.xml --depth x", "whole number"],
    ["inspect w.xml --path entitis", 'Did you mean "entities"'],
    ["inspect w.xml --path a[", "nothing at a"],
    ["check missing.xml", "missing.xml"],
    ["check .", "not a folder"],
    ["convert w.xml -", "--format"],
    ["convert w.xml o.xml --root-tag a", "shared objects"],
    ["diff - -", "standard input"],
  ])("wrong use exits with 2 and one line: %s", (line, text) => {
    const { status, stdout, stderr } = run(line);
    expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
    expect(stderr).toContain(text);
  });

  test("control characters from a save never get out", () => {
    const evil = "\x1b[2J\x07\x9b\x7f\u202e\r";
    const save = JSON.stringify({
      recordFormatVersion: 1,
      versions: { [evil]: 1 },
      data: { $class: evil, [evil]: evil },
    });
    fs.writeFileSync(at("evil.json"), save);
    const results = [
      ...["inspect -", "inspect - --json", "diff - w.xml", "diff - w.xml --json"].map((line) => run(line, save)),
      ...[
        save.replace(":1,", `:${evil},`),
        `<a${evil}`,
        save.replace('"data"', `${JSON.stringify(evil)}:1,"data"`),
      ].map((input) => run("check -", input)),
    ];
    for (const { stdout, stderr } of results) expect(stdout + stderr).toMatch(/^[ -~\n]+$/);
    expect(JSON.parse(results[1].stdout).tree.type).toBe(evil);
  });

  test("colour is for terminals only", () => {
    const printed = (isTTY, env) => {
      const restore = jest.replaceProperty(process, "env", env);
      let text = "";
      const printer = new Printer({ isTTY, write: (chunk) => (text += chunk) } as any);
      restore.restore();
      printer.line(["red", "a"]);
      printer.flush();
      return text;
    };
    expect([printed(true, {}), printed(false, {}), printed(true, { NO_COLOR: "1" })]).toEqual([
      "\x1b[31ma\x1b[0m\n",
      "a\n",
      "a\n",
    ]);
  });

  test("a closed pipe ends it quietly", async () => {
    saveFileSync(at("big.sav"), buildWorld(3000));
    const child = spawn(
      process.execPath,
      [path.join(ROOT, "dist/cli/main.js"), "inspect", "big.sav", "--depth", "9", "--items", "9999"],
      { cwd },
    );
    let errors = "";
    child.stderr.on("data", (chunk) => (errors += chunk));
    child.stdout.once("data", () => child.stdout.destroy());
    expect([(await once(child, "close"))[0], errors]).toEqual([0, ""]);
  });

  (fs.existsSync("/dev/full") ? test : test.skip)("a full disk is one line, and a failure", () => {
    const full = fs.openSync("/dev/full", "w");
    const { status, stderr } = spawnSync(process.execPath, [path.join(ROOT, "dist/cli/main.js"), "inspect", "w.sav"], {
      cwd,
      stdio: ["ignore", full, "pipe"],
      encoding: "utf8",
    });
    fs.closeSync(full);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: Cannot write the output.*\n$/)]);
  });
});

test("diff shows where long strings differ", () => {
  for (const word of ["north", "south"])
    saveFileSync(at(word), { story: `${"a".repeat(500)}${word}${"z".repeat(500)}` });
  expect(run("diff north south").stdout).toMatch(
    /^story: \.{3}"a{20}northz+"\.{3} \(1005 characters\) -> \.{3}"a{20}southz+".*at character 501\n$/,
  );
});
