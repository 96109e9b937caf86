import type { QName } from "./names";

export interface Attribute extends QName {
  /** A name as a value, as in `i:type`, gets its prefix when the tree is written. */
  readonly value: string | QName;
}

/** Namespaces by their prefix, which is empty for the default one. */
export type Prefixes = ReadonlyMap<string, string>;

/** An element with its namespaces resolved. */
export interface XmlElement extends QName {
  readonly attributes: Attribute[];
  readonly children: XmlElement[];
  /** All its own text, joined. */
  text: string;
  /** How much of its parent's text comes before it. Default: all. */
  textAt?: number;
  /** Writing: a name to write as its text. */
  textName?: QName;
  /** Writing: prefixes that its text or its attributes' values use, and that must therefore be bound here. */
  prefixes?: Map<string, string>;
  /** Writing: put the text in a CDATA section. */
  cdata?: boolean;
  /** Writing: its text counts, even if it is empty. */
  hasText?: boolean;
}

export function xmlElement(
  { name, namespace }: QName,
  attributes: Attribute[] = [],
  children: XmlElement[] = [],
  text = "",
): XmlElement {
  return { name, namespace, attributes, children, text };
}
