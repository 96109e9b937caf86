// Reads XSD into the few kinds of definition that data contracts have, and refuses everything else by name.
import { admitInput, type Input, textOf } from "../../formats/text-input";
import { fromName } from "../../formats/xml/escape";
import type { Context } from "../../report/error";
import { Reporter, type ReportOptions } from "../../report/reporter";
import { ANY_TYPE, clark, type QName, sameName, XS, Z } from "../model/names";
import { attributeOf, isTrue, type ParsedElement, parseXml } from "../read/parse-xml";

/** An element in a sequence: a member, an item, or a dictionary's key or value. */
export interface Slot {
  readonly name: string;
  readonly type: QName;
  readonly nillable: boolean;
  readonly required: boolean;
  readonly emitDefault: boolean;
  readonly context: Context;
}

export type Shape =
  | {
      readonly kind: "class";
      readonly base: QName | undefined;
      readonly members: Slot[];
      readonly isReference: boolean;
    }
  | { readonly kind: "list"; readonly item: Slot }
  | { readonly kind: "dictionary"; readonly entry: string; readonly key: Slot; readonly value: Slot }
  | { readonly kind: "enum"; readonly flags: boolean; readonly members: [name: string, value: number][] }
  | { readonly kind: "alias"; readonly base: QName };

export interface Definition {
  readonly name: QName;
  readonly context: Context;
  /** Reads the definition. One that is reused is never read, and so may hold anything. */
  shape(): Shape;
}

export function unsupported(reporter: Reporter, construct: string, context: Context): never {
  const remedy = "Write a class for this type by hand, and name it in reuse.";
  return reporter.fatal("unsupported-schema", `Data contracts cannot express ${construct}. ${remedy}`, context);
}

/** The named types of every schema in the inputs, each of which may be an XSD or a WSDL. */
export function readDefinitions(
  inputs: readonly { content: Input; name: string }[],
  options: ReportOptions,
): Map<string, Definition> {
  const definitions = new Map<string, Definition>();
  for (const { content, name } of inputs) {
    const reporter = new Reporter({ ...options, sourceName: name });
    const { root, locate } = parseXml(textOf(admitInput(content, reporter), reporter), reporter);
    const schemas: ParsedElement[] = [];
    const queue = [root];
    for (const element of queue) {
      if (element.namespace === XS && element.name === "schema") schemas.push(element);
      else for (const child of element.children) queue.push(child);
    }
    if (!schemas.length)
      reporter.fatal(
        "unsupported-schema",
        "The input holds no xs:schema. Pass an XSD, or a WSDL with its types inside.",
        locate(root.offset),
      );
    for (const schema of schemas) new SchemaReader(schema, reporter, locate).addTo(definitions);
  }
  return definitions;
}

class SchemaReader {
  readonly #schema: ParsedElement;
  readonly #reporter: Reporter;
  readonly #locate: (offset: number, path?: string) => Context;
  readonly #namespace: string;
  /** The name of the type being read. */
  #path = "";

  constructor(schema: ParsedElement, reporter: Reporter, locate: (offset: number, path?: string) => Context) {
    this.#schema = schema;
    this.#reporter = reporter;
    this.#locate = locate;
    this.#namespace = text(schema, "targetNamespace") ?? "";
  }

