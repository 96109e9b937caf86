import { textOf } from "../fix/edits";
import type { RecorderCall } from "../read/calls";
import { unfrozenConstantsOf } from "../read/constants";
import { type Field, fieldsOf, isOwnProperty } from "../read/fields";
import { fileOf } from "../read/files";
import { ignores, type Recording, recordingsOf, typeGivenTo } from "../read/recording";
import { defineRule, recordableClassesOf } from "./rule";

/** The calls that record a field's own value. */
function callsFor(field: Field, recordings: Recording[]): RecorderCall[] {
  const entries = recordings.flatMap((recording) => recording.entries.get(field.name) ?? []);
  if (entries.length) return entries.filter(({ whole }) => whole).map(({ call }) => call);
  const isLeftToRest = isOwnProperty(field) && !recordings.some((recording) => ignores(recording, field));
  return isLeftToRest ? recordings.flatMap((recording) => recording.rest ?? []) : [];
}

export const noUnfrozenDefault = defineRule({
  description: "Disallow an unshared field that starts as a constant which is not frozen",
  messages: {
    unfrozen:
      '"{{name}}" starts as {{constant}}, which every instance gets and which is not seen to be frozen. Loading may ' +
      "overwrite it, and two holders cannot be saved. Freeze it, start with a copy, or record the field with " +
      "shared(). If it is a primitive, give the field a type.",
  },
  fixes: false,
  *check(file) {
    for (const type of recordableClassesOf(file).filter((one) => fileOf(one) === file)) {
      const recordings = recordingsOf(type, file);
      for (const field of fieldsOf(type)) {
        const calls = callsFor(field, recordings);
        if (!calls.length || calls.some(({ shared }) => shared)) continue;
        for (const node of unfrozenConstantsOf(field, calls.map(typeGivenTo).find(Boolean)))
          yield { node, messageId: "unfrozen", data: { name: field.name, constant: textOf(node) } };
      }
    }
  },
});
