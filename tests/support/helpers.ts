import { type Diagnostic, RecorderError, ref, register, type Registry } from "recordable";

export { assertSameGraph } from "./same-graph";
export { seeded } from "./seeded";

let classes = 0;

/** Registers a class under a name of its own. */
export function registered<T>(type: T, options?, registry: Pick<Registry, "register"> = { register }): T {
  registry.register(type as any, `Test.C${++classes}`, options);
  return type;
}

/** An instance with some fields set. */
export function make(type, fields = {}): any {
  return Object.assign(new type(), fields);
}

/** A registered class with the one field `v`. Its method holds no condition, so that it gets generated code. */
export function boxOf(
  type?,
  { shared = false, initial = (): any => null, registry = undefined as Registry | undefined } = {},
): any {
  return registered(
    shared
      ? class Box {
          v = initial();
          record(recorder) {
            recorder.shared().record(ref(this, "v"), "v", type);
          }
        }
      : class Box {
          v = initial();
          record(recorder) {
            recorder.record(ref(this, "v"), "v", type);
          }
        },
    undefined,
    registry,
  );
}

/** Runs a call whose errors get only a short stack. Jest maps each frame to its source, which costs more than most calls. */
export function briefly<T>(call: () => T): T {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 3;
  try {
    return call();
  } finally {
    Error.stackTraceLimit = stackTraceLimit;
  }
}

/** The `RecorderError` that a call throws. */
export function failure(call): RecorderError {
  try {
    briefly(call);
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
