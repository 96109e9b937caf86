import { capture, INSPECT } from "../core/capture/capture";
import { checksum as sum } from "../inspect/checksum";
import { Settings, type ValueOptions } from "../core/walk/settings";
import { using } from "./using";

/** Sixteen hex digits, equal for equal recorded state on every platform and release. Not for security. */
export function checksum(value: unknown, options: ValueOptions = {}): string {
  const settings = new Settings(options);
  return using(capture(value, options.type, settings, INSPECT), settings, sum);
}
