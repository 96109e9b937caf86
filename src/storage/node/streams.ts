// Devices, pipes and open descriptors. They cannot be replaced, so they are read and written in place.
import fs from "node:fs";
import path from "node:path";
import { patiently, systemError } from "./failures";
import { attempt, call, codeOf, type Steps } from "./steps";

/** One of this process's descriptors, or the path of a device or pipe. */
export type Stream = number | string;

const STANDARD = ["/dev/stdin", "/dev/stdout", "/dev/stderr"];
const CHUNK = 1 << 16;
const MAX_LINKS = 40;

/** The descriptor that a path such as `/dev/stdout` stands for, also through links. */
function* descriptorOf(file: string): Steps<number | undefined> {
  for (let links = 0; links < MAX_LINKS; links++) {
    if (STANDARD.includes(file)) return STANDARD.indexOf(file);
    const number = new RegExp(`^/(?:dev|proc/(?:self|${process.pid}))/fd/(\\d+)$`).exec(file)?.[1];
    if (number) return Number(number);
    const link = yield* attempt(call<string>("readlink", file));
    if (link === undefined) break;
    file = path.resolve(path.dirname(file), link);
  }
  return undefined;
}

/** The stream to write to for a path; `undefined` if it names a file or nothing. A folder or a disk is refused. */
export function* outputStream(file: string): Steps<Stream | undefined> {
  // Even if a file is behind it: whoever opened that chose whether to append, and still holds it.
  const descriptor = yield* descriptorOf(file);
  if (descriptor !== undefined) return descriptor;
  const stats = yield* attempt(
    patiently(() => call<fs.Stats>("stat", file)),
    "ENOENT",
  );
  if (!stats || stats.isFile()) return undefined;
  if (stats.isDirectory()) throw systemError("EISDIR", "it is a folder");
  if (stats.isCharacterDevice() || stats.isFIFO()) return file;
  throw systemError("ENODEV", stats.isSocket() ? "it is a socket" : "it is a disk");
}

/** Makes one read or write, waiting for as long as the other end is not ready. */
function* transfer(name: "read" | "write", descriptor: number, bytes: Uint8Array): Steps<number> {
  for (;;) {
    try {
      return yield* call<number>(name, descriptor, bytes, 0, Math.min(bytes.length, 1 << 30), null);
    } catch (error) {
      if (codeOf(error) !== "EAGAIN") throw error;
    }
    yield* call("sleep", 1);
  }
}

export function* writeStream(stream: Stream, bytes: Uint8Array): Steps<void> {
  // Opening a pipe that nothing reads would otherwise block for ever.
  const flags = fs.constants.O_WRONLY | (fs.constants.O_NONBLOCK ?? 0);
  const descriptor =
    typeof stream === "number" ? stream : yield* patiently(() => call<number>("open", stream, flags), ["ENXIO"]);
  try {
    for (let done = 0; done < bytes.length;) done += yield* transfer("write", descriptor, bytes.subarray(done));
  } finally {
    if (descriptor !== stream) yield* attempt(call("close", descriptor));
  }
}

/** Reads a device or pipe to its end, or until more than `most` bytes have come, since it may have no end. */
export function* readStream(file: string, most: number): Steps<Uint8Array> {
  const given = yield* descriptorOf(file);
  const descriptor = given ?? (yield* call<number>("open", file, "r"));
  try {
    const chunks: Uint8Array[] = [];
    const chunk = new Uint8Array(CHUNK);
    for (let size = 0, count = -1; count !== 0 && size <= most; size += count) {
      count = yield* transfer("read", descriptor, chunk);
      chunks.push(chunk.slice(0, count));
    }
    return Buffer.concat(chunks);
  } finally {
    if (given === undefined) yield* attempt(call("close", descriptor));
  }
}
