import fs from "node:fs";
import path from "node:path";
import { buildSync } from "esbuild";
import { Recorder, Registry } from "recordable";
import { load } from "../support/compile";
import { ROOT } from "../support/processes";

// Two of the peers are ES modules only, which jest cannot require.
const contents = `export * as devalue from "devalue"; export { SuperJSON } from "superjson"; export * from "class-transformer";`;
const [bundle] = buildSync({
  stdin: { contents, resolveDir: ROOT },
  bundle: true,
  format: "esm",
  write: false,
}).outputFiles;
const { devalue, SuperJSON, instanceToPlain, plainToInstance, Transform, Type } = load(bundle.text);

class Hero {
  name = "Ann";

  record(recorder) {
    recorder.fields(this, "name");
  }
}

class Purse {
  #gold;

  constructor(gold = 0) {
    this.#gold = gold;
  }

  count() {
    return this.#gold;
  }

  record(recorder) {
    this.#gold = recorder.exchange(this.#gold, "gold");
  }
}

/** Each row gives what a holder's `value` starts as, and says whether a copy of that holder is whole. */
const ROWS = {
  "An instance's class": { make: () => new Hero(), isWhole: ({ value }) => value instanceof Hero },
  "`#private` fields": { make: () => new Purse(7), isWhole: ({ value }) => value.count?.() === 7 },
  "One object in two places": {
    make: () => Array(2).fill({ hp: 1 }),
    isWhole: ({ value }) => value[0].hp === 1 && value[0] === value[1],
  },
  Cycles: {
    make() {
      const knot: any = {};
      return Object.assign(knot, { self: knot });
    },
    isWhole: ({ value }) => value.self === value,
  },
  "`Map`, `Set`, `Date` and bigint": {
    make: () => [new Map([[1, 2]]), new Set([3]), new Date(4), 5n],
    isWhole: ({ value: [map, set, date, big] }) =>
      map.get?.(1) === 2 && set.has(3) && date.getTime() === 4 && big === 5n,
  },
};

const byDevalue = (reducers?, revivers?) => (value) => devalue.parse(devalue.stringify({ value }, reducers), revivers);

const bySuperjson = (prepare?) => (value) => {
  const superjson = new SuperJSON();
  prepare?.(superjson);
  return superjson.parse(superjson.stringify({ value }));
};

const byTransformer =
  (...decorators) =>
  (value) => {
    class Holder {}
    for (const decorate of decorators) decorate(Holder.prototype, "value");
    const text = JSON.stringify(instanceToPlain(Object.assign(new Holder(), { value })));
    return plainToInstance(Holder, JSON.parse(text));
  };

const converting = (write, read) =>
  byTransformer(
    Transform(({ obj }) => write(obj.value), { toPlainOnly: true }),
    Transform(({ obj }) => read(obj.value), { toClassOnly: true }),
  );

const byRecordable =
  (classes: any[] = [], shares = false) =>
  (value) => {
    class Holder {
      record(recorder) {
        (shares ? recorder.shared() : recorder).fields(this, "value");
      }
    }
    const registry = new Registry();
    for (const type of [Holder, ...classes]) registry.register(type, type.name);
    const text = Recorder.write(Object.assign(new Holder(), { value }), { format: "json", registry });
    return Recorder.read(text, Holder, { registry });
  };

const declaring = (type) => (value) => {
  // `Type` wants the reflect-metadata package, and needs nothing from it when it is given the class.
  Object.assign(Reflect, { getMetadata() {} });
  return byTransformer(Type(() => type))(value);
};

/** For each column: the round trip with no setup, and then those with setup, the least work first. */
const COLUMNS = {
  "`structuredClone`": [["Yes", (value) => structuredClone({ value })]],
  devalue: [
    ["Yes", byDevalue()],
    [
      "With code",
      byDevalue(
        { Hero: (it) => it instanceof Hero && { ...it }, Purse: (it) => it instanceof Purse && [it.count()] },
        { Hero: (fields) => Object.assign(new Hero(), fields), Purse: ([gold]) => new Purse(gold) },
      ),
    ],
  ],
  superjson: [
    ["Yes", bySuperjson()],
    ["If registered", bySuperjson((superjson) => [Hero, Purse].forEach((type) => superjson.registerClass(type)))],
    [
      "With code",
      bySuperjson((superjson) =>
        superjson.registerCustom(
          {
            isApplicable: (it) => it instanceof Purse,
            serialize: (it) => it.count(),
            deserialize: (gold) => new Purse(gold),
          },
          "Purse",
        ),
      ),
    ],
  ],
  "class-transformer": [
    ["Yes", byTransformer()],
    ["If declared", (value) => declaring(value.constructor)(value)],
    [
      "With code",
      converting(
        (purse) => purse.count(),
        (gold) => new Purse(gold),
      ),
    ],
    [
      "With code",
      converting(
        ([map, set, date, big]) => [[...map], [...set], date.getTime(), String(big)],
        ([map, set, date, big]) => [new Map(map), new Set(set), new Date(date), BigInt(big)],
      ),
    ],
  ],
  recordable: [
    ["Yes", byRecordable()],
    ["If registered", byRecordable([Hero])],
    ["If listed", byRecordable([Purse])],
    ["If `shared()`", byRecordable([], true)],
  ],
};

test("the README's comparison is what running each library gives", () => {
  const cell = ({ make, isWhole }, trips) =>
    trips.find(([, trip]) => {
      try {
        return isWhole(trip(make()));
      } catch {
        return false;
      }
    })?.[0] ?? "No";
  const readme = fs.readFileSync(path.join(ROOT, "README.md"), "utf8");
  const table = readme
    .split("## Compared")[1]
    .split("\n## ")[0]
    .match(/^\| [^-].*/gm)!;
  expect(
    table.map((line) =>
      line
        .slice(1, -1)
        .split("|")
        .map((text) => text.trim()),
    ),
  ).toEqual([
    ["What comes back", ...Object.keys(COLUMNS)],
    ...Object.entries(ROWS).map(([title, row]) => [title, ...Object.values(COLUMNS).map((trips) => cell(row, trips))]),
  ]);
});
