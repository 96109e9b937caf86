import { execFile } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { text } from "node:stream/consumers";
import { promisify } from "node:util";
import { Desk, move } from "../../examples/soap/desks";
import { resolvedXml } from "../support/contract-cases";
import { ROOT } from "../support/processes";

const read = (name) => fs.readFileSync(path.join(__dirname, "../cases/soap", name), "utf8");
const exchange = JSON.parse(read("exchange.json"));
const FAULT = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Header /><s:Body><s:Fault>
  <faultcode>s:Client</faultcode><faultstring xml:lang="en-US">No such floor.</faultstring><detail><a xmlns="urn:x" /></detail></s:Fault></s:Body></s:Envelope>`;

const requests: any[] = [];
const server = http.createServer(async (request, response) => {
  requests.push({
    method: request.method,
    contentType: request.headers["content-type"],
    soapAction: request.headers.soapaction,
    body: await text(request),
  });
  if (request.url === "/down") response.writeHead(503).end();
  else if (request.url === "/fault") response.writeHead(500, { "Content-Type": "text/xml" }).end(FAULT);
  else response.writeHead(exchange.reply.status, { "Content-Type": exchange.reply.contentType }).end(read("reply.xml"));
});
const url = (route) => `http://127.0.0.1:${(server.address() as any).port}/${route}`;
const runExample = (route) =>
  promisify(execFile)(process.execPath, ["--import", "tsx", "examples/soap/main.ts", url(route)], { cwd: ROOT });

beforeAll(() => once(server.listen(0, "127.0.0.1"), "listening"));
afterAll(() => {
  server.closeAllConnections();
  server.close();
});

test("the client reads the service's reply, and sends the request that the service accepted", async () => {
  const desk = await move(url(""), new Desk(), 0);
  expect(desk).toEqual({ owner: "Ona", place: { town: "Northmere", floor: 5 } });
  desk.place.floor = 2;
  await move(url(""), desk, 3);
  const { body, ...request } = requests.at(-1);
  expect(request).toEqual(exchange.request);
  expect(resolvedXml(body)).toEqual(resolvedXml(read("request.xml")));
});

test("the example prints the result, or reports a fault", async () => {
  expect(await runExample("")).toEqual({ stdout: "Ona's desk is now on floor 5 in Northmere.\n", stderr: "" });
  await expect(runExample("fault")).rejects.toMatchObject({
    code: 1,
    stderr: "The service reported a fault (s:Client): No such floor.\n",
  });
  await expect(move(url("down"), new Desk(), 1)).rejects.toThrow("HTTP 503");
});
