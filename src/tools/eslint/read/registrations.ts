// `register(Class, name, options)` and `@recordable(name, options)`.
import { fileOf, type SourceFile } from "./files";
import { grouped, perRun, remembered } from "./memory";
import { memberOf, originalName, resolve } from "./names";
import { bare, type Call, is, isClass, keyOf, literalText, type Node } from "./syntax";

export const LIBRARY = "recordable";

export interface Registration {
  /** The class, or its name if it is out of sight. */
  readonly type: Node;
  readonly options: Node | undefined;
}

export const usesLibrary = remembered((file: SourceFile): boolean =>
  file.nodes.some((node) => literalText(node) === LIBRARY && is(node.parent, "ImportDeclaration", "CallExpression")),
);

const registeringCalls = remembered((file: SourceFile): Call[] =>
  file.nodes.filter((node): node is Call => {
    if (!is(node, "CallExpression")) return false;
    if (is(node.parent, "Decorator")) return originalName(bare(node.callee)) === "recordable";
    // Injectors and custom elements have a `register` too.
    const name = node.arguments[1];
    const takesName = name && !is(name, "ObjectExpression", "ArrowFunctionExpression", "NewExpression");
    return takesName && originalName(bare(node.callee)) === "register";
  }),
);

export const registrationsIn = perRun((file: SourceFile): Registration[] =>
  registeringCalls(file).map(({ parent, arguments: given }) => {
    const [type, , options] = is(parent, "Decorator") ? [parent.parent, ...given] : given;
    return { type: resolve(type), options: options && resolve(options) };
  }),
);

/** A class that is out of sight is known by its name. */
function identityOf(type: Node): unknown {
  return isClass(type) ? type : (originalName(type) ?? type);
}

const registrationsByClass = perRun((file: SourceFile) =>
  grouped(registrationsIn(file), ({ type }) => identityOf(type)),
);

/** A class's registration in the given file, or in its own. */
export function registrationOf(type: Node, file = fileOf(type)): Registration | undefined {
  const key = identityOf(type);
  return (registrationsByClass(file).get(key) ?? registrationsByClass(fileOf(type)).get(key))?.[0];
}

export function optionOf(registration: Registration | undefined, name: string): Node | undefined {
  const option = registration?.options && memberOf(registration.options, name);
  return option && resolve(option);
}

/** Whether a registration has `record` or `text`, or options that cannot be seen. */
export function mayReplaceMethod({ options }: Registration): boolean {
  if (!is(options, "ObjectExpression")) return !!options;
  return options.properties.some((option) => [undefined, "record", "text"].includes(keyOf(option)));
}

/** Whether a file registers a class as one whose instances are never filled in place and may be held twice. */
export function isImmutableIn(file: SourceFile, type: Node): boolean {
  const immutable = optionOf(registrationOf(type, file), "immutable");
  return !!immutable && !(is(immutable, "Literal") && !immutable.value);
}
