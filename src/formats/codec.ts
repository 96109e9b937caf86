import type { Document } from "../document/document";
import { misuse, NOWHERE } from "../report/error";
import { Lines } from "../report/lines";
import type { Reporter } from "../report/reporter";
import { decodeBinary } from "./binary/decode";
import { encodeBinary } from "./binary/encode";
import { isBinary } from "./binary/layout";
import { decodeJson } from "./json/decode";
import { encodeJson } from "./json/encode";
import { admitInput, textOf } from "./text-input";
import { decodeXml } from "./xml/decode";
import { encodeXml } from "./xml/encode";

export type Format = "xml" | "json" | "binary";

export const FORMATS: readonly Format[] = ["xml", "json", "binary"];

export interface EncodeOptions {
  /** Default `"xml"`. */
  format?: Format;
  /** Indent XML or JSON. Default `false`. */
  pretty?: boolean;
}

/** Runs a format's code. If the engine runs out of stack or string, that becomes the library's own error. */
export function guarded<T>(reporter: Reporter, body: () => T): T {
  try {
    return body();
  } catch (error) {
    reporter.exhausted(error, NOWHERE);
    throw error;
  }
}

export function encode(
  document: Document,
  { format = "xml", pretty = false }: EncodeOptions,
  reporter: Reporter,
): string | Uint8Array {
  if (!FORMATS.includes(format)) misuse('format must be "xml", "json" or "binary".');
  return guarded(reporter, () =>
    format === "binary"
      ? encodeBinary(document, reporter)
      : (format === "json" ? encodeJson : encodeXml)(document, pretty, reporter),
  );
}

/** Finds the format of an input, and decodes its text if it has any. */
export function detect(
  input: unknown,
  reporter: Reporter,
): { format: "binary"; content: Uint8Array } | { format: "xml" | "json"; content: string } {
  const admitted = admitInput(input, reporter);
  if (typeof admitted !== "string" && isBinary(admitted)) return { format: "binary", content: admitted };
  const content = textOf(admitted, reporter);
  const start = content.search(/\S/);
  if (content[start] === "<") return { format: "xml", content };
  if (start >= 0 && "{[/".includes(content[start])) return { format: "json", content };
  const message =
    start < 0
      ? "The input is empty. Restore a backup."
      : content.startsWith("REC", 1)
        ? "This is a binary save that was turned into text. Read the file as bytes."
        : "The input is not XML, JSON or a binary save. Pass the content of a save.";
  return reporter.fatal("malformed", message, new Lines(reporter.source, content).at(Math.max(0, start)));
}

export function decode(input: unknown, reporter: Reporter): Document {
  const { format, content } = detect(input, reporter);
  return guarded(reporter, () =>
    format === "binary"
      ? decodeBinary(content, reporter)
      : (format === "json" ? decodeJson : decodeXml)(content, reporter),
  );
}
