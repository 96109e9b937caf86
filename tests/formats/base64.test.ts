import fs from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { Recorder, t } from "recordable";
import { loadFileSync, saveFileSync } from "recordable/node";
import { buildWorld, World } from "../../examples/game/world";
import { decodeBinaryInput } from "../../src/formats/binary/input";
import { encodeBinary } from "../../src/formats/binary/encode";
import { Reporter } from "../../src/core/report/reporter";
import { gzipLength } from "../../src/formats/gzip";
import { assertSameGraph, failure, seeded } from "../support/helpers";
import { PASTINGS } from "../support/pastings";
import { cli, scratch } from "../support/processes";

const bytes = Buffer.from(Recorder.write(buildWorld(5), { format: "binary" }));
const text = Recorder.write(buildWorld(5), { format: "base64" }) as string;
const binaryOnly = (input) => Buffer.from(encodeBinary(decodeBinaryInput(input, new Reporter({})), new Reporter({})));

test("it is the binary save in standard Base64", () => {
  expect(text).toBe(bytes.toString("base64"));
  expect(Recorder.snapshot(buildWorld(5)).write({ format: "base64" })).toBe(text);
});

/** A state whose Base64 holds many a +. `extra` changes its length, and so its padding. */
function noisy(extra) {
  const random = seeded(extra + 1);
  return { world: buildWorld(2), noise: Uint8Array.from({ length: 900 + extra }, () => random(256)) };
}

function fileWith(content) {
  const file = path.join(scratch(), "export.txt");
  fs.writeFileSync(file, content);
  return file;
}

test.each(PASTINGS)("it reads %s, and a file may hold it compressed", (_, paste) => {
  for (const extra of [0, 1, 2]) {
    const whole = Buffer.from(Recorder.write(noisy(extra), { format: "binary" }));
    const pasted = paste(whole.toString("base64"));
    assertSameGraph(Recorder.read(pasted, t.any), noisy(extra));
    expect(binaryOnly(Buffer.from(`\ufeff${pasted}`))).toEqual(whole);
    const compressed = paste(gzipSync(whole).toString("base64"));
    assertSameGraph(loadFileSync(fileWith(compressed), t.any), noisy(extra));
    expect(failure(() => Recorder.read(compressed, t.any))).toMatchObject({
      code: "malformed",
      message: expect.stringMatching(/gzip.*importSlot/),
    });
  }
});

test("a last + that became a space may be trimmed", () => {
  const texts = Array.from(
    { length: 400 },
    (_, n) => Recorder.write(`${n}`.padEnd((n % 3) + 4), { format: "base64" }) as string,
  );
  const text = texts.find((each) => each.endsWith("+"))!;
  expect(Recorder.read(text.replaceAll("+", " ").trim(), t.any)).toBe(Recorder.read(text, t.any));
});

test("a string that lost or changed any of its data is damaged", () => {
  const { length } = text.replace(/\+*=*$/, "");
  const inputs = [`${text.slice(0, 40)}…`, `Here: ${text.slice(0, -9)} and so on`, text.replace(/(?<=.{40})./, "")];
  for (let end = 1; end < length; end++) inputs.push(text.slice(0, end));
  for (let start = 1; start < 60; start++) inputs.push(text.slice(start));
  expect(new Set(inputs.map((input) => failure(() => Recorder.read(input, World)).code))).toEqual(new Set(["damaged"]));
});

test("so is a compressed one", () => {
  const compressed = gzipSync(bytes).toString("base64");
  const changed = compressed.replace(/(?<=.{99})./, (digit) => (digit === "A" ? "B" : "A"));
  for (const input of [changed, compressed.slice(9), ...[5, 20, 200, -8].map((end) => compressed.slice(0, end))])
    expect(failure(() => loadFileSync(fileWith(input), World)).code).toBe("damaged");
});

