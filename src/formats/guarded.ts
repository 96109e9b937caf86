import { forgetLastMatch, releaseFrames } from "../core/report/detach";
import { NOWHERE } from "../core/report/error";
import type { Reporter } from "../core/report/reporter";

/**
 * Runs a format's code. If the engine runs out of stack or string, that becomes the library's own error.
 * Neither an error nor the engine is left holding the input.
 */
export function guarded<T>(reporter: Reporter, body: () => T): T {
  try {
    return body();
  } catch (error) {
    releaseFrames(error);
    reporter.exhausted(error, NOWHERE);
    throw error;
  } finally {
    forgetLastMatch();
  }
}
