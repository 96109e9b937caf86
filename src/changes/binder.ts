// Looks at objects that have just been given values. It checks them against their types, and finds the cases in which a
// store or a setter holds a copy or a proxy of what it was given. The entry then stands for that.
import { Form, isContainer, isObject } from "../core/model/built-ins";
import { fitsPlainly } from "../core/model/check";
import type { Declared } from "../core/model/type";
import type { Key } from "../core/report/trail";
import { quote } from "../core/report/wording";
import { crc32 } from "../formats/binary/crc32";
import type { Modifiers } from "../core/walk/modifiers";
import { ABSENT, type Edit, finder, heldsOf, type Put } from "./edits";
import { bare, Cell, Content, eachEntry, eachSlot, Entry, type Held, itemsType, mapSlots, NO_ID } from "./entry";
import type { Ledger } from "./ledger";
import { Reader } from "./reader";

export class Binder extends Reader {
  /** The entries that are edits' values, or whose objects are new. */
  readonly #given = new Set<Entry>();
  readonly #rebound = new Set<Entry>();
  /** How many parts of the current object have been given an id. */
  #parts = 0;

  /**
   * @param next What the objects should hold.
   * @param pending The entries whose objects also have edits that are not committed.
   * @param onFailure Takes what reverses each thing that is done to an entry.
   */
  constructor(
    ledger: Ledger,
    private readonly next: ReadonlyMap<Entry, Content>,
    private readonly edits: ReadonlyMap<Entry, readonly Edit[]>,
    private readonly pending: ReadonlySet<Entry>,
    private readonly onFailure: (undo: () => void) => void,
  ) {
    super(ledger);
    for (const entry of next.keys()) if (!entry.isLive) this.found.set(entry.object, entry);
    for (const [entry, list] of edits) {
      eachEntry(heldsOf(list, "after"), (part) => this.#given.add(part));
      this.add(entry);
    }
  }

  protected override contentOf(seen: Content): Content {
    const { entry } = this.visit;
    const { info } = entry;
    this.#parts = 0;
    if (!entry.isLive && !this.next.has(entry)) return super.contentOf(seen);
    let wanted = this.next.get(entry) ?? entry.content;
    if (!info.hasFields && !isContainer(info.form)) {
      if (info.text && this.edits.has(entry) && seen.values[0] !== wanted.values[0])
        this.fail(
          "bad-value",
          `${info.title} does not take the text ${quote(String(wanted.values[0]))}. Correct text.read.`,
        );
      return info.text ? seen : wanted;
    }
    // Where each wanted value is among those seen.
    let find = (index: number): number => (seen.values.length === wanted.values.length ? index : -1);
    if (info.hasFields || info.form === Form.Plain) {
      const findKey = finder(seen.keys ?? [], seen.values.length);
      this.#checkLabels(findKey);
      wanted = this.#aligned(wanted, seen, findKey);
      find = (index) => (wanted.keys === seen.keys ? index : findKey(wanted.keys?.[index]));
    } else wanted = new Content(seen.place, wanted.keys, wanted.values, undefined, undefined, wanted.tags);

    if (entry.hasOtherTypes && entry.others) this.#checkOtherPlaces(entry);
    const viewAt = this.viewsOf(seen);
    return mapSlots(info, itemsType(info, seen), wanted, (held, type, modifiers, step, index) => {
      const at = find(index < 0 ? ~index : index);
      let met = at < 0 ? undefined : index < 0 ? seen.keys?.[at] : seen.values[at];
      if (held === ABSENT) return this.take(met, viewAt(met, at), type, modifiers, step);
      if (!isObject(held) && fitsPlainly(type, met)) return held;
      const box = index >= 0 && this.isCell(met) ? met : undefined;
      if (box) met = box.value;
      if (at >= 0) this.check(met, type, step);
      const part = bare(held);
      if (part instanceof Entry)
        this.#bind(part, met, box ? met : viewAt(met, index < 0 ? ~at : at), type, modifiers, step);
      return box && !(held instanceof Cell) ? new Cell(box, held) : held;
    });
  }

  /** An edit of a field that `record` does not list would be lost. */
  #checkLabels(find: (key: Held) => number): void {
    const { entry } = this.visit;
    const puts = (this.edits.get(entry) ?? []) as Put[];
    const kept = new Set(puts.flatMap(({ key, after }) => (after === ABSENT ? [] : [key])));
    for (const { key } of puts) {
      if (kept.has(key) === find(key) >= 0) continue;
      const message = `The change ${kept.has(key) ? "sets" : "removes"} this field, and ${entry.info.title} ${kept.has(key) ? "does not record" : "still records"} it.`;
      this.fail("conflict", `${message} Undo the later changes first, or use the writer's classes.`, key as Key);
    }
  }

