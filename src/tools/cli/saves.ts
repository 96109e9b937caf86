// The command line's input and output.
import path from "node:path";
import { signOf } from "../../changes/patch/layout";
import type { Document } from "../../core/document/document";
import { decodeDetected, detect, type Format, guarded } from "../../formats/codec";
import { decodeXml } from "../../formats/xml/decode";
import { faultsOf } from "../../inspect/soundness";
import { largestFile, pack, readStored, unpack } from "../../storage/node/content";
import { ioError } from "../../storage/node/failures";
import { writeTo } from "../../storage/node/output";
import { runSync } from "../../storage/node/steps";
import { RecorderError } from "../../core/report/error";
import { Reporter, type ReportOptions } from "../../core/report/reporter";
import { UsageError } from "./command";

export interface Save {
  readonly name: string;
  readonly document: Document;
  readonly format: Format;
  /** For simple XML: the name of its root. */
  readonly rootTag: string | undefined;
  readonly bytes: number;
  /** The size of the file, if it is compressed. */
  readonly gzipBytes: number | undefined;
}

export function displayName(file: string): string {
  return file === "-" ? "stdin" : file;
}

/** The bytes of a file, or of standard input for `-`. */
export async function readInput(file: string, reporter: Reporter): Promise<Uint8Array> {
  if (file !== "-") {
    try {
      return runSync(readStored(file, reporter));
    } catch (error) {
      throw error instanceof RecorderError && error.code === "io" ? new UsageError(error.message) : error;
    }
  }
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > largestFile(reporter))
      reporter.exceeded("maxBytes", size, { path: "", source: reporter.source });
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** The root's name, if the text is simple XML and not a record. */
function simpleRoot(text: string): string | undefined {
  const markup = /<\?[^]*?(?:\?>|$)|<!--[^]*?(?:-->|$)|<([^\s/>!]+)/g;
  for (const [, name] of text.matchAll(markup)) {
    if (name) return name === "Record" || text.includes("<recordFormatVersion") ? undefined : name;
  }
  return undefined;
}

export interface OpenOptions extends ReportOptions {
  /** Whether the save will be written again, without whatever is not data. */
  readonly rewriting?: boolean;
}

/** The bytes of a file as they are stored, and uncompressed. */
export async function readContent(
  file: string,
  options: OpenOptions,
): Promise<[stored: Uint8Array, bytes: Uint8Array]> {
  const reporter = new Reporter({ ...options, sourceName: displayName(file) });
  const stored = await readInput(file, reporter);
  return [stored, runSync(unpack(stored, reporter))];
}

/** Decodes a save. It may still hold faults: see `openSound`. */
export async function open(
  file: string,
  options: OpenOptions,
  read: ReturnType<typeof readContent> = readContent(file, options),
): Promise<Save> {
  const name = displayName(file);
  const reporter = new Reporter({ ...options, sourceName: name });
  reporter.thorough = options.rewriting === true;
  const [stored, bytes] = await read;
  if (signOf(bytes) !== undefined)
    throw new UsageError(`${name} is a tracker's patch or state, and no save. Use inspect.`);
  const detected = guarded(reporter, () => detect(bytes, reporter));
  const { format, content } = detected;
  const rootTag = format === "xml" ? simpleRoot(content) : undefined;
  const document = guarded(reporter, () =>
    rootTag === undefined ? decodeDetected(detected, reporter) : decodeXml(content as string, reporter, rootTag),
  );
  return {
    name,
    document,
    format,
    rootTag,
    bytes: bytes.length,
    gzipBytes: bytes === stored ? undefined : stored.length,
  };
}

export async function openSound(
  file: string,
  options: OpenOptions,
  read: ReturnType<typeof readContent> = readContent(file, options),
): Promise<Save> {
  const save = await open(file, options, read);
  const [fault] = faultsOf(save.document);
  if (fault) throw new RecorderError(fault.problem.code, fault.problem.message, fault.context);
  return save;
}

export function describeFormat({ format, rootTag }: Save): string {
  return rootTag === undefined
    ? { xml: "XML", json: "JSON", binary: "binary", base64: "Base64" }[format]
    : "simple XML";
}

/** Writes a file atomically, compressed if its name ends in `.gz`. */
export function writeOutput(file: string, content: string | Uint8Array, options: ReportOptions): void {
  const reporter = new Reporter({ ...options, sourceName: file });
  try {
    runSync(writeTo(file, path.resolve(file), runSync(pack(content, file)), reporter));
  } catch (error) {
    throw ioError(error, "write", file);
  }
}
