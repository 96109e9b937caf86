import type { Document } from "../core/document/document";
import { misuse } from "../core/report/error";
import { Lines } from "../core/report/lines";
import type { Reporter } from "../core/report/reporter";
import { binaryInText, encodeBase64 } from "./binary/as-text";
import { decodeBinary } from "./binary/decode";
import { encodeBinary } from "./binary/encode";
import { isBinary } from "./binary/layout";
import { guarded } from "./guarded";
import { decodeJson } from "./json/decode";
import { encodeJson } from "./json/encode";
import { admitInput, textOf } from "./text-input";
import { unwrapText } from "./wrapped-text";
import { decodeXml } from "./xml/decode";
import { encodeXml } from "./xml/encode";

export { guarded };

/** `"base64"` is the binary format as text, for the clipboard and `localStorage`. */
export type Format = "xml" | "json" | "binary" | "base64";

/** The formats that differ in how they hold a document. */
export const FORMATS: readonly Format[] = ["xml", "json", "binary"];

export function isFormat(name: unknown): name is Format {
  return name === "base64" || FORMATS.includes(name as Format);
}

/** An input whose format is known, as its decoder takes it. */
export type Detected =
  { format: "binary" | "base64"; content: Uint8Array } | { format: "xml" | "json"; content: string };

export interface EncodeOptions {
  /** Default `"xml"`. */
  format?: Format;
  /** Indent XML or JSON. Default `false`. */
  pretty?: boolean;
}

export function encode(
  document: Document,
  { format = "xml", pretty = false }: EncodeOptions,
  reporter: Reporter,
): string | Uint8Array {
  if (!isFormat(format)) misuse('format must be "xml", "json", "binary" or "base64".');
  return guarded(reporter, () => {
    if (format === "binary") return encodeBinary(document, reporter);
    if (format === "base64") return encodeBase64(document, reporter);
    return (format === "json" ? encodeJson : encodeXml)(document, pretty, reporter);
  });
}

/** Finds the format of an input, and decodes its text if it has any. */
export function detect(input: unknown, reporter: Reporter): Detected {
  const admitted = admitInput(input, reporter);
  if (typeof admitted !== "string" && isBinary(admitted)) return { format: "binary", content: admitted };
  const content = textOf(admitted, reporter);
  const unwrapped = unwrapText(content, reporter);
  if (unwrapped) return detect(unwrapped, reporter);
  const bytes = binaryInText(content, reporter);
  if (bytes) return { format: "base64", content: bytes };
  const start = content.search(/\S/);
  if (content[start] === "<") return { format: "xml", content };
  if (start >= 0 && "{[/".includes(content[start])) return { format: "json", content };
  const message =
    start < 0
      ? "The input is empty. Restore a backup."
      : "The input is not XML, JSON or a binary save. Pass the content of a save.";
  return reporter.fatal("malformed", message, new Lines(reporter.source, content).at(Math.max(0, start)));
}

export function decodeDetected({ format, content }: Detected, reporter: Reporter): Document {
  if (typeof content !== "string") return decodeBinary(content, reporter);
  return (format === "json" ? decodeJson : decodeXml)(content, reporter);
}

export function decode(input: unknown, reporter: Reporter): Document {
  return guarded(reporter, () => decodeDetected(detect(input, reporter), reporter));
}
