// Proves from its source that a `record` method does nothing but list fields. Whatever is not understood is an obstacle.
import { prototypeOf } from "../../core/model/built-ins";
import type { ClassInfo } from "../../core/model/class-info";
import type { ClassTable } from "../../core/model/class-table";
import { t } from "../../core/model/t";
import type { Class } from "../../core/model/type";
import { endOfStatement, excerpt, isPath, mentions, Obstacle, spell, split, type Token, tokensOf } from "./tokens";

/** One call that the recorder must get. */
export type Step =
  | { readonly call: "ref" | "fields" | "rest" | "ignore" }
  | { readonly call: "version"; readonly type: Class }
  | { readonly call: "exchange"; readonly key: string };

/** What a class's `record` does, for a save of the present version. */
export interface Listing {
  readonly steps: Step[];
  /** The last word of each name from outside that its types and hints use. */
  readonly names: string[];
  /** Each method that takes part, but not the `record` option. A base's is looked up on the prototype of its `heir`. */
  readonly methods: { heir: object | undefined; holder: object; method: unknown }[];
  /** Whether only the method can reach its fields, or find out which they are. */
  mustRun: boolean;
}

const parsed = new WeakMap<object, Token[]>();

export function listingOf(info: ClassInfo, classes: ClassTable): Listing {
  const listing: Listing = { steps: [], names: [], methods: [], mustRun: false };
  const context = { listing, info, classes };
  if (info.record) new MethodReader(context, undefined).read(info.record);
  else readMethod(context, undefined, info.prototype);
  // What follows `rest` has a say in what it reads.
  listing.mustRun ||= listing.steps.slice(0, -1).some(({ call }) => call === "rest");
  return listing;
}

interface Context {
  readonly listing: Listing;
  readonly info: ClassInfo;
  readonly classes: ClassTable;
}

function readMethod(context: Context, heir: object | undefined, holder: object | null): void {
  let home = holder;
  while (home && !Object.hasOwn(home, "record")) home = prototypeOf(home);
  const method: unknown = home && Object.getOwnPropertyDescriptor(home, "record")?.value;
  if (!holder || !home || typeof method !== "function") throw new Obstacle("record is not a method of its class.");
  context.listing.methods.push({ heir, holder, method });
  new MethodReader(context, home).read(method);
}

