// Names from a schema, as TypeScript can have them.
import { literal } from "../../../inspect/literal";

/** Keywords, the names that generated code imports or uses, and those that a module cannot declare. */
const RESERVED =
  `await break case catch class const continue debugger default delete do else enum export extends false finally for
  function if implements import in instanceof interface let new null package private protected public return static super switch
  this throw true try typeof var void while with yield arguments eval any bigint boolean never number object string symbol
  undefined unknown as keyof readonly infer unique exports require module globalThis NaN Infinity Object Promise Array BigInt Date Map
  Int8Array Uint8Array Uint8ClampedArray Int16Array Uint16Array Int32Array Uint32Array Float32Array Float64Array BigInt64Array
  BigUint64Array Math Partial IRecordable Recorder contract recorder ref register t`.split(/\s+/);

/** Hands out names, each once. One that is taken gets a number: `Item`, `Item2`, `Item3`. */
export class UniqueNames {
  readonly #taken: Set<string>;
  /** The last number that each stem was given. */
  readonly #counts = new Map<string, number>();

  constructor(taken: Iterable<string>) {
    this.#taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.#taken.has(name);
  }

  take(stem: string): string {
    let [name, count] = [stem, this.#counts.get(stem) ?? 1];
    while (this.#taken.has(name)) name = `${stem}${++count}`;
    this.#counts.set(stem, count);
    this.#taken.add(name);
    return name;
  }
}

export class Identifiers extends UniqueNames {
  constructor() {
    super(RESERVED);
  }

  override take(wanted: string): string {
    return super.take(wanted.replace(/[^\p{L}\d_]/gu, "_").replace(/^(?=\d|$)/, "_"));
  }
}

/** A property's name, in quotes if it needs them. */
export function property(name: string): string {
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : literal(name);
}
