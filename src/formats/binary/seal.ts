// The checksum that ends a binary save.
import { crc32 } from "./crc32";

/** The CRC-32 of any bytes that end with their own CRC-32. */
const SEALED = 0x2144df1c;

export function isSealed(bytes: Uint8Array): boolean {
  return crc32(bytes, new DataView(bytes.buffer, bytes.byteOffset), bytes.length) === SEALED;
}

/** The length of the longest start of some bytes that is sealed, or 0. */
export function sealedLength(bytes: Uint8Array): number {
  if (isSealed(bytes)) return bytes.length;
  let length = 0;
  for (let index = 0, crc = -1; index < bytes.length;) {
    crc ^= bytes[index++];
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (0xedb88320 & -(crc & 1));
    if (~crc === SEALED) length = index;
  }
  return length;
}
