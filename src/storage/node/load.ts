import path from "node:path";
import { type ReadOptions, Recorder } from "../../api";
import type { TypeOf } from "../../core/model/type";
import { isDamage, isDamageCode } from "../../core/report/damage";
import { type Diagnostic, RecorderError } from "../../core/report/error";
import { checkOptions, Reporter, toConsole } from "../../core/report/reporter";
import { noteLoad } from "./backup";
import { readStored, unpack } from "./content";
import { isAbsence } from "./failures";
import { Knowledge } from "./guard";
import { nameOf, trueName } from "./names";
import { pendingSaves } from "./order";
import { runAsync, runSync, type Steps } from "./steps";

/** With no `T` these fit a load of any type, and so have no `into`. */
export interface LoadOptions<T = never> extends ReadOptions<T> {
  /** If the file is damaged or missing, load `path + ".bak"` and warn. Default `false`. */
  backup?: boolean;
  /**
   * Remember this load for `saveFile`'s `guard` however many other files follow. Without it, the last
   * 10,000 files are remembered. Default `false`.
   */
  guard?: boolean;
}

/** What a file held, once that is known: `undefined` if it was not there. */
interface Found {
  stored?: Uint8Array;
}

function* loadOne<T>(
  file: string,
  sourceName: string,
  type: TypeOf<T>,
  options: LoadOptions<T>,
  found: Found = {},
): Steps<T> {
  const reporter = new Reporter({ ...options, sourceName });
  const stored = (found.stored = yield* readStored(file, reporter));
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

/** Whether a failure shows that the file holds no save. After any other, it may hold the newest. */
function isLoss(error: unknown): error is RecorderError {
  return isDamage(error) || isAbsence(error);
}

/** @param failure Why the file itself did not load. */
function* loadBackup<T>(
  file: string,
  source: string,
  type: TypeOf<T>,
  options: LoadOptions<T>,
  failure: RecorderError,
): Steps<T> {
  let value: T;
  try {
    value = yield* loadOne(`${file}.bak`, `${source}.bak`, type, options);
  } catch (error) {
    // A caller who is told that nothing can be loaded starts afresh, and soon saves over a backup that may be sound.
    const unread = error instanceof RecorderError && error.code === "io";
    throw !isLoss(error) && (unread || isAbsence(failure)) ? error : failure;
  }
  const message = `Loaded this backup, which may be older, because the file itself failed: ${failure.message}`;
  new Reporter(options).log("warn", "backup-used", message, { path: "", source: `${source}.bak` });
  return value;
}

function* load<T>(given: string, absolute: string, type: TypeOf<T>, options: LoadOptions<T>): Steps<T> {
  checkOptions(options);
  const source = options.sourceName ?? given;
  const knowledge = new Knowledge(trueName(absolute), options.guard ?? false);
  const found: Found = {};
  try {
    const value = yield* loadOne(absolute, source, type, options, found);
    knowledge.loaded(found.stored);
    return value;
  } catch (error) {
    if (!isLoss(error)) throw error;
    knowledge.loaded(found.stored);
    if (!options.backup) throw error;
    return yield* loadBackup(absolute, source, type, options, error);
  }
}

/** Loads a file, finding its format and compression by content. It waits for this process's saves to the file. */
export async function loadFile<T>(
  file: string | URL,
  type: TypeOf<T>,
  options: LoadOptions<NoInfer<T>> = {},
): Promise<T> {
  const given = nameOf(file);
  const absolute = path.resolve(given);
  const pending = pendingSaves(trueName(absolute));
  if (pending) await pending;
  return runAsync(load(given, absolute, type, options));
}

/** `loadFile`, blocking. */
export function loadFileSync<T>(file: string | URL, type: TypeOf<T>, options: LoadOptions<NoInfer<T>> = {}): T {
  const given = nameOf(file);
  return runSync(load(given, path.resolve(given), type, options));
}
