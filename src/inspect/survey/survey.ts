// Finds in one pass all that keeps a state from being saved, also behind objects that a save would stop at.
import { Form, isObject, prototypeOf } from "../../core/model/built-ins";
import { fitsPrimitive, isWalked, misfit, refusal } from "../../core/model/check";
import type { ClassInfo } from "../../core/model/class-info";
import { type Declared, isOpen, TypeKind } from "../../core/model/type";
import type { Problem } from "../../core/report/error";
import { step } from "../../core/report/trail";
import { RawValue } from "../../core/walk/kept";
import { type Modifiers, SHARED } from "../../core/walk/modifiers";
import type { Settings } from "../../core/walk/settings";
import { fieldType } from "../../core/walk/walk";
import { lostClass } from "../losses/built-ins";
import { isStore } from "../losses/stores";
import { isAdoptable, Lister, type Part } from "./parts";

/** One field of one class, with an example of each fault that it has in any object. The root has no class. */
export class Site {
  /** A place of this field, and another that holds the same object. */
  repeat: [own: Place, other: Place] | undefined;
  /** A place at which a chain through this field passes `maxDepth`. */
  tooDeep: Place | undefined;
  refused: [Place, Problem] | undefined;

  constructor(
    readonly info: ClassInfo | undefined,
    readonly label: string | undefined,
  ) {}

  get needsSharing(): boolean {
    return this.repeat !== undefined || this.tooDeep !== undefined;
  }
}

/** Where a value was met. */
export class Place {
  /** Set if the value is an object that was entered here. */
  info: ClassInfo | undefined;
  fields: readonly Part[] = [];
  depth = 0;

  constructor(
    readonly order: number,
    readonly parent: Place | undefined,
    readonly part: Part,
    readonly value: unknown,
    readonly site: Site,
    readonly modifiers: Modifiers,
  ) {}

  get path(): string {
    return this.#route()
      .flatMap(({ keys }) => keys)
      .reduce<string>(step, "");
  }

  pathTo(label: string): string {
    return step(this.path, label);
  }

  /** An expression for the value, in which the root is `state`. */
  get code(): string {
    return this.#route().reduce((whole, { code }) => code(whole), "state");
  }

  get isShared(): boolean {
    return this.modifiers.shared || this.site.needsSharing;
  }

  #route(): Part[] {
    const parts = [this.part];
    for (let place = this.parent; place; place = place.parent) parts.push(place.part);
    return parts.reverse();
  }
}

export function surveyOf(value: unknown, type: unknown, settings: Settings): Survey {
  const plain = new Survey(settings, false).explore(value, type, settings.maxItems);
  // A subclass that loads as its base is only warned of. But where there is work to do anyway, it is part of that.
  return plain.hasFaults ? new Survey(settings, true).explore(value, type, settings.maxItems) : plain;
}

/** It goes breadth first, so each example has the shortest path there is. */
export class Survey extends Lister {
  readonly root = new Site(undefined, undefined);
  readonly sites = new Map<ClassInfo, Map<string | undefined, Site>>();
  /** The places at which instances were entered, by class. */
  readonly instances = new Map<ClassInfo, Place[]>();
  readonly #places: Place[] = [];
  readonly #first = new Map<object, Place>();
  /** For each frozen object, the fields for which it has been entered again. */
  readonly #again = new Map<object, Set<Site>>();
  #byPath: Map<string, Site> | undefined = undefined;

  readonly #adoptsCollections: boolean;
  /** For each field that holds a subclass of `Map` or `Set`, the prototype of what it starts as. */
  readonly #starts = new Map<Site, object | null>();

  /** @param adoptsCollections Whether a subclass of `Map` or `Set` that would load as its base counts as lacking `record`. */
  constructor(settings: Settings, adoptsCollections: boolean) {
    super(settings.silenced(), settings.external ? "clone" : "serialize");
    this.#adoptsCollections = adoptsCollections;
  }

