import { type Edit, insertAt, textOf } from "../fix/edits";
import { dropReadonly } from "../fix/lines";
import { type RecorderCall, usesOf } from "../read/calls";
import { lineageOf, membersNamed } from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { resolve } from "../read/names";
import { fieldAt, isRecorderParameter, labelsOf, type Recording, recordingOf } from "../read/recording";
import { optionOf, type Registration, registrationOf, registrationsIn, usesLibrary } from "../read/registrations";
import { around, bare, calledName, dressed, is, isFunction, keyOf, literalText, type Node } from "../read/syntax";
import { defineRule, recordableClassesOf } from "./rule";

function isDropped(expression: Node): boolean {
  const node = dressed(expression);
  const parent = node.parent!;
  if (is(parent, "SequenceExpression")) return parent.expressions.at(-1) !== node || isDropped(parent);
  if (is(parent, "LogicalExpression")) return parent.right === node && isDropped(parent);
  if (is(parent, "ConditionalExpression")) return parent.test !== node && isDropped(parent);
  if (is(parent, "ArrowFunctionExpression")) {
    const user = parent.parent;
    return is(user, "CallExpression") ? calledName(user) === "forEach" : keyOf(user) === "record";
  }
  return is(parent, "ExpressionStatement");
}

/** Whether a test's having the given outcome shows that the recorder is writing. */
function showsWriting(expression: Node, outcome: boolean): boolean {
  const test = resolve(expression);
  if (is(test, "UnaryExpression")) return test.operator === "!" && showsWriting(test.argument, !outcome);
  if (is(test, "LogicalExpression"))
    return (
      test.operator === (outcome ? "&&" : "||") && [test.left, test.right].some((one) => showsWriting(one, outcome))
    );
  if (!is(test, "BinaryExpression") || !/^[!=]=/.test(test.operator)) return false;
  const mode = literalText(test.right) ?? literalText(test.left);
  return mode === (test.operator.startsWith("=") === outcome ? "write" : "read");
}

function endsInReturn(node: Node | undefined): boolean {
  return is(node, "BlockStatement") ? endsInReturn(node.body.at(-1)) : is(node, "ReturnStatement");
}

/** When writing, `exchange` only returns what it was given. */
function runsOnlyWhenWriting(call: Node): boolean {
  return around(call).some((node) => {
    const { parent } = node;
    if (is(parent, "IfStatement", "ConditionalExpression"))
      return parent.test !== node && showsWriting(parent.test, parent.consequent === node);
    if (is(parent, "LogicalExpression"))
      return parent.right === node && showsWriting(parent.left, parent.operator === "&&");
    if (is(parent, "SwitchCase")) return literalText(parent.test ?? undefined) === "write";
    const earlier = is(parent, "BlockStatement") ? parent.body.filter(({ range }) => range[0] < node.range[0]) : [];
    return earlier.some(
      (one) => is(one, "IfStatement") && endsInReturn(one.consequent) && showsWriting(one.test, false),
    );
  });
}

function callsOfOption(registration: Registration | undefined, name: "create" | "record"): RecorderCall[] {
  const option = optionOf(registration, name);
  return isFunction(option) ? usesOf(option, option.params[name === "create" ? 0 : 1]).calls : [];
}

/** Every call on a recorder in a file, with the class that it records if that is known. */
function callsIn(file: SourceFile): Map<Node, [RecorderCall, Recording?]> {
  const found = new Map<Node, [RecorderCall, Recording?]>();
  if (usesLibrary(file)) {
    const inHelpers = file.nodes
      .filter(isFunction)
      .flatMap((helper) => helper.params.filter(isRecorderParameter).flatMap((one) => usesOf(helper, one).calls));
    const inOptions = registrationsIn(file).flatMap((one) => [
      callsOfOption(one, "create"),
      callsOfOption(one, "record"),
    ]);
    for (const call of [...inHelpers, ...inOptions.flat()]) found.set(call.node, [call]);
  }
  for (const recording of recordableClassesOf(file).flatMap((type) => recordingOf(type, file) ?? []))
    for (const call of recording.calls) found.set(call.node, [call, recording]);
  return found;
}

/** A constructor's argument is read by `create`, and `record` has only to write it. */
function isReadByCreate(call: RecorderCall, { type }: Recording): boolean {
  const read = callsOfOption(registrationOf(type, fileOf(call.node)), "create").flatMap(labelsOf);
  return labelsOf(call).some((label) => read.includes(label));
}

function assignment({ node }: RecorderCall, recording: Recording | undefined): Edit[] {
  const value = node.arguments[0] && bare(node.arguments[0]);
  if (!is(value, "MemberExpression") || !is(node.parent, "ExpressionStatement", "ArrowFunctionExpression")) return [];
  if (value.optional || !(is(value.object, "Identifier") || recording?.isOwner(value.object))) return [];
  const edit = insertAt(node.range[0], `${textOf(value)} = `);
  if (!recording) return [edit];
  const kinds = lineageOf(recording.type)
    .flatMap((owner) => membersNamed(owner, keyOf(value) ?? ""))
    .map((member) => "kind" in member && member.kind);
  if (kinds.includes("get") && !kinds.includes("set")) return [];
  const field = fieldAt(recording, value);
  if (!field?.declaration?.readonly) return [edit];
  // Without the word, a parameter would no longer be a property.
  const isOnlyModifier = is(field.declaration, "TSParameterProperty") && !field.declaration.accessibility;
  return field.owner === recording.type && !recording.isOption && !isOnlyModifier ? [edit, ...dropReadonly(field)] : [];
}

export const noDroppedExchange = defineRule({
  description: "Require the result of exchange to be used",
  messages: {
    dropped: "The result of exchange is dropped, so this field is saved and never loaded. Assign it, or use record.",
  },
  fixes: true,
  *check(file) {
    for (const [call, recording] of callsIn(file).values()) {
      const { node, method } = call;
      if (method !== "exchange" || fileOf(node) !== file || !isDropped(node) || runsOnlyWhenWriting(node)) continue;
      if (!recording || !isReadByCreate(call, recording))
        yield { node, messageId: "dropped", edits: assignment(call, recording) };
    }
  },
});
