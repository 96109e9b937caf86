import { Document, NO_NODE } from "../../core/document/document";
import { isBlank } from "../../core/document/spelling";
import { type Context, Problem } from "../../core/report/error";
import type { Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import {
  addClassVersion,
  checkEnvelope,
  checkFormatVersion,
  type Remark,
  warnOfRemark,
  warnOfStray,
} from "../envelope";
import { nestingLimit, ReferenceTable } from "../references";
import { fromName, THIS } from "./escape";
import { XmlInput } from "./parse";
import { isSchemaHint, ValueReader } from "./values";

const SECTIONS = ["recordFormatVersion", "versions", "refs", "data"];

/** Reads Dec's record format or, given the name of its root, the simple one. */
export function decodeXml(text: string, reporter: Reporter, rootTag?: string): Document {
  return new XmlReader(text, reporter, rootTag).read();
}

/** Deals with the elements around the values, and hands the values to a `ValueReader`. */
class XmlReader {
  readonly #document = Document.take();
  readonly #input: XmlInput<{ xmlns: false }>;
  readonly #reporter: Reporter;
  readonly #rootTag: string | undefined;
  readonly #references: ReferenceTable;
  readonly #values: ValueReader;
  readonly #maxNesting: number;
  /** The open elements outside any value. */
  readonly #outer: string[] = [];
  /** The unknown elements beside `<data>`, with their offsets. */
  readonly #strays: [name: string, offset: number][] = [];
  readonly #remarks = new Set<Remark>();
  #attributes: string[] = [];
  #items = 0;
  #hasVersion = false;
  /** The text and start of the outer element that was opened last. */
  #text = "";
  #start = 0;
  /** The `id` of the open `Ref`, or the `class` of the open `version`. */
  #id: string | undefined;
  #refNode = NO_NODE;
  #refProblem: Problem | undefined;

  constructor(text: string, reporter: Reporter, rootTag: string | undefined) {
    const document = this.#document;
    this.#input = new XmlInput(text, { xmlns: false }, reporter);
    this.#reporter = reporter;
    this.#rootTag = rootTag;
    this.#references = new ReferenceTable(document, reporter);
    this.#values = new ValueReader(document, rootTag === undefined ? this.#references : undefined);
    this.#maxNesting = nestingLimit(reporter);
    document.root = NO_NODE;
    document.trackOffsets(reporter.source, this.#input.locate);
  }

  read(): Document {
    const { parser } = this.#input;
    const values = this.#values;
    const onText = (text: string): void => (values.depth > 0 ? values.text(text) : this.#outerText(text));
    parser.on("attribute", ({ name, value }) => void this.#attributes.push(name, value));
    parser.on("opentag", ({ name }) => this.#open(name));
    parser.on("closetag", () => this.#close());
    parser.on("text", onText);
    parser.on("cdata", onText);
    const { thorough } = this.#reporter;
    if (thorough) parser.on("comment", () => this.#remark("comments"));
    if (thorough || this.#rootTag !== undefined)
      parser.on("processinginstruction", ({ target, body }) => this.#instruction(target, body));
    this.#input.run(() => values.path());
    if (this.#rootTag === undefined) {
      const remedy = "Put the value in <data>, or use Recorder.readSimple for simple XML.";
      checkEnvelope(this.#document, this.#hasVersion, remedy, this.#input.locate(1), this.#reporter);
      for (const [name, offset] of this.#strays)
        warnOfStray(name, SECTIONS, this.#input.locate(offset), this.#reporter);
      this.#references.finish();
    }
    return this.#document;
  }

  #here(): Context {
    return this.#input.locate(this.#input.offset, this.#values.path());
  }

  #instruction(target: string, body: string): void {
    if (target === "recordFormatVersion" && this.#rootTag !== undefined)
      return checkFormatVersion(body, this.#here(), this.#reporter);
    if (target !== "version" || this.#rootTag === undefined) return this.#remark("processing instructions");
    const [name, version = ""] = body.trim().split(/\s+/);
    addClassVersion(this.#document, fromName(name), version, this.#here(), this.#reporter);
  }

  #remark(remark: Remark): void {
    if (!this.#remarks.has(remark)) warnOfRemark(remark, this.#input.locate(this.#input.offset), this.#reporter);
    this.#remarks.add(remark);
  }

  #open(name: string): void {
    const values = this.#values;
    const reporter = this.#reporter;
    if (values.depth > 0) {
      values.open(name, this.#attributes, this.#input.offset);
      if (name !== THIS && ++this.#items >= reporter.maxItems)
        reporter.exceeded("maxItems", this.#items + 1, this.#here());
    } else this.#openOuter(name);
    if (values.depth + this.#outer.length > this.#maxNesting)
      reporter.exceeded("maxDepth", reporter.maxDepth + 1, this.#here());
    if (this.#attributes.length) this.#attributes = [];
  }

  #openOuter(name: string): void {
    const outer = this.#outer;
    const document = this.#document;
    const section = outer.length === 2 ? outer[1] : undefined;
    this.#text = "";
    this.#start = this.#input.offset;
    if (!outer.length) this.#expectName(name, this.#rootTag ?? "Record");
    if (this.#attributes.some((attribute, index) => index % 2 === 0 && isSchemaHint(attribute)))
      this.#remark("schema hints");
    if (this.#rootTag !== undefined || (outer.length === 1 && name === "data")) {
      if (document.root !== NO_NODE)
        this.#reporter.fatal("bad-structure", "There are two <data> elements. Remove one.", this.#here());
      document.root = this.#values.open(name, this.#attributes, this.#start);
    } else if (section === "refs") this.#openRef(name);
    else {
      if (outer.length === 1 && !SECTIONS.includes(name)) this.#strays.push([name, this.#start]);
      if (section === "versions") this.#id = this.#takeAttribute("class");
      outer.push(name);
    }
  }

  #openRef(name: string): void {
    this.#expectName(name, "Ref");
    this.#id = this.#takeAttribute("id");
    const tagged = this.#attributes.some((attribute, index) => index % 2 === 0 && attribute === "class");
    this.#refProblem =
      tagged && this.#id !== undefined
        ? undefined
        : new Problem("bad-structure", "A <Ref> needs an id and a class. Add what is missing.");
    if (this.#refProblem) this.#reporter.error(this.#refProblem.code, this.#refProblem.message, this.#here());
    this.#refNode = this.#values.open(name, this.#attributes, this.#start);
  }

  #takeAttribute(name: string): string | undefined {
    const index = this.#attributes.findIndex((attribute, at) => at % 2 === 0 && attribute === name);
    return index < 0 ? undefined : this.#attributes.splice(index, 2)[1];
  }

  #expectName(name: string, wanted: string): void {
    if (name === wanted) return;
    this.#reporter.log(
      "warn",
      "bad-structure",
      `Expected the element <${wanted}>, found ${quote(name)}. Rename it, if this is the right file.`,
      this.#here(),
    );
  }

  #outerText(text: string): void {
    const outer = this.#outer;
    if (outer.length === 1 || (outer.length === 2 && outer[1] === "refs")) {
      if (!isBlank(text))
        this.#reporter.error("bad-structure", "There is text outside the data. Remove it.", this.#here());
    } else this.#text += text;
  }

  #close(): void {
    const values = this.#values;
    if (values.depth === 0) return this.#closeOuter();
    values.close();
    if (values.depth > 0 || this.#refNode === NO_NODE) return;
    if (this.#refProblem) this.#document.invalidate(this.#refNode, this.#refProblem);
    if (this.#id !== undefined) this.#references.define(this.#id, this.#refNode);
    this.#refNode = NO_NODE;
  }

  #closeOuter(): void {
    const outer = this.#outer;
    const name = outer.pop();
    if (outer.length === 1 && name === "recordFormatVersion") {
      checkFormatVersion(this.#text, this.#input.locate(this.#start), this.#reporter);
      this.#hasVersion = true;
    } else if (outer.length === 2 && outer[1] === "versions") {
      addClassVersion(this.#document, this.#id, this.#text, this.#input.locate(this.#start), this.#reporter);
    }
  }
}
