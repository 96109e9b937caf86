import { createCB } from "xmlbuilder2";
import { TextOutput } from "../../../formats/text-output";
import { isBeyondXml } from "../../../formats/xml/escape";
import { misuse } from "../../../core/report/error";
import type { Reporter } from "../../../core/report/reporter";
import { quote } from "../../../core/report/wording";
import { type QName, XML, XS, XSI, Z } from "../model/names";
import type { XmlElement } from "../model/xml-tree";
import { Bindings } from "./bindings";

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
/**
 * The builder also keeps its own account of namespaces, and drops a tag's prefix beside an `xmlns`. So it is
 * shown no prefix: this character, which a name may hold, goes after the prefix or in place of one.
 */
const JOINT = "\u200c";
const JOINED_TAG = /^(<\/?)([^\s!>\u200c]*)\u200c/;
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

/** A piece of the builder's output, with what was hidden from it put back. */
function revealed(chunk: string): string {
  const named = chunk.replace(JOINED_TAG, (_, start: string, prefix: string) => start + (prefix && `${prefix}:`));
  // eslint-disable-next-line no-control-regex -- the stand-ins
  return named.replace(/[\x01-\x05]/g, (character) => REFERENCES[character]);
}

/** The names in an element that a default namespace applies to. */
function namesIn(element: XmlElement): QName[] {
  const values = [element.textName, ...element.attributes.map(({ value }) => value)];
  return [element, ...values.filter((value) => typeof value === "object")];
}

function namespacesOf(root: XmlElement): { used: Set<string>; needsNone: boolean } {
  const used = new Set<string>();
  let needsNone = false;
  const queue = [root];
  for (const element of queue) {
    for (const { namespace } of namesIn(element)) {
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
 * something is in no namespace: only with no default can that be named in `i:type`. An element declares
 * more only for an attribute in the default namespace, or where its text needs prefixes of its own.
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
  const bindings = new Bindings(prefixes);
  const hide = (text: string, pattern: RegExp): string => text.replace(pattern, (character) => STAND_INS[character]);

  const out = new TextOutput(reporter, false);
  const builder = createCB({
    data: (chunk: string) => out.add(revealed(chunk)),
    error(error: Error) {
      throw error;
    },
  });

  const writeText = (text: string, cdata: boolean | undefined): void => {
    // A CDATA section can hold neither its own end nor a carriage return.
    for (const piece of cdata ? text.split(/(\r|(?<=]])>)/) : [text]) {
      if (cdata && piece !== "\r" && piece !== ">") builder.dat(piece);
      else if (piece) builder.txt(hide(piece, /[&\r]/g));
    }
  };

  const write = (element: XmlElement, level: number, indented: boolean): void => {
    const wanted = new Map(element.prefixes);
    if (namesIn(element).some(({ namespace }) => !namespace)) wanted.set("", "");
    bindings.open(wanted);
    const tag = bindings.qualified(element);
    const text = element.textName ? bindings.qualified(element.textName) : element.text;
    const attributes = element.attributes.map(({ value, ...name }) => [
      bindings.qualified(name, true),
      typeof value === "string" ? hide(value, /[&\r\n\t]/g) : bindings.qualified(value),
    ]);
    builder.ele(tag.includes(":") ? tag.replace(":", JOINT) : JOINT + tag);
    for (const [prefix, namespace] of bindings.declarations())
      builder.att(prefix ? `xmlns:${prefix}` : "xmlns", GUARD + hide(namespace, /[&\r\n\t]/g));
    for (const [name, value] of attributes) builder.att(name, value);
    // The builder's own indentation would also pad text.
    const indents = indented && !text && !element.hasText && element.children.length > 0;
    let written = 0;
    for (const child of element.children) {
      writeText(text.slice(written, (written = child.textAt ?? text.length)), element.cdata);
      if (indents) builder.txt(`\n${"  ".repeat(level + 1)}`);
      write(child, level + 1, indents);
    }
    writeText(text.slice(written), element.cdata);
    if (indents) builder.txt(`\n${"  ".repeat(level)}`);
    bindings.close();
    builder.up();
  };

  if (style.declaration) out.add(`<?xml version="1.0" encoding="utf-8"?>${style.pretty ? "\n" : ""}`);
  write(root, 0, style.pretty === true);
  builder.end();
  return out.finish();
}
