// Which properties `rest` records. Instances of a class mostly have the same keys, so each answer is kept.
import type { Shape } from "../document/shape";
import { prototypeOf } from "../model/built-ins";
import type { Frame, Owner } from "./frame";

/** An object that is used as a dictionary has other keys each time. */
const MAX_KEPT = 32;

/** The keys that one call of `rest` records, and all that its owner had at that time. */
export interface RestKeys {
  readonly keys: readonly string[];
  readonly own: readonly string[];
}

/** That answer, with all that it depends on. */
export class Selection implements RestKeys {
  constructor(
    readonly keys: readonly string[],
    readonly own: readonly string[],
    readonly ignored: readonly string[],
    readonly shape: Shape,
    readonly position: number,
    readonly step: Step,
    /** When reading, the call that it holds for, since a prototype may gain keys. */
    readonly serial: number,
  ) {}
}

export const enum Step {
  Write,
  /** Reading, at the call of `rest`: the saved fields that the owner has. A later line may record any other. */
  ReadOwn,
  /** Reading, once `record` has returned: all that are left. */
  ReadLeft,
}

export function select(frame: Frame, owner: Owner, step: Step, serial: number): Selection {
  const own = frame.keysOf(owner);
  const { shape, inOrder, info } = frame;
  const kept = info.selections as Selection[];
  const isUsual = frame.isUsual && (step === Step.Write || owner === frame.object);
  for (let index = isUsual ? kept.length : 0; index--;) {
    const known = kept[index];
    if (known.shape !== shape || known.step !== step || known.serial !== serial || known.position !== inOrder) continue;
    if (isSameList(known.own, own, own.length) && isSameList(known.ignored, frame.ignored, frame.ignoredCount))
      return known;
  }
  const keys = step === Step.Write ? unwritten(frame, owner, own) : unread(frame, owner, own, step);
  const selection = new Selection(keys, own, frame.ignored.slice(0, frame.ignoredCount), shape, inOrder, step, serial);
  if (isUsual && !own.some(isHookName)) {
    if (step !== Step.Write)
      info.selections = kept.filter((each) => each.serial === serial || each.step === Step.Write);
    if (info.selections.push(selection) > MAX_KEPT) info.selections.shift();
  }
  return selection;
}

export function isSameList(list: readonly unknown[], other: readonly unknown[], length: number): boolean {
  if (list.length !== length) return false;
  for (let index = 0; index < length; index++) if (list[index] !== other[index]) return false;
  return true;
}

function isHookName(key: string): boolean {
  return key === "record" || key === "afterRead";
}

/** Whether `rest` must pass a property by: it is ignored, recorded under another label, or our own method as an arrow. */
export function isExcluded(frame: Frame, owner: Owner, key: string): boolean {
  return frame.ignores(key) || frame.isRenamed(owner, key) || (isHookName(key) && typeof owner[key] === "function");
}

function unwritten(frame: Frame, owner: Owner, own: string[]): string[] {
  return own.filter((key) => !isExcluded(frame, owner, key) && frame.shape.indexOf(key) < 0);
}

function unread(frame: Frame, owner: Owner, own: string[], step: Step): string[] {
  const prototype = owner === frame.object ? (frame.info.current.prototype as object) : prototypeOf(owner);
  const keys = new Set(own);
  return frame.shape.labels.filter((label, index) => {
    if (!frame.isUnread(index) || isExcluded(frame, owner, label) || (prototype && label in prototype)) return false;
    if (keys.has(label)) return true;
    // A hidden property is no more the save's to set than an inherited one, and what `create` has read is in use.
    return step === Step.ReadLeft && !Object.hasOwn(owner, label) && !frame.extras?.early?.has(label);
  });
}
