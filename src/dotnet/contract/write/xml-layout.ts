import { isBeyondXml, toName } from "../../../formats/xml/escape";
import { type Declared, TypeKind } from "../../../core/model/type";
import { quote } from "../../../core/report/wording";
import type { Catalog, Member } from "../model/catalog";
import { SEND_RAW } from "../model/defined";
import { hasParts, isOpen } from "../model/kinds";
import * as layouts from "../model/layout";
import { choicesOf, isUnwrapped, type Layout, namespaceOf } from "../model/layout";
import { moduleOf, type ModuleOptions } from "../model/modules";
import { isTextOf } from "../model/named";
import { ARRAYS, clark, describeNamespace, fromClark, type QName, SYSTEM, wireName, XSI, Z } from "../model/names";
import { type Attribute, xmlElement, type XmlElement } from "../model/xml-tree";
import type { Outgoing } from "./outgoing";
import type { Field, Wire } from "./wire";

const NIL: Attribute = { name: "nil", namespace: XSI, value: "true" };

function typeAttribute(value: QName): Attribute {
  return { name: "type", namespace: XSI, value };
}

function zAttribute(name: "Id" | "Ref" | "Size", value: string): Attribute {
  return { name, namespace: Z, value };
}

/** The element name of a field that no class knows. */
function unknownName({ label, wire }: Field, namespace: string): QName {
  return wire.extension?.xml?.name ?? { name: wireName(label), namespace };
}

/** Lays a value out in XML, each class as DataContractSerializer does or as XmlSerializer does. */
export class XmlLayout {
  readonly #outgoing: Outgoing;
  readonly #catalog: Catalog;
  readonly #preserve: boolean;
  /** The generated module of the instance whose members are being laid out, if any. */
  #module: ModuleOptions | undefined;

  constructor(outgoing: Outgoing, preserve: boolean) {
    this.#outgoing = outgoing;
    this.#catalog = outgoing.catalog;
    this.#preserve = preserve;
  }

  /** @param name Default: that of a raw value's own element, or the one that the type gives. */
  root(type: Declared, name: QName | undefined): XmlElement {
    const wire = this.#outgoing.root();
    name ??=
      (type.kind === TypeKind.Raw ? wire.extension?.xml?.name : undefined) ??
      this.#outgoing.at(wire.place, () => layouts.rootName(this.#catalog, type));
    return this.#element(name, wire, layouts.rootLayout(this.#catalog));
  }

  #element(name: QName, wire: Wire, layout: Layout): XmlElement {
    if (wire.form === "ref")
      return xmlElement(name, [zAttribute("Ref", wire.id as string), ...(this.#preserve ? [NIL] : [])]);
    const element =
      wire.form === "nil" || isOpen(wire.type)
        ? this.#unknown(name, wire, layouts.inside(layout))
        : this.#outgoing.at(wire.place, () => this.#known(name, wire, layout));
    if (wire.form === "nil") element.attributes.unshift(NIL);
    if (wire.id !== undefined) element.attributes.unshift(zAttribute("Id", wire.id));
    return element;
  }

  /** A scalar's text. .NET would write a control character as `&#x1;`, which is not XML 1.0. */
  #text({ text, place }: Wire, content = text): string {
    if (!isBeyondXml(content)) return content;
    return this.#outgoing.refuse(
      place,
      'XML cannot hold a control character or half a surrogate pair. Remove it, or use t.bytes or format: "json".',
    );
  }

