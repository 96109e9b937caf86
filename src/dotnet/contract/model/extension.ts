// What data that no class knows needs to be written back as it came. It rides on `Document.extras`.
import type { QName } from "./names";
import type { Attribute, Prefixes } from "./xml-tree";

export interface KeptElement {
  readonly name: QName;
  /** Its `i:type`, its other attributes, and whether it had `z:Id`. */
  readonly type: QName | undefined;
  readonly attributes: Attribute[];
  readonly identified: boolean;
  readonly prefixes?: Prefixes;
  /** The text between its children, and how much of it comes before each. */
  readonly mixed?: { readonly text: string; readonly breaks: readonly number[] };
}

export interface Extension {
  /** The label of the known member that it followed, if any. */
  readonly after: string | undefined;
  readonly xml?: KeptElement;
  /** It was this attribute of its owner. */
  readonly attribute?: QName & { readonly prefixes: Prefixes | undefined };
  /** From JSON: its key and its text. */
  readonly json?: { readonly key: string | undefined; readonly text: string };
}
