import { isClaimedBelow, isFamilyInSight, recordingsBelow } from "../fix/certainty";
import { type Edit, insertLines } from "../fix/edits";
import { holdsWhatSaves } from "../fix/saveable";
import { hasUnseenBase, inheritsRecord } from "../read/bases";
import { allFieldsOf, fieldsOf, holdsState, isOwnProperty, lineageOf } from "../read/fields";
import { fileOf } from "../read/files";
import { subclassesOf } from "../read/project";
import { ignores, labelsOf, type Recording, recordingOf, recordingsOf, records, returnsOf } from "../read/recording";
import { is } from "../read/syntax";
import { defineRule, recordableClassesOf } from "./rule";

/** Whether a method does all that its bases' would, as one that replaces them on purpose does. */
function replaces(recording: Recording, bases: readonly Recording[]): boolean {
  const { type } = recording;
  if (recording.standsForOne) return true;
  if (!bases.length || bases.some(({ handedOn }) => handedOn)) return false;
  if (hasUnseenBase(type) && bases.at(-1)!.callsSuper) return false;
  const fields = lineageOf(type).slice(1).flatMap(fieldsOf).filter(holdsState);
  const recorded = fields.filter((field) => bases.some((base) => records(base, field)));
  return recorded.length > 0 && recorded.every((field) => records(recording, field) || ignores(recording, field));
}

/** The call goes first, unless it leads to `rest`: that must come after every line that records or ignores. */
function callOfSuper({ method, recorder }: Recording, bases: readonly Recording[]): Edit[] {
  const { body, parent } = method;
  const hasSuper = is(parent, "MethodDefinition") || is(method, "ArrowFunctionExpression");
  if (!hasSuper || !is(body, "BlockStatement") || !is(recorder, "Identifier")) return [];
  const after = bases.some(({ rest }) => rest)
    ? body.body.filter((one) => !is(one, "ReturnStatement")).at(-1)
    : undefined;
  return [insertLines(body, after, [`super.record(${recorder.name});`])];
}

/** Whether the bases' lines would record anything twice, or against the wish of the class or a subclass. */
function overlaps(recording: Recording, bases: readonly Recording[]): boolean {
  const { type, rest } = recording;
  const labels = new Set([recording, ...recordingsBelow(type)].flatMap(({ calls }) => calls.flatMap(labelsOf)));
  if (bases.some(({ calls }) => calls.flatMap(labelsOf).some((label) => labels.has(label)))) return true;
  // A plain `rest` passes by what is recorded before it. One that shares, or has a type, would have done otherwise.
  const isSpecial = !!rest && (rest.shared || rest.node.arguments.length > 1);
  return lineageOf(type)
    .flatMap(fieldsOf)
    .filter((field) => bases.some(({ entries }) => entries.has(field.name)))
    .some((field) => {
      const isOwn = isOwnProperty(field) && (isSpecial || recording.entries.has(field.name));
      return isOwn || ignores(recording, field) || isClaimedBelow(type, field);
    });
}

/** Whether a base's `rest` can run last, and can save all that it would then take for the first time. */
function suitsRest(recording: Recording, bases: readonly Recording[], shared: boolean): boolean {
  const { type, entries } = recording;
  if (recording.rest || returnsOf(recording).length || recordingsBelow(type).length) return false;
  return [...allFieldsOf(type), ...subclassesOf(type).classes.flatMap(fieldsOf)]
    .filter(isOwnProperty)
    .every((field) => {
      // `rest` knows a property that went through `exchange` only by its label.
      const calls = entries.get(field.name)?.map(({ call }) => call);
      if (calls) return calls.every((call) => call.method !== "exchange" || labelsOf(call).includes(field.name));
      const isBases = lineageOf(bases[0].type).includes(field.owner);
      return isBases || [recording, ...bases].some((one) => ignores(one, field)) || holdsWhatSaves(field, shared);
    });
}

function isSafeToCall(recording: Recording, bases: readonly Recording[]): boolean {
  const { type } = recording;
  // A base that is yet to get its method has none to call.
  if (!bases.length || inheritsRecord(type) !== "yes" || !isFamilyInSight(type) || overlaps(recording, bases))
    return false;
  const rest = bases.find((base) => base.rest)?.rest;
  return !rest || suitsRest(recording, bases, rest.shared);
}

export const requireSuperRecord = defineRule({
  description: "Require a record method to call the one that it overrides",
  messages: {
    missing: "This method does not call super.record, so the fields of its base class are lost on load. Call it.",
    call: "Call super.record.",
  },
  fixes: "code",
  *check(file) {
    for (const type of recordableClassesOf(file)) {
      const recording = recordingOf(type, file);
      if (!recording || recording.isOption || recording.callsSuper || recording.handedOn) continue;
      const bases = recordingsOf(type, file).slice(1);
      if (fileOf(type) !== file || inheritsRecord(type) === "no" || replaces(recording, bases)) continue;

      const { method } = recording;
      const edits = callOfSuper(recording, bases);
      yield {
        node: "key" in method.parent ? method.parent.key : method,
        messageId: "missing",
        ...(isSafeToCall(recording, bases) ? { edits } : { offers: { call: edits } }),
      };
    }
  },
});
