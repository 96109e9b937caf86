import { Recorder, t } from "recordable";
import { buildWorld, Vec, World } from "../../examples/game/world";
import { binary, HEADER, sealed } from "../support/bytes";
import { assertSameGraph, failure } from "../support/helpers";

const write = (value, options = {}) => Recorder.write(value, { ...options, format: "binary" });
const ascii = (text) => [...Buffer.from(text)];

test("the bytes are those of the specification's example", () => {
  const vec = new Vec(1, 0.5);
  const expected = sealed([
    ...HEADER,
    ...[3, 3, 8, 1, 1, 0, 10, 0, 0, 0, ...ascii("Game.Vecxy")],
    ...[1, 1, 2, 0, 2, 0, 0, 0, ...ascii("hi")],
    ...[0],
    ...[1, 0, 1, 2, 1, 2],
    ...[0],
    ...[0xf8],
    ...[0xd3, 0xf8, 0xf9, 1, 0xeb],
    ...[0x80, 1, 0xe7, 0, 0, 0, 0x3f],
  ]);
  expect(Buffer.from(write([vec, vec, "hi"]))).toEqual(expected);
});

test("each label and class name is stored once", () => {
  const text = Buffer.from(write(buildWorld(100))).toString("latin1");
  for (const name of ["Game.Weapon", "weight", "target", "bread"]) expect(text.split(name)).toHaveLength(2);
});

test("the same state gives the same bytes, whatever was saved before", () => {
  const value = () => [{ a: 1 }, ...Array.from({ length: 5000 }, (_, index) => ({ [`k${index}`]: 1 })), { a: 1 }];
  expect(Buffer.from(write(value())).equals(write(value()))).toBe(true);
});

test("the result owns its whole buffer, and any view of it reads", () => {
  const world = buildWorld(3);
  const bytes = write(world);
  expect(bytes.buffer.byteLength).toBe(bytes.length);
  const padded = new Uint8Array(bytes.length + 3);
  padded.set(bytes, 1);
  for (const input of [bytes.buffer as ArrayBuffer, padded.subarray(1, -2), Buffer.from(bytes)])
    assertSameGraph(Recorder.read(input, World), world);
});

test("much text, with half an emoji in it, is exact", () => {
  const texts = Array.from({ length: 3000 }, (_, index) => `${index}é`.repeat(100));
  texts.splice(1500, 0, "a\ud83d", "\ude00b", "\ud83d", "x".repeat(600_000));
  expect(Recorder.read(write(texts), t.any)).toEqual(texts);
});

test("a newer format version is told from damage", () => {
  expect(Recorder.read(binary([5]), t.int)).toBe(5);
  expect(failure(() => Recorder.read(sealed([...HEADER.slice(0, 4), 99, 0]), t.int)).code).toBe("format-version");
});

test.each<any>([
  ["a first byte", binary([0xd1, 0xfc])],
  ["a kind of typed array", binary([0xf3, 99, 0])],
  ["a built-in class", sealed([...HEADER, 1, 1, 8, 0, 8, 0, 0, 0, ...ascii("js:Later"), 0, 0, 1, 0, 1, 0, 0, 0x80])],
])("%s that this release lacks is from a newer one, if the checksum holds", (_, bytes) => {
  expect(failure(() => Recorder.read(bytes, t.any)).code).toBe("newer-version");
  bytes[bytes.length - 1] ^= 1;
  expect(failure(() => Recorder.read(bytes, t.any)).code).toBe("damaged");
});

test("a binary save that was read as text says so", () => {
  expect(failure(() => Recorder.read(Buffer.from(write(1)).toString(), t.int)).message).toContain("as bytes");
});

test("a long save has the same checksum by table as by Node's own code", () => {
  const bytes = Recorder.write("long ".repeat(20_001), { format: "binary" });
  const view = new DataView(bytes.buffer);
  jest.isolateModules(() => {
    const { crc32: byTable } = jest.requireActual("../../src/formats/binary/crc32");
    expect(byTable(bytes, view, bytes.length - 4)).toBe(view.getInt32(bytes.length - 4, true));
  });
});
