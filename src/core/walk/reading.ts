import { type Form, isObject } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import type { IRecordable } from "../model/recorder";
import { type Declared, UNTYPED } from "../model/type";
import type { Key } from "../report/trail";
import { contentsOf, putContents } from "./contents";
import { Frame, type Owner } from "./frame";
import { Home } from "./initial-instances";
import { KEEP, type Keep } from "./keep";
import { Matching } from "./matching";
import { type Modifiers, SHARED } from "./modifiers";
import { EAGER_NESTING } from "./paths";
import { Holder, rejoin } from "./stores";
import { fieldType, type Walk } from "./walk";

/** A shared object, at the first place that held it. An instance waits in the queue until its fields are read. */
export class Shared<Source> implements Entry {
  value: unknown = KEEP;
  /** The frame that `create` has read from. */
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
  const home = new Home(info);
  home.give(walk);
  return [
    walk,
    home,
    new Shared(undefined, info, UNTYPED, 0),
    new Holder(walk, walk, undefined, undefined, undefined, 0),
  ];
}

/** What `start` returns for a value whose parts are still to be read. */
export const PENDING: unique symbol = Symbol();

/** What generated code does for one class in restore and clone. `false` leaves the object to the general walk. */
export interface ReadingCode<Source> {
  /** Reads the fields of an instance that was just built, at the current place. */
  fill(walk: never, source: Source, object: object, home: Home | undefined): boolean;
  /** Reads an instance in an unshared place that has no factories. */
  read(walk: never, source: Source, initial: unknown, key: Key): unknown;
}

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
  protected abstract start(source: Source, type: Declared, initial: unknown, key: Key, modifiers: Modifiers): unknown;

  /**
   * `start` has returned before any part is read, and `#fill` is written out here, so that the stack holds only a few
   * small frames for each level of nesting.
   */
  value(source: Source, type: Declared, initial: unknown, key: Key, modifiers: Modifiers): unknown {
    const value = this.start(source, type, initial, key, modifiers);
    if (value !== PENDING) return value;
    const { entry, frame: outer, place } = this;
    const pending = this.#pending as Frame | Filling<Source>;
    this.entry = undefined;
    if (!(pending instanceof Frame))
      return this.#leave(this.#endContainer(pending, pending.fill(this as never, pending)), entry);
    if (!this.#isBuilt) this.create(pending);
    if (this.#beginFill(pending)) {
      try {
        if (pending.info.current.record === undefined) (pending.object as IRecordable).record(this.recorder);
        else pending.info.current.record(pending.object as object, this.recorder);
      } catch (error) {
        this.#recordThrew(error, pending, place);
      }
      if (pending.extras?.rest) this.readRest(pending.extras.rest);
    }
    const object = this.#endFill(pending, outer);
    this.depth--;
    return this.#leave(object, entry);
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
  ): typeof PENDING {
    const part = this.mayFill(initial, info.current, source, this.trail.keys[place]) ? initial : undefined;
    const frame = this.frame.inner(info);
    this.place = place;
    this.descend();
    this.#isBuilt = this.obtain(frame, part, modifiers.factories);
    this.#pending = frame;
    return PENDING;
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

  /** Reads the fields of a frame's object at the current place, as `value` does. */
  #fill(frame: Frame): void {
    const { frame: outer, place } = this;
    if (this.#beginFill(frame)) {
      try {
        if (frame.info.current.record === undefined) (frame.object as IRecordable).record(this.recorder);
        else frame.info.current.record(frame.object as object, this.recorder);
      } catch (error) {
        this.#recordThrew(error, frame, place);
      }
      if (frame.extras?.rest) this.readRest(frame.extras.rest);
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

  #recordThrew(error: unknown, { object, info }: Frame, place: number): void {
    this.recordThrew(error, object as object, info.current, place, true);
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
    this.fail(
      "cannot-construct",
      `${info.title} has no record method. If it is abstract, name a subclass in the input.`,
    );
    return false;
  }

  /** Builds an instance in a shared place, and queues the reading of its fields. */
  protected blank(shared: Shared<Source>): unknown {
    const { info } = shared;
    const outer = this.place;
    this.place = shared.place;
    shared.frame = info.current.create && new Frame(info);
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
    if (!this.obtain(frame, undefined, undefined)) this.create(frame);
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
        const code = this.compiler?.code(this, task.info, this.sampleOf(task)) as ReadingCode<Source> | undefined;
        if (task.frame || !code?.fill(this as never, task.source, task.value as object, undefined))
          this.fillWith(task.info, task.value as object, task.frame?.origin, task.frame);
        this.depth = 0;
      }
    }
  }

  /** An instance whose `record` may be traced. */
  protected abstract sampleOf(shared: Shared<Source>): object;

  /** Reads the fields of an instance by the general walk, at the current place. */
  fillWith(info: ClassInfo, object: object, home: Home | undefined, frame = this.frame.inner(info)): void {
    frame.hold(object, home);
    this.#fill(frame);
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
      "If its create reads a part that leads back to it, record the part's field with ref, and not with exchange.";
    return this.fail(
      "cannot-construct",
      `This refers to ${path || "the root"}, which was not built. ${remedy}`,
      key,
      node,
    );
  }
}
