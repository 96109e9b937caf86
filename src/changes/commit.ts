// Finding out what the program has changed.
import { Form } from "../core/model/built-ins";
import { NOWHERE } from "../core/report/error";
import { peek } from "../core/walk/peek";
import { editsBetween, isSameBytes } from "./difference";
import { type Edit, edited, finder } from "./edits";
import { Content, Entry, type Held, isSame, NO_ID } from "./entry";
import type { Ledger, Move } from "./ledger";
import { Reader } from "./reader";
import { scan } from "./scan";

/** Reads those of some entries whose objects have changed since the last change. */
export function readChanged(ledger: Ledger, entries: Iterable<Entry>): Reader | undefined {
  const changed = scan(entries, ledger.options);
  if (changed.length === 0) return undefined;
  const reader = new Reader(ledger);
  for (const entry of changed) reader.add(entry);
  reader.read();
  for (const entry of changed) if (entry.info.hasFields && !reader.faults.has(entry)) keepMadeAnew(reader, entry);
  return reader;
}

/** Enters what a reader has read into the ledger. */
export function commit(ledger: Ledger, reader: Reader): Move {
  const next = reader.contents;
  const edits = new Map<Entry, Edit[]>();
  for (const [entry, now] of next) {
    if (!entry.isLive) continue;
    const found = editsBetween(entry, entry.content, now);
    if (found.length) edits.set(entry, found);
    if (now.keys !== undefined) continue;
    const { values, tags } = edited(entry.content, found);
    next.set(entry, new Content(now.place, undefined, values, undefined, undefined, tags));
  }
  return ledger.move(next, edits, (items) => {
    reader.throwFault((entry) => entry.isLive);
    checkSize(reader, items);
  });
}

export function checkSize({ settings }: Reader, items: number): void {
  if (items > settings.maxItems) settings.exceeded("maxItems", items, NOWHERE);
}

/** A `record` or a getter may make a field's value anew each time. That is no change while it has the same content. */
function keepMadeAnew(reader: Reader, entry: Entry): void {
  const now = reader.contents.get(entry) as Content;
  const old = entry.content;
  const find = finder(old.keys ?? [], now.values.length >> 3);
  let again: unknown[] | undefined;
  now.values.forEach((held, index) => {
    if (!(held instanceof Entry) || held.id !== NO_ID) return;
    const before = old.values[find(now.keys?.[index])];
    if (!isCopy(reader.contents, before, held)) return;
    again ??= peek(reader, entry.object).frame.written();
    if (again[index] !== held.met) (now.values as Held[])[index] = before;
  });
}

/** Whether a new object and its new parts hold just what an old one does. */
function isCopy(contents: ReadonlyMap<Entry, Content>, original: Held, copy: Entry): boolean {
  const pairs = new Map<Entry, Held>([[copy, original]]);
  const match = (olds: readonly Held[] = [], nows: readonly Held[] = []): boolean =>
    olds.length === nows.length &&
    nows.every((now, index) => {
      const old = olds[index];
      if (now instanceof Uint8Array && old instanceof Uint8Array) return isSameBytes(old, now);
      if (!(now instanceof Entry) || now.id !== NO_ID) return isSame(old, now);
      return (pairs.get(now) ?? pairs.set(now, old).get(now)) === old;
    });
  for (const [made, old] of pairs) {
    if (!(old instanceof Entry) || old.info.prototype !== made.info.prototype) return false;
    if (made.info.form === Form.RegExp && String(made.object as RegExp) !== String(old.object as RegExp)) return false;
    // The old one was given to `record` once, and may have been changed since.
    for (const content of [old.content, contents.get(old) ?? old.content]) {
      const { keys, values } = contents.get(made) as Content;
      if (!match(content.keys, keys) || !match(content.values, values)) return false;
    }
  }
  return true;
}
