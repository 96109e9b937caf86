// Reading arrays, tuples, sets, maps, plain objects and typed arrays, in every layout that input may have.
import { blockClass, blockValue, copyBlock, isBytes } from "../document/block";
import { type Document, Kind, Mark } from "../document/document";
import { isBlank, parseBytes } from "../document/spelling";
import { BARE } from "../document/tags";
import { Form } from "../model/built-ins";
import { missingMembers, unknownCase, wrongType } from "../model/check";
import { BIGINT, type Class, declared, type Declared, FLOAT, isOpen, NUMBER, TypeKind } from "../model/type";
import { Problem } from "../report/error";
import type { Key } from "../report/trail";
import { describe, quote, suggest } from "../report/wording";
import { KEEP } from "../walk/keep";
import { UNSHARED } from "../walk/modifiers";
import { setOwn } from "../walk/contents";
import { entryKey } from "../walk/paths";
import type { Filling } from "../walk/reading";
import type { Input } from "./input";
import { describeNode, primitiveOf } from "./scalars";

/** The `t.object` of the case that a node of a `t.variant` names. */
export function caseOf(restore: Input, node: number, type: Declared): Declared | Problem {
  const { document } = restore;
  const { variants } = type;
  if (!variants || document.kind(node) !== Kind.Object)
    return wrongType(type, describeNode(document, node), restore.classes);
  const child = document.children(node)[document.shape(node).indexOf(variants.tag)] as number | undefined;
  const name = child === undefined ? undefined : primitiveOf(document, child);
  const found = typeof name === "string" ? variants.cases.get(name) : undefined;
  return found ?? unknownCase(variants, name);
}

/** The initial value, unless it is another case of a variant, whose members mean something else. */
export function startOf({ variants }: Declared, chosen: Declared, initial: unknown): unknown {
  return !variants || variants.cases.get((Object(initial) as Record<string, string>)[variants.tag]) === chosen
    ? initial
    : undefined;
}

/** An empty container for a node, or why the node cannot be one of this type. */
export function emptyContainer(restore: Input, node: number, type: Declared): object | Problem {
  const { document } = restore;
  const kind = document.kind(node);
  const count = kind === Kind.Object ? document.shape(node).length : kind === Kind.Text ? 0 : document.data[node];
  const fields = kind === Kind.Object && restore.isClassless(node);
  const list = kind === Kind.List || (kind === Kind.Text && isBlank(document.text(node)));
  switch (type.kind) {
    case TypeKind.Array:
      if (list || kind === Kind.Set) return new Array<unknown>(count);
      if (fields && count) {
        const label = document.shape(node).labels.find((name) => name !== "li") ?? "li";
        return new Problem(
          "wrong-type",
          `Expected a list, found an object with the field ${quote(label)}. In XML, name each item li.`,
        );
      }
      break;
    case TypeKind.Tuple:
      if (count !== type.parts.length) break;
      if (list || (fields && document.shape(node).labels.every((label, index) => label === `Item${index + 1}`)))
        return [];
      break;
    case TypeKind.Set:
      if (list || kind === Kind.Set || fields) return new Set();
      break;
    case TypeKind.Map:
      if (list || kind === Kind.Map || fields) return new Map();
      break;
    default:
      if (fields) return document.shape(node).name === BARE ? (Object.create(null) as object) : {};
      if (type.kind === TypeKind.Dict ? list || kind === Kind.Map : list && count < 2) return {};
  }
  return wrongType(type, describeNode(document, node), restore.classes);
}

export function formOf({ kind }: Declared): Form {
  if (kind === TypeKind.Array || kind === TypeKind.Tuple) return Form.Array;
  return kind === TypeKind.Set ? Form.Set : kind === TypeKind.Map ? Form.Map : Form.Plain;
}

export function fillerOf(type: Declared): Filling<number>["fill"] {
  if (formOf(type) === Form.Array) return fillArray;
  return type.kind === TypeKind.Set ? fillSet : type.kind === TypeKind.Object ? fillObject : fillEntries;
}

function fillArray(restore: Input, { plain, source: node, type, modifiers }: Filling<number>): boolean {
  const array = plain as unknown[];
  const { document } = restore;
  const end = document.ends[node];
  let index = 0;
  let count = 0;
  for (let child = node + 1; child < end; child = document.ends[child], index++) {
    const itemType = type.at(index);
    if (itemType.optional && document.kind(child) === Kind.Hole) count++;
    else {
      const item = restore.value(child, itemType, undefined, index, modifiers);
      if (item !== KEEP) array[count++] = item;
    }
  }
  if (array.length !== count) array.length = count;
  return count === index || type.kind === TypeKind.Array;
}

