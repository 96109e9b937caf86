import { execFile } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { Recorder, t } from "recordable";
import { loadFile, loadFileSync, saveFile, saveFileSync } from "recordable/node";
import { binary } from "../support/bytes";
import { DRIVERS } from "../support/file-calls";
import { ROOT, scratch } from "../support/processes";

const guard = { guard: true, backup: true, log() {} };
const conflict = { code: "conflict" };
let folder;
let file;
beforeEach(() => (file = path.join((folder = scratch()), "slot.xml")));
const peek = (name = file) => Recorder.read(fs.readFileSync(name), t.any);
const otherSaves = (value) => fs.writeFileSync(file, Recorder.write(value));

describe.each(DRIVERS)("$name", ({ save, load }) => {
  test("another program's save is kept, with the backup, until it is loaded", async () => {
    for (const value of [1, 2]) await save(file, value, guard);
    otherSaves(3);
    for (const value of [4, 5])
      await expect(save(file, value, guard)).rejects.toMatchObject({ ...conflict, source: file });
    expect([peek(), peek(`${file}.bak`), fs.readdirSync(folder)]).toEqual([3, 1, ["slot.xml", "slot.xml.bak"]]);
    await save(file, (await load(file, t.int)) + 1, guard);
    expect(peek()).toBe(4);
  });

  test("a save without the option replaces anything, and counts as this program's", async () => {
    otherSaves(1);
    await save(file, 2);
    await save(file, 3, guard);
    expect(peek()).toBe(3);
  });

  test("a file that was touched or deleted is no conflict", async () => {
    await save(file, 1, guard);
    otherSaves(1);
    await save(file, 2, guard);
    fs.unlinkSync(file);
    await save(file, 3, guard);
    expect(peek()).toBe(3);
  });

  test("a file that was never loaded may be replaced only if it is older than the program", async () => {
    otherSaves(1);
    await expect(save(file, 2, guard)).rejects.toMatchObject(conflict);
    fs.utimesSync(file, 1e9, 1e9);
    await save(file, 3, guard);
    expect(peek()).toBe(3);
  });

  test("a file that appears after it was found missing is a conflict, whatever its date", async () => {
    await expect(load(file, t.int)).rejects.toMatchObject({ code: "io" });
    otherSaves(1);
    fs.utimesSync(file, 1e9, 1e9);
    await expect(save(file, 2, guard)).rejects.toMatchObject(conflict);
  });

  test("damage that a load has met may be replaced, and a newer program's save may not", async () => {
    for (const value of [1, 2]) await save(file, value, guard);
    fs.truncateSync(file, 20);
    await save(file, await load(file, t.int, guard), guard);
    expect(peek()).toBe(1);
    fs.writeFileSync(file, '{"recordFormatVersion":99}');
    await expect(load(file, t.int, guard)).rejects.toMatchObject({ code: "format-version" });
    await expect(save(file, 2, guard)).rejects.toMatchObject(conflict);
  });

  test.each<any>([
    ["format-version", '{"recordFormatVersion":99}', {}],
    ["newer-version", binary([0xfe]), {}],
    ["wrong-type", Recorder.write([1], { format: "binary" }), {}],
    ["max-bytes", Recorder.write(1), { limits: { maxBytes: 5 } }],
  ])("an old save that failed to load with %s is not replaced", async (code, content, options) => {
    fs.writeFileSync(file, content);
    fs.utimesSync(file, 1e9, 1e9);
    await expect(load(file, t.int, options)).rejects.toMatchObject({ code });
    await expect(save(file, 2, guard)).rejects.toMatchObject({
      ...conflict,
      message: expect.stringContaining("failed to load"),
    });
    expect(fs.readFileSync(file).equals(Buffer.from(content))).toBe(true);
    await save(file, 2);
    await save(file, 3, guard);
  });

  test("a later load lifts that refusal", async () => {
    otherSaves("text");
    await expect(load(file, t.int)).rejects.toMatchObject({ code: "bad-value" });
    await save(file, await load(file, t.string), guard);
    expect(peek()).toBe("text");
  });

  test("a new game may take a damaged file, unless a backup may be whole", async () => {
    fs.writeFileSync(file, "<");
    fs.writeFileSync(`${file}.bak`, binary([0xfe]));
    await expect(load(file, t.int, guard)).rejects.toMatchObject({ code: "newer-version" });
    await expect(save(file, 1, guard)).rejects.toMatchObject(conflict);
    fs.writeFileSync(`${file}.bak`, "<");
    await expect(load(file, t.int, guard)).rejects.toMatchObject({ code: "malformed" });
    await save(file, 1, guard);
  });

  test.each([
    ["the machine has slept", 3600e3],
    ["the clock was set back", -3600e3],
  ])("a save from after the program's start is kept when %s", async (_, shift) => {
    otherSaves(1);
    const now = Date.now() + shift;
    if (shift < 0) fs.utimesSync(file, now / 1000, now / 1000);
    const clock = jest.spyOn(Date, "now").mockReturnValue(now);
    await expect(save(file, 2, guard).finally(() => clock.mockRestore())).rejects.toMatchObject(conflict);
  });
});

test("this program's own overlapping calls never conflict", async () => {
  saveFileSync(file, 0, guard);
  for (let turns = 0; turns < 40; turns++) {
    const pending = [loadFile(file, t.int), saveFile(file, 1, guard), saveFile(file, 2, guard)];
    for (let left = turns; left > 0; left--) await fs.promises.stat(folder);
    loadFileSync(file, t.int);
    saveFileSync(file, 100 + turns, guard);
    await Promise.all(pending);
    expect(peek()).toBe(100 + turns);
  }
});

test("a load does not vouch for a state that was captured before it", async () => {
  saveFileSync(file, 1, guard);
  otherSaves(2);
  const stale = saveFile(file, 1, guard);
  expect(loadFileSync(file, t.int)).toBe(2);
  await expect(stale).rejects.toMatchObject(conflict);
});

test("the lock of a killed process is removed", () => {
  fs.writeFileSync(path.join(folder, `.slot.xml.recordable.${process.pid}.1_a.lock`), "");
  saveFileSync(file, 1, guard);
  expect(fs.readdirSync(folder)).toEqual(["slot.xml"]);
});

test("programs and threads that race lose no update", async () => {
  const count = `
    const { t } = require("recordable"), { loadFileSync, saveFileSync } = require("recordable/node");
    for (let done = 0; done < 40; ) {
      try {
        saveFileSync(process.env.FILE, loadFileSync(process.env.FILE, t.int) + 1, { guard: true });
        done++;
      } catch (error) {
        if (error.code !== "conflict") throw error;
      }
    }`;
  const program = `new (require("node:worker_threads").Worker)(${JSON.stringify(count)}, { eval: true }); ${count}`;
  saveFileSync(file, 0);
  const env = { ...process.env, FILE: file };
  await Promise.all([1, 2].map(() => promisify(execFile)(process.execPath, ["-e", program], { cwd: ROOT, env })));
  expect([peek(), fs.readdirSync(folder)]).toEqual([160, ["slot.xml"]]);
});
