// The linted file, and those that it imports by a relative path: base classes and constants mostly live there.
import fs from "node:fs";
import path from "node:path";
import { around, childrenOf, type Node, type Of, within } from "./syntax";

type Program = Of<"Program">;

export interface Parser {
  parse?(text: string, options: object): unknown;
  parseForESLint?(text: string, options: object): { ast: unknown };
}

export interface SourceFile {
  readonly name: string;
  readonly text: string;
  readonly program: Program;
  readonly nodes: readonly Node[];
  readonly isTypeScript: boolean;
  readonly parser: Parser;
}

const files = new WeakMap<Node, SourceFile>();

/** Makes a parsed file known to `fileOf`. */
export function adopt(name: string, text: string, program: Program, parser: Parser): SourceFile {
  let file = files.get(program);
  if (!file) {
    const nodes = within(program);
    // The name does not tell the language of a component's script.
    const isTypeScript = /\.[cm]?tsx?$/.test(name) || nodes.some(({ type }) => type.startsWith("TS"));
    files.set(program, (file = { name, text, program, nodes, isTypeScript, parser }));
  }
  return file;
}

export function fileOf(node: Node): SourceFile {
  return files.get(around(node).at(-1)!)!;
}

const ENDINGS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs"];

function candidates(target: string): string[] {
  return [
    target.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    target,
    ...ENDINGS.map((ending) => target + ending),
    ...ENDINGS.map((ending) => path.join(target, `index${ending}`)),
  ].filter((name) => ENDINGS.includes(path.extname(name)));
}

function parse(name: string, text: string, parser: Parser): SourceFile {
  const ecmaFeatures = { jsx: !/ts$/.test(name) };
  const options = { ecmaVersion: "latest", sourceType: "module", ecmaFeatures, range: true, loc: true, filePath: name };
  const program = (parser.parseForESLint?.(text, options).ast ?? parser.parse!(text, options)) as Program;
  const file = adopt(name, text, program, parser);
  for (const node of file.nodes) for (const child of childrenOf(node)) child.parent = node;
  return file;
}

const parsed = new Map<string, { stamp: string; file: SourceFile }>();

/** The file that a relative specifier names, if it can be read and parsed. */
export function importedFile(from: SourceFile, specifier: string): SourceFile | undefined {
  if (!specifier.startsWith(".")) return undefined;
  try {
    for (const name of candidates(path.resolve(path.dirname(from.name), specifier))) {
      const stats = fs.statSync(name, { throwIfNoEntry: false });
      if (!stats?.isFile()) continue;
      const stamp = `${stats.mtimeMs} ${stats.size}`;
      const known = parsed.get(name);
      if (known?.stamp === stamp && known.file.parser === from.parser) return known.file;
      const file = parse(name, fs.readFileSync(name, "utf8"), from.parser);
      parsed.set(name, { stamp, file });
      return file;
    }
  } catch {
    // A broken file gets its own report when it is linted. From here it is merely out of sight, as a package is.
  }
  return undefined;
}
