// What XML and JSON must know of a whole document before they write any of it.
import { isBytes } from "../core/document/block";
import { formatVersionOf } from "../core/document/class-tags";
import { Document, isScalar, Kind, KIND_BITS, Mark } from "../core/document/document";
import { applyTag, isBuiltIn, spell, statedTag } from "../core/document/tags";
import { inFieldsOfTwoKinds } from "./two-kinds";

export interface ForText {
  /** The document with the marks that text needs. The one that was given stays as it is: a snapshot is written again. */
  readonly document: Document;
  /** The lowest format version that has all it holds. */
  readonly formatVersion: number;
}

export function forText(original: Document): ForText {
  const { formatVersion, nodes } = laterClasses(original);
  const twoKinds = inFieldsOfTwoKinds(original);
  const misnamed = withUnfitNames(original);
  if (!nodes.length && !twoKinds.length && !misnamed.length) return { document: original, formatVersion };
  const document = editable(original);
  for (const node of misnamed) document.typeNames?.delete(node);
  stateKinds(document, twoKinds);
  // Only its name lets a conversion, or a program that keeps the field unread, see that the save needs its version.
  for (const node of nodes) document.kinds[node] &= ~Mark.Implied;
  return { document, formatVersion };
}

/**
 * A document that was read from text, to be stored as binary. Binary does not tell the tags for two kinds from those of
 * `t.any`, which JSON leaves out, unless they are named.
 */
export function forBinary(original: Document): Document {
  const document = editable(original);
  const tagged = inFieldsOfTwoKinds(original).filter((node) => original.has(node, Mark.Tagged));
  stateKinds(document, tagged);
  return document;
}

function editable(original: Document): Document {
  const kinds = original.kinds.slice(0, original.length);
  return Object.assign(new Document(), original, { kinds, typeNames: new Map(original.typeNames) });
}

function stateKinds(document: Document, nodes: readonly number[]): void {
  for (const node of nodes) {
    document.kinds[node] |= Mark.Tagged;
    document.setTypeName(node, statedTag(document, node) as string);
  }
}

/** The nodes whose .NET type name text could not read back as their tag. Binary input may give any name to any node. */
function withUnfitNames(document: Document): number[] {
  const isBinaryInput = document.source !== undefined && !document.offsets;
  const named = (isBinaryInput ? document.typeNames?.keys() : document.keptTags) ?? [];
  const trial = new Document();
  return [...named].filter((node) => {
    const name = document.typeNames?.get(node);
    if (name === undefined) return false;
    trial.length = trial.valueCount = trial.doubleCount = 0;
    addAsRead(trial, document, node);
    if (isBuiltIn(name)) applyTag(trial, 0, name);
    return !isBuiltIn(name) || trial.kind(0) === Kind.Invalid;
  });
}

/** Adds a node, without its children, as a reader of text has it before it applies the tag. */
function addAsRead(trial: Document, document: Document, node: number): number {
  const kind = document.kind(node);
  if (kind === Kind.Object) return trial.add(kind, trial.store(document.shape(node)));
  const isText = isScalar(kind) || (kind === Kind.Block && isBytes(document.block(node).type));
  return isText ? trial.add(Kind.Text, trial.store(spell(document, node))) : trial.add(Kind.List, 0);
}

/** The nodes that name a class which format version 1 lacks, and the version that has them all. */
export function laterClasses(document: Document): { formatVersion: number; nodes: number[] } {
  const { kinds, data, length } = document;
  // By the `data` of a node, so that each shape is looked up once.
  const versions = new Uint8Array(document.valueCount);
  const nodes: number[] = [];
  let formatVersion = 1;
  for (let node = 0; node < length; node++) {
    const kind: Kind = kinds[node] & KIND_BITS;
    if (kind !== Kind.Object && kind !== Kind.ClassName) continue;
    versions[data[node]] ||= formatVersionOf(kind === Kind.Object ? document.shape(node).name : document.text(node));
    if (versions[data[node]] === 1) continue;
    nodes.push(node);
    formatVersion = Math.max(formatVersion, versions[data[node]]);
  }
  return { formatVersion, nodes };
}
