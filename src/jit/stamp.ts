import { OnObject, type Stamp } from "../core/walk/stamps";
import { Source } from "./source";

/** A stamp for one class. */
export function ownStamp(): Stamp | undefined {
  return new Source({ OnObject }).run(`
    return class OwnStamp extends OnObject {
      #time = 0;
      #call = 0;
      static stamp = {
        timeOf: (object) => (#time in object ? object.#time : undefined),
        callOf: (object) => object.#call,
        set(object, time, call) {
          if (!(#time in object)) new OwnStamp(object);
          object.#time = time;
          object.#call = call;
        },
      };
    }.stamp;`);
}
