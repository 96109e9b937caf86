// The fields of one generated class, and the lines that declare and record them.
import { fromName } from "../../../formats/xml/escape";
import { literal } from "../../../inspect/literal";
import { type QName, wireName } from "../model/names";
import type { Code } from "./code";
import type { Declaration } from "./definitions";
import { property } from "./identifiers";
import type { MemberCode } from "./module";
import { objectOf } from "./source";

export interface FieldSpec {
  readonly as: MemberCode["as"];
  /** What the schema declares. Without it, `stem` names the field. */
  readonly declaration?: Declaration;
  readonly stem?: string;
  readonly code: Code;
  readonly initial: string;
  readonly required: boolean;
  readonly hints?: Record<string, string | false | undefined>;
}

export interface Field extends FieldSpec, MemberCode {
  readonly label: string;
}

function wireNameOf({ as, declaration }: FieldSpec): QName | undefined {
  return as === "element" || as === "attribute" ? declaration?.name : undefined;
}

/** Names a field so that it clashes with no other, inherited ones included. */
export function nameField(spec: FieldSpec, others: readonly Field[]): Field {
  const name = wireNameOf(spec)?.name;
  const stem = name === undefined ? (spec.stem as string) : wireName(fromName(name)) === name ? fromName(name) : name;
  let label = stem;
  for (let count = 1; others.some((other) => other.label === label); count++) label = `${stem}${count}`;
  let key = label;
  while (
    others.some((other) => other.key === key) ||
    key === "record" ||
    key === "afterRead" ||
    key in Object.prototype
  )
    key += "_";
  const { ts, isValue } = spec.code;
  return { ...spec, label, key, ts, isValue, element: spec.as === "element" ? name : undefined };
}

export function declarationLine({ key, ts, initial, declaration, required }: Field, modifier = ""): string {
  const evident = !modifier && /^(?:number|boolean|string)$/.test(ts) && /^(?:-?\d|true$|false$|")/.test(initial);
  const note =
    !required && declaration?.value !== undefined ? ` // The schema's default: ${literal(declaration.value)}` : "";
  return `  ${modifier}${property(key)}${evident ? "" : `: ${ts}`} = ${initial};${note}\n`;
}

/** @param namespace That of the class. */
export function recordLine(field: Field, namespace: string, order: number | undefined): string {
  const { as, key, label, code, required } = field;
  const name = wireNameOf(field);
  const hints = objectOf({
    as: as !== "element" && literal(as),
    name: name && wireName(label) !== name.name && literal(name.name),
    namespace: name && name.namespace !== (as === "attribute" ? "" : namespace) && literal(name.namespace),
    order: order?.toString(),
    ...field.hints,
  });
  const modifiers = (code.shared ? ".shared()" : "") + (required ? ".required()" : "") + (hints && `.hint(${hints})`);
  const ref = `ref(this, ${literal(key)})`;
  const target = code.ts === code.recordedTs ? ref : `contract.exact(${ref})`;
  return `    recorder${modifiers}.record(${target}, ${literal(label)}, ${code.t});\n`;
}
