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

describe.each(["json", "xml"] as const)("%s writes a number as JavaScript spells it", (format) => {
  const written = (value, type?) => Recorder.write(value, { format, type }).match(/(?<=[[,]|<li>)-?\d[\d.e+-]*/g);
  const sized = fc
    .tuple(fc.integer({ min: -(2 ** 30), max: 2 ** 30 }), fc.integer(), fc.integer({ min: -16, max: 1 }))
    .map(([high, low, power]) => (high + low / 2 ** 32) * 10 ** power);
  const many = (numbers) => fc.array<number>(numbers, { minLength: 100 });

  test("long, short, and next to a short one", () => {
    const short = fc.tuple(sized, fc.integer({ min: 1, max: 16 })).map(([value, n]) => Number(value.toPrecision(n)));
    const round = fc.oneof(
      short,
      fc.integer({ min: -20, max: 30 }).chain((n) => fc.constantFrom(2 ** n, 10 ** n)),
    );
    const near = fc.tuple(round, fc.integer({ min: -3, max: 3 })).map(([value, n]) => value * (1 + n * 2 ** -53));
    fc.assert(
      fc.property(many(fc.oneof(sized, near)), (values) => {
        expect(written(values, t.array(t.number))).toEqual(values.map(String));
      }),
      RUNS,
    );
  });

  test("a 32-bit float with the fewest digits that give it back", () => {
    const shortest = (float) =>
      String([6, 7, 8, 9].map((n) => Number(float.toPrecision(n))).find((value) => Math.fround(value) === float));
    fc.assert(
      fc.property(many(fc.oneof(sized, fc.constantFrom(0.001, 0.1, 1, 999999.94, 1e6))), (values) => {
        const floats = Float32Array.from(values);
        expect(written(floats)).toEqual([...floats].map(shortest));
      }),
      RUNS,
    );
  });
});
