import type { Shape } from "../document/shape";
import type { ClassInfo } from "../model/class-info";
import type { Owner } from "../walk/frame";
import { Task } from "../walk/generated";
import type { Settings } from "../walk/settings";
import { type Method, Walk } from "../walk/walk";

/** Generated code that compares the fields of an instance, and returns their labels. */
export type CompareFields = (walk: object, object: object) => Shape;

/** A walk that only asks whether an instance's fields hold what they held. It enters nothing. */
export abstract class Comparing extends Walk {
  /** What the fields of the current instance held, in their order. */
  expected: readonly unknown[] = [];
  differs = false;

  constructor(settings: Settings) {
    super(settings, "serialize", Task.Compare);
  }

  /** Whether something in `expected` stands for a value, although it is not that value. */
  abstract standsFor(held: unknown, value: unknown): boolean;

  override field(value: unknown, label: string): unknown {
    this.#compare(value, this.extended(label));
    return value;
  }

  override self(owner: Owner, key: PropertyKey): void {
    this.#compare(owner[key], this.wrapped());
  }

  #compare(value: unknown, shape: Shape | undefined): void {
    const { frame } = this;
    const held = this.expected[frame.shape.length];
    if (!Object.is(held, value) && !this.standsFor(held, value)) this.differs = true;
    frame.shape = shape ?? frame.shape;
  }

  /** @param method The object's `record`, if generated code has looked it up already. */
  byRecord(object: object, info: ClassInfo, method?: Method): Shape {
    const frame = this.runRecord(object, this.frame.inner(info, this.codeOf(info)), method);
    frame.users--;
    return frame.shape;
  }
}
