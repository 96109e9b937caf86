// Against another implementation. It gets the WSDL as a file or from our handler, and our endpoint explicitly.
import { createHash } from "node:crypto";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { createClient, createHandler } from "recordable/soap";
import * as soap from "soap";
import { logger, make } from "../support/helpers";
import { scratch } from "../support/processes";
import { generate, listen, notices, rejection, RPC, serve, SHOP, shop, shopHandler } from "./shop";
import { LOGIN, wsdl } from "./wsdl";

const { Find, Add, Divide, Reset, Notify, Double } = SHOP.operations;

async function theirServer(xml, binding, operations) {
  const server = http.createServer();
  const url = `${await listen(server)}shop`;
  const theirs: any = await new Promise((resolve, reject) => {
    const callback = (error, started) => (error ? reject(error) : resolve(started));
    const services = { Shop: { [binding]: operations } };
    soap.listen(server, { path: "/shop", services, xml, forceSoap12Headers: binding === "Soap12", callback });
  });
  return { theirs, url };
}

async function theirClient(handler, binding) {
  const endpoint = await serve(handler);
  const file = path.join(scratch(), "shop.wsdl");
  fs.writeFileSync(file, await (await fetch(`${endpoint}?wsdl`)).text());
  const client = await soap.createClientAsync(file, { endpoint, forceSoap12Headers: binding === "Soap12" });
  return { client, call: (name, request) => client[`${name}Async`](request, { proxy: false }) };
}

describe.each(["Basic", "Soap12"])("node-soap over the binding %s", (binding) => {
  const text = wsdl({
    ...SHOP,
    operations: { Find, Add, Divide, Reset, Notify, Double },
    bindings: { [binding]: SHOP.bindings[binding] },
  });
  const forceSoap12Headers = binding === "Soap12";

  test("as a server, it answers our client", async () => {
    const heard: unknown[] = [];
    const detail = { $xml: '<SoldOut xmlns="urn:shop"><Days>4</Days></SoldOut>' };
    const Fault = forceSoap12Headers
      ? { Code: { Value: "soap:Sender" }, Reason: { Text: "Gone." }, Detail: detail, statusCode: 400 }
      : { faultcode: "soap:Client", faultstring: "Gone.", detail, statusCode: 500 };
    const operations = {
      Find({ name }, _, headers) {
        if (name === "gone") throw { Fault };
        return { FindResult: { Name: `${name} for ${headers.Login.User}`, Price: 7 } };
      },
      Add: ({ a, b }) => ({ AddResult: Number(a) + Number(b) }),
      Divide: () => ({ DivideResult: 3, rest: 1 }),
      Reset: () => ({}),
      Notify: ({ text }) => void heard.push(text),
    };
    const { theirs, url } = await theirServer(text, binding, operations);
    theirs.addSoapHeader('<Quota xmlns="urn:shop">9</Quota>');

    const { log, logs } = logger();
    const onReply = jest.fn();
    const client: any = createClient(shop.IShop, url, { binding, log });
    const soapHeaders = { Login: make(shop.Login, { User: "Ona" }) };
    expect(await client.Find({ name: "<é>" }, { soapHeaders, onReply })).toEqual({ Name: "<é> for Ona", Price: 7 });
    expect(onReply.mock.calls[0][0].soapHeaders).toEqual({ Quota: 9 });
    expect(await client.Add({ a: 2, b: 3 })).toBe(5);
    expect(await client.Divide({ a: 7, b: 2 })).toEqual({ DivideResult: 3, rest: 1 });
    expect([await client.Reset(), await client.Notify({ text: "hi" }), heard]).toEqual([undefined, undefined, ["hi"]]);
    expect(await rejection(client.Find({ name: "gone" }))).toMatchObject({
      code: "Client",
      reason: "Gone.",
      detail: { Days: 4 },
    });
    expect(logs).toEqual([]);
  });

  test("as a client, it calls our handler", async () => {
    const { log, logs } = logger();
    const { client, call } = await theirClient(shopHandler({ log, wsdl: text }), binding);

    expect((await call("Add", { a: 2, b: 3 }))[0]).toEqual({ AddResult: 5 });
    expect((await call("Double", { Name: "a", Price: 2 }))[0]).toEqual({ Name: "a", Price: 4 });
    await call("Reset", {});
    await call("Notify", { text: binding });
    expect(notices.at(-1)).toBe(binding);
    client.addSoapHeader('<Login xmlns="urn:shop"><User>Ona</User></Login>');
    const [result, , headers] = await call("Find", { name: "<é>" });
    expect([result, Number(headers.Quota)]).toEqual([{ FindResult: { Name: "<é>", Price: 7 } }, 3]);
    const { Fault } = (await rejection(call("Find", { name: "gone" }))).root.Envelope.Body;
    expect(Number((Fault.detail ?? Fault.Detail).SoldOut.Days)).toBe(4);
    expect(logs).toEqual([]);
  });
});

