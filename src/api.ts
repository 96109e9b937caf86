// The calls on whole values. Each one wires walks to formats, and holds no rule of its own.
import { checkpoint, type Checkpoint } from "./calls/checkpoint";
import { checksum } from "./calls/checksum";
import { clone } from "./calls/clone";
import { using } from "./calls/using";
import type { Bytes } from "./calls/write-binary";
import { capture, INSPECT } from "./core/capture/capture";
import { load, type ReadOptions } from "./core/checkpoint/into";
import { decode, encode, type EncodeOptions } from "./formats/codec";
import { admitInput, type Input, textOf } from "./formats/text-input";
import { decodeXml } from "./formats/xml/decode";
import { encodeSimpleXml } from "./formats/xml/encode";
import { toName } from "./formats/xml/escape";
import { Differ, type Difference } from "./inspect/diff";
import { explain, type Explanation } from "./inspect/explain";
import { validationCode } from "./inspect/validation-code";
import { DocumentValidator, type Validator } from "./inspect/validator";
import { verify } from "./inspect/verify";
import { handle } from "./core/model/handles";
import type { Recorder as FieldRecorder } from "./core/model/recorder";
import { declared, type TypeOf } from "./core/model/type";
import { misuse } from "./core/report/error";
import type { ReportOptions } from "./core/report/reporter";
import { type CopyOptions, type Options, Settings, type ValueOptions } from "./core/walk/settings";

export type { ReadOptions, ValueOptions };

/** The options of `Recorder.verify`. */
export interface VerifyOptions extends CopyOptions {
  /** Throws where it would warn of state that is not recorded. Default `false`. */
  strict?: boolean;
}

/** The options of `Recorder.write`. */
export interface WriteOptions extends ValueOptions, EncodeOptions {}

/** The options of `Recorder.writeValidation`. */
export interface ValidationOptions extends ValueOptions {
  /** The language of the generated module. Default `"ts"`. */
  language?: "ts" | "js";
}

type Text = { format?: "xml" | "json" | "base64" };
type Binary = { format: "binary" };

/** The recorded state of one moment. Nothing that happens later reaches it. */
export interface Snapshot<T = unknown> {
  /** Builds a new copy of the state. Options default to those that the snapshot was taken with. */
  restore(options?: ReadOptions<T>): T;
  /** What `Recorder.write` would have returned at that moment. */
  write(options: ReportOptions & EncodeOptions & Binary): Bytes;
  write(options?: ReportOptions & EncodeOptions & Text): string;
  write(options?: ReportOptions & EncodeOptions): string | Bytes;
}

/** The calls on whole values: the methods of the export `Recorder`. */
export interface RecorderStatics {
  /** Saves a value: as bytes for `format: "binary"`, and otherwise as a string. What could not be restored is refused. */
  write(value: unknown, options: WriteOptions & Binary): Bytes;
  write(value: unknown, options?: WriteOptions & Text): string;
  write(value: unknown, options?: WriteOptions): string | Bytes;
  /** Loads a save from a string or bytes. Its format and text encoding are detected. `type` is the root's class, or a type such as `t.any`. */
  read<T>(input: Input, type: TypeOf<T>, options?: ReadOptions<NoInfer<T>>): T;
  /** Saves a tree, such as settings, as one indented XML element. A repeated object is an error. */
  writeSimple(value: unknown, rootTag: string, options?: ValueOptions): string;
  /** The inverse of `writeSimple`. */
  readSimple<T>(input: Input, rootTag: string, type: TypeOf<T>, options?: ReadOptions<NoInfer<T>>): T;
  /** A deep copy, equal to what writing and reading would give. Classes need not be registered. */
  clone<T>(value: T, options?: CopyOptions): T;
  /** Captures the state, to be restored as new objects any number of times, or written later. Classes must be registered. */
  snapshot<T>(value: T, options?: ValueOptions): Snapshot<T>;
  /** Notes the recorded state, so that `rewind()` can put it back into the very same objects. */
  checkpoint(value: unknown, options?: CopyOptions): Checkpoint;
  /** The source of an ES module whose `validate(input)` throws unless `input` has this value's state. */
  writeValidation(value: unknown, options?: ValidationOptions): string;
  /** What that module calls to make its checks. */
  validator(input: unknown, options?: Options): Validator;
  /** Sixteen hex digits, equal for equal recorded state on every platform and release. Not for security. */
  checksum(value: unknown, options?: ValueOptions): string;
  /** Where two states differ in values, classes, entries or sharing. */
  diff(before: unknown, after: unknown, options?: ValueOptions): Difference[];
  /**
   * Saves, loads and clones a value, throws at the first fault, and warns of state that is not recorded.
   * With `onError: "continue"` it logs each faulty class or field once, and then throws the first error.
   */
  verify(value: unknown, options?: VerifyOptions): void;
  /** Lists the value's classes, with whether each gets generated code, and why not. */
  explain(value: unknown, options?: CopyOptions): Explanation[];
}

