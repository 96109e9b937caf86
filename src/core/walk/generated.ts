// What `recordable/jit` gives the walks. Generated code does the usual case, and hands anything else back to its walk.
import type { ClassInfo } from "../model/class-info";
import type { Modifiers } from "./modifiers";

/** What a walk does, and so which code it takes. */
export const enum Task {
  Capture,
  Clone,
  Restore,
  Save,
  Rewind,
  Compare,
}

/** The code of one class, for one task. */
export interface ClassCode<Fields = unknown> {
  /** If the class has a plan: deals with an instance's fields, in place of its `record`. Each walk states the signature. */
  readonly fields: Fields | undefined;

  /**
   * Deals with one call that the running `record` has made; `KEEP` leaves it to the general walk.
   *
   * @param owner For `exchange`, the value. The result is then the one to return.
   * @param keys One key or several; `undefined` for `exchange`.
   */
  call(
    walk: object,
    frame: object,
    owner: unknown,
    keys: string | readonly string[] | undefined,
    label: string | undefined,
    type: unknown,
    modifiers: Modifiers,
  ): unknown;
}

export interface Compiler {
  /** Counts one use of a class, and returns its code if it is hot. */
  codeOf(walk: object, info: ClassInfo): ClassCode | undefined;
  /** Copies a root that is a container with no type, by generated code once such roots have held many items. */
  copyRoot(walk: object, info: ClassInfo, root: object, generally: () => unknown): unknown;
  /** Forgets the objects that a call has met. */
  release(): void;
  /** Why a class's `record` is no plain list of fields, or gets no code; `undefined` if it is compiled. */
  obstacle(settings: object, info: ClassInfo): string | undefined;
}

/** Empty unless `recordable/jit` has been imported. */
export const installed: { compiler: Compiler | undefined } = { compiler: undefined };
