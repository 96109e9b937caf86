import { importSchemas } from "recordable/contract";
import { createHandler, SoapFault } from "recordable/soap";
import { resolvedXml } from "../support/contract-cases";
import { failure, logger, make } from "../support/helpers";
import { clientOf, envelope, generate, rejection, RPC, SHOP, URL } from "./shop";
import { wsdl } from "./wsdl";

const { module: calls, registry, warnings } = generate(wsdl(RPC));
const heard: string[] = [];
const operations: any = {
  Add: ({ a, b }) => a + b,
  Divide: ({ a, b }) => ({ whole: Math.floor(a / b), rest: a % b }),
  Item({ name }, { soapHeaders }) {
    if (name === "gone") throw new SoapFault("Gone.", { detail: make(calls.SoldOut, { Days: 4 }) });
    return name === null ? null : make(calls.Gift, { Name: name, Wrap: soapHeaders.Login.User });
  },
  Reverse: ({ items }) => items.reverse(),
  Postpone: ({ due, days }) => new Date(due.getTime() + days * 86_400_000),
  Measure: ({ Word }) => Word.length,
  Reset() {},
  Notify: ({ text }) => void heard.push(text),
};
const handler = createHandler(calls.IShop, operations, { registry });
const XML = { "Content-Type": "text/xml" };
const bare = (body) => resolvedXml(envelope(body).replace(/<\/?s:Header>/g, ""));
const post = async (body) => (await handler(new Request(URL, { method: "POST", headers: XML, body }))).text();
const answering = (body, options = {}) =>
  clientOf(() => new Response(envelope(body), { headers: XML }), { registry, ...options }, calls.IShop);

test.each(Object.keys(RPC.bindings))("every kind of operation works over %s", async (binding) => {
  const { log, logs } = logger();
  const client = clientOf(handler, { registry, binding, log }, calls.IShop);
  const soapHeaders = { Login: make(calls.Login, { User: "Ona" }) };
  expect(await client.Add({ a: 2, b: 3 })).toBe(5);
  expect(await client.Divide({ a: 7, b: 2 })).toEqual({ whole: 3, rest: 1 });
  expect(await client.Item({ name: "<é>" }, { soapHeaders })).toStrictEqual(
    make(calls.Gift, { Name: "<é>", Wrap: "Ona" }),
  );
  expect(await client.Item({ name: null })).toBeNull();
  expect((await rejection(client.Item({ name: "gone" }))).detail).toEqual({ Days: 4 });
  const items = ["a", "b"].map((Name) => make(calls.Item, { Name }));
  expect(await client.Reverse({ items })).toEqual([{ Name: "b" }, { Name: "a" }]);
  expect(await client.Postpone({ due: new Date(0), days: 1 })).toEqual(new Date(86_400_000));
  expect(await client.Measure({ Word: "four" })).toBe(4);
  expect([await client.Reset(), await client.Notify({ text: binding })]).toEqual([undefined, undefined]);
  expect([heard.at(-1), warnings, logs]).toEqual([binding, [], []]);
});

test("the wrapper is in the binding's namespace, and the parts in none and in the message's order", async () => {
  let request = "";
  let reply = "";
  const spy = async (sent) => new Response((reply = await post((request = await sent.text()))), { headers: XML });
  await clientOf(spy, { registry }, calls.IShop).Add({ a: 2, b: 3 });
  expect(resolvedXml(request)).toEqual(bare('<c:Add xmlns:c="urn:calls"><b>3</b><a>2</a></c:Add>'));
  expect(resolvedXml(reply)).toEqual(bare('<c:AddResponse xmlns:c="urn:calls"><sum>5</sum></c:AddResponse>'));
});

test("qualified parts, and a wrapper in the WSDL's namespace, are read too", async () => {
  expect(await answering('<AddResponse xmlns="urn:calls"><sum>5</sum></AddResponse>').Add()).toBe(5);
  expect(await answering("<p:AddResponse><sum>5</sum></p:AddResponse>").Add()).toBe(5);
  expect(await post(envelope("<p:Add><p:a>1</p:a><b>2</b></p:Add>"))).toContain("<sum>3</sum>");
  expect(await post(envelope("<p:Measure><p:Word>a</p:Word></p:Measure>"))).toContain("Count>1<");
});

test("another wrapper, or a missing part, is an error", async () => {
  for (const body of ["<p:ResetResponse />", '<AddResponse xmlns="urn:other"><sum>5</sum></AddResponse>'])
    expect((await rejection(answering(body).Add())).code).toBe("wrong-class");
  expect((await rejection(answering("<p:AddResponse />").Add())).code).toBe("missing-field");
  expect(await post(envelope("<p:Add><a>1</a></p:Add>"))).toMatch(/faultcode.*Client.*"b"/);
});

test("a class of the schemas, and the service, keep their names", () => {
  expect(Object.keys(new calls.Item())).toEqual(["Name", "Price"]);
  const named = generate(wsdl({ operations: { IShop: RPC.operations.Add } })).module;
  expect(Object.keys(named.IShop.operations)).toEqual(["IShop"]);
});

describe("a WSDL with no schema", () => {
  const without = (operations) => wsdl({ operations }).replace(/<wsdl:types>[^]*<\/wsdl:types>/, "");
  const { Add, Item } = RPC.operations;

  test("imports and can be called", async () => {
    const { module, registry, warnings } = generate(without({ Add: { ...Add, namespace: undefined } }));
    const client = clientOf(createHandler(module.IShop, operations, { registry }), { registry }, module.IShop);
    expect([await client.Add({ a: 1, b: 2 }), warnings]).toEqual([3, []]);
    expect(module.IShop.operations.Add.input.body.namespace).toBe("urn:shop");
  });

  test("names RPC/encoded, and a type that is missing", () => {
    const text = without({ Add: { ...Add, use: "encoded" }, Item: { ...Item, headers: [], faults: [] } });
    expect(generate(text).warnings).toEqual([
      expect.stringMatching("IShop.Add is left out: it uses RPC/encoded"),
      expect.stringMatching(/IShop.Item is left out: it needs the type {urn:shop}Item.*Pass all/),
    ]);
  });

  test("is still refused if it is for documents", () => {
    expect(failure(() => importSchemas(without({ Add: SHOP.operations.Add }))).message).toMatch(/No input holds/);
  });
});

test("a binding for documents comes before one for RPC", () => {
  const bindings = { Rpc: { operations: { Add: { style: "rpc" } } }, Basic: {} };
  const { IShop } = generate(wsdl({ operations: { Add: SHOP.operations.Add }, bindings })).module;
  expect([Object.keys(IShop.bindings), IShop.operations.Add.input.rpc]).toEqual([["Basic"], undefined]);
});
