// A plan may end in `rest`. It is then made for the keys that instances have had so far, and checks them where `rest` would
// look. For an instance with other keys, the general walk takes over from that point.
import type { ClassInfo } from "../../core/model/class-info";
import type { Type } from "../../core/model/type";
import { type Selection, Step } from "../../core/walk/rest";
import type { Method, Walk } from "../../core/walk/walk";
import type { Call } from "./trace";

export interface PlannedRest {
  readonly call: Call;
  /** The labels and the ignored names that come before it. */
  readonly before: readonly string[];
  readonly ignored: readonly string[];
  /** The keys that an instance must have, and those of them that it records. */
  readonly own: readonly string[];
  readonly keys: readonly string[];
}

/** `undefined` if `rest` has met no instance from which to take the keys. */
export function plannedRest(info: ClassInfo, call: Call, before: string[], ignored: string[]): PlannedRest | undefined {
  const step = info.isBlank ? Step.ReadLeft : Step.ReadOwn;
  const seen = (info.selections as Selection[]).find((each) => each.step === Step.Write || each.step === step);
  if (seen === undefined) return undefined;
  const own = seen.step === Step.ReadLeft ? [...seen.own, ...seen.keys] : seen.own;
  return { call, before, ignored, own, keys: own.filter((key) => !before.includes(key) && !ignored.includes(key)) };
}

/** What is left of a planned `record` when its `rest` has found these keys, as a method for the general walk to run. */
export function remainder(walk: Walk, { call, before, ignored }: PlannedRest, keys: string[]): Method {
  return function (this: object, recorder) {
    const { frame } = walk;
    if (frame.reading) frame.inOrder = before.length;
    else for (const label of before) frame.shape = frame.shape.with(label);
    frame.knownKeys = keys;
    recorder.ignore(...ignored);
    (call.modifiers.shared ? recorder.shared() : recorder).rest(this, call.type as Type<unknown>);
  };
}
