// Compares a state with its clone where no save could hold it: with unregistered classes, and external objects.
import { capture } from "../../core/capture/capture";
import { isContainer, isObject } from "../../core/model/built-ins";
import { isWalked } from "../../core/model/check";
import type { ClassInfo } from "../../core/model/class-info";
import type { Declared } from "../../core/model/type";
import { NO_PLACE } from "../../core/report/trail";
import { RawValue } from "../../core/walk/kept";
import { SHARED } from "../../core/walk/modifiers";
import type { Settings } from "../../core/walk/settings";
import { fieldType } from "../../core/walk/walk";
import { type Difference, Differ } from "../diff";
import { Lister } from "./parts";

export function differencesInClone(original: unknown, copy: unknown, type: unknown, settings: Settings): Difference[] {
  const walk = new Comparison(settings.silenced(), "clone");
  return walk.run(() => [...walk.differences(original, copy, fieldType(type, SHARED))]);
}

class Comparison extends Lister {
  *differences(original: unknown, copy: unknown, rootType: Declared): Iterable<Difference> {
    const { trail } = this;
    const copies = new Map<object, unknown>();
    const queue: [unknown, unknown, Declared, shared: boolean, place: number][] = [
      [original, copy, rootType, true, NO_PLACE],
    ];
    for (const [left, right, type, shared, place] of queue) {
      const [before, after] = [this.unwrapped(left), this.unwrapped(right)];
      if (Object.is(before, after) || before instanceof RawValue) continue;
      const differs = (): Difference => ({ path: trail.path(place), before, after });
      if (!isWalked(before, type) || !isObject(after) || this.isExternal(before, type)) yield differs();
      else if (shared && copies.has(before)) {
        if (copies.get(before) !== after) yield differs();
      } else {
        if (shared) copies.set(before, after);
        const [info, other] = [this.classes.of(before), this.classes.of(after)];
        if (info.current !== info) continue;
        const isAlike = info.form === other.form && (!info.hasFields || info === other);
        if (!isAlike || !this.#isSameLeaf(before, after, info)) {
          yield differs();
          continue;
        }
        const [mine, theirs] = [this.partsOf(before, info, type), this.partsOf(after, other, type)];
        const byLabel = info.hasFields ? new Map(theirs.map((part) => [part.keys[0], part])) : undefined;
        if (mine.length !== theirs.length) yield differs();
        else
          for (const [index, { value, type, keys, modifiers }] of mine.entries()) {
            const twin = byLabel ? byLabel.get(keys[0]) : theirs[index];
            const inner = keys.reduce<number>((parent, key) => trail.add(parent, key), place);
            queue.push([value, twin?.value, type, modifiers?.shared ?? shared, inner]);
          }
      }
    }
  }

  /** `true` for an object that has parts. */
  #isSameLeaf(before: object, after: object, info: ClassInfo): boolean {
    if (info.hasFields || isContainer(info.form)) return true;
    const [a, b] = [before, after].map((side) => capture(side, undefined, this.settings));
    return new Differ(a, b, 1).run().length === 0;
  }
}
