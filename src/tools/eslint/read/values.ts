// What a type or an expression is made of, as far as that shows without the compiler.
import { alternativesOf, isNothing, primitiveKindsOf, UNSAVEABLE } from "./annotations";
import { isMethod, isRune } from "./fields";
import { perRun } from "./memory";
import { declarationOf, isFreezing, originalName, resolve } from "./names";
import { bare, type Call, calledName, is, isClass, isFunction, keyOf, type Node, type Of } from "./syntax";

/**
 * One thing that a value may be or contain: a primitive or date (`value`), a plain object or built-in container
 * (`plain`), what `write` refuses, what cannot be told, or an instance. That is given by its class, or by the class's
 * name if it is out of sight.
 */
export type Part = "value" | "plain" | "refused" | "unknown" | Node;

const CONTAINER = /^(Array|Map|Set|Readonly(Array|Map|Set)?|Svelte(Map|Set)|Record|Partial|Required|NonNullable)$/;
const BLOCK = /^((Big)?(Ui|I)nt\d+(Clamped)?Array|Float\d+Array|ArrayBuffer|DataView|RegExp|URL)$/;

function unique<T>(items: T[]): T[] {
  return [...new Set(items)];
}

/** An instance of the class with this definition or name. */
function instanceOf(type: Node): Part {
  const name = isClass(type) ? "" : (originalName(type) ?? "");
  if (UNSAVEABLE.includes(name)) return "refused";
  return name === "Date" ? "value" : CONTAINER.test(name) || BLOCK.test(name) ? "plain" : type;
}

function partsOfMembers(members: Node[]): Part[] {
  // An interface with methods is one that classes implement.
  return members.flatMap((member) =>
    is(member, "TSPropertySignature", "TSIndexSignature") ? partsOfType(member.typeAnnotation?.typeAnnotation) : member,
  );
}

/** A type that contains itself links objects, in ways that cannot be told. */
const partsOfAlternative = perRun(
  (type: Node): Part[] => {
    const containing = (parts: Part[]): Part[] => unique(["plain", ...parts]);
    if (isNothing(type) || primitiveKindsOf(type).length) return ["value"];
    if (is(type, "TSFunctionType", "TSConstructorType", "TSSymbolKeyword")) return ["refused"];
    if (is(type, "TSTypeParameter") && type.constraint) return partsOfType(type.constraint);
    if (is(type, "TSTypeLiteral")) return containing(partsOfMembers(type.members));
    if (is(type, "TSInterfaceDeclaration")) {
      const bases = type.extends.flatMap(({ expression }) => partsOfAlternative(resolve(expression)));
      return containing([...partsOfMembers(type.body.body), ...bases]);
    }
    if (is(type, "TSArrayType")) return containing(partsOfType(type.elementType));
    if (is(type, "TSTupleType")) return containing(type.elementTypes.flatMap(partsOfType));
    if (is(type, "TSNamedTupleMember")) return partsOfType(type.elementType);
    if (is(type, "TSOptionalType", "TSRestType")) return partsOfType(type.typeAnnotation);
    if (is(type, "TSTypeOperator")) return type.operator === "keyof" ? ["value"] : partsOfType(type.typeAnnotation);
    // A primitive with a brand, as in `number & { unit: "m" }`.
    if (is(type, "TSIntersectionType"))
      return type.types.some((one) => primitiveKindsOf(one).length)
        ? ["value"]
        : unique(type.types.flatMap(partsOfType));
    if (isClass(type)) return [type];
    if (!is(type, "Identifier", "TSQualifiedName")) return ["unknown"];
    const given = is(type.parent, "TSTypeReference") ? (type.parent.typeArguments?.params ?? []) : [];
    return unique([instanceOf(type), ...given.flatMap(partsOfType)]);
  },
  ["unknown"],
);

export function partsOfType(type: Node | undefined): Part[] {
  return type ? unique(alternativesOf(type).flatMap(partsOfAlternative)) : ["unknown"];
}

/** The expressions that one may evaluate to, without casts, `$state` and freezing. */
export function choicesOf(expression: Node): Node[] {
  const node = bare(expression);
  if (is(node, "ConditionalExpression")) return [node.consequent, node.alternate].flatMap(choicesOf);
  if (is(node, "LogicalExpression")) return [node.left, node.right].flatMap(choicesOf);
  if (is(node, "AssignmentExpression") && node.operator === "=") return choicesOf(node.right);
  return isRune(node, "$state") || isFreezing(node) ? (node as Call).arguments.slice(0, 1).flatMap(choicesOf) : [node];
}

/** The type that is written for an expression: in a cast, for `$state`, for its variable, or as its function's result. */
export function typeWrittenFor(node: Node): Node | undefined {
  if (is(node, "TSAsExpression", "TSTypeAssertion")) {
    const { typeAnnotation: type, expression } = node;
    return is(type, "TSTypeReference") && originalName(type.typeName) === "const" ? typeWrittenFor(expression) : type;
  }
  if (!is(node, "CallExpression")) return declarationOf(bare(node))?.typeAnnotation?.typeAnnotation;
  if (isRune(node, "$state")) return node.typeArguments?.params[0];
  const called = resolve(node.callee);
  return isFunction(called) ? called.returnType?.typeAnnotation : undefined;
}

