import { importSchemas } from "recordable/contract";
import { createHandler } from "recordable/soap";
import { typeErrors } from "../support/compile";
import { failure } from "../support/helpers";
import { clientOf, generate, rejection, RPC, SHOP, shop, shopSource } from "./shop";
import { ADDRESSING, https, tokens, usernameToken, wsdl } from "./wsdl";

const { Add, Reset } = SHOP.operations;
const small = (more = {}) => wsdl({ operations: { Add, Reset }, ...more });
const HTTPS = https();

function connect({ module, registry }, operations, options = {}) {
  return clientOf(createHandler(module.IShop, operations, { registry }), { registry, ...options }, module.IShop);
}

test("a service has its port type's name, and each binding's version", () => {
  expect(shop.IShop.bindings).toEqual({
    Basic: { soap: "1.1" },
    Soap12: { soap: "1.2" },
    WS: { soap: "1.2", addressing: "1.0" },
    Old: { soap: "1.1", addressing: "2004/08" },
  });
  expect(Object.keys(shop.IShop.operations)).toEqual(Object.keys(SHOP.operations));
});

test("calls and operations are typed", () => {
  const program = `
    import { type Client, createClient, createHandler, type Operations } from "recordable/soap";
    import { IShop, Item, Login } from "./shop.js";
    import { IShop as Rpc } from "./rpc.js";
    type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
    type Gives<K extends keyof typeof client, T> = Same<Awaited<ReturnType<(typeof client)[K]>>, T>;
    const client: Client<typeof IShop> = createClient(IShop, "", { soapHeaders: { Login: new Login() }, mustUnderstand: ["Login"] });
    const results: [Gives<"Find", Item | null>, Gives<"Add", number>, Gives<"Label", string | null>, Gives<"Reset", void>, Gives<"Notify", void>] =
      [true, true, true, true, true];
    client.Find({ name: "a" }, { onReply: ({ soapHeaders }) => soapHeaders.Quota?.toFixed() });
    client.Reset();
    client.Ping();
    client.Double(new Item());
    client.Repeat({ times: 1, word: "a" }).then(({ text }) => text?.length);
    // @ts-expect-error
    client.Add({ b: 1 });
    // @ts-expect-error
    client.Add({ a: "1" });
    // @ts-expect-error
    client.Find({ title: "a" });
    // @ts-expect-error
    client.Reset({ a: 1 });
    // @ts-expect-error
    client.Find({}, { soapHeaders: { Login: "Ona" } });
    // @ts-expect-error
    client.Add({ a: 1 }, { soapHeaders: { Login: new Login() } });
    // @ts-expect-error
    createClient(IShop, "", { soapHeaders: { Quota: 1 } });
    const operations: Operations<typeof IShop> = {
      Add: async ({ a, b = 0 }) => a + b,
      Divide: () => ({ rest: 1 }),
      Find(_, { soapHeaders, reply }) {
        reply.soapHeaders.Quota = soapHeaders.Login?.User?.length;
        return new Item();
      },
      Notify() {},
    };
    const handler: (request: Request) => Promise<Response> = createHandler(IShop, operations);
    // @ts-expect-error
    createHandler(IShop, { Add: () => "5" });
    // @ts-expect-error
    createHandler(IShop, { Sum: () => 5 });
    createHandler(IShop, { Add: (_, { usernameToken }) => (usernameToken?.matches("a") ? 1 : 0) });
    const rpc = createClient(Rpc, "", { usernameToken: { username: "a", password: "b" }, rawHeaders: ["<a />"] });
    const later: Promise<Date> = rpc.Postpone({ due: new Date(), days: 1 });
    rpc.Divide({ a: 1, b: 2 }).then(({ rest }) => rest.toFixed());
    // @ts-expect-error
    rpc.Add({ a: 1 });`;
  // With Node's types alone, as a server has them.
  const options = { lib: ["lib.es2022.d.ts"] };
  expect(
    typeErrors(
      {
        "shop.ts": shopSource,
        "main.ts": program,
        "rpc.ts": generate(wsdl(RPC)).source,
        "odd.ts": generate(ODD).source,
      },
      options,
    ),
  ).toEqual([]);
});

