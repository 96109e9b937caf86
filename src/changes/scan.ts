// Finds the objects that no longer hold what their entries say. It follows no reference, and checks no type.
import { type CompareFields, Comparing } from "../core/checkpoint/comparing";
import { HOLE } from "../core/checkpoint/slots";
import { bytesOf, isDetached } from "../core/document/block";
import { Form } from "../core/model/built-ins";
import { keepCompiled } from "../core/walk/keep-compiled";
import type { Owner } from "../core/walk/frame";
import { isSameBytes } from "./difference";
import { Cell, Entry, type Held } from "./entry";
import { Lenient } from "./lenient";
import type { TrackOptions } from "./options";

/** The entries whose objects may have changed. */
export function scan(entries: Iterable<Entry>, options: TrackOptions): Entry[] {
  keepCompiled(Scan, () => new Scan(new Lenient({})));
  return new Scan(new Lenient({ ...options, log() {} })).all(entries);
}

class Scan extends Comparing {
  constructor(settings: Lenient) {
    super(settings);
    // Whoever reads the object next reports it.
    settings.onFault = () => void (this.differs = true);
  }

  all(entries: Iterable<Entry>): Entry[] {
    return this.run(() => {
      const found: Entry[] = [];
      for (const entry of entries) {
        const { info, content, object } = entry;
        if (info.immutable) continue;
        this.differs = false;
        if (info.hasFields) {
          this.expected = content.values;
          const fields = this.codeOf<CompareFields>(info)?.fields;
          const shape = fields === undefined ? this.byRecord(object, info) : fields(this, object);
          if (shape !== content.shape || this.differs) found.push(entry);
        } else if (!this.#isAsBefore(entry) || this.differs) found.push(entry);
      }
      return found;
    });
  }

  standsFor(held: Held, value: unknown): boolean {
    if (held instanceof Entry) return held.met === value || held.object === this.unwrapped(value);
    return held instanceof Cell && held.box === value && this.#holds(held.held, held.box.value);
  }

  #holds(held: Held, value: unknown): boolean {
    return Object.is(held, value) || this.standsFor(held, value);
  }

  #isAsBefore({ object, info, content: { keys = NO_KEYS, values } }: Entry): boolean {
    let index = 0;
    switch (info.form) {
      case Form.Array: {
        const array = object as unknown[];
        if (array.length !== values.length) return false;
        for (; index < values.length; index++) {
          const item = array[index];
          if (!this.#holds(values[index], item === undefined && !(index in array) ? HOLE : item)) return false;
        }
        return true;
      }
      case Form.Plain:
        // `for in` makes no array. An inherited key only causes a closer look.
        for (const key in object)
          if (key !== keys[index] || !this.#holds(values[index++], (object as Owner)[key])) return false;
        return index === keys.length;
      case Form.Set:
        for (const item of object as Set<unknown>) if (!this.#holds(keys[index++], item)) return false;
        return index === keys.length;
      case Form.Map:
        for (const [key, item] of object as Map<unknown, unknown>)
          if (!this.#holds(keys[index], key) || !this.#holds(values[index++], item)) return false;
        return index === keys.length;
      case Form.Date:
        return Object.is(values[0], (object as Date).getTime());
      case Form.RegExp:
        return Object.is(values[0], (object as RegExp).lastIndex);
      case Form.Block:
        return (
          !isDetached(object as ArrayBuffer) && isSameBytes(values[0] as Uint8Array, bytesOf(object as ArrayBuffer))
        );
      default:
        return values[0] === this.textOf(object, info);
    }
  }
}

const NO_KEYS: readonly Held[] = [];
