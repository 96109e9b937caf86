import { Kind } from "../../../core/document/document";
import { badValue, isBlank } from "../../../core/document/spelling";
import { spread } from "../../../core/model/dotnet-names";
import { ANY, type Declared, TypeKind } from "../../../core/model/type";
import { Problem } from "../../../core/report/error";
import type { Key } from "../../../core/report/trail";
import { quote } from "../../../core/report/wording";
import type { Catalog, Member } from "../model/catalog";
import { hasSubMilliseconds } from "../model/dates";
import { typeToName } from "../model/defined";
import { hasParts, isDictionary, isOpen, itemType } from "../model/kinds";
import * as layouts from "../model/layout";
import { type Layout, namespaceOf } from "../model/layout";
import { type Scope, within } from "../model/modules";
import { isTextOf } from "../model/named";
import { clark, describeNamespace, type QName, sameName, SYSTEM, XSI, Z } from "../model/names";
import { primitiveNamed } from "../model/primitives";
import { Incoming } from "./incoming";
import { attributeOf, isNil, type ParsedElement, type ParsedXml, resolveName } from "./parse-xml";
import { choiceFor, type ValueReader, XmlMembers } from "./xml-members";
import { XmlReferences } from "./xml-references";
import { isMarkup, skipAttribute, skipElement } from "./xml-skipping";
import { UnknownXml } from "./xml-unknown";

/** Reads the XML of DataContractSerializer and of XmlSerializer. Each class says which layout it has. */
export class XmlReader implements ValueReader {
  readonly #incoming: Incoming;
  readonly #catalog: Catalog;
  readonly #root: ParsedElement;
  readonly #references: XmlReferences | undefined;
  readonly #unknown: UnknownXml;
  readonly #members: XmlMembers;

