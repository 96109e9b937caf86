// A plan is the list of fields that a class records, proven to be the same for every instance.
import type { Shape } from "../../core/document/shape";
import type { ClassInfo } from "../../core/model/class-info";
import type { IRecordable } from "../../core/model/recorder";
import { watchRefs } from "../../core/model/ref";
import type { Class, Declared } from "../../core/model/type";
import { messageOf } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import { isHook } from "../../core/walk/frame";
import type { Modifiers } from "../../core/walk/modifiers";
import type { Settings } from "../../core/walk/settings";
import { fieldType } from "../../core/walk/walk";
import { freshKeysOf, isAccessor } from "./construction";
import { type Listing, listingOf, type Step } from "./method-source";
import { Obstacle } from "./tokens";
import { type Call, callers, isSameCall, notRef, Tracer } from "./trace";

export interface PlannedField {
  readonly label: string;
  readonly key: string;
  readonly type: Declared;
  readonly modifiers: Modifiers;
  /** How the method records it. A key that `rest` found is data, and never becomes source text. */
  readonly by: "ref" | "exchange" | "rest";
  /** Whether it starts as an instance that nothing else can hold. */
  readonly fresh: boolean;
}

export interface AskedVersion {
  readonly type: Class;
  readonly version: number;
  /** How many fields come before the call. */
  readonly position: number;
}

export interface Plan {
  readonly info: ClassInfo;
  readonly fields: readonly PlannedField[];
  readonly versions: readonly AskedVersion[];
  /** With `rest`: the own keys that an instance must have, and the labels that each call of it records. */
  readonly rest: { readonly keys: readonly string[]; readonly labels: string[][] } | undefined;
  /** Whether the method must still run, since only it can reach its `#private` fields. */
  readonly driven: boolean;
  /** Whether a failed assignment of the method's own throws. */
  readonly strict: boolean;
  /** Whether a field is an accessor, whose setter may pass a value on to another. */
  readonly hasAccessors: boolean;
  /** Whether nothing but its owner can have seen a new instance. */
  readonly secluded: boolean;
  readonly methods: Listing["methods"];
  readonly calls: readonly Call[];
}

/** Stands for a plan that cannot be made or checked without an instance. */
export const NEEDS_SAMPLE = new Obstacle("It has no instance yet.");

export function planOf(info: ClassInfo, sample: object | undefined, settings: Settings): Plan | Obstacle {
  const reason = obstacleIn(info);
  if (reason !== undefined) return new Obstacle(reason);
  try {
    const { listing, calls } = trace(info, sample, settings);
    return assemble(info, listing, calls, sample, settings);
  } catch (thrown) {
    return thrown instanceof Obstacle
      ? thrown
      : new Obstacle(`record threw ${quote(messageOf(thrown))} when it was traced.`);
  }
}

export function methodOf(info: ClassInfo): unknown {
  return (info.prototype as Partial<IRecordable>).record;
}

/** Whether a saved object has a plan's class and fields, in their order. */
export function hasFieldsOf({ info, fields }: Plan, { name, labels, wraps }: Shape): boolean {
  return (
    (name ?? info.name) === info.name &&
    !wraps &&
    labels.length === fields.length &&
    labels.every((label, index) => label === fields[index].label)
  );
}

/** Whether a plan's methods are still the class's, and its prototype has gained no key that `rest` records. */
export function isUnpatched({ info, methods, rest }: Plan): boolean {
  return (
    methods.every(([holder, method]) => (holder as IRecordable).record === method) &&
    !rest?.labels.some((labels) => inherited(info, labels) !== undefined)
  );
}

function inherited({ prototype }: ClassInfo, keys: readonly string[]): string | undefined {
  return keys.find((key) => key in (prototype as object));
}

/** Whether the method still makes the same calls. The names that it uses may be variables. */
export function stillHolds({ info, driven, calls }: Plan, sample: object | undefined, settings: Settings): boolean {
  let count = 0;
  try {
    new Tracer(settings, info, (driven && sample) || {}, (call) => {
      if (!isSameCall(call, calls[count++])) throw NEEDS_SAMPLE;
    }).run();
  } catch {
    return false;
  }
  return count === calls.length;
}

/** Why only the general walk may deal with a class, whatever its `record` does; `undefined` if that is not so. */
export function obstacleIn(info: ClassInfo): string | undefined {
  if (info.text) return "It is saved as text.";
  if (info.immutable) return "It is immutable, so clone does not copy it.";
  if (info.current !== info) return "Another class has replaced it.";
  return info.isClass ? undefined : "It is no class.";
}