/** How TypeScript, Babel and SWC write `super.record(recorder)` for ES5, and an `exchange` of a `#private` field before ES2022. */
const COMPILED_SUPER =
  /^(?:[\w$.]+\.prototype\.record\.call\(this,|_\w*(?:get|superPropGet)\w*\(.*["']record["'], this)/i;
const COMPILED_PRIVATE = /^(?:\(0, *)?[\w$.]*private_?(?:field_?)?set/i;

const MODIFIERS = ["shared", "required", "keyTypeDict", "hint"];

const COMPARISONS: Partial<Record<string, (a: number, b: number) => boolean>> = {
  "<": (a, b) => a < b,
  "<=": (a, b) => a <= b,
  ">": (a, b) => a > b,
  ">=": (a, b) => a >= b,
  "==": (a, b) => a === b,
  "===": (a, b) => a === b,
  "!=": (a, b) => a !== b,
  "!==": (a, b) => a !== b,
};

class MethodReader {
  readonly #context: Context;
  readonly #listing: Listing;
  /** The prototype that has the method; `undefined` for the `record` option. */
  readonly #home: object | undefined;
  #self = "this";
  /** The parameter, and the variables that hold it with modifiers. */
  readonly #recorders = new Set<string>();
  readonly #numbers = new Map<string, number>();
  #returned = false;

  constructor(context: Context, home: object | undefined) {
    this.#context = context;
    this.#listing = context.listing;
    this.#home = home;
  }

  read(method: object): void {
    let tokens = parsed.get(method);
    if (!tokens) parsed.set(method, (tokens = tokensOf(method)));
    const at = tokens.findIndex(({ text }) => text === "(");
    const isArrow = tokens[at + 1]?.text === "=>";
    const head = tokens.slice(0, at);
    const parameters = split(tokens[at]?.inner ?? [], ",");
    const isSimple =
      at >= 0 && !mentions(head, ["async", "*", "=>"]) && parameters.every((part) => part.length === 1 && isPath(part));
    if (!isSimple || (isArrow && this.#home)) throw notUnderstood(tokens);
    const names = parameters.map(([{ text }]) => text);
    if (!this.#home) this.#self = names.shift() ?? "";
    this.#recorders.add(names[0]);
    const body = tokens.slice(at + (isArrow ? 2 : 1));
    if (body.length === 1 && body[0].text === "{") this.#block(body[0].inner);
    else this.#expression(body);
  }

  #block(tokens: Token[]): void {
    for (let at = 0; at < tokens.length && !this.#returned;) at = this.#statement(tokens, at, true);
  }

  /**
   * Reads the statement that starts at `at`, and returns where the next one does.
   *
   * @param runs `false` in a branch that is not taken, which may hold anything.
   */
  #statement(tokens: Token[], at: number, runs: boolean): number {
    const first = tokens[at];
    if (first === undefined) throw notUnderstood(tokens);
    if (first.text === "{") {
      // A variable of an inner block could hide one that is known here.
      if (runs && mentions(first.inner, ["const", "let", "var"])) throw notUnderstood([first]);
      if (runs) this.#block(first.inner);
      return at + 1;
    }
    if (first.text === "if") {
      const holds = runs && this.#condition(tokens[at + 1].inner);
      const next = this.#statement(tokens, at + 2, holds);
      return tokens[next]?.text === "else" ? this.#statement(tokens, next + 1, runs && !holds) : next;
    }
    if (!runs && (first.text === "for" || first.text === "while")) return this.#statement(tokens, at + 2, false);
    const end = endOfStatement(tokens, at);
    const statement = tokens.slice(at, end);
    if (/^(?:do|try|switch|function|class|with)$/.test(first.text) || statement[1]?.text === ":")
      throw notUnderstood(statement);
    if (runs && statement.length) this.#simple(statement);
    return tokens[end]?.text === ";" ? end + 1 : end;
  }

  #simple(tokens: Token[]): void {
    const [first, ...rest] = tokens;
    if (/^(?:const|let|var)$/.test(first.text)) for (const part of split(rest, ",")) this.#declaration(part);
    else if (first.text === "return") {
      if (rest.length) this.#expression(rest);
      this.#returned = true;
    } else if (first.kind !== "string" || rest.length) this.#expression(tokens);
  }

  #declaration(tokens: Token[]): void {
    const [name, sign, ...value] = tokens;
    if (name.kind !== "name" || sign?.text !== "=" || this.#isLocal(name.text)) throw notUnderstood(tokens);
    if (this.#afterRecorder(value)?.length === 0) this.#recorders.add(name.text);
    else this.#numbers.set(name.text, this.#number(value));
  }

  #expression(tokens: Token[]): void {
    const parts = split(tokens, ",");
    if (parts.length !== 1) return parts.forEach((part) => this.#expression(part));
    if (tokens.length === 1 && tokens[0].text === "(") return this.#expression(tokens[0].inner);
    if (this.#branch(tokens)) return;
    if (tokens[0]?.text === "super" && this.#home) return this.#superCall(tokens);
    if (tokens[3]?.text === "=") return this.#exchange(tokens);
    if (this.#isCompiled(tokens)) return;
    const [method, given] = this.#call(tokens);
    const [first = [], ...rest] = given;
    if (method === "record" && this.#isRef(first) && this.#areLabelAndType(rest, true)) this.#add("ref");
    else if (method === "fields" && this.#isSelf(first) && rest.every(isString))
      rest.forEach(() => this.#add("fields"));
    else if (
      method === "rest" &&
      this.#isSelf(first) &&
      rest.length < 2 &&
      rest.every((part) => this.#isConstant(part))
    )
      this.#add("rest");
    else if (method === "ignore" && given.every(isString)) given.forEach(() => this.#add("ignore"));
    else if (
      method === "ignore" ? this.#areNames(given) : method === "fields" && this.#isSelf(first) && this.#areNames(rest)
    )
      this.#listing.mustRun = true;
    else throw notUnderstood(tokens);
  }

  /** Reads what a compiler has made of `super` or a `#private` field. Its helpers are unknown, so the method must run. */
  #isCompiled(tokens: Token[]): boolean {
    const text = spell(tokens);
    const isSuper = this.#home !== undefined && COMPILED_SUPER.test(text);
    if (isSuper) readMethod(this.#context, this.#home, prototypeOf(this.#home));
    else if (!COMPILED_PRIVATE.test(text) || !text.includes(".exchange(")) return false;
    return (this.#listing.mustRun = true);
  }

  /** Follows `a ? b : c`, `a && b` and `a || b`, which are what minifiers make of `if`. */
  #branch(tokens: Token[]): boolean {
    const question = tokens.findIndex(({ text }) => text === "?");
    if (question >= 0) {
      let colon = question;
      for (let open = 1; open > 0 && ++colon < tokens.length;)
        open += Number(tokens[colon].text === "?") - Number(tokens[colon].text === ":");
      this.#expression(
        this.#condition(tokens.slice(0, question)) ? tokens.slice(question + 1, colon) : tokens.slice(colon + 1),
      );
      return true;
    }
    const operator = mentionsHere(tokens, "||") ? "||" : "&&";
    const operands = split(tokens, operator);
    const last = operands.pop();
    if (!last || !operands.length) return false;
    if (operands.every((operand) => this.#condition(operand) === (operator === "&&"))) this.#expression(last);
    return true;
  }

  /** The value of a test of versions. */
  #condition(tokens: Token[]): boolean {
    if (mentionsHere(tokens, ",")) {
      const parts = split(tokens, ",");
      const last = parts.pop() as Token[];
      for (const part of parts) this.#expression(part);
      return this.#condition(last);
    }
    if (mentionsHere(tokens, "?")) throw notUnderstood(tokens);
    if (mentionsHere(tokens, "||")) return split(tokens, "||").some((part) => this.#condition(part));
    if (mentionsHere(tokens, "&&")) return split(tokens, "&&").every((part) => this.#condition(part));
    if (tokens.length === 1 && tokens[0].text === "(") return this.#condition(tokens[0].inner);
    const at = tokens.findIndex(({ text }) => COMPARISONS[text]);
    if (at >= 0)
      return (
        COMPARISONS[tokens[at].text]?.(this.#number(tokens.slice(0, at)), this.#number(tokens.slice(at + 1))) === true
      );
    return tokens[0]?.text === "!" ? !this.#condition(tokens.slice(1)) : this.#number(tokens) !== 0;
  }

  /** The value of a whole number, a call of `version`, or a variable that holds one of them. */
  #number(tokens: Token[]): number {
    const known =
      tokens.length !== 1
        ? undefined
        : /^\d+$/.test(tokens[0].text)
          ? Number(tokens[0].text)
          : this.#numbers.get(tokens[0].text);
    if (known !== undefined) return known;
    const [method, given] = this.#call(tokens);
    if (method !== "version" || given.length !== 1 || !this.#isOuterName(given[0])) throw notUnderstood(tokens);
    const { info, classes } = this.#context;
    let type: object | null = info.type;
    while (type && (type as Class).name !== given[0].at(-1)?.text) type = prototypeOf(type);
    // Any name but that of the class or a base may be a variable.
    this.#listing.mustRun ||= !type;
    this.#listing.steps.push({ call: "version", type: (type ??= info.type) as Class });
    return classes.versionAnywhere(type as Class);
  }

  #superCall(tokens: Token[]): void {
    const isCall = tokens.length === 4 && excerpt(tokens.slice(0, 3)) === "super.record" && tokens[3].text === "(";
    if (!isCall || this.#afterRecorder(tokens[3].inner)?.length !== 0) throw notUnderstood(tokens);
    readMethod(this.#context, this.#home, prototypeOf(this.#home as object));
  }

  /** `this.k = recorder.exchange(this.k, "label", type)` */
  #exchange(tokens: Token[]): void {
    const key = this.#keyOf(tokens.slice(0, 3));
    const [method, [value = [], ...rest]] = this.#call(tokens.slice(4));
    if (key === undefined || method !== "exchange" || this.#keyOf(value) !== key || !this.#areLabelAndType(rest, false))
      throw notUnderstood(tokens);
    this.#listing.steps.push({ call: "exchange", key });
    this.#listing.mustRun ||= tokens[2].kind === "private";
  }

  #add(call: "ref" | "fields" | "rest" | "ignore"): void {
    this.#listing.steps.push({ call });
  }

  /** The method and arguments of a call on the recorder. */
  #call(tokens: Token[]): [method: string, given: Token[][]] {
    const rest = this.#afterRecorder(tokens);
    if (rest?.length !== 3 || rest[0].text !== "." || rest[2].text !== "(") throw notUnderstood(tokens);
    return [rest[1].text, split(rest[2].inner, ",")];
  }

  /** What follows the recorder and its modifiers; `undefined` if the tokens do not start with it. */
  #afterRecorder(tokens: Token[]): Token[] | undefined {
    if (!tokens.length || !this.#recorders.has(tokens[0].text)) return undefined;
    let at = 1;
    while (tokens[at]?.text === "." && MODIFIERS.includes(tokens[at + 1].text) && tokens[at + 2]?.text === "(") {
      if (!this.#areConstants(tokens[at + 2].inner)) return undefined;
      at += 3;
    }
    return tokens.slice(at);
  }

  #isSelf(tokens: Token[]): boolean {
    return tokens.length === 1 && tokens[0].text === this.#self;
  }

  #keyOf(tokens: Token[]): string | undefined {
    const isMember = tokens.length === 3 && tokens[0].text === this.#self && tokens[1].text === ".";
    return isMember ? tokens[2].text : undefined;
  }

  /** `f(this, "key")`. Only the trace can tell that `f` is `ref`. */
  #isRef(tokens: Token[]): boolean {
    const given = split(tokens.at(-1)?.inner ?? [], ",");
    return this.#calleeOf(tokens) !== undefined && given.length === 2 && this.#isSelf(given[0]) && isString(given[1]);
  }

  /** The name that is called in `a.b(...)`, or in `(0, a.b)(...)` as compilers write it. */
  #calleeOf(tokens: Token[]): Token[] | undefined {
    let callee = tokens.slice(0, -1);
    if (callee.length === 1 && callee[0].text === "(" && excerpt(callee[0].inner.slice(0, 2)) === "0,")
      callee = callee[0].inner.slice(2);
    return tokens.at(-1)?.text === "(" && this.#isOuterName(callee) ? callee : undefined;
  }

  #areLabelAndType([label, ...type]: Token[][], isOptional: boolean): boolean {
    const isLabel = label === undefined || /^(?:undefined|void 0)$/.test(excerpt(label)) ? isOptional : isString(label);
    return isLabel && type.length < 2 && type.every((part) => this.#isConstant(part));
  }

  /** Literals, variables, and lists that are spread. */
  #areNames(parts: Token[][]): boolean {
    return parts.every((part) => isString(part) || this.#isOuterName(part.slice(part[0]?.text === "..." ? 1 : 0)));
  }

  #areConstants(tokens: Token[]): boolean {
    return split(tokens, ",").every((part) => this.#isConstant(part));
  }

  /** A literal, a name from outside, or a type that `t` builds of those. */
  #isConstant(tokens: Token[]): boolean {
    const last = tokens.at(-1);
    if (last === undefined) return false;
    if (last.kind === "number")
      return tokens.length === 1 || (tokens.length === 2 && /^(?:[-!]|void)$/.test(tokens[0].text));
    if (isString(tokens) || (tokens.length === 1 && /^(?:undefined|null|true|false)$/.test(last.text))) return true;
    if (this.#isOuterName(tokens)) return this.#listing.names.push(last.text) > 0;
    if (tokens.length === 1 && last.text === "{")
      return split(last.inner, ",").every(
        (part) => part[0].kind !== "group" && this.#isConstant(part[1]?.text === ":" ? part.slice(2) : part),
      );
    const callee = this.#calleeOf(tokens);
    return (
      callee !== undefined &&
      callee.length > 1 &&
      Object.hasOwn(t, callee[callee.length - 1].text) &&
      this.#areConstants(last.inner)
    );
  }

  #isOuterName(tokens: Token[]): boolean {
    return isPath(tokens) && !this.#isLocal(tokens[0].text);
  }

  #isLocal(name: string): boolean {
    return (
      name === this.#self ||
      this.#recorders.has(name) ||
      this.#numbers.has(name) ||
      /^(?:this|super|arguments|new|eval)$/.test(name)
    );
  }
}

function isString(tokens: Token[]): boolean {
  return tokens.length === 1 && tokens[0].kind === "string";
}

function mentionsHere(tokens: Token[], text: string): boolean {
  return tokens.some((token) => token.text === text);
}

function notUnderstood(tokens: readonly Token[]): Obstacle {
  return new Obstacle(`record does more than list fields, at \`${excerpt(tokens)}\`.`);
}
