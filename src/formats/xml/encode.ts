import { isBytes } from "../../core/document/block";
import { type Document, holdsText, isNumber, isScalar, Kind, Mark } from "../../core/document/document";
import type { Shape } from "../../core/document/shape";
import { isMistakable } from "../../core/document/spelling";
import { elementOf, isPlain, kindName, spell, statedTag, UNTAGGED, usualTag } from "../../core/document/tags";
import type { Reporter } from "../../core/report/reporter";
import { forText } from "../for-text";
import { Hoisted } from "../hoisted";
import { type Piece, piece, TextOutput } from "../text-output";
import { writeNumber } from "../write-number";
import { escapeAttribute, escapeText, escapeUnit, escapeUnits, isBeyondXml, isOrdinary, THIS, toName } from "./escape";

/** The pieces of an element's tags, made once per name. */
class Element {
  /** `<name` */
  readonly start: Piece;
  readonly open: Piece;
  readonly close: Piece;

  constructor(name: string) {
    this.start = piece(`<${name}`);
    this.open = piece(`<${name}>`);
    this.close = piece(`</${name}>`);
  }
}

const GREATER_THAN = 62;
const QUOTE = 34;
const EMPTY_END = piece(" />");
const REF_ATTRIBUTE = piece(' ref="ref');
const ID_ATTRIBUTE = piece(' id="ref');

const LI = new Element("li");
const VALUE = new Element("value");
const REF = new Element("Ref");
const INNER = new Element(THIS);

/** Writes a document in Dec's record format. */
export function encodeXml(original: Document, pretty: boolean, reporter: Reporter): string {
  const { document, formatVersion } = forText(original);
  const out = new TextOutput(reporter, pretty);
  const writer = new XmlWriter(document, out, reporter);
  const line = (level: number, text: string): void => {
    out.newline(level);
    out.add(text);
  };
  // The data comes last, but only writing it shows which objects go in the table.
  writer.element(new Element("data"), document.root, 1, 0);
  line(0, "</Record>");
  const start = out.length;

  out.add("<Record>");
  line(1, `<recordFormatVersion>${formatVersion}</recordFormatVersion>`);
  if (document.versions?.size) {
    line(1, "<versions>");
    for (const [name, version] of document.versions) {
      line(2, "<version");
      out.put(writer.classAttribute(name));
      out.add(`>${version}</version>`);
    }
    line(1, "</versions>");
  }
  const { nodes } = writer.hoisted;
  if (nodes.length) {
    line(1, "<refs>");
    for (let id = 0; id < nodes.length; id++) writer.element(REF, nodes[id], 2, 0, id);
    line(1, "</refs>");
  }
  return out.finish(start);
}

/** Writes a tree as one element. Versions go before it, as processing instructions, which other readers pass over. */
export function encodeSimpleXml(original: Document, rootTag: string, reporter: Reporter): string {
  const { document, formatVersion } = forText(original);
  const out = new TextOutput(reporter, true);
  if (formatVersion > 1) out.add(`<?recordFormatVersion ${formatVersion}?>\n`);
  for (const [name, version] of document.versions ?? []) out.add(`<?version ${toName(name)} ${version}?>\n`);
  new XmlWriter(document, out, reporter).element(new Element(rootTag), document.root, 0, 0);
  return out.finish();
}

class XmlWriter {
  readonly hoisted: Hoisted;
  readonly #document: Document;
  readonly #out: TextOutput;
  readonly #reporter: Reporter;
  readonly #elements = new Map<Shape, Element[]>();
  readonly #attributes = new Map<string, Piece>();

  constructor(document: Document, out: TextOutput, reporter: Reporter) {
    this.#document = document;
    this.#out = out;
    this.#reporter = reporter;
    this.hoisted = new Hoisted(document);
  }

  /**
   * @param level Of indentation.
   * @param depth Elements between this one and `<data>` or its `<Ref>`.
   * @param id For a `<Ref>`.
   */
  element(element: Element, node: number, level: number, depth: number, id = -1): void {
    const parent = this.#start(element, node, level, depth, id);
    if (parent !== undefined) this.#children(element, parent, level, depth);
  }

  /** Writes an element up to its children, and returns the node that holds them. One that has none is written whole. */
  #start(element: Element, node: number, level: number, depth: number, id: number): number | void {
    const document = this.#document;
    const out = this.#out;
    if (level > 0) out.newline(level);
    out.put(element.start);
    if (document.kind(node) === Kind.Ref) {
      const target = this.hoisted.idOf(node, depth);
      if (target >= 0) {
        this.#id(REF_ATTRIBUTE, target);
        return out.put(EMPTY_END);
      }
      node = document.resolve(node);
    }
    if (id >= 0) this.#id(ID_ATTRIBUTE, id);
    if (document.kind(node) === Kind.Null) return out.add(' null="true" />');

