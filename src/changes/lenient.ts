import type { Context, ErrorCode } from "../core/report/error";
import { Settings } from "../core/walk/settings";

/** An error that has not been thrown. */
export type Fault = [code: ErrorCode, message: string, context: Context, options?: { cause: unknown }];

/**
 * Settings that hand errors over and go on. An object that has left the state may be in any condition, and whether it
 * has left is known only when all the others have been looked at.
 */
export class Lenient extends Settings {
  onFault: (fault: Fault) => void = () => {};

  override error(...fault: Fault): void {
    this.onFault(fault);
  }
}
