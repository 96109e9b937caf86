import { misuse } from "../../../core/report/error";
import { quote, suggest } from "../../../core/report/wording";
import { clark, type QName } from "../model/names";

/** For each contract's name, the module that exports your own class or enum for it, and perhaps its name there. */
export type ReuseOption = Readonly<Record<string, string | { readonly from: string; readonly name?: string }>>;

interface Origin {
  readonly from: string;
  readonly name: string | undefined;
}

/** The contracts that the user has classes for. */
export class Reuse {
  /** The namespaces of the contracts that have been reused so far. */
  readonly namespaces = new Set<string>();
  readonly #origins: Map<string, Origin>;
  readonly #used = new Set<string>();

  constructor(option: ReuseOption = {}) {
    this.#origins = new Map(
      Object.entries(option).map(([key, source]) => {
        const { from, name } = typeof source === "string" ? { from: source, name: undefined } : { ...source };
        if (typeof from !== "string" || Array.isArray(option))
          misuse('reuse maps contracts to modules, as in { Place: "./geo" }.');
        return [key, { from, name }];
      }),
    );
  }

  originOf(name: QName): Origin | undefined {
    const key = [clark(name), `{${name.namespace}}${name.name}`, name.name].find((one) => this.#origins.has(one));
    if (key === undefined) return undefined;
    this.#used.add(key);
    this.namespaces.add(name.namespace);
    return this.#origins.get(key);
  }

  has(name: QName): boolean {
    return this.originOf(name) !== undefined;
  }

  /** Refuses a key that matched nothing. */
  checkUsed(known: readonly string[]): void {
    for (const key of this.#origins.keys()) {
      if (!this.#used.has(key))
        misuse(
          `reuse names ${quote(key)}, which is not in the schemas.${suggest(key, known)} Correct it, or remove it.`,
        );
    }
  }
}
