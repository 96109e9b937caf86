import { encodeUtf8Into } from "../../core/document/utf8";
import { TextEncoding } from "./layout";

/** Strings are joined into runs of about this length, each converted by one call. */
const RUN = 1 << 18;

/** A buffer that grows. Callers `ensure` room before they write. */
export class ByteWriter {
  bytes: Uint8Array = new Uint8Array(1024);
  view: DataView = new DataView(this.bytes.buffer);
  length = 0;

  ensure(room: number): void {
    if (this.length + room > this.bytes.length) this.#resize(Math.max(this.length + room, this.bytes.length * 2));
  }

  byte(value: number): void {
    this.bytes[this.length++] = value;
  }

  /** Seven bits a byte, lowest first, for a number of 31 bits. It takes at most five bytes. */
  varint(value: number): void {
    const { bytes } = this;
    let { length } = this;
    for (; value > 127; value >>>= 7) bytes[length++] = value | 128;
    bytes[length++] = value;
    this.length = length;
  }

  /** The same for any safe integer, making its own room. */
  size(value: number): void {
    this.ensure(8);
    for (; value > 0x7fffffff; value = Math.floor(value / 128)) this.byte(value | 128);
    this.varint(value);
  }

  strings(strings: readonly string[]): void {
    this.size(strings.length);
    for (let first = 0, end = 0; first < strings.length; first = end) {
      let run = "";
      do run += strings[end++];
      while (end < strings.length && run.length + strings[end].length < RUN);
      this.size(end - first);
      this.ensure(5 * (end - first));
      for (let index = first; index < end; index++) this.varint(strings[index].length);
      this.#text(run);
    }
  }

  #text(text: string): void {
    // UTF-8 cannot hold half of a surrogate pair.
    const whole = (text as { isWellFormed?(): boolean }).isWellFormed?.() ?? !/[\ud800-\udfff]/u.test(text);
    this.ensure(5 + text.length * 3);
    this.byte(whole ? TextEncoding.Utf8 : TextEncoding.Utf16);
    const start = (this.length += 4);
    if (whole) this.length += encodeUtf8Into(text, this.bytes.subarray(start, start + text.length * 3)).written;
    else
      for (let index = 0; index < text.length; index++, this.length += 2)
        this.view.setUint16(this.length, text.charCodeAt(index), true);
    this.view.setUint32(start - 4, this.length - start, true);
  }

  #resize(capacity: number): void {
    const bytes = new Uint8Array(capacity);
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }
}
