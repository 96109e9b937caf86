import { Recorder, ref, Registry, t } from "recordable";
import { follow, track } from "recordable/changes";
import { boxOf, failure, logger, make, registered, seeded } from "../support/helpers";
import { watch } from "../support/same-graph";

const Item = registered(
  class Item {
    name = "";
    x = 0;
    #secret = 0;
    reads = 0;
    get secret() {
      return this.#secret;
    }
    set secret(value) {
      this.#secret = value;
    }
    record(recorder) {
      recorder.fields(this, "name", "x");
      this.#secret = recorder.exchange(this.#secret, "secret");
    }
    afterRead() {
      this.reads++;
    }
  },
);

const Doc = registered(
  class Doc {
    items: any[] = [];
    spare: any[] = [];
    data: any = null;
    chosen: any = null;
    links: any[] = [];
    reads = 0;
    record(recorder) {
      recorder.record(ref(this, "items"), "items", t.array(Item));
      recorder.fields(this, "spare", "data");
      recorder.shared().fields(this, "chosen", "links");
    }
    afterRead() {
      this.reads++;
    }
  },
);

const item = (name) => make(Item, { name });
const docOf = (names = "abc", more = {}) => make(Doc, { items: [...names].map(item), ...more });
const names = ({ items }) => items.map(({ name }) => name).join("");

/** A writer and a follower. `step` commits an edit, and checks the follower, undo and redo. */
function pair(value, options = {}) {
  const writer = track<any>(value, options);
  const follower = follow<any>(writer.write(), t.any, options);
  const sum = (of) => Recorder.checksum(of, options);
  const send = (change) => {
    const applied = follower.apply(change.write());
    expect(sum(follower.value)).toBe(sum(value));
    return applied;
  };
  function step(edit) {
    const [before, same] = [sum(value), watch(value, { unseen: ["reads"] })];
    edit(value);
    const after = sum(value);
    const change = writer.commit()!;
    send(change);
    const undone = writer.undo(change);
    expect(sum(value)).toBe(before);
    same();
    send(undone);
    send(writer.undo(undone));
    expect([sum(value), writer.commit(), follower.commit()]).toEqual([after, undefined, undefined]);
    return change;
  }
  return { writer, follower, send, step, copy: follower.value };
}

