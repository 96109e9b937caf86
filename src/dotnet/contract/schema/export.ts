import type { ClassInfo } from "../../../core/model/class-table";
import { spread } from "../../../core/model/dotnet-names";
import type { EnumTable } from "../../../core/model/enums";
import { declared, type Declared, STRING, TypeKind, type TypeOf } from "../../../core/model/type";
import { misuse, RecorderError } from "../../../core/report/error";
import { step } from "../../../core/report/trail";
import { type Options, Settings } from "../../../core/walk/settings";
import { Catalog, type Member, NoContract, noContract } from "../model/catalog";
import { ownRootOf } from "../model/contract";
import { enumNumber, usualNumber } from "../model/enums";
import { isDictionary, itemType } from "../model/kinds";
import { memberName } from "../model/layout";
import { clark, type QName, SYSTEM, wireName, XS, Z } from "../model/names";
import { isPrimitiveNamespace, isValueType, primitiveName } from "../model/primitives";
import { xmlElement, type XmlElement } from "../model/xml-tree";
import { xmlText } from "../write/xml-text";

/** The schema of one namespace. */
export interface Schema {
  /** Its target namespace; `""` for none. */
  readonly namespace: string;
  /** The text of the XSD file. */
  readonly xsd: string;
}

type Attributes = Record<string, string | QName | undefined>;

function xs(name: string, attributes: Attributes = {}, ...children: (XmlElement | undefined)[]): XmlElement {
  const list = Object.entries(attributes).flatMap(([key, value]) =>
    value === undefined ? [] : [{ name: key, namespace: "", value }],
  );
  return xmlElement(
    { name, namespace: XS },
    list,
    children.filter((child) => child !== undefined),
  );
}

/** One of the facts that .NET keeps beside what XSD can say. */
function fact(name: string, text: string, attributes: Record<string, string> = {}): XmlElement {
  return xs("annotation", {}, xs("appinfo", {}, { ...xs(name, attributes), namespace: Z, text }));
}

/** The fixed schema that has the primitive roots, `guid` and the reference attributes. */
function serializationSchema(): XmlElement[] {
  const roots =
    "anyType anyURI base64Binary boolean byte char dateOnly dateTime decimal double duration float guid int integer long QName short string timeOnly unsignedByte unsignedInt unsignedLong unsignedShort";
  const builtIn = (name: string): QName => ({ name, namespace: XS });
  const restricted = (name: string, base: string, facet?: XmlElement): XmlElement =>
    xs("simpleType", { name }, xs("restriction", { base: builtIn(base) }, facet));
  return [
    ...roots.split(" ").map((name) => xs("element", { name, nillable: "true", type: primitiveName(name) })),
    restricted("char", "int"),
    restricted("dateOnly", "date"),
    restricted("timeOnly", "time"),
    restricted("duration", "duration"),
    restricted(
      "guid",
      "string",
      xs("pattern", { value: [8, 4, 4, 4, 12].map((digits) => `[\\da-fA-F]{${digits}}`).join("-") }),
    ),
    ...Object.entries({ FactoryType: "QName", Id: "ID", Ref: "IDREF" }).map(([name, type]) =>
      xs("attribute", { name, type: builtIn(type) }),
    ),
  ];
}

/** The `form` of a local element. A schema can declare one in its own namespace, or in none. */
function formOf({ name, namespace }: QName, own: string): string | undefined {
  if (namespace === own) return undefined;
  return namespace
    ? noContract(`<${name}> is in another namespace than its owner, which is not described.`)
    : "unqualified";
}

