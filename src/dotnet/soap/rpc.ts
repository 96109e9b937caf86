// RPC/literal as it is sent in practice. WSDL 1.1 left its namespaces open, and not every stack follows WS-I's ruling.
import type { QName } from "../contract/model/names";
import type { ParsedElement } from "../contract/read/parse-xml";
import type { Message } from "./service";

/** Whether an element is a message's wrapper, in the binding's namespace or in the WSDL's. */
export function isWrapper({ body, rpc }: Message, found: QName): boolean {
  return !!body && !!rpc && [body.namespace, rpc.target].includes(found.namespace) && found.name === body.name;
}

/** A body's element as WS-I has it. node-soap, for one, puts the parts in the wrapper's namespace, and not in none. */
export function standardized(message: Message, found: ParsedElement): ParsedElement {
  if (!isWrapper(message, found)) return found;
  const parts = new Set(message.rpc?.parts);
  const children = found.children.map((child) =>
    parts.has(child.name) && child.namespace === found.namespace ? { ...child, namespace: "" } : child,
  );
  return { ...found, namespace: message.body!.namespace, children };
}
