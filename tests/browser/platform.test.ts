import { Recorder } from "recordable";
import { type Browser, bundle, launch, serve, startWorker, until } from "../support/browsers";
import { deepest, nest, NESTINGS } from "./platform-page";

const PLAIN = 'export * from "./platform-page";';
const WITH_JIT = `import "recordable/jit"; ${PLAIN}`;
const STRICT = { "Content-Security-Policy": "default-src 'none'; script-src 'self'; img-src data:" };

let browser: Browser;
beforeAll(async () => void (browser = await launch()));
afterAll(() => browser?.close());

async function visit(program, headers, hash, body) {
  const site = await serve(bundle(program), headers);
  const context = await browser.newContext();
  const page = await context.newPage();
  const reports: string[] = [];
  page.on("console", (message) => reports.push(message.text()));
  page.on("pageerror", (error) => reports.push(error.message));
  try {
    await page.goto(`${site.url}/${hash}`);
    return { result: await body(page, reports), reports };
  } finally {
    await context.close();
    site.close();
  }
}

describe.each([
  ["without", PLAIN],
  ["with", WITH_JIT],
])("%s generated code", (_, program) => {
  // Each has a new worker, since code that the engine has not optimised yet takes the most stack.
  test.each(Object.keys(NESTINGS))("the deepest nesting of %s that can be written loads in a worker", async (name) => {
    const levels = deepest(name);
    expect(levels).toBeGreaterThanOrEqual(249);
    const { result } = await visit(program, {}, "", async (page) =>
      (await startWorker(page)).evaluate(`copyNested("${name}", ${levels})`),
    );
    const checksum = Recorder.checksum(nest(name, levels));
    const ways = ["clone", "snapshot", "checkpoint", "slot", "xml", "json", "binary", "base64"];
    expect(result).toEqual(Object.fromEntries(ways.map((way) => [way, checksum])));
  });
});

describe("a content security policy", () => {
  const crowd = (program, headers, hash = "#crowd", violates = false) =>
    visit(program, headers, hash, async (page, reports) => {
      const result = await page.evaluate("crowded");
      // A violation is reported in a later task.
      if (violates) await until(() => reports.some((report) => report.startsWith("violated")));
      await new Promise((resolve) => setTimeout(resolve, 200));
      return result;
    });

  test("without the import of recordable/jit, everything works and nothing is reported", async () => {
    expect(await crowd(PLAIN, STRICT)).toEqual({ result: { distinct: 1, compiled: false }, reports: [] });
  });

  test("with the import, everything works, and the browser reports one attempt", async () => {
    const { result, reports } = await crowd(WITH_JIT, STRICT, "#crowd", true);
    expect(result).toEqual({ distinct: 1, compiled: false });
    expect(reports.filter((report) => report.startsWith("violated"))).toEqual(["violated script-src"]);
  });

  test("with the import and jit: false, nothing is reported", async () => {
    expect(await crowd(WITH_JIT, STRICT, "#no-jit")).toEqual({ result: 1, reports: [] });
  });

  test("with no policy, the import turns generated code on", async () => {
    expect(await crowd(WITH_JIT, {})).toEqual({ result: { distinct: 1, compiled: true }, reports: [] });
  });
});
