// What the classes of one generated module have in common.
import type { register } from "../../../core/model/registry";
import type { Class } from "../../../core/model/type";
import { RecorderError } from "../../../core/report/error";
import { registerRaw } from "./raw";

/** What a generated module says of its schemas. */
export interface ModuleOptions {
  /** It has `xs:anyType` members, which may then hold raw values too. Default `false`. */
  readonly objectMembers?: boolean;
  /** With `objectMembers`: the `{namespace}name` of each collection that such a member may hold. Default: none. */
  readonly collections?: readonly string[];
}

const modules = new WeakMap<Class, ModuleOptions>();
/** How many modules may hold one name. A name that is refused for another reason would be tried for ever. */
const MAX_TWINS = 1000;

/**
 * Gives the `register` of one generated module. Two services of one vendor often publish the same types, so a class
 * whose name is taken gets it with `#2`, `#3` and so on.
 */
export function sideBySide(registerClass: typeof register, options: ModuleOptions = {}): typeof register {
  const module = { ...options };
  if (module.objectMembers) registerRaw(registerClass);
  return (type, name, classOptions) => {
    modules.set(type, module);
    for (let count = 1; ; count++) {
      try {
        return registerClass(type, count > 1 ? `${name}#${count}` : name, classOptions);
      } catch (error) {
        const taken = error instanceof RecorderError && error.message.includes(" is taken by ");
        if (!taken || count === MAX_TWINS) throw error;
      }
    }
  };
}

/** One object for all the classes of a generated module; `undefined` for any other class. */
export function moduleOf(type: Class): ModuleOptions | undefined {
  return modules.get(type);
}