describe("what it covers", () => {
  test("the value is the very object, and no edit is no change", () => {
    const doc = docOf("ab", { data: [NaN, -0, new Date(NaN), { a: undefined }] });
    const tracker = track(doc);
    doc.items[0].x++;
    doc.items[0].x--;
    expect([tracker.value === doc, tracker.commit()]).toEqual([true, undefined]);
  });

  test.each<[string, () => unknown, (data) => unknown]>([
    ["a private field", () => item("a"), (data) => data.secret++],
    ["zero's sign", () => [0], (data) => (data[0] = -0)],
    ["holes", () => [1, undefined, 3], (data) => (delete data[1], (data[6] = undefined))],
    ["a reversed list", () => [1, 2, 3, 4], (data) => data.reverse()],
    ["a set's order", () => new Set([1, 2, NaN]), (data) => (data.delete(1), data.add(1), data.delete(NaN))],
    ["a map's order", () => new Map(Object.entries({ a: 1, b: 2 })), (data) => (data.delete("a"), data.set("a", 3))],
    ["objects as keys", () => new Map([[item("k"), 1]]), (data) => data.set([...data.keys()][0], 2).set(item("l"), [])],
    ["an undefined key", () => new Map([[undefined, 1]]), (data) => data.set(undefined, 2)],
    ["a plain object's order", () => ({ a: 1, b: 2, 5: 0 }), (data) => (delete data.a, (data.a = data[1] = 1))],
    [
      "__proto__ as a key",
      () => ({}),
      (data) =>
        Object.defineProperty(data, "__proto__", {
          value: { a: 1 },
          enumerable: true,
          configurable: true,
          writable: true,
        }),
    ],
    ["a date", () => new Date(5), (data) => data.setTime(NaN)],
    ["a regular expression", () => /a/g, (data) => data.exec("ba")],
    ["a typed array", () => new Float64Array(300), (data) => data.fill(0.1, 100, 103).fill(-0, 299)],
    ["a buffer", () => new ArrayBuffer(9), (data) => new Uint8Array(data).fill(1, 8)],
    ["a view of part of a buffer", () => new DataView(new ArrayBuffer(200), 3), (data) => data.setInt16(150, 777)],
    ["a URL", () => new URL("https://example.com/a"), (data) => (data.hash = "b")],
    ["an error", () => Object.assign(new Error("a"), { n: [1] }), (data) => ((data.message = "b"), data.n.push(2))],
    ["bigints, classes and odd text", () => [1n], (data) => data.push(2n ** 80n, Item, "\ud800", "x".repeat(99))],
  ])("%s", (_, start, edit) => void pair(docOf("", { data: start() })).step(({ data }) => edit(data)));

  test("properties that rest gains, loses and reorders", () => {
    const Bag = registered(
      class Bag {
        cache = 0;
        record(recorder) {
          recorder.ignore("cache");
          recorder.rest(this, t.any);
        }
      },
    );
    const { step, copy } = pair(make(Bag, { a: 1, b: 2 }));
    step((bag) => (bag.c = item("c")));
    step((bag) => (delete bag.a, (bag.a = 5), delete bag.b));
    expect(Object.keys(copy)).toEqual(["cache", "c", "a"]);
  });

  test("cycles, sharing, and a cycle that leaves as a whole", () => {
    const { step, copy } = pair(docOf(""));
    step((doc) => {
      const [a, b] = [docOf("a"), docOf("b")];
      [a.chosen, b.chosen, b.links] = [b, a, [doc]];
      doc.links.push(a, b);
    });
    expect([copy.links[0].chosen === copy.links[1], copy.links[1].links[0] === copy]).toEqual([true, true]);
    expect(step((doc) => doc.links.shift()).removed).toEqual([]);
    expect(step((doc) => doc.links.pop()).removed.length).toBe(4);
  });

  test("a chain of 20,000 objects takes no stack", () => {
    const Link = boxOf(undefined, { shared: true });
    const root = new Link();
    const { send, writer } = pair(root);
    for (let count = 0; count < 20_000; count++) root.v = make(Link, { v: root.v });
    const change = writer.commit()!;
    send(change);
    expect(send(writer.undo(change)).removed.length).toBe(20_000);
  });

  test("an object that leaves, is edited and comes back is the same object, for a follower that keeps its changes too", () => {
    const doc = docOf();
    const { writer, send, copy } = pair(doc);
    const [a, twin] = [doc.items.shift(), copy.items[0]];
    const left = writer.commit()!;
    const kept = send(left);
    a.x = 7;
    expect(writer.commit()).toBeUndefined();
    const late = follow(writer.write(), Doc);
    doc.items.push(a);
    const back = writer.commit()!;
    expect([send(back).added[0] === twin, kept.removed[0] === twin, twin.x]).toEqual([true, true, 7]);
    late.apply(back.write());
    expect(names(late.value)).toBe("bca");
    send(writer.undo(back));
    send(writer.undo(left));
    expect([doc.items[0] === a, copy.items[0] === twin, a.x]).toEqual([true, true, 0]);
  });

  test("an object that has left may be in any condition, and one that stays may not", () => {
    const doc = docOf();
    const tracker = track(doc);
    const [a] = doc.items;
    a.x = () => {};
    doc.data = item("new");
    expect(failure(() => tracker.commit())).toMatchObject({ code: "unsupported-value", path: "items[0].x" });
    doc.items.shift();
    const change = tracker.commit()!;
    expect([change.added, change.removed]).toEqual([[doc.data], [a]]);
    tracker.undo(change);
    expect([names(doc), a.x, doc.data]).toEqual(["abc", 0, null]);
  });

  test("a value that record makes anew each time is a change only when its content is", () => {
    const Tags = registered(
      class Tags {
        set = new Set<string>();
        record(recorder) {
          const list = recorder.exchange([...this.set], "list");
          if (recorder.mode === "read") this.set = new Set(list);
        }
      },
    );
    const tags = new Tags();
    const { writer, send, copy } = pair(tags);
    expect(writer.commit()).toBeUndefined();
    tags.set.add("a");
    const change = writer.commit()!;
    send(change);
    expect([writer.commit(), [...copy.set]]).toEqual([undefined, ["a"]]);
    send(writer.undo(change));
    expect([writer.commit(), tags.set.size]).toEqual([undefined, 0]);
  });

  test("a text object is changed in place, or replaced with a warning if its state is private", () => {
    class Open {
      n = 1;
    }
    registered(Open, { text: { write: ({ n }) => `${n}`, read: (text) => make(Open, { n: Number(text) }) } });
    pair(docOf("", { data: new Open() })).step(({ data }) => data.n++);

    class Closed {
      #n;
      constructor(n) {
        this.#n = n;
      }
      next = () => ++this.#n;
      toString() {
        return `${this.#n}`;
      }
    }
    registered(Closed, { text: { write: String, read: (text) => new Closed(Number(text)) } });
    const { log, codes } = logger();
    const doc = docOf("", { data: [new Closed(1)] });
    const { writer, send, follower } = pair(doc, { log });
    doc.data[0].next();
    const change = writer.commit()!;
    send(change);
    send(writer.undo(change));
    expect([`${doc.data}`, codes()[0], writer.commit(), follower.commit()]).toEqual([
      "1",
      "unsupported-value",
      undefined,
      undefined,
    ]);
  });

  test("members of a table go by name, and a variant changes its case", () => {
    const moves = { min: Math.min, max: Math.max, idle: { speed: 0 } };
    const order = t.variant("kind", { go: { how: t.enum(moves) }, say: { how: t.string } });
    const Box = boxOf(t.tuple(t.array(t.enum(moves)), order));
    const { step, copy } = pair(make(Box, { v: [[moves.min], { kind: "say", how: "max" }] }));
    step(({ v }) => (v[0].push(moves.idle), Object.assign(v[1], { kind: "go", how: moves.max })));
    expect([copy.v[0][1] === moves.idle, copy.v[1].how]).toEqual([true, Math.max]);
  });

  test("a field's type may depend on another field", () => {
    const Slot = registered(
      class Slot {
        isText = false;
        v: any = null;
        record(recorder) {
          recorder.fields(this, "isText");
          recorder.record(ref(this, "v"), "v", this.isText ? t.string : t.nullable(Item));
        }
      },
    );
    const { step } = pair(new Slot());
    step((slot) => Object.assign(slot, { isText: true, v: "a" }));
    step((slot) => Object.assign(slot, { isText: false, v: item("b") }));
  });

  test("new objects are built by the rules of loading", () => {
    const Made = registered(
      class Made {
        readonly part = item("part");
        constructor(readonly by = "constructor") {
          Object.defineProperty(this, "part", { writable: false });
        }
        record(recorder) {
          recorder.fields(this, "part");
        }
      },
    );
    const factories = new Map([[Made, () => new Made("factory")]]);
    const Owner = registered(
      class Owner {
        made: any[] = [];
        plain = null;
        record(recorder) {
          recorder.withFactory(factories).fields(this, "made");
          recorder.fields(this, "plain");
        }
      },
    );
    const { step, copy } = pair(new Owner());
    step((owner) => (owner.made.push(new Made()), (owner.plain = new Made())));
    step((owner) => owner.plain.part.x++);
    expect([copy.made[0].by, copy.plain.by, copy.plain.part.x]).toEqual(["factory", "constructor", 1]);
  });

  test("a field that only create reads cannot be changed in place, and says so", () => {
    class Fixed {
      constructor(public id) {}
      record(recorder) {
        if (recorder.mode === "write") recorder.fields(this, "id");
      }
    }
    registered(Fixed, { create: (recorder) => new Fixed(recorder.exchange(0, "id")) });
    const doc = docOf("", { data: new Fixed(1) });
    const { writer, follower, step } = pair(doc);
    step((doc) => (doc.data = new Fixed(2)));
    doc.data.id = 3;
    const change = writer.commit()!;
    const errors = [failure(() => writer.undo(change)), failure(() => follower.apply(change.write()))];
    expect(errors).toMatchObject(Array(2).fill({ code: "unread-field", path: "data.id" }));
  });

  test("unshared fields may hold one object, as in a checkpoint, but nest no deeper than in a save", () => {
    const Link = boxOf();
    const writer = track<any[]>([]);
    const follower = follow<any>(writer.write(), t.any);
    const ring = make(Link, { v: new Link() });
    writer.value.push(make(Link, { v: [(ring.v.v = ring), ring] }));
    follower.apply(writer.commit()!.write());
    const [first, second] = follower.value[0].v;
    expect([first === second, first.v.v === first]).toEqual([true, true]);
    for (let count = 0; count < 600; count++) writer.value[0] = make(Link, { v: writer.value[0] });
    const change = writer.commit()!;
    expect([failure(() => change.write()).code, failure(() => writer.write()).code]).toEqual([
      "max-depth",
      "max-depth",
    ]);
  });

  test("a resizable buffer, and a subclass of a container", () => {
    class Counts extends Map {}
    const Box = boxOf(undefined, { initial: () => new Counts() });
    const buffer = new (ArrayBuffer as any)(2, { maxByteLength: 9 });
    const { step, copy } = pair([new Box(), buffer]);
    step(([box]) => box.v.set(1, 2));
    step(([box]) => (box.v = new Counts([[3, 4]])));
    step(() => (buffer.resize(5), new Uint8Array(buffer).fill(7)));
    expect([copy[0].v instanceof Counts, [...new Uint8Array(copy[1])]]).toEqual([true, [7, 7, 7, 7, 7]]);
  });

  test("a container goes by the type of the place that has it now", () => {
    const Two = registered(
      class Two {
        numbers: any = [1];
        anything: any = null;
        record(recorder) {
          recorder.shared().record(ref(this, "numbers"), "numbers", t.nullable(t.array(t.int)));
          recorder.shared().fields(this, "anything");
        }
      },
    );
    const two = new Two();
    const { step, writer } = pair(two);
    step(() => (two.anything = two.numbers));
    two.anything.push("a");
    expect(failure(() => writer.commit()).code).toBe("wrong-type");
    two.anything.pop();
    step(() => (two.numbers = null));
    step(() => two.anything.push("a"));
    step(() => ((two.numbers = two.anything), (two.anything = null), two.numbers.pop()));
    step(() => ((two.anything = two.numbers), (two.numbers = null), two.anything.push("b")));
  });

  test("a frozen object may be in many places", () => {
    const none = Object.freeze({ list: Object.freeze([]) });
    const { step } = pair(docOf("", { data: [none] }));
    step(({ data }) => data.push(none, none, { late: true }));
    step(({ data }) => data.push(Object.freeze(data[3])));
  });

  test("unknown fields and raw values reach a follower", () => {
    const [newer, older] = [new Registry(), new Registry()];
    class New {
      raw = { a: [1] };
      later = "kept";
      record = (recorder) => recorder.fields(this, "raw", "later");
    }
    class Old {
      raw = null;
      record = (recorder) => recorder.record(ref(this, "raw"), "raw", t.raw);
    }
    newer.register(New, "Thing");
    older.register(Old, "Thing", { keepUnknown: true });
    const load = () => Recorder.read(Recorder.write(new New(), { registry: newer }), Old, { registry: older });
    const { step, copy } = pair([load()], { registry: older });
    step((list) => list.push(load()));
    const back = Recorder.read(Recorder.write(copy, { registry: older }), t.array(New), { registry: newer });
    expect(back).toMatchObject(Array(2).fill({ raw: { a: [1] }, later: "kept" }));
    expect(Recorder.write(copy, { registry: older }).match(/kept/g)).toHaveLength(2);
  });
});

