// The SOAP headers that an operation declares, between their values and their elements.
import { clark, type QName, sameName } from "../contract/model/names";
import type { XmlElement } from "../contract/model/xml-tree";
import type { ParsedElement } from "../contract/read/parse-xml";
import type { Settings } from "../../core/walk/settings";
import { readElement, writeElement } from "./elements";
import { type Envelope, mustUnderstand, type SoapVersion } from "./envelope";
import { checkKeys, own, type Values } from "./keys";
import type { Message } from "./service";

/** The SOAP headers to send, and which of them the receiver must understand. */
export interface OutgoingHeaders {
  readonly soapHeaders?: object;
  readonly mustUnderstand?: readonly PropertyKey[];
}

export function checkHeaders(given: OutgoingHeaders, declared: readonly string[], owner: string): void {
  const keys = [...Object.keys(given.soapHeaders ?? {}), ...(given.mustUnderstand ?? [])];
  checkKeys(keys.map(String), declared, `a SOAP header of ${owner}`);
}

export function writeHeaders(
  { headers = {} }: Message,
  given: OutgoingHeaders,
  version: SoapVersion,
  settings: Settings,
): XmlElement[] {
  return Object.entries(headers).flatMap(([key, declared]) => {
    const value = own(given.soapHeaders, key);
    if (value === undefined) return [];
    const element = writeElement(value, declared, settings);
    if (given.mustUnderstand?.includes(key)) element.attributes.push(mustUnderstand(version));
    return [element];
  });
}

export function readHeaders({ headers = {} }: Message, envelope: Envelope, settings: Settings): Values {
  const { locate } = envelope;
  return Object.fromEntries(
    Object.entries(headers).flatMap(([key, declared]) => {
      const [found, again] = envelope.headers.filter(({ element }) => sameName(element, declared));
      if (again) {
        const message = `The header ${clark(declared)} is there twice. Have the sender send one.`;
        settings.fatal("duplicate-label", message, locate(again.element.offset));
      }
      return found ? [[key, readElement({ root: found.element, locate }, declared, settings)]] : [];
    }),
  );
}

/**
 * The headers that must be understood, and are not.
 *
 * @param isHandled Whether the library itself deals with a header.
 */
export function notUnderstood(
  { headers = {} }: Message,
  envelope: Envelope,
  isHandled: (header: ParsedElement) => boolean,
): QName[] {
  const isKnown = (header: ParsedElement): boolean =>
    isHandled(header) || Object.values(headers).some((declared) => sameName(header, declared));
  return envelope.headers.flatMap(({ element, mustUnderstand }) =>
    mustUnderstand && !isKnown(element) ? element : [],
  );
}
