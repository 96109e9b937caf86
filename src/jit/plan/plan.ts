// A plan is the list of fields that a class records, proven to be the same for every instance. With one, `record` need not run.
import { prototypeOf } from "../../core/model/built-ins";
import type { ClassInfo } from "../../core/model/class-info";
import type { IRecordable } from "../../core/model/recorder";
import { watchRefs } from "../../core/model/ref";
import { t } from "../../core/model/t";
import { type Class, declared, Declared, TypeKind } from "../../core/model/type";
import { messageOf } from "../../core/report/reporter";
import { quote } from "../../core/report/wording";
import type { Modifiers } from "../../core/walk/modifiers";
import type { Settings } from "../../core/walk/settings";
import { fieldType } from "../../core/walk/walk";
import { MAX_FIELDS } from "../../core/walk/tuning";
import { callers, showsAllCallers } from "./call-stack";
import { type Listing, listingOf } from "./method-source";
import { type PlannedRest, plannedRest } from "./rest";
import { Obstacle } from "./tokens";
import { type Call, isSameCall, notRef, Tracer } from "./trace";

/** One field of a list. */
export interface Listed {
  readonly label: string;
  /** `undefined` for an `exchange` of a running `record`, which passes the value and takes the result itself. */
  readonly key: string | undefined;
  readonly isExchange: boolean;
  readonly type: Declared;
  readonly modifiers: Modifiers;
}

export interface AskedVersion {
  readonly type: Class;
  readonly version: number;
  /** How many fields come before the call. */
  readonly position: number;
}

export interface Plan {
  readonly info: ClassInfo;
  readonly fields: readonly Listed[];
  /** If the last of the fields are those of `rest`. */
  readonly rest: PlannedRest | undefined;
  readonly versions: readonly AskedVersion[];
  readonly methods: Listing["methods"];
  readonly calls: readonly Call[];
}

/** A class whose `record` must run. */
export interface NoPlan {
  /** `undefined` if it only lists fields all the same, so that each of its calls gets code. */
  readonly reason: string | undefined;
  /** The method that this was found of. */
  readonly method?: unknown;
  /** Whether there may be a plan once `rest` has met an instance. */
  readonly awaitsKeys?: boolean;
}

/** Why only the general walk may deal with a class, whatever its `record` does; `undefined` if that is not so. */
export function obstacleIn(info: ClassInfo): string | undefined {
  if (info.text) return "It is saved as text.";
  if (info.immutable) return "It is immutable, so clone does not copy it.";
  if (info.current !== info) return "Another class has replaced it.";
  return info.isClass ? undefined : "It is no class.";
}

function methodOf(info: ClassInfo): unknown {
  return (info.prototype as Partial<IRecordable>).record;
}

export function planOf(info: ClassInfo, settings: Settings): Plan | NoPlan {
  const method = methodOf(info);
  try {
    // No part of the method runs before its source has been read, so a method with effects is not called at all.
    const listing = listingOf(info, settings.classes);
    const usesRef = listing.steps.some(({ call }) => call === "ref");
    const plan = listing.mustRun || (usesRef && !showsAllCallers()) ? undefined : trace(info, listing, settings);
    const awaitsKeys = listing.steps.at(-1)?.call === "rest" && !listing.mustRun && info.selections.length === 0;
    return plan ?? { reason: undefined, method, awaitsKeys };
  } catch (thrown) {
    const reason =
      thrown instanceof Obstacle ? thrown.reason : `record threw ${quote(messageOf(thrown))} when it was traced.`;
    return { reason, method };
  }
}

/** Whether the methods are still the class's, and still make the same calls. The names that they use may be variables. */
export function stillHolds(info: ClassInfo, plan: Plan | NoPlan, settings: Settings): boolean {
  if (!("fields" in plan)) return plan.method === methodOf(info) && !(plan.awaitsKeys && info.selections.length > 0);
  if (plan.rest && hidesInherited(info, plan.rest)) return false;
  for (const { heir, holder, method } of plan.methods)
    if ((holder as IRecordable).record !== method || (heir && prototypeOf(heir) !== holder)) return false;
  let count = 0;
  let isSame = true;
  try {
    new Tracer(settings, info, {}, (call) => void (isSame &&= isSameCall(call, plan.calls[count++]))).run();
  } catch {
    return false;
  }
  return isSame && count === plan.calls.length;
}

