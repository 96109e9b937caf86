import type { Options } from "../../core/walk/settings";

/** `"xml"` is DataContractSerializer's, `"json"` DataContractJsonSerializer's, and `"xml-serializer"` XmlSerializer's. */
export type ContractFormat = "xml" | "json" | "xml-serializer";

export interface ContractReadOptions extends Options {
  /** Default: `"json"` if the input is not XML, and otherwise `"xml"`. */
  format?: ContractFormat;
  /** Has no effect when reading: both schemes of references are always understood. */
  preserveReferences?: boolean;
}

export interface ContractWriteOptions extends Options {
  /** Default `"xml"`. */
  format?: ContractFormat;
  /** As .NET's `preserveObjectReferences`: keep all sharing. For `"xml"` only. Default `false`. */
  preserveReferences?: boolean;
  /** Indent the output. Default `false`. */
  pretty?: boolean;
}
