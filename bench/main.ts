// npm run bench                 every section
// npm run bench -- world size   only these
// npm run bench -- --write      every section, written into docs/performance.md with its chart
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import v8 from "node:v8";
import { Recorder } from "recordable";
import { measure, median } from "./measure";
import { bundleSize, peakMemory, refusals, startUp } from "./processes";
import { type Bar, chart, size, table, time, times } from "./report";
import { cbor, nativeTasks, ownTasks, packr, peerTasks } from "./tasks";
import { buildChain, buildDocument, buildTerrain } from "./workloads";
import { buildWorld, FAMILIES, withoutLinks } from "./world";

const DOCS = path.join(__dirname, "../docs");
const OPERATIONS = [
  "clone",
  "snapshot",
  "restore",
  "checksum",
  "binary write",
  "binary read",
  "JSON write",
  "JSON read",
  "XML write",
  "XML read",
] as const;

const targets: string[][] = [];
let picture = "";

function atLeast(what: string, ratio: number, floor: number): void {
  targets.push([what, `at least ${floor}×`, times(ratio), ratio >= floor ? "met" : "**missed**"]);
}

function atMost(what: string, value: number, ceiling: number, show = times): void {
  targets.push([
    what,
    `at most ${show(ceiling).replace(/\.0+(?!\d)/, "")}`,
    show(value),
    value <= ceiling ? "met" : "**missed**",
  ]);
}

function prefixed<T extends object>(tasks: T): { [K in keyof T & string as `ref ${K}`]: T[K] } {
  return Object.fromEntries(Object.entries(tasks).map(([name, task]) => [`ref ${name}`, task])) as never;
}

function timeWorld() {
  const state = buildWorld(1000);
  const tasks = {
    ...ownTasks(state),
    ...prefixed(ownTasks(buildWorld(1000, "ref"))),
    ...nativeTasks(state),
    ...peerTasks(state, withoutLinks(1000)),
  };
  return measure(tasks, 28, 7);
}

