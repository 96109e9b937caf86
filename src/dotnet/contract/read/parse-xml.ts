import { nestingLimit } from "../../../formats/references";
import { XmlInput } from "../../../formats/xml/parse";
import { detached } from "../../../core/report/detach";
import type { Context } from "../../../core/report/error";
import type { Reporter } from "../../../core/report/reporter";
import { step } from "../../../core/report/trail";
import { type QName, XML, XS, XSI } from "../model/names";
import type { Attribute, Prefixes, XmlElement } from "../model/xml-tree";

const XMLNS = "http://www.w3.org/2000/xmlns/";
/** In a schema, these attributes hold names. */
const SCHEMA_NAMES = ["type", "base", "ref", "itemType"];
/** Declarations of prefixes, and the attributes that say what an element is. They hold no values. */
const MARKUP = /^xmlns(?::|$)|:(?:type|nil|Id|Ref|Size)$/;
/** So many of those on one element are no items, so that a limit on values means the same for reading as for writing. */
const FREE_MARKUP = 32;

export interface ParsedElement extends XmlElement {
  readonly children: ParsedElement[];
  readonly offset: number;
  readonly textAt: number;
  readonly scope: Scope;
}

/** The prefixes that an element declares, and those that it inherits. */
interface Scope {
  readonly own: Prefixes;
  readonly outer: Scope | undefined;
}

const TOP_SCOPE: Scope = { own: new Map(Object.entries({ "": "", xml: XML })), outer: undefined };
/** The prefix of a name in running text. */
const PREFIX = /(?<![\p{L}\p{N}_.-])[\p{L}_][\p{L}\p{N}_.-]*(?=:)/gu;
const BARE_NAME = /^\s*[\p{L}_][\p{L}\p{N}_.-]*\s*$/u;

function namespaceFor(scope: Scope | undefined, prefix: string): string | undefined {
  while (scope && !scope.own.has(prefix)) scope = scope.outer;
  return scope?.own.get(prefix);
}

/** What text such as `s:Sender` names in an element; `undefined` if its prefix is not declared there. */
export function resolveName({ scope }: Pick<ParsedElement, "scope">, text: string): QName | undefined {
  const colon = text.indexOf(":");
  const namespace = namespaceFor(scope, text.slice(0, Math.max(colon, 0)).trim());
  return namespace === undefined ? undefined : { name: text.slice(colon + 1).trim(), namespace };
}

/** The prefixes that texts in an element would use, if they were names or held some. */
export function prefixesIn({ scope }: ParsedElement, texts: readonly Attribute["value"][]): Prefixes | undefined {
  const used = new Map<string, string>();
  for (const text of texts) {
    if (typeof text !== "string") continue;
    for (const prefix of BARE_NAME.test(text) ? [""] : new Set(text.match(PREFIX))) {
      const namespace = namespaceFor(scope, prefix);
      if (namespace !== undefined) used.set(prefix, namespace);
    }
  }
  return used.size ? used : undefined;
}

export interface ParsedXml {
  readonly root: ParsedElement;
  locate(offset: number, path?: string): Context;
}

export function attributeOf(element: XmlElement, name: string, namespace = ""): Attribute["value"] | undefined {
  return element.attributes.find((attribute) => attribute.name === name && attribute.namespace === namespace)?.value;
}

export function isTrue(value: Attribute["value"] | undefined): boolean {
  return typeof value === "string" && /^\s*(?:true|1)\s*$/i.test(value);
}

export function isNil(element: XmlElement): boolean {
  return isTrue(attributeOf(element, "nil", XSI));
}

/** Parses XML into a tree. Names in `i:type`, and in a schema's attributes, are resolved too. */
export function parseXml(text: string, reporter: Reporter): ParsedXml {
  const input = new XmlInput(text, { xmlns: true } as const, reporter);
  const { parser } = input;
  const top = { children: [] as ParsedElement[], text: "", name: "", scope: TOP_SCOPE };
  const open: Pick<ParsedElement, "children" | "text" | "name" | "scope">[] = [top];
  const path = (): string => open.slice(2, 64).reduce((outer, { name }) => step(outer, name), "");
  const here = (): Context => input.locate(input.offset, path());
  let items = 0;
  let markup = 0;
  const count = (): void => {
    if (++items > reporter.maxItems) reporter.exceeded("maxItems", items, here());
  };
  // Kept XML holds on to its names, which must not keep the whole input alive.
  const names = new Map<string, string>();
  const own = (name: string): string => names.get(name) ?? (names.set(name, detached(name)).get(name) as string);

  // .NET writes control characters as &#x1; and the like, which XML 1.0 forbids and saxes has no option for.
  const internals = parser as unknown as { parseEntity(entity: string): string };
  const parseEntity = internals.parseEntity.bind(parser);
  internals.parseEntity = (entity) =>
    /^#x[\da-f]{1,4}$/i.test(entity) ? String.fromCharCode(parseInt(entity.slice(2), 16)) : parseEntity(entity);

  const resolve = (scope: Scope, value: string): QName =>
    resolveName({ scope }, value) ??
    reporter.fatal(
      "malformed",
      `The prefix in ${JSON.stringify(value.slice(0, 80))} is not declared. Add an xmlns for it.`,
      here(),
    );

  // With namespaces on, saxes takes time quadratic in the depth, so that is checked before it looks at the tag.
  parser.on("opentagstart", () => {
    if (open.length > nestingLimit(reporter)) reporter.exceeded("maxDepth", reporter.maxDepth + 1, here());
    markup = 0;
    count();
  });
  parser.on("attribute", ({ name }) => {
    if (!MARKUP.test(name) || ++markup > FREE_MARKUP) count();
  });
  parser.on("opentag", (tag) => {
    const parent = open[open.length - 1];
    const declared = Object.entries(tag.ns).map(([prefix, uri]) => [own(prefix), own(uri)] as const);
    const scope = declared.length ? { own: new Map(declared), outer: parent.scope } : parent.scope;
    const attributes: Attribute[] = [];
    for (const { local: name, uri: namespace, value } of Object.values(tag.attributes)) {
      const isName = namespace === XSI ? name === "type" : tag.uri === XS && !namespace && SCHEMA_NAMES.includes(name);
      if (namespace !== XMLNS)
        attributes.push({
          name: own(name),
          namespace: own(namespace),
          value: isName ? resolve(scope, detached(value)) : detached(value),
        });
    }
    const element = {
      name: own(tag.local),
      namespace: own(tag.uri),
      attributes,
      children: [],
      text: "",
      offset: input.offset,
      textAt: parent.text.length,
      scope,
    };
    parent.children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => void open.pop());
  for (const event of ["text", "cdata"] as const)
    parser.on(event, (piece) => void (open[open.length - 1].text += detached(piece)));
  input.run(path);
  return { root: top.children[0], locate: input.locate };
}
