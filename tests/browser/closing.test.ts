// Saves that are made as a page closes.
import { type Page, until } from "../support/browsers";
import { flipBit, load, logged, openTab, page, save, saveAll, site } from "./tabs";

declare const lib: typeof import("./slots-page").lib;

const journal = (tab) =>
  tab.evaluate(async () => ((await lib.raw("rejected", (store) => store.getAllKeys())) as any).filter(Array.isArray));
const summaries = async (tab) =>
  (await tab.evaluate(() => lib.listSlots())).map(({ name, summary }) => [name, summary]);

/** Runs code in a closing event after which the page gets no further, and waits until what it wrote is stored. */
async function die(tab, code) {
  await tab.evaluate(`lib.die(() => { ${code} })`);
  await tab.evaluate(`new Promise((resolve) => {
    const request = IDBFactory.prototype.open.call(indexedDB, "recordable");
    request.onsuccess = () => (request.result.transaction("rejected").objectStore("rejected").count().onsuccess = () => resolve());
  })`);
  await tab.close();
}

describe("a page that really goes", () => {
  const LEAVINGS: Record<string, (tab: Page) => Promise<Page>> = {
    reload: async (tab) => (await tab.reload(), tab),
    navigation: async (tab) => (await tab.goto(`${site.url}/?${Math.random()}`), tab),
    async close(tab) {
      const closed = new Promise((resolve) => tab.on("close", resolve));
      await tab.close({ runBeforeUnload: true });
      await closed;
      return openTab();
    },
  };

  // Browsers drop even a plain put and commit at times, so one is made beside each save, to compare with.
  test.each(
    Object.keys(LEAVINGS).flatMap((leaving) => [
      [leaving, "visibilitychange", 100],
      [leaving, "pagehide", 300_000],
    ]),
  )(
    "by %s keeps a save in %s of %i bytes",
    async (leaving, event, size) => {
      let tab = await openTab();
      let [kept, plainKept] = [0, 0];
      for (let turn = 0; turn < 60 && kept < 3; turn += 2) {
        await save(tab, turn, { guard: false });
        await tab.evaluate(
          async ([event, turn, size]) => {
            const plain = await lib.openPlain();
            addEventListener(event, () => {
              if (event !== "pagehide" && !document.hidden) return;
              lib.save(turn, {}, size).catch(() => {});
              plain.put(turn);
            });
          },
          [event, turn + 1, size],
        );
        tab = await LEAVINGS[leaving](tab);
        if ((await tab.evaluate(async () => (await lib.openPlain()).get())) === turn + 1) plainKept++;
        const loaded = await load(tab);
        expect([turn, turn + 1]).toContain(loaded);
        expect(await logged(tab)).toEqual([]);
        kept += loaded - turn;
      }
      expect(kept).toBeGreaterThanOrEqual(Math.min(3, Math.floor(plainKept / 4)));
    },
    600_000,
  );
});

