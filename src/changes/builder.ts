// The restore that builds the new objects of a patch or a state, and knows the old ones by their ids.
import { HOLE } from "../core/checkpoint/slots";
import { bytesOf } from "../core/document/block";
import { isAbsent, Kind, NO_NODE } from "../core/document/document";
import { isPlain } from "../core/document/tags";
import { Form, isObject } from "../core/model/built-ins";
import { refusal, wrongType } from "../core/model/check";
import type { ClassInfo } from "../core/model/class-info";
import type { ClassTable } from "../core/model/class-table";
import { type Declared, isContainerType, TypeKind } from "../core/model/type";
import type { Context } from "../core/report/error";
import { type Key, NO_PLACE } from "../core/report/trail";
import { Built } from "../core/restore/kept-reader";
import { Restore, type RestoreOptions } from "../core/restore/restore";
import { commonPrimitive, describeNode } from "../core/restore/scalars";
import type { Frame } from "../core/walk/frame";
import type { Field as Initial } from "../core/walk/initial-instances";
import { KEEP } from "../core/walk/keep";
import { keptOf, setKept } from "../core/walk/kept";
import type { Modifiers } from "../core/walk/modifiers";
import type { Settings } from "../core/walk/settings";
import { Content, Entry, type Field, type Held, pathOf, UNDECLARED, WHOLE } from "./entry";
import type { Ledger } from "./ledger";
import { readKept, readRaw } from "./patch/embedded";
import { Sign } from "./patch/layout";
import type { Patch } from "./patch/read";
import { mayFreeze } from "./step";

const FORMS: Partial<Record<Kind, Form>> = {
  [Kind.List]: Form.Array,
  [Kind.Set]: Form.Set,
  [Kind.Map]: Form.Map,
  [Kind.Date]: Form.Date,
  [Kind.RegExp]: Form.RegExp,
  [Kind.Block]: Form.Block,
};

/** The form of an object that a patch gives whole. */
export function formAt({ document }: Patch, node: number): Form {
  return FORMS[document.kind(node)] ?? (isPlain(document.shape(node).name) ? Form.Plain : Form.Instance);
}

/** Whether a value of a type is read as the same value with no type. */
function isEvident(type: Declared, classes: ClassTable): boolean {
  if (type.kind === TypeKind.Class) return classes.info(type.class.prototype).content === undefined;
  return type.kind !== TypeKind.Enum && type.kind !== TypeKind.Raw && !isContainerType(type);
}

export class Builder extends Restore {
  /** By slot. Those that are set before anything is read are objects that come back. */
  readonly entries: (Entry | undefined)[];
  /** The content of each object that was built, once all are. */
  readonly contents = new Map<Entry, Content>();
  readonly #isOld = new Set<number>();
  /** What the nodes were read as that are neither objects nor plainly their value. */
  readonly #decoded = new Map<number, unknown>();
  /** By their node, the instances whose fields are being read or have been. */
  readonly #opened = new Map<number, object | undefined>();
  readonly #linkedIds: ReadonlySet<number>;
  #owner: Entry | undefined = undefined;

  constructor(
    private readonly patch: Patch,
    private readonly ledger: Ledger,
    settings: Settings,
    options: RestoreOptions = {},
  ) {
    super(patch.document, settings, options);
    // Generated code would take a link for a list.
    this.compiler = undefined;
    this.#linkedIds = new Set(patch.links.values());
    this.entries = new Array<Entry | undefined>(patch.objects.length);
  }

  /** Has a slot stand for an object that comes back. */
  reuse(slot: number, entry: Entry): void {
    this.entries[slot] = entry;
    this.#isOld.add(slot);
    (this.built[slot] = new Built(UNDECLARED.type, true, NO_PLACE, undefined)).value = entry.met;
  }

