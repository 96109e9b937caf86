import { codeAt } from "../../core/document/code-at";
import { fromDigits, HEAD_LIMIT } from "../../core/document/decimal";
import { encodeUtf8Into } from "../../core/document/utf8";
import { detached } from "../../core/report/detach";
import type { Context } from "../../core/report/error";
import { Lines } from "../../core/report/lines";
import type { Reporter } from "../../core/report/reporter";
import { Spare, storage, type Storage } from "../../core/report/spare";
import { type Key, step } from "../../core/report/trail";
import { quote } from "../../core/report/wording";

export const enum Char {
  Quote = 34,
  Dollar = 36,
  Comma = 44,
  Minus = 45,
  Colon = 58,
  OpenList = 91,
  Backslash = 92,
  CloseList = 93,
  OpenObject = 123,
  CloseObject = 125,
}

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[+-]?\d+)?(?![\d.e])/iy;

export function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

const ID_DIGITS = 9;

/** The ids that writers give are held as numbers, which are quicker to look up. */
function toId(text: string): string | number {
  return text.length <= ID_DIGITS && /^[1-9]\d*$/.test(text) ? Number(text) : text;
}

/** Stands for every character that is not ASCII. */
const BEYOND_ASCII = 128;

const spare = new Spare<Storage>();

