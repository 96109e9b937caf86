// The files in `patch-1` are never written again. Every later release must follow them.
import fs from "node:fs";
import path from "node:path";
import { follow, track } from "recordable/changes";
import { assertSameGraph } from "../support/same-graph";
import { Drawing, edits, registry, start, TOOLS } from "./patch-model";

const stored = (name) => fs.readFileSync(path.join(__dirname, "patch-1", name));
const sight = { isValue: (object) => Object.values(TOOLS).includes(object) };

test("a stored state and its patches give each state in turn, and a history that can be undone", () => {
  const tracker = follow(stored("state.bin"), Drawing, { registry });
  const expected = start();
  assertSameGraph(tracker.value, expected, sight);
  const changes = edits().map((edit, index) => {
    edit(expected);
    const change = tracker.apply(stored(`${index + 1}.patch`));
    assertSameGraph(tracker.value, expected, sight);
    return change;
  });
  assertSameGraph(follow(stored("last-state.bin"), Drawing, { registry }).value, expected, sight);
  for (const change of changes.reverse()) tracker.undo(change);
  assertSameGraph(tracker.value, start(), sight);
});

test("the same edits still give patches of the same length", () => {
  const tracker = track(start(), { registry });
  const lengths = edits().map((edit) => (edit(tracker.value), tracker.commit()!.write().length));
  expect(lengths).toEqual(lengths.map((_, index) => stored(`${index + 1}.patch`).length));
});
