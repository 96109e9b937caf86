import { type QName, XML } from "../model/names";
import type { Prefixes } from "../model/xml-tree";

/** The prefixes in force while a tree is written. */
export class Bindings {
  /** By namespace: the prefix that the root gives it. */
  readonly #usual: ReadonlyMap<string, string>;
  readonly #bound = new Map<string, string | undefined>(Object.entries({ "": "", xml: XML }));
  /** Per open element: what each prefix that it declares meant before. */
  readonly #hidden: Map<string, string | undefined>[] = [];

  constructor(usual: ReadonlyMap<string, string>) {
    this.#usual = usual;
  }

  /** Enters an element that needs these prefixes. */
  open(wanted: Prefixes): void {
    if (this.#hidden.push(new Map()) === 1) {
      for (const [namespace, prefix] of this.#usual)
        if (!wanted.has(prefix) || wanted.get(prefix) === namespace) this.#bind(prefix, namespace);
    }
    for (const [prefix, namespace] of wanted) this.#bind(prefix, namespace);
  }

  close(): void {
    for (const [prefix, namespace] of this.#hidden.pop() ?? []) this.#bound.set(prefix, namespace);
  }

  /** What the current element must declare. */
  declarations(): [prefix: string, namespace: string][] {
    return [...this.#hidden[this.#hidden.length - 1].keys()].map((prefix) => [prefix, this.#bound.get(prefix) ?? ""]);
  }

  /** @param isAttribute An attribute with no prefix is in no namespace, whatever the default is. */
  qualified({ name, namespace }: QName, isAttribute = false): string {
    if (!namespace) return name;
    const serves = (prefix: string | undefined): prefix is string =>
      prefix !== undefined && this.#bound.get(prefix) === namespace && !(isAttribute && !prefix);
    const prefix = [this.#usual.get(namespace), ""].find(serves) ?? this.#spare(namespace);
    return prefix ? `${prefix}:${name}` : name;
  }

  #spare(namespace: string): string {
    let count = 1;
    while ((this.#bound.get(`p${count}`) ?? namespace) !== namespace) count++;
    this.#bind(`p${count}`, namespace);
    return `p${count}`;
  }

  #bind(prefix: string, namespace: string): void {
    const before = this.#bound.get(prefix);
    if (before === namespace) return;
    const hidden = this.#hidden[this.#hidden.length - 1];
    if (!hidden.has(prefix)) hidden.set(prefix, before);
    this.#bound.set(prefix, namespace);
  }
}
