import { Document, Kind, Mark } from "../document/document";
import { spellFloat } from "../document/spelling";
import { Form, isContainer } from "../model/built-ins";
import { fitsPlainly, fitsPrimitive, isWalked, misfit, narrowed, unregistered, unsupported } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import { tableOf } from "../model/class-table";
import { spread } from "../model/dotnet-names";
import type { IRecordable, Recorder } from "../model/recorder";
import type { Registration } from "../model/registrations";
import { type Class, type Declared, TypeKind, UNTYPED } from "../model/type";
import { isDispensable, isLegibleAs, isSequence, usualName } from "../model/type-names";
import type { Key } from "../report/trail";
import { quote } from "../report/wording";
import { refuseAsync } from "../walk/explain-throw";
import type { Owner } from "../walk/frame";
import { type ClassCode, Task } from "../walk/generated";
import { KEEP } from "../walk/keep";
import { keptOf, RawValue } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import { type Modifiers, UNSHARED } from "../walk/modifiers";
import { EAGER_NESTING } from "../walk/paths";
import { Settings } from "../walk/settings";
import { fieldType, type Method, Walk } from "../walk/walk";
import { Claims } from "./claims";
import { INSTANCE, writerOf } from "./containers";
import { isDefinition } from "./definitions";
import { KeptWriter } from "./kept-writer";
import {
  type ContainerClass,
  ContainerClasses,
  dependsOnType,
  isNamedOtherwise,
  stateClass,
  writeByteList,
} from "./named";
import type { Output } from "./output";
import { marksOf, writeLeaf, writePrimitive } from "./scalars";

/** How a field was declared, for formats whose layout depends on that. */
export interface FieldNote {
  readonly type: Declared;
  readonly modifiers: Modifiers;
}

export interface CaptureOptions {
  intent?: Recorder["intent"];
  /** Refuse every repeated object, for a format with no references. */
  tree?: boolean;
  /** Leave out what `keepUnknown` and `t.raw` have kept. Its form depends on the format that it came from. */
  knownOnly?: boolean;
  /** Filled with a note for the node of each field. */
  notes?: Map<number, FieldNote>;
  /** Let `t.float` hold a number such as 0.1, which a float's text states exactly. */
  floatsAsText?: boolean;
}

/** For checksums, diffs and validation. */
export const INSPECT: CaptureOptions = { intent: "inspect", knownOnly: true };

/** A shared object, and the first place that held it. */
export class Shared {
  constructor(
    readonly slot: number,
    readonly value: object,
    readonly info: ClassInfo,
    readonly type: Declared,
    readonly place: number,
  ) {}
}

/** Generated code that writes the fields of an instance into its node, at the current place. */
export type WriteFields = (walk: object, object: object, node: number) => void;

/** Turns objects into a document. The caller may `release` it after use. */
export function capture(value: unknown, type: unknown, settings: Settings, options: CaptureOptions = {}): Document {
  keepCompiled(Capture, () => [
    new Capture(new Settings({}), {}, undefined),
    new Shared(0, {}, tableOf(undefined).info(null), UNTYPED, 0),
  ]);
  let walk = new Capture(settings, options, undefined);
  // Kept data may point at an object that no shared field holds. Only the whole walk shows that, and it then starts over.
  for (let linked = walk.root(value, type); linked; linked = walk.root(value, type)) {
    walk.document.release();
    options.notes?.clear();
    settings.repeating = true;
    walk = new Capture(settings, options, linked);
  }
  settings.repeating = false;
  return walk.document;
}

/** The kind and marks of an instance's node. */
export function instanceKind(type: Declared, info: ClassInfo): number {
  return type.kind === TypeKind.Class && type.class === info.type ? Kind.Object | Mark.Implied : Kind.Object;
}

/** Methods that write a value return `false` if they left it out, after reporting why. */
export class Capture extends Walk implements Output {
  readonly document = Document.take();
  readonly shared = new Map<object, Shared>();
  readonly queue: (Shared | (() => void))[] = [];
  readonly #options: CaptureOptions;
  /** Objects that count as shared wherever they are, since kept data points at them. */
  readonly #linked: ReadonlySet<object> | undefined;
  readonly claims: Claims;
  readonly #bySlot: Shared[] = [];
  /** How many immutable objects are being written again. Their parts are then values too. */
  #repeats = 0;
  #undescribed: Set<number> | undefined = undefined;
  #typeNames: Map<Declared, string> | undefined = undefined;
  #containerClasses: ContainerClasses | undefined = undefined;
  /** For each immutable object that two shared places hold, whether it is a definition. */
  #definitions: Map<object, boolean> | undefined = undefined;
  #kept: KeptWriter | undefined = undefined;

