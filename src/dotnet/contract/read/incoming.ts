import { Document, isInt, Kind, Mark } from "../../../core/document/document";
import { ENTRY, Shape } from "../../../core/document/shape";
import { badValue, parseBytes } from "../../../core/document/spelling";
import { PLAIN } from "../../../core/document/tags";
import type { ClassInfo } from "../../../core/model/class-table";
import { spread } from "../../../core/model/dotnet-names";
import type { EnumTable } from "../../../core/model/enums";
import { type Declared, isSameType, TypeKind } from "../../../core/model/type";
import { type Context, type ErrorCode, Problem } from "../../../core/report/error";
import { type Key, NO_PLACE, Trail } from "../../../core/report/trail";
import { quote, suggest } from "../../../core/report/wording";
import { readScalar } from "../../../core/restore/scalars";
import type { Settings } from "../../../core/walk/settings";
import { type Catalog, type Member, NoContract } from "../model/catalog";
import { defaultOf } from "../model/defaults";
import { hasOwnNumbers, namesIn } from "../model/enums";
import type { Extension } from "../model/extension";
import { hasParts, isByteArray, isDictionary, isOpen } from "../model/kinds";
import { moduleOf, type Scope, typesIn, within } from "../model/modules";
import { isTextOf, misfitOf, namedPrimitive } from "../model/named";
import { clark, type QName, sameName } from "../model/names";
import { coreSpelling } from "../model/primitives";

/** The types whose text `restore` looks up by itself. */
const BY_NAME = [TypeKind.Enum, TypeKind.OneOf, TypeKind.ClassRef];

/** How to add a field again, should `record` give it another type than the one that a blank instance did, if any. */
export interface Again {
  readonly assumed: Declared | undefined;
  add(type: Declared): void;
}

/** A field that is yet to be added to the document. */
export type PendingField = [label: string, add: () => void, again?: Again];

/** Builds the document that `restore` reads, for the readers of all three formats. Nothing here knows a syntax. */
export class Incoming {
  readonly document = Document.take();
  readonly catalog: Catalog;
  readonly settings: Settings;
  readonly trail = new Trail();
  place = NO_PLACE;
  /** Where in the input the next node is. */
  offset = 0;
  #depth = 0;
  /** The generated module of the nearest instance around the next node, if any. */
  #module: object | undefined;
  scope: Scope = [];
  readonly #checks: (() => void)[] = [];
  readonly #shapes = new Shape();
  readonly #again = new Map<number, Again & { place: number }>();
  /** Finishes whatever work adding a value has queued. */
  settle = (): void => {};

  constructor(catalog: Catalog, locate: (offset: number, path: string) => Context) {
    this.catalog = catalog;
    this.settings = catalog.settings;
    this.document.trackOffsets(this.settings.source, locate);
    this.document.retype = (node, type) => this.#retype(node, spread(type as Declared));
  }

