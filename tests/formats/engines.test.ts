// Engines with other limits than Node's, or without its text codecs.
import vm from "node:vm";
import { buildSync } from "esbuild";
import { Recorder, t } from "recordable";
import { failure, seeded } from "../support/helpers";
import { node, ROOT } from "../support/processes";

const [{ text: bundle }] = buildSync({
  stdin: {
    contents: 'export { Recorder, t } from "./src"; export * from "./src/core/document/utf8";',
    resolveDir: ROOT,
  },
  bundle: true,
  globalName: "library",
  write: false,
}).outputFiles;

const ENGINES = {
  "no codecs": {},
  "only an encoder": { TextEncoder },
  "an encoder with no encodeInto, and a decoder that refuses options": {
    TextEncoder: class {
      encode = (text) => Buffer.from(text);
    },
    TextDecoder: class extends TextDecoder {
      constructor(label = "utf-8", options?) {
        if (label !== "utf-8" || options?.fatal) throw new RangeError("unsupported");
        super();
      }
    },
  },
  "a decoder that ignores its label and options": {
    TextDecoder: class extends TextDecoder {
      constructor() {
        super();
      }
    },
  },
};
const libraryWith = (globals) => vm.runInNewContext(`${bundle}; library`, { ...globals });
const TEXT = `\ufeffé€😀 ${"long ".repeat(2000)}😀`;

describe.each(Object.entries(ENGINES))("with %s", (_, globals) => {
  const library = libraryWith(globals);

  test.each(["xml", "json", "binary", "base64"] as const)("%s is the same", (format) => {
    const saved = Recorder.write({ [TEXT.slice(1, 5)]: TEXT, bytes: Uint8Array.of(1, 2) }, { format });
    for (const input of [saved, Buffer.from(saved)]) {
      const again = library.Recorder.write(library.Recorder.read(input, library.t.any), { format });
      expect(Buffer.from(again).equals(Buffer.from(saved))).toBe(true);
    }
  });

  test("bad UTF-8 is refused, and another encoding names what is missing", () => {
    const read = (text, encoding) => () =>
      library.Recorder.readSimple(Buffer.from(text, encoding), "a", library.t.string);
    const declared = '<?xml version="1.0" encoding="windows-1252"?>';
    const unavailable = expect.objectContaining({
      code: "unavailable",
      message: expect.stringContaining("TextDecoder"),
    });
    expect(read("<a>é</a>", "latin1")).toThrow(expect.objectContaining({ code: "encoding", column: 4 }));
    expect(read("<a>e</a>", "utf16le")).toThrow(unavailable);
    expect(read(`${declared}<a>é</a>`, "latin1")).toThrow(unavailable);
    expect(read(`${declared}<a>e</a>`, "latin1")()).toBe("e");
  });
});

test("the loops for UTF-8 agree with the engine's codecs", () => {
  const { decodeUtf8, encodeUtf8Into } = libraryWith({});
  const random = seeded(1);
  const EDGES = [0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc1, 0xc2, 0xdf, 0xe0, 0xed, 0xef, 0xf0, 0xf4, 0xf5];
  const UNITS = [0x41, 0x7f, 0x80, 0x7ff, 0x800, 0xd800, 0xdbff, 0xdc00, 0xdfff, 0xffff];
  const strict = new TextDecoder("utf-8", { fatal: true });
  const outcome = (call) => {
    try {
      return JSON.stringify(call());
    } catch {
      return "refused";
    }
  };
  for (let run = 0; run < 5000; run++) {
    const some = (from) => Array.from({ length: 1 + random(4) }, () => from[random(from.length)]);
    const [bytes, text, size] = [Uint8Array.from(some(EDGES)), String.fromCharCode(...some(UNITS)), random(12)];
    expect(outcome(() => decodeUtf8(bytes))).toBe(outcome(() => strict.decode(bytes)));
    const [mine, theirs] = [new Uint8Array(size), new Uint8Array(size)];
    expect([encodeUtf8Into(text, mine).read, mine.join()]).toEqual([
      new TextEncoder().encodeInto(text, theirs).read,
      theirs.join(),
    ]);
  }
});

