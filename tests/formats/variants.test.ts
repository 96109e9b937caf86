// Files as people really save them.
import { Recorder, ref, register, t } from "recordable";
import { Mood } from "../support/fixtures";
import { failure, logger, make } from "../support/helpers";

class Settings {
  name = "";
  volume = 0;
  on = false;
  mood = Mood.Calm;
  since = new Date(0);
  record(recorder) {
    recorder.record(ref(this, "name"));
    recorder.record(ref(this, "volume"));
    recorder.record(ref(this, "on"));
    recorder.record(ref(this, "mood"), "mood", t.enum(Mood));
    recorder.record(ref(this, "since"), "since", t.date);
  }
}
register(Settings, "Settings");

const settings = make(Settings, {
  name: "Zoé €",
  volume: 1.5,
  on: true,
  mood: Mood.Sleepy,
  since: new Date("2025-04-03"),
});
const options = { type: Settings, pretty: true };

const kinds = [
  {
    name: "XML",
    text: Recorder.write(settings, options),
    read: (input, more?) => Recorder.read(input, Settings, more),
  },
  {
    name: "simple XML",
    text: Recorder.writeSimple(settings, "s", options),
    read: (input, more?) => Recorder.readSimple(input, "s", Settings, more),
  },
  {
    name: "JSON",
    text: Recorder.write(settings, { ...options, format: "json" }),
    read: (input, more?) => Recorder.read(input, Settings, more),
  },
];

const utf16 = (text) => Buffer.from(text, "utf16le");
const windows1252 = (text) => Buffer.from(text.replace("€", "\x80"), "latin1");
const declare = (encoding) => `<?xml version="1.0" encoding="${encoding}"?>\n`;

describe.each(kinds)("$name", ({ name, text, read }) => {
  const isXml = name !== "JSON";
  const swapped = text.replace(/(\n.*name.*)(\n.*volume.*)/, "$2$1");
  const variants: any[] = [
    ["as UTF-8 bytes", Buffer.from(text)],
    ["with a byte-order mark in a string", `\ufeff${text}`],
    ["with a byte-order mark in bytes", Buffer.from(`\ufeff${text}`)],
    ["in UTF-16LE", utf16(`\ufeff${text}`)],
    ["in UTF-16BE", utf16(`\ufeff${text}`).swap16()],
    ["in UTF-16LE with no mark", utf16(text)],
    ["in UTF-16BE with no mark", utf16(text).swap16()],
    ["with an offset that has no colon", text.replace("00:00:00.000Z", "02:00:00+0200")],
    ["with CRLF", text.replaceAll("\n", "\r\n")],
    ["with blank lines around it", `\n \r\n${text}\n\n`],
    ["with reordered fields", swapped],
    ["with spaces around a number", text.replace("1.5", "\n 1.5\t")],
    ["in other letter case", text.replace(/true/i, "tRUE").replace("Sleepy", "SLEEPY")],
    [
      "with comments",
      isXml ? `<!-- a -->${text.replace("1.5", "1<!-- b -->.5")}` : `// a\n${text.replace("1.5", "/* b */ 1.5")}// c`,
    ],
  ];
  if (isXml) {
    variants.push(
      ["with blank lines before the declaration", Buffer.from(`\ufeff\n\n${declare("utf-8")}${text}`)],
      ["with CDATA", text.replace("Zoé", "<![CDATA[Zo]]>é")],
      ["in declared windows-1252", windows1252(`\n${declare("windows-1252")}${text}`)],
      ["in declared ISO 8859-15", Buffer.from(declare("ISO-8859-15") + text.replace("€", "\xa4"), "latin1")],
      ["in declared UTF-16", utf16(`\ufeff${declare("utf-16")}${text}`)],
      ["in UTF-8 that is declared as UTF-16", Buffer.from(declare("utf-16") + text)],
    );
  }

  test.each(variants)("reads the same %s", (_, input) => {
    const { log, logs } = logger();
    expect(input).not.toBe(text);
    expect(read(input, { log })).toEqual(settings);
    expect(logs).toEqual([]);
  });

  test.each<any>([
    ["a decimal comma", text.replace("1.5", "1,5"), /comma/],
    ["a date with slashes", text.replace(/2025.*Z/, "03/04/2025"), /ambiguous.*year-month-day/],
    ["a time with no zone", text.replace(".000Z", ""), /no zone/],
    [
      "a slip in the syntax",
      isXml ? text.replace("Zoé", "Salt & Pepper") : text.replace("1.5", "[1,]"),
      /&amp;|Remove the comma/,
    ],
    ["an undeclared code page", windows1252(text), /not valid UTF-8.*Save it as UTF-8/],
    ["a misspelled enum", text.replace("Sleepy", "Slepy"), /Did you mean "Sleepy"/],
  ])("names the cause of %s", (_, input, cause) => {
    const error = failure(() => read(input));
    expect(error.message).toMatch(cause);
    expect(error.line).toBeGreaterThan(1);
  });

  test.each(["Volume", "volmue", "volum"])("suggests for the label %s", (label) => {
    const { log, logs } = logger();
    read(text.replaceAll("volume", label), { log });
    expect(logs.map(({ message }) => message)).toEqual([expect.stringContaining('Did you mean "volume"?')]);
  });
});

test("an encoding that cannot be read is named", () => {
  expect(failure(() => Recorder.read(Buffer.from(`${declare("ebcdic")}<a/>`), t.any)).message).toContain('"ebcdic"');
  expect(failure(() => Recorder.read(Uint8Array.of(0xff, 0xfe, 0, 0, 60, 0, 0, 0), t.any)).message).toContain("UTF-32");
  expect(failure(() => Recorder.read(Uint8Array.of(0x1f, 0x8b, 8), t.any)).message).toContain("loadFile");
});
