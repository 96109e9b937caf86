import fc from "fast-check";
import { Recorder, t } from "recordable";
import { RUNS } from "../support/graphs";
import { json, xml } from "../support/helpers";

const READERS = {
  json: (texts) => Recorder.read(json(`[${texts.join()}]`), t.array(t.number)),
  xml: (texts) => Recorder.read(xml(`<data><li>${texts.join("</li><li>")}</li></data>`), t.array(t.number)),
};

const withPoint = (digits, places) => {
  const text = String(digits).padStart(places + 1, "0");
  return `${text.slice(0, -places)}.${text.slice(-places)}`;
};

/** The decimals of `places` places that lie nearest to the tie between two doubles. */
function aroundTie(mantissa, shift, places) {
  const below = ((2n * mantissa + 1n) * 10n ** BigInt(places)) >> BigInt(shift + 1);
  return [below - 1n, below, below + 1n].map((digits) => withPoint(digits, places));
}

describe.each(Object.entries(READERS))("%s reads a decimal as the nearest double", (_, read) => {
  const agrees = (texts) => expect(read(texts)).toEqual(texts.map(Number));
  const holds = (text) =>
    fc.assert(
      fc.property(fc.array(text, { minLength: 100 }), (all) => agrees(all.flat())),
      RUNS,
    );

  test("at any length", () => {
    const digits = fc.integer({ min: 1, max: 26 }).chain((length) => fc.bigInt(0n, 10n ** BigInt(length)));
    holds(
      fc
        .tuple(fc.constantFrom("", "-"), digits, fc.integer({ min: 1, max: 25 }))
        .map(([sign, all, places]) => sign + withPoint(all, places)),
    );
  });

  test("next to a tie, and on it", () => {
    const mantissa = fc.bigInt(2n ** 52n, 2n ** 53n - 1n);
    const precision = fc.tuple(fc.integer({ min: 0, max: 60 }), fc.integer({ min: 1, max: 7 }));
    holds(
      fc
        .tuple(mantissa, precision)
        .map(([bits, [shift, extra]]) => aroundTie(bits, shift, Math.floor(shift * Math.log10(2)) + extra)),
    );
  });

  test("at the edges", () => {
    agrees(["0", "-0", "0.0", "-0.000", "9007199254740991", "8999999999999999.5", "4503599627370496.5", "0.1"]);
  });
});
