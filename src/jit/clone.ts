import { type Clone, UNOWNED } from "../core/clone/clone";
import { Form, prototypeOf } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import { keepsKind } from "../core/model/held-kind";
import type { IRecordable } from "../core/model/recorder";
import { type Declared, TypeKind, UNTYPED } from "../core/model/type";
import type { Plan } from "./plan/plan";
import { Mode } from "../core/walk/frame";
import { KEEP } from "../core/walk/keep";
import { type Modifiers, SHARED } from "../core/walk/modifiers";
import { itemsIn } from "../core/walk/paths";
import {
  asRecord,
  BUILT_IN,
  eachField,
  guards,
  unlessUsual,
  type Lines,
  primitiveTests,
  sourceFor,
  writeBack,
} from "./fields";
import {
  assignValue,
  beginFill,
  endFill,
  isSimple,
  QUEUE_BLANK,
  type Read,
  readGenerally,
  READING,
  readUnshared,
  startsPlain,
  unplannedFill,
} from "./reading";
import { IF_OBJECT, lookUp, mayBePlanned, Site, type Ways } from "./site";
import { Source } from "./source";

type Copy = Read<unknown>;

const WAYS: Ways<Copy> = {
  general: readGenerally,
  instance: (code: { read: Copy; share: Copy }, site) => (site.modifiers.shared ? code.share : code.read),
  builtIn: (site, form) => builtInSource(site, form).run(),
};

const GENERAL = "general(walk, source, initial, key, home, owner, site)";

export type RootCopier = (walk: Clone, root: object) => unknown;

/** Treats a root as the item of a shared container. */
export function rootCopier(): RootCopier {
  const site = new Site(WAYS, UNTYPED, SHARED, undefined, undefined);
  return (walk, root) => {
    const { run } = site.find(walk, root, (root as Partial<IRecordable>).record, prototypeOf(root));
    return run(walk, root, undefined, undefined, undefined, undefined, site);
  };
}

/** The code that clones one class. The sample only says what to try first. */
export function cloneSource(plan: Plan, sample: object): Source {
  const { info, fields } = plan;
  const source = sourceFor(plan, { ...READING, KEEP, keepsKind });
  const collect = eachField(source, plan, "source", (code) => [
    `value${code.index} = ${code.get};`,
    ...writeBack(code, `value${code.index}`),
  ]);
  const copy = eachField(source, plan, "object", (code) => {
    const { field, index, label } = code;
    const site = source.constant(`site${index}`, new Site(WAYS, field.type, field.modifiers, plan, field));
    return [
      `value = value${index};`,
      `initial = ${code.get};`,
      ...copyValue(field.type, site, label, "value = #;"),
      ...assignValue(plan, code),
    ];
  });
  const flat = flatCopy(source, plan, sample);
  return source.add(
    "function fill(walk, source, object, home) {",
    guards(source, plan, "source"),
    guards(source, plan, "object"),
    info.keepUnknown && "if (keptOf(source) !== undefined) return false;",
    beginFill(plan),
    fields.length > 0 && `let ${fields.map((_, index) => `value${index}`).join(", ")};`,
    asRecord("source", false, collect),
    `walk.count(${fields.length});`,
    asRecord("object", true, copy),
    endFill(plan),
    "}",
    flat,
    entries(info, plan.secluded, flat.length > 0),
  );
}

/** The code for a class with no plan. */
export function cloneEntrySource(info: ClassInfo): Source {
  const open = [
    `frame.mode = ${Mode.Collect};`,
    ...asRecord("source", false, ["source.record(recorder);"]),
    "frame.read(frame.shape);",
    "walk.count(frame.shape.length);",
  ];
  return sourceFor({ info }, { ...READING, KEEP }).add(unplannedFill(info, open), entries(info, false, false));
}

/** The code for one field of a class with no plan. */
export function cloneFieldSource(type: Declared, modifiers: Modifiers): Source {
  const site = new Site(WAYS, type, modifiers, undefined, undefined);
  return new Source({ ...READING, ...BUILT_IN, keepsKind, site }).add(
    "return function field(walk, value, initial, key, home, object) {",
    copyValue(type, "site", "key", "value = #;"),
    "return value;",
    "};",
  );
}

/** The functions that a site calls for an instance in an unshared and in a shared place. */
function entries(info: ClassInfo, secluded: boolean, hasFlat: boolean): Lines {
  return [
    ...readUnshared(secluded, `source, ${info.bucket}`, hasFlat && ["placeOf(walk, source, key);"]),
    "function share(walk, source, initial, key, home, owner, site) {",
    "const known = walk.twins.get(source);",
    `if (known !== undefined) return known.value !== KEEP ? known.value : ${GENERAL};`,
    "const shared = walk.share(source, info, site.type, key);",
    ...QUEUE_BLANK,
    "return shared.value;",
    "}",
    "return { fill, read, share };",
  ];
}

