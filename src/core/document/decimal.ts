// Decimal digits to the nearest double, for the common spellings. `Number` takes several times as long.
import { codeAt } from "./code-at";

/** All that a double holds exactly. */
export const POWERS_OF_TEN = Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** A whole number below this can take one more digit and stay exact. */
export const HEAD_LIMIT = 9e14;

/** The upper 26 bits of a double. */
function upperHalf(value: number): number {
  const spread = value * (2 ** 27 + 1);
  return spread - (spread - value);
}

/** What rounding took from `a * b`, exactly (Dekker's product). */
export function productError(a: number, b: number): number {
  const aUpper = upperHalf(a);
  const bUpper = upperHalf(b);
  const aLower = a - aUpper;
  const bLower = b - bUpper;
  return aUpper * bUpper - a * b + aUpper * bLower + aLower * bUpper + aLower * bLower;
}

/**
 * The double nearest to a decimal, or NaN if it is too long or too close to a tie to be sure.
 *
 * @param head The digits as a whole number, until it passed `HEAD_LIMIT`.
 * @param tail The further digits, of which there are `tailLength`.
 * @param places How many of all the digits follow the point.
 */
export function fromDigits(head: number, tail: number, tailLength: number, places: number): number {
  if (places > 22 || tailLength > 7) return NaN;
  const divisor = POWERS_OF_TEN[places];
  // Both are exact, so one division rounds correctly.
  if (tailLength === 0) return head / divisor;
  const scale = POWERS_OF_TEN[tailLength];
  const dividend = head * scale;
  const quotient = dividend / divisor;
  const remainder = dividend - quotient * divisor - productError(quotient, divisor);
  const correction = (remainder + (productError(head, scale) + tail)) / divisor;
  const value = quotient + correction * (1 + 1e-9);
  return value === quotient + correction * (1 - 1e-9) ? value : NaN;
}

/** The value of digits with an optional minus and point; NaN for anything else, or where `fromDigits` gives that. */
export function plainDecimal(text: string): number {
  const { length } = text;
  const first = length > 0 && codeAt(text, 0) === 45 ? 1 : 0;
  let point = length - 1;
  let head = 0;
  let tail = 0;
  let tailLength = 0;
  for (let index = first; index < length; index++) {
    const digit = codeAt(text, index) - 48;
    if (digit < 0 || digit > 9) {
      if (digit !== -2 || point < length - 1 || index === first || index === point) return NaN;
      point = index;
    } else if (head < HEAD_LIMIT) head = head * 10 + digit;
    else {
      tail = tail * 10 + digit;
      tailLength++;
    }
  }
  const value = length > first ? fromDigits(head, tail, tailLength, length - 1 - point) : NaN;
  return first ? -value : value;
}
