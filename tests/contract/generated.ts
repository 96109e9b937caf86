// Small schemas with one construct each, and documents that are valid against them. The interop suite checks that with xmllint.
import * as library from "recordable";
import * as contracts from "recordable/contract";
import { load } from "../support/compile";

export const XS = "http://www.w3.org/2001/XMLSchema";
export const Z = "http://schemas.microsoft.com/2003/10/Serialization/";

export const schema = (content, namespace = "urn:s") =>
  `<xs:schema xmlns:xs="${XS}" xmlns:z="${Z}" xmlns:tns="${namespace}" targetNamespace="${namespace}" elementFormDefault="qualified">\n${content}</xs:schema>`;
export const complex = (name, content, more = "") =>
  `<xs:complexType name="${name}" ${more}>${content}</xs:complexType>`;
export const sequence = (...parts) => `<xs:sequence>${parts.join("")}</xs:sequence>`;
export const element = (name, type, more = "") => `<xs:element name="${name}" type="${type}" ${more} />`;
export const root = (content, more = "") =>
  `<xs:element name="R"><xs:complexType ${more}>${content}</xs:complexType></xs:element>`;
export const document = (content, attributes = "") =>
  `<R xmlns="urn:s" xmlns:i="${XS}-instance" ${attributes}>${content}</R>`;

/** Runs a generated module with a registry of its own. */
export function loadGenerated(source, modules = {}, registry = new library.Registry()) {
  const recordable = { ...library, register: registry.register.bind(registry) };
  return { registry, classes: load(source, {}, { recordable, "recordable/contract": contracts, ...modules }) };
}

const OPTIONAL = 'minOccurs="0"';
const MANY = 'minOccurs="0" maxOccurs="unbounded"';
const choice = (more, ...parts) => `<xs:choice ${more}>${parts.join("")}</xs:choice>`;
const wildcard = (namespace, more = "") => `<xs:any namespace="${namespace}" processContents="skip" ${more} />`;
const attribute = (name, type, more = "") => `<xs:attribute name="${name}" type="${type}" ${more} />`;
const inline = (name, type, more = "") => `<xs:element name="${name}" ${more}>${type}</xs:element>`;
const anonymous = (content) => `<xs:complexType>${content}</xs:complexType>`;
const derived = (kind, how, base, content = "") =>
  `<xs:${kind}Content><xs:${how} base="${base}">${content}</xs:${how}></xs:${kind}Content>`;
const facets = (base, ...pairs) =>
  `<xs:restriction base="${base}">${pairs.map(([name, value]) => `<xs:${name} value="${value}" />`).join("")}</xs:restriction>`;
const simple = (content, name = "") => `<xs:simpleType ${name && `name="${name}"`}>${content}</xs:simpleType>`;
const restricted = (name, base, ...pairs) => inline(name, simple(facets(base, ...pairs)));
const [A, B, C] = ["a", "b", "c"].map((name) => element(name, "xs:int"));
const COLOUR = simple(facets("xs:token", ["enumeration", "red"], ["enumeration", "sky blue"]), "Colour");
const DATES = [
  "2020-06-01T00:00:00",
  "2020-06-01T00:00:00.1234567+02:00",
  "0001-01-01T00:00:00+01:00",
  "9999-12-31T23:59:59.9999999-08:00",
];
const BUILT_INS =
  `string token Name NCName NMTOKENS ID language anyURI QName boolean byte unsignedByte short unsignedShort int unsignedInt
  long unsignedLong integer positiveInteger negativeInteger nonNegativeInteger float double decimal dateTime date time duration gYear
  gYearMonth gMonth gMonthDay gDay hexBinary base64Binary anyType anySimpleType`.split(/\s+/);

