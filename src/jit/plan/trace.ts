// Runs a method whose source is a plain list, to learn the labels and types that it gives.
import type { ClassInfo } from "../../core/model/class-info";
import type { IRecordable, Recorder } from "../../core/model/recorder";
import { type Class, declared, isSameType } from "../../core/model/type";
import { type Context, NOWHERE } from "../../core/report/error";
import { FieldRecorder, type FieldSink } from "../../core/walk/field-recorder";
import { Frame, type Owner, Stage } from "../../core/walk/frame";
import { type Modifiers, UNSHARED } from "../../core/walk/modifiers";
import type { Settings } from "../../core/walk/settings";
import { Obstacle } from "./tokens";

/** One call that reached the recorder. Plans keep some and checks drop many, so it is no literal: see `keepCompiled`. */
export class Call {
  constructor(
    readonly kind: "field" | "rest" | "ignore" | "version",
    readonly label: string,
    readonly modifiers: Modifiers,
    /** A field's type as it was given, or the class of `version`. */
    readonly type?: unknown,
    /** The property; `undefined` for `exchange`. */
    readonly key?: PropertyKey,
    readonly version = 0,
  ) {}
}

export class Tracer implements FieldSink {
  readonly intent = "serialize";
  readonly wantsHints = false;
  readonly stage: Stage;

  /** @param onCall Sees each call before the method goes on, and may throw. */
  constructor(
    readonly settings: Settings,
    readonly info: ClassInfo,
    readonly object: object,
    readonly onCall: (call: Call) => void,
  ) {
    this.stage = new Stage(new Frame(info));
  }

  run(): void {
    const { info, object } = this;
    const recorder = new FieldRecorder(this, UNSHARED) as unknown as Recorder;
    if (info.record) info.record(object, recorder);
    else (info.prototype as IRecordable).record.call(object, recorder);
  }

  field(value: unknown, label: string, type: unknown, modifiers: Modifiers, owner?: Owner, key?: PropertyKey): unknown {
    if (owner !== undefined && owner !== this.object) throw notRef();
    this.onCall(new Call("field", label, modifiers, type, key));
    return value;
  }

  restKeys(_owner: Owner, type: unknown, modifiers: Modifiers): string[] {
    this.onCall(new Call("rest", "", modifiers, type));
    return [];
  }

  ignore(label: string): void {
    this.onCall(new Call("ignore", label, UNSHARED));
  }

  version(type: Class): number {
    const { classes } = this.settings;
    const version = classes.versionAnywhere(type);
    if (version !== (classes.registration(type.prototype)?.options.version ?? 0))
      throw new Obstacle("record asks for a version that another registry holds.");
    this.onCall(new Call("version", "", UNSHARED, type, undefined, version));
    return version;
  }

  notAssigned(): void {}

  has(): boolean {
    return false;
  }

  context(): Context {
    return NOWHERE;
  }

  self(): never {
    throw notRef();
  }

  fail(_code: string, message: string): never {
    throw new Obstacle(message);
  }
}

export function notRef(): Obstacle {
  return new Obstacle("record makes a ref through a function other than ref itself.");
}

export function isSameCall(a: Call, b: Call | undefined): boolean {
  if (a.kind !== b?.kind || a.label !== b.label || a.key !== b.key || a.version !== b.version) return false;
  return (
    a.type === b.type ||
    (a.type !== undefined && b.type !== undefined && isSameType(declared(a.type), declared(b.type)))
  );
}
