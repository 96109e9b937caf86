import { clark } from "../contract/model/names";
import type { ParsedXml } from "../contract/read/parse-xml";
import { RecorderError } from "../../core/report/error";
import { checkOptions } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { type Options, Settings } from "../../core/walk/settings";
import { addressRequest, isAddressing, newMessageId, otherRequest } from "./addressing";
import { parseBody } from "./body";
import { contentType, type Envelope, envelopeText, openEnvelope, versionOf } from "./envelope";
import { besideFault, readFault } from "./fault-xml";
import { checkHeaders, notUnderstood, readHeaders, writeHeaders } from "./headers";
import { type HttpHeaders, mergeHeaders } from "./http-headers";
import { checkKeys } from "./keys";
import { MULTIPART } from "./mtom";
import { parseMediaType, quotedAction } from "./media-type";
import { readPayload, writePayload } from "./payload";
import {
  actionIn,
  type AnyService,
  type Binding,
  checkService,
  type HeadersOf,
  type Members,
  type Message,
  type Service,
  type Signature,
  type Signatures,
} from "./service";
import { type HttpReply, isEmpty, isHtml, notSoap, parseAddress, post, type TransportOptions } from "./transport";

/** The options of one call. `H` and `R` are the SOAP headers of its request and of its reply. */
export interface CallOptions<H = object, R = object> extends TransportOptions, Options {
  /** HTTP headers. */
  headers?: HttpHeaders;
  soapHeaders?: H;
  /** The keys of the SOAP headers that the service must understand, or else refuse the call. */
  mustUnderstand?: readonly (keyof H)[];
  /** Gets the headers of the reply, also if it is a fault. */
  onReply?: (reply: { soapHeaders: R; headers: Headers; status: number }) => void;
}

type Intersection<U> = (U extends unknown ? (each: U) => void : never) extends (all: infer I) => void ? I : never;
type AllHeaders<S, Which extends "headers" | "replyHeaders"> = Intersection<
  { [K in keyof S]: HeadersOf<S[K], Which, object> }[keyof S]
>;

/** What holds for every call. A SOAP header goes with the operations that declare it. */
export interface ClientOptions<S = Record<string, Signature>> extends CallOptions<
  AllHeaders<S, "headers">,
  AllHeaders<S, "replyHeaders">
> {
  /** The name of the binding at the address. Default: the service's first. */
  binding?: string;
}

type Method<S extends Signature, O = CallOptions<HeadersOf<S, "headers">, HeadersOf<S, "replyHeaders">>> = S extends {
  required: string;
}
  ? (request: Members<S["request"], S["required"]>, options?: O) => Promise<S["result"]>
  : (request?: Members<S["request"], never>, options?: O) => Promise<S["result"]>;

/** A method for each operation of a service, as in `Client<typeof ILibrary>`. */
export type Client<T> = T extends Service<infer S> ? { readonly [K in keyof S]: Method<S[K] & Signature> } : never;

type AnyOptions = CallOptions<Record<string, unknown>, object>;

function headerKeys({ headers = {} }: Message): string[] {
  return Object.keys(headers);
}

/** A call's options over its client's. Those that are collections add up. */
function merged(common: AnyOptions, own: AnyOptions): AnyOptions & { headers: Headers; signals: AbortSignal[] } {
  return {
    ...common,
    ...Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined)),
    headers: mergeHeaders(common.headers, own.headers),
    soapHeaders: { ...common.soapHeaders, ...own.soapHeaders },
    mustUnderstand: [...(common.mustUnderstand ?? []), ...(own.mustUnderstand ?? [])],
    limits: { ...common.limits, ...own.limits },
    signals: [common.signal, own.signal].flatMap((signal) => signal ?? []),
  };
}

/** A service at an address. It keeps nothing from one call to the next. */
class Endpoint {
  readonly binding: Binding;
  readonly #otherBindings: string[];

  constructor(
    readonly service: AnyService,
    readonly address: URL,
    readonly options: AnyOptions & { binding?: string },
  ) {
    const names = Object.keys(service.bindings);
    const { binding = names[0] } = options;
    checkKeys([binding], names, `a supported binding of ${service.name}`);
    checkHeaders(
      options,
      [...new Set(Object.values(service.operations).flatMap(({ input }) => headerKeys(input)))],
      service.name,
    );
    this.binding = service.bindings[binding];
    this.#otherBindings = names.filter((name) => name !== binding);
  }

