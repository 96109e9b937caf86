import { Kind, KIND_BITS, Mark } from "../core/document/document";
import type { Shape } from "../core/document/shape";
import { isPlain, PLAIN } from "../core/document/tags";
import { Form } from "../core/model/built-ins";
import type { ClassInfo } from "../core/model/class-info";
import { type Declared, isOpen, TypeKind } from "../core/model/type";
import { Problem } from "../core/report/error";
import type { Restore } from "../core/restore/restore";
import { savedVersions } from "../core/restore/versions";
import { Shared } from "../core/walk/reading";
import type { Walk } from "../core/walk/walk";
import type { Plan } from "./plan/plan";
import { ARGUMENTS, readingGenerator, type Supply } from "./reading";
import type { Site } from "./site";
import { when } from "./source";

/** Whether a save has the versions that a plan was made for. Older ones take other branches of `record`. */
function hasCurrentVersions({ info, versions }: Plan, walk: Walk): boolean {
  const { document, classes } = walk as Restore;
  return versions.every(({ type, version }) => {
    const registration = classes.registration(type.prototype);
    const saved = registration
      ? [info.name, undefined].flatMap((name) => savedVersions(document.versions, registration, name))
      : [0];
    return saved.every((each) => each === version);
  });
}

/** Whether a saved object has a plan's class and fields, in their order. */
function hasFieldsOf({ info, fields }: Plan, { name, labels, wraps }: Shape): boolean {
  const isOfClass = (name ?? info.name) === info.name && !wraps;
  return isOfClass && labels.length === fields.length && labels.every((label, index) => label === fields[index].label);
}

/** Turns a site to a node of another kind or shape. */
function find(walk: Restore, site: Site, node: number): void {
  const { document } = walk;
  const shape = document.kind(node) === Kind.Object ? document.shape(node) : undefined;
  const what = shape ? objectOf(walk, node, shape, site.type) : listOf(walk, node, site.type);
  site.bind(walk, document.kinds[node], shape, what);
}

function listOf({ document }: Restore, node: number, type: Declared): Form | undefined {
  // With no type, a list that has no tag is whatever its field starts as.
  return document.kind(node) === Kind.List && !(isOpen(type) && document.has(node, Mark.Implied))
    ? Form.Array
    : undefined;
}

function objectOf(walk: Restore, node: number, shape: Shape, type: Declared): ClassInfo | Form | undefined {
  const { name, labels, repeats, wraps } = shape;
  if (wraps) return undefined;
  if (name === PLAIN && type.kind !== TypeKind.Class)
    return repeats || labels.some((label) => label in Object.prototype) ? undefined : Form.Plain;
  const named = isOpen(type) && name !== undefined && !isPlain(name) ? walk.classes.named(name) : undefined;
  const info = type.kind === TypeKind.Class ? walk.findClass(node, name, type) : named;
  if (!info || info instanceof Problem || !info.hasFields || info.name === undefined) return undefined;
  return walk.document.versions && walk.versionProblem(info, name) ? undefined : info;
}

const KIND = `(kinds[source] & ${KIND_BITS})`;
const GENERAL = `return this.general(${ARGUMENTS});`;
const BY_RECORD = "return walk.fill(frameOf(walk, info, object, assembly), method);";

const NODES: Supply = {
  constants: { find, hasFieldsOf, Shared, isPrototypeOf: Object.prototype.isPrototypeOf },
  head: "const { kinds, data, ends, doubles, values, targets, typeNames } = walk.document;",
  trailed: () => "undefined, source",

  begin(source, plan) {
    const checked = source.constant("checked", { shape: undefined });
    return `
      if (${KIND} !== ${Kind.Object}) ${BY_RECORD}
      if (values[data[source]] !== ${checked}.shape) {
        if (!hasFieldsOf(${source.constant("plan", plan)}, values[data[source]])) ${BY_RECORD}
        ${checked}.shape = values[data[source]];
      }
      let node = source;`;
  },
  handOver: () => BY_RECORD,
  planned: (index) => (index === 0 ? "++node" : "(node = ends[node])"),
  framed: (position) => `frame.nodes[${position}]`,

  // Under `t.any`, a value with a .NET type of its own gets a warning.
  primitive: ({ kind }) => `
    const kind = ${KIND};
    ${when(kind === TypeKind.Any, "if (typeNames !== undefined && typeNames.has(source)) value = KEEP; else")}
    if (kind === ${Kind.Int}) value = data[source];
    else if (kind === ${Kind.Double}) value = doubles[data[source]];
    else if (kind === ${Kind.String}) value = values[data[source]];
    else if (kind === ${Kind.Bool}) value = data[source] === 1;
    else value = kind === ${Kind.Null} ? null : KEEP;`,

  object: (site, shared, call) => `
    if (kind < ${Kind.List}) value = ${call("general")};
    else {
      const target = ${when(shared, `kind === ${Kind.Ref} ? targets[data[source]] :`)} source;
      const { sign, shape } = ${site};
      if (sign !== kinds[target] || (shape !== undefined && shape !== values[data[target]])) find(walk, ${site}, target);
      value = ${call("run")};
    }`,

  share: `
    const { kinds, data, targets } = walk.document;
    const isReference = ${KIND} === ${Kind.Ref};
    const first = isReference ? walk.built[data[source]] : undefined;
    if (first !== undefined) {
      if (first.shared && first.value !== KEEP && isPrototypeOf.call(info.prototype, first.value)) return first.value;
      ${GENERAL}
    }
    const built = isReference ? walk.share(data[source], this.type, true, key) : undefined;
    const node = isReference ? targets[data[source]] : source;
    const shared = new Shared(node, info, info.declared, trail.add(place, key, undefined, node));`,
  shared: "if (built !== undefined) built.value = shared.value;",

  container(form, { type, modifiers: { shared } }, item) {
    const isArray = form === Form.Array;
    const key = isArray ? "index" : "labels[index]";
    return {
      check: `
        const isReference = ${KIND} === ${Kind.Ref};
        const node = isReference ? targets[data[source]] : source;
        if (isReference && walk.built[data[source]] !== undefined) ${GENERAL}
        ${when(isOpen(type), `if (typeNames !== undefined && typeNames.has(node)) ${GENERAL}`)}`,
      enter: `
        const container = ${isArray ? "new Array(data[node])" : "{}"};
        ${when(shared, "if (isReference) Object.assign(walk.share(data[source], type, true, key), { value: container, isContainer: true });")}
        walk.place = trail.add(place, key, undefined, node);`,
      fill: `
        ${when(!isArray, "const { labels } = values[data[node]];")}
        for (let index = 0, source = node + 1; source < ends[node]; index++, source = ends[source]) {
          ${when(isArray && type.item.optional, `if (${KIND} === ${Kind.Hole}) continue;`)}
          ${item(key, "")}
          container[${key}] = value;
        }`,
    };
  },
};

export const RESTORE = readingGenerator(NODES, { accepts: hasCurrentVersions });
