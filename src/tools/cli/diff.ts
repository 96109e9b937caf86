import { guarded } from "../../formats/codec";
import { Reporter } from "../../core/report/reporter";
import { type Command, Exit, UsageError } from "./command";
import { SaveDiffer } from "./save-differ";
import { openSound } from "./saves";
import { showChange } from "./terminal";

export const diff: Command = {
  usage: "diff A B",
  about: "List what differs, in any two formats. Exits with 0 if the saves are equal, and 1 if not.",
  files: [2, 2],
  flags: {},
  async run({ files, flags, out, options }) {
    if (files.every((file) => file === "-")) throw new UsageError("Only one of A and B can be standard input.");
    const { document: before } = await openSound(files[0], options);
    const { document: after } = await openSound(files[1], options);
    const differences = guarded(new Reporter(options), () => new SaveDiffer(before, after).run());
    const versions = [...new Set([...(before.versions?.keys() ?? []), ...(after.versions?.keys() ?? [])])]
      .map((name) => ({ class: name, before: before.versions?.get(name) ?? 0, after: after.versions?.get(name) ?? 0 }))
      .filter((version) => version.before !== version.after);
    const equal = !differences.length && !versions.length;

    if (flags.json) out.json({ equal, differences, versions });
    else {
      const row = (place: string, change: { before: unknown; after: unknown }): void => {
        const shown = showChange(change.before, change.after);
        out.line(["bold", place], ": ", ["red", shown.before], " -> ", ["green", shown.after], shown.note);
      };
      for (const version of versions) row(`(version of ${version.class})`, version);
      for (const difference of differences) row(difference.path || "(root)", difference);
    }
    return equal ? Exit.Ok : Exit.Problem;
  },
};
