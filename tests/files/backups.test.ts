// More backups than one.
import fs from "node:fs";
import path from "node:path";
import { Recorder, t } from "recordable";
import { loadFileSync, saveFileSync } from "recordable/node";
import { binary } from "../support/bytes";
import { DRIVERS, intercept } from "../support/file-calls";
import { logger } from "../support/helpers";
import { scratch } from "../support/processes";

const options = { backup: 3, log() {} };
const ENDINGS = ["", ".bak", ".bak2", ".bak3"];
let file;
beforeEach(() => (file = path.join(scratch(), "slot.sav")));
afterEach(() => jest.restoreAllMocks());

const turns = (name = file) =>
  ENDINGS.filter((ending) => fs.existsSync(name + ending)).map((ending) =>
    Recorder.read(fs.readFileSync(name + ending), t.int),
  );
const saveAll = (...values) => values.forEach((value) => saveFileSync(file, value, options));

describe.each(DRIVERS)("$name", ({ save, load }) => {
  test("so many earlier saves are kept, newest first", async () => {
    for (const turn of [1, 2, 3, 4, 5, 6]) await save(file, turn, options);
    expect([turns(), fs.readdirSync(path.dirname(file)).length]).toEqual([[6, 5, 4, 3], 4]);
    await save(file, 7, { backup: 0 });
    await save(file, 8, { backup: true });
    expect(turns()).toEqual([8, 7, 4, 3]);
  });

  test("a load goes back past damage and gaps, as far as it is told", async () => {
    saveAll(1, 2, 3, 4);
    fs.truncateSync(file, 9);
    fs.unlinkSync(`${file}.bak`);
    saveFileSync(`${file}.bak2`, "no number");
    const { log, logs } = logger();
    expect(await load(file, t.int, { backup: 3, log })).toBe(1);
    expect(logs).toMatchObject([{ code: "backup-used", source: `${file}.bak3` }]);
    await expect(load(file, t.int, { backup: 2 })).rejects.toMatchObject({ code: "damaged", source: file });
  });

  test("a save from a later release stops the load, and is kept as a backup", async () => {
    saveAll(1, 2, 3);
    fs.writeFileSync(file, binary([0xfe]));
    await expect(load(file, t.int, options)).rejects.toMatchObject({ code: "newer-version" });
    await save(file, 4, options);
    fs.truncateSync(file, 9);
    await expect(load(file, t.int, options)).rejects.toMatchObject({ code: "newer-version", source: `${file}.bak` });
  });

  test("text with a tag that this release lacks is kept as a backup", async () => {
    const text = '<Record><recordFormatVersion>1</recordFormatVersion><data class="js:Later">1</data></Record>';
    fs.writeFileSync(file, text);
    await save(file, 1, options);
    expect(fs.readFileSync(`${file}.bak`, "utf8")).toBe(text);
  });

  test.each([-1, 1.5, NaN, Infinity, 1001])("a count of %s is misuse", async (backup) => {
    await expect(save(file, 1, { backup })).rejects.toMatchObject({ code: "misuse" });
    await expect(load(file, t.int, { backup })).rejects.toMatchObject({ code: "misuse" });
  });

  /** The files as a kill before each call of a save would leave them, each different state in a folder of its own. */
  async function killedStates(name, turn) {
    const states = new Map<string, Buffer[]>();
    intercept(() => {
      const contents = ENDINGS.map((ending) =>
        fs.existsSync(name + ending) ? fs.readFileSync(name + ending) : undefined,
      );
      states.set(JSON.stringify(contents), contents as Buffer[]);
    });
    await save(name, turn, options);
    jest.restoreAllMocks();
    return [...states.values()].map((contents) => {
      const copy = path.join(scratch(), "slot.sav");
      contents.forEach((content, index) => content && fs.writeFileSync(copy + ENDINGS[index], content));
      return copy;
    });
  }

  test("a kill at any step, even twice, loses no save that the finished one would keep", async () => {
    saveAll(1, 2, 3, 4);
    const once = await killedStates(file, 5);
    expect(once).toHaveLength(5);
    for (const first of once.filter((name) => turns(name)[0] === 4)) {
      for (const second of (await killedStates(first, 5)).filter((name) => turns(name)[0] === 4)) {
        expect([...new Set(turns(second))].slice(0, 3)).toEqual([4, 3, 2]);
        await save(second, 5, options);
        expect(turns(second)).toEqual([5, 4, 3, 2]);
      }
    }
  });

  test("a full disk moves no backup", async () => {
    saveAll(1, 2, 3, 4);
    let writes = 0;
    intercept((name) => (name === "write" && ++writes === 2 ? "ENOSPC" : undefined));
    await expect(save(file, 5, options)).rejects.toMatchObject({ code: "io" });
    expect(turns()).toEqual([4, 3, 2, 1]);
  });

  test("a backup on another disk is copied", async () => {
    saveAll(1, 2, 3, 4);
    intercept((name, [from]) => (name === "rename" && from === `${file}.bak` ? "EXDEV" : undefined));
    await save(file, 5, options);
    expect([turns(), loadFileSync(file, t.int)]).toEqual([[5, 4, 3, 2], 5]);
  });
});
