import { type Capture, instanceKind } from "../core/capture/capture";
import { INSTANCE, Keys, plainMarksOf, shapeOf } from "../core/capture/containers";
import { marksOf, spelledMarksOf, stringMarksOf } from "../core/capture/scalars";
import { ENTRY } from "../core/document/shape";
import { Form } from "../core/model/built-ins";
import { Kind, Mark } from "../core/document/document";
import type { ClassInfo, ClassTable } from "../core/model/class-table";
import type { Declared } from "../core/model/type";
import type { Plan } from "./plan/plan";
import type { Key } from "../core/report/trail";
import type { Modifiers } from "../core/walk/modifiers";
import { EAGER_NESTING, itemsIn } from "../core/walk/paths";
import {
  asRecord,
  BUILT_IN,
  chain,
  eachField,
  guards,
  type Lines,
  primitiveTests,
  unlessUsual,
  sourceFor,
  writeBack,
} from "./fields";
import { IF_OBJECT, lookUp, mayBePlanned, Site, type Ways } from "./site";
import { Source } from "./source";

type Write = (walk: Capture, value: unknown, key: Key, site: Site<Write>) => unknown;

const general: Write = (walk, value, key, { type, modifiers }) => walk.value(value, type, key, modifiers.shared);

const WAYS: Ways<Write> = {
  general,
  instance: (code: { own: Write; share: Write }, site) => (site.modifiers.shared ? code.share : code.own),
  builtIn: (site, form) => builtInSource(site, form).run(),
};

/** The code that captures one class. */
export function captureSource(plan: Plan, classes: ClassTable): Source {
  const { info, fields } = plan;
  const shape = fields.reduce((before, { label }) => before.with(label), info.shape);
  const source = sourceFor(plan, { shape, general, instanceKind });
  const versionsAt = (position: number): Lines =>
    plan.versions.map((asked, index) => {
      const stated = asked.position === position && classes.toState(asked.type, info);
      return !!stated && `walk.noteVersions(${source.constant(`asked${index}`, [stated])});`;
    });
  const write = eachField(source, plan, "object", (code) => {
    const { field, index, label } = code;
    const site = source.constant(`site${index}`, new Site(WAYS, field.type, field.modifiers, plan, field));
    return [
      ...versionsAt(index),
      `value = ${code.get};`,
      ...writeValue(field.type, site, label),
      ...writeBack(code, "value"),
    ];
  });
  return source.add(
    "function write(walk, object, kind) {",
    guards(source, plan, "object"),
    info.keepUnknown && "if (keptOf(object) !== undefined) return false;",
    "const { document, place } = walk;",
    "const node = document.add(kind, 0);",
    "let value;",
    "walk.descend();",
    asRecord("object", false, [...write, ...versionsAt(fields.length)]),
    "walk.depth--;",
    `walk.count(${fields.length});`,
    "document.close(node, document.storeShape(shape));",
    "return true;",
    "}",
    entries(info),
  );
}

/** The code for a class with no plan. */
export function captureEntrySource(info: ClassInfo): Source {
  return sourceFor({ info }, { instanceKind }).add("const write = () => false;", entries(info));
}

/** The code for one field of a class with no plan. */
export function captureFieldSource(type: Declared, modifiers: Modifiers): Source {
  return new Source({ ...BUILT_IN, general, site: new Site(WAYS, type, modifiers, undefined, undefined) }).add(
    "return function field(walk, value, initial, key) {",
    "const { document } = walk;",
    writeValue(type, "site", "key"),
    "};",
  );
}

/** The functions that a site calls for an instance in an unshared and in a shared place. */
function entries(info: ClassInfo): Lines {
  return [
    "function own(walk, object, key, site) {",
    "walk.claims.take(object, info, key);",
    "const outer = walk.place;",
    `walk.place = walk.trail.add(outer, key, object, ${INSTANCE});`,
    "const kind = instanceKind(site.type, info);",
    info.versioned.length > 0 && "walk.noteVersions(info.versioned);",
    "if (!write(walk, object, kind)) walk.fields(object, info, walk.document.add(kind, 0));",
    "walk.place = outer;",
    "}",
    "function share(walk, object, key, site) {",
    "const known = walk.shared.get(object);",
    "if (known !== undefined) return walk.document.addRef(known.slot);",
    "walk.claims.take(object, info, key);",
    "walk.queue.push(walk.share(object, info, site.type, key));",
    "}",
    "return { write, own, share };",
  ];
}

