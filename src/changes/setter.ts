// The rewind that gives objects contents.
import type { Moment } from "../core/checkpoint/moment";
import { Rewind } from "../core/checkpoint/rewind";
import { blockValue, copyBlock } from "../core/document/block";
import { Shape } from "../core/document/shape";
import { Form, isContainer } from "../core/model/built-ins";
import { type Context, type ErrorCode, NOWHERE } from "../core/report/error";
import { type Key, NO_PLACE } from "../core/report/trail";
import { contentsOf, putContents } from "../core/walk/contents";
import type { Owner } from "../core/walk/frame";
import { keptOf } from "../core/walk/kept";
import type { Modifiers } from "../core/walk/modifiers";
import { peek } from "../core/walk/peek";
import { select, Step } from "../core/walk/rest";
import type { Settings } from "../core/walk/settings";
import { fieldType } from "../core/walk/walk";
import { ABSENT, type Edit, isResizing, Put } from "./edits";
import { Cell, type Content, Entry, type Field, type Held, pathOf, UNDECLARED, WHOLE } from "./entry";
import type { Ledger } from "./ledger";

export interface Target {
  readonly entry: Entry;
  readonly content: Content;
  readonly edits: readonly Edit[];
}

/** A field's value in a patch. Only `record` can say what type it has now, so it is read when that asks for it. */
export class Unread {
  held: Held = ABSENT;
  field: Field | undefined = undefined;

  constructor(readonly read: (field: Field, initial: unknown) => Held) {}
}

/** Runs when the objects have their values, and returns what is to run last, after every `afterRead`. */
type Conclusion = (onFailure: (undo: () => void) => void) => () => void;

const NOT_READ = "record does not read this field, so it cannot be changed in place. Record it in both modes.";

export class Setter extends Rewind {
  /** Those of the last call of `rest`. */
  #restKeys: ReadonlySet<string> | undefined = undefined;

  constructor(
    private readonly ledger: Ledger,
    private readonly moment: Moment,
    settings: Settings,
    private readonly targets: readonly Target[],
    private readonly conclude: Conclusion,
  ) {
    super(moment, settings);
    // Generated code knows nothing of unread values.
    this.compiler = undefined;
  }

  protected override putBack(finished: Map<object, () => void>): void {
    const { moment, targets, journal } = this;
    for (const target of targets) this.#makeRoom(target);
    for (const target of targets) this.#note(target);
    targets.forEach((target, place) => this.#removeKeys(target, place));
    super.putBack(finished);
    targets.forEach((target, place) => {
      const object = moment.objectAt(place);
      if (object !== target.entry.object) journal.onFailure(this.ledger.rebind(target.entry, object));
      if (target.entry.info.hasFields) this.#readLeft(target, place);
    });
    const last = this.conclude((undo) => journal.onFailure(undo));
    // If it fails, the rewind calls it once more.
    finished.set(this, () => this.settings.failure ?? last());
  }

  override context(key?: Key): Context {
    return this.closed ? NOWHERE : { path: pathOf(this.targets[this.place]?.entry, [key]) };
  }

  /** The writer's buffer may be resizable, and one that was loaded is not. A new block then takes its place. */
  #makeRoom({ entry, content, edits }: Target): void {
    if (!edits.some(isResizing) || entry.parent === undefined) return;
    const { buffer = entry.object } = entry.object as Partial<ArrayBufferView>;
    if ((buffer as { resizable?: boolean }).resizable) return;
    const block = copyBlock(entry.info.name as string, content.values[0] as Uint8Array);
    this.journal.onFailure(this.ledger.rebind(entry, blockValue(block)));
  }

