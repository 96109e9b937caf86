import { DETACHED, isDetached } from "../core/document/block";
import { decodeUtf8, utf8Length } from "../core/document/utf8";
import { Lines } from "../core/report/lines";
import type { Reporter } from "../core/report/reporter";
import { describe, quote } from "../core/report/wording";
import { decodeAs, isPlainAscii, LACKING, standardName, utf8Text } from "./encodings";

/** A save: text, or bytes in any format and encoding. */
export type Input = string | Uint8Array | ArrayBuffer;

/** Checks what a caller gave as input, and its size. */
export function admitInput(input: unknown, reporter: Reporter): string | Uint8Array {
  const context = { path: "", source: reporter.source };
  let admitted: string | Uint8Array;
  const isBuffer = Object.prototype.toString.call(input) === "[object ArrayBuffer]";
  if ((isBuffer || ArrayBuffer.isView(input)) && isDetached(input as ArrayBuffer))
    reporter.fatal("misuse", DETACHED, context);
  if (typeof input === "string") admitted = input;
  else if (ArrayBuffer.isView(input)) admitted = new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  else if (isBuffer) admitted = new Uint8Array(input as ArrayBuffer);
  else
    return reporter.fatal(
      "misuse",
      `Expected a save as a string or bytes, found ${describe(input)}. Pass the file's content.`,
      context,
    );

  const uncertain = admitted.length <= reporter.maxBytes && admitted.length * 3 > reporter.maxBytes;
  const size = typeof admitted === "string" && uncertain ? utf8Length(admitted) : admitted.length;
  if (size > reporter.maxBytes) reporter.exceeded("maxBytes", size, context);
  return admitted;
}

/** The text of an input, without a byte-order mark. Bytes are decoded as they say they are, never by guessing. */
export function textOf(input: string | Uint8Array, reporter: Reporter): string {
  if (typeof input === "string") return input.charCodeAt(0) === 0xfeff ? input.slice(1) : input;
  const context = { path: "", source: reporter.source };
  const [a, b, c, d] = input;
  if (a === 0x1f && b === 0x8b) {
    reporter.fatal(
      "malformed",
      "The input is compressed with gzip. Decompress it, or use loadFile from recordable/node.",
      context,
    );
  }
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe)) {
    reporter.fatal("encoding", "The input is UTF-32. Save it as UTF-8.", context);
  }
  // The first character of XML or JSON is ASCII, so a zero byte beside it shows UTF-16 even with no mark.
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0);
  const encoding = little ? "utf-16le" : big ? "utf-16be" : declaredEncoding(input);
  try {
    if (encoding !== undefined) return textInEncoding(input, encoding, reporter);
    const marked = a === 0xef && b === 0xbb && c === 0xbf;
    return decodeUtf8(marked ? input.subarray(3) : input, (before) => notValid("utf-8", before, reporter));
  } catch (error) {
    reporter.exhausted(error, context);
    throw error;
  }
}

function textInEncoding(bytes: Uint8Array, encoding: string, reporter: Reporter): string {
  const context = { path: "", source: reporter.source };
  if (standardName(encoding) === undefined) {
    if (standardName("shift_jis") !== undefined)
      reporter.fatal(
        "encoding",
        `The declared encoding ${quote(encoding)} is not supported. Save the file as UTF-8.`,
        context,
      );
    if (bytes.every(isPlainAscii)) return decodeUtf8(bytes);
    const message = `This engine has no TextDecoder for ${quote(encoding)}. Save the file as UTF-8, or add a full polyfill of TextDecoder.`;
    reporter.fatal("unavailable", message, context);
  }
  const { text, valid } = decodeAs(encoding, bytes);
  if (!valid) notValid(encoding, text.slice(0, Math.max(0, text.indexOf(LACKING))), reporter);
  // With one byte to a character any bytes are valid, but hardly ever valid UTF-8 too, unless they are that.
  if (text.length === bytes.length && !bytes.every((byte) => byte < 0x80) && utf8Text(bytes) !== undefined) {
    const message = `The file is read as ${quote(encoding)}, which it declares, but its bytes look like UTF-8. If its text is garbled, declare encoding="utf-8".`;
    reporter.log("warn", "encoding", message, context);
  }
  return text;
}

/** @param before The text up to the first bad byte. */
function notValid(encoding: string, before: string, reporter: Reporter): never {
  const remedy = 'Save it as UTF-8, or name its encoding in XML: <?xml version="1.0" encoding="windows-1252"?>.';
  const message = `The bytes are not valid ${encoding.toUpperCase()}: the file is damaged, or in another encoding. ${remedy}`;
  return reporter.fatal("encoding", message, new Lines(reporter.source, before).at(before.length));
}

/**
 * The legacy encoding that XML declares. A declaration that is readable as ASCII is not UTF-16,
 * whatever it says: .NET's StringWriter writes such files.
 */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  let start = 0;
  while (bytes[start] === 32 || (bytes[start] >= 9 && bytes[start] <= 13)) start++;
  if (bytes[start + 1] !== 63) return undefined;
  const head = String.fromCharCode(...bytes.subarray(start, start + 200));
  const name = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/.exec(head)?.[1];
  return name && !/^(?:utf-?(?:8$|16|32)|unicode)/i.test(name) ? name : undefined;
}
