import { RecorderError } from "../core/report/error";

/** Whether a save was refused for coming from a newer program or release. Such a save must never pass for damage. */
export function isNewer(error: unknown): boolean {
  return error instanceof RecorderError && (error.code === "newer-version" || error.code === "format-version");
}