describe("a change", () => {
  test("lists the instances that it concerns, and afterRead runs for those alone", () => {
    const doc = docOf();
    const { writer, send, copy } = pair(doc);
    const [a, b] = doc.items;
    const reads = ({ items, reads }) => [reads, ...items.map(({ reads }) => reads)];
    b.x++;
    const first = writer.commit()!;
    expect([first.changed, send(first).changed[0] === copy.items[1], reads(copy)]).toEqual([[b], true, [1, 1, 2, 1]]);
    doc.items[0] = item("d");
    const second = writer.commit()!;
    expect({ ...second }).toMatchObject({ added: [doc.items[0]], removed: [a], changed: [doc] });
    send(second);
    expect(reads(copy)).toEqual([2, 1, 2, 1]);
    writer.undo(first);
    expect(reads(doc)).toEqual([0, 0, 1, 0]);
  });

  test("writes the same patch however much later, and so does a follower's", () => {
    const doc = docOf();
    const { writer, send } = pair(doc);
    doc.data = { list: [item("d")], bytes: Uint8Array.of(1), when: new Date(1) };
    const change = writer.commit()!;
    const patch = change.write();
    expect(send(change).write()).toEqual(patch);
    doc.data.list[0].x = doc.data.bytes[0] = doc.data.when.setTime(9);
    writer.commit();
    doc.data = null;
    writer.commit();
    expect(change.write()).toEqual(patch);
  });

  test.each<[string, () => any, (data) => unknown]>([
    ["a field", () => Array.from({ length: 5000 }, () => item("")), (data) => (data[4321].x = Math.PI)],
    ["the first of 5,000 items", () => Array.from({ length: 5000 }, () => item("")), (data) => data.shift()],
    ["a queue's turn", () => Array.from({ length: 5000 }, (_, at) => at), (data) => data.push(data.shift())],
    [
      "an entry that goes last",
      () => new Map(Array.from({ length: 5000 }, (_, at) => [at, 0])),
      (data) => (data.delete(0), data.set(0, 0)),
    ],
    ["both ends of a typed array", () => new Int16Array(100_000), (data) => (data[0] = data[99_999] = 1)],
  ])("of %s is a patch of at most 64 bytes", (_, start, edit) => {
    const tracker = track(start());
    edit(tracker.value);
    expect(tracker.commit()!.write().length).toBeLessThanOrEqual(64);
  });

  test("of any two lists turns one into the other", () => {
    const below = seeded(3);
    const { step } = pair([-1]);
    for (let turn = 0; turn < 150; turn++) {
      step((list) => {
        for (let count = below(4); count--;)
          list.splice(below(list.length + 1), below(3), ...Array.from({ length: below(4) }, () => below(4)));
        list.splice(below(list.length + 1), below(2), turn + 10);
      });
    }
  });

  test("is applied and undone without a look at any other object", () => {
    let calls = 0;
    const Counted = registered(
      class Counted {
        x = 0;
        to = null;
        record(recorder) {
          calls++;
          recorder.shared().fields(this, "x", "to");
        }
      },
    );
    const list = Array.from({ length: 500 }, () => new Counted());
    const { writer, follower } = pair(list);
    Object.assign(list[7], { x: 1, to: list[9] });
    const change = writer.commit()!;
    calls = 0;
    follower.apply(change.write());
    writer.undo(change);
    expect(calls).toBeLessThan(10);
  });
});

