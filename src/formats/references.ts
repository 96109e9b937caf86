// The table of shared objects, as XML and JSON both have it.
import { type Document, Kind, NO_NODE } from "../core/document/document";
import { Problem } from "../core/report/error";
import type { Reporter } from "../core/report/reporter";
import { quote } from "../core/report/wording";
import { hasIdentity } from "./hoisted";

/** How deep input may nest before any class is known. A map takes two levels, and shared objects some more. */
export function nestingLimit(reporter: Reporter): number {
  return 2 * reporter.maxDepth + 64;
}

type Id = string | number;

/** Matches the ids that a reader meets with the objects that they name. */
export class ReferenceTable {
  readonly #slots = new Map<Id, number>();
  readonly #document: Document;
  readonly #reporter: Reporter;

  constructor(document: Document, reporter: Reporter) {
    this.#document = document;
    this.#reporter = reporter;
  }

  /** Makes a node a reference to an id. */
  use(id: Id, node: number): void {
    const slot = this.#slot(id, node);
    this.#document.uses[slot]++;
    this.#document.set(node, Kind.Ref, slot);
  }

  /** Enters a finished node under an id. If the id is taken, the first one stays. */
  define(id: Id, node: number): void {
    const document = this.#document;
    const slot = this.#slot(id, node);
    const kind = document.kind(node);
    if (document.targets[slot] !== NO_NODE) {
      const message = `The reference id ${quote(String(id))} is defined twice. Give each object its own id.`;
      return this.#reporter.error("duplicate-ref", message, document.context(node, ""));
    }
    if (kind === Kind.Ref || (!hasIdentity(kind) && kind !== Kind.Text)) {
      const message = `The reference ${quote(String(id))} does not hold an object. Write its value in place of each use.`;
      document.invalidate(node, new Problem("bad-structure", message));
    }
    document.targets[slot] = node;
  }

  finish(): void {
    const document = this.#document;
    const dangling = new Map<number, Problem>();
    for (const [id, slot] of this.#slots) {
      if (document.targets[slot] === NO_NODE) {
        const message = `Nothing in refs has the id ${quote(String(id))}. Correct the id, or put the object back.`;
        dangling.set(slot, new Problem("dangling-ref", message));
      } else if (!document.uses[slot]) {
        const message = `Nothing refers to ${quote(String(id))}, so it is dropped. Remove it, or refer to it.`;
        this.#reporter.log("warn", "unused-ref", message, document.context(document.targets[slot], ""));
      }
    }
    for (let node = 0; dangling.size && node < document.length; node++) {
      const problem = document.kind(node) === Kind.Ref && dangling.get(document.data[node]);
      if (problem) document.invalidate(node, problem);
    }
  }

  #slot(id: Id, node: number): number {
    let slot = this.#slots.get(id);
    if (slot === undefined) this.#slots.set(id, (slot = this.#document.addSlot()));
    if (slot >= this.#reporter.maxItems)
      this.#reporter.exceeded("maxItems", slot + 1, this.#document.context(node, ""));
    return slot;
  }
}
