// What a save or a deletion does to a slot. The same rules hold whichever tab carries it out.
import type { StoreName } from "./database";
import { type Caller, isDone, isUpToDate, stampOf } from "./guard";
import { type Header, headerOf, isIntact, type Stored } from "./records";

/** One call's change to a slot. The journal stores these, so the layout may only gain fields. */
export interface Change extends Caller {
  readonly name: string;
  /** Absent for a deletion. */
  readonly save?: Stored;
  readonly savedAt: number;
  readonly summary?: unknown;
  readonly guard?: boolean;
  /** The stamp of the save that the state came from: see `Session.loaded`. */
  readonly loaded?: string;
  /** See `Session.rejected`. */
  readonly rejected: ReadonlyMap<string, unknown>;
}

/** The slots as one transaction sees them. */
export interface Draft {
  /** The edited record, or else the stored one. */
  get(store: StoreName, name: string): Promise<unknown>;
  /** By store and slot, the new records. `undefined` deletes one. */
  readonly edits: Record<StoreName, Map<string, unknown>>;
}

/** `"damaged"` and `"rejected"` say why the save that was replaced did not become the previous one. */
export type Outcome = "conflict" | "damaged" | "rejected" | undefined;

export async function applyChange({ get, edits }: Draft, change: Change): Promise<Outcome> {
  const { name, save, savedAt, summary } = change;
  if (!save) return void Object.values(edits).forEach((records) => records.set(name, undefined));
  const header = await get("headers", name);
  if (header !== undefined) {
    if (isDone(change, headerOf(header))) return;
    if (change.guard && !isUpToDate(change, change.loaded, headerOf(header))) return "conflict";
  }
  const replaced = await get("newest", name);
  edits.newest.set(name, save);
  const [bytes, stamp, announced] = [save.data.length, stampOf(change), !!change.heard];
  edits.headers.set(name, { savedAt, bytes, summary, stamp, announced } satisfies Header);
  if (!isIntact(replaced)) return replaced === undefined ? undefined : "damaged";
  const failed = replaced.crc === change.rejected.get(name);
  edits[failed ? "rejected" : "previous"].set(name, replaced);
  return failed ? "rejected" : undefined;
}
