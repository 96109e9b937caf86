// The classes of a generated program, as data. Any choices make a sound program: `settle` drops those that clash.
import fc from "fast-check";

const PRIMITIVES = ["number", "string", "boolean", "bigint", "int", "enum"] as const;
const RARE = ["float", "long", "choice", "optional", "table", "variant", "floats", "pattern", "error"] as const;
const LEAVES = [...PRIMITIVES, ...PRIMITIVES, "any", "date", "bytes", ...RARE] as const;
const WRAPS = ["array", "set", "map", "dict", "tuple", "object", "grid"] as const;
const CONSTANT_STARTS = ["common", "static", "owner's static", "frozen", "interned"] as const;
const STARTS = ["fresh", "null", "aliased", "read-only", "published", ...CONSTANT_STARTS] as const;
/** Ways that only list a field, and ways that merely look as if they did. */
const LISTED = ["ref", "label", "exchange", "fields", "private", "setter", "rest"] as const;
const UNLISTED = ["accessors", "helper", "look-alike", "conditional", "counted", "patched", "inline"] as const;

export type Leaf = (typeof LEAVES)[number];
export type Wrap = (typeof WRAPS)[number];
type Access = (typeof LISTED)[number] | (typeof UNLISTED)[number];

export interface FieldDesign {
  name: string;
  /** The property that reads and sets it from outside. */
  key: string;
  item: Leaf | ClassDesign;
  wrap: Wrap | undefined;
  typed: boolean;
  /** Whether its type is `t.any`. */
  loose: boolean;
  shared: boolean;
  required: boolean;
  /** What a field that holds one instance starts as. */
  start: (typeof STARTS)[number];
  /** The earlier field whose initial instance an aliased one starts as. */
  alias?: FieldDesign;
  access: Access;
  /** Whether `create` reads it, and passes it to the constructor. */
  argument: boolean;
}

export interface ClassDesign {
  name: string;
  index: number;
  form: "method" | "option" | "arrow" | "whole" | "text";
  spelling: "source" | "compiled" | "minified";
  base: ClassDesign | undefined;
  own: FieldDesign[];
  /** With those of its bases. */
  fields: FieldDesign[];
  create: boolean;
  immutable: boolean;
  version: number;
  afterRead: boolean;
  keepUnknown: boolean;
  /** Whether its constructor returns a proxy that logs what is done to the instance. */
  proxied: boolean;
}

/** Mostly `usual`, which is also what a failure shrinks to. */
const mostly = <const T, const U>(usual: T, weight: number, ...others: U[]) =>
  fc.constantFrom<T | U>(...Array<T>(weight).fill(usual), ...others);
const seldom = mostly(false, 4, true);
const pointer = fc.nat(11);

const fieldChoices = fc.record({
  leaf: fc.constantFrom(...LEAVES),
  instance: fc.boolean(),
  target: pointer,
  wrap: mostly(undefined, 12, ...WRAPS),
  typed: fc.boolean(),
  loose: seldom,
  shared: mostly(false, 2, true),
  required: seldom,
  start: fc.constantFrom(...STARTS),
  access: mostly("ref", 4, ...LISTED, ...LISTED, ...UNLISTED),
  argument: fc.boolean(),
});

const classChoices = fc.record({
  form: mostly("method", 8, "option", "option", "arrow", "whole", "text"),
  spelling: fc.constantFrom("source", "compiled", "minified"),
  /** Whether all its fields go one way, as in most real classes. */
  uniform: fc.boolean(),
  derived: mostly(false, 2, true),
  base: pointer,
  create: seldom,
  immutable: seldom,
  version: mostly(0, 3, 1, 7),
  afterRead: seldom,
  keepUnknown: seldom,
  proxied: seldom,
  fields: fc.array(fieldChoices, { maxLength: 5 }),
});

type ClassChoices = typeof classChoices extends fc.Arbitrary<infer T> ? T : never;

type FieldChoices = ClassChoices["fields"][number];

/** Most faults need several fields of one kind, which even choices would seldom give. */
const THEMES: Record<string, (first: FieldChoices) => Partial<FieldChoices>> = {
  mixed: () => ({}),
  parts: () => ({ instance: true, shared: false, wrap: undefined }),
  links: () => ({ instance: true, shared: true }),
  containers: ({ leaf, instance, target, wrap = "array" }) => ({ leaf, instance, target, wrap, shared: true }),
};

export const designChoices = fc
  .tuple(fc.array(classChoices, { minLength: 1, maxLength: 6 }), mostly("mixed", 2, ...Object.keys(THEMES)))
  .map(([classes, theme]) => {
    const [first] = classes.flatMap(({ fields }) => fields);
    const themed = (field: FieldChoices, index: number) => ({ ...field, ...(index !== 1 && THEMES[theme](first)) });
    return classes.map((choice) => ({ ...choice, fields: choice.fields.map(themed) }));
  });

