import { isClassTag } from "../../../core/document/class-tags";
import { Form } from "../../../core/model/built-ins";
import { unregistered } from "../../../core/model/check";
import type { ClassInfo, ClassTable } from "../../../core/model/class-table";
import { spread, spreadAs } from "../../../core/model/dotnet-names";
import { EnumTable } from "../../../core/model/enums";
import type { Hint } from "../../../core/model/hint";
import { ANY, type Class, Declared, LONG, STRING, TypeKind } from "../../../core/model/type";
import { isAllText } from "../../../core/model/type-names";
import { Problem, RecorderError } from "../../../core/report/error";
import { kindOf } from "../../../core/model/held-kind";
import type { Modifiers } from "../../../core/walk/modifiers";
import type { Settings } from "../../../core/walk/settings";
import { fromName } from "../../../formats/xml/escape";
import type { ContractFormat } from "../options";
import { collectionContractOf, contractEdition, contractOf, enumContracts } from "./contract";
import { isByteArray, isDictionary, isList, itemType } from "./kinds";
import { namedPrimitive } from "./named";
import * as names from "./names";
import type { CollectionNames, QName } from "./names";
import * as primitives from "./primitives";
import { probe, type ProbedField } from "./probe";
import { isRawClass } from "./raw";

/** A field as .NET sees it. */
export interface Member {
  readonly label: string;
  /** Its element, in the namespace of the class that declares it. */
  readonly element: QName;
  readonly owner: ClassInfo;
  /** The declared type or, for a field with none, the one that its initial value shows. */
  readonly type: Declared;
  readonly untyped: boolean;
  readonly initial: unknown;
  readonly required: boolean;
  /** The hints that apply in its layout. */
  readonly hint: Hint;
  /** Its hint, if that asks for an attribute or for text and its layout has neither. That form is still read. */
  readonly inline: Hint | undefined;
  /** Whether its class is laid out as XmlSerializer does. */
  readonly serializer: boolean;
  readonly readOnly: boolean;
}

/** The elements of a collection. Only a dictionary uses the last two. */
export interface Collection extends CollectionNames {
  readonly key: QName;
  readonly value: QName;
}

/** Thrown for a type that has no contract. Whoever knows the place reports it. */
export class NoContract extends Error {
  constructor(readonly problem: Problem) {
    super(problem.message);
  }
}

export function noContract(message: string): never {
  throw new NoContract(new Problem("unsupported-value", message));
}

/** Probing builds an instance, so it is done once per class unless `userSettings` could change the answer. */
const probed = new WeakMap<ClassInfo, ProbedField[]>();
const knownTypes = new WeakMap<ClassTable, { edition: string; byName: Map<string, ClassInfo[]> }>();

/** Answers, for one call, what contracts the classes and types have. */
export class Catalog {
  readonly classes: ClassTable;
  readonly settings: Settings;
  readonly format: ContractFormat;
  readonly #fields = new Map<ClassInfo, ProbedField[]>();
  readonly #members = new Map<ClassInfo, Member[]>();
  readonly #collections = new Map<Declared, Collection>();
  /** The `recordAsThis` classes whose name is being worked out. */
  readonly #naming = new Set<Class>();

  constructor(settings: Settings, format: ContractFormat) {
    this.format = format;
    this.settings = settings;
    this.classes = settings.classes;
  }

  infoOf(type: Declared): ClassInfo {
    return this.classes.info(type.class.prototype).current;
  }

  className(info: ClassInfo): QName {
    const name = ownName(info.type, info.name);
    if (!name) throw new NoContract(unregistered(info));
    return name;
  }

  enumName({ object, name }: EnumTable, dotnet?: string): QName {
    return (
      ownName(object, name ?? dotnet) ??
      noContract('.NET needs this enum\'s name. Pass it to t.enum, as in t.enum(Mood, "Game.Mood"), or call contract.')
    );
  }

  fits(info: ClassInfo, type: Declared): boolean {
    return type.kind === TypeKind.Class && this.classes.extends(info, type.class);
  }

  isReference(info: ClassInfo): boolean {
    return info.chain.some(({ type }) => contractOf(type).isReference);
  }

  /** Whether a class is laid out as XmlSerializer does. */
  isSerializer(info: ClassInfo): boolean {
    return this.format === "xml-serializer" || info.chain.some(({ type }) => contractOf(type).layout !== undefined);
  }

