import { nestingLimit } from "../../formats/references";
import { XmlInput } from "../../formats/xml/parse";
import type { Context } from "../../report/error";
import type { Reporter } from "../../report/reporter";
import { step } from "../../report/trail";
import { type QName, XS, XSI } from "../model/names";
import type { Attribute, XmlElement } from "../model/xml-tree";

const XMLNS = "http://www.w3.org/2000/xmlns/";
/** In a schema, these attributes hold names. */
const SCHEMA_NAMES = ["type", "base", "ref", "itemType"];

export interface ParsedElement extends XmlElement {
  readonly children: ParsedElement[];
  readonly offset: number;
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

/** Parses XML into a tree. Names in `i:type`, and in a schema's attributes, are resolved too. */
export function parseXml(text: string, reporter: Reporter): ParsedXml {
  const input = new XmlInput(text, { xmlns: true } as const, reporter);
  const { parser } = input;
  const top = { children: [] as ParsedElement[], text: "", name: "" };
  const open: Pick<ParsedElement, "children" | "text" | "name">[] = [top];
  const path = (): string => open.slice(2, 64).reduce((outer, { name }) => step(outer, name), "");
  const here = (): Context => input.locate(input.offset, path());
  let items = 0;

  // .NET writes control characters as &#x1; and the like, which XML 1.0 forbids and saxes has no option for.
  const internals = parser as unknown as { parseEntity(entity: string): string };
  const parseEntity = internals.parseEntity.bind(parser);
  internals.parseEntity = (entity) =>
    /^#x[\da-f]{1,4}$/i.test(entity) ? String.fromCharCode(parseInt(entity.slice(2), 16)) : parseEntity(entity);

  const resolve = (value: string): QName => {
    const colon = value.indexOf(":");
    const namespace = parser.resolve(value.slice(0, Math.max(colon, 0)).trim());
    if (namespace === undefined && colon >= 0)
      reporter.fatal(
        "malformed",
        `The prefix in ${JSON.stringify(value.slice(0, 80))} is not declared. Add an xmlns for it.`,
        here(),
      );
    return { name: value.slice(colon + 1).trim(), namespace: namespace ?? "" };
  };

  // With namespaces on, saxes takes time quadratic in the depth, so that is checked before it looks at the tag.
  parser.on("opentagstart", () => {
    if (open.length > nestingLimit(reporter)) reporter.exceeded("maxDepth", reporter.maxDepth + 1, here());
    if (++items > reporter.maxItems) reporter.exceeded("maxItems", items, here());
  });
  parser.on("opentag", (tag) => {
    const attributes: Attribute[] = [];
    for (const { local: name, uri: namespace, value } of Object.values(tag.attributes)) {
      const isName = namespace === XSI ? name === "type" : tag.uri === XS && !namespace && SCHEMA_NAMES.includes(name);
      if (namespace !== XMLNS) attributes.push({ name, namespace, value: isName ? resolve(value) : value });
    }
    const element = { name: tag.local, namespace: tag.uri, attributes, children: [], text: "", offset: input.offset };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  parser.on("closetag", () => void open.pop());
  for (const event of ["text", "cdata"] as const)
    parser.on(event, (piece) => void (open[open.length - 1].text += piece));
  input.run(path);
  return { root: top.children[0], locate: input.locate };
}
