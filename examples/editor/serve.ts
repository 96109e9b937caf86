// Bundles the editor and serves it to this machine alone: npm run example:editor
import fs from "node:fs";
import http from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { buildSync } from "esbuild";

const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src data:";
const at = (name: string): string => path.join(__dirname, name);
const [bundle] = buildSync({
  entryPoints: [at("main.ts")],
  bundle: true,
  minify: true,
  format: "esm",
  write: false,
}).outputFiles;

const files = new Map<string | undefined, [type: string, content: Uint8Array]>([
  ["/", ["html", fs.readFileSync(at("index.html"))]],
  ["/style.css", ["css", fs.readFileSync(at("style.css"))]],
  ["/main.js", ["javascript", bundle.contents]],
]);

const server = http.createServer((request, response) => {
  const [type, content] = files.get(request.url) ?? [];
  if (!content) response.writeHead(404).end();
  else
    response
      .writeHead(200, { "Content-Type": `text/${type}; charset=utf-8`, "Content-Security-Policy": POLICY })
      .end(content);
});

// With no PORT, the system picks a free one.
server.listen(Number(process.env.PORT ?? 0), "127.0.0.1", () => {
  console.log(`Open http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
});
