import { type Diagnostic, RecorderError, ref, register } from "recordable";

let classes = 0;

/** Registers a class under a name of its own. */
export function registered<T>(type: T, options?): T {
  register(type as any, `Test.C${++classes}`, options);
  return type;
}

/** An instance with some fields set. */
export function make(type, fields = {}): any {
  return Object.assign(new type(), fields);
}

/** A registered class with the one field `v`. */
export function boxOf(type?, { shared = false, initial = (): any => null } = {}): any {
  return registered(
    class Box {
      v = initial();
      record(recorder) {
        (shared ? recorder.shared() : recorder).record(ref(this, "v"), "v", type);
      }
    },
  );
}

/** The `RecorderError` that a call throws. */
export function failure(call): RecorderError {
  try {
    call();
  } catch (error) {
    if (error instanceof RecorderError) return error;
    throw error;
  }
  throw new Error("Expected a RecorderError, and the call succeeded.");
}

/** A `log` option that collects. */
export function logger() {
  const logs: Diagnostic[] = [];
  return { logs, log: (diagnostic) => void logs.push(diagnostic), codes: () => logs.map(({ code }) => code) };
}

/** A save in XML around the given elements. */
export function xml(data, refs = "") {
  return `<Record><recordFormatVersion>1</recordFormatVersion>${refs && `<refs>${refs}</refs>`}${data}</Record>`;
}

export function json(data, refs = "") {
  return `{"recordFormatVersion":1,"data":${data}${refs && `,"refs":{${refs}}`}}`;
}

/** A small seeded generator of numbers from 0 up to `below`. */
export function seeded(seed) {
  return (below) => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) % below;
  };
}

/**
 * Throws unless two graphs have the same values, classes, order of entries and identity.
 * It knows nothing of the library, and so can judge it.
 */
export function assertSameGraph(first, second) {
  const twins = new Map();
  const taken = new Set();
  const queue: [any, any, string][] = [[first, second, "root"]];
  for (const [a, b, path] of queue) {
    const fail = (why) => {
      throw new Error(`The graphs differ at ${path}: ${why}`);
    };
    if (typeof a !== "object" || a === null || typeof b !== "object" || b === null) {
      if (!Object.is(a, b))
        fail(`${typeof a} ${JSON.stringify(shown(a))} against ${typeof b} ${JSON.stringify(shown(b))}`);
      continue;
    }
    if (twins.has(a) || taken.has(b)) {
      if (twins.get(a) !== b) fail("identity");
      continue;
    }
    twins.set(a, b);
    taken.add(b);
    if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) fail(`${shown(a)} against ${shown(b)}`);
    const [mine, theirs] = [partsOf(a), partsOf(b)];
    if (mine.length !== theirs.length) fail(`${mine.length} parts against ${theirs.length}`);
    mine.forEach(([key, value], index) => {
      if (key !== theirs[index][0]) fail(`the key ${key} against ${theirs[index][0]}`);
      queue.push([value, theirs[index][1], path.length > 200 ? path : `${path}.${key}`]);
    });
  }
}

function shown(value) {
  return typeof value === "object" && value
    ? (Object.getPrototypeOf(value)?.constructor.name ?? "bare")
    : String(value);
}

function partsOf(value): [string, unknown][] {
  if (value instanceof Map) return Object.entries([...value].flat());
  if (value instanceof Set) return Object.entries([...value]);
  if (value instanceof Date) return [["time", value.getTime()]];
  if (value instanceof RegExp) return Object.entries([value.source, value.flags, value.lastIndex]);
  if (value instanceof ArrayBuffer) return Object.entries(new Uint8Array(value));
  return Array.isArray(value) ? [...Object.entries(value), ["length", value.length]] : Object.entries(value);
}