function checkRootTag(rootTag: unknown): void {
  if (typeof rootTag !== "string" || toName(rootTag) !== rootTag)
    misuse('rootTag must be an XML name, such as "settings".');
}

function write(value: unknown, options: WriteOptions = {}): string | Uint8Array {
  const settings = new Settings(options);
  return using(capture(value, options.type, settings), settings, (document) => encode(document, options, settings));
}

function read(input: unknown, type: unknown, options: ReadOptions = {}): unknown {
  const settings = new Settings(options);
  const wanted = declared(type);
  return using(decode(input, settings), settings, (document) => load(document, wanted, settings, options.into));
}

function writeSimple(value: unknown, rootTag: string, options: ValueOptions = {}): string {
  const settings = new Settings(options);
  checkRootTag(rootTag);
  return using(capture(value, options.type, settings, { tree: true }), settings, (document) =>
    encodeSimpleXml(document, rootTag, settings),
  );
}

function readSimple(input: unknown, rootTag: string, type: unknown, options: ReadOptions = {}): unknown {
  const settings = new Settings(options);
  checkRootTag(rootTag);
  const wanted = declared(type);
  const text = textOf(admitInput(input, settings), settings);
  return using(decodeXml(text, settings, rootTag), settings, (document) =>
    load(document, wanted, settings, options.into),
  );
}

function snapshot(value: unknown, options: ValueOptions = {}): Snapshot {
  const settings = new Settings(options);
  const { type } = options;
  const defaults = { ...options };
  const kept = using(capture(value, type, settings), settings, (document) => document.compact());
  return handle({
    restore: (later?: ReadOptions) => load(kept, type, new Settings({ ...defaults, ...later }), later?.into, true),
    write: (later: EncodeOptions = {}) => encode(kept, { ...later }, new Settings({ ...defaults, ...later })),
  }) as Snapshot;
}

function writeValidation(value: unknown, options: ValidationOptions = {}): string {
  const settings = new Settings(options);
  const { type, language = "ts" } = options;
  if (language !== "ts" && language !== "js") misuse('language must be "ts" or "js".');
  // The generated code cannot name the root's type, so the type is checked here and then left out.
  if (type !== undefined) capture(value, type, settings, INSPECT).release();
  return using(capture(value, undefined, settings, INSPECT), settings, (document) =>
    validationCode(document, language === "ts", settings),
  );
}

function validator(input: unknown, options: Options = {}): Validator {
  const settings = new Settings(options);
  if (!options.registry) settings.classes = settings.classes.orAnyOther();
  return new DocumentValidator(
    using(capture(input, undefined, settings, INSPECT), settings, (document) => document.compact()),
  );
}

function diff(before: unknown, after: unknown, options: ValueOptions = {}): Difference[] {
  const settings = new Settings(options);
  return using(capture(before, options.type, settings, INSPECT), settings, (document) =>
    new Differ(document, capture(after, options.type, settings, INSPECT)).run(),
  );
}

/** Inside `record`, a `Recorder` writes or reads the fields of one object. */
export type Recorder = FieldRecorder;

/** Saves, loads, clones and inspects whole values. */
export const Recorder = {
  write,
  read,
  writeSimple,
  readSimple,
  clone,
  checkpoint,
  snapshot,
  writeValidation,
  validator,
  checksum,
  explain(value: unknown, options: CopyOptions = {}) {
    return explain(value, options?.type, new Settings(options));
  },
  diff,
  verify: (value: unknown, options: VerifyOptions = {}) => verify(value, options?.type, options),
} as RecorderStatics;
