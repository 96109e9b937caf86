// Reads objects into contents, and checks their values as a checkpoint does. It enters only what the ledger lacks.
import { HOLE } from "../core/checkpoint/slots";
import { bytesOf } from "../core/document/block";
import { Form, isContainer, isObject } from "../core/model/built-ins";
import { fitsPlainly, fitsPrimitive, isWalked, misfit, refusal } from "../core/model/check";
import type { ClassInfo } from "../core/model/class-info";
import { type Class, type Declared, isOpen, isSameContent, isSameType } from "../core/model/type";
import type { Context, Problem } from "../core/report/error";
import type { Key } from "../core/report/trail";
import { contentsOf } from "../core/walk/contents";
import type { Owner } from "../core/walk/frame";
import { RawValue } from "../core/walk/kept";
import type { Modifiers } from "../core/walk/modifiers";
import { fieldType, Walk } from "../core/walk/walk";
import { Cell, Content, Entry, type Field, type Held, itemsType, mapSlots, pathOf, UNDECLARED, WHOLE } from "./entry";
import type { Ledger } from "./ledger";
import { type Fault, Lenient } from "./lenient";

/** An object that is to be read, and how the walk came to it. */
export class Visit {
  /** Whether it lies in an immutable object, where a checkpoint takes any value. */
  readonly isFixed: boolean;

  constructor(
    readonly entry: Entry,
    readonly place: Field,
    readonly from?: Visit,
    readonly step?: Key,
  ) {
    this.isFixed = entry.info.immutable || from?.isFixed === true;
  }
}

export class Reader extends Walk {
  readonly contents = new Map<Entry, Content>();
  /** The first error in each object. */
  readonly faults = new Map<Entry, Fault>();
  protected readonly ledger: Ledger;
  protected visit!: Visit;
  /** The entries of objects that the ledger does not know. */
  protected readonly found = new Map<object, Entry>();
  readonly #queue: Visit[] = [];
  /** The last visit of each entry that has been queued. */
  readonly #queued = new Map<Entry, Visit>();
  #fields: Field[] = [];
  #restKeys: readonly string[] = [];
  #rests = 0;
  #restStart = 0;

  constructor(ledger: Ledger) {
    const settings = new Lenient(ledger.options);
    super(settings, "serialize");
    this.ledger = ledger;
    settings.onFault = (fault) => void (this.faults.has(this.visit.entry) || this.faults.set(this.visit.entry, fault));
  }

  override isCell(object: unknown): object is { value: unknown } {
    return super.isCell(object);
  }

  /** Has an object read. */
  add(entry: Entry, place = entry.content.place): void {
    if (this.#queued.has(entry)) return;
    if (!entry.isLive) this.found.set(entry.object, entry);
    this.#enqueue(new Visit(entry, place));
  }

  #enqueue(visit: Visit): void {
    this.#queued.set(visit.entry, visit);
    this.#queue.push(visit);
  }

  /** Reads the objects that were added, and those outside the state that they lead to. */
  read(): this {
    this.run(() => {
      for (this.visit of this.#queue) {
        const { entry, place } = this.visit;
        this.faults.delete(entry);
        entry.info = this.classOf(entry.object);
        // Any other object has been checked at its place.
        const problem = this.visit.from ? undefined : refusal(place.type, entry.object, entry.info, this.classes);
        if (problem) this.refuse(problem);
        this.contents.set(entry, problem ? entry.content : this.contentOf(this.look(entry, place)));
      }
    });
    return this;
  }

  /** Throws the first error of an object that matters. */
  throwFault(matters: (entry: Entry) => boolean = () => true): void {
    for (const [entry, fault] of this.faults) if (matters(entry)) this.settings.fatal(...fault);
  }

  override context(key?: Key): Context {
    const steps = [key];
    let { visit } = this;
    // Most faults are never thrown, and a path takes a search.
    return {
      get path(): string {
        for (; visit?.from !== undefined; visit = visit.from) steps.push(visit.step);
        return pathOf(visit?.entry, [...steps].reverse());
      },
    };
  }

