// MTOM: a MIME multipart whose root is the envelope, and whose other parts stand for Base64 text in it.
import { sameName } from "../contract/model/names";
import { attributeOf, type ParsedXml } from "../contract/read/parse-xml";
import { fromBase64, toBase64 } from "../../core/document/base64";
import type { Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { type MediaType, parseMediaType } from "./media-type";

export const MULTIPART = "multipart/related";
const INCLUDE = { name: "Include", namespace: "http://www.w3.org/2004/08/xop/include" };
const [TAB, LF, CR, SPACE, DASH] = [9, 10, 13, 32, 45];
const BLANK_LINE = Uint8Array.of(CR, LF, CR, LF);

export interface Part {
  readonly id: string;
  readonly mediaType: MediaType;
  readonly bytes: Uint8Array;
}

function malformed(reporter: Reporter, problem: string): never {
  const message = `The MTOM message is malformed: ${problem}. Correct the sender, or have it send text.`;
  return reporter.fatal("malformed", message, { path: "", source: reporter.source });
}

function startsWith(bytes: Uint8Array, prefix: Uint8Array, at: number): boolean {
  return prefix.every((byte, index) => bytes[at + index] === byte);
}

function find(bytes: Uint8Array, wanted: Uint8Array, from: number): number {
  let at = bytes.indexOf(wanted[0], from);
  while (at >= 0 && !startsWith(bytes, wanted, at)) at = bytes.indexOf(wanted[0], at + 1);
  return at;
}

function bareId(id: string): string {
  return id.trim().replace(/^<(.*)>$/, "$1");
}

/** @param bytes Start with the line break that ends the boundary's line. */
function parsePart(bytes: Uint8Array, reporter: Reporter): Part {
  const blank = find(bytes, BLANK_LINE, 0);
  const head = new TextDecoder().decode(blank < 0 ? bytes : bytes.subarray(0, blank)).replace(/\r\n[ \t]/g, " ");
  const header = (name: string): string | undefined => new RegExp(`^${name}:(.*)`, "im").exec(head)?.[1].trim();
  const encoding = header("content-transfer-encoding")?.toLowerCase() ?? "binary";
  let content = bytes.subarray(blank < 0 ? bytes.length : blank + BLANK_LINE.length);
  if (encoding === "base64")
    content = fromBase64(new TextDecoder().decode(content)) ?? malformed(reporter, "a part is not valid Base64");
  else if (!["binary", "8bit", "7bit"].includes(encoding))
    malformed(reporter, `a part has the transfer encoding ${quote(encoding)}`);
  return { id: bareId(header("content-id") ?? ""), mediaType: parseMediaType(header("content-type")), bytes: content };
}

/** The parts of a multipart, with the root first. */
export function splitParts(bytes: Uint8Array, { parameters }: MediaType, reporter: Reporter): Part[] {
  const boundary = parameters.get("boundary") || malformed(reporter, "its content type names no boundary");
  const delimiter = new TextEncoder().encode(`\r\n--${boundary}`);
  const parts: Part[] = [];
  let start: number | undefined;
  // The first boundary needs no line break before it.
  let at = startsWith(bytes, delimiter.subarray(2), 0) ? -2 : find(bytes, delimiter, 0);
  for (; ; at = find(bytes, delimiter, at + delimiter.length)) {
    if (at === -1) malformed(reporter, "it ends before its last boundary");
    let end = at + delimiter.length;
    const isLast = bytes[end] === DASH && bytes[end + 1] === DASH;
    while (bytes[end] === SPACE || bytes[end] === TAB) end++;
    // A line that only starts like the boundary is content.
    if (!isLast && (bytes[end] !== CR || bytes[end + 1] !== LF)) continue;
    if (start !== undefined) parts.push(parsePart(bytes.subarray(start, at), reporter));
    if (parts.length > reporter.maxItems) reporter.exceeded("maxItems", parts.length, { path: "" });
    if (isLast) break;
    start = end;
  }
  const rootId = parameters.get("start");
  const root = parts.find(({ id }) => rootId === undefined || id === bareId(rootId));
  return [root ?? malformed(reporter, "it has no root part"), ...parts.filter((part) => part !== root)];
}

function idIn(href: string): string {
  const id = href.trim().replace(/^cid:/i, "");
  try {
    return decodeURIComponent(id);
  } catch {
    return id;
  }
}

/** Replaces each `xop:Include` with its part, as Base64. */
export function includeParts({ root, locate }: ParsedXml, parts: readonly Part[], reporter: Reporter): void {
  const byId = new Map(parts.map(({ id, bytes }) => [id, bytes]));
  let size = 0;
  const queue = [root];
  for (const element of queue) {
    const [first] = element.children;
    if (element.children.length !== 1 || !sameName(first, INCLUDE)) {
      for (const child of element.children) queue.push(child);
      continue;
    }
    const href = (attributeOf(first, "href") as string | undefined) ?? "";
    const bytes = byId.get(idIn(href)) ?? malformed(reporter, `it has no part ${quote(href)}`);
    // One part may be included any number of times.
    size += bytes.length;
    if (size > reporter.maxBytes) reporter.exceeded("maxBytes", size, locate(first.offset));
    element.children.length = 0;
    element.text = toBase64(bytes);
  }
}
