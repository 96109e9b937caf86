import { intern, Shape } from "../document/shape";
import { builtInRegistration } from "./built-in-classes";
import { builtInOf, contentOf, Form, prototypeOf } from "./built-ins";
import type { ClassOptions } from "./class-options";
import type { IRecordable } from "./recorder";
import type { Registration } from "./registrations";
import { builtInType, type Class, Declared, TypeKind } from "./type";

type Options = ClassOptions<object>;

/** Stands in for the class of an object made by `Object.create(template)`, which has none. */
class Classless {
  constructor() {
    throw new TypeError("its prototype belongs to no class");
  }
}

/** Few enough for a bit each in a small integer. */
export const BUCKETS = 29;
let classCount = 0;

/** A class keeps its bucket when a registration during a call has it described anew. */
const buckets = new WeakMap<object, number>();

/** What walks need to know about all objects with one prototype. */
export class ClassInfo {
  readonly form: Form;
  readonly type: Class;
  /** The saved name: a registered one, or the tag of a plain object or a built-in class. For a block, its type. */
  readonly name: string | undefined;
  readonly create: Options["create"];
  /** Whether its instances are built with no constructor. */
  readonly isBlank: boolean;
  readonly record: Options["record"];
  readonly text: Options["text"];
  readonly immutable: boolean;
  readonly keepUnknown: boolean;
  /** Whether its objects are instances that list their fields. */
  readonly hasFields: boolean;
  /** Whether an object is a plain value in unshared fields, so that it may appear in many. */
  readonly repeatable: boolean;
  /** The registrations of the class and its bases, nearest first. */
  readonly chain: Registration[] = [];
  /** Those of them whose version a save must state. */
  versioned: Registration[] = [];
  /** Whether the class has no way to be recorded, unless its instances bring their own `record`. */
  readonly opaque: boolean;
  /** For an opaque class that is saved by its content, such as a subclass of `Map`: that built-in. */
  readonly content: ClassInfo | undefined;
  /** The type of a field that holds exactly this. */
  readonly declared: Declared;
  /** The root of this class's shapes. */
  readonly shape: Shape;
  /** Identity tables are split by this: the engine fills several small tables far faster than one large one. */
  readonly bucket: number;
  /** The class that is built in this one's stead: itself, unless `replace` took its name. */
  current: ClassInfo = this;
  /** What the walks have learned of the class, and the answers that `rest` has had. */
  memory: object | undefined = undefined;
  selections: object[] = [];
  /** How many of its objects the general walk has dealt with, until it is hot; and what the compiler knows of it. */
  uses = 0;
  compiled: object | undefined = undefined;

  constructor(
    readonly prototype: object | null,
    find: (prototype: object) => Registration | undefined,
    asContent?: ReturnType<typeof contentOf>,
  ) {
    let builtInBase: Registration | undefined;
    for (let base = asContent ? null : prototype; base; base = prototypeOf(base)) {
      const registration = find(base);
      if (registration) this.chain.push(registration);
      builtInBase ??= builtInRegistration(base);
    }
    const own = [this.chain[0], builtInBase].find((nearest) => nearest?.type.prototype === prototype);
    const builtIn = asContent ?? (own ? undefined : builtInOf(prototype));
    const options = own?.options ?? {};
    const { constructor, record: method } = (prototype ?? {}) as { constructor: Class; record?: unknown };
    this.form = builtIn?.form ?? Form.Instance;
    this.type = own?.type ?? (constructor?.prototype === prototype ? constructor : Classless);
    this.name = own ? intern(own.name) : builtIn?.name;
    this.text = options.text;

    const recorder = this.chain.find((base) => base.options.record);
    const inherited = recorder && method === (recorder.type.prototype as { record?: unknown }).record;
    const recordsAsBuiltIn = own && !method && !this.text;
    this.record = inherited ? recorder.options.record : recordsAsBuiltIn ? builtInBase?.options.record : undefined;
    this.create = options.create;
    const builder = this.chain.find((base) => base.options.construct !== undefined);
    this.isBlank = builder?.options.construct === false && !this.create && !this.text;

    this.immutable = options.immutable === true;
    this.keepUnknown = this.chain.find((base) => base.options.keepUnknown !== undefined)?.options.keepUnknown === true;
    this.hasFields = !builtIn && !this.text;
    this.repeatable = this.immutable || this.form === Form.Date;
    this.opaque = this.hasFields && !this.record && typeof method !== "function";
    const content = this.opaque && !this.immutable && this.isClass ? contentOf(prototype as object) : undefined;
    this.content = content && new ClassInfo(prototype, find, content);
    this.declared = builtIn ? builtInType(builtIn.form, builtIn.name) : new Declared(TypeKind.Class, this.type);
    this.shape = new Shape(this.name);
    this.bucket = buckets.get(prototype ?? Classless) ?? classCount++ % BUCKETS;
    buckets.set(prototype ?? Classless, this.bucket);
  }

  canRecord(object: object): boolean {
    return !this.opaque || typeof (object as IRecordable).record === "function";
  }

  get isClass(): boolean {
    return this.type !== Classless;
  }

  /** Whether its constructor, or one that it inherits, has parameters that no `create` fills. */
  get lacksArguments(): boolean {
    let type = this.type;
    while (typeof type === "function" && !type.length) type = Object.getPrototypeOf(type) as Class;
    return !this.create && !this.isBlank && typeof type === "function";
  }

  /** The name for messages. */
  get title(): string {
    return this.name ?? (this.type.name || "an unnamed class");
  }
}
