import path from "node:path";
import { fileURLToPath } from "node:url";
import { Recorder, type WriteOptions } from "../api";
import type { TypeOf } from "../model/type";
import { type Diagnostic, misuse } from "../report/error";
import { checkOptions, Reporter, toConsole } from "../report/reporter";
import { describe } from "../report/wording";
import type { Options } from "../walk/settings";
import { backUp, isDamage, isDamageCode, noteLoad } from "./backup";
import { formatOfName, pack, readStored, unpack } from "./content";
import { ioError, replaceFile, targetOf } from "./replace";
import { attempt, runAsync, runSync, type Steps } from "./steps";

export interface SaveOptions extends WriteOptions {
  /** Keep the previous save as `path + ".bak"`, unless it is damaged. Default `false`. */
  backup?: boolean;
}

export interface LoadOptions extends Options {
  /** If the file is damaged or missing, load `path + ".bak"` and warn. Default `false`. */
  backup?: boolean;
}

/** The async saves to one file that have not finished. */
interface Line {
  tail: Promise<unknown>;
  /** How many times `saveFileSync` has replaced the file meanwhile. */
  overtaken: number;
}

const lines = new Map<string, Line>();

function nameOf(file: string | URL): string {
  if (typeof file === "string" && file) return file;
  try {
    return fileURLToPath(file);
  } catch {
    return misuse(`Expected a path or a local file: URL, found ${describe(file)}. Pass the path first.`);
  }
}

/** Every name of one file has the same key. */
function keyOf(file: string): string {
  return runSync(attempt(targetOf(file))) ?? file;
}

/** Captures and encodes the state now, and returns the file work that is left. */
function prepare(
  file: string | URL,
  value: unknown,
  options: SaveOptions,
): { key: string; steps(superseded?: () => boolean): Steps<void> } {
  checkOptions(options);
  const name = nameOf(file);
  const absolute = path.resolve(name);
  const reporter = new Reporter({ ...options, sourceName: options.sourceName ?? name });
  const content = Recorder.write(value, { ...options, format: options.format ?? formatOfName(name) });
  const { backup } = options;
  return {
    key: keyOf(absolute),
    *steps(superseded) {
      try {
        const bytes = yield* pack(content, name);
        const target = yield* targetOf(absolute);
        const beforeRename = function* (): Steps<void> {
          if (backup && !superseded?.()) yield* backUp(target, absolute, options, reporter);
        };
        yield* replaceFile(target, bytes, reporter, { beforeRename, superseded });
      } catch (error) {
        throw ioError(error, "write", reporter.source);
      }
    },
  };
}

/**
 * Saves a value so that the file is wholly old or wholly new, whatever fails. The state is captured
 * before this returns. The extension gives the format (`.xml`, `.json`, otherwise binary; `.gz`
 * compresses) unless `format` does. Saves to one file finish in call order.
 */
export async function saveFile(file: string | URL, value: unknown, options: SaveOptions = {}): Promise<void> {
  const { key, steps } = prepare(file, value, options);
  const line = lines.get(key) ?? { tail: Promise.resolve(), overtaken: 0 };
  const { overtaken } = line;
  const saved = line.tail.then(() => runAsync(steps(() => line.overtaken > overtaken)));
  const tail: Promise<unknown> = (line.tail = saved
    .catch(() => {})
    .then(() => line.tail === tail && lines.delete(key)));
  lines.set(key, line);
  return saved;
}

/** `saveFile`, blocking. Async saves to the file that were called earlier will not overwrite this one. */
export function saveFileSync(file: string | URL, value: unknown, options: SaveOptions = {}): void {
  const { key, steps } = prepare(file, value, options);
  runSync(steps());
  const line = lines.get(key);
  if (line) line.overtaken++;
}

function* loadOne<T>(file: string, sourceName: string, type: TypeOf<T>, options: LoadOptions): Steps<T> {
  const reporter = new Reporter({ ...options, sourceName });
  const stored = yield* readStored(file, reporter);
  let damaged = false;
  const log = (diagnostic: Diagnostic): void => {
    damaged ||= diagnostic.level === "error" && isDamageCode(diagnostic.code);
    (options.log ?? toConsole)(diagnostic);
  };
  try {
    return Recorder.read(yield* unpack(stored, reporter), type, { ...options, sourceName, log });
  } catch (error) {
    damaged = isDamage(error);
    throw error;
  } finally {
    if (options.backup) noteLoad(stored, damaged);
  }
}

function* load<T>(name: string, absolute: string, type: TypeOf<T>, options: LoadOptions): Steps<T> {
  checkOptions(options);
  const source = options.sourceName ?? name;
  try {
    return yield* loadOne(absolute, source, type, options);
  } catch (error) {
    if (!options.backup || !isDamage(error)) throw error;
    let value: T;
    try {
      value = yield* loadOne(`${absolute}.bak`, `${source}.bak`, type, options);
    } catch {
      throw error;
    }
    const message = `Loaded this backup, which may be older, because the file itself failed: ${error.message}`;
    new Reporter(options).log("warn", "backup-used", message, { path: "", source: `${source}.bak` });
    return value;
  }
}

/** Loads a file, finding its format and compression by content. It waits for this process's saves to the file. */
export async function loadFile<T>(file: string | URL, type: TypeOf<T>, options: LoadOptions = {}): Promise<T> {
  const name = nameOf(file);
  const absolute = path.resolve(name);
  if (lines.size) await lines.get(keyOf(absolute))?.tail;
  return runAsync(load(name, absolute, type, options));
}

/** `loadFile`, blocking. */
export function loadFileSync<T>(file: string | URL, type: TypeOf<T>, options: LoadOptions = {}): T {
  const name = nameOf(file);
  return runSync(load(name, path.resolve(name), type, options));
}
