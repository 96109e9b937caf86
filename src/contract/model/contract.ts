import type { Class } from "../../model/type";
import { misuse } from "../../report/error";
import { checkOptions } from "../../report/reporter";
import { describe } from "../../report/wording";

/** As the properties of .NET's `DataContract` attribute. */
export interface ContractOptions {
  /** Default: the registered name after its last dot. */
  name?: string;
  /** Default: .NET's namespace for the registered name before its last dot; for `"xml-serializer"`, none. */
  namespace?: string;
  /** Give instances ids, so that sharing and cycles survive in XML. Subclasses inherit it. Default `false`. */
  isReference?: boolean;
}

const contracts = new WeakMap<object, ContractOptions>();

/** The enums with a contract. A document may name one where no field declares it. */
export const enumContracts = new Set<object>();

/** Changes with each call of `contract`, so that what was derived from them can be dropped. */
export const contractEdition = { value: 0 };

/** Sets the .NET name and namespace of a class or an enum. */
export function contract(target: Class | object, options: ContractOptions = {}): void {
  if (Object(target) !== target) misuse(`contract takes a class or an enum, found ${describe(target)}.`);
  checkOptions(options);
  const { name, namespace, isReference } = options;
  if (
    (name !== undefined && (typeof name !== "string" || !name)) ||
    (namespace !== undefined && typeof namespace !== "string")
  ) {
    misuse("A contract's name and namespace must be strings, and its name cannot be empty.");
  }
  contracts.set(target, { name, namespace, isReference });
  if (typeof target !== "function") enumContracts.add(target);
  contractEdition.value++;
}

export function contractOf(target: object): ContractOptions {
  return contracts.get(target) ?? {};
}
