import { messageOf, type Reporter } from "../../core/report/reporter";
import { isGzip } from "../../formats/gzip";

/** A stream expands all of a piece before any of it can be counted, and gzip expands up to a thousandfold. */
const PIECE = 1 << 14;

/** The output of a transform. It stops early once that is longer than `limit`. */
async function pump(
  input: Uint8Array,
  transform: GenericTransformStream,
  limit = Infinity,
): Promise<[chunks: Uint8Array[], length: number]> {
  let offset = 0;
  const reader = new ReadableStream({
    pull: (source) =>
      offset < input.length ? source.enqueue(input.subarray(offset, (offset += PIECE))) : source.close(),
  })
    .pipeThrough<Uint8Array>(transform)
    .getReader();
  const chunks: Uint8Array[] = [];
  let length = 0;
  for (let chunk; length <= limit && (chunk = (await reader.read()).value); length += chunk.length) chunks.push(chunk);
  reader.cancel().catch(() => {});
  return [chunks, length];
}

export function join(chunks: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(chunks.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** Where there is no `CompressionStream`, a larger save is better than none. */
export async function compress(bytes: Uint8Array): Promise<Uint8Array> {
  return typeof CompressionStream === "function" ? join((await pump(bytes, new CompressionStream("gzip")))[0]) : bytes;
}

/** Decompresses if need be, and stops as soon as the result is past `maxBytes`. */
export async function expand(bytes: Uint8Array, reporter: Reporter): Promise<Uint8Array> {
  const context = { path: "", source: reporter.source };
  if (!isGzip(bytes))
    return bytes.length > reporter.maxBytes ? reporter.exceeded("maxBytes", bytes.length, context) : bytes;
  if (typeof DecompressionStream !== "function")
    reporter.fatal("unavailable", "There is no DecompressionStream here. Add a polyfill.", context);
  const [chunks, length] = await pump(bytes, new DecompressionStream("gzip"), reporter.maxBytes).catch((cause) => {
    reporter.exhausted(cause, context);
    const message = `The gzip data is damaged (${messageOf(cause)}). Restore a backup.`;
    return reporter.fatal("damaged", message, context, { cause });
  });
  if (length > reporter.maxBytes) reporter.exceeded("maxBytes", length, context);
  return join(chunks);
}
