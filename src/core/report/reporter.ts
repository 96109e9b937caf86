import { type Context, type Diagnostic, type ErrorCode, misuse, RecorderError, withPlace } from "./error";

/** Bounds on the size of a save. Reading and writing both enforce them. */
export interface Limits {
  /** Bytes of input (after decompression) or output. Default 256 MiB. */
  maxBytes?: number;
  /** Levels of unshared nesting. Default 500. */
  maxDepth?: number;
  /** Values in all: the root, each field and each item. Default 50 million. */
  maxItems?: number;
}

/** The options that govern problems and limits. */
export interface ReportOptions {
  /** The input's name in messages. Default `"input"`. */
  sourceName?: string;
  /** Receives notes, warnings and, under `onError: "continue"`, errors. Default: the console. */
  log?: (diagnostic: Diagnostic) => void;
  /**
   * `"throw"` (default), or `"continue"`: log the error, keep the field's initial value and go on.
   * Malformed input and limits always throw.
   */
  onError?: "throw" | "continue";
  limits?: Limits;
}

const LIMIT_CODES = { maxBytes: "max-bytes", maxDepth: "max-depth", maxItems: "max-items" } as const;

function limit(limits: Limits | undefined, name: keyof Limits, standard: number): number {
  const value = limits?.[name] ?? standard;
  return typeof value === "number" && value >= 0 ? value : misuse(`limits.${name} must be a number, 0 or more.`);
}

export function checkOptions(options: unknown): void {
  if (typeof options !== "object" || options === null) misuse("Options must be an object, such as { pretty: true }.");
}

export function toConsole({ level, message }: Diagnostic): void {
  console[level](message);
}

/** Applies one call's `log`, `onError` and `limits`. */
export class Reporter {
  readonly source: string;
  readonly maxBytes: number;
  readonly maxDepth: number;
  readonly maxItems: number;
  /** Whether errors are logged and passed over. */
  readonly continues: boolean;
  /** The error that ends this call. It is thrown again if a `record` method swallows it. */
  failure: RecorderError | undefined = undefined;
  /** Whether to warn of everything that is passed over, and of each case of a fault, as the command line does. */
  thorough = false;
  /** Set when a walk starts over, so that nothing is logged twice. */
  repeating = false;
  #sent: Set<string> | undefined = undefined;
  readonly #log: (diagnostic: Diagnostic) => void;

  constructor(options: ReportOptions) {
    checkOptions(options);
    const { onError = "throw", log = toConsole, limits } = options;
    if (onError !== "throw" && onError !== "continue") misuse('onError must be "throw" or "continue".');
    if (typeof log !== "function") misuse("log must be a function.");
    this.source = options.sourceName ?? "input";
    this.maxBytes = limit(limits, "maxBytes", 256 * 1024 * 1024);
    this.maxDepth = limit(limits, "maxDepth", 500);
    this.maxItems = limit(limits, "maxItems", 50_000_000);
    this.#log = log;
    this.continues = onError === "continue";
  }

  log(level: Diagnostic["level"], code: ErrorCode, message: string, context: Context): void {
    this.send({ level, code, message: withPlace(message, context), ...context });
  }

  /** Throws, or logs and returns under `onError: "continue"`. */
  error(code: ErrorCode, message: string, context: Context, options?: { cause: unknown }): void {
    if (!this.continues) this.fatal(code, message, context, options);
    this.send({ level: "error", code, message: withPlace(message, context), ...context, ...options });
  }

  /** Throws whatever `onError` says. */
  fatal(code: ErrorCode, message: string, context: Context, options?: { cause: unknown }): never {
    throw (this.failure ??= new RecorderError(code, message, context, options));
  }

  /** Throws because `found` is past a limit. */
  exceeded(name: keyof Limits, found: number, context: Context, remedy = ""): never {
    return this.fatal(
      LIMIT_CODES[name],
      `The limit ${name} is ${this[name]}, and this needs at least ${found}. Raise limits.${name} if the data is sound${remedy}.`,
      context,
    );
  }

  /** Throws the library's own error if `cause` is the engine running out of stack, string or table. */
  exhausted(cause: unknown, context: Context): void {
    const { name, message, code } = Object(cause) as Record<string, unknown>;
    if (name !== "RangeError" && name !== "InternalError" && code !== "ERR_STRING_TOO_LONG") return;
    if (isStackOverflow(cause)) {
      const remedy = "Link long chains through shared() fields, and keep limits.maxDepth near its default.";
      this.fatal("max-depth", `The nesting is too deep for the call stack. ${remedy}`, context, { cause });
    }
    if (/string length|string longer|allocation size/i.test(String(message))) {
      this.fatal("too-large", 'The text is too long for one string. Use format: "binary".', context, { cause });
    }
    if (/maximum size|allocation failed/i.test(String(message))) {
      this.fatal("too-large", "The state is too large for this engine. Save it in parts.", context, { cause });
    }
  }

  send(diagnostic: Diagnostic): void {
    if (this.repeating && this.#sent?.has(diagnostic.message)) return;
    if (!this.repeating) (this.#sent ??= new Set()).add(diagnostic.message);
    try {
      this.#log(diagnostic);
    } catch (cause) {
      const { path, source, line, column } = diagnostic;
      this.fatal("user-code", `The log function threw: ${messageOf(cause)}`, { path, source, line, column }, { cause });
    }
  }
}

export function isStackOverflow(thrown: unknown): boolean {
  const message = messageOf(thrown);
  return message.startsWith("Maximum call stack") || message === "too much recursion";
}

/** The text of anything thrown, even from another realm. */
export function messageOf(thrown: unknown): string {
  const { message } = Object(thrown) as { message?: unknown };
  return typeof message === "string" ? message : typeof thrown === "object" ? "an object" : String(thrown);
}
