// These commands load the contract code only when they run, so that the others start quickly.
import fs from "node:fs";
import path from "node:path";
import querystring from "node:querystring";
import { pathToFileURL } from "node:url";
import type { Class } from "../../core/model/type";
import { tableOf } from "../../core/model/class-table";
import { ioError } from "../../storage/node/failures";
import { readStored } from "../../storage/node/content";
import { runSync } from "../../storage/node/steps";
import { RecorderError } from "../../core/report/error";
import { messageOf, Reporter } from "../../core/report/reporter";
import { quote, suggest } from "../../core/report/wording";
import { type Command, Exit, UsageError } from "./command";
import { displayName, readInput, writeOutput } from "./saves";

async function exportsOf(file: string): Promise<Record<string, unknown>> {
  try {
    const loaded = (await import(pathToFileURL(path.resolve(file)).href)) as Record<string, unknown>;
    // For a CommonJS module, the default export is all of them.
    return { ...(loaded.default as object), ...loaded };
  } catch (error) {
    throw new UsageError(
      `Cannot load ${file} (${messageOf(error).split("\n")[0]}). Name a compiled JavaScript module.`,
    );
  }
}

export const exportSchemas: Command = {
  usage: "export-schemas MODULE",
  about: "Run a JavaScript module, and describe the registered classes that it exports as XSD.",
  files: [1, 1],
  flags: {
    "out FOLDER": "Where to write schema-1.xsd and so on. Default: the current folder.",
    "type NAME...": "Describe only this export, and what it leads to.",
  },
  async run({ files: [file], flags, out, options }) {
    const exported = await exportsOf(file);
    const isRegistered = (value: unknown): boolean =>
      typeof value === "function" && !!tableOf(undefined).registration(value.prototype as object);
    const available = Object.keys(exported).filter((name) => isRegistered(exported[name]));
    const wanted = (flags.type as string[] | undefined) ?? available;
    const missing = wanted.find((name) => !available.includes(name));
    if (missing !== undefined)
      throw new UsageError(`${file} exports no registered class ${quote(missing)}.${suggest(missing, available)}`);
    if (!wanted.length)
      throw new UsageError(
        `${file} exports no registered class. Export some, and run the copy of recordable that it imports.`,
      );

    const schemas = (await import("../../dotnet/contract/index")).exportSchemas(
      wanted.map((name) => exported[name] as Class),
      options,
    );
    const folder = (flags.out as string | undefined) ?? ".";
    try {
      fs.mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw ioError(error, "write", folder);
    }
    const written = schemas.map(({ namespace, xsd }, index) => ({
      file: path.join(folder, `schema-${index + 1}.xsd`),
      namespace,
      xsd,
    }));
    for (const { file: target, xsd } of written) writeOutput(target, `${xsd}\n`, options);
    if (flags.json) out.json(written);
    else
      for (const { file: target, namespace } of written)
        out.line(`${target}  `, ["dim", namespace || "(no namespace)"]);
    return Exit.Ok;
  },
};

/** The file that a `schemaLocation` names, if it is on this machine. An address is never fetched. */
function localFile(location: string, from: string): string | undefined {
  // Two leading slashes would name another machine's share.
  if (/^(?:[a-z][\w+.-]+:|[/\\]{2})/i.test(location)) return undefined;
  const folder = from === displayName("-") ? "." : path.dirname(from);
  const plain = location.replaceAll("\\", "/");
  return [plain, querystring.unescape(plain)]
    .map((name) => path.resolve(folder, name))
    .find((file) => fs.existsSync(file) && fs.statSync(file).isFile());
}

export const importSchemas: Command = {
  usage: "import-schemas FILE...",
  about: "Turn a service's XSD and WSDL files into TypeScript classes and services. Nothing is fetched.",
  files: [1, Infinity],
  flags: {
    "out FILE": "Where to write the module. Default: standard output.",
    "reuse NAME=MODULE...": "Import this contract from MODULE instead of generating it.",
  },
  async run({ files, flags, out, options }) {
    const reuse = ((flags.reuse as string[] | undefined) ?? []).map((entry): [string, string] => {
      const match = /^((?:{[^}]*})?[^=]+)=(.+)$/.exec(entry);
      if (!match) throw new UsageError(`--reuse takes NAME=MODULE, found ${quote(entry)}.`);
      return [match[1], match[2]];
    });
    const inputs = [];
    /** One name for each file, however it is reached. */
    const names = new Map<string, string>();
    for (const file of files) {
      const sourceName = displayName(file);
      inputs.push({ xsd: await readInput(file, new Reporter({ ...options, sourceName })), sourceName });
      if (file !== "-") names.set(path.resolve(file), sourceName);
    }
    const resolve = (location: string, from: string): { xsd: Uint8Array; sourceName: string } | undefined => {
      const file = localFile(location, from);
      if (file === undefined) return undefined;
      const sourceName = names.get(file) ?? path.relative(".", file);
      return { xsd: runSync(readStored(file, new Reporter({ ...options, sourceName }))), sourceName };
    };
    const contracts = await import("../../dotnet/contract/index");
    let source: string;
    try {
      source = contracts.importSchemas(inputs, { ...options, resolve, reuse: Object.fromEntries(reuse) });
    } catch (error) {
      if (!(error instanceof RecorderError) || error.code !== "unsupported-schema") throw error;
      for (const message of error.message.split("\n"))
        options.log?.({ level: "error", code: error.code, path: "", message });
      return Exit.Problem;
    }
    if (flags.out !== undefined) writeOutput(flags.out as string, source, options);
    if (flags.json) out.json({ file: flags.out, source });
    else if (flags.out === undefined) out.lines(source.trimEnd());
    return Exit.Ok;
  },
};
