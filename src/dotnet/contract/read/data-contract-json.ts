import { badValue, bySpelling } from "../../../core/document/spelling";
import { JsonScanner } from "../../../formats/json/scanner";
import { wrongType } from "../../../core/model/check";
import type { ClassInfo } from "../../../core/model/class-table";
import { spread } from "../../../core/model/dotnet-names";
import { ANY, type Declared, TypeKind } from "../../../core/model/type";
import { Problem } from "../../../core/report/error";
import type { Key } from "../../../core/report/trail";
import { quote } from "../../../core/report/wording";
import type { Catalog, Member } from "../model/catalog";
import { fromJsonDate, isDateTime } from "../model/dates";
import { nameOfNumber } from "../model/enums";
import { isByteArray, isDictionary, isList, isOpen, itemType } from "../model/kinds";
import { isTextOf, namedPrimitive } from "../model/named";
import { clark, parseTypeHint, TYPE_HINT } from "../model/names";
import { asDecimal, asWhole } from "../model/numbers";
import { jsonString } from "../model/primitives";
import { Incoming, type PendingField } from "./incoming";
import { JsonParser, type JsonValue } from "./parse-json";

const TEXTUAL = [TypeKind.Guid, TypeKind.OneOf, TypeKind.ClassRef, TypeKind.RegExp, TypeKind.Date];
const WHOLE = [TypeKind.Int, TypeKind.Long, TypeKind.BigInt];

/** Reads DataContractJsonSerializer's JSON. A type hint counts wherever it stands in its object. */
export class DataContractJsonReader {
  readonly #parser: JsonParser;
  readonly #incoming: Incoming;
  readonly #catalog: Catalog;

  constructor(text: string, catalog: Catalog) {
    const scanner = new JsonScanner(text, catalog.settings);
    this.#parser = new JsonParser(scanner);
    this.#incoming = new Incoming(catalog, (offset, path) => scanner.lines.at(offset, path));
    this.#catalog = catalog;
  }

  read(type: Declared): Incoming {
    this.#adder(undefined, this.#parser.document(), spread(type))();
    return this.#incoming;
  }

