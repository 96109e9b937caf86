// UTF-8 in any engine. jest's jsdom and React Native lack the text codecs, and polyfills often lack parts of them.
import { codeAt } from "./code-at";

/** How many units go into one call of `String.fromCharCode`, whose arguments take stack. */
const CHUNK = 4096;

/** The engine's codecs; `null` where they are missing or fail the trial. */
let encoder: TextEncoder | null | undefined;
let decoder: TextDecoder | null | undefined;

function soundEncoder(): TextEncoder | null {
  try {
    const made = new TextEncoder();
    const { read, written } = made.encodeInto("\xe9\xe9", new Uint8Array(3));
    return read === 1 && written === 2 ? made : null;
  } catch {
    return null;
  }
}

/** A decoder must keep a byte-order mark, which a string may start with, and must refuse bad bytes. */
function soundDecoder(): TextDecoder | null {
  const make = (): TextDecoder => new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  let made: TextDecoder | null = null;
  try {
    if (make().decode(Uint8Array.of(0, 0xef, 0xbb, 0xbf).subarray(1)) === "\ufeff") made = make();
    make().decode(Uint8Array.of(0xff));
    return null;
  } catch {
    return made;
  }
}

/** The number of bytes that a text takes in UTF-8. */
export function utf8Length(text: string): number {
  let bytes = text.length;
  for (let index = text.search(/[\u0080-\uffff]|$/); index < text.length; index++) {
    const unit = codeAt(text, index);
    if (unit > 0x7f) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

/** Writes as many whole characters as fit, as `TextEncoder.encodeInto` does. */
export function encodeUtf8Into(text: string, bytes: Uint8Array): { read: number; written: number } {
  if (encoder === undefined) encoder = soundEncoder();
  if (encoder) return encoder.encodeInto(text, bytes);
  let read = 0;
  let written = 0;
  while (read < text.length) {
    let point = text.codePointAt(read) as number;
    if (isSurrogate(point)) point = 0xfffd;
    let more = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
    if (written + more >= bytes.length) break;
    read += more === 3 ? 2 : 1;
    bytes[written++] = more ? (0xff80 >> more) | (point >> (6 * more)) : point;
    while (more--) bytes[written++] = 0x80 | ((point >> (6 * more)) & 63);
  }
  return { read, written };
}

export function encodeUtf8(text: string): Uint8Array {
  const bytes = new Uint8Array(3 * text.length);
  return bytes.subarray(0, encodeUtf8Into(text, bytes).written);
}

/**
 * The text of some bytes, with any byte-order mark. Text that is too long for the engine throws the
 * `RangeError` that `Reporter.exhausted` knows.
 *
 * @param invalid Called, with the text so far, at bytes that are not UTF-8.
 */
export function decodeUtf8(bytes: Uint8Array, invalid: (before: string) => never = notUtf8): string {
  if (decoder === undefined) decoder = soundDecoder();
  let text: string | undefined;
  try {
    text = decoder?.decode(bytes);
  } catch (error) {
    if ((error as { code?: unknown }).code === "ERR_STRING_TOO_LONG")
      throw new RangeError("Invalid string length", { cause: error });
    // The loop tells bad bytes from too many, and from shared memory, which browsers refuse.
  }
  return text === undefined ? decodeInLoop(bytes, invalid) : checkWhole(text, bytes);
}

/** Past its longest string, Chromium's decoder gives an empty one and no error. */
export function checkWhole(text: string, bytes: Uint8Array): string {
  if (text === "" && bytes.length > 8) throw new RangeError("Invalid string length");
  return text;
}

function notUtf8(): never {
  throw new TypeError("The bytes are not UTF-8.");
}

function isSurrogate(point: number): boolean {
  return point >= 0xd800 && point <= 0xdfff;
}

function decodeInLoop(bytes: Uint8Array, invalid: (before: string) => never): string {
  let text = "";
  const units: number[] = [];
  const flush = (): string => (text += String.fromCharCode(...units.splice(0)));
  for (let index = 0; index < bytes.length;) {
    let point = bytes[index++];
    if (point > 0x7f) {
      const more = point < 0xe0 ? 1 : point < 0xf0 ? 2 : 3;
      let sound = point >= 0xc2 && point <= 0xf4;
      point &= 63 >> more;
      for (let left = more; left > 0; left--) {
        sound &&= (bytes[index] & 0xc0) === 0x80;
        point = (point << 6) | (bytes[index++] & 63);
      }
      const overlong = more > 1 && point < (more === 2 ? 0x800 : 0x10000);
      if (!sound || overlong || isSurrogate(point) || point > 0x10ffff) invalid(flush());
    }
    if (point > 0xffff) units.push(0xd7c0 + (point >> 10), 0xdc00 | (point & 1023));
    else units.push(point);
    if (units.length >= CHUNK) flush();
  }
  return flush();
}
