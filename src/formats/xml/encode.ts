import { isBytes } from "../../document/block";
import { type Document, Kind, Mark } from "../../document/document";
import type { Shape } from "../../document/shape";
import { isMistakable } from "../../document/spelling";
import { GENERIC, isPlain, kindName, spell, spellElement, UNTAGGED } from "../../document/tags";
import type { Reporter } from "../../report/reporter";
import { FORMAT_VERSION } from "../envelope";
import { Hoisted } from "../references";
import { TextOutput } from "../text-output";
import { escapeAttribute, escapeText, escapeUnit, escapeUnits, isBeyondXml, isOrdinary, THIS, toName } from "./escape";

/** The pieces of an element's tags, made once per name. */
class Element {
  /** `<name` */
  readonly start: string;
  readonly open: string;
  readonly close: string;

  constructor(name: string) {
    this.start = `<${name}`;
    this.open = `<${name}>`;
    this.close = `</${name}>`;
  }
}

const LI = new Element("li");
const KEY = new Element("key");
const VALUE = new Element("value");
const REF = new Element("Ref");
const INNER = new Element(THIS);

/** What Dec calls the kinds that an `object` field can hold. */
const DEC_TAGS: Partial<Record<Kind, string>> = {
  [Kind.Bool]: "bool",
  [Kind.Int]: "int",
  [Kind.Double]: "double",
  [Kind.Float]: "float",
  [Kind.List]: `${GENERIC}List<object>`,
  [Kind.Set]: `${GENERIC}HashSet<object>`,
  [Kind.Map]: `${GENERIC}Dictionary<object, object>`,
};

const refId = (id: number): string => `ref${String(id).padStart(5, "0")}`;

/** Writes a document in Dec's record format. */
export function encodeXml(document: Document, pretty: boolean, reporter: Reporter): string {
  const out = new TextOutput(reporter, pretty);
  const writer = new XmlWriter(document, out, reporter);
  writer.element(new Element("data"), document.root, 1, 0);
  out.add(`${out.newline(0)}</Record>`);
  const data = out.take();

  out.add(`<Record>${out.newline(1)}<recordFormatVersion>${FORMAT_VERSION}</recordFormatVersion>`);
  if (document.versions?.size) {
    out.add(`${out.newline(1)}<versions>`);
    for (const [name, version] of document.versions) {
      out.add(`${out.newline(2)}<version${writer.classAttribute(name)}>${version}</version>`);
    }
    out.add(`${out.newline(1)}</versions>`);
  }
  const { nodes } = writer.hoisted;
  if (nodes.length) {
    out.add(`${out.newline(1)}<refs>`);
    for (let id = 0; id < nodes.length; id++) writer.element(REF, nodes[id], 2, 0, ` id="${refId(id)}"`);
    out.add(`${out.newline(1)}</refs>`);
  }
  return out.take().concat(data).join("");
}

/** Writes a tree as one element. Versions go before it, as processing instructions, which other readers pass over. */
export function encodeSimpleXml(document: Document, rootTag: string, reporter: Reporter): string {
  const out = new TextOutput(reporter, true);
  for (const [name, version] of document.versions ?? []) out.add(`\n<?version ${toName(name)} ${version}?>`);
  new XmlWriter(document, out, reporter).element(new Element(rootTag), document.root, 0, 0);
  return out.take().join("").slice(1);
}

class XmlWriter {
  readonly hoisted: Hoisted;
  readonly #document: Document;
  readonly #out: TextOutput;
  readonly #reporter: Reporter;
  readonly #elements = new Map<Shape, Element[]>();
  readonly #attributes = new Map<string, string>();

  constructor(document: Document, out: TextOutput, reporter: Reporter) {
    this.#document = document;
    this.#out = out;
    this.#reporter = reporter;
    this.hoisted = new Hoisted(document);
  }

