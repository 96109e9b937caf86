export { loadFile, loadFileSync, saveFile, saveFileSync } from "./index.js";
export type * from "./index.js";
