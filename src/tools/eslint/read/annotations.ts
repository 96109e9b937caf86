// What a field's type annotation says, as far as that shows without the compiler.
import { type Field, holdsMethod } from "./fields";
import { remembered } from "./memory";
import { resolve } from "./names";
import { is, type Node, within } from "./syntax";

/** The members of a union, through aliases. A type's name stands as its definition, where that can be seen. */
export function alternativesOf(type: Node | undefined, seen: Node[] = []): Node[] {
  if (!type || seen.includes(type)) return [];
  const further = (inner: Node): Node[] => alternativesOf(inner, [...seen, type]);
  if (is(type, "TSUnionType")) return type.types.flatMap(further);
  if (!is(type, "TSTypeReference")) return [type];
  const definition = resolve(type.typeName);
  if (!is(definition, "TSTypeAliasDeclaration")) return [definition];
  // An alias's own parameter, as in `Maybe<T>`, stands for what this use gives it.
  const parameters: Node[] = definition.typeParameters?.params ?? [];
  return further(definition.typeAnnotation).flatMap((one) => {
    const given = type.typeArguments?.params[parameters.indexOf(one)];
    return given ? further(given) : one;
  });
}

export function isNothing(type: Node): boolean {
  return is(type, "TSNullKeyword", "TSUndefinedKeyword");
}

const kindsOfEnum = remembered((type: Node): string[] => {
  const isText = (node: Node): boolean =>
    is(node, "TemplateLiteral") || (is(node, "Literal") && typeof node.value === "string");
  const members = within(type).filter((node) => is(node, "TSEnumMember"));
  // A member that only names another constant shows no kind.
  const kinds = members.flatMap(({ initializer }) => {
    if (is(initializer, "Identifier", "MemberExpression")) return [];
    return initializer && within(initializer).some(isText) && !is(initializer, "CallExpression") ? "string" : "number";
  });
  return kinds.length ? [...new Set(kinds)] : ["number"];
});

/** The kinds of primitive that one member of a union can be. */
export function primitiveKindsOf(type: Node): string[] {
  if (is(type, "TSTemplateLiteralType")) return ["string"];
  if (is(type, "TSLiteralType")) {
    const literal = is(type.literal, "UnaryExpression") ? type.literal.argument : type.literal;
    return [is(literal, "Literal") ? typeof literal.value : "string"];
  }
  if (is(type, "TSEnumDeclaration")) return kindsOfEnum(type);
  const keyword = /^TS(String|Number|Boolean|BigInt)Keyword$/.exec(type.type);
  return keyword ? [keyword[1].toLowerCase()] : [];
}

/** The same, where a type that may be anything counts as two. */
export function kindsOfType(type: Node): string[] {
  if (is(type, "TSTypeParameter") && type.constraint) return alternativesOf(type.constraint).flatMap(kindsOfType);
  return is(type, "TSTypeParameter", "TSUnknownKeyword", "TSAnyKeyword")
    ? ["string", "number"]
    : primitiveKindsOf(type);
}

export const UNSAVEABLE = ["Function", "Promise", "Symbol", "WeakMap", "WeakRef", "WeakSet"];

/** Whether a field holds what `write` refuses: functions, symbols, promises or weak collections. */
export function isUnsaveable(field: Field): boolean {
  const { annotation, initial } = field;
  const isRefused = (type: Node): boolean =>
    is(type, "TSFunctionType", "TSSymbolKeyword") || (is(type, "Identifier") && UNSAVEABLE.includes(type.name));
  const made = initial.filter((node) => is(node, "NewExpression", "CallExpression"));
  return (
    holdsMethod(field) || made.some(({ callee }) => isRefused(callee)) || typesIn(annotation, made).some(isRefused)
  );
}

/** A type's alternatives, and those of the items of its containers. `new Map<K, V>()` says as much as an annotation. */
function typesIn(annotation: Node | undefined, initial: Node[]): Node[] {
  const inner = (type: Node | undefined): Node[] => {
    if (is(type, "TSUnionType")) return type.types.flatMap(inner);
    if (is(type, "TSArrayType")) return inner(type.elementType);
    if (is(type, "TSTupleType")) return type.elementTypes.flatMap(inner);
    if (is(type, "TSTypeOperator")) return inner(type.typeAnnotation);
    const given = type && "typeArguments" in type ? (type.typeArguments?.params ?? []) : [];
    return [...(is(type, "NewExpression", "CallExpression") ? [] : alternativesOf(type)), ...given.flatMap(inner)];
  };
  return [annotation, ...initial.filter((node) => is(node, "NewExpression", "CallExpression"))].flatMap(inner);
}
