// The source of one operation in a `Service`: its types, and what the client and the handler need at run time.
import { literal } from "../../../../inspect/literal";
import type { Context } from "../../../../core/report/error";
import { clark, type QName } from "../../model/names";
import { property } from "../identifiers";
import type { ElementCode, GeneratedModule, MemberCode } from "../module";
import type { BoundMessage, BoundOperation, Part } from "./bindings";
import { Unsupported } from "./files";
import { entry, type Entries, object } from "./literals";
import { wrapperCode } from "./rpc";

export interface OperationCode {
  readonly signature: string;
  readonly value: string;
}

/** What a message adds to each of the two. */
interface MessageCode {
  readonly signature: Entries;
  readonly value: Entries;
}

function union(keys: string[]): string | undefined {
  return keys.map(literal).join(" | ") || undefined;
}

function elementValue({ name: { name, namespace }, t }: Pick<ElementCode, "name" | "t">, action?: string): string {
  return object({ name: literal(name), namespace: literal(namespace), type: t, action: action && literal(action) });
}

function typesOf(elements: [string, ElementCode][]): string {
  return object(
    elements.map(([key, { ts }]) => `${property(key)}: ${ts}`),
    ";",
  );
}

function valuesOf(elements: [string, ElementCode][]): string {
  return object(elements.map(([key, element]) => entry(key, elementValue(element))));
}

/** A wrapper's one member as a result. Absent is null, unless its type has no null in .NET. */
function unwrapped({ key, ts, required, isValue }: MemberCode): MessageCode {
  const present = ts.replace(/ \| undefined$/, "");
  const nullAs = /(?: \| null|^unknown)$/.test(present) ? "nil" : required || isValue ? undefined : "absent";
  return {
    signature: { result: nullAs === "absent" ? `${present} | null` : present },
    value: { result: literal(key), nullAs: nullAs && literal(nullAs) },
  };
}

/** A request whose one element is of a class. Its members are the arguments. */
function argumentsOf({ name, className, members = [] }: ElementCode): MessageCode {
  const required = union(members.filter((member) => member.required).map(({ key }) => key));
  return { signature: { request: className, required }, value: { body: elementValue({ name, t: className! }) } };
}

/** A reply of one element. @param isWrapper Whether that only holds the results. */
function resultOf(element: ElementCode, isWrapper: boolean): MessageCode {
  const value = { body: elementValue(element) };
  const members = isWrapper ? element.members : undefined;
  if (members?.length === 0) return { signature: {}, value: { ...value, result: "null" } };
  if (members?.length !== 1 || !["element", "items"].includes(members[0].as))
    return { signature: { result: element.ts, whole: element.className && "true" }, value };
  const result = unwrapped(members[0]);
  return { signature: result.signature, value: { ...value, ...result.value } };
}

function rpcValue(body: BoundMessage["body"]): string | undefined {
  if (Array.isArray(body)) return undefined;
  const { name, target, parts } = body;
  const typed = parts.flatMap((part) => ("type" in part ? literal(part.name) : []));
  return object({ parts: object(typed, ",", "[]"), target: target === name.namespace ? undefined : literal(target) });
}

export class OperationWriter {
  constructor(
    readonly module: GeneratedModule,
    /** Whether any binding sends the actions of replies and faults. */
    readonly addressed: boolean,
  ) {}

  /** @throws Unsupported */
  write(name: string, { input, output, faults, action, replyAction }: BoundOperation, context: Context): OperationCode {
    const [headers, replyHeaders] = [input, output].map((message) => this.#headers(message?.headers ?? []));
    const faultValues = faults.map((fault) =>
      elementValue(this.#element(fault.element), this.addressed ? fault.action : undefined),
    );
    const request = this.#request(input, context);
    const reply = output && this.#reply(name, output, context);
    return {
      signature: object(
        {
          ...request.signature,
          result: "void",
          ...reply?.signature,
          headers: headers?.types,
          replyHeaders: replyHeaders?.types,
        },
        ";",
      ),
      value: object({
        input: object({
          action: literal(action),
          ...request.value,
          rpc: rpcValue(input.body),
          headers: headers?.values,
        }),
        output:
          reply &&
          object({
            action: this.addressed ? literal(replyAction) : undefined,
            ...reply.value,
            rpc: rpcValue(output.body),
            headers: replyHeaders?.values,
          }),
        faults: faults.length ? object(faultValues, ",", "[]") : undefined,
      }),
    };
  }

  #element(name: QName): ElementCode {
    const element = this.module.element(name);
    if (!element) throw new Unsupported(`needs the element ${clark(name)}, which is in none of the schemas`);
    return element;
  }

  #keyed(parts: Part[], keyOf: (part: Part) => string): [string, ElementCode][] {
    const keyed = new Map<string, ElementCode>();
    for (const part of parts) {
      let key = keyOf(part);
      while (keyed.has(key) || key === "record") key += "_";
      keyed.set(key, this.#element(part.element));
    }
    return [...keyed];
  }

  #headers(parts: Part[]): { types: string; values: string } | undefined {
    // Exchange's WSDL lists one header twice.
    const distinct = new Map(parts.map((part) => [clark(part.element), part]));
    const headers = this.#keyed([...distinct.values()], ({ element }) => element.name);
    return parts.length ? { types: typesOf(headers), values: valuesOf(headers) } : undefined;
  }

  #request({ body }: BoundMessage, context: Context): MessageCode {
    if (!Array.isArray(body)) return argumentsOf(wrapperCode(this.module, body, context));
    const parts = this.#keyed(body, ({ name }) => name);
    if (parts.length === 1 && parts[0][1].className) return argumentsOf(parts[0][1]);
    if (!parts.length) return { signature: { request: "object" }, value: { parts: "{}" } };
    return {
      signature: { request: typesOf(parts), required: union(parts.map(([key]) => key)) },
      value: { parts: valuesOf(parts) },
    };
  }

  #reply(operation: string, { body }: BoundMessage, context: Context): MessageCode {
    if (!Array.isArray(body)) return resultOf(wrapperCode(this.module, body, context), true);
    const parts = this.#keyed(body, ({ name }) => name);
    if (!parts.length) return { signature: {}, value: {} };
    if (parts.length > 1) return { signature: { result: typesOf(parts) }, value: { parts: valuesOf(parts) } };

    const [[part, element]] = parts;
    // .NET marks a wrapper by its part's name. Other tools only name the element after the operation.
    const isWrapper = part === "parameters" || (element.anonymous && element.name.name === `${operation}Response`);
    return resultOf(element, isWrapper);
  }
}
