import { setContract } from "./model/contract";
import { date, dateText, exact } from "./model/dates";
import { sideBySide } from "./model/modules";

/**
 * Says how .NET knows a class, an enum or a collection: its name, its XML namespace, and how it is laid out. Its
 * properties are for exact dates, and for the modules that `importSchemas` generates.
 *
 * @example
 * contract(Lamp, { namespace: "urn:shop" });
 * const Names = contract(t.array(t.string), { name: "Names", namespace: "urn:shop", item: "Name" });
 */
export const contract = Object.assign(setContract, {
  /** A `Date` that remembers the text it was made from: its offset or lack of one, and all its digits. */
  date,
  /** The text that `contract.date` made a date from, unless it has been changed since; otherwise its time in UTC. */
  dateText,
  /** Wraps the `ref` of a field of dates, so that each keeps its text. Declare them as `t.named("DateTime", t.string)`. */
  exact,
  /** Gives the `register` of a generated module, which adds `#2`, `#3` and so on to a saved name that is taken. */
  sideBySide,
});
