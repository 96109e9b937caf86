// Finds out which fields a class has, by running its `record` on a blank instance.
import type { ClassInfo } from "../../../core/model/class-table";
import type { IRecordable } from "../../../core/model/recorder";
import type { Declared } from "../../../core/model/type";
import { Frame, Mode, type Owner } from "../../../core/walk/frame";
import type { Modifiers } from "../../../core/walk/modifiers";
import { Settings } from "../../../core/walk/settings";
import { fieldType, Walk } from "../../../core/walk/walk";

export interface ProbedField {
  /** `undefined` for `recordAsThis`. */
  readonly label: string | undefined;
  readonly type: Declared;
  readonly modifiers: Modifiers;
  readonly initial: unknown;
  /** The topmost class whose `record` has it. */
  readonly owner: ClassInfo;
  /** Whether it was seen only when reading, as a field of an older version is. */
  readonly readOnly: boolean;
}

/** The fields of a class, those of its bases first. */
export function probe(info: ClassInfo, outer: Settings): ProbedField[] {
  const settings = new Settings({ userSettings: outer.userSettings, log() {} });
  settings.classes = outer.classes;
  return new Probe(settings).fields(info);
}

class Probe extends Walk {
  readonly #found = new Map<string | undefined, ProbedField>();
  #owner: ClassInfo | undefined;

  constructor(settings: Settings) {
    super(settings, "inspect");
    this.wantsHints = true;
  }

  fields(info: ClassInfo): ProbedField[] {
    return this.run(() => {
      const chain: ClassInfo[] = [];
      for (
        let base = info.prototype;
        base && Object.getPrototypeOf(base);
        base = Object.getPrototypeOf(base) as object
      ) {
        chain.unshift(this.classes.info(base));
      }
      // A base that is not registered is no contract, so its fields count for the next class that is.
      const owners = chain.filter((base) => base === info || (base.name !== undefined && !base.opaque));
      this.#owner = info;
      this.frame.mode = Mode.Read;
      const blank = this.#blank(info);
      const created = [...this.#found.values()];
      this.#found.clear();

      this.frame.mode = Mode.Write;
      for (const owner of owners) {
        try {
          this.#record(owner, blank, owner === info);
        } catch (error) {
          const remedy = `Data contracts find the fields of ${info.title} by recording a new one, so that must work. It may need create.`;
          this.caught(error, this.place, "cannot-construct", remedy);
        }
      }
      this.frame.mode = Mode.Read;
      try {
        for (const owner of owners) this.#record(owner, blank, owner === info);
      } catch {
        // Code for reading may well fail on blank values. The fields up to that point are known.
        this.settings.failure = undefined;
      }
      for (const field of created) if (!this.#found.has(field.label)) this.#found.set(field.label, field);
      return [...this.#found.values()];
    });
  }

  override field(initial: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    if (typeof label === "string") this.#note(label, initial, type, modifiers);
    return initial;
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    this.#note(undefined, owner[key], type, modifiers);
  }

  override has(): boolean {
    return this.frame.reading;
  }

  #note(label: string | undefined, initial: unknown, type: unknown, modifiers: Modifiers): void {
    if (this.#found.has(label)) return;
    const owner = this.#owner as ClassInfo;
    this.#found.set(label, {
      label,
      type: fieldType(type, modifiers),
      modifiers,
      initial,
      owner,
      readOnly: this.frame.reading,
    });
  }

  #record(owner: ClassInfo, blank: object, own: boolean): void {
    this.#owner = owner;
    this.frame = Object.assign(new Frame(owner), { mode: this.frame.mode });
    if (owner.record) owner.record(blank, this.recorder);
    else ((own ? blank : owner.prototype) as Partial<IRecordable>).record?.call(blank, this.recorder);
  }

  #blank(info: ClassInfo): object {
    try {
      if (info.isBlank) return Object.create(info.prototype) as object;
      return info.create ? info.create(this.recorder) : new (info.type as new () => object)();
    } catch {
      // A class that a factory builds, or whose `create` refuses blank values, can often still list its fields.
      this.settings.failure = undefined;
      return Object.create(info.prototype) as object;
    }
  }
}