describe("undo of an earlier change", () => {
  /** Commits each edit, and then undoes the first. */
  function undoFirst(doc, ...edits) {
    const { writer, send } = pair(doc);
    const changes = edits.map((edit) => {
      edit(doc);
      const change = writer.commit()!;
      send(change);
      return change;
    });
    return () => send(writer.undo(changes[0]));
  }

  test("leaves the later edits of other fields, entries and elements alone", () => {
    const doc = docOf("ab", { data: { map: new Map([["a", 1]]), bytes: new Uint8Array(3) } });
    const { map, bytes } = doc.data;
    undoFirst(
      doc,
      () => ((doc.items[0].x = bytes[0] = bytes[2] = 1), map.set("b", 2).delete("a")),
      () => ((doc.items[0].name = "z"), (bytes[1] = 5), map.set("c", 3)),
    )();
    expect([doc.items[0].x, names(doc), [...bytes], [...map.keys()]]).toEqual([0, "zb", [0, 5, 0], ["a", "c"]]);
  });

  test.each<[string, (items) => unknown, (items) => unknown]>([
    ["abcy", (items) => items.push(item("x")), (items) => items.push(item("y"))],
    ["yabc", (items) => items.splice(1, 1), (items) => items.unshift(item("y"))],
    ["bc", (items) => (items[2] = item("x")), (items) => items.shift()],
    ["abcy", (items) => items.pop(), (items) => items.push(item("y"))],
    ["cba", (items) => items.push(item("x")), (items) => items.reverse()],
  ])("finds its run in a list that has changed since, and gives %s", (expected, mine, theirs) => {
    const doc = docOf();
    undoFirst(
      doc,
      ({ items }) => mine(items),
      ({ items }) => theirs(items),
    )();
    expect(names(doc)).toBe(expected);
  });

  test("brings back an object that a field held, although a later change removed it", () => {
    const [a, b] = [item("a"), item("b")];
    const doc = docOf("", { links: [a, b], chosen: a });
    undoFirst(
      doc,
      () => (doc.chosen = b),
      () => doc.links.shift(),
    )();
    expect([doc.chosen === a, doc.links]).toEqual([true, [b]]);
  });

  let held;
  test.each<[string, string, (doc) => unknown, (doc) => unknown]>([
    [
      "a field was set again",
      "items[1].x",
      ({ items }) => (items[0].x = items[1].x = 1),
      ({ items }) => (items[1].x = 2),
    ],
    ["its object was removed", "", ({ items }) => items[0].x++, ({ items }) => items.shift()],
    ["its item was removed", "items[3]", ({ items }) => items.push(item("x")), ({ items }) => items.pop()],
    ["its new object was edited", "items[3].x", ({ items }) => items.push(item("x")), ({ items }) => items[3].x++],
    ["a removed key was added", "data.a", ({ data }) => delete data.a, ({ data }) => (data.a = 1)],
    [
      "a removed number is back",
      "data.list[1]",
      ({ data }) => data.list.splice(1, 1),
      ({ data }) => data.list.splice(1, 0, 2),
    ],
    ["a removed object is elsewhere", "spare[0]", ({ items }) => (held = items.pop()), ({ spare }) => spare.push(held)],
    ["an element was set again", "data.bytes", ({ data }) => data.bytes.fill(1), ({ data }) => (data.bytes[1] = 2)],
  ])("is a conflict, and changes nothing, if %s", (_, path, mine, theirs) => {
    const doc = docOf("abc", { data: { a: 1, list: [1, 2, 3], bytes: new Uint8Array(2) } });
    const undo = undoFirst(doc, mine, theirs);
    const same = watch(doc);
    expect(failure(undo)).toMatchObject({ code: "conflict", path });
    same();
  });

  test("works once", () => {
    const tracker = track([1, 2, 3]);
    tracker.value.shift();
    const change = tracker.commit()!;
    tracker.undo(change);
    expect([failure(() => tracker.undo(change)).code, tracker.value]).toEqual(["conflict", [1, 2, 3]]);
  });

  test("leaves uncommitted edits for the next commit, and never overwrites one", () => {
    const doc = docOf();
    const { writer, follower, send, copy } = pair(doc);
    doc.data = 1;
    const change = writer.commit()!;
    send(change);
    const spare = (doc.spare = []);
    doc.data = 2;
    expect(failure(() => writer.undo(change))).toMatchObject({ code: "conflict", path: "data" });
    doc.data = 1;
    doc.chosen = "pending";
    const undone = writer.undo(change);
    expect([doc.data, doc.chosen, doc.spare === spare]).toEqual([null, "pending", true]);
    expect(follow(writer.write(), Doc).value.chosen).toBe(null);
    follower.apply(undone.write());
    send(writer.commit());
    expect(copy.chosen).toBe("pending");
  });
});

