import { codeAt } from "./code-at";
import { decodeUtf8 } from "./utf8";

const DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
const PAD = 61;

// btoa and atob are written in JavaScript on Node 20 and are many times slower than these loops.

export function toBase64(bytes: Uint8Array): string {
  const out = new Uint8Array(Math.ceil(bytes.length / 3) * 4);
  for (let from = 0, to = 0; from < bytes.length; from += 3) {
    const left = bytes.length - from;
    const bits = (bytes[from] << 16) | (left > 1 ? bytes[from + 1] << 8 : 0) | (left > 2 ? bytes[from + 2] : 0);
    out[to++] = DIGITS.charCodeAt(bits >> 18);
    out[to++] = DIGITS.charCodeAt((bits >> 12) & 63);
    out[to++] = left > 1 ? DIGITS.charCodeAt((bits >> 6) & 63) : PAD;
    out[to++] = left > 2 ? DIGITS.charCodeAt(bits & 63) : PAD;
  }
  return decodeUtf8(out);
}

const VALUES = /* @__PURE__ */ Int8Array.from({ length: 128 }, (_, code) => DIGITS.indexOf(String.fromCharCode(code)));

/** The bytes of padded Base64, which may hold white space; `undefined` for anything else. */
export function fromBase64(spaced: string): Uint8Array | undefined {
  const text = spaced.replace(/\s+/g, "");
  if (text.length % 4) return undefined;
  const digits = text.length - (text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0);
  const out = new Uint8Array(Math.floor((digits * 3) / 4));
  for (let from = 0, to = 0, bits = 0, count = 0; from < digits; from++) {
    const value = VALUES[codeAt(text, from)];
    if (!(value >= 0)) return undefined;
    bits = (bits << 6) | value;
    count += 6;
    if (count >= 8) out[to++] = bits >> (count -= 8);
  }
  return out;
}
