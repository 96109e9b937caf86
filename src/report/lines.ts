import type { Context } from "./error";

/** Turns offsets in a text into lines and columns. The text is scanned only once something is reported. */
export class Lines {
  readonly #starts = [0];
  readonly #breaks = /\r\n?|\n/g;
  #scanned = false;

  constructor(
    readonly source: string,
    readonly text: string,
  ) {}

  at(offset: number, path = ""): Context {
    const starts = this.#starts;
    while (!this.#scanned && starts[starts.length - 1] <= offset) {
      if (this.#breaks.test(this.text)) starts.push(this.#breaks.lastIndex);
      else this.#scanned = true;
    }
    let low = 0;
    for (let high = starts.length; high - low > 1;) {
      const middle = (low + high) >>> 1;
      if (starts[middle] <= offset) low = middle;
      else high = middle;
    }
    return { path, source: this.source, line: low + 1, column: offset - starts[low] + 1 };
  }
}
