import type { Class } from "../core/model/type";
import type { Plan } from "./plan/plan";

/** The recorder for a method that must run, since it has `#private` fields. It moves values by position, and does nothing else. */
export class Driver {
  private position = 0;

  constructor(
    private readonly plan: Plan,
    private readonly step: (position: number, value: unknown) => unknown,
  ) {}

  exchange(value: unknown): unknown {
    return this.step(this.position++, value);
  }

  version(type: Class): number | undefined {
    for (const asked of this.plan.versions) if (asked.type === type) return asked.version;
    return undefined;
  }

  record(): void {}
  fields(): void {}
  rest(): void {}
  ignore(): void {}

  shared(): this {
    return this;
  }

  required(): this {
    return this;
  }

  keyTypeDict(): this {
    return this;
  }

  hint(): this {
    return this;
  }
}
