import { RecorderError } from "recordable";
import { briefly, seeded } from "./helpers";

/** `FUZZ_RUNS=500000 FUZZ_SEED=7 npm test -- damage` searches longer. */
const RUNS = Number(process.env.FUZZ_RUNS ?? 4000);
const SEED = Number(process.env.FUZZ_SEED ?? 1);

export const FUZZ_TIMEOUT = 120_000 + RUNS * 20;

function mutate(bytes: Buffer, random, words: string[]): Buffer {
  const at = random(bytes.length + 1);
  const splice = (count, inserted) =>
    Buffer.concat([bytes.subarray(0, at), Buffer.from(inserted), bytes.subarray(at + count)]);
  const text = bytes.toString("latin1");
  const swap = (pattern) => {
    const found = [...text.matchAll(pattern)];
    if (!found.length) return bytes;
    const [old, other] = [found[random(found.length)], found[random(found.length)]];
    const word = random(2) ? words[random(words.length)] : other[0];
    // Changing every occurrence keeps an XML element's two tags alike.
    return Buffer.from(
      random(2)
        ? text.replaceAll(old[0], () => word)
        : text.slice(0, old.index) + word + text.slice(old.index + old[0].length),
      "latin1",
    );
  };
  const from = random(bytes.length + 1);
  const mutations = [
    () => splice(1, [random(256)]),
    () => splice(1, [(bytes[at] ?? 0) ^ (1 << random(8))]),
    () => splice(1 + random(12), []),
    () => splice(0, bytes.subarray(from, from + random(60))),
    () => splice(random(2), words[random(words.length)]),
    () => splice(1, [0xe0 + random(32)]),
    () => swap(/[\w$.:-]+/g),
    () => swap(/(?<=")[^"<>]*(?=")/g),
    () => swap(/<(\w+)[^>]*(?:\/>|>[^<]*<\/\1>)|{[^{}]*}|\[[^[\]]*]/g),
  ];
  return mutations[random(mutations.length)]();
}

/** Feeds mutated samples to `read`, which must succeed or throw a `RecorderError` of its own making. */
export function fuzz(samples, words: string[], read: (input: Buffer, run: number, sample: number) => void) {
  const random = seeded(SEED);
  const prototypes = () => [Object, Array, Map, Function].map(({ prototype }) => Reflect.ownKeys(prototype).length);
  const before = prototypes();
  const outcomes = new Set<string>();
  for (let run = 0; run < RUNS; run++) {
    const sample = random(samples.length);
    let input: Buffer = Buffer.from(samples[sample]);
    for (let count = 1 + random(3); count--;) input = mutate(input, random, words);
    try {
      briefly(() => read(input, run, sample));
      outcomes.add("read");
    } catch (error) {
      // A fault inside the library would be wrapped as if the user's record had thrown it.
      if (!(error instanceof RecorderError) || error.code === "user-code") {
        throw new Error(`Run ${run} failed on ${JSON.stringify(input.toString("latin1"))}`, { cause: error });
      }
      outcomes.add(error.code);
    }
  }
  expect(prototypes()).toEqual(before);
  return outcomes;
}
