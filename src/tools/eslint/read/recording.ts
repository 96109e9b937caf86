// Which classes are recorded, by what function, and which of their fields it lists.
import { type RecorderCall, type RecorderUses, usesOf } from "./calls";
import { type Field, isHashPrivate, isOwnProperty, isThisOf, lineageOf, membersNamed, plainName } from "./fields";
import { fileOf, lintedFile, type SourceFile } from "./files";
import { grouped, perRun } from "./memory";
import { allStringsOf, declarationOf, initializerOf, originalName, resolve, stringsOf } from "./names";
import { optionOf, type Registration, registrationOf, usesLibrary } from "./registrations";
import {
  around,
  bare,
  type ClassNode,
  dressed,
  type FunctionNode,
  is,
  isFunction,
  keyOf,
  type Node,
  targetsOf,
  within,
} from "./syntax";

/** One field, as one call lists it. */
export interface Entry {
  /** `undefined` for a key that is computed, and so may be any. */
  readonly name: string | undefined;
  readonly call: RecorderCall;
  /** Whether the field's own value is recorded, rather than a part of it or something made from it. */
  readonly whole: boolean;
}

export interface Recording extends RecorderUses {
  readonly type: ClassNode;
  readonly method: FunctionNode;
  /** Whether it is the `record` option of a registration, which takes the object as a parameter. */
  readonly isOption: boolean;
  readonly recorder: Node | undefined;
  readonly entries: Map<Entry["name"], Entry[]>;
  /** The call of `rest` on the object itself. */
  readonly rest: RecorderCall | undefined;
  /** The labels that it ignores, or `undefined` if some cannot be seen. */
  readonly ignored: Set<string> | undefined;
  /** Whether it calls `recordAsThis`. */
  readonly standsForOne: boolean;
  /** Whether an expression is the object that is recorded. */
  isOwner(node: Node): boolean;
}

export function isRecorderParameter(parameter: Node | undefined): boolean {
  const type = is(parameter, "Identifier") ? parameter.typeAnnotation?.typeAnnotation : undefined;
  return is(type, "TSTypeReference") && originalName(type.typeName) === "Recorder";
}

export function implementsRecordable(type: ClassNode): boolean {
  return !!type.implements?.some(({ expression }) => originalName(expression) === "IRecordable");
}

/** The `ref(a, b)` that a call is given, under whatever name: no other call fits there. */
function refArguments({ node, method }: RecorderCall): Node[] | undefined {
  const given = /^record/.test(method) && node.arguments[0] ? resolve(node.arguments[0]) : undefined;
  return is(given, "CallExpression") && given.arguments.length === 2 ? given.arguments : undefined;
}

/** The labels that a call takes, as far as they can be seen. */
export function labelsOf(call: RecorderCall): string[] {
  if (call.method === "ignore" || call.method === "rest") return [];
  const [, label, ...more] = call.node.arguments;
  if (call.method === "fields") return (label && allStringsOf([label, ...more])) ?? [];
  const key = refArguments(call)?.[1];
  return (label && stringsOf(label)) ?? (key && stringsOf(key)) ?? [];
}

/** Whether a function takes a label that cannot be seen. */
export const hasUnseenLabel = perRun(({ calls }: Recording): boolean =>
  calls.some((call) => /^(record|exchange|fields)$/.test(call.method) && !labelsOf(call).length),
);

/** The type that a call declares. */
export function typeGivenTo({ node, method }: RecorderCall): Node | undefined {
  return method === "fields" ? undefined : node.arguments[method === "recordAsThis" || method === "rest" ? 1 : 2];
}

type Names = (string | undefined)[];
type IsOwner = (node: Node) => boolean;

function keysOfAccess(node: Node, isOwner: IsOwner): Names {
  if (!is(node, "MemberExpression") || !isOwner(node.object)) return [];
  const key = keyOf(node);
  return key === undefined ? (stringsOf(node.property) ?? [undefined]) : [key];
}

/** The owner's keys that an expression uses, also by way of local variables. */
function keysUsedBy(root: Node, isOwner: IsOwner, seen = new Set<Node>()): Names {
  return within(root).flatMap((node): Names => {
    // The whole object, as in `pack(this)`.
    if (isOwner(node)) return is(dressed(node).parent, "MemberExpression") ? [] : [undefined];
    const declared = declarationOf(node);
    if (!declared || seen.has(declared) || !around(declared).some(isFunction)) return keysOfAccess(node, isOwner);
    seen.add(declared);
    const declarator = around(declared).find((at) => is(at, "VariableDeclarator") || isFunction(at));
    if (!is(declarator, "VariableDeclarator")) return [];
    const loop = declarator.parent.parent;
    const source = is(loop, "ForOfStatement") ? loop.right : declarator.init;
    if (!source) return [];
    return isOwner(source) ? [keyOf(declared.parent)] : keysUsedBy(source, isOwner, seen);
  });
}

