/**
 * Holds the storage of one finished call for the next, since fresh memory is slow to get. Storage that
 * is large is held weakly, so that one big save does not cost memory for good.
 */
export class Spare<T extends object> {
  #small: T | undefined = undefined;
  #large: WeakRef<T> | undefined = undefined;

  take(): T | undefined {
    const storage = this.#small ?? this.#large?.deref();
    this.#small = this.#large = undefined;
    return storage;
  }

  give(storage: T, bytes: number): void {
    if (bytes <= 1 << 22) this.#small = storage;
    else if (typeof WeakRef === "function") this.#large = new WeakRef(storage);
  }
}

/** Two views of the same bytes. */
export type Storage = [bytes: Uint8Array, view: DataView];

export function storage(size: number): Storage {
  const buffer = new ArrayBuffer(size);
  return [new Uint8Array(buffer), new DataView(buffer)];
}
