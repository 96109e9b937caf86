// The text of a message. As RFC 7303 orders them: a byte-order mark, then HTTP's charset, then XML's declaration.
import { decodeUtf8 } from "../../core/document/utf8";
import { Lines } from "../../core/report/lines";
import type { Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { decodeAs, isPlainAscii, LACKING, standardName, utf8Text } from "../../formats/encodings";
import { textOf } from "../../formats/text-input";

/** By a byte-order mark, or by the zero that UTF-16 has beside the first `<`. */
function showsEncoding([a, b]: Uint8Array): boolean {
  return a === 0xef || a === 0xfe || a === 0xff || a === 0 || b === 0;
}

export function decodeText(bytes: Uint8Array, charset: string | undefined, reporter: Reporter): string {
  if (!charset || showsEncoding(bytes)) return textOf(bytes, reporter);
  const context = { path: "", source: reporter.source };
  const warn = (problem: string): void =>
    reporter.log("warn", "encoding", `${problem} Have the sender correct its Content-Type.`, context);

  // These bytes are not UTF-16, whatever the label says.
  if (/^(?:utf|unicode)/i.test(charset)) {
    const text = utf8Text(bytes);
    if (text !== undefined) return text;
    const declared = textOf(bytes, reporter);
    warn(`The bytes are not valid in their charset ${quote(charset)}, so they are read as their XML declares.`);
    return declared;
  }

  if (standardName(charset) === undefined) {
    // Some engines, such as React Native's, have no legacy encodings at all.
    if (standardName("shift_jis") === undefined && bytes.every(isPlainAscii)) return decodeUtf8(bytes);
    reporter.fatal("encoding", `The charset ${quote(charset)} is not supported. Have the sender use UTF-8.`, context);
  }
  const { text, valid } = decodeAs(charset, bytes);
  if (!valid) {
    const message = `The bytes are not valid in their charset ${quote(charset)}. Have the sender use UTF-8.`;
    reporter.fatal("encoding", message, new Lines(reporter.source, text).at(text.indexOf(LACKING)));
  }
  // With one byte to a character any bytes are valid, but hardly ever valid UTF-8 too, unless they are that.
  if (text.length === bytes.length && (utf8Text(bytes) ?? text).length < text.length)
    warn(`The bytes are read in their charset ${quote(charset)}, but they look like UTF-8, so text may be garbled.`);
  return text;
}
