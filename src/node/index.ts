export { loadFile, loadFileSync, saveFile, saveFileSync } from "./files";
export type { LoadOptions, SaveOptions } from "./files";
