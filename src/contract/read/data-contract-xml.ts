import { Kind, NO_NODE } from "../../document/document";
import type { ClassInfo } from "../../model/class-table";
import { ANY, type Declared, TypeKind } from "../../model/type";
import { quote } from "../../report/wording";
import { isDictionary, itemType, type Member } from "../model/catalog";
import { KEY, type QName, sameName, SYSTEM, VALUE, XSI, Z } from "../model/names";
import type { Incoming, PendingField } from "./incoming";
import { attributeOf, isTrue, type ParsedElement } from "./parse-xml";
import { isMarkup, XmlReader } from "./xml-reader";

/** An element with `z:Id`. It is converted by the first place that knows its type, wherever it lies. */
interface Identified {
  readonly element: ParsedElement;
  slot?: number;
  typed?: boolean;
}

/** Reads DataContractSerializer's XML, with members in any order and either scheme of references. */
export class DataContractXmlReader extends XmlReader {
  readonly #ids = new Map<string, Identified>();
  /** The work on elements that lie elsewhere than their first use: those with a type, and then the rest. */
  readonly #typed: (() => void)[] = [];
  readonly #untyped: (() => void)[] = [];

  override read(type: Declared): Incoming {
    const queue = [this.root];
    for (const element of queue) {
      const id = attributeOf(element, "Id", Z) as string | undefined;
      if (id !== undefined && this.#ids.has(id)) {
        const message = `The reference id ${quote(id)} is defined twice. Give each object its own id.`;
        this.incoming.settings.fatal("duplicate-ref", message, this.incoming.context(element.offset));
      }
      if (id !== undefined) this.#ids.set(id, { element });
      for (const child of element.children) queue.push(child);
    }
    const incoming = super.read(type);
    incoming.settle = () => {
      for (const work of [this.#typed, this.#untyped]) {
        for (const convert of work) convert();
        work.length = 0;
      }
    };
    incoming.settle();
    return incoming;
  }

  protected rootName(type: Declared): QName {
    return this.catalog.rootName(type);
  }

  protected hasNamespace(info: ClassInfo, namespace: string): boolean {
    return this.catalog.className(info).namespace === namespace;
  }

  protected override value(element: ParsedElement, declared: Declared, member?: Member): void {
    const target = this.#reference(element);
    if (target === undefined) return super.value(element, declared, member);
    if (target === null || target.typed) return;
    target.typed = true;
    const { document } = this.incoming;
    const ref = document.length - 1;
    const convert = this.#converter(target, () => super.value(target.element, declared, member));
    if (target.element !== element) return void this.#typed.push(convert);
    convert();
    document.ends[ref] = document.length;
  }

  protected override unknownValue(element: ParsedElement): void {
    const target = this.#reference(element);
    if (target === undefined) super.unknownValue(element);
    else if (target) {
      const convert = (): void => this.annotated(target.element, undefined, () => super.unknownValue(target.element));
      this.#untyped.push(this.#converter(target, convert));
    }
  }

  /** Adds a `Ref` if the element has an id or refers to one. `undefined` if it does neither, `null` if it dangles. */
  #reference(element: ParsedElement): Identified | null | undefined {
    const { incoming } = this;
    const id = (attributeOf(element, "Ref", Z) ?? attributeOf(element, "Id", Z)) as string | undefined;
    if (id === undefined) return undefined;
    const target = this.#ids.get(id);
    if (!target || attributeOf(target.element, "Ref", Z) !== undefined) {
      incoming.invalid("dangling-ref", `No object has the id ${quote(id)}. Correct the id, or put the object back.`);
      return null;
    }
    target.slot ??= incoming.document.addSlot();
    incoming.document.uses[target.slot]++;
    incoming.add(Kind.Ref, target.slot);
    return target;
  }

  #converter({ element, slot }: Identified, convert: () => void): () => void {
    const { incoming } = this;
    const { document, place } = incoming;
    return () => {
      if (document.targets[slot as number] !== NO_NODE) return;
      document.targets[slot as number] = document.length;
      incoming.place = place;
      incoming.under(undefined, element.offset, convert);
    };
  }

  protected members(element: ParsedElement, info: ClassInfo): PendingField[] {
    const members = this.catalog.members(info);
    const taken = new Set(members.map(({ label }) => label));
    const fields: PendingField[] = [];
    let after: string | undefined;
    for (const attribute of element.attributes) if (!isMarkup(attribute)) this.skipAttribute(element, attribute);
    for (const child of element.children) {
      const member = members.find(({ element: own }) => own.name === child.name);
      if (member?.element.namespace === child.namespace) {
        fields.push(this.field((after = member.label), child, member));
        continue;
      }
      const inherited = info.chain.some(({ type }) =>
        this.hasNamespace(this.catalog.classes.info(type.prototype), child.namespace),
      );
      const expected = member?.element ?? {
        name: child.name,
        namespace: inherited ? child.namespace : this.catalog.className(info).namespace,
      };
      const field = this.unmatched(child, info, expected, after, taken);
      if (field) fields.push(field);
    }
    return fields;
  }

  protected collection(element: ParsedElement, type: Declared): void {
    const { incoming } = this;
    const tuple = type.kind === TypeKind.Tuple;
    const loose = !tuple && type.item.kind === TypeKind.Untyped;
    const children = element.children.filter((child, index) => {
      const expected = tuple ? { name: `Item${index + 1}`, namespace: SYSTEM } : this.catalog.collection(type).item;
      if (!loose && !sameName(child, expected)) this.skipElement(child, index, expected);
      return loose || sameName(child, expected);
    });
    const size = attributeOf(element, "Size", Z) as string | undefined;
    if (size !== undefined && Number(size) !== element.children.length) {
      if (Number(size) > incoming.settings.maxItems)
        incoming.settings.exceeded("maxItems", Number(size), incoming.context());
      incoming.invalid(
        "bad-structure",
        `z:Size is ${quote(size)}, and there are ${element.children.length} items. Correct it, or remove it.`,
      );
    } else if (isDictionary(type)) this.#entries(children, type);
    else {
      const typeAt = (child: ParsedElement, index: number): Declared =>
        tuple ? (type.parts[index] ?? ANY) : loose ? this.itemTypeOf(child) : itemType(type);
      incoming.list(
        type,
        children.map((child, index) => this.adder(index, child, typeAt(child, index))),
      );
    }
  }

  #entries(entries: ParsedElement[], type: Declared): void {
    const { incoming } = this;
    const pairs = entries.map((entry) =>
      [KEY, VALUE].map((name) => entry.children.find((child) => sameName(child, name))),
    );
    const broken = entries.find(
      (entry, index) => entry.children.length !== 2 || entry.text.trim() || pairs[index].includes(undefined),
    );
    if (broken) {
      incoming.offset = broken.offset;
      return void incoming.invalid(
        "bad-structure",
        `An entry must hold one Key and one Value in the namespace "${KEY.namespace}". Correct it.`,
      );
    }
    incoming.map(
      type,
      (pairs as ParsedElement[][]).map(([key, value], index) => {
        const { children, text } = this.#ids.get(attributeOf(key, "Ref", Z) as string)?.element ?? key;
        const plain = !children.length && (text !== "" || !isTrue(attributeOf(key, "nil", XSI)));
        return {
          offset: entries[index].offset,
          label: plain ? text : undefined,
          key: this.adder(index, key, type.key),
          value: this.adder(plain ? text : index, value, type.item),
        };
      }),
    );
  }
}