  /**
   * The type of the one value that a `text` or `recordAsThis` class stands for.
   *
   * @param dotnet The name that `t.named` gave the class, which is then that value's.
   */
  standsFor(info: ClassInfo, dotnet?: string): Declared | undefined {
    const field = info.text
      ? undefined
      : this.#fieldsOf(info).find(({ label, readOnly }) => label === undefined && !readOnly);
    const inner = info.text ? STRING : field && this.effectiveType(field.type, field.initial);
    return inner && dotnet !== undefined ? spreadAs(inner, dotnet) : inner;
  }

  /** In declaration order, those of the bases first. */
  members(info: ClassInfo): Member[] {
    let members = this.#members.get(info);
    if (!members) {
      members = this.#fieldsOf(info).flatMap((field) =>
        field.label === undefined ? [] : [this.#member(info, field.label, field)],
      );
      this.#members.set(info, members);
    }
    return members;
  }

  /** A field that a blank instance did not record, and this one does. */
  extraMember(owner: ClassInfo, label: string, type: Declared, modifiers: Modifiers): Member {
    // A reader cannot expect it, and so could not put back a default that was left out.
    modifiers = modifiers.with({ hint: { ...modifiers.hint, emitDefault: true } });
    return this.#member(owner, label, { label, type, modifiers, initial: undefined, owner, readOnly: false });
  }

  /** Bases first; then members with no order, then by order; then by the code units of their names. */
  compare(a: Member, b: Member): number {
    const [left, right] = [a.element.name, b.element.name];
    return (
      a.owner.chain.length - b.owner.chain.length ||
      (a.hint.order ?? -1) - (b.hint.order ?? -1) ||
      (left < right ? -1 : 1)
    );
  }

  effectiveType(type: Declared, initial: unknown): Declared {
    if (type.kind === TypeKind.OneOf && !isAllText(type)) return ANY;
    if (type.kind !== TypeKind.Untyped) return spread(type);
    const info =
      typeof initial === "object" && initial
        ? this.classes.info(Object.getPrototypeOf(initial) as object | null)
        : undefined;
    const shown =
      typeof initial === "bigint"
        ? LONG
        : (kindOf(initial) ?? (info?.form === Form.Instance && !info.name ? ANY : info?.declared));
    return shown?.widened(true, true) ?? ANY;
  }

