import { capture, type FieldNote } from "../../../core/capture/capture";
import type { Block } from "../../../core/document/block";
import { type Document, isAbsent, isSimple, Kind } from "../../../core/document/document";
import { BARE, isPlain, spellElement } from "../../../core/document/tags";
import { stepOf } from "../../../inspect/nodes";
import { expected } from "../../../core/model/check";
import type { ClassInfo } from "../../../core/model/class-table";
import { spread } from "../../../core/model/dotnet-names";
import { ANY, type Declared, isSameType, RAW, STRING, TypeKind } from "../../../core/model/type";
import { type Context, type ErrorCode, Problem } from "../../../core/report/error";
import { type Key, NO_PLACE, Trail } from "../../../core/report/trail";
import { quote } from "../../../core/report/wording";
import type { Settings } from "../../../core/walk/settings";
import { type Catalog, type Member, NoContract } from "../model/catalog";
import { contractOf } from "../model/contract";
import { namedClass, typeToName } from "../model/defined";
import { defaultOf } from "../model/defaults";
import type { Extension } from "../model/extension";
import { isByteArray, isList, isOpen, itemType } from "../model/kinds";
import { moduleOf, type Scope, within } from "../model/modules";
import { ownType } from "../model/own-type";
import { isValueType, spellDouble } from "../model/primitives";
import { isRawClass } from "../model/raw";
import type { ContractFormat } from "../options";
import { choiceClash, isSet, nameClash, needsFallback, rivalOf } from "./clashes";
import { isScalar, passesAs, scalarOf, survivesBoxing } from "./scalars";
import type { Field, Wire } from "./wire";

/** Copies of copies multiply, and would exhaust memory well before the default `maxItems`. */
const MAX_GROWTH = 20;

/** Turns a document into the tree that the three formats lay out. Every rule that they share is here. */
export class Outgoing {
  readonly catalog: Catalog;
  readonly #document: Document;
  readonly #notes = new Map<number, FieldNote>();
  readonly #settings: Settings;
  readonly #format: ContractFormat;
  readonly #preserve: boolean;
  readonly #trail = new Trail();
  /** By node: its id, and the place where it was first written. */
  readonly #ids = new Map<number, string>();
  readonly #firstPlaces = new Map<number, number>();
  /** The shared nodes being written, each with the number of ids at its start. */
  readonly #active = new Map<number, number>();
  readonly #warned = new Set<number>();
  readonly #checkedShapes = new Set<readonly string[]>();
  #idCount = 0;
  #items = 0;
  #depth = 0;
  #scope: Scope = [];

  readonly #rootType: Declared;

  constructor(value: unknown, type: Declared, catalog: Catalog, preserve: boolean) {
    this.catalog = catalog;
    this.#settings = catalog.settings;
    this.#format = catalog.format;
    this.#preserve = preserve;
    this.#rootType = spread(type);
    this.#document = capture(value, type, this.#settings, { notes: this.#notes, floatsAsText: true });
  }

  root(): Wire {
    return this.#value(this.#document.root, this.#rootType, NO_PLACE, undefined);
  }

