import { NO_NODE } from "../document/document";
import { NO_FIELDS, type Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-table";
import type { Declared } from "../model/type";

/** What becomes of a field's value. */
export const enum Mode {
  /** The walk writes it. */
  Write,
  /** It is put in `values`. */
  Collect,
  /** It is replaced by a saved one. */
  Read,
}

/** In place of an index: the frame did not expect this field. */
export const UNEXPECTED = -1;

export const enum Use {
  Unread,
  Read,
  Ignored,
}

// Copying these is quicker than filling new ones, and fixes how the engine stores them.
const NO_VALUES = new Array<unknown>(8).fill(undefined);
const NO_NODES = new Array<number>(8).fill(0);

/**
 * The object whose `record` is running. It holds the labels that are expected next: the saved ones when
 * reading, and those that the class recorded last time when writing. Frames are reused.
 */
export class Frame {
  mode = Mode.Write;
  shape: Shape = NO_FIELDS;
  labels: readonly string[] = NO_FIELDS.labels;
  /** While labels come as expected, `cursor` counts them and `limit` is their number. After that, `limit` is 0. */
  cursor = 0;
  limit = 0;
  /** By field: the original's value in clone; in restore, the saved value if it is a plain primitive. */
  readonly values: unknown[] = NO_VALUES.slice();
  /** Clone: the original's class. */
  original: ClassInfo | undefined = undefined;
  /** Restore: the node of each field, of the object, and of what holds its fields. */
  readonly nodes: number[] = NO_NODES.slice();
  node = NO_NODE;
  content = NO_NODE;
  /** By cursor: the first initial instance that an object of this shape offered there to be filled. */
  offered: unknown[] | undefined = undefined;
  /** The frame for the objects inside this one. */
  inner: Frame | undefined = undefined;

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
  /** 1 if any field from `written` on must be reset. */
  #unsettled = 0;

  open(mode: Mode, shape: Shape): void {
    this.mode = mode;
    this.cursor = 0;
    this.limit = shape.length;
    if (shape !== this.shape) {
      this.shape = shape;
      this.labels = shape.labels;
      this.offered = undefined;
    }
    if (this.#unsettled === 1) this.#settle();
  }

  /** Call before setting any field from `written` on. */
  unsettle(): this {
    this.#unsettled = 1;
    return this;
  }

  /** Writing: stops expecting labels, and returns the fields so far. */
  deviate(): Shape {
    this.unsettle().limit = 0;
    return (this.written ??= this.labels
      .slice(0, this.cursor)
      .reduce((shape, label) => shape.with(label), this.shape.root));
  }

  /** Writing: the fields that `record` wrote. They are what to expect of the class next time. */
  result(info: ClassInfo): Shape {
    if (this.written === undefined && this.cursor === this.limit) return this.shape;
    const shape = this.deviate();
    if (!shape.wraps) info.lastShape = shape;
    return shape;
  }

  /** Reading: stops expecting labels, and returns what became of each field so far. */
  scatter(): Use[] {
    this.unsettle().limit = 0;
    return (this.uses ??= this.labels.map((_, index) => (index < this.cursor ? Use.Read : Use.Unread)));
  }

  /** The positions of the fields that nothing read or ignored. */
  unread(): number[] {
    const unread: number[] = [];
    this.scatter().forEach((use, index) => {
      if (use === Use.Unread && !this.early?.has(this.labels[index])) unread.push(index);
    });
    return unread;
  }

  #settle(): void {
    this.written = this.uses = this.missing = this.early = undefined;
    this.asThis = false;
    this.#unsettled = 0;
  }
}
