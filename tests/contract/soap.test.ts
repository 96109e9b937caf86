import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { promisify } from "node:util";
import { buildSync } from "esbuild";
import { importSchemas } from "recordable/contract";
import { clientOf, generate } from "../soap/shop";
import { contractType, sequence, wsdl } from "../soap/wsdl";
import { typeErrors } from "../support/compile";
import { resolvedXml } from "../support/contract-cases";
import { make } from "../support/helpers";
import { node, ROOT, scratchProject } from "../support/processes";

const read = (file) => fs.readFileSync(path.join(ROOT, file), "utf8");

test("the client reads a real service's reply, and sends the request that the service accepted", async () => {
  const exchange = JSON.parse(read("tests/cases/soap/exchange.json"));
  const schema = (name, types) =>
    `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:geo="http://example.org/geo" xmlns:tns="http://example.org/${name}" targetNamespace="http://example.org/${name}" elementFormDefault="qualified">${types}</xs:schema>`;
  const desk = sequence(["Counter geo:Place", "Owner xs:string", "Place geo:Place", "Sticker geo:Place"]);
  const Move = { input: ["desk staff:Desk", "floors xs:int"], output: ["MoveResult staff:Desk"] };
  const { module, registry } = generate([
    wsdl({ operations: { Move } })
      .replaceAll("IShop", "IDesks")
      .replaceAll("urn:shop", "http://example.org/service")
      .replace("xmlns:tns", 'xmlns:staff="http://example.org/staff" $&'),
    schema("staff", `<xs:complexType name="Desk">${desk}</xs:complexType>`),
    schema("geo", contractType("Place", ["Floor xs:int", "Town xs:string"])),
  ]);
  const deskOn = (Floor) =>
    make(module.Desk, {
      Counter: null,
      Owner: "Ona",
      Place: make(module.Place, { Floor, Town: "Northmere" }),
      Sticker: null,
    });

  let request!: Request;
  const { status, contentType } = exchange.reply;
  const reply = new Response(read("tests/cases/soap/reply.xml"), { status, headers: { "Content-Type": contentType } });
  const client = clientOf((own) => (request = own) && reply, { registry }, module.IDesks);
  expect(await client.Move({ desk: deskOn(2), floors: 3 })).toEqual(deskOn(5));
  const { method, headers } = request;
  expect({ method, contentType: headers.get("Content-Type"), soapAction: headers.get("SOAPAction") }).toEqual(
    exchange.request,
  );
  expect(resolvedXml(await request.text())).toEqual(resolvedXml(read("tests/cases/soap/request.xml")));
});

test("the example's module is what its WSDL generates", () => {
  expect(read("examples/soap/library.ts")).toBe(importSchemas(read("examples/soap/library.wsdl")));
});

test("the example's client calls its server, which also answers what it refuses", async () => {
  const command = (file, ...parameters) => ["--import", "tsx", `examples/soap/${file}`, ...parameters];
  const server = spawn(process.execPath, command("server.ts", "0"), {
    cwd: ROOT,
    stdio: ["ignore", "pipe", "inherit"],
  });
  try {
    const url = String(await once(server.stdout, "data")).trim();
    const run = (title) => promisify(execFile)(process.execPath, command("client.ts", url, title), { cwd: ROOT });
    expect(await run("Emma")).toEqual({ stdout: "3 loans are left.\nEmma is from 1815.\n", stderr: "" });
    await expect(run("Ema")).rejects.toMatchObject({ code: 1, stderr: "No such book. Try Emma.\n" });
    const huge = { method: "POST", headers: { "Content-Type": "text/xml" }, body: " ".repeat(17_000_000) };
    expect((await fetch(url, huge)).status).toBe(413);
    expect(await (await fetch(`${url}?wsdl`)).text()).toBe(read("examples/soap/library.wsdl"));
  } finally {
    server.kill();
  }
});

// The page's code imports a generated module, which the test of the other pages cannot give it.
test("the code of docs/soap.md compiles, and prints what the page shows", () => {
  const blocks = (language) =>
    [...read("docs/soap.md").matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, "gm"))]
      .map(([, code]) => code)
      .join("");
  const contents = blocks("typescript");
  expect(typeErrors({ "library.ts": read("examples/soap/library.ts"), "page.mts": contents })).toEqual([]);
  const outfile = path.join(scratchProject(), "page.mjs");
  const stdin = { contents, loader: "ts" as const, resolveDir: path.join(ROOT, "examples/soap") };
  buildSync({ stdin, outfile, bundle: true, format: "esm", packages: "external" });
  expect(node([outfile])).toEqual({ status: 0, stdout: blocks("text"), stderr: "" });
});
