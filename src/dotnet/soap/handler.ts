import { misuse } from "../../core/report/error";
import { checkOptions } from "../../core/report/reporter";
import { describe } from "../../core/report/wording";
import { type Options, Settings } from "../../core/walk/settings";
import { Exchange, type OperationContext } from "./exchange";
import type { Values } from "./keys";
import { checkService, type HeadersOf, type Members, type Service, type Signature, type Signatures } from "./service";

export interface HandlerOptions extends Options {
  /** The text to answer `?wsdl` with; or for a service of several files, each one's under its query, such as `xsd=xsd0`. */
  wsdl?: string | Readonly<Record<string, string>>;
}

type Result<S extends Signature> =
  S["result"] | (S extends { whole: true } ? Members<NonNullable<S["result"]>, never> : never);

type Implementation<S extends Signature> = (
  request: S["request"],
  context: OperationContext<HeadersOf<S, "headers">, HeadersOf<S, "replyHeaders">>,
) => Result<S> | PromiseLike<Result<S>>;

/** A function for each operation that is served, as in `Operations<typeof ILibrary>`. */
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

/** Serves a service over each of its bindings. The handler answers every request, and never rejects. */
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
