import type { Bytes } from "../calls/write-binary";
import { handle } from "../core/model/handles";
import { declared, type TypeOf } from "../core/model/type";
import { misuse, Problem } from "../core/report/error";
import { describe } from "../core/report/wording";
import type { Settings } from "../core/walk/settings";
import { apply } from "./apply";
import { commit, readChanged } from "./commit";
import { Departed } from "./departed";
import { conflict } from "./enact";
import { type Entry, ownersOf } from "./entry";
import { Ledger, type Move } from "./ledger";
import { type FollowOptions, keptOptions, type TrackOptions } from "./options";
import { Sign } from "./patch/layout";
import { admitBytes, type Patch, readPatch } from "./patch/read";
import { writePatch, writeState } from "./patch/write";
import { startFrom, startFromState } from "./start";
import { type Head, Step } from "./step";
import { undo } from "./undo";
import { versionProblem } from "./versions";

/** What one commit, undo or patch did to a state. It keeps alive the objects that undoing it needs. */
export interface Change {
  /** The class instances that came into the state. */
  readonly added: readonly object[];
  /** The class instances that left it. */
  readonly removed: readonly object[];
  /** The class instances that stayed, and whose fields changed, or the lists, maps and other built-in objects in them. */
  readonly changed: readonly object[];
  /** The bytes of a patch, for `tracker.apply`. Call it at any later time. The classes of added objects must be registered. */
  write(): Bytes;
}

/** Finds what has changed in a state, takes changes back, and makes those of another tracker. */
export interface Tracker<T = unknown> {
  /** The state itself. Change it as usual. */
  readonly value: T;
  /** The change since the last one, or `undefined` if there is none. If it throws, the next commit has that change too. */
  commit(): Change | undefined;
  /**
   * Takes a change back in the same objects, and gives the change that did so. Undoing that one is redo. It throws
   * `conflict` if something no longer holds what the change left in it. If it throws, nothing has changed.
   */
  undo(change: Change): Change;
  /**
   * Makes the change that a patch states, in the same objects. It throws `conflict` if the patch is not the next one of
   * this history. If it throws, nothing has changed.
   */
  apply(patch: Uint8Array | ArrayBuffer): Change;
  /** The bytes of the whole state as of the last change, for `follow`. Its classes must be registered. */
  write(): Bytes;
}

/** Starts to track an object and all that it records. Classes need not be registered until something is written. */
export function track<T extends object>(value: T, options: TrackOptions = {}): Tracker<T> {
  const ledger = new Ledger(keptOptions(options));
  startFrom(ledger, value);
  return trackerOf(value, new History(ledger));
}

/**
 * Builds a state from the bytes of `tracker.write()`, by the rules of loading, and gives a tracker that can apply the
 * patches which follow. A state with older class versions is migrated, and starts a history of its own.
 */
export function follow<T>(
  bytes: Uint8Array | ArrayBuffer,
  type: TypeOf<T>,
  options: FollowOptions<NoInfer<T>> = {},
): Tracker<T> {
  const { into, ...kept } = keptOptions(options) as FollowOptions;
  const ledger = new Ledger({ ...kept, type: declared(type) as unknown as TypeOf<unknown> });
  const settings = ledger.settings();
  const state = readPatch(admitBytes(bytes, settings), Sign.State, settings);
  const problem = versionProblem(state, settings.classes);
  if (problem?.code === "newer-version") refuse(settings, problem);
  const value = startFromState(ledger, settings, state, into, problem === undefined) as T;
  state.document.release();
  if (problem !== undefined) startFrom(ledger, value);
  return trackerOf(value, problem ? new History(ledger, undefined, problem) : new History(ledger, headOf(state)));
}

function trackerOf<T>(value: T, history: History): Tracker<T> {
  return handle({
    value,
    commit: () => history.alone(() => history.commit()),
    undo: (change: Change) => history.alone(() => history.undo(change)),
    apply: (patch: unknown) => history.alone(() => history.apply(patch)),
    write: () => history.alone(() => history.write()),
  });
}