/** For a class that held only primitives: copies them if that is still so, with no place entered and nothing to report. */
function flatCopy(source: Source, plan: Plan, sample: object): Lines {
  const { fields } = plan;
  if (!isSimple(plan) || !fields.length) return [];
  const kinds = fields.map(({ key }) => typeof Object.getOwnPropertyDescriptor(sample, key)?.value);
  const tests = fields.map(({ type }, index) => primitiveTests(type, `value${index}`)[kinds[index] as "number"]);
  if (tests.includes(undefined)) return [];
  return [
    "function flat(walk, source, object) {",
    `if (source.record !== method || object.record !== method || object.afterRead !== undefined || !walk.hasRoom(${fields.length})) return false;`,
    "try {",
    ...eachField(source, plan, "source", ({ index, get }) => [`const value${index} = ${get};`]),
    `if (!(${tests.join(" && ")})) return false;`,
    ...eachField(source, plan, "object", ({ index, get }) => [
      `if (typeof ${get} !== "${kinds[index]}") return false;`,
    ]),
    ...eachField(source, plan, "source", (code) => writeBack(code, `value${code.index}`)),
    ...eachField(source, plan, "object", ({ index, get }) => [`${get} = value${index};`]),
    "} catch {",
    "return false;",
    "}",
    `walk.items += ${fields.length};`,
    "return true;",
    "}",
  ];
}

/**
 * Statements that copy `value`, unless it is a primitive that needs no copy.
 *
 * @param store A statement that takes the copy at `#`.
 */
function copyValue(type: Declared, site: string, key: string, store: string): Lines {
  const isField = site !== "items";
  const call = isField
    ? `(walk, value, initial, ${key}, home, object, ${site})`
    : `(walk, value, undefined, ${key}, undefined, undefined, ${site})`;
  // A field with no type keeps the kind of primitive that it starts as.
  const isHeld = isField && type.kind === TypeKind.Untyped;
  const tests = isHeld ? ["keepsKind(value, initial)"] : Object.values(primitiveTests(type, "value"));
  const isOwnCopy = [...tests, type.nullable && "value === null"].filter(Boolean).join(" || ") || "false";
  const planned = mayBePlanned(type)
    ? [IF_OBJECT, ...lookUp(site), store.replace("#", () => `known.run${call}`), "} else "]
    : [""];
  return [
    ...planned.slice(0, -1),
    `${planned.at(-1)}if (!(${isOwnCopy})) {`,
    `const other = general${call};`,
    // A primitive is its own copy, and the hole of an array must stay one.
    `if (typeof value === "object") ${store.replace("#", "other")}`,
    "}",
  ];
}

/** The statements that make `copy`, and those that fill it. */
function contentsCode(form: Form, type: Declared): [start: Lines, fill: Lines] {
  const item = (key: string, store: string): Lines => copyValue(type.item, "items", key, store);
  if (form === Form.Array) {
    return [
      ["walk.count(source.length);", "const copy = Array.prototype.slice.call(source);"],
      [
        "for (let index = 0; index < copy.length; index++) {",
        "const value = copy[index];",
        ...item("index", "copy[index] = #;"),
        "}",
      ],
    ];
  }
  if (form === Form.Set) {
    const add = "if (copy.size === copy.add(value).size) walk.keysCollide(index);";
    return [
      ["const copy = new Set();"],
      [
        "walk.count(source.size);",
        "let index = 0;",
        "for (let value of source) {",
        ...item("index", "value = #;"),
        add,
        "index++;",
        "}",
      ],
    ];
  }
  if (form === Form.Map) {
    const count = `walk.count(source.size * ${itemsIn(1, type, true)});`;
    return [
      ["const copy = new Map();"],
      [count, "for (let [name, value] of source) {", ...item("name", "value = #;"), "copy.set(name, value);", "}"],
    ];
  }
  const count = [
    "let count = 0;",
    "for (const name in copy) if (hasOwn.call(copy, name)) count++;",
    `walk.count(count * ${itemsIn(1, type, false)});`,
  ];
  const loop = [
    "for (const name in copy) {",
    "if (!hasOwn.call(copy, name)) continue;",
    "const value = copy[name];",
    ...item("name", "copy[name] = #;"),
    "}",
  ];
  return [["const copy = { ...source };"], [...count, ...loop]];
}

function builtInSource(site: Site<Copy>, form: Form): Source {
  const { shared } = site.modifiers;
  const source = new Source({ ...READING, ...BUILT_IN, UNOWNED, items: site.items() }).add(
    "let info;",
    "return function builtIn(walk, source, initial, key, home, owner, site) {",
    `if (!(${startsPlain(form)})) return ${GENERAL};`,
    unlessUsual(form, site.type, "source", GENERAL),
    shared && `if (walk.mustQueue || walk.twins.has(source)) return ${GENERAL};`,
    "info ??= walk.classes.of(source);",
  );
  if (form === Form.Date) {
    const copy = "new Date(source.getTime())";
    return source.add(
      shared
        ? `return (walk.share(source, info, site.type, key).value = ${copy});`
        : ["walk.trail.add(walk.place, key, source, UNOWNED);", `return ${copy};`],
      "};",
    );
  }
  const [start, fill] = contentsCode(form, site.type);
  return source.add(
    "const outer = walk.place;",
    shared
      ? ["const twin = walk.share(source, info, site.type, key);", "walk.place = twin.place;"]
      : "walk.place = walk.trail.add(outer, key, source, info.bucket);",
    start,
    shared ? ["walk.noteContainer((twin.value = copy));", "walk.eager++;"] : "walk.descend();",
    fill,
    shared ? "walk.eager--;" : "walk.depth--;",
    "walk.place = outer;",
    shared && site.field !== undefined && "settle(walk, copy, owner, site);",
    "return copy;",
    "};",
  );
}
