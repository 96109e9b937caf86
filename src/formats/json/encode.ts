import { isBytes } from "../../document/block";
import { type Document, Kind, Mark } from "../../document/document";
import type { Shape } from "../../document/shape";
import { isMistakable, spellNumber } from "../../document/spelling";
import { kindName, PLAIN, spell, spellElement } from "../../document/tags";
import type { Reporter } from "../../report/reporter";
import { FORMAT_VERSION } from "../envelope";
import { Hoisted } from "../references";
import { TextOutput } from "../text-output";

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
export function encodeJson(document: Document, pretty: boolean, reporter: Reporter, undecided = false): string {
  return new JsonWriter(document, pretty, reporter, undecided).write();
}

class JsonWriter {
  readonly #document: Document;
  readonly #out: TextOutput;
  readonly #hoisted: Hoisted;
  readonly #colon: string;
  readonly #undecided: boolean;
  /** Per shape: its labels as keys, then the `$class` member. */
  readonly #keys = new Map<Shape, string[]>();

  constructor(document: Document, pretty: boolean, reporter: Reporter, undecided: boolean) {
    this.#document = document;
    this.#out = new TextOutput(reporter, pretty);
    this.#hoisted = new Hoisted(document);
    this.#colon = pretty ? ": " : ":";
    this.#undecided = undecided;
  }

  write(): string {
    const { versions, root } = this.#document;
    const out = this.#out;
    const key = (name: string, level: number): string => out.newline(level) + quoted(name) + this.#colon;
    out.add(`{${key("recordFormatVersion", 1)}${FORMAT_VERSION},`);
    if (this.#undecided) out.add(`${key("undecided", 1)}true,`);
    if (versions?.size) {
      const members = [...versions].map(([name, version]) => key(name, 2) + String(version));
      out.add(`${key("versions", 1)}{${members.join(",")}${out.newline(1)}},`);
    }
    this.#value(key("data", 1), root, 1, 0, false);
    const { nodes } = this.#hoisted;
    for (let id = 0; id < nodes.length; id++) {
      this.#value(
        `,${id ? "" : `${key("refs", 1)}{`}${out.newline(2)}"${id + 1}"${this.#colon}`,
        nodes[id],
        2,
        0,
        true,
      );
    }
    out.add(`${nodes.length ? `${out.newline(1)}}` : ""}${out.newline(0)}}`);
    return out.take().join("");
  }

