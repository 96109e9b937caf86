import { type Edit, insertAt, quoted, textOf } from "../fix/edits";
import { Imports } from "../fix/imports";
import { canRecord, editsFor, hasNoPlace, targetFor } from "../fix/lines";
import type { RecorderCall } from "../read/calls";
import { kindsOf, mayStartAsPrimitive } from "../read/contents";
import { type Field, fieldNamed, fieldsOf, lineageOf } from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { registrationInProject, subclassesOf } from "../read/project";
import { callsFor, recordingsOf, skipsConstructor, typeGivenTo } from "../read/recording";
import { around, type ClassNode, is, literalText } from "../read/syntax";
import { defineRule, recordableClassesOf } from "./rule";

/** Without a constructor a field has no initial value, and takes any kind. */
const isNeverConstructed = perRun((type: ClassNode): boolean => {
  const skips = (one: ClassNode): boolean => skipsConstructor(one, registrationInProject);
  if (skips(type) || registrationInProject(type)) return skips(type);
  const { classes } = subclassesOf(type);
  return classes.length > 0 && classes.every(skips);
});

const mixedFieldsOf = perRun((owner: ClassNode): Field[] =>
  fieldsOf(owner).filter((field) => mayStartAsPrimitive(field) && kindsOf(field).length > 1),
);

/** The edits that give a field `t.any`, under the label that it has. */
function withAnyType(type: ClassNode, field: Field, call: RecorderCall, file: SourceFile): Edit[] {
  const { node, method } = call;
  const target = targetFor(type, file);
  const retyped = (): Edit[] => (canRecord(target, field) ? editsFor(target, [field], "retype", call) : []);
  if (method === "rest") return hasNoPlace(type, file) ? [] : retyped();
  if (fileOf(node) !== file) return [];
  if (method === "fields") {
    const keys = node.arguments.slice(1);
    const isPlain = is(node.parent, "ExpressionStatement") && is(node.parent.parent, "BlockStatement");
    const isOwn = target.recording?.calls.includes(call);
    return isPlain && isOwn && keys.some((key) => literalText(key) === field.name) ? retyped() : [];
  }
  const imports = new Imports(node);
  const lacksLabel = method === "record" && node.arguments.length === 1;
  const added = `${lacksLabel ? `, ${quoted(field.name, node)}` : ""}, ${imports.nameOf("t")}.any`;
  const isOneField = !lacksLabel || textOf(node).includes(field.name);
  return isOneField ? [insertAt(node.arguments.at(-1)!.range[1], added), ...imports.edits()] : [];
}

export const noMixedPrimitives = defineRule({
  description: "Require t.any for a field that holds two kinds of primitive",
  messages: {
    mixed:
      '"{{name}}" may hold a {{kinds}}. With no type it keeps the kind that it starts as, so a save with another ' +
      "may not load. Record it with t.any.",
    retype: 'Record "{{name}}" with t.any.',
  },
  fixes: "suggestions",
  *check(file) {
    const reported = new Set<Field>();
    for (const type of recordableClassesOf(file)) {
      const recordings = recordingsOf(type, file);
      for (const field of lineageOf(type).flatMap(mixedFieldsOf)) {
        if (reported.has(field) || fieldNamed(type, field.name) !== field) continue;
        const call = callsFor(field, recordings).find((one) => !typeGivenTo(one));
        if (!call) continue;
        const node = fileOf(field.key) === file ? field.key : call.node;
        // A base's field that the base records is reported with the base.
        const isBases = field.owner !== type && around(call.node).includes(field.owner);
        if (isBases || fileOf(node) !== file || isNeverConstructed(type)) continue;
        reported.add(field);
        yield {
          node,
          messageId: "mixed",
          data: { name: field.name, kinds: kindsOf(field).join(" or a ") },
          offers: { retype: withAnyType(type, field, call, file) },
        };
      }
    }
  },
});
