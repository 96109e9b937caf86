/** A tree of shapes is dropped past this size, so that labels made from data cannot leak memory. */
const MAX_TREE = 4096;

/** The engine's one copy of a string. Comparing two such copies is a pointer comparison. */
export function intern(text: string): string {
  if (text.length > 64) return text;
  // With no prototype the object is a dictionary, so the engine makes no hidden class for each new key.
  const holder = Object.create(null) as Record<string, number>;
  holder[text] = 0;
  return Object.keys(holder)[0];
}

/**
 * The class name and labels of an object, shared by all objects that record the same fields.
 *
 * Shapes form a tree in which each step adds a label. A walk that meets the label it met last time
 * pays one comparison, and a label is checked (is it a string? a repeat?) only when its step is new.
 */
export class Shape {
  /** The step taken last time, which `with` tries first. It never repeats a label. */
  nextLabel = "";
  next: Shape | undefined = undefined;
  /** Whether a label occurs twice. Only damaged input and Dec's mixed dictionaries do that. */
  repeats = false;
  /** Whether the object is one unlabelled value: `recordAsThis`, or a `text` class. */
  wraps = false;
  length = 0;
  /** The shape with no fields that this one grew from. */
  root: Shape = this;
  /** What the checksum has worked out for this shape. A field is much quicker than a `WeakMap`. */
  checksumPlan: object | undefined = undefined;
  /** Where a document last put it among its values. */
  storedAt = 0;
  #size = 0;
  #parent: Shape | undefined;
  #label = "";
  #labels: readonly string[] | undefined;
  #indexes: Map<string, number> | undefined;
  #steps: Map<string, Shape> | undefined;
  #named: Map<string, Shape> | undefined;
  #wrapper: Shape | undefined;

  /** @param name The saved class name; `undefined` when the input did not give one. */
  constructor(readonly name?: string) {}

  /** A shape outside any tree, for labels that are all known at once. */
  static of(name: string | undefined, labels: readonly string[], distinct = false): Shape {
    const shape = new Shape(name);
    shape.#labels = labels;
    shape.length = labels.length;
    shape.repeats = !distinct && shape.#index().size < labels.length;
    return shape;
  }

  get labels(): readonly string[] {
    return this.#labels ?? (this.#labels = Shape.#collect(this));
  }

  /** The shape of this class when it is one unlabelled value. */
  get wrapper(): Shape {
    if (!this.#wrapper) {
      this.#wrapper = new Shape(this.name);
      this.#wrapper.wraps = true;
    }
    return this.#wrapper;
  }

  /** The position of the first field with this label, or -1. */
  indexOf(label: string): number {
    return this.length < 16 ? this.labels.indexOf(label) : (this.#index().get(label) ?? -1);
  }

  /** This shape with one more field. */
  with(label: string): Shape {
    if (this.next !== undefined && label === this.nextLabel) return this.next;
    let next = this.#steps?.get(label);
    if (!next) {
      next = this.#extend(intern(label));
      if (this.next || next.repeats || this.#steps) {
        (this.#steps ??= new Map(this.next && [[this.nextLabel, this.next]])).set(label, next);
      }
    }
    if (!next.repeats) {
      this.nextLabel = next.#label;
      this.next = next;
    }
    return next;
  }

  /** The same labels under a class name. */
  named(name: string): Shape {
    let shape = this.#named?.get(name);
    if (!shape) {
      shape = this.wraps ? new Shape(intern(name)).wrapper : Shape.of(intern(name), this.labels, !this.repeats);
      (this.#named ??= new Map()).set(name, shape);
    }
    return shape;
  }

  #extend(label: string): Shape {
    const root = this.root;
    if (++root.#size > MAX_TREE) {
      root.#size = 0;
      root.#steps = root.next = undefined;
    }
    const next = new Shape(this.name);
    next.root = root;
    next.#parent = this;
    next.#label = label;
    next.length = this.length + 1;
    const known = this.indexOf(label) >= 0;
    next.repeats = this.repeats || known;
    // Handing the index down, not copying it, keeps an object with very many labels linear.
    if (this.#indexes) {
      next.#indexes = known ? this.#indexes : this.#indexes.set(label, this.length);
      this.#indexes = undefined;
    }
    return next;
  }

  #index(): Map<string, number> {
    if (!this.#indexes) {
      const labels = this.#labels ?? Shape.#collect(this);
      this.#indexes = new Map();
      for (let index = labels.length; index--;) this.#indexes.set(labels[index], index);
    }
    return this.#indexes;
  }

  static #collect(last: Shape): string[] {
    const labels: string[] = [];
    for (let shape = last; shape.#parent; shape = shape.#parent) labels.push(shape.#label);
    return labels.reverse();
  }
}

/** An entry of a map. */
export const ENTRY = Shape.of(undefined, ["key", "value"]);
export const NO_FIELDS = Shape.of(undefined, []);
