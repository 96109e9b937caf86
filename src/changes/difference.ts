// The edits that turn one content of an object into another.
import { Form } from "../core/model/built-ins";
import { ABSENT, type Edit, finder, gather, Put, Ranges, Splice } from "./edits";
import { type Content, type Entry, isSame } from "./entry";
import { runsBetween } from "./runs";

export function editsBetween(entry: Entry, old: Content, now: Content): Edit[] {
  if (entry.info.form === Form.Block)
    return rangesBetween(old.values[0] as Uint8Array, now.values[0] as Uint8Array, elementSize(entry));
  if (entry.info.form !== Form.Array) return putsBetween(old, now);
  return runsBetween(old.values, now.values).map(
    ({ at, end, from, to }) => new Splice(old, at, end - at, now.values.slice(from, to)),
  );
}

export function elementSize({ object }: Entry): number {
  return (object as Partial<Uint8Array>).BYTES_PER_ELEMENT ?? 1;
}

function putsBetween(old: Content, now: Content): Put[] {
  const [oldKeys, keys] = [old.keys ?? [], now.keys ?? []];
  const sources = sourcesOf(oldKeys, keys);
  const stays = new Uint8Array(oldKeys.length);
  for (const source of sources) if (source >= 0) stays[source] = 1;
  const puts: Put[] = [];
  oldKeys.forEach((key, at) => stays[at] || puts.push(new Put(key, old.values[at], ABSENT, at, old.fields?.[at])));
  sources.forEach((source, at) => {
    const before = source < 0 ? ABSENT : old.values[source];
    if (!isSame(before, now.values[at]))
      puts.push(new Put(keys[at], before, now.values[at], at, old.fields?.[source], now.fields?.[at]));
  });
  return puts;
}

/** For each key, its position among the old ones; -1 if it is new, or has moved. */
function sourcesOf(old: readonly unknown[], now: readonly unknown[]): number[] {
  if (now.every((key, index) => index >= old.length || key === old[index]))
    return now.map((_, index) => (index < old.length ? index : -1));
  const sources = now.map(finder(old, now.length));
  const common = sources.filter((source) => source >= 0);
  const inOrder = [...common].sort((a, b) => a - b);
  const moved = new Set(runsBetween(inOrder, common).flatMap(({ from, to }) => common.slice(from, to)));
  return sources.map((source) => (moved.has(source) ? -1 : source));
}

/** The first position from `start` on at which two blocks of one length differ; that length if there is none. */
export function firstDifference(a: Uint8Array, b: Uint8Array, start = 0): number {
  const { length } = a;
  let at = start;
  for (const end = Math.min(length, (start | 63) + 1); at < end; at++) if (a[at] !== b[at]) return at;
  if (length - at > 64 && a.byteOffset % 4 === 0 && b.byteOffset % 4 === 0) {
    const count = Math.floor(length / 4);
    const [left, right] = [
      new Int32Array(a.buffer, a.byteOffset, count),
      new Int32Array(b.buffer, b.byteOffset, count),
    ];
    let word = at / 4;
    while (word < count && left[word] === right[word]) word++;
    at = 4 * word;
  }
  while (at < length && a[at] === b[at]) at++;
  return at;
}

export function isSameBytes(a: Uint8Array, b: Uint8Array): boolean {
  return a.length === b.length && firstDifference(a, b) === a.length;
}

/** A range holds whole elements, and none that is unchanged, since that one is not this change's to undo. */
function rangesBetween(old: Uint8Array, now: Uint8Array, size: number): Ranges[] {
  if (old.length !== now.length) return [new Ranges([], old, now)];
  const ranges: number[] = [];
  for (let at = firstDifference(old, now), end = -1; at < old.length; at = firstDifference(old, now, end)) {
    at -= at % size;
    if (at === end) ranges[ranges.length - 1] += size;
    else ranges.push(at, size);
    end = at + size;
  }
  return ranges.length ? [new Ranges(ranges, gather(old, ranges), gather(now, ranges))] : [];
}
