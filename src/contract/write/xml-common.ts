// What the two XML layouts share.
import { isBeyondXml } from "../../formats/xml/escape";
import { type QName, wireName, XSI, Z } from "../model/names";
import { type Attribute, xmlElement, type XmlElement } from "../model/xml-tree";
import type { Outgoing } from "./outgoing";
import type { Field, Wire } from "./wire";

export const NIL: Attribute = { name: "nil", namespace: XSI, value: "true" };

export function typeAttribute(value: QName): Attribute {
  return { name: "type", namespace: XSI, value };
}

export function zAttribute(name: "Id" | "Ref" | "Size", value: string): Attribute {
  return { name, namespace: Z, value };
}

/** A scalar's text. .NET would write a control character as `&#x1;`, which is not XML 1.0. */
export function textOf(wire: Wire, outgoing: Outgoing): string {
  if (!isBeyondXml(wire.text)) return wire.text;
  return outgoing.refuse(
    wire.place,
    'XML cannot hold a control character or half a surrogate pair. Remove it, or use t.bytes or format: "json".',
  );
}

/** The element name of a field that no class knows. */
export function unknownName({ label, wire }: Field, namespace: string): QName {
  return wire.extension?.xml?.name ?? { name: wireName(label), namespace };
}

/**
 * Fills an element with data that no class knows.
 *
 * @param inner Lays out a part, which may be a known object again.
 */
export function unknownElement(
  name: QName,
  wire: Wire,
  outgoing: Outgoing,
  inner: (name: QName, wire: Wire) => XmlElement,
): XmlElement {
  const { type, attributes = [] } = wire.extension?.xml ?? {};
  const element = xmlElement(
    name,
    type ? [typeAttribute(type), ...attributes] : [...attributes],
    [],
    textOf(wire, outgoing),
  );
  for (const field of wire.fields) element.children.push(inner(unknownName(field, name.namespace), field.wire));
  for (const part of wire.parts)
    element.children.push(inner(part.extension?.xml?.name ?? { name: "li", namespace: name.namespace }, part));
  return element;
}
