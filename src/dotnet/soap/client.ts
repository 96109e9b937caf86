import { checkOptions } from "../../core/report/reporter";
import type { AnyOptions, CallOptions } from "./call-options";
import { Endpoint } from "./endpoint";
import { checkService, type HeadersOf, type Members, type Service, type Signature, type Signatures } from "./service";
import { parseAddress } from "./transport";

type Intersection<U> = (U extends unknown ? (each: U) => void : never) extends (all: infer I) => void ? I : never;
type AllHeaders<S, Which extends "headers" | "replyHeaders"> = Intersection<
  { [K in keyof S]: HeadersOf<S[K], Which, object> }[keyof S]
>;

/** The options of `createClient`, which hold for every call. A SOAP header goes with the operations that declare it. */
export interface ClientOptions<S = Record<string, Signature>> extends CallOptions<
  AllHeaders<S, "headers">,
  AllHeaders<S, "replyHeaders">
> {
  /**
   * The WSDL's name for the binding at the address, which gives the version of SOAP. Default: the first of the service's
   * `bindings`, or with a `usernameToken` the first that asks for one.
   */
  binding?: string;
}

type Method<S extends Signature, O = CallOptions<HeadersOf<S, "headers">, HeadersOf<S, "replyHeaders">>> = S extends {
  required: string;
}
  ? (request: Members<S["request"], S["required"]>, options?: O) => Promise<S["result"]>
  : (request?: Members<S["request"], never>, options?: O) => Promise<S["result"]>;

/**
 * What `createClient` gives, as in `Client<typeof ILibrary>`. It has a method for each operation, which takes the
 * request's members as one object and then `CallOptions`, and gives a promise of the result.
 */
export type Client<T> = T extends Service<infer S> ? { readonly [K in keyof S]: Method<S[K] & Signature> } : never;

/**
 * Makes a client for a service. A call rejects with a `SoapFault` if the service sent one, and otherwise with a
 * `RecorderError`.
 *
 * @param service From the module that `importSchemas` generated.
 * @param url The service's address. No other is ever called: redirects are not followed, and nothing is retried.
 */
export function createClient<S extends Signatures<S>>(
  service: Service<S>,
  url: string | URL,
  options: NoInfer<ClientOptions<S>> = {},
): Client<Service<S>> {
  checkService(service);
  checkOptions(options);
  const endpoint = new Endpoint(service, parseAddress(url), options as AnyOptions);
  const methods = Object.keys(service.operations).map((name) => [
    name,
    (request: unknown, own?: AnyOptions) => endpoint.call(name, request, own),
  ]);
  return Object.fromEntries(methods) as Client<Service<S>>;
}
