// When `--fix` may act. It must not drop data, nor make a save throw that worked. All else is left to a suggestion.
import { awaitsRecord, hasUnseenBase, inheritsRecord } from "../read/bases";
import { freezesItself } from "../read/constants";
import { contentsOf } from "../read/contents";
import {
  type Field,
  fieldNamed,
  fieldsOf,
  holdsState,
  isHashPrivate,
  isHidden,
  isMethod,
  isRune,
  lineageOf,
  membersNamed,
  plainName,
} from "../read/fields";
import { lintedFile } from "../read/files";
import { append, grouped, perRun, remembered } from "../read/memory";
import { declarationOf } from "../read/names";
import { isAssignedElsewhere, registrationInProject, subclassesOf } from "../read/project";
import {
  hasUnseenLabel,
  ignores,
  implementsRecordable,
  type Recording,
  recordingOf,
  recordingsOf,
  records,
  skipsConstructor,
} from "../read/recording";
import { mayReplaceMethod, registrationOf } from "../read/registrations";
import { around, calledName, type ClassNode, is, literalText, type Node, within } from "../read/syntax";
import { possibleUsesOf, usesOfField } from "../read/uses";
import { holdsWhatFails, holdsWhatSaves } from "./saveable";

/** The functions that record a class's subclasses. */
export const recordingsBelow = perRun((type: ClassNode): Recording[] =>
  subclassesOf(type).classes.flatMap((one) => recordingOf(one, lintedFile()) ?? []),
);

/** Whether all that the bases and subclasses of a class record can be seen, so that a new label cannot be one of theirs. */
export const isFamilyInSight = perRun((type: ClassNode): boolean => {
  const above = recordingsOf(type, lintedFile());
  const isUnclear = (one: Recording): boolean => one.handedOn || one.standsForOne || hasUnseenLabel(one);
  if (!subclassesOf(type).isComplete || [...above, ...recordingsBelow(type)].some(isUnclear)) return false;
  const hasFarOption = (one: ClassNode): boolean => {
    const registration = registrationOf(one, lintedFile()) ? undefined : registrationInProject(one);
    return !!registration && mayReplaceMethod(registration);
  };
  if (lineageOf(type).some(hasFarOption)) return false;
  if (!hasUnseenBase(type)) return true;
  // A base that is out of sight may have a method, or a `record` option that a new method would hide.
  const first = lineageOf(type).at(-1)!;
  const ends = above.some(({ callsSuper }) => !callsSuper) || lineageOf(type).some(implementsRecordable);
  return ends && !first.declare && inheritsRecord(first) === "no";
});

/** Whether nothing records a class, its bases or its subclasses. No save of it works yet, so a guess can break none. */
function isUnrecorded(type: ClassNode): boolean {
  return !recordingsOf(type, lintedFile()).length && !recordingsBelow(type).length;
}

const lockedKeysOf = remembered((type: ClassNode): Set<string | undefined> => {
  const calls = within(type).filter((node) => is(node, "CallExpression"));
  const defining = calls.filter((call) => /^definePropert/.test(calledName(call) ?? ""));
  return new Set(defining.map((call) => literalText(call.arguments[1])));
});

const familyOf = perRun((type: ClassNode) => [...lineageOf(type), ...subclassesOf(type).classes]);

/** Whether a property of a class's instances is seen to take an assignment: it is a field, or has a setter. */
export function isAssignable(type: ClassNode, name: string): boolean {
  const field = fieldNamed(type, name);
  if (field?.initial.some((node) => isRune(node, "$derived"))) return false;
  if (field && isHashPrivate(field)) return true;
  const accessors = familyOf(type).map((one) =>
    membersNamed(one, name).filter((member) => is(member, "MethodDefinition")),
  );
  const hasSetter = (members: { kind: string }[]): boolean => members.some(({ kind }) => kind === "set");
  const locks = (one: ClassNode): boolean =>
    freezesItself(one) || lockedKeysOf(one).has(name) || lockedKeysOf(one).has(undefined);
  return (
    (!!field || accessors.some(hasSetter)) &&
    accessors.every((one) => !one.length || hasSetter(one)) &&
    !familyOf(type).some(locks)
  );
}

