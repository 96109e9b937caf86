// The walks never fill a constant that verify has found. But `record` itself may, as with `ref(this.pos, "x")`.
import type { Pair } from "../../core/clone/pair";
import { isObject } from "../../core/model/built-ins";
import type { ClassInfo } from "../../core/model/class-info";
import type { ClassTable } from "../../core/model/class-table";
import { type Name, nameOf, propertiesOf } from "./properties";

/** Guards the objects that fields start as. Those that belong to one instance are never met again. */
export class Constants {
  /** The parts of a blank instance of each class, with the properties that they had. */
  readonly #parts = new Map<unknown, Map<Name, unknown>>();
  readonly #overwritten = new Set<object>();

  /** Call before any copy is made. */
  note(objects: Iterable<object>, classes: ClassTable): void {
    const infos = new Set<ClassInfo>();
    for (const object of objects) infos.add(classes.of(object));
    for (const info of infos) {
      for (const part of partsOfBlank(info)) if (isObject(part)) this.#parts.set(part, propertiesOf(part));
    }
  }

  /** The properties in which a copy has a constant that has taken values from the original's own object. */
  overwrittenFor({ original, copy }: Pair): string[] {
    return [...propertiesOf(copy)].flatMap(([key, part]) => {
      const before = this.#parts.get(part);
      const own = before && propertiesOf(original).get(key);
      if (!before || !isObject(own) || own === part) return [];
      const [now, theirs] = [propertiesOf(part as object), propertiesOf(own)];
      const isTaken = (name: Name): boolean =>
        !Object.is(now.get(name), before.get(name)) &&
        (isObject(now.get(name)) || Object.is(now.get(name), theirs.get(name)));
      if (![...before.keys()].some(isTaken)) return [];
      this.#overwritten.add(part as object);
      return [nameOf(key)];
    });
  }

  /** Puts back what those constants held. */
  undo(): void {
    for (const part of this.#overwritten)
      for (const [key, value] of this.#parts.get(part) ?? []) Reflect.set(part, key, value);
  }
}

function partsOfBlank(info: ClassInfo): Iterable<unknown> {
  if (!info.hasFields || info.create || info.isBlank) return [];
  try {
    const parts = [...propertiesOf(new (info.type as new () => object)()).values()];
    // Whatever cannot be listed is no part that a save could fill.
    return parts.filter((part) => isObject(part) && !(Symbol.iterator in part) && Reflect.ownKeys(part));
  } catch {
    return [];
  }
}