describe("all or nothing", () => {
  test("wherever the program's code throws, undo and apply leave the state, and work when tried again", () => {
    let fuse = Infinity;
    const burn = () => {
      if (fuse-- === 0) throw new Error("Bang.");
    };
    const Fused = registered(
      class Fused {
        stored = 0;
        parts = new Map();
        constructor() {
          burn();
        }
        get n() {
          return this.stored;
        }
        set n(value) {
          burn();
          this.stored = value;
        }
        record(recorder) {
          burn();
          recorder.fields(this, "n", "parts");
        }
        afterRead = burn;
      },
    );
    for (const side of ["follower", "writer"] as const) {
      let failures = 0;
      for (let at = 0, isBurnt = true; isBurnt; at++) {
        const root = make(Fused, { parts: new Map(["a", "b"].map((key) => [key, new Fused()])) });
        const trackers = pair(root);
        const tracker = trackers[side];
        root.n = root.parts.get("b").n = 1;
        root.parts.set("c", new Fused()).delete("a");
        const change = trackers.writer.commit()!;
        const attempt = () => (side === "writer" ? tracker.undo(change) : tracker.apply(change.write()));
        const same = watch(tracker.value);
        let error;
        fuse = at;
        try {
          attempt();
        } catch (thrown) {
          error = thrown;
        }
        [isBurnt, fuse] = [fuse < 0, Infinity];
        if (error) {
          failures++;
          same();
          expect([error.cause?.message, tracker.commit()]).toEqual(["Bang.", undefined]);
          attempt();
        }
        expect([...tracker.value.parts.keys()].join("")).toBe(side === "writer" ? "ab" : "bc");
      }
      expect(failures).toBeGreaterThan(5);
    }
  });

  test("a tracker that is called from inside its own call says so", () => {
    const doc = docOf();
    const tracker = track(doc);
    doc.data = 1;
    const change = tracker.commit()!;
    doc.afterRead = () => tracker.commit();
    expect([failure(() => tracker.undo(change)).code, doc.data]).toEqual(["misuse", 1]);
  });
});

