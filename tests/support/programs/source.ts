// A design as JavaScript, in the ways that people and their compilers write it. The library reads that text.
import { argumentsOf, type ClassDesign, type FieldDesign, isClass, type Leaf, type Wrap } from "./design";

/** How another release of the same program differs. */
export interface Release {
  /** The fields that `record` leaves out. */
  forgotten?: FieldDesign[];
  /** Whether it lists the fields from last to first. */
  reversed?: boolean;
  keepsUnknown?: boolean;
}

const LEAVES: Record<Leaf, [type: string, initial: string]> = {
  number: ["t.number", "0"],
  string: ["t.string", '"new"'],
  boolean: ["t.boolean", "false"],
  bigint: ["t.bigint", "0n"],
  int: ["t.int", "100"],
  enum: ["t.enum(Mood)", "Mood.Calm"],
  float: ["t.float", "0.5"],
  long: ["t.long", "1n"],
  choice: ['t.oneOf("1", 1, null)', "1"],
  optional: ["t.optional(t.string)", "undefined"],
  table: ["t.enum(Moves)", "Moves.min"],
  variant: ['t.variant("kind", { walk: { to: t.int }, say: { to: t.string }, idle: {} })', '{ kind: "idle" }'],
  floats: ["t.typedArray(Float32Array)", "new Float32Array(1)"],
  pattern: ["RegExp", "new RegExp()"],
  error: ["t.any", "null"],
  any: ["t.any", "0"],
  date: ["t.date", "new Date(0)"],
  bytes: ["t.bytes", "new Uint8Array(2)"],
};

const WRAPS: Record<Wrap, (type: string, initial: string) => [type: string, initial: string]> = {
  array: (type) => [`t.array(${type})`, "[]"],
  set: (type) => [`t.set(${type})`, "new Set()"],
  map: (type) => [`t.map(t.string, ${type})`, "new Map()"],
  dict: (type) => [`t.dict(${type})`, "{}"],
  tuple: (type, initial) => [`t.tuple(t.int, ${type})`, `[0, ${initial}]`],
  object: (type, initial) => [`t.object({ v: ${type} })`, `{ v: ${initial} }`],
  grid: (type) => [`t.array(t.array(${type}))`, "[[]]"],
};

const HEAD = `"use strict";
const { ref, t } = lib;
const e = ref;
const Mood = { Calm: 0, Angry: 1, Sleepy: 5 };
const Moves = { min: Math.min, max: Math.max, wait: Symbol.iterator };
const counter = { calls: 0, effects: [] };
const effect = (text) => void counter.effects.push(text);
const traps = ["get", "set", "deleteProperty", "defineProperty", "ownKeys"].map((trap) => [trap, (target, key, ...more) => {
  effect(trap + " " + String(key));
  return Reflect[trap](target, key, ...more);
}]);
const spied = (object) => new Proxy(object, Object.fromEntries(traps));
const interning = (object) => new Proxy(class {}, { construct: () => object });
const finished = [];
const constants = [];
const constant = (object) => (constants.push(object), object);
const other = { ref: (owner, key) => ref(owner, "_" + key) };
const helper = (recorder, owner, key, type) => recorder.record(ref(owner, key), key, type);`;

function typeAndInitial({ item, wrap }: FieldDesign): [type: string, initial: string] {
  const [type, initial] = isClass(item) ? [`t.nullable(${item.name})`, "null"] : LEAVES[item];
  return wrap ? WRAPS[wrap](type, initial) : [type, initial];
}

function typeOf(field: FieldDesign): string {
  if (field.loose) return "t.any";
  const isAlwaysThere = field.start === "read-only";
  return isAlwaysThere ? (field.item as ClassDesign).name : typeAndInitial(field)[0];
}

function construction(type: ClassDesign): string {
  return `new ${type.name}(${argumentsOf(type)
    .map((field) => typeAndInitial(field)[1])
    .join(", ")})`;
}

