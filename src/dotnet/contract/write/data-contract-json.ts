import { TextOutput } from "../../../formats/text-output";
import { TypeKind } from "../../../core/model/type";
import { hasSubMilliseconds, toJsonDate } from "../model/dates";
import { isTextOf, namedPrimitive } from "../model/named";
import { fromClark, TYPE_HINT, typeHint } from "../model/names";
import { jsonString } from "../model/primitives";
import type { Outgoing } from "./outgoing";
import type { Wire } from "./wire";

/** Writes a value as DataContractJsonSerializer does, except that the result is always valid JSON. */
export function dataContractJson(root: Wire, outgoing: Outgoing, pretty: boolean): string {
  const { catalog } = outgoing;
  const out = new TextOutput(catalog.settings, pretty);

  /** Each entry is a key (none in a list) and what writes its value. */
  const group = (brackets: string, level: number, entries: [key: string | undefined, write: () => void][]): void => {
    out.add(brackets[0]);
    entries.forEach(([key, write], index) => {
      if (index) out.add(",");
      out.newline(level + 1);
      if (key !== undefined) out.add(jsonString(key) + (pretty ? ": " : ":"));
      write();
    });
    if (entries.length) out.newline(level);
    out.add(brackets[1]);
  };

  const value = (wire: Wire, level: number): void => {
    const { form, parts, boxed } = wire;
    const entry = (key: string | undefined, part: Wire, depth = level + 1): [string | undefined, () => void] => [
      key,
      () => value(part, depth),
    ];
    if (wire.extension?.json) out.add(wire.extension.json.text);
    else if (form === "nil") out.add("null");
    else if (form === "scalar") out.add(scalar(wire, outgoing));
    else if (form === "list")
      group(
        "[]",
        level,
        parts.map((part) => entry(undefined, part)),
      );
    else if (form === "tuple")
      group(
        "{}",
        level,
        parts.map((part, index) => entry(`Item${index + 1}`, part)),
      );
    else if (form === "map") {
      const pair = (index: number) => (): void =>
        group("{}", level + 1, [
          entry("Key", parts[2 * index], level + 2),
          entry("Value", parts[2 * index + 1], level + 2),
        ]);
      group(
        "[]",
        level,
        Array.from({ length: parts.length / 2 }, (_, index) => [undefined, pair(index)]),
      );
    } else {
      const fields = wire.fields.map(({ label, member, wire: part }) =>
        entry(member ? label : (part.extension?.json?.key ?? part.extension?.xml?.name.name ?? label), part),
      );
      if (fields.some(([key]) => key === TYPE_HINT))
        outgoing.refuse(wire.place, `A member cannot be called ${TYPE_HINT} in this format. Give it another label.`);
      if (boxed)
        fields.unshift([TYPE_HINT, () => out.add(jsonString(typeHint(catalog.className(catalog.infoOf(boxed)))))]);
      group("{}", level, fields);
    }
  };

  value(root, 0);
  return out.finish();
}

function scalar({ type, text, value, boxed, place }: Wire, outgoing: Outgoing): string {
  if (type.kind === TypeKind.Date) return jsonString(`/Date(${value as number})/`);
  if (namedPrimitive(type)?.name === "char") return jsonString(String.fromCharCode(Number(text)));
  if (isTextOf(type, "QName")) return jsonString(`${fromClark(text).name}:${fromClark(text).namespace}`);
  if (isTextOf(type, "decimal") && /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text)) return text;
  if (isTextOf(type, "dateTime")) {
    if (hasSubMilliseconds(text))
      outgoing.lossy(place, "A JSON date has no digits below a millisecond. Use XML to keep them.");
    return jsonString(toJsonDate(text));
  }
  if (type.kind === TypeKind.Enum) return String(value);
  if (type.kind === TypeKind.Decimal) return text.replace(/^(-?)0+(?=\d)/, "$1");
  if (value instanceof Uint8Array) return `[${value.join()}]`;
  if (typeof value === "number" && !Number.isFinite(value)) {
    if (boxed)
      outgoing.lossy(place, `JSON has no ${text}, so it will read back as a string. Declare the field as t.number.`);
    // .NET writes these bare, which is not JSON, and reads them in quotes too.
    return jsonString(text);
  }
  return typeof value === "string" || value === undefined ? jsonString(text) : text;
}
