import { literal } from "../../../inspect/literal";
import { clark, DC, type QName } from "../model/names";
import { allowing, type Code, type Codes, listOf, nameOptions, type Place } from "./code";
import { keyOf, leavesOf, shortest, type Slot, slotsOf } from "./content";
import type { Complex, Declaration, Definition, Leaf, Particle } from "./definitions";
import { declarationLine, type Field, Fields, type FieldSpec, recordLine } from "./fields";
import { property } from "./identifiers";
import { byLineage } from "./lineage";
import { objectOf, type Source } from "./source";
import type { Survey } from "./survey";
import type { ClassType, Types } from "./types";
import { namespacesHint } from "./wildcards";

const STRING: Code = { ts: "string", recordedTs: "string", t: "t.string", isValue: false, shared: false };
const TEXT: FieldSpec = {
  as: "text",
  stem: "Text",
  code: allowing(STRING, "undefined"),
  initial: "undefined",
  required: false,
};
/** The values that `emitDefault: false` leaves out, by type. Any other is sent, and so must start absent instead. */
const OMITTED = /^(?:0|false|BigInt\(0\)|"0"|"PT0S")$/;

/** Whether a type has more than DataContractSerializer can lay out: a sequence of single elements. */
export function needsSerializer(body: Complex): boolean {
  const isPlain = ({ form, choices, particle }: Slot): boolean =>
    form === "single" && !choices.length && particle.kind === "element";
  return body.mixed || !!body.text || body.attributes.length > 0 || !slotsOf(body, () => true).every(isPlain);
}

function savedName({ name, namespace }: QName): string {
  const clr = namespace.startsWith(DC) && /^[\w.]+$/.test(namespace.slice(DC.length));
  return clr ? `${namespace.slice(DC.length)}.${name}` : `{${namespace}}${name}`;
}

interface ClassSpec {
  readonly definition: Definition;
  readonly base: string | undefined;
  readonly fields: readonly Field[];
  /** More lines for the body. */
  readonly extra: string;
  readonly serializer: boolean;
  readonly body?: Complex;
}

/** Writes the classes of a module, each after its base. */
export class Classes {
  readonly #types: Types;
  readonly #survey: Survey;
  readonly #codes: Codes;
  readonly #source: Source;
  /** The root element of each class that has one of another name. */
  readonly #roots: ReadonlyMap<Definition, QName>;
  readonly #choiceNames = new Map<Particle, string>();

  constructor(types: Types, survey: Survey, codes: Codes, source: Source, roots: ReadonlyMap<Definition, QName>) {
    this.#types = types;
    this.#survey = survey;
    this.#codes = codes;
    this.#source = source;
    this.#roots = roots;
  }

  /** Writes a class unless that is done, and gives its fields. */
  readonly write = byLineage(
    (type: ClassType) => this.#types.parentOf(type),
    (type, inherited: Fields | undefined) => this.#write(type, inherited),
  );

