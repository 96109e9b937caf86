import { faultsOf } from "../../inspect/soundness";
import { type Diagnostic, RecorderError } from "../../core/report/error";
import { type Command, Exit } from "./command";
import { describeFormat, displayName, open, type Save } from "./saves";

export const check: Command = {
  usage: "check FILE",
  about: "Look for damage. Exits with 0 if the save is sound, and 1 if not.",
  files: [1, 1],
  flags: {},
  async run({ files: [file], flags, out, options }) {
    const found: Diagnostic[] = [];
    let save: Save | undefined;
    try {
      save = await open(file, { ...options, onError: "continue", log: (diagnostic) => found.push(diagnostic) });
      for (const { problem, context } of faultsOf(save.document))
        found.push(new RecorderError(problem.code, problem.message, context));
    } catch (error) {
      if (!(error instanceof RecorderError)) throw error;
      found.push(error);
    }
    const sound = save !== undefined && found.every(({ level }) => level !== "error");
    if (flags.json) {
      const problems = found.map(({ level, code, message, path, line, column }) => ({
        level,
        code,
        message,
        path,
        line,
        column,
      }));
      out.json({ file: displayName(file), sound, format: save?.format, problems });
    } else {
      for (const diagnostic of found) options.log?.(diagnostic);
      if (save && sound) out.line(`${save.name}: `, ["green", "sound"], ` (${describeFormat(save)})`);
    }
    return sound ? Exit.Ok : Exit.Problem;
  },
};
