// The namespaces whose elements an `xs:any` takes.
import { literal } from "../../../inspect/literal";
import type { QName } from "../model/names";

export interface Wildcard {
  readonly namespaces: readonly string[];
  /** Whether it takes all but those. */
  readonly except: boolean;
  /** A name that it takes. */
  readonly example: QName;
}

export const ANY_ELEMENT: Wildcard = { namespaces: [], except: true, example: { name: "any", namespace: "urn:any" } };

/** @param target The namespace of the schema that has the wildcard. */
export function wildcardOf(attribute: string | undefined, target: string): Wildcard {
  const words = attribute?.match(/\S+/g) ?? ["##any"];
  if (words[0] === "##any") return ANY_ELEMENT;
  if (words[0] === "##other") return { ...ANY_ELEMENT, namespaces: [target, ""] };
  const namespaces = words.map((word) => (word === "##local" ? "" : word === "##targetNamespace" ? target : word));
  return { namespaces, except: false, example: { name: "any", namespace: namespaces[0] } };
}

/** The `namespaces` hint of a member that holds the elements of all these wildcards; `false` if it needs none. */
export function namespacesHint(wildcards: readonly Wildcard[]): string | false {
  const listOf = (namespaces: Iterable<string>): string => `[${[...new Set(namespaces)].map(literal).join(", ")}]`;
  const listed = new Set(wildcards.flatMap(({ namespaces, except }) => (except ? [] : namespaces)));
  const open = wildcards.filter(({ except }) => except);
  if (!open.length) return listOf(listed);
  const shut = open[0].namespaces.filter(
    (one) => !listed.has(one) && open.every(({ namespaces }) => namespaces.includes(one)),
  );
  return shut.length > 0 && `{ except: ${listOf(shut)} }`;
}
