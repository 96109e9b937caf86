// Finding Base64 in what a player pasted. Mail, chat and links change a string in ways that cannot all be told from
// its digits, so each likely reading is tried, and the data's own check shows which is right and where it ends.
import { forgetLastMatch } from "../../core/report/detach";
import { fromBase64 } from "../../core/document/base64";
import type { Reporter } from "../../core/report/reporter";

/** The digits that a binary save and gzip start with, and whatever has come between them. */
const START = /i\W*V\W*J\W*F|H\W*4\W*s\W*I/;

/** XML or JSON, whole or with a damaged start. A save in Base64 may be one of its values, and must not pass for it. */
const MARKUP = /^\s*(?:<(?!iVJF|H4sI)|{|\/[*/])|recordFormatVersion|<\/Record>|}\s*$/;

/**
 * What is removed before each space is read as `+`: every space; the line breaks and a mail's quotation signs; or
 * those and the indentation.
 */
const READINGS = [/ /g, /\n(?:> ?)*/g, /\n[\s>]*/g];

export function damagedText(reason: string, reporter: Reporter): never {
  forgetLastMatch();
  const message = `The Base64 save is damaged: ${reason}. Copy all of it again.`;
  return reporter.fatal("damaged", message, { path: "", source: reporter.source });
}

/** The text from the first digit of a binary save or of gzip onwards; `undefined` if it holds neither. */
export function findPasted(pasted: string): string | undefined {
  if (MARKUP.test(pasted)) return undefined;
  const text = pasted
    .replace(/%(?:25){0,3}([\da-f]{2})/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\\[nr]/g, "\n");
  const start = text.search(START);
  // After a run of digits, this is a save inside one that has lost its start. A link's path or a hash has no capitals.
  const inner = /[A-Z][A-Za-z\d+/]{32,}[\s>]*$/.test(text.slice(0, start).slice(-80));
  return start < 0 || inner ? undefined : text.slice(start);
}

/**
 * Gives the bytes of each reading of what `findPasted` found, without the words that follow them.
 *
 * @param measure The length of the data that some bytes start with, or 0 if it is not whole.
 */
export function* readingsOf(
  text: string,
  measure: (bytes: Uint8Array) => number,
  reporter: Reporter,
): Generator<Uint8Array, void> {
  for (const skipped of READINGS) {
    // Links have other digits for + and /. A last + that became a space is often trimmed.
    const digits = `${text}  `
      .replace(skipped, "")
      .replace(/[ -]/g, "+")
      .replace(/_/g, "/")
      .replace(/[^\w+/]+/g, "");
    const bytes = fromBase64(digits + "AAA".slice((digits.length + 3) % 4)) as Uint8Array;
    const length = measure(bytes.subarray(0, digits.length * 0.75));
    if (!length) continue;
    if (/iVJF|H4sI/.test(digits.replaceAll(digits.slice(0, length / 0.75), ""))) {
      const message = "The input holds more than one save. Pass one.";
      reporter.fatal("malformed", message, { path: "", source: reporter.source });
    }
    yield bytes.subarray(0, length);
  }
}
