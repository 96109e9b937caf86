// Two services of one vendor publish the same types, and so two generated modules want the same saved names.
import type { register } from "../../../core/model/registry";
import type { Class } from "../../../core/model/type";
import { RecorderError } from "../../../core/report/error";

const modules = new WeakMap<Class, object>();
/** How many modules may hold one name. A name that is refused for another reason would be tried for ever. */
const MAX_TWINS = 1000;

/** Gives a `register` for one module. If a name is taken, the class gets it with `#2`, `#3` and so on. */
export function sideBySide(registerClass: typeof register): typeof register {
  const module = {};
  return (type, name, options) => {
    modules.set(type, module);
    for (let count = 1; ; count++) {
      try {
        return registerClass(type, count > 1 ? `${name}#${count}` : name, options);
      } catch (error) {
        const taken = error instanceof RecorderError && error.message.includes(" is taken by ");
        if (!taken || count === MAX_TWINS) throw error;
      }
    }
  };
}

/** Something that the classes of one generated module have in common; `undefined` for any other class. */
export function moduleOf(type: Class): object | undefined {
  return modules.get(type);
}
