import { fromElement, toElement } from "../contract/element";
import type { XmlElement } from "../contract/model/xml-tree";
import type { ParsedXml } from "../contract/read/parse-xml";
import { xmlText } from "../contract/write/xml-text";
import { t } from "../../core/model/t";
import { declared } from "../../core/model/type";
import { RecorderError } from "../../core/report/error";
import type { Settings } from "../../core/walk/settings";
import type { GlobalElement } from "./service";

export function writeElement(value: unknown, { name, namespace, type }: GlobalElement, settings: Settings): XmlElement {
  try {
    return toElement(value, declared(type), settings, { name, namespace });
  } catch (error) {
    // A message has many roots, so an empty path would not say which header or part is wrong.
    if (!(error instanceof RecorderError) || error.path || error.source) throw error;
    throw new RecorderError(error.code, error.message, { path: name }, { cause: error.cause });
  }
}

/** @param part Its root is the element, anywhere in a document. */
export function readElement(part: ParsedXml, { type }: GlobalElement, settings: Settings): unknown {
  return fromElement(part, part.root, declared(type), settings);
}

/** An element as XML of its own, with the inherited prefixes that its text uses. */
export function rawText(part: ParsedXml, settings: Settings): string {
  const raw = declared(t.raw);
  return xmlText(toElement(fromElement(part, part.root, raw, settings), raw, settings), settings, {});
}
