// The built-ins that formats hold as they do a registered class, under names such as `js:TypeError`.

/** Each with the format version that added it. `model/built-in-classes.ts` says how it is recorded. */
export const CLASS_TAGS = {
  "js:Error": 1,
  "js:EvalError": 1,
  "js:RangeError": 1,
  "js:ReferenceError": 1,
  "js:SyntaxError": 1,
  "js:TypeError": 1,
  "js:URIError": 1,
  "js:AggregateError": 1,
  "js:URL": 2,
};

export type ClassTag = keyof typeof CLASS_TAGS;

export function isClassTag(name: string): name is ClassTag {
  return Object.hasOwn(CLASS_TAGS, name);
}

/** The lowest format version that a save with this class may state. */
export function formatVersionOf(name = ""): number {
  return isClassTag(name) ? CLASS_TAGS[name] : 1;
}