  async call(name: string, request: unknown, own: AnyOptions = {}): Promise<unknown> {
    const operation = this.service.operations[name];
    const { input, output, faults = [] } = operation;
    const { soap, addressing } = this.binding;
    const action = actionIn(this.binding, name, operation);
    if (action === null) {
      const remedy = `Set binding to one that does: ${this.#otherBindings.join(", ")}.`;
      throw new RecorderError("misuse", `This binding does not offer ${name}. ${remedy}`);
    }
    checkOptions(own);
    checkHeaders(own, headerKeys(input), name);
    const options = merged(this.options, own);
    options.sourceName ??= `${name} reply`;

    const writing = new Settings(options);
    const id = addressing && output ? newMessageId() : undefined;
    const soapHeaders = [
      ...(addressing ? addressRequest(soap, addressing, { action, id, to: this.address.href }) : []),
      ...writeHeaders(input, options, soap, writing),
    ];
    const body = envelopeText(soap, soapHeaders, writePayload(input, request ?? {}, writing), writing);
    const { headers } = options;
    headers.set(
      "Content-Type",
      contentType(soap) + (soap === "1.2" && action ? `; action=${quotedAction(action)}` : ""),
    );
    if (soap === "1.1") headers.set("SOAPAction", quotedAction(action));

    const reading = new Settings(options);
    const reply = await post(this.address, { headers, body }, options, reading);
    const { response } = reply;
    const envelope = !output && response.ok && isEmpty(reply) ? undefined : this.#open(reply, reading);
    const fault = envelope && readFault(envelope, faults, options);
    if (!fault && !response.ok) throw notSoap(reply, this.address, this.#otherBindings, reading);
    if (!fault && envelope && output) this.#admit(envelope, output, id, reading);
    const replyHeaders = (settings: Settings): object =>
      envelope && output ? readHeaders(output, envelope, settings) : {};
    options.onReply?.({
      soapHeaders: fault ? (besideFault(options, replyHeaders) ?? {}) : replyHeaders(reading),
      headers: response.headers,
      status: response.status,
    });
    if (fault) throw fault;
    return envelope && output && readPayload(output, envelope, reading);
  }

  #open(reply: HttpReply, settings: Settings): Envelope {
    const refuse = (): never => {
      throw notSoap(reply, this.address, this.#otherBindings, settings);
    };
    if (isEmpty(reply) || isHtml(reply)) refuse();
    const mediaType = parseMediaType(reply.response.headers.get("Content-Type"));
    let parsed: ParsedXml;
    try {
      parsed = parseBody(reply.bytes, mediaType, settings);
    } catch (error) {
      // Only a reply that claims to be the result is broken XML. Any other is some server's way to say no.
      const claimsSoap = reply.response.ok && (mediaType.type === MULTIPART || mediaType.type.endsWith("xml"));
      if (claimsSoap || !(error instanceof RecorderError) || error.code.startsWith("max-")) throw error;
      return refuse();
    }
    // A service that does not speak our version says so in its own.
    return openEnvelope(parsed, versionOf(parsed.root) ?? refuse(), settings);
  }

  #admit(reply: Envelope, output: Message, id: string | undefined, settings: Settings): void {
    const context = { path: "", source: settings.source };
    const relatesTo = id && otherRequest(reply, id);
    if (relatesTo !== undefined) {
      const message = `The reply relates to another request, ${quote(relatesTo)}. Check for a cache or a proxy on the way.`;
      settings.fatal("bad-structure", message, context);
    }
    const [header] = notUnderstood(output, reply, isAddressing);
    if (header) {
      const message = `The reply's header ${quote(clark(header))} has mustUnderstand, and the operation does not declare it. Add it to the WSDL, and import that again.`;
      settings.fatal("bad-structure", message, context);
    }
  }
}

/** Gives a method for each of a service's operations. Only `url` is ever called, and nothing is retried. */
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
