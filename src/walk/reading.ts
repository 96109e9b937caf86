import { Form } from "../model/built-ins";
import type { ClassInfo } from "../model/class-table";
import type { Factories, IRecordable } from "../model/recorder";
import type { Class, Declared } from "../model/type";
import type { Key } from "../report/trail";
import { describe, quote, suggest } from "../report/wording";
import { ASTRAY, type Field } from "./cursor";
import { isKeep, KEEP } from "./field-recorder";
import { Frame, Use } from "./frame";
import type { Modifiers } from "./modifiers";
import { AS_THIS_ALONE, EAGER_NESTING, Walk } from "./walk";

/** A field that is gone from its class would otherwise warn once for every object in the save. */
const WARNINGS_PER_FIELD = 20;

/**
 * What restore and clone have in common: building instances, matching their fields by label, and
 * `afterRead`. `Source` is what an instance is read from: a node, or the original object.
 */
export abstract class Reading<Source> extends Walk {
  /** The first initial instance of each field, and where it was filled, if it was. */
  protected offers: Map<object, number | undefined> | undefined = undefined;
  /** Objects with `afterRead`, each followed by its place. */
  #finished: unknown[] | undefined = undefined;
  #warned: Map<string, number> | undefined = undefined;

  /** Fills the current frame from a source of this class. */
  protected abstract open(source: Source, info: ClassInfo): void;

  /** Reads a field of the current frame. */
  protected abstract take(field: Field, type: Declared, initial: unknown, modifiers: Modifiers): unknown;

  /** Reads the value that stands for the current frame's whole object. */
  protected abstract takeSelf(type: Declared, initial: unknown, modifiers: Modifiers): unknown;

  /** Deals with what `record` left, for a `keepUnknown` class. */
  protected abstract keep(object: object, source: Source): void;

  /** Checks that the source was of a form that `record` could read. Called unless all fields were read in order. */
  protected abstract understood(info: ClassInfo): boolean;

  protected nodeAt(index: number): number {
    return this.frame.fields[index].node;
  }

  override has(label: string): boolean {
    return this.reading && this.frame.shape.indexOf(label) >= 0;
  }

  override ignore(label: string): void {
    const { frame } = this;
    const index = this.reading ? frame.shape.indexOf(label) : -1;
    if (index >= 0) frame.scatter()[index] ||= Use.Ignored;
  }

  /** Takes a field that is not the one at the cursor, if it is there and may be read. */
  protected seek(label: string, modifiers: Modifiers): Field | undefined {
    const { frame } = this;
    if (!this.isLabel(label, frame.asThis)) return undefined;
    const index = frame.shape.indexOf(label);
    if (frame.creating && modifiers.shared)
      this.fail("misuse", "create cannot read a shared() field. Read it in record instead.", label);
    else if (index < 0) this.#missing(label, modifiers);
    else if (frame.creating) return frame.fields[index];
    else if (frame.scatter()[index] === Use.Read) this.recordedTwice(label);
    else {
      frame.scatter()[index] = Use.Read;
      return frame.fields[index];
    }
    return undefined;
  }

