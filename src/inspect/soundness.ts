import { type Document, Kind, Mark } from "../core/document/document";
import { isPlain } from "../core/document/tags";
import { type Context, Problem } from "../core/report/error";
import { type Key, NO_PLACE, Trail } from "../core/report/trail";
import { quote } from "../core/report/wording";
import { EAGER_NESTING } from "../core/walk/paths";
import { entryOf, isQueued, stepOf } from "./nodes";

/** Calls `visit` once for each node that the root leads to, with its place, in the order in which walks meet them. */
export function eachNode(document: Document, trail: Trail, visit: (node: number, place: number) => void): void {
  const met = new Uint8Array(document.targets.length);
  const queue: [node: number, place: number][] = [];

  const enter = (node: number, place: number, eager: number): void => {
    const kind = document.kind(node);
    if (kind === Kind.Ref) {
      if (met[document.data[node]]) return;
      met[document.data[node]] = 1;
      const target = document.resolve(node);
      if (isQueued(document, target, eager, EAGER_NESTING)) queue.push([target, place]);
      else enter(target, place, eager + 1);
      return;
    }
    visit(node, place);
    if (kind === Kind.Invalid) return;
    for (const [key, child] of keyedChildren(document, node)) enter(child, trail.add(place, key), eager);
  };

  enter(document.root, trail.add(NO_PLACE, undefined), 0);
  for (const [node, place] of queue) enter(node, place, 0);
}

/** The children of a node, each with its step in a path. A map's values go by their keys where they can. */
export function keyedChildren(document: Document, node: number): [key: Key, node: number][] {
  const kind = document.kind(node);
  return document.children(node).map((child, index) => {
    if (kind === Kind.Object) return [document.shape(node).labels[index], child];
    const entry = kind === Kind.Map ? entryOf(document, child) : undefined;
    const step = entry && stepOf(document, entry[0]);
    return entry && step !== undefined ? [step, entry[1]] : [index, child];
  });
}

/** The faults that can be seen in a decoded document without its classes. */
export function faultsOf(document: Document): { problem: Problem; context: Context }[] {
  const faults: { problem: Problem; context: Context }[] = [];
  let suspect = false;
  for (let node = 0; node < document.length && !suspect; node++) suspect = problemAt(document, node) !== undefined;
  if (!suspect) return faults;
  const trail = new Trail();
  eachNode(document, trail, (node, place) => {
    const problem = problemAt(document, node);
    if (problem) faults.push({ problem, context: document.context(node, trail.path(place)) });
  });
  return faults;
}

function problemAt(document: Document, node: number): Problem | undefined {
  const kind = document.kind(node);
  if (kind === Kind.Invalid) return document.problem(node);
  if (kind !== Kind.Object || !document.shape(node).repeats) return undefined;
  const shape = document.shape(node);
  const mixed = document.has(node, Mark.Dict) && !isPlain(shape.name);
  const label = shape.labels.find((name, index) => shape.indexOf(name) !== index && !(mixed && name === "li"));
  return label === undefined
    ? undefined
    : new Problem("duplicate-label", `The input holds the field ${quote(label)} twice. Remove one.`);
}
