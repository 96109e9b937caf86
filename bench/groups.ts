// The rows of the table, in groups. Each group runs in a process of its own, so that none depends on which ran before.
import { Recorder } from "recordable";
import * as changes from "./changes";
import { inChromium } from "./chromium";
import { compare, type Task } from "./measure";
import { COPIERS, peerSaving, SAVERS, saxesPass } from "./peers";
import { peakMemory, slowestRefusal } from "./processes";
import { REAL } from "./real";
import { faster, type Row, size, slower, time } from "./report";
import {
  checkpointing,
  cloning,
  cloningNatively,
  cloningWithSeeds,
  inFormat,
  restoring,
  rewinding,
  saving,
  snapshotting,
  summing,
  type Way,
} from "./tasks";
import { buildDocument, buildTerrain } from "./workloads/others";
import { buildTown } from "./workloads/town";
import { buildTree, buildWorld } from "./workloads/world";
import { Vec } from "./workloads/world-ref";

const WAYS = ["write", "read"] as const;
const ALL_WAYS = [...WAYS, "write and read"] as const;
const FORMATS = { Binary: "binary", JSON: "json", XML: "xml" } as const;
const count = (entities: number): string => entities.toLocaleString("en-US");

function againstClone(
  work: string,
  value: unknown,
  floor: number | undefined,
  ours = cloning(value),
  rounds?: number,
): Row {
  return faster(work, "structuredClone", compare(ours, cloningNatively(value), rounds), floor);
}

/** Against whichever peer is fastest at this work. */
function binary(value: unknown, suffix = ""): Row[] {
  const row = (way: Way, floor: number): Row =>
    (["v8", "msgpackr", "cbor-x"] as const)
      .map((peer) =>
        faster(
          `Binary ${way}${suffix}`,
          peer,
          compare(saving(inFormat("binary"), way, value), peerSaving(peer, way, value)),
          floor,
        ),
      )
      .reduce((worst, next) => (next.ratio < worst.ratio ? next : worst));
  return [row("write", 1), row("read", 1), row("write and read", 1.4)];
}

function json(value: unknown, suffix = ""): Row[] {
  return ALL_WAYS.map((way) =>
    faster(
      `JSON ${way}${suffix}`,
      "devalue",
      compare(saving(inFormat("json"), way, value), peerSaving("devalue", way, value)),
      2.5,
    ),
  );
}

function xml(value: unknown, suffix = ""): Row {
  const result = compare(saving(inFormat("xml"), "read", value), saxesPass(Recorder.write(value)));
  return slower(`XML read${suffix}`, "a bare saxes pass", result, 2);
}

const OPERATIONS: [name: string, make: (value: unknown) => Task][] = [
  ["Clone", cloning],
  ["Snapshot", snapshotting],
  ["Restore", restoring],
  ["Checksum", summing],
  ["Checkpoint", checkpointing],
  ...Object.entries(FORMATS).flatMap(([name, format]) =>
    WAYS.map((way): (typeof OPERATIONS)[number] => [`${name} ${way}`, (value) => saving(inFormat(format), way, value)]),
  ),
];

function growth(entities: number, rounds: number): Row[] {
  const [small, large] = [buildWorld(entities), buildWorld(10 * entities)];
  return OPERATIONS.map(([name, make]) =>
    slower(
      `${name} of ${count(10 * entities)} entities`,
      `${count(entities)} entities`,
      compare(make(large), make(small), rounds),
      15,
    ),
  );
}

/** Every peer by itself, with no target. The chart shows these. */
function peers(): Row[] {
  const world = buildWorld(1000);
  const rows = [againstClone("Clone", world, undefined)];
  for (const peer of ["fast-copy", "lodash"] as const)
    rows.push(faster("Clone", peer, compare(cloning(world), COPIERS[peer](world))));
  for (const way of WAYS) {
    for (const peer of ["v8", "msgpackr", "cbor-x"] as const)
      rows.push(
        faster(`Binary ${way}`, peer, compare(saving(inFormat("binary"), way, world), peerSaving(peer, way, world))),
      );
  }
  const tree = buildTree(1000);
  const ours = saving(inFormat("xml"), "write", tree);
  rows.push(
    faster("XML write of the tree", "fast-xml-parser", compare(ours, peerSaving("fast-xml-parser", "write", tree))),
  );
  return rows;
}

function sizes(): Row[] {
  const world = buildWorld(1000);
  const ours = inFormat("binary").write(world).length;
  return (["v8", "msgpackr", "cbor-x"] as const).map((name) => {
    const peer = SAVERS[name].write(world).length;
    return slower("Binary size", name, { ours, peer, ratio: peer / ours }, undefined, size);
  });
}

