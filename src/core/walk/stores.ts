// Stores such as MobX's and Svelte's copy or wrap a container as it is assigned, once for each place. This joins the copies again.
import { type Form, isContainer, isObject } from "../model/built-ins";
import type { Key } from "../report/trail";
import { contentsOf, putContents } from "./contents";
import type { Owner } from "./frame";
import { peek } from "./peek";
import type { Walk } from "./walk";

/** A shared field that was given a container. */
export class Holder {
  constructor(
    readonly given: object,
    readonly object: object | undefined,
    /** The property, unless it was read with `exchange`. */
    readonly owner: Owner | undefined,
    readonly key: PropertyKey | undefined,
    readonly label: string | undefined,
    readonly place: number,
  ) {}
}

/** One place that was given a container that others were given too. */
interface Slot {
  readonly given: object;
  readonly holder: Holder;
  get(): unknown;
  set(value: unknown): void;
}

/**
 * Makes all the places that were given one container hold one object, or warns that it cannot.
 *
 * @param containers Every shared container that the walk built.
 * @param reused Those that several places were given.
 */
export function rejoin(
  walk: Walk,
  holders: readonly Holder[],
  containers: readonly unknown[],
  reused: ReadonlySet<unknown>,
): void {
  const fields = holders.map((holder) => fieldSlot(walk, holder));
  if (fields.every((slot) => walk.unwrapped(slot.get()) === slot.given)) return;

  const made = new Set(containers);
  const adopted = new Map<object, object>();
  const opened = new Set<object>();
  const slots = [...fields];
  for (const { given, holder, get } of slots) {
    const held = get();
    const form = formOf(walk, given);
    if (!isObject(held) || formOf(walk, held) !== form) continue;
    if (walk.unwrapped(held) !== given) {
      // Another container of the walk's own is there because `record` has sorted or filtered the items.
      if (made.has(held) || adopted.has(given)) continue;
      adopted.set(given, held);
    } else if (opened.has(given)) continue;
    else opened.add(given);
    for (const slot of itemSlots(given, held, form, holder, made)) slots.push(slot);
  }

  const warned = new Set<Holder>();
  for (const slot of slots) {
    const one = adopted.get(slot.given);
    const held = slot.get();
    if (!one || !reused.has(slot.given) || held === one || !isObject(held) || (held !== slot.given && made.has(held)))
      continue;
    try {
      slot.set(one);
    } catch {
      // The field is read-only, which the check below reports.
    }
    if (slot.get() === one || warned.has(slot.holder)) continue;
    warned.add(slot.holder);
    walk.place = slot.holder.place;
    const message =
      "A store or setter copied this shared value, so the fields that shared it now hold one each. " +
      "Record the field with ref, or share a class instance.";
    walk.warn("sharing-lost", message, slot.holder.label as Key);
  }
}

function formOf(walk: Walk, object: object): Form {
  return walk.classes.of(object).form;
}

function fieldSlot(walk: Walk, holder: Holder): Slot {
  const { given, object, label } = holder;
  const property = (owner: Owner, key: PropertyKey): Slot => ({
    given,
    holder,
    get: () => owner[key],
    set: (value) => void (owner[key] = value),
  });
  if (holder.owner) return property(holder.owner, holder.key as PropertyKey);
  let held: unknown = given;
  if (object && label !== undefined && (object as Owner)[label] !== given) {
    const { frame } = peek(walk, object);
    held = frame.values[frame.shape.indexOf(label)];
  }
  // The result of `exchange` most often goes to the property that its label names.
  const isNamed = object && label !== undefined && (object as Owner)[label] === held;
  return isNamed ? property(object as Owner, label) : { given, holder, get: () => held, set() {} };
}

function itemSlots(given: object, held: object, form: Form, holder: Holder, made: ReadonlySet<unknown>): Slot[] {
  const wanted = isContainer(form) ? contentsOf(given, form) : [];
  let contents = contentsOf(held, form);
  if (contents.length !== wanted.length) return [];
  return wanted.flatMap((item, index): Slot[] => {
    if (!made.has(item)) return [];
    const set = (value: unknown): void => {
      contents[index] = value;
      // An array is changed by the item, so that a long one takes linear time.
      if (Array.isArray(held)) {
        held[index] = value;
        contents[index] = held[index];
      } else {
        putContents(held, form, contents);
        contents = contentsOf(held, form);
      }
    };
    return [{ given: item as object, holder, get: () => contents[index], set }];
  });
}
