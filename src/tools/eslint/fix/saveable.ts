// Whether a save would take what a field holds, once the field is recorded.
import { isUnsaveable } from "../read/annotations";
import { contentsOf } from "../read/contents";
import { allFieldsOf, type Field, fieldsOf, holdsState, isOwnProperty, lineageOf, membersNamed } from "../read/fields";
import { fileOf, lintedFile, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { originalName } from "../read/names";
import { isOpen, registrationInProject, subclassesOf } from "../read/project";
import { ignores, isRecordable, recordingsOf, skipsConstructor } from "../read/recording";
import { optionOf, registrationOf } from "../read/registrations";
import { type ClassNode, is, isClass, type Node } from "../read/syntax";
import type { Part } from "../read/values";

/** How a field is recorded by its own class and its bases. */
function sharingOf(field: Field): "shared" | "unshared" | "ignored" | "unrecorded" {
  const recordings = recordingsOf(field.owner, lintedFile());
  const listed = recordings.flatMap(({ entries }) => entries.get(field.name) ?? []).map(({ call }) => call);
  if (!listed.length && recordings.some((one) => ignores(one, field))) return "ignored";
  const calls = listed.length || !isOwnProperty(field) ? listed : recordings.flatMap(({ rest }) => rest ?? []);
  return !calls.length ? "unrecorded" : calls.every(({ shared }) => shared) ? "shared" : "unshared";
}

function classesIn(field: Field): ClassNode[] {
  return contentsOf(field).parts.filter((part) => typeof part !== "string" && isClass(part));
}

/** The first of a class's line stands for all of it, since a field may hold a subclass. */
function rootOf(type: ClassNode): ClassNode {
  return lineageOf(type).at(-1)!;
}

/** For each line of classes: whether a field of the file holds one unshared, or will, and whether one records a borrowed one. */
const holdersIn = perRun((file: SourceFile) => {
  const [unshared, borrowed] = [new Set<ClassNode>(), new Set<ClassNode>()];
  for (const field of file.nodes.filter(isClass).flatMap(fieldsOf)) {
    const sharing = sharingOf(field);
    if (sharing === "ignored") continue;
    const { isBorrowed } = contentsOf(field);
    for (const root of classesIn(field).map(rootOf)) {
      if (sharing === "unshared" || (sharing === "unrecorded" && !isBorrowed)) unshared.add(root);
      if (isBorrowed && sharing !== "unrecorded") borrowed.add(root);
    }
  }
  return { unshared, borrowed };
});

/** Whether a class and its subclasses have a name, a way to be recorded, and a way to be built. */
const canBeSaved = perRun((type: ClassNode): boolean =>
  [type, ...subclassesOf(type).classes].every((one) => {
    const registration = registrationInProject(one);
    if (!registration) return one.abstract;
    if (optionOf(registration, "text")) return true;
    const constructor = lineageOf(one)
      .flatMap((owner) => membersNamed(owner, "constructor"))
      .find((member) => is(member, "MethodDefinition"));
    const needs = (parameter: Node): boolean =>
      is(parameter, "TSParameterProperty")
        ? needs(parameter.parameter)
        : !is(parameter, "AssignmentPattern", "RestElement") && !("optional" in parameter && parameter.optional);
    const canBeBuilt =
      !constructor?.value.params.some(needs) ||
      !!optionOf(registration, "create") ||
      skipsConstructor(one, registrationInProject);
    return canBeBuilt && recordingsOf(one, lintedFile()).length > 0;
  }),
);

function isKnown(part: Part): boolean {
  return typeof part === "string" ? part === "value" || part === "plain" : isClass(part);
}

/** Whether saving an instance may lead to anything but its own parts and others of its line. */
const leadsOutside = perRun((type: ClassNode): boolean => {
  const fields = [...allFieldsOf(type), ...subclassesOf(type).classes.flatMap(fieldsOf)];
  return fields
    .filter((field) => holdsState(field) && sharingOf(field) !== "ignored")
    .some((field) => {
      const { parts, isBorrowed } = contentsOf(field);
      const classes = classesIn(field);
      const others = classes.filter((held) => rootOf(held) !== rootOf(type));
      if (!parts.every(isKnown) || (isBorrowed && (others.length || !classes.length))) return true;
      return others.some((held) => !canBeSaved(held) || leadsOutside(held));
    });
}, false);

/** Whether `write` takes all that a field may hold, if it is recorded with or without `shared()`. */
export function holdsWhatSaves(field: Field, shared: boolean): boolean {
  const { parts, isBorrowed } = contentsOf(field);
  const classes = classesIn(field);
  if (isUnsaveable(field) || (isBorrowed && !shared)) return false;
  if (!parts.every(isKnown)) return false;
  // Every holder of a borrowed object must share it. Those of a plain one cannot be found, nor those in other files.
  if (isBorrowed && (!classes.length || [field.owner, ...classes].some((type) => isOpen(fileOf(type))))) return false;
  return classes.every((type) => {
    const holders = [...new Set([lintedFile(), fileOf(type)])].map(holdersIn);
    if (holders.some(({ unshared, borrowed }) => (isBorrowed ? unshared : borrowed).has(rootOf(type)))) return false;
    return (isBorrowed && type === field.owner) || (canBeSaved(type) && !leadsOutside(type));
  });
}

/** Whether a field is seen to hold what no save takes: functions and the like, or instances that nothing records. */
export function holdsWhatFails(field: Field): boolean {
  const fails = (type: Node): boolean => {
    if (registrationOf(type, lintedFile())) return false;
    if (isClass(type)) return !isRecordable(type, lintedFile()) && !isOpen(fileOf(type));
    return !/^(Omit|Pick|Exclude|Extract)$/.test(originalName(type) ?? "");
  };
  return (
    isUnsaveable(field) ||
    contentsOf(field).parts.some((part) => (typeof part === "string" ? part === "refused" : fails(part)))
  );
}
