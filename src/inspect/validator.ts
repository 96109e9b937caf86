import { type Document, isScalar, isSimple, Kind } from "../core/document/document";
import { isPlain, kindName, spell, UNTAGGED } from "../core/document/tags";
import { misuse, RecorderError } from "../core/report/error";
import { type Key, NO_PLACE, step, Trail } from "../core/report/trail";
import { describe, printable, quote } from "../core/report/wording";
import { describeNode, primitiveOf } from "../core/restore/scalars";
import { entryOf, lengthOf, stepOf } from "./nodes";

/**
 * The checks that validation code makes. Each throws a `RecorderError` if the state differs. A path can
 * be used once its parent is checked, and `""` is the root. A map's entries are `[0].key` and `[0].value`.
 */
export interface Validator {
  /** A primitive, compared with `Object.is`. */
  value(path: string, expected: string | number | boolean | bigint | null | undefined): void;
  /** A value that is given by its kind (`Date`, `RegExp`, `Class`, `hole`) and its saved spelling. */
  spelled(path: string, kind: string, text: string): void;
  /** An object of this saved class, with these fields, that no earlier check has met. */
  object(path: string, className: string, labels: readonly string[]): void;
  /** An object of this class that is one value. The next check of the path is for that value. */
  asThis(path: string, className: string): void;
  /** An `Array`, `Set`, `Map`, `ArrayBuffer` or typed array of this length. */
  list(path: string, kind: string, length: number): void;
  /** The elements of a typed array from `start` on. */
  elements(path: string, start: number, expected: readonly (number | bigint)[]): void;
  /** Both paths hold one and the same object. */
  same(path: string, other: string): void;
  /** Lets a short name stand for a long path. */
  alias(path: string, name: string): void;
}

interface Position {
  /** What `same` compares, and what the next check reads: they differ after `asThis`. */
  readonly identity: number;
  node: number;
  readonly place: number;
}

export class DocumentValidator implements Validator {
  readonly #document: Document;
  readonly #trail = new Trail();
  readonly #positions = new Map<string, Position>();
  /** The place at which each object was checked. */
  readonly #met = new Map<number, number>();

  constructor(document: Document) {
    this.#document = document;
    this.#enter("", document.root, NO_PLACE, undefined);
  }

  value(path: string, expected: unknown): void {
    const at = this.#at(path);
    const kind = this.#document.kind(at.node);
    const primitive = (isSimple(kind) && kind !== Kind.Hole) || kind === Kind.String || kind === Kind.BigInt;
    if (!primitive || !Object.is(primitiveOf(this.#document, at.node), expected)) this.#differs(at, describe(expected));
  }

  spelled(path: string, kind: string, text: string): void {
    const document = this.#document;
    const at = this.#first(path);
    if (kindName(document, at.node) !== kind) this.#differs(at, `a saved ${kind}`);
    if (spell(document, at.node) !== text) this.#differs(at, quote(text), quote(spell(document, at.node)));
  }

  object(path: string, className: string, labels: readonly string[]): void {
    const document = this.#document;
    const at = this.#instance(path, className, false);
    const shape = document.shape(at.node);
    const wanted = new Set(labels);
    const missing = labels.find((label) => shape.indexOf(label) < 0);
    const extra = shape.labels.find((label) => !wanted.has(label));
    if (missing !== undefined) this.#differs(at, "this field", "none", missing);
    if (extra !== undefined) this.#differs(at, "no such field", "one", extra);
    if (isPlain(className) && labels.some((label, index) => label !== shape.labels[index])) {
      this.#differs(at, `the keys in the order ${quote(labels.join())}`, quote(shape.labels.join()));
    }
    document
      .children(at.node)
      .forEach((child, index) => this.#enter(step(path, shape.labels[index]), child, at.place, shape.labels[index]));
  }

  asThis(path: string, className: string): void {
    const at = this.#instance(path, className, true);
    at.node = this.#document.resolve(at.node + 1);
  }

  list(path: string, kind: string, length: number): void {
    const document = this.#document;
    const at = this.#first(path);
    if (kindName(document, at.node) !== kind) this.#differs(at, `a saved ${kind}`);
    if (lengthOf(document, at.node) !== length)
      this.#differs(at, `a length of ${length}`, String(lengthOf(document, at.node)));
    document.children(at.node).forEach((child, index) => {
      const item = step(path, index);
      const { place } = this.#enter(item, child, at.place, index);
      const entry = kind === "Map" ? entryOf(document, child) : undefined;
      if (!entry) return;
      const key = stepOf(document, entry[0]);
      this.#enter(`${item}.key`, entry[0], place, "key");
      this.#enter(`${item}.value`, entry[1], key === undefined ? place : at.place, key ?? "value");
    });
  }

  elements(path: string, start: number, expected: readonly unknown[]): void {
    const at = this.#at(path);
    if (this.#document.kind(at.node) !== Kind.Block) this.#differs(at, "a typed array");
    const { items } = this.#document.block(at.node);
    expected.forEach((value, offset) => {
      if (!Object.is(items[start + offset], value))
        this.#differs(at, describe(value), describe(items[start + offset]), start + offset);
    });
  }

  same(path: string, other: string): void {
    const at = this.#at(path);
    const first = this.#at(other);
    if (at.identity === first.identity) return;
    const found = isScalar(this.#document.kind(at.node)) ? undefined : "another";
    this.#differs(at, `the same object as at ${this.#trail.path(first.place) || "the root"}`, found);
  }

  alias(path: string, name: string): void {
    this.#positions.set(name, this.#at(path));
  }

  #enter(path: string, child: number, parent: number, key: Key): Position {
    const node = this.#document.resolve(child);
    const position = { identity: node, node, place: this.#trail.add(parent, key) };
    this.#positions.set(printable(path), position);
    return position;
  }

  #at(path: string): Position {
    return (
      // Code that an earlier release generated has fewer characters escaped.
      this.#positions.get(printable(path)) ??
      misuse(`No earlier check leads to ${quote(path)}. Check its parent first, or generate the code again.`)
    );
  }

  /** A position whose object is expected nowhere else, unless through `same`. */
  #first(path: string): Position {
    const at = this.#at(path);
    const earlier = this.#met.get(at.node) ?? at.place;
    if (earlier !== at.place)
      this.#differs(at, "an object of its own", `the one at ${this.#trail.path(earlier) || "the root"}`);
    this.#met.set(at.node, at.place);
    return at;
  }

  #instance(path: string, className: string, wraps: boolean): Position {
    const at = this.#first(path);
    const shape = this.#document.kind(at.node) === Kind.Object ? this.#document.shape(at.node) : undefined;
    if (!shape || (shape.name ?? UNTAGGED) !== className || shape.wraps !== wraps)
      this.#differs(at, `an object of the class ${quote(className)}`);
    return at;
  }

  #differs(at: Position, expected: string, found = describeNode(this.#document, at.node), key?: Key): never {
    const message = `Expected ${expected}, found ${found}. If the change is intended, generate the validation code again.`;
    throw new RecorderError("mismatch", message, { path: this.#trail.path(at.place, key) });
  }
}