test("text past the engine's longest string is too large, and never empty or damaged", () => {
  const value = "x".repeat(2000);
  const saves = [Recorder.write(value, { format: "binary" }), Buffer.from(Recorder.write(value))];
  saves.push(Buffer.from(Recorder.write(value), "utf16le"));
  const { decode } = TextDecoder.prototype;
  const spy = jest.spyOn(TextDecoder.prototype, "decode").mockImplementation(function (this: any, bytes: any, options) {
    return bytes.length > 1000 ? "" : decode.call(this, bytes, options);
  });
  const calls = [
    ...(["xml", "json", "base64"] as const).map((format) => () => Recorder.write(value, { format })),
    () => Recorder.writeSimple(new Uint8Array(2000), "a"),
    ...saves.map((save) => () => Recorder.read(save, t.string)),
  ];
  const codes = calls.map((call) => failure(call).code);
  spy.mockRestore();
  expect(codes).toEqual(calls.map(() => "too-large"));
});

test("nothing that a load gives or throws keeps its input alive", () => {
  const program = `
    const { Recorder, Registry, ref, t } = require("recordable");
    class Old { record() {} }
    class New { name = "a name that is long"; list = [new Part()]; record(r) {
      r.record(ref(this, "name"), "a label that is longer than any which the engine keeps just one copy of");
      r.shared().record(ref(this, "list"), "a label of middle length", t.array(Part));
    } }
    class Part { record() {} }
    const [older, newer] = [new Registry(), new Registry()];
    older.register(Old, "Game.Something", { keepUnknown: true });
    newer.register(New, "Game.Something");
    newer.register(Part, "Game.SomethingInside", { version: 1 });
    const used = () => (gc(), gc(), process.memoryUsage().heapUsed + process.memoryUsage().external);
    const thrown = (call) => { try { call(); } catch (error) { return error; } throw new Error("no error"); };
    function load(format) {
      const shared = new New();
      const small = { "a key of some length": "a title of some length", shared, pattern: /a pattern of some length/ };
      const filler = Array.from({ length: 200 }, (_, index) => String(index).repeat(15000));
      const save = Recorder.write({ small, filler }, { format, registry: newer });
      const kept = [Recorder.read(save, t.any, { registry: older }).small];
      kept.push(thrown(() => Recorder.read(save, t.any, { registry: new Registry() })));
      kept.push(thrown(() => Recorder.read(save.slice(0, -30), t.any)));
      return kept;
    }
    (async () => {
      const kept = [], held = [];
      for (const format of ["xml", "json", "binary", "base64"]) {
        await new Promise((resolve) => setTimeout(resolve));
        const before = used();
        kept.push(load(format));
        await new Promise((resolve) => setTimeout(resolve));
        if (used() - before > 4e6) held.push(format);
      }
      console.log(kept.length, held);
    })();`;
  expect(node(["--expose-gc", "-e", program])).toMatchObject({ stdout: "4 []\n", stderr: "" });
});

test("the deepest nesting that the default limit allows fits a worker's stack in every format", () => {
  const [{ text: codec }] = buildSync({
    stdin: {
      contents: 'export * from "./src/formats/codec"; export * from "./src/core/report/reporter";',
      resolveDir: ROOT,
    },
    bundle: true,
    globalName: "codec",
    write: false,
  }).outputFiles;
  const work = `${codec}
    const { decode, encode, FORMATS } = codec, reporter = new codec.Reporter({});
    for (const [open, close] of [['{"$Map":[{"key":1,"value":', "}]}"], ['{"$Set":[', "]}"], ['{"$class":"A","a":', "}"]]) {
      const save = '{"recordFormatVersion":1,"data":' + open.repeat(500) + 1 + close.repeat(500) + "}";
      for (const format of FORMATS) console.log(decode(encode(decode(save, reporter), { format }, reporter), reporter).length > 500);
    }`;
  const program = `new worker_threads.Worker(fs.readFileSync(0, "utf8"), { eval: true, resourceLimits: { stackSizeMb: 0.7 } })`;
  expect(node(["-e", program], { input: work })).toMatchObject({ stdout: "true\n".repeat(9), stderr: "" });
});
