import fs from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { chromium } from "playwright-core";
import { Recorder, t } from "recordable";
import {
  bundle,
  chromiumOptions,
  inChromium,
  isFirefox,
  launchWithProfile,
  serve,
  startWorker,
} from "../support/browsers";
import { binary, sealed } from "../support/bytes";
import { scratch } from "../support/processes";
import { context, flipBit, load, loadFailure, logged, openTab, page, save, saveAll, SAVED, SCRIPT, site } from "./tabs";

declare const lib: typeof import("./slots-page").lib;

const openDevtools = () => (context as any).newCDPSession(page);

describe("saving and loading", () => {
  test("a slot is absent, then lasts through a reload, and is gone with its backup once deleted", async () => {
    expect(await load(page)).toBeUndefined();
    await saveAll(page, 1, 2);
    await page.reload();
    expect(await load(page)).toBe(2);
    await page.evaluate(() => Promise.all([lib.deleteSlot("a"), lib.deleteSlot("never saved")]));
    expect([await load(page), await page.evaluate(() => lib.listSlots()), await logged(page)]).toEqual([
      undefined,
      [],
      [],
    ]);
  });

  test("state and summary are captured at the call, and calls that nobody awaits take effect in order", async () => {
    const result = await page.evaluate(async () => {
      const finished: number[] = [];
      const state = { turn: 0, filler: "" };
      const loads: Promise<any>[] = [];
      for (; state.turn < 8; state.turn++) {
        const { turn } = state;
        state.filler = "x".repeat(turn % 2 ? 0 : 500_000);
        lib.saveSlot("a", state, { summary: state }).then(() => finished.push(turn));
        lib.saveSlot("a", () => {}).catch(() => {});
        loads.push(lib.loadSlot("a", lib.t.any));
      }
      const [{ summary }] = await lib.listSlots();
      return { finished, loaded: (await Promise.all(loads)).map(({ turn }) => turn), summary };
    });
    const turns = [0, 1, 2, 3, 4, 5, 6, 7];
    expect(result).toEqual({ finished: turns, loaded: turns, summary: { turn: 7, filler: "" } });
  });

  test("a save is one strict transaction, and what it stores is a binary save in gzip", async () => {
    const { transactions, data } = await page.evaluate(async () => {
      const transactions: string[] = [];
      const { transaction } = IDBDatabase.prototype;
      IDBDatabase.prototype.transaction = function (...given) {
        const made = transaction.apply(this, given);
        transactions.push(`${made.mode} ${made.durability}`);
        return made;
      };
      await lib.saveSlot("a", "é".repeat(50_000));
      IDBDatabase.prototype.transaction = transaction;
      return { transactions, data: [...((await lib.raw("newest", (store) => store.get("a"))) as any).data] };
    });
    expect(transactions).toEqual(["readwrite strict"]);
    expect(data.length).toBeLessThan(1000);
    expect(Recorder.read(gunzipSync(Uint8Array.from(data)), t.string)).toBe("é".repeat(50_000));
  });

  test("listSlots reads no save, and each database has its own slots", async () => {
    const before = Date.now();
    const { slots, other, read } = await page.evaluate(async () => {
      await lib.saveSlot("__proto__", 1);
      await lib.save(3, {}, 5000);
      await lib.saveSlot("a", 2, { database: "other game", summary: new Blob(["thumbnail"]) });
      const read = new Set<string>();
      for (const method of ["get", "getAll", "openCursor"]) {
        const original = IDBObjectStore.prototype[method];
        IDBObjectStore.prototype[method] = function (...given) {
          read.add(this.name);
          return original.apply(this, given);
        };
      }
      const others = await lib.listSlots<Blob>({ database: "other game" });
      return {
        slots: await lib.listSlots(),
        other: await Promise.all(others.map(({ summary }) => summary.text())),
        read: [...read],
      };
    });
    expect([other, read]).toEqual([["thumbnail"], ["headers"]]);
    expect(slots.map(({ name, summary }) => [name, summary])).toEqual([
      ["__proto__", undefined],
      ["a", { turn: 3 }],
    ]);
    expect(slots[1].savedAt.getTime()).toBeGreaterThanOrEqual(before);
    expect(Math.floor(slots[1].bytes / 200)).toBe(25);
    expect(await load(page)).toBe(3);
  });

  test("into fills the given root, from the previous save if need be, and a failed load leaves it alone", async () => {
    const loadInto = () =>
      page.evaluate(async () => {
        const into = new lib.World(-1);
        const result = await lib.loadSlot("a", lib.World, { into, log: lib.log }).catch(({ code }) => code);
        return [result === into || result, into.turn, into.terrain.length];
      });
    await saveAll(page, 1);
    expect(await loadInto()).toEqual([true, 1, 100]);
    await page.evaluate(() => lib.saveSlot("a", { turn: 2, terrain: true }));
    expect(await loadInto()).toEqual([true, 1, 100]);
    await flipBit("previous");
    expect(await loadInto()).toEqual(["wrong-type", -1, 0]);
  });

  test("a worker saves and loads, and counts as another tab", async () => {
    await saveAll(page, 1);
    const worker = await startWorker(page);
    expect(await load(worker)).toBe(1);
    await saveAll(worker, 2);
    expect(await save(page, 3)).toMatch(/^conflict/);
    expect(await load(page)).toBe(2);
  });

  test("without compression streams a save is stored plain, and a compressed one is not called damaged", async () => {
    await saveAll(page, 1, 2);
    await page.evaluate("delete self.CompressionStream, delete self.DecompressionStream");
    expect(await loadFailure(page)).toMatch(/^unavailable .*DecompressionStream/);
    await saveAll(page, 3);
    expect([await load(page), await logged(page)]).toEqual([3, []]);
  });

  test("misuse is named, and changes nothing", async () => {
    await saveAll(page, 1);
    const failures = await page.evaluate(async () => {
      await new Promise((resolve) => (indexedDB.open("taken").onsuccess = resolve));
      const calls = [
        lib.saveSlot(1 as any, 1),
        lib.loadSlot("", lib.World),
        lib.deleteSlot(undefined as any),
        lib.listSlots("game" as any),
        lib.save(2, { summary: { method() {} } }),
        lib.save(2, { summary: () => {} }),
        lib.save(2, { database: "taken" }),
      ];
      return Promise.all(calls.map(lib.failure));
    });
    const words = [
      "slot's name",
      "slot's name",
      "slot's name",
      "Options",
      "summary",
      "summary",
      "belongs to other code",
    ];
    expect(failures).toEqual(words.map((word) => expect.stringMatching(`^misuse .*${word}`)));
    expect(await load(page)).toBe(1);
  });
});

