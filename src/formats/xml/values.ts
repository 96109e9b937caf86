import { type Document, Kind, Mark } from "../../core/document/document";
import { Shape } from "../../core/document/shape";
import { isBlank } from "../../core/document/spelling";
import { applyTag, isBuiltIn, unknownTag } from "../../core/document/tags";
import { detached } from "../../core/report/detach";
import { Problem } from "../../core/report/error";
import { type Key, step } from "../../core/report/trail";
import { quote, suggest } from "../../core/report/wording";
import type { ReferenceTable } from "../references";
import { fromName, THIS, unescapeUnits } from "./escape";

/** An element that is open. */
class Open {
  /** Each depth has its own shapes, since objects at one depth tend to start with the same label. */
  readonly empty = new Shape();
  name = "";
  node = 0;
  /** The node that takes the children: `node`, or one inside it if they are not the fields of a tagged class. */
  content = 0;
  text = "";
  children = 0;
  /** The labels so far; `undefined` while every child is an `li`. */
  shape: Shape | undefined = undefined;
  hasItems = false;
  wraps = false;
  tag: string | undefined = undefined;
  /** Whether the tag names a user's class. */
  isClass = false;
  ref: string | undefined = undefined;
  isNull = false;
  escaped = false;
  problem: Problem | undefined = undefined;
}

function badStructure(message: string): Problem {
  return new Problem("bad-structure", message);
}

const STRAY_TEXT = badStructure("There is text between child elements. Remove it, or put it in an element.");
const NOT_EMPTY = badStructure("An element with ref or null must be empty. Remove the attribute, or the content.");
const CONFLICT = badStructure("An element takes only one of ref, null and class. Remove the others.");
const NOT_ALONE = badStructure(`<${THIS}> must be its parent's only child. Remove the others.`);

/** Whether an attribute only tells an editor where to find a schema. */
export function isSchemaHint(attribute: string): boolean {
  return /:(?:schemaLocation|noNamespaceSchemaLocation)$/.test(attribute);
}

/** A shape keeps one copy of each short label, and a longer one as it is given. */
function labelOf(name: string): string {
  return fromName(name.length > 64 ? detached(name) : name);
}

/** Builds nodes from the elements that hold values. What makes no sense becomes an invalid node. */
export class ValueReader {
  depth = 0;
  readonly #open: Open[] = [];
  readonly #tags = new Map<string, { name: string; isClass: boolean }>();
  readonly #document: Document;
  readonly #references: ReferenceTable | undefined;

  /** @param references Left out for simple XML, which has none. */
  constructor(document: Document, references: ReferenceTable | undefined) {
    this.#document = document;
    this.#references = references;
  }

