// Replacing a file so that, whatever fails, it is wholly old or wholly new.
import fs from "node:fs";
import path from "node:path";
import { messageOf, type Reporter } from "../../core/report/reporter";
import { patiently, systemError } from "./failures";
import { newSibling, removeOrphans } from "./siblings";
import { attempt, call, now, type Steps } from "./steps";

/** How shares and simple file systems say that they do not do something, as opposed to having failed at it. */
const REFUSALS = ["EPERM", "EACCES", "EINVAL", "ENOSYS", "ENOTSUP", "EOPNOTSUPP", "ERR_ACCESS_DENIED"];
/** Some systems cannot sync a directory, and need not. */
const NO_DIRECTORY_SYNC = [...REFUSALS, "EISDIR", "EBADF"];

/**
 * Node's permission model has no `fsync`, `fchmod` or `fchown`, since it can only check paths. Under it a file is
 * opened so that each write waits for the disk, and its mode and owner are set by path.
 */
function hasPermissionModel(): boolean {
  return "permission" in process && process.permission !== undefined;
}

/** A new file, open for writing. */
interface Opened {
  readonly path: string;
  readonly descriptor: number;
  /** Whether each write is on disk when it returns. */
  readonly writesThrough: boolean;
}

function* create(file: string, mode: number): Steps<Opened> {
  const { O_WRONLY, O_CREAT, O_EXCL, O_SYNC } = fs.constants;
  // Windows has no such flag.
  const writesThrough = hasPermissionModel() && O_SYNC !== undefined;
  const flags = writesThrough ? O_WRONLY | O_CREAT | O_EXCL | O_SYNC : "wx";
  return { path: file, descriptor: yield* call<number>("open", file, flags, mode), writesThrough };
}

/** Sets a file's mode or owner, and says whether the file system allowed it. */
function change(name: "chmod" | "chown", file: Opened, ...values: number[]): Steps<boolean> {
  return unlessRefused(
    hasPermissionModel() ? call(name, file.path, ...values) : call(`f${name}`, file.descriptor, ...values),
  );
}

export interface Replacement {
  /** Whose mode and owner the new file gets; by default those of the file that it replaces. */
  like?: string;
  /** Runs once the new content is safely on disk, before it takes the name. */
  beforeRename?: () => Steps<void>;
  /** Asked at the last moment. If it says yes, the file is left as it is. */
  superseded?: () => boolean;
  /** Called as the new content takes the name, before any other code of this thread runs. */
  renamed?: () => void;
}

/** Writes a sibling, syncs it, renames it over `target`, and syncs the directory. */
export function* replaceFile(
  target: string,
  bytes: Uint8Array,
  reporter: Reporter,
  replacement: Replacement = {},
): Steps<void> {
  yield* removeOrphans(target);
  // To a program in another container, this one's sibling looks like an orphan. If it is removed, write it again.
  yield* patiently(() => writeAndRename(target, bytes, reporter, replacement), ["ENOENT"]);
  try {
    yield* attempt(syncDirectory(path.dirname(target)), ...NO_DIRECTORY_SYNC);
  } catch (error) {
    // The new file is in place, so the save has not failed.
    const message = `The file is saved, but its folder could not be synced (${messageOf(error)}), so a power loss may bring back the old one. Check the disk.`;
    reporter.log("warn", "io", message, { path: "", source: reporter.source });
  }
}

function* writeAndRename(target: string, bytes: Uint8Array, reporter: Reporter, replacement: Replacement): Steps<void> {
  const model = yield* attempt(
    patiently(() => call<fs.Stats>("stat", replacement.like ?? target)),
    "ENOENT",
  );
  const temporary = newSibling(target, "tmp");
  // The mode is set again later, but a share may refuse that.
  const opened = yield* create(temporary, model ? (model.mode & 0o777) | 0o600 : 0o666);
  let renamed = false;
  try {
    const { synced, keptGroup } = yield* fillAndClose(opened, bytes, model);
    if (!synced) yield* checkUnsynced(temporary, bytes, reporter);
    if (!keptGroup) {
      const message =
        "The file's group cannot be kept, so its members lose their access. Join the group, or set it again.";
      warnOnce(`group ${target}`, message, reporter);
    }
    if (replacement.beforeRename) yield* replacement.beforeRename();
    renamed = yield* patiently(() => now(() => rename(temporary, target, replacement)));
  } finally {
    if (!renamed) yield* attempt(call("unlink", temporary));
  }
}

/** Makes a call that the file system may refuse, and says whether it was done. */
function* unlessRefused(steps: Steps<void>): Steps<boolean> {
  function* done(): Steps<boolean> {
    yield* steps;
    return true;
  }
  return (yield* attempt(done(), ...REFUSALS)) ?? false;
}

function* fillAndClose(
  file: Opened,
  bytes: Uint8Array,
  model: fs.Stats | undefined,
): Steps<{ synced: boolean; keptGroup: boolean }> {
  const { descriptor } = file;
  let synced: boolean;
  let keptGroup: boolean;
  try {
    keptGroup = !model || (yield* takeOwner(file, model));
    for (let done = 0; done < bytes.length;) {
      done += yield* call<number>("write", descriptor, bytes, done, Math.min(bytes.length - done, 1 << 30), done);
    }
    if (model) yield* change("chmod", file, model.mode & 0o7777);
    synced = file.writesThrough || (yield* unlessRefused(call("fsync", descriptor)));
  } catch (error) {
    yield* attempt(call("close", descriptor));
    throw error;
  }
  yield* call("close", descriptor);
  return { synced, keptGroup };
}

/** Gives a file the owner and group of another, as far as allowed. `false` if the group's members lose by it. */
function* takeOwner(file: Opened, { uid, gid, mode }: fs.Stats): Steps<boolean> {
  // Only root may give a file away, but any member of a group may give it to the group.
  for (const owner of [uid, -1]) if (yield* change("chown", file, owner, gid)) return true;
  const onlyForGroup = (mode >> 3) & ~mode & 0o7;
  return !onlyForGroup || (yield* call<fs.Stats>("fstat", file.descriptor)).gid === gid;
}

/** A share may refuse to sync, and reports a write that it has lost with the same codes. Reading tells which. */
function* checkUnsynced(temporary: string, bytes: Uint8Array, reporter: Reporter): Steps<void> {
  if (!(yield* patiently(() => call<Buffer>("readFile", temporary))).equals(bytes))
    throw systemError("EIO", "it did not read back as it was written");
  const message =
    "This folder refuses to sync files, so a power loss just after a save may damage it. Use backup: true, or a local folder.";
  warnOnce(`sync ${path.dirname(temporary)}`, message, reporter);
}

const warned = new Set<string>();

/** For what would be the same at every save. */
function warnOnce(topic: string, message: string, reporter: Reporter): void {
  if (warned.has(topic)) return;
  if (warned.size > 1000) warned.clear();
  warned.add(topic);
  reporter.log("warn", "io", message, { path: "", source: reporter.source });
}

/** Blocking even in an async save, so that no `saveFileSync` can come between these three. */
function rename(from: string, to: string, { superseded, renamed }: Replacement): boolean {
  if (superseded?.()) return false;
  fs.renameSync(from, to);
  renamed?.();
  return true;
}

function* syncDirectory(directory: string): Steps<void> {
  const descriptor = yield* call<number>("open", directory, "r");
  try {
    yield* call("fsync", descriptor);
  } finally {
    yield* attempt(call("close", descriptor));
  }
}
