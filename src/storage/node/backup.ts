// Which files count as damaged, so that one never takes the place of a good backup.
import { decode } from "../../formats/codec";
import { faultsOf } from "../../inspect/soundness";
import { isDamage } from "../../core/report/damage";
import { Reporter, type ReportOptions } from "../../core/report/reporter";
import { digestOf, readIfAny, unpack } from "./content";
import { targetOf } from "./names";
import { replaceFile } from "./replace";
import type { Steps } from "./steps";

/** Digests of files that failed to load. Damage such as `<hp>lots</hp>` shows only with the classes. */
const knownDamaged = new Set<string>();

/** Notes how the last attempt to load some bytes went. */
export function noteLoad(stored: Uint8Array, damaged: boolean): void {
  if (damaged) knownDamaged.add(digestOf(stored));
  else if (knownDamaged.size) knownDamaged.delete(digestOf(stored));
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
  const stored = yield* readIfAny(target);
  if (!stored) return;
  const warn = (message: string): void =>
    reporter.log("warn", "damaged", `${message} Any earlier backup stays.`, { path: "", source: reporter.source });
  if (yield* isDamaged(stored, options))
    return warn("The file being replaced is damaged, so it is not kept as the backup.");
  // A file that only the classes refuse may be whole, as when it names an enum member from a newer program.
  const rejected = knownDamaged.size > 0 && knownDamaged.has(digestOf(stored));
  const backup = path + (rejected ? ".rejected" : ".bak");
  if (rejected) warn('The file being replaced failed to load, so it is kept with the ending ".rejected".');
  yield* replaceFile(yield* targetOf(backup), stored, reporter, { like: target });
}
