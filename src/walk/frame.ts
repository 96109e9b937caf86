import { NO_NODE } from "../document/document";
import { NO_FIELDS, type Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-table";
import type { Declared } from "../model/type";
import { ASTRAY, type Cursor, Field } from "./cursor";

export const enum Use {
  Unread,
  Read,
  Ignored,
}

/**
 * The object whose `record` is running. It holds the fields that are expected: the saved ones when
 * reading, and those that the class recorded last time when writing. Frames are reused.
 */
export class Frame {
  shape: Shape = NO_FIELDS;
  readonly fields = [new Field(0)];
  /** Where the cursor starts, and where it stands when all labels, and at least one, have come as expected. */
  first = ASTRAY;
  end = this.fields[0];
  busy = false;
  /** For the objects inside this one whose own frame is busy. */
  inner: Frame | undefined = undefined;
  /** Clone: the original's class. */
  original: ClassInfo | undefined = undefined;
  /** Restore: the node of the object, and of what holds its fields. */
  node = NO_NODE;
  content = NO_NODE;

  /** How many labels came as expected before the cursor went astray. */
  inOrder = 0;
  /** Writing: the fields so far, once they are not the expected ones. */
  written: Shape | undefined = undefined;
  /** Reading: replaces the cursor once a field is out of order. */
  uses: Use[] | undefined = undefined;
  /** Labels that `record` asked for in vain, from which to suggest. */
  missing: string[] | undefined = undefined;
  creating = false;
  /** What `create` read, by label (`undefined` for `recordAsThis`), so that `record` gets the same objects. */
  early: Map<string | undefined, { type?: Declared; value?: unknown }> | undefined = undefined;
  asThis = false;
  /** The shape, unless any field from `inOrder` on must be reset. */
  private settled: Shape | undefined = NO_FIELDS;

  constructor(private readonly cursor: Cursor) {}

  get labels(): readonly string[] {
    return this.shape.labels;
  }

  /** Puts the cursor at the first of these fields. */
  open(shape: Shape): void {
    if (shape !== this.settled) this.#reset(shape);
    this.cursor.field = this.first;
  }

  /** The field at a position, which may be the one after the last so far. */
  at(index: number): Field {
    return (this.fields[index] ??= new Field(index));
  }

  /** Call before setting any field from `inOrder` on. */
  unsettle(): this {
    this.settled = undefined;
    return this;
  }

  /** Stops expecting labels. */
  stray(): this {
    const { cursor } = this;
    if (cursor.field !== ASTRAY) this.inOrder = cursor.field.index;
    cursor.field = ASTRAY;
    return this.unsettle();
  }

  /** Writing: stops expecting labels, and returns the fields so far. */
  deviate(): Shape {
    return (this.stray().written ??= this.labels
      .slice(0, this.inOrder)
      .reduce((shape, label) => shape.with(label), this.shape.root));
  }

  /** Writing: the fields that `record` wrote. They are what to expect of the class next time. */
  result(info: ClassInfo): Shape {
    return this.cursor.field === this.end ? this.shape : this.#learn(info);
  }

  /** Reading: stops expecting labels, and returns what became of each field so far. */
  scatter(): Use[] {
    return (this.stray().uses ??= this.labels.map((_, index) => (index < this.inOrder ? Use.Read : Use.Unread)));
  }

  /** The positions of the fields that nothing read or ignored. */
  unread(): number[] {
    const unread: number[] = [];
    this.scatter().forEach((use, index) => {
      if (use === Use.Unread && !this.early?.has(this.labels[index])) unread.push(index);
    });
    return unread;
  }

  #learn(info: ClassInfo): Shape {
    const shape = this.deviate();
    if (!shape.wraps) info.lastShape = shape;
    return shape;
  }

  #reset(shape: Shape): void {
    this.written = this.uses = this.missing = this.early = undefined;
    this.asThis = false;
    this.inOrder = 0;
    this.settled = shape;
    if (shape === this.shape) return;
    const { labels } = (this.shape = shape);
    let field = this.fields[0];
    this.first = labels.length ? field : ASTRAY;
    for (let index = 0; index < labels.length; index++) {
      field.label = labels[index];
      field = field.next = this.at(index + 1);
      field.offered = undefined;
    }
    this.end = field.next = field;
  }
}
