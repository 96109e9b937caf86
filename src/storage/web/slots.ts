import { readBinary } from "../../calls/read-binary";
import { writeBinary } from "../../calls/write-binary";
import type { ReadOptions } from "../../core/checkpoint/into";
import type { TypeOf } from "../../core/model/type";
import { isDamage, isDamageCode } from "../../core/report/damage";
import { type Diagnostic, misuse } from "../../core/report/error";
import { checkOptions, Reporter, toConsole } from "../../core/report/reporter";
import { describe } from "../../core/report/wording";
import type { ValueOptions } from "../../core/walk/settings";
import { resultOf, storageError, transact } from "./database";
import { isUpToDate, newStamp } from "./guard";
import { compress, expand } from "./gzip";
import { dataOf, type Header, headerOf, isIntact, type Stored, storedOf } from "./records";

export interface SlotOptions {
  /** The name of the IndexedDB database, which keeps games on one origin apart. Default `"recordable"`. */
  database?: string;
}

export interface SaveSlotOptions extends ValueOptions, SlotOptions {
  /** What `listSlots` gives for this save: anything that `structuredClone` copies, such as plain data or a `Blob`. */
  summary?: unknown;
  /** Fail with `conflict` if another tab has saved to the slot since this one loaded or saved it. Default `true`. */
  guard?: boolean;
}

export interface LoadSlotOptions<T = unknown> extends ReadOptions<T>, SlotOptions {}

/** A line of a load menu. */
export interface SlotInfo<Summary = unknown> {
  name: string;
  savedAt: Date;
  /** The size of the newest save, compressed. */
  bytes: number;
  summary: Summary;
}

/** What this tab knows of one database. */
interface Session {
  readonly database: string;
  /** The last call made. Each waits for the one before. */
  tail: Promise<unknown>;
  /** By slot, the stamp of the save that was last loaded, or "" while no load has given one. */
  readonly loaded: Map<string, string>;
  /** By slot, the CRC of a newest save that failed to load. Damage such as a wrong type shows only with the classes. */
  readonly rejected: Map<string, unknown>;
}

const sessions = new Map<string, Session>();

function checkName(name: unknown, what = "a slot's name"): void {
  if (typeof name !== "string" || !name) misuse(`Expected ${what}, found ${describe(name)}. Pass a string, not empty.`);
}

function sessionOf(options: SlotOptions): Session {
  checkOptions(options);
  const { database = "recordable" } = options;
  checkName(database, "a database's name");
  const session = sessions.get(database) ?? {
    database,
    tail: Promise.resolve(),
    loaded: new Map(),
    rejected: new Map(),
  };
  sessions.set(database, session);
  return session;
}

function inTurn<T>(session: Session, job: () => Promise<T>): Promise<T> {
  const result = session.tail.then(job);
  const forget = (): void => {};
  session.tail = result.then(forget, forget);
  return result;
}

function copyOfSummary(summary: unknown, source: string): unknown {
  try {
    return typeof summary === "object" ? structuredClone(summary) : summary;
  } catch (cause) {
    throw storageError(cause, source, false);
  }
}

/**
 * Saves a value in IndexedDB, and keeps the previous save. The slot is wholly old or wholly new, whatever fails.
 * The state is captured before this returns, and calls finish in the order they were made.
 */
export async function saveSlot(name: string, value: unknown, options: SaveSlotOptions = {}): Promise<void> {
  checkName(name);
  const session = sessionOf(options);
  const { guard = true, sourceName: source = name } = options;
  const reporter = new Reporter(options);
  const context = { path: "", source };
  const bytes = writeBinary(value, options);
  const summary = copyOfSummary(options.summary, source);
  // Read now: a load that finishes meanwhile does not bring the captured state up to date.
  const loaded = session.loaded.get(name);

  return inTurn(session, async () => {
    const save = storedOf(await compress(bytes));
    await transact(session.database, "readwrite", source, async ({ headers, newest, previous, rejected }, get) => {
      const [header, replaced] = await Promise.all([get(headers, name), get(newest, name)]);
      if (guard && header !== undefined && !isUpToDate(loaded, headerOf(header))) {
        const problem = "The slot holds a save that this tab has not loaded, most likely from another tab.";
        reporter.fatal("conflict", `${problem} Load it, save to another slot, or pass guard: false.`, context);
      }
      const warn = (what: string): void =>
        reporter.log("warn", "damaged", `The save being replaced ${what}. Any earlier backup stays.`, context);
      if (!isIntact(replaced)) {
        if (replaced !== undefined) warn("is damaged, so it is not kept as the backup");
      } else if (replaced.crc === session.rejected.get(name)) {
        warn('failed to load, so it is kept in the object store "rejected"');
        rejected.put(replaced, name);
      } else previous.put(replaced, name);
      newest.put(save, name);
      headers.put({ savedAt: Date.now(), bytes: save.data.length, summary, stamp: newStamp() } satisfies Header, name);
    });
  });
}

