import { getEventListeners, once } from "node:events";
import http from "node:http";
import { gzipSync } from "node:zlib";
import { RecorderError } from "recordable";
import { createClient, SoapFault } from "recordable/soap";
import { resolvedXml } from "../support/contract-cases";
import { failure, logger, make } from "../support/helpers";
import { clientOf, envelope, generate, listen, rejection, SHOP, shop, shopHandler, SOAP_12, URL } from "./shop";
import { wsdl } from "./wsdl";

const XML = { "Content-Type": "text/xml; charset=utf-8" };
const SUM = "<p:AddResponse><p:AddResult>5</p:AddResult></p:AddResponse>";
const answering = (body, init: ResponseInit = {}, options = {}) =>
  clientOf(() => new Response(body, { headers: XML, ...init }), options);
const remote = async (listener, options = {}): Promise<any> =>
  createClient(shop.IShop, await listen(listener), options);

async function sent(call, options = {}) {
  const handler = shopHandler();
  let request!: Request;
  await call(clientOf((own) => handler((request = own).clone()), options));
  return { headers: Object.fromEntries(request.headers), body: await request.text() };
}

describe("the request", () => {
  test("SOAP 1.1 has its action in a header of its own, and leaves out what was not given", async () => {
    const soapHeaders = { Login: make(shop.Login, { User: "Ona" }) };
    const { headers, body } = await sent((client) => client.Find({}, { soapHeaders, mustUnderstand: ["Login"] }));
    expect(headers).toEqual({ "content-type": "text/xml; charset=utf-8", soapaction: '"urn:shop/IShop/Find"' });
    expect(resolvedXml(body)).toEqual(
      resolvedXml(envelope("<p:Find />", '<p:Login s:mustUnderstand="1"><p:User>Ona</p:User></p:Login>')),
    );
  });

  test('under onError: "continue", a wrong argument is logged and left out', async () => {
    const { log, logs } = logger();
    const { body } = await sent((client) => client.Add({ a: "1", b: 2 }, { onError: "continue", log }).catch(() => {}));
    expect([body.match(/<(?:\w+:)?[ab]>\d/g), logs]).toMatchObject([[expect.stringContaining("b>2")], [{ path: "a" }]]);
  });

  test("SOAP 1.2 has it in the content type, and WS-Addressing in the envelope", async () => {
    const { headers, body } = await sent((client) => client.Reset(), { binding: "WS" });
    expect(headers).toEqual({ "content-type": 'application/soap+xml; charset=utf-8; action="urn:shop/IShop/Reset"' });
    const [id] = /urn:uuid:[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}/.exec(body)!;
    const addressing = `<a:Action s:mustUnderstand="1">urn:shop/IShop/Reset</a:Action><a:MessageID>${id}</a:MessageID><a:ReplyTo><a:Address>http://www.w3.org/2005/08/addressing/anonymous</a:Address></a:ReplyTo><a:To s:mustUnderstand="1">${URL}</a:To>`;
    expect(resolvedXml(body)).toEqual(resolvedXml(envelope("<p:Reset />", addressing, SOAP_12)));
  });

  test("a call's HTTP headers add to its client's", async () => {
    const { headers } = await sent((client) => client.Reset({}, { headers: { b: "2" } }), {
      headers: { A: "1", B: "1" },
    });
    expect(headers).toMatchObject({ a: "1", b: "2" });
  });

  test.each([
    [(client) => client.Find({ nam: "a" }), /"nam" is not a member of Find. Did you mean "name"/],
    [(client) => client.Find("a"), /members of Find as one object, found the string "a"/],
    [(client) => client.Reset({ a: 1 }), /"a" is not a member of Reset/],
    [(client) => client.Ping({ a: 1 }), /"a" is not a part/],
    [(client) => client.Repeat({ times: 1, words: "a" }), /"words" is not a part.*Did you mean "word"/],
    [(client) => client.Repeat({ times: "1" }), /^Count: Expected/],
    [(client) => client.Find({}, { soapHeaders: { Login: "Ona" } }), /^Login: Expected/],
    [(client) => client.Add({ a: "1" }), /a: Expected/],
    [(client) => client.Add({ a: 1 }, { soapHeaders: { Login: null } }), /"Login" is not a SOAP header of Add/],
    [(client) => client.Find({}, { mustUnderstand: ["login"] }), /Did you mean "Login"/],
    [(client) => client.Reset({}, { timeout: -1 }), /timeout must be/],
    [(client) => client.Reset({}, { signal: AbortSignal.abort() }), /aborted before it was sent/],
  ])("a wrong call sends nothing: %#", async (call, message) => {
    const fetch = jest.fn();
    const error = await rejection(call(clientOf(null, { fetch })));
    expect(error).toBeInstanceOf(RecorderError);
    expect(error.message).toMatch(message);
    expect(fetch).not.toHaveBeenCalled();
  });

  test.each([
    [shop.Item, URL, {}, /Expected a service/],
    [shop.IShop, undefined, {}, /address/],
    [shop.IShop, "net.tcp://127.0.0.1/", {}, /http:\/\//],
    [shop.IShop, "http://ona:secret@127.0.0.1/", {}, /^(?!.*secret).*credentials/],
    [shop.IShop, URL, { binding: "basic" }, /Did you mean "Basic"/],
    [shop.IShop, URL, { soapHeaders: { Pass: 1 } }, /"Pass" is not a SOAP header of IShop. Use one of Login/],
  ])("a wrong client is refused at once: %#", (service, url, options, message) => {
    expect(failure(() => createClient(service, url as string, options))).toMatchObject({
      code: "misuse",
      message: expect.stringMatching(message),
    });
  });
});

describe("what is not a SOAP reply", () => {
  const PAGE = "<!DOCTYPE html><html><head><title>Runtime Error</title></head><body><br></body></html>";
  const html = { "Content-Type": "text/html" };

  test.each([
    [PAGE, { status: 500, headers: html }, /HTTP 500 and an HTML page titled "Runtime Error"/],
    [PAGE, { status: 200, headers: XML }, /HTTP 200 and an HTML page/],
    ["<h1>Bad</h1>", { status: 502, headers: html }, /HTTP 502 and an HTML page,/],
    [null, { status: 200 }, /HTTP 200 and an empty reply/],
    [null, { status: 202 }, /HTTP 202 and an empty reply/],
    ["\r\n", { status: 401 }, /HTTP 401 and an empty reply.*credentials/],
    [null, { status: 415 }, /Set binding to the one at this address: Soap12, WS, Old/],
    ['{"error":1}', { headers: { "Content-Type": "application/json" } }, /error.*application\/json/],
    ["Bad Request", { status: 400 }, /HTTP 400 and "Bad Request"/],
    ["<Error />", {}, /<Error/],
    [envelope(SUM), { status: 503 }, /HTTP 503/],
  ])("%j with %j says what it is", async (body, init, message) => {
    expect(await rejection(answering(body, init).Add({ a: 1 }))).toMatchObject({
      code: "http",
      message: expect.stringMatching(message),
      cause: { status: (init as ResponseInit).status ?? 200 },
    });
  });

  test("a one-way call does not take a page or an error for acceptance", async () => {
    expect((await rejection(answering(PAGE, { headers: html }).Notify())).code).toBe("http");
    expect((await rejection(answering(null, { status: 500 }).Notify())).code).toBe("http");
  });

  test.each([302, 307])(
    "a redirect with %i is reported, and neither it nor the WSDL's address is called",
    async (status) => {
      const elsewhere = jest.fn((_, response) => response.end());
      const address = await listen(elsewhere);
      const { module, source, registry } = generate(wsdl({ ...SHOP, address }));
      const url = await listen((_, response) =>
        response.writeHead(status, { Location: `${address}login?key=1` }).end(),
      );
      const error = await rejection((createClient(module.IShop, `${url}?key=2`, { registry }) as any).Reset());
      expect(error).toMatchObject({ code: "http", message: expect.stringMatching(/^(?!.*key=).*redirect.*\/login/) });
      expect(elsewhere).not.toHaveBeenCalled();
      expect(source).not.toContain(address);
    },
  );

  test.each([
    [/cut before a reply/, (request) => request.socket.destroy()],
    [
      /cut during the reply/,
      (request, response) => response.writeHead(200, XML).write("<s:", () => request.socket.end()),
    ],
  ])("a connection that is %s says so, and is not tried again", async (message, cut) => {
    const listener = jest.fn(cut);
    const error = await rejection((await remote(listener)).Reset());
    expect(error).toMatchObject({ code: "http", message: expect.stringMatching(message) });
    expect(listener).toHaveBeenCalledTimes(1);
  });

  test("a refused connection gives its reason", async () => {
    const server = http.createServer();
    const client = await remote(server);
    await once(server.close(), "close");
    expect((await rejection(client.Reset())).message).toContain("ECONNREFUSED");
  });
});

describe("stopping", () => {
  test("the timeout covers the body, and closes the connection", async () => {
    let closed;
    const client = await remote((request, response) => {
      closed = once(response, "close");
      response.writeHead(200, XML).write("<");
    });
    expect(await rejection(client.Reset({}, { timeout: 300 }))).toMatchObject({ code: "timeout" });
    await closed;
  });

  test("either signal ends a call, even if fetch ignores it, and no listener stays", async () => {
    for (const which of [0, 1]) {
      const controllers = [new AbortController(), new AbortController()];
      const client = clientOf(() => new Promise(() => {}), { signal: controllers[0].signal, timeout: Infinity });
      const call = rejection(client.Reset({}, { signal: controllers[1].signal }));
      controllers[which].abort("enough");
      expect(await call).toMatchObject({ code: "aborted", cause: "enough" });
      expect(controllers.flatMap(({ signal }) => getEventListeners(signal, "abort"))).toEqual([]);
    }
  });

  test("a client's signal ends all its calls through one listener", async () => {
    const controller = new AbortController();
    const client = clientOf(() => new Promise(() => {}), { signal: controller.signal });
    const calls = Array.from({ length: 20 }, () => rejection(client.Reset()));
    expect((await rejection(client.Reset({}, { timeout: 1 }))).code).toBe("timeout");
    expect(getEventListeners(controller.signal, "abort")).toHaveLength(1);
    controller.abort();
    expect((await Promise.all(calls)).map(({ code }) => code)).toEqual(calls.map(() => "aborted"));
  });

  test("maxBytes stops an endless reply, and counts a compressed one as it unpacks", async () => {
    const limits = { maxBytes: 100_000 };
    let closed;
    const endless = await remote((_, response) => {
      closed = once(response, "close");
      const more = () => response.write(" ".repeat(10_000), (error) => error || setImmediate(more));
      more();
    });
    expect((await rejection(endless.Reset({}, { limits }))).code).toBe("max-bytes");
    await closed;
    const bomb = await remote((_, response) =>
      response.writeHead(200, { "Content-Encoding": "gzip" }).end(gzipSync(Buffer.alloc(10_000_000))),
    );
    expect((await rejection(bomb.Reset({}, { limits }))).code).toBe("max-bytes");
  });

  test("a reply of exactly maxBytes is read", async () => {
    const reply = envelope(SUM).padEnd(1000);
    expect(await answering(reply).Add({}, { limits: { maxBytes: 1000 } })).toBe(5);
    expect((await rejection(answering(reply).Add({}, { limits: { maxBytes: 999 } }))).code).toBe("max-bytes");
  });
});

describe("the reply", () => {
  test.each([
    ["malformed", envelope(SUM).slice(0, -5), {}],
    ["doctype", `<!DOCTYPE a>${envelope(SUM)}`, {}],
    ["wrong-class", envelope("<p:ResetResponse />"), {}],
    ["wrong-class", envelope(""), {}],
    ["bad-structure", envelope(SUM).replace(/<s:Body>.*<\/s:Body>/, ""), {}],
    ["bad-structure", envelope(SUM, '<p:Secret s:mustUnderstand="1" />'), {}],
    ["bad-structure", envelope(SUM, "<a:RelatesTo>urn:other</a:RelatesTo>", SOAP_12), { binding: "WS" }],
    ["max-items", envelope(SUM, "<a />".repeat(100)), { limits: { maxItems: 50 } }],
    ["max-depth", envelope("<a>".repeat(2000)), {}],
  ])("a wrong one is the error %s: %#", async (code, body, options) => {
    expect(await rejection(answering(body, {}, options).Add())).toMatchObject({ code, source: "Add reply" });
  });

  test("a wrong value has its place", async () => {
    const error = await rejection(answering(envelope(`\n${SUM.replace("5", "five")}`)).Add());
    expect(error).toMatchObject({ line: 2, path: "AddResult" });
  });

  test('one that differs from the WSDL names onError: "continue", which reads the rest', async () => {
    const item = "<p:Name>Lamp</p:Name><p:Price>n/a</p:Price>";
    const reply = envelope(`<p:FindResponse><p:FindResult>${item}</p:FindResult></p:FindResponse>`);
    expect((await rejection(answering(reply).Find())).message).toMatch(/"n\/a".*pass onError: "continue"/);
    const { log, logs } = logger();
    expect(await answering(reply).Find({}, { onError: "continue", log })).toEqual({ Name: "Lamp" });
    expect(logs).toMatchObject([{ level: "error", message: expect.not.stringContaining("onError") }]);
  });

  test("an error that onError would not pass over does not name it", async () => {
    for (const reply of [envelope("<p:ResetResponse />"), envelope(SUM).slice(0, -5)])
      expect((await rejection(answering(reply).Add())).message).not.toContain("onError");
    expect((await rejection(answering("").Add({ a: "1" }))).message).not.toContain("onError");
  });

  test("a missing result and an extra element warn", async () => {
    const { log, codes } = logger();
    expect(await answering(envelope("<p:AddResponse /><p:More />"), {}, { log }).Add()).toBeUndefined();
    expect(codes()).toEqual(["skipped-member", "missing-field"]);
  });

  test("headers that are optional, or for another receiver, are passed over", async () => {
    const headers = '<p:A /><p:B s:mustUnderstand="0" /><p:C s:mustUnderstand="1" s:actor="urn:proxy" />';
    expect(await answering(envelope(SUM, headers)).Add()).toBe(5);
  });

  test.each([
    ["iso-8859-1", "latin1"],
    ["utf-16", "utf16le"],
  ] as const)("the charset %s is read", async (charset, encoding) => {
    const body = Buffer.from(envelope("<p:LabelResponse><p:LabelResult>é</p:LabelResult></p:LabelResponse>"), encoding);
    expect(await answering(body, { headers: { "Content-Type": `text/xml; charset=${charset}` } }).Label()).toBe("é");
  });
});

describe("faults", () => {
  const fault = (content, options = {}, status = 500, namespace?) =>
    rejection(answering(envelope(`<s:Fault>${content}</s:Fault>`, "", namespace), { status }, options).Find());
  const old = (detail) => `<faultcode>s:Server</faultcode><faultstring>No.</faultstring><detail>${detail}</detail>`;

  test.each([200, 400, 500])("one of SOAP 1.2 is read under the status %i", async (status) => {
    const content = `<s:Code><s:Value>s:Sender</s:Value><s:Subcode><s:Value xmlns:c="urn:c">c:Late</s:Value></s:Subcode></s:Code>
      <s:Reason><s:Text xml:lang="en">No.</s:Text><s:Text xml:lang="fi">Ei.</s:Text></s:Reason>
      <s:Detail><p:Other /><p:SoldOut><p:Days>2</p:Days></p:SoldOut></s:Detail>`;
    expect(await fault(content, {}, status, SOAP_12)).toMatchObject({
      code: "Client",
      subcodes: ["{urn:c}Late"],
      reason: "No.",
      detail: { Days: 2 },
    });
  });

  test("a detail that is not declared is given as XML", async () => {
    const { detail, detailXml } = await fault(old("<p:Trace><p:Line>1 &lt; 2</p:Line></p:Trace>"));
    expect(detail).toBeUndefined();
    expect(resolvedXml(detailXml)).toEqual(resolvedXml('<Trace xmlns="urn:shop"><Line>1 &lt; 2</Line></Trace>'));
    expect((await fault(old("Only &lt;text>"))).detailXml).toBe("Only &lt;text&gt;");
  });

  test("a broken detail, header or prefix does not hide the fault", async () => {
    const { log, logs } = logger();
    const body = `<s:Fault>${old("<p:SoldOut><p:Days>x</p:Days></p:SoldOut>").replace("s:Server", "q:Late")}</s:Fault>`;
    const client = answering(envelope(body, "<p:Quota>x</p:Quota>"), { status: 500 }, { log, onReply() {} });
    const error = await rejection(client.Find());
    expect(error).toBeInstanceOf(SoapFault);
    expect(error).toMatchObject({ code: "Late", reason: "No.", detail: undefined });
    expect(logs.map(({ level }) => level)).toEqual(["warn", "warn"]);
  });
});