/** Each has the global element `R`. */
export const CONSTRUCTS: [name: string, xsd: string, documents: string[]][] = [
  [
    "optional members",
    COLOUR +
      root(
        sequence(
          ...["decimal", "boolean", "string", "date", "duration", "dateTime", "anyType"].map((type) =>
            element(type, `xs:${type}`, OPTIONAL),
          ),
          element("colour", "tns:Colour", OPTIONAL),
          element("note", "xs:string", `${OPTIONAL} nillable="true"`),
          element("limit", "xs:int", `${OPTIONAL} default="-1"`),
        ),
      ),
    [
      document(""),
      document(
        '<decimal>0</decimal><boolean>false</boolean><string /><colour>red</colour><note i:nil="true" /><limit>-1</limit>',
      ),
    ],
  ],
  ["every built-in type", root(sequence(...BUILT_INS.map((type) => element(type, `xs:${type}`)))), []],
  [
    "derived simple types",
    COLOUR +
      simple(facets("xs:string", ["minLength", 3]), "Word") +
      simple('<xs:list itemType="xs:int" />', "Numbers") +
      root(
        sequence(
          restricted("code", "xs:string", ["pattern", "(EU|US)-[A-Z-[A]]{2}\\d+\\.\\p{Lu}?\\i\\c*"], ["minLength", 12]),
          restricted("word", "tns:Word", ["maxLength", 5]),
          restricted("count", "xs:int", ["minExclusive", 4]),
          restricted("debt", "xs:long", ["maxInclusive", -7]),
          restricted("share", "xs:decimal", ["minExclusive", 0], ["maxExclusive", 1]),
          restricted("size", "xs:int", ["enumeration", 10], ["enumeration", 20]),
          restricted("shade", "tns:Colour", ["enumeration", "sky blue"]),
          restricted("match", "xs:string", ["enumeration", 2], ["enumeration", 1]),
          restricted("key", "xs:base64Binary", ["length", 4]),
          restricted("hash", "xs:hexBinary", ["length", 2]),
          restricted("since", "xs:dateTime", ["minInclusive", "2000-01-01T00:00:00+01:00"]),
          restricted("local", "xs:dateTime", ["pattern", "\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d"]),
          restricted("pair", "tns:Numbers", ["length", 2]),
          inline("either", simple('<xs:union memberTypes="xs:date tns:Colour" />')),
          element("version", "xs:float", 'fixed="0.1"'),
        ),
      ),
    [],
  ],
  [
    "attributes",
    `${attribute("shared", "xs:int")}<xs:attributeGroup name="G">${attribute("id", "xs:long", 'use="required"')}</xs:attributeGroup>` +
      root(
        `${sequence(element("id", "xs:string", OPTIONAL))}<xs:attributeGroup ref="tns:G" /><xs:attribute ref="tns:shared" />` +
          `${attribute("shared", "xs:dateTime")}${attribute("v", "xs:string", 'use="required" fixed="1.1"')}<xs:anyAttribute processContents="skip" />`,
      ),
    [
      document(
        "<id>x</id>",
        `id="1" v="1.1" xmlns:s="urn:s" s:shared="2" shared="${DATES[1]}" xmlns:o="urn:o" o:more="o:thing"`,
      ),
    ],
  ],
  [
    "simple content",
    complex("Cost", derived("simple", "extension", "xs:decimal", attribute("unit", "xs:string"))) +
      complex("Taxed", derived("simple", "extension", "tns:Cost", attribute("rate", "xs:int", 'use="required"'))) +
      complex(
        "Dear",
        derived(
          "simple",
          "restriction",
          "tns:Cost",
          `<xs:minInclusive value="100" />${attribute("unit", "xs:string", 'use="required"')}`,
        ),
      ) +
      root(
        sequence(
          element("cost", "tns:Cost"),
          element("taxed", "tns:Taxed", 'nillable="true"'),
          element("dear", "tns:Dear"),
        ),
      ),
    [document('<cost i:type="Taxed" rate="7">1.50</cost><taxed rate="1" unit="">2</taxed><dear unit="kr">101</dear>')],
  ],
  [
    "references, anonymous and unqualified members",
    element("word", "xs:string", 'nillable="true"') +
      root(
        sequence(
          '<xs:element ref="tns:word" />',
          inline("inner", anonymous(sequence(element("bare", "xs:int", 'form="unqualified"')))),
          inline("list", anonymous(sequence(element("n", "xs:int", 'form="unqualified" minOccurs="2" maxOccurs="3"')))),
        ),
      ),
    [
      document(
        '<word i:nil="true" /><inner><bare xmlns="">1</bare></inner><list><n xmlns="">1</n><n xmlns="">2</n></list>',
      ),
    ],
  ],
  [
    "collections with their own names",
    complex("Words", sequence(element("word", "xs:string", `${MANY} nillable="true"`))) +
      complex("Lines", sequence(element("line", "tns:Words", MANY))) +
      complex("Tree", sequence(element("branch", "tns:Tree", MANY))) +
      complex("Counted", derived("complex", "extension", "tns:Base", attribute("n", "xs:int"))) +
      complex("Base", sequence(element("at", "xs:dateTime", MANY))) +
      complex(
        "Stock",
        "<xs:annotation><xs:appinfo><z:IsDictionary>true</z:IsDictionary></xs:appinfo></xs:annotation>" +
          sequence(
            inline("entry", anonymous(sequence(element("sku", "xs:unsignedInt"), element("due", "xs:dateTime"))), MANY),
          ),
      ) +
      root(sequence(...["Lines", "Tree", "Counted", "Stock"].map((name) => element(name, `tns:${name}`)))),
    [
      document(
        '<Lines><line><word>a</word><word i:nil="true" /></line><line /></Lines><Tree><branch><branch /></branch></Tree>' +
          `<Counted n="4">${DATES.map((at) => `<at>${at}</at>`).join("")}</Counted><Stock><entry><sku>4000000000</sku><due>${DATES[0]}</due></entry></Stock>`,
      ),
    ],
  ],
  [
    "choices",
    complex("Sum", choice("", element("sum", "tns:Sum"), element("when", "xs:dateTime"))) +
      root(
        sequence(
          choice("", sequence(A, choice("", B, C)), element("d", "xs:int", 'maxOccurs="9"')),
          element("e", "tns:Sum"),
        ),
      ),
    [
      document(`<a>1</a><c>2</c><e><sum><when>${DATES[0]}</when></sum></e>`),
      document(`<d>1</d><d>2</d><e><when>${DATES[1]}</when></e>`),
    ],
  ],
  [
    "a repeated choice",
    root(sequence(A, choice('maxOccurs="unbounded"', A, B), C)),
    [document("<a>1</a><b>2</b><a>3</a><b>4</b><c>5</c>")],
  ],
  [
    "a repeated sequence",
    root(`<xs:sequence minOccurs="2" maxOccurs="9">${A}${B}</xs:sequence>`),
    [document("<a>1</a><b>2</b><a>3</a><b>4</b>")],
  ],
  ["branches that share a name", root(choice("", sequence(A, B), sequence(B, C))), [document("<b>1</b><c>2</c>")]],
  [
    "a name that comes again",
    complex("First", sequence(A, B)) + root(derived("complex", "extension", "tns:First", sequence(A))),
    [document("<a>1</a><b>2</b><a>3</a>")],
  ],
  [
    "groups and xs:all",
    `<xs:group name="G">${sequence(A, B)}</xs:group>${complex("Both", `<xs:all>${A}${B}</xs:all>`)}` +
      root(sequence(`<xs:group ref="tns:G" ${OPTIONAL} />`, element("both", "tns:Both"))),
    [document("<both><a>1</a><b>2</b></both>"), document("<a>3</a><b>4</b><both><a>1</a><b>2</b></both>")],
  ],
  [
    "abstract types, substitution groups and restrictions",
    complex("Shape", sequence(element("name", "xs:string", OPTIONAL)), 'abstract="true"') +
      complex("Ring", derived("complex", "extension", "tns:Shape", sequence(A))) +
      complex("Named", derived("complex", "restriction", "tns:Shape", sequence(element("name", "xs:string")))) +
      element("shape", "tns:Shape", 'abstract="true"') +
      ["ring", "hoop"].map((name) => element(name, "tns:Ring", 'substitutionGroup="tns:shape"')).join("") +
      root(sequence('<xs:element ref="tns:shape" />', element("other", "tns:Shape"), element("named", "tns:Named"))),
    [document('<hoop><a>1</a></hoop><other i:type="Named"><name>x</name></other><named><name /></named>')],
  ],
  [
    "wildcards and raw XML",
    root(
      sequence(
        inline("rows", anonymous(sequence(`<xs:any ${MANY} processContents="skip" />`)), OPTIONAL),
        '<xs:any namespace="##other" processContents="skip" />',
        A,
      ),
    ),
    [
      document(
        '<rows><row n="1">x<b>y</b> <b />z</row><gone xmlns="" i:nil="true" /></rows><o:code xmlns:o="urn:o">o:Busy</o:code><a>1</a>',
      ),
    ],
  ],
  [
    "wildcards side by side",
    root(
      sequence(
        wildcard("urn:a urn:b", MANY),
        wildcard("##local", OPTIONAL),
        wildcard("urn:c"),
        A,
        `<xs:sequence ${MANY}>${wildcard("##other")}${wildcard("##local")}</xs:sequence>`,
      ),
    ),
    [
      document('<x xmlns="urn:b" /><x xmlns="urn:a" /><y xmlns="urn:c" /><a>1</a><x xmlns="urn:a" /><x xmlns="" />'),
      document('<x xmlns="" /><y xmlns="urn:c" /><a>1</a>'),
    ],
  ],
  [
    "mixed content",
    root(sequence(element("b", "xs:string", MANY)), 'mixed="true"'),
    [document("one <b>two</b> <b>three</b>."), document("")],
  ],
  [
    "qualified names",
    root(sequence(element("code", "xs:QName", 'maxOccurs="2"')) + attribute("kind", "xs:QName")),
    [document('<code xmlns:o="urn:o">o:Busy</code><code>Own</code>', 'xmlns:k="urn:k" kind="k:Odd"')],
  ],
  [
    "an element named differently from its type",
    complex("Login", sequence(A)) + element("R", "tns:Login"),
    [document("<a>1</a>")],
  ],
];