test.each([
  [{ style: "rpc", use: "encoded" }, "uses RPC/encoded"],
  [{ style: "rpc", input: { a: "tns:Lost" } }, "needs the type {urn:shop}Lost"],
  [{ policy: "<sp:SignedParts><sp:Body /></sp:SignedParts>" }, "needs message security"],
  [{ input: { message: "xs:anyType" } }, 'has the part "message"'],
])("an operation with %j is refused by name, and the others stay", async (change, reason) => {
  const generated = generate(wsdl({ operations: { Add, Reset: { ...Reset, ...change } } }));
  const note = `The operation IShop.Reset is left out: it ${reason}`;
  expect(generated.warnings).toEqual([expect.stringMatching(new RegExp(`^input:\\d+:\\d+: ${note}`))]);
  expect(generated.source).toContain(`// ${note}`);
  const client = connect(generated, { Add: ({ a }) => a });
  expect([Object.keys(client), await client.Add({ a: 4 })]).toEqual([["Add"], 4]);
});

test.each([
  [{ policy: "<sp:SymmetricBinding />" }, "message security"],
  [{ policy: `${HTTPS}<sp:SignedSupportingTokens />` }, "message security"],
  [{ policy: tokens(`${usernameToken()}<sp:X509Token />`) }, "message security"],
  [{ policy: tokens(usernameToken(), "Endorsing") }, "message security"],
  [{ policy: tokens(usernameToken("<sp:NoPassword />")) }, "message security"],
  [{ policy: `<sp:SymmetricBinding />${tokens(usernameToken())}` }, "message security"],
  [{ policy: HTTPS + tokens("<sp:SecureConversationToken />", "Endorsing") }, "establishSecurityContext"],
  [{ policy: '<b:BinaryEncoding xmlns:b="urn:b" />' }, "the binary encoding"],
  [{ policy: '<wsp:PolicyReference URI="http://127.0.0.1:0/policy" />' }, "in none of the files"],
  [{ transport: "http://schemas.microsoft.com/soap/tcp" }, "not HTTP"],
])("a binding with %j is refused by name, and the next is the default", (binding, reason) => {
  const { module, warnings } = generate(small({ bindings: { First: binding, Second: {} } }));
  expect(warnings).toEqual([expect.stringMatching(`The binding First, for Add, Reset, is left out: .*${reason}`)]);
  expect(Object.keys(module.IShop.bindings)).toEqual(["Second"]);
  const alone = generate(small({ bindings: { First: binding } })).module.IShop;
  expect(failure(() => clientOf(null, {}, alone)).message).toMatch(/IShop has no binding that is supported/);
});

test.each([
  HTTPS,
  '<m:OptimizedMimeSerialization xmlns:m="urn:m" />',
  '<sp:SignedSupportingTokens wsp:Optional="true" />',
  "<wsp:ExactlyOne><sp:SymmetricBinding /><wsp:All /></wsp:ExactlyOne>",
  `<wsp:ExactlyOne>${tokens(usernameToken())}<wsp:All /></wsp:ExactlyOne>`,
  '<wsp:PolicyReference URI="#WS" />',
])("the policy %s is no obstacle", (policy) => {
  const { module, warnings } = generate(small({ bindings: { WS: { soap: "soap12", policy: policy + ADDRESSING } } }));
  expect([warnings, module.IShop.bindings]).toEqual([[], { WS: { soap: "1.2", addressing: "1.0" } }]);
});

test("bindings may differ in their actions, and in what they offer", async () => {
  const Other = { soap: "soap12", operations: { Add: { action: "urn:sümme" }, Reset: { use: "encoded" } } };
  const generated = generate(small({ bindings: { Basic: {}, Other } }));
  expect(generated.warnings).toEqual([expect.stringMatching("IShop.Reset in Other is left out")]);
  const client = connect(
    generated,
    { Add: (_, { request }) => request.headers.get("Content-Type").indexOf("urn:s%C3%BCmme") },
    { binding: "Other" },
  );
  expect(await client.Add()).toBeGreaterThan(0);
  expect((await rejection(client.Reset())).message).toMatch(/does not offer Reset.*Basic/);
});

test("a header that is listed twice is one header", () => {
  const { module } = generate(wsdl({ types: SHOP.types, operations: { Add: { ...Add, headers: ["Word", "Word"] } } }));
  expect(Object.keys(module.IShop.operations.Add.input.headers)).toEqual(["Word"]);
});

