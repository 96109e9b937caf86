import { type Document, holdsText, isDouble, Kind } from "../../core/document/document";
import { isPlain } from "../../core/document/tags";
import { utf8Length } from "../../core/document/utf8";
import { eachNode } from "../../inspect/soundness";
import { Trail } from "../../core/report/trail";

export interface ClassCount {
  /** The saved name or, where the declared type made it needless, the label of the field: `(pos)`. */
  readonly name: string;
  count: number;
  /** About what the objects' own values and containers take in binary, before equal strings are merged. */
  bytes: number;
}

export interface Census {
  readonly values: number;
  readonly objects: number;
  readonly shared: number;
  /** Largest first. */
  readonly classes: ClassCount[];
  /** The path at which each shared object is first met, by its node. */
  pathOf(node: number): string;
}

function bytesOf(document: Document, node: number): number {
  const kind = document.kind(node);
  if (kind === Kind.Int) return document.data[node] >= 0 && document.data[node] < 128 ? 1 : 3;
  if (isDouble(kind)) return Math.fround(document.number(node)) === document.number(node) ? 5 : 9;
  if (kind === Kind.Block) return 3 + document.block(node).items.byteLength;
  return holdsText(kind) ? 2 + utf8Length(document.text(node)) : 1;
}

/** Counts a save's objects and sizes by class. */
export function census(document: Document): Census {
  const trail = new Trail();
  const classes = new Map<string, ClassCount>();
  /** Per place: the class that its bytes count for, and the nearest label. */
  const owners: ClassCount[] = [];
  const labels: string[] = [];
  const shared = new Map(document.targets.filter((_, slot) => document.uses[slot] > 1).map((node) => [node, 0]));
  let values = 0;
  let objects = 0;

  eachNode(document, trail, (node, place) => {
    const parent = trail.parents[place];
    const key = trail.keys[place];
    const isObject = document.kind(node) === Kind.Object;
    labels[place] = typeof key === "string" ? key : (labels[parent] ?? "root");
    owners[place] = owners[parent];
    if (isObject || !owners[place]) {
      const saved = isObject ? document.shape(node).name : undefined;
      const name = saved === undefined ? `(${labels[place]})` : isPlain(saved) ? "Object" : saved;
      if (!classes.has(name)) classes.set(name, { name, count: 0, bytes: 0 });
      (owners[place] = classes.get(name) as ClassCount).count++;
    }
    owners[place].bytes += bytesOf(document, node);
    if (shared.has(node)) shared.set(node, place);
    if (isObject) objects++;
    values++;
  });

  return {
    values,
    objects,
    shared: shared.size,
    classes: [...classes.values()].sort((a, b) => b.bytes - a.bytes),
    pathOf: (node) => trail.path(shared.get(node) ?? 0),
  };
}
