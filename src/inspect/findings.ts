import type { ClassInfo } from "../core/model/class-info";
import { type ErrorCode, RecorderError } from "../core/report/error";
import type { Key } from "../core/report/trail";
import type { Settings } from "../core/walk/settings";
import { anyLine, ownerIn } from "./survey/lines";

export function nameOfField({ title }: ClassInfo, label: Key): string {
  return label === undefined ? title : `${title}.${label}`;
}

interface Warning {
  readonly code: ErrorCode;
  readonly message: string;
  readonly path: string;
  /** Whether it is an error under `strict`. */
  readonly isLoss: boolean;
}

/** What one call of `verify` has found. It says each thing once. */
export class Findings {
  /** The paths of the fields that hold another kind than they start as. A format may refuse or convert those. */
  readonly mixedPaths = new Set<string>();
  readonly #settings: Settings;
  readonly #strict: boolean;
  readonly #topics = new Map<ErrorCode, Set<unknown>>();
  readonly #warnings: Warning[] = [];
  #first: RecorderError | undefined = undefined;

  constructor(settings: Settings, strict: boolean) {
    this.#settings = settings;
    this.#strict = strict;
  }

  get hasErrors(): boolean {
    return this.#first !== undefined;
  }

  has(code: ErrorCode, topic: unknown): boolean {
    return this.#topics.get(code)?.has(topic) ?? false;
  }

  isNew(code: ErrorCode, topic: unknown): boolean {
    const topics = this.#topics.get(code) ?? new Set();
    this.#topics.set(code, topics);
    return topics.size !== topics.add(topic).size;
  }

  /** Throws, or logs under `onError: "continue"`. */
  error(code: ErrorCode, topic: unknown, message: string, path: string, options?: { cause: unknown }): void {
    if (this.isNew(code, topic)) this.raise(new RecorderError(code, message, { path }, options));
  }

  raise(error: RecorderError): void {
    if (!this.#settings.continues) throw error;
    this.#first ??= error;
    const { code, message, path, cause } = error;
    this.#settings.send({ level: "error", code, message, path, ...(cause === undefined ? {} : { cause }) });
  }

  /** It is held back until `finish`, since an error matters more. */
  warn(code: ErrorCode, message: string, path: string, isLoss = true): void {
    this.#warnings.push({ code, message, path, isLoss });
  }

  /** A field with no type that holds another kind of primitive than it starts as. */
  mixedKinds(info: ClassInfo, label: Key, cause: string, path: string, value: unknown, initial: unknown): void {
    const name = nameOfField(info, label);
    // Every format may give these back as they are, and the round trips show whether it does.
    const isKept = typeof initial === "object" || (typeof initial === "number" && typeof value === "bigint");
    if (!isKept) this.mixedPaths.add(path);
    if (!this.isNew("wrong-type", `${info.bucket} ${name}`)) return;
    const line = typeof label === "string" ? ` Write: ${anyLine(label, ownerIn(info))}` : "";
    this.warn("wrong-type", `${name}: ${cause}${line}`, path, !isKept);
  }

  /** Gives the warnings, and throws the first error. */
  finish(): void {
    for (const { code, message, path, isLoss } of this.#warnings) {
      if (this.#strict && isLoss) this.raise(new RecorderError(code, message, { path }));
      else this.#settings.log("warn", code, message, { path });
    }
    if (this.#first) throw this.#first;
  }
}