/** A byte for each unit of a text, and then a zero. The engine reads bytes several times faster than strings. */
function codesOf(text: string): Storage {
  const { length } = text;
  let room = spare.take();
  if (!room || room[0].length <= length) room = storage(length + 1);
  const [codes] = room;
  const ascii = length > 64 && encodeUtf8Into(text, codes.subarray(0, length)).read === length;
  if (!ascii) for (let index = 0; index < length; index++) codes[index] = Math.min(codeAt(text, index), BEYOND_ASCII);
  codes[length] = 0;
  return room;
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
  /** The offset of the first comment, or -1. */
  firstComment = -1;
  readonly text: string;
  readonly reporter: Reporter;
  readonly lines: Lines;
  private readonly length: number;
  private readonly codes: Uint8Array;
  private readonly view: DataView;

  readonly #path: () => Key[];

  /** @param path Gives the keys for a message, from a reader that does not keep `keys` and `depth`. */
  constructor(text: string, reporter: Reporter, path?: () => Key[]) {
    this.#path = path ?? (() => this.keys.slice(0, this.depth));
    this.text = text;
    this.reporter = reporter;
    this.lines = new Lines(reporter.source, text);
    this.length = text.length;
    [this.codes, this.view] = codesOf(text);
  }

  /** Gives the storage to the next scanner. This one must read no further. */
  release(): void {
    spare.give([this.codes, this.view], this.codes.length);
  }

  /** @param outward How many of the innermost keys to leave out of the path. */
  here(offset = this.position, outward = 0): Context {
    const keys = this.#path();
    return this.lines.at(offset, keys.slice(0, Math.min(keys.length - outward, 64)).reduce(step, ""));
  }

  unexpected(expected: string, remedy = "Correct the text here, or restore a backup."): never {
    const { text, position } = this;
    const ended = position >= text.length;
    if (ended) remedy = "The file may have been cut short: restore a backup, or complete it.";
    else if (/^\d,\d$/.test(text.slice(position - 2, position + 1)))
      remedy = "A comma cannot be part of a number: write a point for decimals.";
    else if (/^(?:NaN|-?Infinity)/.test(text.slice(position, position + 9)))
      remedy = 'JSON has no such number: write {"$Number": "NaN"}.';
    else if ("]}".includes(text[position]) && text.slice(0, position).trimEnd().endsWith(","))
      remedy = "Remove the comma before it.";
    const found = ended ? "the end" : quote(text.slice(position, position + 12).split(/[\r\n]/)[0] || text[position]);
    return this.reporter.fatal(
      "malformed",
      `The JSON is malformed: expected ${expected}, found ${found}. ${remedy}`,
      this.here(),
    );
  }

  /** The code of the next character that counts, or -1 at the end. */
  peek(): number {
    const code = this.codes[this.position];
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
    const { codes, position: start } = this;
    let end = start + 1;
    let code: Char = codes[end];
    while (code !== Char.Quote && code !== Char.Backslash && (code as number) >= 32) code = codes[++end];
    if (code !== Char.Quote) return this.#escapedString(start, end);
    this.position = end + 1;
    return detached(this.text.slice(start + 1, end));
  }

  /** Goes on with a string that has an escape, or else a fault, at `end`. */
  #escapedString(start: number, end: number): string {
    const { text, codes } = this;
    for (; end < text.length; end++) {
      const code: Char = codes[end];
      if (code === Char.Quote) break;
      if (code === Char.Backslash) end++;
      else if ((code as number) < 32) {
        this.position = end;
        this.unexpected("the string's closing quote", "Close the string, or write a line break as \\n.");
      }
    }
    if (end >= text.length) {
      this.position = text.length;
      this.unexpected("the string's closing quote");
    }
    const value = this.#unescape(start, end + 1);
    this.position = end + 1;
    return value;
  }

  /** The id of a reference, which may also be written as a number. */
  id(): string | number {
    return isDigit(this.peek()) ? toId(String(this.number())) : this.quotedId();
  }

  quotedId(): string | number {
    const opened = this.peek() === (Char.Quote as number);
    const { codes, position: start } = this;
    let end = start + 1;
    let id = 0;
    for (; opened && end - start <= ID_DIGITS && isDigit(codes[end]); end++) id = id * 10 + codes[end] - 48;
    if (id === 0 || codes[start + 1] === 48 || codes[end] !== (Char.Quote as number)) return toId(this.string());
    this.position = end + 1;
    return id;
  }

  /** A member's key, with its colon. */
  key(): string {
    const key = this.string();
    this.expect(Char.Colon);
    return key;
  }

  /** How much has been read since an offset, if `acceptAgain` can match it; otherwise 0. */
  repeatableSince(start: number): number {
    const { codes, position } = this;
    for (let index = start; index < position; index++) if (codes[index] === BEYOND_ASCII) return 0;
    return position - start < 4 ? 0 : position - start;
  }

  /** Takes the text that stood at an earlier offset, if it comes next again. */
  acceptAgain(start: number, length: number): boolean {
    const { view, position } = this;
    if (length === 0 || position + length > this.length) return false;
    // Four characters at a time, of which the last four may overlap the others.
    const last = length - 4;
    for (let at = 0; at < last; at += 4)
      if (view.getInt32(start + at, true) !== view.getInt32(position + at, true)) return false;
    if (view.getInt32(start + last, true) !== view.getInt32(position + last, true)) return false;
    this.position = position + length;
    return true;
  }

  number(): number {
    const { codes, position: start } = this;
    const first = codes[start] === (Char.Minus as number) ? start + 1 : start;
    let end = first;
    let point = -1;
    let head = 0;
    let tail = 0;
    let tailLength = 0;
    for (; ; end++) {
      const digit = codes[end] - 48;
      if (digit < 0 || digit > 9) {
        if (digit !== -2 || point >= 0) break;
        point = end;
      } else if (head < HEAD_LIMIT) head = head * 10 + digit;
      else {
        tail = tail * 10 + digit;
        tailLength++;
      }
    }
    const whole = (point < 0 ? end : point) - first;
    const sound = (whole === 1 || (whole > 1 && codes[first] !== 48)) && point !== end - 1;
    if (!sound || (codes[end] | 32) === 101 || codes[end] === 46) return this.#anyNumber();
    const value = fromDigits(head, tail, tailLength, point < 0 ? 0 : end - point - 1);
    if (Number.isNaN(value)) return this.#anyNumber();
    this.position = end;
    return first > start ? -value : value;
  }

  #anyNumber(): number {
    const { text, position: start } = this;
    NUMBER.lastIndex = start;
    if (!NUMBER.test(text)) this.unexpected("a number such as 7 or 0.5");
    return Number(text.slice(start, (this.position = NUMBER.lastIndex)));
  }

  /** Takes a word of small letters, in any letter case, if it is next. */
  word(word: string): boolean {
    const { codes, position } = this;
    for (let index = 0; index < word.length; index++)
      if ((codes[position + index] | 32) !== codeAt(word, index)) return false;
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
      const code = this.codes[this.position];
      if (code === 32 || code === 10 || code === 13 || code === 9) continue;
      const opener = code === 47 ? text[this.position + 1] : "";
      if (opener !== "/" && opener !== "*") return code;
      if (this.firstComment < 0) this.firstComment = this.position;
      const closer = opener === "/" ? /[\r\n]|$/g : /\*\//g;
      closer.lastIndex = this.position + 2;
      if (!closer.test(text)) this.unexpected("a closed comment");
      this.position = closer.lastIndex - 1;
    }
    return -1;
  }
}