class Exporter {
  readonly definitions = new Map<string, XmlElement[]>();
  readonly #catalog: Catalog;
  readonly #defined = new Map<string, unknown>();
  readonly #roots = new Set<string>();
  /** The member being described, for messages. */
  path = "";

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  /** Defines a type and all that it leads to, and returns its name. */
  use(type: Declared): QName {
    const catalog = this.#catalog;
    if (type.kind === TypeKind.Class) this.#class(catalog.infoOf(type));
    const name = catalog.nameOf(type);
    this.#root(type, name);
    if (type.kind === TypeKind.Class || isPrimitiveNamespace(name.namespace)) return name;
    this.#define(name, type.kind === TypeKind.Enum ? type.enum.object : "a collection", () => {
      if (type.kind === TypeKind.Enum) return this.#enum(name, type.enum);
      if (type.kind === TypeKind.Tuple) {
        return xs(
          "complexType",
          { name: name.name },
          xs("sequence", {}, ...type.parts.map((part, index) => this.#element(`Item${index + 1}`, part))),
        );
      }
      const repeated = { minOccurs: "0", maxOccurs: "unbounded" };
      const { item, key, value } = catalog.collection(type);
      const form = formOf(item, name.namespace);
      if (!isDictionary(type)) {
        const items = this.#element(item.name, itemType(type), { ...repeated, form }, true);
        return xs("complexType", { name: name.name }, xs("sequence", {}, items));
      }
      const pair = [
        this.#element(key.name, type.key, { form }, true),
        this.#element(value.name, type.item, { form }, true),
      ];
      const entry = xs("complexType", {}, xs("sequence", {}, ...pair));
      return xs(
        "complexType",
        { name: name.name },
        fact("IsDictionary", "true"),
        xs("sequence", {}, xs("element", { ...repeated, form, name: item.name }, entry)),
      );
    });
    return name;
  }

  /** Declares the root element that `contract` gave a type, if any. */
  #root(type: Declared, name: QName): void {
    const root = ownRootOf(type);
    if (!root || clark(root) === clark(name) || this.#roots.has(clark(root))) return;
    this.#roots.add(clark(root));
    this.#listOf(root.namespace).push(xs("element", { name: wireName(root.name), nillable: "true", type: name }));
  }

  #listOf(namespace: string): XmlElement[] {
    const list = this.definitions.get(namespace) ?? [];
    this.definitions.set(namespace, list);
    return list;
  }

  #define(name: QName, owner: unknown, build: () => XmlElement): void {
    const earlier = this.#defined.get(clark(name));
    if (earlier === owner) return;
    if (earlier) misuse(`Two types have the contract ${clark(name)}. Give one of them another name with contract().`);
    this.#defined.set(clark(name), owner);
    const list = this.#listOf(name.namespace);
    const definition = build();
    list.push(definition, xs("element", { name: name.name, nillable: "true", type: name }));
  }

  /** @param inCollection Collections of a type with and without null share one name, so their items must allow it. */
  #element(
    name: string,
    type: Declared,
    more: Attributes = {},
    inCollection = false,
    annotation?: XmlElement,
  ): XmlElement {
    const own = this.use(type);
    const nillable = type.nullable || type.optional || (inCollection && !isValueType(type));
    return xs("element", { name, nillable: nillable ? "true" : undefined, type: own, ...more }, annotation);
  }

  #enum({ name }: QName, table: EnumTable): XmlElement {
    const members = [...table.values.keys()].map((value, index) => {
      const number = enumNumber(table, value);
      return xs(
        "enumeration",
        { value },
        number === usualNumber(index, table.flags) ? undefined : fact("EnumerationValue", String(number)),
      );
    });
    const restriction = xs("restriction", { base: primitiveName("string") }, ...members);
    return xs("simpleType", { name }, table.flags ? xs("list", {}, xs("simpleType", {}, restriction)) : restriction);
  }

  #member(info: ClassInfo, member: Member): XmlElement {
    const { label, type, required, hint } = member;
    const { namespace } = this.#catalog.className(info);
    const name = memberName(member, namespace);
    this.path = step(info.title, label);
    if (hint.as === "attribute") {
      const form = formOf(name, namespace) ? undefined : "qualified";
      const own = this.use(type.kind === TypeKind.Any ? STRING : type);
      return xs("attribute", { name: name.name, type: own, form, use: required ? "required" : undefined });
    }
    if (hint.choice || hint.choices || hint.wrapped === false || (hint.as ?? "element") !== "element")
      noContract("Only plain elements and attributes are described. Publish the schema that this layout came from.");
    const omitted = hint.emitDefault === false ? fact("DefaultValue", "", { EmitDefaultValue: "false" }) : undefined;
    const more = { minOccurs: required ? undefined : "0", form: formOf(name, namespace), default: hint.default };
    return this.#element(name.name, type, more, false, omitted);
  }

  #class(info: ClassInfo): void {
    const catalog = this.#catalog;
    const name = catalog.className(info);
    if (this.#defined.get(clark(name)) === info) return;
    const inner = catalog.standsFor(info);
    if (inner && !info.text) return void this.use(inner);
    this.#define(name, info, () => {
      // A text class is a string, and has a name of its own only where an object member holds it.
      if (info.text) return xs("simpleType", { name: name.name }, xs("restriction", { base: primitiveName("string") }));
      const base = info.chain.length > 1 ? catalog.classes.info(info.chain[1].type.prototype) : undefined;
      const members = catalog.members(info).filter(({ owner, readOnly }) => owner === info && !readOnly);
      const parts = members
        .sort((a, b) => (a.serializer ? 0 : catalog.compare(a, b)))
        .map((member) => this.#member(info, member));
      const topmostReference = catalog.isReference(info) && !(base && catalog.isReference(base));
      const content = [
        xs("sequence", {}, ...parts.filter((part) => part.name === "element")),
        ...parts.filter((part) => part.name === "attribute"),
        ...(topmostReference ? ["Id", "Ref"] : []).map((id) => xs("attribute", { ref: { name: id, namespace: Z } })),
      ];
      if (!base) return xs("complexType", { name: name.name }, ...content);
      return xs(
        "complexType",
        { name: name.name },
        xs("complexContent", { mixed: "false" }, xs("extension", { base: this.use(base.declared) }, ...content)),
      );
    });
    for (const other of catalog.allClasses()) if (other.chain[1]?.type === info.type) this.#class(other);
  }
}

