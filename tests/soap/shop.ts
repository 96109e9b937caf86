// A service with every kind of operation, and ways to reach it.
import { once } from "node:events";
import http from "node:http";
import * as contracts from "recordable/contract";
import { createClient, createHandler, SoapFault } from "recordable/soap";
import { loadGenerated } from "../contract/generated";
import { load } from "../support/compile";
import { logger, make } from "../support/helpers";
import { ADDRESSING, contractType, element, sequence, wsdl } from "./wsdl";

export const SHOP = {
  types: [
    contractType("Item", ["Name xs:string", "Price xs:int"]),
    `<xs:complexType name="Gift"><xs:complexContent><xs:extension base="tns:Item">${sequence(["Wrap xs:anyType"])}</xs:extension></xs:complexContent></xs:complexType>`,
    contractType("Login", ["User xs:string"]),
    contractType("SoldOut", ["Days xs:int", "Instead tns:Item"]),
    element("Quota", "xs:int"),
    element("Word", "xs:string"),
    element("Count", "xs:int"),
  ].join(""),
  operations: {
    Find: {
      input: ["name xs:string"],
      output: ["FindResult tns:Item"],
      headers: ["Login"],
      replyHeaders: ["Quota"],
      faults: ["SoldOut", "Word"],
    },
    Add: { input: ['a xs:int minOccurs="1"', "b xs:int"], output: ["AddResult xs:int"] },
    Divide: { input: ["a xs:int", "b xs:int"], output: ["DivideResult xs:int", "rest xs:int"] },
    Label: { input: ["id xs:int"], output: ['LabelResult xs:string minOccurs="0"'] },
    Reverse: { input: ["data xs:base64Binary"], output: ["ReverseResult xs:base64Binary"] },
    Reset: { input: [], output: [] },
    Notify: { input: ["text xs:string"] },
    Double: { input: { item: "Item" }, output: { result: "Item" } },
    Measure: { input: { word: "Word" }, output: { length: "Count" } },
    Repeat: { input: { times: "Count", word: "Word" }, output: { text: "Word", length: "Count" } },
    Ping: { input: {}, output: {} },
  },
  bindings: {
    Basic: {},
    Soap12: { soap: "soap12" },
    WS: { soap: "soap12", policy: ADDRESSING },
    Old: { policy: '<p:UsingAddressing xmlns:p="http://schemas.xmlsoap.org/ws/2004/08/addressing/policy" />' },
  },
};

const rpc = (input, output?, more = {}) => ({ input, output, style: "rpc", namespace: "urn:calls", ...more });

/** Its wrappers are in a namespace of their own. `Item` is both an operation and a type. */
export const RPC = {
  types: `${SHOP.types}<xs:complexType name="Items">${sequence(['item tns:Item minOccurs="0" maxOccurs="unbounded"'])}</xs:complexType>`,
  operations: {
    Add: rpc({ b: "xs:int", a: "xs:int" }, { sum: "xs:int" }),
    Divide: rpc({ a: "xs:int", b: "xs:int" }, { whole: "xs:int", rest: "xs:int" }),
    Item: rpc({ name: "xs:string" }, { return: "tns:Item" }, { headers: ["Login"], faults: ["SoldOut"] }),
    Reverse: rpc({ items: "tns:Items" }, { items: "tns:Items" }),
    Postpone: rpc({ due: "xs:dateTime", days: "xs:int" }, { due: "xs:dateTime" }),
    Measure: rpc({ word: "Word" }, { length: "Count" }),
    Reset: rpc({}, {}),
    Notify: rpc({ text: "xs:string" }),
  },
  bindings: { Basic: {}, Soap12: { soap: "soap12" } },
};

function imported(text) {
  const { log, logs } = logger();
  const source = contracts.importSchemas(text, { log });
  return { source, warnings: logs.map(({ message }) => message) };
}

/** Imports WSDL, and runs the module with a registry of its own. */
export function generate(text) {
  const { source, warnings } = imported(text);
  const { classes: module, registry } = loadGenerated(source);
  return { source, warnings, module, registry };
}

export const shopSource = imported(wsdl(SHOP)).source;
export const shop = load(shopSource, {}, { "recordable/contract": contracts });

export const notices: string[] = [];

export const OPERATIONS = {
  Find({ name }, { soapHeaders, reply }) {
    if (soapHeaders.Login) reply.soapHeaders.Quota = soapHeaders.Login.User.length;
    if (name === "gone") throw new SoapFault("Sold <out> & gone.", { detail: make(shop.SoldOut, { Days: 4 }) });
    const gift = make(shop.Gift, { Wrap: "red" });
    if (name === "gift") return gift;
    if (name === "swapped") throw new SoapFault("Swapped.", { detail: make(shop.SoldOut, { Instead: gift }) });
    if (name === "crash") throw new Error("The password is hunter2.");
    return name === "nothing" ? null : make(shop.Item, { Name: name, Price: 7 });
  },
  Add: async ({ a, b = 0 }) => a + b,
  Divide: ({ a, b }) => ({ DivideResult: Math.floor(a / b), rest: a % b }),
  Label: ({ id }) => (id ? `#${id}` : null),
  Reverse: ({ data }) => data.reverse(),
  Reset() {},
  Notify: ({ text }) => void notices.push(text),
  Double: ({ Name, Price }) => make(shop.Item, { Name, Price: Price * 2 }),
  Measure: ({ word }) => word?.length ?? -1,
  Repeat: ({ times, word }) => ({ text: word.repeat(times), length: word.length * times }),
  Ping() {},
};

export const URL = "http://127.0.0.1:0/shop";

export function shopHandler(options = {}, operations = {}) {
  return createHandler(shop.IShop, { ...OPERATIONS, ...operations } as any, options);
}

/** A client whose requests go straight to a function. */
export function clientOf(handler, options = {}, service = shop.IShop): any {
  return createClient(service, URL, { fetch: async (url, init) => handler(new Request(url, init)), ...options });
}

export const SOAP_11 = "http://schemas.xmlsoap.org/soap/envelope/";
export const SOAP_12 = "http://www.w3.org/2003/05/soap-envelope";

export function envelope(body, headers = "", namespace = SOAP_11) {
  return `<s:Envelope xmlns:s="${namespace}" xmlns:p="urn:shop" xmlns:a="http://www.w3.org/2005/08/addressing"><s:Header>${headers}</s:Header><s:Body>${body}</s:Body></s:Envelope>`;
}

export function rejection(promise): Promise<any> {
  return promise.then(
    () => Promise.reject(new Error("Expected a rejection, and the call succeeded.")),
    (error) => error,
  );
}

const servers: http.Server[] = [];
afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

/** Starts a server on loopback until the file's tests end, and gives its address. */
export async function listen(listener: http.RequestListener | http.Server): Promise<string> {
  const server = listener instanceof http.Server ? listener : http.createServer(listener);
  servers.push(server);
  await once(server.listen({ port: 0, host: "127.0.0.1", backlog: 2048 }), "listening");
  return `http://127.0.0.1:${(server.address() as any).port}/`;
}

export function serve(handler): Promise<string> {
  return listen(async (incoming, outgoing) => {
    const { method, headers, url } = incoming;
    const init: any = { method, headers, body: method === "POST" ? incoming : null, duplex: "half" };
    const response = await handler(new Request(`http://localhost${url}`, init));
    outgoing.writeHead(response.status, [...response.headers].flat()).end(await response.text());
  });
}
