// Takes a state through clone and each format, by the general walk and then by generated code.
import { capture } from "../core/capture/capture";
import { clone } from "../core/clone/clone";
import type { Document } from "../core/document/document";
import { ANY } from "../core/model/type";
import { RecorderError } from "../core/report/error";
import { describe, quote } from "../core/report/wording";
import { restore } from "../core/restore/restore";
import { type CopyOptions, Settings } from "../core/walk/settings";
import { decode, encode, FORMATS } from "../formats/codec";
import { tuning } from "../core/walk/tuning";
import { type Difference, Differ } from "./diff";
import type { Findings } from "./findings";
import { differencesInClone } from "./survey/compare";
import type { Survey } from "./survey/survey";

type Route = "clone" | (typeof FORMATS)[number];

const LIBRARY_FAULT = "Pass jit: false for now, and report this as a fault of recordable.";

export class Routes {
  readonly #value: unknown;
  readonly #type: unknown;
  readonly #options: CopyOptions;
  readonly #findings: Findings;
  /** A class may leave fields out of clones, so each copy is compared as its route sees it. */
  #originals: { saved: Document; clone: Document; serialize: Document } | undefined = undefined;

  constructor(value: unknown, type: unknown, options: CopyOptions, findings: Findings) {
    this.#value = value;
    this.#type = type;
    this.#options = options;
    this.#findings = findings;
  }

  /** Writes the original, unless it is a state that is only ever copied. */
  write(noting: Settings): void {
    if (noting.external) return;
    this.#originals = {
      saved: capture(this.#value, this.#type, noting),
      clone: this.#stateOf(this.#value, "clone", noting),
      serialize: this.#stateOf(this.#value, "serialize"),
    };
  }

  /** @param afterCopy Throws if making the copy has shown a fault. */
  check(survey: Survey | undefined, afterCopy: () => void): void {
    const sound: Route[] = [];
    for (const route of this.#originals ? (["clone", ...FORMATS] as const) : (["clone"] as const)) {
      let differences: Difference[];
      try {
        differences = this.#differences(route, this.#general(), this.#originals?.saved);
      } catch (error) {
        if (!(error instanceof RecorderError)) throw error;
        const isKnown = this.#findings.mixedPaths.has(error.path);
        if (!isKnown && this.#findings.isNew(error.code, error.path)) this.#findings.raise(error);
        continue;
      }
      afterCopy();
      if (!differences.length) sound.push(route);
      for (const difference of differences) {
        const { path } = difference;
        const message = `After a round trip through ${route}, ${change(difference)}. Check that record reads what it writes, and assigns the result of each exchange.`;
        this.#findings.error("mismatch", survey?.siteAt(path) ?? path, message, path);
      }
    }
    if (!this.#findings.hasErrors) this.#compareEngines(sound);
  }

  /** The general walk has given the original back by these routes, so generated code must too. */
  #compareEngines(routes: readonly Route[]): void {
    const generated = (): Settings => new Settings({ ...this.#options, log() {} });
    if (!generated().compiler) return;
    const { threshold } = tuning;
    // Every class counts as hot meanwhile.
    tuning.threshold = 0;
    let [route] = routes;
    let first: Difference | undefined;
    try {
      const saved = this.#originals && capture(this.#value, this.#type, generated());
      for (route of routes) if (([first] = this.#differences(route, generated(), saved))[0]) break;
    } catch (cause) {
      if (!(cause instanceof RecorderError)) throw cause;
      const message = `Generated code fails on a round trip through ${route}, and the general walk does not. ${LIBRARY_FAULT}`;
      this.#findings.error("mismatch", this, message, cause.path, { cause });
    } finally {
      tuning.threshold = threshold;
    }
    if (!first) return;
    const message = `Generated code and the general walk differ: through ${route} by generated code, ${change(first)}. ${LIBRARY_FAULT}`;
    this.#findings.error("mismatch", this, message, first.path);
  }

  #differences(route: Route, settings: Settings, saved: Document | undefined): Difference[] {
    const [value, type, originals] = [this.#value, this.#type, this.#originals];
    const copy =
      route === "clone" || !saved
        ? clone(value, type, settings)
        : restore(decode(encode(saved, { format: route }, settings), settings), type ?? ANY, settings);
    const intent = route === "clone" ? route : "serialize";
    const all = originals
      ? new Differ(originals[intent], this.#stateOf(copy, intent)).run()
      : differencesInClone(value, copy, type, settings);
    return all.filter(({ path }) => !this.#findings.mixedPaths.has(path));
  }

  #general(): Settings {
    return new Settings({ ...this.#options, jit: false });
  }

  #stateOf(object: unknown, intent: "clone" | "serialize", settings = this.#general()): Document {
    return capture(object, this.#type, settings, { intent, knownOnly: true });
  }
}

function change({ before, after }: Difference): string {
  const show = (side: unknown): string => (typeof side === "string" ? quote(side) : describe(side));
  return `${show(before)} became ${show(after)}`;
}
