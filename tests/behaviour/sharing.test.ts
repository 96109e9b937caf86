import { Recorder, ref, Registry, t } from "recordable";
import { Mood, VALUES } from "../support/fixtures";
import { assertSameGraph, failure, logger, make, registered } from "../support/helpers";
import { formats, routes } from "../support/routes";

class Vec {
  x = 0;
  record(recorder) {
    recorder.fields(this, "x");
  }
}
class Spin extends Vec {}
[Vec, Spin].forEach((type) => registered(type));

/** A class whose shared fields `a` and `b` are written in that order, and read in the other. */
const crossed = (a, b) =>
  registered(
    class {
      a = null;
      b = null;
      record(recorder) {
        const types = { a, b };
        for (const key of recorder.mode === "write" ? "ab" : "ba")
          recorder.shared().record(ref(this as any, key), key, types[key]);
      }
    },
  );

describe.each(routes)("shared containers through $name", ({ rt }) => {
  test("one reads the same whichever field reaches it first, typed or not", () => {
    const cases: any[] = [
      ...VALUES.flatMap(([, type, values]) => [undefined, t.any].map((other) => [t.array(type), other, values()])),
      [t.array(t.object({ id: t.string })), undefined, [{ id: "007" }]],
      [t.dict(t.string), undefined, { id: "007" }],
      [t.dict(t.string), t.object({ id: t.string }), { id: "007" }],
      [t.array(t.enum(Mood)), t.array(t.int), [Mood.Sleepy]],
      [t.array(t.float), t.array(t.number), [Math.fround(0.1)]],
      [t.array(Spin), t.array(Vec), [new Spin()]],
    ];
    // A list that t.any reads by itself would go back to .NET under another name.
    const log = ({ code }) => expect(code).toBe("type-changes");
    for (const [one, other, a] of cases) {
      for (const Pair of [crossed(one, other), crossed(other, one)])
        assertSameGraph(rt(make(Pair, { a, b: a }), { log }), make(Pair, { a, b: a }));
    }
  });

  /** Like a store's field: it keeps a deep copy of plain data, unless that data is a store's already. */
  const adopted = new WeakSet();
  const adopt = (value) => {
    if (!value || (value.constructor !== Object && value.constructor !== Array) || adopted.has(value)) return value;
    const copy = Array.isArray(value)
      ? value.map(adopt)
      : Object.fromEntries(Object.entries(value).map(([key, item]) => [key, adopt(item)]));
    adopted.add(copy);
    return copy;
  };
  const storeWith = (record) =>
    registered(
      class {
        plain = null;
        #items = null;
        #chosen = null;
        get items() {
          return this.#items;
        }
        set items(items) {
          this.#items = adopt(items);
        }
        get chosen() {
          return this.#chosen;
        }
        set chosen(chosen) {
          this.#chosen = adopt(chosen);
        }
        hidden(recorder) {
          this.#items = adopt(recorder.exchange(this.#items, "first"));
          this.#chosen = adopt(recorder.exchange(this.#chosen, "second"));
        }
        record(recorder) {
          record(recorder.shared(), this);
        }
      },
    );
  const filled = (Store) => {
    const store = make(Store, { items: [{ tags: [] }] });
    store.items.push((store.plain = store.chosen = store.items[0]));
    return store;
  };

  test.each(["plain items chosen", "chosen items plain", "items plain chosen"])(
    "a store that copies keeps sharing: %s",
    (order) => {
      const keys = order.split(" ");
      for (const record of [
        (r, self) => r.fields(self, ...keys),
        (r, self) => keys.forEach((key) => (self[key] = r.exchange(self[key], key))),
      ]) {
        const { log, logs } = logger();
        const { plain, items, chosen } = rt(filled(storeWith(record)), { log });
        expect([new Set([plain, chosen, ...items]).size, adopted.has(chosen), logs]).toEqual([1, true, []]);
      }
    },
  );

  test("where a store's copies cannot be joined, it says so", () => {
    const { log, logs } = logger();
    const store = make(
      storeWith((r, self) => self.hidden(r)),
      { items: [] },
    );
    store.chosen = store.items;
    rt(store, { log });
    expect(logs).toMatchObject([{ level: "warn", code: "sharing-lost" }]);
  });

  test("a store gets deep data whole", () => {
    let chosen: any = { kids: [] };
    for (let depth = 0; depth < 70; depth++) chosen = { kids: [chosen] };
    expect(
      rt(
        make(
          storeWith((r, self) => r.fields(self, "chosen")),
          { chosen },
        ),
      ).chosen,
    ).toEqual(chosen);
  });

  test("a version that record asks for is saved, though no object of its class is", () => {
    class Wallet {
      cents = 0;
      record(recorder) {
        recorder.fields(this, "cents");
        if (recorder.version(Wallet) < 1) this.cents *= 100;
      }
    }
    class Player {
      wallet = new Wallet();
      record(recorder) {
        this.wallet.record(recorder);
      }
    }
    class Shop {
      cents = 0;
      record(recorder) {
        if (recorder.version(Wallet) < 1) this.cents = -1;
        else recorder.fields(this, "cents");
      }
    }
    registered(Wallet, { version: 1 });
    const player = make(registered(Player), { wallet: make(Wallet, { cents: 5 }) });
    assertSameGraph(rt(player), player);
    expect(rt(make(registered(Shop), { cents: 5 })).cents).toBe(5);
  });
});

