import { NO_NODE } from "../document/document";
import { NO_FIELDS, type Shape } from "../document/shape";
import type { Declared } from "../model/type";

export const enum Use {
  Unread,
  Read,
  Ignored,
}

/** The saved fields of the object being read, and which of them `record` has taken. Frames are reused. */
export class Frame {
  shape: Shape = NO_FIELDS;
  labels: readonly string[] = NO_FIELDS.labels;
  /** While fields are read in their saved order, those before `cursor` are taken and `limit` is their count. */
  cursor = 0;
  limit = 0;
  /** Replaces the cursor once a field is read out of order. */
  uses: Use[] | undefined = undefined;
  /** Labels that `record` asked for in vain, from which to suggest. */
  missing: string[] | undefined = undefined;
  creating = false;
  /** What `create` read, by label (`undefined` for `recordAsThis`), so that `record` gets the same objects. */
  early: Map<string | undefined, { type?: Declared; value?: unknown }> | undefined = undefined;
  asThis = false;
  /** The frame for the objects inside this one. */
  inner: Frame | undefined = undefined;

  /** Clone: the source's values. */
  readonly values: unknown[] = [];
  /** Restore: the object's node, the node that holds its fields, and the node at the cursor. */
  node = NO_NODE;
  content = NO_NODE;
  next = NO_NODE;
  children: number[] | undefined = undefined;

  open(shape: Shape): void {
    this.shape = shape;
    this.labels = shape.labels;
    this.cursor = 0;
    this.limit = shape.length;
    this.uses = this.missing = this.early = this.children = undefined;
    this.asThis = false;
  }

  /** Leaves the ordered fast path for good. */
  scatter(): Use[] {
    this.limit = 0;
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
}