  /** The path of the innermost open element, below `data` or its `Ref`. */
  path(): string {
    const keys = this.#open.slice(1, Math.min(this.depth, 64)).map(({ name }, index): Key => {
      return name === "li" ? this.#open[index].children - 1 : name === THIS ? undefined : fromName(name);
    });
    return detached(keys.reduce(step, ""));
  }

  /** @param attributes Names and values in turn. */
  open(name: string, attributes: readonly string[], offset: number): number {
    if (this.depth > 0) this.#adopt(this.#open[this.depth - 1], name);
    const element = (this.#open[this.depth++] ??= new Open());
    element.name = name;
    element.node = element.content = this.#add(offset);
    element.text = "";
    element.children = 0;
    element.shape = element.tag = element.ref = element.problem = undefined;
    element.hasItems = element.wraps = element.isClass = element.isNull = element.escaped = false;
    if (attributes.length) this.#attributes(element, attributes);
    return element.node;
  }

  text(text: string): void {
    const element = this.#open[this.depth - 1];
    if (element.children === 0) element.text = element.text === "" ? text : element.text + text;
    else if (!isBlank(text)) element.problem ??= STRAY_TEXT;
  }

  close(): void {
    const document = this.#document;
    const element = this.#open[--this.depth];
    const { node, children, shape, tag } = element;
    if (element.ref !== undefined || element.isNull) {
      if (children || !isBlank(element.text)) element.problem ??= NOT_EMPTY;
      else if (element.ref === undefined) document.set(node, Kind.Null, 0);
      else if (!element.problem) this.#references?.use(element.ref, node);
    } else {
      if (element.isClass && children === 0) element.content = this.#add(document.offsets?.[node] ?? 0);
      const { content } = element;
      if (children === 0) {
        const text = element.escaped ? unescapeUnits(element.text) : element.text;
        document.set(content, Kind.Text | Mark.Implied, document.store(detached(text)));
      } else if (element.wraps)
        document.set(node, Kind.Object | Mark.Implied, document.storeShape(element.empty.wrapper));
      else if (shape === undefined) document.set(content, Kind.List | Mark.Implied, children);
      else
        document.set(
          content,
          Kind.Object | Mark.Implied | (element.hasItems ? Mark.Dict : 0),
          document.storeShape(shape),
        );
      document.ends[content] = document.length;

      if (element.isClass) {
        const own = content === node && !element.wraps ? (shape as Shape) : element.empty.wrapper;
        document.set(node, Kind.Object, document.storeShape(own.named(tag as string)));
      } else if (tag !== undefined) applyTag(document, node, tag);
    }
    document.ends[node] = document.length;
    if (element.problem) document.invalidate(node, unknownTag(tag ?? "") ?? element.problem);
  }

  #add(offset: number): number {
    const document = this.#document;
    const node = document.add(Kind.Null, 0);
    (document.offsets as Int32Array)[node] = offset;
    return node;
  }

  #adopt(parent: Open, name: string): void {
    const isItem = name === "li";
    if (parent.children++ === 0) {
      if (parent.text !== "" && !isBlank(parent.text)) parent.problem ??= STRAY_TEXT;
      if (isItem && parent.isClass) parent.content = this.#add(this.#document.offsets?.[parent.node] ?? 0);
      parent.wraps = name === THIS;
    } else if (parent.wraps || name === THIS) parent.problem ??= NOT_ALONE;

    if (isItem) parent.hasItems = true;
    if (parent.shape === undefined) {
      if (isItem) return;
      parent.shape = parent.empty;
      for (let item = 1; item < parent.children; item++) parent.shape = parent.shape.with("li");
    }
    parent.shape = parent.shape.with(labelOf(name));
  }

  #attributes(element: Open, attributes: readonly string[]): void {
    for (let index = 0; index < attributes.length; index += 2) {
      const name = attributes[index];
      const value = attributes[index + 1];
      if (name === "class") element.tag = value;
      else if (name === "ref") element.ref = value;
      else if (name === "null" || name === "escaped") {
        const word = value.trim().toLowerCase();
        if (word !== "true" && word !== "false")
          element.problem ??= badStructure(`${name} must be "true" or "false". Correct it.`);
        element[name === "null" ? "isNull" : name] = word === "true";
      } else if (name === "mode") {
        // Dec's default modes say what happens here anyway.
        if (value !== "replace" && value !== "patch")
          element.problem ??= badStructure(
            `mode=${quote(value)} is not supported. List the whole value, with no mode.`,
          );
      } else if (!/^xml(?:ns$|ns:|:)/.test(name) && !isSchemaHint(name)) {
        const hint = suggest(name, ["class", "ref", "null"]);
        element.problem ??= badStructure(
          `The attribute ${quote(name)} means nothing here.${hint} Remove it, or make it a child element.`,
        );
      }
    }
    const { tag, ref, isNull } = element;
    if (Number(tag !== undefined) + Number(ref !== undefined) + Number(isNull) > 1) element.problem ??= CONFLICT;
    if (ref !== undefined && !this.#references) {
      element.problem ??= badStructure("Simple XML has no references. Write the value in place, or use Recorder.read.");
    }
    if (tag === undefined) return;
    let known = this.#tags.get(tag);
    if (!known) this.#tags.set(tag, (known = { name: detached(tag), isClass: !isBuiltIn(tag) }));
    element.tag = known.name;
    element.isClass = known.isClass;
  }
}