  /** Reads a value for a place of an object that exists, with all the new objects that it leads to. */
  read(node: number, { type, modifiers }: Field, owner: Entry, step: Key, initial?: unknown): Held {
    this.#owner = owner;
    this.place = NO_PLACE;
    // A container that the patch also puts somewhere may get another type there. Its items are checked once it has.
    const isMoved = !owner.isInstance && (!owner.isLive || this.#linkedIds.has(owner.id));
    if (isMoved && isEvident(type, this.classes)) type = UNDECLARED.type;
    // A field that holds a subclass of a container gets one again.
    this.settle(this.value(node, type, isObject(initial) ? initial : undefined, step, modifiers), undefined);
    this.drain();
    return this.#heldAt(node);
  }

  /** Gives back a text, if the class of an object can read it. */
  checkText(text: string, entry: Entry, node: number): string {
    this.#owner = entry;
    this.place = NO_PLACE;
    // Immutable, so that the object which is read and dropped gets no `afterRead`.
    this.fromText(text, Object.create(entry.info, { immutable: { value: true } }) as ClassInfo, undefined, node);
    return text;
  }

  /** Completes the new objects of a patch. */
  conclude(): void {
    this.#collect();
    this.finish(undefined);
  }

  protected override readAll(node: number, type: unknown): unknown {
    const root = super.readAll(node, type);
    this.#collect();
    return root;
  }

  protected override finish(root: unknown): void {
    const each = (act: (entry: Entry, saved: Patch["objects"][number]) => void): void =>
      this.entries.forEach((entry, slot) => entry && this.contents.has(entry) && act(entry, this.patch.objects[slot]));
    each(({ object, info }, { kept }) => {
      if (kept === undefined || !info.keepUnknown) return;
      const { fields, versions } = readKept(kept, this.settings);
      setKept(object, { fields: new Map([...fields, ...(keptOf(object)?.fields ?? [])]), versions });
    });
    super.finish(root);
    each(({ object, info }, saved) => {
      const isOwn = object !== root && this.ledger.entryOf(object) === undefined;
      if (saved.isFrozen && isOwn && mayFreeze(info)) Object.freeze(object);
    });
  }

  override context(key?: Key, node = NO_NODE): Context {
    const context = super.context(key, node);
    const start = pathOf(this.#owner);
    return { ...context, path: start + (start && /^[^[]/.test(context.path) ? "." : "") + context.path };
  }

  override open(frame: Frame): void {
    super.open(frame);
    this.#opened.set(this.trail.marks[this.place], frame.object);
  }

  protected override holdsInstance({ nodes, shape }: Frame): boolean {
    const { document, patch } = this;
    const isInstance = (node: number): boolean =>
      document.kind(node) === Kind.Ref && formAt(patch, document.resolve(node)) === Form.Instance;
    return shape.length === 0 || nodes.slice(0, shape.length).some(isInstance);
  }

  /** Unknown data cannot hold a link, so only a state's is kept. */
  protected override keep(object: object): void {
    if (this.patch.sign === Sign.State) return super.keep(object);
    const { frame } = this;
    for (const index of frame.unread()) this.warnUnread(frame.info.title, frame.shape.labels[index], [], NO_NODE);
  }

  protected override start(
    node: number,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Initial | undefined,
    known?: ClassInfo,
    built?: Built,
  ): unknown {
    const { document } = this;
    const kind = document.kind(node);
    const old = this.#existing(node, modifiers);
    if (old !== undefined) {
      const object = this.unwrapped(old) as object;
      const info = this.classOf(object);
      // A plain object may not have its members yet. It is checked when it has.
      const problem =
        info.form === Form.Plain && type.kind === TypeKind.Object
          ? undefined
          : refusal(type, object, info, this.classes);
      return problem ? this.refuse(problem, key, node) : old;
    }
    const isRaw = kind === Kind.Block && built === undefined && this.trail.marks[this.place] !== node;
    if (isRaw !== (type.kind === TypeKind.Raw) && !isAbsent(kind))
      return this.refuse(wrongType(type, describeNode(document, node), this.classes), key, node);
    const value = isRaw
      ? readRaw(document.block(node).items as Uint8Array, this.settings)
      : super.start(node, type, initial, key, modifiers, field, known, built);
    const isValue = isRaw || (built === undefined && kind !== Kind.Ref);
    if (isValue && (value === undefined || !Object.is(value, commonPrimitive(document, node))))
      this.#decoded.set(node, value);
    return value;
  }

  /**
   * The object of a link; or of a slot that has been met, unless the rules of loading deal with that. Like a
   * checkpoint, a tracker lets unshared places hold one object.
   */
  #existing(node: number, { shared }: Modifiers): object | undefined {
    const { document } = this;
    const id = this.patch.links.get(node);
    if (id !== undefined) return this.#linked(id).met;
    if (document.kind(node) !== Kind.Ref) return undefined;
    const slot = document.data[node];
    const first = this.built[slot];
    if (first === undefined || (shared && first.shared && !this.#isOld.has(slot))) return undefined;
    return first.value === KEEP ? this.#opened.get(document.targets[slot]) : (first.value as object);
  }

  #linked(id: number): Entry {
    return this.ledger.live.get(id) ?? this.patch.damaged("it refers to an object that the state does not have");
  }

  /** What a node was read as; `KEEP` if it is an object that nothing has read. */
  #heldAt(node: number): Held {
    const { document } = this;
    const kind = document.kind(node);
    if (kind === Kind.Ref) return this.#entryAt(document.data[node]) ?? KEEP;
    const id = this.patch.links.get(node);
    if (id !== undefined) return this.#linked(id);
    if (kind === Kind.Hole) return HOLE;
    return this.#decoded.has(node) ? this.#decoded.get(node) : (commonPrimitive(document, node) ?? KEEP);
  }

  #entryAt(slot: number): Entry | undefined {
    const object = this.built[slot]?.value;
    if (this.entries[slot] !== undefined || !isObject(object)) return this.entries[slot];
    const raw = this.unwrapped(object) as object;
    const entry = new Entry(raw, this.classOf(raw));
    if (entry.info.form !== formAt(this.patch, this.document.targets[slot]))
      this.settings.fatal(
        "wrong-type",
        "An object is not of the kind that its field declares. Use the writer's classes.",
        this.context(),
      );
    entry.id = this.patch.objects[slot].id;
    entry.met = entry.view = object;
    return (this.entries[slot] = entry);
  }

  #collect(): void {
    this.place = NO_PLACE;
    this.document.targets.forEach((node, slot) => {
      const entry = this.#isOld.has(slot) ? undefined : this.#entryAt(slot);
      if (entry !== undefined) this.contents.set(entry, this.#contentAt(node, entry));
    });
  }

  #contentAt(node: number, { object, info }: Entry): Content {
    const { document } = this;
    const { form } = info;
    if (form === Form.Date) return new Content(UNDECLARED, WHOLE, [(object as Date).getTime()]);
    if (form === Form.RegExp) return new Content(UNDECLARED, WHOLE, [(object as RegExp).lastIndex]);
    if (form === Form.Block) return new Content(UNDECLARED, undefined, [bytesOf(object as ArrayBuffer).slice()]);
    const children = document.children(node);
    const helds = (nodes: number[]): Held[] => nodes.map((child) => this.#heldAt(child));
    let values = helds(form === Form.Map ? children.map((entry) => document.ends[entry + 1]) : children);
    if (form === Form.Array) return new Content(UNDECLARED, undefined, this.#inList(values));
    if (form === Form.Set)
      return new Content(
        UNDECLARED,
        this.#inList(values),
        values.map(() => true),
      );
    if (form === Form.Map)
      return new Content(UNDECLARED, this.#inList(helds(children.map((entry) => entry + 1))), values);
    const { wraps, labels } = document.shape(node);
    let keys = wraps ? WHOLE : labels;
    // A field that was not read has been warned of.
    if (values.includes(KEEP)) {
      keys = keys.filter((_, index) => values[index] !== KEEP);
      values = values.filter((held) => held !== KEEP);
    }
    return new Content(
      UNDECLARED,
      keys,
      values.map((held) => (held === HOLE ? undefined : held)),
    );
  }

  #inList(helds: Held[]): Held[] {
    return helds.includes(KEEP) ? this.patch.damaged("an item was not read") : helds;
  }
}
