import type { Declared } from "../../../core/model/type";
import type { Member } from "../model/catalog";
import type { Extension } from "../model/extension";

/** A value as all three formats send it: a tree, with members in order and sharing resolved. */
export interface Wire {
  readonly form: "nil" | "ref" | "scalar" | "list" | "map" | "tuple" | "object";
  /** What the value is. It is an open type only for data that no class knows. */
  readonly type: Declared;
  /** The type to name, if that is not the declared one. */
  readonly boxed: Declared | undefined;
  /** Where it is, for messages. */
  readonly place: number;
  /** Its own id, or for a `ref` the one that it refers to. */
  id: string | undefined;
  /** A scalar: its text in XML, and its value. An enum's value is its number. */
  text: string;
  value: unknown;
  /** Items; keys and values in turn; or the values of `fields`. */
  readonly parts: Wire[];
  readonly fields: Field[];
  /** Set on data that no class knows. */
  extension: Extension | undefined;
}

export interface Field {
  readonly label: string;
  /** `undefined` if no class knows it. */
  readonly member: Member | undefined;
  readonly wire: Wire;
}
