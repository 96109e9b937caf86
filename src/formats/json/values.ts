import { type Document, isInt, Kind, Mark, NO_NODE } from "../../core/document/document";
import { isMistakable } from "../../core/document/spelling";
import { applyTag, isBuiltIn, isPlain, unknownTag } from "../../core/document/tags";
import { detached } from "../../core/report/detach";
import { Problem } from "../../core/report/error";
import type { Reporter } from "../../core/report/reporter";
import type { Key } from "../../core/report/trail";
import { quote } from "../../core/report/wording";
import { nestingLimit, type ReferenceTable } from "../references";
import { Guess, type Member, MemberTree, Role } from "./members";
import { Char, isDigit, type JsonScanner } from "./scanner";

/** A list, object or tag that is open. Each depth has one, which is used again. */
class Open {
  node = 0;
  /** For a list: its items so far. For a tag: its offset. */
  count = 0;
  /** The member whose value is being read; `undefined` in a list. */
  member: Member | undefined = undefined;
  /** How the objects inside tend to start. */
  guess = new Guess();
  inner: Open | undefined = undefined;

  constructor(readonly outer: Open | undefined) {}
}

/**
 * Whether a double past the safe integers keeps all that its text said. Below 1e21 a bigint field takes
 * the digits of its spelling, so those must be the very ones that were read.
 */
function isHeldWhole(value: number, text: string): boolean {
  return String(value) === text || (Math.abs(value) >= 1e21 && Number.isFinite(value) && /[.e]/i.test(text));
}

/** Builds nodes from JSON values. It does not recurse: a map nests three deep in JSON, which would fill a worker's stack. */
export class ValueReader {
  /** Whether bare values are text of unknown kind, as in a save converted from XML. */
  undecided = false;
  readonly #document: Document;
  readonly #scanner: JsonScanner;
  readonly #reporter: Reporter;
  readonly #references: ReferenceTable;
  readonly #members: MemberTree;
  readonly #maxNesting: number;
  readonly #top = new Open(undefined);
  #open = this.#top;
  /** How many lists and objects are open, and how many tags, which make no node of their own. */
  #depth = 0;
  #tags = 0;
  #items = 1;

  constructor(document: Document, scanner: JsonScanner, references: ReferenceTable) {
    this.#document = document;
    this.#scanner = scanner;
    this.#reporter = scanner.reporter;
    this.#references = references;
    this.#members = new MemberTree(scanner);
    this.#maxNesting = nestingLimit(scanner.reporter);
  }

  /** The key or index being read at each depth. */
  keys(): Key[] {
    const keys: Key[] = [];
    for (let open = this.#open; open.outer; open = open.outer)
      keys.push(open.member ? open.member.label : open.count - 1);
    return keys.reverse();
  }

  /** Reads a value with all that it holds, and gives its node. */
  read(): number {
    const node = this.#document.length;
    do while (this.#begin());
    while (this.#advance());
    return node;
  }

  /** Reads a value whole, or else opens it, and then says that a value inside it comes next. */
  #begin(): boolean {
    const scanner = this.#scanner;
    const document = this.#document;
    const code: Char = scanner.peek();
    const start = scanner.position;
    const node = document.add(Kind.Null, 0);
    (document.offsets as Int32Array)[node] = start;
    if (code === Char.OpenObject) return this.#object(node, start);
    if (code === Char.Quote) {
      const text = scanner.string();
      document.set(
        node,
        this.undecided && !isMistakable(text) ? Kind.Text | Mark.Implied : Kind.String,
        document.store(text),
      );
    } else if (isDigit(code) || code === Char.Minus) this.#number(node, start);
    else if (code === Char.OpenList) return this.#list(node);
    else this.#word(node);
    return false;
  }

  /** After a value, closes whatever ends there, and says whether another value comes next. */
  #advance(): boolean {
    for (let open = this.#open; open.outer !== undefined; open = this.#open) {
      const { member } = open;
      if (member === undefined) {
        if (this.#scanner.more(Char.CloseList)) return this.#item(open);
        this.#document.close(open.node, open.count);
        this.#leave(open);
      } else if (member.role === Role.Tag) this.#closeTag(open, member);
      else if (this.#nextField(open, member)) return true;
    }
    return false;
  }

  #number(node: number, start: number): void {
    const scanner = this.#scanner;
    const document = this.#document;
    const value = scanner.number();
    if (this.undecided || Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      const text = scanner.text.slice(start, scanner.position);
      // A number past a double's digits or range stays text, for its field to take whole or to refuse.
      if (this.undecided || !isHeldWhole(value, text)) return this.#setText(node, detached(text));
    }
    if (isInt(value)) document.set(node, Kind.Int, value);
    else document.set(node, Kind.Double, document.storeDouble(value));
  }

  #word(node: number): void {
    const scanner = this.#scanner;
    if (scanner.word("null")) return;
    const truth = scanner.word("true");
    if (!truth && !scanner.word("false")) scanner.unexpected("a value");
    if (this.undecided) this.#setText(node, truth ? "True" : "False");
    else this.#document.set(node, Kind.Bool, Number(truth));
  }

  #setText(node: number, text: string): void {
    this.#document.set(node, Kind.Text | Mark.Implied, this.#document.store(text));
  }

