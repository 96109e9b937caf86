export { contract, exportSchemas, importSchemas, readContract, writeContract } from "./index.js";
export type * from "./index.js";
