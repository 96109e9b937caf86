// File work is written once, as generators that yield calls. One driver runs them blocking, the other not.
import fs from "node:fs";
import zlib from "node:zlib";

type FileCall =
  | "open"
  | "read"
  | "write"
  | "fchmod"
  | "fchown"
  | "chmod"
  | "chown"
  | "fsync"
  | "rename"
  | "close"
  | "unlink"
  | "stat"
  | "fstat"
  | "readlink"
  | "realpath"
  | "readFile"
  | "readdir";

export type Call = [name: FileCall | "gzip" | "gunzip" | "sleep", ...parameters: unknown[]];

/** Work that yields calls, and gets back their results or exceptions. */
export type Steps<T> = Generator<Call, T, unknown>;

type Functions = Record<string, (...parameters: unknown[]) => unknown>;

/** `yield*` this to make a call and get its result as a `T`. */
export function* call<T = void>(...made: Call): Steps<T> {
  return (yield made) as T;
}

/** Work that makes no call, and so blocks under either driver. */
// eslint-disable-next-line require-yield
export function* now<T>(work: () => T): Steps<T> {
  return work();
}

function moduleOf(name: string): Functions {
  return (name === "gzip" || name === "gunzip" ? zlib : fs) as unknown as Functions;
}

export function runSync<T>(steps: Steps<T>): T {
  let next = steps.next();
  while (!next.done) {
    const [name, ...parameters] = next.value;
    let result: unknown;
    try {
      if (name === "sleep") Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, parameters[0] as number);
      else result = moduleOf(name)[`${name}Sync`](...parameters);
    } catch (error) {
      next = steps.throw(error);
      continue;
    }
    next = steps.next(result);
  }
  return next.value;
}

export async function runAsync<T>(steps: Steps<T>): Promise<T> {
  let next = steps.next();
  while (!next.done) {
    const [name, ...parameters] = next.value;
    next = await new Promise((resolve, reject) => {
      if (name === "sleep") setTimeout(resolve, parameters[0] as number);
      else
        moduleOf(name)[name](...parameters, (error: Error | null, result: unknown) =>
          error ? reject(error) : resolve(result),
        );
    }).then(
      (result) => steps.next(result),
      (error) => steps.throw(error),
    );
  }
  return next.value;
}

export function codeOf(error: unknown): string {
  return (error as NodeJS.ErrnoException | undefined)?.code ?? "";
}

/** Runs steps whose failure with one of these codes (or with any, if none is given) just means `undefined`. */
export function* attempt<T>(steps: Steps<T>, ...codes: string[]): Steps<T | undefined> {
  try {
    return yield* steps;
  } catch (error) {
    if (codes.length && !codes.includes(codeOf(error))) throw error;
    return undefined;
  }
}
