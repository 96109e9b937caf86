// The versions that a save states, as they apply to one of its objects.
import type { ClassInfo } from "../model/class-info";
import type { Registration } from "../model/registrations";
import { Problem } from "../report/error";
import { quote } from "../report/wording";

type Versions = ReadonlyMap<string, number> | undefined;

/**
 * The versions that a class may have been saved at. There are several only if classes have been
 * merged through `aliases`, and the save does not say which of them the object was.
 *
 * @param savedAs The name that the object was saved under, if the save gives it.
 */
export function savedVersions(
  versions: Versions,
  { name, options }: Registration,
  savedAs: string | undefined,
): number[] {
  const names = [name, ...(options.aliases ?? [])];
  const stated = (savedAs !== undefined && names.includes(savedAs) ? [savedAs] : names).flatMap(
    (each) => versions?.get(each) ?? [],
  );
  return stated.length ? [...new Set(stated)] : [0];
}

export function tooNew(registration: Registration, saved: number): Problem | undefined {
  const known = registration.options.version ?? 0;
  const message = `The save has ${quote(registration.name)} at version ${saved}, and this program knows only version ${known}. Open it with a newer program.`;
  return saved > known ? new Problem("newer-version", message) : undefined;
}

/** Why an object of a class cannot be read, if it or a base was saved by a newer program. */
export function newerVersion(versions: Versions, info: ClassInfo, savedAs: string | undefined): Problem | undefined {
  for (const registration of info.chain) {
    const problem = tooNew(registration, savedVersions(versions, registration, savedAs)[0]);
    if (problem) return problem;
  }
  return undefined;
}
