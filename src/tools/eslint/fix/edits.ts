// Changes to a file's text, laid out as the file is.
import { fileOf, type SourceFile } from "../read/files";
import { remembered } from "../read/memory";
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
  };
});

export function newlineOf(node: Node): string {
  return layoutOf(fileOf(node)).newline;
}

/** The indentation of the line on which a node starts. */
export function indentOf(node: Node): string {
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

export function replaceWithLines(statement: Node, lines: string[]): Edit {
  return { range: statement.range, text: lines.join(newlineOf(statement) + indentOf(statement)) };
}

/** Several edits as one. ESLint would join them anew for each report that carries them. */
export function merged(edits: Edit[], { text }: SourceFile): Edit[] {
  const sorted = [...edits].sort((a, b) => a.range[0] - b.range[0]);
  const join = (all: Edit, next: Edit): Edit => ({
    range: [all.range[0], next.range[1]],
    text: all.text + text.slice(all.range[1], next.range[0]) + next.text,
  });
  return sorted.length ? [sorted.reduce(join)] : [];
}
