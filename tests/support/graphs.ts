import fc from "fast-check";
import { ref, register, t } from "recordable";
import { KEYS, Mood, NUMBERS, STRINGS } from "./fixtures";
import { make } from "./helpers";

export class Thing {
  name = "";
  mood = Mood.Calm;
  stats = new Map<string, number>();
  loose: any = null;
  anything: any = 0;
  links: any[] = [];
  next: Thing | null = null;

  record(recorder) {
    recorder.record(ref(this, "name"));
    recorder.record(ref(this, "mood"), "mood", t.enum(Mood));
    recorder.record(ref(this, "stats"), "stats", t.map(t.string, t.number));
    recorder.record(ref(this, "loose"));
    this.anything = recorder.exchange(this.anything, "any thing", t.any);
    recorder.shared().record(ref(this, "links"));
    recorder.shared().record(ref(this, "next"), "next", t.nullable(Thing));
  }
}

export class Special extends Thing {
  words: Record<string, string> = {};

  override record(recorder) {
    super.record(recorder);
    recorder.record(ref(this, "words"), "words", t.dict(t.string));
  }
}

export class Whole {
  v: any = null;

  record(recorder) {
    recorder.recordAsThis(ref(this, "v"));
  }
}

export class Label {
  constructor(readonly text: string) {}
}

register(Thing, "Graph.Thing", { version: 1 });
register(Special, "Graph.Special");
register(Whole, "Graph.Whole");
register(Label, "Graph.Label", { text: { write: ({ text }) => text, read: (text) => new Label(text) } });

const unit = fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code));
export const awkwardString = fc.oneof(
  fc.constantFrom(...STRINGS, ...KEYS),
  fc.string({ unit, maxLength: 4 }),
  fc.array(fc.constantFrom(...STRINGS, ...KEYS), { maxLength: 3 }).map((parts) => parts.join("")),
  fc.string({ unit: fc.constantFrom(..."0123456789.e+-x_ "), maxLength: 6 }),
);
const number = fc.oneof(fc.constantFrom(...NUMBERS), fc.double(), fc.integer());
const entries = (value) => fc.array(fc.tuple(awkwardString, value), { maxLength: 3 });

/** Values in which no object occurs twice. */
export const tree = fc.letrec<any>((tie) => ({
  value: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(awkwardString, number, fc.boolean(), fc.bigInt(), fc.constantFrom(null, undefined), fc.date()),
    fc.oneof(
      fc.uint8Array({ maxLength: 5 }),
      fc.float32Array({ maxLength: 3 }),
      awkwardString.map((text) => new Label(text)),
    ),
    fc.sparseArray(tie("value"), { maxLength: 3 }),
    fc.array(tie("value"), { maxLength: 3 }).map((items) => new Set(items)),
    fc.array(fc.tuple(tie("value"), tie("value")), { maxLength: 2 }).map((pairs) => new Map(pairs)),
    entries(tie("value")).map((pairs) => Object.fromEntries(pairs)),
    tie("value").map((v) => make(Whole, { v })),
    tie("value").map((loose) => make(Thing, { loose })),
  ),
})).value;

const node = fc.record({
  special: fc.boolean(),
  name: awkwardString,
  mood: fc.constantFrom(Mood.Calm, Mood.Sleepy, 3),
  stats: entries(number),
  words: entries(awkwardString),
  loose: tree,
  anything: tree,
  links: fc.array(fc.nat(), { maxLength: 3 }),
  next: fc.nat(),
});

/** Things that link to each other, to each other's lists and to common values, cycles included. */
export const graph = fc
  .tuple(fc.array(node, { minLength: 1, maxLength: 6 }), fc.array(tree, { maxLength: 3 }))
  .map(([nodes, common]) => {
    const things = nodes.map(({ special, name, mood, stats, words, loose, anything }) =>
      make(special ? Special : Thing, {
        name,
        mood,
        stats: new Map(stats),
        loose,
        anything,
        ...(special && { words: Object.fromEntries(words) }),
      }),
    );
    const pool = [...things, ...things.map(({ links }) => links), ...common];
    nodes.forEach(({ links, next }, index) => {
      things[index].links.push(...links.map((link) => pool[link % pool.length]));
      things[index].next = things[next % (things.length + 1)] ?? null;
    });
    return things[0] as Thing;
  });

/** `PROPERTY_RUNS=20000 npm test` searches longer. */
export const RUNS = {
  seed: Number(process.env.PROPERTY_SEED ?? 20261218),
  numRuns: Number(process.env.PROPERTY_RUNS ?? 200),
};
