// Keeps a password out of errors and logs. They quote what others said, and a server or a proxy may echo the request.
import type { ParsedElement } from "../contract/read/parse-xml";
import { toConsole } from "../../core/report/reporter";
import type { Options } from "../../core/walk/settings";
import { escapeAttribute, escapeText, isBeyondXml } from "../../formats/xml/escape";

const MASK = "***";
/** How `quote` ends text that it has cut short. */
const CUT = '..."';
/** No more of a password than this can be left before a cut, even if all of it is escaped. */
const BEFORE_CUT = 500;
/** Fewer characters than this turn up by chance, inside other words. */
const TELLING = 4;

/** A text as it may be after passing through XML, a page around that XML, a URL, and then the quotes of a message. */
function spellingsOf(text: string): string[] {
  const escaped = (plain: string): string[] => {
    const quoted = escapeAttribute(plain);
    return [
      plain,
      escapeText(plain),
      ...["'", "&apos;", "&#39;", "&#x27;"].map((mark) => quoted.replaceAll("'", mark)),
    ];
  };
  const inUrl = isBeyondXml(text) ? [] : [encodeURIComponent(text), encodeURI(text)];
  const all = [...escaped(text).flatMap(escaped), ...inUrl, text.trim()];
  const quoted = all.map((each) => JSON.stringify(each).slice(1, -1));
  return [...new Set([...all, ...quoted])].filter(Boolean).sort((a, b) => b.length - a.length);
}

export class Secret {
  readonly #password: string;
  #known: string[] | undefined;

  /** @param password If there is none, nothing is hidden. */
  constructor(password = "") {
    this.#password = password;
  }

  get #spellings(): string[] {
    return (this.#known ??= spellingsOf(this.#password));
  }

  hide(text: string): string {
    for (const spelling of this.#spellings) {
      const pieces = text.split(spelling);
      const isInWord = (index: number): boolean =>
        spelling.length < TELLING && /\w/.test(pieces[index - 1].slice(-1) + pieces[index].slice(0, 1));
      text = pieces.reduce((before, piece, index) => before + (isInWord(index) ? spelling : MASK) + piece);
    }
    return text
      .split(CUT)
      .map((piece, index, { length }) => (index < length - 1 ? this.#withoutStart(piece) : piece))
      .join(CUT);
  }

  /** A copy of a tree, with the password masked in its text. */
  hideInXml(element: ParsedElement): ParsedElement {
    if (!this.#password) return element;
    return {
      ...element,
      text: this.hide(element.text),
      attributes: element.attributes.map((own) =>
        typeof own.value === "string" ? { ...own, value: this.hide(own.value) } : own,
      ),
      children: element.children.map((child) => this.hideInXml(child)),
    };
  }

  /** Masks the password in an error or a diagnostic of our own, and replaces a cause that could show it. */
  hideIn<T extends object>(problem: T): T {
    if (!this.#password) return problem;
    const own = problem as Record<string, unknown>;
    for (const key of ["message", "stack", "path"]) if (typeof own[key] === "string") own[key] = this.hide(own[key]);
    // The reason of an abort is the caller's own value.
    if (own.cause !== undefined && own.code !== "aborted") own.cause = this.#safeCause(own.cause, 0);
    return problem;
  }

  /** The same options, with a log that is never shown the password. */
  guarding<O extends Options>(options: O): O {
    const { log = toConsole } = options;
    if (!this.#password || typeof log !== "function") return options;
    return { ...options, log: (diagnostic) => log(this.hideIn({ ...diagnostic })) };
  }

  /** Text that was cut may end in the start of the password. */
  #withoutStart(text: string): string {
    for (const spelling of this.#spellings) {
      for (let length = Math.min(spelling.length, text.length, BEFORE_CUT); length >= TELLING; length--)
        if (text.endsWith(spelling.slice(0, length))) return text.slice(0, -length) + MASK;
    }
    return text;
  }

  /** An HTTP library's error may hold the whole request anywhere, so only what says what happened is copied. */
  #safeCause(cause: unknown, depth: number): unknown {
    if (typeof cause !== "object" || !cause) return typeof cause === "string" ? this.hide(cause) : cause;
    const own = cause as Record<string, unknown>;
    if (typeof own.status === "number" && typeof own.arrayBuffer === "function") {
      const { statusText, url, headers } = cause as Response;
      const shown = [statusText, url];
      headers.forEach((value) => shown.push(value));
      return this.hide(shown.join("\n")) === shown.join("\n") ? cause : undefined;
    }
    const copy = new Error("", own.cause && depth < 8 ? { cause: this.#safeCause(own.cause, depth + 1) } : {});
    for (const key of ["name", "message", "stack", "code"])
      if (typeof own[key] === "string") Object.assign(copy, { [key]: this.hide(own[key]) });
    return copy;
  }
}
