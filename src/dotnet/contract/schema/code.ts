// The expressions that stand for types and their first values in generated code.
import { fromName } from "../../../formats/xml/escape";
import { literal } from "../../../inspect/literal";
import { ARRAYS, clark, fromClark, type QName } from "../model/names";
import { ELEMENTS } from "../model/primitives";
import { BUILT_INS, expressionOf } from "./built-ins";
import { type Declaration, type Definition, isDefinition, type Leaf } from "./definitions";
import { property, UniqueNames } from "./identifiers";
import type { Reuse } from "./reuse";
import { objectOf, type Source } from "./source";
import type { Survey } from "./survey";
import { type CollectionType, type EnumType, exampleText, type SchemaType, type Types } from "./types";

/** A type in the generated code. */
export interface Code {
  /** The TypeScript type of a field, and that of the value that is recorded. They differ for dates, which go as text. */
  readonly ts: string;
  readonly recordedTs: string;
  readonly t: string;
  /** Whether .NET has it as a struct. */
  readonly isValue: boolean;
  /** Whether it can hold an `isReference` object. */
  readonly shared: boolean;
}

/** Where a first value is used. */
export interface Place {
  readonly owner: Definition;
  /** Whether it is given as it is recorded, rather than as a field holds it. */
  readonly recorded?: boolean;
}

export const RAW: Code = { ts: "unknown", recordedTs: "unknown", t: "t.raw", isValue: false, shared: false };

function simple(ts: string, t: string, isValue: boolean, shared = false): Code {
  return { ts, recordedTs: ts, t, isValue, shared };
}

function wrapped(code: Code, ts: (inner: string) => string, t: string): Code {
  return { ...code, ts: ts(code.ts), recordedTs: ts(code.recordedTs), t };
}

export function allowing(code: Code, absent: "null" | "undefined"): Code {
  if (code.ts === "unknown") return code;
  return wrapped(code, (ts) => `${ts} | ${absent}`, `t.${absent === "null" ? "nullable" : "optional"}(${code.t})`);
}

export function listOf(item: Code): Code {
  const list = wrapped(item, (ts) => (ts.endsWith(" | null") ? `(${ts})[]` : `${ts}[]`), `t.array(${item.t})`);
  return { ...list, isValue: false };
}

export function nameOptions({ name, namespace }: QName): Record<string, string> {
  return { name: literal(name), namespace: literal(namespace) };
}

export class Codes {
  /** The constants for the collections in use, each after those that it is made of. */
  readonly constants = new Map<Definition, string>();
  readonly #types: Types;
  readonly #survey: Survey;
  readonly #source: Source;
  readonly #reuse: Reuse;
  readonly #ids = new Map<Definition, string>();
  readonly #contractNames = new Map<Definition, QName>();
  readonly #takenNames: UniqueNames;
  readonly #collections = new Map<CollectionType, Code>();
  readonly #hasReferences: boolean;
  /** Typed arrays have only the names that DataContractSerializer gives them. */
  readonly #typedArrays: boolean;

  constructor(
    types: Types,
    survey: Survey,
    source: Source,
    reuse: Reuse,
    named: readonly Definition[],
    typedArrays: boolean,
  ) {
    this.#types = types;
    this.#survey = survey;
    this.#source = source;
    this.#reuse = reuse;
    this.#takenNames = new UniqueNames(named.map(({ name }) => clark(name)));
    this.#hasReferences = named.some((definition) => types.isReference(definition));
    this.#typedArrays = typedArrays;
  }

