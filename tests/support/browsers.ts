// `npm run test:browser` needs Chromium on the PATH, or named by CHROMIUM. With ENGINE=firefox it needs Firefox, or FIREFOX.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { buildSync } from "esbuild";
import { chromium } from "playwright-core";
import puppeteer from "puppeteer-core";
import { ROOT } from "./processes";

export const isFirefox = process.env.ENGINE === "firefox";

/** For tests that need the DevTools protocol. */
export const inChromium = isFirefox ? test.skip : test;

function find(variable, ...names): string {
  const candidates = process.env
    .PATH!.split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)));
  const found = process.env[variable] ?? candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error(`Install ${names[0]}, or set ${variable} to its path.`);
  return found;
}

export function chromiumOptions() {
  const executablePath = find("CHROMIUM", "chromium", "chromium-browser", "google-chrome");
  return { executablePath, args: ["--disable-gpu", "--disable-quic"] };
}

/** What the tests use of a page. Playwright, which drives Chromium, and Puppeteer, which drives Firefox, agree on it. */
export interface Page {
  goto(url: string): Promise<{ headers(): Record<string, string> } | null>;
  reload(): Promise<unknown>;
  close(options?: { runBeforeUnload: boolean }): Promise<void>;
  click(selector: string): Promise<void>;
  evaluate(code: string | ((given: any) => unknown), given?: unknown): Promise<any>;
  on(event: "console" | "pageerror" | "dialog" | "close", listener: (event: any) => void): unknown;
  screenshot(options: { path: string }): Promise<unknown>;
}

/** Tabs that share their storage. */
export interface Context {
  newPage(): Promise<Page>;
  close(): Promise<void>;
}

export interface Browser {
  newContext(): Promise<Context>;
  close(): Promise<void>;
}

const viewport = { width: 1000, height: 800 };

function launchFirefox(userDataDir?: string) {
  return puppeteer.launch({
    browser: "firefox",
    executablePath: find("FIREFOX", "firefox-esr", "firefox"),
    userDataDir,
    defaultViewport: viewport,
    timeout: 100_000,
    // The tests' servers go by their address, so this leaves Firefox nothing else to reach.
    extraPrefsFirefox: { "network.dns.disabled": true },
  });
}

export async function launch(): Promise<Browser> {
  if (isFirefox) {
    const browser = await launchFirefox();
    return { newContext: () => browser.createBrowserContext(), close: () => browser.close() } as Browser;
  }
  const browser = await chromium.launch(chromiumOptions());
  return { newContext: () => browser.newContext({ viewport }), close: () => browser.close() } as Browser;
}

/** A browser that keeps its storage in a folder. */
export function launchWithProfile(folder: string): Promise<Context> {
  return (
    isFirefox ? launchFirefox(folder) : chromium.launchPersistentContext(folder, chromiumOptions())
  ) as Promise<Context>;
}

/** Waits until `probe` gives something truthy, and gives that. */
export async function until<T>(probe: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const end = Date.now() + 60_000; Date.now() < end; await new Promise((resolve) => setTimeout(resolve, 25))) {
    const result = await probe();
    if (result) return result;
  }
  throw new Error(`Waited in vain for ${probe}`);
}

/** A program that imports the built package, as a game would ship it. */
export function bundle(contents: string): string {
  const stdin = { contents, loader: "ts", resolveDir: path.join(ROOT, "tests/browser") } as const;
  return buildSync({ stdin, bundle: true, minify: true, write: false }).outputFiles[0].text;
}

const WORKER = `importScripts("/main.js");
  onmessage = async ({ data, ports }) => {
    try { ports[0].postMessage({ value: await eval(data) }); } catch (error) { ports[0].postMessage({ error: String(error) }); }
  };`;

/** Serves a page that runs `script`, and a worker that does. */
export async function serve(script: string, headers = {}) {
  const scripts = { "/main.js": script, "/worker.js": WORKER };
  const server = http.createServer((request, response) => {
    const [type, body] =
      request.url! in scripts
        ? ["javascript", scripts[request.url!]]
        : ["html", '<!doctype html><link rel="icon" href="data:,"><script src="/main.js"></script>'];
    response.writeHead(200, { "Content-Type": `text/${type}; charset=utf-8`, ...headers }).end(body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    close: () => void server.close().closeAllConnections(),
  };
}

/** Starts the page's own script as a worker. */
export async function startWorker(page: Page): Promise<Pick<Page, "evaluate">> {
  await page.evaluate('void (globalThis.worker = new Worker("/worker.js"))');
  const inWorker = (source) =>
    new Promise((resolve, reject) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = ({ data }) => ("error" in data ? reject(new Error(data.error)) : resolve(data.value));
      (globalThis as any).worker.postMessage(source, [port2]);
    });
  return {
    evaluate: (code, given) =>
      page.evaluate(inWorker, typeof code === "string" ? code : `(${code})(${JSON.stringify(given)})`),
  };
}
