// What the file system's errors mean: which ones pass, and what to tell the user.
import { RecorderError } from "../../core/report/error";
import { messageOf } from "../../core/report/reporter";
import { call, codeOf, type Steps } from "./steps";

/** Virus scanners, indexers and sync clients hold a file for a moment. Windows reports that in three ways. */
const PASSING = ["EPERM", "EBUSY", "EACCES", "EAGAIN", "EMFILE", "ENFILE"];
const RETRY_DELAYS = [10, 30, 100, 300, 600];

const LOCKED = "Check the file's permissions, and close any program that holds it.";
const REMEDIES: Record<string, string> = {
  ENOENT: "Check the path, and that its folder exists.",
  ENOTDIR: "Check the path: a part of it is a file, not a folder.",
  ENOSPC: "Free some disk space.",
  EDQUOT: "Free some disk space.",
  EISDIR: "Name a file, not a folder.",
  ENODEV: "Name a file.",
  ENXIO: "Start the program that reads from it, or name a file.",
  EPIPE: "Check the program that reads from it.",
  EBUSY: "Close the program that holds it, and try again.",
  EAGAIN: "Close the program that holds it, and try again.",
  EMFILE: "Close some files, and try again.",
  ENFILE: "Close some files, and try again.",
  ERR_ACCESS_DENIED: "Give Node the file's whole folder with --allow-fs-read, and to save with --allow-fs-write too.",
  EPERM: LOCKED,
  EACCES: LOCKED,
};

/** An error like the system's own, for a failure that this library finds. */
export function systemError(code: string, reason: string): Error {
  return Object.assign(new Error(reason), { code });
}

/** @param action `"stream"` is writing to a device or pipe, which cannot be left as it was. */
export function ioError(cause: unknown, action: "read" | "write" | "stream", source: string): RecorderError {
  if (cause instanceof RecorderError) return cause;
  const remedy = REMEDIES[codeOf(cause)] ?? "Check the file's permissions and the disk.";
  const state = action === "write" ? " Any earlier file is untouched." : "";
  const reason = messageOf(cause).replace(/, \w+ '.*$/s, "");
  const message = `Cannot ${action === "read" ? "read" : "write"} the file (${reason}).${state} ${remedy}`;
  return new RecorderError("io", message, { path: "", source }, { cause });
}

export function isAbsence(error: unknown): error is RecorderError {
  return error instanceof RecorderError && error.code === "io" && codeOf(error.cause) === "ENOENT";
}

/** Runs steps again, for about a second, while they fail in a way that may pass. */
export function* patiently<T>(steps: () => Steps<T>, passing = PASSING): Steps<T> {
  for (const delay of RETRY_DELAYS) {
    try {
      return yield* steps();
    } catch (error) {
      if (!passing.includes(codeOf(error))) throw error;
    }
    yield* call("sleep", delay);
  }
  return yield* steps();
}