  constructor(settings: Settings, options: CaptureOptions, linked: ReadonlySet<object> | undefined) {
    super(settings, options.intent ?? "serialize", Task.Capture);
    this.#options = options;
    this.#linked = linked;
    this.claims = new Claims(this, options.tree === true);
    this.wantsHints = options.notes !== undefined;
    if (linked || options.notes || options.tree) this.compiler = undefined;
  }

  /** Writes the document. If it must be written again, returns the objects that are to count as shared then. */
  root(value: unknown, type: unknown): Set<object> | undefined {
    return this.run(() => {
      const { document } = this;
      this.count(0);
      if (!this.value(value, fieldType(type, UNSHARED), undefined, true)) document.add(Kind.Null, 0);
      this.#drain();
      const unmet = this.#kept?.resolveLinks();
      if (unmet?.length) return new Set([...(this.#linked ?? []), ...unmet]);
      for (const slot of this.#undescribed ?? []) this.#restate(this.#bySlot[slot]);
      this.#kept?.finish();
      return undefined;
    });
  }

  #drain(): void {
    const { document, queue } = this;
    for (let index = 0; index < queue.length; index++) {
      const task = queue[index];
      if (typeof task === "function") task();
      else if (document.uses[task.slot] && !this.#target(task)) document.add(Kind.Null, 0);
    }
    queue.length = 0;
  }

  override field(value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    const shape = this.extended(label);
    if (shape === undefined) return value;
    const { frame } = this;
    const wanted = fieldType(type, modifiers);
    const node = this.document.length;
    if (fitsPlainly(wanted, value)) writePrimitive(this.document, value, wanted);
    else if (!this.value(value, wanted, label, modifiers.shared)) return value;
    frame.shape = shape;
    this.#options.notes?.set(node, { type: wanted, modifiers });
    return value;
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    const shape = this.wrapped();
    if (shape === undefined) return;
    const { frame } = this;
    const wanted = fieldType(type, modifiers);
    const node = this.document.length;
    if (!this.value(owner[key], wanted, undefined, modifiers.shared)) return;
    frame.shape = shape;
    this.#options.notes?.set(node, { type: wanted, modifiers });
  }

  /** The save must state each version that is asked for, or reading would take it for 0. */
  override version(type: Class): number {
    const version = super.version(type);
    const stated = this.classes.toState(type, this.frame.info);
    if (stated) this.noteVersions([stated]);
    return version;
  }

  /**
   * `#start` and `#beginInstance` return before any part is written, so that each level of nesting takes little stack.
   *
   * @param known The value's class, if generated code has looked it up already.
   */
  value(met: unknown, type: Declared, key: Key, shared: boolean, known?: ClassInfo): boolean {
    const value = this.unwrapped(met);
    const info = this.#start(value, type, key, shared, known);
    if (typeof info === "boolean") return info;
    let written =
      info.form === Form.Instance
        ? this.#beginInstance(value as object, info, type)
        : this.#builtIn(value as object, info, type, false);
    if (typeof written === "number") written = this.fields(value as object, info, written);
    this.place = this.trail.parents[this.place];
    return written;
  }

  /** Writes a primitive or a reference; or else enters the place of an unshared object, and returns its class. */
  #start(value: unknown, type: Declared, key: Key, shared: boolean, known: ClassInfo | undefined): boolean | ClassInfo {
    if (!isWalked(value, type)) return this.#primitive(value, type, key);
    if (type.kind === TypeKind.Raw && value instanceof RawValue) return this.#raw(value, key);
    const info = known ?? this.classOf(value);
    if (!this.admit(value, info, type, key) || (info.form === Form.Instance && !this.#isSaveable(value, info, key)))
      return false;
    if ((shared || this.#linked?.has(value)) && !this.#options.tree && !this.#isRepeatedDefinition(value, info))
      return this.#reference(value, info, type, key);
    if (!info.repeatable && this.#repeats === 0 && !this.claims.take(value, info, key)) return false;
    this.place = this.trail.add(this.place, key, value, info.form === Form.Instance ? INSTANCE : 0);
    return info;
  }

  /** Checksums and contracts go by values and declared types alone, and never read what they write. */
  get #isSave(): boolean {
    return this.intent !== "inspect" && !this.#options.notes;
  }

  #isRepeatedDefinition(value: object, info: ClassInfo): boolean {
    if (!info.immutable || !this.#isSave || !this.shared.has(value)) return false;
    const known = (this.#definitions ??= new Map<object, boolean>());
    if (!known.has(value)) known.set(value, isDefinition(value, info));
    return known.get(value) as boolean;
  }

  #primitive(value: unknown, type: Declared, key: Key): boolean {
    if (!fitsPrimitive(type, value, this.classes)) return this.#misfit(value, type, key);
    if (typeof value === "function" && type.kind !== TypeKind.Enum) return this.#className(value as Class, type, key);
    writePrimitive(this.document, value, type);
    return true;
  }

  #misfit(value: unknown, type: Declared, key: Key): boolean {
    if (this.#options.floatsAsText && type.kind === TypeKind.Float && typeof value === "number") {
      const float = Math.fround(value);
      if (Number(spellFloat(float)) === value) return this.value(float, type, key, false);
    }
    this.refuse(misfit(type, value, this.classes), key);
    return false;
  }

  #className(value: Class, type: Declared, key: Key): boolean {
    const info = this.classes.info(value.prototype);
    const registered = info.form === Form.Instance && info.name !== undefined;
    if (registered) this.document.add(Kind.ClassName | marksOf(type), this.document.store(info.name));
    else this.refuse(unregistered(info), key);
    return registered;
  }

  #raw(value: RawValue, key: Key): true {
    if (this.#options.knownOnly) this.document.add(Kind.String, this.document.store("raw"));
    else this.#keptWriter.raw(value, key);
    return true;
  }

  get #keptWriter(): KeptWriter {
    return (this.#kept ??= new KeptWriter(this, this.#linked, this.#options.tree === true));
  }

  #isSaveable(value: object, info: ClassInfo, key: Key): boolean {
    if (!info.canRecord(value)) this.refuse(unsupported(value, info), key);
    else if (info.name === undefined) this.refuse(unregistered(info), key);
    else return true;
    return false;
  }

  #reference(value: object, info: ClassInfo, type: Declared, key: Key): boolean {
    const known = this.shared.get(value);
    if (known === undefined)
      return (
        (info.repeatable || this.claims.take(value, info, key, true)) && this.#firstReference(value, info, type, key)
      );
    if (info.form !== Form.Instance && type !== known.type) {
      if (!this.fitsAgain(type, value)) return !this.typesDiffer(known.place, key);
      if (dependsOnType(info, known.type) && !isLegibleAs(known.type, type, this.classes)) this.describe(known.slot);
    }
    this.document.addRef(known.slot);
    return true;
  }

  /** Enters a shared object at its first place, and writes the reference to it. */
  share(value: object, info: ClassInfo, type: Declared, key: Key): Shared {
    const place = this.trail.add(this.place, key, value, info.form === Form.Instance ? INSTANCE : 0);
    const entry = new Shared(this.document.addSlot(), value, info, type, place);
    this.shared.set(value, entry);
    this.#bySlot[entry.slot] = entry;
    this.document.addRef(entry.slot);
    return entry;
  }

  #firstReference(value: object, info: ClassInfo, type: Declared, key: Key): boolean {
    const node = this.document.length;
    const entry = this.share(value, info, type, key);
    if (info.hasFields || (isContainer(info.form) && this.eager >= EAGER_NESTING)) this.queue.push(entry);
    else if (this.#target(entry)) this.document.close(node, entry.slot);
    else return this.rewind(node);
    return true;
  }

  #target({ slot, value, info, type, place }: Shared): boolean {
    const { document, place: outer } = this;
    const node = (document.targets[slot] = document.length);
    this.place = place;
    if (info.form !== Form.Instance) this.nameType(node, type);
    let written =
      info.form === Form.Instance ? this.#beginInstance(value, info, type) : this.#builtIn(value, info, type, true);
    if (typeof written === "number") written = this.fields(value, info, written);
    this.place = outer;
    return written;
  }

  /** Gives a shared container the .NET name of its declared type, which tells any field how to read the items. */
  nameType(node: number, type: Declared): void {
    if (!isSequence(type) || type.dotnet !== undefined) return;
    const names = (this.#typeNames ??= new Map<Declared, string>());
    if (!names.has(type)) names.set(type, usualName(type, this.classes));
    this.document.setTypeName(node, names.get(type) as string);
  }

  slotOf(object: object): number | undefined {
    return this.shared.get(object)?.slot;
  }

  describe(slot: number): void {
    if (this.#isSave) (this.#undescribed ??= new Set()).add(slot);
  }

  /** Makes a shared value, and all in its containers, say what they are. The nodes that a container had are left unused. */
  #restate({ slot, value, info, type, place }: Shared): void {
    const { document, items } = this;
    const old = document.targets[slot];
    if (!document.uses[slot]) return;
    if (!dependsOnType(info, type)) {
      document.kinds[old] &= ~Mark.Implied;
      document.typeNames?.delete(old);
      return;
    }
    if (!isDispensable(type)) return;
    for (let node = old + 1; node < document.ends[old]; node++) {
      if (document.kind(node) !== Kind.Ref) continue;
      document.uses[document.data[node]]--;
      this.describe(document.data[node]);
      node = document.ends[node] - 1;
    }
    // Every item is shared too, and so is not walked again.
    this.items = 0;
    this.#target(new Shared(slot, value, info, UNTYPED, place));
    this.#drain();
    this.items = items;
  }

  later(task: () => void): void {
    this.queue.push(task);
  }

  /** Takes back the nodes from `start` on, with the shared objects that were first met there. */
  rewind(start: number): false {
    const { document } = this;
    for (let node = start; node < document.length; node++) {
      if (document.kind(node) === Kind.Ref && !--document.uses[document.data[node]]) {
        const value = this.#bySlot[document.data[node]]?.value;
        this.shared.delete(value);
        this.claims.release(value);
      }
      document.typeNames?.delete(node);
      document.extras?.delete(node);
      this.#options.notes?.delete(node);
    }
    this.#kept?.rewind(start);
    document.length = start;
    return false;
  }

  #builtIn(value: object, info: ClassInfo, declared: Declared, shared: boolean): boolean {
    const type = narrowed(declared.dotnet === undefined ? declared : spread(declared), value, info);
    const node = this.document.length;
    const named = type.dotnet !== undefined && isSequence(type) && this.#isSave ? this.#open(value, type) : undefined;
    if (!isContainer(info.form)) {
      if (!named || !writeByteList(this, value, type, named)) writeLeaf(this, value, info, type);
    } else {
      if (shared) this.eager++;
      else this.descend();
      const written = writerOf(info.form)(this, value as never, type, shared, info);
      if (shared) this.eager--;
      else this.depth--;
      if (!written) return this.rewind(node);
    }
    if (named) stateClass(this, node, named, shared);
    return true;
  }

  /** Finds the class of a container under `t.named`, and starts the object around it if it needs one. */
  #open(value: object, type: Declared): ContainerClass {
    const named = (this.#containerClasses ??= new ContainerClasses(this.classes)).of(value, type);
    if (named.wraps) this.document.add(Kind.Object | Mark.Implied, 0);
    return named;
  }

  /** Writes an instance by its text or by generated code; or else returns the node for `fields` to fill. */
  #beginInstance(value: object, info: ClassInfo, type: Declared): boolean | number {
    const { document } = this;
    const kind = isNamedOtherwise(type, info) && this.#isSave ? Kind.Object : instanceKind(type, info);
    if (info.versioned.length > 0) this.noteVersions(info.versioned);
    if (info.text !== undefined) return this.#text(value, info, kind);
    const node = document.add(kind, 0);
    const fields = this.#codeOf(info)?.fields;
    if (fields === undefined) return node;
    fields(this, value, node);
    return true;
  }

  /** Generated code knows nothing of immutable objects that are written again. */
  #codeOf(info: ClassInfo): ClassCode<WriteFields> | undefined {
    return this.#repeats === 0 ? this.codeOf(info) : undefined;
  }

