// Why an instance's property differs in the copy, and what to do about it. Source text is read only to choose the words.
import type { Pair } from "../../core/clone/pair";
import { prototypeOf } from "../../core/model/built-ins";
import type { ClassInfo } from "../../core/model/class-info";
import { describe, quote } from "../../core/report/wording";
import { isNamed, type Name, nameOf } from "./properties";
import type { Gap } from "./sameness";

const WORD = /[^\s!-"%-/:-@[-^`{-~]+/g;

function sourceOf(code: unknown): string {
  return typeof code === "function" ? Function.prototype.toString.call(code) : "";
}

/** Where the bracket that closes the one at `start` is. */
function closing(source: string, start: number): number {
  let depth = 0;
  for (let index = start; index < source.length; index++) {
    if ("([{".includes(source[index])) depth++;
    else if (")]}".includes(source[index]) && --depth === 0) return index;
  }
  return source.length;
}

function constructorOf(type: unknown): { parameters: string; body: string } {
  const source = sourceOf(type).replace(/\/\*[^]*?\*\/|(["'])(?:\\.|(?!\1).)*\1|\/\/.*/g, "0");
  const head = (source.startsWith("class") ? /(?<![.\w$])constructor\s*\(/ : /\(/).exec(source);
  if (!head) return { parameters: "", body: "" };
  const start = head.index + head[0].length - 1;
  const end = closing(source, start);
  const open = source.indexOf("{", end);
  return { parameters: source.slice(start + 1, end), body: source.slice(open + 1, closing(source, open)) };
}

/** How a constructor of the class sets a property: to an argument, to something worked out from one, or neither. */
export function fromArguments(info: ClassInfo, key: Name): "given" | "derived" | undefined {
  for (let type: unknown = info.type; typeof type === "function"; type = Object.getPrototypeOf(type)) {
    const { parameters, body } = constructorOf(type);
    const names = new Set(parameters.replace(/=[^,]*/g, "").match(WORD));
    const tainted = new Set(names);
    for (const [, own, name, value] of body.matchAll(
      /(this\.)?([#\w$]+)\s*=(?![=>])((?:(?!,\s*this\.[#\w$]+\s*=)[^;])*)/g,
    )) {
      const uses = value.match(/(?<![.\w$])(this\.)?[#\w$]+/g) ?? [];
      if (!uses.some((word) => tainted.has(word))) continue;
      if (own && name === key) return names.has(value.trim()) ? "given" : "derived";
      tainted.add((own ?? "") + name);
    }
  }
  return undefined;
}

/** What is amiss with how a subclass's `record` relates to its base's, as a sentence. */
function inheritanceFault({ type, prototype, title, record, chain }: ClassInfo, key: Name): string | undefined {
  const noRecord = isInherited(type, key)
    ? undefined
    : `${title} has no record method of its own: give it one that calls super.record(recorder).`;
  if (record) return chain[0]?.type.prototype === prototype && chain[0].options.record ? undefined : noRecord;
  for (let own = prototype; own; own = prototypeOf(own)) {
    const base = Object.getPrototypeOf(own) as { record?: unknown } | null;
    if (typeof base?.record !== "function") return undefined;
    const method: unknown = Object.getOwnPropertyDescriptor(own, "record")?.value;
    if (method === undefined && own === prototype) return noRecord;
    if (method !== undefined && !/\bsuper\b|\.(call|apply)\(/.test(sourceOf(method)))
      return `The record method of ${own === prototype ? title : own.constructor.name} does not call super.record(recorder).`;
  }
  return undefined;
}

/** Whether a base class knows a property, and so is the one that should record it. */
function isInherited(type: object, key: Name): boolean {
  for (let base = prototypeOf(type); typeof base === "function"; base = prototypeOf(base))
    if (sourceOf(base).match(WORD)?.includes(nameOf(key))) return true;
  return false;
}

/** Such as `it is the number 5, and comes back as the number 0`. */
export function change({ within, before, after, link, merged }: Gap): string {
  const subject = within ? `its ${within}` : "it";
  if (merged) return `${subject} is an object of its own, and comes back as the one at ${merged.path() || "the root"}`;
  if (link) return `${subject} is the object at ${link.path() || "the root"}, and comes back as ${another(after)}`;
  const [was, is] = [describe(before), describe(after)];
  return `${subject} is ${was}, and comes back as ${was === is ? "another" : is}`;
}

function another(value: unknown): string {
  return Object(value) === value ? "another object" : describe(value);
}

export function lossyText({ title }: ClassInfo, what: string, gap: Gap): string {
  return `The text of ${title} does not hold ${what}: ${change(gap)}. Put it in text.write and text.read, or give the class record instead.`;
}

/** The message for a property of an instance. */
export function lostProperty({ info, labels }: Pair, key: Name, gap: Gap): string {
  const name = quote(nameOf(key));
  if (info.text) return lossyText(info, name, gap);
  const ignore = `If it need not be saved, call recorder.ignore(${quote(nameOf(key).replace(/^#/, ""))}).`;
  if (isNamed(key, (label) => labels.includes(label)))
    return `${info.title} records only part of ${name}: ${change(gap)}. Record all of it. ${ignore}`;
  return `${info.title} does not record ${name}: ${change(gap)}. ${remedy(info, key, gap)} ${ignore}`;
}

function remedy(info: ClassInfo, key: Name, { before, within, link }: Gap): string {
  const fault = inheritanceFault(info, key);
  if (fault) return fault;
  if (link && info.create)
    return `create builds each ${info.title} anew, also where its owner's constructor has made one, and does not set this. Set it in the owner's afterRead, or record it, and the field that holds that object, with shared().`;
  if (link) return "Record it, and the field that holds that object, with shared(), or set it in afterRead.";
  if (info.isBlank)
    return `${info.title} has construct: false, so no constructor sets it. ${typeof before === "function" ? "Set it" : "Record it, or set it"} in afterRead.`;
  if (!info.create && fromArguments(info, key) === "derived")
    return "The constructor works it out from arguments that loading does not pass. Register the class with create, or record it.";
  if (typeof before === "function" && !within) return "Record a name for the function, or set it in afterRead.";
  return "Record it, or rebuild it in afterRead.";
}
