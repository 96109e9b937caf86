import { reactive, ref as cell, watchSyncEffect } from "vue";
import { Recorder } from "recordable";
import { follow, track } from "recordable/changes";
import { make, registered } from "../support/helpers";
import { libraries, unwrapVue } from "../support/stores";

describe.each(libraries)("with $library", ({ Store, Part, options, live, watch, flush }) => {
  function start() {
    const store = live(new Store());
    store.scores.set("a", 1).set("z", 26);
    store.list.push(new Part(), new Part());
    const writer = track<any>(store, options);
    const into = live(new Store());
    const follower = follow<any>(writer.write(), Store, { ...options, into });
    expect(follower.value).toBe(into);
    return { store, writer, follower };
  }

  /** Gives the names of the observers that have run since the last time. */
  function observe(store) {
    const looks = {
      count: () => store.count,
      words: () => [...store.data.words],
      hp: () => store.part.hp,
      a: () => store.scores.get("a"),
      z: () => store.scores.get("z"),
      list: () => store.list.map(({ hp }) => hp),
    };
    const ran = new Set<string>();
    for (const [name, look] of Object.entries(looks)) watch(() => void (look(), ran.add(name)));
    const taken = () => (flush(), [...ran].sort().filter((name) => ran.delete(name)));
    taken();
    return taken;
  }

  test.each<[string, (store) => unknown]>([
    ["count", (store) => store.count++],
    ["words", (store) => store.data.words.push("b")],
    ["hp", (store) => store.part.hp++],
    ["a", (store) => store.scores.set("a", 2)],
    ["list", (store) => store.list[1].hp++],
    ["list", (store) => store.list.shift()],
  ])("apply and undo tell only the observer of %s", (name, edit) => {
    const { store, writer, follower } = start();
    edit(store);
    const change = writer.commit()!;
    const [ours, theirs] = [observe(store), observe(follower.value)];
    follower.apply(change.write());
    writer.undo(change);
    expect([ours(), theirs()]).toEqual([[name], [name]]);
  });

  test("removing an entry does not tell the observers of later ones", () => {
    const { store, writer, follower } = start();
    store.scores.delete("a");
    const ran = observe(follower.value);
    follower.apply(writer.commit()!.write());
    expect(ran()).toEqual(["a"]);
  });

  test("patches reach the containers that the store has copied or wrapped", () => {
    const { store, writer, follower } = start();
    const sum = (value) => Recorder.checksum(value, options);
    const before = sum(store);
    const ran = observe(follower.value);
    const changes = [
      () => (store.data = { words: ["x"], deep: { list: [] } }),
      () => store.data.words.push("y"),
      () => store.data.deep.list.push({ n: 1 }),
      () => store.data.deep.list[0].n++,
      () => (store.list = store.list.filter((_, index) => index > 0)),
      () => store.list[0].hp++,
    ].map((edit) => {
      edit();
      const change = writer.commit()!;
      follower.apply(change.write());
      expect([sum(follower.value), follower.commit()]).toEqual([sum(store), undefined]);
      return { change, ran: ran() };
    });
    expect([changes[1].ran, changes[5].ran]).toEqual([["words"], ["list"]]);
    for (const { change } of changes.reverse()) follower.apply(writer.undo(change).write());
    expect([sum(store), sum(follower.value), writer.commit()]).toEqual([before, before, undefined]);
  });
});

test("Vue's refs keep their identity, in the writer and in a follower", () => {
  const Model = registered(
    class Model {
      count = cell(0);
      list = cell<number[]>([]);
      record(recorder) {
        recorder.fields(this, "count", "list");
      }
    },
  );
  const options = { unwrap: unwrapVue };
  const model = make(Model);
  const writer = track(model, options);
  const follower = follow(writer.write(), Model, options);
  const seen: string[][] = [[], []];
  [model, follower.value].forEach(({ count, list }, side) =>
    watchSyncEffect(() => seen[side].push(`${count.value}:${list.value}`)),
  );
  for (const edit of [() => model.count.value++, () => model.list.value.push(5)]) {
    edit();
    const change = writer.commit()!;
    follower.apply(change.write());
    follower.apply(writer.undo(change).write());
  }
  expect(seen).toEqual(Array(2).fill(["0:", "1:", "0:", "0:5", "0:"]));
  expect(() => track(cell(reactive([])), options)).toThrow("Track the object that holds it");
});
