// Decides when a class gets generated code, and checks in each call that its plan still holds.
import type { Clone } from "../core/clone/clone";
import type { ClassInfo } from "../core/model/class-info";
import type { Declared } from "../core/model/type";
import { isUnpatched, methodOf, NEEDS_SAMPLE, type Plan, planOf, stillHolds } from "./plan/plan";
import { Obstacle } from "./plan/tokens";
import type { Restore } from "../core/restore/restore";
import { SHARED } from "../core/walk/modifiers";
import { type Compiler, type FieldCode, isReading, type Settings, Task } from "../core/walk/settings";
import type { Walk } from "../core/walk/walk";
import { captureSource } from "./capture";
import { checkpointSource } from "./checkpoint";
import { cloneSource, rootCopier, type RootCopier } from "./clone";
import { interpreterOf } from "./interpret";
import { hasCurrentVersions, restoreSource } from "./restore";
import { canGenerate, type Source } from "./source";
import { attemptCode, entryCode, fieldCode } from "./unplanned";

/** How many objects of a class the general walk deals with first. Making a plan costs about as much as they do. */
export const tuning = { threshold: 200 };

/** So many items of plain data take about as long as one instance. */
const ITEMS_PER_USE = 10;

/** A class whose plan keeps failing its check would otherwise be compiled without end. */
const MAX_PLANS = 8;

/** A method with more fields makes a function that the engine will not optimise. */
const MAX_FIELDS = 250;

/** What is known of one class. */
class Compiled {
  uses = 0;
  plans = 0;
  plan: Plan | Obstacle | undefined = undefined;
  /** The method that an obstacle was found in. */
  method: unknown = undefined;
  /** By task. */
  codes: unknown[] = [];
  interpreters: unknown[] = [];
  /** For when there is no plan, by task: the code that builds an instance, and that of each field. */
  readonly entries: unknown[] = [];
  readonly fields: { type: Declared; code: FieldCode | undefined }[] = [];
  /** The call that was last answered, and the answer. */
  serial = 0;
  code: unknown = undefined;
}

function compiledOf(info: ClassInfo): Compiled {
  return (info.compiled ??= new Compiled()) as Compiled;
}

function mayGenerate(settings: Settings): boolean {
  return settings.uncompiled === undefined && canGenerate();
}

function makePlan(info: ClassInfo, sample: object | undefined, settings: Settings): Plan | Obstacle {
  const plan = planOf(info, sample, settings);
  return plan instanceof Obstacle || plan.fields.length <= MAX_FIELDS
    ? plan
    : new Obstacle(`It has more than ${MAX_FIELDS} fields.`);
}

/** A hot class's plan, if it holds in this call; `NEEDS_SAMPLE` if that cannot be said yet. */
function currentPlan(
  compiled: Compiled,
  info: ClassInfo,
  sample: object | undefined,
  settings: Settings,
): Plan | Obstacle {
  const { plan } = compiled;
  if (plan instanceof Obstacle) {
    if (plan === NEEDS_SAMPLE ? !sample : compiled.method === methodOf(info)) return plan;
  } else if (plan && isUnpatched(plan)) {
    if (plan.driven && !sample) return NEEDS_SAMPLE;
    if (stillHolds(plan, sample, settings)) return plan;
  }
  compiled.codes = [];
  compiled.interpreters = [];
  compiled.method = methodOf(info);
  return (compiled.plan =
    compiled.plans++ < MAX_PLANS
      ? makePlan(info, sample, settings)
      : new Obstacle("Its record method keeps changing."));
}

/** Whether anything but the general walk may do a task for a class. A save needs its name, and `create` a frame. */
function takes(task: Task, { name, create }: ClassInfo): boolean {
  if (name === undefined && (task === Task.Capture || task === Task.Restore)) return false;
  return create === undefined || !isReading(task);
}

