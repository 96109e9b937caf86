// One HTTP exchange of a client, and the errors for whatever is not a SOAP reply.
import { misuse, RecorderError } from "../../core/report/error";
import { messageOf, type Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { readBody } from "./body";
import { watch } from "./signals";

/** A longer delay overflows a timer, which then fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export interface TransportOptions {
  /** Used in place of the global one: for a proxy, a client certificate, or a test. */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  signal?: AbortSignal;
  /** Milliseconds until the whole reply must have come. Default 60,000; `Infinity` for none. */
  timeout?: number;
}

export interface HttpReply {
  readonly response: Response;
  readonly bytes: Uint8Array;
}

export function parseAddress(url: string | URL): URL {
  const base = (globalThis as { location?: { href: string } }).location?.href;
  const address = url && URL.canParse(url, base) ? new URL(url, base) : undefined;
  if (!address || !/^https?:$/.test(address.protocol))
    return misuse("Expected the service's address, starting with http:// or https://.");
  if (address.username || address.password)
    misuse("The address holds credentials. Send them as headers: { Authorization }.");
  address.hash = "";
  return address;
}

/** An address without its query, which may hold a key. */
function shown(address: string): string {
  return address.replace(/[?#][^]*/, "");
}

/** `fetch` says only that it failed, and has the reason in its cause. */
function reasonOf(error: unknown): string {
  const { cause } = Object(error) as { cause?: unknown };
  const { errors: [first = cause] = [] } = Object(cause) as { errors?: unknown[] };
  return (first ? messageOf(first) : "") || messageOf(error);
}

/** Posts once, to that address alone, and reads the whole reply. */
export async function post(
  address: URL,
  request: { headers: Headers; body: string },
  options: TransportOptions & { signals: AbortSignal[] },
  reporter: Reporter,
): Promise<HttpReply> {
  const { fetch: send = fetch, timeout = 60_000, signals } = options;
  if (typeof timeout !== "number" || !(timeout > 0)) misuse("timeout must be a number of milliseconds above 0.");
  if (typeof send !== "function") misuse("fetch must be a function.");
  const context = { path: "", source: reporter.source };
  const service = shown(address.href);
  const unknownOutcome = "The operation may have run all the same.";
  const aborted = ({ reason }: AbortSignal, more: string): RecorderError =>
    new RecorderError("aborted", `The call was aborted${more}`, context, { cause: reason });
  for (const signal of signals) if (signal.aborted) throw aborted(signal, " before it was sent.");

  const connection = new AbortController();
  const exchange = async (): Promise<HttpReply> => {
    let response: Response | undefined;
    try {
      response = await send(address.href, {
        ...request,
        method: "POST",
        redirect: "manual",
        signal: connection.signal,
      });
      if (isRedirect(response)) throw new RecorderError("http", describeRedirect(response, service), context);
      return { response, bytes: await readBody(response, reporter) };
    } catch (cause) {
      response?.body?.cancel().catch(() => {});
      if (cause instanceof RecorderError) throw cause;
      const message = response
        ? `The connection to ${service} was cut during the reply (${reasonOf(cause)}). ${unknownOutcome}`
        : `The connection to ${service} failed or was cut before a reply (${reasonOf(cause)}). Check the address and the network.`;
      throw new RecorderError("http", message, context, { cause });
    }
  };

  // A custom `fetch` may ignore its signal, so the call does not wait for it to notice.
  let stop!: (error: RecorderError) => void;
  const stopped = new Promise<never>((_, reject) => {
    stop = (error) => {
      reject(error);
      connection.abort(error);
    };
  });
  const onTimeout = (): void => {
    const message = `No whole reply came from ${service} within ${timeout} ms. ${unknownOutcome} Raise timeout if it needs longer.`;
    stop(new RecorderError("timeout", message, context));
  };
  const timer = timeout <= LONGEST_TIMER ? setTimeout(onTimeout, timeout) : undefined;
  const unwatch = signals.map((signal) => watch(signal, () => stop(aborted(signal, `. ${unknownOutcome}`))));
  try {
    return await Promise.race([stopped, exchange()]);
  } finally {
    clearTimeout(timer);
    for (const each of unwatch) each();
  }
}

function isRedirect({ status, type }: Response): boolean {
  return type === "opaqueredirect" || (status >= 300 && status < 400);
}

function describeRedirect({ status, headers }: Response, service: string): string {
  const location = headers.get("Location");
  // A browser hides both the status and the target.
  const redirect = `a redirect${status ? ` (HTTP ${status})` : ""}${location ? ` to ${quote(shown(location))}` : ""}`;
  return `${service} answered with ${redirect}, which is not followed. If that is a login, send credentials in headers; if the service has moved, give its new address.`;
}

function startOf(bytes: Uint8Array): string {
  return new TextDecoder().decode(bytes.subarray(0, 4096)).trim();
}

export function isEmpty({ bytes }: HttpReply): boolean {
  return bytes.every((byte) => byte <= 32);
}

export function isHtml({ bytes }: HttpReply): boolean {
  return /^(?:<\?xml[^>]*>\s*)?<(?:!doctype\s+html|html|head|body)\b/i.test(startOf(bytes));
}

/** The error for a reply that holds no envelope. @param bindings The service's other bindings. */
export function notSoap(reply: HttpReply, address: URL, bindings: string[], reporter: Reporter): RecorderError {
  const { status, statusText, headers } = reply.response;
  const start = startOf(reply.bytes);
  const title = /<title[^>]*>([^<]*)/i.exec(start)?.[1].trim();
  let content = `${quote(start)} of the type ${quote(headers.get("Content-Type") ?? "")}`;
  if (isEmpty(reply)) content = "an empty reply";
  else if (isHtml(reply) || /^text\/html/i.test(headers.get("Content-Type") ?? ""))
    content = `an HTML page${title ? ` titled ${quote(title)}` : ""}`;

  let remedy = "Check the address, and the service's log.";
  if (status === 401 || status === 403 || status === 407) remedy = "Send credentials that it accepts in headers.";
  else if (status === 415 && bindings.length)
    remedy = `Set binding to the one at this address: ${bindings.join(", ")}.`;
  const answer = `HTTP ${status}${statusText && ` (${statusText.slice(0, 300)})`}`;
  const message = `${shown(address.href)} answered with ${answer} and ${content}, which is not a SOAP result. ${remedy}`;
  return new RecorderError("http", message, { path: "", source: reporter.source }, { cause: reply.response });
}
