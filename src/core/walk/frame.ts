import type { Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-info";
import { keepsKind } from "../model/held-kind";
import type { Declared } from "../model/type";
import { assign, type Assigner } from "./assign";
import { Home, offerCount } from "./initial-instances";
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
  /** The names given to `ignore`. */
  readonly ignored: string[] = [];
  /** Reading: labels that `record` asked for in vain, from which to suggest. */
  missing: string[] = [];
  /** Reading: what became of each field, once one is out of order. */
  uses: Use[] | undefined = undefined;
  /** What `create` read, by label (`undefined` for `recordAsThis`), so that `record` gets the same objects. */
  early: Map<string | undefined, { type: Declared; value: unknown }> | undefined = undefined;
  /** Whether `create` is running, and whether it has asked anything about the saved object. */
  creating = false;
  asked = false;
  /** Reading: whether `recordAsThis` was called. */
  asThis = false;
  /** Reading: where `rest` puts the fields that are still unread when `record` returns. */
  rest: { owner: Owner; modifiers: Modifiers } | undefined = undefined;
  /** For `verify`: the fields that start as a constant. */
  readonly commonDefaults: string[] = [];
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
  /** Reading: the instance being filled, and the construction that it came from. */
  object: object | undefined = undefined;
  home: Home | undefined = undefined;
  /** How many still need the frame: the walk until it leaves the object, and each field that is put off. */
  users = 0;
  attempt = attempt;
  private since = 0;
  private renames: unknown[] | undefined = undefined;
  private next: Frame | undefined = undefined;

  /** @param isCoded Whether its walk may run generated code. */
  constructor(
    info: ClassInfo,
    private readonly isCoded = false,
  ) {
    this.begin(info);
  }

  /** A frame for an object inside this one. It is used again once it has no users, which halves a clone's garbage. */
  inner(info: ClassInfo): Frame {
    return this.next?.users === 0 ? this.next.begin(info) : (this.next = new Frame(info, this.isCoded));
  }

  private begin(info: ClassInfo): this {
    this.info = info;
    this.shape = info.shape;
    this.mode = Mode.Write;
    this.inOrder = this.limit = 0;
    this.users = 1;
    if (this.isCoded) this.attempt = (info.attempt as typeof attempt | undefined) ?? attempt;
    this.since = offerCount();
    this.extras = this.object = this.home = this.renames = undefined;
    return this;
  }

  /** Takes the instance that is to be filled. Its `record` will run, and may show its parts to other code. */
  hold(object: object, home: Home | undefined): void {
    this.object = object;
    this.home = home;
    if (home !== undefined) home.secluded = false;
  }

  get reading(): boolean {
    return this.mode === Mode.Read;
  }

  /** The home, which an object with no parts never needs. */
  get origin(): Home {
    return (this.home ??= new Home(this.info.current, false, false, this.since));
  }

  /** Turns to reading these fields. */
  read(shape: Shape): void {
    this.shape = shape;
    this.mode = Mode.Read;
    this.labels = shape.labels;
    this.limit = shape.length;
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

  /** Reading: the positions of the fields that nothing read or ignored. */
  unread(): number[] {
    const { labels } = this.shape;
    const early = this.extras?.early;
    return this.scatter().flatMap((use, index) => (use === Use.Unread && !early?.has(labels[index]) ? [index] : []));
  }

  /** Notes a property that is recorded under a label other than its key. */
  renamed(owner: object, key: PropertyKey): void {
    (this.renames ??= []).push(owner, key);
  }

  /** Whether `rest` must pass a property by: it is ignored, or recorded under another label. */
  excludes(owner: object, key: string): boolean {
    const renamed = this.renames ?? [];
    return (
      isHook(owner, key) ||
      this.more.ignored.includes(key) ||
      renamed.some((each, index) => each === key && renamed[index - 1] === owner)
    );
  }
}

/** Deals with a property that needs no walk, or else returns its value. It has left the stack when the walk goes deeper. */
function attempt(
  this: Frame,
  walk: Assigner,
  owner: Owner,
  key: PropertyKey,
  label: string | undefined,
  type: unknown,
): unknown {
  const value = owner[key];
  if (label === undefined) label = key as string;
  else if (label !== key) this.renamed(owner, key);
  const passed = this.pass(value, label, type);
  if (passed === KEEP) return value;
  if (this.reading) assign(walk, owner, key, passed, value, label);
  return DONE;
}

/** Whether a property is one of the library's own methods, written as an arrow function. */
export function isHook(owner: object, key: string): boolean {
  return (key === "record" || key === "afterRead") && typeof (owner as Owner)[key] === "function";
}

const NO_LABELS: readonly string[] = [];

/** Holds a walk's current frame. Walks are of many classes, so the engine would be slow to find it on one of them. */
export class Stage {
  constructor(public frame: Frame) {}
}