function importsOf(namespace: string, definitions: XmlElement[]): XmlElement[] {
  const used = new Set<string>();
  const queue = [...definitions];
  for (const element of queue) {
    for (const { value } of element.attributes) if (typeof value !== "string") used.add(value.namespace);
    queue.push(...element.children);
  }
  return [...used]
    .filter((other) => other !== namespace && other !== XS)
    .map((other) => xs("import", { namespace: other || undefined }));
}

/**
 * Describes types as XSD, one schema per namespace, as .NET's `XsdDataContractExporter` does. The types
 * that they lead to are included, and so are the registered subclasses of each class.
 *
 * @param types A class or a type from `t`, or an array of them.
 * @throws RecorderError if a member cannot be described, or two types have one name.
 */
export function exportSchemas(types: TypeOf<unknown> | readonly TypeOf<unknown>[], options: Options = {}): Schema[] {
  const settings = new Settings(options);
  const exporter = new Exporter(new Catalog(settings, "xml"));
  try {
    for (const type of Array.isArray(types) ? types : [types]) exporter.use(spread(declared(type)));
  } catch (error) {
    throw error instanceof NoContract
      ? new RecorderError(error.problem.code, error.message, { path: exporter.path })
      : error;
  }
  return [...exporter.definitions, [Z, serializationSchema()] as const].map(([namespace, definitions]) => {
    const attributes = {
      targetNamespace: namespace || undefined,
      elementFormDefault: "qualified",
      attributeFormDefault: namespace === Z ? "qualified" : undefined,
    };
    const prefixes = new Map([
      [SYSTEM, "sys"],
      [Z, "ser"],
      [namespace, "tns"],
    ]);
    const schema = xs("schema", attributes, ...importsOf(namespace, definitions), ...definitions);
    return { namespace, xsd: xmlText(schema, settings, { pretty: true, declaration: true, prefixes }) };
  });
}
