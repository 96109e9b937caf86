import { capture } from "../core/capture/capture";
import type { Pair } from "../core/clone/pair";
import { Form, prototypeOf } from "../core/model/built-ins";
import { type Diagnostic, misuse, RecorderError } from "../core/report/error";
import { quote } from "../core/report/wording";
import { type CopyOptions, type Options, Settings } from "../core/walk/settings";
import { Findings } from "./findings";
import { Constants } from "./losses/constants";
import { Earlier } from "./losses/earlier";
import { findLosses, type Loss } from "./losses/find";
import { hasUnseenFields } from "./losses/private-fields";
import { Routes } from "./routes";
import { Advice } from "./survey/advice";
import { type Survey, surveyOf } from "./survey/survey";
import { trialCopy } from "./trial-copy";

const UNREAD = "record writes this field, and does not read it. Record it in both modes, or ignore it when reading.";

/** What the walks warn of for each object, and `verify` reports once in its own words. */
const RESTATED = ["common-default", "wrong-type", "sharing-lost"];

/**
 * Round-trips a value through clone and every format, and warns of what is not saved. It throws the first fault:
 * at once, or under `onError: "continue"` when it has logged them all.
 */
export function verify(value: unknown, type: unknown, options: CopyOptions & { strict?: boolean }): void {
  new Verification(value, type, options).run();
}

class Verification {
  readonly #value: unknown;
  readonly #type: unknown;
  readonly #outer: Settings;
  /** For the walks, which stop at an error. */
  readonly #options: CopyOptions;
  readonly #findings: Findings;
  readonly #earlier = new Earlier();
  readonly #constants = new Constants();
  readonly #unread: string[] = [];
  #survey: Survey | undefined = undefined;

  constructor(value: unknown, type: unknown, options: CopyOptions & { strict?: boolean }) {
    this.#value = value;
    this.#type = type;
    this.#outer = new Settings(options);
    const { strict = false } = options;
    if (typeof strict !== "boolean") misuse("strict must be true or false.");
    this.#findings = new Findings(this.#outer, strict);
    this.#options = { ...options, onError: "throw", log: (diagnostic) => this.#hear(diagnostic) };
  }

