// A closing page gets no answer from IndexedDB, so it can neither check the guard nor move the newest save back. It
// writes its unfinished changes down unread, in the journal. Whichever tab next uses the slot carries them out first.
//
// The journal shares the store `rejected`, under keys that are arrays, since a new store would take an upgrade that
// any open tab can block.
import { applyChange, type Change, type Draft } from "./change";
import { type Get, resultOf, type Stores } from "./database";
import { join } from "./gzip";

/** A change's key. The pieces of its save follow, each under this and its offset. */
export type Key = [turn: number, tab: string, name: string];

/** Chromium fetches a value of over 64 KiB from the page later, when a closing one has gone. */
const PIECE = 60_000;

export function keyOf({ turn, tab, name }: Change): Key {
  return [turn, tab, name];
}

export function writeEntry(journal: IDBObjectStore, change: Change): void {
  const { save } = change;
  const key = keyOf(change);
  for (let offset = 0; save && offset < save.data.length; offset += PIECE)
    journal.put(save.data.slice(offset, offset + PIECE), [...key, offset]);
  journal.put({ ...change, save: save && { crc: save.crc } }, key);
}

export function deleteEntry({ rejected }: Stores, key: Key): void {
  rejected.delete(IDBKeyRange.bound(key, [...key, Infinity]));
}

/** The keys of the changes that wait, in the order of their calls. */
export async function listEntries({ rejected }: Stores): Promise<Key[]> {
  const keys = (await resultOf(rejected.getAllKeys(IDBKeyRange.lowerBound([])))) as Key[];
  return keys.filter(({ length }) => length === 3);
}

/** A change that the guard refuses comes to nothing. If its page lives, its own call finds that out too. */
export async function applyEntry({ rejected }: Stores, get: Get, draft: Draft, key: Key): Promise<void> {
  const change = (await get(rejected, key)) as Change | null;
  if (!change?.tab) return;
  const pieces = await resultOf(rejected.getAll(IDBKeyRange.bound([...key, 0], [...key, Infinity])));
  await applyChange(draft, { ...change, save: change.save && { ...change.save, data: join(pieces) } });
}
