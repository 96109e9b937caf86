import { guarded } from "../../../formats/guarded";
import { fromName } from "../../../formats/xml/escape";
import { literal } from "../../../inspect/literal";
import { type Context, misuse, NOWHERE } from "../../../core/report/error";
import { Reporter, type ReportOptions } from "../../../core/report/reporter";
import { clark, type QName, sameName, Z } from "../model/names";
import { isTrue, type ParsedXml, resolveName } from "../read/parse-xml";
import { BUILT_INS } from "./built-ins";
import { Classes, needsSerializer } from "./classes";
import { allowing, Codes, nameOptions } from "./code";
import { Components } from "./components";
import { type Declaration, type Definition, isDefinition } from "./definitions";
import { property } from "./identifiers";
import { Inputs, type SchemaInput, type SchemaResolver, textAt, WSDL } from "./inputs";
import type { ElementCode, GeneratedModule } from "./module";
import { Problems } from "./problems";
import { Reuse, type ReuseOption } from "./reuse";
import { objectOf, Source } from "./source";
import { Survey } from "./survey";
import { type EnumType, hasCodes, type SchemaType, Types } from "./types";
import { describeServices } from "./wsdl/services";
import { XsdReader } from "./xsd";

/** The options of `importSchemas`. */
export interface ImportOptions extends ReportOptions {
  /**
   * Contracts to import instead of generating. A key is a contract's name, or `{namespace}name`. A value
   * is the module that exports a class or enum of that name, or `{ from, name }` if its name there differs.
   * Default: none.
   */
  reuse?: ReuseOption;
  /** Supplies the files that schemas point at. Default: only those that are passed count. */
  resolve?: SchemaResolver;
}

class Importer implements GeneratedModule {
  readonly wsdls: readonly ParsedXml[];
  readonly #source = new Source();
  readonly #problems: Problems;
  readonly #reuse: Reuse;
  readonly #types: Types;
  readonly #survey: Survey;
  readonly #codes: Codes;
  readonly #classes: Classes;
  readonly #names: string[];
  /** The types that the schemas define. */
  readonly #all: readonly SchemaType[];
  /** The global elements whose types are all there. */
  readonly #elements = new Map<string, Declaration>();
  /** The element that each class has as its root, where that has another name. */
  readonly #roots = new Map<Definition, QName>();
  /** The constants that have been written. */
  readonly #written = new Set<Definition>();
  readonly #services: string[] = [];