test("the records that release 0.2.0 wrote are listed, loaded, exported and replaced", async () => {
  const stores = JSON.parse(fs.readFileSync(path.join(__dirname, "../saves/version-1-slots/records.json"), "utf8"));
  await page.evaluate(async (stores) => {
    const opening = indexedDB.open("recordable");
    opening.onupgradeneeded = () => {
      for (const [name, records] of Object.entries<any>(stores)) {
        const store = opening.result.createObjectStore(name);
        for (const [key, record] of Object.entries<any>(records)) {
          if (record.data) record.data = Uint8Array.from(atob(record.data), (byte) => byte.charCodeAt(0));
          store.put(record, key);
        }
      }
    };
    await new Promise((resolve) => (opening.onsuccess = resolve));
    opening.result.close();
  }, stores);
  expect(await page.evaluate(() => lib.listSlots())).toMatchObject([
    { name: "a", summary: { turn: 3 }, bytes: stores.headers.a.bytes },
    { name: "plain" },
  ]);
  expect([await load(page), await page.evaluate(() => lib.exportSlot("a"))]).toEqual([3, stores.newest.a.data]);
  const plain = await page.evaluate(async () => (await lib.loadSlot<any>("plain", lib.t.any)).get("é").map(Number));
  expect([plain, await logged(page)]).toEqual([[1, 0], []]);
  await flipBit("newest");
  expect(await load(page)).toBe(2);
  await page.reload();
  await saveAll(page, 4);
  expect(await load(page)).toBe(4);
});

