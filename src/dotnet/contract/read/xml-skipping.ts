// Each part of a document that nothing reads gets a warning.
import type { Key } from "../../../core/report/trail";
import { quote } from "../../../core/report/wording";
import { clark, describeNamespace, type QName, XML, XSI, Z } from "../model/names";
import type { Attribute } from "../model/xml-tree";
import type { Incoming } from "./incoming";
import type { ParsedElement } from "./parse-xml";

/** Whether an attribute says what its element is, rather than being data. */
export function isMarkup({ name, namespace }: Attribute): boolean {
  return namespace === XSI ? name === "type" || name === "nil" : namespace === Z && (name === "Id" || name === "Ref");
}

export function skipAttribute(incoming: Incoming, element: ParsedElement, attribute: Attribute): void {
  // xml:lang, xsi:schemaLocation and the like describe the document, and are no members.
  if (attribute.namespace === XML || attribute.namespace === XSI) return;
  const message = `The attribute ${quote(clark(attribute))} is skipped, since nothing reads it. Remove it, or record it.`;
  incoming.skip(element.offset, undefined, message);
}

export function skipElement(
  incoming: Incoming,
  element: ParsedElement,
  key: Key,
  expected: QName,
  remedy = "correct the document, or the contract",
): void {
  const message = `<${element.name.slice(0, 80)}> in ${describeNamespace(element.namespace)} is skipped. Expected <${expected.name}> in ${describeNamespace(expected.namespace)}: ${remedy}.`;
  incoming.skip(element.offset, key, message);
}