function world(): string {
  // Where the collector happens to put a state's objects changes the time to walk them, so it is built three times.
  const builds = [timeWorld(), timeWorld(), timeWorld()];
  const ms = { ...builds[0] };
  for (const name of Object.keys(ms) as (keyof typeof ms)[]) ms[name] = median(builds.map((build) => build[name]));
  const state = buildWorld(1000);
  const bytes = { binary: Recorder.write(state, { format: "binary" }).length, msgpackr: packr.pack(state).length };

  atLeast("Clone with `exchange`, against `structuredClone`", ms.structuredClone / ms.clone, 5);
  for (const peer of ["rfdc", "klona"] as const)
    atLeast(`Clone with \`exchange\`, against \`${peer}\`, on the tree`, ms[peer] / ms["clone of the tree"], 1);
  for (const peer of ["fast-copy", "lodash"] as const)
    atLeast(`Clone with \`exchange\`, against \`${peer}\``, ms[peer] / ms.clone, 1);
  atLeast("Clone with `ref`, against `structuredClone`", ms.structuredClone / ms["ref clone"], 3.5);
  for (const [format, peer, floor] of [
    ["binary", "v8", 1.3],
    ["binary", "msgpackr", 1],
    ["binary", "cbor-x", 1],
    ["JSON", "devalue", 1.5],
  ] as const) {
    for (const way of ["write", "read"] as const)
      atLeast(
        `${format.replace("b", "B")} ${way}, against \`${peer}\``,
        ms[`${peer} ${way}`] / ms[`${format} ${way}`],
        floor,
      );
  }
  atMost("Binary size, over `msgpackr`'s", bytes.binary / bytes.msgpackr, 1);
  atLeast("XML write, against `fast-xml-parser`", ms["fast-xml-parser write"] / ms["XML write"], 2);
  atMost("XML read, over a bare `saxes` pass", ms["XML read"] / ms["saxes pass"], 2);
  atMost("Checksum, over a binary write", ms.checksum / ms["binary write"], 1);

  const copiers: [string, keyof typeof ms, string][] = [
    ["by hand (the limit)", "by hand", "serves these classes alone"],
    ["recordable, exchange", "clone", "nothing"],
    ["recordable, ref", "ref clone", "nothing"],
    ["recordable, exchange (tree)", "clone of the tree", "nothing"],
    ["rfdc (tree)", "rfdc", "classes, private fields, sharing"],
    ["klona (tree)", "klona", "private fields, sharing; a cycle overflows the stack"],
    ["structuredClone", "structuredClone", "classes, private fields"],
    ["fast-copy", "fast-copy", "private fields"],
    ["lodash", "lodash", "private fields"],
  ];
  const savers = [
    ["recordable, binary", "binary", bytes.binary, "nothing"],
    ["v8", "v8", v8.serialize(state).length, "classes, private fields"],
    ["msgpackr", "msgpackr", bytes.msgpackr, "classes, private fields"],
    ["cbor-x", "cbor-x", cbor.encode(state).length, "classes, private fields"],
    ["recordable, JSON", "JSON", Recorder.write(state, { format: "json" }).length, "nothing"],
    ["devalue (plain objects)", "devalue", 0, "refuses classes that have no reducer"],
    ["recordable, XML", "XML", Recorder.write(state).length, "nothing"],
  ] as const;
  const bar = (label: string, milliseconds: number): Bar => ({
    label,
    milliseconds,
    ours: label.startsWith("recordable"),
  });
  picture = chart("The game world with 1,000 entities (shorter is faster)", {
    Clone: copiers.map(([label, name]) => bar(label, ms[name])),
    Write: savers.map(([label, name]) => bar(label, ms[`${name} write`])),
    Read: savers.map(([label, name]) => bar(label, ms[`${name} read`])),
  });

  const roundTrip = (format: "binary" | "JSON" | "XML"): string =>
    times((ms[`${format} write`] + ms[`${format} read`]) / ms.clone);
  return [
    "### The world of 1,000 entities",
    table(
      ["Clone", "Time", "Speed against `structuredClone`", "What it loses"],
      copiers.map(([label, name, loses]) => [label, time(ms[name]), times(ms.structuredClone / ms[name]), loses]),
    ),
    `In the three builds of the world, clone with \`exchange\` was ${builds.map((build) => times(build.structuredClone / build.clone)).join(", ")} as fast as \`structuredClone\`.`,
    `Clone is ${roundTrip("binary")} as fast as write plus read in binary, ${roundTrip("JSON")} in JSON and ${roundTrip("XML")} in XML.`,
    table(
      ["Save", "Write", "Read", "Both", "Size", "What it loses"],
      [
        ...savers.map(([label, name, length, loses]) => [
          label,
          time(ms[`${name} write`]),
          time(ms[`${name} read`]),
          time(ms[`${name} write`] + ms[`${name} read`]),
          length ? size(length) : "",
          loses,
        ]),
        ["fast-xml-parser (tree)", time(ms["fast-xml-parser write"]), "", "", "", "classes, sharing, kinds"],
        ["a bare saxes pass", "", time(ms["saxes pass"]), "", "", "builds nothing"],
      ],
    ),
    table(
      ["Form", ...OPERATIONS],
      [
        ["`exchange`", ...OPERATIONS.map((name) => time(ms[name]))],
        ["`ref`", ...OPERATIONS.map((name) => time(ms[`ref ${name}`]))],
      ],
    ),
  ].join("\n\n");
}

function workloads(): string {
  const states: [string, () => object, native?: false][] = [
    ...[100, 10_000, 100_000].flatMap((count) =>
      (["exchange", "ref"] as const).map((form): [string, () => object] => [
        `${count.toLocaleString("en-US")} entities, ${form}`,
        () => buildWorld(count, form),
      ]),
    ),
    ["App document", buildDocument],
    ["Chain of 100,000", () => buildChain(100_000), false],
    ["8 MB of typed arrays", buildTerrain],
    ["One tiny object, exchange", () => new FAMILIES.exchange.Vec()],
    ["One tiny object, ref", () => new FAMILIES.ref.Vec()],
  ];
  const results = new Map(
    states.map(([name, build, native]) => {
      const state = build();
      return [
        name,
        measure(
          { ...ownTasks(state), ...(native ?? nativeTasks(state)) } as ReturnType<typeof ownTasks> &
            ReturnType<typeof nativeTasks>,
          name.startsWith("100,000") ? 5 : 11,
        ),
      ];
    }),
  );
  const of = (name: string) => results.get(name)!;
  for (const form of ["exchange", "ref"]) {
    const [small, large] = [of(`10,000 entities, ${form}`), of(`100,000 entities, ${form}`)];
    const growth = (name: (typeof OPERATIONS)[number]): number => large[name] / small[name];
    const worst = OPERATIONS.reduce((a, b) => (growth(a) > growth(b) ? a : b));
    atLeast(
      `Clone of 10,000 entities with \`${form}\`, against \`structuredClone\``,
      small.structuredClone / small.clone,
      2,
    );
    atMost(`Time from 10,000 to 100,000 entities with \`${form}\`, at worst (${worst})`, growth(worst), 15);
  }
  const columns = [...OPERATIONS, "structuredClone", "v8 write", "v8 read"] as const;
  const rows = [...results].map(([name, ms]) => [
    name,
    ...columns.map((column) => (ms[column] ? time(ms[column]) : "overflows")),
  ]);
  return `### Other workloads\n\n${table(["Workload", ...columns], rows)}`;
}

