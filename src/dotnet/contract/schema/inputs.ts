// Gathers the schemas of a service: those passed, and those that they point at.
import { admitInput, type Input, textOf } from "../../../formats/text-input";
import { type Context, RecorderError } from "../../../core/report/error";
import { Reporter, type ReportOptions } from "../../../core/report/reporter";
import { describeNamespace, WSDL_TYPES, XML, XS, Z } from "../model/names";
import { attributeOf, type ParsedElement, type ParsedXml, parseXml } from "../read/parse-xml";
import type { Problems } from "./problems";

export const WSDL = "http://schemas.xmlsoap.org/wsdl/";
export const SOAP_ENCODING = "http://schemas.xmlsoap.org/soap/encoding/";
/** The importer knows what it needs of these. */
const KNOWN = [XS, XML, Z, WSDL_TYPES, WSDL, SOAP_ENCODING];

/** An XSD or a WSDL: its text, its bytes, or an entry from `exportSchemas`. `sourceName` names it in messages. */
export type SchemaInput = Input | { readonly xsd: Input; readonly sourceName?: string };

/** Gives the file at a `schemaLocation`, or `undefined` if it has none. `from` is the `sourceName` of the file that names it. */
export type SchemaResolver = (location: string, from: string) => SchemaInput | undefined;

/** One `xs:schema`. */
export interface SchemaFile {
  readonly root: ParsedElement;
  /** Its target namespace or, if it has none, that of the schema that includes it. */
  readonly namespace: string;
  readonly locate: ParsedXml["locate"];
  /** Whether it was reached through a location, rather than passed. */
  readonly followed: boolean;
}

interface File extends ParsedXml {
  readonly name: string;
  readonly followed: boolean;
  readonly schemas: ParsedElement[];
}

export function textAt(element: ParsedElement, name: string): string | undefined {
  return attributeOf(element, name) as string | undefined;
}

/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

function isWsdl({ root }: ParsedXml): boolean {
  return root.namespace === WSDL && root.name === "definitions";
}

/** RPC's parts may all have built-in types, and then a service needs no schema. */
function hasRpc({ root }: ParsedXml): boolean {
  const isRpc = (element: ParsedElement): boolean => textAt(element, "style") === "rpc" || element.children.some(isRpc);
  return root.children.some((child) => child.name === "binding" && isRpc(child));
}

function targetOf(element: ParsedElement): string {
  return textAt(element, "targetNamespace") ?? "";
}

function baseName(location: string): string | undefined {
  return location.split(/[/\\]/).pop();
}

export class Inputs {
  readonly schemas: SchemaFile[] = [];
  readonly #files: File[] = [];
  /** The first file of each name. */
  readonly #byName = new Map<string, File>();
  /** The first that was passed, by its name without folders. */
  readonly #passed = new Map<string | undefined, File>();
  readonly #options: ReportOptions & { resolve?: SchemaResolver };
  readonly #problems: Problems;
  /** The links that led to no file. Another file may still have their namespace. */
  readonly #loose: { link: ParsedElement; from: ParsedElement; context: Context; why: string }[] = [];

