import { Spare } from "../report/spare";
import type { Owner } from "../walk/frame";
import { Slots } from "./slots";

const spare = new Spare<Journal>();

/** What a call has changed so far, so that it can be taken back if the call fails. */
export class Journal {
  /** Three for each change: an object, a key and the value that it had; or else a function that takes it back, and `UNDO`. */
  readonly #slots = new Slots();

  static take(): Journal {
    return spare.take() ?? new Journal();
  }

  /** Call before a property is set. */
  note(owner: object, key: PropertyKey, before: unknown): void {
    const slots = this.#slots;
    const at = slots.length;
    slots.reserve((slots.length = at + 3));
    slots.refs[at] = owner;
    slots.refs[at + 1] = key;
    slots.set(at + 2, before);
  }

  /** Call before any other change, with what takes it back. */
  onFailure(undo: () => void): void {
    this.note(undo, UNDO, undefined);
  }

  /** Call before the bytes of a typed array or buffer are set. */
  noteBytes(bytes: Uint8Array): void {
    this.onFailure(() => bytes.set(before));
    // The copy takes the place of the last slot.
    this.#slots.length--;
    const before = this.#slots.pushBytes(bytes);
  }

  /** Takes back all the changes, the last one first. */
  takeBack(): void {
    const slots = this.#slots;
    for (let at = slots.length - 3; at >= 0; at -= 3) {
      const [owner, key] = [slots.refs[at], slots.refs[at + 1] as PropertyKey];
      try {
        if (key === UNDO) (owner as () => void)();
        else (owner as Owner)[key] = slots.at(at + 2);
      } catch {
        // This is the change that failed, or the call has an error to report already.
      }
    }
  }

  release(): void {
    this.#slots.trim();
    this.#slots.clear();
    spare.give(this, this.#slots.size);
  }
}

const UNDO = Symbol();
