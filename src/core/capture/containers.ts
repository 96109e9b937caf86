// Writing arrays, sets, maps and plain objects.
import { Kind, Mark, NO_NODE } from "../document/document";
import { ENTRY, Shape } from "../document/shape";
import { Form, isObject } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import { type Declared, TypeKind } from "../model/type";
import { entryKey, itemsIn } from "../walk/paths";
import type { Output } from "./output";
import { marksOf } from "./scalars";

/** A plain object with more keys is likely a dictionary, whose shape will not come again. */
const MAX_SHARED_SHAPE = 32;

/** Writes a container at the current place; `false` if it is a tuple and a part was refused. */
type Writer = (out: Output, value: never, type: Declared, shared: boolean, info: ClassInfo) => boolean;

export function writerOf(form: Form): Writer {
  return form === Form.Array ? writeArray : form === Form.Plain ? writePlain : form === Form.Set ? writeSet : writeMap;
}

function writeArray(out: Output, array: unknown[], type: Declared, shared: boolean): boolean {
  const { document } = out;
  const { length } = array;
  out.count(length);
  const node = document.add(Kind.List | marksOf(type), 0);
  let count = 0;
  for (let index = 0; index < length; index++) {
    const item = array[index];
    const itemType = type.at(index);
    if (item === undefined && itemType.optional && !(index in array)) document.add(Kind.Hole, 0);
    else if (!out.value(item, itemType, index, shared)) continue;
    count++;
  }
  document.close(node, count);
  return count === length || type.kind !== TypeKind.Tuple || out.rewind(node);
}

function writeSet(out: Output, set: Set<unknown>, type: Declared, shared: boolean): true {
  const { document } = out;
  out.count(set.size);
  const node = document.add(Kind.Set | marksOf(type), 0);
  const keys = new Keys(out, set);
  let index = 0;
  let count = 0;
  for (const item of set) {
    const start = document.length;
    if (out.value(item, type.item, index, shared)) {
      if (!keys.collide(item, start)) count++;
      else {
        out.keysCollide(index);
        out.rewind(start);
      }
    }
    index++;
  }
  document.close(node, count);
  return true;
}

function writeMap(out: Output, map: Map<unknown, unknown>, type: Declared, shared: boolean): true {
  const { document, place } = out;
  out.count(itemsIn(map.size, type, true));
  const node = document.add(Kind.Map | marksOf(type), 0);
  const shape = document.storeShape(ENTRY);
  const keys = new Keys(out, map);
  let index = 0;
  let count = 0;
  for (const [key, item] of map) {
    const entry = document.add(Kind.Object | Mark.Implied, 0);
    out.place = out.trail.add(place, index++);
    let written = out.value(key, type.key, "key", shared);
    if (written && keys.collide(key, entry + 1)) written = !out.keysCollide("key");
    const step = written ? entryKey(out.unwrapped(key), type.key) : undefined;
    if (step !== undefined) out.place = place;
    if (written && out.value(item, type.item, step ?? "value", shared)) {
      document.close(entry, shape);
      count++;
    } else out.rewind(entry);
  }
  out.place = place;
  document.close(node, count);
  return true;
}

function writePlain(
  out: Output,
  object: Record<string, unknown>,
  type: Declared,
  shared: boolean,
  info: ClassInfo,
): true {
  const { document } = out;
  const keys = Object.keys(object);
  out.count(itemsIn(keys.length, type, false));
  const node = document.add(Kind.Object | plainMarksOf(out, info, type), 0);
  let count = 0;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    if (out.value(object[key], type.member(key) as Declared, key, shared)) keys[count++] = key;
  }
  if (count < keys.length) keys.length = count;
  document.close(node, document.storeShape(shapeOf(info, keys)));
  return true;
}

export function shapeOf(info: ClassInfo, labels: string[]): Shape {
  if (labels.length > MAX_SHARED_SHAPE) return Shape.of(info.name, labels, true);
  let { shape } = info;
  for (const label of labels) shape = shape.with(label);
  return shape;
}

/** Marks the place of an instance on the trail. */
export const INSTANCE = 1;

export function plainMarksOf({ trail, place }: Output, info: ClassInfo, { kind }: Declared): number {
  // Untagged, it would get a prototype, or take the class of its field's initial value.
  const isField = trail.marks[trail.parents[place]] === INSTANCE;
  if (info.prototype === null || (isField && kind === TypeKind.Untyped)) return Mark.Tagged;
  return kind === TypeKind.Dict ? Mark.Implied | Mark.Dict : kind === TypeKind.Object ? Mark.Implied : Mark.Untyped;
}

/** Finds the keys of one map or set that differ now, and would load as one. */
export class Keys {
  #seen: Set<unknown> | undefined = undefined;

  constructor(
    readonly out: Output,
    readonly container: { has(key: unknown): boolean },
  ) {}

  /** @param node Where the key has just been written. */
  collide(met: unknown, node: number): boolean {
    if (typeof met !== "function" && !isObject(met)) return false;
    const { document, classes, settings } = this.out;
    const key = this.out.unwrapped(met);
    const target = document.resolve(node);
    const kind = target === NO_NODE ? Kind.Object : document.kind(target);
    // Classes that share a name through `replace` load as the newest.
    if (kind === Kind.ClassName) return this.#repeats(classes.named(document.text(target)));
    if (!isObject(key)) return key !== met && (this.container.has(key) || this.#repeats(key));
    const info = classes.of(key);
    if (kind !== Kind.Object || info.text === undefined)
      return settings.unwrap !== undefined && document.kind(node) === Kind.Ref && this.#repeats(key);
    const text = document.text(target + 1);
    if (document.kind(node) === Kind.Ref && this.#repeats(key)) return true;
    // Most often `read` builds an object each time, and then equal texts do no harm.
    return this.#repeats(`${info.name}\0${text}`) && info.current.text?.read(text) === info.current.text?.read(text);
  }

  #repeats(token: unknown): boolean {
    const seen = (this.#seen ??= new Set());
    return seen.size === seen.add(token).size;
  }
}
