import { NOWHERE } from "../report/error";
import type { Reporter } from "../report/reporter";

const CHUNK = 1 << 15;

/** The number of bytes that a text takes in UTF-8. */
export function utf8Length(text: string): number {
  if (!/[\u0080-\uffff]/.test(text)) return text.length;
  let bytes = text.length;
  for (let index = 0; index < text.length; index++) {
    const unit = text.charCodeAt(index);
    if (unit > 0x7f) bytes += unit < 0x800 || (unit & 0xf800) === 0xd800 ? 1 : 2;
  }
  return bytes;
}

/** Collects text under `maxBytes`. */
export class TextOutput {
  readonly #reporter: Reporter;
  readonly #breaks: string[] | undefined;
  #chunks: string[] = [];
  #text = "";
  #bytes = 0;

  constructor(reporter: Reporter, pretty: boolean) {
    this.#reporter = reporter;
    this.#breaks = pretty ? [] : undefined;
  }

  add(text: string): void {
    if ((this.#text += text).length > CHUNK) this.#flush();
  }

  /** A line break and indentation, or nothing in compact output. */
  newline(level: number): string {
    return this.#breaks === undefined ? "" : (this.#breaks[level] ??= `\n${"  ".repeat(level)}`);
  }

  /** The pieces added since the last call. */
  take(): string[] {
    this.#flush();
    const chunks = this.#chunks;
    this.#chunks = [];
    return chunks;
  }

  /** Measuring a chunk also makes the engine flatten it, which frees the many small strings it was made of. */
  #flush(): void {
    this.#bytes += utf8Length(this.#text);
    if (this.#bytes > this.#reporter.maxBytes) {
      this.#reporter.exceeded("maxBytes", this.#bytes, NOWHERE, ', or use format: "binary", which is smaller');
    }
    this.#chunks.push(this.#text);
    this.#text = "";
  }
}
