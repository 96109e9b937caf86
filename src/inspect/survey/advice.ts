// Puts what a survey has found into words: one report for each class or field, with the line to write.
import { isObject, prototypeOf } from "../../core/model/built-ins";
import { unregistered } from "../../core/model/check";
import type { ClassInfo } from "../../core/model/class-info";
import { KindVerdict, kindWarning, verdictOnKind } from "../../core/model/held-kind";
import { TypeKind } from "../../core/model/type";
import { type ErrorCode, Problem } from "../../core/report/error";
import { messageOf } from "../../core/report/reporter";
import { describe, quote } from "../../core/report/wording";
import { blankOf } from "../../core/walk/no-constructor";
import { type Findings, nameOfField } from "../findings";
import { anyLine, itemsLine, literal, ownerIn } from "./lines";
import { Lister, type Part } from "./parts";
import type { Place, Site, Survey } from "./survey";

/** The fields of an instance that was built with no arguments, or what its constructor threw. */
type Trial = { readonly fields: readonly Part[] } | { readonly thrown: unknown };

export class Advice {
  readonly #survey: Survey;
  readonly #findings: Findings;
  readonly #trials = new Map<ClassInfo, Trial | undefined>();
  readonly #mixed = new Set<Site>();
  readonly #names: Set<string>;

  constructor(survey: Survey, findings: Findings) {
    this.#survey = survey;
    this.#findings = findings;
    this.#names = new Set(survey.classes.names());
  }

  onFields(): void {
    for (const site of this.#survey.allSites) {
      this.#sharing(site);
      this.#refusal(site);
    }
  }

  /** @param copied The objects that a trial copy has reached. It has seen for itself how they are built. */
  onClasses(copied: ReadonlySet<unknown>): void {
    for (const [info, places] of this.#survey.instances) {
      const unseen = places.filter(({ value }) => !copied.has(value));
      const built = unseen.find((place) => this.#isConstructed(place));
      if (built) this.#construction(info, built);
      if (built && !this.#sparesConstructor(info)) for (const place of unseen) this.#kinds(info, place);
      this.#registration(info, places[0]);
    }
  }

  #report(code: ErrorCode, topic: unknown, message: string, place: Place): void {
    this.#findings.error(code, topic, message, place.path);
  }

  #sharing(site: Site): void {
    const { info, label, repeat, tooDeep } = site;
    if (!info || !site.needsSharing) return;
    const place = repeat?.[0] ?? (tooDeep as Place);
    const isTyped = place.part.type.kind !== TypeKind.Untyped;
    const line =
      label === undefined
        ? "recordAsThis cannot be shared, so give the field a label and record it with shared()."
        : isTyped
          ? "Put shared() into the line that records it: recorder.shared().record(...)."
          : `Write: recorder.shared().fields(${ownerIn(info)}, ${literal(label)});`;
    const name = nameOfField(info, label);
    if (!repeat)
      return this.#report("max-depth", site, `${name} needs shared(): its chain passes maxDepth. ${line}`, place);
    const [first, second] = [...repeat].sort((a, b) => a.order - b.order);
    const message = `${name} needs shared(): the same object is at ${first.path || "the root"} and at ${second.path}. ${line}`;
    this.#report("repeated-object", site, message, second);
  }

