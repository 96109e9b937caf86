// The linted file, and those that it imports by a relative path: base classes and constants mostly live there.
import fs from "node:fs";
import path from "node:path";
import { perRun, startRun } from "./memory";
import { asModule, COMPONENT_ENDINGS, isTypeScriptFile, type Language, parseModule } from "./parsing";
import { around, childrenOf, type Node, type Of, within } from "./syntax";

type Program = Of<"Program">;

export interface SourceFile {
  readonly name: string;
  readonly text: string;
  readonly program: Program;
  readonly nodes: readonly Node[];
  readonly isTypeScript: boolean;
}

/** What ESLint tells a rule about the file that it lints. */
export interface Linted {
  readonly cwd: string;
  readonly filename: string;
  readonly sourceCode: { readonly text: string; readonly ast: Program };
  readonly languageOptions: Language;
}

const files = new WeakMap<Node, SourceFile>();

/** Makes a parsed file known to `fileOf`. */
function adopt(name: string, text: string, program: Program, isTypeScript: boolean): SourceFile {
  let file = files.get(program);
  if (!file) {
    const nodes = within(program);
    isTypeScript ||= nodes.some(({ type }) => type.startsWith("TS"));
    files.set(program, (file = { name, text, program, nodes, isTypeScript }));
  }
  return file;
}

export function fileOf(node: Node): SourceFile {
  return files.get(around(node).at(-1)!)!;
}

let run: { readonly file: SourceFile; readonly cwd: string; readonly language: Language };

/** Turns to the file that ESLint lints. Each rule calls this, and the first starts the run. */
export function enter({ cwd, filename, sourceCode: { text, ast }, languageOptions }: Linted): SourceFile {
  const file = adopt(path.resolve(cwd, filename), text, ast, isTypeScriptFile(filename, text));
  if (run?.file !== file) startRun();
  run = { file, cwd, language: languageOptions };
  return file;
}

export function lintedFile(): SourceFile {
  return run.file;
}

export function workingFolder(): string {
  return run.cwd;
}

const MODULE_ENDINGS = [".ts", ".tsx", ".js", ".jsx", ".mts", ".mjs", ".cts", ".cjs"];

export function isSourceName(name: string): boolean {
  return [...MODULE_ENDINGS, ...COMPONENT_ENDINGS].includes(path.extname(name));
}

function candidates(target: string): string[] {
  return [
    target.replace(/\.([cm]?)js(x?)$/, ".$1ts$2"),
    target,
    ...MODULE_ENDINGS.map((ending) => target + ending),
    ...MODULE_ENDINGS.map((ending) => path.join(target, `index${ending}`)),
  ].filter(isSourceName);
}

/** A text that changes when a file does. There is none for what is no file. */
export function stampOf(name: string): string | undefined {
  try {
    const stats = fs.statSync(name, { throwIfNoEntry: false });
    return stats?.isFile() ? `${stats.mtimeMs} ${stats.size}` : undefined;
  } catch {
    return undefined;
  }
}

function parse(name: string): SourceFile | undefined {
  try {
    const module = asModule(name, fs.readFileSync(name, "utf8"));
    const program = parseModule(module.name, module.text, run.language);
    const file = adopt(name, module.text, program, isTypeScriptFile(module.name, module.text));
    for (const node of file.nodes) for (const child of childrenOf(node)) child.parent = node;
    return file;
  } catch {
    // A broken file gets its own report when it is linted. From here it is merely out of sight, as a package is.
    return undefined;
  }
}

const parsed = new Map<string, { stamp: string; parser: unknown; file: SourceFile }>();

/** The file of a full name, if it can be read and parsed. The linted one is taken as the editor has it. */
export const fileNamed = perRun((name: string): SourceFile | undefined => {
  if (name === run.file.name) return run.file;
  const { parser } = run.language;
  const stamp = stampOf(name);
  const known = parsed.get(name);
  if (known && known.stamp === stamp && known.parser === parser) return known.file;
  const file = stamp === undefined ? undefined : parse(name);
  if (file) parsed.set(name, { stamp: stamp!, parser, file });
  return file;
});

const importsOf = perRun((from: SourceFile) =>
  perRun((specifier: string) => {
    const name = candidates(path.resolve(path.dirname(from.name), specifier)).find(stampOf);
    return name === undefined ? undefined : fileNamed(name);
  }),
);

/** The file that a relative specifier names. */
export function importedFile(from: SourceFile, specifier: string): SourceFile | undefined {
  return specifier.startsWith(".") ? importsOf(from)(specifier) : undefined;
}