  explore(value: unknown, type: unknown, maxItems: number): this {
    return this.run(() => {
      this.#meet(undefined, { value, type: fieldType(type, SHARED), keys: [], code: String }, this.root, SHARED);
      // Getters may make objects without end. The walks that follow report the limit.
      for (const place of this.#places) if (this.items <= maxItems) this.#enter(place);
      this.#measureChains();
      return this;
    });
  }

  /** Whether a save is sure to be refused. */
  get hasFaults(): boolean {
    const lacksEntry = (info: ClassInfo, { value }: Place): boolean =>
      !info.canRecord(value as object) || (info.name === undefined && !this.settings.external);
    return (
      this.allSites.some((site) => site.needsSharing || site.refused) ||
      [...this.instances].some(([info, [first]]) => lacksEntry(info, first))
    );
  }

  get allSites(): Site[] {
    return [this.root, ...[...this.sites.values()].flatMap((byLabel) => [...byLabel.values()])];
  }

  siteOf(info: ClassInfo, label: string | undefined): Site {
    let sites = this.sites.get(info);
    if (!sites) this.sites.set(info, (sites = new Map<string | undefined, Site>()));
    if (!sites.has(label)) sites.set(label, new Site(info, label));
    return sites.get(label) as Site;
  }

  /** The fields that hold a value which was refused, or an instance that is not among those copied. */
  uncopied(copied: ReadonlySet<unknown>): Set<Site | undefined> {
    const sites = new Set<Site | undefined>();
    for (const site of this.allSites) if (site.refused) sites.add(site);
    for (const { value, site } of this.#places) {
      const { hasFields, immutable } = this.classes.of(value as object);
      if (hasFields && !immutable && !copied.has(value)) sites.add(site);
    }
    return sites;
  }

  /** The field that a path leads to or into. */
  siteAt(path: string): Site | undefined {
    if (!this.#byPath) {
      const byPath = (this.#byPath = new Map<string, Site>());
      const paths = new Map<Place | undefined, string>();
      for (const place of this.#places) {
        const own = place.part.keys.reduce<string>(step, paths.get(place.parent) ?? "");
        paths.set(place, own);
        byPath.set(own, place.site);
        for (const { keys } of place.fields)
          byPath.set(step(own, keys[0]), this.siteOf(place.info as ClassInfo, keys[0] as string | undefined));
      }
    }
    return this.#byPath.get(path) ?? this.#byPath.get(path.replace(/(\.[^.[]*|\[[^[]*)$/, ""));
  }

  #meet(parent: Place | undefined, part: Part, site: Site, modifiers: Modifiers): void {
    const { type } = part;
    const value = this.unwrapped(part.value);
    if (this.isExternal(value, type) || (type.kind === TypeKind.Raw && value instanceof RawValue)) return;
    if (!isWalked(value, type) && fitsPrimitive(type, value, this.classes)) return;
    const place = new Place(this.#places.length, parent, part, value, site, modifiers);
    if (isWalked(value, type)) this.#places.push(place);
    else site.refused ??= [place, misfit(type, value, this.classes)];
  }

  #enter(place: Place): void {
    const { site, part } = place;
    const object = place.value as object;
    const content = this.classes.of(object);
    const problem = this.#refusal(part.type, object, content);
    const info = (!problem && this.#lostSubclass(place, content)) || content;
    if (problem) site.refused ??= [place, problem];
    if (problem && !(info.hasFields && isAdoptable(info))) return;
    const first = this.#first.get(object);
    if (first && !this.#isEnteredAgain(first, place, info)) return;
    if (!first) this.#first.set(object, place);
    place.info = info;
    if (info.immutable && this.settings.external) return;
    if (info.form === Form.Instance) {
      if (!this.instances.has(info)) this.instances.set(info, []);
      this.instances.get(info)?.push(place);
    }
    const parts = this.partsOf(object, info, problem ? info.declared : part.type);
    if (info.hasFields) place.fields = parts;
    const items = info === content ? [] : this.partsOf(object, content, part.type);
    this.items += parts.length + items.length;
    for (const inner of [...parts, ...items]) {
      const own = inner.modifiers ? this.siteOf(info, inner.keys[0] as string | undefined) : site;
      this.#meet(place, inner, own, inner.modifiers ?? place.modifiers);
    }
  }

  #lostSubclass({ value, part, site }: Place, content: ClassInfo): ClassInfo | undefined {
    if (!this.#adoptsCollections || (content.form !== Form.Map && content.form !== Form.Set)) return undefined;
    const info = this.classes.info(prototypeOf(value as object));
    if (info === content || !isOpen(part.type) || isStore(value as object)) return undefined;
    if (!this.#starts.has(site)) this.#starts.set(site, startOf(site));
    const base = content.form === Form.Map ? new Map() : new Set();
    return this.#starts.get(site) !== info.prototype && lostClass(value as object, base) ? info : undefined;
  }

  /** A class that only lacks `record` is a fault of its own, and not of each field that holds one. */
  #refusal(type: Declared, object: object, info: ClassInfo): Problem | undefined {
    const problem = refusal(type, object, info, this.classes);
    const lacksRecord = problem?.code === "unsupported-value" && info.hasFields && isAdoptable(info);
    return lacksRecord ? undefined : problem;
  }

  /** Notes a further place of an object. A frozen one is a value, which is written again with all its parts. */
  #isEnteredAgain(first: Place, place: Place, info: ClassInfo): boolean {
    if (info.repeatable || (first.modifiers.shared && place.modifiers.shared)) return false;
    const object = place.value as object;
    if (Object.isFrozen(object) && !isInsideItself(place)) {
      const sites = this.#again.get(object) ?? new Set();
      this.#again.set(object, sites);
      return sites.size !== sites.add(place.site).size;
    }
    if (!first.modifiers.shared) first.site.repeat ??= [first, place];
    if (!place.modifiers.shared) place.site.repeat ??= [place, first];
    return false;
  }

  #measureChains(): void {
    for (const place of this.#places) {
      if (!place.info) continue;
      place.depth = place.isShared ? Number(place.info.hasFields) : (place.parent?.depth ?? 0) + 1;
      if (place.depth <= this.settings.maxDepth || !isLink(place)) continue;
      place.site.tooDeep = place;
      place.depth = 1;
    }
  }
}

function startOf({ info, label }: Site): object | null {
  if (!info || info.isBlank || info.create || label === undefined) return null;
  try {
    const start = (new (info.type as new () => object)() as Record<string, unknown>)[label];
    return isObject(start) ? prototypeOf(start) : null;
  } catch {
    return null;
  }
}

function isInsideItself(place: Place): boolean {
  for (let outer: Place | undefined = place; outer && !outer.modifiers.shared; outer = outer.parent)
    if (outer.parent?.value === place.value) return true;
  return false;
}

/** Whether the field of a place also leads to its owner, as in a linked list. */
function isLink({ site, parent }: Place): boolean {
  for (let outer = parent; outer; outer = outer.parent) if (outer.site === site) return true;
  return false;
}
