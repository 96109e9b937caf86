// Each `fetch` here is a function of the test's. No address is called.
import { inspect } from "node:util";
import { createClient, createHandler, SoapFault } from "recordable/soap";
import { resolvedXml } from "../support/contract-cases";
import { failure, logger } from "../support/helpers";
import { clientOf, envelope, generate, rejection, SHOP, shop, shopHandler, SOAP_11, URL } from "./shop";
import { ADDRESSING, https, LOGIN, tokens, usernameToken as tokenPolicy, wsdl } from "./wsdl";

const OASIS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
const WSSE = `${OASIS}wssecurity-secext-1.0.xsd`;
const XML = { "Content-Type": "text/xml" };
const usernameToken = { username: "Ona", password: `hunter2 <&"'é> correct horse` };
const { Add, Reset } = SHOP.operations;
const security = (content) =>
  `<o:Security xmlns:o="${WSSE}" xmlns:u="${OASIS}wssecurity-utility-1.0.xsd" xmlns:e="${SOAP_11}" e:mustUnderstand="1">${content}</o:Security>`;
const token = (content = "<o:Password>a</o:Password>") =>
  `<o:UsernameToken><o:Username>Ona</o:Username>${content}</o:UsernameToken>`;

/** A service with these bindings, which notes each request, its token and its reply. */
function service(bindings, own = {}) {
  const { module, registry, warnings } = generate(wsdl({ operations: { Add, Reset, ...own }, bindings }));
  const seen: any = {};
  const note = (_, context) => ((seen.token = context.usernameToken), 1);
  const handler = createHandler(module.IShop, { Add: note, Reset: note } as any, { registry });
  const spy = async (request) => {
    seen.request = await request.clone().text();
    const response = await handler(request);
    seen.reply = await response.clone().text();
    return response;
  };
  const client = (options = {}) => clientOf(spy, { registry, log() {}, ...options }, module.IShop);
  return { bindings: module.IShop.bindings, warnings, seen, client };
}

describe("a binding that asks for a login", () => {
  const { bindings, warnings, seen, client } = service({
    Basic: { policy: LOGIN },
    WS: { soap: "soap12", policy: LOGIN + ADDRESSING },
  });

  test("imports", () => {
    expect([bindings.Basic, warnings]).toEqual([{ soap: "1.1", usernameToken: { timestamp: true } }, []]);
  });

  test.each(["Basic", "WS"])("%s hands the token to the operation, and dates its reply", async (binding) => {
    expect(await client({ binding, usernameToken }).Add()).toBe(1);
    expect(seen.token).toEqual(usernameToken);
    const { password } = usernameToken;
    expect([password, "", `${password} `, undefined].map((one) => seen.token.matches(one))).toEqual([
      true,
      false,
      false,
      false,
    ]);
    expect(seen.reply).toMatch(/Security.*Timestamp.*Created.*Expires/);
  });

  test("gets a timestamp of five minutes, and then the token", async () => {
    const now = jest.spyOn(Date, "now").mockReturnValue(0);
    await client({ usernameToken: { username: "Ona", password: "a" } }).Reset();
    now.mockRestore();
    const header = security(
      '<u:Timestamp u:Id="timestamp"><u:Created>1970-01-01T00:00:00.000Z</u:Created><u:Expires>1970-01-01T00:05:00.000Z</u:Expires></u:Timestamp>' +
        `<o:UsernameToken u:Id="login"><o:Username>Ona</o:Username><o:Password Type="${OASIS}username-token-profile-1.0#PasswordText">a</o:Password></o:UsernameToken>`,
    );
    expect(resolvedXml(seen.request)).toEqual(resolvedXml(envelope("<p:Reset />", header)));
  });

  test("a digest has a new nonce each time, and no password", async () => {
    const digesting = client({ usernameToken: { ...usernameToken, digest: true } });
    await digesting.Add();
    const { nonce } = seen.token;
    await digesting.Add();
    expect(seen.request).not.toContain("hunter2");
    expect(seen.token.nonce).not.toBe(nonce);
    expect(seen.token.password).toBeUndefined();
    expect([usernameToken.password, "a", undefined].map((one) => seen.token.matches(one))).toEqual([
      true,
      false,
      false,
    ]);
  });

  test("a call's login overrides its client's", async () => {
    await client({ usernameToken }).Add({}, { usernameToken: { username: "Vellamo", password: "" } });
    expect(seen.token).toEqual({ username: "Vellamo", password: "" });
  });

  test("a request without one is refused, and the client says why", async () => {
    const { log, logs } = logger();
    seen.token = "not run";
    expect(await rejection(client({ log }).Add())).toMatchObject({ code: `{${WSSE}}InvalidSecurity` });
    expect(await rejection(client({ binding: "WS" }).Add())).toMatchObject({
      code: "Client",
      reason: expect.stringMatching(/login/),
    });
    expect([seen.token, logs]).toMatchObject(["not run", [{ message: expect.stringMatching(/Pass usernameToken/) }]]);
  });

  test.each([
    ["no token", security("")],
    ["no password", security(token(""))],
    ["two tokens", security(token() + token())],
    ["two passwords", security(token("<o:Password>a</o:Password><o:Password>b</o:Password>"))],
    ["an unknown kind of password", security(token('<o:Password Type="urn:other">a</o:Password>'))],
    ["an endless password", security(token(`<o:Password>${"a".repeat(65_537)}</o:Password>`))],
    ["a token for another receiver", security(token()).replace("e:must", 'e:actor="urn:proxy" $&')],
  ])("so is one with %s", async (_, header) => {
    expect((await rejection(client({ rawHeaders: [header] }).Add())).code).toContain("InvalidSecurity");
  });

  test("a signature is not claimed to be understood", async () => {
    const rawHeaders = [security(`${token()}<Signature xmlns="http://www.w3.org/2000/09/xmldsig#" />`)];
    expect((await rejection(client({ rawHeaders }).Add())).code).toBe("MustUnderstand");
  });
});