describe("options", () => {
  test("local undo needs no registration, and a patch does", () => {
    class Local {
      x = 0;
      record(recorder) {
        recorder.fields(this, "x");
      }
    }
    const tracker = track([new Local()]);
    tracker.value.push(new Local());
    tracker.value[0].x++;
    const change = tracker.commit()!;
    expect(failure(() => change.write())).toMatchObject({ code: "unregistered-class", path: "[1]" });
    registered(Local);
    expect([change.write().length > 0, tracker.commit()]).toEqual([true, undefined]);
    tracker.undo(change);
    expect(tracker.value).toEqual([new Local()]);
  });

  test("an external object is held as it is, and cannot be written", () => {
    const [a, b] = [new WeakMap(), () => {}];
    const tracker = track<any>({ v: a }, { external: (value) => value === a || value === b });
    tracker.value.v = b;
    const change = tracker.commit()!;
    expect(failure(() => change.write())).toMatchObject({ code: "unsupported-value", path: "v" });
    tracker.undo(change);
    expect(tracker.value.v).toBe(a);
  });

  test("the root's type and the limits hold at each commit", () => {
    const tracker = track<any[]>([1], { type: t.array(t.int), limits: { maxItems: 4 } });
    tracker.value.push(0.5);
    expect(failure(() => tracker.commit())).toMatchObject({ code: "wrong-type", path: "[1]" });
    tracker.value.splice(1, 1, 2, 3, 4);
    expect(failure(() => tracker.commit()).code).toBe("max-items");
    tracker.value.pop();
    tracker.undo(tracker.commit()!);
    expect(tracker.value).toEqual([1]);
  });

  test("misuse is named", () => {
    const tracker = track([]);
    const calls = [
      () => track(5 as any),
      () => track([], { onError: "continue" } as any),
      () => tracker.undo(undefined as any),
      () => tracker.apply("text" as any),
    ];
    expect(calls.map((call) => failure(call).code)).toEqual(Array(4).fill("misuse"));
    const other = track([1]);
    other.value.pop();
    expect(failure(() => tracker.undo(other.commit()!)).code).toBe("conflict");
  });
});