  #list(node: number): boolean {
    const scanner = this.#scanner;
    this.#document.kinds[node] = this.undecided ? Kind.List | Mark.Implied : Kind.List;
    scanner.position++;
    if (scanner.accept(Char.CloseList)) return false;
    if (this.#depth++ >= this.#maxNesting) this.#tooDeep();
    return this.#item(this.#enter(node, undefined, this.#open.guess));
  }

  #item(list: Open): true {
    list.count++;
    this.#count();
    return true;
  }

  #object(node: number, start: number): boolean {
    const scanner = this.#scanner;
    const members = this.#members;
    scanner.position++;
    if (scanner.accept(Char.CloseObject)) return this.#closeObject(node, members.root);
    const member = members.read(members.root, this.#open.guess);
    if (member.role === Role.Ref) {
      this.#references.use(scanner.id(), node);
      if (scanner.more(Char.CloseObject)) members.notAlone(member.key);
      return false;
    }
    if ((member.role === Role.Tag ? this.#tags++ : this.#depth++) >= this.#maxNesting) this.#tooDeep();
    const open = this.#enter(node, member, member.inner);
    if (member.role === Role.Class) return this.#nextField(open, member);
    if (member.role === Role.Field) this.#count();
    else if (member.role === Role.Tag) {
      // The content takes the node.
      this.#document.length = node;
      open.count = start;
    }
    return true;
  }

  /** Goes on to the next member that has a value to read, or else closes the object. */
  #nextField(open: Open, member: Member): boolean {
    while (this.#scanner.more(Char.CloseObject)) {
      member = this.#members.read(member, member.next);
      if (member.role === Role.Class) continue;
      open.member = member;
      open.guess = member.inner;
      if (member.role === Role.Field) this.#count();
      return true;
    }
    this.#leave(open);
    return this.#closeObject(open.node, member);
  }

  #closeObject(node: number, last: Member): false {
    const document = this.#document;
    if (last.data === NO_NODE) this.#settle(last);
    document.kinds[node] = last.kind;
    document.close(node, last.data);
    return false;
  }

  /** Works out the node of the objects that end with a member. */
  #settle(last: Member): void {
    const { className, shape } = last;
    let { problem } = last;
    const plain = isPlain(className);
    if (className !== undefined && isBuiltIn(className) && (shape.wraps || !plain))
      problem ??=
        unknownTag(className) ??
        new Problem("bad-structure", `${quote(className)} is not the class of an object. Correct the name.`);
    const mark = className === undefined ? Mark.Implied : plain ? Mark.Tagged : Mark.Untyped;
    last.kind = problem ? Kind.Invalid : Kind.Object | mark;
    last.data = problem
      ? this.#document.store(problem)
      : this.#document.storeShape(className === undefined ? shape : shape.named(className));
  }

  #closeTag(open: Open, member: Member): void {
    this.#open = open.outer as Open;
    this.#tags--;
    (this.#document.offsets as Int32Array)[open.node] = open.count;
    applyTag(this.#document, open.node, member.tag);
    if (this.#scanner.more(Char.CloseObject)) this.#members.notAlone(member.key);
  }

  #enter(node: number, member: Member | undefined, guess: Guess): Open {
    const open = (this.#open = this.#open.inner ??= new Open(this.#open));
    open.node = node;
    open.count = 0;
    open.member = member;
    open.guess = guess;
    return open;
  }

  #leave(open: Open): void {
    this.#open = open.outer as Open;
    this.#depth--;
  }

  #count(): void {
    if (++this.#items > this.#reporter.maxItems) this.#reporter.exceeded("maxItems", this.#items, this.#scanner.here());
  }

  #tooDeep(): never {
    return this.#reporter.exceeded("maxDepth", this.#reporter.maxDepth + 1, this.#scanner.here());
  }
}
