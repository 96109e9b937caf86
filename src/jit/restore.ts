import { type Document, Kind, KIND_BITS, Mark } from "../core/document/document";
import type { Shape } from "../core/document/shape";
import { isPlain, PLAIN } from "../core/document/tags";
import { parseBool, parseNumber } from "../core/document/spelling";
import { Form } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import { type Declared, isOpen, TypeKind } from "../core/model/type";
import { hasFieldsOf, type Plan } from "./plan/plan";
import { Problem } from "../core/report/error";
import { duplicate } from "../core/restore/containers";
import type { Restore } from "../core/restore/restore";
import { savedVersions } from "../core/restore/versions";
import { KEEP } from "../core/walk/keep";
import type { Modifiers } from "../core/walk/modifiers";
import { asRecord, BUILT_IN, chain, eachField, guards, type Lines, primitiveTests, sourceFor } from "./fields";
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
import { type Known, mayBePlanned, Site, type Ways } from "./site";
import { Source } from "./source";

const WAYS: Ways<Read<number>> = {
  general: readGenerally,
  instance: (code: { read: Read<number>; share: Read<number> }, site) =>
    site.modifiers.shared ? code.share : code.read,
  builtIn: (site, form) => builtInSource(site, form).run(),
};

/** Whether a save has the versions that a plan was made for. Older ones take other branches of `record`. */
export function hasCurrentVersions({ info, versions }: Plan, { document, classes }: Restore): boolean {
  return versions.every(({ type, version }) => {
    const registration = classes.registration(type.prototype);
    const saved = registration
      ? [info.name, undefined].flatMap((name) => savedVersions(document.versions, registration, name))
      : [0];
    return saved.every((each) => each === version);
  });
}

const FORMS: Partial<Record<Kind, Form>> = {
  [Kind.List]: Form.Array,
  [Kind.Set]: Form.Set,
  [Kind.Map]: Form.Map,
  [Kind.Date]: Form.Date,
};

/** How a site deals with a node. */
function find(walk: Restore, site: Site<Read<number>>, node: number): Known<Read<number>> {
  const { document } = walk;
  const shape = document.kind(node) === Kind.Object ? document.shape(node) : undefined;
  const sign = document.kinds[node];
  return (
    site.recall(walk, shape, sign) ??
    site.remember(
      walk,
      shape,
      sign,
      (shape && classOf(walk, node, shape, site.type)) ?? formOf(walk, node, site.type),
      undefined,
    )
  );
}

function formOf({ document }: Restore, node: number, type: Declared): Form | undefined {
  if (document.kind(node) === Kind.Object) {
    const { name, labels, repeats, wraps } = document.shape(node);
    return name === PLAIN && !repeats && !wraps && !labels.some((label) => label in Object.prototype)
      ? Form.Plain
      : undefined;
  }
  // With no type, a list that has no tag is whatever its field starts as.
  return isOpen(type) && document.has(node, Mark.Implied) ? undefined : FORMS[document.kind(node)];
}

function classOf(walk: Restore, node: number, { name, wraps }: Shape, type: Declared): ClassInfo | undefined {
  const named = isOpen(type) && name !== undefined && !isPlain(name) ? walk.classes.named(name) : undefined;
  const info = type.kind === TypeKind.Class ? walk.findClass(node, name, type) : named;
  return !info || info instanceof Problem || wraps || !info.hasFields || walk.versionProblem(info, name)
    ? undefined
    : info;
}

const CONSTANTS = { ...READING, KEEP, find, parseNumber, parseBool };

/** The code that restores one class. */
export function restoreSource(plan: Plan): Source {
  const source = sourceFor(plan, { ...CONSTANTS, hasFieldsOf });
  const read = eachField(source, plan, "object", (code) => {
    const { field, index, label } = code;
    const site = source.constant(`site${index}`, new Site(WAYS, field.type, field.modifiers, plan, field));
    return [
      `initial = ${code.get};`,
      `node = ${index ? "ends[node]" : "source + 1"};`,
      ...readValue(field.type, field.modifiers.shared, site, label),
      ...assignValue(plan, code),
    ];
  });
  const flat = flatRead(source, plan);
  return source.add(
    "let planned;",
    "function fill(walk, source, object, home) {",
    "const { kinds, data, ends, doubles, values, targets } = walk.document;",
    `if ((kinds[source] & ${KIND_BITS}) !== ${Kind.Object}) return false;`,
    "const shape = values[data[source]];",
    "if (shape !== planned) {",
    "if (!hasFieldsOf(plan, shape)) return false;",
    "planned = shape;",
    "}",
    guards(source, plan, "object"),
    beginFill(plan),
    "let node, kind;",
    asRecord("object", true, read),
    endFill(plan),
    "}",
    flat,
    entries(plan.secluded, flat.length > 0),
  );
}

