import type { Hint } from "../model/hint";
import type { Factories } from "../model/recorder";

/** What `shared()`, `withFactory()` and the like have said about a field. */
export class Modifiers {
  shared = false;
  required = false;
  keyTypeDict = false;
  factories: Factories | undefined = undefined;
  hint: Hint | undefined = undefined;

  with(changes: Partial<Modifiers>): Modifiers {
    return Object.assign(new Modifiers(), this, changes);
  }

  /** What applies to the items of a container: `keyTypeDict` does not reach nested maps. */
  get forItems(): Modifiers {
    return this.keyTypeDict ? this.with({ keyTypeDict: false }) : this;
  }
}

export const UNSHARED = new Modifiers();
export const SHARED = UNSHARED.with({ shared: true });
