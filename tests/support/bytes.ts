import zlib from "node:zlib";

/** Ends binary content with its checksum, computed by zlib and not by the library. */
export function sealed(content): Uint8Array {
  const bytes = Buffer.from(content);
  return Buffer.concat([bytes, zlib.gzipSync(bytes, { level: 0 }).subarray(-8, -4)]);
}

export function varint(value): number[] {
  return value < 128 ? [value] : [(value % 128) + 128, ...varint(Math.floor(value / 128))];
}

export const HEADER = [0x89, 0x52, 0x45, 0x43, 1];

/** A binary save with empty tables and these value bytes. */
export function binary(values): Uint8Array {
  return sealed(Buffer.concat([Buffer.from([...HEADER, 0, 0, 0, 0, 0]), Buffer.from(values)]));
}
