// A fault as each version of SOAP lays it out.
import { clark, type QName, sameName, XML } from "../contract/model/names";
import { xmlElement, type XmlElement } from "../contract/model/xml-tree";
import { type ParsedElement, resolveName } from "../contract/read/parse-xml";
import { escapeText, escapeUnits, isBeyondXml, toName } from "../../formats/xml/escape";
import { declared, TypeKind } from "../../core/model/type";
import { misuse, RecorderError } from "../../core/report/error";
import { describe } from "../../core/report/wording";
import { type Options, Settings } from "../../core/walk/settings";
import { rawText, readElement, writeElement } from "./elements";
import { type Envelope, SOAP, soapName, type SoapVersion, VERSIONS } from "./envelope";
import { SoapFault } from "./fault";
import type { Secret } from "./secrecy";
import type { FaultElement } from "./service";

const CODES_OF_1_2 = ["MustUnderstand", "VersionMismatch", "DataEncodingUnknown"];

/** Services differ on whether a fault's children are qualified. */
function child(element: ParsedElement | undefined, name: string): ParsedElement | undefined {
  return element?.children.find((own) => own.name === name);
}

function readCode(element: ParsedElement | undefined): string {
  const text = element?.text.trim() ?? "";
  const name = element && text.includes(":") ? resolveName(element, text) : undefined;
  const isForeign = name && VERSIONS.every((version) => SOAP[version].namespace !== name.namespace);
  // A fault is worth having even if its code's prefix is not declared.
  return isForeign ? clark(name) : text.slice(text.indexOf(":") + 1);
}

/** Reads what comes with a fault. Whatever is wrong with that only warns: the caller still needs the code and the reason. */
export function besideFault<T>(options: Options, read: (settings: Settings) => T): T | undefined {
  const settings = new Settings(options);
  try {
    return read(settings);
  } catch (error) {
    if (!(error instanceof RecorderError)) throw error;
    const { code, message, path, source, line, column } = error;
    settings.send({ level: "warn", code, message, path, source, line, column });
    return undefined;
  }
}

/** The fault that a reply holds, if it holds one. */
export function readFault(
  { version, body, locate }: Envelope,
  faults: readonly FaultElement[],
  options: Options,
  secret: Secret,
): SoapFault | undefined {
  const found = body.children.find((own) => sameName(own, soapName(version, "Fault")));
  if (!found) return undefined;
  const element = secret.hideInXml(found);
  const codes: string[] = [];
  for (let code = child(element, "Code"); code; code = child(code, "Subcode"))
    codes.push(readCode(child(code, "Value")));
  const [code = readCode(child(element, "faultcode")), ...subcodes] = codes;
  const reason = (child(child(element, "Reason"), "Text") ?? child(element, "faultstring"))?.text ?? "";
  const holder = child(element, "Detail") ?? child(element, "detail");
  if (!holder) return new SoapFault(reason, { code, subcodes });

  const detail = besideFault(options, (settings) => {
    for (const root of holder.children) {
      const known = faults.find((fault) => sameName(fault, root));
      if (known) return readElement({ root, locate }, known, settings);
    }
    return undefined;
  });
  const fault = new SoapFault(reason, { code, subcodes, detail });
  fault.detailXml = besideFault(
    options,
    (settings) =>
      escapeText(holder.text.trim()) + holder.children.map((own) => rawText({ root: own, locate }, settings)).join(""),
  );
  return fault;
}

/** Writes a detail as the one of the operation's faults that has its type. */
export function writeDetail(
  detail: unknown,
  faults: readonly FaultElement[],
  options: Options,
): { element: XmlElement; action: string | undefined } {
  const write = (fault: FaultElement): ReturnType<typeof writeDetail> => ({
    element: writeElement(detail, fault, new Settings(options)),
    action: fault.action,
  });
  const isClass = ({ type }: FaultElement): boolean => declared(type).kind === TypeKind.Class;
  // One fault's class may extend another's, so the nearest is taken.
  for (let owner: unknown = Object(detail); (owner = Object.getPrototypeOf(owner));) {
    const fault = faults.find((own) => isClass(own) && declared(own.type).class.prototype === owner);
    if (fault) return write(fault);
  }
  for (const fault of faults.filter((own) => !isClass(own))) {
    try {
      return write(fault);
    } catch (error) {
      if (!(error instanceof RecorderError)) throw error;
    }
  }
  const remedy = faults.length ? `Give it one of ${faults.map(({ name }) => name).join(", ")}.` : "Leave it out.";
  return misuse(`The operation declares no fault whose detail is ${describe(detail)}. ${remedy}`);
}

/** @param standard The namespace of a code that names none. */
function codeElement(name: QName, code: string, standard: string): XmlElement {
  const [, namespace = standard, local] = /^(?:{([^}]*)})?([^]*)$/.exec(code) as string[];
  return { ...xmlElement(name), textName: { name: toName(local), namespace } };
}

export function writeFault(fault: SoapFault, version: SoapVersion, detail: XmlElement | undefined): XmlElement {
  const name = (local: string): QName =>
    version === "1.1" ? { name: local, namespace: "" } : soapName(version, local);
  const reason = isBeyondXml(fault.reason) ? escapeUnits(fault.reason) : fault.reason;
  const text = (local: string): XmlElement =>
    xmlElement(name(local), [{ name: "lang", namespace: XML, value: "en" }], [], reason);
  const details = (local: string): XmlElement[] => (detail ? [xmlElement(name(local), [], [detail])] : []);
  const { code, subcodes } = fault;

  if (version === "1.1") {
    // It has no subcodes, so the first stands for the code, as in WCF.
    const faultcode = codeElement(name("faultcode"), subcodes[0] ?? code, SOAP[version].namespace);
    return xmlElement(soapName(version, "Fault"), [], [faultcode, text("faultstring"), ...details("detail")]);
  }
  // SOAP 1.2 allows only its own codes at the top.
  const isStandard = code === "Client" || code === "Server" || CODES_OF_1_2.includes(code);
  const top = CODES_OF_1_2.includes(code) ? code : /^Server\b/.test(code) ? "Receiver" : "Sender";
  const nested = (isStandard ? subcodes : [code, ...subcodes]).reduceRight<XmlElement[]>(
    (inner, subcode) => [xmlElement(name("Subcode"), [], [codeElement(name("Value"), subcode, ""), ...inner])],
    [],
  );
  const codes = xmlElement(name("Code"), [], [codeElement(name("Value"), top, SOAP[version].namespace), ...nested]);
  return xmlElement(name("Fault"), [], [codes, xmlElement(name("Reason"), [], [text("Text")]), ...details("Detail")]);
}