  /** The name of a type's contract. */
  nameOf(type: Declared): QName {
    const named = namedPrimitive(type);
    if (named && type.kind !== TypeKind.OneOf && !named.kinds.includes(type.kind))
      noContract(
        `This type cannot hold a .NET ${type.dotnet}. Name a ${named.range ? "number" : "string"} so instead.`,
      );
    if (named) return primitives.primitiveName(named.name);
    if (isByteArray(type)) return primitives.primitiveName("base64Binary");
    if (isList(type) || isDictionary(type)) return this.collection(type).type;
    switch (type.kind) {
      case TypeKind.Untyped:
      case TypeKind.Raw:
        return names.ANY_TYPE;
      case TypeKind.OneOf:
        return isAllText(type) ? this.nameOf(STRING) : names.ANY_TYPE;
      case TypeKind.ClassRef:
      case TypeKind.RegExp:
        return this.nameOf(STRING);
      case TypeKind.Enum:
        return this.enumName(type.enum, type.dotnet);
      case TypeKind.Class:
        return this.#nameOfClass(this.infoOf(type), type.dotnet);
      case TypeKind.Tuple:
        return {
          name: names.genericName(
            "ValueTuple",
            type.parts.map((part) => this.#argumentName(part)),
          ),
          namespace: names.SYSTEM,
        };
      case TypeKind.Object:
        return noContract("t.object has no data contract. Use a registered class, or t.dict.");
      default:
        return primitives.nameOfPrimitive(type.kind) as QName;
    }
  }

  /** The names of a list, set, typed array, map or dictionary. */
  collection(type: Declared): Collection {
    let found = this.#collections.get(type);
    if (!found) {
      const own = collectionContractOf(type) ?? {};
      // These are made up only when needed, since the items may have no name.
      const usual = (): CollectionNames =>
        isDictionary(type)
          ? names.dictionaryNames(this.#argumentName(type.key), this.#argumentName(type.item))
          : names.listNames(this.nameOf(itemType(type)), this.#argumentName(itemType(type)));
      const namespace = own.namespace ?? usual().type.namespace;
      const part = (name: string): QName => ({ name: names.wireName(name), namespace: own.itemNamespace ?? namespace });
      found = {
        type: { name: names.wireName(own.name ?? usual().type.name), namespace },
        item: part(own.item ?? usual().item.name),
        key: part(own.key ?? "Key"),
        value: part(own.value ?? "Value"),
      };
      this.#collections.set(type, found);
    }
    return found;
  }

  /** The registered classes whose contract has this local name, or else the built-in one, such as `URL`. */
  classesNamed(name: string): ClassInfo[] {
    const edition = `${this.classes.edition} ${contractEdition.value}`;
    let known = knownTypes.get(this.classes);
    if (known?.edition !== edition) {
      knownTypes.set(this.classes, (known = { edition, byName: new Map() }));
      for (const info of this.allClasses()) {
        const own = this.className(info).name;
        known.byName.set(own, [...(known.byName.get(own) ?? []), info]);
      }
    }
    return known.byName.get(name) ?? this.#builtInNamed(fromName(name));
  }

  #builtInNamed(tag: string): ClassInfo[] {
    const info = isClassTag(tag) ? this.classes.named(tag) : undefined;
    // A program's own registration of the class has another name.
    return info?.name === tag ? [info] : [];
  }

  allClasses(): Set<ClassInfo> {
    const all = [...this.classes.names()].map((name) => this.classes.named(name) as ClassInfo);
    return new Set(all.filter((info) => !isRawClass(info)));
  }

  /** The type that a document names, other than a class. */
  typeNamed(name: QName): Declared | undefined {
    if (primitives.isPrimitiveNamespace(name.namespace)) return primitives.primitiveNamed(name.name);
    for (const object of enumContracts) {
      const own = ownName(object, undefined);
      if (own && names.sameName(own, name))
        return new Declared(
          TypeKind.Enum,
          new EnumTable(object, Object.values(object).every(Number.isInteger), own.name),
        );
    }
    if (name.name.startsWith("ArrayOfKeyValueOf")) return primitives.ANY_MAP;
    return name.name.startsWith("ArrayOf") ? primitives.ANY_LIST : undefined;
  }

  #nameOfClass(info: ClassInfo, dotnet: string | undefined): QName {
    const inner = this.standsFor(info, dotnet);
    if (!inner) return this.className(info);
    if (this.#naming.has(info.type))
      noContract(`${info.title} is a collection of itself, which has no data contract. Give the field a label.`);
    this.#naming.add(info.type);
    try {
      return this.nameOf(inner);
    } finally {
      this.#naming.delete(info.type);
    }
  }

  #argumentName(type: Declared): QName {
    const nullable = primitives.isValueType(type) && (type.nullable || type.optional);
    return nullable ? names.nullableName(this.nameOf(type)) : this.nameOf(type);
  }

  #member(info: ClassInfo, label: string, { type, modifiers, initial, owner, readOnly }: ProbedField): Member {
    const { required, hint: given = {} } = modifiers;
    const serializer = this.isSerializer(info);
    const hint = serializer ? given : withoutSerializerHints(given);
    const element = { name: names.wireName(hint.name ?? label), namespace: this.className(owner).namespace };
    return {
      label,
      element,
      owner,
      type: this.effectiveType(type, initial),
      untyped: type.kind === TypeKind.Untyped,
      initial,
      required,
      hint,
      inline: !serializer && (given.as === "attribute" || given.as === "text") ? given : undefined,
      serializer,
      readOnly,
    };
  }

  #fieldsOf(info: ClassInfo): ProbedField[] {
    const cache = this.settings.userSettings === undefined ? probed : this.#fields;
    let fields = cache.get(info);
    try {
      // Only registered classes are ever built.
      this.className(info);
      if (!fields) cache.set(info, (fields = probe(info, this.settings)));
    } catch (error) {
      throw error instanceof RecorderError ? new NoContract(new Problem(error.code, error.message)) : error;
    }
    return fields;
  }
}

function ownName(target: object, registered: string | undefined): QName | undefined {
  const { name, layout, namespace = layout && "" } = contractOf(target);
  if (registered === undefined && (name === undefined || typeof target === "function")) return undefined;
  const dot = registered?.lastIndexOf(".") ?? -1;
  return {
    name: names.wireName(name ?? (registered as string).slice(dot + 1)),
    namespace: namespace ?? names.DC + encodeURI(registered?.slice(0, Math.max(dot, 0)) ?? ""),
  };
}

/** A class may serve both serializers, as it may in .NET. An attribute's namespace is not that of the element. */
function withoutSerializerHints(hint: Hint): Hint {
  const namespace = hint.as === "attribute" ? undefined : hint.namespace;
  return { ...hint, namespace, as: undefined, item: undefined, wrapped: undefined, choices: undefined };
}
