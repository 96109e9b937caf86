import type { Document } from "../core/document/document";
import { guarded } from "../formats/guarded";
import type { Settings } from "../core/walk/settings";

/** Lends a document to `body`, and then gives its storage to the next call. */
export function using<T>(document: Document, settings: Settings, body: (document: Document) => T): T {
  const result = guarded(settings, () => body(document));
  document.release();
  return result;
}
