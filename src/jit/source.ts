// Writing and running generated source. Values reach it as constants, and text only as escaped literals.
import { RUNTIME } from "./runtime";

let serial = 0;
let isForbidden = false;

/** A string as a JavaScript literal. */
export function literal(text: string): string {
  return JSON.stringify(text);
}

/** Some code if a condition holds, and otherwise none. */
export function when(condition: unknown, code: string): string {
  return condition ? code : "";
}

export class Source {
  readonly #constants: Record<string, unknown>;

  /** @param constants By the names that the code uses for them. It also has those of `RUNTIME`. */
  constructor(constants: Record<string, unknown> = {}) {
    this.#constants = { ...RUNTIME, ...constants };
  }

  /** Gives a value a name in the code, and returns the name. */
  constant(stem: string, value: unknown): string {
    const name = `${stem}${Object.keys(this.#constants).length}`;
    this.#constants[name] = value;
    return name;
  }

  /** Runs the body of a function, and returns what it does; `undefined` if that fails, as a platform may have it at any time. */
  run<T>(code: string): T | undefined {
    if (isForbidden) return undefined;
    // Equal sources would share what the engine learns about their types, which is what generating them is to avoid.
    const body = `"use strict";\n${code}\n//# sourceURL=recordable-${++serial}.js`;
    try {
      // eslint-disable-next-line no-new-func -- the one place where code is generated
      return new Function(...Object.keys(this.#constants), body)(...Object.values(this.#constants)) as T;
    } catch (error) {
      // A security policy reports each attempt. Only a full stack is worth another.
      isForbidden = !(error instanceof RangeError);
      return undefined;
    }
  }
}

/** Whether the platform lets code be generated now. */
export function canGenerate(): boolean {
  return new Source().run("return true;") === true;
}
