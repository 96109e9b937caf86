// Proves from a class's source which fields start as an instance that nothing else can hold. Those need no watching.
import { prototypeOf } from "../../core/model/built-ins";
import type { Class } from "../../core/model/type";
import { endOfStatement, isPath, mentions, Obstacle, split, type Token, tokensOf } from "./tokens";

const enum Start {
  /** `new Part(...)` */
  New,
  /** An arrow function, which can reach the instance. */
  Arrow,
  Other,
}

class Escape {}

/**
 * The keys that start as `new Part(...)`; `undefined` unless the class and its bases do nothing with `this`
 * but set its fields. Then nobody has seen a new instance or those parts, and nobody has frozen it.
 */
export function freshKeysOf(type: Class): ReadonlySet<string> | undefined {
  const starts = new Map<string, Start>();
  const chain: unknown[] = [];
  for (let base: object | null = type; base && Object.hasOwn(base, "prototype"); base = prototypeOf(base))
    chain.unshift(base);
  try {
    for (const base of chain) readClass(tokensOf(base), starts);
  } catch (thrown) {
    if (thrown instanceof Escape || thrown instanceof Obstacle) return undefined;
    throw thrown;
  }
  if ([...starts.keys()].some((key) => isAccessor(type.prototype, key))) return undefined;
  return new Set([...starts].filter(([, start]) => start === Start.New).map(([key]) => key));
}

export function isAccessor(object: object | null, key: string): boolean {
  for (; object; object = prototypeOf(object)) {
    const property = Object.getOwnPropertyDescriptor(object, key);
    if (property) return !("value" in property);
  }
  return false;
}

const MODIFIERS = /^(?:static|get|set|async|accessor|\*)$/;

function readClass(tokens: Token[], starts: Map<string, Start>): void {
  if (tokens[0]?.text !== "class") throw new Escape();
  const body = tokens[tokens.length - 1].inner;
  let constructor: Token[] = [];
  let head: Token[] = [];
  for (let at = 0; at < body.length; at++) {
    const token = body[at];
    const name = head.at(-1);
    const isStatic = head.length > 1 && head[0].text === "static";
    if (token.text === "(") {
      if (name?.kind === "private" && /^[gs]et$/.test(head.at(-2)?.text ?? "")) throw new Escape();
      if (!isStatic && name && /^["']?constructor["']?$/.test(name.text)) constructor = [token, body[at + 1]];
      at++;
    } else if (token.text === "=") {
      const end = endOfStatement(body, at + 1);
      if (!isStatic && (head.length !== 1 || !name || !/name|private/.test(name.kind))) throw new Escape();
      if (!isStatic && name) noteStart(name.text, body.slice(at + 1, end), starts);
      at = end - 1;
    } else if (token.text !== ";" && token.text !== "{") {
      // A field with no initial value may end at a line break.
      head = name === undefined || MODIFIERS.test(name.text) ? [...head, token] : [token];
      continue;
    }
    head = [];
  }
  if (constructor.length) readConstructor(constructor[0].inner, constructor[1].inner, starts);
}

function readConstructor(parameters: Token[], body: Token[], starts: Map<string, Start>): void {
  mustNotEscape(parameters, starts);
  for (let at = 0, end: number; at < body.length; at = end + Number(body[end]?.text === ";")) {
    end = endOfStatement(body, at);
    for (const part of split(body.slice(at, end), ",")) {
      const [first, dot, key, sign] = part;
      if (first?.text === "this" && dot?.text === "." && sign?.text === "=") noteStart(key.text, part.slice(4), starts);
      else mustNotEscape(first?.text === "super" && dot?.text === "(" ? part.slice(1) : part, starts);
    }
  }
}

function noteStart(key: string, value: Token[], starts: Map<string, Start>): void {
  const isArrow = value[1]?.text === "=>" || (value[0]?.text === "async" && value[2]?.text === "=>");
  if (!isArrow) mustNotEscape(value, starts);
  const isNew = value[0]?.text === "new" && isPath(value.slice(1, value.at(-1)?.text === "(" ? -1 : undefined));
  const start = isArrow ? Start.Arrow : isNew ? Start.New : Start.Other;
  // A field that is set twice may be set on a condition. It is then neither fresh nor safe to read.
  starts.set(key, (starts.get(key) ?? start) === start ? start : Start.Arrow);
}

/** Allows `this` only in `this.k`, where the field holds something that came from outside. */
function mustNotEscape(tokens: Token[], starts: ReadonlyMap<string, Start>): void {
  if (mentions(tokens, ["super", "return", "eval"])) throw new Escape();
  tokens.forEach((token, index) => {
    mustNotEscape(token.inner, starts);
    if (token.text !== "this") return;
    const [dot, key, next] = tokens.slice(index + 1, index + 4);
    const isCalled = next !== undefined && /^(?:\(|`|\$\{|\?\.)/.test(next.text);
    if (dot?.text !== "." || starts.get(key.text) !== Start.Other || isCalled) throw new Escape();
  });
}
