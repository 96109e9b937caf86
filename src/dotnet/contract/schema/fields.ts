// The fields of one generated class, and the lines that declare and record them.
import { fromName } from "../../../formats/xml/escape";
import { literal } from "../../../inspect/literal";
import { clark, type QName, wireName } from "../model/names";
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

/** The fields of a class. Each is named so that it clashes with no other, inherited ones included. */
export class Fields {
  readonly own: Field[] = [];
  readonly #base: Fields | undefined;
  readonly #inherits: boolean;
  /** The names that it has taken, each after a word for its kind, with the last number that a stem was given. */
  readonly #names = new Map<string, number>();
  /** Those of every class with the same topmost base, so that a new name costs no walk through the bases. */
  readonly #familyNames: Set<string>;

  constructor(base?: Fields) {
    this.#base = base;
    this.#inherits = !!base && !base.isEmpty;
    this.#familyNames = base ? base.#familyNames : new Set();
  }

  get isEmpty(): boolean {
    return !this.#inherits && !this.own.length;
  }

  /** Inherited ones first. */
  get all(): Field[] {
    return [...this.#chain()].reverse().flatMap(({ own }) => own);
  }

  hasAttribute(name: QName): boolean {
    return !!this.#ownerOf(`attribute ${clark(name)}`);
  }

  add(spec: FieldSpec): Field {
    const wire = wireNameOf(spec);
    const name = wire?.name;
    const stem = name === undefined ? (spec.stem as string) : wireName(fromName(name)) === name ? fromName(name) : name;
    const label = this.#freeLabel(stem);
    let key = label;
    while (this.#ownerOf(`key ${key}`) || key === "record" || key === "afterRead" || key in Object.prototype)
      key += "_";
    this.#take(`key ${key}`);
    if (wire) this.#take(`${spec.as} ${clark(wire)}`);
    const { ts, isValue } = spec.code;
    const field = { ...spec, label, key, ts, isValue, element: spec.as === "element" ? name : undefined };
    this.own.push(field);
    return field;
  }

  #freeLabel(stem: string): string {
    const last = this.#ownerOf(`stem ${stem}`);
    let count = last ? (last.#names.get(`stem ${stem}`) as number) + 1 : 0;
    while (this.#ownerOf(`label ${stem}${count || ""}`)) count++;
    const label = `${stem}${count || ""}`;
    this.#take(`stem ${stem}`, count);
    this.#take(`label ${label}`);
    return label;
  }

  #take(name: string, count = 0): void {
    this.#names.set(name, count);
    this.#familyNames.add(name);
  }

  /** The nearest class that has taken a name. */
  #ownerOf(name: string): Fields | undefined {
    if (this.#familyNames.has(name)) for (const fields of this.#chain()) if (fields.#names.has(name)) return fields;
    return undefined;
  }

  *#chain(): Generator<Fields> {
    yield this;
    for (let base = this.#base; base; base = base.#base) yield base;
  }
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
