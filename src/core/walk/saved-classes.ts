// The .NET class that a container under `t.named` was loaded with. An `IList<int>` may be a list or an array.

export interface SavedClass {
  /** The name of the field's type. In a field of another type, the class means nothing. */
  readonly declared: string;
  readonly name: string;
  /** Whether it stood on the value's own element. A `Ref` has a class whether its fields need one or not. */
  readonly inline: boolean;
}

export const savedClasses = /* @__PURE__ */ new WeakMap<object, SavedClass>();

/** Whatever the copy's type: a collection inside a named one has no name of its own. Returns the copy. */
export function copySavedClass(original: object, copy: object): object {
  const saved = savedClasses.get(original);
  if (saved) savedClasses.set(copy, saved);
  return copy;
}
