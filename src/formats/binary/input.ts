import type { Document } from "../../core/document/document";
import { decodeUtf8 } from "../../core/document/utf8";
import type { Reporter } from "../../core/report/reporter";
import { guarded } from "../guarded";
import { admitInput } from "../text-input";
import { binaryInText } from "./as-text";
import { decodeBinary } from "./decode";
import { isBinary } from "./layout";

/** Decodes a caller's input as binary or Base64. It needs no other format, so that a bundler can drop them. */
export function decodeBinaryInput(input: unknown, reporter: Reporter): Document {
  const admitted = admitInput(input, reporter);
  const refuse = (): never =>
    reporter.fatal(
      "malformed",
      admitted.length
        ? "The input is not a binary save. Pass the content of one, or use Recorder.read for XML and JSON."
        : "The input is empty. Restore a backup.",
      { path: "", source: reporter.source },
    );
  return guarded(reporter, () => {
    if (typeof admitted !== "string" && isBinary(admitted)) return decodeBinary(admitted, reporter);
    const text = typeof admitted === "string" ? admitted : decodeUtf8(admitted, refuse);
    return decodeBinary(binaryInText(text, reporter) ?? refuse(), reporter);
  });
}
