import { intern, Shape } from "../document/shape";
import { isBuiltIn } from "../document/tags";
import { RecorderError } from "../report/error";
import { describe, quote, suggest } from "../report/wording";
import { builtInOf, Form } from "./built-ins";
import type { ClassOptions } from "./registry";
import { builtInType, type Class, Declared, TypeKind } from "./type";

type Options = ClassOptions<object>;

export interface Registration {
  readonly type: Class;
  readonly name: string;
  readonly options: Options;
}

/** Stands in for the class of an object made by `Object.create(other)`, which has none. */
const NO_CLASS = ((): Class =>
  class {
    constructor() {
      throw new TypeError("its prototype belongs to no class");
    }
  })();

/** Few enough for a bit each, with one more to spare, in a small integer. */
export const BUCKETS = 29;
let classCount = 0;
let editions = 0;

/** What walks need to know about all objects with one prototype. */
export class ClassInfo {
  readonly form: Form;
  readonly type: Class;
  /** The saved name: a registered one, or the tag of a plain object. For a block, its type. */
  readonly name: string | undefined;
  readonly create: Options["create"];
  readonly record: Options["record"];
  readonly text: Options["text"];
  readonly immutable: boolean;
  readonly keepUnknown: boolean;
  /** Whether an object is a plain value in unshared fields, so that it may appear in many. */
  readonly repeatable: boolean;
  /** The registrations of the class and its bases, nearest first. */
  readonly chain: Registration[] = [];
  /** Those of them whose version a save must state. */
  versioned: Registration[];
  /** Whether the class has no way to be recorded, unless its instances bring their own `record`. */
  readonly opaque: boolean;
  /** Whether it is just a class with a `record` method, built by `new`. */
  ordinary: boolean;
  /** The type of a field that holds exactly this. */
  readonly declared: Declared;
  /** The root of this class's shapes. */
  readonly shape: Shape;
  /** The fields that an instance last recorded. */
  lastShape: Shape;
  /** Identity tables are split by this: the engine fills several small tables far faster than one large one. */
  readonly bucket = classCount++ % BUCKETS;
  /** The class that is built in this one's stead: itself, unless `replace` took its name. */
  current: ClassInfo = this;

  constructor(
    readonly prototype: object | null,
    /** The edition of the table that this is true for. */
    readonly edition: number,
    find: (prototype: object) => Registration | undefined,
  ) {
    for (let base = prototype; base; base = Object.getPrototypeOf(base) as object | null) {
      const registration = find(base);
      if (registration) this.chain.push(registration);
    }
    const own = this.chain[0]?.type.prototype === prototype ? this.chain[0] : undefined;
    const builtIn = own ? undefined : builtInOf(prototype);
    const options = own?.options ?? {};
    const recorder = this.chain.find((base) => base.options.record);
    const method = (prototype as { record?: unknown } | null)?.record;
    const inherited = recorder && method === (recorder.type.prototype as { record?: unknown }).record;
    this.form = builtIn?.form ?? Form.Instance;
    const { constructor } = (prototype ?? {}) as { constructor: Class };
    this.type = own?.type ?? (constructor?.prototype === prototype ? constructor : NO_CLASS);
    this.name = own ? intern(own.name) : builtIn?.name;
    this.create = options.create;
    this.record = inherited ? recorder.options.record : undefined;
    this.text = options.text;
    this.immutable = options.immutable === true;
    this.keepUnknown = this.chain.find((base) => base.options.keepUnknown !== undefined)?.options.keepUnknown === true;
    this.repeatable = this.immutable || this.form === Form.Date;
    this.versioned = [];
    this.opaque = !builtIn && !this.text && !this.record && typeof method !== "function";
    this.ordinary = !(
      builtIn ||
      this.opaque ||
      this.text ||
      this.record ||
      this.create ||
      this.immutable ||
      this.keepUnknown
    );
    this.declared = builtIn ? builtInType(builtIn.form, builtIn.name) : new Declared(TypeKind.Class, this.type);
    this.lastShape = this.shape = new Shape(this.name);
  }

  /** Whether its constructor, or one that it inherits, has parameters that no `create` fills. */
  get lacksArguments(): boolean {
    let type = this.type;
    while (typeof type === "function" && !type.length) type = Object.getPrototypeOf(type) as Class;
    return !this.create && typeof type === "function";
  }

  /** The name for messages. */
  get title(): string {
    return this.name ?? (this.type.name || "an unnamed class");
  }
}

/** Each class's latest registration in any registry. */
const everywhere = new WeakMap<object, Registration>();

const OPTIONS = ["create", "record", "text", "immutable", "aliases", "version", "keepUnknown", "replace"];

// eslint-disable-next-line no-control-regex -- control characters, lone surrogates and the two that XML lacks
const UNSAVEABLE = /[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]/u;

function refuse(message: string): never {
  throw new RecorderError("registration", message);
}

const NO_OPTIONS: Options = {};

