// Gives a generated module one `Service` for each port type. What cannot be called is named, and the rest still is.
import { literal } from "../../../../inspect/literal";
import type { Context } from "../../../../core/report/error";
import { clark } from "../../model/names";
import { property } from "../identifiers";
import { groupBy } from "../inputs";
import type { GeneratedModule } from "../module";
import { type AbstractOperation, type BoundOperation, isSoap, operationsOf, SoapBinding } from "./bindings";
import { type Definition, nameAt, placeOf, Unsupported, WsdlFiles } from "./files";
import { type OperationCode, OperationWriter } from "./operation-code";
import { Policies, type TokenDemands } from "./policy";
import { entry, object } from "./literals";

interface Described {
  readonly bound: BoundOperation;
  readonly code: OperationCode;
}

/** What must be the same for two bindings to share an operation's description. */
function layoutOf({ input, output }: BoundOperation): string {
  return JSON.stringify([input, output]);
}

function tokenValue(token: TokenDemands): string {
  return object(Object.entries(token).flatMap(([key, isSet]) => (isSet ? entry(key, "true") : [])));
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

  write(id: string, definitions: Definition[]): void {
    const { module, portType } = this;
    if (!definitions.length)
      this.#leaveOut(
        `Every operation of ${portType.name.name}`,
        "has no binding in any of the files",
        placeOf(portType),
      );
    const supported = definitions.flatMap((definition) => this.#binding(definition) ?? []);
    // The first is a client's default, and gives the operations their types.
    const bindings = [true, false].flatMap((wanted) => supported.filter(({ isPlain }) => isPlain === wanted));
    const writer = new OperationWriter(
      module,
      bindings.some(({ addressing }) => addressing),
    );
    const actions = bindings.map(() => new Map<string, string | null>());
    const tokens = bindings.map((): string[] => []);
    for (const operation of this.#operations) {
      const own = this.#describe(operation, bindings, writer);
      const standard = this.#described.get(operation.name)?.bound.action;
      own.forEach((bound, index) => {
        const action = bound?.action ?? null;
        if (bound?.usernameToken) tokens[index].push(entry(operation.name, tokenValue(bound.usernameToken)));
        if (standard !== undefined && action !== standard) actions[index].set(operation.name, action);
      });
    }

    const described = [...this.#described];
    const offersAny = (index: number): boolean => described.some(([name]) => actions[index].get(name) !== null);
    const bindingValues = bindings.flatMap(({ definition, soap, addressing, usernameToken }, index) => {
      const own = [...actions[index]].map(([name, action]) => entry(name, literal(action)));
      const value = {
        soap: literal(soap),
        addressing: addressing && literal(addressing),
        actions: own.length ? object(own) : undefined,
        usernameToken: usernameToken && tokenValue(usernameToken),
        operationTokens: tokens[index].length ? object(tokens[index]) : undefined,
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
    const type = module.import("recordable/soap", "type Service") + (described.length ? `<${signatures}>` : "");
    // As a literal, a name from the file cannot end the comment.
    const comments = this.#notes.map((note) => `// ${literal(note).slice(1, -1).replaceAll('\\"', '"')}\n`);
    module.append(`${comments.join("")}export const ${id}: ${type} = ${value};\n`);
  }

  #leaveOut(what: string, why: string, context: Context): void {
    const note = `${what} is left out: it ${why}.`;
    const remedy = /(?:none|any) of the/.test(why)
      ? "Pass all of the service's files."
      : "Ask the service for literal SOAP over HTTP, with no message security beyond a user name and password.";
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

  /** Describes an operation by the first binding that can send it. Returns it as each one sends it, if that can. */
  #describe(
    operation: AbstractOperation,
    bindings: SoapBinding[],
    writer: OperationWriter,
  ): (BoundOperation | undefined)[] {
    const { name, element } = operation;
    const refusals = new Map<string, string[]>();
    const context = placeOf(this.portType, element);
    const sent = bindings.map((binding) => {
      try {
        const bound = binding.operation(operation);
        const first = this.#described.get(name) ?? { bound, code: writer.write(name, bound, context) };
        if (layoutOf(first.bound) !== layoutOf(bound))
          throw new Unsupported("has other parts or headers there than in an earlier binding");
        this.#described.set(name, first);
        return bound;
      } catch (error) {
        if (!(error instanceof Unsupported)) throw error;
        refusals.set(error.message, [...(refusals.get(error.message) ?? []), binding.definition.name.name]);
        return undefined;
      }
    });
    for (const [why, names] of refusals) {
      const where = names.length < bindings.length ? ` in ${names.join(", ")}` : "";
      this.#leaveOut(`The operation ${this.portType.name.name}.${name}${where}`, why, context);
    }
    return sent;
  }
}

export function describeServices(module: GeneratedModule): void {
  const files = new WsdlFiles(module.wsdls);
  const policies = new Policies(files);
  const bindings = groupBy(files.all("binding"), ({ element }) => files.find("portType", element, "type"));
  for (const binding of bindings.get(undefined)?.filter(isSoap) ?? []) {
    const missing = clark(nameAt(binding.element, "type") ?? binding.name);
    const message = `The binding ${binding.name.name} is left out: its port type ${missing} is in none of the files. Pass all of the service's files.`;
    module.warn(message, placeOf(binding));
  }
  // ASMX repeats its operations for plain HTTP GET and POST, under port types of their own.
  const portTypes = files.all("portType").filter((portType) => bindings.get(portType)?.some(isSoap) ?? true);
  // Services come first to the identifiers, and the classes of RPC's wrappers get the rest.
  const ids = portTypes.map(({ name }) => module.identifier(name.name));
  portTypes.forEach((portType, index) =>
    new ServiceWriter(module, portType, files, policies).write(
      ids[index],
      bindings.get(portType)?.filter(isSoap) ?? [],
    ),
  );
}
