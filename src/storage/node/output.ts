import type { Reporter } from "../../core/report/reporter";
import { ioError } from "./failures";
import { refuseFolderName, targetOf } from "./names";
import { replaceFile } from "./replace";
import type { Steps } from "./steps";
import { outputStream, writeStream } from "./streams";

/**
 * Puts bytes wherever a path leads: a device or pipe takes them in place, and a file is replaced.
 *
 * @param given The path as the caller spelled it.
 * @param absolute The same, resolved when the call was made.
 */
export function* writeTo(
  given: string,
  absolute: string,
  bytes: Uint8Array,
  reporter: Reporter,
  replace = (target: string): Steps<void> => replaceFile(target, bytes, reporter),
): Steps<void> {
  refuseFolderName(given);
  const stream = yield* outputStream(absolute);
  if (stream === undefined) return yield* replace(yield* targetOf(absolute));
  try {
    yield* writeStream(stream, bytes);
  } catch (error) {
    throw ioError(error, "stream", reporter.source);
  }
}
