// Writes the lines that record or ignore fields, and the method around them if there is none.
import { alternativesOf, classesIn, isNothing, isUnsaveable, needsAnyType } from "../read/annotations";
import { allFieldsOf, type Field, fieldsOf, isHashPrivate, lineageOf, membersNamed, plainName } from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { lookUp, originalName } from "../read/names";
import { labelsOf, type Recording, recordingOf, recordingsOf, records } from "../read/recording";
import { around, type ClassNode, is, isClass, type Node, type Of, targetsOf, within } from "../read/syntax";
import { type Edit, Imports, indentStepOf, insertAt, insertLines, quoted, textOf } from "./edits";

/** The class that a fix is for. */
export interface Target {
  readonly type: ClassNode;
  /** Absent if the method is yet to be written. */
  readonly recording: Recording | undefined;
  /** Whether a method that is written must call its base's. */
  readonly extendsRecord: boolean;
}

/** Whether a field starts with nothing in it, as one that will point at some other object does. */
function startsEmpty({ initial, annotation, declaration }: Field): boolean {
  if (alternativesOf(annotation).some(isNothing)) return true;
  if (!initial.length) return !is(declaration, "TSParameterProperty");
  return initial.every((node) => /^(\$state(\.raw)?(<.*>)?\()?(null|undefined)\)?$/.test(textOf(node)));
}

/** The classes whose instances some field of a file points at. Whatever else holds them must then share them too. */
const pointedAtIn = perRun((file: SourceFile): Set<string> => {
  const pointers = file.nodes.filter(isClass).flatMap((type) => {
    const entries = recordingOf(type)?.entries;
    const isShared = (field: Field): boolean => !!entries?.get(field.name)?.some(({ call }) => call.shared);
    return fieldsOf(type).filter((field) => startsEmpty(field) || isShared(field));
  });
  return new Set(pointers.flatMap(classesIn));
});

function wantsSharing(field: Field): boolean {
  if (!fileOf(field.owner).isTypeScript) return field.initial.length > 0 && startsEmpty(field);
  const built = field.initial.map((node) => is(node, "NewExpression") && originalName(node.callee));
  return classesIn(field).some((name) => pointedAtIn(fileOf(field.owner)).has(name) && !built.includes(name));
}

function isHidden(field: Field): boolean {
  return isHashPrivate(field) || /private|protected/.test(field.declaration?.accessibility ?? "");
}

/** `exchange` assigns its result, which the compiler allows only for a field that is not `readonly`. */
export function dropReadonly({ declaration, key }: Field): Edit[] {
  if (!declaration?.readonly) return [];
  const [found, before] = /^([^]*)\breadonly\s+/.exec(fileOf(key).text.slice(declaration.range[0], key.range[0]))!;
  const start = declaration.range[0];
  return [{ range: [start + before.length, start + found.length], text: "" }];
}

/** Collects the statements of one fix, and the changes elsewhere that they need. */
class Statements {
  readonly lines: string[] = [];
  readonly edits: Edit[] = [];
  readonly #labels: Set<string>;
  /** The `fields` call on the last line, which the next key may join. */
  #open = "";

  constructor(
    readonly target: Target,
    readonly owner: string,
    readonly recorder: string,
    readonly imports: Imports,
  ) {
    const recordings = [...(target.recording ? [target.recording] : []), ...recordingsOf(target.type)];
    this.#labels = new Set(recordings.flatMap(({ calls }) => calls.flatMap(labelsOf)));
    // The bases may be getting their own fixes in this very pass.
    for (const field of lineageOf(target.type).slice(1).reverse().flatMap(fieldsOf))
      if (isHashPrivate(field) && !recordings.some((one) => records(one, field))) this.#freeLabel(field);
  }

  ignore(field: Field): void {
    this.#add(`${this.recorder}.ignore(${this.#quoted(plainName(field))});`);
  }

  record(field: Field): void {
    if (isUnsaveable(field)) return this.ignore(field);
    const recorder = wantsSharing(field) ? `${this.recorder}.shared()` : this.recorder;
    const key = this.#quoted(field.name);
    const label = this.#quoted(this.#freeLabel(field));
    const type = needsAnyType(field) ? `, ${this.imports.nameOf("t")}.any` : "";
    if (label === key && !type) return this.#list(`${recorder}.fields(${this.owner}`, key);
    if (!isHidden(field) && fileOf(field.owner).isTypeScript) {
      return this.#add(`${recorder}.record(${this.imports.nameOf("ref")}(${this.owner}, ${key}), ${label}${type});`);
    }
    // Brackets are also the way to a `private` field from outside its class.
    const isDotted = /^#?[a-z_$][\w$]*$/i.test(field.name) && this.owner === "this" && field.owner === this.target.type;
    const access = isDotted || isHashPrivate(field) ? `${this.owner}.${field.name}` : `${this.owner}[${key}]`;
    this.#add(`${access} = ${recorder}.exchange(${access}, ${label}${type});`);
    if (fileOf(field.owner) === fileOf(this.imports.place)) this.edits.push(...dropReadonly(field));
  }

