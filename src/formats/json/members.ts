// The keys of JSON objects. Saves repeat the same runs of keys, so each run is worked out once, as a path in a tree.
import { NO_NODE } from "../../core/document/document";
import { Shape } from "../../core/document/shape";
import { isBuiltIn } from "../../core/document/tags";
import { Problem } from "../../core/report/error";
import { quote } from "../../core/report/wording";
import type { JsonScanner } from "./scanner";

const CLASS_TWICE = new Problem("duplicate-label", 'The input holds "$class" twice. Remove one.');

/** Input that has more different members than this is unlikely to repeat them. */
const MAX_KEPT = 4096;

export const enum Role {
  Field,
  /** `$class`, which is read together with its value. */
  Class,
  /** `$value` */
  Wrapped,
  Ref,
  Tag,
}

/** The last two members that stood at some place. Most often one of them comes there again. */
export class Guess {
  first: Member | undefined = undefined;
  second: Member | undefined = undefined;
}

/** A member of an object, after some particular others. */
export class Member {
  role = Role.Field;
  key = "";
  /** Where its text first stood, up to its value, and how long it is; 0 if it cannot be matched again. */
  start = 0;
  length = 0;
  /** The last field's label up to here, and a tag's full name. */
  label: string | undefined = undefined;
  tag = "";
  /** What the object is if it ends here. */
  className: string | undefined = undefined;
  problem: Problem | undefined = undefined;
  /** The same as a node, once an object has ended here. */
  kind = 0;
  data = NO_NODE;
  /** The member after it, and the first one of the objects in its value. */
  readonly next = new Guess();
  readonly inner = new Guess();
  steps: Map<string, Member> | undefined = undefined;

  /** @param shape The labels up to here. */
  constructor(public shape: Shape) {}
}

export class MemberTree {
  /** Stands before an object's first member. */
  readonly root = new Member(new Shape());
  readonly #scanner: JsonScanner;
  #kept = 0;

  constructor(scanner: JsonScanner) {
    this.#scanner = scanner;
  }

  /** Reads the next member, up to its value. */
  read(previous: Member, guess: Guess): Member {
    const { first } = guess;
    this.#scanner.peek();
    return first !== undefined && this.#scanner.acceptAgain(first.start, first.length)
      ? first
      : this.#readOther(previous, guess);
  }

  /** @param outward 1 while the object is open, so that the path leads to it and not to its last field. */
  notAlone(key: string, outward = 0): never {
    const message = `${quote(key)} cannot stand beside other keys. If it is a field's label, write it as ${quote(`$${key}`)}.`;
    return this.#scanner.reporter.fatal("bad-structure", message, this.#scanner.here(undefined, outward));
  }

  #readOther(previous: Member, guess: Guess): Member {
    const scanner = this.#scanner;
    let member = guess.second;
    if (member === undefined || !scanner.acceptAgain(member.start, member.length)) {
      const start = scanner.position;
      const key = scanner.key();
      const className = key === "$class" ? scanner.string() : undefined;
      const text = scanner.text.slice(start, scanner.position);
      member = previous.steps?.get(text);
      if (member === undefined) {
        member = this.#follow(previous, key, className);
        if (this.#kept++ >= MAX_KEPT) return member;
        member.start = start;
        member.length = scanner.repeatableSince(start);
        (previous.steps ??= new Map()).set(text, member);
      }
    }
    guess.second = guess.first;
    return (guess.first = member);
  }

  #follow(previous: Member, key: string, className: string | undefined): Member {
    const { shape } = previous;
    const member = new Member(shape);
    member.key = key;
    member.label = previous.label;
    member.className = className ?? previous.className;
    member.problem = previous.problem;
    if (!key.startsWith("$") || key.startsWith("$$")) {
      if (shape.wraps) this.notAlone("$value", 1);
      member.label = key.startsWith("$") ? key.slice(1) : key;
      member.shape = shape.with(member.label);
    } else if (className !== undefined) {
      member.role = Role.Class;
      if (previous.className !== undefined) member.problem = CLASS_TWICE;
    } else if (key === "$value" && shape === this.root.shape) {
      member.role = Role.Wrapped;
      member.shape = shape.wrapper;
    } else {
      if (previous !== this.root) this.notAlone(key, 1);
      const name = key.slice(1);
      member.role = key === "$ref" ? Role.Ref : Role.Tag;
      member.tag = isBuiltIn(name) ? name : `js:${name}`;
    }
    return member;
  }
}