/** Reads an object whose nodes are all primitives, with no place entered and nothing to report. */
function flatRead(source: Source, plan: Plan): Lines {
  const { fields } = plan;
  const branches = fields.map(({ type }) => primitiveBranches(type, true));
  // There may have been no sample to show accessors, so the class's source must rule them out.
  if (!isSimple(plan) || !plan.secluded || !fields.length || branches.some((each) => !each.length)) return [];
  return [
    "function flat(walk, source, object) {",
    "const { kinds, data, ends, doubles, values } = walk.document;",
    `if (ends[source] !== source + ${fields.length + 1} || (kinds[source] & ${KIND_BITS}) !== ${Kind.Object}) return false;`,
    "if (values[data[source]] !== planned) return false;",
    "if (object.record !== method || object.afterRead !== undefined || !walk.hasRoom(0)) return false;",
    "let node = source, kind, initial, value;",
    "try {",
    ...eachField(source, plan, "object", ({ index, get }) => [
      `initial = ${get};`,
      `kind = kinds[++node] & ${KIND_BITS};`,
      ...chain([...branches[index], "return false;"]),
      `const value${index} = value;`,
    ]),
    ...eachField(source, plan, "object", ({ index, get }) => [`${get} = value${index};`]),
    "} catch {",
    "return false;",
    "}",
    "return true;",
    "}",
  ];
}

/** The code for a class with no plan. */
export function restoreEntrySource(info: ClassInfo): Source {
  return sourceFor({ info }, CONSTANTS).add(unplannedFill(info, ["walk.open(frame);"]), entries(false, false));
}

/** The code for one field of a class with no plan. */
export function restoreFieldSource(type: Declared, modifiers: Modifiers): Source {
  return new Source({ ...CONSTANTS, site: new Site(WAYS, type, modifiers, undefined, undefined) }).add(
    "return function field(walk, node, initial, key, home, object) {",
    "const { kinds, data, doubles, values, targets } = walk.document;",
    "let kind, value;",
    readValue(type, modifiers.shared, "site", "key"),
    "return value;",
    "};",
  );
}

/** The functions that a site calls for an instance in an unshared and in a shared place. */
function entries(secluded: boolean, hasFlat: boolean): Lines {
  return [
    ...readUnshared(secluded, "undefined, source", hasFlat && []),
    "function share(walk, node, initial, key, home, owner, site) {",
    "const { kinds, data, targets } = walk.document;",
    `const isReference = (kinds[node] & ${KIND_BITS}) === ${Kind.Ref};`,
    "const first = isReference ? walk.built[data[node]] : undefined;",
    "if (first !== undefined) {",
    "const { value } = first;",
    "if (first.shared && value !== KEEP && value.record === method && getPrototypeOf(value) === prototype) return value;",
    "return general(walk, node, initial, key, home, owner, site);",
    "}",
    "const built = isReference ? walk.share(data[node], site.type, true, key) : undefined;",
    "const source = isReference ? targets[data[node]] : node;",
    "const shared = new Shared(source, info, site.type, walk.trail.add(walk.place, key, undefined, source));",
    ...QUEUE_BLANK,
    "if (built !== undefined) built.value = shared.value;",
    "return shared.value;",
    "}",
    "return { fill, read, share };",
  ];
}

/** An `if` for each `kind` of primitive that `node` may plainly be, which reads it into `value`. */
function primitiveBranches(type: Declared, isField: boolean): string[] {
  const takes = primitiveTests(type, "");
  // A field with no type keeps the kind of primitive that it starts as.
  const isHeld = isField && type.kind === TypeKind.Untyped;
  const is = (kind: Kind, held: string): string =>
    `kind === ${kind}${isHeld ? ` && typeof initial === "${held}"` : ""}`;
  // XML's text means something only where the field says what it is.
  const spells = (isHeld || !isOpen(type)) && type.kind !== TypeKind.Int;
  const parsed = (held: string, parse: string): string =>
    `if (${is(Kind.Text, held)} && typeof (value = ${parse}(values[data[node]])) === "${held}");`;
  return [
    takes.number && `if (${is(Kind.Int, "number")}) value = data[node];`,
    takes.number && type.kind !== TypeKind.Int && `if (${is(Kind.Double, "number")}) value = doubles[data[node]];`,
    takes.string && `if (${is(Kind.String, "string")}) value = values[data[node]];`,
    takes.boolean && `if (${is(Kind.Bool, "boolean")}) value = data[node] === 1;`,
    takes.number && spells && parsed("number", "parseNumber"),
    takes.string && spells && `if (${is(Kind.Text, "string")}) value = values[data[node]];`,
    takes.boolean && spells && parsed("boolean", "parseBool"),
    type.nullable && mayBePlanned(type) && `if (kind === ${Kind.Null}) value = null;`,
  ].filter((branch) => typeof branch === "string");
}

