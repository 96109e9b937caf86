// What a function does with its recorder.
import { grouped } from "./memory";
import { declarationOf } from "./names";
import {
  type Call,
  calledName,
  dressed,
  type FunctionNode,
  is,
  keyOf,
  methodCallOn,
  type Node,
  targetsOf,
  within,
} from "./syntax";

export interface RecorderCall {
  readonly node: Call;
  readonly method: string;
  /** Whether `shared()` may apply. */
  readonly shared: boolean;
}

export interface RecorderUses {
  /** The calls that name fields, in the order of the source. */
  readonly calls: RecorderCall[];
  readonly callsSuper: boolean;
  /** Whether the recorder goes where it cannot be followed, as to a helper. */
  readonly handedOn: boolean;
}

const MODIFIERS = ["shared", "required", "withFactory", "keyTypeDict", "hint"];
const FIELD_METHODS = ["record", "exchange", "fields", "rest", "recordAsThis", "ignore"];

function isSuperRecord(node: Node): boolean {
  const callee = is(node, "CallExpression") ? node.callee : undefined;
  return is(callee, "MemberExpression") && is(callee.object, "Super") && keyOf(callee) === "record";
}

/** Follows a parameter through modifiers and variables. */
export function usesOf(method: FunctionNode, parameter: Node | undefined): RecorderUses {
  const nodes = within(method.body);
  const calls: RecorderCall[] = [];
  const followed = new Set<Node>();
  const identifiers = grouped(
    nodes.filter((node) => is(node, "Identifier")),
    ({ name }) => name,
  );
  let handedOn = identifiers.has("arguments");

  function followVariable(declared: Node, shared: boolean): void {
    if (followed.has(declared)) return;
    followed.add(declared);
    for (const node of (is(declared, "Identifier") && identifiers.get(declared.name)) || [])
      if (node !== declared && declarationOf(node) === declared) follow(node, shared);
  }

  function follow(recorder: Node, shared: boolean): void {
    const node = dressed(recorder);
    const parent = node.parent!;
    const call = methodCallOn(node);
    if (call) {
      const name = calledName(call);
      if (name === undefined) handedOn = true;
      else if (MODIFIERS.includes(name)) follow(call, shared || name === "shared");
      else if (FIELD_METHODS.includes(name)) calls.push({ node: call, method: name, shared });
    } else if (is(parent, "ConditionalExpression")) follow(parent, shared);
    else if (is(parent, "VariableDeclarator") && is(parent.id, "Identifier")) followVariable(parent.id, shared);
    else if (is(parent, "VariableDeclarator") && is(parent.id, "ObjectPattern")) takeMembers(parent.id.properties);
    else if (is(parent, "MemberExpression")) takeMembers([parent]);
    else if (!isSuperRecord(parent) && !is(parent, "ExpressionStatement")) handedOn = true;
  }

  /** Taking `mode` is harmless. Taking a method, to bind it, is not. */
  function takeMembers(members: Node[]): void {
    handedOn ||= members.map(keyOf).some((key) => !key || MODIFIERS.includes(key) || FIELD_METHODS.includes(key));
  }

  if (is(parameter, "Identifier", "AssignmentPattern")) followVariable(targetsOf(parameter)[0], false);
  else if (parameter) handedOn = true;

  // Both arms of a choice between recorders lead to one call.
  const merged = [...grouped(calls, ({ node }) => node).values()].map(
    (same) => same.find(({ shared }) => shared) ?? same[0],
  );
  merged.sort((a, b) => a.node.range[0] - b.node.range[0]);
  return { calls: merged, callsSuper: nodes.some(isSuperRecord), handedOn };
}
