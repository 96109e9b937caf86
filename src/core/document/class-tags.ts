// The built-ins that formats hold as they do a registered class, under names such as `js:TypeError`.
import { Problem } from "../report/error";
import { quote, suggest } from "../report/wording";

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

/** What a name that starts with `js:` is taken for, if it is none of these classes or of `kinds`: a slip, or a later addition. */
export function unknownBuiltIn(tag: string, kinds: readonly string[] = []): Problem {
  // Without the prefix, which would make a short name look like a slip for any other.
  const hint = suggest(tag.slice(3), [...kinds, ...Object.keys(CLASS_TAGS).map((name) => name.slice(3))]);
  const message = `This release does not know ${quote(tag)}.${hint || " Open the save with a newer release."}`;
  return new Problem(hint ? "unknown-class" : "newer-version", message);
}