  run(): void {
    try {
      this.#check();
    } catch (error) {
      if (!(error instanceof RecorderError) || this.#outer.failure) throw error;
      this.#findings.raise(error);
    } finally {
      this.#constants.undo();
      this.#earlier.undo();
    }
    this.#findings.finish();
  }

  #check(): void {
    const [findings, earlier, { unwrap, continues, external }] = [this.#findings, this.#earlier, this.#outer];
    const noting = new Settings({ ...this.#options, unwrap: (met) => earlier.note(unwrap ? unwrap(met) : met) });
    const routes = new Routes(this.#value, this.#type, this.#options, findings);
    // Clone alone would not show an object that comes back as two.
    if (continues || external) this.#survey = surveyOf(this.#value, this.#type, noting);
    const advice = this.#survey && new Advice(this.#survey, findings);
    advice?.onFields();
    if (!advice) routes.write(noting);
    const pairs: Pair[] = [];
    try {
      this.#copy(pairs);
    } finally {
      advice?.onClasses(new Set(pairs.map(({ original }) => original)));
    }
    if (advice && findings.hasErrors) return this.#refuseUnread();
    if (advice) routes.write(noting);
    routes.check(this.#survey, () => this.#refuseUnread());
  }

  /** Compares each real object with its copy. */
  #copy(pairs: Pair[]): void {
    const [outer, findings, constants, survey] = [this.#outer, this.#findings, this.#constants, this.#survey];
    constants.note(this.#earlier.objects, outer.classes);
    const settings = new Settings({ ...this.#options, onError: outer.continues ? "continue" : "throw" });
    trialCopy(this.#value, this.#type, settings, pairs, findings, survey);
    const losses = findLosses(pairs, constants, outer);
    constants.undo();
    this.#refuseChanges(pairs, this.#earlier.undo());
    // What could not be copied, or only as its base class, has been reported for its cause.
    const copied = new Set<unknown>(pairs.map(({ original }) => original));
    const failed = survey?.uncopied(copied);
    for (const loss of losses) {
      if (
        survey?.instances.has(outer.classes.info(prototypeOf(loss.owner.original))) &&
        loss.owner.info.form !== Form.Instance
      )
        continue;
      if (failed?.has(survey?.sites.get(loss.owner.info)?.get(loss.name))) continue;
      if (!this.#lacksService(loss)) findings.warn("unrecorded-field", loss.message, loss.path);
    }
    this.#notePrivateFields(pairs);
  }

  #hear(diagnostic: Diagnostic): void {
    const { level, code, message, path } = diagnostic;
    if (level === "error") this.#hearError(diagnostic);
    else if (code === "unread-field") this.#unread.push(path);
    else if (!RESTATED.includes(code) && (!this.#outer.continues || this.#findings.isNew(code, message)))
      this.#outer.send(diagnostic);
  }

  /** An error of the trial copy, under `onError: "continue"`. */
  #hearError({ code, message, path, cause }: Diagnostic & { cause?: unknown }): void {
    const site = this.#survey?.siteAt(path);
    const isSurveyed = code === "unsupported-value" || code === "repeated-object" || site?.refused?.[1].code === code;
    const text = path ? message.slice(message.indexOf(": ", path.length) + 2) : message;
    // Its place is an object, and the cause is that object's class.
    const isOfClass = code === "user-code" || code === "cannot-construct";
    // Each further place of an object that could not be built says so too.
    const isSequel = code === "cannot-construct" && text.endsWith("reported there.");
    if (!isSurveyed && !isSequel) this.#findings.error(code, isOfClass ? text : (site ?? text), text, path, { cause });
  }

  #refuseUnread(): void {
    for (const path of this.#unread.splice(0))
      this.#findings.error("unread-field", this.#survey?.siteAt(path) ?? path, UNREAD, path);
  }

  #refuseChanges(pairs: readonly Pair[], changes: Map<object, string>): void {
    const remedy = "Pass exchange the field's own value, and give a class that migrates its version.";
    for (const pair of pairs) {
      const { original, info } = pair;
      if (changes.has(original) && info.hasFields && !info.immutable)
        this.#findings.error("mismatch", info, `${changes.get(original)} ${remedy}`, pair.path());
    }
  }

  /** A constructor that lacks its arguments need not throw. What it was given may be state, or else only `create` can help. */
  #lacksService({ argument, owner, name }: Loss): boolean {
    if (!argument || isRecordable(argument.value, this.#options)) return false;
    const message = `The constructor of ${owner.info.title} takes arguments, and without them ${quote(name ?? "")} is undefined. Register the class with create.`;
    this.#findings.error("cannot-construct", owner.info, message, owner.path());
    return true;
  }

  #notePrivateFields(pairs: readonly Pair[]): void {
    const unseen = pairs.filter((pair) => pair.info.hasFields && hasUnseenFields(pair));
    if (!unseen.length) return;
    const titles = [...new Set(unseen.map(({ info }) => info.title))].join(", ");
    const message = `verify cannot see #private fields here, so it cannot tell whether ${titles} would lose any. Run it on Node 20.16 or later, compiled for ES2022, or use the lint rule.`;
    this.#outer.log("info", "unavailable", message, { path: unseen[0].path() });
  }
}

function isRecordable(value: unknown, options: Options): boolean {
  let supported = true;
  const log: Options["log"] = ({ code }) => void (supported &&= code !== "unsupported-value");
  try {
    capture(value, undefined, new Settings({ ...options, onError: "continue", log })).release();
  } catch {
    // A limit says nothing about the kind of the value.
  }
  return supported;
}