/** Statements that read `node` into `value`. */
function readValue(type: Declared, shared: boolean, site: string, key: string): Lines {
  const isField = site !== "items";
  const branches = primitiveBranches(type, isField);
  const call = isField
    ? `(walk, node, initial, ${key}, home, object, ${site})`
    : `(walk, node, undefined, ${key}, undefined, undefined, ${site})`;
  const planned = [
    `if (kind >= ${Kind.List} || kind === ${Kind.Date}) {`,
    `const target = ${shared ? `kind === ${Kind.Ref} ? targets[data[node]] : ` : ""}node;`,
    `let known = ${site}.first;`,
    "const isKnown = known.sign === kinds[target] && (known.held === undefined || known.held === values[data[target]]);",
    `if (!isKnown || known.serial !== walk.serial) known = find(walk, ${site}, target);`,
    `value = known.run${call};`,
    `} else value = general${call};`,
  ];
  const last = mayBePlanned(type) ? planned : [`value = general${call};`];
  return [`kind = kinds[node] & ${KIND_BITS};`, ...chain([...branches, last[0]]), ...last.slice(1)];
}

const GENERAL = "general(walk, given, initial, key, home, owner, site)";

/** The statements that check a container's node `outer`, the expression that makes it, and the statements that fill it. */
function contentsCode(form: Form, type: Declared, shared: boolean): [check: Lines, make: string, fill: Lines] {
  const item = (key: string): Lines => readValue(type.item, shared, "items", key);
  const each = "for (let index = 0, child = outer + 1; child < ends[outer]; index++, child = ends[child]) {";
  if (form === Form.Array) {
    const hole = type.item.optional && `if ((kinds[node] & ${KIND_BITS}) === ${Kind.Hole}) continue;`;
    return [
      [],
      "new Array(data[outer])",
      [each, "node = child;", hole, ...item("index"), "container[index] = value;", "}"],
    ];
  }
  if (form === Form.Set) {
    const add = "if (container.size === container.add(value).size) duplicate(walk, value, index, child);";
    return [[], "new Set()", [each, "node = child;", ...item("index"), add, "}"]];
  }
  if (form === Form.Plain)
    return [
      [],
      "{}",
      [
        "const { labels } = values[data[outer]];",
        each,
        "node = child;",
        ...item("labels[index]"),
        "container[labels[index]] = value;",
        "}",
      ],
    ];
  const { number, string } = primitiveTests(type.key, "");
  const keyKinds = [number && Kind.Int, string && Kind.String].filter((kind) => typeof kind === "number");
  const isUsual = `isEntry(walk.document, child) && (${keyKinds.map((kind) => `(kinds[child + 1] & ${KIND_BITS}) === ${kind}`).join(" || ") || "false"})`;
  return [
    [each, `if (!(${isUsual})) return ${GENERAL};`, "}"],
    "new Map()",
    [
      each,
      `const name = (kinds[child + 1] & ${KIND_BITS}) === ${Kind.Int} ? data[child + 1] : values[data[child + 1]];`,
      "if (container.has(name)) duplicate(walk, name, name, child);",
      "node = ends[child + 1];",
      ...item("name"),
      "container.set(name, value);",
      "}",
    ],
  ];
}

function isEntry(document: Document, node: number): boolean {
  const labels = document.kind(node) === Kind.Object ? document.shape(node).labels : [];
  return labels.length === 2 && labels[0] === "key" && labels[1] === "value";
}

function builtInSource(site: Site<Read<number>>, form: Form): Source {
  const { shared } = site.modifiers;
  const source = new Source({ ...CONSTANTS, ...BUILT_IN, duplicate, isEntry, items: site.items() }).add(
    "return function builtIn(walk, given, initial, key, home, owner, site) {",
    "const { kinds, data, ends, doubles, values, targets, typeNames } = walk.document;",
    `const isReference = ${shared ? `(kinds[given] & ${KIND_BITS}) === ${Kind.Ref}` : "false"};`,
    "const outer = isReference ? targets[data[given]] : given;",
    `if (!(${startsPlain(form)})${isOpen(site.type) ? " || typeNames?.has(outer)" : ""}) return ${GENERAL};`,
  );
  if (form === Form.Date) return source.add(`return isReference ? ${GENERAL} : new Date(doubles[data[outer]]);`, "};");
  const [check, make, fill] = contentsCode(form, site.type, shared);
  return source.add(
    shared && `if (walk.mustQueue || (isReference && walk.built[data[given]] !== undefined)) return ${GENERAL};`,
    check,
    "const { place } = walk;",
    `const container = ${make};`,
    shared && [
      "if (isReference) {",
      "const built = walk.share(data[given], site.type, true, key);",
      "built.value = container;",
      "built.isContainer = true;",
      "}",
    ],
    "walk.place = walk.trail.add(place, key, undefined, outer);",
    shared ? ["walk.noteContainer(container);", "walk.eager++;"] : "walk.descend();",
    "let node, value, kind;",
    fill,
    shared ? "walk.eager--;" : "walk.depth--;",
    "walk.place = place;",
    shared && site.field !== undefined && "settle(walk, container, owner, site);",
    "return container;",
    "};",
  );
}
