// A save states the lowest format version that has all it holds.
import { Recorder, ref, Registry, t } from "recordable";
import { boxOf, failure, json, make, xml } from "../support/helpers";
import { convert, formats } from "../support/routes";

function statedIn(save) {
  return typeof save === "string" ? Number(/recordFormatVersion\D+(\d+)/.exec(save)?.[1] ?? 1) : save[4];
}

const url = () => new URL("https://a.example/");
const holding = (v, type?, shared = false) => make(boxOf(type, { shared }), { v });

const CASES: [string, number, () => any][] = [
  ["a URL", 2, () => holding(url())],
  ["a URL in a field of that type", 2, () => holding(url(), URL)],
  ["a shared list of URLs", 2, () => holding([url()], t.array(URL), true)],
  ["a URL as a key", 2, () => holding(new Map([[url(), 1]]), t.map(URL, t.int))],
  ["the class URL", 2, () => holding(URL, t.classRef())],
  ["null in a field for a URL", 1, () => holding(null, t.nullable(URL))],
  ["an empty shared list of URLs", 1, () => holding([], t.array(URL), true)],
  ["the name as a key and a string", 1, () => holding({ "js:URL": "js:URL" })],
  ["an error and a DataView", 1, () => holding([new TypeError("a"), new DataView(new ArrayBuffer(1))])],
];

describe.each(CASES)("a save with %s has version %i", (_, version, build) => {
  test.each(formats)("in $name", ({ write }) => {
    const value = build();
    const save = write(value, { type: value.constructor });
    expect(statedIn(save)).toBe(version);
    expect(Recorder.diff(Recorder.read(save, value.constructor), value)).toEqual([]);
    if (version === 1 && typeof save === "string") expect(save).not.toMatch(/(?:<|&lt;)js:URL/);
  });

  test("from a snapshot, whose binary does not depend on what it wrote before", () => {
    const value = build();
    const snapshot = Recorder.snapshot(value);
    for (const format of ["xml", "json", "binary"] as const) {
      expect(snapshot.write({ format })).toEqual(Recorder.write(value, { format }));
      expect(statedIn(snapshot.write({ format }))).toBe(version);
    }
  });

  test("in simple XML", () => {
    const value = build();
    const save = Recorder.writeSimple(value, "a");
    expect(statedIn(save)).toBe(version);
    expect(Recorder.diff(Recorder.readSimple(save, "a", t.any), value)).toEqual([]);
  });
});

test.each(formats)("a URL that is kept unread keeps the version, until it is dropped: $name", ({ write }) => {
  class Now {
    home = url();
    record(recorder) {
      recorder.record(ref(this, "home"), "home", URL);
    }
  }
  class Unaware {
    record() {}
  }
  const [now, keeping, dropping] = [new Registry(), new Registry(), new Registry()];
  now.register(Now, "Root");
  keeping.register(Unaware, "Root", { keepUnknown: true });
  dropping.register(Unaware, "Root");
  const save = write(new Now(), { registry: now });
  for (const format of ["xml", "json", "binary"] as const) {
    const again = (registry) =>
      Recorder.write(Recorder.read(save, Unaware, { registry, log() {} }), { registry, format });
    expect([statedIn(again(keeping)), statedIn(again(dropping))]).toEqual([2, 1]);
    expect(Recorder.read(again(keeping), Now, { registry: now }).home.href).toBe(url().href);
  }
});

test("a program that registered URL writes what it did", () => {
  const registry = new Registry();
  registry.register(URL, "Url", { text: { write: String, read: (href) => new URL(href) } });
  expect(Recorder.write(url(), { registry })).toBe(xml('<data class="Url">https://a.example/</data>'));
  expect(Recorder.write(url(), { registry, type: URL, format: "json" })).toBe(json('"https://a.example/"'));
  expect(statedIn(Recorder.write(url(), { registry, format: "binary" }))).toBe(1);
});

test("a conversion states what the save needs", () => {
  expect(statedIn(convert(json("1").replace(":1,", ":2,"), "xml"))).toBe(1);
});

test("simple XML of a later version is refused as such", () => {
  expect(failure(() => Recorder.readSimple("<?recordFormatVersion 3?><a />", "a", t.any)).code).toBe("format-version");
});

test("a field for a URL takes a bare string, and refuses one that is no URL", () => {
  expect(Recorder.read(json('"a:b"'), URL).href).toBe("a:b");
  expect(failure(() => Recorder.read(xml("<data><v>/relative</v></data>"), boxOf(URL)))).toMatchObject({
    code: "bad-value",
    path: "v",
  });
});
