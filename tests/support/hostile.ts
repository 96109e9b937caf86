// Input that asks for far more than it is worth, with the error that each must give.
import zlib from "node:zlib";
import { binary, HEADER, sealed, varint } from "./bytes";

const record = (data) => `<Record><recordFormatVersion>1</recordFormatVersion>${data}</Record>`;
const json = (data) => `{"recordFormatVersion":1,"data":${data}}`;
const MEGABYTE = 1 << 20;

export const HOSTILE: [name: string, make: () => string | Uint8Array, code: string, limits?: object][] = [
  ["deep XML", () => record(`<data>${"<a>".repeat(2e6)}`), "max-depth"],
  ["deep XML outside the data", () => record("<a>".repeat(2e6)), "max-depth"],
  ["deep JSON lists", () => json("[".repeat(5e6)), "max-depth"],
  ["deep JSON objects", () => json('{"a":'.repeat(2e6)), "max-depth"],
  ["deep JSON tags", () => json('{"$Set":'.repeat(2e6)), "max-depth"],
  ["deep binary", () => binary(Buffer.alloc(5e6, 0xd1)), "max-depth"],
  ["lists just past the depth", () => json("[".repeat(600) + "]".repeat(600)), "max-depth"],
  ["many XML items", () => record(`<data>${"<li/>".repeat(4e6)}</data>`), "max-items", { maxItems: 100_000 }],
  [
    "many XML refs",
    () => record(`<refs>${Array.from({ length: 1e6 }, (_, id) => `<Ref id="${id}" class="a"/>`).join("")}</refs>`),
    "max-items",
    { maxItems: 100_000 },
  ],
  ["many JSON items", () => json(`[${"0,".repeat(1e7)}0]`), "max-items", { maxItems: 100_000 }],
  [
    "many JSON refs",
    () => json(`0,"refs":{${Array.from({ length: 1e6 }, (_, id) => `"${id}":[]`).join()}}`),
    "max-items",
    { maxItems: 100_000 },
  ],
  [
    "many binary items",
    () => binary(Buffer.concat([Buffer.from([0xf4, ...varint(1e7)]), Buffer.alloc(1e7)])),
    "max-items",
    { maxItems: 100_000 },
  ],
  ["a claim of a billion items", () => binary([0xf4, ...varint(1e9)]), "max-items"],
  ["a claim of more items than bytes", () => binary([0xf4, ...varint(4e7)]), "damaged"],
  ["a claim of a billion strings", () => sealed([...HEADER, ...varint(1e9)]), "max-items"],
  ["a claim of a billion bytes", () => binary([0xf3, 1, ...varint(1e9)]), "damaged"],
  ["a claim of a billion doubles", () => binary([0xf3, 9, ...varint(1e9)]), "max-items"],
  ["a large file", () => record(`<data>${"x".repeat(20 * MEGABYTE)}</data>`), "max-bytes", { maxBytes: MEGABYTE }],
  [
    "a gzip of two gigabytes",
    () => Buffer.concat(new Array(128).fill(zlib.gzipSync(Buffer.alloc(16 * MEGABYTE, " ")))),
    "max-bytes",
  ],
  ["an absurd bigint in XML", () => record(`<data class="js:BigInt">${"9".repeat(2e7)}</data>`), "too-large"],
  ["an absurd bigint in JSON", () => json(`{"$BigInt":"${"9".repeat(2e7)}"}`), "too-large"],
  [
    "an absurd bigint in binary",
    () =>
      sealed(
        Buffer.concat([
          Buffer.from([...HEADER, 0, 1, 1, ...varint(2 ** 24), 0, 0, 0, 0, 1]),
          Buffer.alloc(2 ** 24, "9"),
          Buffer.from([0, 0, 0, 0xf0, 0]),
        ]),
      ),
    "too-large",
  ],
];
