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

/** Every way to make a save. */
export const formats = [
  { name: "xml", ...saving("xml", false) },
  { name: "pretty xml", ...saving("xml", true) },
  { name: "json", ...saving("json", false) },
  { name: "pretty json", ...saving("json", true) },
  { name: "binary", ...saving("binary", false) },
  { name: "xml converted to json and binary", ...saving("xml", false, "json", "binary") },
  { name: "json converted to xml", ...saving("json", false, "xml") },
  { name: "binary converted to xml, json and xml", ...saving("binary", false, "xml", "json", "xml") },
];

/** Every way to make a copy. `rt` is a round trip. */
export const routes = [
  ...formats.map(({ name, write }) => ({
    name,
    rt: (value, options: any = {}): any => Recorder.read(write(value, options), options.type ?? t.any, options),
  })),
  { name: "snapshot", rt: (value, options = {}): any => Recorder.snapshot(value, options).restore() },
  { name: "clone", rt: (value, options = {}): any => Recorder.clone(value, options) },
];
