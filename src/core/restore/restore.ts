import { Document, isAbsent, isNumber, Kind, Mark, NO_NODE } from "../document/document";
import { NO_FIELDS, Shape } from "../document/shape";
import { isBlank } from "../document/spelling";
import { isPlain, spell } from "../document/tags";
import { Form, isObject, prototypeOf } from "../model/built-ins";
import { expected, misfit, unregistered, wrongType } from "../model/check";
import type { ClassInfo } from "../model/class-info";
import { kindOf, TWO_KINDS } from "../model/held-kind";
import { type Class, type Declared, isContainerType, isOpen, TypeKind, UNTYPED } from "../model/type";
import { type Context, NOWHERE, Problem } from "../report/error";
import { type Key, NO_PLACE } from "../report/trail";
import { describe, quote } from "../report/wording";
import { Frame, Use } from "../walk/frame";
import { Task } from "../walk/generated";
import { Assembly, type Field, Origin } from "../walk/initial-instances";
import { KEEP } from "../walk/keep";
import { setKept } from "../walk/kept";
import { keepCompiled } from "../walk/keep-compiled";
import type { Modifiers } from "../walk/modifiers";
import { exemplarsOf, type Filling, PENDING, Reading, Shared } from "../walk/reading";
import { Settings } from "../walk/settings";
import { repeated } from "../walk/walk";
import { caseOf, emptyContainer, fillerOf, formOf, readBlock, startOf } from "./containers";
import { infer } from "./infer";
import type { Input } from "./input";
import { Built, KeptReader } from "./kept-reader";
import { changeWarning, contentAs, namedType, noteClass, typeOfWrapper } from "./named";
import {
  commonPrimitive,
  describeNode,
  isNeedlessWrapper,
  isNullText,
  plainValue,
  primitiveOf,
  readScalar,
  unknownClass,
} from "./scalars";
import { newerVersion, savedVersions, tooNew } from "./versions";
import { leadsToUnbuilt } from "./waiting";

export interface RestoreOptions {
  /** Whether the document is a snapshot's. It will be read again, and so must share no memory with the result. */
  reusable?: boolean;
  /** The root to fill, in place of a new one. */
  into?: object;
  /** Called when all is read, before the first `afterRead`. */
  onLinked?(): void;
}

/** XML cannot tell a list of one from an object whose one field is labelled "li". */
const ONE_ITEM = Shape.of(undefined, ["li"]);

/** Whether a node is a primitive, for a field with no type that starts as `initial`. */
function isPrimitive(kind: Kind, initial: unknown): boolean {
  if (kind === Kind.Text) return kindOf(initial) !== undefined;
  return isNumber(kind) || kind === Kind.String || kind === Kind.Bool || kind === Kind.BigInt;
}

/** Turns a document into objects. */
export function restore(document: Document, type: unknown, settings: Settings, options: RestoreOptions = {}): unknown {
  keepCompiled(Restore, () => [
    exemplarsOf(new Restore(new Document(), new Settings({}), {})),
    new Built(UNTYPED, false, 0, undefined),
  ]);
  return new Restore(document, settings, options).root(type, options);
}

/** Each place on the trail is marked with its node. */
export class Restore extends Reading<number> implements Input {
  readonly document: Document;
  readonly reusable: boolean;
  readonly built: (Built | undefined)[];
  readonly #into: object | undefined;
  /** A node whose class name belongs to the object that `recordAsThis` reads it for. */
  anonymous = NO_NODE;
  #kept: KeptReader | undefined = undefined;
  /** The classes, or for aliases the saved names, whose versions have been found readable. */
  #readable: Set<unknown> | undefined = undefined;
  #ambiguous: Set<string> | undefined = undefined;

  constructor(document: Document, settings: Settings, { reusable = false, into }: RestoreOptions) {
    super(settings, "serialize", Task.Restore);
    this.frame.read(NO_FIELDS);
    this.document = document;
    this.spares = this.reusable = reusable;
    this.built = new Array<Built | undefined>(document.targets.length);
    this.#into = into;
    if (document.retype) this.compiler = undefined;
  }

