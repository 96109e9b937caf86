// Which files count as damaged, so that one never takes the place of a good backup.
import { createHash } from "node:crypto";
import { decode } from "../formats/codec";
import { faultsOf } from "../inspect/soundness";
import { type ErrorCode, RecorderError } from "../report/error";
import { Reporter, type ReportOptions } from "../report/reporter";
import { unpack } from "./content";
import { replaceFile, targetOf } from "./replace";
import { attempt, call, type Steps } from "./steps";

/** A save from a newer program, with a class that is not registered, or past a limit, is sound: an older copy must not hide that. */
const DAMAGE: readonly ErrorCode[] = [
  "bad-structure",
  "bad-value",
  "damaged",
  "dangling-ref",
  "doctype",
  "duplicate-key",
  "duplicate-label",
  "duplicate-ref",
  "encoding",
  "io",
  "malformed",
  "missing-field",
  "wrong-class",
  "wrong-type",
];

export function isDamageCode(code: ErrorCode): boolean {
  return DAMAGE.includes(code);
}

export function isDamage(error: unknown): error is RecorderError {
  return error instanceof RecorderError && isDamageCode(error.code);
}

/** Digests of files that failed to load. Damage such as `<hp>lots</hp>` shows only with the classes. */
const knownDamaged = new Set<string>();

function digest(bytes: Uint8Array): string {
  return createHash("sha256").update(bytes).digest("hex");
}

/** Notes how the last attempt to load some bytes went. */
export function noteLoad(stored: Uint8Array, damaged: boolean): void {
  if (damaged) knownDamaged.add(digest(stored));
  else if (knownDamaged.size) knownDamaged.delete(digest(stored));
}

function* isDamaged(stored: Uint8Array, options: ReportOptions): Steps<boolean> {
  const reporter = new Reporter({ limits: options.limits, log() {} });
  try {
    const document = decode(yield* unpack(stored, reporter), reporter);
    const damaged = faultsOf(document).length > 0;
    document.release();
    return damaged;
  } catch (error) {
    return isDamage(error);
  }
}

/** Copies the present file to `path.bak`, unless there is none or it is damaged. */
export function* backUp(target: string, path: string, options: ReportOptions, reporter: Reporter): Steps<void> {
  const stored = yield* attempt(call<Buffer>("readFile", target), "ENOENT");
  if (!stored) return;
  const warn = (message: string): void =>
    reporter.log("warn", "damaged", `${message} Any earlier backup stays.`, { path: "", source: reporter.source });
  if (yield* isDamaged(stored, options))
    return warn("The file being replaced is damaged, so it is not kept as the backup.");
  // A file that only the classes refuse may be whole, as when it names an enum member from a newer program.
  const rejected = knownDamaged.size > 0 && knownDamaged.has(digest(stored));
  const backup = path + (rejected ? ".rejected" : ".bak");
  if (rejected) warn('The file being replaced failed to load, so it is kept with the ending ".rejected".');
  yield* replaceFile(yield* targetOf(backup), stored, reporter, { like: target });
}
