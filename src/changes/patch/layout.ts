// The frame of patches and states. `docs/format-patch.md` specifies it. Inside it is a binary save of one list.
import type { Document } from "../../core/document/document";
import type { Reporter } from "../../core/report/reporter";
import { crc32 } from "../../formats/binary/crc32";
import { decodeBinary } from "../../formats/binary/decode";
import { encodeBinary } from "../../formats/binary/encode";
import { CHECKSUM_BYTES, MAGIC } from "../../formats/binary/layout";

export const PATCH_VERSION = 1;

/** The last byte of the magic number, in place of a save's `C`. */
export const enum Sign {
  Patch = 0x50,
  State = 0x53,
}

const SIGN_AT = 3;

/** The first item of an edit. */
export const enum Verb {
  Set,
  Add,
  Remove,
  Splice,
  Bytes,
}

/** Whether bytes start as a patch or a state does, and which. */
export function signOf(bytes: Uint8Array): Sign | undefined {
  const sign: Sign = bytes[SIGN_AT];
  const isOurs = MAGIC.every((byte, index) => index === SIGN_AT || bytes[index] === byte);
  return isOurs && (sign === Sign.Patch || sign === Sign.State) ? sign : undefined;
}

function checksumOf(bytes: Uint8Array): [view: DataView, end: number, checksum: number] {
  const [view, end] = [new DataView(bytes.buffer, bytes.byteOffset, bytes.length), bytes.length - CHECKSUM_BYTES];
  return [view, end, crc32(bytes, view, end)];
}

function signed(bytes: Uint8Array, sign: number): Uint8Array {
  bytes[SIGN_AT] = sign;
  const [view, end, checksum] = checksumOf(bytes);
  view.setInt32(end, checksum, true);
  return bytes;
}

export function encodeFrame(document: Document, sign: Sign, reporter: Reporter): Uint8Array {
  return signed(encodeBinary(document, reporter), sign);
}

export function damaged(reporter: Reporter, reason: string): never {
  const message = `The patch or state is damaged: ${reason}. Fetch it again, or follow from a new state.`;
  return reporter.fatal("damaged", message, { path: "", source: reporter.source });
}

export function decodeFrame(bytes: Uint8Array, reporter: Reporter): Document {
  const [view, end, checksum] = checksumOf(bytes);
  if (end <= MAGIC.length || view.getInt32(end, true) !== checksum)
    damaged(reporter, "its checksum does not match, so it was cut short or changed");
  return decodeBinary(signed(new Uint8Array(bytes), MAGIC[SIGN_AT]), reporter);
}
