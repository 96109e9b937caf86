import type { Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-info";
import { keepsKind } from "../model/held-kind";
import type { Declared } from "../model/type";
import { assign, type Assigner } from "./assign";
import type { ClassCode } from "./generated";
import { Assembly, now, Origin } from "./initial-instances";
import { KEEP } from "./keep";
import type { Modifiers } from "./modifiers";

export type Owner = Record<PropertyKey, unknown>;

/** What `attempt` returns for a property that it has dealt with. */
export const DONE: unique symbol = Symbol();

export const enum Mode {
  Write,
  /** Write to the frame's `values`, with no check. */
  Collect,
  Read,
}

export const enum Use {
  Unread,
  Read,
  Ignored,
}

/** What few objects need beside their fields. */
export class Extras {
  /** Reading: labels that `record` asked for in vain, from which to suggest. */
  missing: string[] = [];
  /** Reading: what became of each field, once one is out of order. */
  uses: Use[] | undefined = undefined;
  /** What `create` read, by label (`undefined` for `recordAsThis`), so that `record` gets the same objects. */
  early: Map<string | undefined, { type: Declared; value: unknown }> | undefined = undefined;
  /** Whether `create` is running, and whether it has asked anything about the saved object. */
  creating = false;
  /** What the walk puts back when `create` returns. It waits here, since the stack must hold every level of nesting. */
  interrupted: unknown = undefined;
  asked = false;
  /** Reading: whether `recordAsThis` was called. */
  asThis = false;
  /** Whether any of that is an object. */
  hasEarlyObject = false;
  /** Whether the object came from `create` or a factory, for the first time. */
  isAdopted = false;
  /** For `verify`: the fields that start as a constant. */
  readonly commonDefaults: string[] = [];
}

/** Reading: a call of `rest`, which also takes the fields that are still unread when `record` returns. */
export class Rest {
  constructor(
    readonly owner: Owner,
    readonly type: unknown,
    readonly modifiers: Modifiers,
  ) {}
}

/** The object whose `record` is running. */
export class Frame {
  /** The class that wrote the fields. */
  info!: ClassInfo;
  /** Writing: the fields so far. Reading: the saved ones. */
  shape!: Shape;
  /** What each field holds, and past those anything. Restore has only the plain primitives here, and capture nothing. */
  readonly values: unknown[] = [undefined];
  /** Restore: the node of each field. */
  readonly nodes: number[] = [];
  mode = Mode.Write;
  /** Reading: how many fields have been asked for in their saved order, and how many may be. */
  inOrder = 0;
  limit = 0;
  labels = NO_LABELS;
  extras: Extras | undefined = undefined;
  rest: Rest | undefined = undefined;
  /** The names given to `ignore`, and past those anything. */
  readonly ignored: string[] = [""];
  ignoredCount = 0;
  /** Reading: the instance being filled. */
  object: object | undefined = undefined;
  /** How many still need the frame: the walk until it leaves the object, and each field that is put off. */
  users = 0;
  /** The class's generated code, and how many calls `record` has made of it. */
  code: ClassCode | undefined = undefined;
  calls = 0;
  /** The keys that generated code has found for `rest`, before it handed the object over. */
  knownKeys: string[] | undefined = undefined;
  private madeWith: Assembly | undefined = undefined;
  private since = 0;
  private renames: unknown[] | undefined = undefined;
  private next: Frame | undefined = undefined;

  constructor(info: ClassInfo, code?: ClassCode) {
    this.begin(info, code);
  }

  /** A frame for an object inside this one. It is used again once it has no users, which halves a clone's garbage. */
  inner(info: ClassInfo, code?: ClassCode): Frame {
    return this.next?.users === 0 ? this.next.begin(info, code) : (this.next = new Frame(info, code));
  }

  private begin(info: ClassInfo, code: ClassCode | undefined): this {
    this.info = info;
    this.shape = info.shape;
    this.mode = Mode.Write;
    this.inOrder = this.limit = this.ignoredCount = this.calls = 0;
    this.users = 1;
    this.code = code;
    this.since = now();
    this.extras = this.rest = this.object = this.madeWith = this.renames = undefined;
    return this;
  }

  /** Takes the instance that is to be filled, and the assembly that it is a part of, if any. */
  hold(object: object, assembly?: Assembly): this {
    this.object = object;
    this.madeWith = assembly ?? this.madeWith;
    return this;
  }

  /** For an object that has waited in the queue: its reading begins now. */
  restart(): void {
    this.since = now();
  }

  get reading(): boolean {
    return this.mode === Mode.Read;
  }

  /** An object with no parts never needs one. */
  get assembly(): Assembly {
    return (this.madeWith ??= new Assembly(this.info.current, Origin.Built, this.since));
  }

  /** Whether the object is the root that `into` gave, or one of its parts. */
  get isInto(): boolean {
    return this.madeWith?.origin === Origin.Into;
  }

  /** Turns to reading these fields. */
  read(shape: Shape): void {
    this.shape = shape;
    this.mode = Mode.Read;
    this.labels = shape.labels;
    this.limit = shape.length;
    this.calls = 0;
  }

  /** The values that were written, to keep. */
  written(): unknown[] {
    return this.values.slice(0, this.shape.wraps ? 1 : this.shape.length);
  }

  /** Adds a written field. */
  collect(value: unknown, shape: Shape): void {
    this.values[this.shape.length] = value;
    this.shape = shape;
  }

  /**
   * Deals with the commonest field, which needs no walk, and returns its value; otherwise `KEEP`. It has the label that is due.
   * When reading it also has no type, and holds the kind of primitive that it starts as.
   */
  pass(value: unknown, label: string, type: unknown): unknown {
    const { values, shape, inOrder } = this;
    if (this.mode === Mode.Collect) {
      if (shape.nextLabel !== label || shape.next === undefined) return KEEP;
      this.shape = shape.next;
      return (values[shape.length] = value);
    }
    if (type !== undefined || !this.isNext(label)) return KEEP;
    const saved = values[inOrder];
    if (!keepsKind(saved, value)) return KEEP;
    this.inOrder = inOrder + 1;
    return saved;
  }

  get more(): Extras {
    return (this.extras ??= new Extras());
  }

  /** Reading: the position of a field if it is the next in order, which it then takes; otherwise -1. */
  takeNext(label: string): number {
    return this.isNext(label) ? this.inOrder++ : -1;
  }

  isNext(label: string): boolean {
    return this.inOrder < this.limit && this.labels[this.inOrder] === label;
  }

  /** Reading: stops expecting an order, and returns what became of each field so far. */
  scatter(): Use[] {
    this.limit = 0;
    return (this.more.uses ??= this.shape.labels.map((_, index) => (index < this.inOrder ? Use.Read : Use.Unread)));
  }

  /** Reading: whether there were fields, and all have been read in their order. */
  get isDone(): boolean {
    return this.inOrder > 0 && this.inOrder === this.limit;
  }

  isUnread(index: number): boolean {
    const uses = this.extras?.uses;
    return uses === undefined ? index >= this.inOrder : uses[index] === Use.Unread;
  }

  /** Reading: the positions of the fields that nothing read or ignored. */
  unread(): number[] {
    const early = this.extras?.early;
    return this.shape.labels.flatMap((label, index) => (this.isUnread(index) && !early?.has(label) ? [index] : []));
  }

  /** Whether its shape, position and ignored names say all that has happened so far. */
  get isUsual(): boolean {
    return this.renames === undefined && this.extras?.uses === undefined && this.extras?.early === undefined;
  }

  keysOf(owner: object): string[] {
    const keys = this.knownKeys ?? Object.keys(owner);
    this.knownKeys = undefined;
    return keys;
  }

  ignore(label: string): void {
    this.ignored[this.ignoredCount++] = label;
  }

  ignores(label: string): boolean {
    const index = this.ignored.indexOf(label);
    return index >= 0 && index < this.ignoredCount;
  }

  /** Notes a property that is recorded under a label other than its key. */
  renamed(owner: object, key: PropertyKey): void {
    (this.renames ??= []).push(owner, key);
  }

  isRenamed(owner: object, key: string): boolean {
    return this.renames?.some((each, index, all) => each === key && all[index - 1] === owner) ?? false;
  }

  /** A property's value. When reading, an instance that was built with no constructor has none, and its getters may fail. */
  get(owner: Owner, key: PropertyKey): unknown {
    return owner === this.object && this.mode === Mode.Read && this.info.current.isBlank ? undefined : owner[key];
  }

  /** Deals with a property that needs no walk, or else returns its value. It has left the stack when the walk goes deeper. */
  attempt(walk: Assigner, owner: Owner, key: PropertyKey, label: string, type: unknown): unknown {
    const value = this.get(owner, key);
    const passed = this.pass(value, label, type);
    if (passed === KEEP) return value;
    if (this.reading) assign(walk, owner, key, passed, value, label);
    return DONE;
  }
}

const NO_LABELS: readonly string[] = [];

/** Holds a walk's current frame. Walks are of many classes, so the engine would be slow to find it on one of them. */
export class Stage {
  constructor(public frame: Frame) {}
}