  override field(value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    const at = this.frame.shape.length;
    const rest = this.#restKeys[at - this.#restStart] === label ? this.#rests : undefined;
    this.#fields[at] = { type: fieldType(type, modifiers), modifiers, rest };
    return super.field(value, label, type, modifiers);
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    this.#fields[0] = { type: fieldType(type, modifiers), modifiers, rest: undefined };
    super.self(owner, key, type, modifiers);
  }

  override restKeys(owner: Owner, type: unknown, modifiers: Modifiers): readonly string[] {
    this.#rests++;
    this.#restStart = this.frame.shape.length;
    return (this.#restKeys = super.restKeys(owner, type, modifiers));
  }

  override version(type: Class): number {
    const version = super.version(type);
    const stated = this.classes.toState(type, this.frame.info);
    if (stated) this.ledger.asked.add(stated);
    return version;
  }

  /** What an object holds, as the very values. */
  protected look({ object, info }: Entry, place: Field): Content {
    if (info.hasFields) return this.#lookAtFields(object, info);
    if (info.form === Form.Date) return new Content(UNDECLARED, WHOLE, [(object as Date).getTime()]);
    if (info.form === Form.RegExp) return new Content(UNDECLARED, WHOLE, [(object as RegExp).lastIndex]);
    if (info.form === Form.Block) return new Content(UNDECLARED, undefined, [bytesOf(object as ArrayBuffer).slice()]);
    if (info.form === Form.Instance) {
      const field = { ...UNDECLARED, own: info.immutable ? undefined : Object.getOwnPropertyDescriptors(object) };
      const text = this.textOf(object, info);
      return new Content(UNDECLARED, WHOLE, [typeof text === "string" ? text : ""], [field]);
    }
    if (info.form === Form.Array) this.count((object as unknown[]).length);
    return listed(object, info.form, place);
  }

  #lookAtFields(object: object, info: ClassInfo): Content {
    this.#fields = [];
    this.#restKeys = [];
    this.#rests = 0;
    const frame = this.runRecord(object, this.frame.inner(info));
    const { shape } = frame;
    const values = frame.written();
    frame.users--;
    this.count(values.length);
    let fields: readonly Field[] = this.#fields.slice(0, values.length);
    const known = this.ledger.layouts.get(shape);
    if (known?.every((field, index) => isSameField(field, fields[index]))) fields = known;
    // A factory may hold on to its owner.
    else if (fields.every(({ modifiers }) => !modifiers.factories)) this.ledger.layouts.set(shape, fields);
    return new Content(UNDECLARED, shape.wraps ? WHOLE : shape.labels, values, fields, shape);
  }

