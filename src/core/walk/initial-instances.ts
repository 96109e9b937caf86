// When a field's initial instance is filled in place. That is right only for one that its owner's construction made, and only once.
import { isObject, prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";

/** One construction of an instance: the one that the library built, with all the parts that came with it. */
export class Home {
  private given: Given | undefined = undefined;

  constructor(
    readonly info: ClassInfo,
    /** Whether its plans prove that no other code has seen its parts, so that offers need not be noted. */
    public secluded = false,
    /** Whether it is the root that `into` gave, whose parts an earlier call may well have filled. */
    readonly live = false,
    /** The count of offers when it began. An instance that was offered sooner belongs to something else. */
    readonly since = offers,
  ) {}

  /** Notes what a field has been given. A setter or `record` may put it in another field too. */
  give(value: unknown): void {
    this.given = new Given(value, this.given);
  }

  wasGiven(value: unknown): boolean {
    let { given } = this;
    while (given !== undefined && given.value !== value) given = given.before;
    return given !== undefined;
  }
}

/** A linked list, since most homes have one or two and an array would make room for seventeen. */
class Given {
  constructor(
    readonly value: unknown,
    readonly before: Given | undefined,
  ) {}
}

export function offerCount(): number {
  return offers;
}

/** What is known of an instance that a field has started with. A positive number says when it was filled. */
const enum Known {
  /** Several owners start with it. */
  Common = -1,
  /** The library built it for `create`, or filled it in a call that a constructor made. */
  Taken = -2,
}

let offers = 0;

/**
 * Adds a `#private` field to an object of any class, since its base returns that object. No reflection
 * shows it, and it costs a thirtieth of a `WeakMap` entry.
 */
class Stamp extends (function (object: object) {
  return object;
} as unknown as new (object: object) => object) {
  #known = 0;

  static of(object: object): number | undefined {
    return #known in object ? object.#known : undefined;
  }

  static set(object: object, known: number): void {
    (#known in object ? object : new Stamp(object)).#known = known;
  }
}

/** For engines that add no `#private` field to a sealed object. */
let sealed: WeakMap<object, number> | undefined;

function knownOf(object: object): number | undefined {
  return Stamp.of(object) ?? sealed?.get(object);
}

function note(object: object, known: number): void {
  try {
    Stamp.set(object, known);
  } catch {
    (sealed ??= new WeakMap()).set(object, known);
  }
}

/** Notes an instance that no field may fill, since another holds it already. */
export function noteTaken(object: object): void {
  note(object, Known.Taken);
}

/** Notes an instance that a second owner starts with; `false` if it was known before. */
export function noteCommon(object: object): boolean {
  const isNew = knownOf(object) === undefined;
  if (isNew) note(object, Known.Common);
  return isNew;
}

export const enum Verdict {
  Fill,
  Replace,
  /** Replace it: it is a constant. */
  Common,
  /** Replace it: it turns out to be a constant, which has been overwritten. */
  Overwritten,
}

/**
 * Decides on an instance that is neither frozen nor static, and notes that it was offered.
 *
 * @param isNested Whether another call is running, which may be offered this one's result, as by `stats = clone(STATS)`.
 */
export function offer(initial: object, home: Home, isNested: boolean): Verdict {
  const known = knownOf(initial);
  if (known === Known.Common) return Verdict.Common;
  if ((known ?? 0) > home.since || home.wasGiven(initial)) return Verdict.Replace;
  if (known === undefined || home.live) {
    note(initial, isNested && !home.live ? Known.Taken : ++offers);
    return Verdict.Fill;
  }
  if (known === Known.Taken) return Verdict.Replace;
  note(initial, Known.Common);
  return Verdict.Overwritten;
}

/** The values of an object's own data properties. A getter could build or change something. */
export function ownValues(object: object): unknown[] {
  return Object.getOwnPropertyNames(object).map(
    (key) => Object.getOwnPropertyDescriptor(object, key)?.value as unknown,
  );
}

/** The objects that a class and its bases hold as static properties. */
export function staticsOf(info: ClassInfo): unknown[] {
  const statics: unknown[] = [];
  for (let type: object | null = info.type; typeof type === "function"; type = prototypeOf(type)) {
    for (const key of Object.keys(type)) {
      const value: unknown = Object.getOwnPropertyDescriptor(type, key)?.value;
      if (isObject(value)) statics.push(value);
    }
  }
  return statics;
}

/** Whether assigning a property must fail, so that filling its instance is the only way to read it. */
export function isReadOnly(owner: object, key: PropertyKey): boolean {
  for (let holder: object | null = owner; holder; holder = prototypeOf(holder)) {
    const property = Object.getOwnPropertyDescriptor(holder, key);
    if (property) return !property.writable && !property.set;
  }
  return false;
}
