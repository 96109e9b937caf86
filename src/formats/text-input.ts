import { Lines } from "../report/lines";
import type { Reporter } from "../report/reporter";
import { describe, quote } from "../report/wording";
import { utf8Length } from "./text-output";

/** A save: text, or bytes in any format and encoding. */
export type Input = string | Uint8Array | ArrayBuffer;

/** Checks what a caller gave as input, and its size. */
export function admitInput(input: unknown, reporter: Reporter): string | Uint8Array {
  const context = { path: "", source: reporter.source };
  let admitted: string | Uint8Array;
  if (typeof input === "string") admitted = input;
  else if (ArrayBuffer.isView(input)) admitted = new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  else if (Object.prototype.toString.call(input) === "[object ArrayBuffer]")
    admitted = new Uint8Array(input as ArrayBuffer);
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
  const declared = declaredEncoding(input);
  // The first character of XML or JSON is ASCII, so a zero byte beside it shows UTF-16 even with no mark.
  const little = (a === 0xff && b === 0xfe) || (a > 0 && b === 0);
  const big = (a === 0xfe && b === 0xff) || (a === 0 && b > 0);
  const encoding = little ? "utf-16le" : big ? "utf-16be" : (declared ?? "utf-8");

  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    return reporter.fatal(
      "encoding",
      `The declared encoding ${quote(encoding)} is not supported. Save the file as UTF-8.`,
      context,
    );
  }
  try {
    // Some Node releases decode windows-1252 as ISO 8859-1, unless they are streaming.
    return decoder.encoding === "windows-1252" ? decoder.decode(input, { stream: true }) : decoder.decode(input);
  } catch (error) {
    reporter.exhausted(error, context);
    const text = new TextDecoder(encoding).decode(input);
    const remedy = 'Save it as UTF-8, or name its encoding in XML: <?xml version="1.0" encoding="windows-1252"?>.';
    const message = `The bytes are not valid ${decoder.encoding.toUpperCase()}: the file is damaged, or in another encoding. ${remedy}`;
    return reporter.fatal(
      "encoding",
      message,
      new Lines(reporter.source, text).at(Math.max(0, text.indexOf("\ufffd"))),
    );
  }
}

/** A declaration that is readable as ASCII is not UTF-16, whatever it says: .NET's StringWriter writes such files. */
function declaredEncoding(bytes: Uint8Array): string | undefined {
  let start = 0;
  while (bytes[start] === 32 || (bytes[start] >= 9 && bytes[start] <= 13)) start++;
  if (bytes[start + 1] !== 63) return undefined;
  const head = String.fromCharCode(...bytes.subarray(start, start + 200));
  const name = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/.exec(head)?.[1];
  return name && !/^(?:utf-?(?:16|32)|unicode)/i.test(name) ? name : undefined;
}
