/**
 * Calls and hosts SOAP services, such as .NET's WCF and ASMX, from the module that `importSchemas` generates of a WSDL.
 *
 * @module
 */
export type { CallOptions } from "./call-options";
export { createClient } from "./client";
export type { Client, ClientOptions } from "./client";
export type { OperationContext } from "./exchange";
export { SoapFault } from "./fault";
export { createHandler } from "./handler";
export type { HandlerOptions, Operations } from "./handler";
export type { Service } from "./service";