/** The labels of a node's children, if it is an object. */
function labelsOf(document: Document, node: number): readonly string[] | undefined {
  return document.kind(node) === Kind.Object ? document.shape(node).labels : undefined;
}

/** In Dec's inline forms a label is itself a key or item. This gives it a node. */
function labelNode(document: Document, label: string, at: number): number {
  const node = document.add(Kind.Text | Mark.Implied, document.store(label));
  if (document.offsets) document.offsets[node] = document.offsets[at];
  return node;
}

export function duplicate(restore: Input, key: unknown, step: Key, node: number): void {
  restore.fail("duplicate-key", `The input holds ${describe(key)} twice as a key or set item. Remove one.`, step, node);
}

function fillSet(restore: Input, { plain, source: node, type, modifiers }: Filling<number>): true {
  const set = plain as Set<unknown>;
  const { document } = restore;
  const labels = labelsOf(document, node);
  for (let child = node + 1, index = 0; child < document.ends[node]; child = document.ends[child], index++) {
    const inline = labels && labels[index] !== "li";
    if (inline && !(document.kind(child) === Kind.Text && isBlank(document.text(child)))) {
      restore.fail(
        "bad-structure",
        "A set item that is given by its name must be empty. Put other items in a list.",
        index,
        child,
      );
      continue;
    }
    const item = restore.value(
      inline ? labelNode(document, labels[index], child) : child,
      type.item,
      undefined,
      index,
      modifiers,
    );
    if (item !== KEEP && set.size === set.add(item).size) duplicate(restore, item, index, child);
  }
  return true;
}

/** Fills a map or dictionary from a list of entries, from an object's fields, or from a mix of both. */
function fillEntries(restore: Input, { plain: target, source: node, type, modifiers }: Filling<number>): true {
  const { document, place } = restore;
  const map = type.kind === TypeKind.Map ? (target as Map<unknown, unknown>) : undefined;
  const labels = labelsOf(document, node);
  const forItems = modifiers.forItems;
  // Only untagged XML can mix entries with fields. Anywhere else, "li" is a key like any other.
  const mixed = document.has(node, Mark.Dict) && labels && document.shape(node).name === undefined;
  for (let child = node + 1, index = 0; child < document.ends[node]; child = document.ends[child], index++) {
    const inline = labels && !(mixed && labels[index] === "li");
    let key: unknown;
    let valueNode = child;
    let entryPlace = place;
    if (inline && type.key.kind === TypeKind.String) key = labels[index];
    else {
      const parts = inline ? undefined : labelsOf(document, child);
      const keyFirst = parts?.[0] === "key";
      if (
        !inline &&
        (parts?.length !== 2 || parts[keyFirst ? 0 : 1] !== "key" || parts[keyFirst ? 1 : 0] !== "value")
      ) {
        if (document.kind(child) === Kind.Invalid) restore.refuse(document.problem(child), index, child);
        else
          restore.fail(
            "bad-structure",
            "An entry must hold one key and one value, and nothing else. Correct it.",
            index,
            child,
          );
        continue;
      }
      const keyNode = inline
        ? labelNode(document, labels[index], child)
        : keyFirst
          ? child + 1
          : document.ends[child + 1];
      if (!inline) valueNode = keyFirst ? document.ends[child + 1] : child + 1;
      restore.place = entryPlace = restore.trail.add(place, index, undefined, child);
      key = restore.value(keyNode, type.key, undefined, "key", forItems);
      restore.place = place;
      if (key === KEEP) continue;
    }
    const step = entryKey(key, type.key);
    if (map ? map.has(key) : Object.hasOwn(target, key as string)) {
      duplicate(restore, key, step ?? index, child);
      continue;
    }
    if (step === undefined) restore.place = entryPlace;
    const keyGivesClass = modifiers.keyTypeDict && typeof key === "function" && (inline || isOpen(type.item));
    const itemType = keyGivesClass ? classOfKey(restore, key as Class, type.item, inline, valueNode) : type.item;
    const item = itemType ? restore.value(valueNode, itemType, undefined, step ?? "value", forItems) : KEEP;
    restore.place = place;
    if (item === KEEP) continue;
    if (map) map.set(key, item);
    else setOwn(target, key as string, item);
  }
  return true;
}