test("the policy decides on the digest, the nonce and the timestamp", async () => {
  const sent = async (policy) => {
    const { seen, client } = service({ Basic: { policy } });
    await client({ usernameToken }).Add();
    return ["PasswordDigest", "Nonce", "Timestamp"].filter((word) => seen.request.includes(word));
  };
  expect(await sent(https() + tokens(tokenPolicy(), "SignedEncrypted"))).toEqual([]);
  expect(await sent(tokens(tokenPolicy("<sp:HashPassword />"), ""))).toEqual(["PasswordDigest", "Nonce"]);
  expect(await sent(tokens(tokenPolicy("<sp:Nonce />")))).toEqual(["Nonce"]);
  expect(await sent("")).toEqual(["Timestamp"]);
});

test("one operation may ask for a login", async () => {
  const { seen, client } = service({ Basic: {} }, { Reset: { ...Reset, policy: LOGIN } });
  expect([await client().Add(), seen.token]).toEqual([1, undefined]);
  expect((await rejection(client().Reset())).reason).toMatch(/needs a login/);
  await client({ usernameToken }).Reset();
  expect(seen.token.username).toBe("Ona");
});

test("beside an open binding, a client's default goes by whether it has a login", async () => {
  const { seen, client } = service({ Secure: { soap: "soap12", policy: LOGIN }, Open: {} });
  await client().Add();
  expect(seen.request).toContain(SOAP_11);
  await client({ usernameToken }).Add();
  expect(seen.request).not.toContain(SOAP_11);
  expect((await rejection(client({ binding: "Secure" }).Add())).reason).toMatch(/needs a login/);
});

test("a reply's timestamp is understood, and its signature is not", async () => {
  const add = (content) =>
    clientOf(() => new Response(envelope("<p:ResetResponse />", security(content)), { headers: XML })).Reset();
  expect(await add("<u:Timestamp />")).toBeUndefined();
  expect((await rejection(add("<Signature />"))).code).toBe("bad-structure");
});

