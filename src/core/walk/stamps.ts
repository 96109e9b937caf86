// A stamp says when an initial instance was filled. It is a `#private` field that is added to the user's object, which
// no reflection shows. A `WeakMap` entry would cost the collector twenty times as much.

/** One kind of stamp. The engine adds a field far faster where it only ever meets one class, so a hot class gets its own. */
export interface Stamp {
  /** `undefined` for an object that has no such stamp. */
  timeOf(object: object): number | undefined;
  /** The serial of the call that stamped it. */
  callOf(object: object): number;
  set(object: object, time: number, call: number): void;
}

/** A base that makes its subclass add its fields to the given object. */
export const OnObject = function (object: object) {
  return object;
} as unknown as new (object: object) => object;

class CommonStamp extends OnObject {
  #time = 0;
  #call = 0;

  static timeOf(object: object): number | undefined {
    return #time in object ? object.#time : undefined;
  }

  static callOf(object: object): number {
    return (object as CommonStamp).#call;
  }

  static set(object: object, time: number, call: number): void {
    const stamped = #time in object ? object : new CommonStamp(object);
    stamped.#time = time;
    stamped.#call = call;
  }
}

/** For engines that add no `#private` field to a sealed object. */
let sealed: WeakMap<object, [time: number, call: number]> | undefined;

/** The stamps of the objects that have one prototype. */
export class Stamps implements Stamp {
  /** Set by the generator. Objects that were stamped before keep the common stamp. */
  own: Stamp | undefined = undefined;

  timeOf(object: object): number | undefined {
    return this.own?.timeOf(object) ?? CommonStamp.timeOf(object) ?? sealed?.get(object)?.[0];
  }

  callOf(object: object): number {
    const stamp = this.own?.timeOf(object) === undefined ? CommonStamp : this.own;
    return sealed?.get(object)?.[1] ?? stamp.callOf(object);
  }

  set(object: object, time: number, call: number): void {
    try {
      (this.own ?? CommonStamp).set(object, time, call);
    } catch {
      (sealed ??= new WeakMap()).set(object, [time, call]);
    }
  }
}
