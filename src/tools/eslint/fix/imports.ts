// The names that a fix takes from the library.
import { fileOf, type SourceFile } from "../read/files";
import { remembered } from "../read/memory";
import { importOf, lookUp } from "../read/names";
import { LIBRARY } from "../read/registrations";
import { around, calledName, is, literalText, type Node, statementsOf, targetsOf } from "../read/syntax";
import { type Edit, indentOf, insertAt, newlineOf, quoted } from "./edits";

const importsIn = remembered(({ name, nodes, program, isTypeScript }: SourceFile) => {
  const statements = statementsOf(program);
  const all = statements.filter((node) => is(node, "ImportDeclaration"));
  const required = statements
    .flatMap((node) => (is(node, "VariableDeclaration") ? node.declarations : []))
    .filter(
      ({ init }) =>
        is(init, "CallExpression") && calledName(init) === "require" && literalText(init.arguments[0]) === LIBRARY,
    );
  const isModule = statements.some(({ type }) => /^(Import|Export)/.test(type));
  const usesRequire =
    name.endsWith(".cjs") || nodes.some((node) => is(node, "Identifier") && /^(require|exports)$/.test(node.name));
  const ours = all.filter(({ source }) => source.value === LIBRARY);
  return {
    ours,
    required,
    locals: [
      ...ours.flatMap(({ specifiers }) => specifiers.map(({ local }) => local)),
      ...required.flatMap(({ id }) => targetsOf(id)),
    ],
    last: all.at(-1),
    // A directive, such as "use strict", counts only at the very top.
    first: statements.find((node) => !("directive" in node && node.directive))!,
    isCommonJs: !isTypeScript && !isModule && usesRequire,
  };
});

/** Finds the local names of the library's exports, and imports those that the file lacks. */
export class Imports {
  readonly #added = new Map<string, string>();

  /** @param place Where the names will be used. */
  constructor(readonly place: Node) {}

  nameOf(name: "Recorder" | "ref" | "t"): string {
    const { locals, isCommonJs } = importsIn(fileOf(this.place));
    const isType = name === "Recorder";
    for (const local of locals.filter((node) => is(node, "Identifier"))) {
      const isOnlyType = around(local).some((node) => "importKind" in node && node.importKind === "type");
      if ((isOnlyType && !isType) || lookUp(local.name, this.place) !== local) continue;
      const imported = importOf(local)?.name;
      if (imported === name) return local.name;
      if (imported === "*") return `${local.name}.${name}`;
    }
    let local: string = name;
    for (let count = 2; lookUp(local, this.place); count++) local = name + count;
    const renaming = local === name ? "" : `${isCommonJs ? ":" : " as"} ${local}`;
    this.#added.set(name, `${isType ? "type " : ""}${name}${renaming}`);
    return local;
  }

  edits(): Edit[] {
    if (!this.#added.size) return [];
    const { ours, required, last, first, isCommonJs } = importsIn(fileOf(this.place));
    const names = [...this.#added.values()].join(", ");
    for (const { specifiers, importKind } of ours) {
      const end = specifiers.at(-1);
      if (!is(end, "ImportSpecifier")) continue;
      if (importKind !== "type") return [insertAt(end.range[1], `, ${names}`)];
      if (this.#added.size === 1 && this.#added.has("Recorder"))
        return [insertAt(end.range[1], `, ${names.replace("type ", "")}`)];
    }
    for (const { id } of isCommonJs ? required : []) {
      const end = is(id, "ObjectPattern") ? id.properties.at(-1) : undefined;
      if (is(end, "Property")) return [insertAt(end.range[1], `, ${names}`)];
    }
    const library = quoted(LIBRARY, this.place);
    const line = isCommonJs ? `const { ${names} } = require(${library});` : `import { ${names} } from ${library};`;
    if (last) return [insertAt(last.range[1], newlineOf(last) + indentOf(last) + line)];
    return [insertAt(first.range[0], line + newlineOf(first) + indentOf(first))];
  }
}
