import type { Options } from "../../core/walk/settings";
import { type HttpHeaders, mergeHeaders } from "./http-headers";
import type { UsernameToken } from "./security";
import type { TransportOptions } from "./transport";

/**
 * The options of one call. They override its client's, except that headers and limits add up, and both signals count.
 * `H` and `R` are the SOAP headers of its request and of its reply. With `onError: "continue"`, a reply that differs from
 * the WSDL is read as far as it fits.
 */
export interface CallOptions<H = object, R = object> extends TransportOptions, Options {
  /** HTTP headers, such as `Authorization`. Default: only those that SOAP needs. */
  headers?: HttpHeaders;
  /** Values for the SOAP headers that the WSDL declares, by element name. Default: none. */
  soapHeaders?: H;
  /** The names of the `soapHeaders` that the service must understand, or else refuse the call. Default: none. */
  mustUnderstand?: readonly (keyof H)[];
  /**
   * SOAP headers that the WSDL does not declare. Each is one well-formed XML element that declares its own prefixes, and
   * is sent as it is. Default: none.
   */
  rawHeaders?: readonly string[];
  /** A login, sent as WS-Security's UsernameToken. Default: none. */
  usernameToken?: UsernameToken;
  /** Gets the SOAP headers, the HTTP headers and the status of each SOAP reply, also of a fault. Default: none. */
  onReply?: (reply: { soapHeaders: R; headers: Headers; status: number }) => void;
}

export type AnyOptions = CallOptions<Record<string, unknown>, object>;

/** Raw headers are not among them, since a client's are parsed only once. */
export type MergedOptions = Omit<AnyOptions, "rawHeaders"> & { headers: Headers; signals: AbortSignal[] };

/** A call's options over its client's. Those that are collections add up. */
export function merged(common: AnyOptions, own: AnyOptions): MergedOptions {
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
