// What a slot keeps in IndexedDB. Saves depend on this layout, so it may only gain fields.
import { crc32 } from "../../formats/binary/crc32";

/** Describes the newest save. */
export interface Header {
  /** Milliseconds since 1970. */
  savedAt: number;
  bytes: number;
  summary: unknown;
  /** Unique to one save. It starts with a name for the tab that made it. */
  stamp: string;
  /** Whether that tab told the others of it. Release 0.2.0 did not. */
  announced?: boolean;
}

export interface Stored {
  /** A binary save, in gzip if the browser could compress and had the time. */
  data: Uint8Array;
  /** Of `data`. A transaction cannot wait for a decompression, and can check this. */
  crc: number;
}

export function storedOf(data: Uint8Array): Stored {
  return { data, crc: crc32(data, new DataView(data.buffer, data.byteOffset, data.length), data.length) };
}

/** The bytes of a record, unless damage has left it with none. */
export function dataOf(record: unknown): Uint8Array | undefined {
  const { data } = Object(record) as Stored;
  return ArrayBuffer.isView(data) ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength) : undefined;
}

export function isIntact(record: unknown): record is Stored {
  const data = dataOf(record);
  return data !== undefined && storedOf(data).crc === (record as Stored).crc;
}

/** A damaged header must not keep a sound save from being listed or loaded. */
export function headerOf(record: unknown): Header {
  const { savedAt, bytes, summary, stamp, announced } = Object(record) as Header;
  return { savedAt: Number(savedAt) || 0, bytes: Number(bytes) || 0, summary, stamp: String(stamp), announced };
}