describe("a page that gets no further than its closing event", () => {
  test("leaves its save, its summary and the previous save, and then no journal", async () => {
    await saveAll(page, 1, 2);
    await die(page, "lib.save(3, {}, 200_000)");
    const next = await openTab();
    expect(await summaries(next)).toEqual([["a", { turn: 3 }]]);
    expect([await journal(next), await load(next)]).toEqual([[], 3]);
    await next.evaluate(() => lib.flipBit("newest"));
    expect(await load(next)).toBe(2);
  });

  test("leaves all its unfinished calls, in order", async () => {
    await saveAll(page, 1);
    await page.evaluate(() => lib.saveSlot("gone", 1));
    await page.evaluate('indexedDB.open = () => ({}), lib.deleteSlot("gone"), lib.deleteSlot("a"), lib.save(2), 0');
    await die(page, 'Date.now = () => 0; lib.save(3); lib.saveSlot("new", 1, { summary: "new" }); lib.save(4)');
    const next = await openTab();
    expect(await load(next)).toBe(4);
    expect(await summaries(next)).toEqual([
      ["a", { turn: 4 }],
      ["new", "new"],
    ]);
    await next.evaluate(() => lib.flipBit("newest"));
    expect(await load(next)).toBe(3);
  });

  test("does not wait behind a transaction of its own", async () => {
    await saveAll(page, 1);
    await page.evaluate(
      () =>
        new Promise<void>((resolve) => {
          const { get } = IDBObjectStore.prototype;
          IDBObjectStore.prototype.get = function (key) {
            IDBObjectStore.prototype.get = get;
            const keepOpen = () => (this.count().onsuccess = keepOpen);
            keepOpen();
            resolve();
            return get.call(this, key);
          };
          void lib.load();
        }),
    );
    await die(page, "lib.save(2)");
    expect(await load(await openTab())).toBe(2);
  });

  test.each([
    ["has loaded an older save", true, true, 2],
    ["has never loaded", false, true, 2],
    ["passes guard: false", true, false, 9],
  ])("is held to the guard if it %s", async (_, loads, guard, expected) => {
    await saveAll(page, 1);
    const stale = await openTab();
    await (loads ? load(stale) : summaries(stale));
    await saveAll(page, 2);
    // The refusal shows that the stale tab has heard of the save.
    expect(await save(stale, 8)).toMatch(/^conflict/);
    await die(stale, `lib.save(9, { guard: ${guard} })`);
    expect([await load(page), await journal(page)]).toEqual([expected, []]);
  });

  test("wins over a tab that saves later from the same state, closing or not", async () => {
    await saveAll(page, 1);
    const [second, third] = [await openTab(), await openTab()];
    for (const tab of [second, third]) await load(tab);
    await die(page, "lib.save(2)");
    await die(second, "lib.save(8)");
    expect(await save(third, 9)).toMatch(/^conflict/);
    expect(await load(third)).toBe(2);
  });

  test("does not save over what it failed to load", async () => {
    await page.evaluate(() => lib.saveSlot("a", { turn: "lots" }));
    await page.reload();
    await page.evaluate(() => lib.failure(lib.load()));
    await die(page, "lib.save(0)");
    expect(await (await openTab()).evaluate(() => lib.loadSlot("a", lib.t.any))).toEqual({ turn: "lots" });
  });

  test("leaves nothing that a deletion misses, or that keeps a new game out", async () => {
    await saveAll(page, 1);
    await die(page, "lib.save(2)");
    const second = await openTab();
    await saveAll(second, 3);
    await die(second, "lib.save(4)");
    const third = await openTab();
    await third.evaluate(() => lib.deleteSlot("a"));
    expect([await journal(third), await load(third)]).toEqual([[], undefined]);
  });

  test("leaves a save that loads though nothing more can be written", async () => {
    await saveAll(page, 1);
    await die(page, "lib.save(2)");
    const next = await openTab();
    await next.evaluate(() => {
      IDBObjectStore.prototype.put = () => {
        throw new DOMException("", "QuotaExceededError");
      };
    });
    expect([await load(next), await summaries(next)]).toEqual([2, [["a", { turn: 2 }]]]);
  });
});

describe("a page that lives on after the event", () => {
  const hide = (code) =>
    page.evaluate(`new Promise((resolve) => {
      addEventListener("pagehide", () => resolve(Promise.all([${code}])), { once: true });
      dispatchEvent(new Event("pagehide"));
    })`);

  test("finishes its calls in order, once each, and compressed", async () => {
    await saveAll(page, 1);
    const results = await hide('lib.load(), lib.save(2), lib.load(), lib.saveSlot("a", "x".repeat(1e6))');
    expect([results[0], results[2], await journal(page)]).toEqual([1, 2, []]);
    expect((await page.evaluate(() => lib.listSlots()))[0].bytes).toBeLessThan(5000);
    await flipBit("newest");
    expect(await load(page)).toBe(2);
  });

  test("hears of a conflict", async () => {
    await saveAll(page, 1);
    await saveAll(await openTab(), 2);
    expect(await hide("lib.failure(lib.save(9))")).toEqual([expect.stringMatching(/^conflict/)]);
    expect([await journal(page), await load(page)]).toEqual([[], 2]);
  });

  test("does not repeat a save that another tab has carried out for it", async () => {
    await saveAll(page, 1);
    await page.evaluate(() => {
      const { open } = IDBFactory.prototype;
      indexedDB.open = (name) => {
        delete (indexedDB as any).open;
        const held: any = {};
        (globalThis as any).resume = () => {
          open.call(indexedDB, name).onsuccess = ({ target }: any) => ((held.result = target.result), held.onsuccess());
        };
        return held;
      };
      dispatchEvent(new Event("pagehide"));
      Object.assign(globalThis, { saving: lib.save(2) });
    });
    const other = await openTab();
    await until(async () => (await load(other)) === 2 && page.evaluate("!!self.resume"));
    await page.evaluate("resume(), saving");
    await flipBit("newest");
    expect(await load(page)).toBe(1);
  });

  test("leaves nothing of a save that failed", async () => {
    await saveAll(page, 1);
    await page.evaluate(() => {
      const { put } = IDBObjectStore.prototype;
      IDBObjectStore.prototype.put = function (...given) {
        if (this.name === "newest") throw new DOMException("", "QuotaExceededError");
        return put.apply(this, given);
      };
    });
    expect(await hide("lib.failure(lib.save(2))")).toEqual([expect.stringMatching(/^quota/)]);
    expect([await journal(page), await load(page)]).toEqual([[], 1]);
  });
});
