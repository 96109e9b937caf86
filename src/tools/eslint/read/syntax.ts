// Questions about a syntax tree that need no knowledge of names. The default parser's tree is a subset of this one.
import type { TSESTree } from "@typescript-eslint/types";

export type Node = TSESTree.Node;
/** The nodes of the given types. */
export type Of<T extends `${Node["type"]}`> = Extract<Node, { type: T }>;
export type ClassNode = Of<"ClassDeclaration" | "ClassExpression">;
export type FunctionNode = Of<"FunctionDeclaration" | "FunctionExpression" | "ArrowFunctionExpression">;
export type Call = Of<"CallExpression">;

export function is<T extends `${Node["type"]}`>(node: Node | null | undefined, ...types: T[]): node is Of<T> {
  return !!node && (types as string[]).includes(node.type);
}

export function isClass(node: Node | null | undefined): node is ClassNode {
  return is(node, "ClassDeclaration", "ClassExpression");
}

export function isFunction(node: Node | null | undefined): node is FunctionNode {
  return is(node, "FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression");
}

/** Properties that hold nodes which are not children. */
const NOT_CHILDREN = new Set(["parent", "tokens", "comments", "templateBody"]);

export function childrenOf(node: Node): Node[] {
  return Object.keys(node)
    .flatMap((key) => (NOT_CHILDREN.has(key) ? [] : (node[key as keyof Node] as unknown as Node | null)))
    .filter((child): child is Node => typeof child?.type === "string");
}

export function isSvelteScript(node: Node): boolean {
  return (node.type as string) === "SvelteScriptElement";
}

/** A module's statements. Those of a Svelte component stand inside its script elements. */
export function statementsOf(module: Of<"Program">): Node[] {
  return module.body
    .flatMap((node) => (isSvelteScript(node) ? childrenOf(node) : node))
    .filter(({ type }) => !type.startsWith("Svelte"));
}

/** A node and all below it, parents first. */
export function within(root: Node): Node[] {
  const nodes: Node[] = [];
  for (const stack = [root]; stack.length;) {
    const node = stack.pop()!;
    nodes.push(node);
    for (const child of childrenOf(node).reverse()) stack.push(child);
  }
  return nodes;
}

/** A node and all above it, nearest first. */
export function around(node: Node): Node[] {
  const nodes: Node[] = [];
  for (let at: Node | undefined = node; at; at = at.parent) nodes.push(at);
  return nodes;
}

function isWrapper(node: Node | undefined) {
  return is(
    node,
    "TSAsExpression",
    "TSSatisfiesExpression",
    "TSNonNullExpression",
    "TSTypeAssertion",
    "TSInstantiationExpression",
    "ChainExpression",
  );
}

/** An expression without its casts. */
export function bare(node: Node): Node {
  return isWrapper(node) ? bare(node.expression) : node;
}

/** An expression with its casts. */
export function dressed(node: Node): Node {
  return isWrapper(node.parent) ? dressed(node.parent) : node;
}

/** The text of a string or number literal. */
export function literalText(node: Node | undefined): string | undefined {
  if (is(node, "TemplateLiteral")) return node.expressions.length ? undefined : (node.quasis[0].value.cooked ?? "");
  return is(node, "Literal") && /string|number/.test(typeof node.value) ? String(node.value) : undefined;
}

/** The key that a member, property or access spells out. A `#private` one keeps its sign. */
export function keyOf(node: Node): string | undefined {
  const key = is(node, "MemberExpression") ? node.property : "key" in node ? node.key : undefined;
  if (is(key, "PrivateIdentifier")) return `#${key.name}`;
  return is(key, "Identifier") && !("computed" in node && node.computed) ? key.name : literalText(key && bare(key));
}

/** The `b` of `b()` and of `a.b()`. */
export function calledName(call: Of<"CallExpression" | "NewExpression">): string | undefined {
  const callee = bare(call.callee);
  return is(callee, "Identifier") ? callee.name : keyOf(callee);
}

/** The call in which this expression is the `a` of `a.b()`. */
export function methodCallOn(node: Node): Call | undefined {
  const object = dressed(node);
  if (!is(object.parent, "MemberExpression") || object.parent.object !== object) return undefined;
  const callee = dressed(object.parent);
  return is(callee.parent, "CallExpression") && callee.parent.callee === callee ? callee.parent : undefined;
}

/** The variables and properties that a parameter or the left of an assignment sets. */
export function targetsOf(pattern: Node | null): Node[] {
  if (is(pattern, "ArrayPattern")) return pattern.elements.flatMap(targetsOf);
  if (is(pattern, "ObjectPattern")) return pattern.properties.flatMap(targetsOf);
  if (is(pattern, "Property")) return targetsOf(pattern.value);
  if (is(pattern, "RestElement")) return targetsOf(pattern.argument);
  if (is(pattern, "AssignmentPattern")) return targetsOf(pattern.left);
  if (is(pattern, "TSParameterProperty")) return targetsOf(pattern.parameter);
  return pattern ? [bare(pattern)] : [];
}

/** The function or class member that gives `this` its meaning at a node. */
export function thisScopeOf(node: Node): Node | undefined {
  return around(node).find((at) =>
    is(at, "FunctionDeclaration", "FunctionExpression", "PropertyDefinition", "AccessorProperty", "StaticBlock"),
  );
}