export const isClass = (item: FieldDesign["item"]): item is ClassDesign => typeof item !== "string";
export const isPrimitive = ({ item, wrap }: FieldDesign) => !wrap && PRIMITIVES.some((each) => each === item);
export const argumentsOf = ({ fields }: ClassDesign) => fields.filter(({ argument }) => argument);
export const isKindOf = (type: ClassDesign | undefined, base: ClassDesign): boolean =>
  !!type && (type === base || isKindOf(type.base, base));

const hasAccess = ({ fields }: ClassDesign, ...ways: Access[]) => fields.some(({ access }) => ways.includes(access));
const isFilledInPlace = (type: ClassDesign) => !type.immutable && type.form !== "text" && !argumentsOf(type).length;
const isExtensible = (type: ClassDesign) => type.form === "method" && !hasAccess(type, "rest");

export function settle(choices: ClassChoices[]): ClassDesign[] {
  // A shared field may hold a class that comes later, so all must exist first.
  const classes = choices.map((_, index) => ({ name: `C${index}`, index }) as ClassDesign);
  choices.forEach((choice, index) => {
    const { form, spelling, version, keepUnknown } = choice;
    const type = classes[index];
    const bases = form === "method" && choice.derived ? classes.slice(0, index).filter(isExtensible) : [];
    const base = bases.at(choice.base % bases.length);
    const isText = form === "text";
    Object.assign(type, { form, spelling, version, base, own: [], fields: [...(base?.fields ?? [])] });
    type.create = !isText && (choice.create || !!base?.create);
    type.afterRead = choice.afterRead || !!base?.afterRead;
    type.keepUnknown = keepUnknown && !isText;
    for (const each of choice.fields.slice(0, form === "whole" ? 1 : undefined)) {
      const field = settleField(
        { ...each, access: choice.uniform ? choice.fields[0].access : each.access },
        type,
        classes,
      );
      type.own.push(field);
      type.fields.push(field);
    }
    if (hasAccess(type, "rest")) keepRestAlone(type);
    // A proxy cannot reach the #private fields of its target.
    type.proxied = choice.proxied && !base && form !== "arrow" && !hasAccess(type, "private");
    const isConstant = (field: FieldDesign) =>
      isPrimitive(field) || (!field.wrap && !field.shared && isClass(field.item) && field.item.immutable);
    type.immutable = choice.immutable && type.fields.every(isConstant);
  });
  return classes;
}

function settleField(choice: FieldChoices, owner: ClassDesign, classes: ClassDesign[]): FieldDesign {
  const { form, index } = owner;
  const name = `${"abcdef"[index]}${owner.own.length}`;
  const field: FieldDesign = { ...choice, name, key: name, item: choice.leaf };
  field.shared &&= form !== "whole" && form !== "text";
  const targets = field.shared ? classes : classes.slice(0, index);
  if (choice.instance && targets.length) field.item = targets[choice.target % targets.length];
  if (form === "text") Object.assign(field, { item: "string", wrap: undefined, access: "ref" });
  if (form === "whole") Object.assign(field, { access: "ref", required: false });
  field.shared &&= !isPrimitive(field);
  field.typed ||= (field.item === "any" || field.item === "choice") && !field.wrap;
  if (field.item === "table") Object.assign(field, { typed: true, loose: false });
  field.argument &&= owner.create && !owner.base && !field.shared;

  const part = isClass(field.item) && !field.wrap && field.item.index < index ? field.item : undefined;
  const canBe: Partial<Record<Access, boolean>> = {
    private: form !== "option",
    conditional: isPrimitive(field),
    patched: form === "method",
    fields: !field.typed,
    rest: !field.typed && !field.shared && !owner.base,
    inline: !!part && !field.shared && !owner.base && !hasAccess(owner, "inline") && canInline(part),
  };
  if (canBe[field.access] === false) field.access = "ref";
  field.argument &&= ["ref", "exchange", "fields", "private"].includes(field.access);

  // The library never sees an inline part, and so would fill it again through its alias. That is for verify to find.
  const isAliasable = (other: FieldDesign) => other.start === "fresh" && other.access !== "inline";
  field.alias = owner.fields.find((other) => other.item === part && isAliasable(other));
  const canStart: Partial<Record<FieldDesign["start"], boolean>> = {
    aliased: !!field.alias,
    // An assignment from exchange fails on a frozen object, even when writing.
    frozen: !!part && !hasAccess(part, "exchange", "inline"),
    "read-only": !!part && isFilledInPlace(part) && !field.shared && field.access === "ref",
  };
  if (!part || field.argument) field.start = "null";
  else if (canStart[field.start] === false || field.access === "inline") field.start = "fresh";
  if (field.access === "private") field.key = `$${name}`;
  if (field.access === "look-alike") field.key = `_${name}`;
  return field;
}

/** Whether an owner may call this class's `record` with its own recorder. */
function canInline(part: ClassDesign): boolean {
  return isExtensible(part) && isFilledInPlace(part) && !part.afterRead && !part.keepUnknown;
}

/** `rest` would also take the properties that other ways record under other labels, or later. */
function keepRestAlone({ own }: ClassDesign): void {
  if (own.every(({ access }) => ["ref", "exchange", "fields", "private", "rest"].includes(access))) return;
  for (const field of own) if (field.access === "rest") field.access = "ref";
}