  #note({ entry: { object, view, info }, content: { keys, values, shape } }: Target): void {
    const { moment } = this;
    const place = (this.place = moment.trail.add(NO_PLACE, undefined, object, moment.values.length));
    moment.infos[place] = info;
    moment.rests[place] = undefined;
    moment.shapes[place] = !info.hasFields
      ? undefined
      : (shape ?? (keys === WHOLE ? info.shape.wrapper : Shape.of(info.name, keys as string[], true)));
    if (view !== object) moment.note(place, { view });
    if (info.keepUnknown) moment.note(place, { kept: keptOf(object) });
    if (info.text) {
      const own = this.targets[place].content.fields?.[0]?.own;
      moment.note(place, { own: own ?? Object.getOwnPropertyDescriptors(object) });
    }
    const hasKeys = keys !== undefined && isContainer(info.form);
    for (let index = 0; index < values.length; index++) {
      if (hasKeys) moment.values.push(this.#valueOf(keys[index]));
      if (info.form !== Form.Set) moment.values.push(this.#valueOf(values[index]));
    }
  }

  /** What a place must hold. A box gets its value now. */
  #valueOf(held: Held): unknown {
    if (held instanceof Entry) return held.met;
    if (!(held instanceof Cell)) return held;
    const [{ box }, value] = [held, this.#valueOf(held.held)];
    if (!Object.is(this.unwrapped(box.value), this.unwrapped(value))) {
      this.journal.note(box, "value", box.value);
      box.value = value;
    }
    return box;
  }

  /** Left to the rewind, each later entry would be removed and added again, and its observers told. */
  #removeKeys({ entry: { object, view, info }, edits }: Target, place: number): void {
    const gone = edits.filter((edit) => edit instanceof Put && edit.after === ABSENT) as Put[];
    if (gone.length === 0 || !isContainer(info.form)) return;
    const before = contentsOf(object, info.form);
    this.journal.onFailure(() => putContents(view, info.form, before));
    this.place = place;
    for (const { key } of gone) {
      if (info.form === Form.Plain) Reflect.deleteProperty(view, key as string);
      else (view as Set<unknown>).delete(this.#valueOf(key));
    }
  }

  override field(
    initial: unknown,
    label: string,
    type: unknown,
    modifiers: Modifiers,
    owner?: Owner,
    key?: PropertyKey,
  ): unknown {
    this.#read(
      this.frame.isNext(label) ? this.frame.inOrder : this.frame.shape.indexOf(label),
      type,
      modifiers,
      initial,
    );
    return super.field(initial, label, type, modifiers, owner, key);
  }

  override self(owner: Owner, key: PropertyKey, type?: unknown, modifiers = UNDECLARED.modifiers): void {
    if (this.frame.shape.wraps) this.#read(0, type, modifiers, undefined);
    super.self(owner, key);
  }

  #read(index: number, type: unknown, modifiers: Modifiers, initial: unknown): void {
    const unread = index < 0 ? undefined : this.values.refs[this.start + index];
    if (!(unread instanceof Unread)) return;
    const rest = this.#restKeys?.has(this.frame.shape.labels[index])
      ? this.moment.rests[this.place]?.length
      : undefined;
    unread.field = { type: fieldType(type, modifiers), modifiers, rest };
    unread.held = unread.read(unread.field, initial);
    this.values.set(this.start + index, this.#valueOf(unread.held));
  }

  /** A field that `record` did not ask for, as one that only `create` reads, must hold its value already. */
  #readLeft({ entry, content: { keys, values, fields } }: Target, place: number): void {
    values.forEach((unread, index) => {
      if (!(unread instanceof Unread) || unread.held !== ABSENT) return;
      this.place = place;
      const label = keys?.[index] as string | undefined;
      const { frame } = peek(this, entry.object);
      const at = label === undefined ? 0 : frame.shape.indexOf(label);
      if (at < 0 || frame.shape.wraps !== (label === undefined))
        this.fail("unread-field", `${entry.info.title} has no such field. Use the writer's classes.`, label);
      unread.held = unread.read(fields?.[index] ?? UNDECLARED, undefined);
      if (!Object.is(this.#valueOf(unread.held), frame.values[at])) this.fail("unread-field", NOT_READ, label);
    });
  }

  /** A checkpoint warns of a field that it cannot put back, and goes on. */
  override warn(code: ErrorCode, message: string, key?: Key): void {
    if (code !== "unread-field") return super.warn(code, message, key);
    const slot = this.start + (this.moment.shapes[this.place] as Shape).indexOf(key as string);
    if (!(this.values.refs[slot] instanceof Unread)) this.fail(code, NOT_READ, key);
  }

  /** A label that is new to the object goes to `rest` by the rules of loading, which keep out `__proto__` and methods. */
  override restKeys(owner: Owner): readonly string[] {
    const { frame } = this;
    const rests = this.moment.rests[this.place] ?? [];
    const { fields = [] } = this.targets[this.place].content;
    const free = new Set(fields.includes(undefined) ? select(frame, owner, Step.ReadLeft, this.serial).keys : []);
    const keys = frame.shape.labels.filter((label, index) =>
      fields[index] ? fields[index].rest === rests.length + 1 : free.has(label),
    );
    this.#restKeys = new Set(keys);
    this.moment.rests[this.place] = [...rests, { keys, own: keys }];
    return super.restKeys(owner);
  }
}
