import { guarded } from "../../formats/guarded";
import { admitInput, type Input, textOf } from "../../formats/text-input";
import { declared, type TypeOf } from "../../core/model/type";
import { misuse } from "../../core/report/error";
import { restore } from "../../core/restore/restore";
import { Settings } from "../../core/walk/settings";
import { Catalog } from "./model/catalog";
import { XS, XSI } from "./model/names";
import type { ContractFormat, ContractReadOptions, ContractWriteOptions } from "./options";
import { DataContractJsonReader } from "./read/data-contract-json";
import { parseXml } from "./read/parse-xml";
import { XmlReader } from "./read/xml-reader";
import { dataContractJson } from "./write/data-contract-json";
import { Outgoing } from "./write/outgoing";
import { XmlLayout } from "./write/xml-layout";
import { xmlText } from "./write/xml-text";

const XML_SERIALIZER_PREFIXES = new Map([
  [XSI, "xsi"],
  [XS, "xsd"],
]);

function checkFormat(format: ContractFormat): void {
  if (!["xml", "json", "xml-serializer"].includes(format)) misuse('format must be "xml", "json" or "xml-serializer".');
}

/**
 * Writes a value as XML or JSON for one of .NET's serializers.
 *
 * @param type The class, or type from `t`, that the other side expects. In XML it names the outermost element.
 * @throws RecorderError if the format cannot hold the value.
 */
export function writeContract<T>(value: NoInfer<T>, type: TypeOf<T>, options: ContractWriteOptions = {}): string {
  const settings = new Settings(options);
  const { format = "xml", preserveReferences = false, pretty = false } = options;
  const rootType = declared(type);
  checkFormat(format);
  if (preserveReferences && format !== "xml") misuse('preserveReferences needs format: "xml".');

  const outgoing = new Outgoing(value, rootType, new Catalog(settings, format), preserveReferences);
  return guarded(settings, () => {
    if (format === "json") return dataContractJson(outgoing.root(), outgoing, pretty);
    const style = format === "xml" ? {} : { declaration: true, prefixes: XML_SERIALIZER_PREFIXES };
    return xmlText(new XmlLayout(outgoing, preserveReferences).root(rootType, undefined), settings, {
      pretty,
      ...style,
    });
  });
}

/**
 * Reads the XML or JSON that one of .NET's serializers wrote. Members may come in any order, and each one that is
 * skipped warns.
 *
 * @param input Text, or its bytes.
 * @param type The class, or type from `t`, of the value that the document holds.
 * @throws RecorderError if the input is damaged, exceeds a limit, or does not fit the type.
 */
export function readContract<T>(input: Input, type: TypeOf<T>, options: ContractReadOptions = {}): T {
  const settings = new Settings(options);
  const rootType = declared(type);
  const text = textOf(admitInput(input, settings), settings);
  const { format = /^\s*(?:<|$)/.test(text) ? "xml" : "json" } = options;
  checkFormat(format);

  return guarded(settings, () => {
    const catalog = new Catalog(settings, format);
    const reader =
      format === "json" ? new DataContractJsonReader(text, catalog) : new XmlReader(parseXml(text, settings), catalog);
    if (reader instanceof XmlReader) reader.checkRoot(rootType);
    return restore(reader.read(rootType).document, rootType, settings) as T;
  });
}
