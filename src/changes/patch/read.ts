// Taking a patch or a state apart, and checking its form. It needs no classes. Values stay nodes of the document.
import { type Document, isNumber, isScalar, Kind } from "../../core/document/document";
import type { Reporter } from "../../core/report/reporter";
import { describe } from "../../core/report/wording";
import { guarded } from "../../formats/guarded";
import { admitInput } from "../../formats/text-input";
import { NO_ID } from "../entry";
import { damaged, decodeFrame, PATCH_VERSION, Sign, signOf, Verb } from "./layout";

/** Far more objects or changes than any history has, and far from where numbers stop being exact. */
const MAX_COUNT = 2 ** 48;

export type SavedEdit =
  | { readonly verb: Verb.Set | Verb.Add; readonly at: number; readonly key: number; readonly value: number }
  | { readonly verb: Verb.Remove; readonly key: number }
  | { readonly verb: Verb.Splice; readonly at: number; readonly count: number; readonly items: readonly number[] }
  | { readonly verb: Verb.Bytes; readonly bytes: Uint8Array; readonly ranges: readonly number[] };

/** An object that is given whole. Its index is its slot in the document. */
export interface SavedObject {
  readonly id: number;
  isFrozen?: boolean;
  kept?: Uint8Array;
}

export class Patch {
  readonly sign: Sign;
  /** The point in the history that it leads to. */
  readonly number: number;
  readonly writer: number;
  /** For a patch: who made the change before it. */
  readonly previous: number;
  /** For a state: the first id that no object has had, and the node of the root. */
  readonly nextId: number = 0;
  readonly root: number = 0;
  readonly objects: SavedObject[] = [];
  /** By the id of their object. */
  readonly edits = new Map<number, SavedEdit[]>();
  /** The nodes that stand for an object which the reader has already, and its id. */
  readonly links = new Map<number, number>();
  /** The ids of those among them that are frozen. */
  readonly frozen = new Set<number>();
  readonly #reporter: Reporter;

  constructor(
    readonly document: Document,
    sign: Sign,
    reporter: Reporter,
  ) {
    this.#reporter = reporter;
    this.sign = sign;
    const items = this.#list(document.root);
    const [version, number, writer, more, ids] = items;
    const stated = this.#count(version);
    if (stated !== PATCH_VERSION) {
      const message = `The patch format is version ${stated}, and this program knows only version ${PATCH_VERSION}. Update recordable.`;
      reporter.fatal("format-version", message, { path: "", source: reporter.source });
    }
    this.number = this.#count(number);
    this.previous = this.writer = this.#integer(writer);
    this.#objects(this.#list(ids));
    if (sign === Sign.Patch) {
      if (document.kind(more) !== Kind.Null) this.previous = this.#integer(more);
      this.#edits(items.slice(5));
      return;
    }
    this.nextId = this.#count(more);
    this.root = items[5];
    const hasStrays = this.links.size > 0 || this.objects.some(({ id }) => id >= this.nextId);
    if (items.length !== 6 || document.kind(this.root) !== Kind.Ref || hasStrays) this.damaged("it is no whole state");
  }

  damaged(reason: string): never {
    return damaged(this.#reporter, reason);
  }

  #is(node: number | undefined, kind: Kind): boolean {
    return node !== undefined && this.document.kind(node) === kind;
  }

