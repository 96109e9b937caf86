// The rules ask the same questions for every class and field. Keeping the answers makes their time linear.

/** Keeps a function's answers. It must look at one file only, since the others may change while an editor runs. */
export function remembered<K extends object, V>(compute: (key: K) => V): (key: K) => V {
  const answers = new WeakMap<K, V>();
  return (key) => {
    if (!answers.has(key)) answers.set(key, compute(key));
    return answers.get(key)!;
  };
}

let tables = new WeakMap<object, Map<unknown, unknown>>();

/** Forgets what `perRun` has kept. A run is one pass of the rules over one file. */
export function startRun(): void {
  tables = new WeakMap();
}

/**
 * Keeps a function's answers until the next run, so it may look at any file.
 *
 * @param meanwhile The answer to a question that leads back to itself.
 */
export function perRun<K, V>(compute: (key: K) => V, meanwhile?: NoInfer<V>): (key: K) => V {
  return (key) => {
    if (!tables.has(compute)) tables.set(compute, new Map());
    const answers = tables.get(compute) as Map<K, V | undefined>;
    if (!answers.has(key)) answers.set(key, meanwhile).set(key, compute(key));
    return answers.get(key) as V;
  };
}

export function append<K, V>(groups: Map<K, V[]>, key: K, item: V): void {
  if (groups.has(key)) groups.get(key)!.push(item);
  else groups.set(key, [item]);
}

/** `Map.groupBy`, which Node 20 lacks. */
export function grouped<K, V>(items: Iterable<V>, keyOf: (item: V) => K): Map<K, V[]> {
  const groups = new Map<K, V[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}
