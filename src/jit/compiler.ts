// What the walks get of generated code. On Node, all else in this folder is loaded when a class first gets hot.
import type { Clone } from "../core/clone/clone";
import type { ClassInfo } from "../core/model/class-info";
import type { Compiler } from "../core/walk/generated";
import type { Settings } from "../core/walk/settings";
import type { Walk } from "../core/walk/walk";
import { copyRoot, hotCodeOf, obstacleOf, releaseSites } from "./tasks";
import { tuning } from "../core/walk/tuning";

/** So many items of plain data take about as long as one instance. */
const ITEMS_PER_USE = 10;

let hasGenerated = false;

export const compiler: Compiler = {
  codeOf(walk, info) {
    if (info.uses < tuning.threshold) return void info.uses++;
    hasGenerated = true;
    return hotCodeOf(walk as Walk, info);
  },

  copyRoot(walk, info, root, generally) {
    if (info.uses >= tuning.threshold * ITEMS_PER_USE) {
      hasGenerated = true;
      return copyRoot(walk as Clone, root, info);
    }
    const copy = generally();
    info.uses += (walk as Clone).items;
    return copy;
  },

  release: () => void (hasGenerated && releaseSites()),

  obstacle: (settings, info: ClassInfo) => obstacleOf(settings as Settings, info),
};