  /** Turns what the current object holds into what its entry is to hold. */
  protected contentOf(seen: Content): Content {
    const { info } = this.visit.entry;
    const viewAt = this.viewsOf(seen);
    return mapSlots(info, itemsType(info, seen), seen, (value, type, modifiers, step, index) => {
      if (fitsPlainly(type, value)) return value;
      // A key is never in a box.
      return (index < 0 ? this.#hold : this.take).call(this, value, viewAt(value, index), type, modifiers, step);
    });
  }

  /** Checks one value, and gives it as an entry holds it. */
  protected take(value: unknown, view: unknown, type: Declared, modifiers: Modifiers, step: Key): Held {
    if (!this.isCell(value)) return this.#hold(value, view, type, modifiers, step);
    return new Cell(value, this.#hold(value.value, value.value, type, modifiers, step));
  }

  #hold(met: unknown, view: unknown, type: Declared, modifiers: Modifiers, step: Key): Held {
    const info = this.check(met, type, step);
    const object = this.unwrapped(met) as object;
    if (info === undefined) return object;
    let entry = this.entryOf(object);
    if (entry === undefined) this.found.set(object, (entry = new Entry(object, info)));
    if (!entry.isLive && !this.#queued.has(entry)) entry.met = met as object;
    if (view !== object) entry.view = view as object;
    this.reach(entry, type, modifiers, step, !entry.isLive);
    return entry;
  }

  protected entryOf(object: object): Entry | undefined {
    return this.found.get(object) ?? this.ledger.entryOf(object);
  }

  /** Checks a value against its type, and returns its class if it is an object to be entered. */
  protected check(met: unknown, type: Declared, step: Key): ClassInfo | undefined {
    const value = met === HOLE ? undefined : this.unwrapped(met);
    if (this.isExternal(value, type)) return undefined;
    let problem: Problem | undefined;
    if (isWalked(value, type)) {
      const info = this.classOf(value);
      if (info.type === RawValue) return undefined;
      problem = refusal(type, value, info, this.classes);
      if (problem === undefined && info.canRecord(value)) return info;
    } else if (!fitsPrimitive(type, value, this.classes)) problem = misfit(type, value, this.classes);
    if (problem !== undefined && !this.visit.isFixed) this.refuse(problem, step);
    return undefined;
  }

  /** Queues a part of the current object if it is wanted, or is a container that now goes by another type. */
  protected reach(entry: Entry, type: Declared, modifiers: Modifiers, step: Key, isWanted: boolean): void {
    const queued = this.#queued.get(entry);
    const hasItems = isContainer(entry.info.form);
    if (queued !== undefined || !isWanted) {
      const { place } = queued ?? entry.content;
      if (!hasItems) return;
      const isAlike = (isOpen(place.type) && isOpen(type)) || isSameContent(place.type, type);
      // Factories may be made anew in each run of `record`, so only whether there are any counts.
      const { shared, factories } = place.modifiers;
      if (isAlike && shared === modifiers.shared && !factories === !modifiers.factories) return;
      entry.hasOtherTypes = true;
      // A shared one keeps its type while its parent has it. An edit that only its new place allows cannot wait for that.
      const isEditedAndNew =
        queued !== undefined && (entry.parent === this.visit.entry || !entry.timesIn(this.visit.entry));
      const isMoved = !modifiers.shared || !place.modifiers.shared || isEditedAndNew;
      if (queued?.from !== undefined || !isMoved) return this.checkAgain(entry, type, step);
    }
    this.#enqueue(new Visit(entry, hasItems ? { type, modifiers } : UNDECLARED, this.visit, step));
  }

  /** Checks the items of a container against the type of a further place. */
  protected checkAgain(entry: Entry, type: Declared, step: Key): void {
    if (this.settings.external !== undefined || this.fitsAgain(type, entry.object)) return;
    this.fail("wrong-type", "The items do not fit the type of each field that holds them. Declare those alike.", step);
  }

  /** Finds the parts of the current object as its proxy gives them. */
  protected viewsOf(seen: Content): (value: unknown, index: number) => unknown {
    const { object, view, info } = this.visit.entry;
    if (view === object) return (value) => value;
    const views = isContainer(info.form) ? listed(view, info.form, seen.place) : undefined;
    return (value, index) => {
      if (!isObject(value)) return value;
      const key = views ? undefined : Object.keys(object).find((each) => (object as Owner)[each] === value);
      const found = key !== undefined ? (view as Owner)[key] : index < 0 ? views?.keys?.[~index] : views?.values[index];
      return this.unwrapped(found) === value ? found : value;
    };
  }
}

function listed(container: object, form: Form, place: Field): Content {
  const contents = contentsOf(container, form);
  if (form === Form.Set)
    return new Content(
      place,
      contents,
      contents.map(() => true),
    );
  if (form === Form.Array)
    return new Content(
      place,
      undefined,
      Array.from(contents, (item, index) => (index in contents ? item : HOLE)),
    );
  const [keys, values] = [0, 1].map((side) => contents.filter((_, index) => index % 2 === side));
  return new Content(place, keys, values);
}

function isSameField(a: Field, b: Field): boolean {
  const isAlike = a.modifiers.shared === b.modifiers.shared && a.modifiers.factories === b.modifiers.factories;
  return isAlike && a.rest === b.rest && isSameType(a.type, b.type);
}
