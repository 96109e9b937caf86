// Without a plan, `record` runs. Each call that it keeps making of the recorder still gets code, for the fields of that call.
import type { Shape } from "../core/document/shape";
import type { ClassInfo } from "../core/model/class-info";
import { declared, type Declared, TypeKind, UNTYPED } from "../core/model/type";
import type { Frame } from "../core/walk/frame";
import type { ClassCode } from "../core/walk/generated";
import { KEEP } from "../core/walk/keep";
import { type Modifiers, SHARED, UNSHARED } from "../core/walk/modifiers";
import { isSameList } from "../core/walk/rest";
import type { Walk } from "../core/walk/walk";
import { eachField, type Functions, type Generator, type Pass, primitiveTests, shapesOf } from "./fields";
import type { Listed } from "./plan/plan";
import { hasSite } from "./site";
import { Source, when } from "./source";
import { MAX_FIELDS, tuning } from "../core/walk/tuning";

/** An object that is used as a dictionary has other keys each time. */
const MAX_VARIANTS = 32;

type Keys = string | readonly string[] | undefined;
type CallCode = (walk: Walk, frame: Frame, owner: unknown) => unknown;

/** One call that `record` has made. */
class Call {
  uses = 0;
  code: CallCode | undefined = undefined;

  /** @param from When writing, the fields that come before it. */
  constructor(
    public keys: Keys,
    readonly label: string | undefined,
    readonly type: unknown,
    readonly shared: boolean,
    readonly from: Shape | undefined,
  ) {}

  hasKeys(keys: Keys): boolean {
    if (keys === this.keys) return true;
    if (typeof keys !== "object" || typeof this.keys !== "object" || !isSameList(this.keys, keys, keys.length))
      return false;
    // `rest` gives the same array again.
    this.keys = keys;
    return true;
  }
}

/** The code of one class, for one task. */
export class Code implements ClassCode {
  readonly fields: unknown;
  /** By how many calls came before, and whether it is reading: the calls that have been made there. */
  readonly #calls: Call[][] = [];

  constructor(
    readonly info: ClassInfo,
    readonly generator: Generator,
    readonly functions: Functions,
  ) {
    this.fields = functions.fields;
  }

  call(
    walk: Walk,
    frame: Frame,
    owner: unknown,
    keys: Keys,
    label: string | undefined,
    type: unknown,
    modifiers: Modifiers,
  ): unknown {
    if (modifiers.factories !== undefined || modifiers.keyTypeDict) return KEEP;
    const from = frame.reading ? undefined : frame.shape;
    const index = 2 * frame.calls++ + (from === undefined ? 1 : 0);
    if (index >= 2 * MAX_FIELDS) return KEEP;
    const calls = (this.#calls[index] ??= []);
    const { shared } = modifiers;
    for (let at = 0; at < calls.length; at++) {
      const call = calls[at];
      if (call.from !== from || call.label !== label || call.type !== type || call.shared !== shared) continue;
      if (!call.hasKeys(keys)) continue;
      const code = call.code ?? this.#warm(call);
      return code === undefined ? KEEP : code(walk, frame, owner);
    }
    if (calls.length >= MAX_VARIANTS || !mayHaveCode(keys, label, type)) return KEEP;
    const call = new Call(keys, label, type, shared, from);
    calls.push(call);
    const code = this.#warm(call);
    return code === undefined ? KEEP : code(walk, frame, owner);
  }

  #warm(call: Call): CallCode | undefined {
    if (call.uses++ !== tuning.callThreshold) return undefined;
    const { keys, label, from } = call;
    const type = call.type === undefined ? UNTYPED : declared(call.type);
    const modifiers = call.shared ? SHARED : UNSHARED;
    const fields = (typeof keys === "object" ? keys : [keys]).map((key): Listed => ({
      label: label ?? (key as string),
      key,
      isExchange: key === undefined,
      type,
      modifiers,
    }));
    const { writing, reading } = this.generator;
    if (from === undefined) return (call.code = reading && readingCode(this.info, fields, reading));
    return (call.code = writing && writingCode(this.info, fields, writing(from.length + fields.length), from));
  }
}

/** Other types gain little from code, and some are built anew for each object, or hold its data. */
function mayHaveCode(keys: Keys, label: unknown, type: unknown): boolean {
  const names = typeof keys === "object" ? keys : [keys === undefined ? label : keys, label];
  if (names.length > MAX_FIELDS || !names.every((name) => typeof name === "string")) return false;
  try {
    return type === undefined || isSimple(declared(type));
  } catch {
    return false;
  }
}

function isSimple(type: Declared): boolean {
  if (type.kind === TypeKind.Array || type.kind === TypeKind.Dict) return hasSite(type) && isSimple(type.item);
  return hasSite(type) || Object.keys(primitiveTests(type)).length > 0;
}

function writingCode(info: ClassInfo, fields: Listed[], pass: Pass, from: Shape): CallCode | undefined {
  const shapes = shapesOf(from, fields);
  if (from.wraps || shapes.some(({ repeats }) => repeats)) return undefined;
  const source = new Source(pass.constants);
  const statements = eachField(
    source,
    info,
    fields,
    "object",
    (field) => `
      ${pass.field(field, String(from.length + field.index))}
      frame.shape = ${source.constant("shape", shapes[field.index])};`,
  );
  return source.run(`
    return function write(walk, frame, given) {
      const object = given;
      ${pass.head}
      ${statements}
      return given;
    };`);
}

function readingCode(info: ClassInfo, fields: Listed[], pass: Pass): CallCode | undefined {
  const source = new Source(pass.constants);
  const areNext = fields.map(
    ({ label }, index) => `frame.labels[at + ${index}] === ${source.constant("label", label)}`,
  );
  const [{ isExchange }] = fields;
  const statements = eachField(source, info, fields, "object", (field) => pass.field(field, "frame.inOrder++"));
  return source.run(`
    return function read(walk, frame, given) {
      const at = frame.inOrder;
      if (at + ${fields.length} > frame.limit || !(${areNext.join(" && ")}) || frame.extras?.hasEarlyObject) return KEEP;
      ${when(!isExchange, "if (frame.object !== undefined && frame.object !== given) return KEEP;")}
      const object = ${isExchange ? "frame.object" : "given"};
      ${pass.head}
      ${statements}
      return given;
    };`);
}
