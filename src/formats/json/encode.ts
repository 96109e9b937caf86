import { isBytes } from "../../core/document/block";
import { type Document, hasChildren, isAbsent, Kind, Mark } from "../../core/document/document";
import type { Shape } from "../../core/document/shape";
import { isMistakable, shortFloat, spellNumber } from "../../core/document/spelling";
import { elementOf, kindName, PLAIN, spell, statedTag, UNTAGGED } from "../../core/document/tags";
import type { Reporter } from "../../core/report/reporter";
import { forText } from "../for-text";
import { Hoisted } from "../hoisted";
import { type Piece, piece, TextOutput } from "../text-output";
import { writeNumber } from "../write-number";
import { Char } from "./scanner";

// eslint-disable-next-line no-control-regex -- the characters that JSON escapes
const NEEDS_ESCAPE = /[\0-\x1f"\\\ud800-\udfff]/;

function quoted(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/**
 * Writes a document as JSON.
 *
 * @param undecided For a document read from XML: say once that bare values are text of unknown kind.
 */
export function encodeJson(original: Document, pretty: boolean, reporter: Reporter, undecided = false): string {
  const { document, formatVersion } = forText(original);
  return new JsonWriter(document, pretty, reporter, undecided).write(formatVersion);
}

class JsonWriter {
  readonly #document: Document;
  readonly #out: TextOutput;
  readonly #hoisted: Hoisted;
  readonly #colon: string;
  readonly #refStart: Piece;
  readonly #undecided: boolean;
  /** Per shape: its labels as keys, then the `$class` member. */
  readonly #keys = new Map<Shape, Piece[]>();

  constructor(document: Document, pretty: boolean, reporter: Reporter, undecided: boolean) {
    this.#document = document;
    this.#out = new TextOutput(reporter, pretty);
    this.#hoisted = new Hoisted(document);
    this.#colon = pretty ? ": " : ":";
    this.#refStart = piece(`{"$ref"${this.#colon}"`);
    this.#undecided = undecided;
  }

  write(formatVersion: number): string {
    const { versions, root } = this.#document;
    const out = this.#out;
    const member = (before: string, name: string, level: number, value = ""): void => {
      out.add(before);
      out.newline(level);
      out.add(quoted(name) + this.#colon + value);
    };
    member("{", "recordFormatVersion", 1, String(formatVersion));
    if (this.#undecided) member(",", "undecided", 1, "true");
    if (versions?.size) {
      member(",", "versions", 1);
      [...versions].forEach(([name, version], index) => member(index ? "," : "{", name, 2, String(version)));
      this.#close(1, Char.CloseObject);
    }
    member(",", "data", 1);
    this.#value(root, 1, 0, false);
    const { nodes } = this.#hoisted;
    if (nodes.length) {
      member(",", "refs", 1);
      for (let id = 0; id < nodes.length; id++) {
        member(id ? "," : "{", String(id + 1), 2);
        this.#value(nodes[id], 2, 0, true);
      }
      this.#close(1, Char.CloseObject);
    }
    this.#close(0, Char.CloseObject);
    return out.finish();
  }

  #close(level: number, bracket: Char): void {
    this.#out.newline(level);
    this.#out.char(bracket);
  }

  /** The start of `{"$Date": ...}` and the like. */
  #tag(name: string): string {
    return `{${quoted(`$${name.replace(/^js:/, "")}`)}${this.#colon}`;
  }

  #number(value: number): void {
    if (Number.isFinite(value)) writeNumber(this.#out, value);
    else this.#out.add(`${this.#tag("Number")}"${value}"}`);
  }

  #value(node: number, level: number, depth: number, hoisted: boolean): void {
    const document = this.#document;
    const out = this.#out;
    if (document.has(node, Mark.Tagged) && this.#stated(node)) return;
    switch (document.kind(node)) {
      case Kind.Null:
        return out.add("null");
      case Kind.Bool:
        return out.add(document.data[node] ? "true" : "false");
      case Kind.Int:
        return out.integer(document.data[node]);
      case Kind.Double:
        return this.#number(document.number(node));
      case Kind.Float:
        // Only a field declared as t.float rounds the short spelling back.
        return this.#number(
          document.has(node, Mark.Tagged) ? document.number(node) : shortFloat(document.number(node)),
        );
      case Kind.String:
        return this.#string(document.text(node));
      case Kind.Text:
        return out.add(this.#text(document.text(node)));
      case Kind.Ref: {
        const id = this.#hoisted.idOf(node, depth);
        if (id < 0) return this.#value(document.resolve(node), level, depth, false);
        out.put(this.#refStart);
        out.integer(id + 1);
        out.char(Char.Quote);
        return out.char(Char.CloseObject);
      }
      case Kind.Object:
        return this.#object(node, level, depth, hoisted);
      case Kind.List:
      case Kind.Set:
      case Kind.Map:
        return this.#list(node, level, depth, hoisted);
      case Kind.Block:
        if (!isBytes(document.block(node).type)) return this.#elements(node);
    }
    out.add(`${this.#tag(kindName(document, node) as string)}${quoted(spell(document, node))}}`);
  }

  /** Writes a value with no parts under the .NET type that it came with; `false` if its own spelling will do. */
  #stated(node: number): boolean {
    const document = this.#document;
    // What capture tags for `t.any` needs no tag here, but one that text input stated must outlast a conversion.
    const isKept = this.#undecided || document.offsets !== undefined || document.typeNames?.has(node);
    const kind = document.kind(node);
    if (!isKept || hasChildren(kind) || (kind === Kind.Block && !isBytes(document.block(node).type))) return false;
    const tag = statedTag(document, node);
    if (tag !== undefined) this.#out.add(`${this.#tag(tag)}${quoted(spell(document, node))}}`);
    return tag !== undefined;
  }

  #string(text: string): void {
    const out = this.#out;
    if (NEEDS_ESCAPE.test(text)) return out.add(JSON.stringify(text));
    out.char(Char.Quote);
    out.add(text);
    out.char(Char.Quote);
  }

  #text(text: string): string {
    if (this.#undecided) {
      if (text === "True" || text === "False") return text.toLowerCase();
      if (Number.isFinite(Number(text)) && spellNumber(Number(text)) === text) return text;
      if (!isMistakable(text)) return quoted(text);
    }
    return `${this.#tag("text")}${quoted(text)}}`;
  }

  #elements(node: number): void {
    const block = this.#document.block(node);
    const comma = this.#colon.replace(":", ",");
    // Under `t.named`, a typed array may stand for another of .NET's collections than an array.
    const stated = statedTag(this.#document, node);
    this.#out.add(`${this.#tag(stated?.endsWith(">") ? stated : block.type)}[`);
    for (let index = 0; index < block.items.length; index++) {
      const item = elementOf(block, index);
      if (index) this.#out.add(comma);
      if (typeof item === "bigint") this.#out.add(`${this.#tag("BigInt")}"${item}"}`);
      else this.#number(item);
    }
    this.#out.add("]}");
  }

  #list(node: number, level: number, depth: number, hoisted: boolean): void {
    const document = this.#document;
    const out = this.#out;
    const implied = document.has(node, Mark.Implied);
    const bare = document.kind(node) === Kind.List && (implied || !this.#undecided);
    // One `li` from XML may be an object's one field, and a bare array would be a list for certain.
    const isLoneItem = implied && document.data[node] === 1 && document.offsets !== undefined && !this.#undecided;
    const name = document.typeNames?.get(node) ?? (isLoneItem ? UNTAGGED : undefined);
    const tag =
      (hoisted || !implied || name === UNTAGGED ? name : undefined) ?? (bare ? undefined : kindName(document, node));
    const end = document.ends[node];
    if (tag !== undefined) out.add(this.#tag(tag));
    for (let child = node + 1; child < end; child = document.ends[child]) {
      out.char(child === node + 1 ? Char.OpenList : Char.Comma);
      out.newline(level + 1);
      this.#value(child, level + 1, depth + 1, false);
    }
    if (end > node + 1) this.#close(level, Char.CloseList);
    else out.add("[]");
    if (tag !== undefined) out.add("}");
  }

  #object(node: number, level: number, depth: number, hoisted: boolean): void {
    const document = this.#document;
    const out = this.#out;
    const shape = document.shape(node);
    const named = this.#needsClass(node, hoisted);
    if (shape.wraps && !named && !hoisted && this.#isBare(node + 1)) return this.#value(node + 1, level, depth, false);

    let after = "";
    if (shape.name === undefined && document.kinds[node] !== (Kind.Object | Mark.Implied)) {
      for (const tag of [document.typeNames?.get(node), document.has(node, Mark.Dict) ? "Mixed" : undefined]) {
        if (tag === undefined) continue;
        out.add(this.#tag(tag));
        after += "}";
      }
    }
    const keys = this.#keysOf(shape);
    const end = document.ends[node];
    if (named) {
      out.char(Char.OpenObject);
      out.newline(level + 1);
      out.put(keys[keys.length - 1]);
    }
    for (let child = node + 1, index = 0; child < end; child = document.ends[child], index++) {
      out.char(index || named ? Char.Comma : Char.OpenObject);
      out.newline(level + 1);
      out.put(keys[index]);
      this.#value(child, level + 1, depth + 1, false);
    }
    if (named || end > node + 1) this.#close(level, Char.CloseObject);
    else out.add("{}");
    if (after) out.add(after);
  }

  #needsClass(node: number, hoisted: boolean): boolean {
    const document = this.#document;
    const { name } = document.shape(node);
    if (name === undefined) return false;
    return hoisted || (name === PLAIN ? document.has(node, Mark.Tagged) : !document.has(node, Mark.Implied));
  }

  /** Whether a value can take the place of the object that it stands for, and still be told from it. */
  #isBare(node: number): boolean {
    const document = this.#document;
    const kind = document.kind(node);
    if (kind !== Kind.Object) return !isAbsent(kind) && kind !== Kind.Ref;
    return !this.#needsClass(node, false) && (!document.wraps(node) || this.#isBare(node + 1));
  }

  #keysOf(shape: Shape): Piece[] {
    let keys = this.#keys.get(shape);
    if (!keys) {
      const labels = shape.wraps
        ? ["$value"]
        : shape.labels.map((label) => (label.startsWith("$") ? `$${label}` : label));
      keys = labels.map((label) => piece(quoted(label) + this.#colon));
      keys.push(piece(`"$class"${this.#colon}${quoted(shape.name ?? "")}`));
      this.#keys.set(shape, keys);
    }
    return keys;
  }
}
