// The likely causes of an exception from a `record` method or a constructor.
import { NO_CLASS } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import { messageOf } from "../report/reporter";

/** How V8, SpiderMonkey, JavaScriptCore and compilers' helpers say that an object lacks a `#private` member. */
const NO_PRIVATE = /private (?:member|field|method)|Receiver must be an instance/i;

export function remedyForRecord(error: unknown, object: object, info: ClassInfo, reading: boolean): string {
  if ((error as Error | undefined)?.name === "TypeError") {
    if (NO_PRIVATE.test(messageOf(error))) {
      const proxy = "A proxy cannot reach #private fields: pass the unwrap option, such as Vue's toRaw.";
      return info.isClass ? proxy : NO_CLASS;
    }
    if (Object.isFrozen(object))
      return `This ${info.title} is frozen, and the result of exchange is assigned even when writing. Use recorder.fields or ref.`;
  }
  return reading && info.lacksArguments
    ? `${info.title} was built with no arguments: if it needs some, register it with create.`
    : "";
}

export function remedyForConstructor(info: ClassInfo): string {
  return info.isClass ? `If ${info.title} cannot be built with no arguments, register it with create.` : NO_CLASS;
}
