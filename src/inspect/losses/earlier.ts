import { isObject } from "../../core/model/built-ins";
import { describe, quote } from "../../core/report/wording";
import { type Name, nameOf, propertiesOf } from "./properties";

/** The properties that each instance had before its `record` first ran. */
export class Earlier {
  readonly #properties = new Map<object, Map<Name, unknown>>();

  note<T>(met: T): T {
    if (isObject(met) && !this.#properties.has(met) && !(Symbol.iterator in met))
      this.#properties.set(met, propertiesOf(met));
    return met;
  }

  get objects(): Iterable<object> {
    return this.#properties.keys();
  }

  /** Puts back the properties that writing has set to another primitive, and says what happened to each object. */
  undo(): Map<object, string> {
    const changes = new Map<object, string>();
    for (const [object, properties] of this.#properties) {
      const current = propertiesOf(object);
      for (const [key, value] of properties) {
        const now = current.get(key);
        if (Object(now) === now || Object.is(now, value)) continue;
        Reflect.set(object, key, value);
        const isPublic = typeof key === "string" && Object.prototype.propertyIsEnumerable.call(object, key);
        if (isPublic && !changes.has(object))
          changes.set(object, `Writing changed ${quote(nameOf(key))} from ${describe(value)} to ${describe(now)}.`);
      }
    }
    return changes;
  }
}