  root(type: unknown, options: RestoreOptions): unknown {
    return this.run(() => {
      const value = this.readAll(this.document.root, type);
      if (this.#into && value !== this.#into && value !== KEEP) this.#notInto(this.document.root);
      this.#kept?.finish();
      // Once the collector has moved this list to the old generation, it would keep the result alive after its owner drops it.
      for (const built of this.built) if (built) built.value = undefined;
      options.onLinked?.();
      this.finish(value);
      return value === KEEP ? undefined : value;
    });
  }

  override context(key?: Key, node = NO_NODE): Context {
    if (this.closed) return NOWHERE;
    const { document, place, trail } = this;
    if (node === NO_NODE && place !== NO_PLACE) {
      node = trail.marks[place];
      const content = node === NO_NODE ? NO_NODE : this.#contentOf(node);
      const isField = typeof key === "string" && content !== NO_NODE && document.kind(content) === Kind.Object;
      if (isField) node = document.children(content)[document.shape(content).indexOf(key)] ?? node;
    }
    return document.context(node, trail.path(place, key));
  }

  override version(type: Class): number {
    super.version(type);
    this.noteQuestion();
    const { document, place } = this;
    const registration = this.classes.registration(type.prototype);
    if (!registration || !document.versions) return 0;
    const savedAs = place === NO_PLACE ? undefined : this.#nameOf(this.trail.marks[place]);
    const [saved, other] = savedVersions(document.versions, registration, savedAs);
    const problem = tooNew(registration, saved);
    if (problem) this.refuse(problem);
    if (other !== undefined && !this.#ambiguous?.has(registration.name)) {
      (this.#ambiguous ??= new Set()).add(registration.name);
      const message =
        `The save has the classes that were merged into ${quote(registration.name)} at versions ${saved} and ${other}, and does not say which this was. ` +
        `It is read as ${saved}. Tell them apart with recorder.has(label).`;
      this.warn("version-conflict", message);
    }
    return saved;
  }

  /** @param built The entry of a slot whose target this node is. */
  protected start(
    node: number,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
    _known?: ClassInfo,
    built?: Built,
  ): unknown {
    const plain = plainValue(this.document, node, type, initial);
    if (plain !== undefined) return plain;
    const kind = this.document.kind(node);
    if (type.kind === TypeKind.Raw && !isAbsent(kind)) return this.#keptReader.raw(node, key);
    if (kind === Kind.Ref) return this.#reference(node, type, initial, key, modifiers, field);
    if (kind === Kind.Invalid || isAbsent(kind)) return this.#absent(node, type, key);
    if (type.kind === TypeKind.Untyped && isPrimitive(kind, initial)) return this.#primitive(node, initial, key);
    let info = kind === Kind.Object && isOpen(type) ? this.#namedClass(node) : undefined;
    const wanted = info?.declared ?? this.#decide(node, type, initial, key);
    if (wanted === KEEP) return KEEP;
    if (wanted === undefined) return this.start(node + 1, type, initial, key, modifiers, field, undefined, built);
    if (wanted.kind !== TypeKind.Class)
      return this.#builtIn(node, wanted, initial, key, modifiers, field, built, undefined);

    if ((info = this.#classOf(node, wanted, key, info)) === undefined) return KEEP;
    if (info.content && info.name === undefined)
      return this.#builtIn(node, info.content.declared, initial, key, modifiers, field, built, info);
    if (info.text !== undefined) return this.#text(node, info, wanted, key, type.nullable);
    if (modifiers.shared) return this.#blank(node, info, key);
    const place = this.trail.add(this.place, key, undefined, node);
    const pending = this.beginInstance(node, info, initial, place, modifiers, field);
    this.entry = built;
    return pending;
  }

  /** Reads a primitive for a field with no type. */
  #primitive(node: number, initial: unknown, key: Key): unknown {
    const { document, classes } = this;
    const held = kindOf(initial) as Declared;
    const kind = document.kind(node);
    // XML's text has no kind but the field's. Nor has a bigint that was one only by what its field declared then.
    if (kind === Kind.Text || (kind === Kind.BigInt && held && document.has(node, Mark.Implied))) {
      const value = readScalar(document, node, held, classes);
      if (!(value instanceof Problem)) return value;
      if (kind === Kind.Text) return this.fail(value.code, `${value.message} ${TWO_KINDS}`, key, node);
    }
    // Text has no bare spelling of a bigint, so one always states its kind.
    const isEdited = document.offsets !== undefined && !document.has(node, Mark.Tagged) && kind !== Kind.BigInt;
    const value = primitiveOf(document, node);
    if (value instanceof Problem) return this.refuse(value, key, node);
    return (
      this.primitive(value, initial, isEdited, key, node) ??
      this.refuse(wrongType(held, describe(value), classes, `Correct the value. ${TWO_KINDS}`), key, node)
    );
  }

  #absent(node: number, type: Declared, key: Key): unknown {
    const { document } = this;
    const kind = document.kind(node);
    if (kind === Kind.Invalid) return this.refuse(document.problem(node), key, node);
    const value = kind === Kind.Null ? null : undefined;
    return (value === null ? type.nullable : type.optional)
      ? value
      : this.refuse(misfit(type, value, this.classes), key, node);
  }

  /** The type to read a node as; `undefined` if the node only wraps the value. */
  #decide(node: number, type: Declared, initial: unknown, key: Key): Declared | typeof KEEP | undefined {
    const { document } = this;
    if (!isOpen(type))
      return type.kind !== TypeKind.Class && isNeedlessWrapper(document, node, type) ? undefined : type;
    const name = this.#nameOf(node);
    if (name === undefined && document.wraps(node)) return undefined;
    const start = type.kind === TypeKind.Any ? undefined : initial;
    const named = typeOfWrapper(document, node, this.classes);
    const inferred = named ?? infer(document, node, name, start, this.classes);
    if (inferred instanceof Problem) return this.refuse(inferred, key, node);
    const change = type.kind === TypeKind.Any ? changeWarning(document, node, inferred) : undefined;
    if (change !== undefined) this.warn("type-changes", change, key, node);
    if (named) return named;
    return inferred.kind !== TypeKind.Class && isNeedlessWrapper(document, node, inferred) ? undefined : inferred;
  }

  /** @param declaredAs The subclass of a built-in that the field is declared as. */
  #builtIn(
    outer: number,
    declared: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
    built: Built | undefined,
    declaredAs: ClassInfo | undefined,
  ): unknown {
    const { document, classes } = this;
    const type = declared.dotnet === undefined ? declared : namedType(document, outer, declared, classes);
    const node = contentAs(document, outer, type, classes);
    if (isContainerType(type)) {
      const filling = this.#filling(node, type, initial, key, modifiers, field, declaredAs);
      if (filling instanceof Problem) return this.refuse(filling, key, node);
      noteClass(document, outer, type, filling.container, built === undefined);
      if (built) built.isContainer = true;
      return this.beginContainer(filling, this.trail.add(this.place, key, undefined, node), built);
    }
    const value =
      type.kind === TypeKind.Block ? readBlock(this, node, type, key) : readScalar(document, node, type, classes);
    if (value instanceof Problem) return this.refuse(value, key, node);
    noteClass(document, outer, type, value, built === undefined);
    if (type.kind === TypeKind.Block) this.checkMemory(initial, key, node);
    return type.kind === TypeKind.Date ? this.dateFor((value as Date).getTime(), initial, declaredAs, key) : value;
  }