  identifier(definition: Definition): string {
    if (this.#types.isReused(definition)) return this.#imported(definition.name);
    if (!this.#ids.has(definition))
      this.#ids.set(definition, this.#source.identifiers.take(fromName(definition.name.name)));
    return this.#ids.get(definition) as string;
  }

  /** An anonymous type needs a name that `i:type` can never mean. */
  contractName(definition: Definition): QName {
    if (definition.origin === "named") return definition.name;
    if (!this.#contractNames.has(definition))
      this.#contractNames.set(definition, fromClark(this.#takenNames.take(clark(definition.name))));
    return this.#contractNames.get(definition) as QName;
  }

  /** The type of a declaration, which allows null if that is nillable. */
  of(declaration: Declaration): Code {
    const code = this.ofType(this.#types.typeOf(declaration));
    return declaration.nillable ? allowing(code, "null") : code;
  }

  ofLeaf(leaf: Leaf): Code {
    return leaf.kind === "any" ? RAW : this.of(leaf.declaration);
  }

  ofType(type: SchemaType): Code {
    switch (type.kind) {
      case "primitive": {
        const { ts, t, isValue } = type.builtIn;
        if (ts === "unknown") this.#source.objectMembers = true;
        return {
          ts,
          recordedTs: ts === "Date" ? "string" : ts,
          t,
          isValue,
          shared: ts === "unknown" && this.#hasReferences,
        };
      }
      case "enum": {
        const id = this.identifier(type.definition);
        return type.flags ? simple("number", `t.flags(${id})`, true) : simple(id, `t.enum(${id})`, true);
      }
      case "collection":
        if (!this.#collections.has(type)) this.#collections.set(type, this.#collection(type));
        return this.#collections.get(type) as Code;
      default: {
        const id = type.kind === "class" ? this.identifier(type.definition) : this.#imported(type.name);
        if (type.kind === "reused") this.#source.types.add(id);
        return simple(id, id, false, this.#types.isReference(type.kind === "class" ? type.definition : type.name));
      }
    }
  }

  /** Lists the reused classes among the schemas' types, and the collections if an `object` member may hold them. */
  listTypes(all: readonly SchemaType[]): void {
    for (const type of all)
      if (
        type.kind === "reused" ||
        (this.#source.objectMembers && type.kind === "collection" && type.definition.origin === "named")
      )
        this.#source.types.add(this.ofType(type).t);
  }

  /**
   * A valid value for a declaration; `undefined` if none can be built.
   *
   * @param holder The declaration whose type the field has, if this one restricts it.
   */
  first(declaration: Declaration, place: Place, holder = declaration): string | undefined {
    const survey = this.#survey;
    const [type, held] = [declaration, holder].map((one) => this.#types.typeOf(one));
    if (!survey.canBuild(declaration, place.owner)) return undefined;
    if (survey.startsNil(declaration)) return "null";
    if (held.kind === "enum") return this.#member(held, declaration.value ?? exampleText(type));
    if (held.kind === "collection") return type === held ? this.#filled(held, place) : undefined;
    if (type.kind === "class") {
      const fits =
        held.kind === "class"
          ? survey.derives(type, held)
          : type.definition.origin === "named" && this.ofType(held).ts === "unknown";
      const concrete = fits ? survey.concrete(type, place.owner) : undefined;
      return concrete && `new ${this.identifier(concrete)}()`;
    }
    if (held.kind !== "primitive") return undefined;
    const value = expressionOf(held.builtIn, declaration.value ?? exampleText(type));
    if (held.builtIn.ts !== "Date" || place.recorded) return value;
    return value === literal(held.builtIn.zero) ? `new Date(${value})` : `contract.date(${value})`;
  }

  firstOfLeaf(leaf: Leaf, place: Place): string | undefined {
    if (leaf.kind === "element") return this.first(leaf.declaration, place);
    const { name, namespace } = leaf.example;
    const xml = `<${name} xmlns="${namespace.replace(/[&<"]/g, (mark) => `&#${mark.charCodeAt(0)};`)}"/>`;
    return `${this.#source.import("recordable/contract", "readContract")}(${literal(xml)}, t.raw)`;
  }

  #imported(name: QName): string {
    const origin = this.#reuse.originOf(name);
    return this.#source.import(origin?.from ?? "", origin?.name ?? fromName(name.name));
  }

  #member({ definition, flags, members }: EnumType, text: string): string {
    if (flags) return String(text.split(/\s+/).reduce((bits, name) => bits | BigInt(members.get(name) ?? 0), 0n));
    const [first] = members.keys();
    const name = [text, text.trim()].find((one) => members.has(one)) ?? first;
    return this.identifier(definition) + (property(name) === name ? `.${name}` : `[${literal(name)}]`);
  }

  #filled(type: CollectionType, { recorded }: Place): string {
    const place = { owner: type.definition, recorded };
    const block = this.#blockOf(type);
    if (block) return `new ${block}(${type.min})`;
    if (!type.min) return type.entry ? "new Map()" : "[]";
    if (!type.entry) return `[${new Array(type.min).fill(this.first(type.item, place)).join(", ")}]`;
    const key = this.first({ ...type.entry[0], nillable: false }, { ...place, recorded: true });
    return `new Map([[${key}, ${this.first(type.entry[1], place)}]])`;
  }

  /** `t` has no plain array of short or unsigned numbers that is as compact. */
  #blockOf({ definition, item }: CollectionType): string | undefined {
    const { name, namespace } = item.name;
    const usual = namespace === ARRAYS && definition.name.name === `ArrayOf${name}` && !item.nillable;
    const named = !isDefinition(item.type) && item.type.name === name && BUILT_INS.get(name)?.t.startsWith("t.named");
    return this.#typedArrays && usual && named ? [...ELEMENTS].find(([, element]) => element === name)?.[0] : undefined;
  }

  #collection(type: CollectionType): Code {
    const { definition, item, entry } = type;
    const block = this.#blockOf(type);
    this.#source.use("t");
    if (block) return simple(block, `t.typedArray(${block})`, false);
    let code: Code;
    if (entry) {
      const [key, value] = [this.of({ ...entry[0], nillable: false }), this.of(entry[1])];
      const map = wrapped(value, (ts) => `Map<${key.recordedTs}, ${ts}>`, `t.map(${key.t}, ${value.t})`);
      code = { ...map, isValue: false, shared: key.shared || value.shared };
    } else code = listOf(this.of(item));
    const id = this.identifier(definition);
    const name = this.contractName(definition);
    const options = objectOf({
      ...nameOptions(name),
      item: literal(item.name.name),
      itemNamespace: item.name.namespace !== name.namespace && literal(item.name.namespace),
      key: entry && entry[0].name.name !== "Key" && literal(entry[0].name.name),
      value: entry && entry[1].name.name !== "Value" && literal(entry[1].name.name),
    });
    this.#source.use("contract");
    this.constants.set(definition, `const ${id} = contract(${code.t}, ${options});\n`);
    return { ...code, t: id, shared: code.shared || type.isReference };
  }
}
