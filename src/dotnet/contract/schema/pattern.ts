// Finds text that an XSD pattern matches, so that a new instance is valid.

const ESCAPES: Readonly<Record<string, string>> = {
  i: "A-Za-z_:",
  c: "A-Za-z_:\\d.\\-",
  I: "\\d",
  C: " ",
  w: "\\p{L}\\p{N}",
};
const ASCII = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => index + 32));
/** A class may end in one that is taken from it, as in `[a-z-[aeiou]]`. */
const TOKEN = /\[(?:\\.|[^\\\]])*\]+|\\[pP]\{[^}]*\}|\\.|\{\d*,?\d*\}|[^]/gu;
const MAX_LENGTH = 10_000;

/** One character of a class, or of an escape. */
function characterOf(token: string): string {
  const [kept, removed = "[]"] = (token[0] === "[" ? token : `[${token}]`)
    .replace(/(?<!\\)-(\[.*\])\]$/, "]\0$1")
    .split("\0");
  const translate = (text: string): RegExp =>
    new RegExp(
      text.replace(/\\p\{Is[^}]*\}|\\(.)/gu, (all, letter?: string) =>
        letter === undefined ? " -~" : (ESCAPES[letter] ?? (/[\w\\\][^-]/.test(letter) ? all : letter)),
      ),
      "u",
    );
  try {
    const [yes, no] = [translate(kept), translate(removed)];
    return [...`aA0${token}${ASCII}`].find((character) => yes.test(character) && !no.test(character)) ?? "a";
  } catch {
    // JavaScript has no such class, so the guess may not match.
    return "a";
  }
}

/** @param lacking How many more characters than the fewest to take, where a quantifier allows. */
function build(tokens: readonly string[], lacking: number): string {
  let at = 0;
  const branch = (): string => {
    let text = "";
    while (at < tokens.length && tokens[at] !== "|" && tokens[at] !== ")") {
      const token = tokens[at++];
      const atom = token === "(" ? group() : token === "." ? "a" : /^[[\\]./.test(token) ? characterOf(token) : token;
      const quantifier = /^(?:[?*+]|\{(\d*)(,?)(\d*)\})$/.exec(tokens[at] ?? "");
      const [mark, from, comma, to] = quantifier ?? ["", "1", "", ""];
      if (quantifier) at++;
      const min = from === undefined ? Number(mark === "+") : Number(from);
      const max = from === undefined ? (mark === "?" ? 1 : Infinity) : comma ? Number(to || Infinity) : min;
      const more = atom ? Math.max(0, Math.min(max - min, Math.ceil(lacking / atom.length))) : 0;
      lacking -= more * atom.length;
      text = (text + atom.repeat(Math.min(min + more, MAX_LENGTH / (atom.length || 1)))).slice(0, MAX_LENGTH);
    }
    return text;
  };
  const group = (): string => {
    let text = branch();
    const left = lacking;
    while (tokens[at++] === "|") {
      const other = branch();
      text ||= other;
    }
    lacking = left;
    return text;
  };
  return group();
}

export function matching(pattern: string, minLength: number): string {
  const tokens = pattern.match(TOKEN) ?? [];
  const shortest = build(tokens, 0);
  return shortest.length < minLength ? build(tokens, minLength - shortest.length) : shortest;
}