function headOf({ number, writer }: Patch): Head {
  return { number, writer };
}

function refuse(settings: Settings, { code, message }: Problem): never {
  return settings.fatal(code, message, { path: "", source: settings.source });
}

/** A game may seed `Math.random`, and two of its runs must still differ. */
function randomNumber(): number {
  const parts = Uint32Array.from([0, 0], () => Math.random() * 2 ** 32);
  (globalThis as { crypto?: { getRandomValues(array: Uint32Array): void } }).crypto?.getRandomValues(parts);
  return (parts[0] >>> 11) * 2 ** 32 + parts[1];
}

/** The tracker that made each change, and what it did. */
const origins = /* @__PURE__ */ new WeakMap<Change, [history: History, step: Step]>();

class History {
  readonly #writer = randomNumber();
  readonly #departed = new Departed();
  #head: Head;
  #isBusy = false;

  /** @param migration Why the patches of the state that it follows do not fit. */
  constructor(
    private readonly ledger: Ledger,
    head?: Head,
    private readonly migration?: Problem,
  ) {
    this.#head = head ?? { number: 0, writer: this.#writer };
  }

  alone<T>(call: () => T): T {
    if (this.#isBusy)
      misuse(
        "This tracker is in the middle of another call, as when an observer or afterRead calls it. Call it once that has returned.",
      );
    this.#isBusy = true;
    try {
      return call();
    } finally {
      this.#isBusy = false;
    }
  }

  commit(): Change | undefined {
    const { ledger } = this;
    const reader = readChanged(ledger, ledger.entries());
    const move = reader && commit(ledger, reader);
    return move?.edits.size ? this.#changeOf(this.#advance(move)) : undefined;
  }

  undo(change: Change): Change {
    const [history, step] =
      origins.get(change) ?? misuse(`undo takes a change that this tracker gave, found ${describe(change)}.`);
    if (history !== this) conflict(this.ledger.settings(), "This change is of another tracker. Undo it there.");
    return this.#changeOf(this.#advance(undo(this.ledger, step)));
  }

  apply(input: unknown): Change {
    const settings = this.ledger.settings();
    const bytes = admitBytes(input, settings);
    const patch = readPatch(bytes, Sign.Patch, settings);
    const problem = this.#orderProblem(patch) ?? versionProblem(patch, settings.classes);
    if (problem) refuse(settings, problem);
    const step = this.#advance(apply(this.ledger, settings, patch, this.#departed), patch.writer);
    patch.document.release();
    this.#departed.note(step);
    return this.#changeOf(step, new Uint8Array(bytes));
  }

  write(): Bytes {
    return writeState(this.ledger, this.#head) as Bytes;
  }

  #orderProblem({ number, previous }: Patch): Problem | undefined {
    const due = this.#head.number + 1;
    if (number === due && previous === this.#head.writer) return undefined;
    if (this.migration && due === 1) return this.migration;
    const why =
      number === due
        ? "It is of another history, or this tracker has made a change of its own. Follow from a new state."
        : `Patch ${due} is due. ${number < due ? "Drop this one" : "Apply the missing ones first"}, or follow from a new state if it is of another history.`;
    return new Problem("conflict", `Patch ${number} is not the next one of this history. ${why}`);
  }

  #advance(move: Move, writer = this.#writer): Step {
    const from = this.#head;
    return new Step(move, from, (this.#head = { number: from.number + 1, writer }));
  }

  /** @param bytes The patch that it came from. */
  #changeOf(step: Step, bytes?: Uint8Array): Change {
    const { ledger } = this;
    const instances = (entries: Iterable<Entry>): readonly object[] =>
      [...entries].filter(({ isInstance }) => isInstance).map(({ view }) => view);
    const change = handle({
      added: instances(step.added.keys()),
      removed: instances(step.removed.keys()),
      changed: instances(ownersOf(step.edits.keys()).filter((entry) => !step.added.has(entry))),
      write: () => (bytes?.slice() ?? writePatch(ledger, step)) as Bytes,
    });
    origins.set(change, [this, step]);
    return change;
  }
}
