import { type Document, Kind } from "../../core/document/document";
import { encode, type Format, guarded, isFormat } from "../../formats/codec";
import { forBinary } from "../../formats/for-text";
import { encodeJson } from "../../formats/json/encode";
import { encodeSimpleXml } from "../../formats/xml/encode";
import { toName } from "../../formats/xml/escape";
import { formatOfName } from "../../storage/node/content";
import { Reporter } from "../../core/report/reporter";
import { type Command, Exit, UsageError } from "./command";
import { openSound, writeOutput } from "./saves";

function hasKind(document: Document, kind: Kind): boolean {
  for (let node = 0; node < document.length; node++) if (document.kind(node) === kind) return true;
  return false;
}

/** Encodes a decoded document, in which text may be of a kind that only the classes know. */
export function reencode(document: Document, format: Format, pretty: boolean, reporter: Reporter): string | Uint8Array {
  if (format !== "json") return encode(format === "xml" ? document : forBinary(document), { format, pretty }, reporter);
  return guarded(reporter, () => encodeJson(document, pretty, reporter, hasKind(document, Kind.Text)));
}

export const convert: Command = {
  usage: "convert IN OUT",
  about: "Write a save in the format of OUT's extension: .xml, .json, or else binary; .gz compresses.",
  files: [2, 2],
  flags: {
    "format NAME": "xml, json, binary or base64, whatever the extension. Needed when OUT is -.",
    compact: "Do not indent XML or JSON.",
    "root-tag NAME": "Write simple XML with this root element.",
  },
  async run({ files: [from, to], flags, out, options }) {
    const format = flags.format ?? (to === "-" ? undefined : formatOfName(to));
    const givenTag = flags["root-tag"] as string | undefined;
    if (!isFormat(format)) throw new UsageError("Name the format: --format xml, json, binary or base64.");
    if (to === "-" && format === "binary" && out.isTerminal)
      throw new UsageError("Binary is not written to a terminal. Name a file.");
    if (givenTag !== undefined && (format !== "xml" || toName(givenTag) !== givenTag)) {
      throw new UsageError("--root-tag takes an XML name, and needs XML output.");
    }

    const save = await openSound(from, { ...options, rewriting: true });
    const { document } = save;
    const reporter = new Reporter(options);
    const rootTag = format === "xml" ? (givenTag ?? save.rootTag) : undefined;
    if (rootTag !== undefined && document.uses.some((uses) => uses > 1)) {
      throw new UsageError("The save has shared objects, which simple XML cannot hold. Leave out --root-tag.");
    }
    const content =
      rootTag === undefined
        ? reencode(document, format, !flags.compact, reporter)
        : guarded(reporter, () => encodeSimpleXml(document, rootTag, reporter));

    if (to !== "-") {
      writeOutput(to, content, options);
      if (flags.json) out.json({ from: save.name, to, format });
    } else if (out.isTerminal) out.lines(content as string);
    else out.raw(content);
    return Exit.Ok;
  },
};
