import { Kind } from "../core/document/document";
import type { ClassTable } from "../core/model/class-table";
import type { Registration } from "../core/model/registrations";
import { Problem } from "../core/report/error";
import { quote } from "../core/report/wording";
import { savedVersions, tooNew } from "../core/restore/versions";
import type { Patch } from "./patch/read";

/**
 * Why the objects of a patch or state are not as this program would have them: a class is at another version. An edit
 * names single fields, so no migration could run on it.
 */
export function versionProblem({ document }: Patch, classes: ClassTable): Problem | undefined {
  const built = new Set<string>();
  for (const node of document.targets)
    if (document.kind(node) === Kind.Object) built.add(document.shape(node).name ?? "");
  let older: Problem | undefined;
  for (const name of new Set([...built, ...(document.versions?.keys() ?? [])])) {
    // A class that is only asked about states no version for its bases.
    const chain: Registration[] = classes.named(name)?.chain.slice(0, built.has(name) ? undefined : 1) ?? [];
    for (const registration of chain) {
      const [saved] = savedVersions(document.versions, registration, name);
      const known = registration.options.version ?? 0;
      if (saved > known) return tooNew(registration, saved);
      const message = `The writer has ${quote(registration.name)} at version ${saved}, and this program at version ${known}. Patches cannot be migrated: apply them with the writer's version, and then follow the state that it writes.`;
      if (saved < known) older ??= new Problem("version-conflict", message);
    }
  }
  return older;
}
