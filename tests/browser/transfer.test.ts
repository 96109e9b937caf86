// exportSlot and importSlot.
import { gunzipSync, gzipSync } from "node:zlib";
import { Recorder, t } from "recordable";
import { binary } from "../support/bytes";
import { PASTINGS } from "../support/pastings";
import { flipBit, load, loadFailure, logged, openTab, page, save, saveAll, SAVED } from "./tabs";

declare const lib: typeof import("./slots-page").lib;

const exportSlot = () => page.evaluate(() => lib.exportSlot("a", { log: lib.log }));
const importSlot = (text, options = {}, tab = page) =>
  tab.evaluate(([text, options]) => lib.failure(lib.importSlot("a", text, options)), [text, options]);
const packed = (bytes) => gzipSync(bytes).toString("base64");

test("the text is the binary save in gzip and Base64, even if it was stored plain", async () => {
  expect(await exportSlot()).toBeUndefined();
  await page.evaluate(async () => {
    const { CompressionStream } = globalThis;
    delete (globalThis as any).CompressionStream;
    await lib.saveSlot("a", "é".repeat(50_000));
    Object.assign(globalThis, { CompressionStream });
  });
  const text = await exportSlot();
  expect(text.length).toBeLessThan(1000);
  expect(Recorder.read(gunzipSync(Buffer.from(text, "base64")), t.string)).toBe("é".repeat(50_000));
});

test("an import takes a summary, keeps the previous save, and lets the tab save on", async () => {
  await saveAll(page, 1);
  const text = await exportSlot();
  await saveAll(page, 2);
  expect(await importSlot(text, { summary: "imported" })).toBe(SAVED);
  expect([await load(page), await page.evaluate(() => lib.listSlots())]).toMatchObject([1, [{ summary: "imported" }]]);
  await flipBit("newest");
  expect(await load(page)).toBe(2);
  await saveAll(page, 3);
});

test("text that pasting has changed is imported, compressed or not", async () => {
  await save(page, 7, {}, 3000);
  const text = await exportSlot();
  for (const form of [text, gunzipSync(Buffer.from(text, "base64")).toString("base64")]) {
    for (const [name, paste] of PASTINGS) {
      await page.evaluate(() => lib.deleteSlot("a"));
      expect([name, await importSlot(paste(form)), await load(page)]).toEqual([name, SAVED, 7]);
    }
  }
});

test("anything but a whole save within the limits is refused, and changes nothing", async () => {
  await saveAll(page, 1, 2);
  const text = await exportSlot();
  const refusals = [
    [text.slice(0, -8), "damaged"],
    [text.slice(0, 60) + (text[60] === "A" ? "B" : "A") + text.slice(61), "damaged"],
    [packed(binary([5]).subarray(0, -1)), "damaged"],
    [packed(binary([0xd1])), "damaged"],
    [packed(binary([0xfe])), "newer-version"],
    [packed(Buffer.alloc(50e6)), "max-bytes"],
    [Recorder.write("x".repeat(1e6), { format: "base64" }), "max-bytes"],
    [packed("hello"), "malformed"],
    [Recorder.write(1), "malformed"],
    ["", "malformed"],
    [null, "misuse"],
  ];
  for (const [given, code] of refusals)
    expect((await importSlot(given, { limits: { maxBytes: 1e6 } })).split(" ")[0]).toBe(code);
  expect(await load(page)).toBe(2);
  await flipBit("newest");
  expect(await load(page)).toBe(1);
});

test("a save of exactly maxBytes is imported", async () => {
  const bytes = Recorder.write("x".repeat(100_000), { format: "binary" });
  const attempt = (maxBytes) => importSlot(packed(bytes), { limits: { maxBytes } });
  expect([await attempt(bytes.length), await attempt(bytes.length - 1)]).toEqual([
    SAVED,
    expect.stringMatching(/^max-bytes/),
  ]);
});

test("a slot that the game cannot load is exported, and mended by an import", async () => {
  await saveAll(page, 1);
  const sound = await exportSlot();
  await page.evaluate(() => {
    const registry = new lib.Registry();
    registry.register(lib.World, "Test.World", { version: 2 });
    return lib.save(2, { registry });
  });
  await page.reload();
  expect(await loadFailure(page)).toMatch(/^newer-version/);
  const newer = await exportSlot();
  expect([await save(page, 0), await importSlot(sound), await load(page)]).toEqual([
    expect.stringMatching(/^conflict/),
    SAVED,
    1,
  ]);
  expect([await importSlot(newer), await loadFailure(page)]).toEqual([SAVED, expect.stringMatching(/^newer-version/)]);
});

test("damage is exported only if there is nothing better, and never in silence", async () => {
  await saveAll(page, 1);
  const first = await exportSlot();
  await saveAll(page, 2);
  await flipBit("newest");
  expect([await exportSlot(), await logged(page)]).toEqual([first, ["warn backup-used"]]);
  await flipBit("previous");
  expect([await exportSlot(), await logged(page)]).toEqual([expect.stringMatching(/^H4sI/), ["warn damaged"]]);
});

test("an import is held to the guard, which an export does not lift", async () => {
  await saveAll(page, 1);
  await saveAll(await openTab(), 2);
  const text = await exportSlot();
  expect([await importSlot(text), await importSlot(text, { guard: false })]).toEqual([
    expect.stringMatching(/^conflict/),
    SAVED,
  ]);
});
