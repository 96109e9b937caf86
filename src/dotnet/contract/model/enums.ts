// An enum as .NET sends it: by name in XML, and by number in JSON.
import { badValue } from "../../../core/document/spelling";
import type { EnumTable } from "../../../core/model/enums";
import type { Problem } from "../../../core/report/error";
import { suggest } from "../../../core/report/wording";
import { contractOf } from "./contract";

/** Whether a name is a code such as `2` or `1.0`, which could be mistaken for the number of another member. */
export function isCode(name: string): boolean {
  return name.trim() !== "" && Number.isFinite(Number(name));
}

/** The number of a member for which a schema notes none. */
export function usualNumber(position: number, flags: boolean): number {
  return flags ? 2 ** position : position;
}

/** A member that is no number goes by the one that `contract` gave it, or else by its position. */
export function enumNumber(table: EnumTable, name: string): number {
  if (table.numeric) return table.values.get(name) as number;
  const { numbers = {} } = contractOf(table.object);
  return Object.hasOwn(numbers, name) ? numbers[name] : [...table.values.keys()].indexOf(name);
}

/** The name of the member that a JSON number stands for, in an enum whose members are no numbers. */
export function nameOfNumber(table: EnumTable, text: string): string | Problem {
  const { numbers = {} } = contractOf(table.object);
  const name = [...table.values.keys()].find(
    (one, position) => (Object.hasOwn(numbers, one) ? numbers[one] : position) === Number(text),
  );
  return name ?? badValue(text, `the number of ${table.expected}`);
}

/** The members that a text names: one, or for flags any number. Saves also forgive case and take numbers. */
export function namesIn(table: EnumTable, text: string): string[] | Problem {
  table.refreshUnless(text);
  const whole = [text, text.trim()].find((name) => table.values.has(name)) ?? table.names.get(text);
  if (whole !== undefined) return [whole];
  const names = table.flags ? (text.match(/[^\s,]+/g) ?? []) : [text.trim()];
  const wrong = names.find((name) => !table.values.has(name));
  if (wrong === undefined) return names;
  const hint = isCode(wrong) ? "" : suggest(wrong, table.values.keys());
  return badValue(text, table.expected, `${hint} Correct it, or add the member.`.trim());
}

/** Whether the program chose the members' numbers, so that one of them as text is neither a position nor a code. */
export function hasOwnNumbers({ numeric, flags, values }: EnumTable): boolean {
  const byPosition = [...values.values()].every((value, position) => value === usualNumber(position, flags));
  return numeric && !byPosition && ![...values.keys()].some(isCode);
}