/** `rest` writes such a property, and does not read it. */
function hidesInherited({ prototype }: ClassInfo, { keys }: PlannedRest): boolean {
  return keys.some((key) => key in (prototype as object));
}

/** Runs the method on a stand-in, to learn its labels and types; `undefined` if it must run for each object. */
function trace(info: ClassInfo, { steps, names, methods }: Listing, settings: Settings): Plan | undefined {
  const calls: Call[] = [];
  const fields: Listed[] = [];
  const versions: AskedVersion[] = [];
  let refCallers: string[] = [];
  let isAsRead = true;

  // The source cannot tell `ref` from a function that looks like it. The call stack can.
  watchRefs(() => void refCallers.push(callers(4)));
  try {
    new Tracer(settings, info, {}, (call) => {
      const step = steps[calls.push(call) - 1] as Listing["steps"][number] | undefined;
      const isField = step?.call === "ref" || step?.call === "fields" || step?.call === "exchange";
      if (!step || call.kind !== (isField ? "field" : step.call))
        throw new Obstacle("record makes calls that its source does not show.");
      if (step.call === "ref" && (refCallers.length !== 1 || refCallers[0] !== callers(4))) throw notRef();
      refCallers = [];
      if (step.call === "version") {
        isAsRead &&= step.type === call.type;
        versions.push({ type: step.type, version: call.version, position: fields.length });
      } else if (isField) {
        const { label, type, modifiers } = call;
        if (fields.some((field) => field.label === label))
          throw new Obstacle(`The label ${quote(label)} is recorded twice.`);
        const isExchange = step.call === "exchange";
        fields.push({
          label,
          key: isExchange ? step.key : (call.key as string),
          isExchange,
          type: fieldType(type, modifiers),
          modifiers,
        });
      }
    }).run();
  } finally {
    watchRefs(undefined);
  }
  if (calls.length !== steps.length) throw new Obstacle("record makes fewer calls than its source shows.");

  const last = calls.at(-1);
  let rest: PlannedRest | undefined;
  if (last?.kind === "rest") {
    const { type, modifiers } = last;
    const ignored = calls.flatMap(({ kind, label }) => (kind === "ignore" ? [label] : []));
    rest = plannedRest(
      info,
      last,
      fields.map(({ label }) => label),
      ignored,
    );
    const isRenaming = fields.some(({ key, label, isExchange }) => !isExchange && key !== label);
    if (!rest || isRenaming || modifiers.keyTypeDict || hidesInherited(info, rest)) return undefined;
    for (const key of rest.keys)
      fields.push({ label: key, key, isExchange: false, type: fieldType(type, modifiers), modifiers });
  }
  if (fields.length > MAX_FIELDS) throw new Obstacle(`It has more than ${MAX_FIELDS} fields.`);

  const fixed = new Set(fields.flatMap(({ type }) => namesIn(type)));
  const isStrict = !fields.some(({ isExchange }) => isExchange) || throwsIfFrozen(info, settings);
  const holds = isAsRead && isStrict && names.every((name) => fixed.has(name));
  return holds ? { info, fields, rest, versions, methods, calls } : undefined;
}

/** The names of the classes and members of `t` in a type. Any other name is a variable, which may change during a call. */
function namesIn(type: Declared): string[] {
  const { kind, item, key } = type;
  const parts = kind === TypeKind.Tuple || kind === TypeKind.Object ? Object.values(type.members).map(declared) : [];
  if (kind >= TypeKind.Array && kind <= TypeKind.Dict && kind !== TypeKind.Tuple) parts.push(item, key);
  const members = Object.entries(t).filter(([, member]) => member instanceof Declared && member.kind === kind);
  const own = typeof type.detail === "function" ? [type.class.name] : kind === TypeKind.Block ? [type.block] : [];
  return [...own, ...members.map(([name]) => name), ...parts.flatMap(namesIn)];
}

/** Generated code is strict. A method that is not would pass over an assignment that fails. */
function throwsIfFrozen(info: ClassInfo, settings: Settings): boolean {
  try {
    new Tracer(settings, info, Object.freeze({}), () => {}).run();
    return false;
  } catch {
    return true;
  }
}