  /**
   * The wanted values with their fields, in the order that the object has them. An object that comes in has the fields
   * of this program's class: loading has warned of any that it lacks, and a further one is `ABSENT` until it is taken.
   */
  #aligned(wanted: Content, seen: Content, findSeen: (key: Held) => number): Content {
    const { entry } = this.visit;
    const { keys = [], values } = wanted;
    const hasSameKeys = (): boolean => keys.length === seen.values.length && keys.every((key) => findSeen(key) >= 0);
    if (entry.isLive && (this.pending.has(entry) || !hasSameKeys())) {
      const fields = seen.fields && keys.map((key, index) => seen.fields?.[findSeen(key)] ?? wanted.fields?.[index]);
      return new Content(seen.place, keys, values, fields);
    }
    let find: typeof findSeen | undefined;
    const ordered = (seen.keys ?? []).map((key, index) => {
      const at = index < keys.length && key === keys[index] ? index : (find ??= finder(keys, keys.length))(key);
      return at < 0 ? ABSENT : values[at];
    });
    return new Content(seen.place, seen.keys, ordered, seen.fields, seen.shape);
  }

  protected override reach(part: Entry, type: Declared, modifiers: Modifiers, step: Key, isWanted: boolean): void {
    if (part.id === NO_ID && !this.next.has(part)) part.id = derivedId(this.visit.entry.id, step, this.#parts++);
    super.reach(part, type, modifiers, step, isWanted);
  }

  #checkOtherPlaces(entry: Entry): void {
    for (const holder of entry.holders) {
      eachSlot(holder, this.next.get(holder) ?? holder.content, (held, type) => {
        if (bare(held) === entry) this.checkAgain(entry, type, undefined);
      });
    }
  }

  #bind(part: Entry, met: unknown, view: unknown, type: Declared, modifiers: Modifiers, step: Key): void {
    const object = this.unwrapped(met);
    const isRebound = object !== part.object && isObject(object) && this.#mayStandFor(part, object);
    if (isRebound) this.#rebind(part, object, met as object);
    if (object === part.object && view !== object) part.view = view as object;
    this.reach(part, type, modifiers, step, isRebound || !part.isLive);
  }

  #mayStandFor(part: Entry, object: object): boolean {
    const holder = this.visit.entry;
    const info = this.classOf(object);
    if (this.entryOf(object) !== undefined || this.#rebound.has(part) || info.form !== part.info.form) return false;
    if (part.isInstance && info.prototype !== part.info.prototype) return false;
    const isGiven = this.#given.has(part) || !holder.isLive || this.#rebound.has(holder);
    return isGiven && (!part.isLive || part.others === undefined);
  }

  #rebind(part: Entry, object: object, met: object): void {
    this.#rebound.add(part);
    this.found.set(object, part);
    this.onFailure(this.ledger.rebind(part, object, met));
  }
}

/**
 * The id of an object in a field that the writer's class lacks. It is below all the ids that a writer gives, and the same
 * in every follower that has the field, so that one of them can become the others' writer.
 */
function derivedId(holder: number, step: Key, count: number): number {
  const name = `${holder} ${count} ${step ?? ""}`;
  const [low, high] = [[...name], [...name].reverse()].map((characters) => {
    const bytes = Uint8Array.from(characters, (character) => character.charCodeAt(0));
    return crc32(bytes, new DataView(bytes.buffer), bytes.length) >>> 0;
  });
  return -2 - low - (high >>> 17) * 2 ** 32;
}
