// Takes one object apart at a time, so that no fault and no depth can stop whoever goes through a state.
import { Form, isContainer, nativeName, prototypeOf } from "../../core/model/built-ins";
import { narrowed } from "../../core/model/check";
import type { ClassInfo } from "../../core/model/class-info";
import { type Declared, UNTYPED } from "../../core/model/type";
import { type Key, step } from "../../core/report/trail";
import { Frame, type Owner } from "../../core/walk/frame";
import { type Modifiers, UNSHARED } from "../../core/walk/modifiers";
import { entryKey } from "../../core/walk/paths";
import { fieldType, Walk } from "../../core/walk/walk";
import { propertiesOf } from "../losses/properties";

/** A field of an instance, or an item of a container. */
export interface Part {
  readonly value: unknown;
  readonly type: Declared;
  /** Its steps in a path. */
  readonly keys: readonly Key[];
  /** Given for a field. An item has those of the field that holds its container. */
  readonly modifiers?: Modifiers;
  /** Turns code that gives the whole into code that gives this part. */
  readonly code: (whole: string) => string;
}

function property(key: Key, value: unknown, type: Declared, modifiers?: Modifiers, own = key): Part {
  return { value, type, modifiers, keys: [key], code: (whole) => step(whole, own) };
}

/** Whether a class with no `record` could be given one. The engine's own keep their state out of reach. */
export function isAdoptable({ prototype, isClass }: ClassInfo): boolean {
  for (let base = prototype; base && prototypeOf(base); base = prototypeOf(base))
    if (nativeName(base) !== undefined && nativeName(base) !== "Error") return false;
  return isClass;
}

/** Use it inside `run`, with settings that are silenced. */
export class Lister extends Walk {
  #fields: Part[] = [];

  override field(
    value: unknown,
    label: string,
    type: unknown,
    modifiers: Modifiers,
    owner?: Owner,
    key?: PropertyKey,
  ): unknown {
    const shape = this.extended(label);
    if (shape === undefined) return value;
    this.frame.shape = shape;
    const own = owner === this.frame.object && typeof key === "string" ? key : label;
    this.#fields.push(property(label, value, fieldType(type, modifiers), modifiers, own));
    return value;
  }

  override self(owner: Owner, key: PropertyKey, type: unknown, modifiers: Modifiers): void {
    this.#fields.push(property(undefined, owner[key], fieldType(type, modifiers), modifiers, String(key)));
  }

  partsOf(object: object, info: ClassInfo, type: Declared): Part[] {
    if (info.hasFields) return this.fieldsOf(object, info);
    return isContainer(info.form) ? itemsOf(object, info.form, narrowed(type, object, info)) : [];
  }

  /** What `record` lists; or for a class that has none yet, what `rest` would. */
  fieldsOf(object: object, info: ClassInfo): Part[] {
    if (!info.canRecord(object)) {
      const properties = propertiesOf(object);
      const keys = Object.keys(object).filter((key) => properties.has(key));
      return keys.map((key) => property(key, properties.get(key), UNTYPED, UNSHARED));
    }
    this.#fields = [];
    this.runRecord(object, new Frame(info).hold(object));
    return this.#fields;
  }
}

function itemsOf(container: object, form: Form, type: Declared): Part[] {
  if (form === Form.Plain)
    return Object.entries(container).map(([key, item]) => property(key, item, type.member(key) ?? UNTYPED));
  if (form === Form.Array)
    return Array.from(container as unknown[], (item, index) => property(index, item, type.at(index) ?? UNTYPED));
  return [...(container as Iterable<unknown>)].flatMap((entry, index): Part[] => {
    const code = (whole: string): string => `[...${whole}][${index}]`;
    if (form === Form.Set) return [{ value: entry, type: type.item, keys: [index], code }];
    const [key, value] = entry as [unknown, unknown];
    const byKey = entryKey(key, type.key);
    const keys = byKey === undefined ? [index, "value"] : [byKey];
    return [
      { value: key, type: type.key, keys: [index, "key"], code: (whole) => `${code(whole)}[0]` },
      { value, type: type.item, keys, code: (whole) => `${code(whole)}[1]` },
    ];
  });
}
