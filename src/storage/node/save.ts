import path from "node:path";
import { Recorder, type WriteOptions } from "../../api";
import { checkOptions, Reporter } from "../../core/report/reporter";
import { backUp, backupEndings } from "./backup";
import { digestOf, formatOfName, pack } from "./content";
import { ioError } from "./failures";
import { exclusively, Knowledge } from "./guard";
import { nameOf, trueName } from "./names";
import { inTurn, overtake } from "./order";
import { writeTo } from "./output";
import { replaceFile } from "./replace";
import { runAsync, runSync, type Steps } from "./steps";

/** The options of `saveFile` and `saveFileSync`: those of `Recorder.write`, and these. */
export interface SaveOptions extends WriteOptions {
  /**
   * How many earlier saves to keep beside the file, newest first, as `path + ".bak"`, `".bak2"`, `".bak3"` and so on.
   * `true` is 1, and the most is 1,000. A damaged file is not kept. Default `false`.
   */
  backup?: boolean | number;
  /**
   * Throw `conflict`, and leave the file as it is, if another program has saved there since this one last loaded or
   * saved it, or if it holds an undamaged save that this program failed to load. Default `false`.
   */
  guard?: boolean;
}

interface Prepared {
  /** The file's `trueName`. */
  readonly name: string;
  steps(superseded?: () => boolean): Steps<void>;
}

/** Captures and encodes the state now, and returns the file work that is left. */
function prepare(file: string | URL, value: unknown, options: SaveOptions): Prepared {
  checkOptions(options);
  const given = nameOf(file);
  const absolute = path.resolve(given);
  const reporter = new Reporter({ ...options, sourceName: options.sourceName ?? given });
  const content = Recorder.write(value, { ...options, format: options.format ?? formatOfName(given) });
  const { guard = false } = options;
  const endings = backupEndings(options.backup);
  const name = trueName(absolute);
  const knowledge = new Knowledge(name, guard);

  function* replace(target: string, bytes: Uint8Array, superseded?: () => boolean): Steps<void> {
    const digest = digestOf(bytes);
    function* check(): Steps<void> {
      if (guard && (yield* knowledge.isOutOfDate(target)) && !superseded?.()) knowledge.conflict(reporter);
    }
    function* beforeRename(): Steps<void> {
      yield* check();
      if (!endings.length || superseded?.()) return;
      yield* backUp(target, { path: absolute, endings, superseded }, options, reporter);
      // If the machine slept meanwhile, another program may have taken the lock for a stale one.
      yield* check();
    }
    const steps = replaceFile(target, bytes, reporter, {
      beforeRename,
      superseded,
      renamed: () => knowledge.saved(digest),
    });
    yield* guard ? exclusively(target, steps) : steps;
  }

  return {
    name,
    *steps(superseded) {
      try {
        const bytes = yield* pack(content, given);
        yield* writeTo(given, absolute, bytes, reporter, (target) => replace(target, bytes, superseded));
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
  const prepared = prepare(file, value, options);
  return inTurn(prepared.name, (superseded) => runAsync(prepared.steps(superseded)));
}

/** `saveFile`, blocking. Async saves to the file that were called earlier will not overwrite this one. */
export function saveFileSync(file: string | URL, value: unknown, options: SaveOptions = {}): void {
  const prepared = prepare(file, value, options);
  runSync(prepared.steps());
  overtake(prepared.name);
}
