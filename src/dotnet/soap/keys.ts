// Keys come from a WSDL, and so may be any name, "constructor" included.
import { misuse } from "../../core/report/error";
import { quote, suggest } from "../../core/report/wording";

export type Values = Record<string, unknown>;

export function own(values: object | undefined, key: string): unknown {
  return values && Object.hasOwn(values, key) ? (values as Values)[key] : undefined;
}

/** Refuses a key that would not be sent. */
export function checkKeys(keys: readonly string[], known: readonly string[], what: string): void {
  const stray = keys.find((key) => !known.includes(key));
  if (stray === undefined) return;
  const remedy = known.length ? ` Use one of ${known.join(", ")}.` : " Remove it.";
  misuse(`${quote(stray)} is not ${what}.${suggest(stray, known) || remedy}`);
}
