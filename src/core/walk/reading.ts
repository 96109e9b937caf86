import { isClassTag } from "../document/class-tags";
import { type Form, isObject, prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import { asBigInt, KindVerdict, kindWarning, TEXT_CLASS, verdictOnKind } from "../model/held-kind";
import type { IRecordable } from "../model/recorder";
import { type Declared, UNTYPED } from "../model/type";
import type { Key } from "../report/trail";
import { contentsOf, putContents } from "./contents";
import { refuseAsync } from "./explain-throw";
import { CUT_LOOSE, isOnForeignMemory } from "./foreign-memory";
import { Frame, type Owner, Rest } from "./frame";
import type { ClassCode } from "./generated";
import { Assembly, Field } from "./initial-instances";
import { KEEP, type Keep } from "./keep";
import { Matching } from "./matching";
import { type Modifiers, SHARED } from "./modifiers";
import { needsConstructor } from "./no-constructor";
import { EAGER_NESTING } from "./paths";
import { Holder, rejoin } from "./stores";
import { fieldType, type Method, type Walk } from "./walk";

/** A shared object, at the first place that held it. An instance waits in the queue until its fields are read. */
export class Shared<Source> implements Entry {
  value: unknown = KEEP;
  /** Its frame, if building it took one. */
  frame: Frame | undefined = undefined;

  constructor(
    readonly source: Source,
    readonly info: ClassInfo,
    readonly type: Declared,
    readonly place: number,
  ) {}
}

/** A shared value, or `KEEP` until it exists. */
export interface Entry {
  value: unknown;
}

/** A container whose items are to be read. */
export interface Filling<Source> {
  readonly source: Source;
  readonly type: Declared;
  readonly form: Form;
  readonly initial: unknown;
  /** Whether that is a present value of the root that `into` gave. */
  readonly isLive: boolean;
  /** Those of the container's own place. */
  readonly modifiers: Modifiers;
  /** What the items go in. */
  readonly plain: object;
  /** What is to hold them in the end: `plain`, an instance of a subclass, or the root that `into` gave. */
  readonly container: object;
  /** Reads the items, at the container's place; `false` if it is a tuple and a part was refused. */
  readonly fill: (walk: never, filling: Filling<Source>) => boolean;
}

/** One of each thing that reading makes for an object. See `keepCompiled`. */
export function exemplarsOf(walk: Walk): object[] {
  const { info } = walk.frame;
  const assembly = new Assembly(info);
  assembly.give(walk);
  return [
    new Field(assembly, info, undefined, undefined),
    new Rest({}, undefined, SHARED),
    new Shared(undefined, info, UNTYPED, 0),
    new Holder(walk, walk, undefined, undefined, undefined, 0),
  ];
}

/** What `start` returns for a value whose parts are still to be read. */
export const PENDING: unique symbol = Symbol();

/** Generated code that reads the fields of an instance at the current place. */
export type ReadFields<Source> = (walk: object, source: Source, object: object, assembly: Assembly | undefined) => void;

/** What restore and clone have in common: entering instances and containers, and the queue of shared objects. */
export abstract class Reading<Source> extends Matching<Source> {
  readonly queue: (Shared<Source> | (() => void))[] = [];
  #drained = 0;
  /** Shared containers that were nested too deep to be filled at once. */
  #unfilled: [filling: Filling<Source>, place: number][] | undefined = undefined;
  /** Every shared container, and those that several places were given. */
  readonly #containers: unknown[] = [];
  #reused: Set<unknown> | undefined = undefined;
  /** Whether the shared field being read holds a container. */
  #metContainer = false;
  /** What `start` has left to be read, and for an instance, whether it has been built. */
  #pending: Frame | Filling<Source> | undefined = undefined;
  #isBuilt = true;
  /** Where a pending value is to be entered once it is read. */
  protected entry: Entry | undefined = undefined;
  #holders: Holder[] | undefined = undefined;

  /** Reads a value that has no parts, or queues them; or else returns what `beginInstance` or `beginContainer` does. */
  protected abstract start(
    source: Source,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field: Field | undefined,
    known: ClassInfo | undefined,
  ): unknown;

  /**
   * `start` has returned before any part is read, and `create` and `fill` are written out here, so that the stack holds only a few
   * small frames for each level of nesting.
   */
  value(
    source: Source,
    type: Declared,
    initial: unknown,
    key: Key,
    modifiers: Modifiers,
    field?: Field,
    known?: ClassInfo,
  ): unknown {
    let value = this.start(source, type, initial, key, modifiers, field, known);
    if (value !== PENDING) return value;
    const { entry, frame: outer, place } = this;
    const pending = this.#pending as Frame | Filling<Source>;
    this.entry = undefined;
    if (!(pending instanceof Frame))
      return this.#leave(this.#endContainer(pending, pending.fill(this as never, pending)), entry);
    if (!this.#isBuilt) {
      this.beginCreate(pending);
      try {
        value = pending.info.current.create?.(this.recorder);
      } catch (error) {
        value = this.caught(error, place);
      }
      this.endCreate(pending, value);
    }
    if ((value = this.#byPlan(pending)) === undefined) {
      if (this.#beginFill(pending)) {
        try {
          const { record } = pending.info.current;
          if (record !== undefined) value = record(pending.object as object, this.recorder);
          else value = (pending.object as IRecordable).record(this.recorder);
          if (value !== undefined) refuseAsync(value, pending.info.current, pending.object as object);
        } catch (error) {
          this.recordThrew(error, pending.object as object, pending.info.current, place, true);
        }
        if (pending.rest !== undefined) this.readRest(pending.rest);
      }
      value = this.#endFill(pending, outer);
    }
    this.depth--;
    return this.#leave(value, entry);
  }

  /** The source of the object at the current place. */
  protected abstract get source(): Source;

  /** Has a frame's object read by its class's plan, and returns it; `undefined` if `record` must run. */
  #byPlan(frame: Frame): object | undefined {
    const { object, code } = frame;
    if (code?.fields === undefined || object === undefined || frame.reading || frame.extras) return undefined;
    frame.users--;
    (code.fields as ReadFields<Source>)(this, this.source, object, frame.assembly);
    return object;
  }

  #leave(value: unknown, entry: Entry | undefined): unknown {
    this.place = this.trail.parents[this.place];
    if (entry !== undefined) entry.value = value;
    return value;
  }

  protected readRoot(source: Source, type: Declared): unknown {
    return this.value(source, type, undefined, undefined, SHARED);
  }

  /** Reads the root, and all that it leads to. */
  protected readAll(source: Source, type: unknown): unknown {
    const root = this.readRoot(source, fieldType(type, SHARED));
    this.settle(root, undefined);
    this.drain();
    return root;
  }

  /** Enters the place of an instance in an unshared field, and finds the object to read it into. */
  protected beginInstance(
    source: Source,
    info: ClassInfo,
    initial: unknown,
    place: number,
    modifiers: Modifiers,
    field: Field | undefined,
  ): typeof PENDING {
    this.meet(info.current);
    const key = this.trail.keys[place];
    const prototype = field && (void ("record" in (initial as object)), prototypeOf(initial as object));
    const isPart = field && this.fills(initial as object, prototype ?? null, info.current, source, field, key);
    const frame = this.frame.inner(info, this.codeOf(info));
    this.place = place;
    this.descend();
    if (isPart && this.isCurrent(frame, field)) frame.hold(initial as object, field.assembly);
    this.#isBuilt = this.obtain(frame, modifiers.factories);
    this.#pending = frame;
    return PENDING;
  }

  /**
   * Acts on the verdict on a primitive in a field with no type; `undefined` if it is to be refused.
   *
   * @param isEdited Whether it comes from text that does not state its kind, and so may be a slip of the hand.
   */
  protected primitive(value: unknown, initial: unknown, isEdited: boolean, key: Key, node: number): unknown {
    const verdict = verdictOnKind(value, initial, isEdited);
    if (verdict === KindVerdict.Refuse) return undefined;
    const start = isObject(initial) ? this.classes.info(prototypeOf(initial)) : undefined;
    const startsAsText = start?.text !== undefined && !isClassTag(start.name ?? "");
    if (verdict === KindVerdict.Fits && !startsAsText) return value;
    const message = (): string => (startsAsText ? TEXT_CLASS : kindWarning(verdict, value, initial));
    this.warnOfField("wrong-type", typeof initial, key, message, node);
    return verdict === KindVerdict.Convert ? asBigInt(value) : value;
  }

  /** Call when a field is given a typed array. */
  protected checkMemory(initial: unknown, key: Key, node: number): void {
    if (isOnForeignMemory(initial)) this.warnOfField("sharing-lost", "", key, () => CUT_LOOSE, node);
  }

  /**
   * Enters the place of a container; or queues its items and returns it, if it is shared and nested too deep.
   *
   * @param entry For one that other places may hold. Its items may point back at it.
   */
  protected beginContainer(filling: Filling<Source>, place: number, entry: Entry | undefined): unknown {
    const { container, modifiers } = filling;
    if (entry !== undefined) entry.value = container;
    if (modifiers.shared) this.noteContainer(container);
    if (modifiers.shared && entry !== undefined && this.mustQueue) {
      (this.#unfilled ??= []).push([filling, place]);
      return container;
    }
    this.place = place;
    if (!modifiers.shared) this.descend();
    // Writers move deeper shared containers out of line, so only other input nests them this far.
    else if (++this.eager > Math.max(this.settings.maxDepth, 4 * EAGER_NESTING))
      this.settings.exceeded("maxDepth", this.eager, this.context());
    this.#pending = filling;
    this.entry = entry;
    return PENDING;
  }

  #endContainer({ plain, container, form, modifiers }: Filling<Source>, isSound: boolean): object | Keep {
    if (container !== plain) putContents(container, form, contentsOf(plain, form));
    if (modifiers.shared) this.eager--;
    else this.depth--;
    return isSound ? container : KEEP;
  }

  /**
   * Reads the fields of a frame's object at the current place, by its `record`.
   *
   * @param method That method, if generated code has looked it up already.
   */
  fill(frame: Frame, method?: Method): void {
    const { frame: outer } = this;
    if (this.#beginFill(frame)) {
      this.runRecord(frame.object as object, frame, method, frame.info.current);
      if (frame.rest !== undefined) this.readRest(frame.rest);
    }
    this.#endFill(frame, outer);
  }

  /** Makes a frame the current one; `false` if it has no object that can be read. */
  #beginFill(frame: Frame): boolean {
    if (frame.object === undefined || !this.#hasRecord(frame.object, frame.info.current)) return false;
    if (!frame.reading) this.open(frame);
    this.frame = frame;
    return true;
  }

  /** The frame's object; `KEEP` if it could not be read. */
  #endFill(frame: Frame, outer: Frame): object | Keep {
    const isSound = this.frame === frame && this.complete(frame.object as object, frame.info.current);
    this.frame = outer;
    frame.users--;
    return isSound ? (frame.object as object) : KEEP;
  }

  #hasRecord(object: object, info: ClassInfo): boolean {
    if (info.canRecord(object)) return true;
    const message = info.isBlank
      ? needsConstructor(info, "its record method")
      : `${info.title} has no record method. If it is abstract, name a subclass in the input.`;
    this.fail("cannot-construct", message);
    return false;
  }

  /** Builds an instance in a shared place, and queues the reading of its fields. */
  protected blank(shared: Shared<Source>): unknown {
    const { info } = shared;
    const outer = this.place;
    this.place = shared.place;
    this.meet(info.current);
    if (info.current.create || this.wantsSpare(info.current)) shared.frame = new Frame(info, this.codeOf(info));
    shared.value = shared.frame ? this.#createShared(shared.frame) : this.construct(info.current);
    this.place = outer;
    if (shared.value !== KEEP) this.queue.push(shared);
    return shared.value;
  }

  #createShared(frame: Frame): object | Keep {
    const { depth, eager } = this;
    const unfilled = this.#unfilled;
    this.depth = 1;
    this.eager = 0;
    this.#unfilled = undefined;
    const met = this.#metContainer;
    this.#metContainer = false;
    if (!this.obtain(frame, undefined)) this.create(frame);
    this.#metContainer = met;
    this.depth = depth;
    this.eager = eager;
    this.#unfilled = unfilled;
    return frame.object ?? KEEP;
  }

  protected later(task: () => void): void {
    this.queue.push(task);
  }

  /** Works through the queue, which grows meanwhile. */
  protected drain(): void {
    const { queue } = this;
    while (this.#drained < queue.length) {
      const task = queue[this.#drained++];
      if (typeof task === "function") task();
      else {
        this.place = task.place;
        this.descend();
        this.#fillShared(task);
        this.depth = 0;
      }
    }
  }

  #fillShared({ source, info, value, frame }: Shared<Source>): void {
    if (frame !== undefined) {
      // Other objects have been filled since it was built.
      frame.restart();
      if (!this.#byPlan(frame)) this.fill(frame);
      return;
    }
    const code: ClassCode<ReadFields<Source>> | undefined = this.codeOf(info);
    if (code?.fields !== undefined) code.fields(this, source, value as object, undefined);
    else this.fill(this.frame.inner(info, code).hold(value as object));
  }

  noteContainer(container: unknown): void {
    this.#containers.push(container);
    this.#metContainer = true;
  }

  /** Notes a shared container that a further place is given. */
  protected noteReuse(container: unknown): void {
    (this.#reused ??= new Set()).add(container);
    this.#metContainer = true;
  }

  /** Whether a shared container is nested too deep to be filled now. */
  get mustQueue(): boolean {
    return this.eager >= EAGER_NESTING;
  }

  settle(given: unknown, object: object | undefined, label?: string, owner?: Owner, key?: PropertyKey): void {
    if (!this.#metContainer || !isObject(given)) return;
    const { place } = this;
    for (const [filling, at] of this.#unfilled ?? []) {
      this.place = at;
      this.eager = 1;
      this.#endContainer(filling, filling.fill(this as never, filling));
    }
    this.#metContainer = false;
    this.#unfilled = undefined;
    this.place = place;
    this.eager = 0;
    (this.#holders ??= []).push(new Holder(given, object, owner, key, label, place));
  }

  protected override finish(root: unknown): void {
    if (this.#reused && this.#holders) rejoin(this, this.#holders, this.#containers, this.#reused);
    super.finish(root);
  }

  /** Reports a reference to an object that failed, or whose `create` is still running. */
  protected notBuilt(path: string, key: Key, node: number): Keep {
    const remedy =
      this.creating > 0
        ? "If its create reads a part that leads back to it, record the part's field with ref, and not with exchange."
        : "Mend the error that was reported there.";
    const message = `This refers to ${path || "the root"}, which was not built. ${remedy}`;
    return this.fail("cannot-construct", message, key, node);
  }
}
