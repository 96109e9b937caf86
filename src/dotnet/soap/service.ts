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

export interface Binding {
  readonly soap: SoapVersion;
  readonly addressing?: AddressingVersion;
  /** By operation, where this binding differs: the request's action, or `null` if it does not offer the operation. */
  readonly actions?: Readonly<Record<string, string | null>>;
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

/** A WSDL's port type with its bindings, as `importSchemas` generates it. `S` has the types of each operation. */
export interface Service<S extends Signatures<S> = Record<string, Signature>> {
  readonly name: string;
  readonly bindings: Readonly<Record<string, Binding>>;
  readonly operations: Readonly<Record<string, Operation>>;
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