  /**
   * @param level Of indentation.
   * @param depth Elements between this one and `<data>` or its `<Ref>`.
   * @param id The attribute of a `<Ref>`.
   */
  element(element: Element, node: number, level: number, depth: number, id = ""): void {
    const document = this.#document;
    const out = this.#out;
    const before = out.newline(level);
    if (document.kind(node) === Kind.Ref) {
      const target = this.hoisted.idOf(node, depth);
      if (target >= 0) return out.add(`${before}${element.start} ref="${refId(target)}" />`);
      node = document.resolve(node);
    }
    if (document.kind(node) === Kind.Null) return out.add(`${before}${element.start} null="true" />`);

    const tag = this.#tagOf(node, id !== "");
    let attributes = tag === undefined ? id : id + this.classAttribute(tag);
    if (document.wraps(node) && this.#isBare(node + 1)) while (document.wraps(node)) node++;
    const kind = document.kind(node);

    if (kind < Kind.Block || (kind === Kind.Block && isBytes(document.block(node).type))) {
      let text = spell(document, node);
      if (kind > Kind.Date && !isOrdinary(text)) {
        if (isBeyondXml(text)) {
          attributes += ' escaped="true"';
          text = escapeUnits(text);
        }
        text = escapeText(text);
      }
      if (text === "" && kind !== Kind.String) out.add(`${before}${element.start}${attributes} />`);
      else
        out.add(before + (attributes === "" ? element.open : `${element.start}${attributes}>`) + text + element.close);
    } else if (kind === Kind.Block ? !document.block(node).items.length : document.ends[node] === node + 1) {
      out.add(`${before}${element.start}${attributes} />`);
    } else {
      out.add(before + (attributes === "" ? element.open : `${element.start}${attributes}>`));
      this.#children(node, kind, level + 1, depth + 1);
      out.add(before + element.close);
    }
  }

  classAttribute(tag: string): string {
    let attribute = this.#attributes.get(tag);
    if (attribute === undefined) {
      if (isBeyondXml(tag))
        this.#reporter.fatal(
          "unsupported-value",
          "A class name holds characters that XML cannot. Use JSON or binary.",
          { path: "" },
        );
      this.#attributes.set(tag, (attribute = ` class="${escapeAttribute(tag)}"`));
    }
    return attribute;
  }

  #children(node: number, kind: Kind, level: number, depth: number): void {
    const document = this.#document;
    const out = this.#out;
    if (kind === Kind.Block) {
      const block = document.block(node);
      const open = out.newline(level) + LI.open;
      for (let index = 0; index < block.items.length; index++) out.add(open + spellElement(block, index) + LI.close);
      return;
    }
    const shape = kind === Kind.Object ? document.shape(node) : undefined;
    if (shape?.wraps) return this.element(INNER, node + 1, level, depth);
    const dict = shape?.name !== undefined && document.has(node, Mark.Dict);
    const elements = shape && !dict ? this.#elementsOf(shape, document.has(node, Mark.Dict)) : undefined;
    for (let child = node + 1, index = 0; child < document.ends[node]; child = document.ends[child], index++) {
      if (dict) this.#entry(shape.labels[index], child, level, depth);
      else this.element(elements ? elements[index] : LI, child, level, depth);
    }
  }

  #entry(key: string, value: number, level: number, depth: number): void {
    const out = this.#out;
    const text = isBeyondXml(key)
      ? `${KEY.start} escaped="true">${escapeText(escapeUnits(key))}`
      : KEY.open + escapeText(key);
    out.add(out.newline(level) + LI.open + out.newline(level + 1) + text + KEY.close);
    this.element(VALUE, value, level + 1, depth + 1);
    out.add(out.newline(level) + LI.close);
  }

  #elementsOf(shape: Shape, mixed: boolean): Element[] {
    let elements = mixed ? undefined : this.#elements.get(shape);
    if (!elements) {
      // With no class to say otherwise, a field called li would read back as a list item.
      const classless = !mixed && (shape.name === undefined || isPlain(shape.name));
      elements = shape.labels.map(
        (label) => new Element(classless && label === "li" ? `${escapeUnit("l")}i` : toName(label)),
      );
      if (!mixed) this.#elements.set(shape, elements);
    }
    return elements;
  }

  /** Whether a value needs no attribute, and so can be the content of the object that it stands for. */
  #isBare(node: number): boolean {
    const document = this.#document;
    const kind = document.kind(node);
    if (kind === Kind.Null || kind === Kind.Ref || this.#tagOf(node, false) !== undefined) return false;
    return !document.wraps(node) || this.#isBare(node + 1);
  }

  #tagOf(node: number, hoisted: boolean): string | undefined {
    const document = this.#document;
    const kind = document.kind(node);
    const tagged = document.has(node, Mark.Tagged);
    const implied = document.has(node, Mark.Implied) && !hoisted;
    if (kind >= Kind.Bool && kind <= Kind.Float) return tagged ? DEC_TAGS[kind] : undefined;
    if (kind === Kind.Object) {
      const { name, length, wraps } = document.shape(node);
      if (implied) return name === undefined && !length && !wraps ? UNTAGGED : undefined;
      const typeName = name === undefined || document.has(node, Mark.Dict) ? document.typeNames?.get(node) : undefined;
      return typeName ?? name ?? UNTAGGED;
    }
    if (implied || kind === Kind.Text) return undefined;
    if (kind === Kind.String) return tagged || isMistakable(document.text(node)) ? "string" : undefined;
    if (kind === Kind.ClassName) return "System.Type";
    if (kind === Kind.BigInt && document.text(node).length < 21) {
      const value = BigInt(document.text(node));
      if (BigInt.asIntN(64, value) === value) return "long";
    }
    const name = kindName(document, node);
    const decTag = name === "Uint8Array" ? "System.Byte[]" : DEC_TAGS[kind];
    return document.typeNames?.get(node) ?? (tagged && decTag ? decTag : `js:${name}`);
  }
}
