// The generator of each task.
import type { Clone } from "../core/clone/clone";
import type { ClassInfo } from "../core/model/class-info";
import { UNTYPED } from "../core/model/type";
import { Task } from "../core/walk/generated";
import { SHARED } from "../core/walk/modifiers";
import type { Settings } from "../core/walk/settings";
import type { Walk } from "../core/walk/walk";
import type { Code } from "./calls";
import { CAPTURE } from "./capture";
import { COMPARE, REWIND, SAVE } from "./checkpoint";
import { CLONE } from "./clone";
import type { Generator } from "./fields";
import { codeOf, currentPlan } from "./hot-classes";
import { obstacleIn } from "./plan/plan";
import { RESTORE } from "./restore";
import { Site } from "./site";
import { canGenerate } from "./source";

export { releaseSites } from "./site";

const GENERATORS: Record<Task, Generator> = {
  [Task.Capture]: CAPTURE,
  [Task.Clone]: CLONE,
  [Task.Restore]: RESTORE,
  [Task.Save]: SAVE,
  [Task.Rewind]: REWIND,
  [Task.Compare]: COMPARE,
};

export function hotCodeOf(walk: Walk, info: ClassInfo): Code | undefined {
  return codeOf(walk, info, GENERATORS[walk.task as Task]);
}

let rootSite: Site | undefined;

/** Treats a root as the item of a shared container. */
export function copyRoot(walk: Clone, root: object, { prototype }: ClassInfo): unknown {
  rootSite ??= new Site(CLONE.ways, UNTYPED, SHARED);
  rootSite.find(walk, root, prototype);
  return rootSite.run(walk as never, root as never, undefined);
}

export function obstacleOf(settings: Settings, info: ClassInfo): string | undefined {
  if (!canGenerate()) return "This platform forbids generating code.";
  const plan = obstacleIn(info) ?? currentPlan(info, settings);
  return typeof plan === "string" ? plan : "reason" in plan ? plan.reason : undefined;
}