describe.each(formats)("other programs' saves in $name", ({ write }) => {
  const program = (classes) => {
    const registry = new Registry();
    for (const [name, [type, options]] of Object.entries<any>(classes)) registry.register(type, name, options);
    return { registry };
  };
  const blank = () =>
    class {
      record() {}
    };

  test("classes that are merged through aliases keep their own versions", () => {
    const [Orc, Elf, Imp] = [blank(), blank(), blank()];
    class Foe {
      seen = -1;
      record(recorder) {
        this.seen = recorder.version(Foe);
      }
    }
    const save = write(
      [new Orc(), new Elf(), new Imp()],
      program({ Orc: [Orc, { version: 2 }], Elf: [Elf, { version: 1 }], Imp: [Imp] }),
    );
    const merged = (version) => program({ Foe: [Foe, { version, aliases: ["Imp", "Elf", "Orc"] }] });
    expect(Recorder.read(save, t.any, merged(3)).map(({ seen }) => seen)).toEqual([2, 1, 0]);
    expect(failure(() => Recorder.read(save, t.any, merged(1)))).toMatchObject({ code: "newer-version", path: "[0]" });
  });

  test("a version that is asked for is refused if it is too new", () => {
    const Rules = blank();
    const Game = class {
      record(recorder) {
        recorder.version(Rules);
      }
    };
    const at = (version) => program({ Game: [Game], Rules: [Rules, { version }] });
    expect(failure(() => Recorder.read(write(new Game(), at(2)), Game, at(1))).code).toBe("newer-version");
  });

  test("kept data may point at any unshared part, which create then gets whole, in clone as in read", () => {
    const New = class {
      record(recorder) {
        recorder.shared().fields(this, "aim", "pos", "bag", "best");
      }
    };
    class Old {
      start;
      bag = new Map();
      constructor(public pos) {
        this.start = pos.x;
      }
      record(recorder) {
        recorder.fields(this, "pos", "bag");
      }
    }
    const newer = program({ Unit: [New], Vec: [Vec] });
    const { log, logs } = logger();
    const older = {
      log,
      ...program({ Unit: [Old, { keepUnknown: true, create: (r) => new Old(r.exchange(null, "pos")) }], Vec: [Vec] }),
    };
    const [pos, best] = [make(Vec, { x: 5 }), make(Vec, { x: 6 })];
    const state = make(New, { aim: pos, pos, bag: new Map([["a", [best]]]), best });
    const copy = Recorder.clone(Recorder.read(write(state, newer), Old, older), older);
    best.x = copy.bag.get("a")[0].x = 7;
    expect([copy.start, logs]).toEqual([5, []]);
    assertSameGraph(Recorder.read(write(copy, older), New, newer), state);
  });

  test("unknown keys get a bounded number of suggestions", () => {
    const { log, logs } = logger();
    const keys = Array.from({ length: 300 }, (_, n) => [`v${n}`, n]);
    const members = Object.fromEntries(keys.map(([key]) => [`${key}x`, t.optional(t.int)]));
    Recorder.read(write(Object.fromEntries(keys)), t.object(members), { log });
    expect([logs.length, logs.filter(({ message }) => message.includes("Did you mean")).length]).toEqual([300, 200]);
  });
});