/** The recordings of subclasses by the keys and labels that they name. Those that may take any are under `undefined`. */
const claimsBelow = perRun((type: ClassNode) => {
  const claims = new Map<string | undefined, Recording[]>();
  for (const one of recordingsBelow(type))
    for (const name of [...one.entries.keys(), ...(one.ignored ?? [undefined]), ...(one.rest ? [undefined] : [])])
      append(claims, name, one);
  return claims;
});

/** Whether a subclass records or ignores a field of its base. */
export function isClaimedBelow(type: ClassNode, field: Field): boolean {
  const claims = claimsBelow(type);
  const takes = (one: Recording): boolean => ignores(one, field) || (!isHashPrivate(field) && records(one, field));
  return [field.name, plainName(field), undefined].some((name) => claims.get(name)?.some(takes));
}

const fieldsBelow = perRun((type: ClassNode) =>
  grouped(subclassesOf(type).classes.flatMap(fieldsOf), ({ name }) => name),
);

/** Whether a class only declares again what a base has. The base's fix records it then, maybe in this very pass. */
function fallsToBase(type: ClassNode, { name }: Field): boolean {
  const isRecorded = (base: ClassNode): boolean => recordingsOf(base, lintedFile()).length > 0 || awaitsRecord(base);
  const base = lineageOf(type).slice(1).find(isRecorded);
  return !!base && !!fieldNamed(base, name);
}

export function isSafeToRecord(type: ClassNode, field: Field): boolean {
  if (!isFamilyInSight(type) || isClaimedBelow(type, field) || !isAssignable(type, field.name)) return false;
  if (!isHashPrivate(field) && fallsToBase(type, field)) return false;
  // The line also records what subclasses declare under that name.
  const all = [field, ...((!isHashPrivate(field) && fieldsBelow(type).get(field.name)) || [])];
  if (isUnrecorded(type)) return !all.some(holdsWhatFails);
  return all.every((one) => holdsWhatSaves(one, contentsOf(field).isBorrowed));
}

/** Whether a function uses a parameter or variable of the constructor that makes it. Those are data. */
function capturesData(method: Node, owner: ClassNode): boolean {
  return within(method).some((node) => {
    const scopes = around(declarationOf(node) ?? method);
    return scopes.includes(owner.body) && !scopes.includes(method);
  });
}

/** Whether a field is a method in all but name: each construction makes it alike, and nothing replaces it. */
export function isSafeToIgnore(type: ClassNode, field: Field): boolean {
  const { initial, owner, name, declaration, annotation } = field;
  if (holdsState(field) || is(declaration, "TSParameterProperty")) return false;
  if (familyOf(type).some((one) => skipsConstructor(one, registrationInProject))) return false;
  if (!initial.every((node) => isMethod(node) && !capturesData(node, owner))) return false;
  const isReplaced =
    usesOfField(field).some(({ kind, node }) => kind !== "lent" && !initial.includes(node)) ||
    possibleUsesOf(field).some((uses) => uses?.some(({ kind }) => kind !== "lent")) ||
    isAssignedElsewhere(owner, name);
  // A public function that has a type of its own, or does nothing with its object, is there to be replaced.
  const usesThis = initial.every((node) => within(node).some((inner) => is(inner, "ThisExpression")));
  const isPlaceholder = !isHidden(field) && !declaration?.readonly && (!usesThis || !!annotation);
  // `ignore` takes a label, and so would pass by these as well.
  const hasNamesake = familyOf(type).some((one) =>
    [name, `#${name}`, `_${name}`].some((other) => ![undefined, field].includes(fieldNamed(one, other))),
  );
  return !isReplaced && !isPlaceholder && !hasNamesake && subclassesOf(type).isComplete;
}