/** For `keyTypeDict`: the type of a value, taken from its key. */
function classOfKey(restore: Input, key: Class, item: Declared, inline: unknown, node: number): Declared | undefined {
  const { document, classes } = restore;
  const info = classes.info(key.prototype);
  const untagged = document.has(node, Mark.Implied) && document.kind(node) === Kind.Object && restore.isClassless(node);
  if (!inline && !untagged) return item;
  if (isOpen(item) || (item.kind === TypeKind.Class && classes.extends(info, item.class))) {
    return declared(key).widened(item.nullable, item.optional);
  }
  restore.fail(
    "wrong-class",
    `The key ${info.title} does not fit the map's value type. Remove the entry.`,
    "key",
    node,
  );
  return undefined;
}

function fillObject(restore: Input, filling: Filling<number>): true {
  const { plain: target, source: node, type, modifiers } = filling;
  const { document } = restore;
  const labels = labelsOf(document, node) ?? ["li"];
  let absent: string[] | undefined;
  for (let child = node + 1, index = 0; child < document.ends[node]; child = document.ends[child], index++) {
    const label = labels[index];
    const member = type.member(label);
    if (!member) restore.warnUnread("t.object", label, (absent ??= absentMembers(type, labels)), child);
    else if (Object.hasOwn(target, label)) duplicate(restore, label, label, child);
    else {
      const item = restore.value(child, member, undefined, label, modifiers);
      if (item !== KEEP) setOwn(target, label, item);
    }
  }
  completeObject(restore, filling, labels);
  return true;
}

function absentMembers(type: Declared, labels: readonly string[]): string[] {
  const saved = new Set(labels);
  return Object.keys(type.members).filter((key) => !saved.has(key));
}

/** Takes the members that the save lacks from the field's initial value. */
function completeObject(
  restore: Input,
  { plain: target, source: node, type, initial, isLive }: Filling<number>,
  labels: readonly string[],
): void {
  for (const member of missingMembers(type, target)) {
    if (Object.hasOwn(Object(initial) as object, member)) {
      setOwn(target, member, (initial as Record<string, unknown>)[member]);
      if (isLive && !labels.includes(member)) restore.warnKept("t.object", member);
    } else if (!labels.includes(member)) {
      const hint = suggest(member, labels).replace("Did you mean", "Is it misspelled as");
      const remedy = "Add it, or give the field an initial value that has it.";
      restore.fail("missing-field", `The property ${quote(member)} is missing.${hint} ${remedy}`, member, node);
    }
  }
}

/** Reads a typed array or ArrayBuffer from a block, from Base64 or from a list of numbers. */
export function readBlock(restore: Input, node: number, type: Declared, key: Key): unknown {
  const { document } = restore;
  const kind = document.kind(node);
  const name = type.block;
  const Items = blockClass(name);
  if (!Items) return restore.fail("unsupported-value", `This engine has no ${name}. Use a newer one.`, key, node);
  if (kind === Kind.Block && document.block(node).type === name) {
    const block = document.block(node);
    // A decoded document is read once, so its memory can become the result.
    return blockValue(restore.reusable ? copyBlock(name, block.items) : block);
  }
  if (isBytes(name) && (kind === Kind.Text || kind === Kind.String)) {
    const items = parseBytes(document.text(node));
    return items instanceof Problem ? restore.refuse(items, key, node) : blockValue({ type: name, items });
  }
  if (kind !== Kind.List && !(kind === Kind.Text && isBlank(document.text(node)))) {
    return restore.refuse(wrongType(type, describeNode(document, node), restore.classes), key, node);
  }
  const items = new Items(kind === Kind.List ? document.data[node] : 0);
  const element = name.startsWith("Big") ? BIGINT : name === "Float32Array" ? FLOAT : NUMBER;
  const whole = !name.startsWith("Float");
  const { place } = restore;
  restore.place = restore.trail.add(place, key, undefined, node);
  let sound = true;
  for (let child = node + 1, index = 0; sound && index < items.length; child = document.ends[child], index++) {
    const value = restore.value(child, element, undefined, index, UNSHARED) as number | typeof KEEP;
    if (value !== KEEP) items[index] = value;
    if (value !== KEEP && whole && items[index] !== value) {
      restore.fail("bad-value", `A ${name} cannot hold ${describe(value)}. Correct the value.`, index, child);
    }
    sound = value !== KEEP && (!whole || items[index] === value);
  }
  restore.place = place;
  return sound ? blockValue({ type: name, items }) : KEEP;
}
