// What a name stands for. ESLint's own scope analysis covers only the linted file, and this must follow imports.
import { fileOf, importedFile } from "./files";
import { grouped, remembered } from "./memory";
import {
  around,
  bare,
  calledName,
  childrenOf,
  is,
  isClass,
  isFunction,
  isSvelteScript,
  keyOf,
  literalText,
  type Node,
  type Of,
  statementsOf,
  targetsOf,
} from "./syntax";

type Identifier = Of<"Identifier">;

function declaredBy(node: Node | null): Node[] {
  // Each script of a Svelte component sees what the other declares.
  if (node && isSvelteScript(node)) return childrenOf(node).flatMap(declaredBy);
  if (is(node, "ExportNamedDeclaration", "ExportDefaultDeclaration")) return declaredBy(node.declaration);
  if (is(node, "ImportDeclaration")) return node.specifiers.map(({ local }) => local);
  if (is(node, "VariableDeclaration")) return node.declarations.flatMap(({ id }) => targetsOf(id));
  return node?.type.endsWith("Declaration") && "id" in node && node.id ? [node.id] : [];
}

const declarationsIn = remembered((scope: Node): Map<string, Identifier[]> => {
  const own = isFunction(scope) ? scope.params.flatMap(targetsOf) : childrenOf(scope).flatMap(declaredBy);
  if (is(scope, "ClassExpression") && scope.id) own.push(scope.id);
  if (is(scope, "CatchClause")) own.push(...targetsOf(scope.param));
  if (isClass(scope) || is(scope, "TSTypeAliasDeclaration"))
    own.push(...(scope.typeParameters?.params.map(({ name }) => name) ?? []));
  return grouped(
    own.filter((name) => is(name, "Identifier")),
    ({ name }) => name,
  );
});

/** The identifier that declares a name, as seen from a node. A type and a value may share one name. */
export function lookUp(name: string, from: Node): Identifier | undefined {
  const wantsType = is(from.parent, "TSTypeReference");
  for (const scope of around(from)) {
    const found = declarationsIn(scope).get(name);
    if (found) return found.find(({ parent }) => is(parent, "TSTypeAliasDeclaration") === wantsType) ?? found[0];
  }
  return undefined;
}

/** The declaration of the variable that a node uses, if it is such a use. */
export function declarationOf(node: Node): Identifier | undefined {
  if (!is(node, "Identifier")) return undefined;
  const { parent } = node;
  const isKey = is(parent, "MemberExpression")
    ? parent.property === node && !parent.computed
    : is(parent, "Property", "PropertyDefinition", "MethodDefinition") &&
      parent.value !== node &&
      !parent.computed &&
      parent.key === node;
  return isKey ? undefined : lookUp(node.name, node);
}

/** What a variable is declared with. */
export function initializerOf(declared: Node | undefined): Node | undefined {
  const parent = declared?.parent;
  return is(parent, "VariableDeclarator") && parent.id === declared && parent.init ? parent.init : undefined;
}

export interface Import {
  readonly specifier: string;
  /** The name that the module exports, or `*` for the module itself. */
  readonly name: string;
}

function nameIn(node: Identifier | Of<"Literal">): string {
  return is(node, "Identifier") ? node.name : String(node.value);
}

/** The import or `require` that an expression or a type's name comes from. */
export function importOf(expression: Node): Import | undefined {
  const node = bare(expression);
  const member = (module: Node | null, name: string | undefined): Import | undefined => {
    const whole = module && importOf(module);
    return whole?.name === "*" && name ? { ...whole, name } : undefined;
  };
  if (is(node, "MemberExpression")) return member(node.object, keyOf(node));
  if (is(node, "TSQualifiedName")) return member(node.left, node.right.name);
  if (is(node, "CallExpression")) {
    const specifier = calledName(node) === "require" ? literalText(node.arguments[0]) : undefined;
    return specifier === undefined ? undefined : { specifier, name: "*" };
  }
  const declared = declarationOf(node);
  const parent = declared?.parent;
  if (is(parent, "ImportSpecifier", "ImportDefaultSpecifier", "ImportNamespaceSpecifier")) {
    const whole = is(parent, "ImportDefaultSpecifier") ? "default" : "*";
    const name = is(parent, "ImportSpecifier") ? nameIn(parent.imported) : whole;
    return { specifier: (parent.parent as Of<"ImportDeclaration">).source.value, name };
  }
  const declarator = parent?.parent?.parent;
  if (is(parent, "Property") && is(declarator, "VariableDeclarator")) return member(declarator.init, keyOf(parent));
  const initial = initializerOf(declared);
  return is(initial, "CallExpression") ? importOf(initial) : undefined;
}

/** The name that a thing has where it is defined. Any module counts, since projects re-export the library. */
export function originalName(node: Node): string | undefined {
  const name = is(node, "TSQualifiedName") ? node.right.name : is(node, "Identifier") ? node.name : keyOf(node);
  return importOf(node)?.name ?? name;
}

/** `Object.freeze(x)`, and its deep kin from libraries. */
export function isFreezing(node: Node | undefined): node is Of<"CallExpression"> & { arguments: [Node] } {
  return is(node, "CallExpression") && node.arguments.length > 0 && /freeze$|^freeze/i.test(calledName(node) ?? "");
}

function moduleAt(from: Node, specifier: string): Of<"Program"> | undefined {
  return importedFile(fileOf(from), specifier)?.program;
}

