import { clark } from "../contract/model/names";
import type { XmlElement } from "../contract/model/xml-tree";
import { type Diagnostic, misuse, RecorderError } from "../../core/report/error";
import { type Limits, messageOf, toConsole } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { type Options, Settings } from "../../core/walk/settings";
import { ADDRESSING, type AddressingVersion, addressReply } from "./addressing";
import { parseBody, readBody } from "./body";
import { addressingOf, dispatch, needsToken } from "./dispatch";
import {
  contentType,
  type Envelope,
  envelopeText,
  openEnvelope,
  SOAP,
  type SoapVersion,
  VERSIONS,
  versionOf,
} from "./envelope";
import { SoapFault } from "./fault";
import { writeDetail, writeFault } from "./fault-xml";
import { checkHeaders, notUnderstood, readHeaders, writeHeaders } from "./headers";
import type { Values } from "./keys";
import { type MediaType, parseMediaType } from "./media-type";
import { MULTIPART } from "./mtom";
import { readPayload, writePayload } from "./payload";
import { blamingSender, Refusal } from "./refusal";
import { Secret } from "./secrecy";
import { isPlainSecurity, isSecurity, readToken, type ReceivedToken, secureReply } from "./security";
import type { AnyService, Binding } from "./service";

/** What an operation gets beside its arguments. `H` and `R` are the SOAP headers of its request and of its reply. */
export interface OperationContext<H = object, R = object> {
  /** The HTTP request, for its headers and its signal. Its body has been read. */
  readonly request: Request;
  /** Those of the request's SOAP headers that the operation declares, by element name. */
  readonly soapHeaders: H;
  /** The request's login, if it has one. Checking the password is the operation's job. */
  readonly usernameToken?: ReceivedToken;
  /** For the operation to fill. It is also sent with a `SoapFault`. */
  readonly reply: {
    /** The SOAP headers to send, by element name. Default: none. */
    soapHeaders: R;
    /** The names of those that the caller must understand. Default: none. */
    mustUnderstand: (keyof R)[];
    /** The HTTP headers to send. Default: only `Content-Type`. */
    readonly headers: Headers;
  };
}

/** Anyone can send a request, and its tree takes many times its size. The common defaults are for one's own files. */
const REQUEST_LIMITS = { maxBytes: 16 * 1024 * 1024, maxItems: 1_000_000 } satisfies Limits;

