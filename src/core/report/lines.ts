import type { Context } from "./error";

/** Turns offsets in a text into lines and columns. The text is scanned only as far as something is reported. */
export class Lines {
  readonly #starts = [0];
  #scanned = 0;

  constructor(
    readonly source: string,
    readonly text: string,
  ) {}

  at(offset: number, path = ""): Context {
    const starts = this.#starts;
    for (const { text } = this; this.#scanned < offset;) {
      const unit = text.charCodeAt(this.#scanned++);
      if (unit === 10 || (unit === 13 && text.charCodeAt(this.#scanned) !== 10)) starts.push(this.#scanned);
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
