import { spellNumber } from "../core/document/spelling";

/** A literal that stays a literal in any script, an HTML one included, and hides nothing from its reader. */
export function literal(value: unknown): string {
  if (typeof value === "number") return spellNumber(value);
  if (typeof value === "bigint") return `BigInt("${value}")`;
  if (typeof value !== "string") return String(value);
  return JSON.stringify(value).replace(/[<\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, (character) =>
    character.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );
}