/** The expression that a field starts as, and the constant that it needs, if any. */
function startOf(field: FieldDesign, owner: ClassDesign): [initial: string, constant?: string] {
  if (field.argument) return [field.name];
  if (field.start === "null") return [typeAndInitial(field)[1]];
  if (field.start === "aliased") return [`this.${field.alias!.key}`];
  const part = field.item as ClassDesign;
  if (field.start === "fresh" || field.start === "read-only") return [construction(part)];
  if (field.start === "published") return [`(${owner.name}.last_${field.name} = ${construction(part)})`];
  const made = `constant(${field.start === "frozen" ? `Object.freeze(${construction(part)})` : construction(part)})`;
  if (field.start === "static") return [`${part.name}.ZERO`, `${part.name}.ZERO = ${made};`];
  if (field.start === "owner's static")
    return [`${owner.name}.${field.name}`, `${owner.name}.${field.name} = ${made};`];
  const name = `${field.start.toUpperCase()}_${part.name}`;
  if (field.start === "interned") return [`new ${name}()`, `const ${name} = interning(${made});`];
  return [name, `const ${name} = ${made};`];
}

/** The names that a `record` method uses. */
function namesIn({ spelling, form }: ClassDesign) {
  return {
    self: form === "option" ? "o" : "this",
    r: spelling === "minified" ? "r" : "recorder",
    ref: { source: "ref", compiled: "(0, lib.ref)", minified: "e" }[spelling],
  };
}

/** The statement that records a field. */
function recording(field: FieldDesign, owner: ClassDesign): string {
  const { self, r, ref } = namesIn(owner);
  const { name } = field;
  const recorder = r + (field.shared ? ".shared()" : "") + (field.required ? ".required()" : "");
  const declared = owner.spelling === "compiled" ? typeOf(field).replace(/\bt\./g, "lib.t.") : typeOf(field);
  const type = field.typed ? `, ${declared}` : "";
  const label = field.typed ? `, "${name}"${type}` : "";
  const plain = `${recorder}.record(${ref}(${self}, "${name}")${label})`;
  if (owner.form === "whole") return `${r}.recordAsThis(${ref}(this, "${name}")${type})`;
  switch (field.access) {
    case "label":
      return `${recorder}.record(${ref}(${self}, "${name}"), "the ${name}"${type})`;
    case "exchange":
      return `${self}.${name} = ${recorder}.exchange(${self}.${name}, "${name}"${type})`;
    case "private":
      return `this.#${name} = ${recorder}.exchange(this.#${name}, "${name}"${type})`;
    case "fields":
      return `${recorder}.fields(${self}, "${name}")`;
    case "accessors":
      return `${recorder}.record(${ref}(() => ${self}.${name}, (v) => (${self}.${name} = v)), "${name}"${type})`;
    case "helper":
      return `helper(${recorder}, ${self}, "${name}"${type})`;
    case "look-alike":
      return `${recorder}.record((0, other.ref)(${self}, "${name}")${label})`;
    case "conditional":
      return `${r}.record(${ref}(${self}, "has_${name}")), ${self}.has_${name} && ${plain}`;
    case "counted":
      return `counter.calls++, ${plain}`;
    case "inline":
      return `${self}.${name}.record(${r})`;
    default:
      return plain;
  }
}

function recordBody(type: ClassDesign, { forgotten = [], reversed }: Release): string {
  const { self, r } = namesIn(type);
  const listed = type.own.filter((field) => !forgotten.includes(field) && !["patched", "rest"].includes(field.access));
  if (reversed) listed.reverse();
  const statements = listed.map((field) => recording(field, type));
  // Neighbours with the same modifiers go in one call.
  for (let index = statements.length - 1; index > 0; index--) {
    const [call, keys] = statements[index].split(`.fields(${self}`);
    if (keys && statements[index - 1].startsWith(`${call}.fields(`))
      statements.splice(index - 1, 2, statements[index - 1].slice(0, -1) + keys);
  }
  if (type.base) statements.unshift(`super.record(${r})`);
  if (type.own.some(({ access }) => access === "rest")) {
    const derived = argumentsOf(type).map(({ name }) => `given_${name}`);
    if (type.form === "arrow") derived.push("record");
    statements.push(...derived.map((name) => `${r}.ignore("${name}")`), `${r}.rest(${self})`);
  }
  // Nothing here is ever old, so a migration that runs is a fault.
  const migration = `${self}.migrated = true`;
  if (type.spelling === "minified") {
    if (type.version) statements.push(`${r}.version(${type.name}) < ${type.version} && (${migration})`);
    return `{${statements.join(",").replace(/(?<=[,=]) | (?==)/g, "")}}`;
  }
  if (type.version) statements.push(`if (${r}.version(${type.name}) < ${type.version}) ${migration}`);
  return `{\n${statements.map((statement) => `    ${statement};\n`).join("")}  }`;
}

