// The entries of a state, and which of them the root still leads to. Each live entry hangs from one holder, so that they
// form a tree. Only cutting a branch of that tree makes anything worth a second look, and then only that branch.
import type { Shape } from "../core/document/shape";
import type { Registration } from "../core/model/registrations";
import { isOpen } from "../core/model/type";
import { Settings } from "../core/walk/settings";
import { type Edit, heldsOf } from "./edits";
import { Content, eachEntry, eachPart, eachSlot, type Entry, entryIn, type Field, NO_ID, NOTHING } from "./entry";
import type { TrackOptions } from "./options";

/** Looking for another way to the root is given up after so many steps. The whole branch is examined then. */
const SHORT_SEARCH = 256;

/** What a move to other contents has done. */
export interface Move {
  /** The objects that were in the state and still are. */
  readonly edits: Map<Entry, readonly Edit[]>;
  /** Those that came, with what they held then; and those that left, with what they held before. */
  readonly added: Map<Entry, Content>;
  readonly removed: Map<Entry, Content>;
}

export class Ledger {
  root!: Entry;
  readonly live = new Map<number, Entry>();
  nextId = 0;
  /** How many values the state has. */
  items = 1;
  /** The fields that instances of each shape had last, which most of them can share. */
  readonly layouts = new WeakMap<Shape, readonly Field[]>();
  /** The classes whose version a `record` method of another has asked for. */
  readonly asked = new Set<Registration>();
  #edition = 0;
  readonly #byObject = new Map<object, Entry>();
  readonly #gone = new WeakMap<object, Entry>();

  constructor(readonly options: TrackOptions) {}

  settings(): Settings {
    return new Settings(this.options);
  }

