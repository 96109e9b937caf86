// SOAP headers that a caller gives as XML. They are sent as they are, since one may be signed.
import type { QName } from "../contract/model/names";
import { misuse, RecorderError } from "../../core/report/error";
import { Reporter } from "../../core/report/reporter";
import { isBeyondXml } from "../../formats/xml/escape";
import { XmlInput } from "../../formats/xml/parse";

export interface RawHeader extends QName {
  readonly xml: string;
  /** Whether it names its receiver, and so may be for an intermediary. */
  readonly hasRole: boolean;
}

function parse(xml: string, source: string): RawHeader {
  const reporter = new Reporter({ sourceName: source });
  const input = new XmlInput(xml, { xmlns: true } as const, reporter);
  const refuse = (): never => reporter.fatal("malformed", "", input.locate(input.offset));
  let header: RawHeader | undefined;
  input.parser.on("xmldecl", refuse);
  input.parser.on("processinginstruction", refuse);
  input.parser.on("opentag", ({ local, uri, attributes }) => {
    const hasRole = Object.values(attributes).some((own) => own.uri && /^(?:actor|role)$/.test(own.local));
    header ??= { name: local, namespace: uri, xml: xml.trim(), hasRole };
  });
  try {
    input.run(() => "");
    return header && !isBeyondXml(xml) ? header : refuse();
  } catch (error) {
    if (!(error instanceof RecorderError)) throw error;
    // The parser's own words may quote the header, which often holds a key.
    const message =
      "A raw header must be one well-formed XML element that declares all its prefixes, with no <?xml?> or DOCTYPE. Correct it here, and write & as &amp; and < as &lt; in text.";
    throw new RecorderError(error.code, message, error);
  }
}

export function parseRawHeaders(given: readonly string[] = []): RawHeader[] {
  if (!Array.isArray(given) || ![...given].every((xml) => typeof xml === "string"))
    misuse(`rawHeaders must be an array of XML texts, as in ['<Key xmlns="urn:shop">1</Key>'].`);
  return given.map((xml: string, index) => parse(xml, `rawHeaders[${index}]`));
}
