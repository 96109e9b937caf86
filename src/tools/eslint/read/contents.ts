// What a field may hold in the course of its life, by its type and by all that it is given.
import { alternativesOf, kindsOfType, primitiveKindsOf } from "./annotations";
import { type Field, isHidden } from "./fields";
import { fileOf } from "./files";
import { perRun } from "./memory";
import { isOpen } from "./project";
import { dressed, is, type Node } from "./syntax";
import { possibleUsesOf, type Use, usesOfField } from "./uses";
import {
  choicesOf,
  isEmpty,
  isFresh,
  kindsOfValue,
  type Part,
  partsOfType,
  partsOfValue,
  typeWrittenFor,
} from "./values";

export interface Contents {
  readonly parts: readonly Part[];
  /** Whether it may hold an object that something else holds too. */
  readonly isBorrowed: boolean;
}

/** Its annotation, or the type that is written for its initial value. */
function typeOf({ annotation, initial }: Field): Node | undefined {
  return annotation ?? (initial[0] && typeWrittenFor(dressed(initial[0])));
}

function isObject(part: Part): boolean {
  return part !== "value" && part !== "refused";
}

/** What a list of uses amounts to. Many fields may ask about one list. */
const summaryOf = perRun((uses: readonly Pick<Use, "kind" | "node">[]) => {
  const given = (kind: Use["kind"]): Node[] => uses.filter((use) => use.kind === kind).map(({ node }) => node);
  const of = (nodes: Node[]) => ({ parts: [...new Set(nodes.flatMap(partsOfValue))], areFresh: nodes.every(isFresh) });
  return { values: of(given("value")), items: of(given("item")), isLent: given("lent").length > 0 };
});

/** Whether it is a container that starts with nothing in it. */
function isEmptyContainer(node: Node): boolean {
  if (is(node, "NewExpression"))
    return !node.typeArguments && !node.arguments.length && partsOfValue(node)[0] === "plain";
  return is(node, "ArrayExpression") ? !node.elements.length : is(node, "ObjectExpression") && !node.properties.length;
}

export const contentsOf = perRun((field: Field): Contents => {
  const { initial, declaration, owner } = field;
  const own = [...initial.map((node) => ({ kind: "value" as const, node })), ...usesOfField(field)];
  const summaries = [own, ...possibleUsesOf(field)].flatMap((uses) => (uses ? summaryOf(uses) : []));
  const values = summaries.flatMap((summary) => summary.values.parts);
  const items = summaries.flatMap((summary) => summary.items.parts);
  const starts = initial.flatMap(choicesOf);

  // A parameter's value comes from the caller. So may that of a public field which its own file leaves empty.
  const isLeftEmpty = own.every(
    ({ kind, node }) => kind === "value" && choicesOf(node).every((one) => isEmpty(one) || isEmptyContainer(one)),
  );
  const isParameter = is(declaration, "TSParameterProperty");
  const isReachable = !isHidden(field) && isOpen(fileOf(owner));
  const isFilledElsewhere = isLeftEmpty && isReachable;

  // With no annotation, a field is taken to be what it starts as, if that is a primitive or is built with `new`.
  const isTelling = (node: Node): boolean =>
    kindsOfValue(node).length > 0 || (is(node, "NewExpression") && !isEmptyContainer(node));
  const type = typeOf(field);
  const declared =
    type || !starts.length || !starts.every(isTelling) ? partsOfType(type) : starts.flatMap(partsOfValue);
  const isDeclared = !declared.includes("unknown");
  const given = [...values, ...(declared.includes("plain") || !isDeclared ? items : [])];
  const parts = isDeclared
    ? [
        ...declared,
        ...given.filter((part) => part === "refused" || (typeof part !== "string" && declared.some(isObject))),
      ]
    : [...declared.filter((part) => part !== "unknown" || isParameter || isFilledElsewhere), ...given];

  // `Unit[]` holds objects that have a life of their own, and `number[]` does not.
  const hasInstances = parts.includes("plain") && parts.some((part) => typeof part !== "string" || part === "unknown");
  const hasInnerObjects = hasInstances || items.includes("plain");
  // A field that starts empty points at what others hold, unless its own file is seen to build all that it gets.
  const isPointer = starts.every(isEmpty) && (isLeftEmpty || isReachable);
  const isBorrowed =
    isParameter ||
    hasInstances ||
    isPointer ||
    summaries.some((one) => one.isLent || !one.values.areFresh || (hasInnerObjects && !one.items.areFresh));
  return { parts: [...new Set(parts)], isBorrowed: isBorrowed && parts.some(isObject) };
});

/** Whether a field can hold two kinds of primitive, which takes `t.any`. */
export function needsAnyType(field: Field): boolean {
  return new Set(alternativesOf(typeOf(field)).flatMap(kindsOfType)).size > 1 || kindsOf(field).length > 1;
}

/** The kinds of primitive that a field is seen to hold. */
export function kindsOf(field: Field): string[] {
  const alternatives = alternativesOf(typeOf(field));
  const declared = alternatives.flatMap(primitiveKindsOf);
  const isOpenType = !alternatives.length || alternatives.some((one) => is(one, "TSAnyKeyword", "TSUnknownKeyword"));
  // What a subclass's constructor assigns is the start of that subclass's field.
  const later = usesOfField(field).filter(
    ({ kind, by, inConstructor }) => kind === "value" && (by === field.owner || !inConstructor),
  );
  const given = isOpenType ? [...field.initial, ...later.map(({ node }) => node)].flatMap(kindsOfValue) : [];
  const bounds = alternatives.flatMap((one) =>
    is(one, "TSTypeParameter") ? alternativesOf(one.constraint).flatMap(primitiveKindsOf) : [],
  );
  return [...new Set([...declared, ...bounds, ...given])].filter((kind) => kind !== "primitive");
}

/** Whether a new instance may have a primitive in the field. One that starts as null or an object takes any kind. */
export function mayStartAsPrimitive({ initial, declaration }: Field): boolean {
  const mayBePrimitive = (node: Node): boolean =>
    !isEmpty(node) && !is(node, "NewExpression", "ArrayExpression", "ObjectExpression", "ArrowFunctionExpression");
  if (initial.length) return initial.flatMap(choicesOf).some(mayBePrimitive);
  return is(declaration, "TSParameterProperty");
}
