import { type Document, isScalar, Kind } from "../../core/document/document";
import { isPlain, kindName } from "../../core/document/tags";
import { entryOf, lengthOf, summary } from "../../inspect/nodes";
import { keyedChildren } from "../../inspect/soundness";
import { type Key, step } from "../../core/report/trail";
import { quote, suggest } from "../../core/report/wording";
import { UsageError } from "./command";
import { type Printer, show, type Span } from "./terminal";

/** A part of a save, as `inspect` shows it. */
export interface Branch {
  key?: Key;
  /** A class name, `Array(3)`, `string`; `text` where only the class knows the kind. */
  type: string;
  value?: unknown;
  /** For a shared object that is shown elsewhere: its path. */
  sameAs?: string;
  children?: Branch[];
  /** How many children are left out. */
  more?: number;
}

export interface TreeLimits {
  readonly depth: number;
  readonly items: number;
}

/** Finds the node at a path such as `entities[3].pos` or `names["a b"]`. */
export function nodeAt(document: Document, path: string): number {
  const steps = /\[(-?[\d.e+-]+)]|\[("(?:[^"\\]|\\["\\/bfnrt]|\\u[\da-f]{4})*")]|\.?([^.[\]]+)/giy;
  let node = document.resolve(document.root);
  let reached = "";
  for (let offset = 0; offset < path.length; offset = steps.lastIndex) {
    const match = steps.exec(path);
    if (!match) throw new UsageError(`${quote(path)} is not a path. Write it as entities[3].name.`);
    const key = match[1] ? Number(match[1]) : match[2] ? (JSON.parse(match[2]) as string) : match[3];
    while (document.wraps(node)) node = document.resolve(node + 1);
    const children = keyedChildren(document, node);
    const child = children.find(([own]) => String(own) === String(key))?.[1] ?? untaggedEntry(document, node, key);
    if (child === undefined) {
      const hint = suggest(
        String(key),
        children.map(([own]) => String(own)),
      );
      throw new UsageError(`The save has nothing at ${step(reached, key)}.${hint}`);
    }
    node = document.resolve(child);
    reached = step(reached, key);
  }
  return node;
}

/** A typed map in XML is a list of entries, but the paths in errors go by its keys. */
function untaggedEntry(document: Document, node: number, key: Key): number | undefined {
  const entries =
    document.kind(node) === Kind.List ? document.children(node).map((child) => entryOf(document, child)) : [];
  return entries.find((entry) => entry && String(summary(document, entry[0])) === String(key))?.[1];
}

export function typeOf(document: Document, node: number): string {
  const kind = document.kind(node);
  if (kind === Kind.Object) {
    const { name } = document.shape(node);
    return name === undefined || isPlain(name) ? "Object" : name;
  }
  if (!isScalar(kind)) return `${kindName(document, node)}(${lengthOf(document, node)})`;
  return kind === Kind.Text
    ? "text"
    : kind === Kind.Null
      ? "null"
      : (kindName(document, node) ?? typeof summary(document, node));
}

/**
 * @param pathOf Where a shared object is first met. It is opened only there, or at the top.
 */
export function grow(
  document: Document,
  top: number,
  topPath: string,
  limits: TreeLimits,
  pathOf: (node: number) => string,
): Branch {
  const branch = (key: Key, child: number, path: string, depth: number): Branch => {
    const node = document.resolve(child);
    const type = typeOf(document, node);
    const kind = document.kind(node);
    if (child !== node && document.uses[document.data[child]] > 1 && pathOf(node) !== path)
      return { key, type, sameAs: pathOf(node) };
    if (document.wraps(node)) return { ...branch(key, node + 1, path, depth), type };
    if (isScalar(kind)) return { key, type, value: summary(document, node) };
    const elements = kind === Kind.Block ? document.block(node).items : undefined;
    const total = elements?.length ?? (kind === Kind.Object ? document.shape(node).length : document.data[node]);
    const shown = depth >= limits.depth ? 0 : kind === Kind.Object ? total : Math.min(total, limits.items);
    const children = elements
      ? Array.from({ length: shown }, (_, index): Branch => ({
          key: index,
          type: typeof elements[index],
          value: elements[index],
        }))
      : (shown ? keyedChildren(document, node) : [])
          .slice(0, shown)
          .map(([own, inner]) => branch(own, inner, step(path, own), depth + 1));
    return { key, type, children, more: total - shown || undefined };
  };
  return branch(undefined, top, topPath, 0);
}

const EVIDENT = ["string", "number", "boolean", "null", "undefined", "text", "Date", "BigInt", "RegExp"];

export function printTree(
  out: Printer,
  { type, value, sameAs, children, more }: Branch,
  title: string,
  indent = "",
): void {
  const spans: Span[] = [indent, ["bold", title], ":"];
  if (!EVIDENT.includes(type) || children || sameAs !== undefined) spans.push(" ", ["cyan", type]);
  if (sameAs !== undefined) spans.push(["dim", ` -> ${sameAs || "(root)"}`]);
  else if (!children && type !== "hole") {
    const bare = type === "text" && /^[\w.+-]{1,40}$/.test(value as string);
    spans.push(" ", [typeof value === "string" && !bare ? "green" : "yellow", bare ? (value as string) : show(value)]);
  } else if (more && !children?.length) spans.push(["dim", " ..."]);
  out.line(...spans);
  for (const child of children ?? []) printTree(out, child, step("", child.key), `${indent}  `);
  if (more && children?.length) out.line(`${indent}  `, ["dim", `... ${more} more`]);
}