function sourceOf(task: Task, plan: Plan, { classes }: Settings, sample: object | undefined): Source {
  if (task === Task.Checkpoint) return checkpointSource(plan);
  if (task === Task.Capture) return captureSource(plan, classes);
  return task === Task.Clone ? cloneSource(plan, sample ?? {}) : restoreSource(plan);
}

/** `undefined` if the general walk must do the task for this class. */
function codeFrom(compiled: Compiled, plan: Plan, walk: Walk, sample: object | undefined): unknown {
  const { task, settings } = walk;
  if (!takes(task, plan.info) || (task === Task.Restore && !hasCurrentVersions(plan, walk as Restore)))
    return undefined;
  if (mayGenerate(settings)) return (compiled.codes[task] ??= sourceOf(task, plan, settings, sample).run());
  return isReading(task) ? (compiled.interpreters[task] ??= interpreterOf(task, plan)) : undefined;
}

function noteUnplanned({ settings }: Walk, info: ClassInfo, sample: object | undefined): void {
  if (info.attempt === undefined && sample !== undefined && mayGenerate(settings)) info.attempt = attemptCode(sample);
}

function decide(compiled: Compiled, walk: Walk, info: ClassInfo, sample: object | undefined): unknown {
  const plan = currentPlan(compiled, info, sample, walk.settings);
  if (plan === NEEDS_SAMPLE) return undefined;
  compiled.code = plan instanceof Obstacle ? undefined : codeFrom(compiled, plan, walk, sample);
  compiled.serial = walk.serial;
  if (compiled.code === undefined) noteUnplanned(walk, info, sample);
  return compiled.code;
}

export const compiler: Compiler = {
  code(walk, info, sample) {
    const compiled = compiledOf(info);
    if (compiled.serial === (walk as Walk).serial) return compiled.code;
    return compiled.uses++ < tuning.threshold ? undefined : decide(compiled, walk as Walk, info, sample);
  },

  entry(walk, info) {
    const { task, serial } = walk as Walk;
    const compiled = compiledOf(info);
    return compiled.serial === serial && takes(task, info)
      ? (compiled.entries[task] ??= entryCode(task, info))
      : undefined;
  },

  field(walk, info, index, type, modifiers) {
    const { task, settings } = walk as Walk;
    if (settings.uncompiled !== undefined) return undefined;
    const { uses, fields } = compiledOf(info);
    const slot = (2 * index + (modifiers === SHARED ? 1 : 0)) * Task.Count + task;
    if (fields[slot] === undefined) {
      if (uses <= tuning.threshold || index >= MAX_FIELDS) return undefined;
      fields[slot] = { type, code: fieldCode(task, type, modifiers) };
    }
    // The first type met there keeps the position. Another may be one that `record` builds anew each time.
    return fields[slot].type === type ? fields[slot].code : undefined;
  },

  learn(walk, info, sample) {
    const compiled = compiledOf(info);
    if (compiled.serial === (walk as Walk).serial) noteUnplanned(walk as Walk, info, sample);
    else if (compiled.uses > tuning.threshold) decide(compiled, walk as Walk, info, sample);
  },

  copyRoot(walk, info, root, generally) {
    const compiled = compiledOf(info);
    const clone = walk as Clone;
    if (compiled.uses >= tuning.threshold * ITEMS_PER_USE && mayGenerate(clone.settings))
      return ((compiled.codes[Task.Clone] ??= rootCopier()) as RootCopier)(clone, root);
    const copy = generally();
    compiled.uses += clone.items;
    return copy;
  },

  isSettled: (walk, info) => compiledOf(info).serial === (walk as Walk).serial,

  obstacle(settings, info, sample) {
    if (!canGenerate()) return "This platform forbids generating code.";
    const plan = currentPlan(compiledOf(info), info, sample, settings);
    if (plan instanceof Obstacle) return plan.reason;
    return info.create && "It has create, so the general walk loads and clones it.";
  },
};