  #write(type: ClassType, inherited: Fields | undefined): Fields {
    const { definition, body } = type;
    const base = this.#types.baseOf(type);
    const fields = new Fields(inherited);
    if (!body.restricts) this.#addMembers(type, fields);
    this.#emit({
      definition,
      body,
      base: base?.kind === "class" || base?.kind === "reused" ? this.#codes.ofType(base).t : undefined,
      fields: fields.own,
      extra: body.restricts && inherited ? this.#overrides(type, inherited) : "",
      serializer: needsSerializer(body),
    });
    return fields;
  }

  #addMembers({ definition: owner, body }: ClassType, fields: Fields): void {
    for (const slot of slotsOf(body, this.#survey.builder(owner))) fields.add(this.#slot(slot, owner, body.mixed));
    if (body.text) fields.add({ ...this.#single(body.text, true, owner), as: "text", stem: "Value" });
    else if (body.mixed && fields.isEmpty) fields.add(TEXT);
    for (const attribute of body.attributes) {
      if (!fields.hasAttribute(attribute.name))
        fields.add({ ...this.#single(attribute, attribute.required, owner), as: "attribute", hints: {} });
    }
  }

  /** A restriction adds no member, but it may require one that its base does not, or another value. */
  #overrides({ definition: owner, body }: ClassType, inherited: Fields): string {
    const elements = slotsOf(body, this.#survey.builder(owner)).flatMap(({ form, required, particle }) =>
      form === "single" && required && particle.kind === "element" ? [particle.declaration] : [],
    );
    const byName = (list: readonly Declaration[]): Map<string, Declaration> =>
      new Map(list.map((one) => [clark(one.name), one] as const).reverse());
    const required = {
      element: byName(elements),
      attribute: byName(body.attributes.filter((one) => one.required)),
      text: byName(body.text ? [body.text] : []),
    };
    const lines = inherited.all.map((field) => {
      const { as, declaration: holder } = field;
      if (!holder || field.hints?.wrapped || as === "any" || as === "items") return "";
      const own = required[as].get(clark(holder.name));
      const initial =
        own && this.#codes.first({ ...own, nillable: own.nillable && holder.nillable }, { owner }, holder);
      return initial && initial !== field.initial
        ? declarationLine({ ...field, initial, required: true }, "override ")
        : "";
    });
    return lines.join("");
  }

  /** A member that holds one value. */
  #single(declaration: Declaration, required: boolean, owner: Definition, inChoice = false): FieldSpec {
    const code = this.#codes.of(declaration);
    const { nillable, emitDefault, value } = declaration;
    const hints = { default: this.#emptyText(declaration) };
    const spec = { as: "element" as const, declaration, code, required, hints };
    const first = required || !emitDefault ? this.#codes.first(declaration, { owner }) : undefined;
    if (required && first !== undefined) return { ...spec, initial: first };
    const omitted = { ...hints, emitDefault: "false" };
    // No value can be made for it, so writing is refused until it has one.
    if (required)
      return {
        ...spec,
        code: nillable ? code : allowing(code, "null"),
        initial: "null",
        hints: nillable ? hints : omitted,
      };
    // .NET itself leaves the default out, and takes a missing member for it.
    const isOmitted = first === "null" || (code.isValue && !code.t.startsWith("t.flags") && OMITTED.test(first ?? ""));
    if (!emitDefault && !inChoice && value === undefined && isOmitted)
      return { ...spec, initial: first as string, hints: omitted };
    return { ...spec, code: allowing(code, "undefined"), initial: "undefined" };
  }

  /** The default that an empty element stands for. Empty text is a value of a string, and is kept. */
  #emptyText(declaration: Declaration): string | undefined {
    const type = this.#types.typeOf(declaration);
    const applies = type.kind === "primitive" ? type.builtIn.isValue : type.kind === "enum" && !type.flags;
    return applies && declaration.value ? literal(declaration.value) : undefined;
  }

  /** @param within What the member stands for. The wildcards in it share one. */
  #leaf(leaf: Leaf, within: Particle, required: boolean, owner: Definition, inChoice: boolean): FieldSpec {
    if (leaf.kind === "element") return this.#single(leaf.declaration, required, owner, inChoice);
    const initial = required ? (this.#codes.firstOfLeaf(leaf, { owner }) as string) : "undefined";
    const namespaces = namespacesHint(leavesOf(within).filter((one) => one.kind === "any"));
    return { as: "any", stem: "Any", code: this.#codes.ofLeaf(leaf), initial, required, hints: { namespaces } };
  }

  #slot(slot: Slot, owner: Definition, mixed: boolean): FieldSpec {
    const { form, particle, required, choices } = slot;
    const [leaf] = leavesOf(particle);
    const holder = form === "items" ? this.#holder(particle, owner, mixed) : undefined;
    const first = (place: Place): string | undefined => {
      if (form === "single") return this.#codes.firstOfLeaf(leaf, place);
      const leaves = shortest(particle, this.#survey.builder(owner)) ?? [];
      return `[${leaves.map((one) => holder?.item(one) ?? this.#codes.firstOfLeaf(one, place)).join(", ")}]`;
    };
    let spec: FieldSpec;
    if (form === "single") spec = this.#leaf(leaf, particle, required, owner, choices.length > 0);
    else {
      const list = { initial: required ? (first({ owner }) as string) : "[]", required: false };
      if (holder) spec = { ...list, as: "items", stem: "Items", code: listOf(holder.code) };
      else {
        const one = this.#leaf(leaf, particle, false, owner, true);
        const hints = { ...one.hints, wrapped: leaf.kind === "element" && "false" };
        spec = { ...one, ...list, code: listOf(this.#codes.ofLeaf(leaf)), hints };
      }
    }
    const fallback = slot.fallback ? first({ owner, recorded: true }) : undefined;
    const choice = objectOf(
      Object.fromEntries(choices.map(([group, branch]) => [this.#choiceName(group), String(branch)])),
    );
    return { ...spec, hints: { ...spec.hints, choice, fallback: fallback && `() => ${fallback}` } };
  }

  #choiceName(choice: Particle): string {
    if (!this.#choiceNames.has(choice)) this.#choiceNames.set(choice, `choice${this.#choiceNames.size + 1}`);
    return this.#choiceNames.get(choice) as string;
  }

  /** Writes the class of the items of a list that keeps several kinds of element in their order. Each item holds one. */
  #holder(particle: Particle, owner: Definition, mixed: boolean): { code: Code; item(leaf: Leaf): string } {
    const definition: Definition = {
      ...owner,
      name: { ...owner.name, name: `${owner.name.name}Item` },
      origin: "member",
    };
    const fields = new Fields();
    const byKey = new Map<string, Field>();
    for (const leaf of leavesOf(particle))
      if (!byKey.has(keyOf(leaf))) byKey.set(keyOf(leaf), fields.add(this.#leaf(leaf, particle, false, owner, true)));
    if (mixed) fields.add(TEXT);
    const id = this.#codes.identifier(definition);
    const extra = `\n  constructor(values: Partial<${id}> = {}) {\n    Object.assign(this, values);\n  }\n`;
    this.#emit({ definition, base: undefined, fields: fields.own, extra, serializer: true });
    return {
      code: { ts: id, recordedTs: id, t: id, isValue: false, shared: false },
      item: (leaf) =>
        `new ${id}({ ${property(byKey.get(keyOf(leaf))!.key)}: ${this.#codes.firstOfLeaf(leaf, { owner })} })`,
    };
  }

  #emit({ definition, body, base, fields, extra, serializer }: ClassSpec): void {
    const source = this.#source;
    const id = this.#codes.identifier(definition);
    const name = this.#codes.contractName(definition);
    const names = fields.map(({ element = "" }) => element);
    const ordered = serializer || names.every((element, index) => !index || names[index - 1] < element);
    const calls = fields.map((field, index) => recordLine(field, name.namespace, ordered ? undefined : index));
    if (base) calls.unshift("    super.record(recorder);\n");
    const members = fields.map((field) => declarationLine(field)).join("") + extra;
    const method = `  ${base ? "override " : ""}record(${calls.length ? "" : "_"}recorder: Recorder): void {${calls.length ? `\n${calls.join("")}  ` : ""}}\n`;
    const head = `export ${body?.abstract ? "abstract " : ""}class ${id} ${base ? `extends ${base}` : "implements IRecordable"} {\n`;
    const root = this.#roots.get(definition) ?? (definition.origin === "element" ? definition.name : name);
    const options = objectOf({
      ...nameOptions(name),
      isReference: body?.isReference && "true",
      layout: serializer && '"xml-serializer"',
      anonymous: definition.origin !== "named" && "true",
      abstract: body?.abstract && "true",
      root: clark(root) !== clark(name) && objectOf(nameOptions(root)),
    });
    source.use("Recorder", "contract");
    if (!base) source.use("IRecordable");
    if (fields.length) source.use("ref");
    if (fields.some(({ code }) => code.t.startsWith("t."))) source.use("t");
    const register = source.register(id, savedName(name), objectOf({ keepUnknown: body?.anyAttribute && "true" }));
    source.append(`${head}${members}${members && "\n"}${method}}\n${register}contract(${id}, ${options});\n`);
  }
}
