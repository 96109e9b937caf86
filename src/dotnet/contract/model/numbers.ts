// .NET reads a JSON number of any type with a point and an exponent allowed.

/** The digits of a number as a whole one, and how many of them follow the point. */
function digitsOf(text: string): { digits: bigint; places: number } | undefined {
  const match = /^\s*([+-]?)(?=\.?\d)(\d{0,400})(?:\.(\d{0,400}))?(?:e([+-]?\d{1,3}))?\s*$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const places = fraction.length - Number(exponent);
  return { digits: BigInt(sign + whole + fraction) * 10n ** BigInt(Math.max(-places, 0)), places: Math.max(places, 0) };
}

/** `1.0` and `1e2` as plain digits. Any other text stays as it is. */
export function asWhole(text: string): string {
  const number = /[.e]/i.test(text) ? digitsOf(text) : undefined;
  const unit = 10n ** BigInt(number?.places ?? 0);
  return number && number.digits % unit === 0n ? String(number.digits / unit) : text;
}

/** A number with no exponent, rounded to the 28 places and 96 bits that a decimal has. */
export function asDecimal(text: string): string {
  const number = digitsOf(text);
  if (!number) return text;
  const size = number.digits < 0n ? -number.digits : number.digits;
  const roundedTo = (places: number): bigint => {
    const unit = 10n ** BigInt(number.places - places);
    return (size + unit / 2n) / unit;
  };
  let places = Math.min(number.places, 28);
  while (places > 0 && roundedTo(places) >= 2n ** 96n) places--;
  const digits = String(roundedTo(places)).padStart(places + 1, "0");
  const point = digits.length - places;
  return `${/^\s*-/.test(text) ? "-" : ""}${digits.slice(0, point)}${places ? "." : ""}${digits.slice(point)}`;
}
