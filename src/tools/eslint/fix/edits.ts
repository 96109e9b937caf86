// Changes to a file's text, laid out as the file is.
import { fileOf, type SourceFile } from "../read/files";
import { remembered } from "../read/memory";
import { importOf, lookUp } from "../read/names";
import { LIBRARY } from "../read/registrations";
import { is, type Node, type Of } from "../read/syntax";

/** ESLint's form of a fix. */
export interface Edit {
  readonly range: readonly [number, number];
  readonly text: string;
}

export function insertAt(offset: number, text: string): Edit {
  return { range: [offset, offset], text };
}

export function textOf(node: Node): string {
  return fileOf(node).text.slice(...node.range);
}

const layoutOf = remembered(({ text, nodes }: SourceFile) => {
  const firstString = nodes.find((node) => is(node, "Literal") && typeof node.value === "string");
  return {
    newline: text.includes("\r\n") ? "\r\n" : "\n",
    indentStep: /^(?:\t| {2,})(?=[^\s*])/m.exec(text)?.[0] ?? "  ",
    hasSingleQuotes: !!firstString && text[firstString.range[0]] === "'",
    imports: nodes.filter((node) => is(node, "ImportDeclaration")),
  };
});

function newlineOf(node: Node): string {
  return layoutOf(fileOf(node)).newline;
}

/** The indentation of the line on which a node starts. */
function indentOf(node: Node): string {
  const { text } = fileOf(node);
  return /^[ \t]*/.exec(text.slice(node.range[0] - node.loc.start.column, node.range[0]))![0];
}

/** One level of indentation. */
export function indentStepOf(node: Node): string {
  return layoutOf(fileOf(node)).indentStep;
}

/** A string literal, in the quotes that the file starts with. */
export function quoted(value: string, place: Node): string {
  const double = JSON.stringify(value);
  return layoutOf(fileOf(place)).hasSingleQuotes && !/['"]/.test(value) ? `'${double.slice(1, -1)}'` : double;
}

/** Adds lines to a block or class body, after one of its members or else at its start. */
export function insertLines(block: Of<"BlockStatement" | "ClassBody">, after: Node | undefined, lines: string[]): Edit {
  const { text } = fileOf(block);
  const newline = newlineOf(block);
  const outer = indentOf(block);
  const sibling = after ?? block.body[0];
  const indent =
    sibling && sibling.loc.start.line > block.loc.start.line ? indentOf(sibling) : outer + indentStepOf(block);
  const added = lines.map((line) => newline + (line && indent + line)).join("");
  const start = after ? after.range[1] : block.range[0] + 1;
  // A comment at the end of the line belongs to what stands before it.
  const [skipped] = /^(?:[ \t]*(?:\/\/.*|\/\*.*?\*\/))*/.exec(text.slice(start))!;
  const offset = start + skipped.length;
  const [gap, next] = /^[ \t]*(?=(.?))/.exec(text.slice(offset))!;
  return {
    range: [offset, offset + gap.length],
    text: next ? added + newline + (next === "}" ? outer : indent) : added,
  };
}

/** Finds the local names of the library's exports, and imports those that the file lacks. */
export class Imports {
  readonly #added = new Map<string, string>();
  readonly #declarations: Of<"ImportDeclaration">[];

  /** @param place Where the names will be used. */
  constructor(readonly place: Node) {
    this.#declarations = layoutOf(fileOf(place)).imports;
  }

  nameOf(name: "Recorder" | "ref" | "t"): string {
    const isType = name === "Recorder";
    for (const declaration of this.#declarations.filter(({ source }) => source.value === LIBRARY)) {
      for (const specifier of declaration.specifiers) {
        const { local } = specifier;
        const isOnlyType = [declaration, specifier].some((node) => "importKind" in node && node.importKind === "type");
        if ((isOnlyType && !isType) || lookUp(local.name, this.place) !== local) continue;
        const imported = importOf(local)?.name;
        if (imported === name) return local.name;
        if (imported === "*") return `${local.name}.${name}`;
      }
    }
    let local: string = name;
    for (let count = 2; lookUp(local, this.place); count++) local = name + count;
    this.#added.set(name, `${isType ? "type " : ""}${name}${local === name ? "" : ` as ${local}`}`);
    return local;
  }

  edits(): Edit[] {
    if (!this.#added.size) return [];
    const names = [...this.#added.values()].join(", ");
    const ours = this.#declarations.filter(({ source }) => source.value === LIBRARY);
    for (const { specifiers, importKind } of ours) {
      const last = specifiers.at(-1);
      if (!is(last, "ImportSpecifier")) continue;
      if (importKind !== "type") return [insertAt(last.range[1], `, ${names}`)];
      if (this.#added.size === 1 && this.#added.has("Recorder"))
        return [insertAt(last.range[1], `, ${names.replace("type ", "")}`)];
    }
    const line = `import { ${names} } from ${quoted(LIBRARY, this.place)};`;
    const last = this.#declarations.at(-1);
    if (last) return [insertAt(last.range[1], newlineOf(last) + indentOf(last) + line)];
    // Not at offset 0: in a component, the statements stand inside a script element.
    const first = fileOf(this.place).nodes.find(({ type }) => /(Statement|Declaration)$/.test(type))!;
    return [insertAt(first.range[0], line + newlineOf(first) + indentOf(first))];
  }
}
