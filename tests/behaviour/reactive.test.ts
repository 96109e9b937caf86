import { autorun, configure, isObservable, makeAutoObservable, runInAction } from "mobx";
import { Recorder, ref, t } from "recordable";
import { effect, reactive, toRaw } from "vue";
import { buildWorld } from "../../examples/game/world";
import { assertSameGraph, registered } from "../support/helpers";
import { routes } from "../support/routes";

configure({ enforceActions: "never" });

class Todo {
  title = "";
  constructor() {
    makeAutoObservable(this);
  }
  record(recorder) {
    recorder.record(ref(this, "title"));
  }
}

class Store {
  todos: Todo[] = [];
  selected: Todo | null = null;
  tags = new Set<string>();
  byDay = new Map<string, number[]>();
  filter = { done: false, words: ["a"] };
  constructor() {
    makeAutoObservable(this);
  }
  get count() {
    return this.todos.length;
  }
  record(recorder) {
    recorder.shared().record(ref(this, "todos"), "todos", t.array(Todo));
    recorder.shared().record(ref(this, "selected"));
    recorder.record(ref(this, "tags"));
    recorder.record(ref(this, "byDay"), "byDay", t.map(t.string, t.array(t.int)));
    recorder.record(ref(this, "filter"));
  }
}
registered(Todo);
registered(Store);

describe.each(routes)("observed state through $name", ({ rt }) => {
  test("Vue, with toRaw, private fields included", () => {
    const world = reactive(buildWorld(4));
    let runs = 0;
    effect(() => [runs++, world.turn, world.entities[0].hp]);
    // Vue stores a proxy that is put into an object from outside it.
    toRaw(world).entities[0].target = world.entities[1] as any;
    assertSameGraph(rt(world, { unwrap: toRaw }), buildWorld(4));
    expect(runs).toBe(1);
  });

  test("Vue, through its proxies", () => {
    const plain = () => ({
      list: [{ a: 1 }],
      map: new Map([["k", new Set([1])]]),
      date: new Date(1),
      bytes: Uint8Array.of(1),
    });
    assertSameGraph(rt(reactive(plain())), plain());
  });

  test("MobX", () => {
    const store = new Store();
    store.todos.push(new Todo(), new Todo());
    store.selected = store.todos[1];
    store.selected.title = "007";
    store.tags.add("home");
    store.byDay.set("mon", [1, 2]);
    store.filter.words.push("b");

    const copy = rt(store);
    expect(Recorder.diff(store, copy)).toEqual([]);
    expect(copy.selected).toBe(copy.todos[1]);
    expect([copy.selected.title, [...copy.tags], [...copy.byDay.get("mon")], [...copy.filter.words]]).toEqual([
      "007",
      ["home"],
      [1, 2],
      ["a", "b"],
    ]);
    expect([copy.todos, copy.tags, copy.byDay, copy.filter].every((part) => isObservable(part))).toBe(true);

    const counts: number[] = [];
    const stop = autorun(() => counts.push(copy.count));
    runInAction(() => copy.todos.pop());
    stop();
    expect([counts, store.count]).toEqual([[2, 1], 2]);
  });
});
