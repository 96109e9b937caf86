import { insertLines } from "../fix/edits";
import { hasUnseenBase, inheritsRecord } from "../read/bases";
import { fieldsOf, holdsState, lineageOf } from "../read/fields";
import { fileOf } from "../read/files";
import { ignores, labelsOf, type Recording, recordingOf, recordingsOf, records } from "../read/recording";
import { is } from "../read/syntax";
import { defineRule, recordableClassesOf } from "./rule";

/** Whether a method does all that its bases' would, as one that replaces them on purpose does. */
function replaces(recording: Recording, bases: Recording[]): boolean {
  const { type, calls } = recording;
  if (calls.some(({ method }) => method === "recordAsThis")) return true;
  if (!bases.length || bases.some(({ handedOn }) => handedOn)) return false;
  if (hasUnseenBase(type) && bases.at(-1)!.callsSuper) return false;
  const fields = lineageOf(type).slice(1).flatMap(fieldsOf).filter(holdsState);
  const recorded = fields.filter((field) => bases.some((base) => records(base, field)));
  return recorded.length > 0 && recorded.every((field) => records(recording, field) || ignores(recording, field));
}

export const requireSuperRecord = defineRule({
  description: "Require a record method to call the one that it overrides",
  messages: {
    missing: "This method does not call super.record, so the fields of its base class are lost on load. Call it.",
    call: "Call super.record first.",
  },
  fixes: true,
  *check(file) {
    for (const type of recordableClassesOf(file)) {
      const recording = recordingOf(type, file);
      if (!recording || recording.isOption || recording.callsSuper || recording.handedOn) continue;
      const inherits = inheritsRecord(type);
      const bases = recordingsOf(type, file).slice(1);
      if (fileOf(type) !== file || inherits === "no" || replaces(recording, bases)) continue;

      const { method, recorder, calls } = recording;
      const edits =
        is(method.body, "BlockStatement") && is(recorder, "Identifier")
          ? [insertLines(method.body, undefined, [`super.record(${recorder.name});`])]
          : [];
      const labels = calls.flatMap(labelsOf);
      const repeatsLabel = bases.some((base) => base.calls.flatMap(labelsOf).some((label) => labels.includes(label)));
      const node = "key" in method.parent ? method.parent.key : method;
      yield {
        node,
        messageId: "missing",
        ...(inherits === "yes" && !repeatsLabel ? { edits } : { offers: { call: edits } }),
      };
    }
  },
});