  constructor({ root, locate }: ParsedXml, catalog: Catalog) {
    const incoming = (this.#incoming = new Incoming(catalog, locate));
    this.#catalog = catalog;
    this.#root = root;
    this.#references = catalog.format === "xml" ? new XmlReferences(incoming, root) : undefined;
    this.#unknown = new UnknownXml(incoming, this.#references);
    this.#members = new XmlMembers(incoming, this, this.#unknown);
  }

  /** Ends the call unless the root has the name that the type gives. A raw value may have any. */
  checkRoot(type: Declared): void {
    if (type.kind === TypeKind.Raw) return;
    const incoming = this.#incoming;
    incoming.under(undefined, this.#root.offset, () => {
      const wanted = layouts.rootName(this.#catalog, type);
      if (sameName(wanted, this.#root)) return;
      const [expected, found] = [wanted, this.#root].map(
        ({ name, namespace }) => `<${name.slice(0, 80)}> in ${describeNamespace(namespace)}`,
      );
      const message = `Expected the root ${expected}, found ${found}. Check the type and the format, or name the class with contract().`;
      incoming.settings.fatal("wrong-class", message, incoming.context());
    });
  }

  read(type: Declared): Incoming {
    // A raw root has no member to name it, just as a wildcard has none.
    const layout: Layout = { ...layouts.rootLayout(this.#catalog), hint: { as: "any" } };
    this.adder(undefined, this.#root, spread(type), layout)();
    this.#incoming.finish();
    return this.#incoming;
  }

  adder(key: Key, element: ParsedElement, type: Declared, layout: Layout, member?: Member): () => void {
    return () =>
      this.#incoming.under(key, element.offset, () => {
        const convert = (target: ParsedElement): void => this.#value(target, type, layout, member);
        if (type.kind === TypeKind.Raw) this.#raw(element, layout);
        else if (!this.#references?.typed(element, convert)) convert(element);
      });
  }

  /** In a list that declares no type, an item's name may give it. */
  typeOfItem(item: ParsedElement, list: Declared, layout: Layout): Declared {
    const catalog = this.#catalog;
    const chosen = choiceFor(item, layout);
    if (chosen || itemType(list).kind !== TypeKind.Untyped) return chosen ?? itemType(list);
    const info = catalog
      .classesNamed(item.name)
      .find((one) => namespaceOf(catalog, one, item.namespace) === item.namespace);
    const name = item.name.startsWith("ArrayOf") ? catalog.typeNamed(item) : undefined;
    return (info?.declared ?? name ?? primitiveNamed(item.name) ?? ANY).widened(true, false);
  }

  #raw(element: ParsedElement, { hint }: Layout): void {
    if (hint.as !== "any" && isNil(element) && element.attributes.length === 1) this.#incoming.add(Kind.Null);
    else this.#unknown.addWhole(element);
  }

  #value(element: ParsedElement, declared: Declared, layout: Layout, member: Member | undefined): void {
    const incoming = this.#incoming;
    if (isNil(element)) {
      this.#skipAttributes(element);
      if (element.children.length || !isBlank(element.text))
        incoming.invalid("bad-structure", "A nil element must be empty. Remove the attribute, or the content.");
      else incoming.nil(declared);
      return;
    }
    const name = attributeOf(element, "type", XSI) as QName | undefined;
    const type = name
      ? incoming.namedType(
          name,
          declared,
          (info) => namespaceOf(this.#catalog, info, element.namespace) === name.namespace,
          member,
        )
      : declared;
    if (type instanceof Problem) return incoming.primitive(type);
    const node = incoming.document.length;
    this.#content(element, type, type !== declared, layout);
    if (!isOpen(declared) || type.kind === TypeKind.Class || incoming.document.kind(node) === Kind.Invalid) return;
    incoming.offset = element.offset;
    const scope = within(incoming.scope, declared);
    if (name && scope.length) incoming.checkLater(() => this.#checkReturn(element, name, node, scope, layout));
    else if (name) this.#checkReturn(element, name, node, scope, layout);
    // A field with no type meets an element with no i:type whenever .NET's field has one.
    else if (declared.kind === TypeKind.Any && !member?.untyped)
      incoming.changes("element with no i:type", "one with a type");
  }

  /** Warns if the value that was read from a place of any type will name another type when it is written. */
  #checkReturn({ text }: ParsedElement, name: QName, node: number, scope: Scope, layout: Layout): void {
    const own = typeToName(this.#catalog, this.#incoming.document, node, scope);
    if (own instanceof Problem) {
      const message = `This ${quote(name.name)} cannot be written back as it is. ${own.message}`;
      return this.#catalog.settings.log("warn", "type-changes", message, this.#incoming.context());
    }
    const back = layouts.typeName(this.#catalog, own, "", {
      ...layout,
      serializer: layout.serializer && !isDictionary(own),
    }).name;
    if (back !== name.name) this.#incoming.changes(quote(name.name), quote(back));
    else if (own.kind === TypeKind.Date && (!text.trim().endsWith("Z") || hasSubMilliseconds(text)))
      this.#incoming.changes("date", "one in UTC, in whole milliseconds");
  }

  #content(element: ParsedElement, type: Declared, boxed: boolean, layout: Layout): void {
    const incoming = this.#incoming;
    const catalog = this.#catalog;
    const { children, text } = element;
    if (type.kind === TypeKind.Class) {
      const info = catalog.infoOf(type);
      const inner = catalog.standsFor(info, type.dotnet);
      if (inner) incoming.standIn(info, () => this.#content(element, inner, false, layout));
      else if (!isBlank(text) && !this.#members.readsText(info)) this.#strayText();
      else incoming.instance(info, this.#members.of(element, info));
      return;
    }
    if (type.kind === TypeKind.Raw) return this.#unknown.addWhole(element);
    if (type.kind === TypeKind.Object) catalog.nameOf(type);
    this.#skipAttributes(element);
    if (isOpen(type)) return children.length && !isBlank(text) ? this.#strayText() : this.#unknown.content(element);
    if (hasParts(type)) return isBlank(text) ? this.#collection(element, type, layout) : this.#strayText();
    if (children.length)
      incoming.invalid("wrong-type", "Expected text, found elements. Correct the value, or change the field's type.");
    else if (isTextOf(type, "QName") && !isBlank(text)) {
      const name = resolveName(element, text);
      incoming.primitive(
        name ? clark(name) : badValue(text, "a name whose prefix is declared", "Add an xmlns for it."),
      );
    } else incoming.scalar(text || (layout.hint.default ?? ""), type, boxed);
  }

  #skipAttributes(element: ParsedElement): void {
    for (const attribute of element.attributes) {
      if (!isMarkup(attribute) && attribute.namespace !== Z) skipAttribute(this.#incoming, element, attribute);
    }
  }

  #strayText(): void {
    this.#incoming.invalid("bad-structure", "There is text where elements belong. Remove it, or put it in an element.");
  }

  #collection(element: ParsedElement, type: Declared, layout: Layout): void {
    const incoming = this.#incoming;
    const items = this.#itemsOf(element, type, layout);
    const inner = layouts.inside(layout);
    const size = attributeOf(element, "Size", Z) as string | undefined;
    if (size !== undefined && Number(size) !== element.children.length) {
      if (Number(size) > incoming.settings.maxItems)
        incoming.settings.exceeded("maxItems", Number(size), incoming.context());
      incoming.invalid(
        "bad-structure",
        `z:Size is ${quote(size)}, and there are ${element.children.length} items. Correct it, or remove it.`,
      );
    } else if (isDictionary(type)) this.#entries(items, type, inner);
    else {
      const typeAt = (item: ParsedElement, index: number): Declared =>
        type.kind === TypeKind.Tuple ? (type.parts[index] ?? ANY) : this.typeOfItem(item, type, layout);
      incoming.list(
        type,
        items.map((item, index) => this.adder(index, item, typeAt(item, index), inner)),
      );
    }
  }

  /** The children that have the name of an item. The others are skipped. */
  #itemsOf({ children, namespace }: ParsedElement, type: Declared, layout: Layout): ParsedElement[] {
    const catalog = this.#catalog;
    const tuple = type.kind === TypeKind.Tuple;
    const choices = layouts.choicesOf(layout.hint).map(([name]) => ({ name, namespace }));
    // This refuses a tuple or a dictionary for XmlSerializer.
    if (layout.serializer && (tuple || isDictionary(type))) layouts.typeName(catalog, type, namespace, layout);
    const loose =
      !tuple && itemType(type).kind === TypeKind.Untyped && !choices.length && layout.hint.item === undefined;
    if (loose || !children.length) return children;
    const names = choices.length || tuple ? choices : [layouts.itemName(catalog, type, namespace, layout)];
    return children.filter((child, index) => {
      const expected = tuple ? [{ name: `Item${index + 1}`, namespace: SYSTEM }] : names;
      if (expected.some((name) => sameName(name, child))) return true;
      const remedy = "correct the document, or name the items with contract(type, { item, namespace })";
      skipElement(this.#incoming, child, index, expected[0], tuple ? undefined : remedy);
      return false;
    });
  }

  #entries(entries: ParsedElement[], type: Declared, layout: Layout): void {
    const incoming = this.#incoming;
    const { key: keyName, value: valueName } = this.#catalog.collection(type);
    const pairs = entries.map((entry) =>
      [keyName, valueName].map((name) => entry.children.find((child) => sameName(child, name))),
    );
    const broken = entries.find(
      (entry, index) => entry.children.length !== 2 || entry.text.trim() || pairs[index].includes(undefined),
    );
    if (broken) {
      incoming.offset = broken.offset;
      return void incoming.invalid(
        "bad-structure",
        `An entry must hold one ${keyName.name} and one ${valueName.name} in ${describeNamespace(keyName.namespace)}. Correct it.`,
      );
    }
    incoming.map(
      type,
      (pairs as ParsedElement[][]).map(([key, value], index) => {
        const { children, text } = this.#references?.resolve(key) ?? key;
        const plain = !children.length && (text !== "" || !isNil(key));
        return {
          offset: entries[index].offset,
          label: plain ? text : undefined,
          key: this.adder(index, key, type.key, layout),
          value: this.adder(plain ? text : index, value, type.item, layout),
        };
      }),
    );
  }
}
