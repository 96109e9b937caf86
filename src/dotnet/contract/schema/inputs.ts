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

function isWsdl({ root }: ParsedXml): boolean {
  return root.namespace === WSDL && root.name === "definitions";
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
    const add = (root: ParsedElement, file: File, namespace: string): void => {
      if (this.schemas.some((known) => known.root === root && known.namespace === namespace)) return;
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
    const known = followed ? this.#files.find((file) => file.name === name) : undefined;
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
    const passed =
      link.name === "include"
        ? this.#files.find((other) => !other.followed && baseName(other.name) === baseName(location ?? ""))
        : undefined;
    if (!passed) this.#loose.push({ link, from, context: file.locate(link.offset), why });
    return passed;
  }

  #nameMissing(): void {
    const roots = [...this.schemas.map(({ root }) => root), ...this.wsdls.map(({ root }) => root)];
    for (const { link, from, context, why } of this.#loose) {
      const included = link.name === "include";
      const namespace = included ? targetOf(from) : (textAt(link, "namespace") ?? "");
      const serves = (root: ParsedElement): boolean =>
        targetOf(root) === namespace && root !== from && (link.namespace === WSDL || root.namespace === XS);
      if (roots.some(serves)) continue;
      const location = textAt(link, "schemaLocation") ?? textAt(link, "location");
      const at = location === undefined ? "" : ` at ${JSON.stringify(location)}`;
      const message = `The ${link.name} of ${describeNamespace(namespace)}${at} ${why}. Save that file, and pass it too.`;
      this.#problems.missing(message, context, included || link.namespace === WSDL ? message : namespace);
    }
    for (const { root, locate } of this.schemas.length ? [] : this.wsdls)
      this.#problems.missing(
        "No input holds an xs:schema. Pass the files that have the types too.",
        locate(root.offset),
      );
  }
}
