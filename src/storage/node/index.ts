export { loadFile, loadFileSync } from "./load";
export type { LoadOptions } from "./load";
export { saveFile, saveFileSync } from "./save";
export type { SaveOptions } from "./save";
