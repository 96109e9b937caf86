import type { ClassInfo } from "../model/class-info";
import type { Trail } from "../report/trail";
import type { Frame } from "../walk/frame";

/** An object that a clone met, beside its copy. `verify` compares the two. */
export interface Pair {
  /** After `unwrap`. */
  readonly original: object;
  /** An immutable object is built anew too, as by `read`. */
  readonly copy: object;
  readonly info: ClassInfo;
  path(): string;
  /** For an instance: the labels that the original recorded, and the names that either side gave to `ignore`. */
  readonly labels: readonly string[];
  readonly ignored: ReadonlySet<string>;
  /** The labels of an instance's unshared fields that start as an unfrozen constant, which a first `read` would fill. */
  readonly commonDefaults: readonly string[];
}

/** Collects the pairs of one clone. */
export class Pairing {
  readonly #pairs: Pair[];
  readonly #trail: Trail;
  /** The walk's trail is reused by the next call, so paths come from a copy of it. */
  #kept: Trail;

  constructor(pairs: Pair[], trail: Trail) {
    this.#pairs = pairs;
    this.#trail = this.#kept = trail;
  }

  add(place: number, copy: object, info: ClassInfo, frame?: Frame): void {
    this.#pairs.push({
      original: this.#trail.objects[place] as object,
      copy,
      info,
      path: () => this.#kept.path(place),
      labels: frame?.shape.labels ?? [],
      ignored: new Set(frame?.ignored.slice(0, frame.ignoredCount)),
      commonDefaults: frame?.extras?.commonDefaults ?? [],
    });
  }

  finish(): void {
    this.#kept = this.#trail.copy();
  }
}
