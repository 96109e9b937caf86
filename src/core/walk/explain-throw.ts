// The likely causes of an exception from a `record` method or a constructor.
import { NO_CLASS } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import { misuse } from "../report/error";
import { messageOf } from "../report/reporter";
import { needsConstructor } from "./no-constructor";

/** How V8, SpiderMonkey, JavaScriptCore and compilers' helpers say that an object lacks a `#private` member. */
const NO_PRIVATE = /private (?:member|field|method)|Receiver must be an instance/i;

export function remedyForRecord(error: unknown, object: object, info: ClassInfo, reading: boolean): string {
  if ((error as Error | undefined)?.name === "TypeError") {
    if (NO_PRIVATE.test(messageOf(error))) {
      if (reading && info.isBlank) return needsConstructor(info, "its private members");
      const proxy = "A proxy cannot reach #private fields: pass the unwrap option, such as Vue's toRaw.";
      return info.isClass ? proxy : NO_CLASS;
    }
    if (Object.isFrozen(object))
      return `This ${info.title} is frozen, and the result of exchange is assigned even when writing. Use recorder.fields or ref.`;
  }
  if (reading && info.isBlank)
    return `${info.title} has construct: false, so its fields have no values until they are read. Leave such work to afterRead.`;
  return reading && info.lacksArguments
    ? `${info.title} was built with no arguments: if it needs some, register it with create.`
    : "";
}

export function remedyForConstructor(info: ClassInfo): string {
  return info.isClass
    ? `If ${info.title} cannot be built with no arguments, register it with create, or with construct: false.`
    : NO_CLASS;
}

/** Refuses the promise of a `record` that is not done when it returns. One that is `async` and never waits is done. */
export function refuseAsync(result: unknown, { title, record }: ClassInfo, object: object): void {
  const promise = result as Partial<Promise<unknown>> | null;
  if (typeof promise?.then !== "function") return;
  const source = String(record ?? (object as IRecordable).record);
  if (/^async\b/.test(source) && !/\b(?:await|return)\b/.test(source)) return;
  // It goes on to use a recorder whose call has ended, and that error would end the process.
  promise.then(undefined, () => {});
  misuse(
    `The record method of ${title} returned a promise, so the fields after its first await would be lost. ` +
      "Make it synchronous, and do the waiting before you save or after you load.",
  );
}
