import { Form, isContainer } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import type { Declared } from "../core/model/type";
import { heldsOf } from "./edits";
import { eachEntry, eachPart, type Entry, itemsType } from "./entry";
import type { Move } from "./ledger";

/** A point in a history: how many changes led to it, and the random number of the tracker that made the last one. */
export interface Head {
  readonly number: number;
  readonly writer: number;
}

/** One change, with all that writing or undoing it needs, however much later. */
export class Step implements Move {
  readonly edits: Move["edits"];
  readonly added: Move["added"];
  readonly removed: Move["removed"];
  /** Of each edited container, the type of its items. */
  readonly types = new Map<Entry, Declared>();
  /** Of each edited list or block, the length that it was left with. */
  readonly lengths = new Map<Entry, number>();
  /** Of each edited list, how many times it was left holding the objects that it lost, and those that it repeats. */
  readonly times = new Map<Entry, Map<Entry, number>>();
  /** The frozen ones among the objects that it added, or put in a further place. */
  readonly frozen: Entry[];

  /** Call right after the move. */
  constructor(
    move: Move,
    readonly from: Head,
    readonly to: Head,
  ) {
    ({ edits: this.edits, added: this.added, removed: this.removed } = move);
    const placed = new Set(move.added.keys());
    const note = (part: Entry): unknown => part.others && placed.add(part);
    for (const edits of move.edits.values()) eachEntry(heldsOf(edits, "after"), note);
    for (const content of move.added.values()) eachPart(content, note);
    this.frozen = [...placed].filter(isFrozen);
    for (const [entry, edits] of move.edits) {
      const { info, content } = entry;
      if (isContainer(info.form)) this.types.set(entry, itemsType(info, content));
      if (info.form === Form.Block) this.lengths.set(entry, (content.values[0] as Uint8Array).length);
      if (info.form !== Form.Array) continue;
      this.lengths.set(entry, content.values.length);
      const times = new Map<Entry, number>();
      eachEntry(heldsOf(edits, "before"), (part) => times.set(part, part.timesIn(entry)));
      eachEntry(heldsOf(edits, "after"), (part) => part.timesIn(entry) > 1 && times.set(part, part.timesIn(entry)));
      this.times.set(entry, times);
    }
  }
}

/** A frozen object may be in many unshared places, so a follower must know it for one. */
export function isFrozen({ object, info }: Entry): boolean {
  return mayFreeze(info) && Object.isFrozen(object);
}

export function mayFreeze({ form, immutable }: ClassInfo): boolean {
  return !immutable && (form === Form.Instance || form === Form.Array || form === Form.Plain);
}
