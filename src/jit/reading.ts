// What the generated code of restore and clone has in common.
import { Form } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import type { Plan } from "./plan/plan";
import type { Key } from "../core/report/trail";
import type { Owner } from "../core/walk/frame";
import { Home } from "../core/walk/initial-instances";
import { type Reading, Shared } from "../core/walk/reading";
import { asRecord, type FieldCode, type Lines } from "./fields";
import type { Site } from "./site";

/** Reads one value. `home` and `owner` are those of the field's object, and are `undefined` for items. */
export type Read<Source> = (
  walk: Reading<Source>,
  source: Source,
  initial: unknown,
  key: Key,
  home: Home | undefined,
  owner: Owner | undefined,
  site: Site<Read<Source>>,
) => unknown;

/** What the general walk needs of a site. */
export type Field = Pick<Site<unknown>, "plan" | "field" | "type" | "modifiers">;

/** Tells the general walk which field it is reading. */
function enter<Source>(
  walk: Reading<Source>,
  home: Home | undefined,
  owner: Owner | undefined,
  { plan, field }: Field,
): void {
  walk.enterField(home, plan?.info, field?.by === "exchange" ? undefined : owner, field?.key);
}

export function readGenerally<Source>(
  walk: Reading<Source>,
  source: Source,
  initial: unknown,
  key: Key,
  home: Home | undefined,
  owner: Owner | undefined,
  site: Field,
): unknown {
  const { field, type, modifiers } = site;
  if (field === undefined) return walk.value(source, type, initial, key, modifiers);
  enter(walk, home, owner, site);
  const value = walk.value(source, type, initial, key, modifiers);
  if (modifiers.shared) settle(walk, value, owner, site);
  return value;
}

function settle<Source>(walk: Reading<Source>, value: unknown, owner: Owner | undefined, { field }: Field): void {
  walk.settle(value, owner, field?.label, field?.by === "exchange" ? undefined : owner, field?.key);
}

/** The whole rule for an initial instance. Unless the site is a plan's, the general walk has entered the field. */
function mayFill<Source>(
  info: ClassInfo,
  walk: Reading<Source>,
  source: Source,
  initial: unknown,
  key: Key,
  home: Home | undefined,
  owner: Owner | undefined,
  site: Site<Read<Source>> | undefined,
): boolean {
  if (site?.field !== undefined) enter(walk, home, owner, site);
  return walk.mayFill(initial, info, source, key);
}

export const READING = {
  Home,
  Shared,
  ArrayPrototype: Array.prototype,
  SetPrototype: Set.prototype,
  MapPrototype: Map.prototype,
  DatePrototype: Date.prototype,
  mayFill,
  settle,
  general: readGenerally,
};

/**
 * The function `read`, for an instance in an unshared place. It is kept small, so that it is inlined.
 *
 * @param trailed What the trail keeps with the place.
 * @param ifFlat If there is a function `flat` to try first: the statements for when it has done the work.
 */
export function readUnshared(secluded: boolean, trailed: string, ifFlat: Lines | false): Lines {
  const isFresh =
    "site !== undefined && site.fresh && home.secluded && initial.record === method && getPrototypeOf(initial) === prototype";
  return [
    `const placeOf = (walk, source, key) => walk.trail.add(walk.place, key, ${trailed});`,
    "function read(walk, source, initial, key, home, owner, site) {",
    "let object = initial;",
    'if (typeof initial !== "object" || initial === null) object = undefined;',
    `else if (${secluded ? `!(${isFresh})` : "true"}) {`,
    "if (mayFill(info, walk, source, initial, key, home, owner, site)) home = walk.home;",
    "else object = undefined;",
    "}",
    "if (object === undefined) {",
    "home = undefined;",
    "object = build(walk, source, key);",
    "}",
    ...(ifFlat ? ["if (flat(walk, source, object)) {", ...ifFlat, "return object;", "}"] : []),
    "enter(walk, source, object, home, key);",
    "return object;",
    "}",
    "function build(walk, source, key) {",
    "if (!walk.hasRoom(0)) { walk.place = placeOf(walk, source, key); walk.descend(); }",
    "try { return new Class(); } catch (error) { walk.place = placeOf(walk, source, key); walk.constructorThrew(error, info); }",
    "}",
    "function enter(walk, source, object, home, key) {",
    "const outer = walk.place;",
    "walk.place = placeOf(walk, source, key);",
    "walk.descend();",
    "if (!fill(walk, source, object, home)) walk.fillWith(info, object, home);",
    "walk.depth--;",
    "walk.place = outer;",
    "}",
  ];
}

/** Whether reading and setting the listed properties is all that a plan asks for. */
export function isSimple({ driven, rest, hasAccessors, info }: Plan): boolean {
  return !driven && !rest && !hasAccessors && !info.keepUnknown;
}

/**
 * The function `fill` for a class with no plan. The general walk calls every class's `record` from one place, and so
 * the engine can inline none.
 *
 * @param open Statements that put the saved fields in `frame`.
 */
export function unplannedFill(info: ClassInfo, open: Lines): Lines {
  if (info.record || info.keepUnknown) return ["const fill = () => false;"];
  return [
    "function fill(walk, source, object, home) {",
    "const { stage, place, recorder } = walk, outer = stage.frame, frame = outer.inner(info);",
    "frame.hold(object, home);",
    "stage.frame = frame;",
    ...open,
    ...asRecord("object", true, ["object.record(recorder);"]),
    "if (frame.extras?.rest) walk.readRest(frame.extras.rest);",
    "if (stage.frame === frame && (!frame.isDone || object.afterRead !== undefined)) walk.complete(object, info);",
    "stage.frame = outer;",
    "frame.users--;",
    "return true;",
    "}",
  ];
}

/** Statements that build the instance of `shared`, and queue its fields. */
export const QUEUE_BLANK: Lines = [
  "try { shared.value = new Class(); } catch (error) { walk.place = shared.place; walk.constructorThrew(error, info); }",
  "walk.queue.push(shared);",
];

/** The start of `fill`, once its guards have passed. */
export function beginFill({ secluded }: Plan): Lines {
  return ["const place = walk.place;", `home ??= new Home(info, ${secluded});`, "let value, initial;"];
}

/** Statements that give a field the `value` that was read. A constructor that lets `this` out may have defined a setter. */
export function assignValue({ secluded }: Plan, code: FieldCode): Lines {
  return [
    !secluded && 'if (typeof value === "object" && value !== initial) home.give(value);',
    ...code.set("value", "initial"),
  ];
}

/** The end of `fill`. */
export function endFill({ info }: Plan): Lines {
  return [
    info.keepUnknown && "setKept(object, undefined);",
    "if (object.afterRead !== undefined) walk.finishLater(object, place);",
    "return true;",
  ];
}

const CONSTRUCTORS: Partial<Record<Form, string>> = {
  [Form.Array]: "Array",
  [Form.Set]: "Set",
  [Form.Map]: "Map",
  [Form.Date]: "Date",
};

/** A test of whether a built-in's field cannot want a subclass of it. */
export function startsPlain(form: Form): string {
  if (form === Form.Plain) return "true";
  const name = CONSTRUCTORS[form];
  return `typeof initial !== "object" || initial === null || (initial.constructor === ${name} && getPrototypeOf(initial) === ${name}Prototype)`;
}
