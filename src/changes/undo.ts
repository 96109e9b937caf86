// Taking a change back, wherever it stands in the history.
import type { Key } from "../core/report/trail";
import type { Settings } from "../core/walk/settings";
import { readChanged } from "./commit";
import { editsBetween, isSameBytes } from "./difference";
import { ABSENT, type Edit, edited, finder, gather, Put, Ranges, Splice } from "./edits";
import { conflict, enact } from "./enact";
import { type Content, eachSlot, type Entry, entryIn, isAlike, stepOf } from "./entry";
import type { Ledger, Move } from "./ledger";
import { Reader } from "./reader";
import type { Step } from "./step";

const LATER = "Undo the later changes first.";
const CHANGED = `This no longer holds what the change left in it. ${LATER}`;

export function undo(ledger: Ledger, step: Step): Move {
  const settings = ledger.settings();
  const edits = new Map<Entry, Edit[]>();
  for (const [entry, list] of step.edits) {
    if (!entry.isLive) conflict(settings, `An object that the change has edited has left the state since. ${LATER}`);
    edits.set(entry, inverseOf(settings, entry, list, step));
  }
  checkAdded(ledger, settings, step);
  const returning = returningWith(ledger, settings, step, edits);
  return enact(ledger, settings, { edits, returning, complete: () => ({ edits, coming: returning }) });
}

/** The change has set every field of the objects that it added. */
function checkAdded(ledger: Ledger, settings: Settings, { added }: Step): void {
  const present = [...added.keys()].filter(({ isLive }) => isLive);
  const reader = readChanged(ledger, present);
  for (const entry of present) {
    const left = added.get(entry) as Content;
    for (const now of [entry.content, reader?.contents.get(entry) ?? left]) {
      const [edit] = now === left ? [] : editsBetween(entry, left, now);
      if (edit) conflict(settings, CHANGED, entry, edit instanceof Put ? stepOf(edit.key, edit.at) : undefined);
    }
  }
}

/** The edits that take some back, for the object as it is now. */
function inverseOf(settings: Settings, entry: Entry, edits: readonly Edit[], step: Step): Edit[] {
  const refuse = (key?: Key): never => conflict(settings, CHANGED, entry, key);
  const [first] = edits;
  if (first instanceof Put) return inversePuts(entry.content, edits as Put[], refuse);
  if (first instanceof Splice) return inverseSplices(entry, edits as Splice[], step, refuse);
  const bytes = entry.content.values[0] as Uint8Array;
  const isAsLeft = bytes.length === step.lengths.get(entry) && isSameBytes(gather(bytes, first.ranges), first.after);
  return isAsLeft ? [first.inverse] : refuse();
}

function inversePuts({ keys = [], values }: Content, puts: readonly Put[], refuse: (step: Key) => never): Put[] {
  const find = finder(keys, puts.length);
  const set = new Set(puts.flatMap(({ key, after }) => (after === ABSENT ? [] : [key])));
  // A key that moves must be removed before it is added.
  return [...puts].reverse().map(({ key, before, after, at, field, oldField }) => {
    const index = find(key);
    if (after === ABSENT ? index >= 0 && !set.has(key) : index < 0 || !isAlike(values[index], after))
      refuse(stepOf(key, at));
    return new Put(
      key,
      after === ABSENT ? after : values[index],
      before,
      after === ABSENT ? at : index,
      field,
      oldField,
    );
  });
}

/** Finds each run by the tags of its items, or a gap by those on its sides, since later changes may have moved them. */
function inverseSplices(
  list: Entry,
  splices: readonly Splice[],
  { lengths, times }: Step,
  refuse: (step: Key) => never,
): Splice[] {
  const { content } = list;
  const { values, tags } = content;
  const findTag = tags && finder(tags, splices.length);
  const find = (tag: number | undefined): number =>
    tag === undefined ? -1 : findTag ? findTag(tag) : tag >= 0 && tag < values.length ? tag : -1;
  const holdsAt = (run: readonly unknown[], at: number): boolean =>
    at >= 0 && at + run.length <= values.length && run.every((held, index) => isAlike(held, values[at + index]));

  let shift = 0;
  const inverse = splices.map(({ at, before, after, oldTags, tags, left, right }) => {
    // Items that were removed and added again have other tags.
    const unmoved = values.length === lengths.get(list) ? at + shift : -1;
    shift += after.length - before.length;
    let position = find(tags[0]);
    if (after.length > 0) {
      // An object that the list held once, and still does, is itself the best tag.
      const part = entryIn(after[0]);
      const isOnlyOne = part?.timesIn(list) === 1 && (times.get(list)?.get(part) ?? 1) === 1;
      if (isOnlyOne && !holdsAt(after, position)) position = values.findIndex((held) => entryIn(held) === part);
    } else {
      const [start, end] = [
        left === undefined ? 0 : find(left) + 1 || -1,
        right === undefined ? values.length : find(right),
      ];
      position = left !== undefined && start >= 0 ? start : right !== undefined ? end : left === undefined ? 0 : -1;
      // What has come into the gap since may be the very run.
      const isBack = start !== end && [start, end - before.length].some((index) => holdsAt(before, index));
      if (position >= 0 && (isBack || find(oldTags[0]) >= 0)) refuse(at);
    }
    if (position < 0) position = unmoved;
    return holdsAt(after, position) ? new Splice(content, position, after.length, before, oldTags) : refuse(at);
  });
  inverse.sort((a, b) => a.at - b.at);
  inverse.forEach(
    ({ at }, index) => index && at < inverse[index - 1].at + inverse[index - 1].before.length && refuse(at),
  );
  return inverse;
}

/** The objects that inverse edits bring back: as the change found them if it removed them, and else as they are. */
function returningWith(ledger: Ledger, settings: Settings, step: Step, edits: Move["edits"]): Map<Entry, Content> {
  const returning = new Map<Entry, Content>();
  const reader = new Reader(ledger);
  const visit = (holder: Entry, content: Content): void =>
    eachSlot(holder, content, (held, type, modifiers) => {
      const part = entryIn(held);
      if (part === undefined || returning.has(part)) return;
      const before = step.removed.get(part);
      if (ledger.isReplaced(part))
        conflict(settings, `An object that the change removed has come back as another. ${LATER}`);
      if (!part.isLive) return before ? returning.set(part, before) : reader.add(part, { type, modifiers });
      // An object that has been put elsewhere since must not end up in two places.
      const isDoubled =
        part.timesIn(holder) > (step.times.get(holder)?.get(part) ?? Infinity) ||
        (before !== undefined && !modifiers.shared && !part.info.repeatable && !Object.isFrozen(part.object));
      if (isDoubled)
        conflict(settings, `The change took this object away, and it has been put back since. ${LATER}`, part);
    });
  for (const [entry, list] of edits) {
    if (list.some((edit) => bringsObjects(edit))) visit(entry, edited(entry.content, list));
  }
  for (const [entry, content] of returning) visit(entry, content);
  reader.read().throwFault();
  return new Map([...reader.contents].filter(([{ isLive }]) => !isLive).concat([...returning]));
}

function bringsObjects(edit: Edit): boolean {
  return !(edit instanceof Ranges) && (edit instanceof Put ? [edit.key, edit.after] : edit.after).some(entryIn);
}
