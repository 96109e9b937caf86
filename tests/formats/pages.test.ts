// The format pages must be enough to write a reader, so each has to cover every kind of value.
import fs from "node:fs";
import path from "node:path";
import { Recorder, t } from "recordable";
import { BLOCK_TYPES } from "../../src/core/document/block";
import { CLASS_TAGS } from "../../src/core/document/class-tags";
import { Kind } from "../../src/core/document/document";
import { Reporter } from "../../src/core/report/reporter";
import { Op } from "../../src/formats/binary/layout";
import { decode } from "../../src/formats/codec";
import { boxOf, make } from "../support/helpers";
import { convert } from "../support/routes";

const page = (format) => fs.readFileSync(path.join(__dirname, `../../docs/format-${format}.md`), "utf8");
const lacking = (format, words: Iterable<string>) => [...words].filter((word) => !page(format).includes(word));

const Box = boxOf();
const shared = {};
const sample = [
  ...[null, undefined, new Array(1), true, 1, 0.5, NaN, 1n, 2n ** 70n, "", new Date(0), /a/, Box, new ArrayBuffer(1)],
  ...[new Set(), new Map(), shared, shared, Object.create(null), new URL("a:b")],
  ...[1, 0.5, "a", true].map((v) => make(Box, { v })),
];

test("the sample has every kind of value that needs no type", () => {
  const document = decode(Recorder.write(sample, { format: "binary" }), new Reporter({}));
  const kinds = new Set(Array.from({ length: document.length }, (_, node) => document.kind(node)));
  const absent = Array.from({ length: Kind.Invalid }, (_, kind) => kind).filter((kind) => !kinds.has(kind));
  expect(absent).toEqual([Kind.Float, Kind.Text]);
});

test.each([
  ["xml", "js:"],
  ["json", "$"],
  ["binary", "`"],
])("the page on %s has each built-in class and typed array", (format, prefix) => {
  const blocks = [...BLOCK_TYPES.keys()].map((name) => prefix + name);
  expect(lacking(format, [...Object.keys(CLASS_TAGS), ...blocks, "js:Object", "js:NullObject"])).toEqual([]);
});

test("the page on XML has each tag that is written", () => {
  const saves = Recorder.write(sample) + Recorder.write(sample, { type: t.array(t.any) });
  const tags = [...saves.matchAll(/class="(?!Test)([^"&]+)/g)].map(([, tag]) => `\`${tag}`);
  expect([new Set(tags).size > 15, lacking("xml", tags)]).toEqual([true, []]);
});

test("the page on JSON has each tag that is written", () => {
  const saves =
    Recorder.write(sample, { format: "json" }) +
    convert(Recorder.write(["007", 1], { type: t.tuple(t.string, t.int) }), "json");
  const tags = [...saves.matchAll(/"(\$\w+)"/g)].map(([, tag]) => tag);
  expect([new Set(tags).size > 15, lacking("json", tags)]).toEqual([true, []]);
});

test("the page on binary has each first byte of a value", () => {
  const cells = [...page("binary").matchAll(/^\| (`[\dA-F]{2}`[^|]*)\|/gm)].map(([, cell]) => cell);
  const ranges = cells.flatMap((cell) =>
    [...cell.matchAll(/`(\w\w)`(?:-`(\w\w)`)?/g)].map(([, from, to = from]) => [parseInt(from, 16), parseInt(to, 16)]),
  );
  const bytes = Array.from({ length: Op.TypeName + 1 }, (_, byte) => byte);
  expect(bytes.filter((byte) => !ranges.some(([from, to]) => byte >= from && byte <= to))).toEqual([]);
});