describe.each(["Basic", "Soap12"])("node-soap with RPC/literal over the binding %s", (binding) => {
  // For RPC, node-soap writes the members of a type in no namespace, whatever its schema says.
  const text = wsdl({ ...RPC, bindings: { [binding]: RPC.bindings[binding] } }).replace(
    'elementFormDefault="qualified"',
    "",
  );
  const { module, registry } = generate(text);
  const operations = (item) => ({
    Add: ({ a, b }) => Number(a) + Number(b),
    Divide: ({ a, b }) => ({ whole: Math.floor(a / b), rest: a % b }),
    Item: ({ name }) => item({ Name: name, Price: 7 }),
  });

  test("as a server, it answers our client", async () => {
    const { Add, Divide, Item } = operations((item) => ({ return: item }));
    const Reverse = ({ items }) => ({ items: { item: items.item.reverse() } });
    const theirs = { Add: (request) => ({ sum: Add(request) }), Divide, Item, Reverse, Reset: () => ({}) };
    const { url } = await theirServer(text, binding, theirs);
    const { log, logs } = logger();
    const client: any = createClient(module.IShop, url, { registry, log });
    expect(await client.Add({ a: 2, b: 3 })).toBe(5);
    expect(await client.Divide({ a: 7, b: 2 })).toEqual({ whole: 3, rest: 1 });
    expect(await client.Item({ name: "<é>" })).toStrictEqual(make(module.Item, { Name: "<é>", Price: 7 }));
    const items = ["a", "b"].map((Name) => make(module.Item, { Name }));
    expect(await client.Reverse({ items })).toEqual([{ Name: "b" }, { Name: "a" }]);
    expect([await client.Reset(), logs]).toEqual([undefined, []]);
  });

  test("as a client, it calls our handler", async () => {
    const { log, logs } = logger();
    const ours: any = {
      ...operations((item) => make(module.Item, item)),
      Reverse: ({ items }) => items.reverse(),
      Reset() {},
    };
    const { call } = await theirClient(createHandler(module.IShop, ours, { registry, log, wsdl: text }), binding);
    expect((await call("Add", { a: 2, b: 3 }))[0]).toEqual({ sum: 5 });
    expect((await call("Divide", { a: 7, b: 2 }))[0]).toEqual({ whole: 3, rest: 1 });
    const { Name, Price } = (await call("Item", { name: "<é>" }))[0].return;
    expect([Name, Number(Price)]).toEqual(["<é>", 7]);
    const [reversed] = await call("Reverse", { items: { item: [{ Name: "a" }, { Name: "b" }] } });
    expect(reversed).toEqual({ items: { item: [{ Name: "b" }, { Name: "a" }] } });
    await call("Reset", null);
    expect(logs).toEqual([]);
  });
});

describe.each([false, true])("node-soap with a UsernameToken, digest: %s", (digest) => {
  const text = wsdl({ operations: { Add }, bindings: { Basic: { policy: LOGIN } } });
  const { module, registry } = generate(text);
  const password = "<pä&ss>";

  test("as a server, it reads our client's", async () => {
    const { theirs, url } = await theirServer(text, "Basic", { Add: ({ a }) => ({ AddResult: a }) });
    theirs.authenticate = ({ UsernameToken: { Username, Password, Nonce, Created } }) => {
      const hash = () =>
        createHash("sha1")
          .update(Nonce.$value, "base64")
          .update(Created + password)
          .digest("base64");
      return Username === "Ona" && Password.$value === (digest ? hash() : password);
    };
    const client: any = createClient(module.IShop, url, { registry });
    const call = (password) => client.Add({ a: 4 }, { usernameToken: { username: "Ona", password, digest } });
    expect(await call(password)).toBe(4);
    expect((await rejection(call("guess"))).name).toBe("SoapFault");
  });

  test("as a client, it logs in to our handler", async () => {
    const operations: any = { Add: (_, { usernameToken }) => Number(usernameToken.matches(password)) };
    const { client, call } = await theirClient(
      createHandler(module.IShop, operations, { registry, wsdl: text }),
      "Basic",
    );
    expect((await rejection(call("Add", { a: 1 }))).message).toMatch(/needs a login/);
    const options = { passwordType: digest ? "PasswordDigest" : "PasswordText", mustUnderstand: true };
    for (const given of [password, "guess"]) {
      client.setSecurity(new soap.WSSecurity("Ona", given, options));
      expect((await call("Add", { a: 1 }))[0]).toEqual({ AddResult: Number(given === password) });
    }
  });
});