  #retype(node: number, type: Declared): number {
    const again = this.#again.get(node);
    if (!again || type.kind === TypeKind.Untyped || (again.assumed && isSameType(again.assumed, type))) return node;
    const { length } = this.document;
    this.place = again.place;
    again.add(type);
    this.finish();
    return length;
  }

  /** Queues a look at a value for when all that it refers to has been added. It runs at the current place. */
  checkLater(check: () => void): void {
    const { place, offset } = this;
    this.#checks.push(() => {
      Object.assign(this, { place, offset });
      check();
    });
  }

  /** Call when a whole value has been added. */
  finish(): void {
    this.settle();
    for (const check of this.#checks.splice(0)) check();
  }

  context(offset = this.offset, key?: Key): Context {
    return this.document.locate!(offset, this.trail.path(this.place, key));
  }

  add(kind: number, data = 0): number {
    const node = this.document.add(kind, data);
    this.document.offsets![node] = this.offset;
    return node;
  }

  /** Adds a node that `restore` will report, if anything reads it. */
  invalid(code: ErrorCode, message: string): number {
    return this.add(Kind.Invalid, this.document.store(new Problem(code, message)));
  }

  /** Adds the value under `key`. A type that has no contract is reported there. */
  under(key: Key, offset: number, add: () => void): void {
    const { place } = this;
    this.place = this.trail.add(place, key);
    this.offset = offset;
    try {
      add();
    } catch (error) {
      if (error instanceof NoContract) this.settings.fatal(error.problem.code, error.message, this.context());
      throw error;
    }
    this.place = place;
  }

  skip(offset: number, key: Key, message: string): void {
    this.settings.log("warn", "skipped-member", message, this.context(offset, key));
  }

  /** Warns that a value under `t.any` will not go back as it came. */
  changes(from: string, to: string): void {
    const message = `This ${from} will be written back as ${to}. Declare the field's type, or use t.raw to keep it as it is.`;
    this.settings.log("warn", "type-changes", message, this.context());
  }

  annotate(node: number, extension: Extension): void {
    (this.document.extras ??= new Map()).set(node, extension);
  }

  nil(type: Declared): void {
    this.add(type.optional && !type.nullable ? Kind.Undefined : Kind.Null);
  }

  primitive(value: unknown): void {
    const { document } = this;
    if (typeof value === "number")
      this.add(isInt(value) ? Kind.Int : Kind.Double, isInt(value) ? value : document.storeDouble(value));
    else if (typeof value === "boolean") this.add(Kind.Bool, Number(value));
    else if (value instanceof Date) this.add(Kind.Date, document.storeDouble(value.getTime()));
    else if (value instanceof Problem) this.invalid(value.code, value.message);
    else if (value === null) this.add(Kind.Null);
    else this.add(typeof value === "bigint" ? Kind.BigInt : Kind.String, document.store(`${value as string}`));
  }

  /** Adds text of a kind that only the class knows. */
  undecided(text: string): number {
    return this.add(Kind.Text | Mark.Implied, this.document.store(text));
  }

  bytes(type: Declared, items: Uint8Array | Problem): void {
    if (items instanceof Problem) this.primitive(items);
    else if (type.kind === TypeKind.Array)
      this.list(
        type,
        Array.from(items, (byte) => () => this.primitive(byte)),
      );
    else this.add(Kind.Block, this.document.store({ type: type.block, items }));
  }

  /**
   * Adds .NET's text for a type. The value is decided here, since its field may have no type to do so.
   *
   * @param boxed Whether the document, and not the field, gave the type.
   */
  scalar(text: string, type: Declared, boxed: boolean): void {
    if (isByteArray(type)) return this.bytes(type, parseBytes(text));
    const named = namedPrimitive(type);
    // This refuses a name that the type cannot hold.
    if (named) this.catalog.nameOf(type);
    if (named?.isValue && type.kind === TypeKind.String) return this.primitive(namedText(text.trim(), type));
    const spelled = type.kind === TypeKind.Enum ? this.#enumText(text, type.enum) : coreSpelling(text, type);
    if (typeof spelled !== "string") return this.primitive(spelled);
    const node = this.undecided(spelled);
    if (type.kind === TypeKind.RegExp) this.document.kinds[node] = Kind.RegExp;
    if (type.kind === TypeKind.RegExp || (!boxed && BY_NAME.includes(type.kind))) return;
    const value = readScalar(this.document, node, type, this.catalog.classes);
    this.document.length = node;
    const whole = named?.range && (typeof value === "number" || typeof value === "bigint");
    this.primitive((whole && misfitOf(type, String(value))) || value);
  }

  /** The names in an enum's text as saves join them; or else its number, or what is wrong with it. */
  #enumText(text: string, table: EnumTable): string | number | Problem {
    const names = namesIn(table, text);
    if (!(names instanceof Problem)) return names.length ? names.join() : 0;
    if (!/^\s*[+-]?\d{1,15}\s*$/.test(text) || !hasOwnNumbers(table)) return names;
    const message = `Expected ${table.expected}, found ${quote(text)}, which is taken as its number. Send the name.`;
    this.settings.log("warn", "bad-value", message, this.context());
    return Number(text);
  }

  /** Adds a node around whatever `fill` adds; `fill` returns the node's `data`. */
  #around(kind: number, fill: () => number): number {
    if (++this.#depth > this.settings.maxDepth) this.settings.exceeded("maxDepth", this.#depth, this.context());
    const node = this.add(kind);
    this.document.close(node, fill());
    this.#depth--;
    return node;
  }

  list(type: Declared, items: (() => void)[]): number {
    const node = this.#around(
      type.kind === TypeKind.Set ? Kind.Set : Kind.List,
      () => items.map((add) => add()).length,
    );
    if (type.kind === TypeKind.Block) this.document.setTypeName(node, `js:${type.block}`);
    return node;
  }

  /** Each entry is its offset and what adds its key and value. A dictionary's keys are given as text. */
  map(type: Declared, entries: { offset: number; label?: string; key(): void; value(): void }[]): void {
    if (type.kind === TypeKind.Dict && entries.every(({ label }) => label !== undefined)) {
      return void this.fields(
        PLAIN,
        entries.map(({ label, value }) => [label as string, value]),
      );
    }
    this.#around(Kind.Map, () => {
      for (const entry of entries) {
        this.offset = entry.offset;
        const node = this.add(Kind.Object | Mark.Implied);
        entry.key();
        entry.value();
        this.document.close(node, this.document.storeShape(ENTRY));
      }
      return entries.length;
    });
  }

  fields(name: string | undefined, fields: PendingField[]): number {
    return this.#around(name === undefined ? Kind.Object | Mark.Implied : Kind.Object, () => {
      let shape = this.#shapes;
      for (const [label, add, again] of fields) {
        shape = shape.with(label);
        if (again) this.#again.set(this.document.length, { ...again, place: this.place });
        add();
      }
      return this.document.storeShape(name === undefined ? shape : shape.named(name));
    });
  }

  /** Adds an instance, with the members that `emitDefault: false` let the writer leave out. */
  instance(info: ClassInfo, fields: PendingField[]): void {
    const { offset } = this;
    for (const { label, hint, required, type, initial } of this.catalog.members(info)) {
      const value =
        hint.emitDefault === false && !required && !fields.some(([own]) => own === label)
          ? defaultOf(type, initial)
          : undefined;
      if (value !== undefined) fields.push([label, () => this.under(label, offset, () => this.primitive(value))]);
    }
    this.#noteVersions(info);
    const [outer, scope] = [this.#module, this.scope];
    this.scope = within(scope, info.declared);
    this.#module = moduleOf(info.type) ?? outer;
    this.fields(info.name, fields);
    this.#module = outer;
    this.scope = scope;
  }

  /** Adds a `text` or `recordAsThis` instance around its one value. */
  standIn(info: ClassInfo, add: () => void): void {
    this.#noteVersions(info);
    this.#around(Kind.Object, () => {
      add();
      return this.document.storeShape(info.shape.wrapper);
    });
  }

  /** These formats have no versions. Taking the data as version 0 would run every migration on it. */
  #noteVersions({ versioned }: ClassInfo): void {
    for (const { name, options } of versioned)
      (this.document.versions ??= new Map()).set(name, options.version as number);
  }

  /**
   * The type that the input names for a value. A class that does not fit is refused here, before
   * anything builds one to find its members.
   *
   * @param matches Whether a class has the name's namespace.
   */
  namedType(
    name: QName,
    declared: Declared,
    matches: (info: ClassInfo) => boolean,
    member?: Member,
  ): Declared | Problem {
    const { catalog } = this;
    const candidates = catalog.classesNamed(name.name).filter(matches);
    const open = isOpen(declared) || member?.untyped;
    const all = candidates.filter((info) => open || catalog.fits(info, declared));
    // Two generated modules may both have the contract, and each then reads its own.
    const near = all.filter((info) => this.#module && moduleOf(info.type) === this.#module);
    const [fitting, rival] = near.length ? near : all;
    if (rival) {
      const message = `${fitting.title} and ${rival.title} both have the contract ${quote(clark(name))}, and the first is taken. Rename one with contract().`;
      this.settings.log("warn", "wrong-class", message, this.context());
    }
    const other = fitting?.declared ?? this.#typeNamed(name, declared);
    if (other) return open || fitting || declared.kind === TypeKind.Class ? other : declared;
    if (!open && !candidates.length && declared.kind !== TypeKind.Class) return declared;
    if (candidates.length)
      return new Problem(
        "wrong-class",
        `The type ${quote(clark(name))} does not fit this field. Correct it, or the field's type.`,
      );
    const hint = suggest(
      name.name,
      [...catalog.allClasses()].map((info) => catalog.className(info).name).filter((own) => own !== name.name),
    );
    return new Problem(
      "unknown-class",
      `No registered class has the contract ${JSON.stringify(clark(name).slice(0, 200))}.${hint} Register one, and name it with contract().`,
    );
  }

  /** The items of a list with .NET's usual name say what they are. Those of a dictionary do not. */
  #typeNamed(name: QName, place: Declared): Declared | undefined {
    const usual = this.catalog.typeNamed(name);
    if (!isOpen(place) || (usual && !isDictionary(usual))) return usual;
    return (
      typesIn(within(this.scope, place)).find((type) => hasParts(type) && sameName(this.catalog.nameOf(type), name)) ??
      usual
    );
  }
}

/** The string for the text of a primitive that `t.named` has put in one. */
function namedText(text: string, type: Declared): string | Problem {
  if (!isTextOf(type, "char")) return misfitOf(type, text) ?? text;
  return /^\d{1,5}$/.test(text) && !misfitOf(type, text)
    ? String.fromCharCode(Number(text))
    : badValue(text, "the number of a character, from 0 to 65535");
}

/** A label for an unknown member that no other field of the object has. */
export function freeLabel(wanted: string, taken: Set<string>): string {
  const label = taken.has(wanted) ? `${wanted}#${taken.size}` : wanted;
  taken.add(label);
  return label;
}
