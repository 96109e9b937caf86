import { misuse } from "../../core/report/error";

/** What a fault has beside its reason. */
export interface FaultOptions<Detail> {
  /** Whose fault it is: `"Client"`, `"Server"`, or a code of your own. Default `"Client"`. */
  code?: string;
  /** What refines the code, from the general to the specific. SOAP 1.1 sends the first as the code. Default: none. */
  subcodes?: readonly string[];
  /** A value of one of the fault types that the operation declares. Default: none. */
  detail?: Detail;
}

/** SOAP 1.2 renamed two codes. A program sees the same ones over either version. */
const RENAMED = new Map([
  ["Sender", "Client"],
  ["Receiver", "Server"],
]);

/** SOAP's form of an error. A call rejects with one if the service sent it, and an operation throws one to send it. */
export class SoapFault<Detail = unknown> extends Error {
  /** Always `"SoapFault"`. */
  override readonly name = "SoapFault";
  /**
   * `"Client"`, `"Server"`, `"MustUnderstand"`, `"VersionMismatch"` or the service's own.
   * One from another namespace than SOAP's is written `{namespace}name`.
   */
  readonly code: string;
  /** What refines the code in SOAP 1.2, from the general to the specific. */
  readonly subcodes: readonly string[];
  /** What went wrong, in words. It is also the `message`. */
  readonly reason: string;
  /** A value of one of the operation's fault types, if the fault has one. */
  readonly detail: Detail | undefined;
  /** In a fault that was received: the XML inside its detail, whether the operation declares it or not. */
  declare detailXml?: string;

  /** @param reason What went wrong, in words that the caller may see. */
  constructor(reason: string, options: FaultOptions<Detail> = {}) {
    super(reason);
    if (typeof reason !== "string" || typeof options !== "object")
      misuse('SoapFault takes a reason and options, as in new SoapFault("No such book.", { code: "Client" }).');
    const { code = "Client", subcodes = [], detail } = options;
    this.code = RENAMED.get(code) ?? code;
    this.subcodes = subcodes;
    this.reason = reason;
    this.detail = detail;
  }
}
