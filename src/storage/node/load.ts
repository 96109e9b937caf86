import path from "node:path";
import { type ReadOptions, Recorder } from "../../api";
import type { TypeOf } from "../../core/model/type";
import { isDamage, isDamageCode } from "../../core/report/damage";
import { type Diagnostic, RecorderError } from "../../core/report/error";
import { checkOptions, Reporter, toConsole } from "../../core/report/reporter";
import { isNewer } from "../../formats/newer";
import { backupEndings, isDamaged, noteLoad } from "./backup";
import { readStored, unpack } from "./content";
import { isAbsence } from "./failures";
import { Knowledge } from "./guard";
import { nameOf, trueName } from "./names";
import { pendingSaves } from "./order";
import { runAsync, runSync, type Steps } from "./steps";

/**
 * The options of `loadFile` and `loadFileSync`: those of `Recorder.read`, and these. With no `T` they fit a load of any
 * type, and so have no `into`.
 */
export interface LoadOptions<T = never> extends ReadOptions<T> {
  /**
   * How many backups to try if the file is damaged or missing: `path + ".bak"`, then `".bak2"` and so on. The first
   * that is whole is loaded, with the warning `backup-used`. `true` is 1. Default `false`.
   */
  backup?: boolean | number;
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
  found: Found,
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

/**
 * A caller who is told that nothing can be loaded starts afresh, and soon saves over a backup that may be sound. So
 * such a backup's error is given in place of the file's own.
 */
function outranks(error: unknown, failure: RecorderError): boolean {
  return isAbsence(failure) || isNewer(error) || (error instanceof RecorderError && error.code === "io");
}

function* load<T>(given: string, absolute: string, type: TypeOf<T>, options: LoadOptions<T>): Steps<T> {
  checkOptions(options);
  const endings = ["", ...backupEndings(options.backup)];
  const source = options.sourceName ?? given;
  const knowledge = new Knowledge(trueName(absolute), options.guard ?? false);
  const own: Found = {};
  /** Why the file itself did not load. */
  let failure: RecorderError | undefined;
  /** Whether no program could load any file that was tried. */
  let hopeless = true;

  for (const ending of endings) {
    const found = ending ? {} : own;
    let value: T;
    try {
      value = yield* loadOne(absolute + ending, source + ending, type, options, found);
    } catch (error) {
      if (!isLoss(error)) {
        knowledge.failedToLoad();
        throw failure && !outranks(error, failure) ? failure : error;
      }
      failure ??= error;
      if (hopeless && found.stored) hopeless = yield* isDamaged(found.stored, options);
      continue;
    }
    knowledge.loaded(own.stored);
    if (failure) {
      const message = `Loaded this backup, which may be older, because the file itself failed: ${failure.message}`;
      new Reporter(options).log("warn", "backup-used", message, { path: "", source: source + ending });
    }
    return value;
  }
  // If nothing is left to erase, a new game may take the file.
  if (hopeless) knowledge.loaded(own.stored);
  else knowledge.failedToLoad();
  throw failure;
}

/**
 * Loads a file, or the text of `exportSlot` in one. Its content shows its format and compression, whatever its name.
 * The load waits for this thread's earlier saves to the file. A missing file is the error `io`.
 */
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
