import { isSafeToIgnore, isSafeToRecord } from "../fix/certainty";
import { type Edit, merged } from "../fix/edits";
import { canRecord, editsFor, hasNoPlace, targetFor } from "../fix/lines";
import { isUnsaveable } from "../read/annotations";
import { awaitsRecord, hasUnseenBase, inheritsRecord } from "../read/bases";
import {
  baseOf,
  type Field,
  fieldNamed,
  fieldsOf,
  holdsMethod,
  holdsState,
  isAmbient,
  isHashPrivate,
  isOwnProperty,
  lineageOf,
  membersNamed,
  plainName,
} from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { originalName } from "../read/names";
import {
  ignores,
  implementsRecordable,
  type Recording,
  recordingOf,
  recordingsOf,
  records,
  skipsConstructor,
  typeGivenTo,
} from "../read/recording";
import { mayReplaceMethod, registrationOf } from "../read/registrations";
import { around, type ClassNode, is, keyOf, type Node } from "../read/syntax";
import { defineRule, type Problem, recordableClassesOf } from "./rule";

const messages = {
  unrecorded:
    '"{{name}}" is neither recorded nor ignored, so it is lost on load. Record it, or call ignore("{{label}}").',
  unrecordable: '"{{name}}" is lost on load, and {{reason}}. Call ignore("{{label}}") if that is meant.',
  refused: 'rest takes "{{name}}" too, and what it holds cannot be saved. Call ignore("{{label}}") first.',
  unsaveable:
    '"{{name}}" is lost on load, and may hold what cannot be saved, such as a function. Record it with t.enum over ' +
    'a table of its values, or call ignore("{{label}}") if it is not state.',
  unbuilt:
    '"{{name}}" is missing from a loaded object, since construct: false runs no constructor. Make it a method, or ' +
    'set it in afterRead and call ignore("{{label}}").',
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
function silentBasesOf(type: ClassNode, recordings: readonly Recording[]): ClassNode[] {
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
  const base = declaration ? undefined : baseOf(owner);
  return !!base && (!!fieldNamed(base, name) || lineageOf(base).some((one) => membersNamed(one, name).length > 0));
}

function mayBeOfUnseenBase(field: Field, type: ClassNode): boolean {
  if (!hasUnseenBase(type)) return false;
  const isNew = field.declaration && !field.declaration.override && !isAmbient(field);
  return !field.constructed || (!isNew && inheritsRecord(type) !== "no");
}

/** `rest` passes by the library's own methods, also where they are arrow functions. */
function isHook({ name }: Field): boolean {
  return name === "record" || name === "afterRead";
}

function isRefusedByRest(field: Field, recordings: readonly Recording[]): boolean {
  const isListed = recordings.some(({ entries }) => entries.has(field.name));
  // Any other type, such as a table of functions, may well take it.
  const takesData = (type: Node | undefined): boolean => !type || (keyOf(type) ?? originalName(type)) === "any";
  return (
    recordings.some(({ rest }) => rest && takesData(typeGivenTo(rest))) &&
    !isListed &&
    isOwnProperty(field) &&
    isUnsaveable(field) &&
    !isHook(field)
  );
}

function isUnbuilt(field: Field, type: ClassNode): boolean {
  return holdsMethod(field) && skipsConstructor(type);
}

function missingFieldsOf(type: ClassNode, recordings: readonly Recording[]): Field[] {
  const inherited = silentBasesOf(type, recordings).reverse().flatMap(fieldsOf);
  const fields = [...inherited.filter((field) => !isHashPrivate(field)), ...fieldsOf(type)];
  const nearest = new Map(fields.filter((field) => !isOfSeenBase(field)).map((field) => [field.name, field]));
  return [...nearest.values()].filter((field) => {
    if (recordings.some((recording) => ignores(recording, field))) return false;
    if (isRefusedByRest(field, recordings)) return true;
    const isRecorded = recordings.some((recording) => records(recording, field));
    return !isRecorded && (holdsState(field) || isUnbuilt(field, type)) && !mayBeOfUnseenBase(field, type);
  });
}

/** Why no line could record a field. */
function obstacleTo(field: Field, recordings: readonly Recording[], type: ClassNode): string | undefined {
  if (recordings.some(({ standsForOne }) => standsForOne)) return "recordAsThis allows no other field";
  const isOption = recordings[0]?.isOption && recordings[0].type === type;
  return isOption && isHashPrivate(field) ? "only a method of its class could record it" : undefined;
}

/** Where a field is reported: at its name, or else at what brings it into the class. */
function placeOf(field: Field, type: ClassNode, file: SourceFile): Node {
  if (fileOf(field.key) === file && around(field.key).includes(type)) return field.key;
  const recording = recordingOf(type, file);
  return recording?.isOption ? (recording.recorder ?? recording.method) : (type.superClass ?? type);
}

function lacksMethod(type: ClassNode, file: SourceFile): boolean {
  const isFirst = !recordingsOf(type, file).length && inheritsRecord(type) === "no" && !hasUnseenBase(type);
  return isFirst && awaitsRecord(type) && implementsRecordable(type);
}

function messageFor(field: Field, type: ClassNode, recordings: readonly Recording[]): keyof typeof messages {
  if (obstacleTo(field, recordings, type)) return "unrecordable";
  if (isUnbuilt(field, type)) return "unbuilt";
  if (isRefusedByRest(field, recordings)) return "refused";
  return isUnsaveable(field) ? "unsaveable" : "unrecorded";
}

function* check(file: SourceFile, isSilenced: (line: number) => boolean): Iterable<Problem<keyof typeof messages>> {
  // Every report carries the fix for the whole class: fixes at one place take a pass each, and ESLint makes only ten.
  const fixOf: (type: ClassNode) => Edit[] = perRun((type: ClassNode): Edit[] => {
    if (fileOf(type) !== file && !recordingOf(type, file)) return [];
    if (isSavedOtherwise(type, file) || hasNoPlace(type, file)) return [];
    const recordings = recordingsOf(type, file);
    const target = targetFor(type, file);
    const isWanted = (place: Node): boolean => !isSilenced(place.loc.start.line);
    const missing = missingFieldsOf(type, recordings);
    if (!missing.length)
      return lacksMethod(type, file) && isWanted(type.id ?? type) ? editsFor(target, [], "record") : [];
    // A new method calls its base's, which must then get its own in this very pass.
    const awaited =
      !target.recording && inheritsRecord(type) === "awaited" && lineageOf(type).slice(1).find(awaitsRecord);
    if (awaited && !fixOf(awaited).length) return [];
    const certain = missing.filter((field) => {
      if (obstacleTo(field, recordings, type) || !isWanted(placeOf(field, type, file))) return false;
      return holdsMethod(field) ? isSafeToIgnore(type, field) : canRecord(target, field) && isSafeToRecord(type, field);
    });
    return certain.length ? merged(editsFor(target, certain, "fix"), file) : [];
  }, []);

  for (const type of recordableClassesOf(file).filter((one) => !isSavedOtherwise(one, file))) {
    const recordings = recordingsOf(type, file);
    const missing = missingFieldsOf(type, recordings);
    const target = targetFor(type, file);
    const offer = (field: Field, action: "record" | "ignore"): Edit[] =>
      hasNoPlace(type, file) ? [] : editsFor(target, [field], action);
    for (const field of missing) {
      const reason = obstacleTo(field, recordings, type);
      yield {
        node: placeOf(field, type, file),
        messageId: messageFor(field, type, recordings),
        data: { name: field.name, label: plainName(field), reason: reason ?? "" },
        edits: reason ? [] : fixOf(type),
        offers: {
          record: !reason && !isUnsaveable(field) && canRecord(target, field) ? offer(field, "record") : [],
          ignore: offer(field, "ignore"),
        },
      };
    }
    if (!missing.length && lacksMethod(type, file))
      yield { node: type.id ?? type, messageId: "noMethod", edits: fixOf(type) };
  }
}

export const noUnrecordedField = defineRule({
  description: "Require each field of a recordable class to be recorded or ignored",
  messages,
  fixes: "code",
  check,
});