function isPrivate(step: Step): boolean {
  return step.call === "exchange" && step.isPrivate;
}

/** No part of the method runs before its source has been read, so a method with effects is not called at all. */
function trace(info: ClassInfo, sample: object | undefined, settings: Settings): { listing: Listing; calls: Call[] } {
  const calls: Call[] = [];
  const versions: number[] = [];
  let listing = listingOf(info, versions);
  const hasPrivates = listing.methods.some(([, method]) => /\.\s*#/.test(String(method)));
  if (hasPrivates && !sample) throw NEEDS_SAMPLE;
  let refCallers: string[] = [];

  // The source cannot tell `ref` from a function that looks like it. The call stack can.
  watchRefs(() => void refCallers.push(callers(4)));
  try {
    new Tracer(settings, info, (hasPrivates && sample) || {}, (call) => {
      const step = listing.steps[calls.push(call) - 1] as Step | undefined;
      const isField = step?.call === "ref" || step?.call === "fields" || step?.call === "exchange";
      if (call.kind !== (isField ? "field" : step?.call))
        throw new Obstacle("record makes calls that its source does not show.");
      if (step?.call === "ref") {
        const own = callers(4);
        if (own === "")
          throw new Obstacle(
            "Errors have no stack here, so ref cannot be told from other functions. Use recorder.fields.",
          );
        if (refCallers.length !== 1 || refCallers[0] !== own) throw notRef();
        refCallers = [];
      }
      if (call.kind === "version") listing = listingOf(info, (versions.push(call.version), versions));
    }).run();
  } finally {
    watchRefs(undefined);
  }
  if (calls.length !== listing.steps.length) throw new Obstacle("record makes fewer calls than its source shows.");
  return { listing, calls };
}

function assemble(
  info: ClassInfo,
  { steps, methods }: Listing,
  calls: Call[],
  sample: object | undefined,
  settings: Settings,
): Plan {
  const listed: Omit<PlannedField, "fresh">[] = [];
  const versions: AskedVersion[] = [];
  const passed = new Set<string>();
  let rest: Plan["rest"];
  const add = (label: string, key: string, { type, modifiers }: Call, by: PlannedField["by"]): void => {
    if (listed.some((field) => field.label === label))
      throw new Obstacle(`The label ${quote(label)} is recorded twice.`);
    if (key === "__proto__") throw new Obstacle("It records __proto__.");
    listed.push({ label, key, type: fieldType(type, modifiers), modifiers, by });
    passed.add(label);
    if (by !== "exchange") passed.add(key);
  };
  calls.forEach((call, index) => {
    const step = steps[index];
    if (step.call === "exchange") add(call.label, step.key, call, "exchange");
    else if (call.kind === "field") add(call.label, call.key as string, call, "ref");
    else if (call.kind === "ignore") passed.add(call.label);
    else if (call.kind === "version")
      versions.push({ type: call.type as Class, version: call.version, position: listed.length });
    else {
      if (!sample) throw NEEDS_SAMPLE;
      const labels = (rest ??= { keys: Object.keys(sample), labels: [] }).keys.filter(
        (key) => !passed.has(key) && !isHook(sample, key),
      );
      const hidden = inherited(info, labels);
      if (hidden !== undefined) throw new Obstacle(`rest finds ${quote(hidden)}, which its prototype has too.`);
      rest.labels.push(labels);
      for (const key of labels) add(key, key, call, "rest");
    }
  });

  const driven = steps.some(isPrivate);
  const hasAccessors = listed.some(({ key }) => isAccessor(sample ?? info.prototype, key));
  // A key that is recorded twice offers its instance twice.
  const isDistinct = new Set(listed.map(({ key }) => key)).size === listed.length;
  const fresh = hasAccessors || !isDistinct ? undefined : freshKeysOf(info.type);
  // A spread would give the fields many layouts, which is slow for the interpreter.
  const fields = listed.map(({ label, key, type, modifiers, by }) => ({
    label,
    key,
    type,
    modifiers,
    by,
    fresh: fresh?.has(key) === true,
  }));
  const strict = driven || !listed.some(({ by }) => by === "exchange") || throwsIfFrozen(info, settings);
  return { info, fields, versions, rest, driven, strict, hasAccessors, secluded: fresh !== undefined, methods, calls };
}

function throwsIfFrozen(info: ClassInfo, settings: Settings): boolean {
  try {
    new Tracer(settings, info, Object.freeze({}), () => {}).run();
    return false;
  } catch {
    return true;
  }
}
