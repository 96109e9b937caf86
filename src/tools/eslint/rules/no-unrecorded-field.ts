import type { Edit } from "../fix/edits";
import { editsFor, type Target } from "../fix/lines";
import { isUnsaveable } from "../read/annotations";
import { awaitsRecord, extendsContainer, hasUnseenBase, inheritsRecord } from "../read/bases";
import {
  type Field,
  fieldsOf,
  holdsState,
  isAmbient,
  isHashPrivate,
  isOwnProperty,
  lineageOf,
  membersNamed,
  plainName,
} from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { ignores, implementsRecordable, type Recording, recordingOf, recordingsOf, records } from "../read/recording";
import { mayReplaceMethod, registrationOf } from "../read/registrations";
import { around, type ClassNode, is, type Node } from "../read/syntax";
import { defineRule, type Problem, recordableClassesOf } from "./rule";

const messages = {
  unrecorded:
    '"{{name}}" is neither recorded nor ignored, so it is lost on load. Record it, or call ignore("{{label}}").',
  unrecordable: '"{{name}}" is lost on load, and {{reason}}. Call ignore("{{label}}") if that is meant.',
  refused: 'rest takes "{{name}}" too, and what it holds cannot be saved. Call ignore("{{label}}") first.',
  noMethod: "This class implements IRecordable, and has no record method. Add one.",
  record: 'Record "{{name}}".',
  ignore: 'Leave "{{name}}" out on purpose.',
};

/** Whether a class's fields are for something that cannot be checked here to save: text, a helper, or subclasses. */
function isSavedOtherwise(type: ClassNode, file: SourceFile): boolean {
  const recording = recordingOf(type, file);
  if (recording) return recording.handedOn || fileOf(recording.method) !== file;
  const registration = registrationOf(type, file);
  if (fileOf(type) !== file || membersNamed(type, "record").length) return true;
  if (registration && mayReplaceMethod(registration)) return true;
  const inherited = recordingsOf(type, file);
  if (inherited.length) return inherited.some(({ handedOn }) => handedOn);
  return type.abstract && !implementsRecordable(type);
}

/** The bases that record nothing themselves, so that their fields fall to this class. */
function silentBasesOf(type: ClassNode, recordings: Recording[]): ClassNode[] {
  const hasMethod = (base: ClassNode): boolean =>
    membersNamed(base, "record").some((member) => is(member, "MethodDefinition")) ||
    awaitsRecord(base) ||
    inheritsRecord(base) !== "no";
  const bases = lineageOf(type).slice(1);
  const end = bases.findIndex(
    (base) => recordings.some((one) => one.type === base) || (!recordings[0]?.isOption && hasMethod(base)),
  );
  return end < 0 ? bases : bases.slice(0, end);
}

/** Whether a class only assigns what one of its bases has. */
function isOfSeenBase({ name, owner, declaration }: Field): boolean {
  const has = (base: ClassNode): boolean =>
    membersNamed(base, name).length > 0 || fieldsOf(base).some((other) => other.name === name);
  return !declaration && lineageOf(owner).slice(1).some(has);
}

function mayBeOfUnseenBase(field: Field, type: ClassNode): boolean {
  if (!hasUnseenBase(type)) return false;
  const isNew = field.declaration && !field.declaration.override && !isAmbient(field);
  return !field.constructed || (!isNew && inheritsRecord(type) !== "no");
}

function isRefusedByRest(field: Field, recordings: Recording[]): boolean {
  const isListed = recordings.some(({ entries }) => entries.has(field.name));
  return recordings.some(({ rest }) => rest) && !isListed && isOwnProperty(field) && isUnsaveable(field);
}

function missingFieldsOf(type: ClassNode, recordings: Recording[]): Field[] {
  const inherited = silentBasesOf(type, recordings).reverse().flatMap(fieldsOf);
  const fields = [...inherited.filter((field) => !isHashPrivate(field)), ...fieldsOf(type)];
  const nearest = new Map(fields.filter((field) => !isOfSeenBase(field)).map((field) => [field.name, field]));
  return [...nearest.values()].filter((field) => {
    if (recordings.some((recording) => ignores(recording, field))) return false;
    if (isRefusedByRest(field, recordings)) return true;
    const isRecorded = recordings.some((recording) => records(recording, field));
    return !isRecorded && holdsState(field) && !mayBeOfUnseenBase(field, type);
  });
}

function* checkClass(type: ClassNode, file: SourceFile): Iterable<Problem<keyof typeof messages>> {
  if (isSavedOtherwise(type, file)) return;
  const recording = recordingOf(type, file);
  const recordings = recordingsOf(type, file);
  const inherits = inheritsRecord(type);
  const target: Target = { type, recording, extendsRecord: inherits !== "no" };
  const missing = missingFieldsOf(type, recordings);
  const standsForOne = recordings.some(({ calls }) => calls.some(({ method }) => method === "recordAsThis"));
  const obstacleTo = (field: Field): string | undefined => {
    if (standsForOne) return "recordAsThis allows no other field";
    return recording?.isOption && isHashPrivate(field) ? "only a method of its class could record it" : undefined;
  };
  // A new method would hide a base's `record` option or a container's content.
  const hasPlace = !!recording || !(recordings[0]?.isOption || extendsContainer(type));
  const edit = (fields: Field[], action: "record" | "ignore"): Edit[] =>
    hasPlace && fields.length ? editsFor(target, fields, action) : [];
  // Every report carries the fix for the whole class: fixes at one place take a pass each, and ESLint makes only ten.
  const recordable = missing.filter((field) => !obstacleTo(field));
  const edits = recording || inherits !== "likely" ? edit(recordable, "record") : [];

  for (const field of missing) {
    const reason = obstacleTo(field);
    const isHere = fileOf(field.key) === file && around(field.key).includes(type);
    const elsewhere: Node = recording?.isOption ? (recording.recorder ?? recording.method) : (type.superClass ?? type);
    yield {
      node: isHere ? field.key : elsewhere,
      messageId: reason ? "unrecordable" : isRefusedByRest(field, recordings) ? "refused" : "unrecorded",
      data: { name: field.name, label: plainName(field), reason: reason ?? "" },
      edits: reason ? [] : edits,
      offers: {
        record: reason || isUnsaveable(field) ? [] : edit([field], "record"),
        ignore: edit([field], "ignore"),
      },
    };
  }
  const lacksMethod = awaitsRecord(type) && !recordings.length && inherits === "no" && !hasUnseenBase(type);
  if (lacksMethod && implementsRecordable(type) && !missing.length)
    yield { node: type.id ?? type, messageId: "noMethod", edits: editsFor(target, [], "record") };
}

export const noUnrecordedField = defineRule({
  description: "Require each field of a recordable class to be recorded or ignored",
  messages,
  fixes: true,
  check: (file) => recordableClassesOf(file).flatMap((type) => [...checkClass(type, file)]),
});
