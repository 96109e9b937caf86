import type { Context } from "../../report/error";
import { Lines } from "../../report/lines";
import type { Reporter } from "../../report/reporter";
import { type Key, step } from "../../report/trail";
import { quote } from "../../report/wording";

export const enum Char {
  Quote = 34,
  Comma = 44,
  Minus = 45,
  Colon = 58,
  OpenList = 91,
  Backslash = 92,
  CloseList = 93,
  OpenObject = 123,
  CloseObject = 125,
}

const POWERS = Array.from({ length: 16 }, (_, power) => 10 ** power);

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/**
 * The tokens of JSON. `JSON.parse` cannot serve: it gives no positions, drops repeated keys, reorders
 * numeric ones and rounds long numbers. Comments count as white space.
 */
export class JsonScanner {
  position = 0;
  /** The key or index being read at each depth, for the path in a message. */
  readonly keys: Key[] = [];
  depth = 0;
  readonly text: string;
  readonly reporter: Reporter;
  readonly lines: Lines;

  constructor(text: string, reporter: Reporter) {
    this.text = text;
    this.reporter = reporter;
    this.lines = new Lines(reporter.source, text);
  }

  here(offset = this.position): Context {
    return this.lines.at(offset, this.keys.slice(0, Math.min(this.depth, 64)).reduce(step, ""));
  }

  unexpected(expected: string, remedy = "Correct the text here, or restore a backup."): never {
    const { text, position } = this;
    const ended = position >= text.length;
    if (ended) remedy = "The file may have been cut short: restore a backup, or complete it.";
    else if (/^\d,\d$/.test(text.slice(position - 2, position + 1)))
      remedy = "A comma cannot be part of a number: write a point for decimals.";
    const found = ended ? "the end" : quote(text.slice(position, position + 12).split(/[\r\n]/)[0] || text[position]);
    return this.reporter.fatal(
      "malformed",
      `The JSON is malformed: expected ${expected}, found ${found}. ${remedy}`,
      this.here(),
    );
  }

  /** The code of the next character that counts, or -1 at the end. */
  peek(): number {
    const code = this.position < this.text.length ? this.text.charCodeAt(this.position) : -1;
    return code > 32 && code !== 47 ? code : this.#skip();
  }

  /** Takes one character if it is the next that counts. */
  accept(code: Char): boolean {
    if (this.peek() !== (code as number)) return false;
    this.position++;
    return true;
  }

  expect(code: Char): void {
    if (!this.accept(code)) this.unexpected(quote(String.fromCharCode(code)));
  }

  /** After an item or member: whether another follows, or else the list or object is closed. */
  more(close: Char): boolean {
    if (this.accept(Char.Comma)) return true;
    if (!this.accept(close)) this.unexpected(`"," or "${String.fromCharCode(close)}"`);
    return false;
  }

  string(): string {
    if (this.peek() !== (Char.Quote as number)) this.unexpected("a string in double quotes");
    const { text } = this;
    const start = this.position;
    let escaped = false;
    let end = start + 1;
    for (; end < text.length; end++) {
      const code: Char = text.charCodeAt(end);
      if (code === Char.Quote) break;
      if (code === Char.Backslash) {
        escaped = true;
        end++;
      } else if ((code as number) < 32) {
        this.position = end;
        this.unexpected("the string's closing quote", "Close the string, or write a line break as \\n.");
      }
    }
    if (end >= text.length) {
      this.position = text.length;
      this.unexpected("the string's closing quote");
    }
    const value = escaped ? this.#unescape(start, end + 1) : text.slice(start + 1, end);
    this.position = end + 1;
    return value;
  }

  /** A member's key, with its colon. */
  key(): string {
    const key = this.string();
    this.expect(Char.Colon);
    return key;
  }

  /** Takes the key `"likely":` without making a string of it. `likely` must need no escapes. */
  acceptKey(likely: string): boolean {
    if (this.peek() !== (Char.Quote as number)) return false;
    const { text } = this;
    const start = this.position + 1;
    const end = start + likely.length;
    if (end + 1 >= text.length || text.charCodeAt(end) !== 34 || text.charCodeAt(end + 1) !== 58) return false;
    for (let index = 0; index < likely.length; index++) {
      const code = likely.charCodeAt(index);
      // Below "0" lie the quote, "$" and the control characters, which all need a closer look.
      if (code !== text.charCodeAt(start + index) || code < 48 || code === 92) return false;
    }
    this.position = end + 2;
    return true;
  }

  number(): number {
    const { text } = this;
    const start = this.position;
    const negative = text.charCodeAt(start) === (Char.Minus as number);
    const first = negative ? start + 1 : start;
    let end = first;
    let point = -1;
    let value = 0;
    let code = 0;
    for (; end < text.length; end++) {
      code = text.charCodeAt(end);
      if (isDigit(code)) value = value * 10 + (code - 48);
      else if (code === 46 && point < 0) point = end;
      else break;
    }
    const whole = (point < 0 ? end : point) - first;
    if (whole === 0 || point === end - 1 || (whole > 1 && text.charCodeAt(first) === 48))
      this.unexpected("a number such as 7 or 0.5");
    this.position = end;
    if ((code | 32) === 101) {
      const exponent = /[eE][+-]?\d+/y;
      exponent.lastIndex = end;
      if (!exponent.test(text)) this.unexpected("an exponent");
      this.position = exponent.lastIndex;
    } else if (end - first <= 15) {
      // The digits and the power of ten are both exact, so one division rounds correctly.
      if (point >= 0) value /= POWERS[end - point - 1];
      return negative ? -value : value;
    }
    return Number(text.slice(start, this.position));
  }

  /** Takes a word, in any letter case, if it is next. */
  word(word: string): boolean {
    const { text, position } = this;
    if (!text.startsWith(word, position) && text.slice(position, position + word.length).toLowerCase() !== word)
      return false;
    this.position += word.length;
    return true;
  }

  #unescape(start: number, end: number): string {
    try {
      return JSON.parse(this.text.slice(start, end)) as string;
    } catch {
      return this.unexpected("a string with valid escapes", "Write a backslash as \\\\.");
    }
  }

  #skip(): number {
    const { text } = this;
    for (; this.position < text.length; this.position++) {
      const code = text.charCodeAt(this.position);
      if (code === 32 || code === 10 || code === 13 || code === 9) continue;
      const opener = code === 47 ? text[this.position + 1] : "";
      if (opener !== "/" && opener !== "*") return code;
      const closer = opener === "/" ? /[\r\n]|$/g : /\*\//g;
      closer.lastIndex = this.position + 2;
      if (!closer.test(text)) this.unexpected("a closed comment");
      this.position = closer.lastIndex - 1;
    }
    return -1;
  }
}
