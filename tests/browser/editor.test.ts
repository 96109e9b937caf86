import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { type Browser, chromium, type Page } from "playwright-core";
import { chromiumOptions, inChromium, isFirefox } from "../support/browsers";
import { ROOT } from "../support/processes";

const problems: string[] = [];
let server: ChildProcess;
let browser: Browser;
let page: Page;
let url: string;

beforeAll(async () => {
  if (isFirefox) return;
  server = spawn(process.execPath, ["--import", "tsx", "examples/editor/serve.ts"], {
    cwd: ROOT,
    env: { ...process.env, PORT: "0" },
    stdio: ["ignore", "pipe", "inherit"],
  });
  url = /http\S+/.exec(String(await once(server.stdout!, "data")))![0];
  browser = await chromium.launch(chromiumOptions());
  page = await browser.newPage();
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("console", (message) => problems.push(message.text()));
});

beforeEach(() => page.goto(url));
afterEach(() => expect(problems).toEqual([]));
afterAll(async () => {
  await browser?.close();
  server?.kill();
});

const box = (label) => page.locator("#writer .box", { hasText: label });
const sent = async () => (await page.locator("#patches li").allTextContents()).reverse();

/** The picture, once both panes are found to show the same. */
async function picture() {
  const [left, right] = await Promise.all(["#writer", "#follower"].map((pane) => page.innerHTML(pane)));
  expect(left.replace(" selected", "")).toBe(right);
  return right;
}

async function drag(label, x, y) {
  await box(label).hover();
  const from = (await box(label).boundingBox())!;
  await page.mouse.down();
  await page.mouse.move(from.x + x, from.y + y, { steps: 5 });
  await page.mouse.up();
}

inChromium("the follower shows each edit, and undo and redo go through every picture", async () => {
  const pictures = [await picture()];
  for (const edit of [
    () => drag("Box 2", 60, 150),
    () => page.click("#colour"),
    () => page.click("#add"),
    () => page.fill("#label", "<b>é&</b>").then(() => page.press("#label", "Enter")),
    () =>
      box("Box 2")
        .click()
        .then(() => page.click("#delete")),
  ]) {
    await edit();
    pictures.push(await picture());
  }
  expect(new Set(pictures).size).toBe(6);
  expect(await page.locator("#follower text").allTextContents()).toEqual(["Box 1", "Box 3", "<b>é&</b>"]);

  for (const expected of pictures.slice(0, -1).reverse()) {
    await page.click("#undo");
    expect(await picture()).toBe(expected);
  }
  expect(await page.isDisabled("#undo")).toBe(true);
  for (const expected of pictures.slice(1)) {
    await page.keyboard.press("Control+Shift+Z");
    expect(await picture()).toBe(expected);
  }
  expect(await page.isDisabled("#redo")).toBe(true);
});

inChromium("a drag is one small patch, a click is none, and a new edit ends redo", async () => {
  await box("Box 1").click();
  await drag("Box 1", 200, 200);
  await page.click("#undo");
  await page.click("#colour");
  const lines = (await sent()).map((line) => /^(.*): (\d+) bytes$/.exec(line)!);
  expect(lines.map(([, name]) => name)).toEqual(["Whole state", "Move", "Undo", "Colour"]);
  expect(Math.max(...lines.slice(1).map(([, , bytes]) => Number(bytes)))).toBeLessThanOrEqual(64);
  expect(await page.isDisabled("#redo")).toBe(true);
});