/** The keys behind an accessor or a method. Of an accessor's, only those that it both gets and sets. */
function keysBehind(type: ClassNode, name: string | undefined, seen: Names = []): Names {
  if (name === undefined || seen.includes(name)) return [];
  const each = lineageOf(type).flatMap((owner) =>
    membersNamed(owner, name)
      .filter((member) => is(member, "MethodDefinition"))
      .map(({ value }) =>
        within(value)
          .flatMap((node) => keysOfAccess(node, (object) => isThisOf(owner, object)))
          .flatMap((key) => [key, ...keysBehind(type, key, [...seen, name])]),
      ),
  );
  const common = each.flat().filter((key) => each.every((keys) => keys.includes(key)));
  return [...new Set(common.length ? common : each.flat())];
}

function entriesOf(type: ClassNode, call: RecorderCall, isOwner: IsOwner): Entry[] {
  const [first, ...others] = call.node.arguments;
  if (!first || call.method === "ignore") return [];
  const entries = (names: Names, whole: boolean): Entry[] =>
    names.flatMap((name) => [name, ...keysBehind(type, name)]).map((name) => ({ name, call, whole }));
  const [owner, ...keys] = refArguments(call) ?? [first, ...others];
  if (isOwner(owner)) {
    if (call.method === "rest") return [];
    return keys.flatMap((key) => entries(stringsOf(key) ?? [undefined], true));
  }
  const getter = bare(owner);
  const isByValue = call.method === "exchange" || isFunction(getter);
  const value = isFunction(getter) ? bare(getter.body) : getter;
  const own = isByValue ? keysOfAccess(value, isOwner) : [];
  const assignment = around(call.node).find((at) => is(at, "AssignmentExpression") || isFunction(at));
  const assigned = is(assignment, "AssignmentExpression") ? targetsOf(assignment.left) : [];
  const used = [value, ...assigned].flatMap((node) => keysUsedBy(node, isOwner));
  return [...entries(own, true), ...entries(used, false)];
}

function recordingBy(type: ClassNode, method: FunctionNode, isOption: boolean): Recording {
  const parameters = method.params.filter((parameter) => !is(parameter, "Identifier") || parameter.name !== "this");
  const recorder = parameters[isOption ? 1 : 0];
  const isOwner = (node: Node): boolean => {
    if (!isOption) return isThisOf(type, node);
    const declared = declarationOf(bare(node));
    const alias = initializerOf(declared);
    return !!declared && (declared === parameters[0] || (!!alias && declarationOf(bare(alias)) === parameters[0]));
  };
  const uses = usesOf(method, recorder);
  const callsOf = (name: string): RecorderCall[] => uses.calls.filter((call) => call.method === name);
  const entries = grouped(
    uses.calls.flatMap((call) => entriesOf(type, call, isOwner)),
    ({ name }) => name,
  );
  const rest = callsOf("rest").find(({ node }) => node.arguments.slice(0, 1).some(isOwner));
  const labels = allStringsOf(callsOf("ignore").flatMap(({ node }) => node.arguments));
  const standsForOne = callsOf("recordAsThis").length > 0;
  return {
    ...uses,
    type,
    method,
    isOption,
    recorder,
    entries,
    rest,
    ignored: labels && new Set(labels),
    standsForOne,
    isOwner,
  };
}

const recordingsByFunction = perRun((type: ClassNode) =>
  perRun((method: FunctionNode) => recordingBy(type, method, !membersNamed(type, "record").includes(method.parent))),
);

/** The function that records this very class, if it has one with a body. It may be some other kind of `record`. */
export function recordingOf(type: ClassNode, file?: SourceFile): Recording | undefined {
  const option = optionOf(registrationOf(type, file), "record");
  if (isFunction(option)) return recordingsByFunction(type)(option);
  for (const member of membersNamed(type, "record")) {
    const value = is(member, "MethodDefinition", "PropertyDefinition") ? member.value : undefined;
    if (isFunction(value)) return recordingsByFunction(type)(value);
  }
  return undefined;
}

