// Gives each slot test a tab with empty storage, and calls on it.
import { type Browser, bundle, type Context, launch, type Page, serve } from "../support/browsers";

declare const lib: typeof import("./slots-page").lib;

export const SCRIPT = 'export * from "./slots-page";';
export let site: Awaited<ReturnType<typeof serve>>;
let browser: Browser;
export let context: Context;
export let page: Page;
const uncaught: string[] = [];

export async function openTab(within = context) {
  const tab = await within.newPage();
  tab.on("pageerror", (error) => uncaught.push(error.message));
  await tab.goto(site.url);
  return tab;
}

export const save = (tab, turn, options = {}, size = 100) =>
  tab.evaluate((given) => lib.failure(lib.save(...given)), [turn, options, size]);
export const saveAll = async (tab, ...turns) => {
  for (const turn of turns) expect(await save(tab, turn)).toBe(SAVED);
};
export const load = (tab, options = {}) => tab.evaluate((given) => lib.load(given), options);
export const loadFailure = (tab, options = {}) => tab.evaluate((given) => lib.failure(lib.load(given)), options);
export const logged = (tab) => tab.evaluate(() => lib.logged.splice(0));
export const flipBit = (store) => page.evaluate((name) => lib.flipBit(name), store);
export const SAVED = "no failure";

beforeAll(async () => {
  // A test may leave code there, to run before the library on the next visit.
  site = await serve("eval(self.sessionStorage?.before);" + bundle(SCRIPT));
  browser = await launch();
});

afterAll(async () => {
  await browser?.close();
  site.close();
});

beforeEach(async () => {
  context = await browser.newContext();
  page = await openTab();
});

afterEach(async () => {
  await context.close();
  expect(uncaught.splice(0)).toEqual([]);
});
