// A save that was text already, put in Base64, as some file APIs of phones give it.
import { fromBase64 } from "../core/document/base64";
import type { Reporter } from "../core/report/reporter";
import { findPasted } from "./binary/pasted";

/** A word that starts with the digits of `<Record`, `<?xml`, `{"`, `{` and a space, a byte-order mark, or `iVJ`. */
const START = /(?:^|[^\w+/])(?:PFJlY29y|PD94bWw|eyJ[\w+/]{9}|e(?:wo[gJ]|w0K|yAi)|77u\/|\/\/(?:48|57)A|aVZKR)/;

/** The bytes of such a save; `undefined` for other text. It has no checksum to choose a reading by, so none is guessed. */
export function unwrapText(text: string, reporter: Reporter): Uint8Array | undefined {
  if (/[<{]/.test(text) || !START.test(text) || findPasted(text)) return undefined;
  const digits = text
    .trim()
    .replace(/^["'`\p{Pi}\p{Pf}„‚]{1,3}|["'`\p{Pi}\p{Pf}]{1,3}$|[\r\n]/gu, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/");
  const bytes = /\s/.test(digits) ? undefined : fromBase64(digits.padEnd(4 * Math.ceil(digits.length / 4), "="));
  const message = "This is an XML, JSON or Base64 save that was put in Base64, and then changed. Decode it first.";
  return bytes ?? reporter.fatal("malformed", message, { path: "", source: reporter.source });
}