  #filling(
    node: number,
    declared: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
    declaredAs: ClassInfo | undefined,
  ): Filling<number> | Problem {
    const type = declared.variants ? caseOf(this, node, declared) : declared;
    if (type instanceof Problem) return type;
    const plain = emptyContainer(this, node, type);
    if (plain instanceof Problem) return plain;
    const form = formOf(type);
    const into = this.place === NO_PLACE ? this.#into : undefined;
    if (into !== undefined && this.classes.of(into).form !== form) this.#notInto(node);
    const container =
      into ?? (form === Form.Plain ? undefined : this.subclassFor(initial, form, declaredAs, key, field)) ?? plain;
    return {
      source: node,
      type,
      form,
      initial: startOf(declared, type, into ?? initial),
      isLive: into !== undefined || field?.assembly.origin === Origin.Into,
      modifiers,
      plain,
      container,
      fill: fillerOf(type),
    };
  }

  isClassless(node: number): boolean {
    const name = this.#nameOf(node);
    return (
      !this.document.shape(node).wraps && (name === undefined || isPlain(name) || this.document.has(node, Mark.Implied))
    );
  }

  /** The node that holds an object's fields, or its one value. */
  #contentOf(node: number): number {
    return this.document.wraps(node) ? node + 1 : node;
  }

  open(frame: Frame): void {
    const { document } = this;
    const content = this.#contentOf(this.trail.marks[this.place]);
    const kind = document.kind(content);
    const single = kind === Kind.List && document.data[content] === 1 && document.has(content, Mark.Implied);
    const shape = kind === Kind.Object ? document.shape(content) : single ? ONE_ITEM : NO_FIELDS;
    frame.read(shape);
    const { nodes, values } = frame;
    const { ends, retype } = document;
    for (let index = 0, child = content + 1; index < shape.length; index++, child = ends[child]) {
      nodes[index] = child;
      values[index] = retype === undefined ? commonPrimitive(document, child) : undefined;
    }
    if (shape.repeats && !document.has(content, Mark.Dict)) this.#dropRepeats(frame);
  }

  protected holdsInstance({ nodes, shape }: Frame): boolean {
    const { document } = this;
    const isInstance = (node: number): boolean =>
      document.kind(node) === Kind.Object && !isPlain(document.shape(node).name);
    return shape.length === 0 || nodes.slice(0, shape.length).some(isInstance);
  }

  protected get source(): number {
    return this.trail.marks[this.place];
  }

  protected override nodeAt(index: number, frame = this.frame): number {
    return frame.nodes[index];
  }

  protected sourceAt({ nodes }: Frame, index: number, type: Declared): number {
    const { retype } = this.document;
    return retype === undefined ? nodes[index] : retype(nodes[index], type);
  }

  protected whole(type: Declared, initial: unknown, modifiers: Modifiers, field: Field | undefined): unknown {
    const node = this.trail.marks[this.place];
    const content = this.#contentOf(node);
    const outer = this.anonymous;
    if (content === node) this.anonymous = node;
    const value = this.value(content, type, initial, undefined, modifiers, field);
    this.anonymous = outer;
    return value;
  }

  protected isWaiting(node: number, type: Declared): boolean {
    return leadsToUnbuilt(this.document, node, type, (slot) => this.built[slot] && this.built[slot].value !== KEEP);
  }

  protected understood(info: ClassInfo): boolean {
    const { document, frame } = this;
    const content = this.#contentOf(this.trail.marks[this.place]);
    const kind = document.kind(content);
    if (kind === Kind.Invalid) return !this.refuse(document.problem(content), undefined, content);
    let isFields = kind === Kind.Text && isBlank(document.text(content));
    if (kind === Kind.Object) isFields = !frame.shape.wraps;
    else if (frame.shape === ONE_ITEM) isFields = info.keepUnknown || !frame.unread().length;
    if (!isFields)
      this.refuse(wrongType(info.declared, describeNode(document, content), this.classes), undefined, content);
    else if (frame.shape.repeats && document.has(content, Mark.Dict)) this.#dropRepeats(frame);
    return isFields;
  }

  protected keep(object: object): void {
    const { frame } = this;
    const fields = frame.unread().map((index): [string, number] => [frame.shape.labels[index], this.nodeAt(index)]);
    if (fields.length) this.#keptReader.keep(object, fields);
    else setKept(object, undefined);
  }

  get #keptReader(): KeptReader {
    return (this.#kept ??= new KeptReader(this, this.built));
  }

  /** Reports each field that the input holds more than once. The first one is read. */
  #dropRepeats(frame: Frame): void {
    frame.shape.labels.forEach((label, index) => {
      if (frame.shape.indexOf(label) === index) return;
      this.fail(
        "duplicate-label",
        `The input holds the field ${quote(label)} twice. Remove one.`,
        label,
        this.nodeAt(index, frame),
      );
      frame.scatter()[index] = Use.Ignored;
    });
  }

  #nameOf(node: number): string | undefined {
    const { document } = this;
    return document.kind(node) === Kind.Object && node !== this.anonymous ? document.shape(node).name : undefined;
  }

  #reference(
    node: number,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
  ): unknown {
    const slot = this.document.data[node];
    const first = this.built[slot];
    if (first !== undefined) return this.#again(first, node, type, key, modifiers.shared);
    const built = this.share(slot, type, modifiers.shared, key);
    const value = this.start(this.document.targets[slot], type, initial, key, modifiers, field, undefined, built);
    return value === PENDING ? value : (built.value = value);
  }

  /** Enters a slot at the first place that holds it. */
  share(slot: number, type: Declared, shared: boolean, key: Key): Built {
    return (this.built[slot] = new Built(type, shared, this.place, key));
  }

  #again(first: Built, node: number, type: Declared, key: Key, shared: boolean): unknown {
    const { value } = first;
    const { classes, trail } = this;
    if (!(shared && first.shared) && (isObject(value) ? !classes.of(value).repeatable : value === KEEP)) {
      const [there, here] = [trail.path(first.place, first.key), trail.path(this.place, key)];
      // Of all the objects that have been entered, only the current one's class is still known.
      const own = `the field of ${this.frame.info.title} at `;
      const fields = [
        !first.shared && (first.place === this.place ? own : "the field at ") + there,
        !shared && own + here,
      ];
      return this.fail("repeated-object", repeated(there, here, fields), key, node);
    }
    if (value === KEEP) return this.notBuilt(trail.path(first.place, first.key), key, node);
    if (type !== first.type && !this.fitsAgain(type, value)) {
      const message = `Expected ${expected(type, classes)}, found a reference to ${describe(value)}. Correct the reference, or the field's type.`;
      return this.fail(type.kind === TypeKind.Class ? "wrong-class" : "wrong-type", message, key, node);
    }
    if (first.isContainer) this.noteReuse(value);
    return value;
  }

  #text(node: number, info: ClassInfo, type: Declared, key: Key, nullable: boolean): unknown {
    const { document } = this;
    const content = this.#contentOf(node);
    const kind = document.kind(content);
    if (nullable && isNullText(document, content, info)) return null;
    if (kind === Kind.String || kind === Kind.Text) return this.fromText(document.text(content), info, key, node);
    // The field was a number when this was saved.
    if (isNumber(kind) || kind === Kind.BigInt) return this.fromText(spell(document, content), info, key, node);
    return this.refuse(wrongType(type, describeNode(document, content), this.classes, "Give it as text."), key, node);
  }

  #blank(node: number, info: ClassInfo, key: Key): unknown {
    const into = this.place === NO_PLACE ? this.#into : undefined;
    const shared = new Shared(node, info, info.declared, this.trail.add(this.place, key, undefined, node));
    if (into === undefined) return this.blank(shared);
    if (prototypeOf(into) !== info.prototype) this.#notInto(node, info);
    this.meet(info);
    shared.value = into;
    shared.frame = new Frame(info, this.codeOf(info)).hold(into, new Assembly(info, Origin.Into));
    this.queue.push(shared);
    return into;
  }

  #notInto(node: number, saved?: ClassInfo): never {
    const found = describeNode(this.document, this.document.resolve(node));
    const message =
      this.classes.of(this.#into as object).current === saved
        ? `into is an instance of the ${saved.title} that a hot reload has replaced. Load without into, or pass an instance of the new class.`
        : `The save holds ${found}, and into is ${describe(this.#into)}. Pass an object of the saved class, or leave into out.`;
    return this.settings.fatal("wrong-class", message, this.document.context(node, ""));
  }

  /** The registered class that an object with fields names. */
  #namedClass(node: number): ClassInfo | undefined {
    const { name, wraps } = this.document.shape(node);
    return name === undefined || wraps || node === this.anonymous || isPlain(name)
      ? undefined
      : this.classes.named(name);
  }

  /** The class to build for a node. It is registered, fits the type and is not too new, or nothing is built. */
  #classOf(node: number, type: Declared, key: Key, named: ClassInfo | undefined): ClassInfo | undefined {
    const info = named ?? this.findClass(node, this.#nameOf(node), type);
    const problem =
      info instanceof Problem ? info : this.document.versions && this.versionProblem(info, this.#nameOf(node));
    if (problem === undefined) return info as ClassInfo;
    this.refuse(problem, key, node);
    return undefined;
  }

  versionProblem(info: ClassInfo, name: string | undefined): Problem | undefined {
    const id = name === undefined || name === info.name ? info : `${info.name}\0${name}`;
    if (this.#readable?.has(id)) return undefined;
    const problem = newerVersion(this.document.versions, info, name);
    if (!problem) (this.#readable ??= new Set()).add(id);
    return problem;
  }

  findClass(node: number, name: string | undefined, type: Declared): ClassInfo | Problem {
    const { classes, document } = this;
    if (name !== undefined && !isPlain(name)) {
      const named = classes.named(name);
      if (named !== undefined && classes.extends(named, type.class)) return named;
      // Text formats leave out a name that the declared type implies, so it must not bind in binary either.
      if (!document.has(node, Mark.Implied)) {
        const message = `Expected ${expected(type, classes)}, found the class ${quote(name)}. Correct the name, or the field's type.`;
        return named ? new Problem("wrong-class", message) : unknownClass(name, classes);
      }
    }
    const info = classes.info(type.class.prototype).current;
    return info.name === undefined && !info.content ? unregistered(info) : info;
  }
}
