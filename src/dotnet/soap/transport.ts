// One HTTP exchange of a client, and the errors for whatever is not a SOAP reply.
import { misuse, RecorderError } from "../../core/report/error";
import { messageOf, type Reporter } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { discardBody, readBody } from "./body";
import { watch } from "./signals";

/** A longer delay overflows a timer, which then fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

const UNKNOWN_OUTCOME = "The operation may have run all the same.";

/** How a call travels, and when it is given up. */
export interface TransportOptions {
  /**
   * Sends the request: for a proxy, a client certificate, or a test. It should pass all of `init` on, so that no
   * redirect is followed. Default: the global `fetch`.
   */
  fetch?: (url: string, init: RequestInit) => Promise<Response>;
  /** Ends the call with the error `aborted`. A client's signal and a call's both count. Default: none. */
  signal?: AbortSignal;
  /**
   * Milliseconds until the whole reply must have come, or `Infinity`. The platform's `fetch` may have a shorter limit of
   * its own, as Node's has at 300 seconds. Either ends the call with the error `timeout`. Default 60,000.
   */
  timeout?: number;
}

export interface HttpReply {
  readonly response: Response;
  readonly bytes: Uint8Array;
}

/** React Native has no `URL.canParse`. */
export function toUrl(url: string | URL): URL | undefined {
  try {
    return new URL(url, (globalThis as { location?: { href: string } }).location?.href);
  } catch {
    return undefined;
  }
}

export function parseAddress(url: string | URL): URL {
  const address = url ? toUrl(url) : undefined;
  if (!address || !/^https?:$/.test(address.protocol))
    return misuse("Expected the service's address, starting with http:// or https://.");
  if (address.username || address.password)
    misuse("The address holds credentials. Send them as headers: { Authorization }, or as usernameToken.");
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

/** The error that says that a time limit of the platform ran out. Each platform has its own words, and its own nesting. */
function timeLimitIn(error: unknown): { code?: unknown; syscall?: unknown } | undefined {
  const chain = new Set([error]);
  for (const link of chain) {
    const { name, code, type, cause, errors } = Object(link) as Record<string, unknown>;
    const isTimeout = [name, code, type].some((word) => typeof word === "string" && /timed?_?out/i.test(word));
    if (isTimeout || /request timed out/i.test(messageOf(link))) return Object(link) as object;
    for (const inner of [cause, errors].flat()) if (inner) chain.add(inner);
  }
  return undefined;
}

/** What to say of an exception from `fetch`, or from the reading of its reply. */
function describeFailure(cause: unknown, service: string, hasReplied: boolean): ["http" | "timeout", string] {
  const reason = reasonOf(cause);
  const limit = timeLimitIn(cause);
  const check = "Check the address and the network.";
  if (limit?.code === "UND_ERR_CONNECT_TIMEOUT" || limit?.syscall === "connect")
    return [
      "timeout",
      `No connection to ${service} was made within the platform's own time limit (${reason}). ${check}`,
    ];
  if (limit) {
    const remedy = "The option timeout cannot raise that limit: pass a fetch that has a longer one.";
    const problem = `No whole reply came from ${service} within the platform's own time limit (${reason}).`;
    return ["timeout", `${problem} ${UNKNOWN_OUTCOME} ${remedy}`];
  }
  return hasReplied
    ? ["http", `The connection to ${service} was cut during the reply (${reason}). ${UNKNOWN_OUTCOME}`]
    : ["http", `The connection to ${service} failed or was cut before a reply (${reason}). ${check}`];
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
      if (response) discardBody(response);
      if (cause instanceof RecorderError) throw cause;
      throw new RecorderError(...describeFailure(cause, service, response !== undefined), context, { cause });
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
    const message = `No whole reply came from ${service} within ${timeout} ms. ${UNKNOWN_OUTCOME} Raise timeout if it needs longer.`;
    stop(new RecorderError("timeout", message, context));
  };
  const timer = timeout <= LONGEST_TIMER ? setTimeout(onTimeout, timeout) : undefined;
  const unwatch = signals.map((signal) => watch(signal, () => stop(aborted(signal, `. ${UNKNOWN_OUTCOME}`))));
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
  const answer = `HTTP ${status}${statusText ? ` (${statusText.slice(0, 300)})` : ""}`;
  const message = `${shown(address.href)} answered with ${answer} and ${content}, which is not a SOAP result. ${remedy}`;
  return new RecorderError("http", message, { path: "", source: reporter.source }, { cause: reply.response });
}
