// What a member that no class knows needs to be written back as it came. It rides on `Document.extras`.
import type { Attribute } from "./xml-tree";
import type { QName } from "./names";

export interface Extension {
  /** The label of the known member that it followed, if any. */
  readonly after: string | undefined;
  /** From XML: its element, `i:type` and other attributes, and whether it had `z:Id`. */
  readonly xml?: {
    readonly name: QName;
    readonly type: QName | undefined;
    readonly attributes: Attribute[];
    readonly identified: boolean;
  };
  /** From XmlSerializer XML: it was this attribute of its owner. */
  readonly attribute?: QName;
  /** From JSON: its key and its text. */
  readonly json?: { readonly key: string; readonly text: string };
}