function memory(): Row[] {
  const probes = WAYS.map((way) => peakMemory(way, 100_000));
  // Just after a read, what is alive includes the storage that the library keeps for the next call.
  const [{ state }] = probes;
  return WAYS.map((way, index) => {
    const { peak } = probes[index];
    const result = { ours: peak, peer: state, ratio: state / peak };
    return slower(
      `Peak memory of a binary ${way} of 100,000 entities`,
      "the state",
      result,
      way === "write" ? 3 : undefined,
      size,
    );
  });
}

export const GROUPS: Record<string, () => Row[] | Promise<Row[]>> = {
  ...REAL,
  "clone-ref": () => [againstClone("Clone with `ref`", buildWorld(1000), 7)],
  "clone-fields": () => [againstClone("Clone with `fields`", buildWorld(1000, "fields"), 7)],
  "clone-exchange": () => [againstClone("Clone with `exchange`", buildWorld(1000, "exchange"), 7)],
  "clone-rest": () => [againstClone("Clone with `rest`", buildWorld(1000, "rest"), undefined)],
  "clone-tree"() {
    const tree = buildTree(1000);
    return (["rfdc", "klona"] as const).map((peer) =>
      faster("Clone of the tree", peer, compare(cloning(tree), COPIERS[peer](tree)), 1.5),
    );
  },
  "clone-private"() {
    const world = buildWorld(1000, "private");
    return [againstClone("Clone with a `#private` field", world, 5, cloningWithSeeds(world))];
  },
  "clone-version": () => [againstClone("Clone with a version branch", buildWorld(1000, "version"), 5)],
  "clone-10k": () => [againstClone("Clone of 10,000 entities", buildWorld(10_000), 4)],
  "clone-100k": () => [againstClone("Clone of 100,000 entities", buildWorld(100_000), 3, undefined, 7)],
  "clone-document": () => [
    againstClone("Clone of the app document", buildDocument(), 3),
    againstClone("Clone of the app document as plain objects", structuredClone(buildDocument()), 3),
  ],
  "clone-tiny": () => [againstClone("Clone of one tiny object", Object.assign(new Vec(), { x: 3, y: 4 }), 1)],
  "clone-chromium": async () => [
    faster("Clone in Chromium with `recordable/jit`", "structuredClone", await inChromium(), 6),
  ],
  "clone-nojit"() {
    const world = buildWorld(1000);
    return [againstClone("Clone with `jit: false`", world, undefined, cloning(world, { jit: false }))];
  },
  "clone-conditional": () => [
    againstClone("Clone with a condition in each `record`", buildWorld(1000, "conditional"), undefined),
  ],
  restore() {
    const world = buildWorld(1000);
    return [
      againstClone("`restore`", world, 10, restoring(world)),
      againstClone("`snapshot`", world, undefined, snapshotting(world)),
    ];
  },
  rewind: () => [againstClone("`rewind`", buildWorld(1000), 10, rewinding(buildWorld(1000), buildWorld(1000)))],
  binary: () => binary(buildWorld(1000)),
  arrays() {
    const terrain = buildTerrain();
    return ALL_WAYS.map((way) => {
      const result = compare(saving(inFormat("binary"), way, terrain), peerSaving("v8", way, terrain));
      return slower(`Binary ${way} of 8 MB of typed arrays`, "v8", result, 3);
    });
  },
  json: () => json(buildWorld(1000)),
  xml: () => [xml(buildWorld(1000))],
  "town-clone"() {
    const town = buildTown();
    return [
      againstClone("Clone of the town", town, 8),
      againstClone("`restore` of the town", town, 10, restoring(town)),
    ];
  },
  "town-binary": () => binary(buildTown(), " of the town"),
  "town-json": () => json(buildTown(), " of the town"),
  "town-xml": () => [xml(buildTown(), " of the town")],
  "growth-10k": () => growth(1000, 11),
  "growth-100k": () => growth(10_000, 5),
  "changes-commit": changes.commits,
  "changes-field": changes.oneField,
  "changes-sizes": changes.sizes,
  memory,
  refusals() {
    const { name, milliseconds } = slowestRefusal();
    const result = { ours: milliseconds, peer: 1000, ratio: 1000 / milliseconds };
    return [slower(`The slowest refusal of hostile input (${name})`, "a second", result, 1, time)];
  },
  peers,
  sizes,
};
