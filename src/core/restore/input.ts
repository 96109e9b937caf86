import type { Document } from "../document/document";
import type { Reading } from "../walk/reading";

/** What the parts of restore need of the walk. */
export interface Input extends Reading<number> {
  readonly document: Document;
  /** Whether the document will be read again, and so must share no memory with the result. */
  readonly reusable: boolean;
  /** Whether an object node is just fields: plain, untagged, or tagged only by what its field once declared. */
  isClassless(node: number): boolean;
}
