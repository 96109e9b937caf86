// One value as one element, which may lie inside a larger document.
import { guarded } from "../../formats/guarded";
import type { Declared } from "../../core/model/type";
import { restore } from "../../core/restore/restore";
import type { Settings } from "../../core/walk/settings";
import { Catalog } from "./model/catalog";
import type { QName } from "./model/names";
import type { XmlElement } from "./model/xml-tree";
import type { ParsedElement, ParsedXml } from "./read/parse-xml";
import { XmlReader } from "./read/xml-reader";
import { Outgoing } from "./write/outgoing";
import { XmlLayout } from "./write/xml-layout";

/** @param name Default: the name that the value would have as the root of a document. */
export function toElement(value: unknown, type: Declared, settings: Settings, name?: QName): XmlElement {
  const outgoing = new Outgoing(value, type, new Catalog(settings, "xml"), false);
  return guarded(settings, () => new XmlLayout(outgoing, false).root(type, name));
}

/** Reads any element of a document, whatever its name. */
export function fromElement(
  { locate }: ParsedXml,
  element: ParsedElement,
  type: Declared,
  settings: Settings,
): unknown {
  return guarded(settings, () => {
    const reader = new XmlReader({ root: element, locate }, new Catalog(settings, "xml"));
    return restore(reader.read(type).document, type, settings);
  });
}
