// Writes the lines that record or ignore fields, and the method around them if there is none.
import { extendsContainer, inheritsRecord } from "../read/bases";
import type { RecorderCall } from "../read/calls";
import { contentsOf, needsAnyType } from "../read/contents";
import { type Field, holdsMethod, isHashPrivate, isHidden, lineageOf, membersNamed, plainName } from "../read/fields";
import { fileOf, type SourceFile } from "../read/files";
import { perRun } from "../read/memory";
import { lookUp } from "../read/names";
import { type Recording, recordingOf, recordingsOf, returnsOf, skipsConstructor } from "../read/recording";
import { type ClassNode, is, literalText, type Node, type Of, targetsOf, within } from "../read/syntax";
import { choicesOf, isEmpty } from "../read/values";
import { type Edit, indentStepOf, insertAt, insertLines, quoted, replaceWithLines, textOf } from "./edits";
import { Imports } from "./imports";
import { labelFor } from "./labels";

/** The class that a fix is for. */
export interface Target {
  readonly type: ClassNode;
  /** Absent if the method is yet to be written. */
  readonly recording: Recording | undefined;
  /** Whether a method that is written must call its base's. */
  readonly extendsRecord: boolean;
}

export function targetFor(type: ClassNode, file: SourceFile): Target {
  return { type, recording: recordingOf(type, file), extendsRecord: inheritsRecord(type) !== "no" };
}

/** Whether a new method would hide something: a base's `record` option, or a container's content. Or be hidden itself. */
export function hasNoPlace(type: ClassNode, file: SourceFile): boolean {
  const [nearest] = recordingsOf(type, file);
  if (nearest?.type === type) return false;
  return extendsContainer(type) || (!!nearest && !is(nearest.method.parent, "MethodDefinition"));
}

/** Without the word, a parameter may no longer be a property, and a public field's literal type would widen. */
export function canDropReadonly(field: Field): boolean {
  const { declaration, annotation, initial } = field;
  if (is(declaration, "TSParameterProperty")) return !!declaration.accessibility;
  return isHidden(field) || !!annotation || !initial.some((node) => is(node, "Literal"));
}

function takesAnyType({ type }: Target, field: Field): boolean {
  return needsAnyType(field) && (isHashPrivate(field) || !skipsConstructor(type));
}

/** Whether a line can be written for a field. `exchange` cannot assign what another file declares `readonly`. */
export function canRecord(target: Target, field: Field): boolean {
  const place = target.recording?.method ?? target.type;
  if (!isHidden(field) || !field.declaration?.readonly || fileOf(field.owner) === fileOf(place)) return true;
  return !takesAnyType(target, field) && labelFor(target.type, field) === field.name;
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
  /** The `fields` call on the last line, which the next key may join. */
  #open = "";

  constructor(
    readonly target: Target,
    readonly owner: string,
    readonly recorder: string,
    readonly imports: Imports,
  ) {}

  ignore(field: Field): void {
    this.#add(`${this.recorder}.ignore(${this.#quoted(plainName(field))});`);
  }

  /** What `--fix` does with a field that it is sure of. */
  fix(field: Field): void {
    if (holdsMethod(field)) this.ignore(field);
    else this.record(field);
  }

  record(field: Field): void {
    const { isBorrowed, parts } = contentsOf(field);
    // What a parameter of no known type brings is mostly a primitive, and only a field that starts empty a pointer.
    const isGuess = parts.every((part) => part === "value" || part === "unknown");
    const shared =
      isBorrowed && (!isGuess || (field.initial.length > 0 && field.initial.flatMap(choicesOf).every(isEmpty)));
    this.#write(
      field,
      shared ? `${this.recorder}.shared()` : this.recorder,
      labelFor(this.target.type, field),
      takesAnyType(this.target, field),
    );
  }

  /** Takes a field out of a call of `fields` or `rest`, and gives it `t.any`. Its label and its sharing stay. */
  retype(field: Field, { node, method, shared }: RecorderCall): void {
    if (method === "rest")
      return this.#write(field, shared ? `${this.recorder}.shared()` : this.recorder, field.name, true);
    const [owner, ...keys] = node.arguments;
    const at = keys.findIndex((key) => literalText(key) === field.name);
    const list = (some: Node[]): void => {
      if (some.length) this.#add(`${textOf(node.callee)}(${[owner, ...some].map(textOf).join(", ")});`);
    };
    list(keys.slice(0, at));
    this.#write(field, textOf((node.callee as Of<"MemberExpression">).object), field.name, true);
    list(keys.slice(at + 1));
  }

  #write(field: Field, recorder: string, name: string, isAny: boolean): void {
    const [key, label] = [this.#quoted(field.name), this.#quoted(name)];
    const type = isAny ? `, ${this.imports.nameOf("t")}.any` : "";
    if (label === key && !type) return this.#list(`${recorder}.fields(${this.owner}`, key);
    if (!isHidden(field)) {
      return this.#add(`${recorder}.record(${this.imports.nameOf("ref")}(${this.owner}, ${key}), ${label}${type});`);
    }
    // Brackets are also the way to a `private` field from outside its class.
    const isDotted = /^#?[a-z_$][\w$]*$/i.test(field.name) && this.owner === "this" && field.owner === this.target.type;
    const access = isDotted || isHashPrivate(field) ? `${this.owner}.${field.name}` : `${this.owner}[${key}]`;
    this.#add(`${access} = ${recorder}.exchange(${access}, ${label}${type});`);
    if (fileOf(field.owner) === fileOf(this.imports.place)) this.edits.push(...dropReadonly(field));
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
const lastRecordingStatement = perRun((recording: Recording): Node | undefined => {
  const calls = new Set<Node>(recording.calls.map(({ node }) => node));
  const ends = new Set<Node | undefined>([recording.rest?.node, ...returnsOf(recording)]);
  const isEnd = (node: Node): boolean => ends.has(node) || (is(node, "Super") && inheritsRest(recording.type));
  let last: Node | undefined;
  for (const statement of (recording.method.body as Of<"BlockStatement">).body) {
    const nodes = within(statement);
    if (nodes.some(isEnd)) break;
    if (nodes.some((node) => is(node, "Super") || calls.has(node))) last = statement;
  }
  return last;
});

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
export function editsFor(
  target: Target,
  fields: Field[],
  action: "record" | "ignore" | "fix" | "retype",
  call?: RecorderCall,
): Edit[] {
  const { type, recording } = target;
  const imports = new Imports(recording?.method.body ?? type.body);
  const write = (owner: string, recorder: string): Statements => {
    const statements = new Statements(target, owner, recorder, imports);
    for (const field of fields) statements[action](field, call!);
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
  const place =
    call?.method === "fields"
      ? replaceWithLines(call.node.parent, lines)
      : insertLines(body, lastRecordingStatement(recording), lines);
  return [place, ...edits, ...imports.edits()];
}
