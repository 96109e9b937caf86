// The binary format as text: in Base64 on purpose, or in some other way by mistake.
import { toBase64 } from "../../core/document/base64";
import type { Document } from "../../core/document/document";
import { NOWHERE } from "../../core/report/error";
import type { Reporter } from "../../core/report/reporter";
import { encodeBinary } from "./encode";
import { damagedText, findPasted, readingsOf } from "./pasted";
import { sealedLength } from "./seal";

/** What decoding, `String` and `JSON.stringify` make of a save's bytes. */
const MANGLED =
  /^(?:[^<{]REC(?![ -~])|\[object (?:ArrayBuffer|Blob|Uint8Array)]|(?:\[|{"type":"\w+","data":\[)?137,82,69,67,|{"0":137,"1":82,)/;

/** How Base64 starts if it holds text: `<R`, `<?`, `{`, a byte-order mark, or Base64 again. */
const TEXT_START = /^\W*(?:PFJ|PD9|e[wy]|77u|48A|57A|aVZ)/;

export function encodeBase64(document: Document, reporter: Reporter): string {
  const bytes = encodeBinary(document, reporter);
  const length = 4 * Math.ceil(bytes.length / 3);
  if (length > reporter.maxBytes) reporter.exceeded("maxBytes", length, NOWHERE);
  return toBase64(bytes);
}

/** The bytes of a save in Base64; `undefined` if the text is something else. What is left of such a save throws. */
export function binaryInText(text: string, reporter: Reporter): Uint8Array | undefined {
  const refuse = (message: string): never =>
    reporter.fatal("malformed", message, { path: "", source: reporter.source });
  if (MANGLED.test(text)) {
    const remedy = 'Keep it as bytes, or write it with format: "base64" where only text will do.';
    refuse(`This is a binary save that was turned into text. ${remedy}`);
  }
  const found = findPasted(text);
  if (found?.[0] === "H") refuse("This is gzip in Base64. Pass it to importSlot or loadFile.");
  if (found) {
    const [bytes] = readingsOf(found, sealedLength, reporter);
    return bytes ?? damagedText("it was cut short or changed", reporter);
  }
  if (looksLikeBase64(text) && !TEXT_START.test(text))
    damagedText("its start is missing, or it is not a save", reporter);
  return undefined;
}

/** Prose has shorter words, and a name or a hash has one letter case. A string may also be cut within its start. */
function looksLikeBase64(text: string): boolean {
  return !/[^\w+/=\s"'`]/.test(text) && /^i(?:VJ?)?$|(?:[a-z][A-Z]|[A-Z][a-z])\S{22}/.test(text);
}
