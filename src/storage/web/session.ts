// One tab's use of one database: its calls in order, and what becomes of them when the page closes.
import { misuse } from "../../core/report/error";
import { checkOptions, type Reporter } from "../../core/report/reporter";
import { describe } from "../../core/report/wording";
import { applyChange, type Change, type Draft, type Outcome } from "./change";
import { STORES, type Stores, transact, writeAtOnce } from "./database";
import { announceCall } from "./guard";
import { applyEntry, deleteEntry, type Key, keyOf, listEntries, writeEntry } from "./journal";
import type { Stored } from "./records";

/** The option that every call of `recordable/web` takes. */
export interface SlotOptions {
  /** The name of the IndexedDB database, which keeps games on one origin apart. Default `"recordable"`. */
  database?: string;
}

const sessions = new Map<string, Session>();

/** Whether the events that a page gets as it is hidden or closed are under way. */
let closing = false;

const ignore = (): void => {};

function onClosing({ type }: Event): void {
  if (type === "visibilitychange" && !document.hidden) return;
  // The game's own listeners may come before this one, or after it.
  closing = true;
  setTimeout(() => (closing = false));
  for (const session of sessions.values()) session.writeJournal();
}

export function checkName(name: unknown, what = "a slot's name"): void {
  if (typeof name !== "string" || !name) misuse(`Expected ${what}, found ${describe(name)}. Pass a string, not empty.`);
}

export function sessionOf(options: SlotOptions): Session {
  checkOptions(options);
  const { database = "recordable" } = options;
  checkName(database, "a database's name");
  if (!sessions.has(database)) {
    sessions.set(database, new Session(database));
    for (const type of ["visibilitychange", "pagehide", "freeze"]) globalThis.addEventListener?.(type, onClosing, true);
  }
  return sessions.get(database) as Session;
}

type Body<T> = (draft: Draft, stores: Stores) => Promise<T>;

export class Session {
  /** By slot, the stamp of the save that was last loaded, or "" while no load has given one. */
  readonly loaded = new Map<string, string>();
  /** By slot, the CRC of a newest save that failed to load. Damage such as a wrong type shows only with the classes. */
  readonly rejected = new Map<string, unknown>();
  readonly database: string;
  /** The changes that have not finished, and whether each was given to the journal. */
  readonly #unfinished = new Map<Change, boolean>();
  /** The last call made. Each waits for the one before. */
  #tail: Promise<unknown> = Promise.resolve();

  constructor(database: string) {
    this.database = database;
  }

  inTurn<T>(job: () => Promise<T>): Promise<T> {
    const result = this.#tail.then(job);
    this.#tail = result.then(ignore, ignore);
    return result;
  }

  /** Reads one slot, or with no name all of them. Call it in turn. */
  async read<T>(name: string | undefined, source: string, body: Body<T>): Promise<T> {
    const [result, waiting] = await this.#transact("readonly", name, source, body);
    // Apart, since a full disk must not keep a save from loading.
    if (waiting) await this.#transact("readwrite", undefined, source, async () => {}).catch(ignore);
    return result;
  }

  /**
   * Makes a change in its turn, and a deletion if there is neither `save` nor `prepare`.
   *
   * @param prepare Gives what to store in place of `save`, if the page lives long enough.
   */
  change(
    given: Pick<Change, "name" | "save" | "summary" | "guard" | "loaded">,
    reporter: Reporter,
    prepare?: () => Promise<Stored>,
  ): Promise<void> {
    const change: Change = { ...given, ...announceCall(), savedAt: Date.now(), rejected: this.rejected };
    // An import has nothing to write down until it has been checked.
    if (change.save || !prepare) this.#unfinished.set(change, false);
    // Later, so that the calls of one listener share a transaction.
    if (closing) queueMicrotask(() => this.writeJournal());

    const { source } = reporter;
    let journalled: boolean | undefined;
    const attempt = async (): Promise<Outcome> => {
      try {
        const ready = { ...change, save: await prepare?.() };
        return (await this.#transact("readwrite", change.name, source, (draft) => applyChange(draft, ready)))[0];
      } finally {
        journalled = this.#unfinished.get(change);
        this.#unfinished.delete(change);
        if (journalled)
          await transact(this.database, "readwrite", source, async (stores) =>
            deleteEntry(stores, keyOf(change)),
          ).catch(ignore);
      }
    };
    return this.inTurn(async () => {
      // The copy in the journal may have taken the room that the save needed.
      const outcome = await attempt().catch((error) => (journalled ? attempt() : Promise.reject(error)));
      if (outcome) report(outcome, reporter);
    });
  }

  writeJournal(): void {
    const changes = [...this.#unfinished].flatMap(([change, written]) => (written ? [] : change));
    if (!changes.length) return;
    writeAtOnce(this.database, (journal) => {
      for (const change of changes) {
        this.#unfinished.set(change, true);
        writeEntry(journal, change);
      }
    });
  }

  /** Runs `body` after the journal's changes to a slot, or to all. Also says whether the journal had any at all. */
  #transact<T>(
    mode: IDBTransactionMode,
    name: string | undefined,
    source: string,
    body: Body<T>,
  ): Promise<[result: T, waiting: boolean]> {
    return transact(this.database, mode, source, async (stores, get) => {
      const edits = Object.fromEntries(STORES.map((store) => [store, new Map()])) as Draft["edits"];
      const draft: Draft = {
        edits,
        get: async (store, slot) => (edits[store].has(slot) ? edits[store].get(slot) : get(stores[store], slot)),
      };
      const waiting = (await listEntries(stores)).filter((key) => !this.#awaitsItsTurn(key));
      const keys = waiting.filter((key) => key[2] === (name ?? key[2]));
      for (const key of keys) await applyEntry(stores, get, draft, key);
      const result = await body(draft, stores);
      if (mode === "readwrite") {
        for (const key of keys) deleteEntry(stores, key);
        for (const store of STORES)
          edits[store].forEach((record, slot) =>
            record ? stores[store].put(record, slot) : stores[store].delete(slot),
          );
      }
      return [result, waiting.length > 0];
    });
  }

  #awaitsItsTurn([turn, tab]: Key): boolean {
    return [...this.#unfinished.keys()].some((change) => change.turn === turn && change.tab === tab);
  }
}

function report(outcome: NonNullable<Outcome>, reporter: Reporter): void {
  const context = { path: "", source: reporter.source };
  if (outcome === "conflict") {
    const problem = "The slot holds a save that this tab has not loaded, most likely from another tab.";
    reporter.fatal("conflict", `${problem} Load it, save to another slot, or pass guard: false.`, context);
  }
  const what =
    outcome === "damaged"
      ? "is damaged, so it is not kept as the backup"
      : 'failed to load, so it is kept in the object store "rejected"';
  reporter.log("warn", "damaged", `The save being replaced ${what}. Any earlier backup stays.`, context);
}
