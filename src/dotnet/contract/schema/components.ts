import type { Context } from "../../../core/report/error";
import { clark, type QName, WSDL_TYPES, XS, Z } from "../model/names";
import { type ParsedElement, resolveName } from "../read/parse-xml";
import { type SchemaFile, SOAP_ENCODING, textAt } from "./inputs";
import type { Problems } from "./problems";

/** An element of a schema, with the schema that it is in. */
export interface Node {
  readonly element: ParsedElement;
  readonly file: SchemaFile;
  /** The type or member that it belongs to, for messages. */
  readonly path: string;
}

export type Space = "type" | "element" | "attribute" | "group" | "attributeGroup";

const SPACES = new Map<string, Space>([
  ["complexType", "type"],
  ["simpleType", "type"],
  ...(["element", "attribute", "group", "attributeGroup"] as const).map((name) => [name, name] as const),
]);
const BUILT_IN = [XS, Z, WSDL_TYPES, SOAP_ENCODING];
/** What two copies of a definition may differ in, and still give the same code. */
const NEEDLESS =
  /^(?:(?:min|max)Occurs="1"|(?:nillable|mixed|abstract)="false"|form="qualified"|(?:id|block|final)=.*)$/;
const IGNORED = /^(?:documentation|pattern|whiteSpace|length|(?:min|max)(?:Length|Inclusive|Exclusive)|\w+Digits)$/;

export function partsOf(node: Node): Node[] {
  return node.element.children
    .filter(({ name, namespace }) => namespace === XS && name !== "annotation")
    .map((element) => ({ ...node, element }));
}

export function contextOf({ element, file, path }: Node): Context {
  return file.locate(element.offset, path);
}

/** The first name in an attribute. A schema with no namespace that another includes means that one's. */
export function nameAt({ element, file }: Node, attribute: string): QName | undefined {
  const value = element.attributes.find(({ name, namespace }) => name === attribute && !namespace)?.value;
  const name = typeof value === "string" ? resolveName(element, value.trim().split(/\s+/)[0]) : value;
  const adopted = name && !name.namespace && !textAt(file.root, "targetNamespace");
  return name?.name ? (adopted ? { ...name, namespace: file.namespace } : name) : undefined;
}

function essenceOf({ name, attributes, children, text }: ParsedElement): string {
  const inner = children
    .filter((child) => !IGNORED.test(child.name))
    .map(essenceOf)
    .join("");
  if (name === "annotation" && !inner) return "";
  const own = attributes
    .map(({ name: key, value }) => `${key}=${JSON.stringify(value)}`)
    .filter((pair) => !NEEDLESS.test(pair));
  return `<${name} ${own.sort().join(" ")}>${text.trim()}${inner}</>`;
}

/** The named parts of all the schemas. */
export class Components {
  /** In the order of the input. */
  readonly all: { readonly space: Space; readonly name: QName; readonly node: Node }[] = [];
  readonly #byName = new Map<string, Node>();
  readonly #substitutes = new Map<string, QName[]>();
  readonly #bases = new Set<string>();
  readonly #problems: Problems;

  constructor(files: readonly SchemaFile[], problems: Problems) {
    this.#problems = problems;
    // A file that was passed outranks a copy that was only pointed at.
    for (const file of [...files].sort((a, b) => Number(a.followed) - Number(b.followed))) {
      if (BUILT_IN.includes(file.namespace)) continue;
      for (const node of partsOf({ element: file.root, file, path: "" })) this.#add(node);
      const queue: Node[] = [{ element: file.root, file, path: "" }];
      for (const node of queue) {
        const base = nameAt(node, "base");
        if (base) this.#bases.add(clark(base));
        for (const part of partsOf(node)) queue.push(part);
      }
    }
  }

  get(space: Space, name: QName): Node | undefined {
    return this.#byName.get(`${space} ${clark(name)}`);
  }

  /** The same, for a part that the module cannot do without. */
  need(space: Space, name: QName, context: Context): Node | undefined {
    const node = this.get(space, name);
    const remedy = `Pass the schema that has it too, or name ${space === "type" ? "it" : "the type that uses it"} in reuse.`;
    const message = `The ${space} ${clark(name)} is in none of the schemas, and nothing is fetched. ${remedy}`;
    if (!node) this.#problems.refuse(message, context, message);
    return node;
  }

  /** Whether another type derives from this one. */
  isBase(name: QName): boolean {
    return this.#bases.has(clark(name));
  }

  /** The elements whose `substitutionGroup` is this one. */
  substitutesOf(head: QName): readonly QName[] {
    return this.#substitutes.get(clark(head)) ?? [];
  }

  #add(part: Node): void {
    const { element, file } = part;
    const name = { name: textAt(element, "name")?.trim() ?? "", namespace: file.namespace };
    const node = { ...part, path: name.name };
    const space = SPACES.get(element.name);
    if (element.name === "redefine" || element.name === "override")
      this.#problems.refuse(
        `xs:${element.name} is not supported. Make its changes in a copy of the schema that it names.`,
        contextOf(node),
      );
    if (!space) return;
    if (!name.name) return this.#problems.refuse(`This xs:${element.name} has no name. Give it one.`, contextOf(node));
    const earlier = this.get(space, name);
    if (earlier) {
      if (file.followed || essenceOf(earlier.element) === essenceOf(element)) return;
      const message = `${clark(name)} is defined twice, differently. Pass only one of the definitions.`;
      const givesClass = space === "type" || (space === "element" && partsOf(node).length > 0);
      return givesClass
        ? this.#problems.refuse(message, contextOf(node))
        : this.#problems.warn(message, contextOf(node));
    }
    this.#byName.set(`${space} ${clark(name)}`, node);
    this.all.push({ space, name, node });
    const head = space === "element" ? nameAt(node, "substitutionGroup") : undefined;
    if (head && !this.#substitutes.get(clark(head))?.push(name)) this.#substitutes.set(clark(head), [name]);
  }
}
