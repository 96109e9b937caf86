// The `guard` option: what this program last saw in each file, and a lock so that looking and replacing are one step.
import type fs from "node:fs";
import { performance } from "node:perf_hooks";
import type { Reporter } from "../../core/report/reporter";
import { digestOf, readIfAny } from "./content";
import { systemError } from "./failures";
import { folded } from "./names";
import { liveSiblings, newSibling } from "./siblings";
import { attempt, call, type Steps } from "./steps";

/** Stands for the content of a file that is not there. */
const ABSENT = "";

/** Stands for the content of a file that has only failed to load. No file has this digest. */
const UNREAD = "?";

/** Past so many files, the oldest of those that no call has guarded is forgotten. */
const MAX_UNGUARDED = 10_000;

/** How long to wait for other programs' saves, in milliseconds. */
const LOCK_WAIT = 10_000;

/** By spelling, the digest of what was last loaded or saved under names that fold alike. */
type View = Map<string, string>;

const guarded = new Map<string, View>();
const unguarded = new Map<string, View>();

/** What this program knew of a file when a call began. A later load does not bring that call's state up to date. */
export class Knowledge {
  readonly #name: string;
  readonly #key: string;
  readonly #guard: boolean;
  readonly #view: View;
  readonly #digest: string | undefined;

  /** @param name The file's `trueName`. */
  constructor(name: string, guard: boolean) {
    this.#name = name;
    this.#key = folded(name);
    this.#guard = guard;
    this.#view = this.#current() ?? new Map<string, string>();
    this.#digest = this.#view.get(name);
    this.#publish(this.#view);
  }

  loaded(stored: Uint8Array | undefined): void {
    // A save that finished meanwhile is newer than what was read.
    if (this.#view.get(this.#name) !== this.#digest) return;
    const digest = stored ? digestOf(stored) : ABSENT;
    const current = this.#current();
    if (digest !== current?.get(this.#name)) this.#publish(new Map(current).set(this.#name, digest));
  }

  /** A game that starts anew because its save did not load must not save over it. */
  failedToLoad(): void {
    const current = this.#current();
    if (!current?.has(this.#name)) this.#publish(new Map(current).set(this.#name, UNREAD));
  }

  saved(digest: string): void {
    this.#view.set(this.#name, digest);
    this.#current()?.set(this.#name, digest);
  }

  /** Whether replacing the file would erase a save that this program has not seen. */
  *isOutOfDate(target: string): Steps<boolean> {
    const stored = yield* readIfAny(target);
    if (!stored) return false;
    if (this.#view.size) return ![...this.#view.values()].includes(digestOf(stored));
    // A new game may replace a save from before the program started.
    const { mtimeMs } = yield* call<fs.Stats>("stat", target);
    return mtimeMs >= startOfProgram();
  }

  conflict(reporter: Reporter): never {
    const problem =
      this.#view.get(this.#name) === UNREAD
        ? "This program failed to load the save in this file"
        : "Another program has saved this file since this one last loaded or saved it";
    const message = `${problem}, so it is left as it is. Load it again, save under another name, or pass guard: false to replace it.`;
    return reporter.fatal("conflict", message, { path: "", source: reporter.source });
  }

  #current(): View | undefined {
    return guarded.get(this.#key) ?? unguarded.get(this.#key);
  }

  #publish(view: View): void {
    unguarded.delete(this.#key);
    (this.#guard || guarded.has(this.#key) ? guarded : unguarded).set(this.#key, view);
    if (unguarded.size > MAX_UNGUARDED) unguarded.delete(unguarded.keys().next().value as string);
  }
}

/**
 * The earlier of two readings. The uptime stands still while the machine sleeps, and the time that was noted at the
 * start is too late once the clock has been set back.
 */
function startOfProgram(): number {
  return Math.min(performance.timeOrigin, Date.now() - process.uptime() * 1000);
}

/** This thread's own claims. It orders its saves by itself, and a blocking save could not wait for an async one. */
const claims = new Set<string>();

/**
 * Runs steps while no other program makes a guarded save to a file. Each puts down a claim of its own, and
 * goes ahead only if it then sees no other. So the claim of a killed process can be removed without a race.
 */
export function* exclusively(target: string, steps: Steps<void>): Steps<void> {
  for (let waited = 0; waited < LOCK_WAIT;) {
    const claim = newSibling(target, "lock");
    claims.add(folded(claim));
    try {
      yield* call("close", yield* call<number>("open", claim, "wx"));
      if ((yield* liveSiblings(target, "lock")).every((other) => claims.has(folded(other)))) return yield* steps;
    } finally {
      yield* attempt(call("unlink", claim));
      claims.delete(folded(claim));
    }
    // At random, so that two who met do not meet again.
    const delay = 1 + Math.random() * Math.min(100, 10 + waited);
    yield* call("sleep", delay);
    waited += delay;
  }
  throw systemError("EBUSY", "another program is saving it");
}
