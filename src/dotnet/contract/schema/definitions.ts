// What a schema defines, with its groups and references resolved.
import type { Context } from "../../../core/report/error";
import type { QName } from "../model/names";
import type { Wildcard } from "./wildcards";

/** A type. An anonymous one is named after the place that holds it. */
export interface Definition {
  readonly name: QName;
  readonly origin: "named" | "element" | "member";
  readonly context: Context;
  /** Read when first needed, so that a type that is reused or never used may hold anything. */
  body(): Complex | Simple;
}

/** A type as a declaration gives it: by name, or in place. */
export type TypeRef = QName | Definition;

export function isDefinition(type: TypeRef): type is Definition {
  return "body" in type;
}

/** An element, an attribute, or the text of a type with simple content. */
export interface Declaration {
  readonly name: QName;
  readonly type: TypeRef;
  readonly nillable: boolean;
  /** Its `fixed` or `default`. */
  readonly value: string | undefined;
  readonly emitDefault: boolean;
  readonly context: Context;
}

interface Occurs {
  readonly min: number;
  readonly max: number;
}

export type Leaf = Occurs &
  ({ readonly kind: "element"; readonly declaration: Declaration } | ({ readonly kind: "any" } & Wildcard));

export type Group = Occurs & { readonly kind: "sequence" | "choice"; readonly parts: readonly Particle[] };
export type Particle = Leaf | Group;

export function isLeaf(particle: Particle): particle is Leaf {
  return particle.kind === "element" || particle.kind === "any";
}

export interface Complex {
  readonly kind: "complex";
  /** A complex type that it derives from. */
  readonly base: QName | undefined;
  readonly restricts: boolean;
  readonly content: Particle;
  /** For simple content. */
  readonly text: Declaration | undefined;
  readonly attributes: readonly (Declaration & { readonly required: boolean })[];
  readonly anyAttribute: boolean;
  readonly mixed: boolean;
  readonly abstract: boolean;
  readonly isReference: boolean;
  readonly isDictionary: boolean;
}

export interface Simple {
  readonly kind: "simple";
  readonly derivation: "restriction" | "list" | "union";
  /** The base, the item type, or the first member of the union. */
  readonly from: TypeRef;
  /** The first value of each facet. */
  readonly facets: ReadonlyMap<string, string>;
  /** Each enumerated value, with the number that .NET has noted for it. */
  readonly values: readonly (readonly [text: string, number: string | undefined])[];
}
