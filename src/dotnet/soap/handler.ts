import { misuse } from "../../core/report/error";
import { checkOptions } from "../../core/report/reporter";
import { describe } from "../../core/report/wording";
import { type Options, Settings } from "../../core/walk/settings";
import { Exchange, type OperationContext } from "./exchange";
import type { Values } from "./keys";
import { checkService, type HeadersOf, type Members, type Service, type Signature, type Signatures } from "./service";

/**
 * The options of `createHandler`. For requests, `limits.maxBytes` is 16 MiB by default, and `limits.maxItems` one
 * million. `log` also gets each exception of an operation.
 */
export interface HandlerOptions extends Options {
  /**
   * The text to answer `?wsdl` with; or for a service of several files, each one's under its query, such as `xsd=xsd0`.
   * It is sent as it is. Default: none, and a GET is refused.
   */
  wsdl?: string | Readonly<Record<string, string>>;
}

type Result<S extends Signature> =
  S["result"] | (S extends { whole: true } ? Members<NonNullable<S["result"]>, never> : never);

type Implementation<S extends Signature> = (
  request: S["request"],
  context: OperationContext<HeadersOf<S, "headers">, HeadersOf<S, "replyHeaders">>,
) => Result<S> | PromiseLike<Result<S>>;

/**
 * The functions that `createHandler` takes, as in `Operations<typeof ILibrary>`. Each gets the request's members and an
 * `OperationContext`, and gives the result or throws a `SoapFault`. One that is left out answers with a fault.
 */
export type Operations<T> = T extends Service<infer S> ? { [K in keyof S]?: Implementation<S[K] & Signature> } : never;

/** The file that a request asks for, as in `?wsdl`. */
function published({ method, url }: Request, wsdl: HandlerOptions["wsdl"]): Response | undefined {
  if (wsdl === undefined || (method !== "GET" && method !== "HEAD")) return undefined;
  const query = new URL(url).search.slice(1).replace(/=$/, "").toLowerCase();
  const files = typeof wsdl === "string" ? { wsdl, singleWsdl: wsdl } : wsdl;
  const text = Object.entries(files).find(([key]) => key.toLowerCase() === query)?.[1];
  if (text === undefined) return undefined;
  return new Response(method === "GET" ? text : null, { headers: { "Content-Type": "text/xml; charset=utf-8" } });
}

/**
 * Hosts a service over each of its bindings.
 *
 * @param service From the module that `importSchemas` generated.
 * @param operations A function for each operation.
 * @returns A function from a web `Request` to its `Response`. It answers every request, and never rejects.
 */
export function createHandler<S extends Signatures<S>>(
  service: Service<S>,
  operations: NoInfer<Operations<Service<S>>>,
  options: HandlerOptions = {},
): (request: Request) => Promise<Response> {
  checkService(service);
  checkOptions(options);
  // Wrong options are to show now, and not in the first request.
  new Settings(options);
  if (typeof operations !== "object" || operations === null)
    misuse(`Expected an object with a function for each operation, found ${describe(operations)}.`);
  const { wsdl = "" } = options;
  if (typeof wsdl !== "string" && !Object.values(wsdl).every((text) => typeof text === "string"))
    misuse('wsdl must be the text of the file, as in readFileSync(file, "utf8"), or an object of such texts.');
  return async (request) =>
    published(request, options.wsdl) ?? new Exchange(service, operations as Values, options, request).answer();
}
