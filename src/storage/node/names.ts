// From the name that a caller gives to the file that it means.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { misuse } from "../../core/report/error";
import { describe } from "../../core/report/wording";
import { systemError } from "./failures";
import { attempt, call, codeOf, runSync, type Steps } from "./steps";

export function nameOf(file: string | URL): string {
  if (typeof file === "string" && file) return file;
  try {
    return fileURLToPath(file);
  } catch {
    return misuse(`Expected a path or a local file: URL, found ${describe(file)}. Pass the path first.`);
  }
}

function* realPath(file: string): Steps<string> {
  try {
    return yield* call<string>("realpath", file);
  } catch (error) {
    if (codeOf(error) !== "ERR_ACCESS_DENIED") throw error;
    // Node's portable call looks at each folder above the file. Under the permission model, this one needs only the file.
    return fs.realpathSync.native(file);
  }
}

/** The file that a path leads to through symbolic links. It need not exist yet. */
export function* targetOf(file: string): Steps<string> {
  for (;;) {
    const real = yield* attempt(realPath(file), "ENOENT");
    if (real !== undefined) return real;
    const directory = yield* realPath(path.dirname(file));
    const link = yield* attempt(call<string>("readlink", file), "ENOENT", "EINVAL");
    if (link === undefined) return path.join(directory, path.basename(file));
    file = path.resolve(directory, link);
  }
}

/** The system's own spelling of the file that a path leads to, as far as that can be found. */
export function trueName(file: string): string {
  const target = runSync(attempt(targetOf(file))) ?? file;
  // Unlike the portable call, this one knows letter case, short names and mapped drives. Some drives refuse it.
  const native = (name: string): string | undefined => {
    try {
      return fs.realpathSync.native(name);
    } catch {
      return undefined;
    }
  };
  return native(target) ?? path.join(native(path.dirname(target)) ?? path.dirname(target), path.basename(target));
}

/** Equal for any two names that some folder would take for one. In another folder they may be two files. */
export function folded(name: string): string {
  return name.normalize("NFC").toUpperCase();
}

/** Whether two names that fold alike are one file now. */
export function isSameFile(first: string, second: string): boolean {
  if (first === second || trueName(first) === trueName(second)) return true;
  const [a, b] = [first, second].map((name) => runSync(attempt(call<fs.BigIntStats>("stat", name, { bigint: true }))));
  // Some shares give every file the same number.
  return !!a && !!b && a.dev === b.dev && a.ino === b.ino && a.size === b.size && a.mtimeNs === b.mtimeNs;
}

/** Refuses `saves/` and the like, which `path.resolve` would turn into the name of a file. */
export function refuseFolderName(name: string): void {
  const last = name.replaceAll(path.sep, "/").split("/").at(-1);
  if (last === "" || last === "." || last === "..") throw systemError("EISDIR", "its path names a folder");
}
