import { Kind } from "../../../core/document/document";
import { isBlank } from "../../../core/document/spelling";
import { fromName } from "../../../formats/xml/escape";
import { ANY } from "../../../core/model/type";
import type { Key } from "../../../core/report/trail";
import { type QName, sameName, XML, XSI, Z } from "../model/names";
import { freeLabel, type Incoming } from "./incoming";
import { attributeOf, isNil, type ParsedElement, prefixesIn } from "./parse-xml";
import type { XmlReferences } from "./xml-references";
import { isMarkup } from "./xml-skipping";

/** Whether the text between an element's children is more than indentation. */
function isMixed({ text, children }: ParsedElement): boolean {
  return children.length > 0 && text !== "" && !(isBlank(text) && text.includes("\n"));
}

/** Reads elements that no type describes, with all that is needed to write them back. */
export class UnknownXml {
  readonly #incoming: Incoming;
  readonly #references: XmlReferences | undefined;

  constructor(incoming: Incoming, references: XmlReferences | undefined) {
    this.#incoming = incoming;
    this.#references = references;
  }

  /** @param after The label of the known member before it. */
  add(element: ParsedElement, after?: string): void {
    const convert = (target: ParsedElement): void => this.#annotated(target, undefined, () => this.#value(target));
    this.#annotated(element, after, () => {
      if (!this.#references?.untyped(element, convert)) this.#value(element);
    });
  }

  /** Adds an element for `t.raw`, where null would have no room for a name or attributes. */
  addWhole(element: ParsedElement): void {
    if (!isNil(element) || attributeOf(element, "Ref", Z) !== undefined) return this.add(element);
    this.#annotated(element, undefined, () => this.content(element), true);
  }

  /** Adds what is inside an element. */
  content({ children, text }: ParsedElement): void {
    const incoming = this.#incoming;
    const adder = (child: ParsedElement, key: Key) => (): void =>
      incoming.under(key, child.offset, () => this.add(child));
    const taken = new Set<string>();
    if (!children.length) incoming.undecided(text);
    else if (children.length > 1 && children.every((child) => sameName(child, children[0])))
      incoming.list(ANY, children.map(adder));
    else
      incoming.fields(
        undefined,
        children.map((child) => [freeLabel(fromName(child.name), taken), adder(child, child.name)]),
      );
  }

  #value(element: ParsedElement): void {
    if (isNil(element)) this.#incoming.add(Kind.Null);
    else this.content(element);
  }

  #annotated(element: ParsedElement, after: string | undefined, add: () => void, keepsNil = !isNil(element)): void {
    const node = this.#incoming.document.length;
    add();
    const attributes = element.attributes.filter((one) => !isMarkup(one) || (keepsNil && one.name === "nil"));
    const { name, namespace, text, children } = element;
    const xml = {
      name: { name, namespace },
      type: attributeOf(element, "type", XSI) as QName | undefined,
      attributes,
      identified: attributeOf(element, "Id", Z) !== undefined,
      prefixes: prefixesIn(element, [
        text,
        ...attributes.filter((one) => one.namespace !== XSI && one.namespace !== XML).map(({ value }) => value),
      ]),
      mixed: isMixed(element) ? { text, breaks: children.map(({ textAt }) => textAt) } : undefined,
    };
    this.#incoming.annotate(node, { after, xml });
  }
}
