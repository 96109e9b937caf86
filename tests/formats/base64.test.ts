import fs from "node:fs";
import path from "node:path";
import { Recorder, t } from "recordable";
import { loadFileSync, saveFileSync } from "recordable/node";
import { buildWorld, World } from "../../examples/game/world";
import { decodeBinaryInput } from "../../src/formats/binary/input";
import { encodeBinary } from "../../src/formats/binary/encode";
import { Reporter } from "../../src/core/report/reporter";
import { assertSameGraph, failure } from "../support/helpers";
import { cli, scratch } from "../support/processes";

const bytes = Buffer.from(Recorder.write(buildWorld(5), { format: "binary" }));
const text = Recorder.write(buildWorld(5), { format: "base64" }) as string;
const binaryOnly = (input) => Buffer.from(encodeBinary(decodeBinaryInput(input, new Reporter({})), new Reporter({})));

test("it is the binary save in standard Base64", () => {
  expect(text).toBe(bytes.toString("base64"));
  expect(Recorder.snapshot(buildWorld(5)).write({ format: "base64" })).toBe(text);
});

test.each<any>([
  ["as it is", text],
  ["wrapped by a mail program", `\r\n ${text.replace(/.{64}/g, "$&\r\n  ")}\n`],
  ["with a space after every character", text.replace(/./g, "$& ")],
  ["with marks of no width", text.replace(/.{50}/g, "$&\u200b\u00a0\u00ad")],
  ["in quotation marks", JSON.stringify(text)],
  ["from a link", bytes.toString("base64url")],
  ["as bytes with a byte-order mark", Buffer.from(`\ufeff${text}\n`)],
])("it reads %s", (_, input) => {
  assertSameGraph(Recorder.read(input, World), buildWorld(5));
  expect(binaryOnly(input)).toEqual(bytes);
});

test("a string that lost or changed any of its data is damaged", () => {
  const { length } = text.replace(/=+$/, "");
  const inputs = [`${text.slice(0, 40)}…`, `${text}${text}`, text.replace(/(?<=.{40})./, "")];
  for (let end = 1; end < length; end++) inputs.push(text.slice(0, end));
  for (let start = 1; start < 60; start++) inputs.push(text.slice(start));
  expect(new Set(inputs.map((input) => failure(() => Recorder.read(input, World)).code))).toEqual(new Set(["damaged"]));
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
});
