import { Char, isDigit, type JsonScanner } from "../../../formats/json/scanner";
import { nestingLimit } from "../../../formats/references";
import { detached } from "../../../core/report/detach";
import { TYPE_HINT } from "../model/names";

/** A JSON value. A number keeps its text, so that a long or a decimal loses no digit. */
export interface JsonValue {
  readonly kind: "null" | "boolean" | "number" | "string" | "list" | "object";
  readonly offset: number;
  readonly text: string;
  readonly items: JsonValue[];
  /** For an object: the key of each item. */
  readonly keys: string[];
  /** In place of `items`, for a list that could be a byte array. Those count as one item, and can be long. */
  readonly bytes?: Uint8Array;
}

const NONE = Object.freeze([]) as never[];

/** Parses JSON, and the bare `INF`, `-INF` and `NaN` that .NET writes in it. */
export class JsonParser {
  readonly #scanner: JsonScanner;
  #items = 1;

  constructor(scanner: JsonScanner) {
    this.#scanner = scanner;
  }

  document(): JsonValue {
    const root = this.#value();
    if (this.#scanner.peek() >= 0) this.#scanner.unexpected("the end");
    return root;
  }

  /** The items of a list, also of one that was taken for bytes. */
  itemsOf(list: JsonValue): JsonValue[] {
    if (!list.bytes) return list.items;
    this.#count(list.bytes.length, list.offset);
    return Array.from(list.bytes, (byte) => ({
      kind: "number",
      offset: list.offset,
      text: String(byte),
      items: NONE,
      keys: NONE,
    }));
  }

  #count(items: number, offset: number): void {
    const { reporter } = this.#scanner;
    if ((this.#items += items) > reporter.maxItems)
      reporter.exceeded("maxItems", this.#items, this.#scanner.here(offset));
  }

  #value(): JsonValue {
    const scanner = this.#scanner;
    const code: Char = scanner.peek();
    const offset = scanner.position;
    const leaf = (kind: JsonValue["kind"], text = ""): JsonValue => ({ kind, offset, text, items: NONE, keys: NONE });
    if (code === Char.Quote) return leaf("string", scanner.string());
    if (code === Char.OpenObject) return this.#group(offset, Char.CloseObject);
    if (code === Char.OpenList) {
      const bytes = this.#bytes();
      return bytes ? { ...leaf("list"), bytes } : this.#group(offset, Char.CloseList);
    }
    for (const word of isDigit(code) ? NONE : ["INF", "-INF", "NaN", "true", "false", "null"]) {
      if (scanner.word(word.toLowerCase()))
        return leaf(word === "null" ? word : word.endsWith("e") ? "boolean" : "number", word);
    }
    if (!isDigit(code) && code !== Char.Minus) scanner.unexpected("a value");
    scanner.number();
    return leaf("number", detached(scanner.text.slice(offset, scanner.position)));
  }

  /** Takes the list if all its items are plain numbers from 0 to 255. */
  #bytes(): Uint8Array | undefined {
    const scanner = this.#scanner;
    const start = scanner.position++;
    let bytes = new Uint8Array(0);
    for (let length = 0; isDigit(scanner.peek());) {
      const from = scanner.position;
      const value = scanner.number();
      if (value > 255 || scanner.position - from !== String(value | 0).length || !Number.isInteger(value)) break;
      if (length === bytes.length) {
        const full = bytes;
        (bytes = new Uint8Array(length * 2 + 16)).set(full);
      }
      bytes[length++] = value;
      if (scanner.accept(Char.CloseList)) return bytes.slice(0, length);
      if (!scanner.accept(Char.Comma)) break;
    }
    scanner.position = start;
    return undefined;
  }

  #group(offset: number, close: Char): JsonValue {
    const scanner = this.#scanner;
    const { reporter } = scanner;
    const group: JsonValue = {
      kind: close === Char.CloseList ? "list" : "object",
      offset,
      text: "",
      items: [],
      keys: [],
    };
    scanner.position++;
    if (scanner.accept(close)) return group;
    const depth = scanner.depth++;
    if (depth > nestingLimit(reporter)) reporter.exceeded("maxDepth", reporter.maxDepth + 1, scanner.here());
    do {
      scanner.keys[depth] = undefined;
      const key = close === Char.CloseList ? undefined : scanner.key();
      if (key !== undefined) group.keys.push(key);
      scanner.keys[depth] = key ?? group.items.length;
      if (key !== TYPE_HINT || group.keys.length > 1) this.#count(1, scanner.position);
      group.items.push(this.#value());
    } while (scanner.more(close));
    scanner.depth = depth;
    return group;
  }
}
