// Gives a generated module one `Service` for each port type. What cannot be called is named, and the rest still is.
import { literal } from "../../../../inspect/literal";
import type { Context } from "../../../../core/report/error";
import { clark } from "../../model/names";
import { property } from "../identifiers";
import type { GeneratedModule } from "../module";
import { type AbstractOperation, type BoundOperation, isSoap, operationsOf, SoapBinding } from "./bindings";
import { type Definition, nameAt, placeOf, Unsupported, WsdlFiles } from "./files";
import { type OperationCode, OperationWriter } from "./operation-code";
import { Policies } from "./policy";
import { entry, object } from "./literals";

interface Described {
  readonly bound: BoundOperation;
  readonly code: OperationCode;
}

/** What must be the same for two bindings to share an operation's description. */
function layoutOf({ input, output }: BoundOperation): string {
  return JSON.stringify([input, output]);
}

class ServiceWriter {
  readonly #notes: string[] = [];
  readonly #operations: AbstractOperation[];
  readonly #described = new Map<string, Described>();

  constructor(
    readonly module: GeneratedModule,
    readonly portType: Definition,
    readonly files: WsdlFiles,
    readonly policies: Policies,
  ) {
    this.#operations = operationsOf(portType);
  }

  write(definitions: Definition[]): void {
    const { module, portType } = this;
    if (!definitions.length)
      this.#leaveOut(
        `Every operation of ${portType.name.name}`,
        "has no binding in any of the files",
        placeOf(portType),
      );
    const bindings = definitions.flatMap((definition) => this.#binding(definition) ?? []);
    const writer = new OperationWriter(
      module,
      bindings.some(({ addressing }) => addressing),
    );
    const actions = bindings.map(() => new Map<string, string | null>());
    for (const operation of this.#operations) {
      const own = this.#describe(operation, bindings, writer);
      const standard = this.#described.get(operation.name)?.bound.action;
      own.forEach((action, index) => {
        if (standard !== undefined && action !== standard) actions[index].set(operation.name, action);
      });
    }

    const described = [...this.#described];
    const offersAny = (index: number): boolean => described.some(([name]) => actions[index].get(name) !== null);
    const bindingValues = bindings.flatMap(({ definition, soap, addressing }, index) => {
      const own = [...actions[index]].map(([name, action]) => entry(name, literal(action)));
      const value = {
        soap: literal(soap),
        addressing: addressing && literal(addressing),
        actions: own.length ? object(own) : undefined,
      };
      return offersAny(index) ? entry(definition.name.name, object(value)) : [];
    });
    const signatures = object(
      described.map(([name, { code }]) => `${property(name)}: ${code.signature}`),
      ";",
    );
    const value = object({
      name: literal(portType.name.name),
      bindings: object(bindingValues),
      operations: object(described.map(([name, { code }]) => entry(name, code.value))),
    });
    const id = module.identifier(portType.name.name);
    const type = module.import("recordable/soap", "type Service") + (described.length ? `<${signatures}>` : "");
    // As a literal, a name from the file cannot end the comment.
    const comments = this.#notes.map((note) => `// ${literal(note).slice(1, -1).replaceAll('\\"', '"')}\n`);
    module.append(`${comments.join("")}export const ${id}: ${type} = ${value};\n`);
  }

  #leaveOut(what: string, why: string, context: Context): void {
    const note = `${what} is left out: it ${why}.`;
    const remedy = /(?:none|any) of the/.test(why)
      ? "Pass all of the service's files."
      : "Ask the service for document/literal over HTTP, with no message security.";
    this.#notes.push(note);
    this.module.warn(`${note} ${remedy}`, context);
  }

  #binding(definition: Definition): SoapBinding | undefined {
    try {
      return new SoapBinding(definition, this.portType, this.files, this.policies);
    } catch (error) {
      if (!(error instanceof Unsupported)) throw error;
      const names = this.#operations.map(({ name }) => name);
      const listed = names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
      this.#leaveOut(`The binding ${definition.name.name}, for ${listed},`, error.message, placeOf(definition));
      return undefined;
    }
  }

  /** Describes an operation by the first binding that can send it. Returns its action in each, or `null`. */
  #describe(operation: AbstractOperation, bindings: SoapBinding[], writer: OperationWriter): (string | null)[] {
    const { name, element } = operation;
    const refusals = new Map<string, string[]>();
    const actions = bindings.map((binding) => {
      try {
        const bound = binding.operation(operation);
        const first = this.#described.get(name) ?? { bound, code: writer.write(name, bound) };
        if (layoutOf(first.bound) !== layoutOf(bound))
          throw new Unsupported("has other parts or headers there than in an earlier binding");
        this.#described.set(name, first);
        return bound.action;
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        refusals.set(error.message, [...(refusals.get(error.message) ?? []), binding.definition.name.name]);
        return null;
      }
    });
    for (const [why, names] of refusals) {
      const where = names.length < bindings.length ? ` in ${names.join(", ")}` : "";
      this.#leaveOut(`The operation ${this.portType.name.name}.${name}${where}`, why, placeOf(this.portType, element));
    }
    return actions;
  }
}

export function describeServices(module: GeneratedModule): void {
  const files = new WsdlFiles(module.wsdls);
  const policies = new Policies(files);
  const bindings = files.all("binding");
  const portTypeOf = ({ element }: Definition): Definition | undefined => files.find("portType", element, "type");
  for (const binding of bindings.filter((own) => isSoap(own) && !portTypeOf(own))) {
    const missing = clark(nameAt(binding.element, "type") ?? binding.name);
    const message = `The binding ${binding.name.name} is left out: its port type ${missing} is in none of the files. Pass all of the service's files.`;
    module.warn(message, placeOf(binding));
  }
  for (const portType of files.all("portType")) {
    const own = bindings.filter((binding) => portTypeOf(binding) === portType);
    // ASMX repeats its operations for plain HTTP GET and POST, under port types of their own.
    if (!own.length || own.some(isSoap)) new ServiceWriter(module, portType, files, policies).write(own.filter(isSoap));
  }
}
