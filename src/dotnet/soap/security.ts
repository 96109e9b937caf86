// WS-Security's header, as far as a login needs it: a UsernameToken and a timestamp. Nothing is signed or encrypted.
import { sha1 } from "@noble/hashes/legacy";
import { clark, type QName, sameName } from "../contract/model/names";
import { type Attribute, xmlElement, type XmlElement } from "../contract/model/xml-tree";
import { attributeOf, type ParsedElement } from "../contract/read/parse-xml";
import { fromBase64, toBase64 } from "../../core/document/base64";
import { encodeUtf8 } from "../../core/document/utf8";
import { misuse } from "../../core/report/error";
import { isBeyondXml } from "../../formats/xml/escape";
import { type Envelope, mustUnderstand, type SoapVersion } from "./envelope";
import { SoapFault } from "./fault";
import { checkKeys } from "./keys";
import type { TokenPolicy } from "./service";

const OASIS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-";
const PLAIN = `${OASIS}username-token-profile-1.0#PasswordText`;
const DIGEST = `${OASIS}username-token-profile-1.0#PasswordDigest`;
const BASE64 = `${OASIS}soap-message-security-1.0#Base64Binary`;
/** How long a message is valid, in milliseconds. It is WCF's default. */
const LIFETIME = 5 * 60_000;
/** Anyone can send a token, and masking its password in a log takes many times its size. */
const LONGEST_PASSWORD = 65_536;

const wsse = (name: string): QName => ({ name, namespace: `${OASIS}wssecurity-secext-1.0.xsd` });
const wsu = (name: string): QName => ({ name, namespace: `${OASIS}wssecurity-utility-1.0.xsd` });

/** A login that a client sends in each request. */
export interface UsernameToken {
  /** The name to log in with. */
  username: string;
  /** Unless it goes as a digest, the address must be HTTPS or this machine's own. It is masked in errors and logs. */
  password: string;
  /** Sends a hash of the password in its place, which WCF does not accept. Default: `false`, unless the WSDL asks for it. */
  digest?: boolean;
}

/** The login that a request came with. Nothing has checked it: call `matches`. */
export interface ReceivedToken {
  /** The name that the sender gave. */
  readonly username: string;
  /** The password; `undefined` if it came as a digest. */
  readonly password: string | undefined;
  /** The sender's random value in Base64, if it gave one. A request that is replayed has the same. */
  readonly nonce: string | undefined;
  /** When the sender says that it made the token, as it wrote that, if it did. */
  readonly created: string | undefined;
  /** Whether the sender gave this password, plain or as a digest. `undefined`, as for an unknown user, never matches. */
  matches(password: string | undefined): boolean;
}

function digestOf(password: string, nonce = "", created = ""): string {
  const hash = sha1.create().update(fromBase64(nonce) ?? encodeUtf8(nonce));
  return toBase64(hash.update(encodeUtf8(created + password)).digest());
}

/** Its time does not depend on where the texts differ. */
function isSame(a: string, b: string): boolean {
  let difference = a.length ^ b.length;
  for (let index = 0; index < a.length; index++) difference |= a.charCodeAt(index) ^ b.charCodeAt(index);
  return difference === 0;
}

/** Whether what is sent to an address is encrypted, or stays on this machine. `URL` has normalized the host. */
export function isPrivate({ protocol, hostname }: URL): boolean {
  return (
    protocol === "https:" || /^(?:localhost|127(?:\.\d+){3}|\[::1]|\[::ffff:7f[\da-f]{2}:[\da-f]+])$/.test(hostname)
  );
}

export function sendsPlain({ digest }: UsernameToken, policy: TokenPolicy | undefined): boolean {
  return !(digest ?? policy?.digest);
}

/** No message here says what it found, which may be the password. */
export function checkToken(token: UsernameToken, policy: TokenPolicy | undefined, address: URL): void {
  const { username, password, digest = false } = Object(token) as Partial<UsernameToken>;
  if (typeof username !== "string" || typeof password !== "string" || typeof digest !== "boolean")
    misuse("usernameToken must have a username and a password that are strings, and may have digest: true.");
  checkKeys(Object.keys(token), ["username", "password", "digest"], "an option of usernameToken");
  if (isBeyondXml(username) || isBeyondXml(password))
    misuse("usernameToken has a character that XML cannot hold, such as a control character. Remove it.");
  if (sendsPlain(token, policy) && !isPrivate(address))
    misuse(
      `A plain password is sent only over HTTPS or to this machine, and ${address.origin} is neither. Use the service's https:// address, or digest: true if it accepts that.`,
    );
}

