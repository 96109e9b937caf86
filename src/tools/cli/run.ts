import { parseArgs, type ParseArgsConfig } from "node:util";
import { type Diagnostic, RecorderError } from "../../core/report/error";
import { messageOf } from "../../core/report/reporter";
import { quote, suggest } from "../../core/report/wording";
import { check } from "./check";
import { type Command, Exit, type Invocation, UsageError, wholeNumber } from "./command";
import { convert } from "./convert";
import { diff } from "./diff";
import { inspect } from "./inspect";
import { exportSchemas, importSchemas } from "./schemas";
import type { Printer } from "./terminal";

const COMMANDS = new Map<string, Command>(
  Object.entries({ inspect, convert, diff, check, "export-schemas": exportSchemas, "import-schemas": importSchemas }),
);

const COMMON_FLAGS: Command["flags"] = {
  json: "Print the result as JSON.",
  "max-bytes N": "Refuse a larger save. Default 268435456.",
  "max-depth N": "Refuse deeper nesting. Default 500.",
  "max-items N": "Refuse more values. Default 50000000.",
  help: "Show this help.",
  version: "Show the version.",
};

function printHelp(out: Printer, commands: Iterable<Command>): void {
  const printFlags = (flags: Command["flags"]): void => {
    for (const [flag, about] of Object.entries(flags)) out.line(`    --${flag.padEnd(22)}${about}`);
  };
  out.line("Usage: recordable COMMAND [options]");
  out.line("Works on saves in any format, compressed or not, without their classes. A file named - is standard input.");
  for (const { usage, about, flags } of commands) {
    out.line();
    out.line("  ", ["bold", `recordable ${usage}`]);
    out.line(`    ${about}`);
    printFlags(flags);
  }
  out.line();
  out.line("  ", ["bold", "For every command"]);
  printFlags(COMMON_FLAGS);
  out.line();
  out.line("Exit status: 0 for done, equal or sound; 1 for different or damaged; 2 for wrong use.");
}

function parse(parameters: string[], flags: Command["flags"]): Pick<Invocation, "files" | "flags"> {
  const options: ParseArgsConfig["options"] = {};
  for (const flag of Object.keys(flags)) {
    const [name, value] = flag.split(" ");
    options[name] = { type: value ? "string" : "boolean", multiple: flag.endsWith("...") };
  }
  options.help.short = "h";
  try {
    const { values, positionals } = parseArgs({ args: parameters, options, allowPositionals: true });
    return { files: positionals, flags: values as Invocation["flags"] };
  } catch (error) {
    const unknown = /^Unknown option '-*([^']*)'/.exec(messageOf(error))?.[1];
    const reason =
      unknown === undefined
        ? messageOf(error).split("\n")[0]
        : `There is no option ${quote(unknown)}.${suggest(unknown, Object.keys(options))}`;
    throw new UsageError(`${reason.replace(/([^.?])$/, "$1.")} See recordable --help.`);
  }
}

async function dispatch(
  parameters: string[],
  version: string,
  out: Printer,
  log: (diagnostic: Diagnostic) => void,
): Promise<Exit> {
  const at = parameters.findIndex((parameter) => COMMANDS.has(parameter));
  const command = COMMANDS.get(parameters[at]);
  const { files, flags } = parse(
    parameters.filter((_, index) => index !== at),
    { ...command?.flags, ...COMMON_FLAGS },
  );
  if (flags.help) printHelp(out, command ? [command] : COMMANDS.values());
  else if (flags.version) out.line(version);
  else if (!command) {
    const reason = files.length
      ? `There is no command ${quote(files[0])}.${suggest(files[0], COMMANDS.keys())}`
      : "Name a command.";
    throw new UsageError(`${reason} See recordable --help.`);
  } else {
    if (files.length < command.files[0] || files.length > command.files[1])
      throw new UsageError(`Usage: recordable ${command.usage}`);
    const limits = {
      maxBytes: wholeNumber(flags, "max-bytes"),
      maxDepth: wholeNumber(flags, "max-depth"),
      maxItems: wholeNumber(flags, "max-items"),
    };
    return command.run({ files, flags, out, options: { limits, log } });
  }
  return Exit.Ok;
}

/** Runs the command line. Every failure becomes one line on `errors`. */
export async function run(parameters: string[], version: string, out: Printer, errors: Printer): Promise<Exit> {
  const log = ({ level, message }: Pick<Diagnostic, "level" | "message">): void => {
    const text = message.replace(/limits\.max(\w+)/, (_, name: string) => `--max-${name.toLowerCase()}`);
    errors.line(level === "error" ? ["red", "error: "] : ["yellow", "warning: "], text);
    // At once, so that a warning comes before the deed.
    errors.flush();
  };
  try {
    return await dispatch(parameters, version, out, log);
  } catch (error) {
    const known = error instanceof RecorderError || error instanceof UsageError;
    log({ level: "error", message: known ? error.message : `Unexpected failure: ${messageOf(error)}` });
    return error instanceof UsageError || (error instanceof RecorderError && error.code === "misuse")
      ? Exit.Usage
      : Exit.Problem;
  } finally {
    out.flush();
    errors.flush();
  }
}