  /**
   * Writes an instance's fields by its `record`, into its node at the current place.
   *
   * @param method That method if generated code has looked it up already, or what is left of it.
   */
  fields(value: object, info: ClassInfo, node: number, method?: Method): true {
    const { frame: outer, place } = this;
    const repeats = this.#repeats;
    this.#enterFields(value, info);
    try {
      const result =
        info.record && !method
          ? info.record(value, this.recorder)
          : (method ?? (value as IRecordable).record).call(value, this.recorder);
      if (result !== undefined) refuseAsync(result, info, value);
    } catch (error) {
      this.recordThrew(error, value, info, place, false);
    }
    this.#repeats = repeats;
    this.#leaveFields(value, node);
    this.frame = outer;
    return true;
  }

  #enterFields(value: object, info: ClassInfo): void {
    if (info.immutable && !this.claims.isFirst(value, info)) this.#repeats++;
    const code = this.#codeOf(info);
    this.descend();
    this.frame = this.frame.inner(info, code);
  }

  #leaveFields(value: object, node: number): void {
    const { document, frame } = this;
    const kept = frame.info.keepUnknown && !this.#options.knownOnly ? keptOf(value) : undefined;
    const shape = kept ? this.#keptWriter.fields(kept, frame.shape) : frame.shape;
    frame.users--;
    this.depth--;
    this.count(shape.length);
    document.close(node, document.storeShape(shape));
  }

  noteVersions(registrations: readonly Registration[]): void {
    const versions = (this.document.versions ??= new Map<string, number>());
    for (const { name, options } of registrations) {
      const version = options.version ?? 0;
      if ((versions.get(name) ?? version) === version) versions.set(name, version);
      else {
        const message = `Instances of ${quote(name)} have two versions, and a save can state one. Clone the old ones first, which migrates them.`;
        this.fail("version-conflict", message);
      }
    }
  }

  #text(value: object, info: ClassInfo, kind: number): boolean {
    const { document } = this;
    const text = this.textOf(value, info);
    if (text === KEEP) return false;
    const node = document.add(kind, 0);
    document.add(Kind.String | Mark.Implied, document.store(text));
    document.close(node, document.storeShape(info.shape.wrapper));
    return true;
  }
}