describe("a plain password", () => {
  const done = () => new Response(envelope("<p:ResetResponse />"), { headers: XML });
  const at = (url, options): any => createClient(shop.IShop, url, options);

  test.each(["https://shop.invalid/", "http://localhost:1/", "http://127.8.0.1/", "http://127.1/", "http://[::1]/"])(
    "goes to %s",
    async (url) => {
      const fetch = jest.fn(async (_, __) => done());
      await at(url, { fetch, usernameToken }).Reset();
      expect(fetch.mock.calls[0][1]).toMatchObject({ body: expect.stringContaining("hunter2"), redirect: "manual" });
    },
  );

  test.each(["shop.invalid", "localhost.invalid", "127.0.0.1.invalid", "192.0.2.1", "[2001:db8::1]"])(
    "does not go to http://%s, and a digest does",
    async (host) => {
      const [url, fetch] = [`http://${host}/`, jest.fn(async () => done())];
      const refused = { code: "misuse", message: expect.stringMatching(/^(?!.*hunter2).*only over HTTPS/) };
      expect(failure(() => at(url, { fetch, usernameToken }))).toMatchObject(refused);
      expect(await rejection(at(url, { fetch }).Reset({}, { usernameToken }))).toMatchObject(refused);
      expect(fetch).not.toHaveBeenCalled();
      await at(url, { fetch, usernameToken: { ...usernameToken, digest: true } }).Reset();
      expect(fetch).toHaveBeenCalledTimes(1);
    },
  );

  test("is not sent on after a redirect, and a fetch that did so is found out", async () => {
    const fetch = jest.fn(async () => Response.redirect("http://shop.invalid/", 307));
    expect((await rejection(at("https://shop.invalid/", { fetch, usernameToken }).Reset())).code).toBe("http");
    expect(fetch).toHaveBeenCalledTimes(1);
    const following = async () =>
      Object.defineProperties(done(), { url: { value: "http://shop.invalid/" }, redirected: { value: true } });
    const error = await rejection(at("https://shop.invalid/", { fetch: following, usernameToken }).Reset());
    expect(error.message).toMatch(/followed a redirect to http:\/\/shop.invalid.*Change the password/);
  });

  const { password } = usernameToken;
  const escape = (text) => text.replace(/&/g, "&amp;").replace(/</g, "&lt;").replace(/>/g, "&gt;");
  const soap = (body, status = 200) => new Response(envelope(body), { status, headers: XML });
  const fault = (reason, detail = "") =>
    soap(
      `<s:Fault><faultcode>s:Client</faultcode><faultstring>${reason}</faultstring><detail>${detail}</detail></s:Fault>`,
      500,
    );
  const priced = (text) =>
    soap(`<p:FindResponse><p:FindResult><p:Price>${text}</p:Price></p:FindResult></p:FindResponse>`);

  test.each<[string, (request: string) => unknown, object?]>([
    ["a fault's reason", () => fault(`Wrong: ${escape(password)}`)],
    ["a fault that echoes the request", (request) => fault(escape(request), request)],
    ["a typed detail", () => fault("No.", `<p:Word>${escape(password)}</p:Word>`)],
    ["plain text", () => new Response(`Bad ${password}`, { status: 400 })],
    ["text that is cut inside it", () => new Response("x".repeat(68) + password, { status: 400 })],
    ["a page's title", () => new Response(`<html><title>${escape(password)}</title>`, { status: 500 })],
    ["a status text", () => new Response("", { status: 401, statusText: password })],
    ["a redirect", () => Response.redirect(`${URL}/${encodeURIComponent(password)}`, 302)],
    ["a wrong value", () => priced(escape(password))],
    ["a logged value", () => priced(escape(password)), { onError: "continue" }],
    ["an error of fetch", (request) => Promise.reject(new Error(request, { cause: new Error(request) }))],
    ["a property of such an error", (data) => Promise.reject(Object.assign(new Error("No."), { config: { data } }))],
    ["a thrown string", (request) => Promise.reject(request)],
  ])("does not show through %s", async (_, answer, options = {}) => {
    const { log, logs } = logger();
    const client = at(URL, { fetch: async (_, { body }) => answer(body), usernameToken, log, ...options });
    const error = await client.Find().then(
      () => logs[0],
      (thrown) => thrown,
    );
    expect(error.message).toEqual(expect.any(String));
    expect(inspect([error, logs], { depth: 20, maxStringLength: null })).not.toMatch(/hunt|horse/);
  });

  test("masking leaves the rest of an error", async () => {
    const failing = (answer, password) =>
      rejection(at(URL, { fetch: async () => answer(), usernameToken: { username: "Ona", password } }).Find());
    const error = await failing(() => fault("A wrong password: a"), "a");
    expect([error instanceof SoapFault, error.reason]).toEqual([true, "A wrong password: ***"]);
    expect((await failing(() => new Response("", { status: 401 }), password)).cause.status).toBe(401);
    const reset = new TypeError("fetch failed", { cause: Object.assign(new Error("No."), { code: "ECONNRESET" }) });
    expect((await failing(() => Promise.reject(reset), password)).cause.cause.code).toBe("ECONNRESET");
  });

  test("does not reach a handler's log", async () => {
    const { log, logs } = logger();
    const own = new RangeError("Full.");
    const Add = (_, context) => Promise.reject(new Error(`Wrong: ${context.usernameToken.password}`));
    const client = clientOf(shopHandler({ log }, { Add, Reset: () => Promise.reject(own) }), { usernameToken });
    await rejection(client.Add());
    await rejection(client.Reset());
    expect(inspect(logs, { depth: 20 })).toMatch(/^(?![^]*hunter2)[^]*Wrong: \*\*\*/);
    expect((logs[1] as any).cause).toBe(own);
  });

  test.each([
    "Ona:hunter2",
    null,
    { username: "Ona", pasword: "hunter2" },
    { username: "Ona", password: ["hunter2"] },
    { username: "Ona", password: "hunter2\0" },
    { ...usernameToken, digest: "hunter2" },
    { ...usernameToken, digset: true },
  ])("%j is refused, and not quoted", (usernameToken) => {
    const error = failure(() => at(URL, { usernameToken }));
    expect([error.code, inspect(error)]).toEqual(["misuse", expect.not.stringContaining("hunter2")]);
  });
});

