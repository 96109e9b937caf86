import { POWERS_OF_TEN, productError } from "../core/document/decimal";
import { spellNumber } from "../core/document/spelling";
import type { TextOutput } from "./text-output";

const MINUS = 45;
const POINT = 46;

/** Far more than the error of the arithmetic below, in units of the 17th digit. */
const DOUBT = 1e-6;

/** Writes what `spellNumber` gives. For fractions of everyday size it makes no string, which takes half the time. */
export function writeNumber(out: TextOutput, value: number): void {
  const size = Math.abs(value);
  const whole = Math.floor(size);
  if (!(size >= 1e-5 && size < 1e8) || size === whole) return out.add(spellNumber(value));

  // So many places give 17 digits, which are enough for any double.
  let places = 17;
  if (whole > 0) while (whole >= POWERS_OF_TEN[17 - places]) places--;
  else while (size * POWERS_OF_TEN[places - 16] < 1) places++;
  const scale = POWERS_OF_TEN[places];
  const scaled = (size - whole) * scale;
  let high = Math.floor(scaled / 1e8);
  // Adding this much, a little over half a gap, gives the next double.
  const gap = size + size * (2 ** -53 + 2 ** -105) - size;
  let low = roundest(scaled - high * 1e8 + productError(size - whole, scale), (gap / 2) * scale);
  if (Number.isNaN(low)) return out.add(spellNumber(value));
  const carry = Math.floor(low / 1e8);
  high += carry;
  low -= carry * 1e8;

  if (value < 0) out.char(MINUS);
  out.integer(whole | 0);
  out.char(POINT);
  if (low === 0) return writeTrimmed(out, high | 0, places - 8);
  out.integer(high | 0, places - 8);
  writeTrimmed(out, low | 0, 8);
}

/** The nearest multiple of 100, 10 or 1, whichever first lies within `reach`; NaN if that is too close to call. */
function roundest(exact: number, reach: number): number {
  for (let step = 100; step >= 1; step /= 10) {
    const rounded = Math.floor(exact / step + 0.5) * step;
    const distance = Math.abs(rounded - exact);
    if (distance < reach + DOUBT) return distance < Math.min(reach, step / 2) - DOUBT ? rounded : NaN;
  }
  return NaN;
}

/** Writes the last digits of a fraction, without the zeros at their end. */
function writeTrimmed(out: TextOutput, digits: number, count: number): void {
  for (; digits % 10 === 0; count--) digits = (digits / 10) | 0;
  out.integer(digits, count);
}
