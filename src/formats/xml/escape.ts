// XML 1.0 cannot hold every name or string. What it lacks is written _xHHHH_, as .NET does for names.
import { codeAt } from "../../core/document/code-at";

/** The element around a `recordAsThis` value that needs attributes of its own. */
export const THIS = "_xthis_";
const EMPTY = "_x_";

const START =
  "A-Z_a-z\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\ud7ff\\uf900-\\ufdcf\\ufdf0-\\ufffd";
const NOT_IN_NAME = new RegExp(`^[^${START}]|[^${START}\\d.\\xb7-]|_(?=x[\\da-fA-F]{4})`, "g");

/* eslint-disable no-control-regex -- these are the characters that XML forbids */
const NOT_IN_XML = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]/u;
const NOT_IN_TEXT = /[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff\ud800-\udfff]|_(?=x[\da-fA-F]{4})/gu;
const SPECIAL = /[\0-\x08\x0b-\x1f&<>\ud800-\udfff\ufffe\uffff]/;
/* eslint-enable no-control-regex */

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#xD;",
  "\n": "&#xA;",
  "\t": "&#x9;",
};

export function escapeUnit(unit: string): string {
  return `_x${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}_`;
}

export function unescapeUnits(text: string): string {
  return text.replace(/_x([\da-fA-F]{4})_/g, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Any string as an element name. */
export function toName(label: string): string {
  if (label === THIS || label === EMPTY) return escapeUnit("_") + label.slice(1);
  return label ? label.replace(NOT_IN_NAME, escapeUnit) : EMPTY;
}

export function fromName(name: string): string {
  for (let index = 0, { length } = name; index < length; index++) {
    if (codeAt(name, index) === 95) return name === EMPTY ? "" : unescapeUnits(name);
  }
  return name;
}

/** Whether a string can be written as it is. */
export function isOrdinary(text: string): boolean {
  if (text.length > 24) return !SPECIAL.test(text);
  // For a short string, a loop costs less than starting a regular expression.
  for (let index = 0, { length } = text; index < length; index++) {
    const unit = codeAt(text, index);
    if (unit < 32 || unit >= 0xd800 || unit === 38 || unit === 60 || unit === 62) return false;
  }
  return true;
}

/** Whether a string needs `escapeUnits`, and the attribute that says so. */
export function isBeyondXml(text: string): boolean {
  return NOT_IN_XML.test(text);
}

export function escapeUnits(text: string): string {
  return text.replace(NOT_IN_TEXT, escapeUnit);
}

export function escapeText(text: string): string {
  return text.replace(/[&<>\r]/g, (character) => ENTITIES[character]);
}

export function escapeAttribute(text: string): string {
  return text.replace(/[&<>"\r\n\t]/g, (character) => ENTITIES[character]);
}