  #adder(key: Key, json: JsonValue, type: Declared, member?: Member): () => void {
    return () => this.#incoming.under(key, json.offset, () => this.#value(json, type, member));
  }

  #value(json: JsonValue, declared: Declared, member?: Member): void {
    const incoming = this.#incoming;
    const catalog = this.#catalog;
    if (json.kind === "null") return incoming.nil(declared);
    if (declared.kind === TypeKind.Raw) return this.#kept(json, undefined, undefined);
    const hints =
      isDictionary(declared) && !member?.untyped ? [] : json.items.filter((_, index) => json.keys[index] === TYPE_HINT);
    if (hints.length > 1 || (hints.length && hints[0].kind !== "string")) {
      return void incoming.invalid("bad-structure", `An object takes one ${TYPE_HINT}, as a string. Correct it.`);
    }
    const name = hints.length ? parseTypeHint(hints[0].text) : undefined;
    const type = name
      ? incoming.namedType(name, declared, (info) => catalog.className(info).namespace === name.namespace, member)
      : declared;
    if (type instanceof Problem) incoming.primitive(type);
    // A field with no type may hold an object where it started as a primitive, or the other way round.
    else if (member?.untyped && type.kind === TypeKind.String && json.kind !== "string") this.#content(json, ANY);
    else if (!this.#content(json, type) && !(member?.untyped && this.#content(json, ANY))) {
      const found =
        json.kind === "list" || json.kind === "object" ? `a JSON ${json.kind}` : `the ${json.kind} ${quote(json.text)}`;
      incoming.primitive(wrongType(type, found, catalog.classes));
    }
  }

  /** `false`, having added nothing, if the JSON is of the wrong kind for the type. */
  #content(json: JsonValue, type: Declared): boolean {
    const incoming = this.#incoming;
    const { kind } = json;
    if (isOpen(type)) {
      this.#checkReturn(json);
      this.#untyped(json, (item, key) => this.#adder(key, item, ANY));
    } else if (type.kind === TypeKind.Class) {
      const info = this.#catalog.infoOf(type);
      const inner = this.#catalog.standsFor(info, type.dotnet);
      const unhinted = {
        ...json,
        keys: json.keys.filter((key) => key !== TYPE_HINT),
        items: json.items.filter((_, index) => json.keys[index] !== TYPE_HINT),
      };
      if (inner) incoming.standIn(info, () => this.#value(unhinted, inner));
      else if (kind === "object") incoming.instance(info, this.#members(unhinted, info));
      else return false;
    } else if (isDictionary(type)) return this.#dictionary(json, type);
    else if (type.kind === TypeKind.Tuple) {
      if (kind !== "object") return false;
      incoming.fields(
        undefined,
        json.items.map((item, index) => [json.keys[index], this.#adder(index, item, type.parts[index] ?? ANY)]),
      );
    } else if (isList(type)) {
      if (kind !== "list") return false;
      incoming.list(
        type,
        this.#parser.itemsOf(json).map((item, index) => this.#adder(index, item, itemType(type))),
      );
    } else if (isByteArray(type)) {
      if (kind !== "list" || json.items.length) return false;
      incoming.bytes(type, json.bytes ?? new Uint8Array(0));
    } else if (type.kind === TypeKind.Object) this.#catalog.nameOf(type);
    else return this.#scalar(json, type);
    return true;
  }

  /** .NET takes a number with a point or an exponent for a decimal, and an object with no hint for itself. */
  #checkReturn({ kind, text }: JsonValue): void {
    if (kind === "object") this.#incoming.changes("object with no type hint", "a list of keys and values");
    if (kind !== "number" || !/[.e]/i.test(text)) return;
    const back = String(Number(text));
    if (!/[.e]/.test(back) || asDecimal(back) !== asDecimal(text))
      this.#incoming.changes(`number ${quote(text)}`, quote(back));
  }

  #scalar({ kind, text }: JsonValue, type: Declared): boolean {
    const incoming = this.#incoming;
    if (kind === "list" || kind === "object" || (kind !== "string" && TEXTUAL.includes(type.kind))) return false;
    const named = namedPrimitive(type);
    if (named?.name === "char") {
      if (text.length === 1) incoming.scalar(String(text.charCodeAt(0)), type, false);
      else incoming.primitive(badValue(text, "one character"));
    } else if ((type.kind === TypeKind.Date || isTextOf(type, "dateTime")) && text.startsWith("/")) {
      const date = fromJsonDate(text);
      const fits = date && (type.kind === TypeKind.String || isDateTime(date.time));
      if (!fits) incoming.primitive(badValue(text, "a date such as /Date(0)/"));
      else incoming.primitive(type.kind === TypeKind.Date ? new Date(date.time) : date.text);
    } else if (isTextOf(type, "QName")) {
      const [name, ...namespace] = text.split(":");
      incoming.primitive(clark({ name, namespace: namespace.join(":") }));
    } else if (type.kind === TypeKind.Enum && kind === "number" && !type.enum.numeric) {
      const name = nameOfNumber(type.enum, text);
      if (name instanceof Problem) incoming.primitive(name);
      else incoming.undecided(name);
    } else if (type.kind === TypeKind.Enum && kind === "number") incoming.primitive(Number(text));
    else if (type.kind === TypeKind.Decimal) incoming.scalar(asDecimal(text), type, false);
    else incoming.scalar(WHOLE.includes(type.kind) ? asWhole(text) : text, type, false);
    return true;
  }

  /** Takes `[{"Key": k, "Value": v}]`, and the plain object that `UseSimpleDictionaryFormat` writes. */
  #dictionary(json: JsonValue, type: Declared): boolean {
    const pairs = json.items.map((item, index): JsonValue[] =>
      json.kind === "object"
        ? [{ ...item, kind: "string", text: json.keys[index], items: [], keys: [], bytes: undefined }, item]
        : item.keys.length === 2
          ? ["Key", "Value"].flatMap((key) => item.items[item.keys.indexOf(key)] ?? [])
          : [],
    );
    if ((json.kind !== "object" && json.kind !== "list") || json.bytes) return false;
    if (pairs.some((pair) => pair.length !== 2))
      this.#incoming.invalid("bad-structure", "An entry must hold one Key and one Value. Correct it.");
    else {
      const entries = pairs.map(([key, value], index) => {
        const label = key.kind === "string" ? key.text : undefined;
        return {
          offset: key.offset,
          label,
          key: this.#adder(index, key, type.key),
          value: this.#adder(label ?? index, value, type.item),
        };
      });
      this.#incoming.map(type, entries);
    }
    return true;
  }

  #members({ items, keys }: JsonValue, info: ClassInfo): PendingField[] {
    const members = this.#catalog.members(info);
    let after: string | undefined;
    return items.map((item, index) => {
      const key = keys[index];
      const member = members.find(({ label }) => label === key);
      const again = { assumed: member?.type, add: (type: Declared) => this.#adder(key, item, type)() };
      if (member) return [(after = key), this.#adder(key, item, member.type, member), again];
      const follows = after;
      return [key, info.keepUnknown ? () => this.#kept(item, key, follows) : this.#unknown(item, key), again];
    });
  }

  /** Adds a value with the text that writes it back. */
  #kept(json: JsonValue, key: string | undefined, after: string | undefined): void {
    const node = this.#incoming.document.length;
    this.#unknown(json, key)();
    this.#incoming.annotate(node, { after, json: { key, text: stringify(json) } });
  }

  /** What adds a value that no class knows. Its type hints are just members. */
  #unknown(json: JsonValue, key: Key): () => void {
    return () =>
      this.#incoming.under(key, json.offset, () => this.#untyped(json, (item, inner) => this.#unknown(item, inner)));
  }

  #untyped(json: JsonValue, adder: (item: JsonValue, key: Key) => () => void): void {
    const incoming = this.#incoming;
    const { kind, text } = json;
    if (kind === "list") incoming.list(ANY, this.#parser.itemsOf(json).map(adder));
    else if (kind === "object")
      incoming.fields(
        undefined,
        json.items.map((item, index) => [json.keys[index], adder(item, json.keys[index])]),
      );
    else if (kind === "null" || kind === "string") incoming.primitive(kind === "null" ? null : text);
    else {
      const value = bySpelling(text.replace("INF", "Infinity"));
      incoming.primitive(typeof value === "string" ? badValue(text, "a number below 1.8e308") : value);
    }
  }
}

/** A value as valid JSON, with every digit that it had. */
function stringify({ kind, text, items, keys, bytes }: JsonValue): string {
  if (kind === "list") return `[${(bytes ?? items.map(stringify)).join()}]`;
  if (kind === "object")
    return `{${items.map((item, index) => `${jsonString(keys[index])}:${stringify(item)}`).join()}}`;
  return kind === "string" || /[IN]/.test(text) ? jsonString(text) : text;
}