  constructor(list: readonly SchemaInput[], options: ImportOptions) {
    const problems = (this.#problems = new Problems(new Reporter(options)));
    const reuse = (this.#reuse = new Reuse(options.reuse));
    const inputs = new Inputs(list, options, problems);
    const components = new Components(inputs.schemas, problems);
    const xsd = new XsdReader(components, problems);
    const types = (this.#types = new Types(xsd, components, reuse, problems));
    this.wsdls = inputs.wsdls;
    this.#names = components.all.map(({ name }) => name.name);

    // A simple type or a collection that nothing uses may lack its parts.
    const definitions: Definition[] = [];
    for (const { space, name, node } of components.all) {
      const element = space === "element" ? xsd.element(name) : undefined;
      const type = space === "type" ? xsd.type(name) : element?.type;
      const lacking = type && types.lacking(type);
      if (type && isDefinition(type) && !lacking) definitions.push(type);
      // An abstract element stands only for others, and is no root.
      if (isTrue(textAt(node.element, "abstract"))) continue;
      if (element && !lacking) this.#elements.set(clark(name), element);
      else if (element && lacking)
        problems.missing(
          `The element ${clark(name)} is left out, since its type ${clark(lacking)} is in none of the schemas. Pass the schema that has it too.`,
          element.context,
        );
    }
    const starts = (this.#all = definitions.map((definition) => types.of(definition, definition.context)));
    const survey = (this.#survey = new Survey(types, starts, problems));
    const named = definitions.filter(({ origin }) => origin === "named");
    const typedArrays = ![...survey.classes].some(({ body }) => needsSerializer(body));
    this.#codes = new Codes(types, survey, this.#source, reuse, named, typedArrays);
    this.#classes = new Classes(types, survey, this.#codes, this.#source, this.#roots);
  }

  text(): string {
    const survey = this.#survey;
    // What the schemas name comes first to the identifiers, and what is named after its place gets the rest.
    const all = [...survey.enums, ...survey.classes].map(({ definition }) => definition);
    for (const definition of all) if (definition.origin !== "member") this.#codes.identifier(definition);
    this.#chooseRoots();
    for (const type of survey.enums) this.#enum(type);
    for (const type of survey.classes) this.#classes.write(type);
    const elements = [...this.#elements.values()].map((element) => this.#global(element)).join("");
    this.#writeConstants();
    if (elements) this.#source.append(elements);
    this.#checkMessages();
    for (const namespace of this.#reuse.namespaces) this.#problems.supplied(namespace);
    this.#problems.report(this.#source.isEmpty);

    describeServices(this);
    this.#reuse.checkUsed(this.#names);
    if (this.#source.hasRegister) this.#codes.listTypes(this.#all);
    this.#writeConstants();
    for (const code of this.#services) this.#source.append(code);
    return this.#source.text();
  }

  element(name: QName): ElementCode | undefined {
    const element = this.declarationOf(name);
    return element && this.codeOf(element);
  }

  lacking(type: QName): QName | undefined {
    return this.#types.lacking(type);
  }

  isValue(type: QName): boolean {
    return this.#codes.ofType(this.#types.of(type, NOWHERE)).isValue;
  }

  codeOf(element: Declaration): ElementCode {
    const { name } = element;
    const type = this.#types.typeOf(element);
    const { t, recordedTs } = this.#codes.of(element);
    if (t.startsWith("t.")) this.#source.use("t");
    const own = type.kind === "class" ? type : undefined;
    const [className, members] = [own && this.#codes.identifier(own.definition), own && this.#classes.write(own).all];
    return { name, t, ts: recordedTs, className, members, anonymous: isDefinition(element.type) };
  }

  identifier(wanted: string): string {
    return this.#source.identifiers.take(wanted);
  }

  import(from: string, name: string): string {
    return this.#source.import(from, name);
  }

  append(code: string): void {
    this.#services.push(code);
  }

  warn(message: string, context: Context): void {
    this.#problems.warn(message, context);
  }

  /** .NET's own schema has an element for each primitive. */
  declarationOf(name: QName): Declaration | undefined {
    if (name.namespace !== Z || !BUILT_INS.has(name.name)) return this.#elements.get(clark(name));
    return { name, type: name, nillable: true, value: undefined, emitDefault: true, context: NOWHERE };
  }

  /** As `xsd.exe` does, a class with no element of its own name takes the first that has its type. */
  #chooseRoots(): void {
    for (const element of this.#elements.values()) {
      const type = this.#types.typeOf(element);
      if (type.kind !== "class" || type.definition.origin !== "named" || this.#roots.has(type.definition)) continue;
      const own = this.#elements.get(clark(type.definition.name));
      this.#roots.set(type.definition, own && this.#types.typeOf(own) === type ? own.name : element.name);
    }
  }

  #enum(type: EnumType): void {
    const { definition, members } = type;
    const id = this.#codes.identifier(definition);
    const keyOf = (name: string): string => (name === "__proto__" ? `[${literal(name)}]` : property(name));
    const asText = hasCodes(type);
    const lines = [...members].map(([name, value]) => `  ${keyOf(name)}: ${asText ? literal(name) : value},\n`);
    // An object lists the keys that are whole numbers first, so its order may not be the schema's.
    const inOrder = Object.values(Object.fromEntries(members)).every((value, position) => value === position);
    const numbers =
      asText && !inOrder && `{ ${[...members].map(([name, value]) => `${keyOf(name)}: ${value}`).join(", ")} }`;
    const alias = `export type ${id} = (typeof ${id})[keyof typeof ${id}];\n`;
    const options = objectOf({ ...nameOptions(this.#codes.contractName(definition)), numbers });
    this.#source.use("contract");
    this.#source.append(`export const ${id} = {\n${lines.join("")}} as const;\n${alias}contract(${id}, ${options});\n`);
  }

  /** The export that reads and writes a global element, unless that of its type does. */
  #global(element: Declaration): string {
    const { name } = element;
    const type = this.#types.typeOf(element);
    const definition = "definition" in type ? type.definition : undefined;
    const isOwn = (other: QName): boolean => sameName(other, name);
    const usual =
      type.kind === "reused"
        ? type.name
        : definition && (type.kind === "class" ? definition.name : this.#codes.contractName(definition));
    if (usual && isOwn(usual) && type.kind !== "collection") return "";
    const code = this.#codes.of(element);
    if (usual && isOwn(usual) && definition && this.#codes.constants.has(definition)) {
      const constant = this.#codes.constants.get(definition) as string;
      this.#codes.constants.set(definition, `export ${constant}`);
      return "";
    }
    const stem = fromName(name.name);
    const id = this.identifier(this.#source.identifiers.has(stem) ? `${stem}Element` : stem);
    const root = definition && this.#roots.get(definition);
    if (definition && root && isOwn(root)) {
      const target = this.#codes.identifier(definition);
      return `export const ${id} = ${target};\nexport type ${id} = ${target};\n`;
    }
    // `contract` would change a class itself, but gives a copy of a type from `t`.
    const isClass = (type.kind === "class" || type.kind === "reused") && !element.nillable;
    const { t } = isClass ? allowing(code, "null") : code;
    this.#source.use("contract");
    if (t.startsWith("t.")) this.#source.use("t");
    return `export const ${id} = contract(${t}, { root: ${objectOf(nameOptions(name))} });\n`;
  }

  #writeConstants(): void {
    const fresh = [...this.#codes.constants].filter(([definition]) => !this.#written.has(definition));
    for (const [definition] of fresh) this.#written.add(definition);
    if (fresh.length) this.#source.append(fresh.map(([, code]) => code).join(""));
  }

  /** A WSDL may use elements that it neither defines nor imports. */
  #checkMessages(): void {
    for (const { root, locate } of this.wsdls) {
      const messages = root.children.filter(({ name, namespace }) => name === "message" && namespace === WSDL);
      for (const part of messages.flatMap(({ children }) => children)) {
        const name = resolveName(part, textAt(part, "element") ?? "");
        if (!name?.name || this.declarationOf(name)) continue;
        const message = `The element ${clark(name)} is in none of the schemas, and nothing is fetched. Pass the schema of its namespace too.`;
        this.#problems.missing(message, locate(part.offset), `element ${name.namespace}`);
      }
    }
  }
}

/**
 * Turns the schemas of a service into the source of a TypeScript module: classes with `record` methods, and a
 * description of each SOAP service for `recordable/soap`. Nothing is fetched.
 *
 * @param xsds An XSD or WSDL file, or all of a service's in any order.
 * @throws RecorderError with the code `unsupported-schema`, whose message has one line for each refusal.
 */
export function importSchemas(xsds: SchemaInput | readonly SchemaInput[], options: ImportOptions = {}): string {
  const list = (Array.isArray(xsds) ? xsds : [xsds]) as SchemaInput[];
  const reporter = new Reporter(options);
  if (options.resolve !== undefined && typeof options.resolve !== "function") misuse("resolve must be a function.");
  return guarded(reporter, () => new Importer(list, options).text());
}
