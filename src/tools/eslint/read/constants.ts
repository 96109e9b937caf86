// Whether a field starts as an object that every instance of its class gets.
import { alternativesOf, isNothing, primitiveKindsOf } from "./annotations";
import { type Field, isRune, isThisOf } from "./fields";
import { fileOf, type SourceFile } from "./files";
import { perRun, remembered } from "./memory";
import { declarationOf, isFreezing, originalName, resolve } from "./names";
import { isImmutableIn } from "./registrations";
import { around, bare, type Call, type ClassNode, is, isClass, keyOf, type Node, within } from "./syntax";

/** `a` of `a.b.c`, if every key is spelled out. */
function rootOf(node: Node): Node {
  return is(node, "MemberExpression") && keyOf(node) !== undefined ? rootOf(bare(node.object)) : node;
}

/** The constants that an initial value may be: variables from outside the class, and their properties. */
function constantsIn(field: Field, expression: Node): Node[] {
  const node = bare(expression);
  const inAny = (...nodes: Node[]): Node[] => nodes.flatMap((one) => constantsIn(field, one));
  if (is(node, "LogicalExpression")) return inAny(node.left, node.right);
  if (is(node, "ConditionalExpression")) return inAny(node.consequent, node.alternate);
  if (isRune(node, "$state")) return inAny(...(node as Call).arguments);
  const declared = declarationOf(rootOf(node));
  if (!declared) return [];
  if (!around(declared).includes(field.owner.body)) return [node];
  const { parent } = declared;
  return is(node, "Identifier") && is(parent, "AssignmentPattern") && parent.right !== node ? inAny(parent.right) : [];
}

const frozenIn = perRun(
  (file: SourceFile) => new Set(file.nodes.filter(isFreezing).map((call) => resolve(call.arguments[0]))),
);

function isFrozenLater(value: Node, field: Field): boolean {
  return [value, field.owner].some((place) => frozenIn(fileOf(place)).has(value));
}

export const freezesItself = remembered((type: ClassNode): boolean =>
  within(type).some((node) => isFreezing(node) && isThisOf(type, node.arguments[0])),
);

function isDeeplyFrozen(value: Node): boolean {
  return around(value).some((at) => isFreezing(at) && /deep/i.test(fileOf(at).text.slice(...at.callee.range)));
}

/** Whether a class's instances are values: dates, those that freeze themselves, and those registered as immutable. */
function makesValues(type: Node, ...places: Node[]): boolean {
  if (is(type, "Identifier") && type.name === "Date") return true;
  if (isClass(type) && freezesItself(type)) return true;
  return [type, ...places].some((place) => isImmutableIn(fileOf(place), type));
}

/** The class that a type given to the recorder names, with `t.nullable` and `t.optional` taken off. */
function coreOf(type: Node): Node {
  const node = resolve(type);
  const isWrapped = is(node, "CallExpression") && /^(nullable|optional)$/.test(keyOf(node.callee) ?? "");
  return isWrapped && node.arguments[0] ? coreOf(node.arguments[0]) : node;
}

/** `int` for `t.int`, and `array` for `t.array(x)`. */
function builderOf(type: Node): string | undefined {
  const member = is(type, "CallExpression") ? type.callee : type;
  return is(member, "MemberExpression") && originalName(member.object) === "t" ? keyOf(member) : undefined;
}

const OBJECT_BUILDERS = ["any", "array", "set", "map", "tuple", "dict", "object", "variant", "bytes", "typedArray"];

/** The keys of the fields that a class calculates with. */
const operandsOf = remembered((type: ClassNode): Set<string | undefined> => {
  const operands = within(type.body).filter((node) => {
    if (!is(node, "MemberExpression") || !isThisOf(type, node.object)) return false;
    const { parent } = node;
    const isOperand = is(parent, "BinaryExpression", "AssignmentExpression", "UpdateExpression");
    return isOperand && /^[-+*/%<>]/.test(parent.operator);
  });
  return new Set(operands.map(keyOf));
});

/** Whether the field's own class shows that it holds no object that could change. */
function holdsOnlyValues(field: Field, type: Node | undefined): boolean {
  const builder = type && builderOf(type);
  if (builder ? !OBJECT_BUILDERS.includes(builder) : type && makesValues(type, field.owner)) return true;
  const isValue = (one: Node): boolean =>
    isNothing(one) || primitiveKindsOf(one).length > 0 || makesValues(one, field.owner);
  const alternatives = alternativesOf(field.annotation);
  return (alternatives.length > 0 && alternatives.every(isValue)) || operandsOf(field.owner).has(field.name);
}

/** Whether an expression is made of globals alone, as `Math.PI` and `Symbol()` are. Such a one is mostly a primitive. */
function isOfGlobals(node: Node): boolean {
  const root = rootOf(is(node, "CallExpression") ? bare(node.callee) : node);
  if (!is(root, "Identifier") || declarationOf(root)) return false;
  return root.name in globalThis && !/^(Object|Array|structuredClone)$/.test(root.name);
}

function mayChange(constant: Node, field: Field, type: Node | undefined): boolean {
  const value = resolve(constant);
  if (isFreezing(value) || isFrozenLater(value, field) || isDeeplyFrozen(value) || isOfGlobals(value)) return false;
  if (is(value, "NewExpression")) return !makesValues(resolve(value.callee), value, field.owner);
  if (is(value, "ObjectExpression", "ArrayExpression")) return true;
  // `Mood.Calm` from a package is an enum's member or a class's own static. The library never fills either.
  if (is(value, "MemberExpression")) {
    return !!type && !builderOf(type) && originalName(type) !== originalName(value.object);
  }
  if (!is(value, "CallExpression")) return is(value, "Identifier");
  const callee = bare(value.callee);
  return !is(callee, "MemberExpression") || !makesValues(resolve(callee.object), value, field.owner);
}

/** The constants that a field may start as, and that cannot be seen to be frozen, immutable or primitive. */
export function unfrozenConstantsOf(field: Field, declaredType: Node | undefined): Node[] {
  const constants = field.initial.flatMap((initial) => constantsIn(field, initial));
  const type = declaredType && coreOf(declaredType);
  if (!constants.length || holdsOnlyValues(field, type)) return [];
  return constants.filter((constant) => mayChange(constant, field, type));
}
