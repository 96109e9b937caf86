import { decodeUtf8 } from "../../core/document/utf8";
import { detached } from "../../core/report/detach";
import type { Context } from "../../core/report/error";
import type { Reporter } from "../../core/report/reporter";
import { TextEncoding } from "./layout";

/** Reads bytes up to `end`, and refuses any length that they cannot hold before anything is allocated for it. */
export class ByteReader {
  position = 0;
  readonly bytes: Uint8Array;
  readonly view: DataView;
  readonly end: number;
  readonly reporter: Reporter;

  constructor(bytes: Uint8Array, end: number, reporter: Reporter) {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = end;
    this.reporter = reporter;
  }

  get context(): Context {
    return { path: "", source: this.reporter.source };
  }

  damaged(reason: string): never {
    const place = this.position ? ` near byte ${this.position}` : "";
    return this.reporter.fatal(
      "damaged",
      `The binary save is damaged${place}: ${reason}. Restore a backup.`,
      this.context,
    );
  }

  /** Steps over `count` bytes, and returns where they start. */
  skip(count: number): number {
    const start = this.position;
    if (count > this.end - start)
      this.damaged(`it claims ${count} more bytes, past the limit of the ${this.end - start} that are left`);
    this.position = start + count;
    return start;
  }

  byte(): number {
    if (this.position >= this.end) this.damaged("it ends too soon");
    return this.bytes[this.position++];
  }

  varint(): number {
    const first = this.byte();
    if (first < 128) return first;
    const second = this.byte();
    const low = (first & 127) | ((second & 127) << 7);
    return second < 128 ? low : this.#longVarint(low);
  }

  #longVarint(value: number): number {
    for (let scale = 2 ** 14; scale < 2 ** 56; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
    return this.damaged("a number is too long");
  }

  /** A number of things that follow, each of which takes at least one byte. */
  count(): number {
    const count = this.varint();
    const { reporter } = this;
    // An item brings at most a string, a label, a class name and a type name.
    if (count > 4 * reporter.maxItems + 1024) reporter.exceeded("maxItems", count, this.context);
    const left = this.end - this.position;
    if (count > left)
      this.damaged(`it claims ${count} items, past the limit of what its ${left} remaining bytes can hold`);
    return count;
  }

  index(length: number): number {
    const index = this.varint();
    return index < length ? index : this.outside();
  }

  outside(): never {
    return this.damaged("it points outside a table");
  }

  /** Puts a table of strings at the start of `into`, and returns their number. */
  strings(into: unknown[]): number {
    const total = this.count();
    for (let done = 0; done < total;) {
      const count = this.index(total - done + 1) || this.damaged("a run of strings is empty");
      const lengths = this.position;
      for (let index = 0; index < count; index++) while (this.byte() > 127);
      const text = this.#text();
      const after = this.position;
      let offset = 0;
      this.position = lengths;
      for (let index = 0; index < count; index++) {
        const part = text.slice(offset, (offset += this.varint()));
        into[done++] = count === 1 ? part : detached(part);
      }
      this.position = after;
      if (offset !== text.length) this.damaged("its strings do not match their lengths");
    }
    return total;
  }

  #text(): string {
    const encoding: TextEncoding = this.byte();
    const size = this.view.getUint32(this.skip(4), true);
    const start = this.skip(size);
    if (encoding === TextEncoding.Utf16 && size % 2 === 0) {
      let text = "";
      for (let from = start; from < start + size; from += 8192) {
        const length = Math.min(8192, start + size - from) / 2;
        text += String.fromCharCode(
          ...Array.from({ length }, (_, index) => this.view.getUint16(from + 2 * index, true)),
        );
      }
      return text;
    }
    const invalid = (): never => this.damaged("its text is not valid");
    return encoding === TextEncoding.Utf8 ? decodeUtf8(this.bytes.subarray(start, start + size), invalid) : invalid();
  }
}