test("the end of gzip is found, whatever its blocks and whatever follows", () => {
  const content = fc.oneof(fc.uint8Array({ maxLength: 3000, size: "max" }), fc.lorem({ maxCount: 600, size: "max" }));
  const settings = fc.record({ level: fc.nat(9), strategy: fc.nat(4), memLevel: fc.integer({ min: 1, max: 9 }) });
  const property = fc.property(content, settings, fc.uint8Array(), (content, settings, after) => {
    const gzip = gzipSync(content, settings);
    expect([gzipLength(Buffer.concat([gzip, after])), gzipLength(gzip.subarray(0, -1))]).toEqual([gzip.length, 0]);
    expect(gzipLength(Buffer.concat([gzip.subarray(0, 10), after]))).toBeLessThanOrEqual(10 + after.length);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
  // With an extra field, a name, a comment and a header checksum.
  const full = Buffer.concat([
    Buffer.from("\x1f\x8b\x08\x1e\0\0\0\0\0\x03\x02\0\0\0a\0b\0cc", "latin1"),
    gzipSync(bytes).subarray(10),
  ]);
  expect(gzipLength(Buffer.concat([full, bytes]))).toBe(full.length);
});

test("of two saves in one text, neither is chosen", () => {
  const other = Recorder.write(1, { format: "base64" });
  expect(failure(() => Recorder.read(`old ${text} new ${other}`, t.any)).message).toContain("more than one save");
});

test("a save inside a damaged one does not pass for it", () => {
  for (const padding of ["", "x", "xx"]) {
    const outer = { [`${padding}${"Label".repeat(20)}`]: 1, text, bytes: new Uint8Array(bytes) };
    const inputs = (["xml", "json", "base64"] as const).flatMap((format) => {
      const whole = Recorder.write(outer, { format }) as string;
      return [whole.slice(4), whole.slice(40), whole.slice(0, -4)];
    });
    for (const input of inputs) expect(failure(() => Recorder.read(input, t.any)).code).toMatch(/damaged|malformed/);
  }
});

test.each<any>([
  ["XML", Recorder.write("Zoé")],
  ["indented JSON", Recorder.write("Zoé", { format: "json", pretty: true })],
  ["JSON with a byte-order mark", `\ufeff${Recorder.write("Zoé", { format: "json" })}`],
  ["UTF-16", Buffer.from(`\ufeff${Recorder.write("Zoé")}`, "utf16le")],
  ["Base64", Recorder.write("Zoé", { format: "base64" })],
])("Base64 of %s loads, or is named", (_, save) => {
  const wrapped = Buffer.from(save).toString("base64");
  for (const input of [wrapped, `“${wrapped}”\n`]) expect(Recorder.read(input, t.string)).toBe("Zoé");
  expect(failure(() => Recorder.read(`Here is ${wrapped}`, t.any)).message).toContain("put in Base64");
  expect(failure(() => binaryOnly(wrapped)).message).toContain("Recorder.read");
});

test("maxBytes counts the text, on both sides of the limit", () => {
  const within = (maxBytes) => ({ format: "base64", limits: { maxBytes } }) as const;
  expect(Recorder.read(Recorder.write(buildWorld(5), within(text.length)), World, within(text.length)).turn).toBe(42);
  expect(failure(() => Recorder.write(buildWorld(5), within(text.length - 1))).code).toBe("max-bytes");
});

test.each<any>([
  ["as UTF-8", bytes.toString()],
  ["as Latin-1", bytes.toString("latin1")],
  ["and then to a file", Buffer.from(bytes.toString())],
  ["by String", String(new Uint8Array(bytes))],
  ["as a buffer by String", String(new ArrayBuffer(1))],
  ["by JSON.stringify", JSON.stringify(new Uint8Array(bytes))],
  ["as a Buffer by JSON.stringify", JSON.stringify(bytes)],
])("binary that was turned into text %s gets a hint", (_, input) => {
  for (const read of [() => Recorder.read(input, t.any), () => binaryOnly(input)])
    expect(failure(read).message).toMatch(/turned into text.*format: "base64"/);
});

test("other text is not taken for it", () => {
  for (const input of ["hello world", "null", "0123456789abcdef0123456789abcdef"])
    expect(failure(() => Recorder.read(input, t.any)).code).toBe("malformed");
  expect(failure(() => binaryOnly(Recorder.write(1))).message).toContain("Recorder.read");
});

test("files and the command line take it", () => {
  const file = path.join(scratch(), "export.txt");
  saveFileSync(file, buildWorld(5), { format: "base64" });
  expect(fs.readFileSync(file, "utf8")).toBe(text);
  assertSameGraph(loadFileSync(file, World), buildWorld(5));
  expect(cli(["check", file]).stdout).toContain("sound (Base64)");
  expect(cli(["convert", "-", "-", "--format", "base64"], { input: bytes }).stdout).toBe(text);
  const exported = `My save: ${gzipSync(bytes).toString("base64")} Thanks`;
  expect(cli(["convert", "-", "-", "--format", "base64"], { input: exported }).stdout).toBe(text);
});
