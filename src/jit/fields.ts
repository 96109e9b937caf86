// The pieces of source that the generators for all walks share.
import { Form } from "../core/model/built-ins";
import { type Declared, isOpen, TypeKind } from "../core/model/type";
import { methodOf, type Plan, type PlannedField } from "./plan/plan";
import { keptOf, setKept } from "../core/walk/kept";
import { Driver } from "./driver";
import { literal, Source } from "./source";

export type Lines = (string | false)[];

/** A source with the constants that every class's code uses. */
export function sourceFor(plan: Pick<Plan, "info">, constants: Record<string, unknown>): Source {
  const { info } = plan;
  return new Source({
    plan,
    info,
    Class: info.type,
    prototype: info.prototype,
    method: methodOf(info),
    getPrototypeOf: Object.getPrototypeOf,
    Driver,
    keptOf,
    setKept,
    ...constants,
  });
}

/** One field, as the code sees it. */
export interface FieldCode {
  readonly field: PlannedField;
  readonly index: number;
  /** An expression for its label. */
  readonly label: string;
  /** An expression for its value. */
  readonly get: string;
  /** Statements that give it a value. `before` is the value that it had. */
  set(value: string, before: string): Lines;
}

/**
 * Statements that go through an object's fields in order.
 *
 * @param each Gives the statements for a field. For one that `exchange` records, they must end with `set`.
 */
export function eachField(source: Source, plan: Plan, object: string, each: (code: FieldCode) => Lines): Lines {
  const lines: Lines = [];
  let pending: Lines = [];
  let position = 0;
  plan.fields.forEach((field, index) => {
    const isDriven = plan.driven && field.by === "exchange";
    const label = field.by === "rest" ? source.constant(`key${index}`, field.label) : literal(field.label);
    const key = field.by === "rest" ? label : literal(field.key);
    const property = `${object}[${key}]`;
    const set = (value: string, before: string): Lines => {
      if (isDriven) return [`return ${value};`];
      if (field.by === "exchange")
        return [plan.strict ? `${property} = ${value};` : `Reflect.set(${object}, ${key}, ${value});`];
      return [
        `try { ${property} = ${value}; } catch (error) { walk.notAssigned(error, ${value}, ${before}, ${label}); }`,
      ];
    };
    pending.push(...each({ field, index, label, get: isDriven ? "given" : property, set }));
    if (!isDriven) return;
    // The fields since the last `exchange` come first, so that all are dealt with in the method's order.
    lines.push(`if (position === ${position++}) {`, ...pending, "}");
    pending = [];
  });
  return plan.driven
    ? [`${object}.record(new Driver(plan, (position, given) => {`, ...lines, "}));", ...pending]
    : pending;
}

/** When writing, the result of `exchange` is assigned too. */
export function writeBack({ field, set }: FieldCode, value: string): Lines {
  return field.by === "exchange" ? set(value, value) : [];
}

/** Statements that return `false` unless the plan holds for an object. */
export function guards(source: Source, { info, rest }: Plan, object: string): Lines {
  const keys = rest && source.constant("keys", rest.keys);
  return [
    !info.record && `if (${object}.record !== method) return false;`,
    ...(keys
      ? [
          "{",
          "let count = 0;",
          `for (const key in ${object}) if (key !== ${keys}[count++]) return false;`,
          `if (count !== ${rest.keys.length}) return false;`,
          "}",
        ]
      : []),
  ];
}

/** Statements that report what `body` throws as the general walk reports what `record` throws. */
export function asRecord(object: string, reading: boolean, body: Lines): Lines {
  return ["try {", ...body, "} catch (error) {", `walk.recordThrew(error, ${object}, info, place, ${reading});`, "}"];
}

/** The primitives that generated code deals with itself, as tests of a variable, for a type that takes them. */
export function primitiveTests(type: Declared, value: string): { number?: string; string?: string; boolean?: string } {
  const is = (kind: string): string => `typeof ${value} === "${kind}"`;
  if (isOpen(type)) return { number: is("number"), string: is("string"), boolean: is("boolean") };
  if (type.dotnet !== undefined) return {};
  if (type.kind === TypeKind.Number) return { number: is("number") };
  if (type.kind === TypeKind.Int) return { number: `${is("number")} && (${value} | 0) === ${value}` };
  if (type.kind === TypeKind.String) return { string: is("string") };
  return type.kind === TypeKind.Boolean ? { boolean: is("boolean") } : {};
}

/** The constants that the code for built-ins uses. */
export const BUILT_IN = {
  getPrototypeOf: Object.getPrototypeOf,
  symbolsOf: Object.getOwnPropertySymbols,
  hasOwn: Object.prototype.hasOwnProperty,
};

/** A test of whether a map's key is one that a path names: a string or number that needs no further check. */
export function isPlainKey(type: Declared, key: string): string {
  const { number, string } = primitiveTests(type.key, key);
  return [number, string].filter(Boolean).join(" || ") || "false";
}

/** Statements that leave an unusual built-in to the general walk, before anything is done with it. */
export function unlessUsual(form: Form, type: Declared, object: string, general: string): Lines {
  if (form === Form.Array) return [`if (${object}.constructor !== Array) return ${general};`];
  if (form === Form.Map)
    return [`for (const name of ${object}.keys()) if (!(${isPlainKey(type, "name")})) return ${general};`];
  return [form === Form.Plain && `if (symbolsOf(${object}).length > 0) return ${general};`];
}

/** Joins `if` statements with `else`. */
export function chain(branches: string[]): string[] {
  return branches.map((branch, index) => (index ? `else ${branch}` : branch));
}
