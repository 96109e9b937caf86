import { codeAt } from "../document/code-at";
import { POWERS_OF_TEN } from "../document/spelling";
import { NOWHERE } from "../report/error";
import type { Reporter } from "../report/reporter";
import { Spare } from "../report/spare";

/** From this length on, the engine's encoder beats a loop. */
const LONG = 48;

const spare = new Spare<Uint8Array>();
let encoder: TextEncoder | undefined;
let decoder: TextDecoder | undefined;

/** The number of bytes that a text takes in UTF-8. */
export function utf8Length(text: string): number {
  let bytes = text.length;
  for (let index = text.search(/[\u0080-\uffff]|$/); index < text.length; index++) {
    const unit = codeAt(text, index);
    if (unit > 0x7f) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

/** Text that is written many times, as UTF-8. Copying bytes is several times faster than reading a string. */
export type Piece = readonly number[];

export function piece(text: string): Piece {
  const bytes: number[] = [];
  for (let index = 0; index < text.length; index++) {
    if (codeAt(text, index) > 0x7f) return [...(encoder ??= new TextEncoder()).encode(text)];
    bytes.push(codeAt(text, index));
  }
  return bytes;
}

/**
 * Collects well-formed text under `maxBytes`. It is held as UTF-8, which takes less time and
 * far less memory than joining many small strings.
 */
export class TextOutput {
  length = 0;
  private bytes: Uint8Array;
  readonly #reporter: Reporter;
  readonly #pretty: boolean;

  constructor(reporter: Reporter, pretty: boolean) {
    this.bytes = spare.take() ?? new Uint8Array(1024);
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
    if (length + piece.length > this.bytes.length) this.#grow(length + piece.length);
    const { bytes } = this;
    for (let index = 0; index < piece.length; index++) bytes[length + index] = piece[index];
    this.length = length + piece.length;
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
    spare.give(bytes, bytes.length);
    return (decoder ??= new TextDecoder("utf-8", { ignoreBOM: true })).decode(bytes.subarray(0, length));
  }

  #encode(text: string): void {
    for (;;) {
      const { read, written } = (encoder ??= new TextEncoder()).encodeInto(
        text,
        this.bytes.subarray(this.length, this.length + 3 * text.length),
      );
      this.length += written;
      if (read === text.length) return;
      text = text.slice(read);
      this.#grow(this.length + text.length);
    }
  }

  #grow(needed: number): void {
    this.#check(needed);
    const bytes = new Uint8Array(Math.max(needed + 4, Math.ceil(this.bytes.length * 1.5)));
    bytes.set(this.bytes.subarray(0, this.length));
    this.bytes = bytes;
  }

  #check(length: number): void {
    const reporter = this.#reporter;
    if (length > reporter.maxBytes)
      reporter.exceeded("maxBytes", length, NOWHERE, ', or use format: "binary", which is smaller');
    // No engine's strings reach this, so there is no point in collecting more.
    if (length > 2 ** 31) reporter.exhausted(new RangeError("Invalid string length"), NOWHERE);
  }
}
