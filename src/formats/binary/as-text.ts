// The binary format as text: in Base64 on purpose, or in some other way by mistake.
import { fromBase64, toBase64 } from "../../core/document/base64";
import type { Document } from "../../core/document/document";
import { NOWHERE } from "../../core/report/error";
import type { Reporter } from "../../core/report/reporter";
import { encodeBinary } from "./encode";

/** The first three bytes of `MAGIC`. */
const START = "iVJF";

/** What mail, chat and word processors put into a long line: white space, soft hyphens and marks of no width. */
const FILLER = /[\s\xad\u200b-\u200f\u2060]+/g;
const QUOTES = /^["'`]{1,3}|["'`]{1,3}$/g;

/** What decoding, `String` and `JSON.stringify` make of a save's bytes. */
const MANGLED =
  /^(?:[^<{]REC|\[object (?:ArrayBuffer|Blob|Uint8Array)]|(?:\[|{"type":"\w+","data":\[)?137,82,69,67,|{"0":137,"1":82,)/;

export function encodeBase64(document: Document, reporter: Reporter): string {
  const bytes = encodeBinary(document, reporter);
  const length = 4 * Math.ceil(bytes.length / 3);
  if (length > reporter.maxBytes) reporter.exceeded("maxBytes", length, NOWHERE);
  return toBase64(bytes);
}

/** The bytes of a save in Base64; `undefined` if the text is something else. What is left of such a save throws. */
export function binaryInText(text: string, reporter: Reporter): Uint8Array | undefined {
  const context = { path: "", source: reporter.source };
  if (MANGLED.test(text)) {
    const remedy = 'Keep it as bytes, or write it with format: "base64" where only text will do.';
    reporter.fatal("malformed", `This is a binary save that was turned into text. ${remedy}`, context);
  }
  if (/^\s*(?:[<{[]|\/\*|$)/.test(text)) return undefined;
  const damaged = (reason: string): never =>
    reporter.fatal("damaged", `The Base64 save is damaged: ${reason}. Copy all of it again.`, context);

  const digits = text.replace(FILLER, "").replace(QUOTES, "");
  if (digits === "" || !START.startsWith(digits.slice(0, START.length)))
    return looksLikeBase64(text, digits) ? damaged("its start is missing, or it is not a save") : undefined;
  const stray = /[^\w+/=-]/u.exec(digits);
  if (stray) damaged(`${JSON.stringify(stray[0])} does not belong in it`);
  // Links have other digits for + and /, and lose the padding. The checksum shows whether the save is whole.
  const standard = digits.replace(/-/g, "+").replace(/_/g, "/");
  const padded = standard.endsWith("=") ? standard : standard.padEnd(4 * Math.ceil(standard.length / 4), "=");
  return fromBase64(padded) ?? damaged("it was cut short or changed");
}

/** Prose has shorter words, and a name or a hash has one letter case. */
function looksLikeBase64(text: string, digits: string): boolean {
  return !/[^A-Za-z\d+/=]/.test(digits) && /\S{24}/.test(text) && /[a-z]/.test(digits) && /[A-Z]/.test(digits);
}