  addTo(definitions: Map<string, Definition>): void {
    if (this.#namespace === Z) return;
    for (const child of partsOf(this.#schema)) {
      if (child.name === "redefine" || child.name === "override") this.#refuse(child);
      // A WSDL wraps each operation's parameters in an element with a type of its own.
      const type = child.name === "element" ? partsOf(child).find(isType) : isType(child) ? child : undefined;
      const name = { name: text(child, "name") ?? "", namespace: this.#namespace };
      if (!type) continue;
      if (!name.name) this.#refuse(child, "a type with no name");
      const context = this.#locate(child.offset, name.name);
      const earlier = definitions.get(clark(name));
      const shape = (): Shape => {
        this.#path = name.name;
        return type.name === "simpleType" ? this.#simple(type) : this.#complex(type);
      };
      const essence = (read: Shape): string =>
        JSON.stringify(read, (key, value: unknown) => (key === "context" ? undefined : value));
      if (!earlier) definitions.set(clark(name), { name, context, shape });
      else if (essence(earlier.shape()) !== essence(shape())) {
        this.#reporter.fatal(
          "unsupported-schema",
          `${clark(name)} is defined twice, differently. Pass only one of the definitions.`,
          context,
        );
      }
    }
  }

  #refuse(element: ParsedElement, construct = `xs:${element.name}`): never {
    return unsupported(this.#reporter, construct, this.#locate(element.offset, this.#path));
  }

  #simple(type: ParsedElement): Shape {
    const [part] = partsOf(type);
    const flags = part?.name === "list";
    const restriction = flags ? partsOf(partsOf(part)[0] ?? this.#refuse(part, "xs:list of a named type"))[0] : part;
    if (restriction?.name !== "restriction") return this.#refuse(restriction ?? type);
    const base =
      (attributeOf(restriction, "base") as QName | undefined) ??
      this.#refuse(restriction, "xs:restriction with no base");
    const facets = partsOf(restriction);
    const values = facets.filter(({ name }) => name === "enumeration");
    // .NET exports an enum with no members as a bare restriction of string.
    if (!sameName(base, { name: "string", namespace: XS }) || !values.length)
      return flags ? this.#refuse(part) : { kind: "alias", base };
    const members = values.map((member, index): [string, number] => {
      const value = Number(factOf(member, "EnumerationValue")?.text ?? (flags ? 2 ** index : index));
      return [
        text(member, "value") ?? "",
        Number.isSafeInteger(value) ? value : this.#refuse(member, "an enum value beyond 53 bits"),
      ];
    });
    return { kind: "enum", flags, members };
  }

  #complex(type: ParsedElement): Shape {
    let parts = partsOf(type);
    let base: QName | undefined;
    for (const element of [type, ...parts])
      if (isTrue(attributeOf(element, "mixed"))) this.#refuse(element, "mixed content");
    if (parts[0]?.name === "complexContent") {
      const [extension] = partsOf(parts[0]);
      if (extension?.name !== "extension") this.#refuse(extension ?? parts[0], "xs:restriction of a complex type");
      base = attributeOf(extension, "base") as QName | undefined;
      parts = partsOf(extension);
    }
    const isReferenceAttribute = (part: ParsedElement): boolean =>
      part.name === "attribute" &&
      ["Id", "Ref"].some((name) =>
        sameName((attributeOf(part, "ref") as QName | undefined) ?? ANY_TYPE, { name, namespace: Z }),
      );
    const [sequence, ...others] = parts.filter((part) => !isReferenceAttribute(part));
    if (sequence && sequence.name !== "sequence") this.#refuse(sequence);
    if (others.length) this.#refuse(others[0]);
    if (sequence && isRepeated(sequence)) this.#refuse(sequence, "a repeated xs:sequence");

    const elements = sequence ? partsOf(sequence) : [];
    const repeated = elements.find((element) => element.name === "element" && isRepeated(element));
    if (!repeated)
      return {
        kind: "class",
        base,
        members: elements.map((element) => this.#slot(element)),
        isReference: parts.some(isReferenceAttribute),
      };
    if (elements.length > 1 || base) this.#refuse(repeated, "a repeated element beside other members");
    if (!factOf(type, "IsDictionary")) return { kind: "list", item: this.#slot(repeated) };
    const entry = this.#complex(
      partsOf(repeated)[0] ?? this.#refuse(repeated, "a dictionary whose entry is a named type"),
    );
    if (entry.kind !== "class" || entry.members.map(({ name }) => name).join() !== "Key,Value")
      this.#refuse(repeated, "a dictionary with its own key and value names");
    return { kind: "dictionary", entry: text(repeated, "name") ?? "", key: entry.members[0], value: entry.members[1] };
  }

  #slot(element: ParsedElement): Slot {
    if (element.name !== "element") this.#refuse(element);
    if (attributeOf(element, "ref")) this.#refuse(element, "xs:element with ref");
    if (partsOf(element).length) this.#refuse(element, "a member with an anonymous type");
    for (const name of ["default", "fixed"])
      if (text(element, name) !== undefined) this.#refuse(element, `a member with a ${name} value`);
    if (this.#namespace && (text(element, "form") ?? text(this.#schema, "elementFormDefault")) !== "qualified")
      this.#refuse(element, "an unqualified member");
    const name = text(element, "name") ?? this.#refuse(element, "a member with no name");
    const fact = factOf(element, "DefaultValue");
    return {
      name,
      type: (attributeOf(element, "type") as QName | undefined) ?? ANY_TYPE,
      nillable: isTrue(attributeOf(element, "nillable")),
      required: text(element, "minOccurs") !== "0",
      emitDefault: !fact || isTrue(attributeOf(fact, "EmitDefaultValue")),
      context: this.#locate(element.offset, `${this.#path}.${fromName(name)}`),
    };
  }
}

function text(element: ParsedElement, name: string): string | undefined {
  return attributeOf(element, name) as string | undefined;
}

function partsOf(element: ParsedElement): ParsedElement[] {
  return element.children.filter(({ name, namespace }) => namespace === XS && name !== "annotation");
}

function isType({ name }: ParsedElement): boolean {
  return name === "complexType" || name === "simpleType";
}

function isRepeated(element: ParsedElement): boolean {
  return (text(element, "maxOccurs") ?? "1") !== "1";
}

function factOf(element: ParsedElement, name: string): ParsedElement | undefined {
  const notes = element.children.filter((child) => child.name === "annotation").flatMap(({ children }) => children);
  return notes.flatMap(({ children }) => children).find((fact) => sameName(fact, { name, namespace: Z }));
}