  #list(node: number): number[] {
    return this.#is(node, Kind.List) ? this.document.children(node) : this.damaged("a list is missing");
  }

  #integer(node: number | undefined): number {
    const value = node !== undefined && isNumber(this.document.kind(node)) ? this.document.number(node) : NaN;
    return Number.isSafeInteger(value) ? value + 0 : this.damaged("a whole number is missing");
  }

  #count(node: number): number {
    const value = this.#integer(node);
    return value >= 0 && value < MAX_COUNT ? value : this.damaged("a number is out of range");
  }

  #id(node: number, base = 0): number {
    const id = base + this.#integer(node);
    return id !== NO_ID && Math.abs(id) < MAX_COUNT ? id : this.damaged("an id is out of range");
  }

  #bytes(node: number): Uint8Array {
    const block = this.#is(node, Kind.Block) ? this.document.block(node) : undefined;
    return block?.type === "Uint8Array" ? (block.items as Uint8Array) : this.damaged("bytes are missing");
  }

  /** Checks a node that must be a value: no object stands in line. */
  #value(node: number | undefined): number {
    if (node === undefined) return this.damaged("a value is missing");
    const kind = this.document.kind(node);
    if (kind === Kind.List) this.#link(node);
    else if (kind === Kind.Block) this.#bytes(node);
    else if (isScalar(kind) ? [Kind.Text, Kind.Date, Kind.RegExp].includes(kind) : kind !== Kind.Ref)
      this.damaged("a value is of no known kind");
    return node;
  }

  #link(node: number): void {
    const [first, mark, ...more] = this.#list(node);
    const id = this.#id(first);
    this.links.set(node, id);
    if (mark === undefined) return;
    if (more.length || !this.#is(mark, Kind.Bool) || !this.document.data[mark]) this.damaged("a link makes no sense");
    this.frozen.add(id);
  }

  #objects(ids: readonly number[]): void {
    const { document, objects } = this;
    for (const node of ids) {
      const last = objects.at(-1);
      if (last && this.#is(node, Kind.Bool)) last.isFrozen = document.data[node] === 1;
      else if (last && this.#is(node, Kind.Block)) last.kept = this.#bytes(node);
      else objects.push({ id: this.#id(node, last?.id) });
    }
    const distinct = new Set(objects.map(({ id }) => id)).size;
    if (distinct !== objects.length || distinct !== document.targets.length)
      this.damaged("its ids do not match its objects");
    // Names of .NET types would make loading choose other types than the writer had.
    document.typeNames = undefined;
    for (const node of document.targets) {
      const kind = document.kind(node);
      const isWhole =
        kind === Kind.Object ? this.#isSound(node) : !isScalar(kind) || kind === Kind.Date || kind === Kind.RegExp;
      if (!isWhole) this.damaged("an object makes no sense");
      for (let child = node + 1; child < document.ends[node]; child = document.ends[child]) {
        if (kind !== Kind.Map) this.#value(child);
        else if (this.#is(child, Kind.Object) && document.shape(child).labels.join("\0") === "key\0value")
          for (const part of [child + 1, document.children(child)[1]]) this.#value(part);
        else this.damaged("an entry makes no sense");
      }
    }
  }

  #isSound(node: number): boolean {
    const { name, repeats } = this.document.shape(node);
    return name !== undefined && !repeats;
  }

  #edits(items: readonly number[]): void {
    let id = 0;
    let edits: SavedEdit[] | undefined;
    for (let index = 0; index < items.length; index++) {
      const node = items[index];
      if (edits && this.#is(node, Kind.String))
        edits.push({ verb: Verb.Set, at: 0, key: node, value: this.#value(items[++index]) });
      else if (edits && this.#is(node, Kind.List)) edits.push(this.#edit(this.#list(node)));
      else if (this.edits.has((id = this.#id(node, id)))) this.damaged("an object is edited twice");
      else this.edits.set(id, (edits = []));
    }
    if (this.edits.size === 0 || [...this.edits.values()].some(({ length }) => length === 0))
      this.damaged("an edit is missing");
  }

  #edit([first, ...parts]: number[]): SavedEdit {
    const verb: Verb = this.#count(first);
    const [a, b, c] = parts;
    if (verb === Verb.Set && parts.length === 2) return { verb, at: 0, key: this.#value(a), value: this.#value(b) };
    if (verb === Verb.Add && parts.length === 3)
      return { verb, at: this.#count(a), key: this.#value(b), value: this.#value(c) };
    if (verb === Verb.Remove && parts.length === 1) return { verb, key: this.#value(a) };
    if (verb === Verb.Splice)
      return {
        verb,
        at: this.#count(a),
        count: this.#count(b),
        items: parts.slice(2).map((node) => this.#value(node)),
      };
    if (verb !== Verb.Bytes || parts.length % 2 === 0) return this.damaged("an edit is of no known kind");
    const ranges = parts.slice(1).map((node) => this.#count(node));
    for (let index = 2; index < ranges.length; index += 2) ranges[index] += ranges[index - 2] + ranges[index - 1];
    return { verb, bytes: this.#bytes(a), ranges };
  }
}

const NAMES = { [Sign.Patch]: "a patch from change.write()", [Sign.State]: "a state from tracker.write()" };

/** A caller's input as bytes. */
export function admitBytes(input: unknown, reporter: Reporter): Uint8Array {
  const context = { path: "", source: reporter.source };
  const isBytes = ArrayBuffer.isView(input) || Object.prototype.toString.call(input) === "[object ArrayBuffer]";
  if (!isBytes) reporter.fatal("misuse", `Expected bytes, found ${describe(input)}. Pass what write() gave.`, context);
  return admitInput(input, reporter) as Uint8Array;
}

export function readPatch(bytes: Uint8Array, wanted: Sign, reporter: Reporter): Patch {
  const sign = signOf(bytes);
  if (sign !== wanted) {
    const found = sign === undefined ? "something else, or its start is damaged" : NAMES[sign];
    const message = `Expected ${NAMES[wanted]}, and this is ${found}. Give a state to follow, and a patch to apply.`;
    reporter.fatal("malformed", message, { path: "", source: reporter.source });
  }
  return guarded(reporter, () => new Patch(decodeFrame(bytes, reporter), wanted, reporter));
}
