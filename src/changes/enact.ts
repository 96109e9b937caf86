// Making edits in the objects themselves, all or nothing: a small moment of the objects concerned is rewound.
import { Moment } from "../core/checkpoint/moment";
import type { IRecordable } from "../core/model/recorder";
import { RecorderError } from "../core/report/error";
import type { Key } from "../core/report/trail";
import type { Settings } from "../core/walk/settings";
import { Binder } from "./binder";
import { checkSize, readChanged } from "./commit";
import { isSameBytes } from "./difference";
import { ABSENT, type Edit, edited, finder, gather, isResizing, Put, Ranges } from "./edits";
import { type Content, type Entry, isAlike, ownersOf, pathOf, stepOf } from "./entry";
import type { Ledger, Move } from "./ledger";
import { Setter, type Target } from "./setter";

/** What is to be done to a state. */
export interface Plan {
  readonly edits: Move["edits"];
  /** The objects that come back, with what each must be given. */
  readonly returning: ReadonlyMap<Entry, Content>;
  /** Called when the objects have their values. Gives the edits as they turned out, and the content of all that may come. */
  complete(): { edits: Move["edits"]; coming: ReadonlyMap<Entry, Content> };
}

/** Owners are told from their parts down to this depth. */
const MAX_RANK = 64;

export function conflict(settings: Settings, message: string, entry?: Entry, step?: Key): never {
  return settings.fatal("conflict", message, { path: pathOf(entry, [step]) });
}

/** Runs a side walk, so that its error passes through the walks of this call as it is. */
export function within<T>(settings: Settings, body: () => T): T {
  try {
    return body();
  } catch (error) {
    if (error instanceof RecorderError) settings.failure ??= error;
    throw error;
  }
}

export function enact(ledger: Ledger, settings: Settings, plan: Plan): Move {
  const touched = touchedBy(plan);
  const reader = readChanged(ledger, touched);
  reader?.throwFault();
  const targets = touched.map((entry): Target => {
    const edits = plan.edits.get(entry) ?? [];
    // What the program has done to other fields stays, for the next commit.
    const present = reader?.contents.get(entry) ?? entry.content;
    if (present !== entry.content) checkUncommitted(settings, entry, present, edits);
    return { entry, content: edited(present, edits), edits };
  });
  for (const [entry, content] of plan.returning) if (!entry.info.immutable) targets.push({ entry, content, edits: [] });

  let move!: Move;
  const moment = Moment.take();
  try {
    new Setter(ledger, moment, settings, targets, (onFailure) => {
      const { edits, coming } = plan.complete();
      const next = new Map(coming);
      for (const [entry, list] of edits) next.set(entry, edited(entry.content, list));
      const binder = new Binder(ledger, next, edits, new Set(reader?.contents.keys()), onFailure);
      within(settings, () => binder.read().throwFault());
      return () => (move = within(settings, () => ledger.move(binder.contents, edits, (n) => checkSize(binder, n))));
    }).root(true);
  } finally {
    moment.release();
  }
  return move;
}

/** The live objects that are rewound, owners first. */
function touchedBy({ edits }: Plan): Entry[] {
  const touched = new Set(edits.keys());
  for (const owner of ownersOf(edits.keys())) if ((owner.object as IRecordable).afterRead) touched.add(owner);
  // The only way to give an object its text or its length may be to replace it.
  for (const [entry, list] of edits)
    if (entry.info.text || isResizing(list[0])) for (const holder of entry.holders) touched.add(holder);
  const ranks = new Map([...touched].filter(({ info }) => !info.immutable).map((entry) => [entry, rankOf(entry)]));
  return [...ranks].sort((a, b) => a[1] - b[1]).map(([entry]) => entry);
}

function rankOf(entry: Entry): number {
  let rank = 0;
  for (let above = entry.parent; above !== undefined && rank < MAX_RANK; above = above.parent) rank++;
  return rank;
}

/** Throws if edits would overwrite what the program has done since the last commit. */
function checkUncommitted(settings: Settings, entry: Entry, present: Content, edits: readonly Edit[]): void {
  const { keys = [], values } = present;
  const [find, findOld] = [keys, entry.content.keys ?? []].map((list) => finder(list, edits.length));
  const refuse = (step?: Key): never =>
    conflict(
      settings,
      "The program has changed this since the last commit. Commit first, or put it back.",
      entry,
      step,
    );
  for (const edit of edits) {
    if (edit instanceof Put) {
      const [index, old] = [find(edit.key), findOld(edit.key)];
      if (!isAlike(index < 0 ? ABSENT : values[index], old < 0 ? ABSENT : entry.content.values[old]))
        refuse(stepOf(edit.key, edit.at));
    } else if (edit instanceof Ranges) {
      const [bytes, old] = [values[0], entry.content.values[0]] as Uint8Array[];
      if (bytes.length !== old.length || !isSameBytes(gather(bytes, edit.ranges), edit.before)) refuse();
    } else if (values.length !== entry.content.values.length) refuse();
    else edit.before.forEach((held, index) => isAlike(held, values[edit.at + index]) || refuse(edit.at + index));
  }
}
