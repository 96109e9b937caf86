// Between a save and the bytes of its file: the format for a name, and gzip.
import { constants } from "node:buffer";
import { createHash } from "node:crypto";
import type fs from "node:fs";
import { isBinary } from "../../formats/binary/layout";
import { damagedText } from "../../formats/binary/pasted";
import { type Format, guarded } from "../../formats/codec";
import { gzipInText, isGzip } from "../../formats/gzip";
import { textOf } from "../../formats/text-input";
import { isDamage } from "../../core/report/damage";
import { messageOf, Reporter } from "../../core/report/reporter";
import { ioError, patiently, systemError } from "./failures";
import { attempt, call, codeOf, type Steps } from "./steps";
import { readStream } from "./streams";

export function formatOfName(file: string): Format {
  return (/\.(xml|json)(?:\.gz)?$/i.exec(file)?.[1].toLowerCase() as Format | undefined) ?? "binary";
}

/** The bytes to store under a name. */
export function* pack(content: string | Uint8Array, file: string): Steps<Uint8Array> {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return /\.gz$/i.test(file) ? yield* call<Buffer>("gzip", bytes) : bytes;
}

/** Decompresses gzip, also in the Base64 that `exportSlot` gives. Anything else stays as it is. */
export function* unpack(bytes: Uint8Array, reporter: Reporter): Steps<Uint8Array> {
  if (isGzip(bytes)) return yield* gunzip(bytes, reporter);
  // Decoding the text of every large save twice would cost.
  if (isBinary(bytes) || /^(?:<[R?]|{)/.test(String.fromCharCode(bytes[0], bytes[1]))) return bytes;
  const readings = guarded(reporter, () => gzipInText(textOf(bytes, quietly(reporter)), reporter));
  if (!readings) return bytes;
  for (const reading of readings) {
    try {
      return yield* gunzip(reading, quietly(reporter));
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
  }
  return damagedText("it was cut short or changed", reporter);
}

/** A reporter for an attempt whose failure need not end the call. */
function quietly({ source, maxBytes }: Reporter): Reporter {
  return new Reporter({ sourceName: source, limits: { maxBytes }, log() {} });
}

/** Stops as soon as the result is past `maxBytes`. */
function* gunzip(bytes: Uint8Array, reporter: Reporter): Steps<Uint8Array> {
  const context = { path: "", source: reporter.source };
  const maxOutputLength = Math.max(1, Math.min(Math.floor(reporter.maxBytes), constants.MAX_LENGTH));
  try {
    return yield* call<Buffer>("gunzip", bytes, { maxOutputLength, chunkSize: 1 << 18 });
  } catch (cause) {
    if (codeOf(cause) === "ERR_BUFFER_TOO_LARGE") reporter.exceeded("maxBytes", maxOutputLength + 1, context);
    if (codeOf(cause) !== "Z_DATA_ERROR" && codeOf(cause) !== "Z_BUF_ERROR") {
      reporter.exhausted(cause, context);
      throw ioError(cause, "read", reporter.source);
    }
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
  const most = largestFile(reporter);
  const checkSize = (size: number): void => {
    if (size > most) reporter.exceeded("maxBytes", size, { path: "", source: reporter.source });
  };
  try {
    const stats = yield* patiently(() => call<fs.Stats>("stat", file));
    if (stats.isDirectory()) throw systemError("EISDIR", "it is a folder");
    checkSize(stats.size);
    const stored = yield* stats.isFile() ? patiently(() => call<Buffer>("readFile", file)) : readStream(file, most);
    checkSize(stored.length);
    return stored;
  } catch (error) {
    throw ioError(error, "read", reporter.source);
  }
}

/** The bytes of a file that is about to be replaced; `undefined` if there is none. */
export function readIfAny(file: string): Steps<Uint8Array | undefined> {
  return attempt(
    patiently(() => call<Buffer>("readFile", file)),
    "ENOENT",
  );
}

export function digestOf(stored: Uint8Array): string {
  return createHash("sha256").update(stored).digest("base64");
}
