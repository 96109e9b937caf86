// From the body of a request or a reply to its XML.
import { type ParsedXml, parseXml } from "../contract/read/parse-xml";
import { textOf } from "../../formats/text-input";
import type { Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import type { MediaType } from "./media-type";
import { includeParts, MULTIPART, splitParts } from "./mtom";

/** The first byte of each. */
const BYTE_ORDER_MARKS = [0xef, 0xfe, 0xff];

/**
 * Reads a body, and stops as soon as it is past `maxBytes`. The rest is left unread and not cancelled,
 * since on a server that would close the connection before the fault is sent.
 */
export async function readBody({ body, headers }: Request | Response, reporter: Reporter): Promise<Uint8Array> {
  const admit = (size: number): void => {
    if (size > reporter.maxBytes) reporter.exceeded("maxBytes", size, { path: "", source: reporter.source });
  };
  admit(Number(headers.get("Content-Length")));
  if (!body) return new Uint8Array(0);

  const chunks: Uint8Array[] = [];
  let size = 0;
  const reader = body.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      admit((size += next.value.length));
      chunks.push(next.value);
    }
  } finally {
    reader.releaseLock();
  }
  const bytes = new Uint8Array(size);
  let offset = 0;
  for (const chunk of chunks) {
    bytes.set(chunk, offset);
    offset += chunk.length;
  }
  return bytes;
}

function parseText(bytes: Uint8Array, { parameters }: MediaType, reporter: Reporter): ParsedXml {
  const charset = parameters.get("charset");
  // The forms of Unicode show in the bytes. Any other is often named by HTTP alone.
  const isUnicode = !charset || /^(?:utf|unicode)/i.test(charset) || BYTE_ORDER_MARKS.includes(bytes[0]);
  return parseXml(isUnicode ? textOf(bytes, reporter) : decode(bytes, charset, reporter), reporter);
}

function decode(bytes: Uint8Array, charset: string, reporter: Reporter): string {
  try {
    const decoder = new TextDecoder(charset, { fatal: true });
    // Some Node releases decode windows-1252 as ISO 8859-1, unless they are streaming.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    const message = `The bytes cannot be read in their charset ${quote(charset)}. Have the sender use UTF-8.`;
    return reporter.fatal("encoding", message, { path: "", source: reporter.source }, { cause });
  }
}

export function parseBody(bytes: Uint8Array, mediaType: MediaType, reporter: Reporter): ParsedXml {
  if (mediaType.type !== MULTIPART) return parseText(bytes, mediaType, reporter);
  const parts = splitParts(bytes, mediaType, reporter);
  const parsed = parseText(parts[0].bytes, parts[0].mediaType, reporter);
  includeParts(parsed, parts, reporter);
  return parsed;
}
