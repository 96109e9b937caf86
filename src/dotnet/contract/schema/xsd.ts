// Reads XSD into definitions. What cannot be read is noted as a problem, and something harmless stands in for it.
import { fromName } from "../../../formats/xml/escape";
import { ANY_TYPE, clark, type QName, sameName, XML, XS, Z } from "../model/names";
import { attributeOf, isTrue, type ParsedElement } from "../read/parse-xml";
import { type Components, contextOf, nameAt, type Node, partsOf, type Space } from "./components";
import type { Complex, Declaration, Definition, Particle, Simple, TypeRef } from "./definitions";
import { type SchemaFile, SOAP_ENCODING, textAt } from "./inputs";
import type { Problems } from "./problems";
import { ANY_ELEMENT, wildcardOf } from "./wildcards";

const STRING: QName = { name: "string", namespace: XS };
const NOTHING: Particle = { kind: "sequence", parts: [], min: 1, max: 1 };
const PARTICLES = ["sequence", "choice", "all", "group"];
/** Groups of groups multiply, and no real type comes near this many members. */
const MAX_PARTICLES = 20_000;

function isType({ element }: Node): boolean {
  return element.name === "complexType" || element.name === "simpleType";
}

function flag({ element }: Node, name: string): boolean {
  return isTrue(attributeOf(element, name));
}

/** One of the facts that .NET keeps beside what XSD can say. */
function factOf({ element }: Node, name: string): ParsedElement | undefined {
  const notes = element.children.filter((child) => child.name === "annotation").flatMap(({ children }) => children);
  return notes.flatMap(({ children }) => children).find((fact) => sameName(fact, { name, namespace: Z }));
}

function occursOf({ element }: Node): { min: number; max: number } {
  const [min, max] = ["minOccurs", "maxOccurs"].map((name) => Number(textAt(element, name) ?? 1));
  return { min: min >= 0 ? Math.floor(min) : 1, max: max >= 0 ? max : Infinity };
}

export class XsdReader {
  readonly #components: Components;
  readonly #problems: Problems;
  readonly #definitions = new Map<SchemaFile, Map<ParsedElement, Definition>>();
  /** The groups and elements being resolved. */
  readonly #open = new Set<Node>();
  /** The type of each element that heads a substitution group. */
  readonly #headTypes = new Map<string, TypeRef>();
  #particles = 0;

  constructor(components: Components, problems: Problems) {
    this.#components = components;
    this.#problems = problems;
  }

  type(name: QName): Definition | undefined {
    const node = this.#components.get("type", name);
    return node && this.#definition(node, name, "named");
  }

  element(name: QName): Declaration | undefined {
    const node = this.#components.get("element", name);
    return node && this.#declaration(node, true);
  }

