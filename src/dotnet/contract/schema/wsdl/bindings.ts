// Reads a port type's operations as one SOAP binding sends them.
import { clark, type QName, wireName } from "../../model/names";
import type { ParsedElement } from "../../read/parse-xml";
import { groupBy, WSDL } from "../inputs";
import { childOf, childrenOf, type Definition, nameAt, textAt, Unsupported, type WsdlFiles } from "./files";
import { all, type Demands, type Policies, type TokenDemands, tokenOf } from "./policy";

const SOAP_EXTENSIONS = [
  { soap: "1.1", namespace: `${WSDL}soap/` },
  { soap: "1.2", namespace: `${WSDL}soap12/` },
];
const HTTP_TRANSPORT =
  /^http:\/\/(?:schemas\.xmlsoap\.org\/soap\/http|www\.w3\.org\/2003\/05\/soap\/bindings\/HTTP)\/?$/;

export interface Part {
  readonly name: string;
  readonly element: QName;
}

/** The element that RPC puts around a message's parts. */
export interface RpcWrapper {
  readonly name: QName;
  /** The WSDL's own namespace. */
  readonly target: string;
  readonly parts: (Part | { readonly name: string; readonly type: QName })[];
}

export interface BoundMessage {
  readonly body: Part[] | RpcWrapper;
  readonly headers: Part[];
}

export interface BoundOperation {
  readonly input: BoundMessage;
  readonly output: BoundMessage | undefined;
  readonly faults: { readonly element: QName; readonly action: string }[];
  readonly action: string;
  readonly replyAction: string;
  /** The login that this operation asks for, beyond what its binding does. */
  readonly usernameToken: TokenDemands | undefined;
}

/** An operation of a port type. `name` is its method's. */
export interface AbstractOperation {
  readonly name: string;
  readonly element: ParsedElement;
}

function nameOf(element: ParsedElement): string {
  return textAt(element, "name") ?? "";
}

function inputName(operation: ParsedElement): string | undefined {
  return textAt(childOf(operation, "input"), "name");
}

/** ASMX lets operations share a name, and tells them apart by that of their input. */
export function operationsOf(portType: Definition): AbstractOperation[] {
  const elements = childrenOf(portType.element, "operation");
  const namesakes = groupBy(elements, nameOf);
  // A client with a method `then` would pass for a promise.
  const taken = new Set(["then"]);
  return elements.map((element) => {
    const own = nameOf(element);
    const isOverloaded = namesakes.get(own)!.length > 1;
    let name = (isOverloaded && inputName(element)) || own;
    while (taken.has(name)) name += "_";
    taken.add(name);
    return { name, element };
  });
}

function statedAction(message: ParsedElement | undefined): string | undefined {
  return message?.attributes.find(({ name, namespace }) => name === "Action" && namespace)?.value as string | undefined;
}

export function isSoap({ element }: Definition): boolean {
  return SOAP_EXTENSIONS.some(({ namespace }) => childOf(element, "binding", namespace));
}

export class SoapBinding {
  readonly soap: string;
  readonly addressing: string | undefined;
  readonly usernameToken: TokenDemands | undefined;
  readonly #demands: Demands;
  readonly #operations: Map<string, ParsedElement[]>;
  readonly #namespace: string;
  readonly #style: string | undefined;

