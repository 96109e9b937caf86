/**
 * The call stack from some way up. Two functions that one method calls, and that call this through
 * equally many others, get the same. It is empty if the engine does not say.
 */
export function callers(skipped: number): string {
  const { stackTraceLimit, prepareStackTrace } = Error as { stackTraceLimit?: number; prepareStackTrace?: unknown };
  // A program's own format may leave frames out.
  Reflect.set(Error, "stackTraceLimit", skipped + 4);
  if (prepareStackTrace) Reflect.set(Error, "prepareStackTrace", undefined);
  const { stack } = new Error();
  Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  if (prepareStackTrace) Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
  // V8 starts with a line of its own.
  const frames =
    typeof stack === "string" ? stack.split("\n").filter((line, index) => index > 0 || !line.startsWith("Error")) : [];
  return frames.slice(skipped + 1, skipped + 3).join();
}

/** Two functions that end in a call. A class is strict code, in which JavaScriptCore drops the frames of such functions. */
class TailCalls {
  static one(): string {
    return TailCalls.stack();
  }

  static other(): string {
    return TailCalls.stack();
  }

  static stack(): string {
    return `${callers(1)}.`;
  }
}

/** Whether the stack shows a function that only passes a call on. */
export function showsAllCallers(): boolean {
  const [one, other] = [TailCalls.one, TailCalls.other].map((call) => `${call()}.`);
  return one !== other;
}
