import { NO_NODE } from "../document/document";
import { type Declared, UNTYPED } from "../model/type";
import type { Modifiers } from "./modifiers";

/** What becomes of a field's value. */
export const enum Mode {
  /** The walk writes it. */
  Write,
  /** It is put in the field's `value`. */
  Collect,
  /** It is replaced by a saved one. */
  Read,
}

/**
 * A field that a `record` method is expected to name. Fields form a chain, since following a link takes
 * the engine fewer checks than indexing an array. The last link stands for no field, and leads to itself.
 */
export class Field {
  label = "";
  next: Field = this;
  /** In clone, the original's value. In restore, the saved value if it is a plain primitive. */
  value: unknown = undefined;
  /** Restore: the saved value's node. */
  node = NO_NODE;
  /** The type that was last given here, and its run-time form. */
  given: unknown = undefined;
  type: Declared = UNTYPED;
  /** The first initial instance that the field before this one offered to be filled. */
  offered: object | undefined = undefined;

  constructor(readonly index: number) {}
}

/** Where the cursor stands once no label is expected. */
export const ASTRAY = new Field(-1);

/**
 * Writes or reads a field that the recorder could not deal with alone, and returns its value.
 *
 * @param field Where the cursor stood. It has moved on if the label was the expected one.
 */
export type FieldHandler = (
  field: Field,
  value: unknown,
  label: string,
  type: unknown,
  modifiers: Modifiers,
) => unknown;

/** All that a recorder needs for most fields. Every kind of walk has one of this same class. */
export class Cursor {
  /** The field that is expected next. */
  field = ASTRAY;
  mode = Mode.Write;
  /** Whether `handle` last left its field as it was. */
  kept = false;

  /** @param handle A bound function, which the engine does not inline. That keeps `exchange` small enough to be inlined itself. */
  constructor(readonly handle: FieldHandler) {}
}
