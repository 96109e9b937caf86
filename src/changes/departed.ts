import type { Content, Entry } from "./entry";
import type { Step } from "./step";

/** An object that has left the state, and what it held then. */
export type Departure = readonly [entry: Entry, content: Content];

/**
 * The objects that patches have removed, by id, for as long as the program holds the change that did so. If a later
 * patch brings one back it is then the same object, and earlier changes to it can still be undone.
 */
export class Departed {
  readonly #byId = new Map<number, WeakRef<Map<number, Departure>>>();
  readonly #byStep = new WeakMap<Step, Map<number, Departure>>();
  #sweepAt = 1024;

  note(step: Step): void {
    for (const { id } of step.added.keys()) this.#byId.delete(id);
    if (step.removed.size === 0) return;
    const departures = new Map([...step.removed].map((departure) => [departure[0].id, departure]));
    this.#byStep.set(step, departures);
    const weak = new WeakRef(departures);
    for (const id of departures.keys()) this.#byId.set(id, weak);
    if (this.#byId.size < this.#sweepAt) return;
    for (const [id, each] of this.#byId) if (each.deref() === undefined) this.#byId.delete(id);
    this.#sweepAt = 1024 + 2 * this.#byId.size;
  }

  get(id: number): Departure | undefined {
    return this.#byId.get(id)?.deref()?.get(id);
  }
}
