// What WS-Policy asks of a binding's messages. It is where WCF states addressing, security and encoding.
import { attributeOf, isTrue, type ParsedElement } from "../../read/parse-xml";
import { textAt, type WsdlFiles } from "./files";

const POLICY = ["http://schemas.xmlsoap.org/ws/2004/09/policy", "http://www.w3.org/ns/ws-policy"];

/** By the namespace of `UsingAddressing` or `Addressing`. */
const ADDRESSING = new Map([
  ["http://www.w3.org/2006/05/addressing/wsdl", "1.0"],
  ["http://www.w3.org/2007/05/addressing/metadata", "1.0"],
  ["http://schemas.xmlsoap.org/ws/2004/08/addressing/policy", "2004/08"],
]);

/** `TransportBinding` is not among them: alone, it asks only for HTTPS. */
const REFUSED: [assertion: RegExp, what: string][] = [
  [/^(?:A?symmetricBinding|\w*SupportingTokens|(?:Signed|Encrypted)(?:Parts|Elements))$/i, "message security"],
  [/^BinaryEncoding$/, "the binary encoding"],
  [/^RMAssertion$/, "reliable sessions"],
  [/^CompositeDuplex$/, "a duplex channel"],
];

/** The tokens that go with a message and sign nothing. Under HTTPS, the connection does the signing and encrypting. */
const CARRIED_TOKENS = /^(?:Signed)?(?:Encrypted)?SupportingTokens$/;

/** What a policy asks of a UsernameToken. */
export interface TokenDemands {
  readonly digest: boolean;
  readonly nonce: boolean;
  readonly timestamp: boolean;
}

export interface Demands {
  readonly addressing?: string;
  readonly token?: Omit<TokenDemands, "timestamp">;
  /** It is stated apart from the token, and perhaps in another policy. */
  readonly timestamp?: boolean;
  /** The first thing that is asked for and not supported. */
  readonly refused?: string;
}

export function all(demands: Demands[]): Demands {
  return {
    addressing: demands.find(({ addressing }) => addressing)?.addressing,
    token: demands.find(({ token }) => token)?.token,
    timestamp: demands.some(({ timestamp }) => timestamp),
    refused: demands.find(({ refused }) => refused)?.refused,
  };
}

export function tokenOf({ token, timestamp = false }: Demands): TokenDemands | undefined {
  return token && { ...token, timestamp };
}

/** The names of the assertions at any depth in one. */
function assertionsIn({ children }: ParsedElement, names = new Set<string>()): Set<string> {
  for (const child of children) assertionsIn(child, names.add(child.name));
  return names;
}

/** The policy of one token, inside an assertion that lists supporting tokens. */
function tokenDemands(token: ParsedElement): Demands {
  const inner = assertionsIn(token);
  const needsMore = [...inner].some((name) => /^(?:NoPassword|Require\w*DerivedKeys)$/.test(name));
  if (token.name !== "UsernameToken" || needsMore) return { refused: "message security" };
  return { token: { digest: inner.has("HashPassword"), nonce: inner.has("Nonce") || inner.has("Created") } };
}

export class Policies {
  readonly #byUri = new Map<string, ParsedElement>();
  readonly #known = new Map<string, Demands>();

  constructor({ files }: WsdlFiles) {
    for (const policy of files.flatMap(({ root }) => root.children).filter(({ name }) => name === "Policy")) {
      for (const { name, value } of policy.attributes) {
        if (name === "Name") this.#byUri.set(value as string, policy);
        else if (/^id$/i.test(name)) this.#byUri.set(`#${value as string}`, policy);
      }
    }
  }

  /** What the policies that are attached to some parts of a WSDL ask for together. */
  of(...subjects: (ParsedElement | undefined)[]): Demands {
    return all(
      subjects.flatMap((subject) => [
        ...POLICY.flatMap((namespace) => textAt(subject, "PolicyURIs", namespace)?.match(/\S+/g) ?? []).map((uri) =>
          this.#referenced(uri),
        ),
        ...(subject?.children ?? []).map((child) => this.#demands(child)),
      ]),
    );
  }

  #referenced(uri: string): Demands {
    const policy = this.#byUri.get(uri) ?? this.#byUri.get(uri.replace(/^[^#]*/, ""));
    if (!policy) return { refused: `the policy ${JSON.stringify(uri)}, which is in none of the files` };
    if (!this.#known.has(uri)) {
      // A policy that refers to itself asks for nothing more the second time.
      this.#known.set(uri, {});
      this.#known.set(uri, this.#demands(policy));
    }
    return this.#known.get(uri) as Demands;
  }

  /** @param listsTokens Whether each assertion in it is a token. */
  #demands(element: ParsedElement, listsTokens = false): Demands {
    const { name, namespace, children } = element;
    if (POLICY.includes(namespace)) {
      if (name === "PolicyReference") return this.#referenced(textAt(element, "URI") ?? "");
      const parts = children.map((child) => this.#demands(child, listsTokens));
      if (name !== "ExactlyOne") return all(parts);
      const possible = parts.filter(({ refused }) => !refused);
      return possible.find(({ token }) => !token) ?? possible[0] ?? parts[0] ?? {};
    }
    if (name === "UsingAddressing" || name === "Addressing") return { addressing: ADDRESSING.get(namespace) };
    if (POLICY.some((own) => isTrue(attributeOf(element, "Optional", own)))) return {};
    if (listsTokens) return tokenDemands(element);
    if (name === "TransportBinding") return { timestamp: assertionsIn(element).has("IncludeTimestamp") };
    if (CARRIED_TOKENS.test(name)) {
      const tokens = all(children.map((child) => this.#demands(child, true)));
      if (tokens.token) return tokens;
    }
    if (name.endsWith("SupportingTokens") && assertionsIn(element).has("SecureConversationToken"))
      return { refused: "message security with a secure conversation, WCF's establishSecurityContext" };
    return { refused: REFUSED.find(([assertion]) => assertion.test(name))?.[1] };
  }
}
