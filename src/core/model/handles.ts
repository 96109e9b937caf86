// Snapshots and checkpoints are plain objects of functions, so only a mark tells them from a program's own.

export const HANDLE = Symbol();

/** Freezes the methods of a snapshot or checkpoint, and marks them as no state. */
export function handle<T extends object>(methods: T): Readonly<T> {
  return Object.freeze(Object.defineProperty(methods, HANDLE, { value: true }));
}
