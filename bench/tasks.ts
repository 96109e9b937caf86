// What is timed, for this library and for its peers, each with the check of its result.
import assert from "node:assert";
import v8 from "node:v8";
import { Encoder } from "cbor-x";
import * as devalue from "devalue";
import { copy } from "fast-copy";
import { XMLBuilder, XMLParser } from "fast-xml-parser";
import { klona } from "klona";
import lodash from "lodash";
import { Packr } from "msgpackr";
import { type Format, Recorder, t } from "recordable";
import rfdc from "rfdc";
import { SaxesParser } from "saxes";
import { assertSameGraph } from "../tests/support/same-graph";
import type { Task } from "./measure";
import { cloneByHand, type World } from "./world";

/** A task whose result, after `back`, must be the graph `expected` but not the very same object. */
function task<R>(run: () => R, expected: unknown, back: (result: R) => unknown = (result) => result): Task {
  return {
    run,
    check(result) {
      const graph = back(result as R);
      assert.notStrictEqual(graph, expected);
      assertSameGraph(graph, expected);
    },
  };
}

function writeAndRead<N extends string, S>(
  name: N,
  value: unknown,
  expected: unknown,
  write: (value: never) => S,
  read: (saved: S) => unknown,
) {
  const saved = write(value as never);
  // Some peers return a view of a buffer that they go on to reuse.
  const kept = (saved instanceof Uint8Array ? Buffer.from(saved) : saved) as S;
  return {
    [`${name} write`]: task(() => write(value as never), expected, read),
    [`${name} read`]: task(() => read(kept), expected),
  } as Record<`${N} ${"write" | "read"}`, Task>;
}

export const packr = new Packr({ structuredClone: true });
export const cbor = new Encoder({ structuredClone: true });

export function ownTasks(value: object) {
  const inFormat = <N extends string>(name: N, format: Format) =>
    writeAndRead(
      name,
      value,
      value,
      (state) => Recorder.write(state, { format }),
      (saved) => Recorder.read(saved, t.any),
    );
  const snapshot = Recorder.snapshot(value);
  return {
    clone: task(() => Recorder.clone(value), value),
    ...inFormat("binary", "binary"),
    ...inFormat("JSON", "json"),
    ...inFormat("XML", "xml"),
    snapshot: task(
      () => Recorder.snapshot(value),
      value,
      (taken) => taken.restore(),
    ),
    restore: task(() => snapshot.restore(), value),
    checksum: {
      run: () => Recorder.checksum(value),
      check: (sum) => assert.equal(sum, Recorder.checksum(Recorder.clone(value))),
    } as Task,
  };
}

/** Node's own copier and serializer. They keep cycles and lose classes. */
export function nativeTasks(value: object) {
  const plain = structuredClone(value);
  return {
    structuredClone: task(() => structuredClone(value), plain),
    ...writeAndRead("v8", value, plain, v8.serialize, v8.deserialize),
  };
}

/** @param tree The same world with numbers in place of links, for the peers that cannot follow a cycle. */
export function peerTasks(world: World, tree: World) {
  const [plain, plainTree] = [structuredClone(world), structuredClone(tree)];
  const [copyTree, builder, xml] = [rfdc(), new XMLBuilder(), Recorder.write(world)];
  return {
    "by hand": task(() => cloneByHand(world), world),
    "clone of the tree": task(() => Recorder.clone(tree), tree),
    rfdc: task(() => copyTree(tree), plainTree),
    klona: task(() => klona(tree), tree),
    "fast-copy": task(() => copy(world), world),
    lodash: task(() => lodash.cloneDeep(world), world),
    ...writeAndRead(
      "msgpackr",
      world,
      plain,
      (value) => packr.pack(value),
      (saved) => packr.unpack(saved),
    ),
    ...writeAndRead(
      "cbor-x",
      world,
      plain,
      (value) => cbor.encode(value),
      (saved) => cbor.decode(saved),
    ),
    ...writeAndRead("devalue", plain, plain, devalue.stringify, (saved) => devalue.parse(saved)),
    "fast-xml-parser write": task(
      () => builder.build(plainTree) as string,
      plainTree,
      (text) => new XMLParser().parse(text),
    ),
    "saxes pass": { run: () => new SaxesParser().write(xml).close(), check: (parser) => assert.ok(parser) } as Task,
  };
}
