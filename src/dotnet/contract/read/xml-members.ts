import { isBlank } from "../../../core/document/spelling";
import { fromName } from "../../../formats/xml/escape";
import type { ClassInfo } from "../../../core/model/class-table";
import type { Hint } from "../../../core/model/hint";
import { declared, type Declared, STRING, TypeKind } from "../../../core/model/type";
import type { Key } from "../../../core/report/trail";
import type { Catalog, Member } from "../model/catalog";
import { isList, isOpen } from "../model/kinds";
import * as layouts from "../model/layout";
import { isUnwrapped, type Layout, memberName, namespaceOf } from "../model/layout";
import { clark, type QName, sameName } from "../model/names";
import { freeLabel, type Incoming, type PendingField } from "./incoming";
import { type ParsedElement, prefixesIn } from "./parse-xml";
import { isMarkup, skipAttribute, skipElement } from "./xml-skipping";
import type { UnknownXml } from "./xml-unknown";

/** Reads the value of a member, once it is known which one an element is. */
export interface ValueReader {
  /** What adds an element as the value under `key`. */
  adder(key: Key, element: ParsedElement, type: Declared, layout: Layout, member?: Member): () => void;
  /** The type of an item of a list. */
  typeOfItem(item: ParsedElement, list: Declared, layout: Layout): Declared;
}

/** A member that an element may go to. */
interface Taker {
  readonly member: Member;
  readonly position: number;
  /** The member that names the element: itself, or one of its items'. */
  readonly named: Member;
}

/** Names that no element can have. */
const WILDCARD = "*";
const TEXT = "#text";

/** Whether an element with no text gives its text member a value. */
function canBeEmpty({ type, hint, initial }: Member): boolean {
  if (hint.emitDefault === false || (type.optional && initial === undefined)) return false;
  return type.kind === TypeKind.Enum
    ? type.enum.flags
    : [TypeKind.String, TypeKind.Block, TypeKind.Class].includes(type.kind);
}

export function choiceFor({ name }: ParsedElement, { hint }: Layout): Declared | undefined {
  const type = layouts.choicesOf(hint).find(([own]) => own === name)?.[1];
  return type && declared(type).widened(true, false);
}

/** Matches the attributes, text and children of an element with the members of a class, in any order. */
export class XmlMembers {
  readonly #incoming: Incoming;
  readonly #catalog: Catalog;
  readonly #values: ValueReader;
  readonly #unknown: UnknownXml;
  readonly #takers = new Map<ClassInfo, Map<string, Taker[]>>();

  constructor(incoming: Incoming, values: ValueReader, unknown: UnknownXml) {
    this.#incoming = incoming;
    this.#catalog = incoming.catalog;
    this.#values = values;
    this.#unknown = unknown;
  }