  /** The name that a scalar stands for, if it is an `XmlQualifiedName`. */
  #name(wire: Wire): QName | undefined {
    if (!isTextOf(wire.type, "QName") || !wire.text) return undefined;
    const name = fromClark(this.#text(wire));
    if (toName(name.name).replaceAll("_x005F_", "_") === name.name) return name;
    return this.#outgoing.refuse(
      wire.place,
      `Expected a name such as {urn:codes}Busy, found ${quote(wire.text)}. Correct it.`,
    );
  }

  /** An element with data that no class knows. Its parts may be known objects again. */
  #unknown(name: QName, wire: Wire, layout: Layout): XmlElement {
    const { type, attributes = [], prefixes, mixed } = wire.extension?.xml ?? {};
    const children = [
      ...wire.fields.map((field) => this.#element(unknownName(field, name.namespace), field.wire, layout)),
      ...wire.parts.map((part) =>
        this.#element(part.extension?.xml?.name ?? { name: "li", namespace: name.namespace }, part, layout),
      ),
    ];
    children.forEach((child, index) => (child.textAt = mixed?.breaks[index]));
    for (const { value } of attributes) if (typeof value === "string") this.#text(wire, value);
    const all = type ? [typeAttribute(type), ...attributes] : [...attributes];
    return {
      ...xmlElement(name, all, children, this.#text(wire, mixed?.text)),
      prefixes: prefixes && new Map(prefixes),
    };
  }

  #known(name: QName, wire: Wire, layout: Layout): XmlElement {
    const catalog = this.#catalog;
    const { form, type, boxed } = wire;
    const element = xmlElement(name, [], [], this.#text(wire));
    element.textName = this.#name(wire);
    if (boxed?.kind === TypeKind.Class) {
      const info = catalog.infoOf(boxed);
      const namespace = namespaceOf(catalog, info, name.namespace);
      element.attributes.push(typeAttribute({ name: catalog.className(info).name, namespace }));
    } else if (boxed) element.attributes.push(typeAttribute(this.#builtInName(boxed, wire, name.namespace, layout)));
    if (form === "object") {
      const outer = this.#module;
      this.#module = moduleOf(type.class);
      for (const field of wire.fields) this.#field(element, field, type);
      this.#module = outer;
      // Even with its text left out, the element must not be indented inside.
      element.hasText ||= layouts.takesText(catalog, catalog.infoOf(type));
    } else if (form !== "scalar") this.#parts(element, wire, layout);
    return element;
  }

  /** The `i:type` of a value that is no instance. A module without `types` knows its collections only by name. */
  #builtInName(type: Declared, { place }: Wire, outer: string, layout: Layout): QName {
    const name = layouts.typeName(this.#catalog, type, outer, layout);
    const { objectMembers, collections, types } = this.#module ?? {};
    if (types || !objectMembers || !hasParts(type) || collections?.includes(clark(name))) return name;
    const message = `This collection has the type ${clark(name)}, which the schemas do not define. ${SEND_RAW}`;
    // Programs of release 0.3.0 may rely on sending this one.
    if (clark(name) !== `{${ARRAYS}}ArrayOfanyType`) this.#outgoing.refuse(place, message, "wrong-class");
    this.#outgoing.lossy(place, message);
    return name;
  }

  #parts({ namespace, attributes, children }: XmlElement, { form, type, parts }: Wire, layout: Layout): void {
    const catalog = this.#catalog;
    const inner = layouts.inside(layout);
    if (form === "tuple") {
      // This refuses a tuple for XmlSerializer.
      if (layout.serializer) layouts.typeName(catalog, type, namespace, layout);
      parts.forEach((part, index) =>
        children.push(this.#element({ name: `Item${index + 1}`, namespace: SYSTEM }, part, inner)),
      );
      return;
    }
    const unnamed = form === "list" && layout.serializer && (!parts.length || choicesOf(layout.hint).length > 0);
    const item = unnamed ? { name: "", namespace } : layouts.itemName(catalog, type, namespace, layout);
    if (form === "list") {
      for (const part of parts)
        children.push(this.#chosen(namespace, part, layout) ?? this.#element(item, part, inner));
    } else {
      const { key, value } = catalog.collection(type);
      for (let index = 0; index < parts.length; index += 2)
        children.push(
          xmlElement(
            item,
            [],
            [this.#element(key, parts[index], inner), this.#element(value, parts[index + 1], inner)],
          ),
        );
    }
    if (this.#preserve) attributes.push(zAttribute("Size", String(children.length)));
  }

  /** The element whose name stands for the value's class; `undefined` if the member has no choices. */
  #chosen(namespace: string, wire: Wire, layout: Layout): XmlElement | undefined {
    const choices = choicesOf(layout.hint);
    if (!choices.length) return undefined;
    const type = wire.boxed ?? wire.type;
    const chain = wire.form !== "nil" && type.kind === TypeKind.Class ? this.#catalog.infoOf(type).chain : [];
    for (const [distance, base] of chain.entries()) {
      const name = choices.find(([, choice]) => choice === base.type)?.[0];
      if (name !== undefined)
        return this.#element(
          { name, namespace },
          { ...wire, boxed: distance ? type : undefined },
          layouts.inside(layout),
        );
    }
    const names = choices.map(([name]) => quote(name)).join(", ");
    return this.#outgoing.refuse(
      wire.place,
      `The value is of none of the classes that the choices ${names} stand for. Add its class to them.`,
      "wrong-class",
    );
  }

  #field(owner: XmlElement, field: Field, ownerType: Declared): void {
    const { member, wire } = field;
    if (!member) return this.#kept(owner, field, ownerType);
    const { hint } = member;
    const name = layouts.memberName(member, owner.namespace);
    const inline = hint.as === "attribute" || hint.as === "text";
    const single = wire.form !== "list" && (choicesOf(hint).length > 0 || hint.as === "any");
    if (wire.form === "nil" && (inline || single || isUnwrapped(member))) return this.#leaveOut(member, wire);
    if (inline) return this.#inline(owner, name, member, wire);
    if (hint.as === "items") return this.#items(owner, member, wire);
    if (isUnwrapped(member) && wire.form === "ref")
      this.#outgoing.refuse(wire.place, "A list with no element of its own cannot be shared. Give this field a copy.");
    const unwrapped = isUnwrapped(member) && wire.form === "list";
    const item = {
      name: unwrapped && hint.item !== undefined ? wireName(hint.item) : name.name,
      namespace: name.namespace,
    };
    for (const part of unwrapped ? wire.parts : [wire]) {
      const element =
        (hint.as === "any" && this.#element(this.#ownName(part, member), part, member)) ||
        ((unwrapped || single) && this.#chosen(name.namespace, part, member)) ||
        this.#element(item, part, unwrapped ? layouts.inside(member) : member);
      element.cdata = hint.as === "cdata" && wire.form === "scalar";
      owner.children.push(element);
    }
  }

  #kept(owner: XmlElement, field: Field, ownerType: Declared): void {
    const info = this.#catalog.infoOf(ownerType);
    const attribute = field.wire.extension?.attribute;
    if (attribute) {
      const { prefixes, ...name } = attribute;
      owner.attributes.push({ ...name, value: this.#text(field.wire) });
      for (const [prefix, namespace] of prefixes ?? []) (owner.prefixes ??= new Map()).set(prefix, namespace);
    } else {
      const name = unknownName(field, namespaceOf(this.#catalog, info, owner.namespace));
      owner.children.push(this.#element(name, field.wire, { serializer: this.#catalog.isSerializer(info), hint: {} }));
    }
  }

  #ownName({ extension, place }: Wire, { hint }: Member): QName {
    const name =
      extension?.xml?.name ??
      this.#outgoing.refuse(place, 'as: "any" holds whole elements. Make one with readContract(xml, t.raw).');
    if (!layouts.admits(hint, name.namespace)) {
      const message = `This member takes no element in ${describeNamespace(name.namespace)}, so it will not be read back here. Move it, or change its namespace.`;
      this.#outgoing.lossy(place, message);
    }
    return name;
  }

  /** Lays the members of each item in the owner, with any text in its place between the elements. */
  #items(owner: XmlElement, member: Member, wire: Wire): void {
    const info = layouts.itemClassOf(this.#catalog, member);
    for (const part of wire.form === "list" ? wire.parts : [wire]) {
      if (part.form !== "object" || part.boxed)
        this.#outgoing.refuse(
          part.place,
          `as: "items" holds only unshared instances of ${info.title} itself. Use one.`,
        );
      const item = xmlElement(owner);
      for (const field of part.fields) this.#field(item, field, part.type);
      if (item.attributes.length)
        this.#outgoing.refuse(part.place, 'as: "items" has no place for an attribute. Move it to the owner.');
      if (item.text)
        for (let index = owner.children.length - 1; index >= 0 && owner.children[index].textAt === undefined; index--)
          owner.children[index].textAt = owner.text.length;
      owner.text += item.text;
      for (const child of item.children) owner.children.push(child);
    }
  }

  #inline(owner: XmlElement, name: QName, { hint, type, initial }: Member, wire: Wire): void {
    const outgoing = this.#outgoing;
    if (
      wire.form !== "scalar" ||
      (wire.boxed && wire.boxed.kind !== TypeKind.String) ||
      (hint.as === "text" && owner.hasText)
    ) {
      outgoing.refuse(
        wire.place,
        "An attribute, or an element's one text, holds only a primitive of a declared type. Declare it, or make it an element.",
      );
    }
    if (hint.as === "attribute") owner.attributes.push({ ...name, value: this.#name(wire) ?? this.#text(wire) });
    else Object.assign(owner, { text: this.#text(wire), textName: this.#name(wire), hasText: true });
    if (hint.as !== "text" || wire.text) return;
    if (hint.emitDefault === false && type.nullable) {
      outgoing.lossy(
        wire.place,
        "Empty text will read back as null. Drop emitDefault: false, or make the member an element.",
      );
    } else if (type.optional && initial === undefined)
      outgoing.lossy(
        wire.place,
        'Empty text will read back as undefined. Start the field as "", or make it an element.',
      );
  }

  /** Null has no form here, so the reader must come to it by itself. */
  #leaveOut(member: Member, wire: Wire): void {
    if (member.initial === null && member.hint.as !== "text" && !isUnwrapped(member) && !member.required) return;
    this.#outgoing.lossy(
      wire.place,
      "This layout has no form for null, so the member will read back as another value. Add emitDefault: false, or make it a plain element.",
    );
  }
}