/** The default of the parameter that an expression names. */
function defaultOf(node: Node): Node | undefined {
  const declared = declarationOf(node);
  return is(declared?.parent, "AssignmentPattern") && declared.parent.left === declared
    ? declared.parent.right
    : undefined;
}

/** `Math.max` or `String` for a use of that global. */
function globalNameOf(node: Node): string {
  if (is(node, "MemberExpression")) return globalNameOf(node.object) && `${globalNameOf(node.object)}.${keyOf(node)}`;
  return is(node, "Identifier") && !declarationOf(node) ? node.name : "";
}

export function isEmpty(node: Node): boolean {
  return is(node, "Literal") ? node.raw === "null" : globalNameOf(node) === "undefined";
}

const NUMERIC = /^(Math\.\w+|Number(\.(parse\w+|[A-Z_]+))?|parse(Int|Float)|(Date|performance)\.now|NaN|Infinity)$/;

/** The kinds of primitive that one choice is seen to be. `primitive` is one whose kind cannot be told. */
const kindsOfChoice = perRun((node: Node): string[] => {
  if (is(node, "Literal")) return "regex" in node || isEmpty(node) ? [] : [typeof node.value];
  if (is(node, "TemplateLiteral")) return ["string"];
  if (is(node, "UnaryExpression") && /^[-+~]$/.test(node.operator))
    return is(node.argument, "Literal") ? kindsOfChoice(node.argument) : ["primitive"];
  if (is(node, "UnaryExpression")) return [node.operator === "!" ? "boolean" : "primitive"];
  if (is(node, "BinaryExpression"))
    return [/^([=!]==?|[<>]=?|in|instanceof)$/.test(node.operator) ? "boolean" : "primitive"];
  if (is(node, "UpdateExpression", "AssignmentExpression")) return ["primitive"];
  const global = globalNameOf(is(node, "CallExpression") ? node.callee : node);
  if (NUMERIC.test(global)) return ["number"];
  if (is(node, "CallExpression")) return /^(String|Boolean|BigInt)$/.test(global) ? [global.toLowerCase()] : [];
  if (is(node, "MemberExpression") && keyOf(node) === "length") return ["number"];
  const value = defaultOf(node) ?? resolve(node);
  if (is(value, "TSEnumDeclaration"))
    return unique(primitiveKindsOf(value)).length > 1 ? ["primitive"] : primitiveKindsOf(value);
  return value === node ? [] : kindsOfValue(value);
}, []);

export function kindsOfValue(expression: Node): string[] {
  const kindsWritten = (node: Node): string[] => alternativesOf(typeWrittenFor(node)).flatMap(primitiveKindsOf);
  return unique([
    ...kindsWritten(expression),
    ...choicesOf(expression).flatMap((one) => [...kindsWritten(one), ...kindsOfChoice(one)]),
  ]);
}

function itemsOfLiteral(node: Of<"ArrayExpression" | "ObjectExpression">): Node[] {
  const items = is(node, "ArrayExpression") ? node.elements : node.properties;
  return items.flatMap((item) => (is(item, "Property") ? item.value : (item ?? [])));
}

function partsOfNew({ callee, typeArguments, arguments: given }: Of<"NewExpression">): Part[] {
  const instance = instanceOf(resolve(callee));
  if (instance !== "plain" || BLOCK.test(originalName(callee) ?? "")) return [instance];
  return [instance, ...(typeArguments?.params.flatMap(partsOfType) ?? given.flatMap(partsOfValue))];
}

const partsOfChoice = perRun(
  (node: Node): Part[] => {
    if (
      isMethod(node) ||
      isClass(node) ||
      /^Symbol\b/.test(globalNameOf(is(node, "CallExpression") ? node.callee : node))
    )
      return ["refused"];
    if (is(node, "NewExpression")) return partsOfNew(node);
    if (is(node, "ArrayExpression", "ObjectExpression"))
      return unique(["plain", ...itemsOfLiteral(node).flatMap(partsOfValue)]);
    if (is(node, "SpreadElement")) return partsOfValue(node.argument);
    if (is(node, "Literal") && "regex" in node) return ["plain"];
    const type = typeWrittenFor(node);
    if (type) return partsOfType(type);
    if (isEmpty(node) || kindsOfChoice(node).length) return ["value"];
    // A parameter's default shows what kind of primitive it takes, and says little about any other.
    const value = resolve(node);
    return value === node || choicesOf(value).every(isEmpty) ? ["unknown"] : partsOfValue(value);
  },
  ["unknown"],
);

export function partsOfValue(expression: Node): Part[] {
  return unique(choicesOf(expression).flatMap(partsOfChoice));
}

/** Whether every object in a value is made on the spot, so that nothing else holds it. */
export function isFresh(expression: Node): boolean {
  return choicesOf(expression).every((node) => {
    const parts = partsOfChoice(node);
    if (parts.every((part) => part === "value")) return true;
    if (is(node, "ArrayExpression", "ObjectExpression")) return itemsOfLiteral(node).every(isFresh);
    if (is(node, "NewExpression")) return parts[0] !== "plain" || parts.length === 1 || node.arguments.every(isFresh);
    return (
      is(node, "Literal") || (is(node, "CallExpression") && /^(clone|structuredClone)$/.test(calledName(node) ?? ""))
    );
  });
}
