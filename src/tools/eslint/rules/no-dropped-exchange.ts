import { isAssignable } from "../fix/certainty";
import { insertAt, textOf } from "../fix/edits";
import { canDropReadonly, dropReadonly } from "../fix/lines";
import { type RecorderCall, usesOf } from "../read/calls";
import { fieldNamed } from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { resolve, stringsOf } from "../read/names";
import { isRecorderParameter, labelsOf, type Recording, recordingOf } from "../read/recording";
import { optionOf, type Registration, registrationOf, registrationsIn, usesLibrary } from "../read/registrations";
import {
  around,
  bare,
  calledName,
  dressed,
  is,
  isFunction,
  keyOf,
  literalText,
  type Node,
  type Of,
} from "../read/syntax";
import { classOf } from "../read/uses";
import { defineRule, type Problem, recordableClassesOf } from "./rule";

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

/** Where a block's first statement stands that returns unless the recorder is writing. */
const readingEndsAt = perRun(({ body }: Of<"BlockStatement">): number => {
  const exit = body.find(
    (one) => is(one, "IfStatement") && endsInReturn(one.consequent) && showsWriting(one.test, false),
  );
  return exit?.range[0] ?? Infinity;
});

/** When writing, `exchange` only returns what it was given. */
function runsOnlyWhenWriting(call: Node): boolean {
  return around(call).some((node) => {
    const { parent } = node;
    if (is(parent, "IfStatement", "ConditionalExpression"))
      return parent.test !== node && showsWriting(parent.test, parent.consequent === node);
    if (is(parent, "LogicalExpression"))
      return parent.right === node && showsWriting(parent.left, parent.operator === "&&");
    if (is(parent, "SwitchCase")) return literalText(parent.test ?? undefined) === "write";
    return is(parent, "BlockStatement") && readingEndsAt(parent) < node.range[0];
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

/** The assignment of the result. It is a fix where the target is seen to take one, and otherwise a suggestion. */
function assignment(
  { node }: RecorderCall,
  recording: Recording | undefined,
): Pick<Problem<"assign">, "edits" | "offers"> {
  const [given] = node.arguments;
  const value = given && bare(given);
  if (!is(value, "MemberExpression") || !is(node.parent, "ExpressionStatement", "ArrowFunctionExpression")) return {};
  const isOwner = recording?.isOwner(value.object);
  if (value.optional || !(isOwner || is(value.object, "Identifier"))) return {};
  const edit = insertAt(node.range[0], `${textOf(value)} = `);
  const type = isOwner ? recording!.type : classOf(value.object);
  const keys = value.computed ? stringsOf(value.property) : [keyOf(value)!];
  if (!type || !keys) return { offers: { assign: [edit] } };

  const readonly = keys
    .flatMap((key) => fieldNamed(type, key) ?? [])
    .filter(({ declaration }) => declaration?.readonly);
  if (!readonly.every((field) => around(node).includes(field.owner) && canDropReadonly(field))) return {};
  const edits = [edit, ...readonly.flatMap(dropReadonly)];
  // After a cast, the result may not be of the target's type.
  const isCast = is(given, "TSAsExpression", "TSTypeAssertion");
  return !isCast && keys.every((key) => isAssignable(type, key)) ? { edits } : { offers: { assign: edits } };
}

export const noDroppedExchange = defineRule({
  description: "Require the result of exchange to be used",
  messages: {
    dropped: "The result of exchange is dropped, so this field is saved and never loaded. Assign it, or use record.",
    assign: "Assign the result.",
  },
  fixes: "code",
  *check(file) {
    for (const [call, recording] of callsIn(file).values()) {
      const { node, method } = call;
      if (method !== "exchange" || fileOf(node) !== file || !isDropped(node) || runsOnlyWhenWriting(node)) continue;
      if (!recording || !isReadByCreate(call, recording))
        yield { node, messageId: "dropped", ...assignment(call, recording) };
    }
  },
});
