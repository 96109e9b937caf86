// The shape of a generated service. Generated modules are programs written against a release, so it may only grow.
import type { TypeOf } from "../../core/model/type";
import { misuse } from "../../core/report/error";
import { describe } from "../../core/report/wording";
import type { AddressingVersion } from "./addressing";
import type { SoapVersion } from "./envelope";

/** One of a schema's global elements. */
export interface GlobalElement {
  readonly name: string;
  readonly namespace: string;
  readonly type: TypeOf<unknown>;
}

/** Elements under the keys that their values have in an object. */
export type Elements = Readonly<Record<string, GlobalElement>>;

export interface Message {
  readonly action?: string;
  /** The body's one element. In a request it is of a class, whose members are the arguments. */
  readonly body?: GlobalElement;
  /** If `body` only wraps a result: the member that holds it, or `null` if there is none. */
  readonly result?: string | null;
  /** How a result of null is sent, if it may be null. */
  readonly nullAs?: "nil" | "absent";
  /** In place of `body`: its elements, which are the arguments or the results. */
  readonly parts?: Elements;
  readonly headers?: Elements;
  /** For RPC: the parts in `body` that are in no namespace, and the WSDL's namespace if `body` has another. */
  readonly rpc?: { readonly parts: readonly string[]; readonly target?: string };
}

export interface FaultElement extends GlobalElement {
  readonly action?: string;
}

export interface Operation {
  readonly input: Message;
  /** A one-way operation has none. */
  readonly output?: Message;
  readonly faults?: readonly FaultElement[];
}

/** What a WSDL asks of a UsernameToken. */
export interface TokenPolicy {
  readonly digest?: boolean;
  /** A nonce and the time of creation, even beside a plain password. */
  readonly nonce?: boolean;
  readonly timestamp?: boolean;
}

export interface Binding {
  readonly soap: SoapVersion;
  readonly addressing?: AddressingVersion;
  /** By operation, where this binding differs: the request's action, or `null` if it does not offer the operation. */
  readonly actions?: Readonly<Record<string, string | null>>;
  /** Set if every request needs a login. */
  readonly usernameToken?: TokenPolicy;
  /** By operation, where one asks for a login itself. */
  readonly operationTokens?: Readonly<Record<string, TokenPolicy>>;
}

/** The types of one operation. */
export interface Signature {
  request: object;
  /** The keys of `request` that a caller must give. */
  required?: string;
  result: unknown;
  /** Set if the result is the whole reply, which an operation may then give as its members. */
  whole?: true;
  headers?: object;
  replyHeaders?: object;
}

/** `{}` would allow any key. */
type Nothing = Record<string, never>;

/** The SOAP headers that one of an operation's messages may have. */
export type HeadersOf<S, Which extends "headers" | "replyHeaders", Otherwise = Nothing> =
  S extends Record<Which, infer H> ? Partial<H> : Otherwise;

/** The members of a request or a reply, of which those in `Required` must be there. */
export type Members<T, Required> = keyof T extends "record"
  ? Nothing
  : Pick<T, Required & keyof T> & Partial<Omit<T, "record" | (Required & keyof T)>>;

export type Signatures<S> = Record<keyof S, Signature>;

declare const signatures: unique symbol;

/**
 * What `createClient` and `createHandler` need to know of a service. `importSchemas` generates one for each port type
 * of a WSDL, which is a named set of operations. `S` has the types of each operation.
 */
export interface Service<S extends Signatures<S> = Record<string, Signature>> {
  /** The port type's name. */
  readonly name: string;
  /** The ways to call it that are supported, by their names in the WSDL. The option `binding` takes one of these keys. */
  readonly bindings: Readonly<Record<string, Binding>>;
  /** The layout of each operation's messages, by the name of its method. */
  readonly operations: Readonly<Record<string, Operation>>;
  /** Only carries `S` for the compiler. It is never set. */
  readonly [signatures]?: S;
}

/** A service, whatever its types. */
export type AnyService = Pick<Service, "name" | "bindings" | "operations">;

export function checkService(service: AnyService): void {
  if (!service?.bindings || !service.operations)
    misuse(`Expected a service from a module that import-schemas generated, found ${describe(service)}.`);
  if (!Object.keys(service.bindings).length)
    misuse(`${service.name} has no binding that is supported. The generated module says why.`);
}

/** The action of an operation's request in a binding; `null` if the binding does not offer the operation. */
export function actionIn({ actions }: Binding, name: string, { input }: Operation): string | null {
  return actions && Object.hasOwn(actions, name) ? actions[name] : (input.action ?? "");
}

/** The login that an operation needs in a binding, if it needs one. */
export function tokenIn({ usernameToken, operationTokens }: Binding, name: string): TokenPolicy | undefined {
  return operationTokens && Object.hasOwn(operationTokens, name) ? operationTokens[name] : usernameToken;
}