  of(element: ParsedElement, info: ClassInfo): PendingField[] {
    const incoming = this.#incoming;
    const members = this.#catalog.members(info);
    const takers = this.#takersOf(info);
    const taken = new Set(members.map(({ label }) => label));
    const inline = members.filter((member) => member.inline && !hasElement(element, member));
    const fields = this.#attributes(element, info, inline, taken);
    // Blank text is indentation, unless an attribute shows that the members came in XmlSerializer's form.
    const hasText = !isBlank(element.text) || fields.some(([label]) => inline.some((one) => one.label === label));
    const lists = new Map(members.filter(isUnwrapped).map((member) => [member, [] as (() => void)[]]));
    const filled = new Set<Member>();
    let last: Taker | undefined;

    /** Of several members with one name, the next in order that has room. */
    const pick = (candidates: Taker[] = []): Taker | undefined => {
      const free = candidates.filter(({ member }) => !filled.has(member));
      return free.find(({ position }) => position >= (last?.position ?? 0)) ?? free[free.length - 1];
    };
    const take = (taker: Taker, child: ParsedElement | string): void => {
      const { member } = (last = taker);
      const items = lists.get(member);
      if (items) return void items.push(this.#item(element, member, items.length, child));
      filled.add(member);
      fields.push(this.#member(member, child as ParsedElement));
    };
    let textAt = 0;
    const takeText = (end: number): void => {
      const taker = end > textAt ? pick(takers.get(TEXT)) : undefined;
      if (taker) take(taker, element.text.slice(textAt, end));
      textAt = end;
    };

    for (const child of element.children) {
      takeText(child.textAt);
      const named = takers.get(child.name) ?? [];
      const fitting = named.filter((taker) => memberName(taker.named, element.namespace).namespace === child.namespace);
      const wildcards = takers.get(WILDCARD)?.filter((taker) => layouts.admits(taker.named.hint, child.namespace));
      // A member that comes again is reported, unless a wildcard takes it.
      const taker = pick(fitting) ?? pick(wildcards) ?? fitting[0];
      if (taker) take(taker, child);
      else {
        const namespace = named.length
          ? memberName(named[0].named, element.namespace).namespace
          : this.#usualNamespace(info, element, child);
        const field = this.#unmatched(child, info, { name: child.name, namespace }, last?.member.label, taken);
        if (field) fields.push(field);
      }
    }
    takeText(element.text.length);
    const text = takers.has(TEXT)
      ? undefined
      : members.find((one) => isText(one) && (!one.inline || (filled.has(one) ? !isBlank(element.text) : hasText)));
    if (text && (element.text || canBeEmpty(text))) fields.push(this.#fromText(element, text, element.text));
    for (const [{ label, type }, items] of lists)
      fields.push([label, () => incoming.under(label, element.offset, () => incoming.list(type, items))]);
    return fields;
  }

  /** Whether the text in an instance's element may be a member. */
  readsText(info: ClassInfo): boolean {
    return layouts.takesText(this.#catalog, info) || this.#catalog.members(info).some(isText);
  }

  #takersOf(info: ClassInfo): Map<string, Taker[]> {
    const known = this.#takers.get(info);
    if (known) return known;
    const catalog = this.#catalog;
    const takers = new Map<string, Taker[]>();
    catalog.members(info).forEach((member, position) => {
      for (const named of member.hint.as === "items"
        ? catalog.members(layouts.itemClassOf(catalog, member))
        : [member]) {
        const { as } = named.hint;
        const names = layouts.elementNames(named);
        if (as === "any") names.push(WILDCARD);
        if (as === "text" && named !== member) names.push(TEXT);
        for (const name of names) takers.set(name, [...(takers.get(name) ?? []), { member, position, named }]);
      }
    });
    this.#takers.set(info, takers);
    return takers;
  }

  #member(member: Member, child: ParsedElement): PendingField {
    const { label, type } = member;
    const chosen = isList(type) ? undefined : choiceFor(child, member);
    if (chosen) return [label, this.#values.adder(label, child, chosen, layouts.inside(member))];
    const adder = (as: Declared): (() => void) => this.#values.adder(label, child, as, member, member);
    return [label, adder(type), { assumed: type, add: (as) => adder(as)() }];
  }

  /** What adds an item of a list that has no element of its own. */
  #item(owner: ParsedElement, member: Member, index: number, child: ParsedElement | string): () => void {
    const incoming = this.#incoming;
    if (member.hint.as !== "items") {
      const element = child as ParsedElement;
      const { as, default: text } = member.hint;
      const layout = { serializer: true, hint: { as, default: text } };
      return this.#values.adder(index, element, this.#values.typeOfItem(element, member.type, member), layout);
    }
    const info = layouts.itemClassOf(this.#catalog, member);
    const content = typeof child === "string" ? { children: [], text: child } : { children: [child], text: "" };
    const item = { ...owner, attributes: [], ...content };
    const { offset } = typeof child === "string" ? owner : child;
    return () => incoming.under(index, offset, () => incoming.instance(info, this.of(item, info)));
  }

  #fromText(element: ParsedElement, member: Member, text: string): PendingField {
    const { label, type } = member;
    return [label, this.#textAdder(label, element, text, type, layouts.inside(member))];
  }

  #textAdder(label: string, owner: ParsedElement, text: string, type: Declared, layout: Layout): () => void {
    const bare = { ...owner, attributes: [], children: [], text };
    return this.#values.adder(label, bare, isOpen(type) ? STRING : type, layout);
  }

  /** @param inline The members that are written as elements, and that may have come in their other form. */
  #attributes(element: ParsedElement, info: ClassInfo, inline: Member[], taken: Set<string>): PendingField[] {
    const incoming = this.#incoming;
    const members = this.#catalog.isSerializer(info)
      ? this.#catalog.members(info)
      : inline.map((member) => ({ ...member, hint: member.inline as Hint }));
    const fields: PendingField[] = [];
    for (const attribute of element.attributes.filter((candidate) => !isMarkup(candidate))) {
      const { name, namespace } = attribute;
      const value = attribute.value as string;
      const member = members.find((one) => one.hint.as === "attribute" && sameName(memberName(one, ""), attribute));
      if (member) fields.push(this.#fromText(element, member, value));
      else if (!info.keepUnknown && (namespace || taken.has(name) || !this.#catalog.isSerializer(info)))
        skipAttribute(incoming, element, attribute);
      else {
        const label = freeLabel(clark(attribute), taken);
        const extension = { after: undefined, attribute: { name, namespace, prefixes: prefixesIn(element, [value]) } };
        const add = (): void => incoming.annotate(incoming.undecided(value), extension);
        const layout = { serializer: true, hint: {} };
        const again = (type: Declared): void => this.#textAdder(label, element, value, type, layout)();
        fields.push([label, () => incoming.under(label, element.offset, add), { assumed: undefined, add: again }]);
      }
    }
    return fields;
  }

  /** The namespace that an unknown child would have, if it were a member of the class or of a base. */
  #usualNamespace(info: ClassInfo, element: ParsedElement, child: ParsedElement): string {
    const catalog = this.#catalog;
    const all = info.chain.map(({ type }) =>
      namespaceOf(catalog, catalog.classes.info(type.prototype), element.namespace),
    );
    return all.includes(child.namespace) ? child.namespace : all[0];
  }

  /**
   * The field for a child that no member matches; `undefined` if it is skipped. It is read again if `record` asks for it.
   *
   * @param expected The name that it would need to have to be a member.
   * @param taken The labels that are in use.
   */
  #unmatched(
    child: ParsedElement,
    info: ClassInfo,
    expected: QName,
    after: string | undefined,
    taken: Set<string>,
  ): PendingField | undefined {
    const incoming = this.#incoming;
    const wanted = fromName(child.name);
    const misplaced = child.namespace !== expected.namespace;
    // A member in another namespace may well be a newer subclass's. One with a known name is surely a mistake.
    const isKnown = this.#takersOf(info).has(child.name);
    if (misplaced && (!info.keepUnknown || isKnown)) skipElement(incoming, child, wanted, expected);
    if (misplaced && !info.keepUnknown) return undefined;
    const label = freeLabel(misplaced ? clark(child) : wanted, taken);
    const layout = { serializer: this.#catalog.isSerializer(info), hint: {} };
    return [
      label,
      () => incoming.under(wanted, child.offset, () => this.#unknown.add(child, after)),
      { assumed: undefined, add: (type) => this.#values.adder(label, child, type, layout)() },
    ];
  }
}

function isText({ hint, inline }: Member): boolean {
  return (inline ?? hint).as === "text";
}

function hasElement({ children, namespace }: ParsedElement, member: Member): boolean {
  const name = memberName(member, namespace);
  return children.some((child) => sameName(child, name));
}
