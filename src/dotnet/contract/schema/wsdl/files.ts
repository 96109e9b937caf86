// The definitions in a service's WSDL files, which refer to each other by name.
import type { Context } from "../../../../core/report/error";
import { clark, type QName } from "../../model/names";
import { attributeOf, type ParsedElement, type ParsedXml, resolveName } from "../../read/parse-xml";
import { groupBy, WSDL } from "../inputs";

export type DefinitionKind = "message" | "portType" | "binding";

export interface Definition {
  readonly name: QName;
  readonly element: ParsedElement;
  readonly file: ParsedXml;
}

/** Why a binding or an operation is left out. It completes "... is left out: it". */
export class Unsupported extends Error {}

export function textAt(element: ParsedElement | undefined, name: string, namespace = ""): string | undefined {
  return element && (attributeOf(element, name, namespace) as string | undefined);
}

export function nameAt(element: ParsedElement, attribute: string): QName | undefined {
  const text = textAt(element, attribute);
  return text === undefined ? undefined : (resolveName(element, text) ?? { name: text, namespace: "" });
}

export function childrenOf(element: ParsedElement | undefined, name: string, namespace = WSDL): ParsedElement[] {
  return element?.children.filter((child) => child.name === name && child.namespace === namespace) ?? [];
}

export function childOf(element: ParsedElement | undefined, name: string, namespace = WSDL): ParsedElement | undefined {
  return childrenOf(element, name, namespace)[0];
}

export function placeOf({ file, element }: Definition, inner = element): Context {
  return file.locate(inner.offset);
}

export class WsdlFiles {
  readonly #definitions = new Map<DefinitionKind, Map<string, Definition>>();
  readonly #ports: Map<Definition | undefined, ParsedElement[]>;

  constructor(readonly files: readonly ParsedXml[]) {
    for (const kind of ["message", "portType", "binding"] as const) {
      const byName = new Map<string, Definition>();
      for (const file of files) {
        for (const element of childrenOf(file.root, kind)) {
          const name = { name: textAt(element, "name") ?? "", namespace: textAt(file.root, "targetNamespace") ?? "" };
          if (!byName.has(clark(name))) byName.set(clark(name), { name, element, file });
        }
      }
      this.#definitions.set(kind, byName);
    }
    const services = files.flatMap(({ root }) => childrenOf(root, "service"));
    const ports = services.flatMap((service) => childrenOf(service, "port"));
    this.#ports = groupBy(ports, (port) => this.find("binding", port, "binding"));
  }

  portsOf(binding: Definition): ParsedElement[] {
    return this.#ports.get(binding) ?? [];
  }

  all(kind: DefinitionKind): Definition[] {
    return [...this.#definitions.get(kind)!.values()];
  }

  /** The definition that an attribute names. */
  find(kind: DefinitionKind, element: ParsedElement, attribute: string): Definition | undefined {
    const name = nameAt(element, attribute);
    return name && this.#definitions.get(kind)!.get(clark(name));
  }
}