async function read<T>(
  record: unknown,
  type: TypeOf<T>,
  options: LoadSlotOptions<NoInfer<T>>,
  sourceName: string,
): Promise<T> {
  const reporter = new Reporter({ ...options, sourceName });
  const message = "The stored save is damaged or missing. Restore a backup.";
  const data = dataOf(record) ?? reporter.fatal("damaged", message, { path: "", source: sourceName });
  return readBinary(await expand(data, reporter), type, { ...options, sourceName });
}

/**
 * Loads a slot, or gives `undefined` if there is none. If the newest save is damaged, it loads the previous one and
 * warns. It waits for this tab's earlier calls.
 */
export async function loadSlot<T>(
  name: string,
  type: TypeOf<T>,
  given: LoadSlotOptions<NoInfer<T>> = {},
): Promise<T | undefined> {
  checkName(name);
  const session = sessionOf(given);
  const options = { ...given };
  const reporter = new Reporter(options);
  const { sourceName: source = name } = options;
  // A game that starts anew because its save did not load must not save over it.
  if (!session.loaded.has(name)) session.loaded.set(name, "");

  return inTurn(session, async () => {
    const [header, newest, previous] = await transact(session.database, "readonly", source, (stores, get) =>
      Promise.all([stores.headers, stores.newest, stores.previous].map((store) => get(store, name))),
    );
    if ([header, newest, previous].every((record) => record === undefined)) return undefined;
    const catchUp = (): unknown => session.loaded.set(name, headerOf(header).stamp);
    const reject = (): unknown => session.rejected.set(name, (Object(newest) as Stored).crc);
    const log = (diagnostic: Diagnostic): void => {
      if (diagnostic.level === "error" && isDamageCode(diagnostic.code)) reject();
      (options.log ?? toConsole)(diagnostic);
    };
    session.rejected.delete(name);
    let value: T;
    try {
      value = await read(newest, type, { ...options, log }, source);
    } catch (error) {
      if (!isDamage(error)) throw error;
      reject();
      const context = { path: "", source: `${source} (previous)` };
      value = await read(previous, type, options, context.source).catch(() => {
        // Nothing is left to erase, so a new game may take the slot.
        if (!isIntact(newest) && !isIntact(previous)) catchUp();
        throw error;
      });
      const message = `Loaded this backup, which is older, because the newest save failed: ${error.message}`;
      reporter.log("warn", "backup-used", message, context);
    }
    catchUp();
    return value;
  });
}

/** Describes each slot, in the order of their names, without reading any save. */
export async function listSlots<Summary = unknown>(options: SlotOptions = {}): Promise<SlotInfo<Summary>[]> {
  const session = sessionOf(options);
  return inTurn(session, () =>
    transact(session.database, "readonly", session.database, async ({ headers, newest }, get) => {
      const describeSlot = async (name: string): Promise<SlotInfo<Summary>> => {
        const { savedAt, bytes, summary } = headerOf(await get(headers, name));
        return { name, savedAt: new Date(savedAt), bytes, summary: summary as Summary };
      };
      const keys = await Promise.all([headers, newest].map((store) => resultOf(store.getAllKeys())));
      return Promise.all([...new Set(keys.flat() as string[])].sort().map(describeSlot));
    }),
  );
}

/** Removes a slot with its previous save. A slot that does not exist is no error. */
export async function deleteSlot(name: string, options: SlotOptions = {}): Promise<void> {
  checkName(name);
  const session = sessionOf(options);
  return inTurn(session, () =>
    transact(session.database, "readwrite", name, async (stores) => {
      for (const store of Object.values(stores)) store.delete(name);
    }),
  );
}
