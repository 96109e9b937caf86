// The one generator. It turns a list of fields into statements, for a plan and for one call of a running `record` alike.
// Each task says what to do with one field.
import type { Shape } from "../core/document/shape";
import type { ClassInfo } from "../core/model/class-info";
import { type Declared, isOpen, TypeKind } from "../core/model/type";
import type { Walk } from "../core/walk/walk";
import type { Listed, Plan } from "./plan/plan";
import type { PlannedRest } from "./plan/rest";
import { type Run, Site, type Ways } from "./site";
import { literal, Source, when } from "./source";

/** One field, as the code sees it. All the strings are source. */
export interface FieldCode extends Omit<Listed, "label" | "key"> {
  readonly info: ClassInfo;
  readonly label: string;
  readonly key: string;
  /** Its position in the list. */
  readonly index: number;
  readonly get: string;
  /** A statement that gives it a value, in place of the one in `initial`. */
  set(value: string): string;
  /** When writing, the result of `exchange` is assigned too. */
  writeBack(value: string): string;
  /** Makes its site, and returns the name. */
  site(ways: Ways): string;
}

/** What a task does in one run of `record`. */
export interface Pass {
  /** The constants and declarations that the statements need. */
  readonly constants?: Record<string, unknown>;
  readonly head: string;
  /** @param position An expression for its position among all the object's fields. */
  field(field: FieldCode, position: string): string;
}

/** The functions that are generated for a class. */
export interface Functions {
  readonly fields?: unknown;
  /** For an instance in an unshared and in a shared place. */
  readonly own?: Run;
  readonly share?: Run;
}

/** What is generated for one task. */
export interface Generator {
  /** For the calls of a `record` that is running. */
  readonly writing?: (count: number) => Pass;
  readonly reading?: Pass;
  /** Whether a plan holds for what this call reads. */
  accepts?(plan: Plan, walk: Walk): boolean;
  functions(info: ClassInfo, plan: Plan | undefined, walk: Walk): Functions | undefined;
}

/** The statements for a list of fields of the object in a variable. */
export function eachField(
  source: Source,
  info: ClassInfo,
  fields: readonly Listed[],
  object: string,
  each: (field: FieldCode) => string,
  // The keys of `rest` and of a running `record` may be data, and so stay out of the source.
  spell = (text: string): string => source.constant("key", text),
): string {
  return fields
    .map((field, index) => {
      const { isExchange, type, modifiers } = field;
      const label = spell(field.label);
      const key = field.key === undefined || field.key === field.label ? label : spell(field.key);
      const get = field.key === undefined ? "given" : `${object}[${key}]`;
      const set = (value: string): string =>
        isExchange
          ? `${get} = ${value};`
          : `try { ${get} = ${value}; } catch (error) { walk.notAssigned(error, ${value}, initial, ${label}); }`;
      const site = (ways: Ways): string =>
        source.constant("site", new Site(ways, type, modifiers, { info, key: isExchange ? undefined : field.key }));
      const writeBack = (value: string): string => when(isExchange, set(value));
      return `{${each({ info, label, key, index, isExchange, type, modifiers, get, set, writeBack, site })}\n}`;
    })
    .join("\n");
}

/** How one run of a planned `record` goes. */
export interface PlannedPass {
  /** The variable that holds the object. */
  readonly object: string;
  readonly reading: boolean;
  each(field: FieldCode): string;
  /** A statement that leaves the object to the general walk, which is to run `method` in place of its `record`. */
  readonly otherwise: string;
  /** An expression for the keys that `rest` must find, if not those of the plan. */
  readonly keys?: string;
  /** Statements for after the last field. */
  readonly last?: string;
}

/** The statements for a plan's fields, which report what they throw as the general walk reports what `record` throws. */
export function eachPlanned(source: Source, { info, fields, rest }: Plan, pass: PlannedPass): string {
  const { object, each } = pass;
  const count = rest?.before.length ?? fields.length;
  const check = (planned: PlannedRest): string => `
    const keys = Object.keys(${object});
    if (!isSameList(${pass.keys ?? source.constant("own", planned.own)}, keys, keys.length)) {
      method = remainder(walk, ${source.constant("rest", planned)}, keys);
      ${pass.otherwise}
    }`;
  return `
    try {
      ${eachField(source, info, fields.slice(0, count), object, each, literal)}
      ${rest ? check(rest) : ""}
      ${eachField(source, info, fields.slice(count), object, (field) => each({ ...field, index: count + field.index }))}
      ${pass.last ?? ""}
    } catch (error) {
      walk.recordThrew(error, ${object}, info, place, ${pass.reading});
    }`;
}

/** A statement that does something else unless an object's `record` is the one that a plan is of. It sets `method`. */
export function unlessPlanned(source: Source, { methods }: Plan, object: string, otherwise: string): string {
  const tests = methods.map(({ heir, holder, method }) => {
    const planned = source.constant("method", method);
    if (heir === undefined) return `(method = ${object}.record) !== ${planned}`;
    const base = source.constant("base", holder);
    return `getPrototypeOf(${source.constant("heir", heir)}) !== ${base} || ${base}.record !== ${planned}`;
  });
  return when(tests.length, `if (${tests.join(" || ")}) ${otherwise}`);
}

/** The shape after each of some fields. */
export function shapesOf(from: Shape, fields: readonly Listed[]): Shape[] {
  let shape = from;
  return fields.map(({ label }) => (shape = shape.with(label)));
}

export function shapeOf({ info, fields }: Plan): Shape {
  return shapesOf(info.shape, fields).at(-1) ?? info.shape;
}

/** The primitives that a type takes with no further check, as tests of `value`. Anything else goes to the general walk. */
export function primitiveTests(type: Declared): { number?: string; string?: string; boolean?: string } {
  const is = (kind: string): string => `typeof value === "${kind}"`;
  if (isOpen(type)) return { number: is("number"), string: is("string"), boolean: is("boolean") };
  if (type.dotnet !== undefined) return {};
  if (type.kind === TypeKind.Number) return { number: is("number") };
  if (type.kind === TypeKind.Int) return { number: `(${is("number")} && (value | 0) === value)` };
  if (type.kind === TypeKind.String) return { string: is("string") };
  return type.kind === TypeKind.Boolean ? { boolean: is("boolean") } : {};
}

/** The same for the absent values. An enum may have them as members. */
export function absenceTests({ kind, nullable, optional }: Declared): { null?: string; undefined?: string } {
  if (kind === TypeKind.Enum) return {};
  return { ...(nullable && { null: "value === null" }), ...(optional && { undefined: "value === undefined" }) };
}

export function anyOf(...tests: (string | undefined)[]): string {
  return tests.filter(Boolean).join(" || ") || "false";
}

export const IS_OBJECT = 'typeof value === "object" && value !== null';