describe("two tabs", () => {
  test("the one that is out of date gets conflict until it loads, or turns the guard off", async () => {
    await saveAll(page, 1);
    const second = await openTab();
    expect(await load(second)).toBe(1);
    await saveAll(second, 2);
    expect(await save(page, 10)).toMatch(/^conflict a: .*another tab.*guard: false/);
    await page.evaluate(() => lib.listSlots());
    expect(await save(page, 11)).toMatch(/^conflict/);
    expect(await load(page)).toBe(2);
    await saveAll(page, 3);
    expect(await save(second, 20)).toMatch(/^conflict/);
    expect(await save(second, 21, { guard: false })).toBe(SAVED);
    await saveAll(second, 22);
  });

  test("of two that save at once, exactly one wins", async () => {
    const tabs = [page, await openTab()];
    for (let round = 0; round < 10; round++) {
      await Promise.all(tabs.map((tab) => load(tab)));
      const results = await Promise.all(tabs.map((tab, index) => save(tab, 2 * round + index)));
      expect(results.toSorted()).toEqual([expect.stringMatching(/^conflict/), SAVED]);
      expect(await load(page)).toBe(2 * round + results.indexOf(SAVED));
    }
  });

  test("one that never loaded may replace a save from before it opened, but not one made since", async () => {
    const second = await openTab();
    await saveAll(page, 1);
    expect(await save(second, 2)).toMatch(/^conflict/);
    await second.reload();
    await saveAll(second, 3);
  });

  test.each([-86_400_000, -5, 0, 86_400_000])(
    "the only one may save though the clock has moved by %i ms",
    async (shift) => {
      // The clock is frozen at `shift` from the first save, both as the page starts and as it saves.
      await page.evaluate("void (Date.now = () => 2e12)");
      await saveAll(page, 1);
      const shifted = `Date.now = () => 2e12 + ${shift};`;
      await page.evaluate((code) => sessionStorage.setItem("before", code), shifted);
      await page.reload();
      expect(await page.evaluate("Date.now()")).toBe(2e12 + shift);
      await saveAll(page, 2, 3);
      await page.reload();
      await page.evaluate("void (Date.now = () => 2e12 + 1000)");
      await saveAll(page, 4);
    },
  );

  test("a clock that is set back does not hide another tab's save", async () => {
    const second = await openTab();
    await page.evaluate("void (Date.now = () => 1e12)");
    await saveAll(page, 1);
    expect(await save(second, 2)).toMatch(/^conflict/);
  });

  test("a state captured while a load is under way is still out of date", async () => {
    await saveAll(page, 1);
    await saveAll(await openTab(), 2);
    const results = await page.evaluate(() => Promise.all([lib.load(), lib.failure(lib.save(1))]));
    expect(results).toEqual([2, expect.stringMatching(/^conflict/)]);
  });

  test("a slot that was deleted may be saved again, unless another tab has done so", async () => {
    await saveAll(page, 1);
    const second = await openTab();
    await second.evaluate(() => lib.deleteSlot("a"));
    await saveAll(page, 2);
    await second.evaluate(() => lib.deleteSlot("a"));
    await saveAll(second, 3);
    expect(await save(page, 4)).toMatch(/^conflict/);
  });
});

