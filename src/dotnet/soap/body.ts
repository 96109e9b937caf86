// From the body of a request or a reply to its XML.
import { type ParsedXml, parseXml } from "../contract/read/parse-xml";
import { guarded } from "../../formats/guarded";
import { encodeUtf8 } from "../../core/document/utf8";
import type { Reporter } from "../../core/report/reporter";
import { decodeText } from "./charset";
import type { MediaType } from "./media-type";
import { includeParts, MULTIPART, splitParts } from "./mtom";

/** A body as any platform has it: a web stream, the Node stream of `node-fetch`, or in Firefox and React Native none. */
type AnyBody = Partial<
  Pick<ReadableStream<Uint8Array>, "getReader" | "cancel"> & AsyncIterable<Uint8Array | string> & { destroy(): void }
>;

/** Stopping early leaves the stream open, which `for await` over the stream itself would not. */
async function* chunksOf(message: Request | Response): AsyncGenerator<Uint8Array> {
  const body = message.body as AnyBody | null | undefined;
  const reader = body?.getReader?.();
  const iterator = reader ? undefined : body?.[Symbol.asyncIterator]?.();
  if (reader) {
    try {
      for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
    } finally {
      reader.releaseLock();
    }
  } else if (iterator) {
    for (let next = await iterator.next(); !next.done; next = await iterator.next())
      yield typeof next.value === "string" ? encodeUtf8(next.value) : next.value;
  } else if (body !== null) yield new Uint8Array(await message.arrayBuffer());
}

/**
 * Reads a body, and stops as soon as it is past `maxBytes`. The rest is left unread and not cancelled,
 * since on a server that would close the connection before the fault is sent.
 */
export async function readBody(message: Request | Response, reporter: Reporter): Promise<Uint8Array> {
  const admit = (size: number): void => {
    if (size > reporter.maxBytes) reporter.exceeded("maxBytes", size, { path: "", source: reporter.source });
  };
  admit(Number(message.headers.get("Content-Length")));

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunksOf(message)) {
    admit((size += chunk.length));
    chunks.push(chunk);
  }
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

/** Frees the connection of a reply that will not be read to its end. */
export function discardBody(response: Response): void {
  const body = response.body as AnyBody | null | undefined;
  body?.cancel?.().catch(() => {});
  body?.destroy?.();
}

function parseText(bytes: Uint8Array, { parameters }: MediaType, reporter: Reporter): ParsedXml {
  const text = guarded(reporter, () => decodeText(bytes, parameters.get("charset"), reporter));
  return parseXml(text, reporter);
}

export function parseBody(bytes: Uint8Array, mediaType: MediaType, reporter: Reporter): ParsedXml {
  if (mediaType.type !== MULTIPART) return parseText(bytes, mediaType, reporter);
  const parts = splitParts(bytes, mediaType, reporter);
  const parsed = parseText(parts[0].bytes, parts[0].mediaType, reporter);
  includeParts(parsed, parts, reporter);
  return parsed;
}
