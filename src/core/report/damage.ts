// Which failures say that a save is damaged, so that an older copy may stand in for it.
import { type ErrorCode, RecorderError } from "./error";

/**
 * A save from a newer program, with a class that is not registered, past a limit, or that could not be
 * got at, may be sound: an older copy must not hide that.
 */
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
