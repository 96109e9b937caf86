import fc from "fast-check";
import { Recorder, t } from "recordable";
import { SaveDiffer } from "../../src/tools/cli/save-differ";
import { decode } from "../../src/formats/codec";
import { Reporter } from "../../src/core/report/reporter";
import { graph, RUNS, Thing, tree } from "../support/graphs";
import { assertSameGraph, failure, logger, make } from "../support/helpers";
import { formats, routes } from "../support/routes";
import { isSameGraph } from "../support/same-graph";

describe.each(formats)("the laws in $name", ({ write }) => {
  test("1: what write accepts, read restores exactly", () => {
    fc.assert(
      fc.property(graph, (thing) => assertSameGraph(Recorder.read(write(thing), Thing), thing)),
      RUNS,
    );
  });

  test("2: clone equals read of write", () => {
    fc.assert(
      fc.property(graph, (thing) =>
        assertSameGraph(Recorder.clone(thing), Recorder.read(write(thing, { type: Thing }), Thing)),
      ),
      RUNS,
    );
  });

  test("a save equals the binary one for the command line's diff", () => {
    const documentOf = (save) => decode(save, new Reporter({}));
    const differences = (a, b) => new SaveDiffer(documentOf(a), documentOf(b)).run();
    fc.assert(
      fc.property(
        graph,
        (thing) => void expect(differences(write(thing), Recorder.write(thing, { format: "binary" }))).toEqual([]),
      ),
      RUNS,
    );
  });
});

test.each(routes)("3: nothing is lost silently through $name", ({ rt }) => {
  const poison = fc.constantFrom<unknown>(Symbol(), () => {}, new WeakMap(), Promise.resolve());
  const property = fc.property(graph, tree, poison, (thing, sibling, bad) => {
    const holder = make(Thing, { next: thing, loose: [sibling, { bad }] });
    const error = failure(() => rt(holder));
    expect(error).toMatchObject({ code: "unsupported-value", path: "loose[1].bad" });
    expect(error.message).toMatch(/leave the field out/i);
    const { log, logs } = logger();
    const rest = rt(holder, { onError: "continue", log });
    expect(logs.map(({ message }) => message)).toEqual([error.message]);
    assertSameGraph(rest, Object.assign(holder, { loose: [sibling, {}] }));
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 4 });
});

test("simple XML restores any tree", () => {
  fc.assert(
    fc.property(tree, (value) =>
      assertSameGraph(Recorder.readSimple(Recorder.writeSimple(value, "root"), "root", t.any), value),
    ),
    RUNS,
  );
});

test("checksum and diff agree with the judge on whether two graphs are equal", () => {
  const property = fc.property(graph, graph, (a, b) => {
    for (const other of [b, Recorder.clone(a)]) {
      const same = isSameGraph(a, other);
      expect([Recorder.checksum(a) === Recorder.checksum(other), Recorder.diff(a, other).length === 0]).toEqual([
        same,
        same,
      ]);
    }
    Recorder.verify(a);
  });
  fc.assert(property, RUNS);
});