  /** The live entries, with their classes as the registry has them now. */
  entries(): Iterable<Entry> {
    const { classes } = this.settings();
    if (this.#edition !== classes.edition)
      for (const entry of this.live.values()) entry.info = classes.of(entry.object);
    this.#edition = classes.edition;
    return this.live.values();
  }

  entryOf(object: object): Entry | undefined {
    const entry = this.#byObject.get(object) ?? this.#gone.get(object);
    return entry && this.isReplaced(entry) ? undefined : entry;
  }

  /** Whether an object has left, and a patch has brought it back as another. */
  isReplaced(entry: Entry): boolean {
    return !entry.isLive && this.live.has(entry.id);
  }

  /** Makes an entry stand for another object, and returns what takes that back. */
  rebind(entry: Entry, object: object, met = object, view = met): () => void {
    const old = { ...entry };
    if (this.#byObject.get(old.object) === entry) this.#byObject.delete(old.object);
    if (this.#gone.get(old.object) === entry) this.#gone.delete(old.object);
    Object.assign(entry, { object, met, view });
    if (entry.id !== NO_ID) (entry.isLive ? this.#byObject : this.#gone).set(object, entry);
    return () => void this.rebind(entry, old.object, old.met, old.view);
  }

  /**
   * Gives entries other contents, and works out which come and go. If `check` throws, nothing has changed.
   *
   * @param next The content of each entry that is edited, or that may come.
   */
  move(next: ReadonlyMap<Entry, Content>, edits: Move["edits"], check?: (items: number) => void): Move {
    const old = new Map<Entry, Content>();
    for (const entry of next.keys()) if (entry.isLive) old.set(entry, entry.content);
    const links = [...edits].map(([entry, list]): Link => [entry, heldsOf(list, "after"), heldsOf(list, "before")]);
    const { added, removed } = this.#relink(next, links);
    for (const entry of removed.keys()) {
      if (added.delete(entry)) removed.delete(entry);
      else if (old.has(entry)) removed.set(entry, old.get(entry) as Content);
    }
    let { items } = this;
    for (const { values } of added.values()) items += values.length;
    for (const { values } of removed.values()) items -= values.length;
    for (const [entry, { values }] of old) if (entry.isLive) items += entry.content.values.length - values.length;
    try {
      check?.(items);
    } catch (error) {
      const back = links.flatMap(([entry, given, taken]): Link[] => (entry.isLive ? [[entry, taken, given]] : []));
      this.#relink(new Map([...removed, ...old]), back);
      throw error;
    }
    this.items = items;
    for (const entry of removed.keys()) this.#forget(entry);
    for (const entry of added.keys()) this.#enter(entry);
    return { edits: new Map([...edits].filter(([entry]) => entry.isLive)), added, removed };
  }

  #enter(entry: Entry): void {
    if (entry.id === NO_ID || this.live.has(entry.id)) entry.id = this.nextId++;
    this.live.set(entry.id, entry);
    this.#byObject.set(entry.object, entry);
  }

  #forget(entry: Entry): void {
    this.live.delete(entry.id);
    if (this.#byObject.get(entry.object) === entry) this.#byObject.delete(entry.object);
    this.#gone.set(entry.object, entry);
  }

  #relink(next: ReadonlyMap<Entry, Content>, links: readonly Link[]): Pick<Move, "added" | "removed"> {
    const added = new Map<Entry, Content>();
    const admit = (entry: Entry): void => {
      entry.isLive = true;
      added.set(entry, (entry.content = next.get(entry) as Content));
    };
    const link = (part: Entry, holder: Entry): void => {
      if (part.isLive) return hold(part, holder);
      part.parent = holder;
      admit(part);
    };
    for (const [entry, content] of next) if (entry.isLive) entry.content = content;
    if (!this.root.isLive) admit(this.root);
    for (const [holder, given] of links) eachEntry(given, (part) => link(part, holder));
    for (const [holder, content] of added) eachPart(content, (part) => link(part, holder));

    const cut: Entry[] = [];
    for (const [holder, , taken] of links) eachEntry(taken, (part) => release(part, holder) || cut.push(part));
    const retyping = new Set<Entry>();
    const loose = cut.filter((entry) => !this.#rehang(entry, retyping));
    const removed = this.#collect(loose, retyping);
    for (const [, given, taken] of links)
      eachEntry([...given, ...taken], ({ hasOtherTypes, parent }) => hasOtherTypes && parent && retyping.add(parent));
    retyping.forEach(retype);
    return { added, removed };
  }

  /** Hangs an entry from another holder that is close to the root, if it has one. */
  #rehang(entry: Entry, retyping: Set<Entry>): boolean {
    let steps = SHORT_SEARCH;
    for (const holder of entry.others?.keys() ?? []) {
      let above = holder;
      while (above.parent !== undefined && --steps > 0) above = above.parent;
      if (above === this.root) return hang(entry, holder, retyping);
      if (--steps <= 0) break;
    }
    return false;
  }

  /** Hangs up again what other holders lead to in some cut branches, and removes the rest. */
  #collect(cut: readonly Entry[], retyping: Set<Entry>): Map<Entry, Content> {
    const loose = new Set(cut);
    for (const holder of loose) eachPart(holder.content, (part) => part.parent === holder && loose.add(part));
    for (const entry of loose) {
      const holder = entry.others && entry.holders.find((each) => !loose.has(each));
      if (holder === undefined) continue;
      hang(entry, holder, retyping);
      loose.delete(entry);
      const saved = [entry];
      for (const each of saved)
        eachPart(each.content, (part) => loose.delete(part) && hang(part, each, retyping) && saved.push(part));
    }
    const removed = new Map<Entry, Content>();
    for (const entry of loose) {
      eachPart(entry.content, (part) => loose.has(part) || release(part, entry));
      removed.set(entry, entry.content);
      entry.isLive = false;
      entry.content = NOTHING;
      entry.parent = entry.others = undefined;
    }
    return removed;
  }
}

/** A holder, what it is given, and what is taken from it. */
type Link = [holder: Entry, given: readonly unknown[], taken: readonly unknown[]];

function hold(part: Entry, holder: Entry): void {
  (part.others ??= new Map<Entry, number>()).set(holder, (part.others.get(holder) ?? 0) + 1);
}

/** Notes that a holder has a part one time less; `false` if the part hung from that. */
function release(part: Entry, holder: Entry): boolean {
  const { others } = part;
  const times = others?.get(holder);
  if (others === undefined || times === undefined) part.parent = undefined;
  else if (times > 1) others.set(holder, times - 1);
  else if (others.delete(holder) && others.size === 0) part.others = undefined;
  return times !== undefined;
}

/** @param retyping Takes the holder, if `retype` is due for it. */
function hang(part: Entry, holder: Entry, retyping: Set<Entry>): true {
  if (part.parent === holder) return true;
  if (part.parent !== undefined) hold(part, part.parent);
  release(part, holder);
  part.parent = holder;
  if (part.hasOtherTypes) retyping.add(holder);
  return true;
}

/** Gives the containers that hang from a holder the types of its places. The place that gave them theirs may be gone. */
function retype(holder: Entry): void {
  const done = new Set<Entry>();
  eachSlot(holder, holder.content, (held, type, modifiers) => {
    const part = entryIn(held);
    if (part?.parent !== holder || !part.hasOtherTypes || (done.has(part) && isOpen(type))) return;
    done.add(part);
    const { keys, values, tags } = part.content;
    part.content = new Content({ type, modifiers }, keys, values, undefined, undefined, tags);
  });
}
