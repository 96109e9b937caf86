import { type Context, RecorderError, withPlace } from "../../../core/report/error";
import type { Reporter } from "../../../core/report/reporter";

interface Entry {
  readonly message: string;
  readonly context: Context;
}

/** Collects what an import cannot do, so that one run tells all of it. */
export class Problems {
  readonly #reporter: Reporter;
  readonly #refusals = new Map<string, Entry>();
  readonly #missing = new Map<string, Entry>();
  #quiet = false;

  constructor(reporter: Reporter) {
    this.#reporter = reporter;
  }

  /** @param key Refusals with one key are told once. Default: the message and its place. */
  refuse(message: string, context: Context, key = withPlace(message, context)): void {
    if (!this.#quiet && !this.#refusals.has(key)) this.#refusals.set(key, { message, context });
  }

  unsupported(construct: string, context: Context): void {
    const remedy = "Write a class for this type by hand, and name it in reuse.";
    this.refuse(`Data contracts cannot express ${construct}. ${remedy}`, context);
  }

  /** Something that was not passed, and that the module may well do without. */
  missing(message: string, context: Context, key = message): void {
    if (!this.#missing.has(key)) this.#missing.set(key, { message, context });
  }

  /** Takes back a `missing`, since the user has made up for it. */
  supplied(key: string): void {
    this.#missing.delete(key);
  }

  warn(message: string, context: Context): void {
    this.#reporter.log("warn", "unsupported-schema", message, context);
  }

  /** Runs work on a type that is reused, and so may hold anything. */
  quietly<T>(work: () => T): T {
    const outer = this.#quiet;
    this.#quiet = true;
    const result = work();
    this.#quiet = outer;
    return result;
  }

  /** Throws one error that lists everything, one to a line, or warns of what is missing if the module stands without it. */
  report(isEmpty: boolean): void {
    const missing = [...this.#missing.values()];
    this.#missing.clear();
    if (!this.#refusals.size && !(isEmpty && missing.length)) {
      for (const { message, context } of missing) this.warn(message, context);
      return;
    }
    const [first, ...rest] = [...missing, ...this.#refusals.values()];
    const lines = [first.message, ...rest.map(({ message, context }) => withPlace(message, context))];
    // A name in a schema may hold a line break, which must not look like the start of another refusal.
    const oneLine = (text: string): string => text.replaceAll("\n", "\\n");
    const context = { ...first.context, path: oneLine(first.context.path) };
    throw new RecorderError("unsupported-schema", lines.map(oneLine).join("\n"), context);
  }
}
