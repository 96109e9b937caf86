export { readContract, writeContract } from "./exchange";
export { contract } from "./contract";
export type { ContractOptions, TypeContractOptions } from "./model/contract";
export type { ContractFormat, ContractReadOptions, ContractWriteOptions } from "./options";
export { exportSchemas } from "./schema/export";
export type { Schema } from "./schema/export";
export { importSchemas } from "./schema/import";
export type { ImportOptions } from "./schema/import";
export type { SchemaInput } from "./schema/inputs";
