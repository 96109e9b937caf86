// A typed array is loaded with memory of its own. That cuts its field loose if a worker or WebAssembly uses the old one.

const WASM_PAGE = 65_536;

export const CUT_LOOSE =
  "This field starts as a view on shared or WebAssembly memory, and gets a copy with memory of its own. " +
  "To keep the view, write the items into it: this.x.set(recorder.exchange(this.x.slice(), label)).";

export function isOnForeignMemory(value: unknown): boolean {
  if (!ArrayBuffer.isView(value)) return false;
  const { buffer } = value;
  if (buffer[Symbol.toStringTag] === "SharedArrayBuffer") return true;
  if (!buffer.byteLength || buffer.byteLength % WASM_PAGE) return false;
  return value.byteLength < buffer.byteLength || isUntransferable(buffer);
}

/** Nothing tells WebAssembly's buffers from others. But a list that repeats one is refused, unless Node passes it over. */
function isUntransferable(buffer: ArrayBufferLike): boolean {
  try {
    structuredClone(0, { transfer: [buffer, buffer] as ArrayBuffer[] });
    return true;
  } catch (error) {
    return /unsupported type|detachable/i.test(String(error));
  }
}
