import { Clone } from "../core/clone/clone";
import type { Pair } from "../core/clone/pair";
import type { ClassInfo } from "../core/model/class-info";
import { type ErrorCode, Problem } from "../core/report/error";
import type { Key } from "../core/report/trail";
import type { Owner } from "../core/walk/frame";
import { KEEP, type Keep } from "../core/walk/keep";
import type { Modifiers } from "../core/walk/modifiers";
import { blankOf } from "../core/walk/no-constructor";
import type { Settings } from "../core/walk/settings";
import { type Findings, nameOfField } from "./findings";
import { needsArguments } from "./survey/advice";
import type { Survey } from "./survey/survey";

/** Copies a state as a save and a load would, and adds each object beside its copy to `pairs`. */
export function trialCopy(
  value: unknown,
  type: unknown,
  settings: Settings,
  pairs: Pair[],
  findings: Findings,
  survey: Survey | undefined,
): void {
  Object.assign(new TrialCopy(settings.silenced(), [], undefined, survey), { findsConstants: true }).root(value, type);
  new TrialCopy(settings, pairs, findings, survey).root(value, type);
}

/** It acts as if the faults that a survey has found were mended, and so finds those that lie behind them. */
class TrialCopy extends Clone {
  readonly #findings: Findings | undefined;
  readonly #survey: Survey | undefined;
  readonly #standIns = new Set<object>();
  #kinds: [value: unknown, initial: unknown] = [undefined, undefined];

  constructor(settings: Settings, pairs: Pair[], findings: Findings | undefined, survey: Survey | undefined) {
    super(settings, pairs);
    this.#findings = findings;
    this.#survey = survey;
    if (settings.external) Object.assign(this, { intent: "clone" });
  }

  override field(
    initial: unknown,
    label: string,
    type: unknown,
    modifiers: Modifiers,
    owner?: Owner,
    key?: PropertyKey,
  ): unknown {
    const { info, extras } = this.frame;
    const shares = this.#survey?.sites.get(info)?.get(label)?.needsSharing && !extras?.creating;
    const mended = shares ? modifiers.with({ shared: true, factories: undefined }) : modifiers;
    return super.field(initial, label, type, mended, owner, key);
  }

  override constructorThrew(cause: unknown, info: ClassInfo): Keep {
    if (!this.#survey) return super.constructorThrew(cause, info);
    this.#findings?.error("cannot-construct", info, needsArguments(info, cause), this.context().path, { cause });
    return KEEP;
  }

  /** An object with no constructor stands in for one that cannot be built, so that its fields are reached. */
  override construct(info: ClassInfo): object | Keep {
    const made = super.construct(info);
    const Blank = made === KEEP && this.#survey ? blankOf(info) : undefined;
    if (!Blank || Blank instanceof Problem) return made;
    const standIn = new Blank();
    this.#standIns.add(standIn);
    return standIn;
  }

  override recordThrew(error: unknown, object: object, info: ClassInfo, place: number, reading: boolean): void {
    const isExcused = this.#standIns.has(object) && place === this.place && !this.settings.failure;
    if (!isExcused) super.recordThrew(error, object, info, place, reading);
  }

  protected override primitive(value: unknown, initial: unknown, isEdited: boolean, key: Key, node: number): unknown {
    this.#kinds = [value, initial];
    super.primitive(value, initial, isEdited, key, node);
    return value;
  }

  protected override warnOfField(
    code: ErrorCode,
    owner: string,
    label: Key,
    message: () => string,
    node: number,
  ): void {
    const { info } = this.frame;
    const name = nameOfField(info, label);
    const findings = this.#findings;
    if (code === "wrong-type") findings?.mixedKinds(info, label, message(), this.context(label).path, ...this.#kinds);
    else if (code !== "sharing-lost") super.warnOfField(code, owner, label, message, node);
    else if (findings?.isNew(code, name)) findings.warn(code, `${name}: ${message()}`, this.context(label).path);
  }
}
