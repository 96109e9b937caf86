import { Recorder, t } from "recordable";
import { reencode } from "../../src/tools/cli/convert";
import { decode, type Format } from "../../src/formats/codec";
import { Reporter } from "../../src/core/report/reporter";

/** What `recordable convert` does. */
export function convert(save, ...formats: Format[]) {
  const reporter = new Reporter({});
  return formats.reduce((content, format) => reencode(decode(content, reporter), format, true, reporter), save);
}

const saving = (format, pretty, ...through: Format[]) => ({
  write: (value, options = {}): any => convert(Recorder.write(value, { ...options, format, pretty }), ...through),
});

const everyFormat = [
  { name: "xml", ...saving("xml", false) },
  { name: "pretty xml", ...saving("xml", true) },
  { name: "json", ...saving("json", false) },
  { name: "pretty json", ...saving("json", true) },
  { name: "binary", ...saving("binary", false) },
  { name: "xml converted to json and binary", ...saving("xml", false, "json", "binary") },
  { name: "json converted to xml", ...saving("json", false, "xml") },
  { name: "binary converted to xml, json and xml", ...saving("binary", false, "xml", "json", "xml") },
];

const { WAY = "general" } = globalThis as { WAY?: string };

/** Formats meet the engines only through the document. So generated code needs one that is text, and one that has kinds. */
const FORMATS_OF = { compiled: ["xml", "binary"], halfway: ["json"] };

/** Every way to make a save. */
export const formats = everyFormat.filter(({ name }) => FORMATS_OF[WAY]?.includes(name) ?? true);

/** Every way to make a copy. `rt` is a round trip. */
export const routes = [
  ...formats.map(({ name, write }) => ({
    name,
    rt: (value, options: any = {}): any => Recorder.read(write(value, options), options.type ?? t.any, options),
  })),
  { name: "snapshot", rt: (value, options = {}): any => Recorder.snapshot(value, options).restore() },
  { name: "clone", rt: (value, options = {}): any => Recorder.clone(value, options) },
];
