// What the classes of one generated module have in common.
import type { register } from "../../../core/model/registry";
import {
  ANY,
  type Class,
  type Declared,
  declared,
  containerType,
  type Type,
  TypeKind,
  type TypeOf,
} from "../../../core/model/type";
import { RecorderError } from "../../../core/report/error";
import { registerRaw } from "./raw";

/** What a generated module says of its schemas. */
export interface ModuleOptions {
  /** It has `xs:anyType` members, which may then hold raw values too. Default `false`. */
  readonly objectMembers?: boolean;
  /**
   * Gives the collections and the reused classes that its schemas define. A value in one of its members may then name
   * only those, its generated classes, and classes that `contract` has named. Default: it may name any.
   */
  readonly types?: () => readonly TypeOf<unknown>[];
  /**
   * In place of `types`, as release 0.3.0 generated it: the `{namespace}name` of each collection that an `xs:anyType`
   * member may hold. Default: none.
   */
  readonly collections?: readonly string[];
}

const modules = new WeakMap<Class, ModuleOptions>();
const definedTypes = new WeakMap<ModuleOptions, Declared[]>();
/** How many modules may hold one name. A name that is refused for another reason would be tried for ever. */
const MAX_TWINS = 1000;

/**
 * Gives the `register` of one generated module. Two services of one vendor often publish the same types, so a class
 * whose name is taken gets it with `#2`, `#3` and so on. Its `any` is the module's own `t.any`, which knows its `types`.
 */
export function sideBySide(
  registerClass: typeof register,
  options: ModuleOptions = {},
): typeof register & { readonly any: Type<unknown> } {
  const module = { ...options };
  if (module.objectMembers) registerRaw(registerClass);
  const registerBeside: typeof register = (type, name, classOptions) => {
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
  const any = containerType(TypeKind.Any, ANY, ANY, module).widened(true, true);
  return Object.assign(registerBeside, { any: any as unknown as Type<unknown> });
}

/** The generated modules around a place, of those that state their `types`. With none, a value there may name any type. */
export type Scope = readonly ModuleOptions[];

/** The scope inside a value of a type. */
export function within(scope: Scope, { kind, detail }: Declared): Scope {
  const own = kind === TypeKind.Any ? (detail as ModuleOptions | undefined) : undefined;
  const module = kind === TypeKind.Class ? moduleOf(detail as Class) : own;
  return module?.types && !scope.includes(module) ? [...scope, module] : scope;
}

/** The collections and reused classes of a scope. */
export function typesIn(scope: Scope): Declared[] {
  return scope.flatMap((module) => {
    if (!definedTypes.has(module)) definedTypes.set(module, module.types?.().map(declared) ?? []);
    return definedTypes.get(module) as Declared[];
  });
}

/** One object for all the classes of a generated module; `undefined` for any other class. */
export function moduleOf(type: Class): ModuleOptions | undefined {
  return modules.get(type);
}
