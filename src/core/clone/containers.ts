// Copying the items of arrays, sets, maps and plain objects.
import { Form } from "../model/built-ins";
import { fitsPlainly } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import { type Declared, TypeKind } from "../model/type";
import { copyOfArray } from "../walk/contents";
import { KEEP } from "../walk/keep";
import { entryKey, itemsIn } from "../walk/paths";
import type { Filling, Reading } from "../walk/reading";

type Copier = Reading<unknown>;
type Copying = Filling<unknown>;

/** An empty set or map; or a shallow copy, whose objects are then replaced. */
export function startCopy(walk: Copier, original: object, { form, prototype }: ClassInfo): object {
  if (form === Form.Plain)
    return prototype === null ? Object.assign(Object.create(null) as object, original) : { ...original };
  if (form !== Form.Array) return form === Form.Set ? new Set() : new Map();
  walk.count((original as unknown[]).length);
  return copyOfArray(original as unknown[]);
}

export function copierOf(form: Form): Copying["fill"] {
  return form === Form.Array ? replaceItems : form === Form.Plain ? copyPlain : form === Form.Set ? copySet : copyMap;
}

/** Checks the items of a shallow copy, and replaces the objects among them. */
function replaceItems(walk: Copier, { plain, type, modifiers }: Copying): boolean {
  const copy = plain as unknown[];
  let refused: Set<number> | undefined;
  for (let index = 0; index < copy.length; index++) {
    const item = copy[index];
    if (fitsPlainly(type.at(index), item)) continue;
    const twin = walk.value(item, type.at(index), undefined, index, modifiers.forItems);
    if (twin === KEEP) (refused ??= new Set()).add(index);
    else if (typeof item === "object") copy[index] = twin;
  }
  if (refused !== undefined) closeGaps(copy, refused);
  return refused === undefined || type.kind !== TypeKind.Tuple;
}

function closeGaps(array: unknown[], gaps: ReadonlySet<number>): void {
  let length = 0;
  for (let index = 0; index < array.length; index++) if (!gaps.has(index)) array.copyWithin(length++, index, index + 1);
  array.length = length;
}

function copySet(walk: Copier, { source, plain, type, modifiers }: Copying): true {
  const copy = plain as Set<unknown>;
  walk.count((source as Set<unknown>).size);
  let index = 0;
  for (const item of source as Set<unknown>) {
    const twin = fitsPlainly(type.item, item)
      ? item
      : walk.value(item, type.item, undefined, index, modifiers.forItems);
    if (twin !== KEEP && copy.size === copy.add(twin).size) walk.keysCollide(index);
    index++;
  }
  return true;
}

function copyMap(walk: Copier, filling: Copying): true {
  const map = filling.source as Map<unknown, unknown>;
  const { place } = walk;
  walk.count(itemsIn(map.size, filling.type, true));
  let index = 0;
  for (const entry of map) {
    copyEntry(walk, filling, entry[0], entry[1], index++);
    walk.place = place;
  }
  return true;
}

function copyEntry(
  walk: Copier,
  { plain, type, modifiers }: Copying,
  key: unknown,
  item: unknown,
  index: number,
): void {
  const copy = plain as Map<unknown, unknown>;
  const { place } = walk;
  let keyTwin = key;
  if (typeof key === "boolean" || !fitsPlainly(type.key, key)) {
    walk.place = walk.trail.add(place, index);
    keyTwin = walk.value(key, type.key, undefined, "key", modifiers.forItems);
    if (keyTwin === KEEP || (copy.has(keyTwin) && walk.keysCollide("key"))) return;
  }
  const step = entryKey(keyTwin, type.key);
  if (step !== undefined) walk.place = place;
  const twin = fitsPlainly(type.item, item)
    ? item
    : walk.value(item, type.item, undefined, step ?? "value", modifiers.forItems);
  if (twin !== KEEP) copy.set(keyTwin, twin);
}

function copyPlain(walk: Copier, { plain, type, modifiers }: Copying): true {
  const copy = plain as Record<string, unknown>;
  const keys = Object.keys(copy);
  walk.count(itemsIn(keys.length, type, false));
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    const member = type.member(key) as Declared;
    if (fitsPlainly(member, copy[key])) continue;
    const twin = walk.value(copy[key], member, undefined, key, modifiers.forItems);
    if (twin === KEEP) delete copy[key];
    else copy[key] = twin;
  }
  return true;
}
