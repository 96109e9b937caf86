import type { Pair } from "../../core/clone/pair";
import { Form } from "../../core/model/built-ins";
import { messageOf } from "../../core/report/reporter";
import { step } from "../../core/report/trail";
import { quote } from "../../core/report/wording";
import type { Settings } from "../../core/walk/settings";
import { lostClass, oddKeys, partedViews, type View } from "./built-ins";
import { change, fromArguments, lossyText, lostProperty } from "./causes";
import type { Constants } from "./constants";
import { isNamed, type Name, nameOf, tagOf } from "./properties";
import { type Gap, isBlock, Sameness } from "./sameness";
import { isStore } from "./stores";

/** Something that the original has and a loaded copy lacks. */
export interface Loss {
  readonly path: string;
  readonly message: string;
  /** The object that it was found in, and the property if it concerns one. */
  readonly owner: Pair;
  readonly name: string | undefined;
  /** Set for a property that stays undefined because the constructor was not given it. */
  readonly argument?: { readonly value: unknown };
}

/** One fault is in every instance of its class, and an object used as a dictionary can have any number of keys. */
const LOSSES_PER_PROPERTY = 3;
const LOSSES_PER_CLASS = 200;

/** A typed array lists its other keys only after a string for each element, which takes a second for a few million. */
const LISTED_ELEMENTS = 1_000_000;

/** Compares each object of a state with its copy. */
export function findLosses(pairs: readonly Pair[], constants: Constants, settings: Settings): Loss[] {
  return new Search(pairs, constants, settings).run();
}

class Search {
  readonly #pairs: readonly Pair[];
  readonly #constants: Constants;
  readonly #sameness: Sameness;
  readonly #losses: Loss[] = [];
  readonly #counts = new Map<Pair["info"], { all: number; byTopic: Map<Name, number> }>();
  readonly #perProperty: number;
  #elementsLeft = LISTED_ELEMENTS;

  constructor(pairs: readonly Pair[], constants: Constants, settings: Settings) {
    this.#pairs = pairs;
    this.#constants = constants;
    this.#perProperty = settings.continues ? 1 : LOSSES_PER_PROPERTY;
    this.#sameness = new Sameness(pairs, settings);
  }

  run(): Loss[] {
    // After `replace`, the copy is of a newer class, which may have migrated anything.
    const pairs = this.#pairs.filter(({ original, copy, info }) => original !== copy && info.current === info);
    // Instances come first, since they show what really stands for each container in the copy.
    for (const pair of pairs) if (pair.info.form === Form.Instance) this.#instance(pair);
    const builtIns = pairs.filter(({ info }) => info.form !== Form.Instance);
    for (const pair of builtIns) this.#builtIn(pair, this.#copyOf(pair));
    this.#views(builtIns);
    this.#keys(pairs, builtIns);
    return this.#losses;
  }

