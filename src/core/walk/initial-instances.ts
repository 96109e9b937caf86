// A field's initial instance is the object that it holds before it is read. That object is filled in place only if its
// owner's construction made it, and only once. `verdictOn` is the whole rule.
import { prototypeOf } from "../model/built-ins";
import type { ClassInfo } from "../model/class-info";
import { memoryOf } from "./class-memory";
import type { Settings } from "./settings";
import { isAmong, type Statics } from "./statics";

/** Counts the instances that have been filled, and so gives each a time. */
let clock = 0;

/** Stands for the time of an instance that several owners start with. No instance is filled at this time. */
const CONSTANT = 0;

export function now(): number {
  return clock;
}

export const enum Origin {
  /** This call has built the object. */
  Built,
  /** `create` or a factory has given an object that existed before. */
  Reused,
  /** It is the root that `into` gave. */
  Into,
}

/** One object that the library has built or been given, with all the parts that came with it. */
export class Assembly {
  private given: Given | undefined = undefined;

  /** @param since The time at which its reading began. An instance that was filled sooner belongs to something else. */
  constructor(
    readonly info: ClassInfo,
    readonly origin = Origin.Built,
    readonly since = clock,
  ) {}

  /** Notes what one of its fields has been given. A setter or `record` may put that in another field too. */
  give(value: object): void {
    if (!Array.isArray(value)) this.given = new Given(value, this.given);
  }

  wasGiven(value: object): boolean {
    let { given } = this;
    while (given !== undefined && given.value !== value) given = given.before;
    return given !== undefined;
  }
}

/** A linked list, since most assemblies have one or two and an array would make room for seventeen. */
class Given {
  constructor(
    readonly value: object,
    readonly before: Given | undefined,
  ) {}
}

/** A field that starts as an object. */
export class Field {
  constructor(
    readonly assembly: Assembly,
    /** The class whose `record` lists it. */
    readonly info: ClassInfo,
    /** Its property, unless it is read by `exchange`. */
    readonly owner: object | undefined,
    readonly key: PropertyKey | undefined,
    /** The owner's class, if that is a part which is recorded in line, as by `fields(this.part, "pos")`. */
    readonly inline?: ClassInfo,
  ) {}

  /** Whether assigning it must fail, so that filling its instance is the only way to read it. */
  get isReadOnly(): boolean {
    for (let holder = this.owner ?? null; holder; holder = prototypeOf(holder)) {
      const property = Object.getOwnPropertyDescriptor(holder, this.key as PropertyKey);
      if (property) return !property.writable && !property.set;
    }
    return false;
  }
}

export const enum Verdict {
  Fill,
  Replace,
  /** Replace it: it is a static object of its class or its owner's. */
  Static,
  /** Replace it: several owners start with it. */
  Constant,
  /** Replace it: it turns out to be a constant, which has been overwritten. */
  Overwritten,
}

/** What the rule needs to know of the call. */
export interface Call {
  readonly serial: number;
  readonly settings: Settings;
  readonly statics: Statics;
}

/**
 * Decides on an initial instance, and changes nothing.
 *
 * @param prototype That of `initial`. Generated code gets it at less cost.
 * @param info The class that is to be read.
 * @param source In clone, the object that is being copied.
 */
export function verdictOn(
  initial: object,
  prototype: object | null,
  info: ClassInfo,
  source: unknown,
  field: Field,
  call: Call,
): Verdict {
  if (prototype !== info.prototype || info.immutable || Object.isFrozen(initial)) return Verdict.Replace;
  if (call.settings.external?.(initial)) return Verdict.Replace;
  const holders = call.statics.holdersOf(initial);
  if (holders && [info, field.info, field.inline].some((each) => isAmong(each?.type, holders))) return Verdict.Static;

  const { assembly } = field;
  const { stamps } = memoryOf(info);
  const time = stamps.timeOf(initial);
  const isNew = assembly.origin === Origin.Built;
  if (time === CONSTANT || (time === undefined && initial === source && isNew)) return Verdict.Constant;
  if (assembly.wasGiven(initial)) return Verdict.Replace;
  // A call that began during this one has made a new object, as in `stats = clone(STATS)`.
  if (time === undefined || stamps.callOf(initial) > call.serial) return Verdict.Fill;
  if (time > assembly.since) return Verdict.Replace;
  return isNew ? Verdict.Overwritten : Verdict.Fill;
}

/** Notes that a call has filled an object, or built it for a field, so that no other field fills it. */
export function noteFilled(object: object, info: ClassInfo, call: Call): void {
  memoryOf(info).stamps.set(object, ++clock, call.serial);
}

export function noteConstant(object: object, info: ClassInfo): void {
  memoryOf(info).stamps.set(object, CONSTANT, 0);
}

/** Whether a call has filled an object, or found it to be a constant. */
export function isKnown(object: object, info: ClassInfo): boolean {
  return memoryOf(info).stamps.timeOf(object) !== undefined;
}
