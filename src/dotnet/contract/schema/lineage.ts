/**
 * A fact about a type that follows from the same fact about its base. Each is worked out once, bases first, and a long
 * line of bases takes no stack.
 *
 * @param derive Gets `undefined` for a type with no base, and for the one at which a circle of bases closes.
 */
export function byLineage<T, F>(
  baseOf: (type: T) => T | undefined,
  derive: (type: T, inherited: F | undefined) => F,
): (type: T) => F {
  const known = new Map<T, F>();
  return (start) => {
    const fresh = new Set<T>();
    let next: T | undefined = start;
    for (; next && !known.has(next) && !fresh.has(next); next = baseOf(next)) fresh.add(next);
    let fact = next && known.get(next);
    for (const type of [...fresh].reverse()) known.set(type, (fact = derive(type, fact)));
    return fact as F;
  };
}