/** What a module's statements export: by name, by `export *`, and by the text of what CommonJS assigns to. */
const exportsOf = remembered((module: Of<"Program">) => {
  const named = new Map<string, { local: Node; source?: string }>();
  const assigned = new Map<string, Node>();
  const add = (name: string, local: Node, source?: string): unknown =>
    named.has(name) || named.set(name, { local, source });
  for (const node of statementsOf(module)) {
    if (is(node, "ExportDefaultDeclaration")) add("default", node.declaration);
    if (is(node, "ExportNamedDeclaration")) {
      for (const id of declaredBy(node)) if (is(id, "Identifier")) add(id.name, id);
      for (const { exported, local } of node.specifiers) add(nameIn(exported), local, node.source?.value);
    }
    if (is(node, "ExpressionStatement") && is(node.expression, "AssignmentExpression"))
      assigned.set(fileOf(module).text.slice(...node.expression.left.range), node.expression.right);
  }
  const stars = statementsOf(module)
    .filter((node) => is(node, "ExportAllDeclaration"))
    .filter((node) => !node.exported);
  return { named, assigned, stars };
});

function exported(module: Of<"Program"> | undefined, name: string, seen: Set<Node>): Node | undefined {
  if (!module) return undefined;
  const { named, assigned, stars } = exportsOf(module);
  const whole = assigned.get("module.exports");
  if (name === "*" || (whole && name === "default")) return whole ?? module;
  if (whole) return memberOf(resolve(whole, seen), name, seen);
  const { local, source } = named.get(name) ?? {};
  if (local && !seen.has(local))
    return source ? exported(moduleAt(module, source), nameIn(local as Identifier), seen.add(local)) : local;
  for (const star of stars.filter((one) => !seen.has(one))) {
    const found = exported(moduleAt(star, star.source.value), name, new Set(seen).add(star));
    if (found) return found;
  }
  return assigned.get(`exports.${name}`) ?? assigned.get(`module.exports.${name}`);
}

const propertiesOf = remembered((owner: Node): Map<string | undefined, Node[]> => {
  if (is(owner, "ObjectExpression")) return grouped<string | undefined, Node>(owner.properties, keyOf);
  const members = isClass(owner) ? owner.body.body : [];
  return grouped(
    members.filter((member) => is(member, "PropertyDefinition") && member.static),
    keyOf,
  );
});

/** The definition of a property of an object literal, enum or module, or of a class's static one. */
export function memberOf(owner: Node, key: string, seen: Set<Node> = new Set()): Node | undefined {
  if (isFreezing(owner)) return memberOf(resolve(owner.arguments[0], seen), key, seen);
  if (is(owner, "Program")) return exported(owner, key, seen);
  if (is(owner, "TSEnumDeclaration")) return owner;
  if (is(owner, "ArrayExpression")) return owner.elements[Number(key)] ?? undefined;
  const member = propertiesOf(owner).get(key)?.[0];
  return (is(member, "Property", "PropertyDefinition") && member.value) || undefined;
}

function step(node: Node, seen: Set<Node>): Node | undefined {
  const imported = importOf(node);
  if (imported) return exported(moduleAt(node, imported.specifier), imported.name, seen);
  if (is(node, "MemberExpression")) {
    const key = keyOf(node);
    return key === undefined ? undefined : memberOf(resolve(node.object, seen), key, seen);
  }
  if (is(node, "TSQualifiedName")) return memberOf(resolve(node.left, seen), node.right.name, seen);
  const declared = declarationOf(node);
  const parent = declared?.parent;
  if (is(parent, "VariableDeclarator")) return initializerOf(declared);
  return is(parent, "TSTypeParameter") || (parent && "id" in parent && parent.id === declared) ? parent : undefined;
}

/** Follows variables, properties and imports to a definition. It ends on the name itself if that is out of sight. */
export function resolve(expression: Node, seen: Set<Node> = new Set()): Node {
  const node = bare(expression);
  if (seen.has(node)) return node;
  const further = new Set(seen).add(node);
  const next = step(node, further);
  return next ? resolve(next, further) : node;
}

/** The strings in an array, if all can be seen. */
function itemsOf(expression: Node): string[] | undefined {
  const node = resolve(expression);
  if (isFreezing(node)) return itemsOf(node.arguments[0]);
  return is(node, "ArrayExpression") ? allStringsOf(node.elements) : undefined;
}

/** Every string that an expression can be: a literal, a constant, a choice, or the variable of a loop over a list. */
export function stringsOf(expression: Node): string[] | undefined {
  if (is(expression, "SpreadElement")) return itemsOf(expression.argument);
  const node = resolve(expression);
  const text = literalText(node);
  if (text !== undefined) return [text];
  if (is(node, "ConditionalExpression")) return allStringsOf([node.consequent, node.alternate]);
  const declared = declarationOf(node);
  const parent = declared?.parent;
  const loop = parent?.parent?.parent;
  if (is(parent, "VariableDeclarator") && is(loop, "ForOfStatement")) return itemsOf(loop.right);
  const isItem = isFunction(parent) && parent.params[0] === declared;
  const callee = isItem && is(parent.parent, "CallExpression") ? parent.parent.callee : undefined;
  return is(callee, "MemberExpression") ? itemsOf(callee.object) : undefined;
}

export function allStringsOf(expressions: readonly (Node | null)[]): string[] | undefined {
  const each = expressions.map((expression) => (expression ? stringsOf(expression) : undefined));
  return each.every((strings) => !!strings) ? each.flat() : undefined;
}