/** One request, and what is known so far about how to answer it. */
export class Exchange {
  readonly #mediaType: MediaType;
  readonly #reply: OperationContext<Values, Values>["reply"] = {
    soapHeaders: {},
    mustUnderstand: [],
    headers: new Headers(),
  };
  #version: SoapVersion;
  #envelope: Envelope | undefined;
  #addressing: AddressingVersion | undefined;
  #name: string | undefined;
  #secret = new Secret();

  constructor(
    readonly service: AnyService,
    readonly operations: Values,
    readonly options: Options,
    readonly request: Request,
  ) {
    this.#mediaType = parseMediaType(request.headers.get("Content-Type"));
    const claimed = VERSIONS.find((version) => SOAP[version].mediaType === this.#mediaType.type);
    this.#version = claimed && this.#bindings(claimed).length ? claimed : Object.values(service.bindings)[0].soap;
  }

  async answer(): Promise<Response> {
    try {
      return await this.#run().catch((error: unknown) => {
        if (error instanceof SoapFault) return this.#fault(error);
        throw error;
      });
    } catch (error) {
      this.#log(error);
      const fault = new SoapFault("The server could not process the request.", { code: "Server" });
      return this.#respond(500, undefined, [], [writeFault(fault, this.#version, undefined)], new Settings({}));
    }
  }

  /** With a log that is never shown the request's password, once that is known. */
  #settings(options: Options): Settings {
    const { log = toConsole } = options;
    // An operation's exception stays the cause, unless it quotes the password.
    const safe = (diagnostic: Diagnostic): Diagnostic =>
      this.#secret.hide(diagnostic.message) === diagnostic.message
        ? diagnostic
        : this.#secret.hideIn({ ...diagnostic });
    return new Settings({ ...options, log: (diagnostic) => log(safe(diagnostic)) });
  }

  #bindings(version: SoapVersion): Binding[] {
    return Object.values(this.service.bindings).filter(({ soap }) => soap === version);
  }

  async #run(): Promise<Response> {
    const { service, request, options } = this;
    const { maxBytes = REQUEST_LIMITS.maxBytes, maxItems = REQUEST_LIMITS.maxItems } = options.limits ?? {};
    const settings = this.#settings({
      sourceName: "request",
      ...options,
      limits: { ...options.limits, maxBytes, maxItems },
    });
    const envelope = (this.#envelope = await blamingSender(() => this.#open(settings), 400));
    const bindings = this.#bindings(envelope.version);
    this.#addressing = addressingOf(envelope, bindings);
    const name = (this.#name = dispatch(service, bindings, envelope, this.#addressing, request.headers));
    const { input, output } = service.operations[name];

    const addressing = this.#addressing && ADDRESSING[this.#addressing].namespace;
    const [header] = notUnderstood(input, envelope, (own) => own.namespace === addressing || isPlainSecurity(own));
    if (header) throw new Refusal(500, `The header ${quote(clark(header))} is not understood.`, "MustUnderstand");
    const usernameToken = readToken(envelope, needsToken(service, bindings, this.#addressing, name));
    this.#secret = new Secret(usernameToken?.password);
    const run = this.operations[name];
    if (typeof run !== "function" || run === (Object.prototype as Values)[name])
      throw new Refusal(500, `The operation ${name} is not implemented.`, "Server");
    const [members, soapHeaders] = await blamingSender(() => [
      readPayload(input, envelope, settings),
      readHeaders(input, envelope, settings),
    ]);

    const context = { request, soapHeaders, reply: this.#reply, ...(usernameToken && { usernameToken }) };
    const result: unknown = await run.call(this.operations, members, context);
    const writing = this.#settings(options);
    const headers = this.#replyHeaders(writing);
    if (!output) {
      // With no length, a server may send chunks, in which Mono's client then looks for an envelope.
      this.#reply.headers.set("Content-Length", "0");
      return new Response(null, { status: 202, headers: this.#reply.headers });
    }
    return this.#respond(
      200,
      output.action,
      headers,
      writePayload(output, result, writing),
      writing,
      this.#reply.headers,
    );
  }

  async #open(settings: Settings): Promise<Envelope> {
    const { request } = this;
    if (request.method !== "POST") {
      this.#reply.headers.set("Allow", "POST");
      throw new Refusal(405, "A SOAP request is a POST.");
    }
    // This also keeps another site's page from posting without a preflight.
    if (![MULTIPART, ...VERSIONS.map((version) => SOAP[version].mediaType)].includes(this.#mediaType.type))
      throw new Refusal(415, `The content type must be ${SOAP[this.#version].mediaType}.`);
    if (request.bodyUsed) misuse("The request's body has been read already. Mount the handler before any body parser.");
    const bytes = await readBody(request, settings).catch((error: unknown) => {
      if (error instanceof RecorderError) throw error;
      throw new Refusal(400, "The request was cut short.");
    });
    const parsed = parseBody(bytes, this.#mediaType, settings);
    const version = versionOf(parsed.root);
    if (parsed.root.name !== "Envelope") throw new Refusal(400, "The request is not a SOAP envelope.");
    if (!version || !this.#bindings(version).length) {
      const reason = `The envelope's namespace must be ${SOAP[this.#version].namespace}.`;
      // The one version that every sender can read.
      if (version) this.#version = "1.1";
      throw new Refusal(500, reason, "VersionMismatch");
    }
    return openEnvelope(parsed, (this.#version = version), settings);
  }

  #replyHeaders(settings: Settings): XmlElement[] {
    if (this.#name === undefined) return [];
    const { output = {} } = this.service.operations[this.#name];
    checkHeaders(this.#reply, Object.keys(output.headers ?? {}), `the reply of ${this.#name}`);
    return writeHeaders(output, this.#reply, this.#version, settings);
  }

  #fault(fault: SoapFault): Response {
    // A limit that a request broke must not keep it from being told so.
    const options = fault instanceof Refusal ? {} : this.options;
    const settings = new Settings(options);
    const { faults = [] } = this.#name === undefined ? {} : this.service.operations[this.#name];
    const detail = fault.detail === undefined ? undefined : writeDetail(fault.detail, faults, options);
    const body = [writeFault(fault, this.#version, detail?.element)];
    const status = fault instanceof Refusal ? fault.status : 500;
    return this.#respond(status, detail?.action, this.#replyHeaders(settings), body, settings, this.#reply.headers);
  }

  /** @param action Default: that of any fault. */
  #respond(
    status: number,
    action: string | undefined,
    soapHeaders: XmlElement[],
    body: XmlElement[],
    settings: Settings,
    httpHeaders?: Headers,
  ): Response {
    const addressing = this.#addressing;
    const addressed = addressing
      ? addressReply(this.#envelope as Envelope, addressing, action ?? ADDRESSING[addressing].faultAction)
      : [];
    const secured = this.#envelope && !soapHeaders.some(isSecurity) ? secureReply(this.#envelope) : [];
    const headers = new Headers(httpHeaders);
    headers.set("Content-Type", contentType(this.#version));
    return new Response(envelopeText(this.#version, [...addressed, ...soapHeaders, ...secured], body, settings), {
      status,
      headers,
    });
  }

  #log(cause: unknown): void {
    const path = this.#name ?? "";
    const { stack } = Object(cause) as { stack?: unknown };
    const code = cause instanceof RecorderError ? cause.code : "user-code";
    const reason = typeof stack === "string" && stack.includes(messageOf(cause)) ? stack : messageOf(cause);
    const message = `${this.service.name}${path && `.${path}`} failed, and its caller gets a plain fault: ${reason}`;
    try {
      this.#settings(this.options).send({ level: "error", code, message, path, ...{ cause } });
    } catch {
      // The log itself threw, and the caller still needs an answer.
    }
  }
}
