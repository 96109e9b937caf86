// Writes a WSDL from a short description, laid out as WCF does.

export const ADDRESSING = '<wsaw:UsingAddressing xmlns:wsaw="http://www.w3.org/2006/05/addressing/wsdl" />';

export const https = (more = "") =>
  `<sp:TransportBinding><wsp:Policy><sp:TransportToken />${more}</wsp:Policy></sp:TransportBinding>`;
export const tokens = (content, kind = "Signed") =>
  `<sp:${kind}SupportingTokens><wsp:Policy>${content}</wsp:Policy></sp:${kind}SupportingTokens>`;
export const usernameToken = (more = "") =>
  `<sp:UsernameToken><wsp:Policy><sp:WssUsernameToken10 />${more}</wsp:Policy></sp:UsernameToken>`;
/** The policy of WCF's `TransportWithMessageCredential`. */
export const LOGIN = `${https("<sp:IncludeTimestamp />")}${tokens(usernameToken())}<sp:Wss10 />`;

/** `"name type more"`: optional, and nillable where WCF would make it so, unless `more` says otherwise. */
function member(text: string) {
  const [name, type, ...more] = text.split(" ");
  const usual = `minOccurs="0"${/^xs:(?:int|boolean|long)$/.test(type) ? "" : ' nillable="true"'}`;
  return `<xs:element name="${name}" type="${type}" ${more.length ? more.join(" ") : usual} />`;
}

export const sequence = (members: string[]) => `<xs:sequence>${members.map(member).join("")}</xs:sequence>`;
export const element = (name, type) => `<xs:element name="${name}" nillable="true" type="${type}" />`;
export const contractType = (name, members) =>
  `<xs:complexType name="${name}">${sequence(members)}</xs:complexType>${element(name, `tns:${name}`)}`;

/**
 * An operation's `input` and `output` are a wrapper's members, or for a bare message its elements by part.
 * `headers`, `replyHeaders` and `faults` name elements.
 */
export function wsdl({
  types = "",
  operations = {} as Record<string, any>,
  bindings = { Basic: {} } as Record<string, any>,
  address = "http://127.0.0.1:0/",
}) {
  const each = (object, write) =>
    Object.entries(object)
      .map(([name, value]) => write(name, value))
      .join("\n");
  const messagesOf = (name, { input, output }) => ({ [name]: input, ...(output && { [`${name}Response`]: output }) });
  const messages = Object.fromEntries(
    Object.entries(operations).flatMap(([name, own]) => Object.entries(messagesOf(name, own))),
  );
  const extras = new Set(
    Object.values(operations).flatMap(({ headers = [], replyHeaders = [], faults = [] }) => [
      ...headers,
      ...replyHeaders,
      ...faults,
    ]),
  );
  const action = (name) => `urn:shop/IShop/${name}`;
  const part = (name, own) =>
    `<wsdl:part name="${name}" ${own.includes(":") ? `type="${own}"` : `element="tns:${own}"`} />`;

  const binding = (name, { soap = "soap", policy, transport = "http://schemas.xmlsoap.org/soap/http", ...more }) => `
    <wsdl:binding name="${name}" type="tns:IShop">
      ${policy ? `<wsp:PolicyReference URI="#${name}" />` : ""}<${soap}:binding transport="${transport}" />
      ${each(operations, (operation, common) => {
        const own = { ...common, ...more.operations?.[operation] };
        const message = (tag, headers = []) =>
          `<wsdl:${tag}>${own.policy ? `<wsp:Policy>${own.policy}</wsp:Policy>` : ""}
            ${headers.map((header) => `<${soap}:header message="tns:${header}Extra" part="${header}" use="literal" />`).join("")}
            <${soap}:body use="${own.use ?? "literal"}" ${own.namespace ? `namespace="${own.namespace}"` : ""} /></wsdl:${tag}>`;
        return `<wsdl:operation name="${operation}">
          <${soap}:operation soapAction="${own.action ?? action(operation)}" style="${own.style ?? "document"}" />
          ${message("input", own.headers)}${own.output ? message("output", own.replyHeaders) : ""}
        </wsdl:operation>`;
      })}
    </wsdl:binding>`;

  return `<wsdl:definitions targetNamespace="urn:shop" xmlns:tns="urn:shop" xmlns:xs="http://www.w3.org/2001/XMLSchema"
    xmlns:wsdl="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
    xmlns:soap12="http://schemas.xmlsoap.org/wsdl/soap12/" xmlns:wsp="http://schemas.xmlsoap.org/ws/2004/09/policy"
    xmlns:wsu="http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-utility-1.0.xsd"
    xmlns:sp="http://schemas.xmlsoap.org/ws/2005/07/securitypolicy" xmlns:wsaw="http://www.w3.org/2006/05/addressing/wsdl">
    ${each(bindings, (name, { policy }) => (policy ? `<wsp:Policy wsu:Id="${name}"><wsp:ExactlyOne><wsp:All>${policy}</wsp:All></wsp:ExactlyOne></wsp:Policy>` : ""))}
    <wsdl:types><xs:schema elementFormDefault="qualified" targetNamespace="urn:shop">${types}
      ${each(messages, (name, own) => (Array.isArray(own) ? `<xs:element name="${name}"><xs:complexType>${sequence(own)}</xs:complexType></xs:element>` : ""))}
    </xs:schema></wsdl:types>
    ${each(messages, (name, own) => `<wsdl:message name="${name}">${each(Array.isArray(own) ? { parameters: name } : own, part)}</wsdl:message>`)}
    ${[...extras].map((name) => `<wsdl:message name="${name}Extra">${part(name, name)}</wsdl:message>`).join("")}
    <wsdl:portType name="IShop">${each(
      operations,
      (name, { output, faults = [] }) => `<wsdl:operation name="${name}">
        <wsdl:input wsaw:Action="${action(name)}" message="tns:${name}" />
        ${output ? `<wsdl:output wsaw:Action="${action(name)}Response" message="tns:${name}Response" />` : ""}
        ${faults.map((fault) => `<wsdl:fault wsaw:Action="${action(name)}${fault}Fault" name="${fault}" message="tns:${fault}Extra" />`).join("")}
      </wsdl:operation>`,
    )}</wsdl:portType>
    ${each(bindings, binding)}
    <wsdl:service name="Shop">${each(
      bindings,
      (name, { soap = "soap" }) =>
        `<wsdl:port name="${name}" binding="tns:${name}"><${soap}:address location="${address}" /></wsdl:port>`,
    )}</wsdl:service>
  </wsdl:definitions>`;
}
