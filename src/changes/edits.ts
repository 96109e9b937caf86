// An edit is the smallest part of a change: one field or entry, one run of a list, or the changed ranges of a block.
import { Content, type Field, type Held, WHOLE } from "./entry";

/** Stands for the value of a key that is not there. */
export const ABSENT: unique symbol = Symbol();

/** Sets, adds or removes one key. A key that moves is removed and added. */
export class Put {
  constructor(
    readonly key: Held,
    readonly before: Held,
    readonly after: Held,
    /** Its position among the old keys if it is removed, and among the new ones if it is added. */
    readonly at: number,
    readonly oldField?: Field,
    readonly field?: Field,
  ) {}
}

let lastTag = 0;

/** Replaces a run of a list. The splices of one list are in order, and each `at` is a position in the old list. */
export class Splice {
  readonly before: readonly Held[];
  readonly oldTags: readonly number[];
  readonly tags: readonly number[];
  /** The tags of the items on each side, if there are any. */
  readonly left: number | undefined;
  readonly right: number | undefined;

  constructor(
    { values, tags: known }: Content,
    readonly at: number,
    count: number,
    readonly after: readonly Held[],
    tags?: readonly number[],
  ) {
    const tagAt = (index: number): number => known?.[index] ?? index;
    this.before = values.slice(at, at + count);
    this.oldTags = this.before.map((_, index) => tagAt(at + index));
    this.tags = tags ?? (count === after.length ? this.oldTags : after.map(() => --lastTag));
    this.left = at > 0 ? tagAt(at - 1) : undefined;
    this.right = at + count < values.length ? tagAt(at + count) : undefined;
  }
}

/** Overwrites ranges of a block. With no ranges it replaces all the bytes, which may then be more or fewer. */
export class Ranges {
  constructor(
    /** The start and the length of each, in bytes. */
    readonly ranges: readonly number[],
    /** The bytes of all the ranges, one after another. */
    readonly before: Uint8Array,
    readonly after: Uint8Array,
  ) {}

  get inverse(): Ranges {
    return new Ranges(this.ranges, this.after, this.before);
  }
}

/** The edits of one object are all of one class. */
export type Edit = Put | Splice | Ranges;

export function isResizing(edit: Edit): boolean {
  return edit instanceof Ranges && edit.before.length !== edit.after.length;
}

/** The bytes in some ranges. */
export function gather(bytes: Uint8Array, ranges: readonly number[]): Uint8Array {
  if (ranges.length === 0) return bytes;
  const gathered = new Uint8Array(ranges.reduce((sum, number, index) => sum + (index % 2) * number, 0));
  for (let index = 0, to = 0; index < ranges.length; to += ranges[index + 1], index += 2)
    gathered.set(bytes.subarray(ranges[index], ranges[index] + ranges[index + 1]), to);
  return gathered;
}

/** What edits take out of their object, or put into it. */
export function heldsOf(edits: readonly Edit[], side: "before" | "after"): Held[] {
  const helds: Held[] = [];
  for (const edit of edits) {
    if (edit instanceof Splice) for (const held of edit[side]) helds.push(held);
    else if (edit instanceof Put && edit[side] !== ABSENT) {
      if (edit.before === ABSENT || edit.after === ABSENT) helds.push(edit.key);
      helds.push(edit[side]);
    }
  }
  return helds;
}

/** Finds keys by their position; -1 for one that is not there. */
export function finder(keys: readonly Held[], searches: number): (key: Held) => number {
  if (searches < 8) return (key) => (key === key ? keys.indexOf(key) : keys.findIndex((each) => each !== each));
  const indexes = new Map(keys.map((key, index) => [key, index]));
  return (key) => indexes.get(key) ?? -1;
}

/** A content after edits that fit it. */
export function edited(content: Content, edits: readonly Edit[]): Content {
  const [first] = edits;
  if (first === undefined) return content;
  if (first instanceof Ranges) return new Content(content.place, undefined, [overwritten(content, first)]);
  return first instanceof Put ? withPuts(content, edits as Put[]) : withSplices(content, edits as Splice[]);
}

function overwritten({ values }: Content, { ranges, after }: Ranges): Uint8Array {
  if (ranges.length === 0) return after;
  const bytes = (values[0] as Uint8Array).slice();
  for (let index = 0, from = 0; index < ranges.length; index += 2)
    bytes.set(after.subarray(from, (from += ranges[index + 1])), ranges[index]);
  return bytes;
}

function withSplices({ place, values: old, tags: oldTags }: Content, splices: readonly Splice[]): Content {
  const values: Held[] = [];
  const tags: number[] | undefined = oldTags || splices.some((each) => each.tags !== each.oldTags) ? [] : undefined;
  let from = 0;
  const keepUpTo = (end: number): void => {
    for (; from < end; from++) {
      values.push(old[from]);
      tags?.push(oldTags?.[from] ?? from);
    }
  };
  for (const splice of splices) {
    keepUpTo(splice.at);
    for (const held of splice.after) values.push(held);
    for (const tag of splice.tags) tags?.push(tag);
    from += splice.before.length;
  }
  keepUpTo(old.length);
  return new Content(place, undefined, values, undefined, undefined, tags);
}

function withPuts(content: Content, puts: readonly Put[]): Content {
  const { place, keys: oldKeys = [], shape } = content;
  const find = finder(oldKeys, puts.length);
  const old = content.values.slice();
  let oldFields = content.fields;
  for (const { key, before, after, field } of puts) {
    if (before === ABSENT) continue;
    const index = find(key);
    old[index] = after;
    if (field === undefined || oldFields === undefined || oldFields[index] === field) continue;
    if (oldFields === content.fields) oldFields = oldFields.slice();
    (oldFields as Field[])[index] = field;
  }
  if (puts.every(({ before, after }) => before !== ABSENT && after !== ABSENT))
    return new Content(place, oldKeys, old, oldFields, shape);

  const [keys, values, fields]: [Held[], Held[], (Field | undefined)[]] = [[], [], []];
  const add = (key: Held, value: Held, field: Field | undefined): void => {
    keys.push(key);
    values.push(value);
    fields.push(field);
  };
  let from = 0;
  const keepUpTo = (count: number): void => {
    for (; from < old.length && keys.length < count; from++)
      if (old[from] !== ABSENT) add(oldKeys[from], old[from], oldFields?.[from]);
  };
  for (const put of puts.filter(({ before }) => before === ABSENT).sort((a, b) => a.at - b.at)) {
    keepUpTo(put.at);
    add(put.key, put.after, put.field);
  }
  keepUpTo(Infinity);
  const isWhole = keys.length === 1 && keys[0] === undefined && content.fields !== undefined;
  return new Content(place, isWhole ? WHOLE : keys, values, oldFields && fields);
}
