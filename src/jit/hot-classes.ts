// Keeps the code of each hot class, and checks in each call that its plan still holds.
import type { ClassInfo } from "../core/model/class-info";
import type { Task } from "../core/walk/generated";
import type { Settings } from "../core/walk/settings";
import type { Walk } from "../core/walk/walk";
import { Code } from "./calls";
import type { Generator } from "./fields";
import { type NoPlan, obstacleIn, type Plan, planOf, stillHolds } from "./plan/plan";
import type { Run } from "./site";
import { tuning } from "../core/walk/tuning";

/** A class whose plan keeps failing its check would otherwise be compiled without end. */
const MAX_PLANS = 8;

/** What is known of one class. */
class Compiled {
  plans = 0;
  plan: Plan | NoPlan | undefined = undefined;
  /** By task. `null` if it could not be generated. */
  planned: (Code | null | undefined)[] = [];
  readonly unplanned: (Code | null | undefined)[] = [];
  /** The call that was last answered, and the answer. */
  serial = 0;
  code: Code | undefined = undefined;
}

function compiledOf(info: ClassInfo): Compiled {
  return (info.compiled ??= new Compiled()) as Compiled;
}

/** A class's plan as it is now, or why it has none. */
export function currentPlan(info: ClassInfo, settings: Settings): Plan | NoPlan {
  const compiled = compiledOf(info);
  if (compiled.plan && (compiled.plans > MAX_PLANS || stillHolds(info, compiled.plan, settings))) return compiled.plan;
  compiled.planned = [];
  return (compiled.plan =
    ++compiled.plans > MAX_PLANS ? { reason: "Its record method keeps changing." } : planOf(info, settings));
}

/** The code of a hot class. */
export function codeOf(walk: Walk, info: ClassInfo, generator: Generator): Code | undefined {
  const compiled = compiledOf(info);
  if (compiled.serial === walk.serial) return compiled.code;
  compiled.code = obstacleIn(info) === undefined ? generate(walk, info, generator) : undefined;
  compiled.serial = walk.serial;
  return compiled.code;
}

function generate(walk: Walk, info: ClassInfo, generator: Generator): Code | undefined {
  const found = currentPlan(info, walk.settings);
  const plan = "fields" in found && generator.accepts?.(found, walk) !== false ? found : undefined;
  const codes = compiledOf(info)[plan ? "planned" : "unplanned"];
  const task = walk.task as Task;
  if (codes[task] === undefined) {
    const functions = generator.functions(info, plan, walk);
    codes[task] = functions ? new Code(info, generator, functions) : null;
  }
  return codes[task] ?? undefined;
}

/** The function that a site calls for a class's instances; `null` if the class is not hot yet. */
export function runOf(walk: Walk, info: ClassInfo, shared: boolean, generator: Generator): Run | undefined | null {
  if (info.uses < tuning.threshold) return null;
  return codeOf(walk, info, generator)?.functions[shared ? "share" : "own"];
}
