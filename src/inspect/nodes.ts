// Views of a document's nodes that diff, validation and the command line share.
import { type Document, isScalar, Kind } from "../core/document/document";
import { parseRegExp } from "../core/document/spelling";
import { BARE, kindName, PLAIN } from "../core/document/tags";
import type { Key } from "../core/report/trail";
import { primitiveOf } from "../core/restore/scalars";

/** The number of a list's, set's, map's or block's items. */
export function lengthOf(document: Document, node: number): number {
  return document.kind(node) === Kind.Block ? document.block(node).items.length : document.data[node];
}

/** A primitive, date or regular expression as itself, a `text` class as its text, and anything else by name. */
export function summary(document: Document, node: number): unknown {
  const kind = document.kind(node);
  if (kind === Kind.Date) return new Date(document.number(node));
  if (kind === Kind.RegExp) return parseRegExp(document.text(node));
  if (kind === Kind.ClassName) return document.text(node);
  if (kind === Kind.Hole) return "a hole";
  if (isScalar(kind)) return primitiveOf(document, node);
  if (kind !== Kind.Object) return `${kindName(document, node)}(${lengthOf(document, node)})`;
  const { name = PLAIN } = document.shape(node);
  return name === PLAIN ? "Object" : name === BARE ? "Object with no prototype" : name;
}

/** The key and value nodes of a map's entry, if it is a sound one. */
export function entryOf(document: Document, node: number): [key: number, value: number] | undefined {
  const labels = document.kind(node) === Kind.Object ? document.shape(node).labels : [];
  if (labels.length !== 2 || !labels.includes("key") || !labels.includes("value")) return undefined;
  const second = document.ends[node + 1];
  return labels[0] === "key" ? [node + 1, second] : [second, node + 1];
}

/** A map key as a step in a path, as errors have it; `undefined` if the entry goes by its position. */
export function stepOf(document: Document, key: number): Key {
  const value = document.kind(key) === Kind.BigInt ? undefined : primitiveOf(document, key);
  return typeof value === "string" || typeof value === "number" ? value : undefined;
}

/** Whether walks queue a reference's target rather than enter it at once. Paths follow from that order. */
export function isQueued(document: Document, target: number, eager: number, limit: number): boolean {
  const kind = document.kind(target);
  if (isScalar(kind) || kind === Kind.Block) return false;
  const name = kind === Kind.Object ? document.shape(target).name : PLAIN;
  return eager >= limit || (name !== PLAIN && name !== BARE);
}