function memory(): string {
  const rows = OPERATIONS.map((name) => ({ name, small: peakMemory(name, 10_000), large: peakMemory(name, 100_000) }));
  const { state } = rows[0].large;
  atMost(
    "Peak memory from 10,000 to 100,000 entities, at worst",
    Math.max(...rows.map(({ small, large }) => large.peak / small.peak)),
    12,
  );
  for (const { name, large } of rows)
    if (name.startsWith("binary")) atMost(`Peak memory of a ${name}, over the state's own`, large.peak / state, 3);
  const cells = rows.map(({ name, small, large }) => [
    name,
    size(small.peak),
    size(large.peak),
    times(large.peak / state),
  ]);
  return `### Peak memory\n\nThe state of 100,000 entities takes ${size(state)}.\n\n${table(["Operation", "10,000 entities", "100,000 entities", "Over the state's own"], cells)}`;
}

function start(): string {
  const ms = startUp();
  for (const way of ["require", "import"] as const)
    atMost(`Start, \`${way}\`, 1,000 classes and a first save, over an empty process`, ms[way] / ms.empty, 2);
  return `An empty process takes ${time(ms.empty)}; one that loads the library, registers 1,000 classes and saves takes ${time(ms.require)} with \`require\` and ${time(ms.import)} with \`import\`.`;
}

function bundle(): string {
  const whole = bundleSize();
  atMost("The core, bundled, minified and gzipped", whole, 35_000, size);
  return `Of the bundle's ${size(whole)}, \`saxes\` is ${size(whole - bundleSize(["saxes"]))}.`;
}

function refusal(): string {
  const all = refusals();
  const [name, slowest] = all.reduce((a, b) => (a[1] > b[1] ? a : b));
  atMost("Refusing hostile input under a 256 MB heap, at worst", slowest, 1000, time);
  return `Of ${all.length} hostile inputs, the slowest to be refused is ${name}.`;
}

const SECTIONS = { world, workloads, memory, start, size: bundle, refusals: refusal };
const write = process.argv.includes("--write");
const chosen = process.argv.slice(2).filter((name) => name !== "--write");
if (chosen.some((name) => write || !(name in SECTIONS)))
  throw new Error(`Give --write alone, or any of: ${Object.keys(SECTIONS).join(", ")}`);

// A real program has used every format and many classes by the time that speed matters.
for (const state of [buildWorld(100), buildWorld(100, "ref"), buildDocument(), buildChain(100)]) {
  for (const { run } of Object.values(ownTasks(state))) for (let count = 0; count < 10; count++) run();
}

const machine = `Measured on ${os.cpus()[0].model.trim()} (${os.availableParallelism()} cores, ${os.type()}) with Node ${process.versions.node}.`;
console.log(machine);
const details = Object.entries(SECTIONS).flatMap(([name, section]) => {
  if (chosen.length && !chosen.includes(name)) return [];
  const text = section();
  console.log(`\n${text}`);
  return [text];
});
const summary = `### Targets\n\n${table(["Measure", "Target", "Result", ""], targets)}`;
console.log(`\n${summary}`);

if (write) {
  const page = path.join(DOCS, "performance.md");
  const figures = [machine, summary, ...details].join("\n\n");
  fs.writeFileSync(
    page,
    fs
      .readFileSync(page, "utf8")
      .replace(
        /(<!-- figures -->)[^]*(<!-- end of figures -->)/,
        (_, open, close) => `${open}\n\n${figures}\n\n${close}`,
      ),
  );
  fs.writeFileSync(path.join(DOCS, "performance.svg"), picture);
}
