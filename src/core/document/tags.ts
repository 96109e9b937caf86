// The tags that mean a built-in kind rather than a registered class. XML and JSON share them.
import { Problem } from "../report/error";
import { quote } from "../report/wording";
import { type Block, BLOCK_TYPES, isBytes } from "./block";
import { toBase64 } from "./base64";
import { isClassTag, unknownBuiltIn } from "./class-tags";
import { type Document, isInt, Kind, Mark } from "./document";
import { NO_FIELDS } from "./shape";
import * as spelling from "./spelling";

/** The class names of plain objects, with and without a prototype. */
export const PLAIN = "js:Object";
export const BARE = "js:NullObject";
/** Stands where a format needs a tag and the input gave none. */
export const UNTAGGED = "js:Untagged";

export const GENERIC = "System.Collections.Generic.";

/** C#'s keyword for each primitive, by its name in `System`. */
export const KEYWORDS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Boolean: "bool",
    Byte: "byte",
    SByte: "sbyte",
    Int16: "short",
    UInt16: "ushort",
    Int32: "int",
    UInt32: "uint",
    Int64: "long",
    UInt64: "ulong",
    Single: "float",
    Double: "double",
    Decimal: "decimal",
    Char: "char",
    String: "string",
    Object: "object",
  }).flatMap(([name, keyword]) => [
    [`System.${name}`, keyword],
    [keyword, keyword],
  ]),
);

