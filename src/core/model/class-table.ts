import { builtInClassNamed } from "./built-in-classes";
import { Form, prototypeOf } from "./built-ins";
import type { Class } from "./class";
import { ClassInfo } from "./class-info";
import { everywhere, type Registration, Registrations } from "./registrations";
import { registrationsOf, type Registry } from "./registry";

export type { ClassInfo };

let editions = 0;

const tables = new WeakMap<Registrations, ClassTable>();

/** The classes of a registry, or of the default one. */
export function tableOf(registry: Registry | undefined): ClassTable {
  const registrations = registrationsOf(registry);
  let table = tables.get(registrations);
  if (!table) tables.set(registrations, (table = new ClassTable(registrations)));
  return table;
}

/** Describes classes as one registry has them. */
export class ClassTable {
  /** Differs between tables, and changes with each registration. */
  edition = ++editions;
  readonly #registrations: Registrations;
  #infos: WeakMap<object, ClassInfo> | undefined;
  #namedInfos: Map<string, ClassInfo> | undefined;
  #bare: ClassInfo | undefined;

  /** @param fallback Where to look for classes that the registry lacks. */
  constructor(
    registrations: Registrations,
    readonly fallback?: (prototype: object) => Registration | undefined,
  ) {
    this.#registrations = registrations;
    registrations.changed = () => {
      this.#infos = this.#namedInfos = undefined;
      this.edition = ++editions;
    };
  }

  /** A view for naming classes when the caller cannot know which registry holds them. */
  orAnyOther(): ClassTable {
    return new ClassTable(
      new Registrations(),
      (prototype) => this.registration(prototype) ?? everywhere.get(prototype),
    );
  }

  /** The version of a class in whichever registry holds it. */
  versionAnywhere({ prototype }: Class): number {
    return (this.registration(prototype) ?? everywhere.get(prototype))?.options.version ?? 0;
  }

  /** Every name and alias. */
  names(): Iterable<string> {
    return this.#registrations.byName.keys();
  }

  /** Every registered class. */
  registered(): Class[] {
    return [...this.#registrations.byName.values()].map(({ type }) => type);
  }

  registration(prototype: object): Registration | undefined {
    return this.#registrations.byPrototype.get(prototype) ?? this.fallback?.(prototype);
  }

  /** Whether a save must state a class's version. After `replace` even 0 counts, or an old instance could pass for a new one. */
  isVersioned({ name, options }: Registration): boolean {
    return Boolean(options.version || this.#registrations.byName.get(name)?.options.version);
  }

  /**
   * The registration whose version a save must state when an object of `asker` asks for it. Its own chain's are
   * stated anyway, and after `replace` those are the ones that count.
   */
  toState(type: Class, asker: ClassInfo): Registration | undefined {
    const registration = this.registration(type.prototype);
    const isNews =
      registration && this.isVersioned(registration) && !asker.chain.some(({ name }) => name === registration.name);
    return isNews ? registration : undefined;
  }

  /** The class that a saved name or alias stands for. */
  named(name: string): ClassInfo | undefined {
    let info = this.#namedInfos?.get(name);
    if (!info) {
      const type = this.#holderOf(name);
      if (type) (this.#namedInfos ??= new Map()).set(name, (info = this.info(type.prototype).current));
    }
    return info;
  }

  /** How an object is taken apart. */
  of(object: object): ClassInfo {
    const info = this.info(prototypeOf(object));
    return info.content === undefined || info.canRecord(object) ? info : info.content;
  }

  info(prototype: object | null): ClassInfo {
    if (!prototype) return (this.#bare ??= new ClassInfo(null, () => undefined));
    return this.#infos?.get(prototype) ?? this.#describe(prototype);
  }

  /** Whether a class is `base` or extends it. Classes that share a name through `replace` count as one. */
  extends(info: ClassInfo, base: Class): boolean {
    if (info.type === base || Object.prototype.isPrototypeOf.call(base.prototype, info.prototype as object))
      return true;
    const { current } = this.info(base.prototype);
    if (info.chain.some(({ type }) => this.info(type.prototype).current === current)) return true;
    return info.current !== info && this.extends(info.current, base);
  }

  #holderOf(name: string): Class | undefined {
    return this.#registrations.byName.get(name)?.type ?? builtInClassNamed(name);
  }

  #describe(prototype: object): ClassInfo {
    const info = new ClassInfo(prototype, (base) => this.registration(base));
    (this.#infos ??= new WeakMap()).set(prototype, info);
    info.versioned = info.chain.filter((registration) => this.isVersioned(registration));
    const holder = info.form === Form.Instance && info.name !== undefined && this.#holderOf(info.name);
    if (holder && holder.prototype !== prototype) info.current = this.info(holder.prototype).current;
    return info;
  }
}
