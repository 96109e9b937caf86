// RPC/literal puts a message's parts in a wrapper that no schema declares. This declares it as a schema would.
import type { Context } from "../../../../core/report/error";
import { clark, type QName } from "../../model/names";
import type { Complex, Declaration, Leaf, TypeRef } from "../definitions";
import type { ElementCode, GeneratedModule } from "../module";
import type { RpcWrapper } from "./bindings";
import { Unsupported } from "./files";

function declare(name: QName, type: TypeRef, nillable: boolean, context: Context): Declaration {
  return { name, type, nillable, value: undefined, emitDefault: true, context };
}

function declarePart(module: GeneratedModule, part: RpcWrapper["parts"][number], context: Context): Declaration {
  if ("element" in part) {
    const declaration = module.declarationOf(part.element);
    if (declaration) return declaration;
    throw new Unsupported(`needs the element ${clark(part.element)}, which is in none of the schemas`);
  }
  const lacking = module.lacking(part.type);
  if (lacking) throw new Unsupported(`needs the type ${clark(lacking)}, which is in none of the schemas`);
  // A part cannot say that it is nillable, and WS-I forbids nil there. WCF and PHP send it for null all the same.
  return declare({ name: part.name, namespace: "" }, part.type, !module.isValue(part.type), context);
}

/** @throws Unsupported */
export function wrapperCode(module: GeneratedModule, { name, parts }: RpcWrapper, context: Context): ElementCode {
  const once = { min: 1, max: 1 };
  const leaves = parts.map((part): Leaf => ({
    kind: "element",
    declaration: declarePart(module, part, context),
    ...once,
  }));
  const body: Complex = {
    kind: "complex",
    base: undefined,
    restricts: false,
    content: { kind: "sequence", parts: leaves, ...once },
    text: undefined,
    attributes: [],
    anyAttribute: false,
    mixed: false,
    abstract: false,
    isReference: false,
    isDictionary: false,
  };
  // As a member's type, it is never taken for a contract of the same name in `reuse`.
  return module.codeOf(declare(name, { name, origin: "member", context, body: () => body }, false, context));
}