  constructor(
    inputs: readonly SchemaInput[],
    options: ReportOptions & { resolve?: SchemaResolver },
    problems: Problems,
  ) {
    this.#options = options;
    this.#problems = problems;
    const { source } = new Reporter(options);
    inputs.forEach((input, index) => this.#open(input, inputs.length > 1 ? `${source}[${index}]` : source, false));
    // The lists grow while they are walked.
    const owners = new Map<ParsedElement, File>();
    const added = new Map<ParsedElement, Set<string>>();
    const add = (root: ParsedElement, file: File, namespace: string): void => {
      const namespaces = added.get(root) ?? new Set();
      if (namespaces.has(namespace)) return;
      added.set(root, namespaces.add(namespace));
      owners.set(root, file);
      this.schemas.push({ root, namespace, locate: file.locate, followed: file.followed });
    };
    const wanted = new Set(this.#files);
    let done = 0;
    for (const file of wanted) {
      for (const root of file.schemas) add(root, file, targetOf(root));
      for (const link of isWsdl(file) ? file.root.children : []) {
        const found = link.name === "import" && this.#follow(link, file.root, file);
        if (found) wanted.add(found);
      }
      for (; done < this.schemas.length; done++) {
        const { root, namespace } = this.schemas[done];
        for (const link of root.children) {
          if (link.namespace !== XS || (link.name !== "import" && link.name !== "include")) continue;
          const found = this.#follow(link, root, owners.get(root) as File);
          if (found && link.name === "import") wanted.add(found);
          else for (const part of found?.schemas ?? []) add(part, found as File, targetOf(part) || namespace);
        }
      }
    }
    this.#nameMissing();
  }

  get wsdls(): ParsedXml[] {
    return this.#files.filter(isWsdl);
  }

  #open(input: SchemaInput, usualName: string, followed: boolean): File {
    const { xsd, sourceName: name = usualName } =
      typeof input === "object" && input && "xsd" in input ? input : { xsd: input, sourceName: undefined };
    const known = followed ? this.#byName.get(name) : undefined;
    if (known) return known;
    const reporter = new Reporter({ ...this.#options, sourceName: name });
    const parsed = parseXml(textOf(admitInput(xsd, reporter), reporter), reporter);
    const file: File = { ...parsed, name, followed, schemas: [] };
    const queue = [parsed.root];
    for (const element of queue) {
      if (element.namespace === XS && element.name === "schema") file.schemas.push(element);
      else for (const child of element.children) queue.push(child);
    }
    if (!file.schemas.length && !isWsdl(file)) {
      const message = "The input holds no xs:schema. Pass an XSD or a WSDL.";
      reporter.fatal("unsupported-schema", message, parsed.locate(parsed.root.offset));
    }
    this.#files.push(file);
    if (!this.#byName.has(name)) this.#byName.set(name, file);
    if (!followed && !this.#passed.has(baseName(name))) this.#passed.set(baseName(name), file);
    return file;
  }

  #follow(link: ParsedElement, from: ParsedElement, file: File): File | undefined {
    if (KNOWN.includes(textAt(link, "namespace") ?? "")) return undefined;
    const location = textAt(link, "schemaLocation") ?? textAt(link, "location");
    let why = "was not passed, and nothing is fetched";
    try {
      const input = location === undefined ? undefined : this.#options.resolve?.(location, file.name);
      if (input !== undefined) return this.#open(input, location as string, true);
    } catch (error) {
      if (!(error instanceof RecorderError)) throw error;
      why = `cannot be read (${error.message})`;
    }
    const passed = link.name === "include" ? this.#passed.get(baseName(location ?? "")) : undefined;
    if (!passed) this.#loose.push({ link, from, context: file.locate(link.offset), why });
    return passed;
  }

  #nameMissing(): void {
    const [schemas, wsdls] = [this.schemas, this.wsdls].map((all) =>
      groupBy(
        all.map(({ root }) => root),
        targetOf,
      ),
    );
    for (const { link, from, context, why } of this.#loose) {
      const included = link.name === "include";
      const namespace = included ? targetOf(from) : (textAt(link, "namespace") ?? "");
      const serves = (roots: typeof schemas): boolean | undefined =>
        roots.get(namespace)?.some((root) => root !== from);
      if (serves(schemas) || (link.namespace === WSDL && serves(wsdls))) continue;
      const location = textAt(link, "schemaLocation") ?? textAt(link, "location");
      const at = location === undefined ? "" : ` at ${JSON.stringify(location)}`;
      const message = `The ${link.name} of ${describeNamespace(namespace)}${at} ${why}. Save that file, and pass it too.`;
      this.#problems.missing(message, context, included || link.namespace === WSDL ? message : namespace);
    }
    for (const { root, locate } of this.schemas.length || this.wsdls.some(hasRpc) ? [] : this.wsdls)
      this.#problems.missing(
        "No input holds an xs:schema. Pass the files that have the types too.",
        locate(root.offset),
      );
  }
}
