// Recognising gzip, and finding where it ends. Expanding it is left to the platform, which refuses whatever follows.
import type { Reporter } from "../core/report/reporter";
import { findPasted, readingsOf } from "./binary/pasted";

export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/**
 * The readings of pasted text that have the form of gzip. Only expanding them checks their checksum.
 * `undefined` if the text holds no gzip.
 */
export function gzipInText(text: string, reporter: Reporter): Iterable<Uint8Array> | undefined {
  const found = findPasted(text);
  return found?.[0] === "H" ? readingsOf(found, gzipLength, reporter) : undefined;
}

/** A Huffman code: how many symbols have each length in bits, and the symbols in the order of their codes. */
type Code = [counts: number[], symbols: number[]];

const MAX_CODE_BITS = 15;
const END_OF_BLOCK = 256;
const TRAILER_BYTES = 8;

function codeOf(lengths: number[]): Code {
  const byLength = Array.from({ length: MAX_CODE_BITS + 1 }, (): number[] => []);
  lengths.forEach((length, symbol) => length && byLength[length].push(symbol));
  return [byLength.map(({ length }) => length), byLength.flat()];
}

function repeated(value: number, count: number): number[] {
  return Array<number>(count).fill(value);
}

/** Steps through gzip (RFC 1952) and its blocks (RFC 1951) without expanding them. */
class Skipper {
  /** In bits. Input that makes no sense moves it past the end. */
  #position = 0;
  #fixed: Code[] | undefined;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  length(): number {
    this.#header();
    for (let last = 0; !last && this.#inside();) {
      last = this.#bits(1);
      const kind = this.#bits(2);
      if (kind === 0) this.#storedBlock();
      else if (kind === 3) this.#position = Infinity;
      else this.#codedBlock(kind === 1 ? this.#fixedCodes() : this.#ownCodes());
    }
    const length = Math.ceil(this.#position / 8) + TRAILER_BYTES;
    return length <= this.#bytes.length ? length : 0;
  }

  #inside(): boolean {
    return this.#position < this.#bytes.length * 8;
  }

  #bits(count: number): number {
    let value = 0;
    for (let bit = 0; bit < count; bit++, this.#position++)
      value |= ((this.#bytes[Math.floor(this.#position / 8)] >> (this.#position & 7)) & 1) << bit;
    return value;
  }

  #skipBytes(count: number): void {
    this.#position += 8 * count;
  }

  #symbol([counts, symbols]: Code): number {
    for (let length = 1, rank = 0, before = 0; length <= MAX_CODE_BITS; length++) {
      rank = rank * 2 + this.#bits(1);
      if (rank < counts[length]) return symbols[before + rank];
      rank -= counts[length];
      before += counts[length];
    }
    this.#position = Infinity;
    return 0;
  }

  #header(): void {
    const [, , , flags] = this.#bytes;
    const [hasCrc, hasExtra, hasName, hasComment] = [2, 4, 8, 16].map((flag) => flags & flag);
    this.#skipBytes(10);
    if (hasExtra) this.#skipBytes(this.#bits(16));
    for (const hasText of [hasName, hasComment]) while (hasText && this.#bits(8));
    if (hasCrc) this.#skipBytes(2);
  }

  #storedBlock(): void {
    this.#position = Math.ceil(this.#position / 8) * 8;
    // The length is followed by its complement.
    this.#skipBytes(this.#bits(16) + 2);
  }

  #codedBlock([values, distances]: Code[]): void {
    for (let symbol; this.#inside() && (symbol = this.#symbol(values)) !== END_OF_BLOCK;) {
      if (symbol < END_OF_BLOCK) continue;
      // A length and a distance, each with extra bits that depend on its symbol.
      if (symbol >= 265 && symbol < 285) this.#bits((symbol - 261) >> 2);
      this.#bits((this.#symbol(distances) >> 1) - 1);
    }
  }

  #fixedCodes(): Code[] {
    return (this.#fixed ??= [
      codeOf([...repeated(8, 144), ...repeated(9, 112), ...repeated(7, 24), ...repeated(8, 8)]),
      codeOf(repeated(5, 30)),
    ]);
  }

  /** The lengths of a block's two codes are themselves given in a third. */
  #ownCodes(): Code[] {
    const [values, distances, given] = [this.#bits(5) + 257, this.#bits(5) + 1, this.#bits(4) + 4];
    const order = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];
    const thirdLengths = repeated(0, order.length);
    for (const symbol of order.slice(0, given)) thirdLengths[symbol] = this.#bits(3);
    const third = codeOf(thirdLengths);
    const lengths: number[] = [];
    while (lengths.length < values + distances) {
      const symbol = this.#symbol(third);
      if (symbol < 16) lengths.push(symbol);
      else if (symbol === 16) lengths.push(...repeated(lengths.at(-1) ?? 0, 3 + this.#bits(2)));
      else lengths.push(...repeated(0, symbol === 17 ? 3 + this.#bits(3) : 11 + this.#bits(7)));
    }
    return [codeOf(lengths.slice(0, values)), codeOf(lengths.slice(values))];
  }
}

/** The length of the gzip data that some bytes start with, or 0 if it has no end in them. */
export function gzipLength(bytes: Uint8Array): number {
  return new Skipper(bytes).length();
}
