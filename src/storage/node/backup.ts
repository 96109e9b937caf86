// The earlier saves that are kept beside a file, and which files count as damaged, so that none takes a good one's place.
import type fs from "node:fs";
import { decode } from "../../formats/codec";
import { faultsOf } from "../../inspect/soundness";
import { isDamage, isDamageCode } from "../../core/report/damage";
import { misuse } from "../../core/report/error";
import { Reporter, type ReportOptions } from "../../core/report/reporter";
import { digestOf, readIfAny, unpack } from "./content";
import { patiently } from "./failures";
import { targetOf } from "./names";
import { replaceFile } from "./replace";
import { attempt, call, codeOf, type Steps } from "./steps";

const MAX_BACKUPS = 1000;

/** The endings that the `backup` option asks for, newest first. */
export function backupEndings(backup: boolean | number | undefined): string[] {
  const count = typeof backup === "number" ? backup : backup ? 1 : 0;
  if (!Number.isInteger(count) || count < 0 || count > MAX_BACKUPS)
    misuse(`backup must be true, false or a whole number from 0 to ${MAX_BACKUPS}, and is ${count}.`);
  return Array.from({ length: count }, (_, index) => `.bak${index ? index + 1 : ""}`);
}

/** Digests of files that failed to load. Damage such as `<hp>lots</hp>` shows only with the classes. */
const knownDamaged = new Set<string>();

/** Notes how the last attempt to load some bytes went. */
export function noteLoad(stored: Uint8Array, damaged: boolean): void {
  if (damaged) knownDamaged.add(digestOf(stored));
  else if (knownDamaged.size) knownDamaged.delete(digestOf(stored));
}

/** Whether no program could load these bytes, whatever its classes and its release. */
export function* isDamaged(stored: Uint8Array, options: ReportOptions): Steps<boolean> {
  const reporter = new Reporter({ limits: options.limits, log() {} });
  try {
    const document = decode(yield* unpack(stored, reporter), reporter);
    const codes = faultsOf(document).map(({ problem }) => problem.code);
    document.release();
    return codes.some(isDamageCode) && !codes.includes("newer-version");
  } catch (error) {
    return isDamage(error);
  }
}

export interface Backups {
  /** The file's path as the caller gave it, made absolute. The backups stand beside that, and not beside its target. */
  readonly path: string;
  readonly endings: readonly string[];
  /** Whether a later save has replaced the file meanwhile, and has seen to the backups. */
  readonly superseded?: () => boolean;
}

/** Makes a copy of the present file the newest backup, unless there is no such file or it is damaged. */
export function* backUp(target: string, backups: Backups, options: ReportOptions, reporter: Reporter): Steps<void> {
  const { path, endings, superseded } = backups;
  const stored = yield* readIfAny(target);
  if (!stored) return;
  const warn = (message: string): void =>
    reporter.log("warn", "damaged", `${message} Any earlier backup stays.`, { path: "", source: reporter.source });
  if (yield* isDamaged(stored, options))
    return warn("The file being replaced is damaged, so it is not kept as the backup.");
  // A file that only the classes refuse may be whole, as when it names an enum member from a newer program.
  if (knownDamaged.size > 0 && knownDamaged.has(digestOf(stored))) {
    warn('The file being replaced failed to load, so it is kept with the ending ".rejected".');
    return yield* replaceFile(yield* targetOf(`${path}.rejected`), stored, reporter, { like: target });
  }

  const files: string[] = [];
  for (const ending of endings) files.push(yield* targetOf(path + ending));
  // A save that was killed may have made this very copy. A second would push out an older save.
  const newest = files.length > 1 ? yield* readIfAny(files[0]) : undefined;
  if (newest && Buffer.compare(newest, stored) === 0) return;
  function* beforeRename(): Steps<void> {
    if (!superseded?.()) yield* makeRoom(files, reporter);
  }
  yield* replaceFile(files[0], stored, reporter, { like: target, beforeRename, superseded });
}

/**
 * Moves each backup one place back, the oldest first, so that a kill leaves a gap and loses nothing. The moves stop at
 * such a gap, and only without one does the last backup go.
 */
function* makeRoom(files: string[], reporter: Reporter): Steps<void> {
  let free = 0;
  while (free < files.length - 1 && (yield* attempt(call<fs.Stats>("stat", files[free]), "ENOENT"))) free++;
  for (; free > 0; free--) yield* attempt(move(files[free - 1], files[free], reporter), "ENOENT");
}

function* move(from: string, to: string, reporter: Reporter): Steps<void> {
  try {
    yield* patiently(() => call("rename", from, to));
  } catch (error) {
    // A backup may be a link to another disk.
    if (codeOf(error) !== "EXDEV") throw error;
    yield* replaceFile(to, yield* call<Buffer>("readFile", from), reporter, { like: from });
    yield* call("unlink", from);
  }
}