/** Whether a call could hardly be made on anything but a recorder. */
function isTelling(recording: Recording, call: RecorderCall): boolean {
  const { length } = call.node.arguments;
  if (call.method === "exchange") return length > 1 && labelsOf(call).length > 0;
  if (call.method === "fields" || call.method === "rest")
    return length > 0 && recording.isOwner(call.node.arguments[0]);
  return !!refArguments(call);
}

/** Whether a class is meant for this library. Loggers and microphones have a `record` method too. */
export function isRecordable(type: ClassNode, file = fileOf(type)): boolean {
  return lineageOf(type).some((owner) => {
    if (implementsRecordable(owner) || (usesLibrary(file) && registrationOf(owner, file))) return true;
    const recording = recordingOf(owner, file);
    if (!recording) return false;
    const { recorder, calls, callsSuper, method } = recording;
    if (calls.some((call) => isTelling(recording, call))) return true;
    // Each of these could be chance, but hardly two.
    const signs = [
      usesLibrary(fileOf(owner)),
      isRecorderParameter(recorder) || (is(recorder, "Identifier") && /^_?recorder$/.test(recorder.name)),
      callsSuper || calls.some(({ node }) => node.arguments.length > 0),
    ];
    const isEmpty = is(method.body, "BlockStatement") && !method.body.body.length;
    return signs.filter(Boolean).length > 1 || (isEmpty && signs[1]);
  });
}

/** The functions that record a class, nearest first. A `record` option has no `super`, and is no one's. */
export function recordingsOf(type: ClassNode, file?: SourceFile): readonly Recording[] {
  return recordingsSeenFrom(file)(type);
}

const recordingsSeenFrom = perRun((file: SourceFile | undefined) => {
  const ownOf = perRun((owner: ClassNode) => recordingOf(owner, file));
  return perRun((type: ClassNode): Recording[] => {
    const all = lineageOf(type)
      .map(ownOf)
      .filter((one) => !!one);
    const option = all.findIndex(({ isOption }) => isOption);
    return option < 0 ? all : all.slice(0, option || 1);
  });
});

/**
 * Whether a class is built with no constructor: the nearest registration in its line that has `construct` decides.
 *
 * @param find Looks for a registration. By default only the class's own file and the linted one are searched.
 */
export function skipsConstructor(
  type: ClassNode,
  find = (owner: ClassNode): Registration | undefined => registrationOf(owner, lintedFile()),
): boolean {
  const options = lineageOf(type).map((owner) => optionOf(find(owner), "construct"));
  const nearest = options.find(Boolean);
  return is(nearest, "Literal") && nearest.value === false;
}

/** The `return` statements of the function itself. */
export function returnsOf({ method }: Recording): Node[] {
  return within(method.body).filter((node) => is(node, "ReturnStatement") && around(node).find(isFunction) === method);
}

export function ignores({ ignored }: Recording, field: Field): boolean {
  return !ignored || ignored.has(field.name) || ignored.has(plainName(field));
}

const keysBehindGetters = perRun((type: ClassNode) => {
  const getters = lineageOf(type).flatMap(({ body }) => body.body.filter((one) => "kind" in one && one.kind === "get"));
  return new Set(getters.flatMap((getter) => keysBehind(type, keyOf(getter))));
});

/** Whether a function records a field, or may. */
export function records(recording: Recording, field: Field): boolean {
  const { type, entries } = recording;
  // A subclass's `#x` is not its base's.
  if (entries.has(field.name) && (!isHashPrivate(field) || lineageOf(type).includes(field.owner))) return true;
  if (recording.rest && isOwnProperty(field)) return true;
  // A computed key may be that of any property, or of any accessor.
  return entries.has(undefined) && (!isHashPrivate(field) || keysBehindGetters(type).has(field.name));
}

/** The calls that record a field's own value. */
export function callsFor(field: Field, recordings: readonly Recording[]): RecorderCall[] {
  const entries = recordings.flatMap((recording) => recording.entries.get(field.name) ?? []);
  if (entries.length) return entries.filter(({ whole }) => whole).map(({ call }) => call);
  const isLeftToRest = isOwnProperty(field) && !recordings.some((recording) => ignores(recording, field));
  // Only the first `rest` to run takes it.
  return isLeftToRest ? recordings.flatMap(({ rest }) => rest ?? []).slice(0, 1) : [];
}
