import v8 from "node:v8";
import vm from "node:vm";
import { t } from "recordable";
import { type Change, follow, track } from "recordable/changes";
import { make, registered } from "../support/helpers";

v8.setFlagsFromString("--expose-gc");
const collect = vm.runInNewContext("gc");

const Node = registered(
  class Node {
    n = 0;
    to: any = null;
    record(recorder) {
      recorder.shared().fields(this, "n", "to");
    }
  },
);

/** Which of some objects are still alive. */
async function alive(refs: WeakRef<object>[]): Promise<boolean[]> {
  for (let round = 0; round < 2; round++) {
    await new Promise((resolve) => setTimeout(resolve));
    collect();
  }
  return refs.map((each) => each.deref() !== undefined);
}

function start() {
  const cycle = make(Node, { to: new Node() });
  cycle.to.to = cycle;
  const writer = track<any[]>([new Node(), cycle]);
  const follower = follow<any>(writer.write(), t.any);
  const refs = [writer, follower].map(({ value }) => new WeakRef(value[1].to));
  const both = (change = writer.commit()!): Change[] => [change, follower.apply(change.write())];
  return { writer, follower, refs, both };
}

test("a removed cycle lives as long as the change that removed it, whatever later changes are held", async () => {
  const { writer, refs, both } = start();
  writer.value.length = 1;
  const removal = both();
  writer.value[0].n++;
  writer.value.push(new Node());
  const later = both();
  expect(await alive(refs)).toEqual([true, true]);
  removal.length = 0;
  expect(await alive(refs)).toEqual([false, false]);
  expect(later[0].added).toHaveLength(1);
});

test("an earlier change does not keep what later ones have added and removed", async () => {
  const { writer, follower, both } = start();
  writer.value[0].n++;
  const earlier = both();
  writer.value[0].to = new Node();
  both();
  const refs = [writer, follower].map(({ value }) => new WeakRef(value[0].to));
  writer.value[0].to = null;
  both();
  expect(await alive(refs)).toEqual([false, false]);
  expect(writer.undo(earlier[0]).changed).toHaveLength(1);
});

test("what an undo has removed is let go", async () => {
  const { writer, follower, both } = start();
  writer.value.push(new Node());
  const added = both();
  const refs = [writer, follower].map(({ value }) => new WeakRef(value[2]));
  both(writer.undo(added[0]));
  added.length = 0;
  expect(await alive(refs)).toEqual([false, false]);
});

test("an object that the program keeps after it has left does not keep its former parts", async () => {
  const { writer, refs } = start();
  const kept = writer.value.pop();
  writer.commit();
  kept.to = null;
  expect([await alive(refs.slice(0, 1)), kept.n]).toEqual([[false], 0]);
});

test("a tracker that is dropped lets its state go", async () => {
  const { refs } = ((started) => {
    started.writer.value[0].n++;
    started.both(started.writer.undo(started.both()[0]));
    return { refs: started.refs };
  })(start());
  expect(await alive(refs)).toEqual([false, false]);
});

test("100 steps of one edit each, on 5,000 objects, take under 1 MB", () => {
  const tracker = track(Array.from({ length: 5000 }, () => new Node()));
  const { value } = tracker;
  const step = (index: number) => {
    if (index % 3 === 0) value[index].n++;
    else if (index % 3 === 1) value.splice(index, 1);
    else value.push(new Node());
    return tracker.commit();
  };
  const used = () => (collect(), collect(), process.memoryUsage().heapUsed);
  const changes = Array.from({ length: 100 }, (_, index) => step(index));
  const held = used();
  changes.length = 0;
  expect(held - used()).toBeLessThan(1e6);
});
