type Pair = { a: any; b: any; key: string | number; parent?: Pair };

/**
 * Throws unless two graphs have the same values, classes, order of entries and identity.
 * It knows nothing of the library, and so can judge it.
 */
export function assertSameGraph(first: unknown, second: unknown): void {
  const twins = new Map();
  const taken = new Set();
  const queue: Pair[] = [];

  const compare = (a: unknown, b: unknown, key: string | number, parent?: Pair) => {
    if (typeof a !== "object" || a === null || typeof b !== "object" || b === null) {
      if (!Object.is(a, b)) differ({ a, b, key, parent }, `${shown(a)} against ${shown(b)}`);
    } else if (twins.has(a) || taken.has(b)) {
      if (twins.get(a) !== b) differ({ a, b, key, parent }, "identity");
    } else {
      twins.set(a, b);
      taken.add(b);
      queue.push({ a, b, key, parent });
    }
  };

  compare(first, second, "root");
  for (const pair of queue) {
    const { a, b } = pair;
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) differ(pair, `${shown(a)} against ${shown(b)}`);
    const [mine, theirs] = [partsOf(a), partsOf(b)];
    if (mine.length !== theirs.length) differ(pair, `${mine.length} parts against ${theirs.length}`);
    for (let index = 0; index < mine.length; index++) {
      compare(
        mine[index],
        theirs[index],
        typeof mine[index - 1] === "string" ? (mine[index - 1] as string) : index,
        pair,
      );
    }
  }
}

function differ(pair: Pair, why: string): never {
  const keys: unknown[] = [];
  for (let step: Pair | undefined = pair; step && keys.length < 50; step = step.parent) keys.unshift(step.key);
  throw new Error(`The graphs differ at ${keys.join(".")}: ${why}`);
}

function shown(value: unknown): string {
  if (typeof value !== "object" || value === null) return `${typeof value} ${JSON.stringify(String(value))}`;
  return Object.getPrototypeOf(value)?.constructor.name ?? "an object with no prototype";
}

/** Everything that an object holds, in order. A key comes before its value. */
function partsOf(value: any): ArrayLike<unknown> {
  if (ArrayBuffer.isView(value)) return value as Uint8Array;
  if (value instanceof ArrayBuffer) return new Uint8Array(value);
  if (value instanceof Set) return [...value];
  if (value instanceof Date) return [value.getTime()];
  if (value instanceof RegExp) return [value.source, value.flags, value.lastIndex];
  const parts: unknown[] = Array.isArray(value) ? [value.length] : [];
  if (value instanceof Map) value.forEach((item, key) => parts.push(key, item));
  else for (const key of Object.keys(value)) parts.push(key, value[key]);
  return parts;
}
