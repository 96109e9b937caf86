import { Document, Kind, NO_NODE } from "../../core/document/document";
import type { Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { addClassVersion, checkEnvelope, checkFormatVersion, warnOfRemark, warnOfStray } from "../envelope";
import { ReferenceTable } from "../references";
import { Char, JsonScanner } from "./scanner";
import { ValueReader } from "./values";

const MEMBERS = ["recordFormatVersion", "undecided", "versions", "data", "refs"];

export function decodeJson(text: string, reporter: Reporter): Document {
  return new JsonReader(text, reporter, false).read();
}

/** Deals with the members around the values, and hands the values to a `ValueReader`. */
class JsonReader {
  readonly #document = Document.take();
  readonly #scanner: JsonScanner;
  readonly #reporter: Reporter;
  readonly #references: ReferenceTable;
  readonly #values: ValueReader;

  constructor(text: string, reporter: Reporter, undecided: boolean) {
    const scanner = (this.#scanner = new JsonScanner(text, reporter, () => this.#values.keys()));
    this.#reporter = reporter;
    this.#references = new ReferenceTable(this.#document, reporter);
    this.#values = new ValueReader(this.#document, scanner, this.#references);
    this.#values.undecided = undecided;
    this.#document.root = NO_NODE;
    this.#document.trackOffsets(reporter.source, (offset, path) => scanner.lines.at(offset, path));
  }

  read(): Document {
    const scanner = this.#scanner;
    const reporter = this.#reporter;
    const document = this.#document;
    const remedy = 'A save in JSON reads {"recordFormatVersion": 1, "data": ...}.';
    const seen = new Set<string>();
    const strays: [string, number][] = [];
    let again = false;
    if (scanner.peek() !== (Char.OpenObject as number))
      reporter.fatal("bad-structure", `The input is not a save. ${remedy}`, scanner.here());
    this.#members((key, start) => {
      if (seen.has(key))
        reporter.fatal("duplicate-label", `The input holds ${quote(key)} twice. Remove one.`, scanner.here(start));
      seen.add(key);
      if (key === "data") document.root = this.#values.read();
      else if (key === "refs") this.#refs();
      else if (key === "versions") {
        this.#members((name, at) => addClassVersion(document, name, this.#source(), scanner.here(at), reporter));
      } else if (key === "recordFormatVersion") checkFormatVersion(this.#source(), scanner.here(start), reporter);
      else if (key === "undecided") {
        // Tools that sort keys put this after the data, which must then be read again.
        const undecided = this.#source().toLowerCase() === "true";
        again = undecided && !this.#values.undecided && (seen.has("data") || seen.has("refs"));
        this.#values.undecided = undecided;
      } else {
        this.#source();
        strays.push([key, start]);
      }
    });
    if (scanner.peek() >= 0) scanner.unexpected("the end");
    scanner.release();
    if (again) return new JsonReader(scanner.text, reporter, true).read();
    checkEnvelope(document, seen.has("recordFormatVersion"), remedy, scanner.here(0), reporter);
    for (const [key, start] of strays) {
      if (key === "$schema") warnOfRemark("schema hints", scanner.here(start), reporter);
      else warnOfStray(key, MEMBERS, scanner.here(start), reporter);
    }
    if (reporter.thorough && scanner.firstComment >= 0)
      warnOfRemark("comments", scanner.here(scanner.firstComment), reporter);
    this.#references.finish();
    return document;
  }

  #members(read: (key: string, start: number) => void): void {
    const scanner = this.#scanner;
    scanner.expect(Char.OpenObject);
    if (scanner.accept(Char.CloseObject)) return;
    do {
      scanner.peek();
      const start = scanner.position;
      read(scanner.key(), start);
    } while (scanner.more(Char.CloseObject));
  }

  #refs(): void {
    const scanner = this.#scanner;
    scanner.expect(Char.OpenObject);
    if (scanner.accept(Char.CloseObject)) return;
    do {
      const id = scanner.quotedId();
      scanner.expect(Char.Colon);
      this.#references.define(id, this.#values.read());
    } while (scanner.more(Char.CloseObject));
  }

  /** The text of a value that is no part of the data. */
  #source(): string {
    const scanner = this.#scanner;
    const document = this.#document;
    const node = this.#values.read();
    document.set(node, Kind.Null, 0);
    return scanner.text.slice(document.offsets?.[node], scanner.position);
  }
}
