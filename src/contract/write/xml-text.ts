import { createCB } from "xmlbuilder2";
import { TextOutput } from "../../formats/text-output";
import { isBeyondXml } from "../../formats/xml/escape";
import { misuse } from "../../report/error";
import type { Reporter } from "../../report/reporter";
import { quote } from "../../report/wording";
import { type QName, XML, XS, XSI, Z } from "../model/names";
import type { XmlElement } from "../model/xml-tree";

const USUAL_PREFIXES = new Map([
  [XSI, "i"],
  [Z, "z"],
  [XS, "xs"],
  [XML, "xml"],
]);

/**
 * xmlbuilder2 leaves text that looks like an entity unescaped, and cannot write a character reference.
 * So these characters pass through it as control characters, which no text here can hold.
 */
const STAND_INS: Record<string, string> = { "&": "\x01", "\r": "\x02", "\n": "\x03", "\t": "\x04" };
/** Goes before each namespace and is then dropped. The builder uses them as property keys, and trips on `__proto__`. */
const GUARD = "\x05";
const REFERENCES: Record<string, string> = {
  "\x01": "&amp;",
  "\x02": "&#xD;",
  "\x03": "&#xA;",
  "\x04": "&#x9;",
  [GUARD]: "",
};

export interface XmlStyle {
  readonly pretty?: boolean;
  readonly declaration?: boolean;
  /** Prefixes to use, by namespace. A root whose namespace is here takes the prefix too. */
  readonly prefixes?: ReadonlyMap<string, string>;
}

function namespacesOf(root: XmlElement): { used: Set<string>; needsNone: boolean } {
  const used = new Set<string>();
  let needsNone = false;
  const queue = [root];
  for (const element of queue) {
    for (const { namespace } of [
      element,
      ...element.attributes.flatMap(({ value }) => (typeof value === "string" ? [] : [value])),
    ]) {
      if (namespace) used.add(namespace);
      else needsNone = true;
    }
    for (const { namespace } of element.attributes) if (namespace) used.add(namespace);
    for (const child of element.children) queue.push(child);
  }
  return { used, needsNone };
}

/**
 * Writes a tree, with all its namespaces declared on the root. The root's is the default one, unless
 * something is in no namespace: only with no default can that be named in `i:type`.
 */
export function xmlText(root: XmlElement, reporter: Reporter, style: XmlStyle): string {
  const { used, needsNone } = namespacesOf(root);
  const prefixes = new Map([["", ""]]);
  for (const namespace of used) {
    if (isBeyondXml(namespace))
      misuse(`The namespace ${quote(namespace)} holds characters that XML cannot. Correct it.`);
    const usual =
      namespace === root.namespace && !needsNone && !USUAL_PREFIXES.has(namespace) ? "" : USUAL_PREFIXES.get(namespace);
    prefixes.set(namespace, style.prefixes?.get(namespace) ?? usual ?? `n${prefixes.size}`);
  }
  const qualified = ({ name, namespace }: QName): string =>
    prefixes.get(namespace) ? `${prefixes.get(namespace)}:${name}` : name;
  const hide = (text: string, pattern: RegExp): string => text.replace(pattern, (character) => STAND_INS[character]);

  const out = new TextOutput(reporter, false);
  const builder = createCB({
    // eslint-disable-next-line no-control-regex -- the stand-ins
    data: (chunk: string) => out.add(chunk.replace(/[\x01-\x05]/g, (character) => REFERENCES[character])),
    error(error: Error) {
      throw error;
    },
  });

  const write = (element: XmlElement, level: number, indented: boolean): void => {
    builder.ele(qualified(element));
    for (const [namespace, prefix] of level ? [] : prefixes) {
      if (namespace && prefix !== "xml")
        builder.att(prefix ? `xmlns:${prefix}` : "xmlns", GUARD + hide(namespace, /[&\r\n\t]/g));
    }
    for (const attribute of element.attributes) {
      const { value } = attribute;
      builder.att(qualified(attribute), typeof value === "string" ? hide(value, /[&\r\n\t]/g) : qualified(value));
    }
    // A CDATA section can hold neither its own end nor a carriage return.
    for (const piece of element.cdata ? element.text.split(/(\r|(?<=]])>)/) : [element.text]) {
      if (element.cdata && piece !== "\r" && piece !== ">") builder.dat(piece);
      else if (piece) builder.txt(hide(piece, /[&\r]/g));
    }
    // The builder's own indentation would also pad text.
    const indents = indented && !element.text && !element.hasText && element.children.length > 0;
    for (const child of element.children) {
      if (indents) builder.txt(`\n${"  ".repeat(level + 1)}`);
      write(child, level + 1, indents);
    }
    if (indents) builder.txt(`\n${"  ".repeat(level)}`);
    builder.up();
  };

  if (style.declaration) out.add(`<?xml version="1.0" encoding="utf-8"?>${style.pretty ? "\n" : ""}`);
  write(root, 0, style.pretty === true);
  builder.end();
  return out.finish();
}
