// Text in encodings other than UTF-8. Their tables are the engine's, and Node's stray from the Encoding Standard.
import { checkWhole, decodeUtf8 } from "../core/document/utf8";

/** What stands in the text for bytes that the encoding lacks. */
export const LACKING = "\ufffd";

const ASCII = /^(?:(?:us-)?ascii|ansi_x3\.4-1968)$/i;

/** What Node makes of bytes that these encodings lack, or that it has no table for: controls and private characters. */
const STAND_INS: Record<string, RegExp | undefined> = {
  big5: /[\x80-\x9f\ue000-\uf8ff]/g,
  "euc-jp": /[\x80-\x9f\ue000-\uf8ff]/g,
  "euc-kr": /[\x80-\x9f\ue000-\uf8ff]/g,
  "windows-874": /[\ue000-\uf8ff]/g,
  "windows-1253": /\xaa/g,
};

/** The standard's name for an encoding; `undefined` if this engine cannot decode it. */
export function standardName(label: string): string | undefined {
  try {
    const { encoding } = new TextDecoder(label);
    // Some polyfills take any label, and decode UTF-8.
    return encoding === "utf-8" && !/utf-?8/i.test(label) ? undefined : encoding;
  } catch {
    return undefined;
  }
}

/** Whether a byte means the same in every legacy encoding. Zeros show UTF-16, and an escape ISO 2022. */
export function isPlainAscii(byte: number): boolean {
  return byte > 0 && byte < 0x80 && byte !== 0x1b;
}

/** Bytes as UTF-8; `undefined` if they are not that. */
export function utf8Text(bytes: Uint8Array): string | undefined {
  try {
    return decodeUtf8(bytes);
  } catch {
    return undefined;
  }
}

/** Whether an encoding can hold `LACKING` itself, so that finding it proves nothing. */
function isUnicode(name: string): boolean {
  return name.startsWith("utf-") || name.startsWith("gb");
}

/** Decodes bytes under a label that has a `standardName`. If they are not `valid`, `LACKING` shows where. */
export function decodeAs(label: string, bytes: Uint8Array): { text: string; valid: boolean } {
  const name = standardName(label) as string;
  let text = name === "euc-kr" ? decodeKorean(bytes) : decodeByEngine(name, bytes);
  const standIns = ASCII.test(label.trim()) ? /[\x80-\uffff]/g : STAND_INS[name];
  if (standIns) text = text.replace(standIns, LACKING);
  if (name === "shift_jis" || name === "ibm866") text = withAsciiControls(name, text);
  return { text, valid: !text.includes(LACKING) || (isUnicode(name) && isStrictlyValid(name, bytes)) };
}

function decodeByEngine(name: string, bytes: Uint8Array, fatal = false): string {
  // The standard reads GBK as its superset. Node's own table for it lacks the euro sign and 80 more.
  const decoder = new TextDecoder(name === "gbk" ? "gb18030" : name, { fatal });
  // Some Node releases decode windows-1252 as ISO 8859-1, unless they are streaming.
  return checkWhole(decoder.decode(bytes, { stream: name === "windows-1252" }), bytes);
}

function isStrictlyValid(name: string, bytes: Uint8Array): boolean {
  try {
    decodeByEngine(name, bytes, true);
    return true;
  } catch {
    return false;
  }
}

/** Node has IBM's tables for two encodings, in which three control characters change places. */
function withAsciiControls(name: string, text: string): string {
  const controls = "\x1a\x1c\x7f";
  const decoded = decodeByEngine(name, Uint8Array.of(0x1a, 0x1c, 0x7f));
  return text.replace(new RegExp(`[${controls}]`, "g"), (control) => controls[decoded.indexOf(control)]);
}

function range(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/**
 * What code page 949 adds to EUC-KR, by its two bytes: two signs, and the syllables that EUC-KR
 * lacks, in Unicode's order, in the codes that it leaves free.
 */
function koreanExtension(): Map<number, string> {
  const oldCodes = range(0xb0, 0xc8).flatMap((lead) => range(0xa1, 0xfe).flatMap((trail) => [lead, trail]));
  const old = new Set(decodeByEngine("euc-kr", Uint8Array.from(oldCodes)));
  const trails = [...range(0x41, 0x5a), ...range(0x61, 0x7a), ...range(0x81, 0xfe)];
  const free = range(0x81, 0xc6).flatMap((lead) =>
    trails.filter((trail) => lead < 0xa1 || trail < 0xa1).map((trail) => (lead << 8) | trail),
  );
  const added = range(0xac00, 0xd7a3)
    .map((unit) => String.fromCharCode(unit))
    .filter((syllable) => !old.has(syllable));
  return new Map(added.map((syllable, index) => [free[index], syllable])).set(0xa2e6, "\u20ac").set(0xa2e7, "\xae");
}

let extension: Map<number, string> | undefined;

/** Korean Windows writes code page 949 under the names of EUC-KR. Node decodes only the older part of it. */
function decodeKorean(bytes: Uint8Array): string {
  extension ??= koreanExtension();
  const decoder = new TextDecoder("euc-kr");
  let text = "";
  let start = 0;
  for (let index = 0; index < bytes.length; index += bytes[index] < 0x80 ? 1 : 2) {
    const added = bytes[index] < 0x80 ? undefined : extension.get((bytes[index] << 8) | bytes[index + 1]);
    if (added === undefined) continue;
    text += decoder.decode(bytes.subarray(start, index)) + added;
    start = index + 2;
  }
  return text + decodeByEngine("euc-kr", bytes.subarray(start));
}
