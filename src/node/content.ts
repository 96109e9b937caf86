// Between a save and the bytes of its file: the format for a name, and gzip.
import { constants } from "node:buffer";
import type fs from "node:fs";
import type { Format } from "../formats/codec";
import { messageOf, type Reporter } from "../report/reporter";
import { ioError } from "./replace";
import { call, codeOf, type Steps } from "./steps";

export function formatOfName(file: string): Format {
  return (/\.(xml|json)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase() as Format | undefined) ?? "binary";
}

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The bytes to store under a name. */
export function* pack(content: string | Uint8Array, file: string): Steps<Uint8Array> {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return /\.gz$/i.test(file) ? yield* call<Buffer>("gzip", bytes) : bytes;
}

/** Decompresses if need be, and stops as soon as the result is past `maxBytes`. */
export function* unpack(bytes: Uint8Array, reporter: Reporter): Steps<Uint8Array> {
  if (!isGzip(bytes)) return bytes;
  const context = { path: "", source: reporter.source };
  const maxOutputLength = Math.max(1, Math.min(Math.floor(reporter.maxBytes), constants.MAX_LENGTH));
  try {
    return yield* call<Buffer>("gunzip", bytes, { maxOutputLength, chunkSize: 1 << 18 });
  } catch (cause) {
    if (codeOf(cause) === "ERR_BUFFER_TOO_LARGE") reporter.exceeded("maxBytes", maxOutputLength + 1, context);
    return reporter.fatal("damaged", `The gzip data is damaged (${messageOf(cause)}). Restore a backup.`, context, {
      cause,
    });
  }
}

/** The largest file that can hold `maxBytes`: gzip adds a little to data that it cannot compress. */
export function largestFile(reporter: Reporter): number {
  return reporter.maxBytes * 1.001 + 1024;
}

/** A file's bytes as they are stored. One that is too large is not read at all. */
export function* readStored(file: string, reporter: Reporter): Steps<Uint8Array> {
  try {
    const { size } = yield* call<fs.Stats>("stat", file);
    if (size > largestFile(reporter)) reporter.exceeded("maxBytes", size, { path: "", source: reporter.source });
    return yield* call<Buffer>("readFile", file);
  } catch (error) {
    throw ioError(error, "read", reporter.source);
  }
}