  /** The start of `{"$Date": ...}` and the like. */
  #tag(name: string): string {
    return `{${quoted(`$${name.replace(/^js:/, "")}`)}${this.#colon}`;
  }

  #number(text: string, value: number): string {
    return Number.isFinite(value) ? text : `${this.#tag("Number")}"${text}"}`;
  }

  /** @param before What precedes the value. Joining it here saves a step for each primitive. */
  #value(before: string, node: number, level: number, depth: number, hoisted: boolean): void {
    const document = this.#document;
    const out = this.#out;
    const kind = document.kind(node);
    switch (kind) {
      case Kind.Null:
        return out.add(`${before}null`);
      case Kind.Bool:
        return out.add(before + (document.data[node] ? "true" : "false"));
      case Kind.Int:
        return out.add(before + String(document.data[node]));
      case Kind.Double:
      case Kind.Float: {
        // Only a field declared as t.float rounds the short spelling back.
        const value = document.number(node);
        return out.add(
          before + this.#number(document.has(node, Mark.Tagged) ? spellNumber(value) : spell(document, node), value),
        );
      }
      case Kind.String:
        return out.add(before + quoted(document.text(node)));
      case Kind.Text:
        return out.add(before + this.#text(document.text(node)));
      case Kind.Ref: {
        const id = this.#hoisted.idOf(node, depth);
        if (id < 0) return this.#value(before, document.resolve(node), level, depth, false);
        return out.add(`${before}{"$ref"${this.#colon}"${id + 1}"}`);
      }
      case Kind.Object:
        return this.#object(before, node, level, depth, hoisted);
      case Kind.List:
      case Kind.Set:
      case Kind.Map:
        return this.#list(before, node, level, depth, hoisted);
      case Kind.Block:
        if (!isBytes(document.block(node).type)) return this.#elements(before, node);
    }
    out.add(`${before}${this.#tag(kindName(document, node) as string)}${quoted(spell(document, node))}}`);
  }

  #text(text: string): string {
    if (this.#undecided) {
      if (text === "True" || text === "False") return text.toLowerCase();
      if (Number.isFinite(Number(text)) && spellNumber(Number(text)) === text) return text;
      if (!isMistakable(text)) return quoted(text);
    }
    return `${this.#tag("text")}${quoted(text)}}`;
  }

  #elements(before: string, node: number): void {
    const block = this.#document.block(node);
    const comma = this.#colon.replace(":", ",");
    this.#out.add(`${before}${this.#tag(block.type)}[`);
    for (let index = 0; index < block.items.length; index++) {
      const item = block.items[index];
      const text = spellElement(block, index);
      this.#out.add(
        (index ? comma : "") +
          (typeof item === "bigint" ? `${this.#tag("BigInt")}"${text}"}` : this.#number(text, item)),
      );
    }
    this.#out.add("]}");
  }

  #list(before: string, node: number, level: number, depth: number, hoisted: boolean): void {
    const document = this.#document;
    const out = this.#out;
    const implied = document.has(node, Mark.Implied);
    const bare = document.kind(node) === Kind.List && (implied || !this.#undecided);
    const tag =
      (hoisted || !implied ? document.typeNames?.get(node) : undefined) ??
      (bare ? undefined : kindName(document, node));
    const end = document.ends[node];
    const indent = out.newline(level + 1);
    const between = `,${indent}`;
    let prefix = `${before}${tag === undefined ? "" : this.#tag(tag)}[`;
    for (let child = node + 1; child < end; child = document.ends[child]) {
      this.#value(child === node + 1 ? prefix + indent : between, child, level + 1, depth + 1, false);
    }
    if (end > node + 1) prefix = out.newline(level);
    out.add(prefix + (tag === undefined ? "]" : "]}"));
  }

  #object(before: string, node: number, level: number, depth: number, hoisted: boolean): void {
    const document = this.#document;
    const out = this.#out;
    const shape = document.shape(node);
    const named = this.#needsClass(node, hoisted);
    if (shape.wraps && !named && !hoisted && this.#isBare(node + 1))
      return this.#value(before, node + 1, level, depth, false);

    let after = "}";
    if (shape.name === undefined && document.kinds[node] !== (Kind.Object | Mark.Implied)) {
      for (const tag of [document.typeNames?.get(node), document.has(node, Mark.Dict) ? "Mixed" : undefined]) {
        if (tag === undefined) continue;
        before += this.#tag(tag);
        after += "}";
      }
    }
    const keys = this.#keysOf(shape);
    const end = document.ends[node];
    const indent = out.newline(level + 1);
    const between = `,${indent}`;
    let prefix = named ? `${before}{${indent}${keys[keys.length - 1]}` : `${before}{`;
    for (let child = node + 1, index = 0; child < end; child = document.ends[child], index++) {
      const start = index ? between : prefix + (named ? between : indent);
      this.#value(start + keys[index], child, level + 1, depth + 1, false);
    }
    if (end > node + 1) prefix = "";
    out.add(prefix + (named || end > node + 1 ? out.newline(level) : "") + after);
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
    if (kind !== Kind.Object) return kind > Kind.Hole && kind !== Kind.Ref;
    return !this.#needsClass(node, false) && (!document.wraps(node) || this.#isBare(node + 1));
  }

  #keysOf(shape: Shape): string[] {
    let keys = this.#keys.get(shape);
    if (!keys) {
      const labels = shape.wraps
        ? ["$value"]
        : shape.labels.map((label) => (label.startsWith("$") ? `$${label}` : label));
      keys = labels.map((label) => quoted(label) + this.#colon);
      keys.push(`"$class"${this.#colon}${quoted(shape.name ?? "")}`);
      this.#keys.set(shape, keys);
    }
    return keys;
  }
}
