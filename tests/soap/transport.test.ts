// What differs between platforms and servers below the envelope: bodies, charsets, time limits and HTTP headers.
import { Readable } from "node:stream";
import { inspect } from "node:util";
import { RecorderError } from "recordable";
import { logger } from "../support/helpers";
import { clientOf, envelope, rejection, shopHandler, URL } from "./shop";

const label = (text) => envelope(`<p:LabelResponse><p:LabelResult>${text}</p:LabelResult></p:LabelResponse>`);
const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>`;
const latin1 = (text) => Buffer.from(text, "latin1");

describe("charsets", () => {
  async function read(body, charset) {
    const { log, codes } = logger();
    const headers = { "Content-Type": `text/xml${charset && `; charset=${charset}`}` };
    return [await clientOf(() => new Response(body, { headers }), { log }).Label(), ...codes()];
  }

  test.each([
    ["HTTP's UTF-8 wins over the declaration", declaring("Shift_JIS") + label("日本"), "UTF-8", "日本"],
    ["so it does over an unknown one", declaring("EBCDIC") + label("é"), '"utf8"', "é"],
    ["HTTP's legacy charset wins", latin1(declaring("utf-8") + label("\xe4")), "windows-1251", "д"],
    ["a byte-order mark wins over both", `\ufeff${declaring("koi8-r")}${label("é")}`, "windows-1251", "é"],
    ["with no charset, the declaration counts", latin1(declaring("koi8-r") + label("\xc4")), "", "д"],
    ["UTF-8 that is called UTF-16 is read", label("é"), "utf-16", "é"],
    ["Windows-1252 has its euro sign", latin1(label("\x80")), "iso-8859-1", "€"],
    ["so has GBK", latin1(label("\xa2\xe3")), "gb2312", "€"],
    ["Korean has all its syllables", latin1(label("\x8c\x63")), "ks_c_5601-1987", "똠"],
  ])("%s", async (_, body, charset, text) => {
    expect(await read(body, charset)).toEqual([text]);
  });

  test("a charset that the bytes belie is warned of", async () => {
    expect(await read(latin1(declaring("iso-8859-1") + label("é")), "utf-8")).toEqual(["é", "encoding"]);
    expect(await read(label("é"), "iso-8859-1")).toEqual(["Ã©", "encoding"]);
  });

  test.each(["utf-8", "us-ascii", "euc-kr", "big5", "klingon"])(
    "bytes that are not %s are refused",
    async (charset) => {
      expect(await rejection(read(latin1(label("\x80")), charset))).toMatchObject({ code: "encoding" });
    },
  );

  test("a handler reads a request by the same rule", async () => {
    const body = declaring("windows-1252") + envelope("<p:Word>été</p:Word>");
    const headers = { "Content-Type": "text/xml; charset=utf-8", SOAPAction: "urn:shop/IShop/Measure" };
    const response = await shopHandler()(new Request(URL, { method: "POST", headers, body }));
    expect(await response.text()).toContain(">3</Count>");
  });
});

describe.each<[string, (text: string) => unknown]>([
  ["missing", () => undefined],
  ["a Node stream", (text) => Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte)))],
  ["a Node stream of text", (text) => Readable.from([text])],
  ["a Buffer", (text) => Buffer.from(text)],
])("a body that is %s", (_, bodyOf) => {
  const message = (text, more) => ({
    headers: new Headers({ "Content-Type": "text/xml" }),
    body: bodyOf(text),
    arrayBuffer: () => new Response(text).arrayBuffer(),
    ...more,
  });
  const client = (more = {}) => clientOf(() => message(label("é"), { ok: true, status: 200, ...more }));
  const limits = { maxBytes: 230 };

  test("is read by a client, within maxBytes", async () => {
    expect(await client().Label()).toBe("é");
    expect(await rejection(client().Label({}, { limits }))).toMatchObject({ code: "max-bytes", source: "Label reply" });
    expect((await rejection(client({ ok: false, status: 302 }).Label())).message).toMatch(/redirect/);
  });

  test("is read by a handler, within maxBytes", async () => {
    const request = () => message(envelope("<p:Add><p:a>2</p:a></p:Add>").padEnd(300), { method: "POST", url: URL });
    expect(await (await shopHandler()(request())).text()).toContain("<AddResult>2<");
    expect((await shopHandler({ limits })(request())).status).toBe(413);
  });
});

test("an endless Node stream is read no further than maxBytes, and is closed", async () => {
  const body = new Readable({ read: () => void body.push(Buffer.alloc(1000, 32)) });
  const client = clientOf(() => ({ ok: true, status: 200, headers: new Headers(), body }));
  expect((await rejection(client.Reset({}, { limits: { maxBytes: 5000 } }))).code).toBe("max-bytes");
  expect(body.destroyed).toBe(true);
});

describe("the platform's own time limit", () => {
  const error = (properties) => Object.assign(new Error("Too late"), properties);
  const failed = (cause) => new TypeError("fetch failed", { cause });
  const MAY_HAVE_RUN = /own time limit.*may have run.*pass a fetch/;

  test.each([
    ["Node's for headers", failed(error({ code: "UND_ERR_HEADERS_TIMEOUT" })), MAY_HAVE_RUN],
    ["node-fetch's", error({ type: "request-timeout" }), MAY_HAVE_RUN],
    ["a signal's", new DOMException("Too late", "TimeoutError"), MAY_HAVE_RUN],
    ["React Native's", new TypeError("Network request timed out"), MAY_HAVE_RUN],
    ["Node's for connecting", failed(error({ code: "UND_ERR_CONNECT_TIMEOUT" })), /No connection.*Check the address/],
    ["the system's", failed(new AggregateError([error({ code: "ETIMEDOUT", syscall: "connect" })])), /No connection/],
  ])("%s is a timeout", async (_, cause, message) => {
    const thrown = await rejection(clientOf(() => Promise.reject(cause)).Reset());
    expect(thrown).toMatchObject({ code: "timeout", message: expect.stringMatching(message) });
    expect(thrown.cause).toBe(cause);
  });

  test("so is one that runs out during the reply", async () => {
    const body = new ReadableStream({
      pull: (stream) => stream.error(failed(error({ code: "UND_ERR_BODY_TIMEOUT" }))),
    });
    expect((await rejection(clientOf(() => new Response(body)).Reset())).code).toBe("timeout");
  });

  test("any other failure is not, even with causes in a circle", async () => {
    const cause = error({ code: "ECONNRESET" });
    cause.cause = cause;
    expect((await rejection(clientOf(() => Promise.reject(cause)).Reset())).code).toBe("http");
  });
});

describe("HTTP headers", () => {
  test.each([
    [{ Key: "hunter2\r\nX: 1" }, /header "Key" has a line break/],
    [{ Key: "hunter2€" }, /"Key"/],
    [[["Key", "hunter2\x01"]], /"Key"/],
    [new Map([["Key", "hunter2\0"]]), /"Key"/],
    [{ "Key: hunter2": "" }, /A name in headers/],
    [["Key: hunter2"], /names and values/],
    ["Key: hunter2", /names and values/],
  ])("%j is refused, and not quoted", async (headers, message) => {
    const fetch = jest.fn();
    for (const call of [
      clientOf(null, { fetch, headers }).Reset(),
      clientOf(null, { fetch }).Reset({}, { headers }),
    ].map(rejection)) {
      const error = await call;
      expect(error).toBeInstanceOf(RecorderError);
      expect(error).toMatchObject({ code: "misuse", message: expect.stringMatching(message) });
      expect(inspect(error)).not.toContain("hunter2");
    }
    expect(fetch).not.toHaveBeenCalled();
  });

  test.each([{ Key: " é\t1\r\n" }, [["Key", "é\t1"]], new Headers({ Key: "é\t1" })].map((one) => [one]))(
    "%j is sent",
    async (headers) => {
      const Label = (_, { request }) => request.headers.get("Key");
      expect(await clientOf(shopHandler({}, { Label }), { headers }).Label()).toBe("é\t1");
    },
  );
});