  context(place: number): Context {
    return { path: this.#trail.path(place) };
  }

  /** Half a document is of no use to .NET, so these errors end the call even under `onError: "continue"`. */
  refuse(place: number, message: string, code: ErrorCode = "unsupported-value"): never {
    return this.#settings.fatal(code, message, this.context(place));
  }

  /** Warns that a value will not read back as it is. */
  lossy(place: number, message: string): void {
    this.#settings.log("warn", "wrong-type", message, this.context(place));
  }

  /** Runs code that asks the catalog, and reports at `place` if a type has no contract. */
  at<T>(place: number, ask: () => T): T {
    try {
      return ask();
    } catch (error) {
      if (error instanceof NoContract) this.refuse(place, error.message, error.problem.code);
      throw error;
    }
  }

  #wire(form: Wire["form"], type: Declared, place: number, boxed?: Declared): Wire {
    if (++this.#items > this.#settings.maxItems) this.#settings.exceeded("maxItems", this.#items, this.context(place));
    return {
      form,
      type,
      boxed,
      place,
      id: undefined,
      text: "",
      value: undefined,
      parts: [],
      fields: [],
      extension: undefined,
    };
  }

  /** @param unknown Whether the node is data that no class knows. */
  #value(holder: number, declared: Declared, parent: number, key: Key, unknown = false): Wire {
    const document = this.#document;
    const node = document.resolve(holder);
    if (isRawClass(this.#classAt(node))) return this.#value(node + 1, RAW, parent, key);
    const place = this.#trail.add(parent, key);
    const extension = document.extras?.get(node) as Extension | undefined;
    const id = this.#ids.get(node);
    if (declared.kind === TypeKind.Raw) {
      unknown = true;
      this.#checkRaw(holder, place);
    }
    let wire: Wire;
    if (id !== undefined) wire = Object.assign(this.#wire("ref", declared, place), { id });
    else {
      const outer = this.#active.get(node);
      const scope = this.#scope;
      this.#scope = within(scope, declared);
      if (node !== holder) this.#enterShared(node, place, outer);
      wire = this.at(place, () =>
        this.#content(node, declared, place, unknown && (node === holder || extension !== undefined)),
      );
      this.#scope = scope;
      if (outer === undefined) this.#active.delete(node);
      else this.#active.set(node, outer);
    }
    // An element keeps its own name, and takes the type and attributes of the object that it holds.
    const own = document.extras?.get(holder) as Extension | undefined;
    const held = id === undefined ? extension?.xml : undefined;
    wire.extension =
      own?.xml && node !== holder
        ? { ...own, xml: { type: undefined, attributes: [], identified: false, ...held, name: own.xml.name } }
        : own;
    return wire;
  }

  /** The registered class of a node, if it is an instance. */
  #classAt(node: number): ClassInfo | undefined {
    const name = this.#document.kind(node) === Kind.Object ? this.#document.shape(node).name : undefined;
    return name === undefined || isPlain(name) ? undefined : this.catalog.classes.named(name);
  }

  #checkRaw(node: number, place: number): void {
    const extension = this.#document.extras?.get(node) as Extension | undefined;
    if (isAbsent(this.#document.kind(node)) || (this.#format === "json" ? extension?.json : extension?.xml)) return;
    this.lossy(
      place,
      "This raw value was read from another format, so its names and types may not be those that it had. Write it in the format that it came from.",
    );
  }

  #enterShared(node: number, place: number, idsBefore: number | undefined): void {
    const first = this.#firstPlaces.get(node);
    const where = (): string => this.#trail.path(first as number) || "the root";
    const remedy =
      this.#format === "xml"
        ? "Give its class contract(Class, { isReference: true }), or pass preserveReferences: true."
        : 'This format has no references: use format: "xml" with isReference or preserveReferences.';
    // Coming back to an object is endless only if nothing on the way has taken an id.
    if (idsBefore === this.#idCount)
      this.refuse(place, `This leads back to ${where()}, which makes a cycle. ${remedy}`, "cycle");
    if (first === undefined) this.#firstPlaces.set(node, place);
    else if (this.#items > MAX_GROWTH * this.#document.length + 1_000_000) {
      this.refuse(
        place,
        `Writing each shared object again makes the document over ${MAX_GROWTH} times larger. ${remedy}`,
        "repeated-object",
      );
    } else if (
      !isSimple(this.#document.kind(node)) &&
      this.#document.kind(node) !== Kind.Date &&
      this.#warned.size < this.#warned.add(node).size
    ) {
      const message = `The object at ${where()} is written again here, and will read back as a copy. ${remedy}`;
      this.#settings.log("warn", "repeated-object", message, this.context(place));
    }
    this.#active.set(node, this.#idCount);
  }

  #identify(wire: Wire, node: number, always: boolean): void {
    const boxable = wire.boxed !== undefined || !(isValueType(wire.type) || wire.form === "tuple");
    if (this.#format !== "xml" || !(always || (this.#preserve && boxable))) return;
    this.#ids.set(node, (wire.id = `${this.#preserve ? "" : "i"}${++this.#idCount}`));
  }

  #content(node: number, declared: Declared, place: number, unknown: boolean): Wire {
    const document = this.#document;
    const kind = document.kind(node);
    if (isAbsent(kind)) {
      if (kind !== Kind.Null && (declared.nullable || kind === Kind.Hole)) {
        this.refuse(
          place,
          "Data contracts have null, but no undefined or holes beside it. Use null, or declare the type as t.optional alone.",
        );
      }
      return this.#wire("nil", declared, place);
    }
    const name = kind === Kind.Object ? document.shape(node).name : undefined;
    const info = this.#classAt(node);
    if (unknown || kind === Kind.Text || (kind === Kind.Object && !info && !isPlain(name)))
      return this.#unknown(node, place);
    if (info) return this.#instance(node, info, declared, place);

    const own = ownType(document, node);
    const type = isOpen(declared)
      ? typeToName(this.catalog, document, node, this.#scope)
      : passesAs(own, declared)
        ? declared
        : own;
    if (type instanceof Problem) this.refuse(place, type.message, type.code);
    const boxed = type === declared ? undefined : type;
    if (
      boxed &&
      !survivesBoxing(own, this.#format === "json") &&
      !(own.kind === TypeKind.Long && !Number.isSafeInteger(Number(document.text(node))))
    ) {
      this.lossy(
        place,
        `This format cannot mark the value as ${expected(own, this.catalog.classes)}, so it will read back as another kind. Declare the field's type.`,
      );
    }
    if (name === BARE)
      this.lossy(place, "An object with no prototype will read back with one. Use a Map, or an ordinary object.");
    if (isList(type) || !(isScalar(document, node) || isByteArray(type)))
      return this.#container(node, type, place, boxed);
    // This refuses a name that the type cannot hold.
    if (type.dotnet !== undefined) this.catalog.nameOf(type);
    const scalar = scalarOf(document, node, type, this.#format !== "json");
    if (scalar instanceof Problem) this.refuse(place, scalar.message);
    const wire = Object.assign(this.#wire("scalar", type, place, boxed), scalar);
    this.#identify(wire, node, false);
    return wire;
  }

  #nested<T>(place: number, body: () => T): T {
    if (++this.#depth > this.#settings.maxDepth) {
      this.#settings.exceeded(
        "maxDepth",
        this.#depth,
        this.context(place),
        ", or shorten the chain: these formats nest even shared objects",
      );
    }
    const result = body();
    this.#depth--;
    return result;
  }

  #container(node: number, type: Declared, place: number, boxed: Declared | undefined): Wire {
    const document = this.#document;
    const kind = document.kind(node);
    const keyed = kind === Kind.Map || kind === Kind.Object;
    if (type.kind === TypeKind.Object) this.catalog.nameOf(type);
    const wire = this.#wire(keyed ? "map" : type.kind === TypeKind.Tuple ? "tuple" : "list", type, place, boxed);
    this.#identify(wire, node, false);
    if (kind === Kind.Block) return this.#elements(wire, document.block(node));
    this.#nested(place, () =>
      document.children(node).forEach((child, index) => {
        if (!keyed) return void wire.parts.push(this.#value(child, type.at(index), place, index));
        // An entry is an item of .NET's quota too.
        this.#items++;
        const label = kind === Kind.Object ? document.shape(node).labels[index] : undefined;
        const entry = this.#trail.add(place, label ?? index);
        if (label === undefined) wire.parts.push(this.#value(child + 1, type.key, entry, "key"));
        else wire.parts.push(this.#label(label, entry));
        const step = label ?? stepOf(document, child + 1);
        const value = label === undefined ? document.ends[child + 1] : child;
        wire.parts.push(this.#value(value, type.item, step === undefined ? entry : place, step ?? "value"));
      }),
    );
    return wire;
  }

  #label(label: string, place: number): Wire {
    const wire = Object.assign(this.#wire("scalar", STRING, place), { text: label, value: label });
    if (this.#preserve) wire.id = String(++this.#idCount);
    return wire;
  }

  #elements(wire: Wire, block: Block): Wire {
    const type = itemType(wire.type);
    for (let index = 0; index < block.items.length; index++) {
      wire.parts.push(
        Object.assign(this.#wire("scalar", type, wire.place), {
          text: spellDouble(spellElement(block, index)),
          value: block.items[index],
        }),
      );
    }
    return wire;
  }

  #instance(node: number, info: ClassInfo, declared: Declared, place: number): Wire {
    const document = this.#document;
    const { catalog } = this;
    const isDeclared = (one: ClassInfo): boolean =>
      declared.kind === TypeKind.Class && catalog.infoOf(declared) === one;
    const sent = isDeclared(info) ? info : this.#sentAs(info, node, declared, place);
    const boxed = isDeclared(sent) ? undefined : sent.declared;
    const rival = boxed && rivalOf(catalog, sent, declared);
    if (rival) {
      const message = `${sent.title} and ${rival.title} have the same contract, and both fit here. Rename one with contract().`;
      this.refuse(place, message, "wrong-class");
    }
    if (document.wraps(node)) return this.#standIn(node, info, place, boxed, boxed ? undefined : declared.dotnet);
    this.#scope = within(this.#scope, info.declared);
    const wire = this.#wire("object", info.declared, place, boxed);
    this.#identify(wire, node, catalog.isReference(info));

    const members = catalog.members(info);
    const { labels } = document.shape(node);
    const known: [Member, number][] = [];
    const unknown: [string, number][] = [];
    document.children(node).forEach((child, index) => {
      const label = labels[index];
      const note = this.#notes.get(child);
      if (note)
        known.push([
          members.find((member) => member.label === label) ??
            catalog.extraMember(info, label, note.type, note.modifiers),
          child,
        ]);
      else unknown.push([label, child]);
    });
    const set = known.flatMap(([member, child]) =>
      member.hint.choice && isSet(document, member, child) ? [member] : [],
    );
    const checked = this.#format === "json" || this.#checkedShapes.has(labels);
    const clash = choiceClash(set) ?? (checked ? undefined : nameClash(known.map(([member]) => member)));
    if (clash) this.refuse(place, clash.message, clash.code);
    this.#checkedShapes.add(labels);
    known.sort(([a], [b]) => (a.serializer ? a.owner.chain.length - b.owner.chain.length : catalog.compare(a, b)));

    // An unknown member goes back after the known one that it followed, and otherwise last.
    const followers = (wanted: (extension: Extension | undefined) => boolean): void => {
      for (const [label, child] of unknown) {
        if (wanted(document.extras?.get(child) as Extension | undefined))
          wire.fields.push({ label, member: undefined, wire: this.#value(child, ANY, place, label, true) });
      }
    };
    this.#nested(place, () => {
      followers((extension) => extension !== undefined && extension.after === undefined);
      for (const [member, child] of known) {
        const field =
          this.#format !== "json" && needsFallback(member, set)
            ? this.#fallback(member, place)
            : this.#member(member, child, place);
        if (field) wire.fields.push(field);
        followers((extension) => extension?.after === member.label);
      }
      followers(
        (extension) =>
          !extension || (extension.after !== undefined && !known.some(([member]) => member.label === extension.after)),
      );
    });
    return wire;
  }

  /** The class to send an instance as, in a field that does not declare its own. */
  #sentAs(info: ClassInfo, node: number, declared: Declared, place: number): ClassInfo {
    const { catalog } = this;
    const base = namedClass(catalog, info, declared, this.#scope);
    if (base?.type === info.type) return info;
    const remedy = moduleOf(info.type)
      ? "import its schema together with the others"
      : "give it a name with contract()";
    const reason = contractOf(info.type).anonymous
      ? `${info.title} has no name in its schema, so it can be sent only in the member that defines it.`
      : `The schemas do not define ${info.title}. If the service knows it, ${remedy}.`;
    if (
      !base ||
      contractOf(base.type).abstract ||
      !(isOpen(declared) || catalog.fits(base, declared)) ||
      this.#document.wraps(node)
    )
      this.refuse(place, `${reason} Use a class that the schemas name, or a raw value.`, "wrong-class");
    const { labels } = this.#document.shape(node);
    const lost = this.#document.children(node).findIndex((child, index) => {
      const member = catalog.members(info).find(({ label }) => label === labels[index]);
      if (!member) return !base.keepUnknown || this.#notes.has(child);
      return member.owner.chain.length > base.chain.length && isSet(this.#document, member, child);
    });
    if (lost >= 0)
      this.refuse(
        place,
        `${reason} ${base.title} has no ${quote(labels[lost])}. Use a new ${base.title}.`,
        "wrong-class",
      );
    this.lossy(place, `${reason} It is sent as its base. Use a new ${base.title}.`);
    return base;
  }

  #fallback(member: Member, place: number): Field {
    const message = "No branch of a required choice is set, so this one is sent with its starting value. Set one.";
    this.#settings.log("warn", "missing-field", message, this.context(this.#trail.add(place, member.label)));
    const wire = new Outgoing(member.hint.fallback?.(), member.type, this.catalog, false).root();
    return { label: member.label, member, wire };
  }

  /** A `text` or `recordAsThis` class is sent as the value that it stands for. */
  #standIn(
    node: number,
    info: ClassInfo,
    place: number,
    boxed: Declared | undefined,
    dotnet: string | undefined,
  ): Wire {
    const inner = this.#nested(place, () =>
      this.#value(
        node + 1,
        this.catalog.standsFor(info, dotnet) ?? this.#notes.get(node + 1)?.type ?? ANY,
        place,
        undefined,
      ),
    );
    if (inner.form === "nil" || inner.boxed || (boxed && this.#format === "json" && inner.form !== "object")) {
      const remedy =
        "Declare its class as the field's type, give recordAsThis an exact type, and keep its value from being null.";
      this.refuse(
        place,
        `${info.title} stands for one value, and the format cannot tell the two apart here. ${remedy}`,
      );
    }
    if (inner.id !== undefined) this.#ids.set(node, inner.id);
    return { ...inner, boxed };
  }

  #member(member: Member, node: number, place: number): Field | undefined {
    const { label, hint, required, initial } = member;
    const noted = this.#notes.get(node) as FieldNote;
    const type = this.catalog.effectiveType(noted.type, initial);
    const kind = this.#document.kind(node);
    if (kind === Kind.Undefined && initial === undefined && !required) return undefined;
    const wire = this.#value(node, type, place, label);
    // Mono writes a zero enum or GUID even so, and every runtime reads one.
    const omissible =
      hint.emitDefault === false &&
      isSameType(type, member.type) &&
      (kind === Kind.Null || (type.kind !== TypeKind.Enum && type.kind !== TypeKind.Guid)) &&
      !wire.boxed;
    if (
      !omissible ||
      !(kind === Kind.Null || wire.form === "scalar") ||
      !Object.is(wire.form === "nil" ? null : wire.value, defaultOf(type, initial))
    ) {
      return { label, member, wire };
    }
    if (required)
      this.refuse(
        wire.place,
        "A required member cannot be left out for having its default value. Drop required() or emitDefault: false.",
        "missing-field",
      );
    return undefined;
  }

  #unknown(node: number, place: number): Wire {
    const document = this.#document;
    const kind = document.kind(node);
    const extension = document.extras?.get(node) as Extension | undefined;
    const scalar = isScalar(document, node);
    if (document.wraps(node)) return this.#value(node + 1, ANY, place, undefined, true);
    if (kind === Kind.Block && !scalar) return this.#container(node, ownType(document, node), place, undefined);
    const wire = this.#wire(scalar ? "scalar" : kind === Kind.Object ? "object" : "list", ANY, place);
    if (extension?.xml?.identified || (this.#preserve && !extension && !scalar)) this.#identify(wire, node, true);
    if (scalar) {
      const content = scalarOf(document, node, ownType(document, node), false);
      return content instanceof Problem ? this.refuse(place, content.message) : Object.assign(wire, content);
    }
    this.#nested(place, () =>
      document.children(node).forEach((child, index) => {
        const label = kind === Kind.Object ? document.shape(node).labels[index] : undefined;
        const part = this.#value(child, ANY, place, label ?? index, true);
        if (label === undefined) wire.parts.push(part);
        else wire.fields.push({ label, member: undefined, wire: part });
      }),
    );
    return wire;
  }
}