  #copyOf({ original, copy }: Pair): object {
    return this.#sameness.standIns.get(original) ?? copy;
  }

  #isFull({ info }: Pair, topic: Name): boolean {
    const counts = this.#counts.get(info);
    return !!counts && (counts.all >= LOSSES_PER_CLASS || counts.byTopic.get(topic) === this.#perProperty);
  }

  #report(pair: Pair, topic: Name, key: Name | undefined, message: string, argument?: Loss["argument"]): void {
    if (this.#isFull(pair, topic)) return;
    const counts = this.#counts.get(pair.info) ?? { all: 0, byTopic: new Map<Name, number>() };
    this.#counts.set(pair.info, counts);
    counts.all++;
    counts.byTopic.set(topic, (counts.byTopic.get(topic) ?? 0) + 1);
    const last = this.#perProperty > 1 && this.#isFull(pair, topic) ? " Further cases are not listed." : "";
    const path = key === undefined ? pair.path() : pathOf(pair, key);
    this.#losses.push({
      path,
      message: message + last,
      owner: pair,
      name: key === undefined ? key : nameOf(key),
      argument,
    });
  }

  #instance(pair: Pair): void {
    const { original, info, labels } = pair;
    const copy = this.#sameness.bare(pair.copy) as object;
    // Writing may fill a cache, and the original has been written.
    info.text?.write(copy);
    for (const label of [...pair.commonDefaults, ...this.#constants.overwrittenFor(pair)]) {
      const message = `Every ${info.title} starts with the same object in ${quote(label)}, and loading would overwrite it. Freeze that object, or give each instance its own.`;
      this.#report(pair, `default ${label}`, label, message);
    }
    for (const [key, gap] of this.#gaps(pair, copy)) {
      const unset = info.lacksArguments && !gap.within && gap.after === undefined && Object.hasOwn(copy, key);
      const isArgument = unset && !info.text && !labels.includes(nameOf(key)) && fromArguments(info, key);
      const argument = isArgument ? { value: gap.before } : undefined;
      this.#report(pair, key, key, lostProperty(pair, key, gap), argument);
    }
    // An error's message is one of its properties.
    if (this.#isFull(pair, "its content") || tagOf(original) === "Error") return;
    for (const [key, before, after] of this.#sameness.content(original, copy)) {
      const found = this.#sameness.gap(before, after, pair, () => false);
      if (!found) continue;
      const gap = { ...found, within: joined(step("", key), found.within) };
      const message = info.text
        ? lossyText(info, "its content", gap)
        : `${info.title} extends ${tagOf(original)}, and does not record its content: ${change(gap)}. Record the items too.`;
      return this.#report(pair, "its content", undefined, message);
    }
  }

  /** The properties that differ, but for those that have been reported often enough. */
  *#gaps(pair: Pair, copy: object): Iterable<[Name, Gap]> {
    const { original, labels, ignored } = pair;
    if (ArrayBuffer.isView(original) && !this.#mayList(original)) return;
    for (const [key, before, after] of this.#sameness.properties(original, copy, ignored, labels)) {
      if (this.#isFull(pair, key)) continue;
      const isRecordedHere = (part: Pair): boolean =>
        part.original === this.#sameness.bare(before) &&
        (isNamed(key, (name) => labels.includes(name)) ||
          (!this.#sameness.isHeld(part) && labels.some((label) => pathOf(pair, label) === part.path())));
      let gap: Gap | undefined;
      try {
        gap = this.#sameness.gap(before, after, pair, isRecordedHere);
      } catch (error) {
        // Such as a proxy for an object of another process.
        const name = quote(nameOf(key));
        const message = `Comparing ${name} with its copy threw ${quote(messageOf(error))}. If it need not be saved, call recorder.ignore(${name}).`;
        this.#report(pair, key, key, message);
      }
      if (gap) yield [key, gap];
    }
  }

  #mayList({ length = 0 }: ArrayBufferView & { length?: number }): boolean {
    if (length > this.#elementsLeft) return false;
    this.#elementsLeft -= length;
    return true;
  }

  #builtIn(pair: Pair, copy: object): void {
    const { original, info } = pair;
    if (info.form === Form.Plain) {
      for (const [key, message] of oddKeys(original, copy)) this.#report(pair, key, key, message);
      return;
    }
    const lost = lostClass(original, copy);
    if (lost) this.#report(pair, "its class", undefined, lost);
    if (isStore(original)) return;
    for (const [key, gap] of this.#gaps(pair, copy)) {
      // Fake timers give each date a constructor of its own, and a store's subclass keeps signals in private fields.
      if (key === "constructor" || nameOf(key).startsWith("#")) continue;
      const message = `Of ${info.title}, only the content is saved, and not the property ${quote(nameOf(key))}: ${change(gap)}. Keep it in a field of the owner.`;
      this.#report(pair, key, key, message);
    }
  }

  #views(builtIns: readonly Pair[]): void {
    const recorded = builtIns.filter(({ original }) => isBlock(original));
    const views = [
      ...recorded.map((pair) => ({ original: pair.original, copy: this.#copyOf(pair), pair })),
      ...this.#sameness.blocks.map(([original, copy, pair]) => ({ original, copy, pair })),
    ] as View[];
    const placeOf = ({ original, pair }: View): string =>
      `${pair.original === original ? "" : "an unrecorded view in "}${pair.path() || "the root"}`;
    for (const [first, second] of partedViews(views)) {
      const message = `The same memory is behind ${placeOf(first)} and ${placeOf(second)}, and each comes back with its own. Record one of them, and make the other from it in afterRead.`;
      this.#report(second.pair, "its memory", undefined, message);
    }
  }

  /** A value is saved once for each place, so one that is a key and is also held elsewhere no longer finds its entry. */
  #keys(pairs: readonly Pair[], builtIns: readonly Pair[]): void {
    const split = new Map<unknown, [Pair, Pair]>();
    for (const pair of pairs) {
      const first = this.#sameness.pairOf(pair.original);
      if (first && first.copy !== pair.copy && !split.has(pair.original)) split.set(pair.original, [first, pair]);
    }
    if (!split.size) return;
    for (const pair of builtIns) {
      if (pair.info.form !== Form.Map && pair.info.form !== Form.Set) continue;
      for (const key of (pair.original as Set<unknown>).keys()) {
        const places = split.get(this.#sameness.bare(key));
        if (!places || this.#isFull(pair, "its keys")) continue;
        const [first, second] = places.map((place) => place.path());
        const message = `One ${places[0].info.title} is at ${first} and at ${second}, and is a key here. It comes back as two objects, so looking it up will fail. Record both fields with shared(), or let text.read give one object for each text.`;
        this.#report(pair, "its keys", undefined, message);
      }
    }
  }
}

function joined(path: string, rest: string): string {
  return !path || !rest || rest.startsWith("[") ? path + rest : `${path}.${rest}`;
}

/** A private field goes by its name, as it would if it were recorded. */
function pathOf(pair: Pair, key: Name): string {
  return step(pair.path(), nameOf(key).replace(/^#/, ""));
}