  #freeLabel(field: Field): string {
    const isTaken = (label: string): boolean =>
      this.#labels.has(label) || (label !== field.name && allFieldsOf(field.owner).some(({ name }) => name === label));
    let label = plainName(field);
    for (let count = 2; isTaken(label); count++) label = plainName(field) + count;
    this.#labels.add(label);
    return label;
  }

  #list(start: string, key: string): void {
    const joins = this.#open === start && this.lines.at(-1)!.length + key.length < 90;
    this.#add(`${joins ? this.lines.pop()!.slice(0, -2) : start}, ${key});`);
    this.#open = start;
  }

  #add(line: string): void {
    this.lines.push(line);
    this.#open = "";
  }

  #quoted(text: string): string {
    return quoted(text, this.imports.place);
  }
}

/** Whether `super.record` runs `rest`, after which it is too late to ignore a field. */
function inheritsRest(type: ClassNode): boolean {
  return recordingsOf(type).some((recording) => recording.type !== type && recording.rest);
}

/** The statement that new lines follow: the last that records, short of a `return` or of `rest`. */
function lastRecordingStatement(recording: Recording, body: Of<"BlockStatement">): Node | undefined {
  const rest = recording.rest?.node;
  const isRest = (node: Node): boolean => node === rest || (is(node, "Super") && inheritsRest(recording.type));
  let last: Node | undefined;
  for (const statement of body.body) {
    const nodes = within(statement);
    const leaves = (node: Node): boolean =>
      is(node, "ReturnStatement") && around(node).find((at) => /Function/.test(at.type)) === recording.method;
    if (nodes.some((node) => isRest(node) || leaves(node))) break;
    if (nodes.some((node) => is(node, "Super") || recording.calls.some((call) => call.node === node))) last = statement;
  }
  return last;
}

function recorderParameter(name: string, imports: Imports): string {
  return fileOf(imports.place).isTypeScript ? `${name}: ${imports.nameOf("Recorder")}` : name;
}

function newMethod({ type, extendsRecord }: Target, { lines, imports }: Statements): Edit {
  const { isTypeScript } = fileOf(type);
  const overrides = extendsRecord || lineageOf(type).some((owner) => membersNamed(owner, "record").length > 0);
  const head = `${isTypeScript && overrides ? "override " : ""}record(${recorderParameter("recorder", imports)})`;
  const call = extendsRecord ? ["super.record(recorder);"] : [];
  const body = inheritsRest(type) ? [...lines, ...call] : [...call, ...lines];
  const last = type.body.body.at(-1);
  return insertLines(type.body, last, [
    ...(last ? [""] : []),
    `${head}${isTypeScript ? ": void" : ""} {`,
    ...body.map((line) => indentStepOf(type) + line),
    "}",
  ]);
}

/** The edits that record or ignore fields. There are none for a function whose shape leaves no place for a line. */
export function editsFor(target: Target, fields: Field[], action: "record" | "ignore"): Edit[] {
  const { type, recording } = target;
  const imports = new Imports(recording?.method.body ?? type.body);
  const write = (owner: string, recorder: string): Statements => {
    const statements = new Statements(target, owner, recorder, imports);
    for (const field of fields) statements[action](field);
    return statements;
  };
  if (!recording) {
    const statements = write("this", "recorder");
    return [newMethod(target, statements), ...statements.edits, ...imports.edits()];
  }

  const { method, isOption, recorder } = recording;
  const { body, params } = method;
  if (!is(body, "BlockStatement") || (isOption && !(recorder && is(params[0], "Identifier")))) return [];
  if (!recorder && (params.length > 0 || lookUp("recorder", body))) return [];
  const nameOf = (parameter: Node): string => (targetsOf(parameter)[0] as Of<"Identifier">).name;
  const { lines, edits } = write(isOption ? nameOf(params[0]) : "this", recorder ? nameOf(recorder) : "recorder");
  if (!recorder) {
    edits.push(insertAt(method.range[0] + textOf(method).indexOf("(") + 1, recorderParameter("recorder", imports)));
  }
  return [insertLines(body, lastRecordingStatement(recording, body), lines), ...edits, ...imports.edits()];
}
