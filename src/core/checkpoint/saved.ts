import type { Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-info";
import type { Trail } from "../report/trail";
import type { Kept } from "../walk/kept";

/** What generated code does for one class. */
export interface CheckpointCode {
  /** Fills in an instance's state, at the current place; `false` leaves it to the general walk. */
  save(walk: never, saved: Saved): boolean;
  /** Puts back a state that `save` filled in; `false` leaves it to the general walk. */
  rewind(walk: never, saved: Saved): boolean;
}

/** One object, and what it held. */
export interface Saved {
  object: object;
  /** The proxy through which it was met, which tells observers of changes; otherwise the object. */
  view: object;
  /** `undefined` for a cell, such as a ref of Vue's, whose state is its `value`. */
  readonly info: ClassInfo | undefined;
  readonly place: number;
  /** An instance's fields, a container's contents, or the one value of anything else. They are the very objects. */
  values: unknown[];
  shape: Shape | undefined;
  /** The code that saved it. */
  code: CheckpointCode | undefined;
  more: SavedExtras | undefined;
}

export interface SavedExtras {
  /** The keys that each call of `rest` recorded. */
  rest?: (readonly string[])[];
  kept?: Kept;
  /** All own properties, recorded or not. */
  own?: PropertyDescriptorMap;
}

/** The state of one moment. In each list, an owner comes before its parts. */
export interface Moment {
  readonly instances: Saved[];
  readonly texts: Saved[];
  readonly others: Saved[];
  readonly trail: Trail;
}
