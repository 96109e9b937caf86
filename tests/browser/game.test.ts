import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { Recorder } from "recordable";
import { loadFileSync, saveFileSync } from "recordable/node";
import { Game } from "../../examples/browser/game";
import { type Browser, type Context, launch, type Page, until } from "../support/browsers";
import { ROOT, scratch } from "../support/processes";

const folder = scratch();
const problems: string[] = [];
const servers: ChildProcess[] = [];
let browser: Browser;
let context: Context;
let page: Page;
let url: string;

const read = (id, key) => page.evaluate(([id, key]) => document.getElementById(id)![key], [id, key]);
const text = (id) => read(id, "textContent");
const tick = async () => Number(await text("tick"));
const statusSays = (words) => until(async () => (await text("status")).includes(words));
const playPast = (wanted) => until(async () => (await tick()) > wanted);
const choose = (slot) => page.click(`[value="${slot}"]`);

const fill = (id, value) =>
  page.evaluate(
    ([id, value]) => void Object.assign(document.getElementById(id)!, { value }).dispatchEvent(new Event("input")),
    [id, value],
  );

const pickFile = (name, content) =>
  page.evaluate(
    ([name, bytes]) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([Uint8Array.from(bytes)], name));
      Object.assign(document.getElementById("file")!, { files: transfer.files }).dispatchEvent(new Event("change"));
    },
    [name, [...Buffer.from(content)]],
  );

/** The file that a button offers. */
async function download(id): Promise<Buffer> {
  const bytes = await page.evaluate(async (id) => {
    let offered;
    URL.createObjectURL = (blob) => ((offered = blob), "blob:");
    HTMLAnchorElement.prototype.click = () => {};
    document.getElementById(id)!.click();
    return [...new Uint8Array(await offered.arrayBuffer())];
  }, id);
  return Buffer.from(bytes);
}

async function startServer(...flags) {
  const server = spawn(process.execPath, ["--import", "tsx", "examples/browser/serve.ts", ...flags], {
    cwd: ROOT,
    env: { ...process.env, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  servers.push(server);
  return /http\S+/.exec(String(await once(server.stdout, "data")))![0];
}

beforeAll(async () => {
  url = await startServer();
  browser = await launch();
});

afterAll(async () => {
  await browser?.close();
  for (const server of servers) server.kill();
});

beforeEach(async () => {
  context = await browser.newContext();
  page = await context.newPage();
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
  // This also sees an eval that is tried and caught.
  await ((page as any).addInitScript ?? (page as any).evaluateOnNewDocument).call(
    page,
    'addEventListener("securitypolicyviolation", (event) => console.error(event.violatedDirective))',
  );
  const response = await page.goto(url);
  expect(response!.headers()["content-security-policy"]).toMatch(/script-src 'self';/);
  await playPast(30);
});

afterEach(async () => {
  await context.close();
  expect(problems.splice(0)).toEqual([]);
});

test("play, save, reload and load: the checksum is the saved one, and Node's", async () => {
  await page.click("#load");
  await statusSays("no saved game");
  await page.click("#field");
  await playPast(200);
  await page.click("#save");
  await statusSays("Saved tick");
  const saved = /checksum (\w+)/.exec(await text("status"))![1];

  await page.reload();
  await playPast(5);
  await page.click("#load");
  await statusSays("Loaded");
  expect(await text("checksum")).toBe(saved);

  const game = Recorder.read(await download("export"), Game);
  expect(Recorder.checksum(game)).toBe(saved);
  expect(game.ships.some(({ target }) => target && game.ships.includes(target))).toBe(true);

  // The two engines go on in step.
  await page.click("#pause");
  await playPast(game.tick + 30);
  await page.click("#pause");
  for (const end = await tick(); game.tick < end;) game.step();
  expect(await text("checksum")).toBe(Recorder.checksum(game));
});

test.each(["without", "with"])("%s generated code, the slider goes back and forth, and play goes on", async (way) => {
  if (way === "with") await page.goto(await startServer("--jit"));
  await playPast(150);
  await page.click("#pause");
  const game = new Game();
  await fill("rewind", "5");
  while (game.tick < 15) game.step();
  expect([await tick(), await text("checksum")]).toEqual([15, Recorder.checksum(game)]);
  await fill("rewind", "9");
  while (game.tick < 27) game.step();
  expect([await tick(), await text("checksum")]).toEqual([27, Recorder.checksum(game)]);
  await page.click("#pause");
  await playPast(40);
});

test.each(["xml", "json", "sav"])("a .%s file from Node can be imported", async (extension) => {
  const game = new Game();
  while (game.tick < 500) game.step();
  saveFileSync(path.join(folder, `node.${extension}`), game);
  await pickFile(`node.${extension}`, fs.readFileSync(path.join(folder, `node.${extension}`)));
  await statusSays(`Loaded node.${extension} at tick 500`);
  expect(await text("checksum")).toBe(Recorder.checksum(game));
});

test("the menu shows each slot's summary after a reload, and loads and deletes the chosen one", async () => {
  const menu = () =>
    page.evaluate(() => [...document.querySelectorAll("#slots small")].map((each) => each.textContent));
  const game = new Game();
  for (const [slot, end] of [
    ["Slot 1", 200],
    ["Slot 2", 500],
  ] as const) {
    while (game.tick < end) game.step();
    await pickFile("game", Recorder.write(game));
    await statusSays(`Loaded game at tick ${end}`);
    await choose(slot);
    await page.click("#save");
    await statusSays(`Saved tick ${end} in ${slot}`);
  }
  // SCREENSHOT=docs/skirmish.png npm run test:browser
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT });

  await page.reload();
  await until(async () => (await menu()).includes("Empty"));
  expect(await menu()).toEqual([expect.stringMatching(/^Tick 200/), expect.stringMatching(/^Tick 500/), "Empty"]);
  await choose("Slot 2");
  await page.click("#load");
  await statusSays("Loaded Slot 2 at tick 500");
  page.on("dialog", (dialog) => dialog.accept());
  await page.click("#delete");
  await statusSays("Deleted Slot 2");
  expect(await menu()).toEqual([expect.stringMatching(/^Tick 200/), "Empty", "Empty"]);
});

test("a slot's export string loads in Node, and in another slot after a trip through mail", async () => {
  await page.click("#pause");
  await page.click("#save");
  await statusSays("Saved tick");
  const saved = await text("checksum");
  await page.click("#export-slot");
  await statusSays("Exported Slot 1");
  const exported = await read("text", "value");
  fs.writeFileSync(path.join(folder, "export.txt"), exported);
  expect(Recorder.checksum(loadFileSync(path.join(folder, "export.txt"), Game))).toBe(saved);

  await page.reload();
  await playPast(5);
  await choose("Slot 3");
  await fill("text", exported.slice(0, -20));
  await page.click("#import-slot");
  await statusSays("Copy all of it again");
  await fill("text", `Try this:\n${exported.replace(/.{1,60}/g, "> $&\n")}Have fun`);
  await page.click("#import-slot");
  await statusSays("Loaded Slot 3");
  expect(await text("checksum")).toBe(saved);
});

test("a damaged file shows its message as text, and the game runs on", async () => {
  const buffer = Buffer.from(Recorder.write(new Game(), { format: "binary" }));
  buffer[40] ^= 1;
  const before = await tick();
  await pickFile("<b>bad.sav", buffer);
  await statusSays("<b>bad.sav: The binary save is damaged");
  expect(await tick()).toBeGreaterThanOrEqual(before);
  await playPast((await tick()) + 10);
});
