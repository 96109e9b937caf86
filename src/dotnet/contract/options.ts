import type { Options } from "../../core/walk/settings";

/**
 * Which of .NET's serializers is on the other side: `"xml"` for DataContractSerializer, `"json"` for
 * DataContractJsonSerializer, and `"xml-serializer"` for XmlSerializer.
 */
export type ContractFormat = "xml" | "json" | "xml-serializer";

/** The options of `readContract`. */
export interface ContractReadOptions extends Options {
  /** The serializer that wrote the input. Default: `"json"` if the input is not XML, and otherwise `"xml"`. */
  format?: ContractFormat;
  /** Has no effect when reading: both schemes of references are always understood. Default `false`. */
  preserveReferences?: boolean;
}

/** The options of `writeContract`. */
export interface ContractWriteOptions extends Options {
  /** The serializer that will read the output. Default `"xml"`. */
  format?: ContractFormat;
  /**
   * Give every object an id, so that `shared()` fields keep their sharing and cycles, as .NET's
   * `preserveObjectReferences` does. For `"xml"` only. Default `false`.
   */
  preserveReferences?: boolean;
  /** Indent the output. Default `false`. */
  pretty?: boolean;
}
