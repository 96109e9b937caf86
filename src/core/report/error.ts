import { printable } from "./wording";

/** Names a kind of problem. `docs/errors.md` gives the cause and remedy of each. */
export type ErrorCode =
  | "aborted"
  | "backup-used"
  | "bad-factory"
  | "bad-structure"
  | "bad-value"
  | "cannot-construct"
  | "common-default"
  | "conflict"
  | "cycle"
  | "damaged"
  | "dangling-ref"
  | "doctype"
  | "duplicate-key"
  | "duplicate-label"
  | "duplicate-ref"
  | "encoding"
  | "format-version"
  | "http"
  | "io"
  | "malformed"
  | "max-bytes"
  | "max-depth"
  | "max-items"
  | "mismatch"
  | "missing-field"
  | "misuse"
  | "newer-version"
  | "quota"
  | "registration"
  | "repeated-object"
  | "reported"
  | "sharing-lost"
  | "skipped-member"
  | "timeout"
  | "too-large"
  | "type-changes"
  | "unavailable"
  | "unknown-class"
  | "unread-field"
  | "unrecorded-field"
  | "unregistered-class"
  | "unsupported-schema"
  | "unsupported-value"
  | "unused-ref"
  | "user-code"
  | "version-conflict"
  | "wrong-class"
  | "wrong-type";

/** A place in the state and, when reading, in the input. */
export interface Context {
  /** Such as `entities[3].items[0].name`; empty for the root. */
  readonly path: string;
  /** The `sourceName` of the input. */
  readonly source?: string;
  /** Counts from 1. Binary input has no lines. */
  readonly line?: number;
  /** Counts UTF-16 code units from 1. */
  readonly column?: number;
}

/** One message to the `log` option. */
export interface Diagnostic extends Context {
  readonly level: "info" | "warn" | "error";
  readonly code: ErrorCode;
  /** The place, the problem and the remedy, ready to print. */
  readonly message: string;
}

export const NOWHERE: Context = { path: "" };

/** Puts `source:line:column path: ` before a message. */
export function withPlace(message: string, { source, line, column, path }: Context): string {
  const file = line === undefined ? source : `${source}:${line}:${column}`;
  const place = file && path ? `${file} ${path}` : file || path;
  // What a parser or a program's own code says may repeat part of the save.
  return printable(place ? `${place}: ${message}` : message);
}

/** The one error that this library throws. An exception from your own code is its `cause`. */
export class RecorderError extends Error implements Diagnostic {
  override readonly name = "RecorderError";
  readonly level = "error";
  readonly code: ErrorCode;
  readonly path: string;
  declare readonly source?: string;
  declare readonly line?: number;
  declare readonly column?: number;

  constructor(code: ErrorCode, message: string, context: Context = NOWHERE, options?: { cause?: unknown }) {
    super(withPlace(message, context), options);
    this.code = code;
    this.path = context.path;
    if (context.source !== undefined) this.source = context.source;
    if (context.line !== undefined) {
      this.line = context.line;
      this.column = context.column;
    }
  }
}

/** A fault that is known before its place is. Whoever knows the place reports it. */
export class Problem {
  constructor(
    readonly code: ErrorCode,
    readonly message: string,
  ) {}
}

export function misuse(message: string): never {
  throw new RecorderError("misuse", message);
}
