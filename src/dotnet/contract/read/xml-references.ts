import { Kind, NO_NODE } from "../../../core/document/document";
import { quote } from "../../../core/report/wording";
import { Z } from "../model/names";
import type { Incoming } from "./incoming";
import { attributeOf, type ParsedElement } from "./parse-xml";

/** An element with `z:Id`. It is converted by the first place that knows its type, wherever it lies. */
interface Identified {
  readonly element: ParsedElement;
  slot?: number;
  typed?: boolean;
}

type Convert = (element: ParsedElement) => void;

/** DataContractSerializer's two schemes of references. */
export class XmlReferences {
  readonly #incoming: Incoming;
  readonly #ids = new Map<string, Identified>();
  /** The work on elements that lie elsewhere than their first use: those with a type, and then the rest. */
  readonly #typed: (() => void)[] = [];
  readonly #untyped: (() => void)[] = [];

  constructor(incoming: Incoming, root: ParsedElement) {
    this.#incoming = incoming;
    const queue = [root];
    for (const element of queue) {
      const id = attributeOf(element, "Id", Z) as string | undefined;
      if (id !== undefined && this.#ids.has(id)) {
        const message = `The reference id ${quote(id)} is defined twice. Give each object its own id.`;
        incoming.settings.fatal("duplicate-ref", message, incoming.context(element.offset));
      }
      if (id !== undefined) this.#ids.set(id, { element });
      for (const child of element.children) queue.push(child);
    }
    incoming.settle = () => {
      for (const work of [this.#typed, this.#untyped]) {
        for (const convert of work) convert();
        work.length = 0;
      }
    };
  }

  /** The element that one refers to, or itself. */
  resolve(element: ParsedElement): ParsedElement {
    return this.#ids.get(attributeOf(element, "Ref", Z) as string)?.element ?? element;
  }

  /** Adds an element whose type is known. `false`, having added nothing, if it has no id and refers to none. */
  typed(element: ParsedElement, convert: Convert): boolean {
    const target = this.#reference(element);
    if (!target || target.typed) return target !== undefined;
    target.typed = true;
    const { document } = this.#incoming;
    const ref = document.length - 1;
    const work = this.#converter(target, convert);
    if (target.element !== element) this.#typed.push(work);
    else {
      work();
      document.ends[ref] = document.length;
    }
    return true;
  }

  /** The same for an element that no type describes. */
  untyped(element: ParsedElement, convert: Convert): boolean {
    const target = this.#reference(element);
    if (target) this.#untyped.push(this.#converter(target, convert));
    return target !== undefined;
  }

  /** Adds a `Ref` if the element has an id or refers to one. `undefined` if it does neither, `null` if it dangles. */
  #reference(element: ParsedElement): Identified | null | undefined {
    const incoming = this.#incoming;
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

  #converter({ element, slot }: Identified, convert: Convert): () => void {
    const incoming = this.#incoming;
    const { document, place } = incoming;
    return () => {
      if (document.targets[slot as number] !== NO_NODE) return;
      document.targets[slot as number] = document.length;
      incoming.place = place;
      incoming.under(undefined, element.offset, () => convert(element));
    };
  }
}
