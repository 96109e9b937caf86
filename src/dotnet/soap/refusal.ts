import { type ErrorCode, RecorderError } from "../../core/report/error";
import { SoapFault } from "./fault";

/**
 * The errors of reading that are the sender's doing, with their status. It is 500 once there is an envelope
 * to answer, even where SOAP 1.2 asks for 400: a WCF client reads a fault under no other.
 */
const STATUSES: Partial<Record<ErrorCode, number>> = {
  "max-bytes": 413,
  "max-items": 413,
  "max-depth": 413,
  "too-large": 413,
  doctype: 400,
  encoding: 400,
  malformed: 400,
  "bad-structure": 500,
  "bad-value": 500,
  "dangling-ref": 500,
  "duplicate-key": 500,
  "duplicate-label": 500,
  "duplicate-ref": 500,
  "missing-field": 500,
  "unknown-class": 500,
  "wrong-class": 500,
  "wrong-type": 500,
};

/** A request that is turned away before any operation runs. */
export class Refusal extends SoapFault {
  constructor(
    readonly status: number,
    reason: string,
    code?: string,
  ) {
    super(reason, { code });
  }
}

/**
 * Runs a step of reading, and turns what is wrong with the request into a fault for its sender.
 *
 * @param status In place of 500, while there is no envelope yet.
 */
export async function blamingSender<T>(read: () => T, status?: number): Promise<Awaited<T>> {
  try {
    return await read();
  } catch (error) {
    if (!(error instanceof RecorderError) || !STATUSES[error.code]) throw error;
    // The remedy is for whoever runs the service, and may name its classes.
    const [problem] = error.message.split(/(?<=\.) (?=[A-Z])/);
    throw new Refusal(STATUSES[error.code] === 500 ? (status ?? 500) : (STATUSES[error.code] as number), problem);
  }
}
