import { type QName, sameName } from "../contract/model/names";
import type { Attribute, XmlElement } from "../contract/model/xml-tree";
import { attributeOf, isTrue, type ParsedElement, type ParsedXml } from "../contract/read/parse-xml";
import { xmlText } from "../contract/write/xml-text";
import { guarded } from "../../formats/guarded";
import { admitInput } from "../../formats/text-input";
import type { Reporter } from "../../core/report/reporter";

export type SoapVersion = "1.1" | "1.2";

const SOAP_12 = "http://www.w3.org/2003/05/soap-envelope";

/** What differs between the versions. `roles` are those that a message's last receiver plays. */
export const SOAP = {
  "1.1": {
    namespace: "http://schemas.xmlsoap.org/soap/envelope/",
    mediaType: "text/xml",
    roleAttribute: "actor",
    roles: ["", "http://schemas.xmlsoap.org/soap/actor/next"],
  },
  "1.2": {
    namespace: SOAP_12,
    mediaType: "application/soap+xml",
    roleAttribute: "role",
    roles: ["", `${SOAP_12}/role/next`, `${SOAP_12}/role/ultimateReceiver`],
  },
};

export const VERSIONS = ["1.1", "1.2"] as const;

export interface Header {
  /** Without SOAP's own attributes, which are no part of its value. */
  readonly element: ParsedElement;
  readonly mustUnderstand: boolean;
}

export interface Envelope {
  readonly version: SoapVersion;
  /** Those that are meant for us. */
  readonly headers: readonly Header[];
  readonly body: ParsedElement;
  readonly locate: ParsedXml["locate"];
}

export function soapName(version: SoapVersion, name: string): QName {
  return { name, namespace: SOAP[version].namespace };
}

export function contentType(version: SoapVersion): string {
  return `${SOAP[version].mediaType}; charset=utf-8`;
}

export function mustUnderstand(version: SoapVersion): Attribute {
  return { ...soapName(version, "mustUnderstand"), value: "1" };
}

/** `undefined` if the element is no envelope. */
export function versionOf(root: QName): SoapVersion | undefined {
  return VERSIONS.find((version) => sameName(root, soapName(version, "Envelope")));
}

export function openEnvelope({ root, locate }: ParsedXml, version: SoapVersion, reporter: Reporter): Envelope {
  const { namespace, roleAttribute, roles } = SOAP[version];
  const named = (name: string): ParsedElement[] =>
    root.children.filter((child) => sameName(child, { name, namespace }));
  const bodies = named("Body");
  if (bodies.length !== 1) {
    const message = `An envelope must have one Body, and this has ${bodies.length}. Correct the sender.`;
    reporter.fatal("bad-structure", message, locate(root.offset));
  }
  const headers = named("Header")
    .flatMap(({ children }) => children)
    .filter((element) => roles.includes(((attributeOf(element, roleAttribute, namespace) ?? "") as string).trim()))
    .map((element) => ({
      element: { ...element, attributes: element.attributes.filter((own) => own.namespace !== namespace) },
      mustUnderstand: isTrue(attributeOf(element, "mustUnderstand", namespace)),
    }));
  return { version, headers, body: bodies[0], locate };
}

/**
 * Each header and each part declares its own namespaces, as WCF's do. Some receivers, Mono among them,
 * copy one out without the prefixes that it inherits, and then cannot read an `i:type` or a fault's code.
 *
 * @param headers One that is text must be well-formed XML.
 */
export function envelopeText(
  version: SoapVersion,
  headers: (XmlElement | string)[],
  body: XmlElement[],
  reporter: Reporter,
): string {
  const { namespace } = SOAP[version];
  const style = { prefixes: new Map([[namespace, "s"]]) };
  return guarded(reporter, () => {
    const part = (name: string, children: typeof headers): string =>
      `<s:${name}>${children.map((child) => (typeof child === "string" ? child : xmlText(child, reporter, style))).join("")}</s:${name}>`;
    const content = (headers.length ? part("Header", headers) : "") + part("Body", body);
    return admitInput(`<s:Envelope xmlns:s="${namespace}">${content}</s:Envelope>`, reporter) as string;
  });
}