function membersOf(type: ClassDesign): string[] {
  const members: string[] = [];
  const steps: string[] = [];
  for (const field of type.own) {
    const { name, key, access } = field;
    const [initial] = startOf(field, type);
    const backing = access === "private" ? `#${name}` : access === "setter" ? `_${name}` : key;
    if (field.start === "read-only")
      steps.push(`Object.defineProperty(this, "${name}", { value: ${initial}, enumerable: true });`);
    else if (field.argument) {
      members.push(`${backing};`);
      steps.push(`this.given_${name} = this.${backing} = ${name};`);
    } else members.push(`${backing} = ${initial};`);
    if (access === "conditional") members.push(`has_${name} = false;`);
    if (backing === key) continue;
    const stored = access === "setter" && field.wrap === "array" && !field.shared ? "[...v]" : "v";
    members.push(
      `get ${key}() { effect("get ${key}"); return this.${backing}; }`,
      `set ${key}(v) { effect("set ${key}"); this.${backing} = ${stored}; }`,
    );
  }
  if (type.proxied) steps.push(`effect("new ${type.name}");`, "return spied(this);");
  if (type.base && steps.length) members.push(`constructor(...given) { super(...given); ${steps.join(" ")} }`);
  else if (steps.length)
    members.push(
      `constructor(${argumentsOf(type)
        .map(({ name }) => name)
        .join(", ")}) { ${steps.join(" ")} }`,
    );
  if (type.afterRead && !type.base?.afterRead) members.push("afterRead() { finished.push(this); }");
  return members;
}

function optionsOf(type: ClassDesign, body: string): string[] {
  const { name, form, own } = type;
  const options = ["immutable", "keepUnknown", "version"]
    .filter((key) => type[key])
    .map((key) => `${key}: ${type[key]}`);
  if (form === "option") options.push(`record(o, ${namesIn(type).r}) ${body}`);
  if (form === "text") {
    const pairs = `{ ${own.map((field) => field.name).join(", ")} }`;
    const read = `(text) => Object.assign(new ${name}(), JSON.parse(text))`;
    options.push(`text: { write: (${pairs}) => JSON.stringify(${pairs}), read: ${read} }`);
  }
  const reads = argumentsOf(type).map((field) => {
    const [initial, declared] = [typeAndInitial(field)[1], field.typed ? `, ${typeOf(field)}` : ""];
    if (form !== "whole") return `r.exchange(${initial}, "${field.name}"${declared})`;
    return `((box) => (r.recordAsThis(ref(box, "v")${declared}), box.v))({ v: ${initial} })`;
  });
  if (type.create) options.push(`create: (r) => new ${name}(${reads.join(", ")})`);
  return options;
}

/** The body of a function of `lib` and `registry`. */
export function sourceOf(classes: ClassDesign[], release: Release = {}): string {
  const lines = [HEAD];
  for (const type of classes) {
    const { name, base, form, own } = type;
    const { r } = namesIn(type);
    const body = recordBody(type, release);
    const members = membersOf(type);
    const inherits = base && !own.length && !type.version;
    if (form === "arrow") members.push(`record = (${r}) => ${body};`);
    else if (form === "whole" || (form === "method" && !inherits)) members.push(`record(${r}) ${body}`);
    lines.push(`class ${name} ${base ? `extends ${base.name} ` : ""}{`, ...members.map((member) => `  ${member}`), "}");
    for (const field of own) {
      const [, constant] = startOf(field, type);
      if (constant && !lines.includes(constant)) lines.push(constant);
      if (field.access !== "patched" || release.forgotten?.includes(field)) continue;
      const patch = `function (${r}) { was.call(this, ${r}); ${recording(field, type)}; }`;
      lines.push(`${name}.prototype.record = ((was) => ${patch})(${name}.prototype.record);`);
    }
    lines.push(
      `registry.register(${name}, "${name}", { ${optionsOf(release.keepsUnknown && form !== "text" ? { ...type, keepUnknown: true } : type, body).join(", ")} });`,
    );
  }
  lines.push(`return { classes: [${classes.map(({ name }) => name).join(", ")}], constants, counter, finished };`);
  return lines.join("\n");
}