describe("damage", () => {
  test.each([
    ["a flipped bit", "lib.flipBit('newest')"],
    [
      "a cut",
      "lib.raw('newest', (s) => s.get('a')).then((r) => lib.raw('newest', (s) => s.put({ ...r, data: r.data.slice(0, 40) }, 'a')))",
    ],
    ["no bytes", "lib.raw('newest', (s) => s.put({ data: new Uint8Array() }, 'a'))"],
    ["zeros", "lib.raw('newest', (s) => s.put({ data: new Uint8Array(200) }, 'a'))"],
    ["something else", "lib.raw('newest', (s) => s.put('junk', 'a'))"],
    ["a lost record", "lib.raw('newest', (s) => s.delete('a'))"],
  ])("after %s, the previous save loads with a warning, and stays the backup", async (_, damage) => {
    await saveAll(page, 1, 2);
    await page.evaluate(damage);
    await page.reload();
    expect([await load(page), await logged(page)]).toEqual([1, ["warn backup-used"]]);
    await saveAll(page, 3);
    expect(await load(page)).toBe(3);
    await flipBit("newest");
    expect(await load(page)).toBe(1);
  });

  test("a damaged save that nobody has tried to load does not become the backup", async () => {
    await saveAll(page, 1, 2);
    await flipBit("newest");
    await saveAll(page, 3);
    expect(await logged(page)).toEqual(["warn damaged"]);
    await flipBit("newest");
    expect(await load(page)).toBe(1);
  });

  test("with both damaged, the error is the newest's, and a new game may take the slot", async () => {
    await saveAll(page, 1, 2);
    await flipBit("newest");
    await flipBit("previous");
    await page.reload();
    expect(await loadFailure(page)).toMatch(/^damaged a: /);
    await saveAll(page, 3);
  });

  test("a damaged header hides no save", async () => {
    await saveAll(page, 1);
    await page.evaluate(() => lib.raw("headers", (store) => store.put(null, "a")));
    expect([await load(page), await page.evaluate(() => lib.listSlots())]).toMatchObject([1, [{ name: "a" }]]);
    await saveAll(page, 2);
  });

  test("a save that only the classes refuse is set aside, and the backup stays", async () => {
    await saveAll(page, 1);
    await page.evaluate(() => lib.saveSlot("a", { turn: "lots" }));
    expect(await load(page)).toBe(1);
    await saveAll(page, 3);
    expect(await logged(page)).toEqual(["warn backup-used", "warn damaged"]);
    expect(await page.evaluate(() => lib.raw("rejected", (store) => store.getAllKeys()))).toEqual(["a"]);
    await flipBit("newest");
    expect(await load(page)).toBe(1);
  });

  test("a save from a newer program gives its own error, and the tab that failed cannot save over it", async () => {
    await saveAll(page, 1);
    await page.evaluate(() => {
      const registry = new lib.Registry();
      registry.register(lib.World, "Test.World", { version: 2 });
      return lib.save(2, { registry });
    });
    await page.reload();
    expect(await loadFailure(page)).toMatch(/^newer-version/);
    expect(await save(page, 0)).toMatch(/^conflict/);
  });

  test.each(["newest", "previous"])(
    "a kind of value from a later release in the %s save is no damage",
    async (store) => {
      await saveAll(page, 1, 2);
      await flipBit("newest");
      const data = binary([0xfe]);
      const record = { data: [...data], crc: Buffer.from(sealed(data)).readInt32LE(data.length) };
      await page.evaluate(
        ([store, { data, crc }]) => lib.raw(store, (records) => records.put({ data: Uint8Array.from(data), crc }, "a")),
        [store, record],
      );
      await page.reload();
      expect([await loadFailure(page), await save(page, 0)]).toEqual([
        expect.stringMatching(/^newer-version/),
        expect.stringMatching(/^conflict/),
      ]);
    },
  );

  test("expansion stops at maxBytes", async () => {
    await saveAll(page, 1, 2);
    const data = [...gzipSync(Buffer.alloc(100e6))];
    await page.evaluate((data) => lib.raw("newest", (store) => store.put({ data: Uint8Array.from(data) }, "a")), data);
    const failure = await loadFailure(page, { limits: { maxBytes: 1e6 } });
    expect(failure).toMatch(/^max-bytes/);
    expect(Number(/at least (\d+)/.exec(failure)![1])).toBeLessThan(20e6);
  });

  test("a save of exactly maxBytes loads", async () => {
    const { length } = Recorder.write("x".repeat(100_000), { format: "binary" });
    const attempt = (maxBytes) =>
      page.evaluate((maxBytes) => lib.failure(lib.loadSlot("a", lib.t.string, { limits: { maxBytes } })), maxBytes);
    await page.evaluate(() => lib.saveSlot("a", "x".repeat(100_000)));
    expect([await attempt(length), await attempt(length - 1)]).toEqual([SAVED, expect.stringMatching(/^max-bytes/)]);
  });
});