    const tag = this.#tagOf(node, id >= 0);
    if (tag !== undefined) out.put(this.classAttribute(tag));
    if (document.wraps(node) && this.#isBare(node + 1)) while (document.wraps(node)) node++;
    const kind = document.kind(node);

    if (isScalar(kind) || (kind === Kind.Block && isBytes(document.block(node).type))) {
      const text = spell(document, node);
      if (text === "" && kind !== Kind.String) return out.put(EMPTY_END);
      if (holdsText(kind) || kind === Kind.Block) this.#text(text);
      else {
        out.char(GREATER_THAN);
        out.add(text);
      }
    } else {
      if (kind === Kind.Block ? !document.block(node).items.length : document.ends[node] === node + 1)
        return out.put(EMPTY_END);
      out.char(GREATER_THAN);
      if (kind !== Kind.Block) return node;
      this.#block(node, level + 1);
      out.newline(level);
    }
    out.put(element.close);
  }

  /** Dec pads ids to five digits. */
  #id(attribute: Piece, id: number): void {
    this.#out.put(attribute);
    this.#out.integer(id, 5);
    this.#out.char(QUOTE);
  }

  /** Ends a start tag, and writes the text. */
  #text(text: string): void {
    const ordinary = isOrdinary(text);
    const beyond = !ordinary && isBeyondXml(text);
    if (beyond) this.#out.add(' escaped="true"');
    this.#out.char(GREATER_THAN);
    this.#out.add(ordinary ? text : escapeText(beyond ? escapeUnits(text) : text));
  }

  classAttribute(tag: string): Piece {
    let attribute = this.#attributes.get(tag);
    if (attribute === undefined) {
      if (isBeyondXml(tag))
        this.#reporter.fatal(
          "unsupported-value",
          "A class name holds characters that XML cannot. Use JSON or binary.",
          { path: "" },
        );
      this.#attributes.set(tag, (attribute = piece(` class="${escapeAttribute(tag)}"`)));
    }
    return attribute;
  }

  #block(node: number, level: number): void {
    const out = this.#out;
    const block = this.#document.block(node);
    for (let index = 0; index < block.items.length; index++) {
      out.newline(level);
      out.put(LI.open);
      const item = elementOf(block, index);
      if (typeof item === "bigint") out.add(String(item));
      else writeNumber(out, item);
      out.put(LI.close);
    }
  }

  /** Writes the rest of a started element. It calls itself directly: two frames a level overflow a worker's stack. */
  #children(parent: Element, node: number, level: number, depth: number): void {
    const document = this.#document;
    const shape = document.kind(node) === Kind.Object ? document.shape(node) : undefined;
    const dict = shape?.name !== undefined && document.has(node, Mark.Dict);
    if (shape?.wraps) this.element(INNER, node + 1, level + 1, depth + 1);
    else {
      const elements = shape && !dict ? this.#elementsOf(shape, document.has(node, Mark.Dict)) : undefined;
      for (let child = node + 1, index = 0; child < document.ends[node]; child = document.ends[child], index++) {
        const element = elements ? elements[index] : LI;
        if (dict) this.#entry(shape.labels[index], child, level + 1, depth + 1);
        else if (!this.#leaf(element, child, level + 1)) {
          const inner = this.#start(element, child, level + 1, depth + 1, -1);
          if (inner !== undefined) this.#children(element, inner, level + 1, depth + 1);
        }
      }
    }
    this.#out.newline(level);
    this.#out.put(parent.close);
  }

  /** Writes the commonest element, a number or string that needs no attribute or escape; `false` for any other. */
  #leaf(element: Element, node: number, level: number): boolean {
    const document = this.#document;
    const out = this.#out;
    const marked: Kind = document.kinds[node];
    const numeric = marked === Kind.Int || marked === Kind.Double;
    if (!numeric) {
      if (marked !== Kind.String && marked !== (Kind.String | Mark.Implied)) return false;
      if (!isOrdinary(document.text(node)) || (marked === Kind.String && isMistakable(document.text(node))))
        return false;
    }
    out.newline(level);
    out.put(element.open);
    if (marked === Kind.Int) out.integer(document.data[node]);
    else if (numeric) writeNumber(out, document.doubles[document.data[node]]);
    else out.add(document.text(node));
    out.put(element.close);
    return true;
  }

  #entry(key: string, value: number, level: number, depth: number): void {
    const out = this.#out;
    out.newline(level);
    out.add("<li>");
    out.newline(level + 1);
    out.add("<key");
    this.#text(key);
    out.add("</key>");
    this.element(VALUE, value, level + 1, depth + 1);
    out.newline(level);
    out.add("</li>");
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
    const implied = document.has(node, Mark.Implied) && !hoisted;
    if (kind === Kind.Bool || isNumber(kind)) return statedTag(document, node);
    if (kind === Kind.Object) {
      const { name, length, wraps } = document.shape(node);
      if (implied) return name === undefined && !length && !wraps ? UNTAGGED : undefined;
      const typeName = name === undefined || document.has(node, Mark.Dict) ? document.typeNames?.get(node) : undefined;
      return typeName ?? name ?? UNTAGGED;
    }
    if (implied || kind === Kind.Text) return undefined;
    if (kind === Kind.String)
      return statedTag(document, node) ?? (isMistakable(document.text(node)) ? "string" : undefined);
    if (kind === Kind.ClassName) return "System.Type";
    const hasDecTag = kind === Kind.BigInt || document.has(node, Mark.Tagged);
    const tag = document.typeNames?.get(node) ?? (hasDecTag ? usualTag(document, node) : undefined);
    return tag ?? `js:${kindName(document, node)}`;
  }
}
