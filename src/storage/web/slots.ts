import { using } from "../../calls/using";
import { writeBinary } from "../../calls/write-binary";
import { load, type ReadOptions } from "../../core/checkpoint/into";
import { declared, type TypeOf } from "../../core/model/type";
import { isDamage, isDamageCode } from "../../core/report/damage";
import type { Diagnostic } from "../../core/report/error";
import { Reporter, toConsole } from "../../core/report/reporter";
import { Settings, type ValueOptions } from "../../core/walk/settings";
import { decodeBinary } from "../../formats/binary/decode";
import { guarded } from "../../formats/guarded";
import { isNewer } from "../../formats/newer";
import { resultOf, storageError } from "./database";
import { compress, expand } from "./gzip";
import { dataOf, headerOf, isIntact, type Stored, storedOf } from "./records";
import { checkName, type Session, sessionOf, type SlotOptions } from "./session";

/** The options of `saveSlot`: those of `writeBinary`, and these. */
export interface SaveSlotOptions extends ValueOptions, SlotOptions {
  /**
   * What `listSlots` gives for this save: anything that `structuredClone` copies, such as plain data or a `Blob`.
   * Default `undefined`.
   */
  summary?: unknown;
  /**
   * Fail with `conflict` if another tab has saved to the slot since this one loaded or saved it, or if the slot holds
   * an undamaged save that this tab failed to load. Default `true`.
   */
  guard?: boolean;
}

/** The options of `loadSlot`: those of `readBinary`, and `database`. */
export interface LoadSlotOptions<T = unknown> extends ReadOptions<T>, SlotOptions {}

/** What `listSlots` tells of a slot: a line of a load menu. */
export interface SlotInfo<Summary = unknown> {
  /** The name that the slot was saved under. */
  name: string;
  /** When the newest save was made, by the player's clock. */
  savedAt: Date;
  /** The size of the newest save as it is stored, which is usually compressed. */
  bytes: number;
  /** The `summary` option of the newest save, or `undefined` if it had none. */
  summary: Summary;
}

export const MISSING = "The stored save is damaged or missing. Restore a backup.";

export function copyOfSummary(summary: unknown, source: string): unknown {
  try {
    return /object|function|symbol/.test(typeof summary) ? structuredClone(summary) : summary;
  } catch (cause) {
    throw storageError(cause, source, false);
  }
}

/**
 * Saves a value in IndexedDB, and keeps the previous save. The slot is wholly old or wholly new, whatever fails.
 * The state is captured before this returns, and calls finish in the order they were made. It may be called in
 * `visibilitychange` or `pagehide`, once an earlier call has connected to the database.
 */
export async function saveSlot(name: string, value: unknown, options: SaveSlotOptions = {}): Promise<void> {
  checkName(name);
  const session = sessionOf(options);
  const { guard = true, sourceName = name } = options;
  const reporter = new Reporter({ ...options, sourceName });
  const save = storedOf(writeBinary(value, options));
  const summary = copyOfSummary(options.summary, sourceName);
  // Read now: a load that finishes meanwhile does not bring the captured state up to date.
  const loaded = session.loaded.get(name);
  return session.change({ name, save, summary, guard, loaded }, reporter, () => compress(save.data).then(storedOf));
}

/** A slot's header, newest save and previous save; `undefined` if it has none of them. */
export async function readSlot(session: Session, name: string, source: string): Promise<unknown[] | undefined> {
  const records = await session.read(name, source, ({ get }) =>
    Promise.all([get("headers", name), get("newest", name), get("previous", name)]),
  );
  return records.some((record) => record !== undefined) ? records : undefined;
}

/** `readBinary` would bring the reading of pasted text into every bundle that has slots. */
async function read<T>(
  record: unknown,
  type: TypeOf<T>,
  options: LoadSlotOptions<NoInfer<T>>,
  source: string,
): Promise<T> {
  const reporter = new Reporter({ ...options, sourceName: source });
  const bytes = await expand(dataOf(record) ?? reporter.fatal("damaged", MISSING, { path: "", source }), reporter);
  const settings = new Settings({ ...options, sourceName: source });
  const wanted = declared(type);
  const document = guarded(settings, () => decodeBinary(bytes, settings));
  return using(document, settings, () => load(document, wanted, settings, options.into) as T);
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

  return session.inTurn(async () => {
    const records = await readSlot(session, name, source);
    if (!records) return undefined;
    const [header, newest, previous] = records;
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
      value = await read(previous, type, options, context.source).catch((other: unknown) => {
        // Nothing is left to erase, so a new game may take the slot.
        if (!isIntact(newest) && !isIntact(previous)) catchUp();
        throw isNewer(other) ? other : error;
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
  return session.inTurn(() =>
    session.read(undefined, session.database, async ({ get, edits }, { headers, newest }) => {
      const describeSlot = async (name: string): Promise<SlotInfo<Summary>> => {
        const { savedAt, bytes, summary } = headerOf(await get("headers", name));
        return { name, savedAt: new Date(savedAt), bytes, summary: summary as Summary };
      };
      const keys = await Promise.all([headers, newest].map((store) => resultOf(store.getAllKeys())));
      const names = new Set(keys.flat() as string[]);
      edits.headers.forEach((header, name) => (header ? names.add(name) : names.delete(name)));
      return Promise.all([...names].sort().map(describeSlot));
    }),
  );
}

/** Removes a slot with its previous save. A slot that does not exist is no error. */
export async function deleteSlot(name: string, options: SlotOptions = {}): Promise<void> {
  checkName(name);
  return sessionOf(options).change({ name }, new Reporter({ sourceName: name }));
}