describe("raw headers", () => {
  const { seen, client } = service({ Basic: {} });

  test("go as they are, a client's and then a call's", async () => {
    const [key, trace] = [`<k:Key  xmlns:k='urn:k'>a &amp; <![CDATA[<é>]]></k:Key>`, '<Trace xmlns="urn:t"/>'];
    await client({ rawHeaders: [`\n${key}\n`] }).Add({}, { rawHeaders: [trace] });
    expect(seen.request).toContain(`<s:Header>${key}${trace}</s:Header>`);
  });

  test.each([
    "",
    "hunter2",
    "<a>hunter2",
    "<a>x<hunter2</a>",
    "<a>&hunter2;</a>",
    "<a>&#x1;</a>",
    "<a>\ud800</a>",
    "<a /><b />",
    "<a />hunter2",
    "<hunter2:a />",
    '<a s:mustUnderstand="1" />',
    "</s:Header><s:Body />",
    '<?xml version="1.0"?><a />',
    "<a><?hunter2?></a>",
    "<!DOCTYPE a><a />",
    "<a /><!--",
  ])("%j is refused by its place, and not quoted", async (xml) => {
    const fetch = jest.fn();
    const rawHeaders = ["<a />", xml];
    for (const error of [
      failure(() => client({ rawHeaders })),
      await rejection(client({ fetch }).Add({}, { rawHeaders })),
    ]) {
      expect(error.message).toMatch(/^rawHeaders\[1]:1:\d+: .*well-formed/);
      expect(inspect(error)).not.toContain("hunter2");
    }
    expect(fetch).not.toHaveBeenCalled();
  });

  test("must be a list, with no second Security header", async () => {
    for (const rawHeaders of ["<a />", [1]]) expect(failure(() => client({ rawHeaders })).code).toBe("misuse");
    const error = await rejection(client({ usernameToken, rawHeaders: [security("")] }).Add());
    expect(error.message).toMatch(/only one Security header/);
  });
});
