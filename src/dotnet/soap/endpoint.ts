import { clark } from "../contract/model/names";
import type { XmlElement } from "../contract/model/xml-tree";
import type { ParsedXml } from "../contract/read/parse-xml";
import { type Context, type ErrorCode, misuse, RecorderError } from "../../core/report/error";
import { checkOptions } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { Settings } from "../../core/walk/settings";
import { addressRequest, isAddressing, newMessageId, otherRequest } from "./addressing";
import { parseBody } from "./body";
import { type AnyOptions, merged, type MergedOptions } from "./call-options";
import { contentType, type Envelope, envelopeText, openEnvelope, versionOf } from "./envelope";
import { besideFault, readFault } from "./fault-xml";
import { checkHeaders, notUnderstood, readHeaders, writeHeaders } from "./headers";
import { checkKeys } from "./keys";
import { parseMediaType, quotedAction } from "./media-type";
import { MULTIPART } from "./mtom";
import { readPayload, writePayload } from "./payload";
import { parseRawHeaders, type RawHeader } from "./raw-headers";
import { Secret } from "./secrecy";
import { checkToken, isPlainSecurity, isPrivate, isSecurity, secureRequest, sendsPlain } from "./security";
import { actionIn, type AnyService, type Binding, type Message, tokenIn } from "./service";
import { type HttpReply, isEmpty, isHtml, notSoap, post, toUrl } from "./transport";

/** Real replies often differ from their WSDL. So each error that could have been passed over says how. */
class ReplySettings extends Settings {
  override error(code: ErrorCode, message: string, context: Context, options?: { cause: unknown }): void {
    const remedy = ' If the service differs from its WSDL, pass onError: "continue" to log this and read the rest.';
    super.error(code, this.continues ? message : message + remedy, context, options);
  }
}

function headerKeys({ headers = {} }: Message): string[] {
  return Object.keys(headers);
}

/** A service at an address. It keeps nothing from one call to the next. */
export class Endpoint {
  readonly binding: Binding;
  readonly #otherBindings: string[];
  readonly #rawHeaders: RawHeader[];

  constructor(
    readonly service: AnyService,
    readonly address: URL,
    readonly options: AnyOptions & { binding?: string },
  ) {
    const { usernameToken } = options;
    const names = Object.keys(service.bindings);
    const secured = names.find((name) => usernameToken && service.bindings[name].usernameToken);
    const { binding = secured ?? names[0] } = options;
    checkKeys([binding], names, `a supported binding of ${service.name}`);
    checkHeaders(
      options,
      [...new Set(Object.values(service.operations).flatMap(({ input }) => headerKeys(input)))],
      service.name,
    );
    this.binding = service.bindings[binding];
    this.#otherBindings = names.filter((name) => name !== binding);
    this.#rawHeaders = parseRawHeaders(options.rawHeaders);
    if (usernameToken === undefined) return;
    // Each call checks again, with its own operation's policy.
    const policies = [this.binding.usernameToken, ...Object.values(this.binding.operationTokens ?? {})];
    checkToken(
      usernameToken,
      policies.find((policy) => policy?.digest),
      address,
    );
  }

  async call(name: string, request: unknown, own: AnyOptions = {}): Promise<unknown> {
    checkOptions(own);
    checkHeaders(own, headerKeys(this.service.operations[name].input), name);
    const options = merged(this.options, own);
    options.sourceName ??= `${name} reply`;
    const { usernameToken } = options;
    if (usernameToken !== undefined) checkToken(usernameToken, tokenIn(this.binding, name), this.address);
    const raw = [...this.#rawHeaders, ...parseRawHeaders(own.rawHeaders)];
    const secret = new Secret(usernameToken?.password);
    try {
      return await this.#exchange(name, request, raw, secret.guarding(options), secret);
    } catch (error) {
      throw error instanceof RecorderError ? secret.hideIn(error) : error;
    }
  }

  async #exchange(
    name: string,
    request: unknown,
    raw: RawHeader[],
    options: MergedOptions,
    secret: Secret,
  ): Promise<unknown> {
    const { output, faults = [] } = this.service.operations[name];
    const id = this.binding.addressing && output ? newMessageId() : undefined;
    const body = this.#write(name, request, id, raw, options);

    const reading = new ReplySettings(options);
    const reply = await post(this.address, { headers: options.headers, body }, options, reading);
    const { response } = reply;
    this.#checkRoute(name, response, options, reading);
    const envelope = !output && response.ok && isEmpty(reply) ? undefined : this.#open(reply, reading);
    const fault = envelope && readFault(envelope, faults, options, secret);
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

  /** Gives a request's envelope, and adds the HTTP headers that go with it. */
  #write(name: string, request: unknown, id: string | undefined, raw: RawHeader[], options: MergedOptions): string {
    const operation = this.service.operations[name];
    const { soap, addressing } = this.binding;
    const action = actionIn(this.binding, name, operation);
    if (action === null)
      misuse(`This binding does not offer ${name}. Set binding to one that does: ${this.#otherBindings.join(", ")}.`);
    const { headers } = options;
    headers.set(
      "Content-Type",
      contentType(soap) + (soap === "1.2" && action ? `; action=${quotedAction(action)}` : ""),
    );
    if (soap === "1.1") headers.set("SOAPAction", quotedAction(action));

    const writing = new Settings(options);
    const declared = writeHeaders(operation.input, options, soap, writing);
    const hasSecurity = [...declared, ...raw.filter(({ hasRole }) => !hasRole)].some(isSecurity);
    const soapHeaders = [
      ...(addressing ? addressRequest(soap, addressing, { action, id, to: this.address.href }) : []),
      ...declared,
      ...raw.map(({ xml }) => xml),
      ...this.#login(name, options, hasSecurity, writing),
    ];
    return envelopeText(soap, soapHeaders, writePayload(operation.input, request ?? {}, writing), writing);
  }

  /** @param hasSecurity Whether the caller has given a WS-Security header of its own. */
  #login(name: string, { usernameToken }: MergedOptions, hasSecurity: boolean, settings: Settings): XmlElement[] {
    const policy = tokenIn(this.binding, name);
    if (usernameToken && hasSecurity)
      misuse("A request can have only one Security header. Leave out either usernameToken or your own header.");
    // WCF's own fault for this says only that it could not verify the message.
    if (policy && !usernameToken && !hasSecurity)
      settings.log("warn", "misuse", "The service asks for a login. Pass usernameToken.", { path: name });
    return usernameToken ? [secureRequest(this.binding.soap, usernameToken, policy)] : [];
  }

  /** A `fetch` may follow redirects though it is told not to, as React Native's does. That can only be found out after. */
  #checkRoute(
    name: string,
    { url, redirected }: Response,
    { usernameToken }: MergedOptions,
    { source }: Settings,
  ): void {
    const reached = url && redirected !== false ? toUrl(url) : undefined;
    if (!usernameToken || !sendsPlain(usernameToken, tokenIn(this.binding, name)) || !reached || isPrivate(reached))
      return;
    const message = `fetch followed a redirect to ${reached.origin}, and may have sent the password there unencrypted. Change the password, and use a fetch that obeys redirect: "manual".`;
    throw new RecorderError("http", message, { path: "", source });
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
    const [header] = notUnderstood(output, reply, (own) => isAddressing(own) || isPlainSecurity(own));
    if (header) {
      const message = `The reply's header ${quote(clark(header))} has mustUnderstand, and the operation does not declare it. Add it to the WSDL, and import that again.`;
      settings.fatal("bad-structure", message, context);
    }
  }
}
