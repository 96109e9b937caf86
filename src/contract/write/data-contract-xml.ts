import { type Declared, TypeKind } from "../../model/type";
import { isOpen } from "../model/catalog";
import { KEY, type QName, SYSTEM, VALUE } from "../model/names";
import { xmlElement, type XmlElement } from "../model/xml-tree";
import type { Outgoing } from "./outgoing";
import type { Wire } from "./wire";
import { NIL, textOf, typeAttribute, unknownElement, unknownName, zAttribute } from "./xml-common";

/** Lays a value out as DataContractSerializer does. */
export function dataContractXml(root: Wire, rootType: Declared, outgoing: Outgoing, preserve: boolean): XmlElement {
  const { catalog } = outgoing;

  const layOut = (name: QName, wire: Wire): XmlElement => {
    if (wire.form === "ref")
      return xmlElement(name, [zAttribute("Ref", wire.id as string), ...(preserve ? [NIL] : [])]);
    if (wire.form === "nil") return xmlElement(name, [NIL, ...(wire.extension?.xml?.attributes ?? [])]);
    const element = isOpen(wire.type)
      ? unknownElement(name, wire, outgoing, layOut)
      : outgoing.at(wire.place, () => known(name, wire));
    if (wire.id !== undefined) element.attributes.unshift(zAttribute("Id", wire.id));
    return element;
  };

  const known = (name: QName, wire: Wire): XmlElement => {
    const { form, type, boxed, parts } = wire;
    const element = xmlElement(name, [], [], textOf(wire, outgoing));
    const { attributes, children } = element;
    if (boxed)
      attributes.push(
        typeAttribute(boxed.kind === TypeKind.Class ? catalog.className(catalog.infoOf(boxed)) : catalog.nameOf(boxed)),
      );
    if (form === "object") {
      const { namespace } = catalog.nameOf(type);
      for (const field of wire.fields)
        children.push(layOut(field.member?.element ?? unknownName(field, namespace), field.wire));
    } else if (form === "tuple") {
      parts.forEach((part, index) => children.push(layOut({ name: `Item${index + 1}`, namespace: SYSTEM }, part)));
    } else if (form !== "scalar") {
      const { item } = catalog.collection(type);
      if (form === "list") for (const part of parts) children.push(layOut(item, part));
      else
        for (let index = 0; index < parts.length; index += 2)
          children.push(xmlElement(item, [], [layOut(KEY, parts[index]), layOut(VALUE, parts[index + 1])]));
      if (preserve) attributes.push(zAttribute("Size", String(children.length)));
    }
    return element;
  };

  return layOut(
    outgoing.at(root.place, () => catalog.rootName(rootType)),
    root,
  );
}
