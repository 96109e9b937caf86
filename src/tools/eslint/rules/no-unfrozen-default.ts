import { textOf } from "../fix/edits";
import { unfrozenConstantsOf } from "../read/constants";
import { fieldsOf } from "../read/fields";
import { fileOf } from "../read/files";
import { callsFor, recordingsOf, skipsConstructor, typeGivenTo } from "../read/recording";
import { defineRule, recordableClassesOf } from "./rule";

export const noUnfrozenDefault = defineRule({
  description: "Disallow an unshared field that starts as a constant which is not frozen",
  messages: {
    unfrozen:
      '"{{name}}" starts as {{constant}}, which every instance gets and which is not seen to be frozen. Loading may ' +
      "overwrite it, and two holders cannot be saved. Freeze it, start with a copy, or record the field with " +
      "shared(). If it is a primitive, give the field a type.",
    common:
      '"{{name}}" starts as {{constant}}, which every instance gets and which is not seen to be frozen. Two holders ' +
      "cannot be saved. Freeze it, start with a copy, or record the field with shared(). If it is a primitive, give " +
      "the field a type.",
  },
  *check(file) {
    for (const type of recordableClassesOf(file).filter((one) => fileOf(one) === file)) {
      // With no constructor, loading meets no constant. Two instances that hold it still cannot be saved.
      const messageId = skipsConstructor(type) ? "common" : "unfrozen";
      const recordings = recordingsOf(type, file);
      for (const field of fieldsOf(type)) {
        const calls = callsFor(field, recordings);
        if (!calls.length || calls.some(({ shared }) => shared)) continue;
        for (const node of unfrozenConstantsOf(field, calls.map(typeGivenTo).find(Boolean)))
          yield { node, messageId, data: { name: field.name, constant: textOf(node) } };
      }
    }
  },
});
