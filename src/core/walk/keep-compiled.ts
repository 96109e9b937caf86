const exemplars = new Map<unknown, object>();

/**
 * Keeps an idle walk of a type alive, with one of each thing that it makes. With none, each full garbage collection makes the engine forget
 * their layouts and drop the code compiled for them, and the next call is ten times slower.
 *
 * What a walk makes for each object is an instance and not a literal. The engine would see a literal survive
 * during a large call, and from then on put it in the old generation, which makes every later call twice as slow.
 */
export function keepCompiled(type: unknown, make: () => object): void {
  if (!exemplars.has(type)) exemplars.set(type, make());
}
