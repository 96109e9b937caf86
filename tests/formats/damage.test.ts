import fc from "fast-check";
import { Recorder, RecorderError, ref, register, t } from "recordable";
import { buildWorld, World } from "../../examples/game/world";
import { decode, encode } from "../../src/formats/codec";
import { faultsOf } from "../../src/inspect/soundness";
import { Reporter } from "../../src/core/report/reporter";
import { sealed } from "../support/bytes";
import { VALUES } from "../support/fixtures";
import { fuzz, FUZZ_TIMEOUT } from "../support/fuzz";
import { graph } from "../support/graphs";
import { failure, make } from "../support/helpers";
import { convert } from "../support/routes";

const FORMATS = ["xml", "json", "binary"] as const;
const world = buildWorld(3);
world.entities[0].name = "Zoé 🐉";

test.each(FORMATS)("a %s save that is cut at any byte is refused", (format) => {
  for (const pretty of [false, true]) {
    const bytes = Buffer.from(Recorder.write(world, { format, pretty }) as string);
    for (let length = 0; length < bytes.length; length++) {
      expect(["malformed", "damaged", "encoding"]).toContain(
        failure(() => Recorder.read(bytes.subarray(0, length), World, { onError: "continue" })).code,
      );
    }
  }
});

test("simple XML that is cut at any byte is refused", () => {
  const text = Recorder.writeSimple(world.entities[0].items, "items");
  for (let length = 0; length < text.length; length++)
    expect(failure(() => Recorder.readSimple(text.slice(0, length), "items", t.any)).code).toBe("malformed");
});

test("a binary save with any bit flipped is refused", () => {
  const bytes = Recorder.write(world, { format: "binary" });
  for (let bit = 0; bit < bytes.length * 8; bit++) {
    const flipped = bytes.slice();
    flipped[bit >> 3] ^= 1 << (bit & 7);
    expect(failure(() => Recorder.read(flipped, World, { onError: "continue" })).code).toBe("damaged");
  }
});

test("a binary save converts soundly, whatever .NET names it gives its values", () => {
  const reporter = new Reporter({});
  const value = [new Set([1]), "text", 1.5, Uint8Array.of(1), new Date(0), new Map([[1, 2]])];
  for (const name of ["System.Collections.Gjneric.HashSet<object>", "int", "js:RegExp", "js:URL", "js:Later"]) {
    const document = decode(Recorder.write(value, { format: "binary", type: t.array(t.any) }), reporter);
    for (const node of document.children(document.resolve(document.root))) document.setTypeName(node, name);
    const save = encode(document, { format: "binary" }, reporter);
    for (const format of ["xml", "json"] as const) {
      const text = convert(save, format);
      expect(faultsOf(decode(text, reporter))).toEqual([]);
      const read = () => Recorder.read(text, t.any, { log() {} });
      // This tag is valid on text, and the text is then no regular expression.
      if (name === "js:RegExp") expect(read).toThrow(RecorderError);
      else expect(read()).toEqual(value);
    }
  }
});

describe("mutated input gives a value or a RecorderError", () => {
  /** Has a field of every type, and keeps what it does not know. */
  class Everything {
    values: unknown[] = [];
    record(recorder) {
      VALUES.forEach(([, type], index) => {
        if (recorder.mode === "read" || index in this.values)
          (index % 2 ? recorder : recorder.shared()).record(ref(this.values, index), `f${index}`, type);
      });
    }
  }
  register(Everything, "Fuzz.Everything", { keepUnknown: true });

  const typed = [0, 1, 2, 3, 4, 5, 6, 7].map((part) => {
    const everything = new Everything();
    VALUES.forEach(([, , values], index) => index % 8 === part && (everything.values[index] = values()[0]));
    return everything;
  });
  const states = [world, ...typed, ...fc.sample(graph, { seed: 3, numRuns: 12 }), make(Everything)];
  const WORDS = [
    ...[
      "__proto__",
      "constructor",
      "li",
      "key",
      "value",
      "_xthis_",
      "Ref",
      "refs",
      "data",
      "ref00000",
      "-1",
      "1e999",
      "null",
      "f1",
      "f30",
    ],
    ...[
      "$ref",
      "$class",
      "$value",
      "$Map",
      "$Mixed",
      "$text",
      "[]",
      "{}",
      '{"$ref":"1"}',
      ' null="true"',
      ' ref="ref00000"',
      "<li />",
      "<!DOCTYPE a>",
    ],
    ...[
      "js:Object",
      "js:Map",
      "js:Untagged",
      "js:Float32Array",
      "js:hole",
      "js:Date",
      "System.Type",
      "int[]",
      "long",
      "object",
    ],
    ...[
      "System.ValueTuple{int}",
      "System.Collections.Generic.Dictionary{object}",
      "Graph.Whole",
      "Graph.Label",
      "Fuzz.Everything",
    ],
  ];

  /** Reads, and then does all that can be done with what was read. */
  function exercise(input, run) {
    const options = {
      onError: run % 2 ? "continue" : "throw",
      limits: { maxItems: 100_000 },
      log({ code, cause }) {
        if (code === "user-code") throw cause;
      },
    } as const;
    const value = Recorder.read(input, run % 5 ? t.any : Everything, options as any);
    Recorder.write(Recorder.clone(value, options as any), { ...(options as any), format: FORMATS[run % 3] });
    const reporter = new Reporter({ log() {} });
    if (run % 4 === 0 && !faultsOf(decode(input, new Reporter(options as any))).length) {
      expect(faultsOf(decode(convert(input, FORMATS[run % 3]), reporter))).toEqual([]);
    }
  }

  test.each(FORMATS)(
    "%s",
    (format) => {
      jest.spyOn(console, "warn").mockImplementation();
      const outcomes = fuzz(
        states.map((state) => Recorder.write(state, { format })),
        WORDS,
        exercise,
      );
      expect(outcomes).toContain(format === "binary" ? "damaged" : "read");
    },
    FUZZ_TIMEOUT,
  );

  test(
    "binary, with the checksum repaired",
    () => {
      const samples = states.flatMap((state) => [
        Recorder.write(state, { format: "binary" }),
        convert(Recorder.write(state), "binary"),
      ]);
      const outcomes = fuzz(
        samples.map((bytes) => bytes.subarray(0, -4)),
        WORDS,
        (input, run) => exercise(sealed(input), run),
      );
      expect([...outcomes]).toEqual(expect.arrayContaining(["read", "damaged", "wrong-type"]));
    },
    FUZZ_TIMEOUT,
  );

  test(
    "simple XML",
    () => {
      const outcomes = fuzz(
        typed.map((state) => Recorder.writeSimple(state, "a")),
        WORDS,
        (input) => Recorder.readSimple(input, "a", t.any, { log() {} }),
      );
      expect(outcomes).toContain("read");
    },
    FUZZ_TIMEOUT,
  );
});