  #refusal(site: Site): void {
    const { info, label, refused } = site;
    if (!refused) return;
    const [place, { code, message }] = refused;
    if (!info) return this.#report(code, site, message, place);
    const name = nameOfField(info, label);
    if (!isUnsaveable(site) || isObject(place.value)) {
      const line = isUnsaveable(site) ? ` To leave it out, write: recorder.ignore(${literal(label)});` : "";
      return this.#report(code, site, `${name}: ${message}${line}`, place);
    }
    const isWhole = place.part.modifiers !== undefined;
    const text =
      `${name} ${isWhole ? "is" : "has in it"} ${describe(place.value)}, which cannot be saved. ` +
      `Name ${isWhole ? "it" : "the field's values"} in a table with t.enum(TABLE), or leave ${isWhole ? "it" : "the whole field"} out and set it in afterRead. ` +
      `To leave it out, write: recorder.ignore(${literal(label)});`;
    this.#report(code, site, text, place);
  }

  /** `undefined` for a class whose constructor the library does not call. */
  #trial(info: ClassInfo): Trial | undefined {
    if (!this.#trials.has(info)) {
      const isSpared = !info.hasFields || info.create || info.isBlank;
      this.#trials.set(info, isSpared ? undefined : this.#construct(info));
    }
    return this.#trials.get(info);
  }

  #construct(info: ClassInfo): Trial {
    const { settings, intent } = this.#survey;
    try {
      const blank = new (info.type as new () => object)();
      const lister = new Lister(settings.silenced(), intent);
      return { fields: lister.run(() => lister.fieldsOf(blank, info)) };
    } catch (thrown) {
      return { thrown };
    }
  }

  /** Whether loading builds the object at a place, and does not fill one that its owner or a factory has made. */
  #isConstructed(place: Place): boolean {
    const { info: owner, label } = place.site;
    if (place.modifiers.factories) return false;
    if (!owner || place.isShared || !place.part.modifiers) return true;
    if (owner.create) return false;
    const trial = this.#sparesConstructor(owner) ? undefined : this.#trial(owner);
    const start = trial && "fields" in trial && trial.fields.find(({ keys }) => keys[0] === label)?.value;
    return !isObject(start) || prototypeOf(start) !== place.info?.prototype || Object.isFrozen(start);
  }

  /** Whether the line for a class that has no `record` yet says `construct: false`. */
  #sparesConstructor(info: ClassInfo): boolean {
    if (!info.opaque || blankOf(info) instanceof Problem) return false;
    return info.lacksArguments || "thrown" in (this.#trial(info) ?? {});
  }

  #construction(info: ClassInfo, place: Place): void {
    const trial = this.#trial(info);
    if (!trial || "fields" in trial) return;
    this.#report("cannot-construct", info, needsArguments(info, trial.thrown), place);
  }

  #kinds(info: ClassInfo, place: Place): void {
    const trial = this.#trial(info);
    if (!trial || "thrown" in trial) return;
    for (const { keys, type, value } of place.fields) {
      const [label] = keys;
      if (type.kind !== TypeKind.Untyped || isObject(value) || typeof label !== "string") continue;
      const initial = trial.fields.find((field) => field.keys[0] === label)?.value;
      const verdict = verdictOnKind(value, initial, false);
      const site = this.#survey.siteOf(info, label);
      if (verdict === KindVerdict.Fits || this.#mixed.has(site)) continue;
      this.#mixed.add(site);
      this.#findings.mixedKinds(info, label, kindWarning(verdict, value, initial), place.pathTo(label), value, initial);
    }
  }

  #registration(info: ClassInfo, place: Place): void {
    const lacksRecord = !info.canRecord(place.value as object);
    const lacksName = info.name === undefined && !this.#survey.settings.external;
    if (!lacksRecord && !lacksName) return;
    if (!info.isClass) return this.#report("unregistered-class", info, unregistered(info).message, place);
    const isFailing = this.#findings.has("cannot-construct", info) && !(blankOf(info) instanceof Problem);
    const options = [
      ...(this.#sparesConstructor(info) || isFailing ? ["construct: false"] : []),
      ...(lacksRecord ? [`record(value, recorder) { ${this.#statements(info).join(" ")} }`] : []),
    ];
    const rest = options.length ? `, { ${options.join(", ")} }` : "";
    const line = `register(${place.code}.constructor, ${literal(info.name ?? this.#freeName(info))}${rest});`;
    const fault = !lacksRecord
      ? "is not registered"
      : `${lacksName ? "is not registered, and " : ""}has no record method`;
    this.#report(
      lacksName ? "unregistered-class" : "unsupported-value",
      info,
      `${info.title} ${fault}. Write: ${line}`,
      place,
    );
  }

  /** The body of a `record` that mends every fault of a class's fields. */
  #statements(info: ClassInfo): string[] {
    const sites = [...(this.#survey.sites.get(info)?.values() ?? [])];
    const labels = (chosen: Site[]): string => chosen.map(({ label }) => literal(label)).join(", ");
    const ignored = sites.filter(isUnsaveable);
    const kept = sites.filter((site) => !isUnsaveable(site));
    const shared = kept.filter((site) => site.needsSharing && !this.#mixed.has(site));
    return [
      ...(ignored.length ? [`recorder.ignore(${labels(ignored)});`] : []),
      ...(shared.length ? [`recorder.shared().fields(value, ${labels(shared)});`] : []),
      ...kept
        .filter((site) => this.#mixed.has(site))
        .map((site) => anyLine(site.label as string, "value", site.needsSharing ? "recorder.shared()" : "recorder")),
      ...(info.content ? [itemsLine(info.content.form)] : []),
      "recorder.rest(value);",
    ];
  }

  /** Two classes may have one name, most of all in a minified package. */
  #freeName({ type }: ClassInfo): string {
    const stem = `App.${type.name || "Class"}`;
    let name = stem;
    for (let count = 2; this.#names.has(name); count++) name = `${stem}${count}`;
    this.#names.add(name);
    return name;
  }
}

export function needsArguments(info: ClassInfo, thrown: unknown): string {
  const blank = blankOf(info) instanceof Problem ? "" : "{ construct: false }, or with ";
  return `The constructor of ${info.title} needs arguments: with none it threw ${quote(messageOf(thrown))}. Register the class with ${blank}{ create: (recorder) => new ${info.type.name}(...) }.`;
}

function isUnsaveable({ refused, label }: Site): boolean {
  return refused?.[1].code === "unsupported-value" && label !== undefined;
}
