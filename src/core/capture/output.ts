import type { Document } from "../document/document";
import type { Declared } from "../model/type";
import type { Key } from "../report/trail";
import type { Walk } from "../walk/walk";

/** What the parts of capture need of the walk. */
export interface Output extends Walk {
  readonly document: Document;
  /** Writes a value; `false` if it was left out, after reporting why. */
  value(value: unknown, type: Declared, key: Key, shared: boolean): boolean;
  /** Takes back the nodes from `start` on. */
  rewind(start: number): false;
  /** Queues work that adds nodes outside the tree being written. */
  later(task: () => void): void;
  /** The slot of an object that a shared place holds. */
  slotOf(object: object): number | undefined;
  /** Makes a slot's target state its own type, since it may be read under another. */
  describe(slot: number): void;
}