  #definition(node: Node, name: QName, origin: Definition["origin"]): Definition {
    const known = this.#definitions.get(node.file) ?? new Map<ParsedElement, Definition>();
    this.#definitions.set(node.file, known);
    if (!known.has(node.element)) {
      let body: Complex | Simple | undefined;
      const read = (): Complex | Simple =>
        node.element.name === "simpleType" ? this.#simple(node) : this.#complex(node);
      known.set(node.element, { name, origin, context: contextOf(node), body: () => (body ??= read()) });
    }
    return known.get(node.element) as Definition;
  }

  /** The type that a node holds in place, if any. Its name joins those on the way to it, as `xsd.exe` does. */
  #inner(node: Node, origin: Definition["origin"] = "member"): Definition | undefined {
    const type = partsOf(node).find(isType);
    const name = node.path.replace(/\.(.)/gu, (dot, first: string) =>
      origin === "member" ? first.toUpperCase() : dot,
    );
    return type && this.#definition(type, { name, namespace: node.file.namespace }, origin);
  }

  /** Runs work on the part that a node refers to, which must not lead back to itself. */
  #referred<T>(space: Space, from: Node, name: QName, work: (node: Node) => T): T | undefined {
    const node = this.#components.need(space, name, contextOf(from));
    if (node && this.#open.has(node))
      this.#problems.unsupported(`an xs:${space} that is made of itself`, contextOf(node));
    if (!node || this.#open.has(node)) return undefined;
    this.#open.add(node);
    const result = work(node);
    this.#open.delete(node);
    return result;
  }

  #declaration(place: Node, global: boolean): Declaration {
    const { element, file } = place;
    const name = textAt(element, "name")?.trim() ?? "";
    const node = global ? place : { ...place, path: `${place.path}.${fromName(name)}` };
    if (!name) this.#problems.unsupported("a member with no name", contextOf(place));
    const form = textAt(element, "form") ?? textAt(file.root, `${element.name}FormDefault`);
    const fact = factOf(node, "DefaultValue");
    return {
      name: { name, namespace: global || form?.trim() === "qualified" ? file.namespace : "" },
      type: this.#typeOf(node, global),
      nillable: flag(node, "nillable"),
      value: textAt(element, "fixed") ?? textAt(element, "default"),
      emitDefault: !fact || isTrue(attributeOf(fact, "EmitDefaultValue")),
      context: contextOf(node),
    };
  }

  #typeOf(node: Node, global: boolean): TypeRef {
    const isElement = node.element.name === "element";
    const own = nameAt(node, "type") ?? this.#inner(node, global && isElement ? "element" : "member");
    const head = own ? undefined : nameAt(node, "substitutionGroup");
    if (!head) return own ?? (isElement ? ANY_TYPE : STRING);
    const typeOfHead = (): TypeRef | undefined =>
      this.#referred("element", node, head, (other) => this.#typeOf(other, true));
    const inherited = this.#headTypes.get(clark(head)) ?? typeOfHead();
    if (inherited) this.#headTypes.set(clark(head), inherited);
    return inherited ?? ANY_TYPE;
  }

  #simple(type: Node): Simple {
    const [part = type] = partsOf(type);
    const derivation = part.element.name;
    if (derivation !== "restriction" && derivation !== "list" && derivation !== "union") {
      this.#problems.unsupported("a simple type that is no restriction, list or union", contextOf(type));
      return { kind: "simple", derivation: "restriction", from: STRING, facets: new Map(), values: [] };
    }
    const from = nameAt(part, { restriction: "base", list: "itemType", union: "memberTypes" }[derivation]);
    return { ...this.#restriction(part, from ?? this.#inner(part) ?? STRING), derivation };
  }

  #restriction(node: Node, from: TypeRef): Simple {
    const parts = partsOf(node);
    const valueOf = ({ element }: Node): string => textAt(element, "value") ?? "";
    return {
      kind: "simple",
      derivation: "restriction",
      from,
      facets: new Map(parts.map((facet) => [facet.element.name, valueOf(facet)] as const).reverse()),
      values: parts
        .filter(({ element }) => element.name === "enumeration")
        .map((member) => [valueOf(member), factOf(member, "EnumerationValue")?.text]),
    };
  }

  #complex(type: Node): Complex {
    const wrapper = partsOf(type).find(({ element }) => element.name.endsWith("Content"));
    const holder = wrapper ? (partsOf(wrapper)[0] ?? wrapper) : type;
    const named = wrapper && nameAt(holder, "base");
    if (wrapper && !named) this.#problems.unsupported(`xs:${wrapper.element.name} with no base`, contextOf(wrapper));
    const isSimple = wrapper?.element.name === "simpleContent";
    const isDerived = isSimple
      ? named && this.#components.get("type", named)?.element.name === "complexType"
      : named && named.namespace !== XS && named.namespace !== Z && named.namespace !== SOAP_ENCODING;
    // Only RPC/encoded operations have these arrays, and those are refused one by one.
    const encoded = !isSimple && named?.namespace === SOAP_ENCODING;
    const restricts = !!isDerived && holder.element.name === "restriction";
    const group = partsOf(holder).find(({ element }) => PARTICLES.includes(element.name));
    const uses = this.#attributeUses(holder);
    const isReference = ({ element }: Node): boolean =>
      ["Id", "Ref"].some((name) =>
        sameName((attributeOf(element, "ref") as QName | undefined) ?? ANY_TYPE, { name, namespace: Z }),
      );
    this.#particles = 0;
    return {
      kind: "complex",
      base: isDerived ? named : undefined,
      restricts,
      content: encoded
        ? { kind: "any", ...ANY_ELEMENT, min: 0, max: Infinity }
        : group
          ? this.#particle(group)
          : NOTHING,
      text: isSimple && named && (restricts || !isDerived) ? this.#text(holder, named) : undefined,
      attributes: uses.flatMap((use) =>
        use.element.name === "attribute" && !isReference(use) ? this.#attribute(use) : [],
      ),
      anyAttribute: encoded || uses.some(({ element }) => element.name === "anyAttribute"),
      mixed: flag(type, "mixed") || (!!wrapper && flag(wrapper, "mixed")),
      abstract: flag(type, "abstract"),
      isReference: uses.some(isReference),
      isDictionary: !!factOf(type, "IsDictionary"),
    };
  }

  #text(node: Node, base: QName): Declaration {
    const [name, context] = [{ name: "Value", namespace: "" }, contextOf(node)];
    const facets = this.#restriction(node, base);
    const type =
      node.element.name === "restriction" ? { name, origin: "member" as const, context, body: () => facets } : base;
    return { name, type, nillable: false, value: undefined, emitDefault: true, context };
  }

  /** The attributes and attribute wildcards of a node, and of the groups that it names. */
  #attributeUses(node: Node, seen = new Set<string>(), uses: Node[] = []): Node[] {
    for (const part of partsOf(node)) {
      const { name } = part.element;
      const group = name === "attributeGroup" ? nameAt(part, "ref") : undefined;
      if (name === "attribute" || name === "anyAttribute") uses.push(part);
      if (!group || seen.has(clark(group)) || group.namespace === XML || group.namespace === SOAP_ENCODING) continue;
      seen.add(clark(group));
      this.#referred("attributeGroup", part, group, (found) => this.#attributeUses(found, seen, uses));
    }
    return uses;
  }

  #attribute(node: Node): Complex["attributes"] {
    const use = textAt(node.element, "use")?.trim();
    const name = nameAt(node, "ref");
    if (use === "prohibited") return [];
    const builtIn = name && [XML, Z, SOAP_ENCODING].includes(name.namespace);
    const type = name?.name === "FactoryType" ? { name: "QName", namespace: XS } : STRING;
    const declaration = builtIn
      ? {
          name,
          type,
          nillable: false,
          value: name.name === "lang" ? "en" : undefined,
          emitDefault: true,
          context: contextOf(node),
        }
      : name
        ? this.#referred("attribute", node, name, (found) => this.#declaration(found, true))
        : this.#declaration(node, false);
    const value = textAt(node.element, "fixed") ?? textAt(node.element, "default");
    const required = use === "required";
    return declaration
      ? [{ ...declaration, value: value ?? (builtIn && !required ? undefined : declaration.value), required }]
      : [];
  }

  #particle(node: Node): Particle {
    const occurs = occursOf(node);
    const kind = node.element.name;
    const name = nameAt(node, "ref");
    if (++this.#particles === MAX_PARTICLES)
      this.#problems.unsupported(`a type of ${MAX_PARTICLES} members`, contextOf(node));
    if (!occurs.max || this.#particles >= MAX_PARTICLES) return NOTHING;
    if (kind === "any")
      return { kind, ...wildcardOf(textAt(node.element, "namespace"), node.file.namespace), ...occurs };
    // ASMX describes a DataSet as a schema and any element.
    if (kind === "element" && name?.namespace === XS)
      return { kind: "any", namespaces: [XS], except: false, example: name, ...occurs };
    if (kind === "element" && !name) return { kind, declaration: this.#declaration(node, false), ...occurs };
    if (kind === "element" && name) {
      const all = this.#substitutable(node, name);
      const parts = all.map((declaration): Particle => ({ kind, declaration, min: 1, max: 1 }));
      return parts.length === 1 ? { ...parts[0], ...occurs } : { kind: "choice", parts, ...occurs };
    }
    const particlesOf = (group: Node): Particle[] => partsOf(group).map((part) => this.#particle(part));
    if (kind === "group" && name)
      return { kind: "sequence", parts: this.#referred("group", node, name, particlesOf) ?? [], ...occurs };
    if (kind === "sequence" || kind === "all" || kind === "choice")
      return { kind: kind === "choice" ? kind : "sequence", parts: particlesOf(node), ...occurs };
    this.#problems.unsupported(`xs:${kind} among elements`, contextOf(node));
    return NOTHING;
  }

  /** A global element, and all that may stand for it. */
  #substitutable(from: Node, name: QName, seen = new Set<string>(), all: Declaration[] = []): Declaration[] {
    const node = seen.has(clark(name)) ? undefined : this.#components.need("element", name, contextOf(from));
    if (!node) return all;
    seen.add(clark(name));
    if (!flag(node, "abstract")) all.push(this.#declaration(node, true));
    for (const other of this.#components.substitutesOf(name)) this.#substitutable(from, other, seen, all);
    return all;
  }
}
