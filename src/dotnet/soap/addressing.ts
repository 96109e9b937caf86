// WS-Addressing, for a request and its reply on one HTTP connection.
import { type QName, sameName } from "../contract/model/names";
import { xmlElement, type XmlElement } from "../contract/model/xml-tree";
import { attributeOf, type ParsedElement, resolveName } from "../contract/read/parse-xml";
import { type Envelope, mustUnderstand, type SoapVersion } from "./envelope";

export type AddressingVersion = "1.0" | "2004/08";

const W3C = "http://www.w3.org/2005/08/addressing";
const SUBMISSION = "http://schemas.xmlsoap.org/ws/2004/08/addressing";

export const ADDRESSING = {
  "1.0": { namespace: W3C, anonymous: `${W3C}/anonymous`, faultAction: `${W3C}/soap/fault` },
  "2004/08": { namespace: SUBMISSION, anonymous: `${SUBMISSION}/role/anonymous`, faultAction: `${SUBMISSION}/fault` },
};

const NO_ADDRESS = `${W3C}/none`;

/** Whether a header is of any version of WS-Addressing, the drafts that .NET's WSE sends included. */
export function isAddressing({ namespace }: QName): boolean {
  return namespace === W3C || /^http:\/\/schemas\.xmlsoap\.org\/ws\/200[34]\/0[38]\/addressing$/.test(namespace);
}

/** `crypto.randomUUID` is missing from pages that are not served over HTTPS. */
export function newMessageId(): string {
  const random = crypto.getRandomValues(new Uint8Array(16));
  random[6] = (random[6] & 0x0f) | 0x40;
  random[8] = (random[8] & 0x3f) | 0x80;
  const hex = Array.from(random, (byte) => byte.toString(16).padStart(2, "0")).join("");
  return `urn:uuid:${hex.replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-")}`;
}

function header(addressing: AddressingVersion, name: string, text: string, required?: SoapVersion): XmlElement {
  const { namespace } = ADDRESSING[addressing];
  return xmlElement({ name, namespace }, required ? [mustUnderstand(required)] : [], [], text);
}

/** @param id A one-way request has none. */
export function addressRequest(
  soap: SoapVersion,
  addressing: AddressingVersion,
  { action, to, id }: { action: string; to: string; id: string | undefined },
): XmlElement[] {
  const replyTo = header(addressing, "ReplyTo", "");
  replyTo.children.push(header(addressing, "Address", ADDRESSING[addressing].anonymous));
  return [
    header(addressing, "Action", action, soap),
    ...(id === undefined ? [] : [header(addressing, "MessageID", id), replyTo]),
    header(addressing, "To", to, soap),
  ];
}

export function addressReply(request: Envelope, addressing: AddressingVersion, action: string): XmlElement[] {
  const id = addressingText(request, addressing, "MessageID");
  return [
    header(addressing, "Action", action, request.version),
    ...(id === undefined ? [] : [header(addressing, "RelatesTo", id)]),
    // Only the older version has no default for it.
    ...(addressing === "2004/08" ? [header(addressing, "To", ADDRESSING[addressing].anonymous, request.version)] : []),
  ];
}

function find({ headers }: Envelope, addressing: AddressingVersion, name: string): ParsedElement | undefined {
  const { namespace } = ADDRESSING[addressing];
  return headers.find(({ element }) => sameName(element, { name, namespace }))?.element;
}

export function addressingText(envelope: Envelope, addressing: AddressingVersion, name: string): string | undefined {
  return find(envelope, addressing, name)?.text.trim();
}

/** Whether a `RelatesTo` names the request that is answered. Other relationships may name any message. */
function isReplyRelation(element: ParsedElement): boolean {
  const type = (attributeOf(element, "RelationshipType") as string | undefined)?.trim();
  if (type === undefined || type === `${W3C}/reply`) return true;
  // Before 1.0, a relationship was a qualified name.
  const name = resolveName(element, type);
  return name !== undefined && isAddressing(name) && /^(?:Reply|Response)$/.test(name.name);
}

/** The id of the request that a reply answers, if it names one and that is not `id`. */
export function otherRequest({ headers }: Envelope, id: string): string | undefined {
  return headers
    .map(({ element }) => element)
    .filter((element) => element.name === "RelatesTo" && isAddressing(element) && isReplyRelation(element))
    .map(({ text }) => text.trim())
    .find((other) => other !== id && other !== `${W3C}/unspecified`);
}

/** Whether a request wants its reply or its faults sent to an address of its own. */
export function repliesElsewhere(request: Envelope, addressing: AddressingVersion): boolean {
  return ["ReplyTo", "FaultTo"].some((name) => {
    const address = find(request, addressing, name)?.children.find((child) => child.name === "Address");
    return address && ![ADDRESSING[addressing].anonymous, NO_ADDRESS].includes(address.text.trim());
  });
}
