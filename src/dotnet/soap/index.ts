export { createClient } from "./client";
export type { CallOptions, Client, ClientOptions } from "./client";
export type { OperationContext } from "./exchange";
export { SoapFault } from "./fault";
export { createHandler } from "./handler";
export type { HandlerOptions, Operations } from "./handler";
export type { Service } from "./service";
