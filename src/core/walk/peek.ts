import { Frame, type Owner } from "./frame";
import type { Modifiers } from "./modifiers";
import { Walk } from "./walk";

/** A walk that only looks at what one object records. */
class Peek extends Walk {
  readonly unshared: unknown[] = [];

  override field(value: unknown, label: string, type: unknown, modifiers: Modifiers): unknown {
    if (!modifiers.shared) this.unshared.push(value);
    return super.field(value, label, type, modifiers);
  }

  override self(owner: Owner, key: PropertyKey): void {
    this.unshared.push(owner[key]);
    this.collect(this.unshared.at(-1), this.wrapped());
  }
}

/** The fields that an instance records, as far as its `record` runs, with nothing reported. */
export function peek(walk: Walk, object: object): { frame: Frame; unshared: unknown[] } {
  const side = new Peek(walk.settings.silenced(), walk.intent);
  return {
    frame: side.run(() => side.runRecord(object, new Frame(walk.classes.of(object)))),
    unshared: side.unshared,
  };
}