/** Statements that write `value`. */
function writeValue(type: Declared, site: string, key: string): Lines {
  const { number, string, boolean } = primitiveTests(type, "value");
  const branches = [
    number && `if (${number}) document.addNumber(value, ${spelledMarksOf(type)});`,
    string && `if (${string}) document.add(${Kind.String | stringMarksOf(type)}, document.store(value));`,
    boolean && `if (${boolean}) document.add(${Kind.Bool | spelledMarksOf(type)}, value ? 1 : 0);`,
    type.nullable && mayBePlanned(type) && `if (value === null) document.add(${Kind.Null}, 0);`,
  ].filter((branch) => typeof branch === "string");
  const call = `(walk, value, ${key}, ${site});`;
  const last = mayBePlanned(type)
    ? [IF_OBJECT, ...lookUp(site), `known.run${call}`, `} else general${call}`]
    : [`general${call}`];
  return [...chain([...branches, last[0]]), ...last.slice(1)];
}

/** Statements that write a container at the current place. */
function contentsCode(form: Form, type: Declared): Lines {
  const item = (key: string): Lines => writeValue(type.item, "items", key);
  const open = (kind: Kind): string => `const node = document.add(${kind | marksOf(type)}, 0);`;
  if (form === Form.Array) {
    const hole =
      type.item.optional &&
      `if (value === undefined && !(index in object)) { document.add(${Kind.Hole}, 0); continue; }`;
    const loop = [
      "for (let index = 0; index < length; index++) {",
      "const value = object[index];",
      hole,
      ...item("index"),
      "}",
    ];
    return [
      "const { length } = object;",
      "walk.count(length);",
      open(Kind.List),
      ...loop,
      "document.close(node, length);",
    ];
  }
  if (form === Form.Set) {
    const check =
      'if (typeof value !== "string" && (keys ??= new Keys(walk, object)).collide(value, start)) walk.keysCollide(index);';
    const loop = [
      "for (const value of object) {",
      "const start = document.length;",
      ...item("index"),
      check,
      "index++;",
      "}",
    ];
    return [
      "walk.count(object.size);",
      open(Kind.Set),
      "let keys, index = 0;",
      ...loop,
      "document.close(node, index);",
    ];
  }
  if (form === Form.Map) {
    return [
      `walk.count(object.size * ${itemsIn(1, type, true)});`,
      open(Kind.Map),
      "const shape = document.storeShape(ENTRY);",
      "let count = 0;",
      "for (const [name, value] of object) {",
      `const entry = document.add(${Kind.Object | Mark.Implied}, 0);`,
      `if (typeof name === "number") document.addNumber(name, ${spelledMarksOf(type.key)});`,
      `else document.add(${Kind.String | stringMarksOf(type.key)}, document.store(name));`,
      ...item("name"),
      "document.close(entry, shape);",
      "count++;",
      "}",
      "document.close(node, count);",
    ];
  }
  return [
    "const names = Object.keys(object);",
    `walk.count(names.length * ${itemsIn(1, type, false)});`,
    `const node = document.add(${Kind.Object} | plainMarksOf(walk, info, site.type), 0);`,
    ...["for (const name of names) {", "const value = object[name];", ...item("name"), "}"],
    "document.close(node, document.storeShape(shapeOf(info, names)));",
  ];
}

function builtInSource(site: Site<Write>, form: Form): Source {
  const { shared } = site.modifiers;
  const fallback = "general(walk, object, key, site)";
  const source = new Source({ ...BUILT_IN, general, ENTRY, Keys, plainMarksOf, shapeOf, items: site.items() }).add(
    "let info;",
    "return function builtIn(walk, object, key, site) {",
    "const { document, place: outer } = walk;",
  );
  if (form === Form.Date)
    return source.add(
      shared
        ? `${fallback};`
        : `document.add(${Kind.Date | marksOf(site.type)}, document.storeDouble(object.getTime()));`,
      "};",
    );
  return source.add(
    unlessUsual(form, site.type, "object", fallback),
    shared && `if (walk.eager >= ${EAGER_NESTING} || walk.shared.has(object)) return ${fallback};`,
    "walk.claims.take(object, (info ??= walk.classes.of(object)), key);",
    shared
      ? [
          "const reference = document.length;",
          "const { slot, place } = walk.share(object, info, site.type, key);",
          "walk.nameType((document.targets[slot] = document.length), site.type);",
          "walk.place = place;",
          "walk.eager++;",
        ]
      : ["walk.place = walk.trail.add(outer, key, object, 0);", "walk.descend();"],
    contentsCode(form, site.type),
    shared ? ["walk.eager--;", "document.close(reference, slot);"] : "walk.depth--;",
    "walk.place = outer;",
    "};",
  );
}