test("WS-Addressing gives an action to a message that states none", () => {
  const text = wsdl({ operations: { Add: { ...Add, action: "" } }, bindings: { WS: { policy: ADDRESSING } } });
  const { input, output } = generate(text.replace(/wsaw:Action="[^"]*"/g, "")).module.IShop.operations.Add;
  expect([input.action, output.action]).toEqual(["urn:shop:IShop:AddRequest", "urn:shop:IShop:AddResponse"]);
});

test("a service may be spread over files, and what is missing is named", () => {
  const text = small();
  const split = /<wsdl:binding[^]*<\/wsdl:service>/;
  const abstract = text.replace(split, "");
  const concrete = text.replace(/<wsdl:types>[^]*<\/wsdl:portType>/, "");
  expect(importSchemas([concrete, abstract])).toBe(importSchemas(text));
  expect(generate(abstract).warnings).toEqual([expect.stringMatching(/IShop .*no binding.*Pass all/)]);
  expect(generate(text.replace(/<wsdl:message name="Add">.*/, "")).warnings).toEqual([
    expect.stringMatching(/IShop.Add .*the message {urn:shop}Add/),
  ]);
});

test("ASMX's overloads go by their message names, and its port types for plain HTTP are passed over", () => {
  const plain = `<wsdl:portType name="Get" /><wsdl:binding name="Get" type="tns:Get"><binding xmlns="http://schemas.xmlsoap.org/wsdl/http/" verb="GET" /></wsdl:binding>`;
  const text = small()
    .replace(/operation name="Reset">([^]*?)<wsdl:input/g, 'operation name="Add">$1<wsdl:input name="AddNothing"')
    .replace("<wsdl:service", `${plain}$&`);
  const { module, warnings } = generate(text);
  expect(module.IShop.operations).toMatchObject({
    Add: { input: { action: "urn:shop/IShop/Add" } },
    AddNothing: { input: { action: "urn:shop/IShop/Reset" } },
  });
  expect([warnings, module.Get]).toEqual([[], undefined]);
});

test("the work grows in step with the operations, bindings, port types and schemas", () => {
  // Each attribute that is looked up is one search of a list.
  const work = (count) => {
    const names = Array.from({ length: count }, (_, index) => `N${index}`);
    const operations = Object.fromEntries(names.map((name) => [name, { input: { a: "xs:int" }, style: "rpc" }]));
    const more = names.map(
      (
        name,
      ) => `<wsdl:types><xs:schema targetNamespace="urn:${name}"><xs:import namespace="urn:shop" /></xs:schema></wsdl:types>
        <wsdl:portType name="P${name}" /><wsdl:binding name="${name}" type="tns:P${name}"><soap:binding /></wsdl:binding>
        <wsdl:service><wsdl:port binding="tns:${name}" /></wsdl:service>`,
    );
    const text = wsdl({ operations }).replace("</wsdl:definitions>", `${more.join("")}$&`);
    const { find } = Array.prototype;
    let searches = 0;
    Array.prototype.find = function (this: unknown[], test) {
      searches++;
      return find.call(this, test);
    };
    try {
      importSchemas(text, { log() {} });
    } finally {
      Array.prototype.find = find;
    }
    return searches;
  };
  expect(work(200) / work(50)).toBeCloseTo(4, 0);
});

const NAMES = ["__proto__", "constructor", "toString", "Service", "a.b-c", "then"];
const ODD = wsdl({
  operations: {
    ...Object.fromEntries(
      NAMES.map((name) => [
        name,
        { input: ["record xs:int"], output: ["constructor xs:int"], action: `&quot;&#10;*/\${${name}}\\` },
      ]),
    ),
    "Gone&#10;throw": { input: {}, use: "encoded" },
  },
});

test("names and actions stay text", async () => {
  const generated = generate(ODD);
  const names = Object.keys(generated.module.IShop.operations);
  // With a method `then`, a client could not be the result of an async function.
  expect(names).toEqual([...NAMES.slice(0, -1), "then_"]);
  const client = connect(
    generated,
    Object.fromEntries(names.map((name) => [name, ({ record_ }) => record_ + name.length])),
  );
  for (const name of names) expect(await client[name]({ record_: 1 })).toBe(1 + name.length);
  for (const name of names) expect((await rejection(connect(generated, {})[name]())).reason).toMatch(/not implemented/);
});