describe("storage that fails", () => {
  inChromium("a full quota leaves both saves and the summary, and saving works again once there is room", async () => {
    const devtools = await openDevtools();
    await devtools.send("Storage.overrideQuotaForOrigin", { origin: site.url, quotaSize: 500_000 });
    await saveAll(page, 1, 2);
    expect(await save(page, 3, {}, 2e6)).toMatch(/^quota a: .*Delete a slot/);
    expect([await load(page), await page.evaluate(() => lib.listSlots())]).toMatchObject([
      2,
      [{ summary: { turn: 2 } }],
    ]);
    await flipBit("newest");
    expect(await load(page)).toBe(1);
    await devtools.send("Storage.overrideQuotaForOrigin", { origin: site.url });
    expect(await save(page, 4, {}, 2e6)).toBe(SAVED);
  });

  const VAGUE = "The operation failed for reasons unrelated to the database itself.";
  const failReads = (name, message, times) =>
    page.evaluate((given) => lib.failReads(...(given as [any, any, any])), [name, message, times]);

  test.each([
    ["DataError", "Failed to read large IndexedDB value"],
    ["UnknownError", "Failed to read large IndexedDB value"],
    ["UnknownError", VAGUE],
  ])("a read that fails with %s (%s) is tried again", async (name, message) => {
    await saveAll(page, 1, 2);
    await failReads(name, message, 2);
    expect(await load(page)).toBe(2);
    await failReads(name, message, 2);
    await saveAll(page, 3);
    expect(await logged(page)).toEqual([]);
    await flipBit("newest");
    expect(await load(page)).toBe(2);
  });

  test.each(["DataError", "UnknownError"])("a %s that goes on is reported, and not taken for loss", async (name) => {
    await saveAll(page, 1, 2);
    await failReads(name, "Failed to read large IndexedDB value", 8);
    expect([await loadFailure(page), await save(page, 3)]).toEqual(
      Array(2).fill(expect.stringMatching(/^unavailable/)),
    );
    expect([await load(page), await logged(page)]).toEqual([2, []]);
  });

  test.each([
    ["NotReadableError", "Data lost due to missing file."],
    ["NotFoundError", "Failed to read large IndexedDB value"],
    ["UnknownError", VAGUE],
  ])("a %s that goes on is a lost file", async (name, message) => {
    await saveAll(page, 1, 2);
    await failReads(name, message, 100);
    expect([await load(page), await logged(page)]).toEqual([1, ["warn backup-used"]]);
  });

  test("the connection that is kept does not block a deletion of the database", async () => {
    await saveAll(page, 1);
    const deleted = await page.evaluate(
      () =>
        new Promise((resolve) => {
          const request = indexedDB.deleteDatabase("recordable");
          request.onsuccess = request.onblocked = ({ type }) => resolve(type);
        }),
    );
    expect([deleted, await load(page)]).toEqual(["success", undefined]);
  });

  const everyCall = () => Promise.all([lib.save(2), lib.load(), lib.listSlots(), lib.deleteSlot("a")].map(lib.failure));
  const blocked = Array(4).fill(expect.stringMatching(/^unavailable .*IndexedDB is missing or blocked.*Allow/));

  test("IndexedDB is missing", async () => {
    await page.evaluate("delete self.indexedDB");
    expect(await page.evaluate(everyCall)).toEqual(blocked);
  });

  test("IndexedDB is blocked, as in a sandboxed frame", async () => {
    const sandboxed = await serve(bundle(SCRIPT), {
      "Content-Security-Policy": "sandbox allow-scripts",
    });
    await page.goto(sandboxed.url).finally(sandboxed.close);
    expect(await page.evaluate(everyCall)).toEqual(blocked);
  });

  test("another connection holds the database up", async () => {
    await saveAll(page, 1);
    await page.evaluate(async () => {
      const holding = indexedDB.open("recordable");
      await new Promise((resolve) => (holding.onsuccess = resolve));
      await new Promise((resolve) => (indexedDB.open("recordable", 2).onblocked = resolve));
      const { setTimeout: later } = globalThis;
      globalThis.setTimeout = ((callback) => ((globalThis.setTimeout = later), later(callback))) as any;
      Object.assign(globalThis, { holding, listing: lib.failure(lib.listSlots()) });
    });
    expect(await page.evaluate("listing")).toMatch(/^unavailable .*does not answer/);
    await page.evaluate("holding.result.close()");
    expect(await load(page)).toBe(1);
  });

  test.each([
    ["IDBDatabase", "transaction", "this.close()"],
    ["IDBObjectStore", "put", "if (this.name === 'headers') queueMicrotask(() => this.transaction.abort())"],
  ])("the connection ends at %s.%s: the old save stays, and the next call works", async (type, method, end) => {
    await saveAll(page, 1);
    await page.evaluate(`{
      const original = ${type}.prototype.${method};
      globalThis.mend = () => void (${type}.prototype.${method} = original);
      ${type}.prototype.${method} = function (...given) { ${end}; return original.apply(this, given); };
    } 0`);
    expect(await save(page, 2)).toMatch(/^unavailable a: The browser closed the connection.*Try again/);
    await page.evaluate("mend()");
    expect(await load(page)).toBe(1);
    await saveAll(page, 3);
  });

  inChromium("the browser closes the connection in mid-save, as when site data is cleared", async () => {
    const devtools = await openDevtools();
    await saveAll(page, 1);
    await page.evaluate(async () => {
      const { put } = IDBObjectStore.prototype;
      await new Promise<void>((resolve) => {
        IDBObjectStore.prototype.put = function (...given) {
          IDBObjectStore.prototype.put = put;
          const keepOpen = () => (this.count().onsuccess = keepOpen);
          keepOpen();
          resolve();
          return put.apply(this, given);
        };
        Object.assign(globalThis, { saving: lib.failure(lib.save(2)) });
      });
    });
    await devtools.send("Storage.clearDataForOrigin", { origin: site.url, storageTypes: "indexeddb" });
    expect(await page.evaluate("saving")).toMatch(/^unavailable a: The browser closed the connection/);
    await saveAll(page, 3);
    expect(await load(page)).toBe(3);
  });
});

