/** Any typed array. */
export interface TypedArray extends ArrayBufferView, Iterable<number | bigint> {
  readonly length: number;
  [index: number]: number | bigint;
}

/** The constructor of a typed array. */
export interface TypedArrayClass<T = TypedArray> {
  new (length: number): T;
  readonly BYTES_PER_ELEMENT: number;
}

/** Each kind of block with the .NET name of its elements. Binary saves store the position: add only at the end. */
export const BLOCK_TYPES: ReadonlyMap<string, string | undefined> = new Map([
  ["ArrayBuffer", undefined],
  ["Uint8Array", "Byte"],
  ["Int8Array", "SByte"],
  ["Uint8ClampedArray", undefined],
  ["Int16Array", "Int16"],
  ["Uint16Array", "UInt16"],
  ["Int32Array", "Int32"],
  ["Uint32Array", "UInt32"],
  ["Float32Array", "Single"],
  ["Float64Array", "Double"],
  ["BigInt64Array", "Int64"],
  ["BigUint64Array", "UInt64"],
  ["Float16Array", undefined],
  ["DataView", undefined],
]);

/** The content of a typed array, an ArrayBuffer or a DataView. */
export interface Block {
  /** A key of `BLOCK_TYPES`. */
  readonly type: string;
  /** The elements; bytes for an ArrayBuffer or a DataView. */
  readonly items: TypedArray;
}

/** The class that holds a block's elements; `undefined` if this engine lacks it. */
export function blockClass(type: string): TypedArrayClass | undefined {
  return isBytes(type) ? Uint8Array : (globalThis as unknown as Record<string, TypedArrayClass>)[type];
}

/** Whether a block is Base64 in text formats, and counts as one item. */
export function isBytes(type: string): boolean {
  return type === "Uint8Array" || type === "ArrayBuffer" || type === "DataView";
}

/** The bytes of a view, and not those of the pool behind it. */
export function bytesOf(value: ArrayBufferView | ArrayBuffer): Uint8Array {
  if (!value.byteLength) return new Uint8Array(0);
  return ArrayBuffer.isView(value)
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : new Uint8Array(value);
}

/** Whether a buffer or view has lost its memory, and so only looks empty. Node 20 has no `detached` to ask. */
export function isDetached(value: ArrayBufferView | ArrayBuffer): boolean {
  const isView = ArrayBuffer.isView(value);
  if (!isView && value.byteLength) return false;
  try {
    // Each of these throws then: a DataView's length, a typed array's methods, and making a view.
    if (!value.byteLength) void (isView ? (value as Partial<Uint8Array>).at?.(0) : new Uint8Array(value));
    return false;
  } catch {
    return true;
  }
}

export const DETACHED =
  "This memory is detached: it was transferred, WebAssembly's memory grew, or its buffer shrank. Transfer a copy, or make a new view.";

/** A block with its own copy of the bytes. */
export function copyBlock(type: string, value: ArrayBufferView | ArrayBuffer): Block {
  const Items = blockClass(type) as unknown as new (buffer: ArrayBuffer) => TypedArray;
  return { type, items: new Items(bytesOf(value).slice().buffer) };
}

/** The value that a block stands for. It shares the block's memory. */
export function blockValue({ type, items }: Block): object {
  if (type === "DataView") return new DataView(items.buffer, items.byteOffset, items.byteLength);
  return type === "ArrayBuffer" ? items.buffer : items;
}

const LITTLE_ENDIAN = new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;

/** Converts elements of `size` bytes between this machine's order and little-endian, copying only if they differ. */
export function littleEndian(bytes: Uint8Array, size: number): Uint8Array {
  return LITTLE_ENDIAN ? bytes : bytes.map((_, index) => bytes[index ^ (size - 1)]);
}
