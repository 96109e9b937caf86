// What a file's code puts in each field, and whether it hands the field's value on.
import { alternativesOf } from "./annotations";
import { type Field, isConstructor, isThisOf, lineageOf } from "./fields";
import { fileOf, lintedFile, type SourceFile } from "./files";
import { append, perRun } from "./memory";
import { declarationOf, resolve } from "./names";
import {
  around,
  bare,
  calledName,
  type ClassNode,
  dressed,
  is,
  isClass,
  isFunction,
  keyOf,
  methodCallOn,
  type Node,
  targetsOf,
} from "./syntax";

export interface Use {
  /** The field gets a value, its container gets an item, or something else comes to hold its value. */
  readonly kind: "value" | "item" | "lent";
  /** What it gets. If that is not plain to see, as in destructuring, a node that tells nothing. */
  readonly node: Node;
  /** The class of the object, if it is known. */
  readonly by: ClassNode | undefined;
  readonly inConstructor: boolean;
}

/** The class that an expression is an instance of: by being `this`, by an annotation, or by `new`. */
export function classOf(expression: Node): ClassNode | undefined {
  const own = around(expression)
    .filter(isClass)
    .find((type) => isThisOf(type, expression));
  const value = resolve(expression);
  const annotated = alternativesOf(declarationOf(bare(expression))?.typeAnnotation?.typeAnnotation);
  return own ?? [...annotated, is(value, "NewExpression") ? resolve(value.callee) : value].slice(0, 1).find(isClass);
}

const ADDS = /^(push|unshift|splice|fill|add|set)$/;

/** The assignment or loop that sets a target, also through a pattern. */
function setterOf(target: Node): Node | undefined {
  const setter = around(target).find((at) => is(at, "AssignmentExpression", "ForOfStatement", "ForInStatement"));
  return setter && targetsOf(setter.left).includes(target) ? setter : undefined;
}

function valuesSetAt(target: Node): Node[] {
  const setter = setterOf(target);
  if (!is(setter, "AssignmentExpression") || bare(setter.left) !== target) return setter ? [setter.parent!] : [];
  // Arithmetic keeps what the field is.
  return /^(\?\?|\|\||&&)?=$/.test(setter.operator) ? [setter.right] : [];
}

/** What is put into the object that an access gives, or into one of its parts. */
function itemsPutAt(access: Node): Node[] {
  const call = methodCallOn(access);
  if (call && ADDS.test(calledName(call) ?? "")) return call.arguments;
  const { parent } = dressed(access);
  const part = call ?? (is(parent, "MemberExpression") && bare(parent.object) === access ? parent : undefined);
  return part ? [...valuesSetAt(part), ...itemsPutAt(part)] : [];
}

function isLent(access: Node): boolean {
  const node = dressed(access);
  const { parent } = node;
  if (is(parent, "AssignmentExpression")) return parent.right === node && is(bare(parent.left), "MemberExpression");
  if (is(parent, "CallExpression")) return parent.callee !== node && ADDS.test(calledName(parent) ?? "");
  return is(parent, "NewExpression", "PropertyDefinition");
}

function* usesAt(node: Node): Iterable<[object: Node, key: string | undefined, kind: Use["kind"], node: Node]> {
  if (is(node, "MemberExpression")) {
    for (const value of valuesSetAt(node)) yield [node.object, keyOf(node), "value", value];
    for (const item of itemsPutAt(node)) yield [node.object, keyOf(node), "item", item];
    if (isLent(node)) yield [node.object, keyOf(node), "lent", node];
  } else if (is(node, "CallExpression") && calledName(node) === "assign") {
    const [object, ...sources] = node.arguments;
    for (const source of sources)
      for (const property of is(source, "ObjectExpression") ? source.properties : [source])
        yield [object, keyOf(property), "value", is(property, "Property") ? property.value : node];
  }
}

/** By class and key. A subclass's uses count for its bases too, and `undefined` stands for a class or key that is not known. */
const usesIn = perRun((file: SourceFile) => {
  const uses = perRun((_: ClassNode | undefined) => new Map<string | undefined, Use[]>());
  for (const place of file.nodes) {
    for (const [object, key, kind, node] of usesAt(place)) {
      // What `exchange` returns is the field's own value.
      if (is(node, "CallExpression") && calledName(node) === "exchange") continue;
      const by = classOf(object);
      const inConstructor = !!by && isThisOf(by, object) && isConstructor(around(place).find(isFunction)?.parent);
      for (const type of by ? lineageOf(by) : [by]) append(uses(type), key, { kind, node, by, inConstructor });
    }
  }
  return uses;
});

/** The uses of a field in its own file and in the linted one, apart from the value in its declaration. */
export function usesOfField({ owner, name }: Field): Use[] {
  return [...new Set([fileOf(owner), lintedFile()])].flatMap((file) => usesIn(file)(owner).get(name) ?? []);
}

/** The uses in a field's file that may be its own: of its key on an unknown object, or of an unknown key on its class. */
export function possibleUsesOf({ owner, name }: Field): (Use[] | undefined)[] {
  const uses = usesIn(fileOf(owner));
  return [uses(undefined).get(name), name.startsWith("#") ? undefined : uses(owner).get(undefined)];
}
