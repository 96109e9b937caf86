// Replacing a file so that, whatever fails, it is wholly old or wholly new.
import fs from "node:fs";
import path from "node:path";
import { RecorderError } from "../report/error";
import { messageOf, type Reporter } from "../report/reporter";
import { attempt, call, codeOf, type Steps } from "./steps";

/** On Windows, virus scanners and indexers hold a new file open for a moment. */
const RETRY_CODES = ["EPERM", "EBUSY", "EACCES"];
const RETRY_DELAYS = [10, 30, 100, 300, 600];
/** Some systems cannot sync a directory, and need not. */
const NO_DIRECTORY_SYNC = ["EISDIR", "EINVAL", "EPERM", "EACCES", "ENOTSUP", "EBADF"];

const REMEDIES: Record<string, string> = {
  ENOENT: "Check the path, and that its folder exists.",
  ENOSPC: "Free some disk space.",
  EDQUOT: "Free some disk space.",
  EISDIR: "Name a file, not a folder.",
};

export function ioError(cause: unknown, action: "read" | "write", source: string): RecorderError {
  if (cause instanceof RecorderError) return cause;
  const remedy = REMEDIES[codeOf(cause)] ?? "Check the file's permissions and the disk.";
  const state = action === "write" ? " Any earlier file is untouched." : "";
  const reason = messageOf(cause).replace(/, \w+ '.*$/s, "");
  return new RecorderError(
    "io",
    `Cannot ${action} the file (${reason}).${state} ${remedy}`,
    { path: "", source },
    { cause },
  );
}

/** The file that a path leads to through symbolic links. It need not exist yet. */
export function* targetOf(file: string): Steps<string> {
  for (;;) {
    const real = yield* attempt(call<string>("realpath", file), "ENOENT");
    if (real !== undefined) return real;
    const directory = yield* call<string>("realpath", path.dirname(file));
    const link = yield* attempt(call<string>("readlink", file), "ENOENT", "EINVAL");
    if (link === undefined) return path.join(directory, path.basename(file));
    file = path.resolve(directory, link);
  }
}

export interface Replacement {
  /** Whose mode and owner the new file gets; by default those of the file that it replaces. */
  like?: string;
  /** Runs once the new content is safely on disk, before it takes the name. */
  beforeRename?: () => Steps<void>;
  /** Asked at the last moment. If it says yes, the file is left as it is. */
  superseded?: () => boolean;
}

/** Writes a sibling, syncs it, renames it over `target`, and syncs the directory. */
export function* replaceFile(
  target: string,
  bytes: Uint8Array,
  reporter: Reporter,
  replacement: Replacement = {},
): Steps<void> {
  const model = yield* attempt(call<fs.Stats>("stat", replacement.like ?? target), "ENOENT");
  if (model && !model.isFile()) throw Object.assign(new Error("it is not a regular file"), { code: "EISDIR" });
  yield* attempt(removeOrphans(target));
  const temporary = `${temporaryPrefix(target)}${process.pid}.${Math.random().toString(36).slice(2, 10)}.tmp`;
  const descriptor = yield* call<number>("open", temporary, "wx", model ? 0o600 : 0o666);
  let renamed = false;
  try {
    yield* fillAndClose(descriptor, bytes, model);
    if (replacement.beforeRename) yield* replacement.beforeRename();
    renamed = yield* rename(temporary, target, replacement.superseded);
  } finally {
    if (!renamed) yield* attempt(call("unlink", temporary));
  }
  try {
    yield* attempt(syncDirectory(path.dirname(target)), ...NO_DIRECTORY_SYNC);
  } catch (error) {
    // The new file is in place, so the save has not failed.
    const message = `The file is saved, but its folder could not be synced (${messageOf(error)}), so a power loss may bring back the old one. Check the disk.`;
    reporter.log("warn", "io", message, { path: "", source: reporter.source });
  }
}

function* fillAndClose(descriptor: number, bytes: Uint8Array, model: fs.Stats | undefined): Steps<void> {
  try {
    for (let done = 0; done < bytes.length;) {
      done += yield* call<number>("write", descriptor, bytes, done, Math.min(bytes.length - done, 1 << 30), done);
    }
    if (model) {
      // Only root may give a file away, and some file systems have no modes.
      yield* attempt(call("fchown", descriptor, model.uid, model.gid), "EPERM", "EINVAL", "ENOSYS", "ENOTSUP");
      yield* attempt(call("fchmod", descriptor, model.mode & 0o7777), "EPERM", "ENOSYS", "ENOTSUP");
    }
    yield* call("fsync", descriptor);
  } catch (error) {
    yield* attempt(call("close", descriptor));
    throw error;
  }
  yield* call("close", descriptor);
}

function* rename(from: string, to: string, superseded: (() => boolean) | undefined): Steps<boolean> {
  for (let tries = 0; !superseded?.(); tries++) {
    try {
      // Blocking even in an async save, so that no saveFileSync can come between the question above and this.
      fs.renameSync(from, to);
      return true;
    } catch (error) {
      if (tries === RETRY_DELAYS.length || !RETRY_CODES.includes(codeOf(error))) throw error;
      yield* call("sleep", RETRY_DELAYS[tries]);
    }
  }
  return false;
}

function* syncDirectory(directory: string): Steps<void> {
  const descriptor = yield* call<number>("open", directory, "r");
  try {
    yield* call("fsync", descriptor);
  } finally {
    yield* attempt(call("close", descriptor));
  }
}

/** Shortened, so that the temporary name fits wherever the file's does. */
function temporaryPrefix(target: string): string {
  return path.join(path.dirname(target), `.${[...path.basename(target)].slice(0, 48).join("")}.recordable.`);
}

const swept = new Set<string>();

/** Removes, once per file, the temporary files of processes that were killed while saving it. */
function* removeOrphans(target: string): Steps<void> {
  if (swept.has(target)) return;
  if (swept.size > 1000) swept.clear();
  swept.add(target);
  const directory = path.dirname(target);
  const prefix = path.basename(temporaryPrefix(target));
  for (const name of yield* call<string[]>("readdir", directory)) {
    const pid = name.startsWith(prefix) && /^(\d+)\.\w+\.tmp$/.exec(name.slice(prefix.length))?.[1];
    if (pid && !isRunning(Number(pid))) yield* attempt(call("unlink", path.join(directory, name)));
  }
}

function isRunning(pid: number): boolean {
  try {
    // Signal 0 only asks whether the process exists.
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}
