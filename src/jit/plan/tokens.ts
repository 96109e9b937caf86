// Source text as a tree of tokens, and the few ways of cutting it that the proofs need.
import jsTokens from "js-tokens";

export interface Token {
  /** For brackets, the opening one. For a template with substitutions, `${`. */
  readonly text: string;
  readonly kind: "name" | "private" | "string" | "number" | "group" | "other";
  /** Whether a line break comes before it. */
  readonly newline: boolean;
  /** What a group holds. */
  readonly inner: Token[];
}

/** Why a class has no plan. */
export class Obstacle {
  constructor(readonly reason: string) {}
}

const KINDS: Partial<Record<string, Token["kind"]>> = {
  IdentifierName: "name",
  PrivateIdentifier: "private",
  StringLiteral: "string",
  NoSubstitutionTemplate: "string",
  NumericLiteral: "number",
};

const CLOSERS: Partial<Record<string, string>> = { "(": ")", "[": "]", "{": "}", "${": "`" };

/** The tokens of a function. */
export function tokensOf(code: unknown): Token[] {
  const root: Token = { text: "", kind: "group", newline: false, inner: [] };
  const open = [root];
  let newline = false;
  for (const { type, value } of jsTokens(Function.prototype.toString.call(code))) {
    if (/Space|Comment|Line/.test(type)) {
      newline ||= /[\n\r\u2028\u2029]/.test(value);
      continue;
    }
    const text = type === "TemplateHead" ? "${" : type === "TemplateTail" ? "`" : value;
    const parent = open[open.length - 1];
    const isBracket = type === "Punctuator" || type === "TemplateHead" || type === "TemplateTail";
    // An escape can spell a name that no comparison here would recognise.
    if (type === "Invalid" || (type === "IdentifierName" && text.includes("\\"))) throw unreadable();
    if (isBracket && ")]}`".includes(text)) {
      if (CLOSERS[parent.text] !== text) throw unreadable();
      open.pop();
    } else {
      const token: Token = {
        text,
        kind: isBracket && CLOSERS[text] ? "group" : (KINDS[type] ?? "other"),
        newline,
        inner: [],
      };
      parent.inner.push(token);
      if (token.kind === "group") open.push(token);
    }
    newline = false;
  }
  if (open.length > 1) throw unreadable();
  return root.inner;
}

function unreadable(): Obstacle {
  return new Obstacle("Its source could not be read.");
}

/** The parts between the separators that are outside any brackets. A trailing separator adds none. */
export function split(tokens: readonly Token[], separator: string): Token[][] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.text === separator) parts.push([]);
    else parts[parts.length - 1].push(token);
  }
  return parts[parts.length - 1].length ? parts : parts.slice(0, -1);
}

/** Where a simple statement ends: at a semicolon, an `else`, or a line break that stands for a semicolon. */
export function endOfStatement(tokens: readonly Token[], start: number): number {
  let end = start;
  for (; end < tokens.length && tokens[end].text !== ";"; end++) {
    if (end === start) continue;
    const [before, token] = [tokens[end - 1], tokens[end]];
    if (token.text === "else" && before.text !== ".") break;
    if (token.newline && endsExpression(before) && startsStatement(token)) break;
  }
  return end;
}

function endsExpression({ kind, text }: Token): boolean {
  if (kind === "name") return !/^(?:new|typeof|void|delete|in|instanceof|await|const|let|var)$/.test(text);
  return kind !== "other" || text === "++" || text === "--" || (text.length > 2 && text.startsWith("/"));
}

function startsStatement({ kind, text }: Token): boolean {
  if (kind === "name") return text !== "in" && text !== "instanceof";
  return kind === "private" || kind === "number" || /^(?:["'{!~]$|["']|\+\+|--)/.test(text);
}

/** Whether the tokens are a name such as `a.b.c`. */
export function isPath(tokens: readonly Token[]): boolean {
  return (
    tokens.length % 2 === 1 && tokens.every((token, index) => (index % 2 ? token.text === "." : token.kind === "name"))
  );
}

/** Whether any of these words is among the tokens, at any depth. */
export function mentions(tokens: readonly Token[], words: readonly string[]): boolean {
  return tokens.some(
    (token, index) => (words.includes(token.text) && tokens[index - 1]?.text !== ".") || mentions(token.inner, words),
  );
}

/** Tokens as source again. */
export function spell(tokens: readonly Token[]): string {
  return tokens
    .map(({ text, kind, inner }) => (kind === "group" ? text + spell(inner) + CLOSERS[text] : text))
    .reduce((all, next) => all + (/[\w$,]$/.test(all) && /^[\w$"']/.test(next) ? " " : "") + next, "");
}

/** The start of some source, for a message. */
export function excerpt(tokens: readonly Token[]): string {
  const text = spell(tokens);
  return text.length > 70 ? `${text.slice(0, 67)}...` : text;
}
