import { codeAt } from "../core/document/code-at";
import { POWERS_OF_TEN } from "../core/document/decimal";
import { decodeUtf8, encodeUtf8, encodeUtf8Into, utf8Length } from "../core/document/utf8";
import { NOWHERE } from "../core/report/error";
import type { Reporter } from "../core/report/reporter";
import { Spare, storage, type Storage } from "../core/report/spare";

/** From this length on, the engine's encoder beats a loop. */
const LONG = 48;

const spare = new Spare<Storage>();

/** Text that is written many times, as UTF-8. Copying it four bytes at a time is far faster than reading a string. */
export interface Piece {
  readonly length: number;
  readonly words: readonly number[];
}

export function piece(text: string): Piece {
  const bytes = utf8Length(text) > text.length ? encodeUtf8(text) : undefined;
  const { length } = bytes ?? text;
  const words: number[] = [];
  for (let index = 0; index < length; index++) {
    if (index % 4 === 0) words.push(0);
    words[index >> 2] |= (bytes ? bytes[index] : codeAt(text, index)) << (8 * (index % 4));
  }
  return { length, words };
}

/**
 * Collects well-formed text under `maxBytes`. It is held as UTF-8, which takes less time and
 * far less memory than joining many small strings.
 */
export class TextOutput {
  length = 0;
  private bytes: Uint8Array;
  private view: DataView;
  readonly #reporter: Reporter;
  readonly #pretty: boolean;

  constructor(reporter: Reporter, pretty: boolean) {
    [this.bytes, this.view] = spare.take() ?? storage(1024);
    this.#reporter = reporter;
    this.#pretty = pretty;
  }

  add(text: string): void {
    const { bytes } = this;
    const count = text.length;
    let { length } = this;
    if (count >= LONG || length + count > bytes.length) return this.#encode(text);
    for (let index = 0; index < count; index++) {
      const unit = codeAt(text, index);
      if (unit > 0x7f) return this.#encode(text);
      bytes[length++] = unit;
    }
    this.length = length;
  }

  put(piece: Piece): void {
    const { length } = this;
    const end = length + piece.length;
    // The last word may reach three bytes past the end.
    if (end + 3 > this.bytes.length) this.#grow(end);
    const { view } = this;
    const { words } = piece;
    for (let index = 0; index < words.length; index++) view.setInt32(length + 4 * index, words[index], true);
    this.length = end;
  }

  /** One ASCII character, by its code. */
  char(code: number): void {
    if (this.length === this.bytes.length) this.#grow(this.length + 1);
    this.bytes[this.length++] = code;
  }

  /** A number of 32 bits, with zeros before it up to `digits`. */
  integer(value: number, digits = 1): void {
    if (value < 0) return this.add(String(value));
    while (value >= POWERS_OF_TEN[digits]) digits++;
    if (this.length + digits > this.bytes.length) this.#grow(this.length + digits);
    const { bytes, length } = this;
    for (let index = length + digits - 1; index >= length; index--, value = (value / 10) | 0)
      bytes[index] = 48 + (value % 10);
    this.length = length + digits;
  }

  /** A line break and indentation, or nothing in compact output. */
  newline(level: number): void {
    if (!this.#pretty) return;
    const end = this.length + 1 + 2 * level;
    if (end > this.bytes.length) this.#grow(end);
    const { bytes } = this;
    bytes[this.length] = 10;
    for (let index = this.length + 1; index < end; index++) bytes[index] = 32;
    this.length = end;
  }

  /** The text. If `start` is given, what was added from that length on comes first. */
  finish(start = 0): string {
    const { bytes, length } = this;
    this.#check(length);
    if (start > 0) {
      const last = bytes.slice(0, start);
      bytes.copyWithin(0, start, length).set(last, length - start);
    }
    spare.give([bytes, this.view], bytes.length);
    return decodeUtf8(bytes.subarray(0, length));
  }

  #encode(text: string): void {
    for (;;) {
      const { read, written } = encodeUtf8Into(text, this.bytes.subarray(this.length, this.length + 3 * text.length));
      this.length += written;
      if (read === text.length) return;
      text = text.slice(read);
      this.#grow(this.length + text.length);
    }
  }

  #grow(needed: number): void {
    this.#check(needed);
    const written = this.bytes.subarray(0, this.length);
    [this.bytes, this.view] = storage(Math.max(needed + 4, Math.ceil(this.bytes.length * 1.5)));
    this.bytes.set(written);
  }

  #check(length: number): void {
    const reporter = this.#reporter;
    if (length > reporter.maxBytes)
      reporter.exceeded("maxBytes", length, NOWHERE, ', or use format: "binary", which is smaller');
    // No engine's strings reach this, so there is no point in collecting more.
    if (length > 2 ** 31) reporter.exhausted(new RangeError("Invalid string length"), NOWHERE);
  }
}
