// A save may come from anyone, and messages go to terminals and logs.
import { Recorder, ref, register, t } from "recordable";
import { sealed } from "../support/bytes";
import { fuzz, FUZZ_TIMEOUT } from "../support/fuzz";
import { failure, json, make, xml } from "../support/helpers";

const UNPRINTABLE = /[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/u;
const CHARACTERS = [..."\0\t\n\r\x1b\x7f\x85\x9b\u061c\u200e\u200f\u2028\u2029\u202a\u202e\u2066\u2069"];

const codes = CHARACTERS.map((character) => character.charCodeAt(0).toString(16).padStart(4, "0"));
/** Each form takes as many of them as it can hold. An XML name can hold only one as it is. */
const SPELLINGS = {
  xml: ["\u061c", "&#x9;&#xa;&#xd;" + CHARACTERS.slice(5).join(""), codes.map((code) => `_x${code}_`).join("")],
  json: [CHARACTERS.slice(5).join(""), codes.map((code) => `\\u${code}`).join("")],
};

class Colour {}
register(Colour, "Colour", { text: { write: () => "red", read: (text) => (text === "red" ? new Colour() : null) } });

class Sheet {
  count = 1;
  name = "name";
  mood = 0;
  colour = new Colour();
  kind = Colour;
  totals = { key: 1 };
  loose = [new Date(0), /a/, new Map([["key", 1n]])];
  shared: unknown = null;

  record(recorder) {
    recorder.fields(this, "count", "name", "colour", "kind", "loose");
    recorder.record(ref(this, "mood"), "mood", t.enum({ Calm: 0 }));
    recorder.record(ref(this, "totals"), "totals", t.dict(t.int));
    recorder.shared().record(ref(this, "shared"), "shared", t.any);
  }
}
register(Sheet, "Sheet", { version: 1 });

const list = [1];
const sheet = make(Sheet, { shared: [list, list] });

/** All that reading an input says. */
function saidOf(input): string[] {
  const said: string[] = [];
  const log = ({ message, path }) => void said.push(message, path);
  try {
    Recorder.read(input, Sheet, { log, onError: "continue" });
  } catch (error: any) {
    log(error);
  }
  return said;
}

test.each(["xml", "json"] as const)("no word of a save in %s brings such a character into a message", (format) => {
  const save = Recorder.write(sheet, { format });
  let escaped = 0;
  for (const word of new Set(save.match(/\w+/g))) {
    for (const spelled of SPELLINGS[format]) {
      const changed = `${word}${spelled}x`;
      const said = [save.replace(word, changed), save.replaceAll(word, changed)].flatMap(saidOf);
      expect(said.filter((text) => UNPRINTABLE.test(text))).toEqual([]);
      if (said.join().includes("\\u061c")) escaped++;
    }
  }
  expect(escaped).toBeGreaterThan(20);
});

test(
  "nor does any mutation of a save",
  () => {
    const samples = [Recorder.write(sheet), Recorder.write(sheet, { format: "json" })];
    let messages = 0;
    fuzz(
      [...samples, Recorder.write(sheet, { format: "binary" }).subarray(0, -4)],
      CHARACTERS,
      (input, run, sample) => {
        // Each fault is reported here, which is slow.
        if (run % 8) return;
        const said = saidOf(sample < samples.length ? input : sealed(input));
        messages += said.length;
        expect(said.filter((text) => UNPRINTABLE.test(text))).toEqual([]);
      },
    );
    expect(messages).toBeGreaterThan(0);
  },
  FUZZ_TIMEOUT,
);

test("nor does the XML parser, or a program's own error", () => {
  expect(failure(() => Recorder.read("<Record><a\u061c>", t.any)).message).toContain("a\\u061c");
  class Strict {}
  const read = (text) => {
    throw new Error(`No ${text}`);
  };
  register(Strict, "Strict", { text: { write: String, read } });
  expect(failure(() => Recorder.read(json('"\\u001b[2J"'), Strict)).message).toContain("No \\u001b[2J");
});

test("text in any script stays as it is", () => {
  expect(failure(() => Recorder.read(xml("<data>שלום 👩‍🚀</data>"), t.int)).message).toContain('"שלום 👩‍🚀"');
});

test("validation code from before these were escaped still finds its paths", () => {
  const check = Recorder.validator({ "a\u200f": { b: 1 } });
  check.object("", "js:Object", ["a\u200f"]);
  check.object('["a\u200f"]', "js:Object", ["b"]);
  expect(failure(() => check.value('["a\u200f"].b', 2))).toMatchObject({ code: "mismatch", path: '["a\\u200f"].b' });
});