/** A copy of a class's options, once they are found sound. */
function checked(given: Options): Options {
  const options = { ...given };
  const { aliases = [], version = 0, text, create, record } = options;
  const stray = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (stray !== undefined)
    refuse(`There is no option ${quote(stray)}.${suggest(stray, OPTIONS)} Correct it, or remove it.`);
  if (!Array.isArray(aliases)) refuse("aliases must be an array of names.");
  if (!Number.isSafeInteger(version) || version < 0) refuse("version must be a whole number, 0 or more.");
  const functions = text ? [text.read, text.write] : [create, record].filter((given) => given !== undefined);
  if (functions.some((given) => typeof given !== "function") || (text && (create || record))) {
    refuse("Give functions as create and record, or as text.write and text.read, but not both kinds.");
  }
  return options;
}

/** The inside of a `Registry`. */
export class ClassTable {
  /** Differs between tables, and changes with each registration. */
  edition = ++editions;
  readonly #byName = new Map<string, Registration>();
  readonly #byPrototype = new WeakMap<object, Registration>();
  #infos: WeakMap<object, ClassInfo> | undefined;
  #namedInfos: Map<string, ClassInfo> | undefined;
  #bare: ClassInfo | undefined;

  /** @param fallback Where to look for classes that this table lacks. */
  constructor(readonly fallback?: (prototype: object) => Registration | undefined) {}

  /** A view for naming classes when the caller cannot know which registry holds them. */
  orAnyOther(): ClassTable {
    return new ClassTable((prototype) => this.registration(prototype) ?? everywhere.get(prototype));
  }

  add(type: Class, name: string, given?: Options): void {
    if (typeof type !== "function" || !type.prototype) refuse(`register takes a class, found ${describe(type)}.`);
    const options = given === undefined ? NO_OPTIONS : checked(given);
    if (builtInOf(type.prototype)) refuse(`${type.name} is supported as it is. Do not register it.`);
    const earlier = this.#byPrototype.get(type.prototype);
    if (earlier && earlier.name !== name) {
      refuse(
        `${type.name} is already registered as ${quote(earlier.name)}. Keep one name, and put the other in aliases.`,
      );
    }
    const { aliases } = options;
    this.#checkName(name, type, options);
    if (aliases) for (const alias of aliases) this.#checkName(alias, type, options);
    const registration = { type, name, options };
    this.#byName.set(name, registration);
    if (aliases) for (const alias of aliases) this.#byName.set(alias, registration);
    this.#byPrototype.set(type.prototype, registration);
    everywhere.set(type.prototype, registration);
    this.#infos = this.#namedInfos = undefined;
    this.edition = ++editions;
  }

  #checkName(name: string, type: Class, { replace }: Options): void {
    if (typeof name !== "string") refuse(`Give ${type.name} a name to be saved under: register(Class, "Game.Entity").`);
    if (isBuiltIn(name) || UNSAVEABLE.test(name))
      refuse(`${quote(name)} is a built-in type name or holds control characters. Choose another name.`);
    const holder = this.#byName.get(name);
    if (holder && holder.type !== type && !replace) {
      refuse(
        `${quote(name)} is taken by ${holder.type.name}. Choose another name, or pass replace: true for hot reload.`,
      );
    }
  }

  /** Every name and alias. */
  names(): Iterable<string> {
    return this.#byName.keys();
  }

  registration(prototype: object): Registration | undefined {
    return this.#byPrototype.get(prototype) ?? this.fallback?.(prototype);
  }

  /** The class that a saved name or alias stands for. */
  named(name: string): ClassInfo | undefined {
    let info = this.#namedInfos?.get(name);
    if (!info) {
      const registration = this.#byName.get(name);
      if (registration)
        (this.#namedInfos ??= new Map()).set(name, (info = this.info(registration.type.prototype).current));
    }
    return info;
  }

  info(prototype: object | null): ClassInfo {
    return this.#infos?.get(prototype as object) ?? this.#describe(prototype);
  }

  #describe(prototype: object | null): ClassInfo {
    if (!prototype) return (this.#bare ??= new ClassInfo(null, this.edition, () => undefined));
    const info = new ClassInfo(prototype, this.edition, (base) => this.registration(base));
    (this.#infos ??= new WeakMap()).set(prototype, info);
    // After `replace`, even version 0 must be stated, or an old instance could pass for a new one.
    info.versioned = info.chain.filter(
      ({ name, options }) => options.version || this.#byName.get(name)?.options.version,
    );
    const holder = info.form === Form.Instance && info.name !== undefined && this.#byName.get(info.name);
    if (holder && holder.type !== info.type) {
      info.current = this.info(holder.type.prototype).current;
      info.ordinary = false;
    }
    return info;
  }

  /** Whether a class is `base` or extends it. Classes that share a name through `replace` count as one. */
  extends(info: ClassInfo, base: Class): boolean {
    if (info.type === base || Object.prototype.isPrototypeOf.call(base.prototype, info.prototype as object))
      return true;
    const { current } = this.info(base.prototype);
    return info.chain.some(({ type }) => this.info(type.prototype).current === current);
  }
}