  /** @throws Unsupported */
  constructor(
    readonly definition: Definition,
    readonly portType: Definition,
    readonly files: WsdlFiles,
    readonly policies: Policies,
  ) {
    const { element } = definition;
    const { soap, namespace } = SOAP_EXTENSIONS.find((own) => childOf(element, "binding", own.namespace))!;
    const extension = childOf(element, "binding", namespace);
    const transport = textAt(extension, "transport")?.trim();
    if (transport && !HTTP_TRANSPORT.test(transport))
      throw new Unsupported(`uses the transport ${JSON.stringify(transport)}, and not HTTP`);
    const ports = files.portsOf(definition);
    // A port's policy is the binding's own only if there is no other port.
    this.#demands = policies.of(element, portType.element, ports.length === 1 ? ports[0] : undefined);
    const { addressing, refused } = this.#demands;
    if (refused) throw new Unsupported(`needs ${refused}`);
    this.soap = soap;
    this.addressing = addressing;
    this.#namespace = namespace;
    this.#style = textAt(extension, "style");
    this.#operations = groupBy(childrenOf(element, "operation"), nameOf);
    this.usernameToken = tokenOf(this.#demands);
  }

  /** Whether it is the kind to prefer: one that needs no login, and has operations that are not RPC. */
  get isPlain(): boolean {
    return !this.usernameToken && [...this.#operations.values()].flat().some((bound) => !this.#isRpc(bound));
  }

  /** @throws Unsupported */
  operation({ element: abstract }: AbstractOperation): BoundOperation {
    const name = nameOf(abstract);
    const namesakes = this.#operations.get(name) ?? [];
    const bound = namesakes.find((own) => inputName(own) === inputName(abstract)) ?? namesakes[0];
    if (!bound) throw new Unsupported("is missing from the binding");
    const [input, output] = [childOf(abstract, "input"), childOf(abstract, "output")];
    if (!input || (output && output.offset < input.offset))
      throw new Unsupported("is a callback, which the service starts");

    const [boundInput, boundOutput] = [childOf(bound, "input"), childOf(bound, "output")];
    const extension = childOf(bound, "operation", this.#namespace);
    const isRpc = this.#isRpc(bound);
    const isEncoded = [boundInput, boundOutput].some((message) =>
      message?.children.some((child) => textAt(child, "use") === "encoded"),
    );
    if (isEncoded) throw new Unsupported(`uses ${isRpc ? "RPC" : "document"}/encoded`);
    const demands = this.policies.of(abstract, bound, boundInput);
    const refused = demands.refused ?? this.policies.of(boundOutput).refused;
    if (refused) throw new Unsupported(`needs ${refused}`);

    const soapAction = textAt(extension, "soapAction");
    const standardInput = textAt(input, "name") ?? `${name}${output ? "Request" : ""}`;
    return {
      input: this.#message(input, boundInput, isRpc ? name : undefined),
      output: output && this.#message(output, boundOutput, isRpc ? `${name}Response` : undefined),
      faults: childrenOf(abstract, "fault").flatMap((fault) => {
        const action = statedAction(fault) ?? this.#standardAction(name, "Fault", textAt(fault, "name") ?? "");
        // A detail that is not an element cannot be told from others, and still arrives as XML.
        return this.#parts(fault).flatMap((part) => (nameAt(part, "element") ? { ...this.#part(part), action } : []));
      }),
      action: this.addressing
        ? statedAction(input) || soapAction || this.#standardAction(standardInput)
        : (soapAction ?? ""),
      replyAction: statedAction(output) ?? this.#standardAction(textAt(output, "name") ?? `${name}Response`),
      usernameToken: demands.token && tokenOf(all([demands, this.#demands])),
    };
  }

  #isRpc(bound: ParsedElement): boolean {
    return (textAt(childOf(bound, "operation", this.#namespace), "style") ?? this.#style) === "rpc";
  }

  /** The action that WS-Addressing gives a message that states none. */
  #standardAction(...names: string[]): string {
    const { name, namespace } = this.portType.name;
    return [namespace.replace(/\/$/, ""), name, ...names].join(/^urn:/i.test(namespace) ? ":" : "/");
  }

  #parts(reference: ParsedElement): ParsedElement[] {
    const message = this.files.find("message", reference, "message");
    if (message) return childrenOf(message.element, "part");
    const name = nameAt(reference, "message");
    throw new Unsupported(`needs the message ${name ? clark(name) : "with no name"}, which is in none of the files`);
  }

  #part(part: ParsedElement): Part {
    const name = textAt(part, "name") ?? "";
    const element = nameAt(part, "element");
    if (element) return { name, element };
    throw new Unsupported(`has the part ${JSON.stringify(name)}, which is no element, as for WCF's untyped Message`);
  }

  /** @param wrapper For RPC, the name of the element around the parts. */
  #message(abstract: ParsedElement, bound: ParsedElement | undefined, wrapper: string | undefined): BoundMessage {
    if (childOf(bound, "multipartRelated", `${WSDL}mime/`)) throw new Unsupported("uses MIME attachments");
    const headers = childrenOf(bound, "header", this.#namespace).map((header) => {
      const name = textAt(header, "part");
      const part = this.#parts(header).find((own) => textAt(own, "name") === name);
      if (!part) throw new Unsupported(`has the header ${JSON.stringify(name)}, which its message lacks`);
      return part;
    });
    const extension = childOf(bound, "body", this.#namespace);
    const listed = textAt(extension, "parts")?.split(/\s+/);
    const body = this.#parts(abstract).filter((part) =>
      listed ? listed.includes(textAt(part, "name") ?? "") : !headers.includes(part),
    );
    return {
      body: wrapper === undefined ? body.map((part) => this.#part(part)) : this.#wrapper(wrapper, extension, body),
      headers: headers.map((part) => this.#part(part)),
    };
  }

  #wrapper(name: string, extension: ParsedElement | undefined, parts: ParsedElement[]): RpcWrapper {
    const target = this.portType.name.namespace;
    return {
      name: { name: wireName(name), namespace: textAt(extension, "namespace") ?? target },
      target,
      parts: parts.map((part) => {
        const type = nameAt(part, "type");
        return type ? { name: wireName(nameOf(part)), type } : this.#part(part);
      }),
    };
  }
}
