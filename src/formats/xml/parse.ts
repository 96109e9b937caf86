import { type SaxesOptions, SaxesParser } from "saxes";
import { detached, forgetLastMatch } from "../../core/report/detach";
import { Lines } from "../../core/report/lines";
import { type Context, RecorderError } from "../../core/report/error";
import { messageOf, type Reporter } from "../../core/report/reporter";

/** Runs `saxes` over a text, with the refusals, messages and places that every XML reader here shares. */
export class XmlInput<O extends SaxesOptions> {
  readonly parser: SaxesParser<O>;
  readonly #lines: Lines;
  readonly #reporter: Reporter;
  /** XML allows nothing before its declaration, but people leave blank lines there. */
  readonly #skipped: number;
  /** The tag that was located last. Each of its attributes may be reported, and it may be very long. */
  #tag = { end: -1, start: 0 };

  constructor(text: string, options: O, reporter: Reporter) {
    this.parser = new SaxesParser<O>({ ...options, position: false });
    this.#lines = new Lines(reporter.source, text);
    this.#reporter = reporter;
    this.#skipped = Math.max(0, text.search(/\S/));
  }

  /** How far the parser has read. Inside a tag's event, that is the end of the tag. */
  get offset(): number {
    return this.parser.position + this.#skipped;
  }

  /** The place of the tag that ends at an offset. */
  readonly locate = (offset: number, path = ""): Context => {
    if (offset !== this.#tag.end)
      this.#tag = { end: offset, start: Math.max(0, this.#lines.text.lastIndexOf("<", offset - 1)) };
    return this.#lines.at(this.#tag.start, path);
  };

  /** @param path Gives the path that has been reached, for a message. */
  run(path: () => string): void {
    const { text } = this.#lines;
    const reporter = this.#reporter;
    this.parser.on("doctype", () => {
      const context = this.#lines.at(text.indexOf("<!DOCTYPE"));
      reporter.fatal(
        "doctype",
        "A DOCTYPE is refused, since it can define entities that expand without bound. Remove it.",
        context,
      );
    });
    try {
      this.parser.write(this.#skipped ? text.slice(this.#skipped) : text);
      const end = this.offset;
      try {
        this.parser.close();
      } catch (error) {
        this.#malformed(
          error,
          Math.min(end, text.length),
          path(),
          "The file may have been cut short: restore a backup, or complete it.",
        );
      }
    } catch (error) {
      this.#malformed(error, this.offset - 1, path(), "Correct the markup here, or restore a backup.");
    } finally {
      forgetLastMatch();
    }
  }

  #malformed(error: unknown, offset: number, path: string, remedy: string): never {
    if (error instanceof RecorderError) throw error;
    const context = this.#lines.at(Math.max(0, offset), path);
    this.#reporter.exhausted(error, context);
    // saxes reads on from a bare ampersand to the next semicolon, and so reports it far away or as a cut.
    for (const match of this.#lines.text.matchAll(
      /<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:]]>|$)|<\?[^]*?(?:\?>|$)|&(?!#?\w*(?:;|$))/g,
    )) {
      if (match.index > offset) break;
      if (match[0] === "&")
        this.#reporter.fatal(
          "malformed",
          'The XML is malformed: "&" stands alone. Write it as &amp;.',
          this.#lines.at(match.index, path),
        );
    }
    const reason = detached(messageOf(error).slice(0, 200).replace(/\.$/, ""));
    return this.#reporter.fatal("malformed", `The XML is malformed: ${reason}. ${remedy}`, context);
  }
}