  #missing(label: string, { required }: Modifiers): void {
    const { frame } = this;
    (frame.unsettle().missing ??= []).push(label);
    if (!required) return;
    const hint = suggest(label, frame.labels).replace("Did you mean", "Is it misspelled as");
    this.fail(
      "missing-field",
      `The required field ${quote(label)} is missing.${hint} Add it, or drop required().`,
      label,
    );
  }

  protected readSelf(initial: unknown, type: Declared, modifiers: Modifiers): unknown {
    const { frame } = this;
    this.mustBeOpen();
    if (frame.stray().inOrder || frame.asThis || frame.missing || frame.uses?.includes(Use.Read))
      return this.fail("misuse", AS_THIS_ALONE);
    frame.asThis = !frame.creating;
    return frame.early ? this.once(undefined, type, initial, modifiers) : this.takeSelf(type, initial, modifiers);
  }

  /** Reads a field, or the whole object's value, that both `create` and `record` may ask for. It is built only once. */
  protected once(field: Field | undefined, type: Declared, initial: unknown, modifiers: Modifiers): unknown {
    const { early, creating } = this.frame;
    const before = early?.get(field?.label);
    const built = typeof before?.value === "object";
    if (built && before.type === type) return before.value;
    if (built && typeof initial === "object") initial = undefined;
    const value = field ? this.take(field, type, initial, modifiers) : this.takeSelf(type, initial, modifiers);
    if (creating && !built) early?.set(field?.label, { type, value });
    return value;
  }

  /** Reads an instance in an unshared place, into `initial` if that may be filled. */
  protected instance(source: Source, info: ClassInfo, initial: unknown, place: number, modifiers: Modifiers): unknown {
    const { frame: outer, place: outerPlace } = this;
    const next = this.cursor.field;
    this.enter(info);
    this.place = place;
    this.descend();
    this.open(source, info);
    const { current } = info;
    let object = this.mayFill(initial, current, next, source) ? initial : this.build(current, modifiers.factories);
    if (isKeep(object) || !this.#hasRecord(object, current)) object = KEEP;
    else {
      this.callRecord(object, current);
      if (!this.complete(object, current, source)) object = KEEP;
    }

    this.depth--;
    this.place = outerPlace;
    this.leave(outer, next);
    return object;
  }

  /**
   * Whether a field's initial value is to be filled in place. A default that a class gives to all its
   * instances is filled once at most, or they would all end up with the last one's values.
   *
   * @param next Where the owner's cursor stands.
   */
  protected mayFill(initial: unknown, info: ClassInfo, next: Field, source: unknown): initial is object {
    if (typeof initial !== "object" || initial === null || Object.getPrototypeOf(initial) !== info.prototype)
      return false;
    if (info.immutable || Object.isFrozen(initial)) return false;
    // Such a default is the first that its field offers, so only those need to be remembered.
    const first = next.offered;
    return first === undefined ? this.#isFirstOffer(initial, next, source) : first !== initial;
  }

  #isFirstOffer(initial: object, next: Field, source: unknown): boolean {
    if (next !== ASTRAY) next.offered = initial;
    const offers = (this.offers ??= new Map<object, number | undefined>());
    if (offers.has(initial)) return false;
    // Cloning: the original may hold that very default.
    offers.set(initial, initial === source ? undefined : this.place);
    return initial !== source;
  }

  /** Builds an instance in a shared place, and queues the reading of its fields. */
  protected blank(source: Source, info: ClassInfo, place: number): unknown {
    const outerPlace = this.place;
    const frame = info.current.create && new Frame(this.cursor);
    this.place = place;
    const object = frame ? this.#create(source, info, frame) : this.build(info.current, undefined);
    this.place = outerPlace;
    if (!isKeep(object)) {
      this.trail.tasks.add(object, info, source);
      this.trail.tasks.add(this.trail.hold(place), frame, undefined);
    }
    return object;
  }

  #create(source: Source, info: ClassInfo, frame: Frame): object | typeof KEEP {
    const { frame: outer, depth, eager } = this;
    const next = this.cursor.field;
    this.frame = frame;
    this.depth = 1;
    this.eager = 0;
    this.open(source, info);
    const object = this.build(info.current, undefined);
    this.leave(outer, next);
    this.depth = depth;
    this.eager = eager;
    return object;
  }

  /** Whether a shared container is nested too deep to be filled now. If so, pass the filling to `later`. */
  get mustQueue(): boolean {
    return this.eager >= EAGER_NESTING;
  }

  later(place: number, fill: () => void): void {
    this.trail.tasks.add(undefined, undefined, undefined);
    this.trail.tasks.add(this.trail.hold(place), undefined, fill);
  }

  /**
   * Works through the queue, which grows meanwhile. A task is six items: an instance, its class and its
   * source; its place; its frame, if `create` has opened one; or else what fills a container.
   */
  protected drain(): void {
    const { tasks } = this.trail;
    const { items } = tasks;
    const idle = this.frame;
    for (let at = 0; at < tasks.length; at += 6) {
      this.place = items[at + 3] as number;
      if (items[at] === undefined) {
        this.eager = 1;
        (items[at + 5] as () => void)();
        this.eager = 0;
        continue;
      }
      const info = items[at + 1] as ClassInfo;
      const source = items[at + 2] as Source;
      const opened = items[at + 4] as Frame | undefined;
      this.frame = opened ?? this.enter(info);
      this.descend();
      if (opened === undefined) this.open(source, info);
      const object = items[at] as object;
      if (this.#hasRecord(object, info.current)) {
        this.callRecord(object, info.current);
        this.complete(object, info.current, source);
      }
      this.depth = 0;
      this.leave(idle, ASTRAY);
    }
  }

  /** Calls `afterRead` in the order in which objects were completed, and on the root last. */
  protected finish(root: unknown): void {
    const finished = this.#finished ?? [];
    const at = typeof root === "object" ? finished.indexOf(root) : -1;
    if (at >= 0) finished.push(...finished.splice(at, 2));
    if (this.settings.failure) return;
    for (let index = 0; index < finished.length; index += 2) {
      this.place = finished[index + 1] as number;
      try {
        (finished[index] as IRecordable).afterRead?.();
      } catch (error) {
        this.caught(error, this.place);
      }
    }
  }

  /** Reports a reference to an object that failed, or whose `create` is still running. */
  protected notBuilt(path: string, key: Key, node: number): typeof KEEP {
    const remedy = "If its create reads a field that leads back to it, read that field in record instead.";
    return this.fail(
      "cannot-construct",
      `This refers to ${path || "the root"}, which was not built. ${remedy}`,
      key,
      node,
    );
  }

  /** The object that a `text` class reads from a string. */
  protected fromText(text: string, info: ClassInfo, key: Key, node: number): unknown {
    let object: unknown;
    try {
      object = info.text?.read(text);
    } catch (error) {
      return this.caught(
        error,
        this.place,
        "user-code",
        `It was reading ${quote(text)}: correct the text, or text.read.`,
        key,
        node,
      );
    }
    if (!this.#isInstance(object, info)) {
      const message = `text.read of ${info.title} gave ${describe(object)} for ${quote(text)}. Correct the text, or text.read.`;
      return this.fail("bad-value", message, key, node);
    }
    if (!info.immutable && (object as IRecordable).afterRead)
      (this.#finished ??= []).push(object, this.trail.hold(this.trail.add(this.place, key)));
    return object;
  }

  #hasRecord(object: object, info: ClassInfo): boolean {
    if (!info.opaque || typeof (object as IRecordable).record === "function") return true;
    this.fail(
      "cannot-construct",
      `${info.title} has no record method. If it is abstract, name a subclass in the input.`,
    );
    return false;
  }

  /** Deals with what an object's `record` left; `false` if the source was of no form that it could read. */
  protected complete(object: object, info: ClassInfo, source: Source): boolean {
    if ((this.cursor.field !== this.frame.end || info.keepUnknown) && !this.#leftovers(object, info, source))
      return false;
    if ((object as IRecordable).afterRead !== undefined)
      (this.#finished ??= []).push(object, this.trail.hold(this.place));
    return true;
  }

  #leftovers(object: object, info: ClassInfo, source: Source): boolean {
    const { frame } = this;
    if (frame.asThis || frame.early?.has(undefined)) return true;
    if (!this.understood(info)) return false;
    if (info.keepUnknown) this.keep(object, source);
    else
      for (const index of frame.unread())
        this.warnUnread(info.title, frame.labels[index], frame.missing, this.nodeAt(index));
    return true;
  }

  warnUnread(owner: string, label: string, asked: Iterable<string> | undefined, node: number): void {
    const id = `${owner} ${label}`;
    const count = ((this.#warned ??= new Map<string, number>()).get(id) ?? 0) + 1;
    this.#warned.set(id, count);
    if (count > WARNINGS_PER_FIELD) return;
    const message =
      `${owner} did not read the saved field ${quote(label)}, so its value is dropped.${suggest(label, asked ?? [])} ` +
      `Record it, or call recorder.ignore(${quote(label)}).${count === WARNINGS_PER_FIELD ? " Further cases are not listed." : ""}`;
    this.settings.log("warn", "unread-field", message, this.context(label, node));
  }

  protected build(info: ClassInfo, factories: Factories | undefined): object | typeof KEEP {
    if (factories !== undefined || info.create !== undefined) return this.#buildByUser(info, factories);
    try {
      return new (info.type as new () => object)();
    } catch (error) {
      return this.constructorThrew(error, info);
    }
  }

  protected constructorThrew(error: unknown, info: ClassInfo): typeof KEEP {
    const remedy = `If ${info.title} cannot be built with no arguments, register it with create.`;
    return this.caught(error, this.place, "cannot-construct", remedy);
  }

  #buildByUser(info: ClassInfo, factories: Factories | undefined): object | typeof KEEP {
    const { frame, place } = this;
    try {
      const supplied = factories && this.#fromFactory(info, factories);
      if (supplied) return supplied;
      if (!info.create) return this.build(info, undefined);
      frame.creating = true;
      frame.stray().early = new Map();
      const made = info.create(this.recorder);
      frame.missing = undefined;
      if (this.#isInstance(made, info)) return made;
      return this.fail(
        "bad-factory",
        `create of ${info.title} gave ${describe(made)}. Return an instance of the class.`,
      );
    } catch (error) {
      return this.caught(error, place);
    } finally {
      frame.creating = false;
    }
  }

  #fromFactory(info: ClassInfo, factories: Factories): object | undefined {
    for (let base = info.prototype; base; base = Object.getPrototypeOf(base) as object | null) {
      const made = factories.get(base.constructor as Class)?.(info.type);
      if (made === null || made === undefined) continue;
      if (this.#isInstance(made, info)) return made;
      this.fail("bad-factory", `A factory gave ${describe(made)} for ${info.title}. Return the wanted class, or null.`);
      break;
    }
    return undefined;
  }

  #isInstance(value: unknown, info: ClassInfo): value is object {
    if (typeof value !== "object" || value === null) return false;
    const actual = this.classes.info(Object.getPrototypeOf(value) as object | null);
    return actual.form === Form.Instance && this.classes.extends(actual, info.type);
  }
}

/** Sets an own property even if its key is `__proto__`, or is frozen on the prototype. */
export function setOwn(object: object, key: string, value: unknown): void {
  if (key in Object.prototype)
    Object.defineProperty(object, key, { value, writable: true, enumerable: true, configurable: true });
  else (object as Record<string, unknown>)[key] = value;
}
