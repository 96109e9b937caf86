import { misuse } from "../../core/report/error";

export interface FaultOptions<Detail> {
  /** Default `"Client"`. */
  code?: string;
  subcodes?: readonly string[];
  detail?: Detail;
}

/** SOAP 1.2 renamed two codes. A program sees the same ones over either version. */
const RENAMED = new Map([
  ["Sender", "Client"],
  ["Receiver", "Server"],
]);

/** A fault that a service sent, or that an operation throws to have it sent. */
export class SoapFault<Detail = unknown> extends Error {
  override readonly name = "SoapFault";
  /**
   * `"Client"`, `"Server"`, `"MustUnderstand"`, `"VersionMismatch"` or the service's own.
   * One from another namespace than SOAP's is written `{namespace}name`.
   */
  readonly code: string;
  /** What refines the code in SOAP 1.2, from the general to the specific. */
  readonly subcodes: readonly string[];
  readonly reason: string;
  /** A value of one of the operation's fault types, if the fault has one. */
  readonly detail: Detail | undefined;
  /** In a fault that was received: the XML inside its detail, whether the operation declares it or not. */
  declare detailXml?: string;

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