describe("a lasting profile", () => {
  test("a large save whose file the disk has lost falls back on the previous one", async () => {
    const profile = scratch();
    let lasting = await launchWithProfile(profile);
    try {
      const tab = await openTab(lasting);
      expect([await save(tab, 1, {}, 1.2e6), await save(tab, 2, {}, 2.777e6)]).toEqual([SAVED, SAVED]);
      await lasting.close();
      const folder = path.join(profile, isFirefox ? "storage" : "Default/IndexedDB");
      const files = fs
        .readdirSync(folder, { recursive: true, encoding: "utf8" })
        .map((name) => path.join(folder, name));
      const lost = files.filter((file) => Math.abs(fs.statSync(file).size - 2.777e6) < 50_000);
      expect(lost).toHaveLength(1);
      fs.rmSync(lost[0]);

      lasting = await launchWithProfile(profile);
      const later = await openTab(lasting);
      expect([await load(later), await logged(later)]).toEqual([1, ["warn backup-used"]]);
      await saveAll(later, 3);
      expect([await load(later), await logged(later)]).toEqual([3, ["warn damaged"]]);
    } finally {
      await lasting.close();
    }
  });

  inChromium(
    "30 kills of the browser while it saves lose no save that had finished, and damage none",
    async () => {
      const KILLS = 30;
      const profile = scratch();
      let finished = 0;
      for (let round = 0; round <= KILLS; round++) {
        const lasting = await chromium.launchPersistentContext(profile, chromiumOptions());
        try {
          const tab: any = await openTab(lasting as any);
          const turn = (await load(tab)) ?? 0;
          expect(turn).toBeGreaterThanOrEqual(finished);
          expect(await logged(tab)).toEqual([]);
          expect(await tab.evaluate(() => lib.listSlots())).toMatchObject(round ? [{ summary: { turn } }] : []);
          if (round === KILLS) break;

          const devtools = await lasting.browser()!.newBrowserCDPSession();
          const { processInfo } = await devtools.send("SystemInfo.getProcessInfo");
          tab.on("console", (message) => (finished = Math.max(finished, Number(message.text()))));
          const saving = tab.waitForEvent("console");
          // Chromium stores small values in its database and large ones beside it, so both take turns.
          await tab.evaluate((turn) => {
            void (async () => {
              for (;;) {
                await lib.save(++turn, {}, turn % 3 ? 20_000 : 300_000);
                console.log(turn);
              }
            })();
          }, turn);
          await saving;
          await new Promise((resolve) => setTimeout(resolve, round * 7));
          const closed = new Promise((resolve) => lasting.on("close", resolve));
          process.kill(processInfo.find(({ type }) => type === "browser")!.id, "SIGKILL");
          await closed;
        } finally {
          await lasting.close();
        }
      }
      expect(finished).toBeGreaterThanOrEqual(KILLS);
    },
    900_000,
  );
});