function leaf(name: QName, text: string, attributes: Attribute[] = []): XmlElement {
  return xmlElement(name, attributes, [], text);
}

function timestamp(now: number): XmlElement {
  const times = [
    leaf(wsu("Created"), new Date(now).toISOString()),
    leaf(wsu("Expires"), new Date(now + LIFETIME).toISOString()),
  ];
  return xmlElement(wsu("Timestamp"), [{ ...wsu("Id"), value: "timestamp" }], times);
}

/** @param policy Where the WSDL has none, a timestamp is sent, since WCF wants one by default. */
export function secureRequest(soap: SoapVersion, token: UsernameToken, policy: TokenPolicy | undefined): XmlElement {
  const now = Date.now();
  const created = new Date(now).toISOString();
  const isPlain = sendsPlain(token, policy);
  const nonce = !isPlain || policy?.nonce ? toBase64(crypto.getRandomValues(new Uint8Array(16))) : undefined;
  const password = isPlain ? token.password : digestOf(token.password, nonce, created);
  const parts = [
    leaf(wsse("Username"), token.username),
    leaf(wsse("Password"), password, [{ name: "Type", namespace: "", value: isPlain ? PLAIN : DIGEST }]),
  ];
  if (nonce)
    parts.push(
      leaf(wsse("Nonce"), nonce, [{ name: "EncodingType", namespace: "", value: BASE64 }]),
      leaf(wsu("Created"), created),
    );
  const login = xmlElement(wsse("UsernameToken"), [{ ...wsu("Id"), value: "login" }], parts);
  return xmlElement(
    wsse("Security"),
    [mustUnderstand(soap)],
    !policy || policy.timestamp ? [timestamp(now), login] : [login],
  );
}

export function isSecurity(header: QName): boolean {
  return sameName(header, wsse("Security"));
}

/** Whether a header is WS-Security's, and holds nothing that would have to be verified or decrypted. */
export function isPlainSecurity(header: ParsedElement): boolean {
  const known = [wsse("UsernameToken"), wsu("Timestamp")];
  return isSecurity(header) && header.children.every((child) => known.some((name) => sameName(child, name)));
}

function inSecurity({ headers }: Envelope, name: QName): ParsedElement[] {
  return headers.flatMap(({ element }) =>
    isSecurity(element) ? element.children.filter((own) => sameName(own, name)) : [],
  );
}

/** A WCF client that sent a timestamp refuses a reply without one. */
export function secureReply(request: Envelope): XmlElement[] {
  if (!inSecurity(request, wsu("Timestamp")).length) return [];
  return [xmlElement(wsse("Security"), [], [timestamp(Date.now())])];
}

class Token implements ReceivedToken {
  readonly password: string | undefined;
  readonly #digest: string;

  constructor(
    readonly username: string,
    readonly nonce: string | undefined,
    readonly created: string | undefined,
    text: string,
    isPlain: boolean,
  ) {
    this.password = isPlain ? text : undefined;
    this.#digest = isPlain ? digestOf(text, nonce, created) : text.trim();
  }

  matches(password: string | undefined): boolean {
    return typeof password === "string" && isSame(digestOf(password, this.nonce, this.created), this.#digest);
  }
}

/**
 * The login of a request. One that is incomplete or ambiguous counts as none.
 *
 * @param isRequired Whether to refuse a request that has none.
 */
export function readToken(request: Envelope, isRequired: boolean): ReceivedToken | undefined {
  const tokens = inSecurity(request, wsse("UsernameToken"));
  const sole = (name: QName): ParsedElement | undefined => {
    const found = tokens.length === 1 ? tokens[0].children.filter((own) => sameName(own, name)) : [];
    return found.length === 1 && !found[0].children.length ? found[0] : undefined;
  };
  const [username, password, nonce, created] = [wsse("Username"), wsse("Password"), wsse("Nonce"), wsu("Created")].map(
    sole,
  );
  // Early releases of WCF put this attribute in WS-Security's namespace.
  const type =
    password && (attributeOf(password, "Type") ?? attributeOf(password, "Type", password.namespace) ?? PLAIN);
  if (username && password && password.text.length <= LONGEST_PASSWORD && (type === PLAIN || type === DIGEST))
    return new Token(username.text, nonce?.text.trim(), created?.text.trim(), password.text, type === PLAIN);
  if (!isRequired) return undefined;
  const [reason, subcode] = tokens.length
    ? [
        "The request must have one UsernameToken, with a Username and a plain or digested Password.",
        "InvalidSecurityToken",
      ]
    : ["The service needs a login: send a UsernameToken in a WS-Security header.", "InvalidSecurity"];
  throw new SoapFault(reason, { subcodes: [clark(wsse(subcode))] });
}
