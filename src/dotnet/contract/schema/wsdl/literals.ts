// Lays out the nested literals of a generated service.
import { literal } from "../../../../inspect/literal";
import { property } from "../identifiers";

/** Source by key. One that is `undefined` is left out. */
export type Entries = Readonly<Record<string, string | undefined>>;

const WIDTH = 100;

/** In a literal, a plain `__proto__` would set the prototype. */
export function entry(key: string, value: string): string {
  return `${key === "__proto__" ? `[${literal(key)}]` : property(key)}: ${value}`;
}

/** An object, a type or an array: on one line if it is short, and otherwise with a line for each entry. */
export function object(entries: Entries | string[], separator = ",", [open, close]: string = "{}"): string {
  const items = Array.isArray(entries)
    ? entries
    : Object.entries(entries).flatMap(([key, value]) => (value === undefined ? [] : entry(key, value)));
  const line = items.join(`${separator} `);
  if (line.length <= WIDTH && !line.includes("\n")) return open === "{" && line ? `{ ${line} }` : open + line + close;
  return `${open}\n${items.map((item) => `  ${item.replaceAll("\n", "\n  ")}${separator}\n`).join("")}${close}`;
}