const CONTAINER =
  /^System\.(?:Collections\.Generic\.(?:List|Queue|Stack|(HashSet)|(Dictionary))|(?:Value)?Tuple)[<{]|\[,*]$/;

/** `int` for `int` and `System.Int32`; `undefined` if the name is not that of a primitive. */
export function keywordOf(name: string): string | undefined {
  return KEYWORDS.get(name);
}

/** The kind of container that a .NET type name stands for, if any. */
export function containerKind(name: string): Kind | undefined {
  const match = CONTAINER.exec(name);
  return match ? (match[1] ? Kind.Set : match[2] ? Kind.Map : Kind.List) : undefined;
}

/** Whether a tag is built in, and so cannot be the name of a class. */
export function isBuiltIn(tag: string): boolean {
  if (tag.startsWith("js:")) return !isClassTag(tag);
  return tag === "System.Type" || KEYWORDS.has(tag) || CONTAINER.test(tag);
}

export function isPlain(name: string | undefined): boolean {
  return name === PLAIN || name === BARE;
}

const NAMES: Partial<Record<Kind, string>> = {
  [Kind.Undefined]: "undefined",
  [Kind.Hole]: "hole",
  [Kind.Date]: "Date",
  [Kind.BigInt]: "BigInt",
  [Kind.RegExp]: "RegExp",
  [Kind.ClassName]: "Class",
  [Kind.List]: "Array",
  [Kind.Set]: "Set",
  [Kind.Map]: "Map",
};

/** Why a name that starts with `js:` cannot be read; `undefined` if this release has it, or it is another name. */
export function unknownTag(tag: string): Problem | undefined {
  if (!tag.startsWith("js:")) return undefined;
  const others = ["Object", "NullObject", "Untagged", "Mixed", "Enum", "Number", "text"];
  const kinds = [...Object.values(NAMES), ...BLOCK_TYPES.keys(), ...others];
  return isClassTag(tag) || kinds.includes(tag.slice(3)) ? undefined : unknownBuiltIn(tag, kinds);
}

/** The JavaScript name of a node's kind: its tag is this after `js:` in XML, or after `$` in JSON. */
export function kindName(document: Document, node: number): string | undefined {
  const kind = document.kind(node);
  return kind === Kind.Block ? document.block(node).type : NAMES[kind];
}

/** What Dec calls the kinds that an `object` field can hold. */
const DEC_TAGS: Partial<Record<Kind, string>> = {
  [Kind.Bool]: "bool",
  [Kind.Int]: "int",
  [Kind.Double]: "double",
  [Kind.Float]: "float",
  [Kind.String]: "string",
  [Kind.List]: `${GENERIC}List<object>`,
  [Kind.Set]: `${GENERIC}HashSet<object>`,
  [Kind.Map]: `${GENERIC}Dictionary<object, object>`,
};

/** The .NET type that a value of this node's kind has under `t.any`, if it has one. */
export function usualTag(document: Document, node: number): string | undefined {
  const kind = document.kind(node);
  if (kind === Kind.Block) return document.block(node).type === "Uint8Array" ? "System.Byte[]" : undefined;
  if (kind !== Kind.BigInt) return DEC_TAGS[kind];
  const value = document.text(node).length < 21 ? BigInt(document.text(node)) : undefined;
  return value !== undefined && BigInt.asIntN(64, value) === value ? "long" : undefined;
}

/** The .NET type that a node states, as Dec does in an `object` field. */
export function statedTag(document: Document, node: number): string | undefined {
  return document.has(node, Mark.Tagged) ? (document.typeNames?.get(node) ?? usualTag(document, node)) : undefined;
}

/** The text of a node that has no children. Blocks other than bytes are lists, and have none. */
export function spell(document: Document, node: number): string {
  switch (document.kind(node)) {
    case Kind.Bool:
      return document.data[node] ? "True" : "False";
    case Kind.Int:
    case Kind.Double:
      return spelling.spellNumber(document.number(node));
    case Kind.Float:
      return spelling.spellFloat(document.number(node));
    case Kind.Date:
      return spelling.spellDate(document.number(node));
    case Kind.Block:
      return toBase64(document.block(node).items as Uint8Array);
    case Kind.Null:
    case Kind.Undefined:
    case Kind.Hole:
      return "";
    default:
      return document.text(node);
  }
}

/** The number whose spelling stands for an element of a typed array. */
export function elementOf({ type, items }: Block, index: number): number | bigint {
  return type === "Float32Array" ? spelling.shortFloat(items[index] as number) : items[index];
}

export function spellElement(block: Block, index: number): string {
  const item = elementOf(block, index);
  return typeof item === "bigint" ? String(item) : spelling.spellNumber(item);
}

/** Gives a freshly read node (text, list or object) the meaning of its built-in tag, or makes it invalid. */
export function applyTag(document: Document, node: number, tag: string): void {
  const keyword = keywordOf(tag);
  const problem = convert(document, node, keyword ?? tag);
  if (problem) document.invalidate(node, problem);
  // The kind alone does not tell a byte from an int, or a whole double from either.
  else if (keyword && keyword !== "object" && (keyword === "float" || keyword !== usualTag(document, node)))
    document.setTypeName(node, keyword);
}

function convert(document: Document, node: number, tag: string): Problem | void {
  const kind = document.kind(node);
  // What is inside a kind from a later release need make no sense to this one.
  if (kind === Kind.Invalid) return unknownTag(tag);
  if (isClassTag(tag))
    return new Problem(
      "bad-structure",
      `${quote(tag)} is a class. Give it as "$class", beside "$value" or the fields.`,
    );
  const text = kind === Kind.Text || kind === Kind.String ? document.text(node) : undefined;
  const empty = text !== undefined && spelling.isBlank(text);
  const own = tag.startsWith("js:");
  const mark = own ? Mark.Untyped : Mark.Tagged;
  const block = own ? tag.slice(3) : /^(?:System\.Byte|byte)\[]$/.test(tag) ? "Uint8Array" : "";
  const unfit = (): Problem =>
    unknownTag(tag) ??
    new Problem("bad-structure", `The content does not fit the tag ${quote(tag)}. Correct one of them.`);
  const remark = (marks: number): void => document.set(node, kind | marks, document.data[node]);

  if (tag === UNTAGGED && kind === Kind.List) return remark(Mark.Implied);
  if (tag === UNTAGGED || tag === "object") {
    return empty ? document.set(node, Kind.Object | Mark.Implied, document.storeShape(NO_FIELDS)) : undefined;
  }
  if (tag === "js:Mixed") return kind === Kind.Object ? remark(Mark.Implied | Mark.Dict) : unfit();
  if (isPlain(tag)) {
    if (!empty && (kind !== Kind.Object || document.wraps(node))) return unfit();
    const shape = empty ? NO_FIELDS : document.shape(node);
    return document.set(node, Kind.Object | Mark.Tagged, document.storeShape(shape.named(tag)));
  }

  if (text !== undefined && isBytes(block)) {
    const items = spelling.parseBytes(text);
    if (items instanceof Problem) return items;
    return document.set(node, Kind.Block | mark, document.store({ type: block, items }));
  }

  const listed = BLOCK_TYPES.has(block) || tag === "js:Array";
  const container = listed ? Kind.List : tag === "js:Set" ? Kind.Set : tag === "js:Map" ? Kind.Map : containerKind(tag);
  if (container !== undefined) {
    // An object here is one of Dec's inline forms, which only the type name explains.
    if (document.wraps(node)) return unfit();
    if (kind === Kind.Object || !own || BLOCK_TYPES.has(block)) document.setTypeName(node, tag);
    if (kind === Kind.Object) return remark(Mark.Tagged | (document.kinds[node] & Mark.Dict));
    if (!empty && kind !== Kind.List) return unfit();
    return document.set(node, container | mark, empty ? 0 : document.data[node]);
  }

  if (text === undefined) return unfit();
  const keep = (as: Kind, value: unknown): void => document.set(node, as | mark, document.store(value));
  const keepNumber = (as: Kind, value: number | Problem): Problem | void => {
    if (value instanceof Problem) return value;
    if (as === Kind.Double && isInt(value)) document.set(node, Kind.Int | mark, value);
    else document.set(node, as | mark, document.storeDouble(as === Kind.Float ? Math.fround(value) : value));
  };
  switch (tag) {
    case "js:undefined":
    case "js:hole":
      return empty ? document.set(node, tag === "js:hole" ? Kind.Hole : Kind.Undefined, 0) : unfit();
    case "js:text":
      return document.set(node, Kind.Text | Mark.Implied, document.data[node]);
    case "string":
    case "char":
    case "decimal":
      return keep(Kind.String, text);
    case "System.Type":
    case "js:Class":
      return keep(Kind.ClassName, text);
    case "js:RegExp":
      return keep(Kind.RegExp, text);
    case "js:Date":
      return keepNumber(Kind.Date, spelling.parseDate(text));
    case "float":
      return keepNumber(Kind.Float, spelling.parseNumber(text));
    case "double":
    case "js:Number":
      return keepNumber(Kind.Double, spelling.parseNumber(text));
    case "bool": {
      const value = spelling.parseBool(text);
      return value instanceof Problem ? value : document.set(node, Kind.Bool | mark, Number(value));
    }
    case "long":
    case "ulong":
    case "js:BigInt": {
      const value = spelling.parseBigInt(text);
      return value instanceof Problem ? value : keep(Kind.BigInt, String(value));
    }
  }
  return own ? unfit() : keepNumber(Kind.Double, spelling.parseInteger(text));
}
